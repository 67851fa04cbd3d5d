//! The best set, with a proof.

use im_core::rules::Rules;
use im_core::{IntoVec, Limits, NodeId, Selection, SetObjective};
use im_graph::Graph;

use crate::iterated::Goal;
use crate::{Error, IteratedNads};

/// Proves the optimum where it can, and otherwise returns the bound that it has reached.
///
/// The rounds of [`IteratedNads`] find a good set. Then the sets are split by whether they hold some hub,
/// always in the part with the highest bound, and a part is discarded once the objective's
/// [relaxation](im_core::Relaxation) shows that it holds nothing better. The time grows exponentially with `k`.
///
/// It ends as [`Stop::Converged`](im_core::Stop::Converged) when the value meets the bound to within 1e-9,
/// relatively. Without a limit it gives up after a fixed amount of work, of about a minute, as
/// [`Stop::WorkLimit`](im_core::Stop::WorkLimit).
///
/// The scheme is that of Land and Doig, ["An Automatic Method of Solving Discrete Programming
/// Problems"](https://doi.org/10.2307/1910129).
///
/// ```
/// use im_diffusion::Gip;
/// use im_direct_search::{BranchAndBound, BruteForce};
/// use im_graph::generate::BarabasiAlbert;
///
/// let graph = BarabasiAlbert::new(40).generate()?;
/// let model = Gip::new(&graph).build()?;
/// let best = BranchAndBound::new(3).run(&graph, &model)?;
/// assert_eq!(best.guarantee, Some(1.0));
/// assert!((best.value - BruteForce::new(3).run(&graph, &model)?.value).abs() < 1e-9);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("branch and bound", "exact"))]
pub struct BranchAndBound<'a> {
    rules: Rules,
    search: IteratedNads<'a>,
    limits: Limits<'a>,
}

impl<'a> BranchAndBound<'a> {
    im_core::rule_setters!();

    fn with_rules(rules: Rules) -> Self {
        Self { search: IteratedNads::with_rules(rules.clone()), rules, limits: Limits::default() }
    }

    /// The first set, which the answer is never worse than. The default is single discount's.
    pub fn start<K>(self, seeds: impl IntoVec<NodeId, K>) -> Self {
        Self { search: self.search.start(seeds), ..self }
    }

    /// How many rounds in a row may fail before the branching begins, as in [`IteratedNads::patience`].
    pub fn patience(self, rounds: u64) -> Self {
        Self { search: self.search.patience(rounds), ..self }
    }

    /// Determines the search for a good set. The default is 0.
    pub fn rng_seed(self, rng_seed: u64) -> Self {
        Self { search: self.search.rng_seed(rng_seed), ..self }
    }

    im_core::limit_setters!('a, max_evaluations, "evaluations of sets and tangents");

    /// Searches. The seeds of the result are in ascending order, after any chosen ones.
    ///
    /// # Errors
    /// If the objective has no relaxation, and as [`IteratedNads::run`].
    pub fn run(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        objective.capabilities().relaxation.ok_or(Error::NoRelaxation)?;
        let mut search = self.search.clone().limits(self.limits.clone());
        search.rules = self.rules.clone();
        search.pursue(Goal::Optimum, graph, objective)
    }
}
