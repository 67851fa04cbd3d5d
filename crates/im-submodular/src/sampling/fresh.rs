//! The test of seeds on fresh samples, which proves their spread. It only counts, so it stores none.

use im_core::{Error, NodeId, Selection, Stop};

use super::collection::{Choice, SampleCollection, lower};
use crate::coverage::Positions;

/// Tests take their samples from here on, and so never meet a stored one.
const FIRST_TEST_SAMPLE: u64 = 1 << 62;

/// Telling the sentinels apart may take this share of the members that were drawn so far.
const SHARE_FOR_SENTINELS: f64 = 0.1;

/// How many fresh samples each prefix of some seeds covers.
pub(super) struct Test {
    seeds: Vec<NodeId>,
    /// It means nothing before the last sentinel.
    covered: Vec<f64>,
    samples: u64,
    /// The limit that cut it short, if one did.
    pub(super) stop: Option<Stop>,
}

impl Test {
    fn count(&self) -> f64 {
        self.covered.last().copied().unwrap_or(0.0)
    }

    fn share(&self) -> f64 {
        self.count() / self.samples as f64
    }

    pub(super) fn lower(&self, a: f64) -> f64 {
        lower(self.share(), self.samples, a)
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
        self.test_until(lists, self.sentinels.nodes.len(), samples, f64::INFINITY)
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
            if sentinels < self.sentinels.nodes.len() {
                count = count.min(64 + done / 2);
            }
            let batch = self.draw(FIRST_TEST_SAMPLE + self.tested, count, sentinels)?;
            for (covered, positions) in covered.iter_mut().zip(&positions) {
                let more = positions.covered(&batch.own);
                covered.iter_mut().zip(more).for_each(|(sum, more)| *sum += more as f64);
            }
            (done, self.tested) = (done + batch.count, self.tested + count);
            members += batch.members;
            stop = self.ranks.any_stop(self.monitor.interruption())?;
        }
        for covered in &mut covered {
            self.ranks.sum(covered)?;
        }
        let mut covered = covered.into_iter();
        Ok(lists.map(|seeds| Test {
            seeds: seeds.to_vec(),
            covered: covered.next().unwrap_or_default(),
            samples: done,
            stop,
        }))
    }

    /// The share that each prefix covers, and the standard error of each seed's part. How the sentinels split
    /// theirs comes from a few further samples.
    fn prefix_shares(&mut self, test: &Test) -> Result<(Vec<f64>, Vec<f64>), Error> {
        let mut shares: Vec<f64> =
            test.covered.iter().map(|&count| count / test.samples as f64).collect();
        let mut errors = test.gain_errors(test.share(), test.samples);
        let count = self.sentinels.nodes.len();
        if count > 1 {
            let most_members = 1.0 + SHARE_FOR_SENTINELS * self.members_drawn;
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
    ) -> Result<Selection, Error> {
        let (total, share, upper) = (self.sampler.total_value(), test.share(), choice.upper(a));
        let (prefix_shares, errors) = self.prefix_shares(&test)?;
        let guarantee = (test.lower(a) / upper).min(1.0);
        // The estimate is noisy and the bound is not, so the one can pass the other.
        let bound = total * upper.max(share);
        self.monitor.record(total * test.lower(a), Some(bound));
        self.monitor.record(total * share, Some(bound));
        let mut found = Selection::new(test.seeds, total * share, stop, self.monitor);
        found.gain_std_errors = errors.into_iter().map(|error| total * error).collect();
        found.prefix_values = prefix_shares.into_iter().map(|share| total * share).collect();
        found.std_error = Some(total * std_error(share, test.samples));
        found.guarantee = Some(guarantee);
        found.bound = Some(bound);
        Ok(found)
    }
}
