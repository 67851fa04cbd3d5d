//! The default robust solver: a proximal bundle method over the exact adversary.
//!
//! The worst case is concave in the plan, and has a kink wherever the adversary has two best
//! replies. Each iteration attacks one plan, which gives a guaranteed value and a tangent, and then
//! steps to the best plan for all tangents near the best plan so far.

use im_core::{Limits, Monitor, Stop};

use super::adversary::Adversary;
use super::bundle::Bundle;
use super::influence::logarithm;
use super::space::Space;
use super::{Evaluation, Instance, Uncertainty};
use crate::Error;

/// Branching in one attack may do the work of one relaxation of this many edges. When only the
/// adversary's own gap is left, it gets the second amount once.
pub(super) const ROUTINE_EFFORT: usize = 20_000;
const FINAL_EFFORT: usize = 1_000_000;

/// What both robust solvers keep: the best guarantee, the best bound, and the tangents.
pub(super) struct Search<'a> {
    pub(super) instance: &'a Instance,
    pub(super) space: &'a Space,
    pub(super) uncertainty: Uncertainty,
    pub(super) tolerance: f64,
    pub(super) monitor: Monitor<'a>,
    pub(super) bundle: Bundle,
    pub(super) best: Vec<f64>,
    pub(super) value: f64,
    pub(super) bound: f64,
    price: f64,
    interruption: Option<Stop>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        instance: &'a Instance,
        space: &'a Space,
        uncertainty: Uncertainty,
        tolerance: f64,
        monitor: Monitor<'a>,
    ) -> Self {
        let (bundle, best, bound) =
            (Bundle::default(), space.even.clone(), instance.customers().len() as f64);
        Self {
            instance,
            space,
            uncertainty,
            tolerance,
            monitor,
            bundle,
            best,
            value: 0.0,
            bound,
            price: 0.0,
            interruption: None,
        }
    }

    /// The gap at which the search is done. Below the second term, values are rounding.
    fn allowed_gap(&self) -> f64 {
        (self.tolerance * self.value).max(1e-13 * self.bound).max(1e-15)
    }

    /// Whether a limit has been reached. It stays so, because a progress closure need not repeat.
    pub(super) fn is_interrupted(&mut self) -> bool {
        self.interruption = self.interruption.or_else(|| self.monitor.stop());
        self.interruption.is_some()
    }

    pub(super) fn verdict(&mut self) -> Option<Stop> {
        if self.bound - self.value <= self.allowed_gap() {
            return Some(Stop::Converged);
        }
        self.is_interrupted();
        self.interruption
    }

    pub(super) fn tighten(&mut self, bound: f64) {
        if bound < self.bound {
            self.bound = bound.max(self.value);
            self.monitor.record(self.value, Some(self.bound));
        }
    }

    /// Attacks a plan as precisely as the present gap calls for, and keeps it if it is the best.
    pub(super) fn attack(&mut self, point: &[f64], effort: usize) -> Adversary {
        let accuracy =
            (0.02 * (self.bound - self.value).min(self.value)).max(0.2 * self.allowed_gap());
        let amounts = self.space.amounts(point);
        let mut adversary =
            Adversary::new(self.instance, &amounts, self.uncertainty, self.price, 0.2 * accuracy);
        self.price = adversary.price;
        for _ in 0..effort / (adversary.size() + 100) + 1 {
            let is_open = adversary.attained - adversary.guaranteed() > accuracy;
            if !is_open || self.is_interrupted() || !adversary.branch(0.2 * accuracy) {
                break;
            }
        }
        if adversary.guaranteed() > self.value {
            (self.best, self.value) = (point.to_vec(), adversary.guaranteed());
            self.bound = self.bound.max(self.value);
            self.monitor.record(self.value, Some(self.bound));
        }
        adversary
    }

    /// Adds the tangent of a reply at `point`. Returns the reply's logarithms, the influence there,
    /// and the slopes.
    pub(super) fn learn(&mut self, point: &[f64], failures: Vec<f64>) -> (Vec<f64>, f64, Vec<f64>) {
        let logs: Vec<f64> = failures.into_iter().map(logarithm).collect();
        let evaluation = self.instance.at_logs(&logs, &self.space.amounts(point));
        let slopes = self.space.slopes(&evaluation.gradient);
        self.bundle.add(point, evaluation.value, slopes.clone());
        self.monitor.add_work(1);
        (logs, evaluation.value, slopes)
    }

    /// Tightens the bound by the best plan against one reply, the paper's `U`. Where the adversary
    /// has one best reply, that is far sharper than any tangent.
    pub(super) fn counter(
        &mut self,
        point: &[f64],
        logs: &[f64],
        iterations: u64,
    ) -> Result<(), Error> {
        let influence = |amounts: &[f64]| self.instance.at_logs(logs, amounts);
        let tolerance = (0.1 * (self.bound - self.value) / self.bound).min(1e-3);
        let answer =
            self.space.maximize(influence, point, tolerance, Limits::default().work(iterations))?;
        self.tighten(self.space.widen(answer.value + answer.gap));
        Ok(())
    }

    /// Attacks the cheap plans that ignore the adversary, so that no answer is worse than they are.
    pub(super) fn try_plain_plans(&mut self) -> Result<(), Error> {
        let (instance, logs) = (self.instance, self.instance.log_estimates());
        if instance.has_posterior() {
            self.try_best_for(|amounts| instance.expected(amounts))?;
        }
        self.try_best_for(|amounts| instance.at_logs(&logs, amounts))
    }

    fn try_best_for(&mut self, influence: impl Fn(&[f64]) -> Evaluation) -> Result<(), Error> {
        let limits = self.monitor.remaining().work(200);
        let found = self.space.maximize(influence, &self.space.even, self.tolerance, limits)?;
        self.attack(&found.point, ROUTINE_EFFORT);
        Ok(())
    }

    pub(super) fn by_bundle(&mut self) -> Result<Stop, Error> {
        let mut centre = self.best.clone();
        let (logs, _, slopes) = self.probe(&centre, ROUTINE_EFFORT);
        self.counter(&centre, &logs, 15)?;
        let mut reach = natural_reach(&centre, &slopes);
        let (shortest, longest) = (1e-9 * reach, 1e9 * reach);
        let mut has_polished = false;
        loop {
            let proposal =
                self.bundle.propose(self.space, &centre, reach, 1e-3 * self.allowed_gap())?;
            self.tighten(proposal.bound);
            if let Some(stop) = self.verdict() {
                return Ok(stop);
            }
            let level = self.bundle.at(&centre);
            if self.bound - level <= (0.5 * self.allowed_gap()).max(0.1 * (level - self.value)) {
                // The plan is as good as the replies found can tell. The rest is the adversary's gap.
                if std::mem::replace(&mut has_polished, true) {
                    return Ok(Stop::Stalled);
                }
                self.probe(&centre, FINAL_EFFORT);
                has_polished = self.bundle.at(&centre) > level - 0.5 * self.allowed_gap();
                continue;
            }
            let (logs, value, _) = self.probe(&proposal.point, ROUTINE_EFFORT);
            let promised = proposal.promise - level;
            let gained = value - self.bundle.at(&centre);
            if gained > 0.1 * promised.max(0.0) {
                centre = proposal.point;
                self.counter(&centre, &logs, 15)?;
            }
            // Short steps would leave the tangents too alike to close the bound.
            let is_timid = promised < 0.01 * (self.bound - level);
            let growth = match gained / promised {
                ratio if ratio > 0.7 || is_timid => 2.0,
                ratio if ratio < 0.0 => 0.8,
                _ => 1.0,
            };
            reach = (growth * reach).clamp(shortest, longest);
        }
    }

    fn probe(&mut self, point: &[f64], effort: usize) -> (Vec<f64>, f64, Vec<f64>) {
        let failures = self.attack(point, effort).failures(self.instance);
        self.learn(point, failures)
    }
}

/// The factor on `slopes` that makes a step as long as `point` itself.
pub(super) fn natural_reach(point: &[f64], slopes: &[f64]) -> f64 {
    let length = |vector: &[f64]| vector.iter().map(|x| x * x).sum::<f64>().sqrt();
    Some(length(point) / length(slopes))
        .filter(|reach| (1e-100..1e100).contains(reach))
        .unwrap_or(1.0)
}
