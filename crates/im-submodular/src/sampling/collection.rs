//! Samples under limits: one collection to choose seeds on, and fresh ones to test them.
//!
//! A test only counts, so its samples are never stored.

use im_core::{Error, Monitor, ReverseSampler, Selection, Stop};
use statrs::function::factorial::ln_binomial;

use super::Task;
use crate::coverage::{Cover, MOST_SETS, Ranks, Tally, cover};
use crate::rules::{Constraints, GREEDY_RATIO};

/// The limits are looked at after about this many members.
const BATCH_MEMBERS: f64 = 1e6;

/// A member takes four bytes, and at most as many in the index. A set takes nine.
const MEMBER_BYTES: f64 = 8.0;
const SET_BYTES: f64 = 9.0;

/// Tests take their samples from here on, and so never meet a stored one.
const FIRST_TEST_SAMPLE: u64 = 1 << 62;

pub(super) struct SampleCollection<'a> {
    pub(super) constraints: Constraints,
    pub(super) delta: f64,
    /// The loss that is accepted, scaled as the greedy ratio is.
    pub(super) epsilon: f64,
    pub(super) monitor: Monitor<'a>,
    sampler: &'a dyn ReverseSampler,
    tally: Tally,
    memory_limit: f64,
    rng_seed: u64,
    tested: u64,
    mean_size: f64,
}

/// Seeds, and the number of samples that they were chosen on.
pub(super) struct Choice {
    pub(super) cover: Cover,
    pub(super) samples: u64,
}

/// How many fresh samples each prefix of some seeds covers.
pub(super) struct Test {
    covered: Vec<u64>,
    samples: u64,
    /// The limit that cut it short, if one did.
    pub(super) stop: Option<Stop>,
}

impl Choice {
    pub(super) fn share(&self) -> f64 {
        self.cover.covered as f64 / self.samples as f64
    }

    /// A share of the total that the optimum passes with a chance of at most `exp(−a)`.
    pub(super) fn upper(&self, a: f64) -> f64 {
        let count = ((self.cover.bound + a / 2.0).sqrt() + (a / 2.0).sqrt()).powi(2);
        (count / self.samples as f64).min(1.0)
    }
}

impl Test {
    fn share(&self) -> f64 {
        self.covered.last().map_or(0.0, |&count| count as f64 / self.samples as f64)
    }

    pub(super) fn lower(&self, a: f64) -> f64 {
        lower(self.share(), self.samples, a)
    }
}

/// A share of the total that seeds which cover `share` of fresh samples miss with a chance of at most
/// `exp(−a)`.
pub(super) fn lower(share: f64, samples: u64, a: f64) -> f64 {
    let root = (share * samples as f64 + 2.0 * a / 9.0).sqrt() - (a / 2.0).sqrt();
    (root.max(0.0).powi(2) - a / 18.0).max(0.0) / samples as f64
}

impl<'a> SampleCollection<'a> {
    pub(super) fn new(task: Task<'_, 'a>, sampler: &'a dyn ReverseSampler) -> Result<Self, Error> {
        let Task { rules, options, limits } = task;
        let (monitor, node_count) = (limits.start(), sampler.node_count());
        let (delta, constraints) = (options.check(node_count)?, rules.check(node_count)?);
        im_core::check::positive("the sampler's total value", sampler.total_value())?;
        Ok(Self {
            epsilon: options.epsilon * constraints.ratio() / GREEDY_RATIO,
            constraints,
            delta,
            monitor,
            sampler,
            tally: Tally::new(node_count),
            memory_limit: options.memory_limit as f64,
            rng_seed: options.rng_seed,
            tested: 0,
            mean_size: node_count as f64,
        })
    }

    pub(super) fn node_count(&self) -> f64 {
        self.sampler.node_count() as f64
    }

    /// The guarantee to reach.
    pub(super) fn target(&self) -> f64 {
        self.constraints.ratio() - self.epsilon
    }

    /// The logarithm of a bound on the number of allowed sets.
    pub(super) fn ln_choices(&self) -> f64 {
        let (most, pool) = (self.constraints.most_seeds(), self.constraints.pool.len().max(1));
        if self.constraints.is_count {
            ln_binomial(pool as u64, most as u64)
        } else {
            most as f64 * (1.0 + (pool as f64 / most as f64).ln())
        }
    }

    fn batch(&self, wanted: u64) -> u64 {
        wanted.min((BATCH_MEMBERS / (1.0 + self.mean_size)) as u64).max(1)
    }

