//! Upper bounds on the optimum, from an objective's [relaxation](im_core::Relaxation).

mod bundle;
mod certify;
mod exact;
mod simplex;
mod subproblem;
mod tree;

pub use certify::Certify;
pub use exact::BranchAndBound;
pub(crate) use simplex::largest;
pub(crate) use tree::Tree;

/// A bound that exceeds a value by less, relatively, does so by rounding.
const TOLERANCE: f64 = 1e-9;

/// Whether `bound` leaves no room above `value`.
pub(crate) fn meets(value: f64, bound: f64) -> bool {
    bound <= value || bound - value <= TOLERANCE * value.abs().min(f64::MAX)
}
