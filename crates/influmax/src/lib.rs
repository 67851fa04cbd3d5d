//! Optimize influence in social networks, with evidence of quality beside every answer.
//!
//! This crate only gathers the others. A [problem](problems) goes from labelled data to a labelled
//! answer, and makes the decisions that an expert would:
//!
//! ```
//! use influmax::prelude::*;
//!
//! let graph = influmax::graph::generate::Lfr::new(500).generate()?;
//! let answer = SeedProblem::new(&graph).model(Model::ic()).k(5).solve()?;
//! println!("{answer}");
//! # Ok::<(), influmax::Error>(())
//! ```
//!
//! The parts work on node numbers, and do exactly what they are told:
//!
//! ```
//! # use influmax::prelude::*;
//! # let graph = influmax::graph::generate::Lfr::new(500).generate()?;
//! let model = Gip::new(&graph).uniform_weight(0.1).build()?;
//! let found = IteratedNads::new(5).max_evaluations(5_000).run(&graph, &model)?;
//! println!("{:?} reach {:.1}", graph.labels_of(&found.seeds), found.value);
//! # Ok::<(), influmax::Error>(())
//! ```
//!
//! All questions are on by default. To compile less, turn the defaults off and name those that you need: `seeds`,
//! `spread`, `block`, `learn`, `campaign`, `allocate` or `opinion`. Each module of parts also has a feature of its
//! name, with a hyphen for the underscore. `serde` makes results serializable, `plot` lets answers draw, `xlsx` reads
//! workbooks, and `lapack` gives `gp` the system's `OpenBLAS`.

pub use im_core as core;
pub use im_core::rand;
#[cfg(feature = "im-diffusion")]
pub use im_diffusion as diffusion;
#[cfg(feature = "direct-search")]
pub use im_direct_search as direct_search;
#[cfg(feature = "im-files")]
pub use im_files::{self as files, table};
#[cfg(feature = "frankwolfe")]
pub use im_frankwolfe as frankwolfe;
#[cfg(feature = "gp")]
pub use im_gp as gp;
#[cfg(feature = "opinion")]
pub use im_opinion as opinion;
#[cfg(feature = "im-problems")]
pub use im_problems::{self as problems, Error};
#[cfg(feature = "im-submodular")]
pub use im_submodular as submodular;

/// Graphs, with their readers and writers if `files` or any question is on.
pub mod graph {
    #[cfg(feature = "im-files")]
    pub use im_files::graph::*;
    pub use im_graph::*;
}

/// The names that most programs need.
pub mod prelude {
    pub use im_core::rand::RngExt as _;
    pub use im_core::{
        Fallible, ImpressionOperator, MonteCarlo, NodeId, Prior, Progress, Selection, SetObjective,
        Stop,
    };
    #[cfg(feature = "im-diffusion")]
    pub use im_diffusion::{Cascade, CascadeModel, Epidemic, Gip, GipModel, Simulate};
    #[cfg(feature = "diffusion")]
    pub use im_diffusion::{CascadeLog, Impressions, Learn, Newsfeed};
    #[cfg(feature = "direct-search")]
    pub use im_direct_search::{BranchAndBound, BruteForce, Cds, Certify, IteratedNads, Nads};
    #[cfg(feature = "im-files")]
    pub use im_files::Frame;
    #[cfg(feature = "files")]
    pub use im_files::RetweetLog;
    #[cfg(feature = "frankwolfe")]
    pub use im_frankwolfe::campaign::{
        Campaign, CampaignModel, Content, Metrics, Plan, Platform, Portfolio, Utility,
    };
    #[cfg(feature = "gp")]
    pub use im_gp::BayesOpt;
    pub use im_graph::generate::{BarabasiAlbert, Lfr};
    pub use im_graph::{Direction, Graph, Heuristic, Repeats, WeightScheme};
    #[cfg(feature = "opinion")]
    pub use im_opinion::{Agents, FriedkinJohnsen, Intervention, OpinionModel, Persuade};
    #[cfg(feature = "allocate")]
    pub use im_problems::AllocationProblem;
    #[cfg(feature = "block")]
    pub use im_problems::BlockProblem;
    #[cfg(feature = "learn")]
    pub use im_problems::LearnProblem;
    #[cfg(any(feature = "block", feature = "seeds", feature = "spread"))]
    pub use im_problems::Model;
    #[cfg(feature = "opinion")]
    pub use im_problems::OpinionProblem;
    #[cfg(feature = "plot")]
    pub use im_problems::Picture;
    #[cfg(feature = "spread")]
    pub use im_problems::SpreadProblem;
    #[cfg(feature = "im-problems")]
    pub use im_problems::{Answer, Files, GraphProblem, Weights};
    #[cfg(feature = "campaign")]
    pub use im_problems::{CampaignProblem, CampaignSource, User};
    #[cfg(feature = "seeds")]
    pub use im_problems::{CompareProblem, SeedMethod, SeedOptimizer, SeedProblem, SeedSamples};
    #[cfg(any(feature = "allocate", feature = "submodular"))]
    pub use im_submodular::allocation::{Allocate, Allocation, Instance, Uncertainty, WorstCase};
    #[cfg(feature = "im-submodular")]
    pub use im_submodular::{Block, Celf, Greedy, Imm, Opim, Samples, StochasticGreedy};
}
