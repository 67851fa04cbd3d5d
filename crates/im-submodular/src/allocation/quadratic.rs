//! The second-order model of a concave objective, and the best plan for it.
//!
//! The negated Hessian is a diagonal plus one outer product for each customer, so a product with it
//! takes one pass over the edges. A projected step chooses which channels rest on a bound, and
//! conjugate gradients move the others (Moré and Toraldo's scheme). Both are scaled by the diagonal,
//! so neither depends on the units.

use im_core::Monitor;
use im_core::numerics::vector::{add_scaled, difference, dot, product};

use super::space::Space;
use crate::Error;

/// `Σ weight·row·rowᵀ`, over sparse rows.
#[derive(Default)]
pub(super) struct OuterProducts {
    /// Each row's weight, and where its entries end.
    pub(super) rows: Vec<(f64, usize)>,
    pub(super) entries: Vec<(u32, f64)>,
}

impl OuterProducts {
    pub(super) fn iter(&self) -> impl Iterator<Item = (f64, &[(u32, f64)])> {
        let mut start = 0;
        let row = move |&(weight, end): &(f64, usize)| {
            (weight, &self.entries[std::mem::replace(&mut start, end)..end])
        };
        self.rows.iter().map(row)
    }
}

/// An objective around one plan.
pub(super) struct Quadratic {
    pub(super) value: f64,
    /// The height at this plan of a tangent that bounds the problem. It is `value` unless the
    /// objective is a smoothed one.
    pub(super) height: f64,
    pub(super) gradient: Vec<f64>,
    /// The two parts of the negated Hessian.
    pub(super) diagonal: Vec<f64>,
    pub(super) products: Vec<OuterProducts>,
}

impl Quadratic {
    /// The value and the gradient.
    pub(super) fn into_tangent(self) -> (f64, Vec<f64>) {
        (self.value, self.gradient)
    }

    /// How much the gradient falls along `direction`.
    fn times(&self, direction: &[f64]) -> Vec<f64> {
        let mut product = product(&self.diagonal, direction);
        for (weight, row) in self.products.iter().flat_map(OuterProducts::iter) {
            let along: f64 = row.iter().map(|&(at, entry)| entry * direction[at as usize]).sum();
            if along != 0.0 {
                row.iter().for_each(|&(at, entry)| product[at as usize] += weight * along * entry);
            }
        }
        product
    }

    /// The diagonal of the negated Hessian.
    fn curvatures(&self) -> Vec<f64> {
        let mut curvatures = self.diagonal.clone();
        for (weight, row) in self.products.iter().flat_map(OuterProducts::iter) {
            row.iter().for_each(|&(at, entry)| curvatures[at as usize] += weight * entry * entry);
        }
        curvatures
    }

    /// A plan that is better for the model than `from`, after up to `passes` conjugate steps.
    /// `length` carries the length of the projected step from one call to the next.
    pub(super) fn improve(
        &self,
        space: &Space,
        from: &[f64],
        length: &mut f64,
        passes: usize,
        monitor: &Monitor,
    ) -> Result<Vec<f64>, Error> {
        let curvatures = self.curvatures();
        // A step far beyond a cap would lose the plan's digits in the projection.
        let stiffen =
            |((curvature, slope), cap): ((&f64, &f64), &f64)| curvature + 0.01 * slope.abs() / cap;
        let stiff: Vec<f64> =
            curvatures.iter().zip(&self.gradient).zip(&space.caps).map(stiffen).collect();
        let metric = space.metric(&stiff)?;
        loop {
            let mut point = metric.step(from, *length, &self.gradient);
            let change = difference(&point, from);
            let fall = self.times(&change);
            let (bend, allowed) = (dot(&change, &fall), metric.square(&change) / *length);
            if bend > 1.5 * allowed && *length > 1e-12 && !monitor.is_interrupted() {
                *length *= (allowed / bend).max(0.01);
                continue;
            }
            *length = (*length * (allowed / bend).abs().min(4.0)).min(1.0);
            let slopes = difference(&self.gradient, &fall);
            self.refine(space, &mut point, slopes, &curvatures, passes, monitor);
            space.plans.trim(&mut point);
            return Ok(point);
        }
    }

    /// Conjugate gradients on the channels between their bounds. A bound that is met, or the budget,
    /// is kept from then on.
    fn refine(
        &self,
        space: &Space,
        point: &mut [f64],
        mut slopes: Vec<f64>,
        curvatures: &[f64],
        passes: usize,
        monitor: &Monitor,
    ) {
        let Space { caps, prices, budget, .. } = space;
        let inverse = |at: usize| {
            // Scaling back from the projection can leave an amount just below its cap.
            let is_free = 0.0 < point[at] && point[at] < (1.0 - 1e-12) * caps[at];
            if is_free && curvatures[at].is_normal() { curvatures[at].recip() } else { 0.0 }
        };
        let mut inverses: Vec<f64> = (0..point.len()).map(inverse).collect();
        let mut is_spent = dot(prices, point) >= (1.0 - 1e-11) * budget;
        let mut direction = vec![0.0; point.len()];
        let (mut previous, mut largest) = (f64::INFINITY, 0.0_f64);
        for _ in 0..passes {
            let shift = product(prices, &inverses);
            let shift_cost = dot(&shift, prices);
            if is_spent && shift_cost > 0.0 {
                // The second round removes what rounding left of the budget's multiplier.
                for _ in 0..2 {
                    let multiplier = dot(&shift, &slopes) / shift_cost;
                    add_scaled(&mut slopes, -multiplier, prices);
                }
            }
            let mut next = product(&slopes, &inverses);
            let residual = dot(&next, &slopes);
            largest = largest.max(residual);
            if residual <= 1e-18 * largest || monitor.is_interrupted() {
                return;
            }
            add_scaled(&mut next, residual / previous, &direction);
            if is_spent && shift_cost > 0.0 {
                let drift = dot(&next, prices) / shift_cost;
                add_scaled(&mut next, -drift, &shift);
            }
            (direction, previous) = (next, residual);

            let fall = self.times(&direction);
            let best = dot(&slopes, &direction) / dot(&direction, &fall);
            let wall = |at: usize| if direction[at] > 0.0 { caps[at] } else { 0.0 };
            let moving = (0..point.len()).filter(|&at| direction[at] != 0.0);
            let rooms = moving.map(|at| ((wall(at) - point[at]) / direction[at], at));
            let Some((room, nearest)) = rooms.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
            let cost = dot(prices, &direction);
            let affordable = if is_spent || cost <= 0.0 {
                f64::INFINITY
            } else {
                (budget - dot(prices, point)) / cost
            };
            if best.is_nan() || best <= 0.0 {
                return;
            }
            let step = best.min(room).min(affordable);
            add_scaled(point, step, &direction);
            add_scaled(&mut slopes, -step, &fall);
            if step == room {
                (point[nearest], inverses[nearest]) = (wall(nearest), 0.0);
            }
            is_spent |= step == affordable;
            if step < best {
                previous = f64::INFINITY;
            }
        }
    }
}
