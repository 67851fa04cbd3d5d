//! The default robust solver: a proximal bundle method over the exact adversary.
//!
//! The worst case is concave in the plan, and has a kink wherever the adversary has two best
//! replies. Each iteration attacks one plan, which gives a guaranteed value and a tangent, and then
//! steps to the best plan for all tangents near the best plan so far. Now and then it also tries the
//! best plan against the latest [whole replies](super::replies).

use im_core::{Monitor, Stop};

use super::adversary::Adversary;
use super::bundle::Bundle;
use super::newton::Newton;
use super::quadratic::Quadratic;
use super::replies::Replies;
use super::space::{Metric, Space};
use super::{Instance, Uncertainty};
use crate::Error;

/// Branching in one attack may do the work of one relaxation of this many edges. When only the
/// adversary's own gap is left, it gets the second amount once.
pub(super) const ROUTINE_EFFORT: usize = 20_000;
const FINAL_EFFORT: usize = 1_000_000;

/// Newton steps towards the best plan against one reply.
const COUNTER_STEPS: usize = 3;

/// What both robust solvers keep: the best guarantee, the best bound, and the tangents.
pub(super) struct Search<'a, 'm> {
    pub(super) instance: &'a Instance,
    pub(super) space: &'a Space,
    pub(super) uncertainty: Uncertainty,
    pub(super) tolerance: f64,
    pub(super) monitor: Monitor<'m>,
    pub(super) bundle: Bundle,
    pub(super) best: Vec<f64>,
    pub(super) value: f64,
    pub(super) bound: f64,
    price: f64,
    replies: Replies,
    /// A gap below this is rounding in the nominal influence.
    rounding: f64,
}

