//! The anytime search: many quick climbs, NaDS to prove the best, and a bound on all sets.

mod ascent;
mod explorer;
mod priced;
mod schedule;
mod screen;
mod screening;
mod shortlist;
mod variation;

use std::collections::HashSet;
use std::time::Duration;

use im_core::rules::{Constraints, Rules};
use im_core::{Evaluator, IntoVec, Limits, NodeId, Selection, SetObjective, Stop, check, rng};
use im_graph::{Graph, Heuristic};

use self::explorer::Explorer;
pub(crate) use self::schedule::Goal;
use self::schedule::Schedule;
use self::shortlist::Shortlister;
use crate::Error;
use crate::bound::Tree;
use crate::chosen::search_beside;
use crate::climber::{Climber, Polling};
use crate::incumbent::Cost;
use crate::neighborhood::Neighborhood;
use crate::point::{Exit, Point};
use crate::start::Start;

/// The default patience is this many divided by the graph's size, within the range below.
const PATIENCE_BY_SIZE: u64 = 50_000_000;
const PATIENCE_RANGE: (u64, u64) = (4, 300);

/// With this many nodes and arcs, climbs use the objective's surrogate.
const LEAST_SCREENED: u64 = 1 << 20;

/// The strongest search here for objectives that are cheap enough to evaluate many thousand times.
/// It is our own extension of Bergamaschi, Venturini, Tudisco and Rinaldi, ["An Efficient Network-aware Direct
/// Search Method for Influence Maximization"](https://doi.org/10.1093/comnet/cnaf042).
///
/// Each round makes a start, climbs from it by a few hundred evaluations a step, and keeps the result if
/// it is among the best. A start is a good set with a group of seeds moved, or a blend of two
/// good sets; so it escapes the local maxima at which
/// [`Nads`](crate::Nads) stops, where seeds pay off only in groups. After [`patience`](Self::patience)
/// rounds without a better set, NaDS proves the best one a swap maximum. If that would cost more than a few
/// seconds and more than three times the search so far, it is left out unless [asked for](Self::prove), and
/// the search ends as [`Stop::Stalled`].
///
/// Under a [budget](Self::with_budget), a step ranks the nodes by their gains for their cost, and the bound knows the prices.
///
/// With a time or work limit the rounds go on for up to 30 times as long.
///
/// If the objective has a [relaxation](im_core::Relaxation), the result has a bound and a guarantee, and
/// the search ends as [`Stop::Converged`] once the value meets the bound. Under a time limit, rounds that
/// have stopped paying give way to [branch and bound](crate::BranchAndBound).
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
#[doc(alias("iterated local search"))]
pub struct IteratedNads<'a> {
    pub(crate) rules: Rules,
    start: Start,
    guarantee: Option<f64>,
    patience: Option<u64>,
    prove: bool,
    rng_seed: u64,
    limits: Limits<'a>,
}

impl<'a> IteratedNads<'a> {
    im_core::rule_setters!();

    pub(crate) fn with_rules(rules: Rules) -> Self {
        let (start, limits) = (Start::Heuristic(Heuristic::SingleDiscount), Limits::default());
        Self { rules, start, guarantee: None, patience: None, prove: false, rng_seed: 0, limits }
    }

    im_core::setters! {
        /// The first set, without the chosen nodes, which the answer is never worse than. The default is single discount's.
        start<K>(seeds: impl IntoVec<NodeId, K>) => start = Start::Set(seeds.into_list());
        /// Branches until this share of the optimum is proved, as [`BranchAndBound`](crate::BranchAndBound) does
        /// for all of it. The objective needs a relaxation.
        guarantee(guarantee: f64) => guarantee = Some(guarantee);
        /// How many rounds in a row may fail before the proof, at least 1. The default is 300 on small graphs,
        /// and falls to 4 on those of ten million arcs.
        patience(rounds: u64) => patience = Some(rounds);
        /// Whether to prove the best set a swap maximum whatever that costs. The default is no.
        prove(prove: bool);
        /// Determines the search. The default is 0.
        rng_seed(rng_seed: u64);
    }

    im_core::limit_setters!('a, max_evaluations, "evaluations");

    /// Searches. The seeds of the result are in ascending order, after any chosen ones.
    ///
    /// # Errors
    /// If an option is out of range, the start is not `k` distinct candidates, or the objective gives NaN.
    pub fn run(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        self.pursue(if self.prove { Goal::SwapMaximum } else { Goal::GoodSet }, graph, objective)
    }

    pub(crate) fn pursue(
        &self,
        goal: Goal,
        graph: &Graph,
        objective: &dyn SetObjective,
    ) -> Result<Selection, Error> {
        if let Some(guarantee) = self.guarantee {
            check::proper_fraction("guarantee", guarantee)?;
            objective.capabilities().relaxation.ok_or(Error::NoRelaxation)?;
        }
        let constraints = self.rules.check(graph.node_count())?;
        search_beside(&constraints, (graph, objective), &self.limits, |evaluator, objective| {
            self.explore(goal, (graph, objective), &constraints, evaluator)
        })
    }

    fn explore<'s>(
        &self,
        goal: Goal,
        (graph, objective): (&'s Graph, &'s dyn SetObjective),
        constraints: &'s Constraints,
        mut evaluator: Evaluator<'s>,
    ) -> Result<Selection, Error> {
        let neighborhood = Neighborhood::new(graph, constraints, true);
        let size = (graph.node_count() + graph.arc_count()) as u64;
        let schedule = Schedule {
            patience: self
                .patience
                .unwrap_or((PATIENCE_BY_SIZE / size).clamp(PATIENCE_RANGE.0, PATIENCE_RANGE.1)),
            goal,
            guarantee: self.guarantee,
            swaps: neighborhood.size(2),
        };
        check::that(schedule.patience > 0, "patience", schedule.patience, "at least 1")?;

        let mut rng = rng::stream(self.rng_seed, 0);
        let set = self.start.pick(graph, &neighborhood, &mut rng)?;
        neighborhood.check("the starting set", &set)?;
        let value = evaluator.value(&set)?;
        let (start, polling) = (Point::new(set, value), Polling::default());
        let cost = Cost::of(objective, graph);
        let relaxation = objective.capabilities().relaxation;
        let mut explorer = Explorer {
            shortlister: Shortlister::new(graph, &neighborhood),
            climber: Climber::new(evaluator, neighborhood, &polling),
            rng,
            elite: Vec::new(),
            local_maxima: HashSet::new(),
            last_batch: Duration::ZERO,
            screened: (size >= LEAST_SCREENED).then_some(objective),
            screen: None,
            tree: relaxation.map(|relaxation| Tree::new(graph, relaxation, cost, constraints, &[])),
            cost,
            search_work: 0.0,
            branching_work: 0.0,
        };
        explorer.climber.incumbent.offer(&start);
        let mut ending = explorer.explore(start, &schedule);
        // The first bound evaluates no set, so a work limit need not leave the answer without it.
        if let Err(Exit::Limit(Stop::WorkLimit)) = ending {
            ending = explorer.find_first_bound().and(ending);
        }
        match ending {
            Ok(stop) | Err(Exit::Limit(stop)) => Ok(explorer.climber.finish(stop)),
            Err(Exit::Failed(error)) => Err(error.into()),
        }
    }
}
