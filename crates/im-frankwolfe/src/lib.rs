//! First-order maximization over convex sets, and the budgeted influencer portfolio.
//!
//! [`Maximize`] runs Frank-Wolfe, projected gradient or mirror descent on any [`SmoothObjective`].
//! It returns the Frank-Wolfe gap, which for a concave objective bounds the distance to the
//! optimum whatever found the point. The [`campaign`] module builds on the same methods.
//!
//! ```
//! use im_frankwolfe::{Maximize, simplex};
//!
//! // The point of the simplex nearest to (0.9, 0.5, -1), by maximizing 1 − distance².
//! let closeness = |x: &[f64], gradient: &mut [f64]| {
//!     let mut value = 1.0;
//!     for ((slope, x), target) in gradient.iter_mut().zip(x).zip([0.9, 0.5, -1.0]) {
//!         *slope = 2.0 * (target - x);
//!         value -= (target - x).powi(2);
//!     }
//!     value
//! };
//! let solution = Maximize::new(3).run(&closeness, &simplex(1.0)?)?;
//! assert!((solution.point[0] - 0.7).abs() < 1e-6);
//! # Ok::<(), im_frankwolfe::Error>(())
//! ```

pub mod campaign;
mod error;
mod incumbent;
mod methods;
mod objective;
mod sets;

pub use error::Error;
pub use incumbent::Solution;
pub use methods::{Maximize, Method};
pub use objective::{SmoothObjective, concave};
pub use sets::{BudgetedBox, FeasibleSet, simplex};
pub use sprs;
