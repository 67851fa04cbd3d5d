//! The anytime search: many quick climbs, and NaDS to prove the best.

mod ascent;
mod explorer;
mod shortlist;
mod variation;

use std::collections::HashSet;
use std::time::Duration;

use im_core::{Evaluator, IntoVec, Limits, NodeId, Selection, SetObjective, check, rng};
use im_graph::{Graph, Heuristic};

use self::explorer::{Explorer, Schedule};
use self::shortlist::Shortlister;
use crate::climber::{Climber, Rules};
use crate::neighborhood::Neighborhood;
use crate::point::{Exit, Point};
use crate::{Error, Start};

/// The default patience is this many divided by the graph's size, within the range below.
const PATIENCE_BY_SIZE: u64 = 50_000_000;
const PATIENCE_RANGE: (u64, u64) = (8, 300);

/// Under a time or work limit, the search goes on for this many times its patience.
const PERIODS_UNDER_LIMITS: u64 = 30;

/// No proof is tried if its swaps times the graph's size are more, which under GIP is about a minute.
const LARGEST_PROOF: f64 = 1e13;

/// The strongest search here for objectives that are cheap enough to evaluate many thousand times.
///
/// Each round makes a start, climbs from it by a few hundred evaluations a step, and keeps the result if
/// it is among the best. A start is a set from the graph's dense regions, a good set with a group of
/// seeds moved, or a blend of two good sets; so it escapes the local maxima at which
/// [`Nads`](crate::Nads) stops, where seeds pay off only in groups. After [`patience`](Self::patience)
/// rounds without a better set, NaDS proves the best one a swap maximum.
///
/// It then ends, unless it has a time or work limit, in which case it goes on for up to 30 times as
/// long. On graphs too large for the proof it ends as [`Stop::Stalled`](im_core::Stop::Stalled).
///
/// ```
/// use im_direct_search::{IteratedNads, Nads};
/// use im_graph::{Direction, Graph, NodeId};
///
/// // Nodes 2 and 3 pay off only together, so no single swap finds them.
/// let graph = Graph::from_edges(Direction::Undirected, 5, [(0, 1), (2, 4), (3, 4)])?;
/// let pairs = |set: &[NodeId]| if set[0] / 2 == set[1] / 2 { f64::from(set[0] + set[1]) } else { 0.0 };
/// assert_eq!(Nads::new(2).start([0, 1]).run(&graph, &pairs)?.seeds, [0, 1]);
/// assert_eq!(IteratedNads::new(2).start([0, 1]).run(&graph, &pairs)?.seeds, [2, 3]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct IteratedNads<'a> {
    k: usize,
    start: Start,
    candidates: Option<Vec<NodeId>>,
    patience: Option<u64>,
    rng_seed: u64,
    left_out: Option<Ingredient>,
    limits: Limits<'a>,
}

/// A part of the search that a benchmark can leave out, to measure what it contributes.
#[doc(hidden)]
#[cfg_attr(not(feature = "ablation"), expect(unreachable_pub))]
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ingredient {
    SharedAudience,
    RankedSwaps,
    MultipleSwaps,
    Finish,
    DenseStarts,
    GroupMoves,
    Blends,
}

impl<'a> IteratedNads<'a> {
    /// A search for `k` seeds.
    pub fn new(k: usize) -> Self {
        let (start, limits) = (Heuristic::SingleDiscount.into(), Limits::default());
        Self { k, start, candidates: None, patience: None, rng_seed: 0, left_out: None, limits }
    }

    /// The first set, which the answer is never worse than. The default is single discount's.
    pub fn start(self, start: impl Into<Start>) -> Self {
        Self { start: start.into(), ..self }
    }

    /// The only nodes that may be seeds. The default is all of them.
    pub fn candidates<K>(self, candidates: impl IntoVec<NodeId, K>) -> Self {
        Self { candidates: Some(candidates.into_list()), ..self }
    }

    /// How many rounds in a row may fail before the proof, at least 1. The default is 300 on small graphs,
    /// and falls to 8 on those of millions of arcs.
    pub fn patience(self, rounds: u64) -> Self {
        Self { patience: Some(rounds), ..self }
    }

    /// Determines the search. The default is 0.
    pub fn rng_seed(self, rng_seed: u64) -> Self {
        Self { rng_seed, ..self }
    }

    #[doc(hidden)]
    #[cfg(feature = "ablation")]
    pub fn without(self, left_out: Option<Ingredient>) -> Self {
        Self { left_out, ..self }
    }

    im_core::limit_setters!('a, max_evaluations, "evaluations");

    /// Searches. The seeds of the result are in ascending order.
    ///
    /// # Errors
    /// If an option is out of range, the start is not `k` distinct candidates, or the objective gives NaN.
    pub fn run(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        let mut evaluator = Evaluator::new(objective, graph.node_count(), &self.limits)?;
        let pool = check::candidates(self.k, self.candidates.as_deref(), graph.node_count())?;
        let neighborhood = Neighborhood::new(graph, self.k, &pool, true);
        let size = (graph.node_count() + graph.arc_count()) as u64;
        let schedule = Schedule {
            patience: self
                .patience
                .unwrap_or((PATIENCE_BY_SIZE / size).clamp(PATIENCE_RANGE.0, PATIENCE_RANGE.1)),
            periods: if evaluator.monitor.is_limited() { PERIODS_UNDER_LIMITS } else { 1 },
            can_prove: neighborhood.size(2) * size as f64 <= LARGEST_PROOF,
        };
        check::that(schedule.patience > 0, "patience", schedule.patience, "at least 1")?;

        let mut rng = rng::stream(self.rng_seed, 0);
        let set = self.start.pick(graph, self.k, &pool, &mut rng)?;
        neighborhood.check("the starting set", &set)?;
        let value = evaluator.value(&set)?;
        let (start, rules) = (Point::new(set, value), Rules::default());
        let mut explorer = Explorer {
            shortlister: Shortlister::new(graph, &neighborhood, self.k),
            climber: Climber::new(evaluator, neighborhood, &rules),
            rng,
            k: self.k,
            left_out: self.left_out,
            elite: Vec::new(),
            local_maxima: HashSet::new(),
            last_batch: Duration::ZERO,
        };
        explorer.climber.keep_if_best(&start);
        match explorer.explore(start, &schedule) {
            Ok(stop) | Err(Exit::Limit(stop)) => {
                Ok(explorer.climber.finish(stop).rescored(objective)?)
            }
            Err(Exit::Failed(error)) => Err(error.into()),
        }
    }
}
