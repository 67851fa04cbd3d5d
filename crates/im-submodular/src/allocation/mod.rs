//! Splitting a budget over channels whose effect is uncertain (Staib and Jegelka, ["Robust Budget
//! Allocation via Continuous Submodular Functions"](https://arxiv.org/abs/1702.08791)).
//!
//! An amount `yₛ` on channel `s` makes that many independent attempts on each of its customers, and
//! an attempt on customer `t` fails with probability `xₛₜ`. The *influence* is the expected number
//! of customers won, `I(x, y) = Σₜ sizeₜ·(1 − Πₛ xₛₜ^yₛ)`, where a size is 1 unless the customer
//! is a segment. The `x` are only estimated, so a plan can be made for the estimate, for the
//! posterior, or for the worst case in a set around the estimate.
//!
//! ```
//! use im_submodular::allocation::{Allocate, Instance, Objective, Uncertainty};
//!
//! // (channel, customer, successes, failures): radio looks better, on far less evidence.
//! let instance = Instance::from_counts([("radio", "ana", 2.0, 1.0), ("print", "ana", 50.0, 50.0)])?;
//! let nominal = Allocate::new(1.0).objective(Objective::Nominal).run(&instance)?;
//! let robust = Allocate::new(1.0).objective(Objective::Robust(Uncertainty::DNorm(2.0))).run(&instance)?;
//! assert!(nominal.amounts[0] > 0.99 && robust.amounts[1] > 0.99);
//! # Ok::<(), im_submodular::Error>(())
//! ```

mod adversary;
mod allocate;
mod beta;
mod bundle;
mod compare;
mod curves;
mod evidence;
mod influence;
mod instance;
mod newton;
mod plan;
mod prior;
mod quadratic;
mod replies;
mod robust;
mod saturation;
mod space;
mod subgradient;
mod terms;
mod uncertainty;
mod worst_case;

pub use allocate::{Allocate, Method, Objective};
pub use compare::{Appraisal, Comparison};
pub use evidence::Edge;
pub use instance::Instance;
pub use plan::Allocation;
pub use uncertainty::Uncertainty;
pub use worst_case::{Attack, WorstCase};
