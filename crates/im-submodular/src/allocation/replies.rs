//! A model of the worst case from above, made of whole replies.
//!
//! Tangents describe a channel badly if it wins its customers for a tiny share of the budget. The
//! influence under a reply keeps that curvature. The least of several replies is smoothed by a
//! logarithmic barrier, whose weights give an average of the replies and so an upper bound.
use im_core::numerics::vector::{add_scaled, difference, dot};

use super::Instance;
use super::quadratic::{OuterProducts, Quadratic};

const MAX_REPLIES: usize = 40;

/// Larger instances keep no replies, which take 8 bytes an edge each.
const MAX_EDGES: usize = 200_000;

#[derive(Default)]
pub(super) struct Replies {
    /// The logarithms of the failure probabilities.
    logs: Vec<Vec<f64>>,
}

impl Replies {
    pub(super) fn len(&self) -> usize {
        self.logs.len()
    }

    pub(super) fn add(&mut self, logs: &[f64]) {
        if logs.len() <= MAX_EDGES && !self.logs.iter().any(|known| known == logs) {
            if self.len() == MAX_REPLIES {
                self.logs.remove(0);
            }
            self.logs.push(logs.to_vec());
        }
    }

    /// Puts the replies that do least harm to `amounts` first, to be dropped first.
    pub(super) fn rank(&mut self, instance: &Instance, amounts: &[f64]) {
        // Floats that are not negative are ordered as their bits are.
        let harm = |logs: &Vec<f64>| !instance.model_at_logs(logs, amounts).value.to_bits();
        self.logs.sort_by_cached_key(harm);
    }

    /// `max over t of t + barrier·Σ ln((Iₖ − t)/barrier)`, where `Iₖ` is the influence under
    /// reply `k`.
    pub(super) fn smoothed(&self, instance: &Instance, amounts: &[f64], barrier: f64) -> Quadratic {
        let models: Vec<Quadratic> =
            self.logs.iter().map(|logs| instance.model_at_logs(logs, amounts)).collect();
        let values: Vec<f64> = models.iter().map(|model| model.value).collect();
        let least = values.iter().copied().fold(f64::INFINITY, f64::min);
        let excesses: Vec<f64> = values.iter().map(|value| (value - least) / barrier).collect();
        let (depth, weights) = barrier_weights(&excesses);

        let zeros = vec![0.0; amounts.len()];
        let (mut gradient, mut mean) = (zeros.clone(), zeros.clone());
        let squares = dot(&weights, &weights);
        for (model, &weight) in models.iter().zip(&weights) {
            add_scaled(&mut gradient, weight, &model.gradient);
            add_scaled(&mut mean, weight * weight / squares, &model.gradient);
        }
        let (mut products, mut spread) = (Vec::new(), OuterProducts::default());
        for (model, &weight) in models.into_iter().zip(&weights) {
            spread.entries.extend((0..).zip(difference(&model.gradient, &mean)));
            spread.rows.push((weight * weight / barrier, spread.entries.len()));
            for mut block in model.products {
                block.rows.iter_mut().for_each(|row| row.0 *= weight);
                products.push(block);
            }
        }
        products.push(spread);
        let logs: f64 = excesses.iter().map(|excess| (excess + depth).ln()).sum();
        let value = least + barrier * (logs - depth);
        Quadratic { value, height: dot(&weights, &values), gradient, diagonal: zeros, products }
    }
}

/// The `depth` at which the weights `1/(excess + depth)` sum to 1, and those weights. The least
/// excess is 0, so Newton's method rises to it from 1.
fn barrier_weights(excesses: &[f64]) -> (f64, Vec<f64>) {
    let mut depth = 1.0;
    loop {
        let weights: Vec<f64> = excesses.iter().map(|excess| (excess + depth).recip()).collect();
        let total: f64 = weights.iter().sum();
        if total.is_nan() || total < 1.0 + 1e-13 {
            return (depth, weights.iter().map(|weight| weight / total).collect());
        }
        depth += total * (total - 1.0) / dot(&weights, &weights);
    }
}
