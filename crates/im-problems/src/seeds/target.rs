//! The fewest or cheapest seeds that reach a target, by a search on their number or their budget.
//!
//! Each size gets its own answer. The least size whose value reaches the target gives the seeds, and the largest
//! whose bound falls short of it proves how many are needed.

use std::cmp::Reverse;
use std::time::Duration;

use im_core::{Limits, Monitor, NodeId, Score, Selection, Stop, check};
use im_files::say;

use super::method::Method;
use super::problem::SeedProblem;
use super::task::Task;
use crate::Error;
use crate::error::{check_option, ensure, unsuitable};
use crate::model::Scored;
use crate::options::Configure;
use crate::report::with_error;

/// The first number of seeds to try, and the runs that tell roughly whether the best connected nodes suffice.
const FIRST_SIZE: usize = 4;
const ROUGH_RUNS: u64 = 64;

/// Budgets are told apart to this share.
const BUDGET_PRECISION: f64 = 0.004;

/// A value that is this close to the target, relatively, misses it only by rounding.
const ROUNDING: f64 = 1e-9;

/// An estimate within this many standard errors of the target does not decide.
const DOUBT: f64 = 4.0;

/// A target at the most that can be had is lowered by its doubt, if that is at most this share.
const MOST_SHORTFALL: f64 = 0.01;

/// A score may take this long under any time limit, since a rougher one decides nothing.
const LEAST_SCORE_TIME: Duration = Duration::from_millis(200);

fn doubt(found: &Selection) -> f64 {
    DOUBT * found.std_error.unwrap_or(0.0)
}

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
    /// All budgets below this price buy the same: the free nodes.
    least_price: f64,
    answers: Vec<(f64, Selection)>,
    evaluations: u64,
    stop: Option<Stop>,
}

impl Task<'_> {
    pub(super) fn reach(&self, target: f64, method: &Method) -> Result<(Selection, Least), Error> {
        check_option("target", target, check::positive)?;
        let (monitor, is_monotone) = (self.problem.limits.start(), self.model.is_monotone());
        let mut target = target * (1.0 - ROUNDING);
        let chosen = self.scored(&[], None)?;
        if chosen.value >= target {
            let cost = self.costs.as_ref().map(|_| 0.0);
            return Ok((chosen, Least { seeds: Some(self.chosen.len()), cost }));
        }
        let open = self.open_candidates();
        let plain = self.best_connected_that_reach(target, open.clone())?;
        if plain.value - doubt(&plain) < target && (is_monotone || open.is_empty()) {
            let most = with_error(plain.value, plain.std_error);
            let refusal =
                say!("{target} is out of reach: all candidates together reach {most}"; target);
            ensure(plain.value + doubt(&plain) >= target && !open.is_empty(), refusal)?;
            // The target is the most that can be had, as far as runs can tell.
            if doubt(&plain) <= MOST_SHORTFALL * plain.value {
                target = target.min(plain.value - doubt(&plain));
            }
        }

        let prices = open.iter().filter_map(|&node| self.spent(&[node]));
        let (is_budget, answers) = (self.costs.is_some(), Vec::new());
        let mut sizes = Sizes {
            task: self,
            method,
            monitor: &monitor,
            target,
            is_budget,
            least_price: prices.filter(|&price| price > 0.0).fold(f64::INFINITY, f64::min),
            answers,
            evaluations: 0,
            stop: None,
        };
        let size = |seeds: &[NodeId]| self.spent(seeds).unwrap_or(seeds.len() as f64);
        let is_enough = plain.value - doubt(&plain) >= target;
        let picks = &plain.seeds[self.chosen.len()..];
        let first = size(if is_enough { picks } else { &picks[..1] });
        let found = sizes.least_that_reaches(first, size(&open))?;
        let mut found = match found
            .filter(|found| !is_enough || size(&found.seeds) <= size(&plain.seeds))
        {
            Some(found) => self.without_spare_seeds(found, target)?,
            None if is_enough => self.scored(picks, None)?,
            None => {
                let when = if sizes.stop.is_some() { " before the search was ended" } else { "" };
                return Err(unsuitable(
                    say!("no seeds were found that reach {target}{when}"; target),
                ));
            }
        };

        let mut least = Least::default();
        if is_monotone && sizes.answers.iter().any(|answer| answer.1.bound.is_some()) {
            if is_budget {
                least.cost = Some(sizes.largest_that_falls_short()?);
                let picks = (found.seeds.len() - self.chosen.len()) as f64;
                (sizes.is_budget, sizes.answers) = (false, vec![(picks, found.clone())]);
                sizes.answers[0].1.bound = None;
            }
            let short = sizes.largest_that_falls_short()? as usize;
            let needs_more = short > 0 || chosen.value + doubt(&chosen) < target;
            least.seeds = Some(self.chosen.len() + short + usize::from(needs_more));
        }
        (found.stop, found.evaluations) = (sizes.stop.unwrap_or(found.stop), sizes.evaluations);
        Ok((found, least))
    }

    /// Doubles the nodes with the most out-arcs for their cost until they surely reach `target`, or are all. That
    /// gives the search its first size, and an answer if a limit ends it early.
    fn best_connected_that_reach(
        &self,
        target: f64,
        mut open: Vec<NodeId>,
    ) -> Result<Selection, Error> {
        self.sort_by_arcs_for_cost(&mut open);
        let mut size = FIRST_SIZE;
        while size < open.len() {
            let mut found = self.scored(&open[..size], Some(ROUGH_RUNS))?;
            if (found.value - target).abs() < doubt(&found) {
                found = self.scored(&open[..size], Some(ROUGH_RUNS * ROUGH_RUNS))?;
            }
            if found.value - doubt(&found) >= target {
                return Ok(found);
            }
            size *= 2;
        }
        self.scored(&open, None)
    }

    /// A budget buys every free node, and this keeps only as many of them as `target` needs.
    fn without_spare_seeds(&self, mut found: Selection, target: f64) -> Result<Selection, Error> {
        let is_free =
            |&node: &NodeId| self.costs.as_ref().is_some_and(|costs| costs[node as usize] == 0.0);
        let picks = found.seeds.iter().copied().filter(|node| !self.chosen.contains(node));
        let (mut free, paid): (Vec<_>, Vec<_>) = picks.partition(is_free);
        free.sort_by_key(|&node| Reverse(self.graph.out_degree(node)));
        let (mut low, mut high) = (0, free.len());
        while low < high {
            let size = low.midpoint(high);
            match self.scored(&[&paid, &free[..size]].concat(), None)? {
                fewer if fewer.value >= target => (found, high) = (fewer, size),
                _ => low = size + 1,
            }
        }
        Ok(found)
    }

    /// The chosen seeds and some `picks` that no method made, with their value from at most so many runs.
    fn scored(&self, picks: &[NodeId], runs: Option<u64>) -> Result<Selection, Error> {
        let limits = self.problem.limits.for_scoring(Stop::Complete).maybe(runs, Limits::work);
        let time = limits.time_limit().map(|time| time.max(LEAST_SCORE_TIME));
        let limits = limits.maybe(time, Limits::time);
        let seeds = [&self.chosen, picks].concat();
        let Scored { value, std_error, .. } =
            self.model.score(&seeds, self.rng_seed, &limits, &self.problem.ranks)?;
        let mut found = Selection::new(seeds, value, Stop::Complete, limits.start());
        std_error.into_iter().for_each(|error| found.set_score(Score::new(value, error)));
        Ok(found)
    }
}

