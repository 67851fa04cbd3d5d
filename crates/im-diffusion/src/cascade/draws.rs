//! Random numbers that are looked up by world and node, not drawn in sequence.
//!
//! A world is one outcome of all of a model's coin tosses. Two seed sets meet the same world only if
//! a node's tosses do not depend on the order of visits, and a ChaCha block for each node would cost
//! more than all the rest of its visit. So ChaCha gives one key, and the `SplitMix64` function (Steele,
//! Lea and Flood) derives a key for each world from it, from that one for each node, and so on.

use im_core::rng;
use rand::RngExt;

/// Families of worlds that are independent of each other under one `rng_seed`.
#[derive(Clone, Copy)]
pub(super) enum Purpose {
    Objective,
    Estimate,
    Reverse,
    Sliced,
    Sketch,
    Forward,
}

/// 64 random bits, which also name a family of further draws.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Draw(pub(super) u64);

impl Draw {
    pub(super) fn root(rng_seed: u64, purpose: Purpose) -> Self {
        Self(rng::stream(rng_seed, (1 << 63) + purpose as u64).random())
    }

    /// A root for callers that need one for each run, where a ChaCha block would cost more than the run.
    pub(super) fn quick_root(rng_seed: u64, purpose: Purpose) -> Self {
        Self(rng_seed).child(0_u64).child(purpose as u64)
    }

    /// Member number `index` of this draw's family.
    #[inline]
    pub(super) fn child(self, index: impl Into<u64>) -> Self {
        let x = self.0.wrapping_add(index.into().wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let x = (x ^ (x >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let x = (x ^ (x >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
        Self(x ^ (x >> 31))
    }

    /// Uniform in `[0, 1)`.
    #[inline]
    pub(super) fn unit(self) -> f64 {
        (self.0 >> 11) as i64 as f64 / (1_u64 << 53) as f64
    }

    /// Exponential with mean 1, and never 0. It is the larger, the more leading zeros the draw has.
    #[inline]
    pub(super) fn exponential(self) -> f64 {
        -(((self.0 >> 12) as i64 as f64 + 0.5) / (1_u64 << 52) as f64).ln()
    }

    /// Uniform below `count`, and 32 bits that are independent of it.
    #[inline]
    pub(super) fn below(self, count: usize) -> (usize, u32) {
        let product = u128::from(self.0) * count as u128;
        ((product >> 64) as usize, (product >> 32) as u32)
    }
}

/// The Poisson distribution, sampled by inversion.
#[derive(Debug, Clone, Copy)]
pub(super) struct Poisson {
    mean: f64,
    chance_of_zero: f64,
}

impl Poisson {
    /// Above this mean the chance of zero nears underflow, and the count is a sum of parts.
    const LARGEST_PART: f64 = 512.0;

    pub(super) fn new(mean: f64) -> Self {
        Self { mean, chance_of_zero: (-mean).exp() }
    }

    #[inline]
    pub(super) fn sample(self, draw: Draw) -> u32 {
        if self.mean > Self::LARGEST_PART {
            return self.sum_of_parts(draw);
        }
        let (unit, mut term, mut total) = (draw.unit(), self.chance_of_zero, self.chance_of_zero);
        let mut count = 0;
        // Most counts are small, and these steps take no branch.
        for inverse in [1.0, 1.0 / 2.0, 1.0 / 3.0, 1.0 / 4.0] {
            count += u32::from(unit >= total);
            term *= self.mean * inverse;
            total += term;
        }
        while unit >= total && term > 0.0 {
            count += 1;
            term *= self.mean / f64::from(count);
            total += term;
        }
        count
    }

    #[cold]
    fn sum_of_parts(self, draw: Draw) -> u32 {
        let parts = (self.mean / Self::LARGEST_PART) as u64 + 1;
        let part = Self::new(self.mean / parts as f64);
        (0..parts).map(|index| part.sample(draw.child(!index))).sum()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn poisson_counts_have_the_right_mean_and_variance() {
        let root = Draw::root(0, Purpose::Estimate);
        for mean in [0.01, 1.0, 4.5, 300.0, 2000.0] {
            let counts = (0..20_000_u32).map(|at| Poisson::new(mean).sample(root.child(at)));
            let errors: Vec<f64> = counts.map(|count| f64::from(count) - mean).collect();
            let moment = |power| errors.iter().map(|e| e.powi(power)).sum::<f64>() / 20_000.0;
            assert!(moment(1).abs() < 4.0 * (mean / 20_000.0).sqrt(), "mean {mean}");
            let spread = ((mean + 2.0 * mean * mean) / 20_000.0).sqrt();
            assert!((moment(2) - mean).abs() < 4.0 * spread, "variance at {mean}");
        }
    }
}
