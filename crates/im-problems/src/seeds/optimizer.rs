//! One trait for every way of choosing seeds.

use im_core::{Selection, SetObjective};
use im_direct_search::{BranchAndBound, BruteForce, Cds, IteratedNads, Nads};
#[cfg(feature = "gp")]
use im_gp::BayesOpt;
use im_graph::Graph;
use im_submodular::{Celf, Greedy, Imm, Opim, StochasticGreedy};

use crate::Error;
use crate::error::unsuitable;

/// A method of choosing seeds, with its options set. Every optimizer of the workspace is one, and so is
/// a closure with the signature of [`select`](Self::select).
///
/// ```
/// use im_diffusion::Cascade;
/// use im_graph::generate::BarabasiAlbert;
/// use im_problems::SeedOptimizer;
/// use im_submodular::{Celf, Imm};
///
/// let graph = BarabasiAlbert::new(50).generate()?;
/// let model = Cascade::independent(&graph).build()?;
/// let methods: [Box<dyn SeedOptimizer>; 2] = [Box::new(Celf::new(3)), Box::new(Imm::new(3))];
/// for method in &methods {
///     assert_eq!(method.select(&graph, &model)?.seeds.len(), 3);
/// }
/// # Ok::<(), im_problems::Error>(())
/// ```
pub trait SeedOptimizer {
    /// Chooses seeds among the nodes of `graph`.
    ///
    /// # Errors
    /// If an option is out of range, or the objective fails or does not suit the method.
    fn select(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error>;
}

impl<F: Fn(&Graph, &dyn SetObjective) -> Result<Selection, Error>> SeedOptimizer for F {
    fn select(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        self(graph, objective)
    }
}

impl SeedOptimizer for Box<dyn SeedOptimizer + Send + Sync + '_> {
    fn select(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        (**self).select(graph, objective)
    }
}

macro_rules! implement {
    (by values: $($by_values:ident),*; by sampling: $($by_sampling:ident),*) => {
        $(impl SeedOptimizer for $by_values<'_> {
            fn select(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
                Ok(self.run(graph, objective)?)
            }
        })*

        $(impl SeedOptimizer for $by_sampling<'_> {
            fn select(&self, _: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
                let refusal = || unsuitable("OPIM-C and IMM need reverse samples, as IC, LT, SIR and SIS have");
                Ok(self.run(objective.capabilities().reverse_sampler.ok_or_else(refusal)?)?)
            }
        })*
    };
}

implement! {
    by values: BranchAndBound, BruteForce, Cds, Celf, Greedy, IteratedNads, Nads, StochasticGreedy;
    by sampling: Imm, Opim
}
#[cfg(feature = "gp")]
implement! { by values: BayesOpt; by sampling: }
