//! Seeds under SIS in discrete time.
//!
//! It has no reverse-reachable sets, because a node that is infected already cannot be infected for the next
//! step. The same process along the reversed arcs is a close guide, unless the chances are so high that the number
//! infected swings from step to step. So it only gives the start of a search on the model itself.

use std::cmp::Reverse;
use std::ops::Range;

use im_core::rand::seq::SliceRandom;
use im_core::{
    Monitor, NodeId, NodeSets, ReverseSampler, Selection, SetObjective, Stop, best_of, rng,
};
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

/// The samples may cost about this many events, and each counts as a few at least.
const SAMPLE_WORK: f64 = 2e7;
const LEAST_EVENTS: f64 = 10.0;

/// Runs from so many hubs tell what an outbreak costs. Its share of the nodes is taken to be this many times
/// its share of the coins.
const PILOT_HUBS: usize = 16;
const HUB_BIAS: f64 = 10.0;

/// The most out-arcs for the cost make one of these starts, and random nodes the others.
const RULE_STARTS: u64 = 15;

/// Without a limit, the search may cost this many visits to an arc, and evaluate this many sets for each single swap.
const MOST_WORK: f64 = 8e9;
const SETS_PER_SWAP: f64 = 30.0;

/// It gets this many evaluations in any case, which pay for one step.
const LEAST_EVALUATIONS: f64 = 200.0;

/// The rounds that may fail before the best set is proved a swap maximum.
const PATIENCE: u64 = 4;

/// With fewer runs than this, the search's seeds are compared with the first two starts on fresh ones.
const CLOSE_RUNS: u64 = 4096;
const COMPARED_RUNS: u64 = 20_000;

/// After a time limit that is done only if a set costs less than this.
const QUICK_SET: f64 = 1e8;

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
        let most_samples = self.most_samples(model, &monitor);
        let half = limits.clone().maybe(monitor.time_left(), |limits, left| limits.time(left / 2));
        let half = half.work(monitor.work_left().div_ceil(2).min(most_samples));
        let Selection { seeds, evaluations, stop, .. } =
            opim.clone().guarantee(NO_AIM).limits(half).run(&Unchecked(model))?;
        monitor.add_work(evaluations);

        let starts = self.starts(seeds, monitor.work_left())?;
        let stop = ranks.any_stop(monitor.stop().or((stop == Stop::Cancelled).then_some(stop)))?;
        let mut found = match stop {
            Some(stop) => Selection::new(starts[0].clone(), f64::NAN, stop, monitor),
            None => self.search_from_best(&starts, search, model, monitor)?,
        };
        // The search's runs can be few, and then favour other seeds by chance.
        let has_time =
            found.stop != Stop::TimeLimit || model.capabilities().set_cost < Some(QUICK_SET);
        if (stop.is_some() || model.runs() < CLOSE_RUNS && has_time)
            && let Some(better) = self.better_than(&found, &starts[..2], COMPARED_RUNS)?
        {
            (found.seeds, found.proved_distance) = (better.clone(), None);
            found.stop = if found.stop == Stop::LocalOptimum { Stop::Stalled } else { found.stop };
        }
        Ok(found)
    }

    fn search_from_best(
        &self,
        starts: &[Vec<NodeId>],
        search: IteratedNads,
        model: &CascadeModel,
        mut monitor: Monitor,
    ) -> Result<Selection, Error> {
        let ranks = &self.problem.ranks;
        let values = monitor.watching(model, |model| model.values(starts));
        monitor.add_work((starts.len() as u64).min(monitor.work_left() - 1));
        let is_cut = ranks.any_stop(monitor.cut_short())?.is_some();
        let start = &starts[best_of(&values).filter(|_| !is_cut).map_or(1, |best| best.0)];

        let swaps = (self.graph.node_count() * start.len().max(3)) as f64;
        let allowed = (MOST_WORK / model.capabilities().set_cost.unwrap_or(1.0))
            .clamp(LEAST_EVALUATIONS, LEAST_EVALUATIONS + SETS_PER_SWAP * swaps);
        let is_limited = monitor.is_limited();
        let rest =
            if is_limited { monitor.remaining() } else { monitor.remaining().work(allowed as u64) };
        let search = search.start(&start[self.chosen.len()..]).patience(PATIENCE);
        let mut found = ranks.search(model, &rest, |objective, limits| {
            search.limits(limits.clone()).run(&self.graph, objective)
        })?;
        if found.stop == Stop::WorkLimit && !is_limited {
            found.stop = found.proved_distance.map_or(Stop::Stalled, |_| Stop::LocalOptimum);
        }
        found.evaluations += monitor.work();
        Ok(found)
    }

    /// A sample is about as likely to meet a lasting outbreak as a node is to be in one, and then costs as much.
    fn most_samples(&self, model: &CascadeModel, monitor: &Monitor) -> u64 {
        let mut hubs = Vec::from_iter(self.graph.nodes().filter(|&node| model.can_seed(node)));
        hubs.sort_by_key(|&node| Reverse(self.graph.out_degree(node)));
        hubs.truncate(PILOT_HUBS);
        let limits =
            monitor.inner().maybe(monitor.time_left(), |limits, left| limits.time(left / 4));
        let pilot = model.simulate(&hubs, (self.rng_seed, 2), &limits, &self.problem.ranks);
        let work = pilot.map_or(0.0, |runs| runs.work / runs.count);
        let all = (self.graph.node_count() + self.graph.arc_count()) as f64;
        let share = work / (all * self.posed.horizon.unwrap_or(1.0).max(1.0));
        (SAMPLE_WORK / (LEAST_EVENTS + work * (HUB_BIAS * share).min(1.0))).max(1.0) as u64
    }

    /// The seeds `from_samples`, the most out-arcs for the cost, and random nodes. Where the number infected swings,
    /// nodes far from the hubs can be in step with the horizon, which no single swap would show.
    fn starts(&self, from_samples: Vec<NodeId>, work_left: u64) -> Result<Vec<Vec<NodeId>>, Error> {
        let (constraints, mut rng) = (self.constraints()?, rng::stream(self.rng_seed, 1));
        let (mut order, mut starts) = (constraints.pool.clone(), vec![from_samples]);
        self.sort_by_arcs_for_cost(&mut order);
        for _ in 0..(work_left / 4).clamp(1, RULE_STARTS) {
            starts.push([self.chosen.clone(), constraints.buy(order.clone())].concat());
            order.shuffle(&mut rng);
        }
        Ok(starts)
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
