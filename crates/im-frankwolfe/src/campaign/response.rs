//! The objective as a function of the potentials.

use im_core::parallel;

use super::CampaignModel;
use super::utility::logistic;

/// Sums are formed over blocks of this many feeds, in order, whatever the number of threads.
const BLOCK: usize = 4096;

#[derive(Clone)]
pub(super) enum Response {
    /// The weighted sum of the model's utilities.
    Sum,
    Soft(SoftMin),
    Step(SoftStep),
}

/// A smooth stand-in for reach, in the part `r` of its need that each feed gets: either a rounded
/// `min(r, 1)`, or a logistic step at `r = 1`.
#[derive(Clone)]
pub(super) struct SoftStep {
    /// 1 over the potential that each feed needs from the plan; 0 for a feed that is left out.
    pub(super) rates: Vec<f64>,
    pub(super) sharpness: f64,
    pub(super) is_concave: bool,
}

impl SoftStep {
    /// The value and the slope, given what the plan adds to the feed.
    fn at(&self, feed: usize, added: f64) -> (f64, f64) {
        let rate = self.rates[feed];
        if rate == 0.0 {
            return (0.0, 0.0);
        }
        let excess = self.sharpness * (rate * added - 1.0);
        if self.is_concave {
            return (1.0 - (-excess).exp().ln_1p() / self.sharpness, rate * logistic(-excess));
        }
        let level = logistic(excess);
        (level, self.sharpness * rate * level * (1.0 - level))
    }
}

/// `−ln(Σⱼ wⱼ·exp(−β·vⱼ))/β`, for weights that sum to 1, which falls from the mean of the levels
/// `v` to their minimum as the sharpness `β` grows. It never underflows.
#[derive(Clone)]
pub(super) struct SoftMin {
    pub(super) log_weights: Vec<f64>,
    pub(super) sharpness: f64,
    /// Whether a level is `ln(1 + ω)` rather than `ω`.
    pub(super) of_logs: bool,
}

impl Response {
    /// Returns the value, and overwrites the slope in each potential.
    pub(super) fn evaluate(
        &self,
        model: &CampaignModel,
        potentials: &[f64],
        slopes: &mut [f64],
    ) -> f64 {
        match self {
            Self::Soft(soft) => soft.evaluate(potentials, slopes),
            Self::Step(step) => sum_over_feeds(slopes, |feed, slope| {
                let (value, own_slope) =
                    step.at(feed, potentials[feed] - model.exposure.base[feed]);
                *slope = model.weights[feed] * own_slope;
                model.weights[feed] * value
            }),
            Self::Sum => sum_over_feeds(slopes, |feed, slope| {
                let (value, own_slope) = model.utilities.of_feed(feed).at(potentials[feed]);
                *slope = model.weights[feed] * own_slope;
                model.weights[feed] * value
            }),
        }
    }

    /// Roughly, the size of the second derivative in each potential, plus `floor` times their mean.
    pub(super) fn curvatures(
        &self,
        model: &CampaignModel,
        potentials: &[f64],
        floor: f64,
    ) -> Vec<f64> {
        let mut curvatures = vec![0.0; potentials.len()];
        self.evaluate(model, potentials, &mut curvatures);
        let total = sum_over_feeds(&mut curvatures, |feed, slope| {
            *slope = match self {
                Self::Soft(soft) => soft.sharpness * *slope,
                Self::Step(step) => step.sharpness * step.rates[feed] * *slope,
                Self::Sum => {
                    let nudge = (1e-4 * potentials[feed]).clamp(1e-13, 1e-7);
                    let (_, nearby) = model.utilities.of_feed(feed).at(potentials[feed] + nudge);
                    (model.weights[feed] * nearby - *slope).abs() / nudge
                }
            };
            *slope
        });
        let floor = floor * total / curvatures.len() as f64;
        curvatures.iter_mut().for_each(|curvature| *curvature += floor);
        curvatures
    }
}

impl SoftMin {
    pub(super) fn evaluate(&self, potentials: &[f64], slopes: &mut [f64]) -> f64 {
        for ((slope, &potential), log_weight) in
            slopes.iter_mut().zip(potentials).zip(&self.log_weights)
        {
            let level = if self.of_logs { potential.ln_1p() } else { potential };
            *slope = log_weight - self.sharpness * level;
        }
        let peak = slopes.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        let total = sum_over_feeds(slopes, |_, slope| {
            *slope = (*slope - peak).exp();
            *slope
        });
        for (slope, potential) in slopes.iter_mut().zip(potentials) {
            *slope /= if self.of_logs { total * (1.0 + potential) } else { total };
        }
        -(peak + total.ln()) / self.sharpness
    }
}

fn sum_over_feeds(output: &mut [f64], term: impl Fn(usize, &mut f64) -> f64 + Sync) -> f64 {
    let sum_block = |(block, output): (usize, &mut [f64])| {
        (block * BLOCK..).zip(output).fold(0.0, |sum, (feed, output)| sum + term(feed, output))
    };
    parallel::map(output.chunks_mut(BLOCK).enumerate(), sum_block).iter().sum()
}
