//! Plain greedy selection, which assumes nothing of the objective.

use im_core::{Evaluator, Limits, NodeId, Selection, SetObjective, Stop, check};
use im_graph::Graph;

use crate::Error;

/// Adds, `k` times, the node that gives the highest value; the earliest candidate among equals.
///
/// For a monotone submodular objective the result is within `1 − 1/e` of the optimum (Nemhauser,
/// Wolsey and Fisher). For others, such as GIP, there is no guarantee. It takes about `k·n`
/// evaluations.
///
/// ```
/// use im_graph::{NodeId, generate::ErdosRenyi};
/// use im_submodular::Greedy;
///
/// let graph = ErdosRenyi::new(10).generate()?;
/// let total = |set: &[NodeId]| f64::from(set.iter().sum::<NodeId>());
/// assert_eq!(Greedy::new(3).run(&graph, &total)?.seeds, [9, 8, 7]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
pub struct Greedy<'a> {
    k: usize,
    candidates: Option<Vec<NodeId>>,
    limits: Limits<'a>,
}

impl<'a> Greedy<'a> {
    /// A selection of `k` seeds.
    pub fn new(k: usize) -> Self {
        Self { k, candidates: None, limits: Limits::default() }
    }

    /// The only nodes that may be seeds. The default is all of them.
    pub fn candidates(self, candidates: impl Into<Vec<NodeId>>) -> Self {
        Self { candidates: Some(candidates.into()), ..self }
    }

    im_core::limit_setters!('a, max_evaluations, "evaluations");

    /// Selects. The seeds are in the order of selection, and the trace has the value after each.
    ///
    /// There are always `k` distinct seeds: a run that reaches a limit fills the remaining places
    /// with the candidates whose latest gains were highest.
    ///
    /// # Errors
    /// If `k` or a candidate is out of range, or the objective gives NaN.
    pub fn run(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        let mut evaluator = Evaluator::new(objective, graph.node_count(), &self.limits)?;
        let mut pool = check::candidates(self.k, self.candidates.as_deref(), graph.node_count())?;
        let mut gains = vec![f64::NEG_INFINITY; pool.len()];
        let (mut seeds, mut value) = (Vec::with_capacity(self.k), 0.0);
        while seeds.len() < self.k {
            // One evaluation is kept back for the value of a filled-up set.
            let scan = evaluator.scan_additions(&seeds, &pool, 1)?;
            gains.iter_mut().zip(&scan.values).for_each(|(gain, with)| *gain = with - value);
            let (None, Some((at, best))) = (scan.stop, scan.best()) else {
                let mut order: Vec<usize> = (0..pool.len()).collect();
                order.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
                seeds.extend(order[..self.k - seeds.len()].iter().map(|&at| pool[at]));
                value = evaluator.value(&seeds)?;
                evaluator.monitor.record(value, None);
                return Ok(evaluator.finish(seeds, value, scan.stop.unwrap_or(Stop::Complete)));
            };
            seeds.push(pool.remove(at));
            gains.remove(at);
            value = best;
            evaluator.monitor.record(value, None);
        }
        Ok(evaluator.finish(seeds, value, Stop::Complete))
    }
}
