//! Minimizing a submodular function on an integer lattice or a box.
//!
//! A function is submodular if `f(x) + f(y) ≥ f(x ∨ y) + f(x ∧ y)`; for a smooth one, if no mixed second
//! derivative is positive. It need not be convex, yet its [`extension`] is (Bach, ["Submodular Functions:
//! from Discrete to Continuous Domains"](https://doi.org/10.1007/s10107-018-1248-6)). [`Minimize`] solves
//! one convex problem on that extension, which answers `min f + λ·R` for every `λ` and so also `min f`
//! subject to `R ≤ budget` (Staib and Jegelka, ["Robust Budget Allocation via Continuous Submodular
//! Functions"](https://arxiv.org/abs/1702.08791)).
//!
//! ```
//! use im_submodular::lattice::{Grid, Minimize};
//!
//! // Neither convex nor concave, with several local minima.
//! let wells = |x: &[f64]| (6.0 * x[0]).sin().powi(2) * (1.0 - x[0]) + (x[0] - x[1]).powi(2) - x[1];
//! let grid = Grid::new(&[0.0, 0.0], &[1.0, 1.0], 0.05)?;
//! let found = Minimize::new(grid.sizes()).run(&grid.apply(wells))?;
//! assert!(found.value <= -1.0 && found.bound > found.value - 1e-5);
//! # Ok::<(), im_submodular::Error>(())
//! ```

mod domains;
mod function;
mod isotonic;
mod min_norm;
mod minimize;
mod path;

pub use domains::{BinaryReduction, Grid};
pub(crate) use function::LatticeFunction;
pub use function::extension;
pub use isotonic::isotonic_regression;
pub use minimize::{Minimize, Minimum};
pub use path::Path;
