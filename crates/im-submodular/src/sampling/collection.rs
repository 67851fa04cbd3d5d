//! The samples that seeds are chosen on, under limits.

use im_core::rules::Constraints;
use im_core::{Error, Monitor, NodeSets, Ranks, ReverseSampler, Stop, memory};

use super::Task;
use super::aim::Level;
use super::confidence::{lower, upper};
use super::kept::Check;
use super::sentinels::{Pilot, Sentinels};
use crate::coverage::{Cover, GREEDY_RATIO, MOST_SETS, Tally, cover, greedy_ratio};

/// The default limit on the samples of one rank, where the memory allows it.
const MOST_BYTES: usize = 2_000_000_000;

/// The limits are looked at after about this many members, or this share of those that are held. Neither may
/// depend on the number of ranks, since sentinels are sought between batches.
const BATCH_MEMBERS: f64 = 1e6;
const BATCH_SHARE: f64 = 1.0 / 32.0;

/// A sentinel that is not the greedy choice can cost the gain of one more seed. Above this share of the
/// spread, a short pilot is not trusted.
const MOST_LOSS: f64 = 0.005;

pub(super) struct SampleCollection<'a> {
    pub(super) constraints: Constraints,
    pub(super) delta: f64,
    /// The loss that is accepted, scaled as the greedy ratio is.
    pub(super) epsilon: f64,
    pub(super) monitor: Monitor<'a>,
    pub(super) sampler: &'a dyn ReverseSampler,
    pub(super) ranks: Ranks,
    pub(super) store: Store,
    /// For all ranks together.
    pub(super) most_bytes: usize,
    pub(super) rng_seed: u64,
    /// What whole worlds have cost, in members of samples.
    pub(super) world_work: f64,
}

/// The part that does not depend on the rules, and can be kept for another selection.
pub(super) struct Store {
    pub(super) tally: Tally,
    pub(super) sentinels: Sentinels,
    /// The number of members at which sentinels are sought next, if they ever are.
    next_pilot: Option<usize>,
    pilot: Pilot,
    /// It exists if the samples are kept.
    pub(super) check: Option<Check>,
    pub(super) level: Option<Level>,
    /// How many samples were drawn to choose on, and how many samples and runs to test.
    drawn: u64,
    pub(super) tested: u64,
    /// The members of all samples so far, whether they were kept or not.
    pub(super) members_drawn: f64,
    /// The members and the number of the samples since the sentinels last changed.
    recent: (f64, f64),
}

/// This rank's share of some samples, and the size of all.
pub(super) struct Batch {
    pub(super) own: NodeSets,
    pub(super) count: u64,
    pub(super) members: f64,
}

/// Seeds, and the number of samples that they were chosen on.
pub(super) struct Choice {
    pub(super) cover: Cover,
    pub(super) samples: u64,
    pub(super) evidence: Evidence,
    /// The bound of the cover before it was refined.
    greedy_bound: f64,
}

/// Counts on the samples that bound the optimum. They are those of the choice, unless samples are kept.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    pub(super) samples: f64,
    pub(super) covered: f64,
    /// No allowed seeds cover more.
    pub(super) bound: f64,
}

impl Evidence {
    pub(super) fn of(cover: &Cover, tally: &Tally) -> Self {
        Self { samples: tally.size.weight, covered: cover.covered, bound: cover.bound }
    }
}

impl Choice {
    pub(super) fn share(&self) -> f64 {
        self.evidence.covered / self.evidence.samples
    }

    /// A share of the total that the optimum passes with a chance of at most `exp(−a)`.
    pub(super) fn upper(&self, a: f64) -> f64 {
        upper(self.evidence.bound / self.evidence.samples, self.evidence.samples, a)
    }

    /// The guarantee that a test on `factor` times the samples gives at best. Fresh samples will hardly be
    /// covered better than these.
    pub(super) fn promise(&self, factor: f64, a: f64) -> f64 {
        lower(self.share(), factor * self.evidence.samples, a) / self.upper(a)
    }

