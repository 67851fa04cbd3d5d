//! OPIM-C, and sampling on until the quality levels off.

use im_core::{Limits, NodeId, ReverseSampler, Selection, Stop, check};

use super::collection::lower;
use super::collection::{Choice, SampleCollection};
use super::fresh::Test;
use super::{Options, Task, option_setters};
use crate::Error;
use crate::coverage::MOST_SETS;
use crate::rules::{Rules, rule_setters};

/// Where the spread is a tiny share of the total, levelling off ends at this many samples over its tolerance.
const MOST_SAMPLES_BY_TOLERANCE: f64 = 8000.0;

/// OPIM-C of Tang, Tang, Xiao and Yuan, ["Online Processing Algorithms for Influence
/// Maximization"](https://doi.org/10.1145/3183713.3183749).
///
/// It picks seeds greedily on a collection of reverse-reachable sets, which also bounds the optimum
/// from above, and bounds their spread from below on as many fresh sets. It doubles the collection until
/// the ratio, which is the result's `guarantee`, reaches `1 − 1/e − ε`. The expected time is
/// `O((k·ln n + ln(1/δ))·(n + m)/ε²)`.
///
/// The guarantee arrives long before the seeds are as good as they can be, so by default it then goes on
/// until their quality [levels off](Self::level_off). The result's `value` and `prefix_values` come from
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
/// assert!(found.guarantee > Some(0.53));
/// # Ok::<(), im_submodular::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("OPIM-C", "RIS", "reverse influence sampling", "HIST", "SUBSIM"))]
pub struct Opim<'a> {
    rules: Rules,
    options: Options,
    level_off: Option<f64>,
    limits: Limits<'a>,
}

impl<'a> Opim<'a> {
    rule_setters!();

    fn with_rules(rules: Rules) -> Self {
        Self {
            rules,
            options: Options::default(),
            level_off: Some(1e-3),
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

    option_setters!();

    /// Selects. A run that reaches a limit returns its best seeds with their weaker guarantee.
    ///
    /// # Errors
    /// If an option or a node is out of range.
    pub fn run(&self, sampler: &dyn ReverseSampler) -> Result<Selection, Error> {
        self.level_off
            .map_or(Ok(()), |tolerance| check::proper_fraction("level_off", tolerance))?;
        let task = Task { rules: &self.rules, options: &self.options, limits: &self.limits };
        let mut collection = SampleCollection::new(task, sampler)?.with_sentinels();
        let (first, rounds) = self.schedule(&collection);
        let a = (3.0 * f64::from(rounds) / collection.delta).ln();
        let (mut last, mut refined, mut round) = (None, None, 0);
        loop {
            let (choice, mut limit) = collection.choose(first * 2_f64.powi(round), &mut last)?;
            if limit.is_none() && collection.is_held_back(&choice) {
                collection.give_up_sentinels();
                (last, refined) = (None, None);
                continue;
            }
            round += 1;
            collection.record(&choice, a);
            // Fresh samples will hardly be covered better than these, so a test could only fail.
            let promise = lower(choice.share(), choice.samples, a) / choice.upper(a);
            let is_promising = promise >= collection.target();
            let is_settled =
                collection.constraints.pool.is_empty() && choice.cover.seeds.is_empty();
            refined
                .take_if(|seeds: &mut Vec<NodeId>| !seeds.starts_with(&collection.sentinels.nodes));
            let mut is_level = refined.is_some()
                || is_promising && self.is_level(&collection, &choice, last.as_ref())?;
            if let Some(tolerance) = self.level_off
                && limit.is_none()
                && is_promising
                && (is_level || collection.prefers_worlds(&choice, promise))
            {
                if collection.doubts_sentinels(&choice) && collection.can_start_again()? {
                    collection.seek_better_sentinels();
                    (last, refined, round) = (None, None, round - 1);
                    continue;
                } else if !is_level {
                    (refined, limit) = collection.choose_on_worlds(tolerance)?;
                    is_level = refined.is_some();
                }
            }
            let is_last = limit.is_some() || round == rounds;
            if is_last || is_settled || (is_promising && is_level) {
                let test = test_the_better(&mut collection, &choice, refined.as_deref())?;
                let is_proved =
                    is_settled || test.lower(a) >= collection.target() * choice.upper(a);
                let end = if is_proved { Some(Stop::Converged) } else { test.stop };
                if let Some(stop) = limit.or(end).or(is_last.then_some(Stop::Stalled)) {
                    return Ok(collection.finish(&choice, test, a, stop)?);
                }
            }
            last = Some(choice);
        }
    }

    /// The size of the first collection, and the most rounds.
    fn schedule(&self, collection: &SampleCollection) -> (f64, i32) {
        let (ratio, tail) = (collection.constraints.ratio(), (6.0 / collection.delta).ln());
        let root = ratio * tail.sqrt() + (ratio * (collection.ln_choices() + tail)).sqrt();
        let first = 2.0 * root * root;
        let most_growth = MOST_SETS as f64 / first;
        let seeds = collection.constraints.most_seeds() as f64;
        let for_guarantee = collection.node_count() / (seeds * collection.epsilon.powi(2));
        let for_level =
            self.level_off.map_or(0.0, |tolerance| MOST_SAMPLES_BY_TOLERANCE / tolerance / first);
        let growth = for_guarantee.max(for_level).min(most_growth);
        (first, growth.log2().ceil().max(0.0) as i32 + 1)
    }

    fn is_level(
        &self,
        collection: &SampleCollection,
        choice: &Choice,
        last: Option<&Choice>,
    ) -> Result<bool, im_core::Error> {
        let (Some(tolerance), covered) = (self.level_off, choice.cover.covered) else {
            return Ok(true);
        };
        // On few samples the seeds can stay the same by chance.
        let last = last.filter(|_| covered * tolerance >= 20.0);
        let is_like =
            |last| collection.covered_by(last).map(|theirs| theirs >= (1.0 - tolerance) * covered);
        Ok(covered * tolerance.powi(2) >= 1.0
            || choice.samples as f64 * tolerance >= MOST_SAMPLES_BY_TOLERANCE
            || last.map_or(Ok(false), is_like)?)
    }
}

/// The seeds from whole worlds are nearly always the better, but a few worlds can miss a rare and large
/// outcome that samples meet. The bounds' chance of failure allows for two tests in a round.
fn test_the_better(
    collection: &mut SampleCollection,
    choice: &Choice,
    refined: Option<&[NodeId]>,
) -> Result<Test, im_core::Error> {
    let Some(refined) = refined else {
        return collection.test([&choice.cover.seeds], choice.samples).map(|[test]| test);
    };
    let [sampled, refined] = collection.test([&choice.cover.seeds, refined], choice.samples)?;
    Ok(if refined.is_behind(&sampled, collection.sentinels.nodes.len()) {
        sampled
    } else {
        refined
    })
}
