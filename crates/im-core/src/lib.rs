//! The words that influmax models and optimizers share.
//!
//! A model implements [`SetObjective`], [`Relaxation`], [`ReverseSampler`], [`ForwardSampler`] or
//! [`ImpressionOperator`] and an optimizer consumes one, so neither names the other.
//! Every long run takes [`Limits`], reports [`Progress`] and says with a [`Stop`] why it ended. Some can be
//! shared among processes, through [`Ranks`].
//!
//! ```
//! use im_core::{NodeId, SetObjective};
//!
//! // Any closure over a slice of nodes is an objective.
//! let total = |set: &[NodeId]| set.iter().map(|&node| f64::from(node)).sum::<f64>();
//! assert_eq!(total.value(&[1, 2]), 3.0);
//! assert_eq!(total.additions(&[1], &[2, 5]), [3.0, 6.0]);
//! ```
//!
//! [`MonteCarlo`] makes an objective of a random simulation, and [`Fallible`] of a closure that can fail.
//! [`Monitor`], [`Evaluator`], [`Pool`] and the modules are for those who write a model or an optimizer.

pub mod check;
mod convert;
mod error;
mod evaluator;
mod fallible;
#[cfg(feature = "serde")]
pub mod float;
mod forward;
mod limits;
mod macros;
pub mod memory;
mod monte_carlo;
mod node_sets;
pub mod numerics;
mod objective;
mod operator;
pub mod parallel;
mod per_node;
mod pool;
mod prior;
mod ranks;
mod relaxation;
pub mod rng;
pub mod rules;
mod sampler;
mod search_step;
mod selection;
mod sketch;
mod stop;

pub use convert::{IntoVec, Number, Truncated};
pub use error::{Error, Failure};
pub use evaluator::{Evaluator, best_of};
pub use fallible::Fallible;
pub use forward::ForwardSampler;
pub use limits::{Limits, Monitor, Progress};
pub use monte_carlo::MonteCarlo;
pub use node_sets::NodeSets;
pub use objective::{Capabilities, Score, SetObjective, submodular};
pub use operator::{Effort, ImpressionOperator, Product, Side};
pub use per_node::PerNode;
pub use pool::Pool;
pub use prior::Prior;
pub use rand;
pub use ranks::{Communicator, Ranks};
pub use relaxation::{LinearBound, Relaxation};
pub use sampler::{ForwardRuns, ReverseSampler};
pub use search_step::SearchStep;
pub use selection::Selection;
pub use sketch::Sketch;
pub use stop::Stop;

/// A node's position in its graph, counted from zero.
pub type NodeId = u32;
