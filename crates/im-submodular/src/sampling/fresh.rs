//! The test of seeds on fresh samples, which proves their spread.

use im_core::{Error, ForwardRuns, NodeId, Score, Selection, Stop, rng};
use rand::RngExt;

use super::collection::{Batch, Choice, SampleCollection, Store};
use super::confidence::{lower, lower_from_runs};
use crate::coverage::Positions;

/// Tests take their samples from here on, and so never meet a stored one.
const FIRST_TEST_SAMPLE: u64 = 1 << 62;

/// Telling the sentinels apart may take this share of the members that were drawn so far.
const SHARE_FOR_SENTINELS: f64 = 0.1;

/// The first forward runs, which tell what more would cost.
const PILOT_RUNS: f64 = 32.0;

/// How often a test may get more samples. Unlike that from runs, the bound from samples pays for each look.
pub(super) const MOST_LOOKS: u32 = 3;

/// A test that goes on grows by at least this share.
const LEAST_GROWTH: f64 = 0.4;

/// How many fresh samples each prefix of some seeds covers.
pub(super) struct Test {
    seeds: Vec<NodeId>,
    /// It means nothing before the last sentinel.
    covered: Vec<f64>,
    samples: u64,
    /// How often it has got more of them.
    looks: u32,
    /// Forward runs from the same seeds.
    runs: ForwardRuns,
    /// The limit that cut it short, if one did.
    pub(super) stop: Option<Stop>,
}

impl Test {
    fn count(&self) -> f64 {
        self.covered.last().copied().unwrap_or(0.0)
    }

    pub(super) fn share(&self) -> f64 {
        self.count() / self.samples as f64
    }

    pub(super) fn lower(&self, a: f64) -> f64 {
        lower(self.share(), self.samples as f64, a).max(lower_from_runs(&self.runs, a))
    }

    /// The share and its error by the forward runs, if those are closer than the samples.
    fn score_by_runs(&self) -> Option<Score> {
        let ForwardRuns { count, sum, variance, .. } = self.runs;
        // Runs that agree do not rule out a rare outcome: one more could differ by the value itself.
        let error = variance.sqrt().max(sum / count) / count;
        (count > PILOT_RUNS && error < std_error(self.share(), self.samples))
            .then(|| Score::new(sum / count, error))
    }

    /// How many samples, or else how many runs, might prove the share `needed`.
    fn sizes_for(&self, needed: f64, a: f64) -> [f64; 2] {
        let by_samples = Score::new(self.share(), std_error(self.share(), self.samples));
        // A hopeful estimate keeps a short test from giving up, and the next look corrects it.
        let Score { value, std_error, .. } = self.score_by_runs().unwrap_or(by_samples);
        let share = (value + std_error).min(1.0);
        let slack = (1.0 - needed / share).max(0.0);
        let ForwardRuns { count, sum, squares, .. } = self.runs;
        let relative_variance = (squares * count / (sum * sum) - 1.0).max(0.0);
        let runs = (a + 3.0) / slack * (1.2 + 2.0 * relative_variance / slack);
        [2.0 * a * (1.0 - share).max(slack) / (share * slack * slack), runs]
    }

    /// The standard error of each seed's gain, if this test splits a `whole` that was estimated from `samples`.
    /// The split and the whole err independently.
    fn gain_errors(&self, whole: f64, samples: u64) -> Vec<f64> {
        let (covered, size) = (self.count().max(1.0), whole.max(1.0 / samples as f64));
        let error = |(after, before): (&f64, &f64)| {
            let part = (after - before) / covered;
            (size * std_error(part, covered as u64)).hypot(part * std_error(whole, samples))
        };
        self.covered.iter().zip([0.0].iter().chain(&self.covered)).map(error).collect()
    }

    /// Whether it is worse than `other` beyond doubt. Both have the same samples, and these sentinels.
    pub(super) fn is_behind(&self, other: &Self, sentinels: usize) -> bool {
        let shared = sentinels.checked_sub(1).map_or(0.0, |last| self.covered[last]);
        let (own, theirs) = (self.count() - shared, other.count() - shared);
        theirs - own > 3.0 * (own + theirs).sqrt()
    }
}