    /// What the wider bounds of OPIM-C prove of seeds that cover this `share` of as many fresh samples. Its ε
    /// goes by these, since closer ones would end it with worse seeds.
    pub(super) fn plain_guarantee(&self, share: f64, a: f64) -> f64 {
        let root = (share * self.samples as f64 + 2.0 * a / 9.0).sqrt() - (a / 2.0).sqrt();
        let most = ((self.greedy_bound + a / 2.0).sqrt() + (a / 2.0).sqrt()).powi(2);
        (root.max(0.0).powi(2) - a / 18.0) / most.min(self.samples as f64)
    }
}

impl<'a> SampleCollection<'a> {
    pub(super) fn new(task: Task<'_, 'a>, sampler: &'a dyn ReverseSampler) -> Result<Self, Error> {
        let Task { rules, options, limits } = task;
        let (monitor, node_count) = (limits.start(), sampler.node_count());
        sampler.check_sampling()?;
        let (delta, constraints) = (options.check(node_count)?, rules.check(node_count)?);
        im_core::check::positive("the sampler's total value", sampler.total_value())?;
        let own_limit = match options.memory_limit {
            Some(megabytes) => memory::limit_in_bytes(megabytes)?,
            None => memory::allowance(MOST_BYTES),
        };
        Ok(Self {
            epsilon: options.epsilon * greedy_ratio(&constraints) / GREEDY_RATIO,
            constraints,
            delta,
            monitor,
            sampler,
            store: Store {
                tally: Tally::new(node_count, &options.ranks),
                sentinels: Sentinels::default(),
                next_pilot: None,
                pilot: Pilot::SHORT,
                check: None,
                level: None,
                drawn: 0,
                tested: 0,
                members_drawn: 0.0,
                recent: (0.0, 0.0),
            },
            most_bytes: options.ranks.sum([own_limit as f64])?[0] as usize,
            ranks: options.ranks.clone(),
            rng_seed: options.rng_seed,
            world_work: 0.0,
        })
    }

    pub(super) fn empty_tally(&self) -> Tally {
        Tally::new(self.sampler.node_count(), &self.ranks)
    }

    pub(super) fn node_count(&self) -> f64 {
        self.sampler.node_count() as f64
    }

    pub(super) fn has_one_set(&self) -> bool {
        let Constraints { pool, is_count, budget, .. } = &self.constraints;
        pool.is_empty() || *is_count && *budget == pool.len() as f64
    }

    /// The guarantee to reach.
    pub(super) fn target(&self) -> f64 {
        greedy_ratio(&self.constraints) - self.epsilon
    }

    /// The logarithm of the number of allowed sets, or under a budget of a bound on it.
    pub(super) fn ln_choices(&self) -> f64 {
        let (most, pool) = (self.constraints.most_seeds(), self.constraints.pool.len().max(1));
        if self.constraints.is_count {
            (0..most.min(pool - most)).map(|i| ((pool - i) as f64 / (i + 1) as f64).ln()).sum()
        } else {
            most as f64 * (1.0 + (pool as f64 / most as f64).ln())
        }
    }

    fn mean_size(&self) -> f64 {
        let (members, samples) = self.store.recent;
        if samples > 0.0 { members / samples } else { self.node_count() }
    }

    /// What one sample costs, in members.
    pub(super) fn sample_work(&self) -> f64 {
        1.0 + self.mean_size()
    }

    pub(super) fn batch(&self, wanted: u64) -> u64 {
        let members = BATCH_MEMBERS.max(BATCH_SHARE * self.store.tally.size.members as f64);
        wanted.min((members / self.sample_work()) as u64).max(2.min(wanted)).max(1)
    }

