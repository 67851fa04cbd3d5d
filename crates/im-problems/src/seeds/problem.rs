//! The options of choosing seeds.

use std::sync::Arc;

use im_core::Ranks;
use im_files::Source;
use im_graph::Graph;

use super::method::{Method, SeedMethod};
use super::optimizer::SeedOptimizer;
use super::samples::SeedSamples;
use crate::input::Reading;
use crate::input::nodes::{NodeList, NodeNumbers};
use crate::options::options;
use crate::{Error, Files, Input, Model, ModelKind, Weights};

options! {
    use quota, graph;
    /// Chooses the most influential seeds: [`k`](Self::k) of them, those that a [`budget`](Self::budget)
    /// buys, or the fewest that reach a [`target`](Self::target). The [crate's page](crate) has an example.
    ///
    /// In a list of labels, an entry that is no label is split at its commas.
    #[doc(alias("influence maximization", "seed selection"))]
    pub struct SeedProblem<'a> {
        "Choice" {
            /// In place of `k`, the value to reach with the fewest seeds, or with `costs` the cheapest.
            pub target: f64 => { instead_of: &["k", "budget"], excludes: &["start", "start_file", "max_evaluations"] },
            /// Seeds that are chosen already, on top of `k` or the budget.
            pub chosen | chosen_file: NodeList,
            /// How to choose the seeds.
            pub method: SeedMethod = SeedMethod::Auto,
            /// Works until this share of the optimum is proved. By default, sampling aims at 0.95 while that is cheap.
            pub guarantee: f64,
            /// IC, LT: also scores the seeds at the low and at the high weights of a learnt graph.
            pub intervals: bool = false,
        }
        "Sampling" {
            /// Proves at least 1 − 1/e − ε of the optimum. The default is 0.1.
            pub epsilon: f64,
            /// The chance that the proof is wrong. The default is 1 over the nodes, at most 0.01.
            pub delta: f64,
            /// Ends once the seeds improve by less than this share. The default is 0.001.
            pub tolerance: f64,
            /// The most megabytes for samples, on each rank. The default is 2,000, or a third of the memory if that is less.
            pub memory_limit: f64,
            /// Keeps the samples in this object, or uses those that an earlier call on the same graph and model has kept.
            pub samples: SeedSamples,
        }
        "Direct search" {
            /// The set to start from.
            pub start | start_file: NodeList,
            /// Further searches from pseudo-random sets. The default is 0.
            pub restarts: usize,
            /// Tries exchanging up to half this many seeds at once. The default is 2.
            pub distance: usize,
            /// GIP: gets the swap proof of auto, or the bound for another method, however long it takes.
            pub prove: bool = false,
        }
    }
    limits max_evaluations: "sets, evaluated or sampled";
    groups { model: Model<'a>, files: Files }
    draws "Also computes the spread of the first seeds, for the picture.";
    private { ranks: Ranks, own_method: Option<Method<'a>>, interval_ends: Option<[Graph; 2]> }
}

impl<'a> SeedProblem<'a> {
    /// The problem on learnt weights, under their model. The answer has the spread at the ends of their intervals.
    ///
    /// # Errors
    /// If the intervals were changed and no longer fit the graph.
    #[cfg(feature = "learn")]
    pub fn from_learned(learned: &im_diffusion::Learned) -> Result<Self, Error> {
        let model = Model::default().kind(ModelKind::of_data(learned.graph.weight_meaning()));
        let problem = Self::new(&learned.graph).model(model).weights(Weights::File).intervals(true);
        Ok(Self { interval_ends: Some(learned.interval_ends()?), ..problem })
    }

    /// In place of any method, chooses by an optimizer with its own options and limits. Its seeds must keep the rules of
    /// the problem, and are scored like any others. Its own bound and guarantee are left out, since
    /// they may be those of other rules.
    pub fn optimizer(self, name: &str, optimizer: impl SeedOptimizer + Send + Sync + 'a) -> Self {
        Self { own_method: Some(Method::Own(name.to_owned(), Arc::new(optimizer))), ..self }
    }

    /// Shares the samples, runs and evaluations among processes, which must all solve this problem on the same data.
    pub fn ranks(self, ranks: &Ranks) -> Self {
        Self { ranks: ranks.clone(), ..self }
    }

    pub(super) fn chosen_method(&self) -> Method<'a> {
        self.own_method.clone().unwrap_or(Method::Named(self.method))
    }
}
