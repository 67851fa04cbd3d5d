//! Greedy selection that trusts old gains as upper bounds.

use std::collections::BinaryHeap;

use im_core::rules::{Offer, Rules};
use im_core::{Limits, Selection, SetObjective, Stop};
use im_graph::Graph;

use super::state::GreedyState;
use crate::Error;
use crate::coverage::greedy_ratio;

/// Batches of stale gains grow to this size, or to the objective's own if that is larger.
const LARGEST_BATCH: usize = 128;

/// Lazy greedy selection: CELF of Leskovec, Krause, Guestrin, Faloutsos, VanBriesen and Glance,
/// ["Cost-effective Outbreak Detection in Networks"](https://doi.org/10.1145/1281192.1281239).
///
/// The gains of a submodular objective only shrink, so a node needs a new evaluation only while its old
/// gain leads. It picks what [`Greedy`](super::Greedy) picks, usually in little more than `n`
/// evaluations. The result's guarantee, `1 − 1/e` or half of that under a budget, also needs the
/// objective to be monotone and not negative.
///
/// If the objective [is not submodular](SetObjective::is_submodular), as GIP is not, every gain is
/// computed in every step and there is no guarantee.
///
/// ```
/// use im_graph::{NodeId, generate::BlockModel};
/// use im_submodular::Celf;
///
/// let graph = BlockModel::erdos_renyi(4, None)?.generate()?;
/// let reach = |set: &[NodeId]| f64::from(set.iter().sum::<NodeId>()).sqrt();
/// let found = Celf::with_budget([1.0, 1.0, 1.0, 3.0], 3.0).run(&graph, &reach)?;
/// assert_eq!(found.seeds, [2, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("lazy greedy"))]
pub struct Celf<'a> {
    rules: Rules,
    limits: Limits<'a>,
}

impl<'a> Celf<'a> {
    im_core::rule_setters!();

    fn with_rules(rules: Rules) -> Self {
        Self { rules, limits: Limits::default() }
    }

    im_core::limit_setters!('a, max_evaluations, "evaluations");

    /// Selects, as [`Greedy::run`](super::Greedy::run) does.
    ///
    /// # Errors
    /// If an option or a node is out of range, or the objective gives NaN.
    pub fn run(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        Ok(self.select(graph.node_count(), objective)?.rescored(objective)?)
    }

    fn select(
        &self,
        node_count: usize,
        objective: &dyn SetObjective,
    ) -> Result<Selection, im_core::Error> {
        let is_lazy = objective.is_submodular();
        let mut state =
            GreedyState::new(&self.rules, node_count, objective, &self.limits, is_lazy)?;
        if !is_lazy {
            return state.run(|open| open);
        }
        let (mut queue, mut stale) = (BinaryHeap::<(Offer, usize)>::new(), state.open());
        let (mut step, mut batch) = (0, 1);
        loop {
            if let Some(stop) = state.refresh(&stale)? {
                return state.finish(stop);
            }
            queue.extend(stale.drain(..).map(|place| (state.offer(place), step)));
            while let Some(&(offer, computed_at)) = queue.peek() {
                let is_fresh = computed_at == step;
                if stale.len() == batch || (is_fresh && !stale.is_empty()) {
                    break;
                }
                queue.pop();
                if !state.is_open(offer.place) {
                    continue;
                } else if !is_fresh {
                    stale.push(offer.place);
                } else if state.take(offer) {
                    (step, batch) = (step + 1, 1);
                } else {
                    queue.clear();
                }
            }
            if stale.is_empty() {
                let guarantee = greedy_ratio(&state.constraints);
                let mut found = state.finish(Stop::Complete)?;
                found.guarantee = Some(guarantee);
                return Ok(found);
            }
            // Larger batches are cheaper for each node and fill more threads. Doubling wastes at most half.
            batch = state.batch_size().max(LARGEST_BATCH).min(2 * batch);
        }
    }
}