    /// Samples until the collection has `size` sets, and tells which limit came first, if one did. It
    /// leaves at least one set.
    pub(super) fn grow(&mut self, size: f64) -> Result<Option<Stop>, Error> {
        loop {
            let (held, members) = (self.tally.sets.len(), self.tally.sets.members().len());
            if held > 0 {
                self.mean_size = members as f64 / held as f64;
            }
            let free = self.memory_limit - MEMBER_BYTES * members as f64 - SET_BYTES * held as f64;
            let room = ((free / (MEMBER_BYTES * self.mean_size + SET_BYTES)) as usize)
                .min(MOST_SETS - held);
            if held as f64 >= size.max(1.0) {
                return Ok(None);
            } else if held > 0
                && let Some(stop) = self
                    .monitor
                    .stop()
                    .or(self.must_test())
                    .or((room == 0).then_some(Stop::MemoryLimit))
            {
                return Ok(Some(stop));
            }
            // The mean size is a guess at first, so batches start small and take half of the room.
            let wanted = (size.ceil() as usize)
                .saturating_sub(held)
                .min(room.div_ceil(2))
                .min(16 + 8 * held);
            let count = self.batch((wanted as u64).min(self.monitor.work_left()));
            let first = self.monitor.work();
            self.tally.add(&self.draw(first, count)?)?;
            self.monitor.add_work(count);
        }
    }

    /// A test takes less time than the sampling before it, and without one the seeds prove nothing.
    fn must_test(&self) -> Option<Stop> {
        self.monitor
            .time_left()
            .filter(|&left| left < self.monitor.elapsed() / 2)
            .map(|_| Stop::TimeLimit)
    }

    fn draw(&self, first: u64, count: u64) -> Result<im_core::NodeSets, Error> {
        let sets = self.sampler.sample(self.rng_seed, first..first + count);
        im_core::check::length("the sampler's batch", sets.len(), count as usize)?;
        Ok(sets)
    }

    /// Empties the collection. Its next samples are new ones.
    pub(super) fn discard(&mut self) {
        self.tally = Tally::new(self.sampler.node_count());
    }

    /// Grows the collection and chooses on it. When time is up, the `last` choice stands.
    pub(super) fn choose(
        &mut self,
        size: f64,
        last: &mut Option<Choice>,
    ) -> Result<(Choice, Option<Stop>), Error> {
        let (stop, samples) = (self.grow(size)?, self.tally.sets.len() as u64);
        let is_late = matches!(stop, Some(Stop::TimeLimit | Stop::Cancelled));
        let choice = last.take_if(|last| stop.is_some() && (is_late || last.samples >= samples));
        let fresh = || Choice { cover: cover(&self.tally, &self.constraints), samples };
        let choice = choice.unwrap_or_else(fresh);
        self.monitor.record(choice.share() * self.sampler.total_value(), None);
        Ok((choice, stop))
    }

    /// How many sets of the collection the seeds of an earlier choice cover.
    pub(super) fn covered_by(&self, choice: &Choice) -> u64 {
        let ranks = Ranks::new(&choice.cover.seeds, self.sampler.node_count());
        ranks.covered(&self.tally.sets).pop().unwrap_or(0)
    }

    /// Tests a choice on as many fresh samples as it was made on, or on a few if time is up.
    pub(super) fn test(&mut self, choice: &Choice) -> Result<Test, Error> {
        let ranks = Ranks::new(&choice.cover.seeds, self.sampler.node_count());
        let mut test = Test { covered: vec![0; choice.cover.seeds.len()], samples: 0, stop: None };
        while test.samples < choice.samples && test.stop.is_none() {
            let count = self.batch(choice.samples - test.samples);
            let sets = self.draw(FIRST_TEST_SAMPLE + self.tested, count)?;
            test.covered.iter_mut().zip(ranks.covered(&sets)).for_each(|(sum, more)| *sum += more);
            (test.samples, self.tested) = (test.samples + count, self.tested + count);
            test.stop = self.monitor.interruption();
        }
        Ok(test)
    }

    /// The result, with bounds that each fail with a chance of at most `exp(−a)`.
    pub(super) fn finish(mut self, choice: Choice, test: &Test, a: f64, stop: Stop) -> Selection {
        let (total, share, upper) = (self.sampler.total_value(), test.share(), choice.upper(a));
        // The estimate is noisy and the bound is not, so the one can pass the other.
        let bound = total * upper.max(share);
        self.monitor.record(total * share, Some(bound));
        let mut found = Selection::new(choice.cover.seeds, total * share, stop, self.monitor);
        let samples = test.samples as f64;
        found.prefix_values =
            test.covered.iter().map(|&count| total * (count as f64 / samples)).collect();
        // Laplace's rule keeps the error above 0 where few samples all agree.
        let smoothed = (share * samples + 1.0) / (samples + 2.0);
        found.std_error = Some(total * (smoothed * (1.0 - smoothed) / samples).sqrt());
        found.guarantee = Some((test.lower(a) / upper).min(1.0));
        found.bound = Some(bound);
        found
    }
}