    /// Samples until the collection has `size` sets, and tells which limit came first, if one did. It
    /// leaves at least one set.
    fn grow(&mut self, size: f64) -> Result<Option<Stop>, Error> {
        loop {
            let held = self.store.tally.size.weight;
            if held >= size.max(1.0) {
                return Ok(None);
            } else if held > 0.0
                && let Some(stop) = self.limit(0)?
            {
                return Ok(Some(stop));
            }
            // The mean size is a guess at first, so batches start small and take half of the room.
            let free = self.most_bytes.saturating_sub(self.store.tally.size.bytes) as f64;
            let room =
                (free / Tally::bytes_of_set(self.mean_size()) / 2.0).min(MOST_SETS as f64 - held);
            // Samples are dear until the first sentinel is found, so few are drawn between searches for it.
            let growth = match self.store.next_pilot {
                Some(_) if self.store.sentinels.nodes.is_empty() => 0.25,
                Some(_) => 1.0,
                None => 8.0,
            };
            let wanted = (size.ceil() - held).min(room).min(16.0 + growth * self.store.recent.1);
            let count = self.batch((wanted as u64).min(self.monitor.work_left()));
            let first = self.store.drawn;
            self.store.drawn += count;
            let Batch { own, count, members } =
                self.draw(first, count, self.store.sentinels.nodes.len())?;
            self.store.sentinels.add_sets(&mut self.store.tally, &own)?;
            self.monitor.add_work(count);
            self.store.members_drawn += members;
            self.store.recent = (self.store.recent.0 + members, self.store.recent.1 + count as f64);
            self.seek_sentinels()?;
        }
    }

    /// Seeks them after the pilot, and again whenever half as many more members are held.
    fn seek_sentinels(&mut self) -> Result<(), Error> {
        if self.store.next_pilot.is_some_and(|due| self.store.tally.size.members >= due) {
            let known = self.store.sentinels.nodes.len();
            self.store.sentinels.extend(
                &mut self.store.tally,
                &self.constraints,
                self.store.pilot,
            )?;
            self.store.next_pilot =
                Some(self.store.pilot.members.max(self.store.tally.size.members / 2 * 3));
            if self.store.sentinels.nodes.len() > known {
                // The old mean keeps a little weight, so that the next batch is small.
                self.store.recent = (self.mean_size(), 1.0);
            }
        }
        Ok(())
    }

    /// The limit that ends the sampling, if `extra` bytes are held beside the collection.
    pub(super) fn limit(&self, extra: usize) -> Result<Option<Stop>, Error> {
        // A test takes less time than the sampling before it, and without one the seeds prove nothing.
        let must_test =
            self.monitor.time_left().is_some_and(|left| left < self.monitor.elapsed() / 2);
        let bytes =
            (self.store.tally.size.bytes + extra) as f64 + Tally::bytes_of_set(self.mean_size());
        let is_full =
            bytes > self.most_bytes as f64 || self.store.tally.size.weight >= MOST_SETS as f64;
        let own = self.monitor.stop().or(must_test.then_some(Stop::TimeLimit));
        self.ranks.any_stop(own.or(is_full.then_some(Stop::MemoryLimit)))
    }

    /// Whether the run is interrupted, or has less time left than what it has used over `divisor`.
    pub(super) fn is_late(&self, divisor: u32) -> Result<bool, Error> {
        let monitor = &self.monitor;
        let is_short = monitor.time_left().is_some_and(|left| left < monitor.elapsed() / divisor);
        Ok(self.ranks.sum([f64::from(is_short || monitor.is_interrupted())])? != [0.0])
    }

    /// Samples that end at the first `sentinels` of them: `count`, or at least one if the run is cut short.
    pub(super) fn draw(&self, first: u64, count: u64, sentinels: usize) -> Result<Batch, Error> {
        let sentinels = &self.store.sentinels.nodes[..sentinels];
        let (range, must_stop) = (self.ranks.share(first..first + count), self.monitor.watch());
        let mut own = self.sampler.sample(self.rng_seed, range.clone(), sentinels, &must_stop);
        if self.monitor.cut_short().is_none() {
            im_core::check::length("the sampler's batch", own.len(), range.count())?;
        }
        let [count, members] =
            self.ranks.sum([own.len(), own.members().len()].map(|own| own as f64))?;
        if count == 0.0 && self.ranks.rank() == 0 {
            // One sample that nobody covers proves nothing, either way.
            own.push(&[]);
        }
        Ok(Batch { own, count: (count as u64).max(1), members })
    }

