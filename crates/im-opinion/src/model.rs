//! The Friedkin-Johnsen model: equilibrium, objective and gradient.

use std::borrow::Borrow;
use std::ops::Deref;
use std::sync::Arc;

use im_core::{NodeId, check};
use im_graph::Graph;
use im_graph::sprs::{CsMatBase, CsMatI, CsMatViewI, SpIndex};

use crate::agents::check_resistances;
use crate::solve::System;
use crate::ties::Ties;
use crate::{Agents, Error};

/// Rows written with six decimals still pass.
const SUM_SLACK: f64 = 1e-4;

/// Builds an [`OpinionModel`].
///
/// The model is from Friedkin and Johnsen, ["Social influence and
/// opinions"](https://doi.org/10.1080/0022250X.1990.9990069).
///
/// ```
/// use im_graph::{Direction, Graph};
/// use im_opinion::{Agents, FriedkinJohnsen};
///
/// // Agent 1 listens to agent 0, who listens to nobody.
/// let graph = Graph::from_edges(Direction::Directed, 2, [(0, 1)])?;
/// let model = FriedkinJohnsen::new(&graph, Agents::new([1.0, 0.0], [0.5, 0.25])).build()?;
/// assert!((model.equilibrium(&[0.5, 0.25])?.opinions[1] - 0.75).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("FJ", "opinion dynamics"))]
pub struct FriedkinJohnsen {
    ties: Result<Arc<Ties>, im_core::Error>,
    agents: Agents,
    max_solve_iterations: u64,
}

/// A network of agents, ready for evaluation at any resistances.
#[derive(Debug, Clone)]
pub struct OpinionModel {
    agents: Agents,
    pub(crate) system: System,
}

/// Where opinions settle, and how that depends on the resistances.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Equilibrium {
    /// Each agent's opinion (z).
    pub opinions: Vec<f64>,
    /// Their weighted sum (f).
    pub value: f64,
    /// The derivative of the value by each resistance.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub gradient: Vec<f64>,
    /// The error of the weighted mean opinion, estimated from the residuals.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub error: f64,
}

impl FriedkinJohnsen {
    /// Each agent listens to its in-neighbours, in proportion to the arcs' weights. One who listens to
    /// nobody keeps its own opinion.
    pub fn new(graph: &Graph, agents: Agents) -> Self {
        let has_loops =
            graph.nodes().any(|agent| graph.in_neighbors(agent).binary_search(&agent).is_ok());
        let audiences =
            (has_loops || !graph.is_symmetric()).then_some(|agent| graph.out_arcs(agent));
        Self::with(
            Ok(Ties::new(graph.node_count(), |agent| graph.in_arcs(agent), audiences)),
            agents,
        )
    }

    /// Entry `(u, v)` is the share of `v`'s attention that goes to `u`, who influences `v`, as in
    /// [`Graph::from_sprs`]. It is the transpose of the paper's P, so columns must sum to 1 within 1e-4, or be empty.
    pub fn from_sprs<I, P, Offsets, Indices, Data>(
        matrix: impl Borrow<CsMatBase<f64, I, Offsets, Indices, Data, P>>,
        agents: Agents,
    ) -> Self
    where
        I: SpIndex,
        P: SpIndex,
        Offsets: Deref<Target = [P]>,
        Indices: Deref<Target = [I]>,
        Data: Deref<Target = [f64]>,
    {
        Self::with(stochastic_ties(matrix.borrow().view()), agents)
    }

    /// A linear solve that needs more iterations is an error. The default is 100,000.
    pub fn max_solve_iterations(self, max_solve_iterations: u64) -> Self {
        Self { max_solve_iterations, ..self }
    }

    /// Checks the input.
    ///
    /// # Errors
    /// If the agents do not match the network or are out of range, or a matrix has a column that does not sum to 1.
    pub fn build(self) -> Result<OpinionModel, Error> {
        let ties = self.ties?;
        self.agents.check(ties.order.len())?;
        let system = System::new(ties, &self.agents, self.max_solve_iterations);
        Ok(OpinionModel { agents: self.agents, system })
    }

    fn with(ties: Result<Ties, im_core::Error>, agents: Agents) -> Self {
        Self { ties: ties.map(Arc::new), agents, max_solve_iterations: 100_000 }
    }
}

fn stochastic_ties<I: SpIndex, P: SpIndex>(
    matrix: CsMatViewI<'_, f64, I, P>,
) -> Result<Ties, im_core::Error> {
    fn line<I: SpIndex, P: SpIndex>(
        matrix: &CsMatI<f64, I, P>,
        at: NodeId,
    ) -> impl Iterator<Item = (NodeId, f64)> {
        let span = matrix.indptr().outer_inds_sz(at as usize);
        span.map(|at| (matrix.indices()[at].index() as NodeId, matrix.data()[at]))
    }
    let (count, width) = matrix.shape();
    check::that(count == width, "the matrix", format_args!("{count} by {width}"), "square")?;
    for (&share, (row, column)) in matrix.iter() {
        let name = format_args!("the entry ({}, {})", row.index(), column.index());
        check::that(share >= 0.0, name, share, "0 or more")?;
    }
    let (rows, columns) = (matrix.to_owned().into_csr(), matrix.to_owned().into_csc());
    for (column, shares) in
        columns.outer_iterator().enumerate().filter(|(_, shares)| shares.nnz() > 0)
    {
        let sum: f64 = shares.data().iter().sum();
        check::that(
            (sum - 1.0).abs() <= SUM_SLACK,
            format_args!("the sum of column {column}"),
            sum,
            "1",
        )?;
    }
    Ok(Ties::new(count, |agent| line(&columns, agent), Some(|agent| line(&rows, agent))))
}

impl OpinionModel {
    /// The agents.
    pub fn agents(&self) -> &Agents {
        &self.agents
    }

    /// The limit of the dynamics, `z = (I − (1 − α)P)⁻¹·α·s`, with the objective and its gradient.
    ///
    /// The gradient is `y·(s − Pz)`, where `y` solves the transposed system for the agents' weights.
    /// Both are solved to 1e-12 or as far as rounding allows, at a cost linear in the arcs for each
    /// iteration. Small and ill-conditioned systems are solved by elimination.
    ///
    /// # Errors
    /// If a resistance is outside `(0, 1]`, or if the iterations do not reach an error of 1e-6 on a
    /// network that is too large for elimination.
    pub fn equilibrium(
        &self,
        resistances: impl IntoIterator<Item: Borrow<f64>>,
    ) -> Result<Equilibrium, Error> {
        let resistances = Vec::from_iter(resistances.into_iter().map(|each| *each.borrow()));
        check_resistances(&resistances, self.agents.opinions.len())?;
        let state = self.system.solve(resistances, None, 1e-12)?;
        Ok(Equilibrium {
            opinions: self.system.opinions(&state),
            gradient: self.system.gradient(&state),
            value: state.value,
            error: state.error,
        })
    }
}
