//! What is believed of a chance of success before its own counts are seen.
//!
//! A fitted prior has the table's pooled rate as its mean, so a pair without a success is never
//! estimated above that rate. Its strength, in trials, is the most probable one under the
//! beta-binomial model: rates that differ by no more than chance give a strong prior.

use im_core::{Prior, check, parallel};
use rayon::prelude::*;

use super::Instance;
use super::beta::Beta;
use super::evidence::{Counts, Evidence, MAX_COUNT};
use crate::Error;

/// Smaller parameters give slopes near those that stand for infinity.
const LEAST_PARAMETER: f64 = 1e-30;

/// Beyond this many distinct counts, the strength is fitted to a sample of the rows.
const MAX_TALLY: usize = 4096;

fn checked(successes: f64, failures: f64) -> Result<Counts, im_core::Error> {
    for (name, value) in [("the prior's A", successes), ("the prior's B", failures)] {
        let is_valid = (LEAST_PARAMETER..=MAX_COUNT).contains(&value);
        check::that(is_valid, name, value, "between 1e-30 and 1e15")?;
    }
    Ok(Counts { successes, failures })
}

impl Instance {
    /// The same counts under another prior. A fitted one has the pooled rate of all edges as its mean.
    ///
    /// ```
    /// use im_core::Prior;
    /// use im_submodular::allocation::Instance;
    ///
    /// let uniform = Instance::from_observations([("tv", "ana", 200, 999_800), ("web", "ana", 0, 50)])?;
    /// let fitted = uniform.clone().with_prior(Prior::Fit)?;
    /// let web = |instance: &Instance| 1.0 - instance.edges()[1].failure;
    /// assert!(web(&uniform) > 0.019 && web(&fitted) < 0.0002);
    /// # Ok::<(), im_submodular::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the instance holds estimates, or a parameter is not between 1e-30 and 1e15.
    pub fn with_prior(mut self, prior: Prior) -> Result<Self, Error> {
        let needs_counts = || check::invalid("the evidence", "probabilities", "counts for a prior");
        let counts = self.counts.as_ref().ok_or_else(needs_counts)?;
        let prior = match prior {
            Prior::Beta(successes, failures) => checked(successes, failures)?,
            _ => fit(counts),
        };
        let edges = self.edges.par_iter_mut().zip(&mut self.successes).zip(counts);
        edges.for_each(|((edge, successes), &counts)| {
            (*edge, *successes) = Evidence::Counts(counts).edge(edge.channel, edge.customer, prior);
        });
        Ok(Self { prior, has_own_prior: true, ..self })
    }

    /// Whether [`with_prior`](Self::with_prior) has replaced the uniform prior that counts start with.
    pub fn has_own_prior(&self) -> bool {
        self.has_own_prior
    }

    /// The prior's successes and failures, `[A, B]`, if the instance came from counts.
    pub fn prior(&self) -> Option<[f64; 2]> {
        self.has_posterior().then_some([self.prior.successes, self.prior.failures])
    }
}

fn fit(counts: &[Counts]) -> Counts {
    let pooled = counts.iter().copied().reduce(Counts::plus).unwrap_or(Counts::UNIFORM_PRIOR);
    if pooled.successes == 0.0 || pooled.failures == 0.0 {
        // Nothing tells the rates apart. Half an outcome keeps the unseen one possible.
        return Counts { successes: pooled.successes.max(0.5), failures: pooled.failures.max(0.5) };
    }
    // A stronger prior than the other edges' trials would count the largest edge twice.
    let largest = counts.iter().map(|counts| counts.trials()).fold(0.0, f64::max);
    let weakest = Counts::UNIFORM_PRIOR.trials();
    let strongest = (pooled.trials() - largest).clamp(weakest, MAX_COUNT);
    let prior_at = |log_strength: f64| {
        let scale = log_strength.exp2().clamp(weakest, strongest) / pooled.trials();
        Counts {
            successes: (scale * pooled.successes).max(LEAST_PARAMETER),
            failures: (scale * pooled.failures).max(LEAST_PARAMETER),
        }
    };

    let tally = tally(counts);
    let best_of = |log_strengths: Vec<f64>| {
        let score = |at: f64| (log_posterior(prior_at(at), &tally), at);
        let scores = parallel::map(log_strengths, score);
        scores.into_iter().max_by(|a, b| a.0.total_cmp(&b.0)).map_or(0.0, |best| best.1)
    };
    // There can be several peaks, so every doubling is tried before the best is refined.
    let rough = best_of((1..=strongest.log2().ceil() as u32).map(f64::from).collect());
    prior_at(best_of((-7..=7).map(|step| rough + f64::from(step) / 8.0).collect()))
}

/// The distinct counts, and how often each occurs. If they are many, evenly spaced ones stand for all.
fn tally(counts: &[Counts]) -> Vec<(Counts, f64)> {
    let mut sorted = counts.to_vec();
    sorted.par_sort_unstable_by_key(|row| (row.successes.to_bits(), row.failures.to_bits()));
    let runs = sorted.chunk_by(PartialEq::eq);
    let middle = |rows: &[Counts]| (rows[rows.len() / 2], rows.len() as f64);
    if runs.clone().count() <= MAX_TALLY {
        return runs.map(middle).collect();
    }
    sorted.chunks(sorted.len().div_ceil(MAX_TALLY)).map(middle).collect()
}

/// The beta-binomial likelihood, times `1/√strength`, as a logarithm. That factor picks a weak
/// prior where the counts leave the strength open.
fn log_posterior(prior: Counts, tally: &[(Counts, f64)]) -> f64 {
    let log_likelihood = |&(counts, times): &(Counts, f64)| {
        // The chance of the failures, and then that of the successes after them.
        let failure = Beta { alpha: prior.failures, beta: prior.successes };
        let success = Beta { alpha: prior.successes, beta: prior.failures + counts.failures };
        times * (failure.log_moment(counts.failures)[0] + success.log_moment(counts.successes)[0])
    };
    tally.iter().map(log_likelihood).sum::<f64>() - 0.5 * prior.trials().ln()
}
