//! Quantiles of the Beta distribution, by Newton's method on the log-odds.

use std::f64::consts::TAU;

/// If both parameters are larger, a skewed normal law is within 1e-4 standard deviations.
const NEARLY_NORMAL: f64 = 1e4;

/// Beyond this, the continued fraction loses its digits, and the larger parameter only scales the odds.
const NEARLY_GAMMA: f64 = 1e8;

/// A quantile is sought this far from the mean's log-odds.
const WIDEST: f64 = 64.0;

/// The odds `x/(1 − x)` of the `x` below which `Beta(a, b)` has this `share` of its mass. Odds keep their digits
/// near both 0 and 1.
///
/// The parameters must be positive. The result is within a factor `e⁶⁴` of `a/b`.
///
/// ```
/// assert!((im_core::numerics::beta_quantile_odds(1.0, 1.0, 0.75) - 3.0).abs() < 1e-12);
/// ```
pub fn beta_quantile_odds(a: f64, b: f64, share: f64) -> f64 {
    let share = share.clamp(f64::EPSILON, 1.0 - f64::EPSILON);
    let shift = if a <= b { shift(a, b, share) } else { -shift(b, a, 1.0 - share) };
    a / b * shift.exp()
}

/// The quantile's log-odds less those of the mean, for `a ≤ b`.
fn shift(a: f64, b: f64, share: f64) -> f64 {
    // The Cornish-Fisher expansion of the log-odds.
    let (normal, deviation) = (normal_quantile(share), (1.0 / a + 1.0 / b).sqrt());
    let mut guess = normal * deviation - (1.0 / a - 1.0 / b) * (normal * normal + 2.0) / 6.0;
    if a > NEARLY_NORMAL {
        return guess;
    }
    let b = b.min(NEARLY_GAMMA);
    let mean = a / (a + b);
    let log_peak =
        0.5 * (mean * b / TAU).ln() + stirling_error(a + b) - stirling_error(a) - stirling_error(b);
    let (mut low, mut high) = (-WIDEST, WIDEST);
    for _ in 0..100 {
        let shift = if low < guess && guess < high { guess } else { low.midpoint(high) };
        let density = (log_peak + a * shift - (a + b) * (mean * shift.exp_m1()).ln_1p()).exp();
        let odds = a / b * shift.exp();
        let below = if odds < (a + 1.0) / (b + 1.0) {
            density * continued_fraction(a, b, odds / (1.0 + odds))
        } else {
            1.0 - density * continued_fraction(b, a, 1.0 / (1.0 + odds))
        };
        *(if below > share { &mut high } else { &mut low }) = shift;
        guess = shift - (below - share) / density;
        if (guess - shift).abs().min(high - low) <= 1e-7 * deviation.min(1.0) {
            break;
        }
    }
    guess.max(low).min(high)
}

/// The mass of `Beta(a, b)` below `x`, over the density of the log-odds there, by Lentz's method. It converges
/// quickly for `x` below about the mean.
fn continued_fraction(a: f64, b: f64, x: f64) -> f64 {
    let mut denominator = 1.0 / (1.0 - (a + b) * x / (a + 1.0));
    let mut numerator = 1.0;
    let mut product = denominator;
    for m in (1..1000).map(f64::from) {
        let even = m * (b - m) * x / ((a + (2.0 * m - 1.0)) * (a + 2.0 * m));
        let odd = -(a + m) * (a + b + m) * x / ((a + 2.0 * m) * (a + 2.0 * m + 1.0));
        for term in [even, odd] {
            denominator = 1.0 / (1.0 + term * denominator);
            numerator = 1.0 + term / numerator;
            product *= numerator * denominator;
        }
        if (numerator * denominator - 1.0).abs() < 1e-15 {
            break;
        }
    }
    product / a
}

