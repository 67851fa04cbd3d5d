//! The Beta posterior of one failure probability.

use im_core::numerics::beta_quantile_odds;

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
        let odds = beta_quantile_odds(self.alpha, self.beta, 0.975);
        odds / (1.0 + odds)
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
