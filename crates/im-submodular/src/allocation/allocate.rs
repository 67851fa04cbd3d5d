//! The solver and its options.

use im_core::{Limits, Monitor, PerNode, Stop, check};

use super::newton::Newton;
use super::quadratic::Quadratic;
use super::robust::Search;
use super::space::Space;
use super::terms::Terms;
use super::{Allocation, Instance, Uncertainty, subgradient};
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

impl Objective {
    pub(super) fn default_tolerance(self) -> f64 {
        if matches!(self, Self::Robust(_)) { 5e-5 } else { 1e-7 }
    }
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

/// Splits a budget over the channels, to maximize `Σₜ sizeₜ·(1 − Πₛ xₛₜ^yₛ)`, where `xₛₜ` is the chance that a unit
/// of channel `s` fails to win customer `t`. That is concave, so the bound closes to the tolerance. An iteration
/// takes about linear time in the edges. Up to a few tens are usual, in any units of money and amount.
/// The [module's page](super) has an example.
///
/// The problem is that of Staib and Jegelka, ["Robust Budget Allocation via Continuous Submodular
/// Functions"](https://arxiv.org/abs/1702.08791).
///
/// | Option | Default |
/// |---|---|
/// | [`objective`](Self::objective) | expected |
/// | [`prices`](Self::prices), [`minimums`](Self::minimums), [`caps`](Self::caps) | 1, 0, and none |
/// | [`tolerance`](Self::tolerance) | 1e-7; 5e-5 for robust plans |
/// | [`max_iterations`](Self::max_iterations) | 2,000; 200 for the paper's solver |
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("robust budget allocation"))]
pub struct Allocate<'a> {
    pub(super) budget: f64,
    prices: PerNode,
    minimums: PerNode,
    caps: PerNode,
    pub(super) objective: Objective,
    method: Method,
    tolerance: Option<f64>,
    pub(super) limits: Limits<'a>,
}

impl<'a> Allocate<'a> {
    /// A solver for the plans with `Σ price·amount ≤ budget`.
    pub fn new(budget: f64) -> Self {
        Self {
            budget,
            prices: 1.0.into(),
            minimums: 0.0.into(),
            caps: f64::INFINITY.into(),
            objective: Objective::default(),
            method: Method::default(),
            tolerance: None,
            limits: Limits::default(),
        }
    }

    im_core::setters! {
        /// What one unit of each channel costs. A free channel needs a cap.
        prices(prices: impl Into<PerNode>) => prices = prices.into();
        /// The least amount for each channel.
        minimums(minimums: impl Into<PerNode>) => minimums = minimums.into();
        /// The largest amount for each channel.
        caps(caps: impl Into<PerNode>) => caps = caps.into();
        /// What to maximize.
        objective(objective: Objective);
        /// How to find a robust plan.
        method(method: Method);
        /// Ends the run at this gap between value and bound, relative to the value.
        tolerance(tolerance: f64) => tolerance = Some(tolerance);
    }

    im_core::limit_setters!('a, max_iterations, "iterations");

    /// Finds the plan.
    ///
    /// # Errors
    /// If an option is out of range, a minimum is above its cap, or the minimums cost more than the budget.
    pub fn run(&self, instance: &Instance) -> Result<Allocation, Error> {
        check::non_negative("tolerance", self.tolerance.unwrap_or(0.0))?;
        let space = self.space(instance)?;
        let (mut plan, monitor) = self.solve(instance, &space)?;
        if plan.stop == Stop::Converged {
            self.economize(instance, &space, &mut plan, &monitor)?;
        }
        plan.drop_residue(instance, &space);
        Ok(Allocation { elapsed: monitor.elapsed(), trace: monitor.into_trace(), ..plan })
    }

    pub(super) fn space(&self, instance: &Instance) -> Result<Space, Error> {
        let Self { budget, prices, minimums, caps, .. } = self;
        Space::new(instance, Terms::new(instance.channels(), *budget, prices, minimums, caps)?)
    }

    pub(super) fn tolerance_or_default(&self) -> f64 {
        self.tolerance.unwrap_or(self.objective.default_tolerance())
    }

    /// The same solver, under limits of another lifetime.
    pub(super) fn with_limits<'b>(&self, limits: Limits<'b>) -> Allocate<'b> {
        let Self { budget, prices, minimums, caps, objective, method, tolerance, .. } =
            self.clone();
        Allocate { budget, prices, minimums, caps, objective, method, tolerance, limits }
    }

    /// The best plan, without its trace, and the monitor that holds the trace.
    pub(super) fn solve(
        &self,
        instance: &Instance,
        space: &Space,
    ) -> Result<(Allocation, Monitor<'a>), Error> {
        match self.objective {
            Objective::Robust(uncertainty) => self.robust(instance, space, uncertainty.check()?),
            Objective::Expected => self.smooth(space, |amounts| instance.expected(amounts)),
            Objective::Nominal => {
                let logs = instance.log_estimates();
                self.smooth(space, |amounts| instance.model_at_logs(&logs, amounts))
            }
        }
    }

    fn smooth(
        &self,
        space: &Space,
        influence: impl Fn(&[f64]) -> Quadratic,
    ) -> Result<(Allocation, Monitor<'a>), Error> {
        let mut monitor = self.limits.clone().or_work(2000).start();
        let mut newton = Newton::new(space, &influence, None);
        let tolerance = self.tolerance_or_default();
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
        let plan =
            Allocation::new(space, &newton.best, newton.value, bound(&newton), stop, &monitor);
        Ok((plan, monitor))
    }

    /// Refuses too fine a grid before any work is done.
    pub(super) fn check_grid(
        &self,
        instance: &Instance,
        uncertainty: Uncertainty,
    ) -> Result<(), Error> {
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

    fn robust(
        &self,
        instance: &Instance,
        space: &Space,
        uncertainty: Uncertainty,
    ) -> Result<(Allocation, Monitor<'a>), Error> {
        let is_structured = self.method == Method::Auto;
        let monitor = self.limits.clone().or_work(if is_structured { 2000 } else { 200 }).start();
        self.check_grid(instance, uncertainty)?;
        let mut search =
            Search::new(instance, space, uncertainty, self.tolerance_or_default(), monitor);
        search.try_plain_plans()?;
        let stop = match self.method {
            Method::Auto => search.by_bundle(),
            Method::Subgradient { fineness, inner_iterations } => {
                search.by_subgradient(fineness, inner_iterations)
            }
        }?;
        let Search { best, value, bound, monitor, .. } = search;
        Ok((Allocation::new(space, &best, value, bound, stop, &monitor), monitor))
    }
}
