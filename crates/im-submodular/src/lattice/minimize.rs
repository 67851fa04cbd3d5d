//! Pairwise Frank-Wolfe on the dual of the regularized extension.
//!
//! The dual variable `w` lies in the function's base polytope, whose oracle is the greedy
//! algorithm. Its gradient is the `ρ` that fits `−w/r` isotonically, where `r` is each step's cost.

use std::ops::ControlFlow;
use std::time::Duration;

use im_core::{IntoVec, Limits, Monitor, Progress, Stop, check};
use im_frankwolfe::{FeasibleSet, Maximize, concave};

use super::function::Steps;
use super::isotonic::pool;
use super::{LatticeFunction, Path, min_norm};
use crate::Error;

const DEFAULT_ITERATIONS: u64 = 20_000;

/// Frank-Wolfe runs in rounds that double between these lengths. Between rounds the answer is checked,
/// and the stored vertices, which are dense, are let go.
const SHORTEST_ROUND: u64 = 25;
const LONGEST_ROUND: u64 = 400;

/// On a large lattice a round ends sooner, when its vertices have this many entries of 12 bytes.
const STORED_ENTRIES: u64 = 50_000_000;

/// A longer path takes too long to build after a limit, so that of the round before is returned.
const QUICK_PATH_STEPS: usize = 1_000_000;

/// Pairwise steps zigzag on thin faces of the polytope. A small lattice that takes more of them than
/// this is finished by Wolfe's algorithm.
const PLAIN_ITERATIONS: u64 = 150;

/// Minimizes a submodular function on a lattice. The [module's page](super) has an example.
///
/// An iteration costs one sort of all the lattice's unit steps and one
/// evaluation for each. Bounds are valid whenever the run stops, as
/// long as the function is submodular.
///
/// The method builds on Bach, ["Submodular Functions: from Discrete to Continuous
/// Domains"](https://doi.org/10.1007/s10107-018-1248-6).
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("SFM", "submodular function minimization"))]
pub struct Minimize<'a> {
    sizes: Vec<usize>,
    tolerance: f64,
    limits: Limits<'a>,
}

/// The lowest point found, with evidence of its quality.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Minimum {
    /// The point.
    pub point: Vec<usize>,
    /// Its value.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub value: f64,
    /// No allowed point has a lower value. It is the better of the two bounds below, which allow for an unfinished solve.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub bound: f64,
    /// How many Frank-Wolfe steps were taken.
    pub iterations: u64,
    /// How long the run took.
    pub elapsed: Duration,
    /// Why it ended.
    pub stop: Stop,
    /// The value and the bound after each round of steps.
    pub trace: Vec<Progress>,
    /// What the point costs. Without costs it is the sum of its coordinates.
    pub spent: f64,
    /// The multiplier `λ*` at which the path crosses the budget; 0 if the budget does not bind.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub multiplier: f64,
    /// The first lower bound of Remark 3.1 of Staib and Jegelka: the value of the path's first point beyond the budget.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub neighbor_bound: f64,
    /// Their second: `f(x) − λ*·(budget − R(x))`, at the path's last point within the budget.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub lagrangian_bound: f64,
}

impl<'a> Minimize<'a> {
    /// A solver for the lattice with this many points along each coordinate.
    pub fn new<K>(sizes: impl IntoVec<usize, K>) -> Self {
        Self { sizes: sizes.into_list(), tolerance: 1e-7, limits: Limits::default() }
    }

