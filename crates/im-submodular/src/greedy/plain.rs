//! Plain greedy selection, which assumes nothing of the objective.

use im_core::rules::Rules;
use im_core::{Limits, Selection, SetObjective};
use im_graph::Graph;

use super::state::GreedyState;
use crate::Error;

/// Adds, `k` times, the node that gives the highest value; the earliest candidate among equals.
///
/// For a monotone submodular objective the result is within `1 − 1/e` of the optimum.
/// For others, such as GIP, there is no guarantee. It takes about `k·n`
/// evaluations. Under a budget it picks by gain for each unit of cost, and takes the best single node
/// instead if that is worth more.
///
/// The guarantee is from Nemhauser, Wolsey and Fisher, ["An analysis of approximations for maximizing
/// submodular set functions"](https://doi.org/10.1007/BF01588971).
///
/// ```
/// use im_graph::{NodeId, generate::BlockModel};
/// use im_submodular::Greedy;
///
/// let graph = BlockModel::erdos_renyi(10, None)?.generate()?;
/// let total = |set: &[NodeId]| f64::from(set.iter().sum::<NodeId>());
/// assert_eq!(Greedy::new(3).run(&graph, &total)?.seeds, [9, 8, 7]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("hill climbing"))]
pub struct Greedy<'a> {
    rules: Rules,
    limits: Limits<'a>,
}

impl<'a> Greedy<'a> {
    im_core::rule_setters!();

    fn with_rules(rules: Rules) -> Self {
        Self { rules, limits: Limits::default() }
    }

    im_core::limit_setters!('a, max_evaluations, "evaluations");

    /// Selects. The seeds are in the order of selection.
    ///
    /// A run that reaches a limit fills the remaining places with the candidates whose latest gains
    /// were highest, and has no `prefix_values` for those.
    ///
    /// # Errors
    /// If an option or a node is out of range, or the objective gives NaN.
    pub fn run(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        let state =
            GreedyState::new(&self.rules, graph.node_count(), objective, &self.limits, false)?;
        Ok(state.run(|open| open)?.rescored(objective)?)
    }
}
