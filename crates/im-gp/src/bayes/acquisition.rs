//! What a trial is worth, given a belief about its outcome.

use statrs::distribution::{Continuous, ContinuousCDF, Normal};

use crate::Prediction;

/// The score whose maximum is tried next, in terms of the posterior mean μ and deviation σ.
#[derive(Debug, Clone, Copy, PartialEq, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) enum Acquisition {
    /// The expected gain over the best value `b` so far: `σ·(z·Φ(z) + φ(z))`, with `z = (μ − b)/σ`.
    /// Under noise of variance `τ²` it is augmented by the factor `1 − τ/√(σ² + τ²)`, so that a set which
    /// is well known is not tried again and again.
    #[default]
    ExpectedImprovement,
    /// `μ + β·σ`, for this β of 0 or more.
    UpperConfidenceBound(f64),
}

impl Acquisition {
    /// A number that is ordered as the score is.
    pub(super) fn rank(
        self,
        Prediction { mean, variance }: Prediction,
        best: f64,
        noise: f64,
    ) -> f64 {
        let deviation = variance.sqrt().max(1e-12);
        match self {
            Self::UpperConfidenceBound(beta) => mean + beta * deviation,
            Self::ExpectedImprovement => {
                // Far below the best the score underflows, and φ(z)/z² is its leading term.
                let (z, normal) = ((mean - best) / deviation, Normal::standard());
                let ln_gain = match z {
                    ..-20.0 => normal.ln_pdf(z) - 2.0 * (-z).ln(),
                    _ => (z * normal.cdf(z) + normal.pdf(z)).ln(),
                };
                let news = 1.0 - (noise / (deviation * deviation + noise)).sqrt();
                deviation.ln() + ln_gain + news.ln()
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn expected_improvement_is_the_integral_and_keeps_its_order() {
        let rank = |mean| {
            Acquisition::ExpectedImprovement.rank(Prediction { mean, variance: 4.0 }, 1.0, 0.0)
        };
        let outcome = Normal::new(0.5, 2.0).unwrap();
        let gains = (0..20_000).map(|step| f64::from(step) / 1000.0);
        let integral: f64 = gains.map(|gain| gain * outcome.pdf(1.0 + gain) / 1000.0).sum();
        assert!((rank(0.5).exp() - integral).abs() < 1e-6);
        assert!((-200..20).map(|mean| rank(f64::from(mean))).is_sorted_by(|a, b| a < b));
    }
}
