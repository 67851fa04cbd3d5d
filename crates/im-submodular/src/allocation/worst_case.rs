//! The worst case of a given plan.

use std::time::Duration;

use im_core::{Limits, Progress, Stop, check};

use super::adversary::Adversary;
use super::{Instance, Uncertainty};
use crate::Error;

/// By default, branching may do the work of one relaxation of this many edges.
const DEFAULT_EFFORT: usize = 500_000;

/// Finds the probabilities under which a given plan does worst.
///
/// A first enclosure takes about ten passes over the edges, and is exact if no customer gets a total
/// amount above 1 (2 for the ellipsoid). Otherwise it is off by at most one customer, and branching
/// narrows it.
///
/// The uncertainty sets are those of Staib and Jegelka, ["Robust Budget Allocation via Continuous
/// Submodular Functions"](https://arxiv.org/abs/1702.08791).
///
/// ```
/// use im_submodular::allocation::{Instance, Uncertainty, WorstCase};
///
/// let instance = Instance::from_estimates([("tv", "ana", 0.5, 0.0), ("web", "ben", 0.5, 0.0)])?;
/// let attack = WorstCase::new(Uncertainty::DNorm(1.0)).run(&instance, &[5.0, 4.0])?;
/// assert_eq!((attack.failures, attack.value), (vec![1.0, 0.5], 0.9375));
/// # Ok::<(), im_submodular::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("adversary"))]
pub struct WorstCase<'a> {
    uncertainty: Uncertainty,
    tolerance: f64,
    limits: Limits<'a>,
}

/// The adversary's best reply to a plan. The true worst case is between `bound` and `value`.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Attack {
    /// The failure probability of each of the instance's [edges](Instance::edges).
    pub failures: Vec<f64>,
    /// The plan's influence under them.
    pub value: f64,
    /// The influence that the plan is guaranteed.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub bound: f64,
    /// How many times a branch was split.
    pub iterations: u64,
    /// How long the run took.
    pub elapsed: Duration,
    /// Why it ended.
    pub stop: Stop,
    /// The value and the bound after each split.
    pub trace: Vec<Progress>,
}

impl<'a> WorstCase<'a> {
    /// A search of this set.
    pub fn new(uncertainty: Uncertainty) -> Self {
        Self { uncertainty, tolerance: 1e-6, limits: Limits::default() }
    }

    /// Ends the run at this gap, relative to the value. The default is 1e-6.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    im_core::limit_setters!('a, max_iterations, "splits; the default allows about a second");

    /// Attacks a plan.
    ///
    /// # Errors
    /// If an option is out of range, or there is not one amount of 0 or more for each channel.
    pub fn run(&self, instance: &Instance, amounts: &[f64]) -> Result<Attack, Error> {
        check::non_negative("tolerance", self.tolerance)?;
        let (nominal, _) = instance.influence(amounts)?;
        let splits = DEFAULT_EFFORT / (instance.edges.len() + 100) + 4;
        let mut monitor = self.limits.clone().or_work(splits as u64).start();
        let accuracy = |value: f64| (self.tolerance * value).max(1e-14 * nominal);
        let mut adversary = Adversary::new(
            instance,
            amounts,
            self.uncertainty.check()?,
            0.0,
            0.01 * accuracy(nominal),
            &monitor,
        );
        let stop = loop {
            let allowed = accuracy(adversary.attained);
            monitor.record(adversary.attained, Some(adversary.guaranteed()));
            if adversary.attained - adversary.guaranteed() <= allowed {
                break Stop::Converged;
            } else if let Some(stop) = monitor.stop() {
                break stop;
            } else if !adversary.branch(0.25 * allowed, &monitor) {
                break Stop::Stalled;
            }
            monitor.add_work(1);
        };
        let failure = |(index, log): (usize, f64)| {
            let edge = &instance.edges[index];
            let highest = self.uncertainty.highest(edge);
            let is_raised = log > instance.log_estimate(index);
            if is_raised { log.exp().min(highest).max(edge.failure) } else { edge.failure }
        };
        Ok(Attack {
            failures: adversary
                .log_failures(instance)
                .into_iter()
                .enumerate()
                .map(failure)
                .collect(),
            value: adversary.attained,
            bound: adversary.guaranteed(),
            iterations: monitor.work(),
            elapsed: monitor.elapsed(),
            stop,
            trace: monitor.into_trace(),
        })
    }
}
