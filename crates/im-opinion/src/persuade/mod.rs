//! The choice of resistances under a budget: options, and the order in which the methods run.

mod baselines;
mod descent;
mod intervention;
mod restarts;
mod search;
mod swaps;
mod unbudgeted;

use im_core::{Limits, Stop, check};

use self::descent::Steps;
pub use self::intervention::Intervention;
use self::search::{Halt, Search};
use crate::ball::Ball;
use crate::solve::State;
use crate::{Error, OpinionModel};

/// The tolerance at which two descents are compared.
const RACE_TOLERANCE: f64 = 1e-3;

/// The gap to the bound, in mean opinion, up to which the optimum without a budget counts as found.
const PROVED_GAP: f64 = 1e-4;

/// Minimizes or maximizes the weighted sum of equilibrium opinions, by changing resistances within
/// their bounds and by at most `budget` in the ℓp norm.
///
/// The default is projected gradient descent with backtracking, Algorithm 1 of Marumo and others. The
/// problem is not convex, so the evidence is stationarity and the optimum without a budget. An
/// iteration costs one projection and one loose, warm-started pair of linear solves.
///
/// `p = 0` changes at most `budget` agents. Its method is a heuristic: hard thresholding and swaps,
/// from both starts and from the answer of [`Method::GreedyChange`]. It ends with [`Stop::LocalOptimum`]
/// only if it has ruled out every single swap. `0 < p < 1` is a heuristic too: descent with an inexact
/// projection. The [crate's page](crate) has an example.
///
/// The paper is Marumo, Miyauchi, Takeda and Tanaka, ["A Projected Gradient Method for Opinion
/// Optimization with Limited Changes of Susceptibility to Persuasion"](https://arxiv.org/abs/2108.09865).
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("opinion optimization", "susceptibility"))]
pub struct Persuade<'a> {
    p: f64,
    budget: Budget,
    maximize: bool,
    method: Method,
    start: Start,
    steps: Steps,
    limits: Limits<'a>,
}

#[derive(Debug, Clone, Copy)]
enum Budget {
    Amount(f64),
    Share(f64),
}

/// How to choose the resistances.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Method {
    /// Algorithm 1.
    #[default]
    ProjectedGradient,
    /// Algorithm 3: from the optimum without a budget, undo the change with the least slope until the
    /// rest is affordable. One solve for each agent undone.
    GreedyUndo,
    /// Algorithm 4: move the agent with the steepest slope to its better bound while that is
    /// affordable. One solve for each agent moved.
    GreedyChange,
    /// Algorithm 5: as `GreedyUndo`, in the order of the attention that agents receive. No solves.
    ColumnSum,
}

/// Where projected gradient descent begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum Start {
    /// Both of the others. Once their steps gain less than 0.1%, only the better goes on. Where
    /// few agents share the budget, further starts follow, each with some agents at a limit.
    #[default]
    Both,
    /// The initial resistances.
    Initial,
    /// The projection of the optimum without a budget.
    Unbudgeted,
}

impl<'a> Persuade<'a> {
    /// A change of at most `budget` (k) in the ℓp norm. `p` is 0 or more, or infinite.
    ///
    /// An infinite budget gives the exact optimum of Chan, Liang and Sozio.
    pub fn new(p: f64, budget: f64) -> Self {
        Self {
            p,
            budget: Budget::Amount(budget),
            maximize: false,
            method: Method::default(),
            start: Start::default(),
            steps: Steps::default(),
            limits: Limits::default(),
        }
    }

    /// A budget that is `share` (c) of what the optimum without a budget would spend.
    pub fn with_share(p: f64, share: f64) -> Self {
        Self { budget: Budget::Share(share), ..Self::new(p, 0.0) }
    }

    im_core::setters! {
        /// Whether to raise opinions. The default is to lower them.
        maximize(maximize: bool);
        /// The default is [`Method::ProjectedGradient`].
        method(method: Method);
        /// The default is [`Start::Both`].
        start(start: Start);
        /// Ends a descent at a step that changes the value by no more than this share. The default is
        /// 1e-4; the paper has 1e-3.
        tolerance(tolerance: f64) => steps.tolerance = tolerance;
    }