    /// Ends the run at this gap, relative to the sum of the function's changes along a chain. The
    /// default is 1e-7.
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    im_core::limit_setters!('a, max_iterations, "iterations; the default is 20,000");

    /// Minimizes over the whole lattice.
    ///
    /// # Errors
    /// If an option is out of range, or the function is not finite or proves not to be submodular.
    pub fn run(&self, function: &impl Fn(&[usize]) -> f64) -> Result<Minimum, Error> {
        self.within(function, &|_, level| level as f64, f64::INFINITY)
    }

    /// Minimizes subject to `Σᵢ cost(i, xᵢ) ≤ budget`, where each cost rises strictly with `xᵢ`.
    ///
    /// The answer is the best affordable point on the path. That is optimal if it spends the whole
    /// budget; otherwise the bounds tell how much could be missing, and a run that leaves a gap has
    /// [`Stalled`](Stop::Stalled).
    ///
    /// # Errors
    /// As [`path`](Self::path), and if even the origin costs more than the budget.
    pub fn within(
        &self,
        function: &impl Fn(&[usize]) -> f64,
        cost: &dyn Fn(usize, usize) -> f64,
        budget: f64,
    ) -> Result<Minimum, Error> {
        self.by_increments(function, cost, budget)
    }

    /// As [`within`](Self::within), for a function that computes its own increments.
    pub(crate) fn by_increments(
        &self,
        function: &dyn LatticeFunction,
        cost: &dyn Fn(usize, usize) -> f64,
        budget: f64,
    ) -> Result<Minimum, Error> {
        let least: f64 = (0..self.sizes.len()).map(|coordinate| cost(coordinate, 0)).sum();
        check::that(
            budget >= least,
            "budget",
            budget,
            format_args!("at least {least}, the origin's cost"),
        )?;
        let (path, monitor) = self.solve(function, cost, |path, monitor| {
            let cut = path.cut(budget);
            monitor.record(cut.value, Some(cut.bound()));
            cut.slack
        })?;
        let cut = path.cut(budget);
        let is_open = cut.value - cut.bound() > self.allowed_gap(&path);
        Ok(Minimum {
            point: path.point_after(cut.taken),
            value: cut.value,
            bound: cut.bound(),
            iterations: path.iterations,
            elapsed: path.elapsed,
            stop: if is_open && path.stop == Stop::Converged { Stop::Stalled } else { path.stop },
            trace: monitor.into_trace(),
            spent: cut.spent,
            multiplier: cut.multiplier,
            neighbor_bound: cut.neighbor_bound,
            lagrangian_bound: cut.lagrangian_bound,
        })
    }

    /// Minimizes `function(x) + λ·Σᵢ cost(i, xᵢ)` for all `λ` at once.
    ///
    /// # Errors
    /// As [`run`](Self::run), and if a cost does not rise strictly.
    pub fn path(
        &self,
        function: &impl Fn(&[usize]) -> f64,
        cost: &dyn Fn(usize, usize) -> f64,
    ) -> Result<Path, Error> {
        Ok(self.solve(function, cost, |path, _| path.worst_slack())?.0)
    }

    fn allowed_gap(&self, path: &Path) -> f64 {
        self.tolerance.max(1e-14) * path.variation()
    }

    /// Iterates until `slack`, the part of a gap that further steps can close, is small.
    fn solve(
        &self,
        function: &dyn LatticeFunction,
        cost: &dyn Fn(usize, usize) -> f64,
        slack: impl Fn(&Path, &mut Monitor) -> f64,
    ) -> Result<(Path, Monitor<'a>), Error> {
        check::non_negative("tolerance", self.tolerance)?;
        let mut monitor = self.limits.clone().or_work(DEFAULT_ITERATIONS).start();
        let steps = Steps::new(&self.sizes)?;
        let rises = |(coordinate, &size): (usize, &usize)| {
            (1..size).map(move |level| cost(coordinate, level) - cost(coordinate, level - 1))
        };
        let costs: Vec<f64> = self.sizes.iter().enumerate().flat_map(rises).collect();
        check::each("the rise of the cost in step", &costs, check::positive)?;
        let origin_cost = (0..steps.dimension()).map(|coordinate| cost(coordinate, 0)).sum();

        let dual = |base: &[f64], levels: &mut [f64]| fit_levels(&steps, &costs, base, levels);
        let polytope = BasePolytope { steps: &steps, function };
        let mut may_finish_exactly = steps.len() <= min_norm::LARGEST;
        let mut base = steps.greedy(function, &vec![0.0; steps.len()]).1;
        let (mut round, mut interruption) = (SHORTEST_ROUND, None);
        loop {
            let mut levels = vec![0.0; steps.len()];
            dual(&base, &mut levels);
            let path = Path::new(function, &steps, (&costs, origin_cost), &base, &levels)?;
            let has_converged = slack(&path, &mut monitor) <= self.allowed_gap(&path);
            if let Some(stop) =
                has_converged.then_some(Stop::Converged).or(interruption).or_else(|| monitor.stop())
            {
                return Ok(finished(path, stop, monitor));
            }
            let watch = |_: &Progress| {
                interruption = monitor.stop();
                if interruption.is_some() {
                    ControlFlow::Break(())
                } else {
                    ControlFlow::Continue(())
                }
            };
            let solver =
                Maximize::new(steps.len()).start(base).tolerance(0.0).absolute_tolerance(0.0);
            let solution = solver
                .max_iterations(
                    round
                        .min(monitor.work_left())
                        .min(1 + STORED_ENTRIES / (1 + steps.len() as u64)),
                )
                .on_progress(watch)
                .run(&concave(dual), &polytope)?;
            monitor.add_work(solution.iterations);
            interruption = interruption.or((solution.iterations == 0).then_some(Stop::Stalled));
            if let Some(stop) = interruption.filter(|_| steps.len() > QUICK_PATH_STEPS) {
                return Ok(finished(path, stop, monitor));
            }
            (base, round) = (solution.point, LONGEST_ROUND.min(2 * round));
            if monitor.work() > PLAIN_ITERATIONS && std::mem::take(&mut may_finish_exactly) {
                match min_norm::best_base(function, &steps, &costs, &mut monitor) {
                    Ok(exact) => base = exact,
                    Err(stop) => interruption = interruption.or(Some(stop)),
                }
            }
        }
    }
}

struct BasePolytope<'a> {
    steps: &'a Steps,
    function: &'a dyn LatticeFunction,
}

impl FeasibleSet for BasePolytope<'_> {
    fn maximize(&self, levels: &[f64], vertex: &mut [f64]) {
        vertex.copy_from_slice(&self.steps.greedy(self.function, levels).1);
    }

    /// Each round starts at a mixture of vertices, so only an overflow can leave the polytope.
    fn contains(&self, base: &[f64]) -> bool {
        base.iter().all(|change| change.is_finite())
    }
}

fn finished<'a>(mut path: Path, stop: Stop, monitor: Monitor<'a>) -> (Path, Monitor<'a>) {
    (path.iterations, path.elapsed, path.stop) = (monitor.work(), monitor.elapsed(), stop);
    (path, monitor)
}

/// The `ρ` that minimizes `w·ρ + Σ r·ρ²/2` among non-increasing ones, and that minimum.
fn fit_levels(steps: &Steps, costs: &[f64], base: &[f64], levels: &mut [f64]) -> f64 {
    levels
        .iter_mut()
        .zip(base)
        .zip(costs)
        .for_each(|((level, change), cost)| *level = -change / cost);
    let mut blocks = Vec::new();
    steps.spans().for_each(|span| pool(&mut levels[span.clone()], &costs[span], &mut blocks));
    levels.iter().zip(costs).fold(0.0, |sum, (level, cost)| sum - 0.5 * cost * level * level)
}
