//! How far Frank-Wolfe goes along its direction.

use im_core::numerics::vector::dot;

use super::iterate::Iterate;
use crate::SmoothObjective;
use crate::incumbent::rounding;

/// Enough halvings to take any step below rounding.
pub(super) const MAX_TRIALS: usize = 100;

/// The best step of at most `longest`; 0 if the direction does not ascend. It finds where the slope changes
/// sign, by false position with the Illinois correction.
pub(super) fn line_search(
    objective: &dyn SmoothObjective,
    at: &Iterate,
    direction: &[f64],
    longest: f64,
) -> f64 {
    let (value, slope) = (at.value, dot(&at.gradient, direction));
    if slope <= 0.0 {
        return 0.0;
    }
    let mut line = objective.along(&at.point, direction);
    let (mut low, mut high) = ((0.0, slope), (longest, f64::NAN));
    let (mut step, mut rose_before) = (longest, false);
    for _ in 0..MAX_TRIALS {
        let (reached, found) = line(step);
        let has_gained = reached >= value - rounding(value);
        if has_gained && (found.abs() <= 1e-6 * slope || (found > 0.0 && step == longest)) {
            return step;
        }
        let rises = has_gained && found > 0.0;
        let (replaced, kept) = if rises { (&mut low, &mut high) } else { (&mut high, &mut low) };
        *replaced = (step, found);
        if std::mem::replace(&mut rose_before, rises) == rises && step < longest {
            kept.1 *= 0.5;
        }
        let secant = low.0 + (high.0 - low.0) * low.1 / (low.1 - high.1);
        step = if low.0 < secant && secant < high.0 { secant } else { low.0.midpoint(high.0) };
        if high.0 - low.0 <= 1e-9 * high.0 {
            break;
        }
    }
    low.0
}
