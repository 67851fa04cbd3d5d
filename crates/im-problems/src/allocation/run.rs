//! The solves behind one answer.

use std::ops::ControlFlow;
use std::time::Duration;

use im_core::{Limits, Monitor, Stop, check};
use im_files::{rounded, say};
use im_submodular::allocation::{
    Allocate, Allocation, Comparison, Method, Objective, Uncertainty, WorstCase,
};

use super::answer::{AllocationAnswer, ComparedPlans, LoweredEdge};
use super::market::{Deal, Market};
use super::problem::{AllocationObjective, AllocationProblem};
use super::target;
use crate::Error;
use crate::amounts::tidy;
use crate::error::ensure;
use crate::input::Reading;
use crate::options::Configure;

/// By default, the adversary can take one in this many edges to its worst.
const EDGES_PER_WORST_EDGE: f64 = 20.0;

/// On an export with more channels, a robust plan gets this gap by default. Further digits take minutes.
const MANY_CHANNELS: usize = 100;
const WIDE_TOLERANCE: f64 = 5e-3;

/// The budgets of the picture's curve, as multiples of the plan's.
const CURVE: [f64; 8] = [0.125, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0];

pub(super) struct Run<'r, 'a> {
    market: &'r Market<'r>,
    options: &'r AllocationProblem<'a>,
    goal: AllocationObjective,
    uncertainty: Uncertainty,
    method: Method,
    tolerance: Option<f64>,
    clock: Monitor<'a>,
}

impl<'r, 'a> Run<'r, 'a> {
    /// Settles the defaults, and starts the clock.
    pub(super) fn new(
        market: &'r Market<'r>,
        options: &'r AllocationProblem<'a>,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let mut method = options.method;
        options.fineness.map_or(Ok(()), |fineness| check::positive("fineness", fineness))?;
        if let Method::Subgradient { fineness, .. } = &mut method {
            *fineness = options.fineness.unwrap_or(*fineness);
        }
        let usual = match options.uncertainty {
            Some(_) => AllocationObjective::Robust,
            None => AllocationObjective::Expected,
        };
        let goal = options.objective.unwrap_or(usual);
        reading.assume(format!("the {goal} objective"));
        if goal == AllocationObjective::Expected && !market.instance().has_posterior() {
            reading.assume(
                "estimates have no posterior, so the expected influence is the nominal one",
            );
        }
        // An export has few channels, and 5% of them would leave the adversary almost nothing.
        let least = if market.past_total().is_some() { 1.0 } else { 0.0 };
        let worst_edges =
            (market.instance().edges().len() as f64 / EDGES_PER_WORST_EDGE).max(least);
        let uncertainty = options.uncertainty.unwrap_or(Uncertainty::DNorm(worst_edges));
        let is_wide =
            market.past_total().is_some() && market.instance().channels().len() > MANY_CHANNELS;
        let is_slow = is_wide && (goal == AllocationObjective::Robust || options.compare);
        let looser = (is_slow && options.tolerance.is_none()).then_some(WIDE_TOLERANCE);
        if let Some(gap) = looser {
            reading.assume(
                say!("a gap of {gap}, since there are many channels (see {tolerance})"; tolerance),
            );
        }
        if goal == AllocationObjective::Robust {
            reading.assume("the value is the worst case, and each channel's results are its mean");
        }
        let tolerance = options.tolerance.or(looser);
        let run = Self {
            market,
            options,
            goal,
            uncertainty,
            method,
            tolerance,
            clock: options.limits.start(),
        };
        let refusal =
            say!("{method} needs {objective}"; method = "subgradient", objective = "robust");
        ensure(method == Method::Auto || run.is_robust() || run.compares(), refusal)?;
        if run.has_adversary() {
            reading.assume(format!("uncertainty {uncertainty}"));
        }
        Ok(run)
    }

    fn is_robust(&self) -> bool {
        self.goal == AllocationObjective::Robust
    }

    fn compares(&self) -> bool {
        self.options.compare
    }

    fn has_adversary(&self) -> bool {
        let is_asked_for = self.options.adversary || self.options.uncertainty.is_some();
        self.is_robust() || self.compares() || is_asked_for
    }