    /// Empties the collection. Its next samples are new ones.
    pub(super) fn discard(&mut self) {
        (self.store.tally, self.store.level) = (self.empty_tally(), None);
    }

    /// Whether the sentinels keep `choice` below the ratio of greedy selection, so that no number of
    /// samples might prove it, or keep it from a single node that is worth more.
    pub(super) fn is_held_back(&self, choice: &Choice) -> bool {
        let Cover { covered, bound, may_lose_to_one, .. } = choice.cover;
        may_lose_to_one
            || !self.store.sentinels.fixed.is_empty()
                && covered < greedy_ratio(&self.constraints) * bound
    }

    /// Whether the sentinels come from a short pilot, and other ones could be noticeably better.
    pub(super) fn doubts_sentinels(&self, choice: &Choice) -> bool {
        let Cover { covered, next_gain, .. } = choice.cover;
        self.store.pilot == Pilot::SHORT
            && !self.store.sentinels.fixed.is_empty()
            && next_gain > MOST_LOSS * covered
    }

    /// Whether the limits leave far more than was used.
    pub(super) fn can_start_again(&self) -> Result<bool, Error> {
        let monitor = &self.monitor;
        let is_late = monitor.time_left().is_some_and(|left| left / 8 <= monitor.elapsed());
        Ok(self.ranks.sum([f64::from(is_late)])? == [0.0]
            && monitor.work_left() / 8 > monitor.work())
    }

    /// Starts again with no samples. After a `pilot` it may fix sentinels, and a choice is then no longer the
    /// greedy one.
    pub(super) fn start_again(&mut self, pilot: Option<Pilot>) {
        let store = &mut self.store;
        (store.sentinels, store.recent) = Default::default();
        (store.pilot, store.next_pilot) =
            (pilot.unwrap_or(Pilot::SHORT), pilot.map(|pilot| pilot.members));
        self.discard();
    }

    /// Grows the collection and chooses on it. When time is up, the `last` choice stands if it has the same
    /// sentinels.
    pub(super) fn choose(
        &mut self,
        size: f64,
        last: &mut Option<Choice>,
    ) -> Result<(Choice, Option<Stop>), Error> {
        let (stop, samples) = (self.grow(size)?, self.store.tally.size.weight as u64);
        let is_late = matches!(stop, Some(Stop::TimeLimit | Stop::Cancelled));
        last.take_if(|last| !last.cover.seeds.starts_with(&self.store.sentinels.nodes));
        let choice = last.take_if(|last| stop.is_some() && (is_late || last.samples >= samples));
        let choice = match choice {
            Some(choice) => choice,
            None => {
                let cover = self.cover(&self.store.tally)?;
                Choice {
                    greedy_bound: cover.bound,
                    evidence: Evidence::of(&cover, &self.store.tally),
                    cover,
                    samples,
                }
            }
        };
        Ok((choice, stop))
    }

    pub(super) fn cover(&self, tally: &Tally) -> Result<Cover, Error> {
        cover(tally, &self.constraints, &self.store.sentinels.fixed)
    }

    /// Adds to the trace what a round proves without a test. Each side fails with a chance of at most `exp(−a)`.
    pub(super) fn record(&mut self, choice: &Choice, a: f64) {
        // The seeds were chosen on these samples, so the lower bound must hold for all allowed sets at once.
        let least = lower(choice.share(), choice.samples as f64, a + self.ln_choices().max(0.0));
        let total = self.sampler.total_value();
        // With kept samples the rules may depend on the first collection, which then bounds nothing.
        if self.store.check.is_none() {
            self.monitor.record(total * least, Some(total * choice.upper(a)));
        }
    }

    /// How many sets of the collection the seeds of an earlier choice cover.
    pub(super) fn covered_by(&self, choice: &Choice) -> Result<f64, Error> {
        self.store.tally.covered_by(&choice.cover.seeds)
    }
}
