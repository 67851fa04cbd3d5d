//! How likely the trials are under given weights, and what each arc is expected to have done in them.

use im_core::parallel;

use super::Rule;
use super::trials::{Target, Trials};

/// Targets are summed in blocks of this many, so that the number of threads changes no sum.
pub(super) const BLOCK: usize = 64;

/// The least chance of a failure. Counting gives some arcs the weight 1, and one miss would then decide all.
const LEAST_CHANCE: f64 = 1e-9;

/// The weights of the arcs into one target.
pub(super) type Weights = Box<[f64]>;

/// The weights into each target, and the chance that a node turns active in a window without them.
pub(super) struct Parameters {
    pub(super) weights: Vec<Weights>,
    pub(super) outside: f64,
}

/// An arc's expected successes, and the trials that they count against.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Expected {
    pub(super) successes: f64,
    pub(super) trials: f64,
}

impl Expected {
    pub(super) fn add(&mut self, factor: f64, other: Self) {
        self.successes += factor * other.successes;
        self.trials += factor * other.trials;
    }
}

pub(super) fn weights_of<'a>(set: &'a [u32], weights: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    set.iter().map(|&place| weights[place as usize])
}

/// The chance that arcs whose weights sum to `total` all fail.
pub(super) fn chance_of_failure(total: f64) -> f64 {
    (1.0 - total).max(LEAST_CHANCE)
}

impl Target {
    /// The E-step. Returns the expected activations from outside.
    pub(super) fn expect(
        &self,
        rule: Rule,
        weights: &[f64],
        outside: f64,
        expected: &mut Vec<Expected>,
    ) -> f64 {
        let mut from_outside = f64::from(self.unexplained);
        expected.clear();
        expected.extend(self.arcs.iter().zip(weights).map(|(arc, &weight)| {
            let mut successes = 0.0;
            if arc.sole_causes > 0 {
                let (count, chance) =
                    (f64::from(arc.sole_causes), rule.chance([weight].into_iter(), outside));
                successes = count * weight * rule.credit_rate(chance, outside);
                from_outside += count * outside / chance;
            }
            Expected { successes, trials: arc.trials.into() }
        }));
        for causes in self.shared_causes.iter() {
            let chance = rule.chance(weights_of(causes, weights), outside);
            let rate = rule.credit_rate(chance, outside);
            from_outside += outside / chance;
            for &place in causes {
                expected[place as usize].successes += weights[place as usize] * rate;
            }
        }
        if rule == Rule::Threshold {
            self.count_threshold_trials(weights, expected);
        }
        from_outside
    }

    pub(super) fn log_likelihood_of_failures(&self, weights: &[f64]) -> f64 {
        let failed = self.arcs.iter().zip(weights).filter(|(arc, _)| arc.failures > 0);
        let alone =
            failed.map(|(arc, &weight)| f64::from(arc.failures) * chance_of_failure(weight).ln());
        let joint = self
            .joint_failures
            .iter()
            .map(|set| chance_of_failure(weights_of(set, weights).sum()).ln());
        alone.chain(joint).sum()
    }

    fn log_likelihood(&self, rule: Rule, weights: &[f64], outside: f64) -> f64 {
        let sole = self.arcs.iter().zip(weights).filter(|(arc, _)| arc.sole_causes > 0);
        let sole = sole.map(|(arc, &weight)| {
            f64::from(arc.sole_causes) * rule.chance([weight].into_iter(), outside).ln()
        });
        let shared = self
            .shared_causes
            .iter()
            .map(|causes| rule.chance(weights_of(causes, weights), outside).ln());
        sole.chain(shared).sum::<f64>()
            + self.log_likelihood_of_failures(weights)
            + f64::from(self.unexplained) * outside.ln()
            + self.outside_failures * (-outside).ln_1p()
    }
}

impl Trials {
    pub(super) fn log_likelihood(&self, parameters: &Parameters) -> f64 {
        let Parameters { weights, outside } = parameters;
        self.sum(|index, target| target.log_likelihood(self.rule, &weights[index], *outside))
    }

    /// The sum of a term for each target and its index.
    pub(super) fn sum(&self, term: impl Fn(usize, &Target) -> f64 + Sync) -> f64 {
        let sums = parallel::map(self.targets.chunks(BLOCK).enumerate(), |(block, targets)| {
            (block * BLOCK..).zip(targets).map(|(index, target)| term(index, target)).sum::<f64>()
        });
        sums.iter().sum()
    }

    /// The chance of activation from outside, given their expected number. Adding 0.5 keeps it above 0.
    ///
    /// They count as 0 if the arcs can explain every event, since on a tiny graph the outside would fit as well as the arcs.
    pub(super) fn outside(&self, activations: f64) -> f64 {
        let activations = if self.unexplained > 0 { activations } else { 0.0 };
        (activations + 0.5) / (self.outside_trials + 1.0)
    }
}