    fn solver<'l>(&self, deal: &Deal, limits: Limits<'l>) -> Allocate<'l> {
        let objective = match self.goal {
            AllocationObjective::Nominal => Objective::Nominal,
            AllocationObjective::Expected => Objective::Expected,
            AllocationObjective::Robust => Objective::Robust(self.uncertainty),
        };
        let solver = deal.solver().objective(objective).method(self.method).limits(limits);
        solver.maybe(self.tolerance, Allocate::tolerance)
    }

    fn solve(&self, budget: f64, limits: Limits) -> Result<Allocation, Error> {
        let deal = self.market.deal(budget)?;
        Ok(self.solver(&deal, limits).run(&deal.instance)?)
    }

    pub(super) fn answer(&self, reading: Reading) -> Result<AllocationAnswer, Error> {
        let (front, mut assumptions) = (reading.files.front, reading.assumptions);
        let (budget, found) = match self.options.target {
            None => (self.options.budget.unwrap_or(f64::NAN), None),
            Some(target) => {
                let floor = self.market.least_budget();
                let guess = self.market.past_total().unwrap_or(1.0).max(floor);
                let solve = |budget| self.solve(budget, self.clock.remaining());
                let precision = self.tolerance.unwrap_or(0.0).clamp(1e-6, 0.01);
                let found = target::least_budget(target, floor, guess, precision, solve)?;
                if found.plan.value < target {
                    assumptions.push(
                        "the search was cut short before any budget reached the target".to_owned(),
                    );
                }
                (found.budget, Some(found))
            }
        };
        let deal = self.market.deal(budget)?;
        // Money that is never spent must not lift the limits on growth.
        let refusal = say!("{target} is out of reach: the caps and {max_growth} do not let the channels take enough money"; target, max_growth);
        ensure(found.is_none() || deal.past_split.is_none() || !deal.is_capped(), refusal)?;
        let least_budget = found.as_ref().map(|found| found.least_budget);
        let (plan, comparison) = self.plans(&deal, found.map(|found| found.plan))?;

        // A progress closure need not break twice.
        let is_cancelled = plan.stop == Stop::Cancelled;
        let attack = |amounts: &[f64]| {
            let limits = match is_cancelled {
                true => Limits::default().time(Duration::ZERO),
                false => self.clock.remaining().without_work(),
            };
            WorstCase::new(self.uncertainty).limits(limits).run(&deal.instance, amounts)
        };
        let past_value = |amounts: &[f64]| match self.goal {
            AllocationObjective::Nominal => {
                deal.instance.influence(amounts).map(|(value, _)| value)
            }
            AllocationObjective::Expected => {
                deal.instance.expected_influence(amounts).map(|(value, _)| value)
            }
            AllocationObjective::Robust => attack(amounts).map(|attack| attack.bound),
        };
        let lists_adversary = self.options.adversary;
        let needs_attack = lists_adversary || (self.has_adversary() && !self.is_robust());
        let own_attack = needs_attack.then(|| attack(&plan.amounts)).transpose()?;
        let past_split = deal.past_split.as_deref();
        let rest = Some(budget - plan.spent).filter(|&rest| rest > 1e-9 * budget);
        // The limits on growth rise with the budget, so reaching them is no saturation.
        let is_capped = past_split.is_some() && deal.is_capped();
        let saturated = plan.saturated && (past_split.is_none() || rest.is_some() && !is_capped);
        assumptions.extend(saturated.then(|| saturation(rest)));
        assumptions.extend(rest.filter(|_| is_capped).map(|rest| {
            format!(
                "the caps and {} leave {} of the budget unspent",
                front.spell("max_growth", &[]),
                rounded(rest)
            )
        }));
        let (spend, results) = (deal.spend(&plan.amounts)?, deal.results(&plan.amounts)?);
        assumptions.extend(self.market.notes(&spend, results.total()));
        let (method, algorithm) = self.method_names();
        let (instance, outcome) = (&deal.instance, &self.market.outcome);
        Ok(AllocationAnswer {
            channels: instance.channels().len(),
            customers: instance.customers().len(),
            edges: instance.edges().len(),
            allocation: deal.allocation(&plan.amounts)?,
            spend,
            results,
            outcome: outcome.clone(),
            value: plan.value,
            unit: format!("{outcome} won on average, {}", self.condition()),
            bound: plan.bound,
            spent: tidy(plan.spent).min(budget),
            past_value: past_split.map(past_value).transpose()?,
            past_split: past_split.map(|amounts| deal.spend(amounts)).transpose()?,
            past_results: past_split.map(|amounts| deal.results(amounts)).transpose()?,
            budget: least_budget.map(|_| budget),
            least_budget,
            saturated,
            prior: self.market.prior(),
            worst_case: own_attack.as_ref().map(|attack| attack.bound),
            adversary: own_attack
                .filter(|_| lists_adversary)
                .map(|attack| LoweredEdge::list(self.market, &attack.failures)),
            comparison: comparison.map(|all| ComparedPlans::new(&deal, &all)).transpose()?,
            method: method.to_owned(),
            algorithm: algorithm.map(str::to_owned),
            iterations: plan.iterations,
            stop: plan.stop,
            seconds: self.clock.elapsed().as_secs_f64(),
            assumptions,
            curve: if self.options.plot && !is_cancelled { self.curve(budget) } else { Vec::new() },
            trace: plan.trace,
        })
    }

    /// The plan, unless it is `known` already, and all three plans if they are asked for.
    fn plans(
        &self,
        deal: &Deal,
        known: Option<Allocation>,
    ) -> Result<(Allocation, Option<Comparison>), Error> {
        let solver = self.solver(deal, self.clock.remaining());
        let is_cancelled = known.as_ref().is_some_and(|plan| plan.stop == Stop::Cancelled);
        let compare = || solver.compare(&deal.instance, self.uncertainty);
        let comparison = (self.compares() && !is_cancelled).then(compare).transpose()?;
        let plan = match (known, self.goal, &comparison) {
            (Some(plan), ..) => plan,
            (_, AllocationObjective::Nominal, Some(all)) => all.nominal.plan.clone(),
            (_, AllocationObjective::Expected, Some(all)) => all.expected.plan.clone(),
            (_, AllocationObjective::Robust, Some(all)) => all.robust.plan.clone(),
            (.., None) => solver.run(&deal.instance)?,
        };
        Ok((plan, comparison))
    }

    /// The values of other budgets, as far as the time allows. Those that the minimums exceed are left out.
    fn curve(&self, budget: f64) -> Vec<(f64, f64)> {
        // The values of other budgets must not be reported as this problem's progress.
        let heed = |_: &_| match self.clock.is_interrupted() {
            true => ControlFlow::Break(()),
            false => ControlFlow::Continue(()),
        };
        let point = |budget| {
            let plan = self.solve(budget, self.clock.remaining().on_progress(heed)).ok()?;
            (!self.clock.is_interrupted()).then_some((budget, plan.value))
        };
        let budgets = CURVE.iter().map(|multiple| multiple * budget);
        budgets.take_while(|_| !self.clock.is_interrupted()).filter_map(point).collect()
    }

    fn condition(&self) -> &'static str {
        match self.goal {
            AllocationObjective::Nominal => "if the estimates are right",
            AllocationObjective::Expected => "over the posterior",
            AllocationObjective::Robust => "in the worst case",
        }
    }

    /// Only robust plans have a choice of methods.
    fn method_names(&self) -> (&'static str, Option<&'static str>) {
        match (self.is_robust(), self.method) {
            (true, Method::Auto) => ("auto", Some("bundle method")),
            (true, _) => ("subgradient", None),
            (false, _) => ("auto", Some("projected Newton")),
        }
    }
}

/// Says that more money buys nothing, and what is left of the budget.
fn saturation(rest: Option<f64>) -> String {
    let note = "the plan is saturated, and more money buys nothing";
    rest.map_or(note.to_owned(), |rest| {
        format!("{note}: the rest of the budget, {}, is left unspent", rounded(rest))
    })
}
