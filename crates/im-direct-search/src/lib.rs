//! Direct search for the best `k` nodes, or the best that a budget buys, under any [`SetObjective`](im_core::SetObjective).
//!
//! These methods only compare values, so they need neither submodularity nor gradients. If the objective has a
//! [relaxation](im_core::Relaxation), [`IteratedNads`], [`BranchAndBound`] and [`Certify`] also bound the optimum.
//!
//! ```
//! use im_direct_search::Nads;
//! use im_graph::{NodeId, generate::WattsStrogatz};
//!
//! let graph = WattsStrogatz::new(50).generate()?;
//! let closeness_to_20 = |set: &[NodeId]| -set.iter().map(|&v| f64::from(v.abs_diff(20))).sum::<f64>();
//! let found = Nads::new(3).run(&graph, &closeness_to_20)?;
//! assert_eq!((found.seeds, found.proved_distance), (vec![19, 20, 21], Some(2)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bound;
mod brute_force;
mod chosen;
mod climber;
mod error;
mod incumbent;
mod iterated;
mod neighborhood;
mod options;
mod point;
mod start;

pub use bound::{BranchAndBound, Certify};
pub use brute_force::BruteForce;
pub use error::Error;
pub use iterated::IteratedNads;
pub use options::{Cds, Nads};
