//! The Beta posterior of one failure probability.

use statrs::function::beta::{beta_reg, ln_beta};
use statrs::function::gamma::{digamma, ln_gamma};

/// The standard normal's 97.5% quantile.
pub(super) const Z_975: f64 = 1.959_963_984_540_054;

/// Both parameters are at least 1.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Beta {
    pub(super) alpha: f64,
    pub(super) beta: f64,
}

impl Beta {
    pub(super) fn mean(self) -> f64 {
        self.alpha / (self.alpha + self.beta)
    }

    pub(super) fn variance(self) -> f64 {
        let total = self.alpha + self.beta;
        self.mean() * (self.beta / total) / (total + 1.0)
    }

    /// The 97.5% quantile.
    pub(super) fn upper_quantile(self) -> f64 {
        // The incomplete Beta function loses its digits for large parameters. Then the law is
        // nearly normal, or nearly a Gamma law whose shape no longer depends on the larger one.
        const NEARLY_NORMAL: f64 = 1e4;
        const NEARLY_GAMMA: f64 = 1e8;
        let Self { alpha, beta } = self;
        if alpha.min(beta) > NEARLY_NORMAL {
            let skew =
                (beta - alpha) / (alpha + beta) * (Z_975 * Z_975 - 1.0) / (3.0 * (alpha + beta));
            return self.mean() + Z_975 * self.variance().sqrt() + skew;
        }
        let milder = Self { alpha: alpha.min(NEARLY_GAMMA), beta: beta.min(NEARLY_GAMMA) };
        let (quantile, shrink) =
            (milder.solve_quantile(), (milder.alpha + milder.beta) / (alpha + beta));
        if alpha > beta { 1.0 - (1.0 - quantile) * shrink } else { quantile * shrink }
    }

    /// Newton's method, inside a bracket that starts at the mean.
    fn solve_quantile(self) -> f64 {
        let Self { alpha, beta } = self;
        let (deviation, log_norm) = (self.variance().sqrt(), ln_beta(alpha, beta));
        let (mut low, mut high) = (self.mean(), 1.0);
        let mut guess = low + Z_975 * deviation;
        for _ in 0..100 {
            let x = if low < guess && guess < high { guess } else { low.midpoint(high) };
            let excess = beta_reg(alpha, beta, x) - 0.975;
            *(if excess > 0.0 { &mut high } else { &mut low }) = x;
            guess = x - excess
                / ((alpha - 1.0) * x.ln() + (beta - 1.0) * (-x).ln_1p() - log_norm).exp();
            if (guess - x).abs() <= 1e-7 * deviation {
                break;
            }
        }
        guess.max(self.mean()).min(1.0)
    }

    /// `ln E[X^power]` and its derivative in the power.
    pub(super) fn log_moment(self, power: f64) -> (f64, f64) {
        let (alpha, total) = (self.alpha, self.alpha + self.beta);
        let slope = digamma(alpha + power) - digamma(total + power);
        // For tiny powers the logarithms below would cancel, and the tangent is exact enough.
        if power < 1e-5 {
            let start = digamma(alpha) - digamma(total);
            return (power * start.midpoint(slope), slope);
        }
        ((log_rising(alpha, power) - log_rising(total, power)).min(0.0), slope)
    }
}

/// `ln Γ(start + steps) − ln Γ(start)`. For a large start, Stirling's series avoids subtracting two
/// huge numbers.
fn log_rising(start: f64, steps: f64) -> f64 {
    let end = start + steps;
    if start < 20.0 {
        return ln_gamma(end) - ln_gamma(start);
    }
    let tail = |x: f64| {
        let square = x.recip().powi(2);
        (1.0 / 12.0 - square * (1.0 / 360.0 - square * (1.0 / 1260.0 - square / 1680.0))) / x
    };
    (start - 0.5) * (steps / start).ln_1p() + steps * (end.ln() - 1.0) + tail(end) - tail(start)
}
