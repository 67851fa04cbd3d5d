//! The Beta posterior of one failure probability.

use statrs::function::beta::{beta_reg, ln_beta};

/// The standard normal's 97.5% quantile.
pub(super) const Z_975: f64 = 1.959_963_984_540_054;

/// Both parameters are positive.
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

    /// `ln E[X^power]` and its first two derivatives in the power.
    ///
    /// They are differences of `ln Γ` and its derivatives, which cancel if the power is small or
    /// successes are rare. So the differences are taken term by term: in `Γ(x + 1) = x·Γ(x)` up to
    /// 16, and then in Stirling's series.
    pub(super) fn log_moment(self, power: f64) -> [f64; 3] {
        let Self { mut alpha, beta } = self;
        let (mut excess, mut slope, mut bend) = (0.0, 0.0, 0.0);
        loop {
            let (near, far) = ((alpha + power).recip(), (alpha + beta + power).recip());
            let (ratio, apart) = (power * far * beta / alpha, beta * near * far);
            if alpha < 16.0 {
                excess += ratio * (1.0 + excess);
                slope -= apart;
                bend += apart * (near + far);
                alpha += 1.0;
                continue;
            }
            let log_odds = (beta * near).ln_1p();
            let leading = (alpha - 0.5) * ratio.ln_1p()
                - power * log_odds
                - beta * (power / (alpha + beta)).ln_1p();
            let tails = tail_change(alpha, power) - tail_change(alpha + beta, power);
            slope += tail_slope(near) - tail_slope(far) - log_odds - 0.5 * apart;
            bend += apart * (1.0 + 0.5 * (near + far));
            return [(leading + tails - f64::ln_1p(excess)).min(0.0), slope, bend];
        }
    }
}

/// The coefficients of `1/x`, `1/x³`, … in Stirling's series for `ln Γ(x)`.
const STIRLING: [f64; 4] = [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0];

/// How much those terms change from `start` to `start + steps`.
fn tail_change(start: f64, steps: f64) -> f64 {
    let (from, to) = (start.recip(), (start + steps).recip());
    // `quotient` is `(toⁿ − fromⁿ)/(to − from)`, and `power` is `fromⁿ`.
    let (mut sum, mut quotient, mut power) = (0.0, 1.0, from);
    for coefficient in STIRLING {
        sum += coefficient * quotient;
        quotient = to * to * quotient + power * (to + from);
        power *= from * from;
    }
    -steps * to * from * sum
}

/// The derivative of those terms at `1/inverse`.
fn tail_slope(inverse: f64) -> f64 {
    let ([a, b, c, d], square) = (STIRLING, inverse * inverse);
    -square * (a + square * (3.0 * b + square * (5.0 * c + square * 7.0 * d)))
}
