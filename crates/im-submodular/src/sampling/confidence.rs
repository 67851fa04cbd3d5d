//! Confidence bounds on a share of the total value. Each fails with a chance of at most `exp(−a)`.

use im_core::ForwardRuns;

const BISECTIONS: usize = 60;

/// The stakes that [`lower_from_runs`] tries: the first, the ratio to the next, and their number.
const FIRST_STAKE: f64 = 0.9;
const STAKE_RATIO: f64 = 0.55;
const STAKES: i32 = 12;

/// A lower bound for a set that covers `share` of the `samples`, and was not chosen on them.
pub(super) fn lower(share: f64, samples: f64, a: f64) -> f64 {
    chernoff(share, 0.0, a / samples)
}

/// An upper bound for such a set, if it covers at most `share`.
pub(super) fn upper(share: f64, samples: f64, a: f64) -> f64 {
    chernoff(share.min(1.0), 1.0, a / samples)
}

/// The chance between `share` and `end` from which `share` has this Kullback-Leibler `divergence`.
fn chernoff(share: f64, end: f64, divergence: f64) -> f64 {
    let term = |seen: f64, chance: f64| if seen > 0.0 { seen * (seen / chance).ln() } else { 0.0 };
    let (mut near, mut far) = (share, end);
    for _ in 0..BISECTIONS {
        let chance = near.midpoint(far);
        let is_plausible = term(share, chance) + term(1.0 - share, 1.0 - chance) < divergence;
        *(if is_plausible { &mut near } else { &mut far }) = chance;
    }
    far
}

/// A lower bound from forward runs, which holds however their number was decided.
///
/// If the mean is at most `m`, the product of `1 + s·(x/m − 1)` over the results `x` is a supermartingale for
/// any stake `s` below 1, and rarely gets large (Ville's inequality). The logarithm of a factor `1 + s·y` is at
/// least `s·y − ψ·y²` with `ψ = −ln(1 − s) − s`, so the highest `m` that is ruled out solves a quadratic.
pub(super) fn lower_from_runs(runs: &ForwardRuns, a: f64) -> f64 {
    let a = a + f64::from(STAKES).ln();
    let ruled_out = |stake: f64| {
        let psi = -(-stake).ln_1p() - stake;
        let (square, linear) = ((stake + psi) * runs.count + a, (stake + 2.0 * psi) * runs.sum);
        (linear + (linear * linear - 4.0 * square * psi * runs.squares).sqrt()) / (2.0 * square)
    };
    // A stake that rules out nothing gives NaN, which `max` drops.
    (0..STAKES).map(|step| ruled_out(FIRST_STAKE * STAKE_RATIO.powi(step))).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;

    #[test]
    fn bounds_on_samples_fail_no_more_often_than_the_binomial_allows() {
        for (samples, chance) in [(5, 0.5_f64), (40, 0.03), (200, 0.3), (100, 0.99)] {
            let (mut mass, mut failures) = ((1.0 - chance).powi(samples), [0.0; 2]);
            for hits in 0..=samples {
                let (hits, samples) = (f64::from(hits), f64::from(samples));
                failures[0] += mass * f64::from(lower(hits / samples, samples, 3.0) > chance);
                failures[1] += mass * f64::from(upper(hits / samples, samples, 3.0) < chance);
                mass *= (samples - hits) / (hits + 1.0) * chance / (1.0 - chance);
            }
            assert!(failures.iter().all(|&own| own <= (-3.0_f64).exp()), "{failures:?}");
        }
        assert!(lower(0.5, 1e4, 3.0) > 0.487 && upper(0.5, 1e4, 3.0) < 0.513);
    }

    #[test]
    fn the_bound_from_runs_holds_for_skewed_results_and_is_close_for_steady_ones() {
        let rng = &mut im_core::rng::stream(0, 0);
        let mut bound = |count: u32, power: i32| {
            let results = Vec::from_iter((0..count).map(|_| rng.random::<f64>().powi(power)));
            let (sum, squares) = (results.iter().sum(), results.iter().map(|x| x * x).sum());
            lower_from_runs(
                &ForwardRuns { count: count.into(), sum, squares, ..ForwardRuns::default() },
                2.0,
            )
        };
        for power in [1, 8, 100] {
            let failures = (0..500).filter(|_| bound(100, power) > 1.0 / f64::from(power + 1));
            assert!((failures.count() as f64) < 500.0 * (-2.0_f64).exp());
        }
        assert!((0.99..1.0).contains(&bound(1000, 0)));
    }
}
