//! The fewest or cheapest seeds that reach a target, by bisection on their number or their budget.
//!
//! Each size gets its own answer. The least size whose value reaches the target gives the seeds, and the largest
//! whose bound falls short of it proves how many are needed.

use im_core::{Monitor, NodeId, Score, Selection, Stop, check};
use im_files::{rounded, say};

use super::method::Method;
use super::problem::SeedProblem;
use super::task::Task;
use crate::Error;
use crate::error::{check_option, ensure, unsuitable};
use crate::model::Scored;

/// The first size, in seeds. Few seeds reach a small share, which takes more samples to measure.
const FIRST_SIZE: f64 = 16.0;

/// Budgets are told apart to this share.
const BUDGET_PRECISION: f64 = 0.004;

/// A value that is this close to the target, relatively, misses it only by rounding.
const ROUNDING: f64 = 1e-9;

/// An estimate within this many standard errors of the target does not decide.
const DOUBT: f64 = 4.0;

/// What it takes at least to reach the target, where that is proved.
#[derive(Default)]
pub(super) struct Least {
    pub(super) seeds: Option<usize>,
    pub(super) cost: Option<f64>,
}

/// The answers for some numbers of seeds, or some budgets.
struct Sizes<'s> {
    task: &'s Task<'s>,
    method: &'s Method<'s>,
    monitor: &'s Monitor<'s>,
    target: f64,
    is_budget: bool,
    answers: Vec<(f64, Selection)>,
    evaluations: u64,
    stop: Option<Stop>,
}

impl Task<'_> {
    pub(super) fn reach(&self, target: f64, method: &Method) -> Result<(Selection, Least), Error> {
        check_option("target", target, check::positive)?;
        let (monitor, open) = (self.problem.limits.start(), self.open_candidates());
        let (target, is_monotone) = (target * (1.0 - ROUNDING), self.model.is_monotone());
        let chosen = self.scored(self.chosen.clone())?;
        if chosen.value >= target {
            let cost = self.costs.as_ref().map(|_| 0.0);
            return Ok((chosen, Least { seeds: Some(self.chosen.len()), cost }));
        }
        let all = self.scored([&self.chosen[..], &open].concat())?;
        let most = rounded(all.value);
        let refusal =
            say!("{target} is out of reach: all candidates together reach {most}"; target);
        ensure(!open.is_empty() && (all.value >= target || !is_monotone), refusal)?;

        let is_budget = self.costs.is_some();
        let mut sizes = Sizes {
            task: self,
            method,
            monitor: &monitor,
            target,
            is_budget,
            answers: Vec::new(),
            evaluations: 0,
            stop: None,
        };
        let whole = self.spent(&open).unwrap_or(open.len() as f64);
        let found = sizes.least_that_reaches(whole * (FIRST_SIZE / open.len() as f64), whole)?;
        // After an early limit, all candidates are the only seeds that are known to reach it.
        let found = found.or((all.value >= target).then_some(all));
        let mut found = found
            .ok_or_else(|| unsuitable(say!("no seeds were found that reach {target}"; target)))?;

        let mut least = Least::default();
        if is_monotone && sizes.answers.iter().any(|answer| answer.1.bound.is_some()) {
            if is_budget {
                least.cost = Some(sizes.largest_that_falls_short()?);
                let picks = (found.seeds.len() - self.chosen.len()) as f64;
                sizes.is_budget = false;
                sizes.answers = vec![(picks, found.clone())];
                sizes.answers[0].1.bound = None;
            }
            let short = sizes.largest_that_falls_short()? as usize;
            let needs_more =
                short > 0 || chosen.value + DOUBT * chosen.std_error.unwrap_or(0.0) < target;
            least.seeds = Some(self.chosen.len() + short + usize::from(needs_more));
        }
        (found.stop, found.evaluations) = (sizes.stop.unwrap_or(found.stop), sizes.evaluations);
        Ok((found, least))
    }

    /// Seeds that no method chose, with their value.
    fn scored(&self, seeds: Vec<NodeId>) -> Result<Selection, Error> {
        let limits = self.problem.limits.for_scoring(Stop::Complete);
        let Scored { value, std_error, .. } =
            self.model.score(&seeds, self.rng_seed, &limits, &self.problem.ranks)?;
        let mut found = Selection::new(seeds, value, Stop::Complete, limits.start());
        std_error.into_iter().for_each(|error| found.set_score(Score::new(value, error)));
        Ok(found)
    }
}

impl Sizes<'_> {
    /// Doubles the size from `first` up to `most` until the target is reached, and then bisects.
    fn least_that_reaches(&mut self, first: f64, most: f64) -> Result<Option<Selection>, Error> {
        let (target, mut size) = (self.target, if self.is_budget { first } else { first.round() });
        while self.solve(size.min(most))? < target && size < most && self.stop.is_none() {
            size *= 2.0;
        }
        self.bisect(|found| found.value >= target)?;
        let reaching = self.answers.iter().filter(|answer| answer.1.value >= target);
        Ok(reaching.min_by(|a, b| a.0.total_cmp(&b.0)).map(|least| least.1.clone()))
    }

    fn largest_that_falls_short(&mut self) -> Result<f64, Error> {
        let target = self.target;
        self.bisect(|found| found.bound.is_none_or(|bound| bound >= target))
    }

    /// Closes the gap below the least size whose answer `passes`, and returns the largest size in it that does not.
    fn bisect(&mut self, passes: impl Fn(&Selection) -> bool) -> Result<f64, Error> {
        loop {
            let sizes = |passed: bool| {
                let answers = self.answers.iter().filter(|answer| passes(&answer.1) == passed);
                Vec::from_iter(answers.map(|answer| answer.0))
            };
            let high = sizes(true).into_iter().fold(f64::INFINITY, f64::min);
            let low = sizes(false).into_iter().filter(|&size| size < high).fold(0.0, f64::max);
            let step = if self.is_budget { BUDGET_PRECISION * high } else { 1.0 };
            if high - low <= step || high.is_infinite() || self.stop.is_some() {
                return Ok(low);
            }
            self.solve(if self.is_budget {
                low.midpoint(high)
            } else {
                low.midpoint(high).floor()
            })?;
        }
    }

    /// Adds the answer for `size`, and returns its value.
    fn solve(&mut self, size: f64) -> Result<f64, Error> {
        let problem = SeedProblem {
            k: (!self.is_budget).then_some(size as usize),
            budget: self.is_budget.then_some(size),
            limits: self.monitor.inner(),
            ..self.task.problem.clone()
        };
        let task = Task { problem: &problem, ..self.task.clone() };
        let mut found = task.solve(self.method)?;
        if (found.value - self.target).abs() < DOUBT * found.std_error.unwrap_or(0.0) {
            task.rescore(&mut found, None)?;
        }
        self.stop = problem.ranks.any_stop(self.monitor.interruption())?;
        // Seeds that reach the target show that what they cost is enough.
        let spent =
            task.spent(&found.seeds).filter(|_| self.is_budget && found.value >= self.target);
        let value = found.value;
        self.evaluations += found.evaluations;
        self.answers.push((spent.map_or(size, |spent| spent.min(size)), found));
        Ok(value)
    }
}
