//! OPIM-C, and sampling on until the quality levels off.

use im_core::rules::Rules;
use im_core::{Limits, ReverseSampler, Selection, check};

use super::collection::SampleCollection;
use super::rounds::Rounds;
use super::sentinels::Pilot;
use super::{Options, Samples, Task, option_setters};
use crate::Error;

/// OPIM-C of Tang, Tang, Xiao and Yuan, ["Online Processing Algorithms for Influence
/// Maximization"](https://doi.org/10.1145/3183713.3183749).
///
/// It picks seeds greedily on a collection of reverse-reachable sets, which also bounds the optimum
/// from above, and bounds their spread from below on as many fresh sets. It doubles the collection until
/// the ratio, which is the result's `guarantee`, reaches `1 − 1/e − ε`. The expected time is
/// `O((k·ln n + ln(1/δ))·(n + m)/ε²)`.
///
/// The guarantee arrives long before the seeds are as good as they can be, so by default it then goes on
/// until their quality [levels off](Self::level_off), and then towards a [guarantee](Self::guarantee) of 0.95.
/// That takes a tighter bound than the paper's, from a Lagrange multiplier for each sample. Swaps improve the
/// greedy seeds, and [forward runs](ReverseSampler::simulate) raise the lower end where they are cheaper.
///
/// The result's `value` and `prefix_values` come from
/// samples that played no part in the choice. Its `trace` has the proved lower and upper bounds of each round,
/// and last that `value`.
///
/// Where cascades go viral, the first samples show it by their size. A few seeds that are in the large ones
/// are then fixed as sentinels, and later samples [end when they meet one](ReverseSampler::sample), after
/// Guo, Wang, Wei and Chen, ["Influence Maximization Revisited"](https://doi.org/10.1145/3318464.3389740). If
/// the sampler offers [whole worlds](ReverseSampler::sketch), the levelling off moves on to those.
///
/// ```
/// use std::ops::Range;
/// use im_core::{NodeId, NodeSets, ReverseSampler};
/// use im_submodular::Opim;
///
/// /// Node 0 influences all ten nodes, and the others only themselves.
/// struct Star;
///
/// impl ReverseSampler for Star {
///     fn node_count(&self) -> usize { 10 }
///     fn total_value(&self) -> f64 { 10.0 }
///     fn sample(&self, _: u64, range: Range<u64>, _: &[NodeId], _: &(dyn Fn() -> bool + Sync)) -> NodeSets {
///         range.map(|i| if i % 10 == 0 { vec![0] } else { vec![(i % 10) as u32, 0] }).collect()
///     }
/// }
///
/// let found = Opim::new(1).run(&Star)?;
/// assert_eq!((found.seeds, found.value), (vec![0], 10.0));
/// assert!(found.guarantee > Some(0.95));
/// # Ok::<(), im_submodular::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("OPIM-C", "RIS", "reverse influence sampling", "HIST", "SUBSIM"))]
pub struct Opim<'a> {
    rules: Rules,
    options: Options,
    level_off: Option<f64>,
    guarantee: Option<f64>,
    limits: Limits<'a>,
}

impl<'a> Opim<'a> {
    im_core::rule_setters!();

    fn with_rules(rules: Rules) -> Self {
        Self {
            rules,
            options: Options::default(),
            level_off: Some(1e-3),
            guarantee: None,
            limits: Limits::default(),
        }
    }

    /// Goes on doubling until the new seeds beat the last ones by at most this share, even on the
    /// samples that the new ones were chosen on; or until the value itself is known that closely, or
    /// there are 8,000 / `tolerance` samples.
    /// `None` stops at the guarantee, as the paper does. The default is 0.001.
    pub fn level_off(self, tolerance: impl Into<Option<f64>>) -> Self {
        Self { level_off: tolerance.into(), ..self }
    }

    /// Samples until this share of the optimum is proved, between 0 and 1. It ends as [`Stalled`](im_core::Stop::Stalled) if no
    /// number of samples would prove it. By default, a run that levels off aims at 0.95, and ends as
    /// [`WorkLimit`](im_core::Stop::WorkLimit) where that would take over four times the samples.
    pub fn guarantee(self, guarantee: f64) -> Self {
        Self { guarantee: Some(guarantee), ..self }
    }

    option_setters!();

    /// Selects. A run that reaches a limit returns its best seeds with their weaker guarantee.
    ///
    /// # Errors
    /// If an option or a node is out of range.
    pub fn run(&self, sampler: &dyn ReverseSampler) -> Result<Selection, Error> {
        Ok(Rounds::new(self.start(sampler)?, self.level_off, self.guarantee).run()?.0)
    }

    /// The same on [`Samples`] that earlier runs have drawn, to which it adds only if they do not suffice.
    ///
    /// # Errors
    /// If an option or a node is out of range.
    pub fn run_on(&self, samples: &mut Samples) -> Result<Selection, Error> {
        let mut collection = self.start(&*samples.sampler)?;
        collection.resume(samples.store.take())?;
        let (found, store) = Rounds::new(collection, self.level_off, self.guarantee).run()?;
        samples.store = Some(store);
        Ok(found)
    }

    fn start<'s>(&'s self, sampler: &'s dyn ReverseSampler) -> Result<SampleCollection<'s>, Error> {
        for (name, share) in [("level_off", self.level_off), ("guarantee", self.guarantee)] {
            share.map_or(Ok(()), |share| check::proper_fraction(name, share))?;
        }
        let task = Task { rules: &self.rules, options: &self.options, limits: &self.limits };
        let mut collection = SampleCollection::new(task, sampler)?;
        collection.start_again(Some(Pilot::SHORT));
        Ok(collection)
    }
}
