//! The solver's options, and its results.

use std::cell::Cell;
use std::ops::ControlFlow;
use std::time::Duration;

use im_core::{Limits, PerNode, Progress, Stop, check};

use super::newton::Newton;
use super::quadratic::Quadratic;
use super::robust::Search;
use super::space::Space;
use super::{Instance, Uncertainty, WorstCase, subgradient};
use crate::Error;

/// What a plan is made for.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Objective {
    /// The influence if the estimates are right.
    Nominal,
    /// The mean influence over the posterior. Estimates have none, and give the nominal influence.
    #[default]
    Expected,
    /// The least influence over a set of probabilities.
    Robust(Uncertainty),
}

/// How a robust plan is found. Both give a guaranteed value and a bound that hold whenever they stop.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// A bundle method against the exact adversary, with no grid. An iteration takes time linear in
    /// the edges, apart from one sort.
    #[default]
    Auto,
    /// The paper's subgradient ascent, against an adversary that minimizes on a grid. Its gap closes
    /// only to the grid's error, so it usually ends at its limit of iterations.
    Subgradient {
        /// `δ`: the spacing of the grid. The paper uses 0.05 on large instances and 0.001 on small.
        /// All edges together may have 100 million points, if memory allows.
        fineness: f64,
        /// Frank-Wolfe steps for each reply. The paper uses 50 to 100.
        inner_iterations: u64,
    },
}

/// Splits a budget over the channels, to maximize `Σₜ (1 − Πₛ xₛₜ^yₛ)`, where `xₛₜ` is the chance that a unit
/// of channel `s` fails to win customer `t`. That is concave, so the bound closes to the tolerance. An iteration
/// takes about linear time in the edges. Up to a few tens are usual, in any units of money and amount.
/// The [module's page](super) has an example.
///
/// | Option | Default |
/// |---|---|
/// | [`objective`](Self::objective) | expected |
/// | [`prices`](Self::prices), [`caps`](Self::caps) | 1, and none |
/// | [`tolerance`](Self::tolerance) | 1e-7; 5e-5 for robust plans |
/// | [`max_iterations`](Self::max_iterations) | 2,000; 200 for the paper's solver |
#[derive(Debug, Clone)]
#[must_use]
pub struct Allocate<'a> {
    budget: f64,
    prices: PerNode,
    caps: PerNode,
    objective: Objective,
    method: Method,
    tolerance: Option<f64>,
    limits: Limits<'a>,
}

/// A split of the budget, with evidence of its quality.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Allocation {
    /// `y`: the amount for each of the instance's [channels](Instance::channels).
    pub amounts: Vec<f64>,
    /// The objective. For a robust plan it is guaranteed: no allowed probabilities give less.
    pub value: f64,
    /// No allowed plan has a higher objective.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub bound: f64,
    /// What the amounts cost.
    pub spent: f64,
    /// How many plans were tried.
    pub iterations: u64,
    /// How long the run took.
    pub elapsed: Duration,
    /// Why it ended.
    pub stop: Stop,
    /// Each improvement of the value or the bound, in order.
    pub trace: Vec<Progress>,
}

/// The nominal, the expected and the robust plan, each under all three objectives: the paper's
/// Figure 4.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Comparison {
    /// The plan for the estimates.
    pub nominal: Appraisal,
    /// The plan for the mean over the posterior.
    pub expected: Appraisal,
    /// The plan for the worst case.
    pub robust: Appraisal,
}

/// A plan under all three objectives.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Appraisal {
    /// The plan.
    pub plan: Allocation,
    /// Its influence if the estimates are right.
    pub nominal: f64,
    /// Its mean influence over the posterior.
    pub expected: f64,
    /// The influence that it guarantees.
    pub worst_case: f64,
}

impl Comparison {
    /// The three with their names, in the order of the fields.
    pub fn named(&self) -> [(&'static str, &Appraisal); 3] {
        [("nominal", &self.nominal), ("expected", &self.expected), ("robust", &self.robust)]
    }
}

impl<'a> Allocate<'a> {
    /// A solver for the plans with `Σ price·amount ≤ budget`.
    pub fn new(budget: f64) -> Self {
        Self {
            budget,
            prices: 1.0.into(),
            caps: f64::INFINITY.into(),
            objective: Objective::default(),
            method: Method::default(),
            tolerance: None,
            limits: Limits::default(),
        }
    }

    /// What one unit of each channel costs. A free channel needs a cap.
    pub fn prices(self, prices: impl Into<PerNode>) -> Self {
        Self { prices: prices.into(), ..self }
    }

    /// The largest amount for each channel.
    pub fn caps(self, caps: impl Into<PerNode>) -> Self {
        Self { caps: caps.into(), ..self }
    }

    /// What to maximize.
    pub fn objective(self, objective: Objective) -> Self {
        Self { objective, ..self }
    }

