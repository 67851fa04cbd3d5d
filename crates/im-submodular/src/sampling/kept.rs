//! Samples that outlive a selection.

use std::sync::Arc;

use im_core::{Error, NodeId, ReverseSampler};

use super::aim::Level;
use super::collection::{Choice, SampleCollection, Store};
use super::sentinels::Pilot;
use crate::coverage::{MOST_SETS, Tally};

/// The second collection is this many times the first. Fewer seeds reach a smaller share, whose proof takes more
/// samples, and a later question should find them there.
pub(super) const CHECK_FACTOR: usize = 4;

/// The samples of one model, which [`Opim::run_on`](super::Opim::run_on) draws once and asks again with another
/// `k`, or other candidates, costs or chosen seeds.
///
/// They are two independent collections. Seeds are chosen on the first, and the value and both bounds come from
/// the second. The guarantee therefore holds even for a question that was made from the seeds of earlier answers.
///
/// ```
/// use im_submodular::{Opim, Samples};
/// # use im_core::{NodeId, NodeSets, ReverseSampler};
/// # struct Loners;
/// # impl ReverseSampler for Loners {
/// #     fn node_count(&self) -> usize { 10 }
/// #     fn total_value(&self) -> f64 { 10.0 }
/// #     fn sample(&self, _: u64, range: std::ops::Range<u64>, _: &[NodeId], _: &(dyn Fn() -> bool + Sync)) -> NodeSets {
/// #         range.map(|i| [(i % 10) as u32]).collect()
/// #     }
/// # }
/// # let model = Loners;
///
/// let mut samples = Samples::new(model);
/// let first = Opim::new(3).run_on(&mut samples)?;
/// let more = Opim::new(2).chosen(&first.seeds).run_on(&mut samples)?;
/// assert_eq!((more.seeds.len(), more.evaluations), (5, 0));
/// # Ok::<(), im_submodular::Error>(())
/// ```
pub struct Samples<'a> {
    pub(super) sampler: Arc<dyn ReverseSampler + Send + 'a>,
    pub(super) store: Option<Store>,
}

impl<'a> Samples<'a> {
    /// As yet no samples of `sampler`.
    pub fn new(sampler: impl ReverseSampler + Send + 'a) -> Self {
        Self { sampler: Arc::new(sampler), store: None }
    }
}

im_core::debug_fields!(Samples<'_> {});

/// The second collection.
pub(super) struct Check {
    pub(super) tally: Tally,
    /// The sentinels at which its samples ended.
    sentinels: Vec<NodeId>,
    /// The seeds that were last tested on it, and what their prefixes cover.
    latest: (Vec<NodeId>, Vec<f64>),
}

impl Check {
    fn new(tally: Tally, sentinels: &[NodeId]) -> Self {
        Self { tally, sentinels: sentinels.to_vec(), latest: Default::default() }
    }

    pub(super) fn covered_by_prefixes(&mut self, seeds: &[NodeId]) -> Result<Vec<f64>, Error> {
        if self.latest.0 != seeds {
            self.latest = (seeds.to_vec(), self.tally.covered_by_prefixes(seeds)?);
        }
        Ok(self.latest.1.clone())
    }
}

impl SampleCollection<'_> {
    /// Goes on from the samples of an earlier selection, unless they have other ranks or end at sentinels that
    /// the rules no longer allow. From now on there is a second collection.
    pub(super) fn resume(&mut self, store: Option<Store>) -> Result<(), Error> {
        let place = |ranks: &im_core::Ranks| (ranks.rank(), ranks.size());
        if let Some(store) = store.filter(|store| place(&store.tally.ranks) == place(&self.ranks)) {
            self.store = store;
            let Store { sentinels, tally, .. } = &mut self.store;
            if !sentinels.adapt(tally, &self.constraints)? {
                self.start_again(Some(Pilot::SHORT));
            }
        }
        self.most_bytes /= 1 + CHECK_FACTOR;
        let tally = self.empty_tally();
        self.store.check.get_or_insert(Check::new(tally, &[]));
        Ok(())
    }

    /// Grows the second collection in step with the first, or by less if time is up.
    pub(super) fn grow_check(&mut self) -> Result<(), Error> {
        let Some(mut check) = self.store.check.take() else { return Ok(()) };
        if check.sentinels != self.store.sentinels.nodes {
            check = Check::new(self.empty_tally(), &self.store.sentinels.nodes);
        }
        loop {
            let held = check.tally.size.weight;
            let wanted = (CHECK_FACTOR as f64 * self.store.tally.size.weight).min(MOST_SETS as f64);
            if held >= wanted || held > 0.0 && self.is_late(8)? {
                self.store.check = Some(check);
                return Ok(());
            }
            let count = self.batch((wanted - held) as u64);
            check.latest = Default::default();
            let batch = self.draw_fresh(count, check.sentinels.len())?;
            self.store.sentinels.add_sets(&mut check.tally, &batch.own)?;
        }
    }

    /// Prepares both collections for more questions like that of `choice`.
    pub(super) fn condense(&mut self, choice: &Choice) -> Result<(), Error> {
        if self.constraints.is_count && !self.is_late(2)? {
            let (Store { tally, check, .. }, cover) = (&mut self.store, &choice.cover);
            for tally in check.iter_mut().map(|check| &mut check.tally).chain([tally]) {
                tally.condense(
                    &cover.seeds,
                    cover.last_rate * tally.size.weight / choice.samples as f64,
                )?;
            }
        }
        Ok(())
    }

    /// Whether the samples levelled off for an earlier selection, and do for these `seeds` too.
    pub(super) fn stays_level(&self, seeds: &[NodeId], tolerance: f64) -> Result<bool, Error> {
        let (Some(Level { picks, .. }), Some(check)) = (self.store.level, &self.store.check) else {
            return Ok(false);
        };
        if seeds.len() - self.constraints.chosen.len() <= picks {
            return Ok(true);
        }
        let is_comparable = check.sentinels == self.store.sentinels.nodes;
        Ok(is_comparable
            && check.tally.covered_by(seeds)?
                >= (1.0 - tolerance) * self.cover(&check.tally)?.covered)
    }
}