impl<'a, 'm> Search<'a, 'm> {
    pub(super) fn new(
        instance: &'a Instance,
        space: &'a Space,
        uncertainty: Uncertainty,
        tolerance: f64,
        monitor: Monitor<'m>,
    ) -> Self {
        let (bundle, best, bound) =
            (Bundle::default(), space.even.clone(), instance.sizes.iter().sum());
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
            replies: Replies::default(),
            rounding: 0.0,
        }
    }

    /// The gap at which the search is done.
    fn allowed_gap(&self) -> f64 {
        (self.tolerance * self.value).max(1e-13 * self.bound).max(self.rounding)
    }

    pub(super) fn verdict(&mut self) -> Option<Stop> {
        if self.bound - self.value <= self.allowed_gap() {
            return Some(Stop::Converged);
        }
        // The search goes on after some verdicts, so an interruption must be remembered.
        if self.monitor.is_interrupted() {
            return self.monitor.cut_short();
        }
        (self.monitor.work_left() == 0).then_some(Stop::WorkLimit)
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
        let mut adversary = Adversary::new(
            self.instance,
            &amounts,
            self.uncertainty,
            self.price,
            0.2 * accuracy,
            &self.monitor,
        );
        self.price = adversary.price;
        for _ in 0..effort / (adversary.size() + 100) + 1 {
            let is_open = adversary.attained - adversary.guaranteed() > accuracy;
            if !is_open
                || self.monitor.is_interrupted()
                || !adversary.branch(0.2 * accuracy, &self.monitor)
            {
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

    /// Adds the tangent of a reply at `point`, and returns its value and slopes.
    pub(super) fn learn(&mut self, point: &[f64], logs: &[f64]) -> (f64, Vec<f64>) {
        let (value, mut slopes) =
            self.instance.model_at_logs(logs, &self.space.amounts(point)).into_tangent();
        self.space.ignore_closed(&mut slopes);
        self.bundle.add(point, value, slopes.clone());
        self.monitor.add_work(1);
        (value, slopes)
    }

    /// Tightens the bound by the best plan against one reply, the paper's `U`. Where the adversary
    /// has one best reply, that is far sharper than any tangent.
    pub(super) fn counter(
        &mut self,
        point: &[f64],
        logs: &[f64],
        steps: usize,
    ) -> Result<(), Error> {
        let influence = |amounts: &[f64]| self.instance.model_at_logs(logs, amounts);
        let tolerance = (0.1 * (self.bound - self.value) / self.bound).min(1e-3);
        let newton = Newton::new(self.space, &influence, Some(point));
        let bound = newton.run(tolerance, steps, &self.monitor)?.bound;
        self.tighten(self.space.widen(bound));
        Ok(())
    }

    /// Tightens the bound by the best plan against all kept replies, and returns that plan.
    fn counter_all(&mut self) -> Result<Vec<f64>, Error> {
        let (instance, gap) = (self.instance, self.bound - self.value);
        let barrier = 0.1 * gap / self.replies.len() as f64;
        let least = |amounts: &[f64]| self.replies.smoothed(instance, amounts, barrier);
        let newton = Newton::new(self.space, &least, Some(&self.best));
        let Newton { best, bound, .. } = newton.run(0.05 * gap / self.bound, 50, &self.monitor)?;
        self.replies.rank(instance, &self.space.amounts(&best));
        self.tighten(self.space.widen(bound));
        Ok(best)
    }

    /// Attacks the cheap plans that ignore the adversary, so that no answer is worse than they are.
    pub(super) fn try_plain_plans(&mut self) -> Result<(), Error> {
        let (instance, logs) = (self.instance, self.instance.log_estimates());
        let (nominal, bound) = self.best_for(&|amounts| instance.model_at_logs(&logs, amounts))?;
        // The estimates are one of the adversary's replies.
        self.tighten(self.space.widen(bound));
        self.rounding = 1e-14 * self.bound;
        if instance.has_posterior() && !self.monitor.is_interrupted() {
            let (expected, _) = self.best_for(&|amounts| instance.expected(amounts))?;
            self.attack(&expected, ROUTINE_EFFORT);
        }
        self.attack(&nominal, ROUTINE_EFFORT);
        Ok(())
    }

    /// The best plan for a smooth objective, and its bound.
    fn best_for(
        &mut self,
        influence: &dyn Fn(&[f64]) -> Quadratic,
    ) -> Result<(Vec<f64>, f64), Error> {
        let found =
            Newton::new(self.space, influence, None).run(self.tolerance, 200, &self.monitor)?;
        Ok((found.best, found.bound))
    }

    /// Measures steps by the curvature at `centre`. The customers' survival is that under the reply,
    /// but the rates are the estimates', since the next reply may spare what this one attacks.
    fn metric(&self, centre: &[f64], logs: &[f64]) -> Result<Metric, Error> {
        let (instance, amounts) = (self.instance, self.space.amounts(centre));
        // No step should cross a channel's whole range for less than the value at stake.
        let mut curvatures: Vec<f64> =
            self.space.caps.iter().map(|cap| self.bound / cap / cap).collect();
        for customer in 0..instance.customers().len() {
            let channel = |edge: usize| instance.edges[edge].channel as usize;
            let terms = instance.span(customer).map(|edge| amounts[channel(edge)] * logs[edge]);
            let unwon = instance.sizes[customer] * terms.sum::<f64>().exp();
            for edge in instance.span(customer).filter(|&edge| instance.edges[edge].failure > 0.0) {
                let rate = instance.log_estimate(edge).abs().min(10.0 / amounts[channel(edge)]);
                curvatures[channel(edge)] += unwon * rate * rate;
            }
        }
        self.space.metric(&curvatures)
    }

    pub(super) fn by_bundle(&mut self) -> Result<Stop, Error> {
        if self.monitor.is_interrupted()
            && let Some(stop) = self.verdict()
        {
            return Ok(stop);
        }
        let mut centre = self.best.clone();
        let (logs, _, slopes) = self.probe(&centre, ROUTINE_EFFORT);
        self.counter(&centre, &logs, COUNTER_STEPS)?;
        let mut metric = self.metric(&centre, &logs)?;
        let mut reach = metric.natural_length(&centre, &slopes).clamp(1e-3, 1e3);
        let mut has_polished = false;
        // Whole replies cost many passes each, so larger instances turn to them less often.
        let period = (1 + self.instance.edges.len() / 100).min(50);
        let mut round = 0;
        loop {
            round += 1;
            if round % period == 0 && self.replies.len() > 0 && self.verdict().is_none() {
                let plan = self.counter_all()?;
                if self.verdict().is_none() {
                    let (logs, value, _) = self.probe(&plan, ROUTINE_EFFORT);
                    if value > self.bundle.at(&centre) {
                        (metric, centre) = (self.metric(&plan, &logs)?, plan);
                    }
                }
            }
            let accuracy = 1e-3 * self.allowed_gap();
            let proposal = self.bundle.propose(
                (self.space, &metric),
                &centre,
                reach,
                accuracy,
                &self.monitor,
            )?;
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
                self.counter(&centre, &logs, COUNTER_STEPS)?;
                metric = self.metric(&centre, &logs)?;
            }
            // Short steps would leave the tangents too alike to close the bound.
            let is_timid = promised < 0.01 * (self.bound - level);
            let growth = match gained / promised {
                ratio if ratio > 0.7 || is_timid => 2.0,
                ratio if ratio < 0.0 => 0.8,
                _ => 1.0,
            };
            reach = (growth * reach).clamp(1e-9, 1e9);
        }
    }

    /// Attacks a plan and keeps the reply. Returns its logarithms, and the value and slopes of its tangent.
    fn probe(&mut self, point: &[f64], effort: usize) -> (Vec<f64>, f64, Vec<f64>) {
        let logs = self.attack(point, effort).log_failures(self.instance);
        self.replies.add(&logs);
        let (value, slopes) = self.learn(point, &logs);
        (logs, value, slopes)
    }
}
