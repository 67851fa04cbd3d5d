//! How well the log pins down each weight, as the strength `a + b` of a Beta distribution around it.
//!
//! The observed information is what known causes would give, less the covariance of the causes (Louis,
//! ["Finding the Observed Information Matrix when Using the EM
//! Algorithm"](https://doi.org/10.1111/j.2517-6161.1982.tb01203.x)). Its inverse shows that two arcs
//! which are always tried together cannot be told apart, however many trials they have.

use im_core::NodeId;
use rayon::prelude::*;

use super::Rule;
use super::em::Em;
use super::likelihood::{Expected, weights_of};
use super::prior::Beta;
use super::trials::Target;

/// The arcs into a node are inverted in groups of this size, which bounds the work at a hub.
const GROUP: usize = 64;

impl Em<'_> {
    /// The targets that are left once `must_stop` holds get the widest intervals that their priors allow.
    pub(super) fn strengths(&self, must_stop: impl Fn() -> bool + Sync) -> Vec<Box<[f64]>> {
        let (rule, outside) = (self.trials.rule, self.parameters.outside);
        let strengths = |(index, target): (usize, &Target)| {
            let (weights, priors) =
                (&self.parameters.weights[index], Vec::from_iter(self.priors(index)));
            let mut expected = Vec::new();
            target.expect(rule, weights, outside, &mut expected);
            let information = match must_stop() {
                true => floors(&priors, weights),
                false => information(target, rule, weights, outside, &priors, &expected),
            };
            let strength = |(place, &source): (usize, &NodeId)| {
                // A prior that was fitted to the arc's ends is itself uncertain.
                let of_prior = self.means[index].relative_variance
                    + self.sources[source as usize].relative_variance;
                let of_odds = 1.0 / information[place]
                    + priors[place].share(expected[place]).powi(2) * of_prior;
                1.0 / (of_odds * variance(weights[place]))
            };
            self.trials.sources(target).iter().enumerate().map(strength).collect()
        };
        self.trials.targets.par_iter().enumerate().map(strengths).collect()
    }
}

/// No data leave a weight less certain than this.
fn floors(priors: &[Beta], weights: &[f64]) -> Vec<f64> {
    let floor =
        |(prior, weight): (&Beta, &f64)| (prior.a * (1.0 - weight)).min(prior.b * weight) / 2.0;
    priors.iter().zip(weights).map(floor).collect()
}

fn variance(chance: f64) -> f64 {
    chance * (1.0 - chance)
}

/// 1 over the variance of each weight's log-odds.
fn information(
    target: &Target,
    rule: Rule,
    weights: &[f64],
    outside: f64,
    priors: &[Beta],
    expected: &[Expected],
) -> Vec<f64> {
    let mut information: Vec<f64> = (weights.iter().zip(expected).zip(&target.arcs).zip(priors))
        .map(|(((&weight, expected), arc), prior)| {
            let credit =
                weight * rule.credit_rate(rule.chance([weight].into_iter(), outside), outside);
            (prior.strength() + expected.trials) * variance(weight)
                - f64::from(arc.sole_causes) * variance(credit)
        })
        .collect();
    let floors = floors(priors, weights);

    if !target.shared_causes.is_empty() {
        let size = weights.len().min(GROUP);
        let mut matrices = vec![0.0; size * weights.len().next_multiple_of(size)];
        for causes in target.shared_causes.iter() {
            let chance = rule.chance(weights_of(causes, weights), outside);
            let credit = |place: u32| weights[place as usize] * rule.credit_rate(chance, outside);
            // Under a threshold one cause rules out the others. Independent ones only make them less likely.
            let exclusion = if rule == Rule::Threshold { 1.0 } else { 1.0 - chance };
            for group in
                causes.chunk_by(|&one, &other| one as usize / size == other as usize / size)
            {
                for &one in group {
                    information[one as usize] -= variance(credit(one));
                    let row = &mut matrices[one as usize * size..][..size];
                    let own = exclusion * credit(one);
                    group
                        .iter()
                        .for_each(|&other| row[other as usize % size] += own * credit(other));
                }
            }
        }
        let groups = information.chunks_mut(size).zip(floors.chunks(size));
        for (matrix, (diagonal, floors)) in matrices.chunks_mut(size * size).zip(groups) {
            marginalize(matrix, size, diagonal, floors);
        }
    }
    information.into_iter().zip(floors).map(|(information, floor)| information.max(floor)).collect()
}

/// Gives `matrix` this `diagonal`, and replaces each entry of that with 1 over the inverse's, by Gauss-Jordan
/// elimination. Away from a maximum a pivot can be negative, so none is taken below its floor.
fn marginalize(matrix: &mut [f64], size: usize, diagonal: &mut [f64], floors: &[f64]) {
    diagonal.iter().enumerate().for_each(|(at, &entry)| matrix[at * size + at] = entry);
    let mut pivot_row = vec![0.0; size];
    for (at, &floor) in floors.iter().enumerate() {
        let pivot = std::mem::replace(&mut matrix[at * size + at], 1.0).max(floor);
        pivot_row
            .iter_mut()
            .zip(&matrix[at * size..])
            .for_each(|(own, entry)| *own = entry / pivot);
        for row in matrix.chunks_mut(size) {
            let factor = std::mem::take(&mut row[at]);
            if factor != 0.0 {
                row.iter_mut().zip(&pivot_row).for_each(|(entry, own)| *entry -= factor * own);
            }
        }
        matrix[at * size..][..size].copy_from_slice(&pivot_row);
    }
    diagonal
        .iter_mut()
        .enumerate()
        .for_each(|(at, entry)| *entry = entry.min(1.0 / matrix[at * size + at]));
}
