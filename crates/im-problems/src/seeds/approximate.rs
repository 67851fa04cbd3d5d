//! Seeds under SIS in discrete time.
//!
//! It has no reverse-reachable sets, because a node that is infected already cannot be infected for the next
//! step. The same process along the reversed arcs is far cheaper than a search, and a close guide unless the
//! chances are so high that the number infected swings from step to step.

use std::ops::Range;

use im_core::{NodeId, NodeSets, ReverseSampler, Selection};
use im_diffusion::CascadeModel;
use im_submodular::Opim;

use crate::Error;

/// Samples that are only a guide are not worth the usual precision.
pub(super) const TOLERANCE: f64 = 0.01;

/// The choice of `opim` on the approximate samples, without the claims that need exact ones.
pub(super) fn select(opim: &Opim, model: &CascadeModel) -> Result<Selection, Error> {
    let mut found = opim.run(&Unchecked(model))?;
    (found.guarantee, found.bound, found.std_error) = (None, None, None);
    found.gain_std_errors.clear();
    found.trace.clear();
    Ok(found)
}

struct Unchecked<'a>(&'a CascadeModel);

impl ReverseSampler for Unchecked<'_> {
    fn node_count(&self) -> usize {
        self.0.node_count()
    }

    fn total_value(&self) -> f64 {
        self.0.total_value()
    }

    fn sample(
        &self,
        rng_seed: u64,
        range: Range<u64>,
        sentinels: &[NodeId],
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> NodeSets {
        self.0.sample(rng_seed, range, sentinels, must_stop)
    }
}
