//! The options of NaDS and CDS, and the loop over their starting sets.

use std::sync::{Arc, Mutex};

use im_core::rules::{Constraints, Rules};
use im_core::{
    Evaluator, IntoVec, Limits, NodeId, SearchStep, Selection, SetObjective, Stop, check, rng,
};
use im_graph::{Graph, Heuristic};

use crate::Error;
use crate::chosen::search_beside;
use crate::climber::{Climber, Polling};
use crate::neighborhood::Neighborhood;
use crate::start::Start;

/// Network-aware direct search (Bergamaschi, Venturini, Tudisco and Rinaldi, ["An Efficient
/// Network-aware Direct Search Method for Influence Maximization"](https://doi.org/10.1093/comnet/cnaf042)).
///
/// A poll tries the seeds' neighbours first, then all other nodes, then larger exchanges up to the
/// [distance](Self::distance). It goes in growing stages, highest out-degrees first, and
/// ends with the first stage that holds an improvement. Only the last poll has to be complete.
/// The default start is [`Heuristic::SingleDiscount`].
///
/// Each iteration tries the optional SEARCH step and then polls the neighbourhood. A value above
/// `(1 + ζ)` times the current one is *sufficient* and is taken at once; after a smaller
/// improvement, `ζ` is halved. Gains below 1e-12, relatively, count as rounding.
///
/// Unless a limit ends it, the result is a d-local maximum, and
/// [`proved_distance`](Selection::proved_distance) says so. That proof takes `k·(n − k)`
/// evaluations at distance 2, and `C(k, j)·C(n − k, j)` more for each further `j ≤ d/2`. A local
/// maximum can be far from the best set, which is what restarts are for.
///
/// Under a [budget](Self::with_budget), a poll tries the single swaps and additions that the money allows.
///
/// | Option | Symbol | Default | Range |
/// |---|---|---|---|
/// | [`distance`](Self::distance) | `d` | 2 | ≥ 2 |
/// | [`sufficient_gain`](Self::sufficient_gain) | `ζ` | 0.1 | between 0 and 1 |
/// | [`restarts`](Self::restarts) | | 0 | |
/// | [`rng_seed`](Self::rng_seed) | | 0 | |
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("network-aware direct search", "local search"))]
pub struct Nads<'a> {
    rules: Rules,
    search: DirectSearch<'a>,
    limits: Limits<'a>,
}

/// Customized direct search, the baseline of the paper that introduces [`Nads`].
///
/// A poll tries all nodes in the order of their ids, and ends early only on a sufficient
/// improvement. The default start is [`Heuristic::Katz`]. The options and the result are those of [`Nads`].
///
/// That paper is Bergamaschi, Venturini, Tudisco and Rinaldi, ["An Efficient Network-aware Direct Search
/// Method for Influence Maximization"](https://doi.org/10.1093/comnet/cnaf042).
///
/// ```
/// use im_direct_search::Cds;
/// use im_graph::{Direction, Graph, NodeId};
///
/// // Nodes 2 and 3 pay off only together, so no single swap finds them.
/// let graph = Graph::from_edges(Direction::Undirected, 4, [(0, 1), (2, 3)])?;
/// let pairs = |set: &[NodeId]| if set[0] / 2 == set[1] / 2 { f64::from(set[0] + set[1]) } else { 0.0 };
/// assert_eq!(Cds::new(2).start([0, 1]).run(&graph, &pairs)?.seeds, [0, 1]);
/// assert_eq!(Cds::new(2).start([0, 1]).distance(4).run(&graph, &pairs)?.seeds, [2, 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("customized direct search"))]
pub struct Cds<'a> {
    rules: Rules,
    search: DirectSearch<'a>,
    limits: Limits<'a>,
}

