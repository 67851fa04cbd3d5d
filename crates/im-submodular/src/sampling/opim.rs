//! OPIM-C, and sampling on until the quality levels off.

use im_core::rules::Rules;
use im_core::{Limits, NodeId, ReverseSampler, Selection, Stop, check};

use super::aim::{Aim, USUAL_AIM};
use super::collection::{Choice, SampleCollection, Store};
use super::fresh::{MOST_LOOKS, Test};
use super::sentinels::Pilot;
use super::{Options, Samples, Task, option_setters};
use crate::Error;
use crate::coverage::{MOST_SETS, greedy_ratio};

/// Where the spread is a tiny share of the total, levelling off ends at this many samples over its tolerance.
const MOST_SAMPLES_BY_TOLERANCE: f64 = 8000.0;

/// Raising the lower end may cost this many times the collection. Beyond that it is better to double it.
const MOST_RAISING: f64 = 2.0;

/// In each round a bound can fail on the optimum, on two lists of seeds, on runs, and at each look at more samples.
const BOUNDS_PER_ROUND: u32 = 4 + MOST_LOOKS;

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

    /// Samples until this share of the optimum is proved, between 0 and 1. It ends as [`Stop::Stalled`] if no
    /// number of samples would prove it. By default, a run that levels off aims at 0.95, and ends as
    /// [`Stop::WorkLimit`] where that would take over four times the samples.
    pub fn guarantee(self, guarantee: f64) -> Self {
        Self { guarantee: Some(guarantee), ..self }
    }

    option_setters!();

    /// Selects. A run that reaches a limit returns its best seeds with their weaker guarantee.
    ///
    /// # Errors
    /// If an option or a node is out of range.
    pub fn run(&self, sampler: &dyn ReverseSampler) -> Result<Selection, Error> {
        Ok(self.select(self.start(sampler)?)?.0)
    }

    /// The same on [`Samples`] that earlier runs have drawn, to which it adds only if they do not suffice.
    ///
    /// # Errors
    /// If an option or a node is out of range.
    pub fn run_on(&self, samples: &mut Samples) -> Result<Selection, Error> {
        let mut collection = self.start(&*samples.sampler)?;
        collection.resume(samples.store.take())?;
        let (found, store) = self.select(collection)?;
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

    fn select(
        &self,
        mut collection: SampleCollection,
    ) -> Result<(Selection, Store), im_core::Error> {
        let (first, rounds) = self.schedule(&collection);
        let first = first.max(collection.store.tally.size.weight);
        // Two more rounds are those after which the sentinels are changed.
        let a = (f64::from(BOUNDS_PER_ROUND) * f64::from(rounds + 2) / collection.delta).ln();
        let (aim, least) = (self.aim(&collection), collection.target());
        let (mut last, mut refined, mut round, mut was_level) = (None, None, 0, false);
        loop {
            let (mut choice, mut limit) =
                collection.choose(first * 2_f64.powi(round), &mut last)?;
            if limit.is_none() && collection.is_held_back(&choice) {
                collection.start_again(None);
                (last, refined, was_level) = (None, None, false);
                continue;
            }
            round += 1;
            collection.record(&choice, a);
            let promise = choice.plain_promise(a);
            let is_settled =
                collection.constraints.pool.is_empty() && choice.cover.seeds.is_empty();
            refined.take_if(|seeds: &mut Vec<NodeId>| {
                !seeds.starts_with(&collection.store.sentinels.nodes)
            });
            let prefers_worlds =
                self.level_off.is_some() && collection.prefers_worlds(&choice, promise);
            let mut is_level = was_level
                || promise >= least
                    && self.is_level(&collection, &choice, last.as_ref(), prefers_worlds)?;
            if limit.is_none() && !was_level && promise >= least && (is_level || prefers_worlds) {
                if collection.doubts_sentinels(&choice) && collection.can_start_again()? {
                    collection.start_again(Some(Pilot::LONG));
                    (last, refined, round) = (None, None, round - 1);
                    continue;
                } else if let Some(tolerance) = self.level_off.filter(|_| !is_level) {
                    (refined, limit) = collection.choose_on_worlds(tolerance)?;
                    is_level = refined.is_some();
                }
            }
            let mut end = limit.or((round >= rounds).then_some(Stop::Stalled));
            if end.is_none() && !is_settled && !is_level {
                collection.prepare_for_time_limit(&mut choice)?;
                last = Some(choice);
                continue;
            }

            if end != Some(Stop::Cancelled) || collection.store.check.is_some() {
                collection.refine(
                    &mut choice,
                    last.as_ref().filter(|_| was_level),
                    aim.guarantee,
                    a,
                )?;
            }
            let mut samples = choice.samples;
            if is_level && aim.guarantee > least {
                let level = collection.note_level(&choice);
                let hopeless =
                    collection.give_up(&choice, aim, level, a).filter(|_| promise >= least);
                if end.is_none()
                    && hopeless.is_some()
                    && aim.is_required
                    && !collection.store.sentinels.fixed.is_empty()
                    && choice.promise(f64::INFINITY, a) < aim.guarantee
                {
                    collection.start_again(None);
                    (last, refined, was_level) = (None, None, false);
                    continue;
                }
                round += i32::from(
                    round + 1 < rounds && SampleCollection::skips_round(&choice, aim, level, a),
                );
                (end, was_level) = (end.or(hopeless), true);
                // A last test cannot be raised towards the aim, so it is larger.
                samples = samples.min(level.samples * if end.is_some() { 2 } else { 1 });
            }
            if end.is_some() || is_settled || choice.promise(1.0 + MOST_RAISING, a) >= aim.guarantee
            {
                let mut test =
                    test_the_better(&mut collection, &choice, refined.as_deref(), samples)?;
                let needed = aim.guarantee * choice.upper(a);
                if matches!(limit, None | Some(Stop::MemoryLimit)) && aim.guarantee > least {
                    let most_work =
                        MOST_RAISING * choice.evidence.samples * collection.sample_work();
                    collection.raise(&mut test, needed, a, most_work)?;
                }
                let is_proved = is_settled || test.lower(a) >= needed;
                let own = if is_proved { Some(Stop::Converged) } else { test.stop };
                if let Some(stop) = limit.filter(|_| !is_level).or(own).or(end) {
                    return collection.finish(&choice, test, a, stop);
                }
            }
            last = Some(choice);
        }
    }

    fn aim(&self, collection: &SampleCollection) -> Aim {
        let usual = self.level_off.map_or(0.0, |_| USUAL_AIM);
        let guarantee = self.guarantee.unwrap_or(usual).max(collection.target());
        Aim { guarantee, is_required: self.guarantee.is_some() }
    }

    /// The size of the first collection, and the most rounds.
    fn schedule(&self, collection: &SampleCollection) -> (f64, i32) {
        let (ratio, tail) = (greedy_ratio(&collection.constraints), (6.0 / collection.delta).ln());
        let root = ratio * tail.sqrt() + (ratio * (collection.ln_choices() + tail)).sqrt();
        let first = 2.0 * root * root;
        let most_growth = MOST_SETS as f64 / first;
        let seeds = collection.constraints.most_seeds() as f64;
        let for_guarantee = collection.node_count() / (seeds * collection.epsilon.powi(2));
        let for_level =
            self.level_off.map_or(0.0, |tolerance| MOST_SAMPLES_BY_TOLERANCE / tolerance / first);
        let for_aim = self.guarantee.map_or(0.0, |_| f64::INFINITY);
        let growth = for_guarantee.max(for_level).max(for_aim).min(most_growth);
        (first, growth.log2().ceil().max(0.0) as i32 + 1)
    }

    fn is_level(
        &self,
        collection: &SampleCollection,
        choice: &Choice,
        last: Option<&Choice>,
        prefers_worlds: bool,
    ) -> Result<bool, im_core::Error> {
        let (Some(tolerance), covered) = (self.level_off, choice.cover.covered) else {
            return Ok(true);
        };
        if last.is_none()
            && !prefers_worlds
            && collection.stays_level(&choice.cover.seeds, tolerance)?
        {
            return Ok(true);
        }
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
/// outcome that samples meet.
fn test_the_better(
    collection: &mut SampleCollection,
    choice: &Choice,
    refined: Option<&[NodeId]>,
    samples: u64,
) -> Result<Test, im_core::Error> {
    let Some(refined) = refined else {
        return collection.test([&choice.cover.seeds], samples).map(|[test]| test);
    };
    let [sampled, refined] = collection.test([&choice.cover.seeds, refined], samples)?;
    Ok(if refined.is_behind(&sampled, collection.store.sentinels.nodes.len()) {
        sampled
    } else {
        refined
    })
}
