//! Central intervals of Beta distributions, for millions of arcs.
//!
//! A quantile takes several incomplete Beta functions. But its odds over those of the mean change slowly with
//! the parameters, so that ratio is computed once for all parameters that agree in their first bits.

use std::collections::HashMap;

use im_core::numerics::beta_quantile_odds;
use im_core::{Pool, parallel};

/// Whole numbers up to 128 stay exact, and others move by less than 0.8%.
const KEPT_BITS: u32 = 6;

/// The ratio no longer depends on a parameter that is this many times the other.
const DOMINANT: f64 = 16_384.0;

/// The arcs in one task.
const PART: usize = 1 << 12;

/// The interval of each weight, widened to hold it. Without `strengths` they are Jeffreys intervals.
pub(super) fn intervals(
    weights: &[f64],
    strengths: Option<Vec<f64>>,
    trials: &[u32],
    confidence: f64,
) -> Vec<[f64; 2]> {
    let (mut intervals, tables) = (vec![[0.0; 2]; weights.len()], Pool::<Intervals>::default());
    parallel::for_each(intervals.chunks_mut(PART).enumerate(), |(part, intervals)| {
        tables.with(|table| {
            for (arc, interval) in (part * PART..).zip(intervals) {
                let (strength, extra) =
                    strengths.as_ref().map_or((trials[arc].into(), 0.5), |all| (all[arc], 0.0));
                let [a, b] =
                    [weights[arc], 1.0 - weights[arc]].map(|share| strength * share + extra);
                let [low, high] = table.of(a, b, confidence);
                *interval = [low.min(weights[arc]), high.max(weights[arc])];
            }
        });
    });
    intervals
}

/// The ratios of odds so far, for one level of confidence.
#[derive(Default)]
struct Intervals(HashMap<[u64; 2], [f64; 2]>);

impl Intervals {
    fn of(&mut self, a: f64, b: f64, confidence: f64) -> [f64; 2] {
        let dropped = 52 - KEPT_BITS;
        let round = |own: f64, other: f64| {
            let capped = own.min(DOMINANT * other.max(1.0));
            (capped.to_bits() + (1 << (dropped - 1))) >> dropped << dropped
        };
        let key = [round(a, b), round(b, a)];
        let ratios = self.0.entry(key).or_insert_with(|| {
            let [a, b] = key.map(f64::from_bits);
            [-confidence, confidence]
                .map(|side| beta_quantile_odds(a, b, side.midpoint(1.0)) * b / a)
        });
        ratios.map(|ratio| a * ratio / (a * ratio + b))
    }
}

#[cfg(test)]
mod tests {
    use statrs::distribution::{ContinuousCDF, Gamma};

    use super::*;

    #[test]
    fn ends_match_closed_forms_and_limits() {
        let mut intervals = Intervals::default();
        let mut check = |a: f64, b: f64, quantile: &dyn Fn(f64) -> f64, tolerance: f64| {
            let (found, truth) = (intervals.of(a, b, 0.9), [0.05, 0.95].map(quantile));
            for (found, end) in found.into_iter().zip(truth) {
                assert!(
                    (found - end).abs() <= tolerance * (truth[1] - truth[0]),
                    "Beta({a}, {b}): {found} for {end}"
                );
            }
        };
        check(1.0, 9.0, &|share| 1.0 - (1.0 - share).powf(1.0 / 9.0), 1e-8);
        for size in [0.03, 0.7, 5.3, 777.7, 3e8] {
            check(1.0, size, &|share| 1.0 - (1.0 - share).powf(1.0 / size), 0.01);
            check(size, 1.0, &|share| share.powf(1.0 / size), 0.01);
        }
        for a in [0.7, 33.3, 3000.0, 5000.0] {
            let gamma = Gamma::new(a, 1.0).unwrap();
            check(a, 1e12, &|share| gamma.inverse_cdf(share) / 1e12, 0.01);
        }
    }
}
