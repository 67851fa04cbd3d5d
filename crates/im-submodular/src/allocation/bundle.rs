//! A model of the worst case from above, made of tangents.
//!
//! The influence under any one reply is concave in the plan and lies above the worst case, and so
//! do its tangents and any average of them. The best plan for an average is therefore an upper
//! bound. Unlike the bound from a single reply, it closes.

use im_core::Monitor;
use im_core::numerics::vector::{add_scaled, between, difference, dot};
use im_frankwolfe::{Maximize, concave, simplex};

use super::space::{Metric, Space};
use crate::Error;

const MAX_TANGENTS: usize = 40;

struct Tangent {
    intercept: f64,
    slopes: Vec<f64>,
}

impl Tangent {
    fn at(&self, point: &[f64]) -> f64 {
        self.intercept + dot(&self.slopes, point)
    }
}

#[derive(Default)]
pub(super) struct Bundle {
    tangents: Vec<Tangent>,
    /// The average that the latest proposal rests on.
    weights: Vec<f64>,
}

/// Where to look next.
pub(super) struct Proposal {
    pub(super) point: Vec<f64>,
    /// What the averaged model promises there, and at best anywhere.
    pub(super) promise: f64,
    pub(super) bound: f64,
}

impl Bundle {
    pub(super) fn add(&mut self, point: &[f64], value: f64, slopes: Vec<f64>) {
        if self.tangents.len() == MAX_TANGENTS {
            self.make_room();
        }
        let mut tangent = Tangent { intercept: 0.0, slopes };
        tangent.intercept = value - tangent.at(point);
        self.weights.push(if self.tangents.is_empty() { 1.0 } else { 0.0 });
        self.tangents.push(tangent);
    }

    /// Drops the oldest idle tangent, or else merges the two oldest, which keeps the average.
    fn make_room(&mut self) {
        let at = self.weights.iter().position(|&weight| weight == 0.0).unwrap_or(0);
        let (gone, weight) = (self.tangents.remove(at), self.weights.remove(at));
        if weight > 0.0 {
            self.weights[0] += weight;
            let (share, kept) = (weight / self.weights[0], &mut self.tangents[0]);
            kept.intercept += share * (gone.intercept - kept.intercept);
            kept.slopes = between(&kept.slopes, &gone.slopes, share);
        }
    }

    /// The model's value: the least of the tangents.
    pub(super) fn at(&self, point: &[f64]) -> f64 {
        self.tangents.iter().map(|tangent| tangent.at(point)).fold(f64::INFINITY, f64::min)
    }

    /// Maximizes the model less `‖x − centre‖²/(2·reach)`, to about `accuracy`, by finding the
    /// weights of its dual.
    pub(super) fn propose(
        &mut self,
        (space, metric): (&Space, &Metric),
        centre: &[f64],
        reach: f64,
        accuracy: f64,
        monitor: &Monitor,
    ) -> Result<Proposal, Error> {
        let step = |average: &Tangent| metric.step(centre, reach, &average.slopes);
        let level = self.at(centre);
        let dual = |weights: &[f64], gradient: &mut [f64]| {
            let point = step(&self.average(weights));
            gradient
                .iter_mut()
                .zip(&self.tangents)
                .for_each(|(slope, tangent)| *slope = level - tangent.at(&point));
            let distance = metric.square(&difference(&point, centre));
            0.5 * distance / reach + dot(weights, gradient)
        };
        let solver = Maximize::new(self.weights.len()).start(&self.weights[..]);
        let solution = solver
            .limits(monitor.inner().work(300))
            .tolerance(0.05)
            .absolute_tolerance(accuracy)
            .run(&concave(dual), &simplex(1.0)?)?;
        self.weights = solution.point;

        let average = self.average(&self.weights);
        let (point, best) = (step(&average), space.vertex(&average.slopes));
        Ok(Proposal { promise: average.at(&point), bound: space.widen(average.at(&best)), point })
    }

    fn average(&self, weights: &[f64]) -> Tangent {
        let mut average =
            Tangent { intercept: 0.0, slopes: vec![0.0; self.tangents[0].slopes.len()] };
        for (tangent, &weight) in
            self.tangents.iter().zip(weights).filter(|&(_, &weight)| weight > 0.0)
        {
            average.intercept += weight * tangent.intercept;
            add_scaled(&mut average.slopes, weight, &tangent.slopes);
        }
        average
    }
}
