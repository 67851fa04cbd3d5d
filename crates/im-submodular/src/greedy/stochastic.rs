//! Greedy selection from a random shortlist.

use im_core::rules::Rules;
use im_core::{Limits, Selection, SetObjective, check, rng};
use im_graph::Graph;
use rand::seq::IndexedRandom;

use super::state::GreedyState;
use crate::Error;

/// Each step takes the best of `(n/k)·ln(1/ε)` random candidates, after Mirzasoleiman, Badanidiyuru,
/// Karbasi, Vondrák and Krause, ["Lazier Than Lazy Greedy"](https://arxiv.org/abs/1409.7938).
///
/// That is `n·ln(1/ε)` evaluations whatever `k` is. On a monotone submodular objective the result is
/// within `1 − 1/e − ε` of the optimum on average, which is no guarantee for one run.
///
/// ```
/// use im_graph::{NodeId, generate::BlockModel};
/// use im_submodular::StochasticGreedy;
///
/// let graph = BlockModel::erdos_renyi(1000, None)?.generate()?;
/// let total = |set: &[NodeId]| f64::from(set.iter().sum::<NodeId>());
/// let found = StochasticGreedy::new(10).run(&graph, &total)?;
/// assert!(found.value > 9800.0 && found.evaluations < 2400);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("lazier than lazy greedy"))]
pub struct StochasticGreedy<'a> {
    rules: Rules,
    epsilon: f64,
    rng_seed: u64,
    limits: Limits<'a>,
}

impl<'a> StochasticGreedy<'a> {
    im_core::rule_setters!(count);

    fn with_rules(rules: Rules) -> Self {
        Self { rules, epsilon: 0.1, rng_seed: 0, limits: Limits::default() }
    }

    im_core::setters! {
        /// The loss ε that is accepted, above 0 and below 1. The default is 0.1.
        epsilon(epsilon: f64);
        /// Determines the shortlists. The default is 0.
        rng_seed(rng_seed: u64);
    }

    im_core::limit_setters!('a, max_evaluations, "evaluations");

    /// Selects, as [`Greedy::run`](super::Greedy::run) does.
    ///
    /// # Errors
    /// If an option or a node is out of range, or the objective gives NaN.
    pub fn run(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        check::proper_fraction("epsilon", self.epsilon)?;
        let state =
            GreedyState::new(&self.rules, graph.node_count(), objective, &self.limits, false)?;
        let per_seed = state.constraints.pool.len() as f64 / state.constraints.budget;
        let size = (per_seed * -self.epsilon.ln()).ceil() as usize;
        let mut rng = rng::stream(self.rng_seed, 0);
        Ok(state.run(|open| open.sample(&mut rng, size).copied().collect())?.rescored(objective)?)
    }
}
