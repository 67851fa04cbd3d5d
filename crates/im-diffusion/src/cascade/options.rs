//! The choice of a cascade model and its options, and their checks.

use std::fmt;
use std::sync::Arc;

use im_core::rng::Stream;
use im_core::{IntoVec, NodeId, PerNode, check};
use im_graph::{Graph, WeightScheme};

use super::epidemic::Epidemic;
use super::triggering::Distribution;
use crate::Error;

/// Real files round their weights, and so pass 1 by a little.
const LARGEST_IN_WEIGHT: f64 = 1.0001;

#[derive(Clone)]
pub(super) enum Rule {
    Independent,
    Threshold,
    Triggering(Arc<Distribution>),
    Epidemic(Epidemic),
}

impl fmt::Debug for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Independent => "Independent",
            Self::Threshold => "Threshold",
            Self::Triggering(_) => "Triggering",
            Self::Epidemic(epidemic) => return epidemic.fmt(f),
        })
    }
}

/// The random cascades of Kempe, Kleinberg and Tardos, ["Maximizing the Spread of Influence through a
/// Social Network"](https://doi.org/10.1145/956750.956769). The spread is the expected value of the nodes
/// reached, seeds included.
///
/// Under IC and LT, a graph without weights gets those of the weighted cascade: 1 over the in-degree
/// of an arc's end.
///
/// ```
/// use im_diffusion::{Cascade, Simulate};
/// use im_graph::{Direction, Graph};
///
/// let path = Graph::from_edges(Direction::Directed, 3, [(0, 1, 0.5), (1, 2, 0.5)])?;
/// let model = Cascade::independent(&path).build()?;
/// let spread = Simulate::new([0]).run(&model)?;
/// assert!((spread.value - 1.75).abs() < 4.0 * spread.std_error);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("IC", "independent cascade", "LT", "linear threshold", "triggering model"))]
pub struct Cascade {
    pub(super) graph: Graph,
    pub(super) rule: Rule,
    pub(super) max_steps: usize,
    pub(super) node_values: PerNode,
    pub(super) rivals: Vec<NodeId>,
    /// The nodes whose arcs have been taken out, in ascending order.
    pub(super) blocked: Vec<NodeId>,
    pub(super) runs: u64,
    pub(super) rng_seed: u64,
}

impl Cascade {
    /// The independent cascade (IC): a newly active node gets one attempt on each out-neighbour, and
    /// succeeds with the arc's weight as its probability.
    pub fn independent(graph: &Graph) -> Self {
        Self::new(graph, Rule::Independent)
    }

    /// The linear threshold model (LT): a node turns active when the weights from its active
    /// in-neighbours reach a threshold that is uniform between 0 and 1.
    pub fn linear_threshold(graph: &Graph) -> Self {
        Self::new(graph, Rule::Threshold)
    }

