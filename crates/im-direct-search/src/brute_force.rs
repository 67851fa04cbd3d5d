//! The best set, by trying them all.

use im_core::{
    Evaluator, IntoVec, Limits, Monitor, NodeId, Selection, SetObjective, Stop, best_of, check,
};
use im_graph::Graph;
use itertools::Itertools;

use crate::Error;

/// An exhaustive search of more sets than this needs a limit.
const MOST_SETS: f64 = 1e10;

/// Evaluates all `C(n, k)` sets. A complete run gives the optimum, and reports it as the bound.
///
/// ```
/// use im_direct_search::BruteForce;
/// use im_graph::{NodeId, generate::BlockModel};
///
/// let graph = BlockModel::erdos_renyi(10, None)?.generate()?;
/// let product_mod_17 = |set: &[NodeId]| f64::from(set.iter().product::<NodeId>() % 17);
/// let best = BruteForce::new(2).run(&graph, &product_mod_17)?;
/// assert_eq!((best.seeds, best.bound), (vec![2, 8], Some(16.0)));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("exhaustive search", "enumeration"))]
pub struct BruteForce<'a> {
    k: usize,
    candidates: Option<Vec<NodeId>>,
    limits: Limits<'a>,
}

impl<'a> BruteForce<'a> {
    /// A search for `k` seeds.
    pub fn new(k: usize) -> Self {
        Self { k, candidates: None, limits: Limits::default() }
    }

    /// The only nodes that may be seeds. The default is all of them.
    pub fn candidates<K>(self, candidates: impl IntoVec<NodeId, K>) -> Self {
        Self { candidates: Some(candidates.into_list()), ..self }
    }

    im_core::limit_setters!('a, max_evaluations, "evaluations");

    /// Searches. Among equal sets, the first in the order of the candidates wins.
    ///
    /// # Errors
    /// If `k` or a candidate is out of range, the objective gives NaN, or there are more than 10¹⁰
    /// sets and no limit.
    pub fn run(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        let mut evaluator = Evaluator::new(objective, graph.node_count(), &self.limits)?;
        let pool = check::candidates(self.k, self.candidates.as_deref(), graph.node_count())?;
        check_effort(binomial(pool.len(), self.k), &evaluator.monitor)?;

        let mut seeds = pool[..self.k].to_vec();
        let mut value = evaluator.value(&seeds)?;
        evaluator.monitor.record(value, None);
        for positions in (0..pool.len() - 1).combinations(self.k - 1) {
            let base: Vec<NodeId> = positions.iter().map(|&at| pool[at]).collect();
            // The very first set has its value already.
            let rest = &pool[positions.last().map_or(0, |last| last + 1).max(self.k)..];
            let (values, stop) = evaluator.scan_additions(&base, rest, 0)?;
            if let Some((at, better)) = best_of(&values).filter(|&(_, found)| found > value) {
                (seeds, value) = ([&base, &rest[at..=at]].concat(), better);
                evaluator.monitor.record(value, None);
            }
            if let Some(stop) = stop {
                return Ok(evaluator.finish(seeds, value, stop).rescored(objective)?);
            }
        }
        let mut best = evaluator.finish(seeds, value, Stop::Complete);
        best.bound = Some(value);
        best.proved_distance = Some(2 * self.k);
        Ok(best.rescored(objective)?)
    }
}

pub(crate) fn check_effort(sets: f64, monitor: &Monitor) -> Result<(), Error> {
    if sets > MOST_SETS && !monitor.is_limited() {
        Err(Error::TooManySets { sets })
    } else {
        Ok(())
    }
}

pub(crate) fn binomial(n: usize, k: usize) -> f64 {
    if k > n {
        return 0.0;
    }
    (0..k.min(n - k)).map(|i| (n - i) as f64 / (i + 1) as f64).product()
}
