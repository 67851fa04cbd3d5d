//! Gaussian processes, for objectives that are costly to evaluate.
//!
//! [`GaussianProcess`] is regression on vectors or on [`Sets`] of nodes. [`BayesOpt`] uses it to find
//! good seeds in a few hundred evaluations, in a loop of its own or by [ask and tell](Study).
//!
//! ```
//! use im_gp::BayesOpt;
//! use im_graph::{NodeId, generate::BarabasiAlbert};
//!
//! let graph = BarabasiAlbert::new(300).generate()?;
//! let field_trial = |seeds: &[NodeId]| seeds.iter().map(|&seed| graph.out_degree(seed) as f64).product();
//! let found = BayesOpt::new(3).max_evaluations(40).run(&graph, &field_trial)?;
//! assert_eq!((found.seeds.len(), found.evaluations), (3, 40));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! Dense algebra is pure Rust. The `lapack` feature links the system's `OpenBLAS` in its place.

mod bayes;
mod dense;
mod error;
mod fit;
mod kernel;
mod observation;
mod process;
mod regression;
mod space;

pub use bayes::{BayesOpt, Study};
pub use error::Error;
pub use kernel::Kernel;
pub use ndarray;
pub use observation::Observation;
pub use process::Prediction;
pub use regression::{GaussianProcess, Posterior};
pub use space::Sets;