/// The methods that [`Nads`] and [`Cds`] have in common.
macro_rules! search_methods {
    ($is_network_aware:literal) => {
        im_core::rule_setters!();

        fn with_rules(rules: Rules) -> Self {
            Self { rules, search: DirectSearch::new($is_network_aware), limits: Limits::default() }
        }

        im_core::setters! {
            /// The nodes to start from, without the chosen ones.
            start<K>(seeds: impl IntoVec<NodeId, K>) => search.start = Start::Set(seeds.into_list());
            /// Starts from `k` nodes drawn from the first `4k` that single discount picks, as in the paper.
            random_start() => search.start = Start::PseudoRandom;
            /// How many more searches follow the first, each from a [random set](Self::random_start).
            restarts(restarts: usize) => search.restarts = restarts;
            /// Determines the random starts.
            rng_seed(rng_seed: u64) => search.rng_seed = rng_seed;
            /// `d`: the neighbourhood holds every exchange of up to `d / 2` seeds.
            distance(distance: usize) => search.polling.distance = distance;
            /// `ζ`: the relative gain that ends a poll at once, at first.
            sufficient_gain(gain: f64) => search.polling.sufficient_gain = gain;
            /// A source of trial sets for each iteration. If one of them improves, the poll is skipped, and
            /// the poll does not evaluate them again.
            ///
            /// The step keeps what it learns, so a second run, also of a clone, goes on from there.
            search_step(step: impl SearchStep + 'a) => search.polling.search_step = Some(Arc::new(Mutex::new(step)));
        }

        im_core::limit_setters!('a, max_evaluations, "evaluations");

        /// Searches. The seeds of the result are in ascending order, after any chosen ones.
        ///
        /// # Errors
        /// If an option is out of range, a starting or proposed set is not `k` distinct candidates, or
        /// the objective gives NaN. Without a limit, also if one poll would exceed 10¹⁰ evaluations.
        pub fn run(
            &self,
            graph: &Graph,
            objective: &dyn SetObjective,
        ) -> Result<Selection, Error> {
            let constraints = self.rules.check(graph.node_count())?;
            search_beside(&constraints, (graph, objective), &self.limits, |evaluator, _| {
                self.search.run(graph, &constraints, evaluator)
            })
        }
    };
}

impl<'a> Nads<'a> {
    search_methods!(true);
}

impl<'a> Cds<'a> {
    search_methods!(false);
}

#[derive(Debug, Clone)]
struct DirectSearch<'a> {
    is_network_aware: bool,
    start: Start,
    restarts: usize,
    rng_seed: u64,
    polling: Polling<'a>,
}

impl DirectSearch<'_> {
    fn new(is_network_aware: bool) -> Self {
        let heuristic = if is_network_aware { Heuristic::SingleDiscount } else { Heuristic::Katz };
        let (start, polling) = (Start::Heuristic(heuristic), Polling::default());
        Self { is_network_aware, start, restarts: 0, rng_seed: 0, polling }
    }

    fn run(
        &self,
        graph: &Graph,
        constraints: &Constraints,
        evaluator: Evaluator,
    ) -> Result<Selection, Error> {
        let Polling { distance, sufficient_gain, .. } = self.polling;
        check::that(
            constraints.is_count || distance < 4,
            "distance",
            distance,
            "2 under a budget",
        )?;
        check::that(distance >= 2, "distance", distance, "at least 2")?;
        check::proper_fraction("sufficient_gain", sufficient_gain)?;
        let neighborhood = Neighborhood::new(graph, constraints, self.is_network_aware);
        if distance >= 4 {
            crate::brute_force::check_effort(neighborhood.size(distance), &evaluator.monitor)?;
        }

        let mut climber = Climber::new(evaluator, neighborhood, &self.polling);
        let mut stop = Stop::LocalOptimum;
        for round in 0..=self.restarts as u64 {
            let start = if round == 0 { &self.start } else { &Start::PseudoRandom };
            let set =
                start.pick(graph, &climber.neighborhood, &mut rng::stream(self.rng_seed, round))?;
            stop = climber.climb_from(set)?;
            if stop != Stop::LocalOptimum {
                break;
            }
        }
        Ok(climber.finish(stop))
    }
}