fn tests<const N: usize>(
    lists: [&[NodeId]; N],
    covered: Vec<Vec<f64>>,
    samples: u64,
    stop: Option<Stop>,
) -> [Test; N] {
    let (mut covered, runs) = (covered.into_iter(), ForwardRuns::default());
    lists.map(|seeds| Test {
        seeds: seeds.to_vec(),
        covered: covered.next().unwrap_or_default(),
        samples,
        looks: 0,
        runs,
        stop,
    })
}

/// The standard error of a `share` that was estimated from `samples`.
fn std_error(share: f64, samples: u64) -> f64 {
    let samples = samples as f64;
    // Laplace's rule keeps the error above 0 where few samples all agree.
    let smoothed = (share * samples + 1.0) / (samples + 2.0);
    (smoothed * (1.0 - smoothed) / samples).sqrt()
}

impl SampleCollection<'_> {
    /// Tests lists of seeds on the same fresh `samples`, or on fewer if time is up.
    pub(super) fn test<const N: usize>(
        &mut self,
        lists: [&[NodeId]; N],
        samples: u64,
    ) -> Result<[Test; N], Error> {
        let Some(check) = &mut self.store.check else {
            return self.test_until(
                lists,
                self.store.sentinels.nodes.len(),
                samples,
                f64::INFINITY,
            );
        };
        let covered = lists.iter().map(|seeds| check.covered_by_prefixes(seeds));
        let covered = covered.collect::<Result<_, _>>()?;
        let stop = self.ranks.any_stop(self.monitor.interruption())?;
        Ok(tests(lists, covered, check.tally.size.weight as u64, stop))
    }

    /// Raises the lower end of `test` to the share `needed`, by more samples or by forward runs, whichever is
    /// cheaper. It does nothing that would take over the most work for either.
    pub(super) fn raise(
        &mut self,
        test: &mut Test,
        needed: f64,
        a: f64,
        [most_work, most_run_work]: [f64; 2],
    ) -> Result<(), Error> {
        while test.lower(a) < needed && test.stop.is_none() {
            let [samples, runs] = test.sizes_for(needed, a);
            let samples = (samples - test.samples as f64).max(LEAST_GROWTH * test.samples as f64);
            let runs = (runs - test.runs.count).max(LEAST_GROWTH * test.runs.count);
            let by_samples = samples * self.sample_work();
            // Before the pilot, a run is taken to cost a quarter of a member for each node that it reaches.
            let (count, run_work) = match test.runs.count {
                0.0 => (PILOT_RUNS, test.share() * self.node_count() / 4.0),
                done => (runs, test.runs.work / done),
            };
            let may_run = runs * run_work <= by_samples.min(most_run_work - test.runs.work);
            if may_run && self.add_runs(test, count.ceil() as u64)? {
                continue;
            } else if by_samples > most_work || test.looks == MOST_LOOKS {
                break;
            }
            test.looks += 1;
            let sentinels = self.store.sentinels.nodes.len();
            let [more] =
                self.test_until([&test.seeds], sentinels, samples as u64 + 1, f64::INFINITY)?;
            test.covered.iter_mut().zip(more.covered).for_each(|(sum, more)| *sum += more);
            (test.samples, test.stop) = (test.samples + more.samples, more.stop);
        }
        Ok(())
    }

    /// Tells whether the sampler made the runs.
    fn add_runs(&mut self, test: &mut Test, count: u64) -> Result<bool, Error> {
        self.store.tested += 1;
        let rng_seed = rng::stream(self.rng_seed, FIRST_TEST_SAMPLE + self.store.tested).random();
        let more = self.sampler.simulate(
            &test.seeds,
            (rng_seed, count),
            &self.monitor.inner(),
            &self.ranks,
        );
        test.stop = self.ranks.any_stop(self.monitor.interruption())?;
        let Some(more) = more else { return Ok(false) };
        test.runs.count += more.count;
        test.runs.sum += more.sum;
        test.runs.squares += more.squares;
        test.runs.variance += more.variance;
        test.runs.work += more.work;
        Ok(true)
    }

    /// As [`draw`](Self::draw), for samples that no seeds were chosen on.
    pub(super) fn draw_fresh(&mut self, count: u64, sentinels: usize) -> Result<Batch, Error> {
        self.store.tested += count;
        self.draw(FIRST_TEST_SAMPLE + self.store.tested - count, count, sentinels)
    }

    /// Samples end at the first `sentinels`, and the test after about `most_members`.
    fn test_until<const N: usize>(
        &mut self,
        lists: [&[NodeId]; N],
        sentinels: usize,
        samples: u64,
        most_members: f64,
    ) -> Result<[Test; N], Error> {
        let positions = lists.map(|seeds| Positions::new(seeds, self.sampler.node_count()));
        let mut covered = lists.map(|seeds| vec![0.0; seeds.len()]);
        let (mut done, mut members, mut stop) = (0, 0.0, None);
        while done < samples && members < most_members && stop.is_none() {
            let mut count = self.batch(samples - done);
            if sentinels < self.store.sentinels.nodes.len() {
                count = count.min(64 + done / 2);
            }
            let batch = self.draw_fresh(count, sentinels)?;
            for (covered, positions) in covered.iter_mut().zip(&positions) {
                let more = positions.covered(&batch.own);
                covered.iter_mut().zip(more).for_each(|(sum, more)| *sum += more as f64);
            }
            done += batch.count;
            members += batch.members;
            stop = self.ranks.any_stop(self.monitor.interruption())?;
        }
        for covered in &mut covered {
            self.ranks.sum(covered)?;
        }
        Ok(tests(lists, covered.into(), done, stop))
    }

    /// The share that each prefix covers, and the standard error of each seed's part. How the sentinels split
    /// theirs comes from a few further samples.
    fn prefix_shares(&mut self, test: &Test) -> Result<(Vec<f64>, Vec<f64>), Error> {
        let mut shares: Vec<f64> =
            test.covered.iter().map(|&count| count / test.samples as f64).collect();
        let mut errors = test.gain_errors(test.share(), test.samples);
        let count = self.store.sentinels.nodes.len();
        if count > 1 {
            let most_members = 1.0 + SHARE_FOR_SENTINELS * self.store.members_drawn;
            let [early] = self.test_until([&test.seeds[..count]], 1, test.samples, most_members)?;
            errors[..count].copy_from_slice(&early.gain_errors(shares[count - 1], test.samples));
            let scale = shares[count - 1] / early.count().max(1.0);
            shares[..count - 1]
                .iter_mut()
                .zip(early.covered)
                .for_each(|(share, own)| *share = scale * own);
        }
        Ok((shares, errors))
    }

    /// The tested seeds, with the bound of `choice`. Each side fails with a chance of at most `exp(−a)`.
    pub(super) fn finish(
        mut self,
        choice: &Choice,
        test: Test,
        a: f64,
        stop: Stop,
    ) -> Result<(Selection, Store), Error> {
        let (total, share) = (self.sampler.total_value(), test.share());
        let (is_only_set, has_seeds) = (self.has_one_set(), !test.seeds.is_empty());
        let upper = if has_seeds || !is_only_set { choice.upper(a) } else { 0.0 };
        let (prefix_shares, errors) = self.prefix_shares(&test)?;
        let guarantee = if is_only_set { 1.0 } else { (test.lower(a) / upper).min(1.0) };
        // The estimate is noisy and the bound is not, so the one can pass the other.
        // Few runs can miss a rare outbreak that the samples meet.
        let are_many = test.runs.count * std_error(share, test.samples) >= 1.0;
        let by_runs = test.score_by_runs().filter(|_| are_many);
        let by_runs = by_runs.map(|own| Score::new(total * own.value, total * own.std_error));
        let value = by_runs.map_or(total * share, |score| score.value);
        let bound = value.max(total * upper);
        self.monitor.record(total * test.lower(a), Some(bound));
        self.monitor.record(value, Some(bound));
        let mut found = Selection::new(test.seeds, total * share, stop, self.monitor);
        found.gain_std_errors = errors.into_iter().map(|error| total * error).collect();
        found.prefix_values = prefix_shares.into_iter().map(|share| total * share).collect();
        found.std_error = Some(total * std_error(share, test.samples));
        found.guarantee = Some(guarantee);
        found.bound = Some(bound);
        by_runs.into_iter().for_each(|score| found.set_score(score));
        Ok((found, self.store))
    }
}
