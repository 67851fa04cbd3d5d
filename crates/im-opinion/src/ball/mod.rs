//! The feasible set: a box, cut by an ℓp ball around a point in it.

mod shrink;
#[cfg(test)]
mod tests;

use im_core::check;

use self::shrink::Move;
use crate::Error;

/// The points `x` with `lower ≤ x ≤ upper` and `‖x − center‖ₚ ≤ radius`.
///
/// `p` is positive, or infinite, or 0: then at most `radius` coordinates differ from the centre. Below
/// 1 the set is not convex.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ball<'a> {
    pub(crate) p: f64,
    pub(crate) radius: f64,
    pub(crate) center: &'a [f64],
    pub(crate) lower: &'a [f64],
    pub(crate) upper: &'a [f64],
}

impl<'a> Ball<'a> {
    /// Describes the set. The centre must be in the box. The radius and the bounds may be infinite.
    pub(crate) fn new(
        p: f64,
        radius: f64,
        center: &'a [f64],
        lower: &'a [f64],
        upper: &'a [f64],
    ) -> Result<Self, Error> {
        check::that(p >= 0.0, "the norm p", p, "0 or more, or infinite")?;
        check::that(radius >= 0.0, "budget", radius, "0 or more")?;
        check::that(
            p > 0.0 || radius == radius.floor(),
            "budget",
            radius,
            "a whole number for p = 0",
        )?;
        Ok(Self { p, radius, center, lower, upper })
    }

    /// `‖point − center‖ₚ`, over the coordinates that both have.
    pub(crate) fn distance(&self, point: &[f64]) -> f64 {
        shrink::norm(self.p, point.iter().zip(self.center).map(|(x, center)| (x - center).abs()))
    }

    /// The point of the set that is nearest to `point` in the Euclidean norm.
    ///
    /// For `p` of 0, 1, 2 and infinity it is exact and takes a few passes. For other `p` above 1
    /// the multiplier of the ball is bracketed and then refined to about 1e-13. Between 0 and 1 the
    /// point is in the set and near, but not always the nearest.
    pub(crate) fn project(&self, point: &[f64]) -> Result<Vec<f64>, Error> {
        check::each("the point", point, check::finite)?;
        let toward = |at: usize| {
            let (center, allowed) =
                (self.center[at], point[at].clamp(self.lower[at], self.upper[at]));
            Move { wanted: (point[at] - center).abs(), room: (allowed - center).abs() }
        };
        let moves: Vec<Move> = (0..point.len()).map(toward).collect();
        let mut nearest = shrink::lengths(self.p, self.radius, &moves);
        for (at, length) in nearest.iter_mut().enumerate() {
            let center = self.center[at];
            let moved = if *length == moves[at].room {
                point[at]
            } else {
                center + length.copysign(point[at] - center)
            };
            *length =
                if *length == 0.0 { center } else { moved.clamp(self.lower[at], self.upper[at]) };
        }
        Ok(nearest)
    }

    /// Moves the coordinates to their targets, each listed once, in order and as far as the radius lasts.
    pub(crate) fn fill(&self, targets: &[(usize, f64)]) -> Vec<f64> {
        let rooms = targets.iter().map(|&(at, target)| (target - self.center[at]).abs());
        let mut point = self.center.to_vec();
        let lengths = shrink::in_order(self.p, self.radius, rooms.clone());
        for ((&(at, target), room), length) in targets.iter().zip(rooms).zip(lengths) {
            let moved = point[at] + length.copysign(target - point[at]);
            point[at] =
                if length == room { target } else { moved.clamp(self.lower[at], self.upper[at]) };
        }
        point
    }

    pub(crate) fn holds(&self, point: &[f64]) -> bool {
        self.distance(point) <= self.radius
    }

    /// The bound at which a coordinate with this slope is lowest.
    pub(crate) fn downhill(&self, at: usize, slope: f64) -> f64 {
        if slope >= 0.0 { self.lower[at] } else { self.upper[at] }
    }
}
