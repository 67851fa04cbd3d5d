//! What is really maximized, and the smooth stand-ins that lead to it.
//!
//! The smooth methods reach max-min by the exponential method of multipliers: maximize a
//! soft minimum, then shift its weights to the feeds that came out lowest. For any weights `y` that
//! sum to 1, `min ω ≤ y·ω`, so the best plan for `y·ω` bounds the true minimum.
//!
//! A large `α` underflows as a sum, but its sum is an increasing function of a soft minimum of
//! `ln(1 + ω)` with sharpness `α − 1`. That is approached through milder ones, which lie above it.
use im_core::numerics::vector::dot;

use super::response::{Response, SoftMin};
use super::utility::Utilities;
use super::{CampaignModel, Utility};
use crate::Error;
use crate::methods::Iterate;

/// Above this, an `α` is handled in logarithms.
const LARGE_ALPHA: f64 = 16.0;

/// No weight falls more than this far below the largest, in logarithms, so each can recover.
const WEIGHT_RANGE: f64 = 8.0;

/// Max-min sharpens until potentials this far apart, relatively, differ by a factor `e` in weight.
const FINEST_RESOLUTION: f64 = 1.0 / 64.0;

pub(super) enum Goal {
    Sum,
    Fair {
        exact: SoftMin,
        /// The total weights of the feeds that can be reached, and of the others.
        reachable: f64,
        unreachable: f64,
    },
    MaxMin,
    Reach,
}

impl CampaignModel {
    /// The objective at any participation, whatever it costs.
    ///
    /// # Errors
    /// As [`potentials`](Self::potentials).
    pub fn value(&self, participation: &[f64]) -> Result<f64, Error> {
        let goal = Goal::of(self);
        Ok(goal.publish(goal.level(self, &self.potentials(participation)?)))
    }
}

impl Goal {
    pub(super) fn of(model: &CampaignModel) -> Self {
        let weights = || model.weights.iter().zip(&model.reachable);
        let total =
            |wanted: bool| weights().filter(|(_, r)| **r == wanted).map(|(w, _)| w).sum::<f64>();
        match model.utilities {
            Utilities::Same(Utility::MaxMin) => Self::MaxMin,
            Utilities::Same(Utility::AlphaFair { alpha })
                if alpha > LARGE_ALPHA && total(true) > 0.0 =>
            {
                let (reachable, unreachable) = (total(true), total(false));
                let log_weights =
                    weights().map(|(w, &r)| (f64::from(r) * w / reachable).ln()).collect();
                let exact = SoftMin { log_weights, sharpness: alpha - 1.0, of_logs: true };
                Self::Fair { exact, reachable, unreachable }
            }
            _ if model.threshold(0).is_finite() => Self::Reach,
            _ => Self::Sum,
        }
    }

    /// The goal at these potentials, in the units in which plans are compared.
    pub(super) fn level(&self, model: &CampaignModel, potentials: &[f64]) -> f64 {
        let mut slopes = vec![0.0; potentials.len()];
        match self {
            Self::Sum | Self::Reach => Response::Sum.evaluate(model, potentials, &mut slopes),
            Self::Fair { exact, .. } => exact.evaluate(potentials, &mut slopes),
            Self::MaxMin => reachable(model, potentials).reduce(f64::min).unwrap_or(0.0),
        }
    }

    /// The objective's value at a level.
    pub(super) fn publish(&self, level: f64) -> f64 {
        match self {
            Self::Fair { exact, reachable, unreachable } => {
                -(reachable * (-exact.sharpness * level).exp() + unreachable) / exact.sharpness
            }
            _ => level,
        }
    }

    /// The level of a published value. Digits that the unreachable feeds have swamped make it too high.
    pub(super) fn level_of(&self, value: f64) -> f64 {
        match self {
            Self::Fair { exact, reachable, unreachable } => {
                let rest = -value * exact.sharpness * (1.0 - 1e-12) - unreachable;
                -(rest.max(0.0) / reachable).ln() / exact.sharpness
            }
            _ => value,
        }
    }

