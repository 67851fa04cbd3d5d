//! The methods of choosing seeds.

use std::fmt;
use std::sync::Arc;

use super::optimizer::SeedOptimizer;
use crate::options::choices;

choices! {
    /// The methods of choosing seeds that go by a name.
    pub enum SeedMethod {
        Auto = "auto": "The best that influmax has for the model",
        Nads = "nads": "Network-aware direct search from the single-discount set",
        Cds = "cds": "Customized direct search from the Katz set",
        Greedy = "greedy": "Add the best node, k times",
        Celf = "celf": "IC, LT, SIR, SIS: the same choice with far fewer evaluations",
        StochasticGreedy = "stochastic-greedy": "IC, LT, SIR, SIS: add the best of a random shortlist, k times",
        Opim = "opim": "IC, LT, SIR, SIS: OPIM-C, which stops at 1 − 1/e − ε",
        Imm = "imm": "IC, LT, SIR, SIS: IMM, which fixes its samples beforehand",
        Bayes = "bayes": "Bayesian optimization, for 300 evaluations unless told otherwise",
        Degree = "degree": "Highest out-degree",
        SingleDiscount = "single-discount": "Highest out-degree, not counting arcs to seeds",
        DegreeDiscount = "degree-discount": "Highest out-degree, discounted for neighbouring seeds at the mean weight",
        Katz = "katz": "Highest Katz centrality",
        KCore = "k-core": "Innermost core",
        CollectiveInfluence = "collective-influence": "Highest collective influence at radius 3",
        PageRank = "pagerank": "Highest PageRank",
        Random = "random": "A uniform sample",
        Exact = "exact": "GIP: branch and bound, which proves the optimum where it can",
    }
}

#[derive(Clone)]
pub(crate) enum Method<'a> {
    Named(SeedMethod),
    Own(String, Arc<dyn SeedOptimizer + Send + Sync + 'a>),
}

impl Method<'_> {
    pub(super) fn name(&self) -> String {
        match self {
            Self::Named(method) => method.to_string(),
            Self::Own(name, _) => name.clone(),
        }
    }
}

impl fmt::Debug for Method<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())
    }
}
