//! The comparison of a default's seeds with those of a simple rule, where its own evidence is weak.

use std::collections::HashSet;

use im_core::{NodeId, Score, Selection, Stop};

use super::task::Task;
use crate::Error;
use crate::model::{LEAST_SCORE_RUNS, MOST_SCORE_RUNS, runs_within};

/// Below this guarantee, samples may have been too few to tell the seeds apart.
const WEAK_GUARANTEE: f64 = 0.9;

/// Each set is then scored on about this many activations.
const ACTIVATIONS: f64 = 5e6;

/// Other seeds must be ahead by this many of their errors, and their guarantee leaves this many.
const ERRORS_AHEAD: f64 = 1.5;
const ERRORS_FOR_GUARANTEE: f64 = 5.0;

impl Task<'_> {
    /// Takes the most out-arcs for the cost in place of seeds from samples, if runs show those to be better.
    pub(super) fn fall_back(&self, found: &mut Selection) -> Result<(), Error> {
        let weak = found.guarantee.filter(|&share| share < WEAK_GUARANTEE).zip(found.bound);
        let Some((model, (guarantee, bound))) = self.model.runs().zip(weak) else { return Ok(()) };
        let constraints = self.constraints()?;
        let mut order = constraints.pool.clone();
        self.sort_by_arcs_for_cost(&mut order);
        let rule = [[self.chosen.clone(), constraints.buy(order)].concat()];
        let runs = runs_within(model, bound, ACTIVATIONS).clamp(LEAST_SCORE_RUNS, MOST_SCORE_RUNS);
        if let Some(seeds) = self.better_than(found, &rule, runs)? {
            let limits = self.problem.limits.for_scoring(found.stop).work(runs);
            let score = self.model.score(seeds, self.rng_seed, &limits, &self.problem.ranks)?;
            let (value, error) = (score.value, score.std_error.unwrap_or(0.0));
            (found.seeds, found.prefix_values, found.gain_std_errors) =
                (seeds.clone(), Vec::new(), Vec::new());
            found.guarantee =
                Some(((value - ERRORS_FOR_GUARANTEE * error) / bound).clamp(0.0, guarantee));
            found.set_score(Score::new(value, error));
        }
        Ok(())
    }

    /// The best of the `others`, if at most so many fresh `runs` show it to be better than the seeds that were `found`.
    pub(super) fn better_than<'o>(
        &self,
        found: &Selection,
        others: &'o [Vec<NodeId>],
        runs: u64,
    ) -> Result<Option<&'o Vec<NodeId>>, Error> {
        let own = HashSet::<_>::from_iter(&found.seeds);
        let others =
            Vec::from_iter(others.iter().filter(|seeds| HashSet::from_iter(*seeds) != own));
        if others.is_empty() || found.stop == Stop::Cancelled {
            return Ok(None);
        }
        let limits = self.problem.limits.for_scoring(found.stop).work(runs);
        let score = |seeds| self.model.score(seeds, !self.rng_seed, &limits, &self.problem.ranks);
        let (mut better, mut best) = (None, score(&found.seeds)?);
        for seeds in others {
            let other = score(seeds)?;
            let lead = other.value - best.value;
            if !other.is_cut && !best.is_cut && lead > ERRORS_AHEAD * other.std_error.unwrap_or(0.0)
            {
                (better, best) = (Some(seeds), other);
            }
        }
        Ok(better)
    }
}
