//! Runs any method on any goal, and keeps the best plan and the best bound.

use im_core::numerics::vector::dot;
use im_core::{Limits, Stop};

use super::goal::Goal;
use super::objective::Objective;
use super::proof::{Earned, SHARE_OF_GAP};
use super::response::Response;
use super::scale::Scale;
use super::task::Task;
use super::{Method, max_min, proof, reach, starts};
use crate::incumbent::{Incumbent, rounding};
use crate::methods::Iterate;
use crate::{BudgetedBox, Error, FeasibleSet, Solution};

/// A stand-in is sharpened once its own gap is this share of the true one.
const STAGE_ACCURACY: f64 = 0.3;

/// Under operators, the search starts with a climb on their main shares to this gap.
const ROUGH_ACCURACY: f64 = 0.03;

impl Task<'_> {
    /// `warm` must be feasible.
    pub(super) fn solve(&self, warm: Option<&[f64]>, limits: &Limits) -> Result<Solution, Error> {
        let Self { model, set, .. } = *self;
        let goal = Goal::of(model);
        let publish = |level| goal.publish(level);
        let is_reach = matches!(goal, Goal::Reach);
        // The bounds on reach hold for every plan, as those of a concave objective do.
        let mut incumbent = Incumbent::new(limits, model.is_concave || is_reach, &publish);
        incumbent.reports_bound &= model.is_complete;
        let level_of = |point: &[f64]| goal.level(model, &model.exposure.potentials(None, point));
        let empty = goal.level(model, &model.exposure.base);
        let tolerance =
            self.tolerance.unwrap_or(if matches!(goal, Goal::MaxMin) { 1e-4 } else { 1e-6 });
        let noise = if model.exposure.operators.is_some() { 1e3 } else { 0.1 };
        let allowed_gap =
            |level: f64| (tolerance * goal.scale(level, empty)).max(noise * rounding(level));

        let mut point = self.first_point(warm, level_of);
        incumbent.monitor.add_work(1);
        if is_reach {
            let stop = reach::solve(self, point, &mut incumbent, allowed_gap)?;
            return Ok(incumbent.finish(stop));
        }
        if !matches!(goal, Goal::Sum) && self.leaves_no_choice() {
            let point = if self.keeps_start { point } else { self.rule_of_thumb() };
            let wanted = allowed_gap(level_of(&point));
            let Earned { level, doubt, .. } =
                proof::earned(model, &goal, &point, wanted, &incumbent.monitor);
            incumbent.enter(&point, level, level + doubt);
            let stop = incumbent.verdict(allowed_gap(level)).unwrap_or(Stop::Stalled);
            return Ok(incumbent.finish(stop));
        }
        if matches!((&goal, self.method), (Goal::MaxMin, Method::Auto))
            && model.exposure.propagation.is_none()
        {
            let scale = Scale::new(model, set, &incumbent.monitor);
            let stop = max_min::solve(&scale, &point, &mut incumbent, allowed_gap);
            return Ok(incumbent.finish(stop));
        }
        if let (Goal::Sum, Method::Auto, None) = (&goal, self.method, warm)
            && let Some(model) = &model.on_main_shares()
        {
            let stand_in = Task { model, ..*self };
            let (at, _) = stand_in.climb_to(
                ROUGH_ACCURACY,
                &Response::Sum,
                point.clone(),
                &mut incumbent.monitor,
            )?;
            if level_of(&at.point) > level_of(&point) {
                point = at.point;
            }
        }
        let converge = |point: &mut Vec<f64>, incumbent: &mut Incumbent| {
            self.converge(&goal, point, incumbent, &allowed_gap)
        };
        let stop = if !model.is_concave && matches!((&goal, self.method), (Goal::Sum, Method::Auto))
        {
            starts::search(self, point, &mut incumbent, converge)?
        } else {
            converge(&mut point, &mut incumbent)?
        };
        Ok(incumbent.finish(stop))
    }

    /// Moves `point` until the gap is small enough, or the run must end.
    fn converge(
        &self,
        goal: &Goal,
        point: &mut Vec<f64>,
        incumbent: &mut Incumbent,
        allowed_gap: &dyn Fn(f64) -> f64,
    ) -> Result<Stop, Error> {
        let Self { model, set, .. } = *self;
        let mut response = goal.first_response(model, &model.exposure.potentials(None, point));
        loop {
            let objective = Objective { model, response: &response };
            let mut stepper = self.stepper(objective, point)?;
            let mut at = Iterate::new(&objective, std::mem::take(point))?;
            let mut interruption = (self.method == Method::RuleOfThumb).then_some(Stop::Complete);
            for steps in 0.. {
                at.certify(set)?;
                if model.exposure.operators.is_none() {
                    let (level, bound) = goal.assess(model, &response, &at);
                    incumbent.enter(&at.point, level, bound);
                } else if self.prove(goal, objective, &mut at, incumbent, allowed_gap)? {
                    interruption = interruption.or(Some(Stop::Stalled));
                }
                let is_solved = interruption == Some(Stop::Stalled)
                    || at.gap <= STAGE_ACCURACY * incumbent.gap();
                let moves_on = steps > 0 && is_solved && goal.can_sharpen(&response);
                let interrupted = interruption.filter(|&stop| !(moves_on && stop == Stop::Stalled));
                if let Some(stop) = incumbent.verdict(allowed_gap(incumbent.value)).or(interrupted)
                {
                    *point = at.point;
                    return Ok(stop);
                }
                if moves_on {
                    break;
                }
                let work = incumbent.monitor.work();
                interruption = stepper.step(&objective, &mut at, &mut incumbent.monitor)?;
                // Even a step that fails counts, so that the limits end every run.
                incumbent.monitor.add_work(u64::from(incumbent.monitor.work() == work));
            }
            drop(stepper);
            *point = at.point;
            goal.sharpen(model, &mut response, point, incumbent.bound);
        }
    }

    /// Enters what is proved of a certified iterate under operators, and brings it up to date with what
    /// they learn on the way. Returns whether only their errors are left of the gap.
    fn prove(
        &self,
        goal: &Goal,
        objective: Objective,
        at: &mut Iterate,
        incumbent: &mut Incumbent,
        allowed_gap: &dyn Fn(f64) -> f64,
    ) -> Result<bool, Error> {
        let (model, set, monitor) = (self.model, self.set, &incumbent.monitor);
        let is_stand_in = goal.can_sharpen(objective.response);
        let gap = match self.method {
            Method::RuleOfThumb => 0.0,
            _ if is_stand_in => incumbent.gap(),
            _ => at.gap.min(incumbent.gap()),
        };
        let wanted = SHARE_OF_GAP * gap.max(allowed_gap(at.value));
        if let Some(operators) = &model.exposure.operators {
            let gain = dot(&at.gradient, &at.vertex).abs();
            operators.tighten(|_| wanted / gain);
        }
        let Earned { level, doubt, potentials: [_, high] } =
            proof::earned(model, goal, &at.point, wanted, monitor);
        let tangent = (goal, objective.response);
        let bound =
            model.is_concave.then(|| proof::tangent_bound(model, set, tangent, &high, monitor));
        if monitor.cut_short().is_none() && self.method != Method::RuleOfThumb {
            let point = std::mem::take(&mut at.point);
            at.move_to(&objective, point)?;
            at.certify(set)?;
        }
        incumbent.doubt = doubt;
        incumbent.enter(&at.point, level, bound.unwrap_or(level + at.gap));
        Ok(doubt > wanted && at.gap < SHARE_OF_GAP * doubt)
    }

    /// Buys the most impressions for the money. It is the first Frank-Wolfe step of a linear
    /// utility, and is then the optimum.
    fn rule_of_thumb(&self) -> Vec<f64> {
        let mut plan = vec![0.0; self.set.caps.len()];
        self.set.maximize(&self.model.exposure.influence(&self.model.weights), &mut plan);
        plan
    }

    fn first_point(&self, warm: Option<&[f64]>, level_of: impl Fn(&[f64]) -> f64) -> Vec<f64> {
        if let Some(warm) = warm.filter(|_| self.keeps_start) {
            return warm.to_vec();
        }
        let thumb = self.rule_of_thumb();
        match (self.method, warm) {
            (Method::RuleOfThumb, _) => thumb,
            // Multiplicative steps are slow to leave 0, so everybody starts with an equal share.
            (Method::MirrorDescent, _) => {
                let mut even = self.set.caps.clone();
                self.set.trim(&mut even);
                even
            }
            (_, Some(warm)) if level_of(warm) > level_of(&thumb) => warm.to_vec(),
            _ => thumb,
        }
    }

    /// Whether the budget buys nothing or everything, or there is nobody to reach.
    fn leaves_no_choice(&self) -> bool {
        let BudgetedBox { caps, costs, budget } = self.set;
        let is_all_or_nothing = *budget == 0.0 || dot(caps, costs) <= *budget;
        is_all_or_nothing && !self.keeps_start || !self.model.reachable.contains(&true)
    }
}
