//! Seeds with a guarantee, from reverse-reachable sets.

mod aim;
mod collection;
mod confidence;
mod forwards;
mod fresh;
mod imm;
mod kept;
mod opim;
mod rounds;
mod sentinels;
mod worlds;

use im_core::rules::Rules;
use im_core::{Limits, Ranks, check};
pub use imm::Imm;
pub use kept::Samples;
pub use opim::Opim;

use crate::coverage::GREEDY_RATIO;

/// The options that both methods have.
#[derive(Debug, Clone)]
struct Options {
    epsilon: f64,
    delta: Option<f64>,
    memory_limit: Option<f64>,
    rng_seed: u64,
    ranks: Ranks,
}

impl Default for Options {
    fn default() -> Self {
        Self { epsilon: 0.1, delta: None, memory_limit: None, rng_seed: 0, ranks: Ranks::default() }
    }
}

impl Options {
    /// Checks the options, and returns δ.
    fn check(&self, node_count: usize) -> Result<f64, im_core::Error> {
        let is_useful = self.epsilon > 0.0 && self.epsilon < GREEDY_RATIO;
        check::that(is_useful, "epsilon", self.epsilon, "above 0 and below 1 − 1/e = 0.632")?;
        let delta = self.delta.unwrap_or(1.0 / node_count.max(100) as f64);
        check::proper_fraction("delta", delta)?;
        Ok(delta)
    }
}

/// What either method is asked to do.
struct Task<'t, 'a> {
    rules: &'t Rules,
    options: &'t Options,
    limits: &'t Limits<'a>,
}

/// Gives a method with the fields `options` and `limits` their setters.
macro_rules! option_setters {
    () => {
        im_core::setters! {
            /// Samples until the guarantee is at least `1 − 1/e − ε`, or half of that under a budget. The
            /// default is 0.1.
            epsilon(epsilon: f64) => options.epsilon = epsilon;
            /// The chance δ that the guarantee or the bound is wrong. The default is `1/n`, and at most 1%.
            delta(delta: f64) => options.delta = Some(delta);
            /// Stops sampling, with a weaker guarantee, when the samples and their index could take this
            /// many megabytes on each rank. The default is 2,000, or a third of the memory if that is less.
            memory_limit(megabytes: f64) => options.memory_limit = Some(megabytes);
            /// Determines the samples. The default is 0.
            rng_seed(rng_seed: u64) => options.rng_seed = rng_seed;
            /// Shares the samples among processes, which must all make this run. Each holds only its own, and
            /// all get the seeds that one alone would.
            ranks(ranks: &im_core::Ranks) => options.ranks = ranks.clone();
        }

        im_core::limit_setters!('a, max_samples, "samples to choose on; as many again test the choice");
    };
}
use option_setters;