    /// The triggering model: each node draws a set of its in-neighbours, and turns active when one of
    /// them does.
    ///
    /// `distribution(node, rng, flags)` gets a cleared flag for each of `graph.in_neighbors(node)`,
    /// and sets those of the members. It must take all its randomness from `rng`.
    ///
    /// ```
    /// use im_diffusion::{Cascade, Simulate};
    /// use im_graph::{Direction, Graph};
    /// use rand::RngExt;
    ///
    /// // Half of the nodes listen to everybody, and the others to nobody.
    /// let graph = Graph::from_edges(Direction::Directed, 3, [(0, 2), (1, 2)])?;
    /// let model = Cascade::triggering(&graph, |_, rng, flags| flags.fill(rng.random())).build()?;
    /// assert!((Simulate::new([0, 1]).run(&model)?.value - 2.5).abs() < 0.02);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn triggering(
        graph: &Graph,
        distribution: impl Fn(NodeId, &mut Stream, &mut [bool]) + Send + Sync + 'static,
    ) -> Self {
        Self::new(graph, Rule::Triggering(Arc::new(distribution)))
    }

    /// An SIR or SIS [`Epidemic`], whose infection rate the weights scale. Without weights, every arc counts 1.
    pub fn epidemic(graph: &Graph, epidemic: Epidemic) -> Self {
        Self::new(graph, Rule::Epidemic(epidemic))
    }

    fn new(graph: &Graph, rule: Rule) -> Self {
        Self {
            graph: graph.clone(),
            rule,
            max_steps: usize::MAX,
            node_values: PerNode::Same(1.0),
            rivals: Vec::new(),
            blocked: Vec::new(),
            runs: 1000,
            rng_seed: 0,
        }
    }

    im_core::setters! {
        /// IC: the seeds of a competing cascade. Both use the same live arcs, a node follows whichever
        /// reaches it first, and ties go to the rivals. The spread counts our own side, and stays submodular.
        /// See Bharathi, Kempe and Salek, ["Competitive Influence Maximization in Social
        /// Networks"](https://doi.org/10.1007/978-3-540-77105-0_31).
        #[doc(alias = "competitive")]
        rivals<K>(rivals: impl IntoVec<NodeId, K>) => rivals = rivals.into_list();
        /// A deadline: only nodes reached within this many steps count. Seeds are reached at step 0. The
        /// default is none. An epidemic has a [horizon](Epidemic::horizon) instead.
        max_steps(max_steps: usize);
        /// What reaching each node is worth: 0 or more, and not all 0. The default is 1.
        node_values(values: impl Into<PerNode>) => node_values = values.into();
        /// How many random outcomes the model averages over as a set objective. The default is 1,000.
        runs(runs: u64);
        /// Determines those outcomes. The default is 0.
        rng_seed(rng_seed: u64);
    }

    /// Fills in missing weights, checks everything, and returns the sum of the node values.
    pub(super) fn prepare(&mut self) -> Result<f64, Error> {
        if !self.graph.has_weights() && !matches!(self.rule, Rule::Epidemic(_)) {
            self.graph = self.graph.with_weights(WeightScheme::WeightedCascade, 0)?;
        }
        self.rivals.sort_unstable();
        let (graph, rivals) = (&self.graph, self.rivals.len());
        check::node_set("the rivals", &self.rivals, graph.node_count())?;
        let takes_rivals = matches!(self.rule, Rule::Independent);
        check::that(
            takes_rivals || rivals == 0,
            "the number of rivals",
            rivals,
            "0 except under IC",
        )?;
        check::that(self.runs > 0, "runs", self.runs, "at least 1")?;
        self.node_values.check("node_values", graph.node_count(), check::non_negative)?;
        let total_value = graph.nodes().map(|node| self.node_values.get(node as usize)).sum();
        check::positive("the sum of the node values", total_value)?;
        match &self.rule {
            Rule::Independent => graph.nodes().try_for_each(|node| self.check_chances(node))?,
            Rule::Threshold => graph.nodes().try_for_each(|node| self.check_in_weight(node))?,
            Rule::Triggering(_) => {}
            Rule::Epidemic(epidemic) => {
                let (steps, range) = (self.max_steps, "unset in an epidemic, which has a horizon");
                check::that(steps == usize::MAX, "max_steps", steps, range)?;
                epidemic.check(graph)?;
            }
        }
        Ok(total_value)
    }

    /// The same options, with no live arc into or out of `nodes`.
    pub(super) fn without(&self, nodes: &[NodeId]) -> Result<Self, Error> {
        let mut is_blocked = vec![false; self.graph.node_count()];
        self.blocked.iter().chain(nodes).for_each(|&node| is_blocked[node as usize] = true);
        let blocked = self.graph.nodes().filter(|&node| is_blocked[node as usize]).collect();
        let is_cut =
            move |from: NodeId, to: NodeId| is_blocked[from as usize] || is_blocked[to as usize];
        let mut options = Self { blocked, ..self.clone() };
        if let Rule::Triggering(distribution) = &self.rule {
            let (graph, distribution) = (self.graph.clone(), Arc::clone(distribution));
            options.rule = Rule::Triggering(Arc::new(move |node, rng, flags| {
                distribution(node, rng, flags);
                for (flag, &source) in flags.iter_mut().zip(graph.in_neighbors(node)) {
                    *flag &= !is_cut(source, node);
                }
            }));
        } else {
            let weight = |(from, to, weight)| if is_cut(from, to) { 0.0 } else { weight };
            options.graph = self.graph.with_arc_weights(self.graph.arcs().map(weight).collect())?;
        }
        Ok(options)
    }

    fn check_chances(&self, node: NodeId) -> Result<(), im_core::Error> {
        self.graph.in_arcs(node).find(|arc| arc.1 > 1.0).map_or(Ok(()), |(source, weight)| {
            let (from, to) = (self.graph.label(source), self.graph.label(node));
            check::fraction(&format!("the probability of {from:?} -> {to:?}"), weight)
        })
    }

    fn check_in_weight(&self, node: NodeId) -> Result<(), Error> {
        match self.graph.in_arcs(node).map(|arc| arc.1).sum() {
            total if total <= LARGEST_IN_WEIGHT => Ok(()),
            total => Err(Error::ExcessInWeight { node: self.graph.label(node).to_owned(), total }),
        }
    }
}