    /// How to find a robust plan.
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Ends the run at this gap between value and bound, relative to the value.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance: Some(tolerance), ..self }
    }

    im_core::limit_setters!('a, max_iterations, "iterations");

    /// Finds the plan.
    ///
    /// # Errors
    /// If an option is out of range.
    pub fn run(&self, instance: &Instance) -> Result<Allocation, Error> {
        check::non_negative("tolerance", self.tolerance.unwrap_or(0.0))?;
        match self.objective {
            Objective::Robust(uncertainty) => self.robust(instance, uncertainty.check()?),
            Objective::Expected => self.smooth(instance, |amounts| instance.expected(amounts)),
            Objective::Nominal => {
                let logs = instance.log_estimates();
                self.smooth(instance, |amounts| instance.model_at_logs(&logs, amounts))
            }
        }
    }

    /// Finds all three plans, whatever the objective is set to. The time limit covers them all.
    ///
    /// # Errors
    /// If an option is out of range.
    pub fn compare(
        &self,
        instance: &Instance,
        uncertainty: Uncertainty,
    ) -> Result<Comparison, Error> {
        self.check_grid(instance, uncertainty.check()?)?;
        let clock = self.limits.start();
        // A progress closure need not break twice, so a cancellation is passed on.
        let is_cancelled = Cell::new(false);
        let limits = || {
            let cancelled = Limits::default().on_progress(|_| ControlFlow::Break(()));
            if is_cancelled.get() { cancelled } else { clock.remaining() }
        };
        let plan = |objective| {
            let plan = self.clone().objective(objective).limits(limits()).run(instance);
            plan.inspect(|plan| {
                is_cancelled.set(is_cancelled.get() || plan.stop == Stop::Cancelled);
            })
        };
        let plans = [
            plan(Objective::Nominal)?,
            plan(Objective::Expected)?,
            plan(Objective::Robust(uncertainty))?,
        ];
        let [nominal, expected, robust] = plans.map(|plan| -> Result<Appraisal, Error> {
            let amounts = &plan.amounts;
            Ok(Appraisal {
                nominal: instance.influence(amounts)?.value,
                expected: instance.expected(amounts).value,
                worst_case: WorstCase::new(uncertainty)
                    .limits(limits())
                    .run(instance, amounts)?
                    .bound,
                plan,
            })
        });
        let mut robust = robust?;
        robust.worst_case = robust.worst_case.max(robust.plan.value);
        Ok(Comparison { nominal: nominal?, expected: expected?, robust })
    }

    fn smooth(
        &self,
        instance: &Instance,
        influence: impl Fn(&[f64]) -> Quadratic,
    ) -> Result<Allocation, Error> {
        let space = Space::new(instance, self.budget, &self.prices, &self.caps)?;
        let mut monitor = self.limits.clone().or_work(2000).start();
        let mut newton = Newton::new(&space, &influence, None);
        let tolerance = self.tolerance.unwrap_or(1e-7);
        let bound = |newton: &Newton| space.widen(newton.bound.max(newton.value));
        let stop = loop {
            if newton.has_improved {
                monitor.record(newton.value, Some(bound(&newton)));
            }
            if let Some(stop) = newton.verdict(tolerance * newton.value).or_else(|| monitor.stop())
            {
                break stop;
            }
            newton.step(&monitor)?;
            monitor.add_work(1);
        };
        let (amounts, spent) = space.settle(&newton.best);
        Ok(Allocation {
            amounts,
            value: newton.value,
            bound: bound(&newton),
            spent,
            iterations: monitor.work(),
            elapsed: monitor.elapsed(),
            stop,
            trace: monitor.into_trace(),
        })
    }

    /// Refuses too fine a grid before any work is done.
    fn check_grid(&self, instance: &Instance, uncertainty: Uncertainty) -> Result<(), Error> {
        if let Method::Subgradient { fineness, .. } = self.method {
            subgradient::grid(
                instance,
                &vec![1.0; instance.channels().len()],
                uncertainty,
                fineness,
            )?;
        }
        Ok(())
    }

    fn robust(&self, instance: &Instance, uncertainty: Uncertainty) -> Result<Allocation, Error> {
        let is_structured = self.method == Method::Auto;
        let monitor = self.limits.clone().or_work(if is_structured { 2000 } else { 200 }).start();
        let space = Space::new(instance, self.budget, &self.prices, &self.caps)?;
        self.check_grid(instance, uncertainty)?;
        let mut search =
            Search::new(instance, &space, uncertainty, self.tolerance.unwrap_or(5e-5), monitor);
        search.try_plain_plans()?;
        let stop = match self.method {
            Method::Auto => search.by_bundle(),
            Method::Subgradient { fineness, inner_iterations } => {
                search.by_subgradient(fineness, inner_iterations)
            }
        }?;
        let Search { best, value, bound, monitor, .. } = search;
        let (amounts, spent) = space.settle(&best);
        let (iterations, elapsed) = (monitor.work(), monitor.elapsed());
        Ok(Allocation {
            amounts,
            value,
            bound,
            spent,
            iterations,
            elapsed,
            stop,
            trace: monitor.into_trace(),
        })
    }
}