    /// What a tolerance is relative to, given the level of the empty plan.
    ///
    /// A sum is judged by what the budget adds to it: with many users an α-fair sum is nearly
    /// constant, and any plan would pass as optimal relative to the whole.
    pub(super) fn scale(&self, level: f64, empty: f64) -> f64 {
        let gain = (level - empty).max(0.0);
        match self {
            Self::Sum | Self::Reach => gain.min(level.abs()),
            Self::Fair { exact, .. } => gain / (exact.sharpness * gain).clamp(1.0, 100.0),
            Self::MaxMin => level,
        }
    }

    /// The first stand-in, for plans with about these potentials.
    pub(super) fn first_response(&self, model: &CampaignModel, potentials: &[f64]) -> Response {
        let count = reachable(model, potentials).count() as f64;
        let mild = count / reachable(model, potentials).sum::<f64>();
        let mild = if mild.is_finite() { mild } else { 1.0 };
        match self {
            Self::Sum | Self::Reach => Response::Sum,
            Self::Fair { exact, .. } => {
                Response::Soft(SoftMin { sharpness: exact.sharpness.min(mild), ..exact.clone() })
            }
            Self::MaxMin => {
                let log_weights =
                    model.reachable.iter().map(|&r| (f64::from(r) / count).ln()).collect();
                Response::Soft(SoftMin { log_weights, sharpness: mild, of_logs: false })
            }
        }
    }

    /// The level of a certified iterate of `response`, and the bound on all levels that it gives.
    pub(super) fn assess(
        &self,
        model: &CampaignModel,
        response: &Response,
        at: &Iterate,
    ) -> (f64, f64) {
        let Response::Soft(soft) = response else { return (at.value, at.value + at.gap) };
        let potentials = model.exposure.potentials(None, &at.point);
        let ceiling = match self {
            Self::MaxMin => dot(&slopes(soft, &potentials), &potentials),
            _ => at.value,
        };
        (self.level(model, &potentials), ceiling + at.gap)
    }

    /// Whether `response` is only a stand-in.
    pub(super) fn can_sharpen(&self, response: &Response) -> bool {
        match (self, response) {
            (Self::Fair { exact, .. }, Response::Soft(soft)) => soft.sharpness < exact.sharpness,
            _ => matches!(self, Self::MaxMin),
        }
    }

    /// A closer stand-in, once `point` is nearly best for `response`.
    pub(super) fn sharpen(
        &self,
        model: &CampaignModel,
        response: &mut Response,
        point: &[f64],
        bound: f64,
    ) {
        let Response::Soft(soft) = response else { return };
        if let Self::Fair { exact, .. } = self {
            soft.sharpness = exact.sharpness.min(4.0 * soft.sharpness);
            return;
        }
        let weights = slopes(soft, &model.exposure.potentials(None, point));
        let least = weights.iter().copied().fold(0.0, f64::max).ln() - WEIGHT_RANGE;
        for ((log_weight, weight), _) in
            soft.log_weights.iter_mut().zip(weights).zip(&model.reachable).filter(|(_, r)| **r)
        {
            *log_weight = weight.ln().max(least);
        }
        soft.sharpness = (2.0 * soft.sharpness).min(1.0 / (FINEST_RESOLUTION * bound));
    }
}

fn slopes(soft: &SoftMin, potentials: &[f64]) -> Vec<f64> {
    let mut slopes = vec![0.0; potentials.len()];
    soft.evaluate(potentials, &mut slopes);
    slopes
}

fn reachable(model: &CampaignModel, potentials: &[f64]) -> impl Iterator<Item = f64> {
    potentials
        .iter()
        .zip(&model.reachable)
        .filter(|(_, reachable)| **reachable)
        .map(|(&potential, _)| potential)
}