impl Sizes<'_> {
    /// Doubles the size from `first` up to `most` until the target is reached, and then narrows it down.
    fn least_that_reaches(
        &mut self,
        mut first: f64,
        most: f64,
    ) -> Result<Option<Selection>, Error> {
        let target = self.target;
        while self.solve(first.min(most))? < target && first < most && self.stop.is_none() {
            first = (2.0 * first).max(BUDGET_PRECISION * most * f64::from(self.is_budget));
        }
        self.narrow(|found| found.value)?;
        let reaching = self.answers.iter().filter(|answer| answer.1.value >= target);
        Ok(reaching.min_by(|a, b| a.0.total_cmp(&b.0)).map(|least| least.1.clone()))
    }

    fn largest_that_falls_short(&mut self) -> Result<f64, Error> {
        self.narrow(|found| found.bound.unwrap_or(f64::INFINITY))
    }

    /// Closes the gap below the least size whose `measure` reaches the target, and returns the largest size in
    /// that gap whose measure does not.
    fn narrow(&mut self, measure: impl Fn(&Selection) -> f64) -> Result<f64, Error> {
        let mut turn = 0;
        loop {
            turn += 1;
            let points =
                Vec::from_iter(self.answers.iter().map(|(size, found)| (*size, measure(found))));
            let (enough, short): (Vec<(f64, f64)>, Vec<_>) =
                points.iter().partition(|point| point.1 >= self.target);
            let high = enough.iter().map(|point| point.0).fold(f64::INFINITY, f64::min);
            let low =
                short.iter().map(|point| point.0).filter(|&size| size < high).fold(0.0, f64::max);
            let step = if self.is_budget { BUDGET_PRECISION * high } else { 1.0 };
            let is_free = self.is_budget && high < self.least_price;
            if high - low <= step || is_free || high.is_infinite() || self.stop.is_some() {
                return Ok(low);
            }
            // Value grows about as a power of the size. Every third size halves the gap, in case it does not.
            let size = match power_law(&points, self.target)
                .filter(|&size| low <= size && size <= high && turn % 3 != 0)
            {
                Some(size) => size.max(low + 0.9 * step).min(high - 0.9 * step),
                None => low.midpoint(high),
            };
            self.solve(if self.is_budget { size } else { size.round() })?;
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
        let is_in_doubt = (found.value - self.target).abs() < doubt(&found);
        if is_in_doubt {
            task.rescore(&mut found, None)?;
        }
        self.stop = problem.ranks.any_stop(self.monitor.interruption())?;
        self.evaluations += found.evaluations;
        let value = found.value;
        // Seeds that reach the target show that what they cost is enough.
        let spent = task.spent(&found.seeds).filter(|_| self.is_budget && value >= self.target);
        // A limit leaves no time to settle a doubt.
        if self.stop.is_none() || !is_in_doubt {
            self.answers.push((spent.map_or(size, |spent| spent.min(size)), found));
        }
        Ok(value)
    }
}

/// The size at which the power law through the two `points` nearest to `target` meets it.
fn power_law(points: &[(f64, f64)], target: f64) -> Option<f64> {
    let mut logs =
        Vec::from_iter(points.iter().map(|(size, value)| (size.ln(), (value / target).ln())));
    logs.sort_by(|a, b| a.1.abs().total_cmp(&b.1.abs()));
    let [near, other] = *logs.first_chunk()?;
    Some((near.0 - near.1 * (other.0 - near.0) / (other.1 - near.1)).exp())
}
