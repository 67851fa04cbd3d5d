//! Greedy selection that trusts old gains as upper bounds.

use std::collections::BinaryHeap;

use im_core::{Limits, Selection, SetObjective, Stop};
use im_graph::Graph;

use super::picking::Picking;
use crate::Error;
use crate::rules::{Offer, Rules, rule_setters};

/// Lazy greedy selection: CELF of Leskovec, Krause, Guestrin, Faloutsos, VanBriesen and Glance,
/// "Cost-effective Outbreak Detection in Networks".
///
/// The objective must be submodular, which GIP is not. Gains then only shrink, so a node needs a new
/// evaluation only while its old gain leads. It picks what [`Greedy`](super::Greedy) picks, usually in
/// little more than `n` evaluations. The result's guarantee, `1 − 1/e` or half of that under a budget,
/// also needs the objective to be monotone and not negative.
///
/// ```
/// use im_graph::{NodeId, generate::ErdosRenyi};
/// use im_submodular::Celf;
///
/// let graph = ErdosRenyi::new(4).generate()?;
/// let reach = |set: &[NodeId]| f64::from(set.iter().sum::<NodeId>()).sqrt();
/// let found = Celf::with_budget([1.0, 1.0, 1.0, 3.0], 3.0).run(&graph, &reach)?;
/// assert_eq!(found.seeds, [2, 1]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Celf<'a> {
    rules: Rules,
    limits: Limits<'a>,
}

impl<'a> Celf<'a> {
    rule_setters!();

    fn with_rules(rules: Rules) -> Self {
        Self { rules, limits: Limits::default() }
    }

    im_core::limit_setters!('a, max_evaluations, "evaluations");

    /// Selects, as [`Greedy::run`](super::Greedy::run) does.
    ///
    /// # Errors
    /// If an option or a node is out of range, or the objective gives NaN.
    pub fn run(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        let mut picking =
            Picking::new(&self.rules, graph.node_count(), objective, &self.limits, true)?;
        let (mut queue, mut stale) = (BinaryHeap::<(Offer, usize)>::new(), picking.open());
        let (mut step, mut batch) = (0, 1);
        loop {
            if let Some(stop) = picking.refresh(&stale)? {
                return Ok(picking.finish(stop)?);
            }
            queue.extend(stale.drain(..).map(|place| (picking.offer(place), step)));
            while let Some(&(offer, computed_at)) = queue.peek() {
                let is_fresh = computed_at == step;
                if stale.len() == batch || (is_fresh && !stale.is_empty()) {
                    break;
                }
                queue.pop();
                if !picking.is_open(offer.place) {
                    continue;
                } else if !is_fresh {
                    stale.push(offer.place);
                } else if picking.take(offer) {
                    (step, batch) = (step + 1, 1);
                } else {
                    queue.clear();
                }
            }
            if stale.is_empty() {
                let guarantee = picking.market.ratio();
                let mut found = picking.finish(Stop::Complete)?;
                found.guarantee = Some(guarantee);
                return Ok(found);
            }
            // Batches are cheaper for each node, and doubling them wastes at most half.
            batch = picking.batch_size().min(2 * batch);
        }
    }
}