/// `ln Γ(x)` less Stirling's formula `(x − ½)·ln x − x + ½·ln 2π`.
fn stirling_error(x: f64) -> f64 {
    const SERIES: [f64; 5] = [1.0 / 1188.0, -1.0 / 1680.0, 1.0 / 1260.0, -1.0 / 360.0, 1.0 / 12.0];
    // The series needs a large argument, which `Γ(x + 1) = x·Γ(x)` gives.
    let (mut large, mut product) = (x, 1.0);
    while large < 16.0 {
        product *= large;
        large += 1.0;
    }
    let formula = |x: f64| (x - 0.5) * x.ln() - x;
    let raised = if large > x { formula(large) - formula(x) - product.ln() } else { 0.0 };
    raised + polynomial(&SERIES, large.powi(-2)) / large
}

/// Acklam's rational approximation, which has a relative error of about 1e-9.
fn normal_quantile(share: f64) -> f64 {
    #[rustfmt::skip]
    const CENTRE: [&[f64]; 2] = [
        &[-39.696_830_286_654, 220.946_098_424_5, -275.928_510_446_969, 138.357_751_867_269, -30.664_798_066_147, 2.506_628_277_459],
        &[-54.476_098_798_2, 161.585_836_858_04, -155.698_979_859_887, 66.801_311_887_72, -13.280_681_552_885_7, 1.0],
    ];
    #[rustfmt::skip]
    const TAIL: [&[f64]; 2] = [
        &[0.007_784_894_002_43, 0.322_396_458_041, 2.400_758_277_162, 2.549_732_539_344, -4.374_664_141_465, -2.938_163_982_699],
        &[0.007_784_695_709_04, 0.322_467_129_070, 2.445_134_137_143, 3.754_408_661_907, 1.0],
    ];
    let ratio = |[above, below]: [&[f64]; 2], x| polynomial(above, x) / polynomial(below, x);
    let (offset, tail) = (share - 0.5, share.min(1.0 - share));
    if tail > 0.02425 {
        offset * ratio(CENTRE, offset * offset)
    } else {
        ratio(TAIL, (-2.0 * tail.ln()).sqrt()).copysign(offset)
    }
}

/// The highest power comes first.
fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().fold(0.0, |sum, coefficient| sum * x + coefficient)
}

#[cfg(test)]
mod tests {
    use super::*;

    const SHARES: [f64; 5] = [0.001, 0.05, 0.5, 0.9, 0.975];

    #[test]
    fn a_parameter_of_one_has_a_closed_form() {
        for b in [0.2, 1.0, 7.5, 3e4, 1e8, 1e15] {
            for share in SHARES {
                let truth = (-(-share).ln_1p() / b).exp_m1();
                let tolerance = if b < 1e5 { 1e-10 } else { 1e-6 };
                assert!(
                    (beta_quantile_odds(1.0, b, share) / truth - 1.0).abs() < tolerance,
                    "{b} {share}"
                );
                assert!((beta_quantile_odds(b, 1.0, 1.0 - share) * truth - 1.0).abs() < tolerance);
            }
        }
    }

    /// `Beta(a, b)` is below `x` as often as `a + b − 1` trials of chance `x` have at least `a` successes.
    #[test]
    fn whole_parameters_match_the_binomial_tail() {
        for (a, b) in
            [(2, 3), (40, 7), (300, 5000), (9000, 9000), (10_001, 10_001), (12_000, 90_000)]
        {
            for share in SHARES {
                let odds = beta_quantile_odds(a.into(), b.into(), share);
                let trials = f64::from(a + b - 1);
                let mut log_chance = -trials * odds.ln_1p();
                let mut fewer = 0.0;
                for successes in (0..a).map(f64::from) {
                    fewer += log_chance.exp();
                    log_chance += (odds * (trials - successes) / (successes + 1.0)).ln();
                }
                let tolerance = if a > 10_000 { 1e-5 } else { 1e-9 };
                assert!((1.0 - fewer - share).abs() < tolerance, "{a} {b} {share}: {fewer}");
            }
        }
    }

    #[test]
    fn normal_quantiles_match_the_table() {
        for (share, truth) in
            [(0.975, 1.959_963_984_54), (0.25, -0.674_489_750_196), (0.001, -3.090_232_306_17)]
        {
            assert!((normal_quantile(share) - truth).abs() < 1e-8, "{}", normal_quantile(share));
        }
    }
}
