//! The options that a study keeps.

use im_core::check;

use super::acquisition::Acquisition;
use crate::Kernel;

/// The overlaps of a pool take four bytes for each pair.
pub(super) const LARGEST_POOL: usize = 8192;

#[derive(Debug, Clone, Copy)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
pub(super) struct Options {
    pub(super) k: usize,
    pub(super) is_noisy: bool,
    pub(super) acquisition: Acquisition,
    pub(super) kernel: Kernel,
    pub(super) initial_sets: usize,
    pub(super) rng_seed: u64,
}

impl Options {
    pub(super) fn check(&self, pool_size: usize) -> Result<(), im_core::Error> {
        check::count("k", self.k, 1, LARGEST_POOL)?;
        check::count("pool_size", pool_size, self.k, LARGEST_POOL)?;
        if let Acquisition::UpperConfidenceBound(beta) = self.acquisition {
            check::non_negative("the confidence bound's beta", beta)?;
        }
        check::count("initial_sets", self.initial_sets, 1, 10_000)
    }
}
