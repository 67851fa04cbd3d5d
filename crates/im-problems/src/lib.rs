//! Whole questions, from a user's labelled data to a labelled answer.
//!
//! The other crates work on node numbers and do what they are told. A problem reads files or takes
//! data from memory, applies the documented defaults, refuses a method that does not suit the model,
//! and scores on fresh runs. Its [`Answer`] lists every decision that was made.
//!
//! ```
//! use im_graph::{Direction, Graph};
//! use im_problems::{Model, SeedProblem};
//!
//! let friends = [("ana", "ben"), ("ana", "cai"), ("ana", "dee"), ("dee", "eli")];
//! let graph = Graph::builder(Direction::Undirected).build(friends)?;
//! let answer = SeedProblem::new(graph).model(Model::ic()).k(1).solve()?;
//! assert_eq!(answer.seeds, ["ana"]);
//! println!("{answer}");
//! # Ok::<(), im_problems::Error>(())
//! ```
//!
//! Options and answers have the names of the command line's flags and JSON keys, with underscores. A setter that is
//! given `None` keeps its default.
//!
//! Each question has a feature of its command's name. With the feature `serde` an answer saves and loads as that
//! JSON object, and with `plot` it draws.
#![cfg_attr(
    not(feature = "front"),
    allow(
        dead_code,
        unreachable_pub,
        unused_imports,
        unused_macros,
        reason = "the questions share helpers"
    )
)]

mod amounts;
mod answer;
mod error;
#[cfg(feature = "front")]
pub mod front;
mod input;
#[cfg(feature = "im-diffusion")]
mod model;
mod options;
#[cfg(feature = "plot")]
mod plot;
#[cfg(feature = "im-diffusion")]
mod reach;
mod report;
mod sheet;

#[cfg(feature = "allocate")]
mod allocation;
#[cfg(feature = "block")]
mod block;
#[cfg(feature = "campaign")]
mod campaign;
#[cfg(feature = "front")]
mod generate;
mod graph;
#[cfg(feature = "learn")]
mod learn;
#[cfg(feature = "opinion")]
mod opinion;
#[cfg(feature = "seeds")]
mod seeds;
#[cfg(feature = "spread")]
mod spread;

#[cfg(feature = "allocate")]
pub use allocation::{
    AllocationAnswer, AllocationObjective, AllocationProblem, ComparedPlan, ComparedPlans,
    LoweredEdge,
};
pub use amounts::Amounts;
pub use answer::Answer;
#[cfg(feature = "block")]
pub use block::{BlockAnswer, BlockProblem};
#[cfg(feature = "campaign")]
pub use campaign::{CampaignAnswer, CampaignPlan, CampaignProblem, CampaignSource, User};
pub use error::Error;
pub use graph::{GraphAnswer, GraphProblem};
pub use input::nodes::Pair;
pub use input::{Files, Input, Weights};
#[cfg(feature = "learn")]
pub use learn::{LearnAnswer, LearnProblem, Window};
#[cfg(feature = "im-diffusion")]
pub use model::{IntoObjective, Model, ModelKind};
#[cfg(feature = "opinion")]
pub use opinion::{OpinionAnswer, OpinionProblem};
pub use options::Choice;
#[cfg(feature = "plot")]
pub use plot::Picture;
#[cfg(feature = "seeds")]
pub use seeds::{
    CompareAnswer, CompareProblem, ComparedMethod, SeedAnswer, SeedMethod, SeedOptimizer,
    SeedProblem, SeedSamples,
};
#[cfg(feature = "spread")]
pub use spread::{SpreadAnswer, SpreadProblem, TraceStep};

/// The commands of the program and the functions of the Python package, with no options set.
#[cfg(feature = "front")]
pub fn questions() -> Vec<front::Question> {
    use front::Question;
    vec![
        Question::of::<GraphProblem>("info", "Describes a graph, and how its file was understood"),
        Question::of::<generate::GenerateProblem>("generate", "Writes a random graph").for_graph(),
        Question::of::<GraphProblem>("convert", "Writes a graph as an edge list or GraphML")
            .for_graph(),
        Question::of::<LearnProblem>("learn", "Learns the weights of the arcs from past cascades"),
        Question::of::<SpreadProblem>("spread", "Computes the influence of given seeds"),
        Question::of::<SeedProblem>(
            "seeds",
            "Chooses the most influential seeds, and says how good they are",
        ),
        Question::of::<CompareProblem>(
            "compare",
            "Chooses seeds by several methods, and scores them alike",
        ),
        Question::of::<BlockProblem>(
            "block",
            "Chooses the nodes whose removal leaves the least spread",
        ),
        Question::of::<CampaignProblem>(
            "campaign",
            "Decides which influencers to pay, and for what share of their posts",
        ),
        Question::of::<AllocationProblem>(
            "allocate",
            "Splits a budget over channels whose effect is uncertain",
        ),
        Question::of::<OpinionProblem>(
            "opinion",
            "Moves public opinion by a limited change of resistances",
        ),
    ]
}