    im_core::limit_setters!('a, max_iterations, "steps; the default is 20,000 more than the agents");

    /// Optimizes. The answer is feasible whenever the run stops.
    ///
    /// # Errors
    /// If an option is out of range, or a linear solve does not converge.
    pub fn run(&self, model: &OpinionModel) -> Result<Intervention, Error> {
        check::non_negative("tolerance", self.steps.tolerance)?;
        let agents = model.agents();
        let amount = match self.budget {
            Budget::Amount(amount) => amount,
            Budget::Share(share) => check::fraction("the budget's share", share).map(|()| 0.0)?,
        };
        let (center, lower, upper) =
            (&agents.resistances, &agents.min_resistances, &agents.max_resistances);
        let ball = Ball::new(self.p, amount, center, lower, upper)?;
        let monitor = self.limits.clone().or_work(20_000 + center.len() as u64).start();
        let mut search = Search::new(&model.system, ball, self.maximize, monitor)?;
        let initial = search.best.clone();
        let stop = match self.optimize(&mut search, &initial) {
            Ok(stop) | Err(Halt::Interrupted(stop)) => stop,
            Err(Halt::Failed(error)) => return Err(error),
        };
        search.finish(initial, stop)
    }

    fn optimize(&self, search: &mut Search, initial: &State) -> Result<Stop, Halt> {
        let is_affordable = matches!(self.budget, Budget::Share(1.0));
        let Some(optimum) = search.unbudgeted(is_affordable)? else { return Ok(Stop::Stalled) };
        if let Budget::Share(share) = self.budget {
            let amount = share * search.ball.distance(&optimum.resistances);
            check::that(
                amount.is_finite(),
                "the norm p",
                self.p,
                "0, or so large that the budget is finite",
            )
            .map_err(Error::from)?;
            search.ball.radius = if self.p == 0.0 { amount.floor() } else { amount };
        }
        if search.ball.holds(&optimum.resistances) {
            search.offer(&optimum);
            let gap = search.bound.map_or(f64::INFINITY, |bound| (bound - optimum.value).abs());
            let is_proved = gap <= PROVED_GAP * search.system.scale();
            return Ok(if is_proved { Stop::Complete } else { Stop::Stalled });
        }
        let end = match self.method {
            Method::ProjectedGradient => return self.descend(search, initial, &optimum),
            Method::GreedyUndo => search.greedy_undo(optimum)?,
            Method::GreedyChange => search.greedy_change(initial.clone())?,
            Method::ColumnSum => search.undo_in_order(&optimum, &search.system.attention())?,
        };
        // A baseline's answer stands as it is, even if it is worse than doing nothing.
        search.offer(&end);
        search.best = end;
        Ok(Stop::Complete)
    }

    fn descend(&self, search: &mut Search, initial: &State, optimum: &State) -> Result<Stop, Halt> {
        let race = Steps { tolerance: self.steps.tolerance.max(RACE_TOLERANCE), ..self.steps };
        let mut ends = Vec::new();
        if self.start != Start::Initial {
            let start = search.ball.project(&optimum.resistances)?;
            let start = search.solve(start, initial, descent::LOOSEST)?;
            ends.push(search.descend(start, &race)?);
        }
        if self.start != Start::Unbudgeted {
            ends.push(search.descend(initial.clone(), &race)?);
        }
        let better =
            ends.into_iter().min_by(|a, b| search.loss(&a.0).total_cmp(&search.loss(&b.0)));
        if let Some((end, length)) = better.filter(|_| self.steps.tolerance < RACE_TOLERANCE) {
            search.descend(
                end,
                &Steps { initial: length, previous_gain: f64::INFINITY, ..self.steps },
            )?;
        }
        if self.p == 0.0 {
            search.swap(search.best.clone(), &self.steps)?;
            let greedy = search.greedy_change(initial.clone())?;
            search.swap(greedy, &self.steps)?;
        }
        if self.start == Start::Both {
            search.restart(&self.steps)?;
        }
        let is_local_optimum =
            self.p == 0.0 && search.exhaust_swaps(search.solves + search.spare_solves())?;
        Ok(if is_local_optimum { Stop::LocalOptimum } else { Stop::Converged })
    }
}
