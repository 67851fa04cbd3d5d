//! Opinions on the user's scale, for a solver that takes them from 0 to 1.
//!
//! An equilibrium is a weighted mean of the innate opinions, so it shifts and stretches with them,
//! and the best resistances are the same on every scale.

use std::ops::ControlFlow;

use im_core::{Limits, Progress, Stop, check};
use im_opinion::{Agents, Intervention};

use crate::Error;
use crate::error::ensure;

/// The solver stops at a gain that is small beside the sum. Opinions that span less than this leave
/// only small gains, so they are stretched.
const NARROW: f64 = 0.5;

/// The interval that the solver sees as 0 to 1.
#[derive(Clone, Copy)]
pub(crate) struct Scale {
    pub(crate) low: f64,
    pub(crate) width: f64,
    total_weight: f64,
    /// The most that rounding in the conversions can change a sum of opinions.
    rounding: f64,
}

impl Scale {
    /// 0 to 1 if the opinions are spread over that, and otherwise from the lowest to the highest.
    pub(crate) fn of(agents: &Agents) -> Result<Self, Error> {
        check::each("opinions", &agents.opinions, check::finite)?;
        let (low, high) = extremes(&agents.opinions);
        let total_weight: f64 = agents.weights.iter().sum();
        let is_narrow = low < high && high - low < NARROW;
        if low >= 0.0 && high <= 1.0 && !is_narrow {
            return Ok(Self { low: 0.0, width: 1.0, total_weight, rounding: 0.0 });
        }
        let size = low.abs() + high.abs();
        let largest_sum = size * total_weight;
        ensure(!largest_sum.is_infinite(), "the opinions are too large to add up")?;
        let width = if high > low { high - low } else { size };
        let rounding = f64::EPSILON * (agents.opinions.len() + 4) as f64 * largest_sum;
        Ok(Self { low, width, total_weight, rounding })
    }

    pub(super) fn is_unit(self) -> bool {
        self.low == 0.0 && self.width == 1.0
    }

    pub(super) fn to_unit(self, opinion: f64) -> f64 {
        (opinion - self.low) / self.width
    }

    /// The solver's `opinions` on this scale. One that did not move is exactly the `innate` one.
    pub(super) fn opinions(self, opinions: &[f64], innate: &[f64]) -> Vec<f64> {
        let convert = |(&opinion, &innate): (&f64, &f64)| {
            if opinion == self.to_unit(innate) { innate } else { self.low + self.width * opinion }
        };
        opinions.iter().zip(innate).map(convert).collect()
    }

    /// The solver's result on this scale.
    pub(super) fn result(
        self,
        mut found: Intervention,
        innate: &[f64],
        maximize: bool,
    ) -> Intervention {
        found.opinions = self.opinions(&found.opinions, innate);
        found.initial_value = self.sum(found.initial_value);
        found.value = self.sum(found.value);
        found.bound = found.bound.map(|bound| self.bound(bound, maximize));
        found.trace.iter_mut().for_each(|point| *point = self.progress(*point, maximize));
        found
    }

    /// The same limits for the solver, with their progress closure told the values on this scale.
    pub(super) fn limits<'a>(self, limits: &Limits<'a>, maximize: bool) -> Limits<'a> {
        if self.is_unit() {
            return limits.clone();
        }
        let mut monitor = limits.start();
        let mut recorded = None;
        limits.clone().on_progress(move |&now| {
            let Progress { work, value, bound, .. } = self.progress(now, maximize);
            monitor.add_work(work.saturating_sub(monitor.work()));
            if recorded.replace((value, bound)) != Some((value, bound)) {
                monitor.record(value, bound);
            }
            match monitor.interruption() {
                Some(Stop::Cancelled) => ControlFlow::Break(()),
                _ => ControlFlow::Continue(()),
            }
        })
    }

    fn progress(self, mut point: Progress, maximize: bool) -> Progress {
        point.value = self.sum(point.value);
        point.bound = point.bound.map(|bound| self.bound(bound, maximize));
        point
    }

    fn sum(self, sum: f64) -> f64 {
        self.low * self.total_weight + self.width * sum
    }

    fn bound(self, bound: f64, maximize: bool) -> f64 {
        self.sum(bound) + if maximize { self.rounding } else { -self.rounding }
    }
}

/// The lowest and the highest.
pub(super) fn extremes(opinions: &[f64]) -> (f64, f64) {
    let widen = |(low, high): (f64, f64), &opinion: &f64| (low.min(opinion), high.max(opinion));
    opinions.iter().fold((f64::INFINITY, f64::NEG_INFINITY), widen)
}
