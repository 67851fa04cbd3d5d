//! Whom to pay, and for what share of their posts (López-Dawn and Giovanidis, ["Optimal Influencer
//! Marketing Campaign under Budget Constraints using
//! Frank-Wolfe"](https://doi.org/10.1109/TNSE.2022.3225955)).
//!
//! User `n` gives a share `aₙ` of their posts to the campaign, at a cost of `price·rate·aₙ`. If
//! `pₙⱼ` of `j`'s feed comes from `n`, then `j`'s *potential*, the share of that feed which belongs
//! to the campaign, is `ωⱼ = Σ_{n ≠ j} aₙ·pₙⱼ`. The aim is the highest `Σⱼ U(ωⱼ)` within a budget.
//!
//! ```
//! use im_frankwolfe::campaign::{Campaign, Content, Portfolio, Utility};
//! use im_frankwolfe::sprs::TriMat;
//!
//! // Users 0 and 1 each fill one feed, and 1 asks twice the price.
//! let mut impressions = TriMat::new((4, 4));
//! impressions.add_triplet(0, 2, 1.0);
//! impressions.add_triplet(1, 3, 1.0);
//! let posts = Content::new(impressions.to_csr(), [1.0, 2.0, 0.0, 0.0]);
//! let model = Campaign::new(posts).utility(Utility::Log { delta: 10.0 }).build()?;
//!
//! let plan = Portfolio::new(1.0).run(&model)?;
//! assert!((plan.participation[0] - 0.55).abs() < 1e-4);
//! assert!(plan.bound >= Some(plan.value));
//! # Ok::<(), im_frankwolfe::Error>(())
//! ```

mod assemble;
mod buyable;
mod describe;
mod exposure;
mod goal;
mod implicit;
mod interests;
mod linear_program;
mod max_min;
mod metrics;
mod model;
mod objective;
mod operators;
mod portfolio;
mod proof;
mod reach;
mod response;
mod scale;
mod solve;
mod stand_ins;
mod starts;
mod task;
mod utility;
mod validate;
mod working_set;

pub use describe::{Campaign, Content, Platform};
pub use exposure::Impression;
pub use metrics::{Metrics, Outcome, Tier};
pub use model::CampaignModel;
pub use portfolio::{Plan, Portfolio};
pub use utility::Utility;

pub use crate::Method;
