//! Seeds under SIS in discrete time.
//!
//! It has no reverse-reachable sets, because a node that is infected already cannot be infected for the next
//! step. The same process along the reversed arcs is a close guide, unless the chances are so high that the number
//! infected swings from step to step. So it only gives the start of a search on the model itself.

use std::ops::Range;

use im_core::{NodeId, NodeSets, ReverseSampler, Selection, SetObjective, Stop};
use im_diffusion::CascadeModel;
use im_direct_search::IteratedNads;
use im_submodular::Opim;

use super::task::Task;
use crate::Error;
use crate::options::Configure;

/// Samples that are only a guide are not worth the usual precision.
pub(super) const TOLERANCE: f64 = 0.01;

/// Nor do they prove anything, so no more are drawn for a guarantee.
const NO_AIM: f64 = 0.01;

/// Without a limit, the search may cost this many visits to an arc, and evaluate this many sets for each single swap.
const MOST_WORK: f64 = 8e9;
const SETS_PER_SWAP: f64 = 30.0;

/// Fewer evaluations do not pay for one step.
const LEAST_EVALUATIONS: f64 = 200.0;

/// The rounds that may fail before the best set is proved a swap maximum.
const PATIENCE: u64 = 4;

/// With fewer runs than this, the search's seeds are compared with its start on fresh ones.
const CLOSE_RUNS: u64 = 4096;

impl Task<'_> {
    /// Improves the choice of `opim` on the approximate samples by `search` on the model itself.
    pub(super) fn search_from_samples(
        &self,
        opim: &Opim,
        search: IteratedNads,
        model: &CascadeModel,
    ) -> Result<Selection, Error> {
        let (limits, ranks) = (&self.problem.limits, &self.problem.ranks);
        let mut monitor = limits.start();
        let half = limits.clone().maybe(monitor.time_left(), |limits, left| limits.time(left / 2));
        let half = if monitor.work_left() < u64::MAX {
            half.work(monitor.work_left().div_ceil(2))
        } else {
            half
        };
        let Selection { seeds, evaluations, stop, .. } =
            opim.clone().guarantee(NO_AIM).limits(half).run(&Unchecked(model))?;
        monitor.add_work(evaluations);

        let (is_limited, cost) =
            (monitor.is_limited(), model.capabilities().set_cost.unwrap_or(1.0));
        let swaps = (self.graph.node_count() * seeds.len().max(3)) as f64;
        let allowed = (MOST_WORK / cost).min(LEAST_EVALUATIONS + SETS_PER_SWAP * swaps);
        let stop = ranks.any_stop(monitor.stop().or((stop == Stop::Cancelled).then_some(stop)))?;
        if stop.is_some() || allowed < LEAST_EVALUATIONS && !is_limited {
            return Ok(Selection::new(seeds, f64::NAN, stop.unwrap_or(Stop::Stalled), monitor));
        }
        let rest =
            if is_limited { monitor.remaining() } else { monitor.remaining().work(allowed as u64) };
        let search = search.start(&seeds[self.chosen.len()..]).patience(PATIENCE);
        let mut found = ranks.search(model, &rest, |objective, limits| {
            search.limits(limits.clone()).run(&self.graph, objective)
        })?;
        if found.stop == Stop::WorkLimit && !is_limited {
            found.stop = found.proved_distance.map_or(Stop::Stalled, |_| Stop::LocalOptimum);
        }
        // The search's runs can be few, and then favour other seeds by chance.
        let limits = limits.for_scoring(found.stop);
        let score = |seeds| {
            self.model.score(seeds, !self.rng_seed, &limits, ranks).map(|score| score.value)
        };
        if model.runs() < CLOSE_RUNS && score(&seeds)? > score(&found.seeds)? {
            (found.seeds, found.proved_distance) = (seeds, None);
            found.stop = if found.stop == Stop::LocalOptimum { Stop::Stalled } else { found.stop };
        }
        found.evaluations += evaluations;
        Ok(found)
    }
}

struct Unchecked<'a>(&'a CascadeModel);

impl ReverseSampler for Unchecked<'_> {
    fn node_count(&self) -> usize {
        ReverseSampler::node_count(self.0)
    }

    fn total_value(&self) -> f64 {
        self.0.total_value()
    }

    fn sample(
        &self,
        rng_seed: u64,
        range: Range<u64>,
        sentinels: &[NodeId],
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> NodeSets {
        self.0.sample(rng_seed, range, sentinels, must_stop)
    }
}
