//! The doublings of OPIM-C: until its guarantee holds, until the seeds level off, and until the aim is proved.

use im_core::{Error, NodeId, Selection, Stop};

use super::aim::{Aim, USUAL_AIM};
use super::collection::{Choice, SampleCollection, Store};
use super::fresh::{MOST_LOOKS, Test};
use super::sentinels::Pilot;
use crate::coverage::{MOST_SETS, greedy_ratio};

/// Where the spread is a tiny share of the total, levelling off ends at this many samples over its tolerance.
const MOST_SAMPLES_BY_TOLERANCE: f64 = 8000.0;

/// With fewer covered samples than this over the tolerance, the seeds can stay the same by chance.
const LEAST_COVERED: f64 = 20.0;

/// If only one set is allowed, its seeds are put in order on at most about this many members.
const WORK_FOR_ONE_SET: f64 = 4e6;

/// Raising the lower end may cost this many times the collection. Beyond that it is better to double it.
const MOST_RAISING: f64 = 2.0;

/// A forward run through hubs can take many times its counted work. So unless the aim is required, runs get only this
/// share of that, or else this much.
const SHARE_FOR_RUNS: f64 = 0.1;
const FREE_RUN_WORK: f64 = 2e7;

/// Where the aim is given up, the lower end is still raised to this share of the spread.
const CLOSE_LOWER_END: f64 = 0.97;

/// In each round a bound can fail on the optimum, on two lists of seeds, on runs, and at each look at more samples.
const BOUNDS_PER_ROUND: u32 = 4 + MOST_LOOKS;

pub(super) struct Rounds<'a> {
    collection: SampleCollection<'a>,
    level_off: Option<f64>,
    aim: Aim,
    /// The size of the first collection, the rounds so far, and the most rounds.
    first: f64,
    round: i32,
    most_rounds: i32,
    /// Each bound fails with a chance of at most `exp(−a)`.
    a: f64,
    last: Option<Choice>,
    /// The seeds that whole worlds have chosen, if any.
    from_worlds: Option<Vec<NodeId>>,
    is_level: bool,
}

impl<'a> Rounds<'a> {
    pub(super) fn new(
        collection: SampleCollection<'a>,
        level_off: Option<f64>,
        guarantee: Option<f64>,
    ) -> Self {
        let (ratio, tail) = (greedy_ratio(&collection.constraints), (6.0 / collection.delta).ln());
        let root = ratio * tail.sqrt() + (ratio * (collection.ln_choices() + tail)).sqrt();
        let first = 2.0 * root * root;
        let seeds = collection.constraints.most_seeds() as f64;
        let for_epsilon = collection.node_count() / (seeds * collection.epsilon.powi(2));
        let for_level =
            level_off.map_or(0.0, |tolerance| MOST_SAMPLES_BY_TOLERANCE / tolerance / first);
        let growth = guarantee.map_or(for_epsilon.max(for_level), |_| f64::INFINITY);
        let most_rounds = growth.min(MOST_SETS as f64 / first).log2().ceil().max(0.0) as i32 + 1;
        let share = guarantee.or(level_off.and(Some(USUAL_AIM))).unwrap_or(0.0);
        Self {
            aim: Aim {
                guarantee: share.max(collection.target()),
                is_required: guarantee.is_some(),
            },
            first: first.max(collection.store.tally.size.weight),
            round: 0,
            most_rounds,
            // Two more rounds are those after which the sentinels are changed.
            a: (f64::from(BOUNDS_PER_ROUND) * f64::from(most_rounds + 2) / collection.delta).ln(),
            collection,
            level_off,
            last: None,
            from_worlds: None,
            is_level: false,
        }
    }

    pub(super) fn run(mut self) -> Result<(Selection, Store), Error> {
        loop {
            let (mut choice, mut limit) =
                self.collection.choose(self.first * 2_f64.powi(self.round), &mut self.last)?;
            if limit.is_none() && self.collection.is_held_back(&choice) {
                self.start_again(None);
                continue;
            }
            self.collection.record(&choice, self.a);
            let sentinels = &self.collection.store.sentinels.nodes;
            self.from_worlds.take_if(|seeds| !seeds.starts_with(sentinels));
            let (was_level, promise) =
                (self.is_level, choice.plain_guarantee(choice.share(), self.a));
            if !was_level && limit.is_none() && promise >= self.collection.target() {
                let tolerance =
                    self.level_off.filter(|_| self.collection.prefers_worlds(&choice, promise));
                self.is_level = self.levels_off(&choice, tolerance.is_some())?;
                let is_final = self.is_level || tolerance.is_some();
                if is_final
                    && self.collection.doubts_sentinels(&choice)
                    && self.collection.can_start_again()?
                {
                    self.start_again(Some(Pilot::LONG));
                    continue;
                } else if let Some(tolerance) = tolerance.filter(|_| !self.is_level) {
                    (self.from_worlds, limit) = self.collection.choose_on_worlds(tolerance)?;
                    self.is_level = self.from_worlds.is_some();
                }
            }
            self.round += 1;
            let end = limit.or((self.round >= self.most_rounds).then_some(Stop::Stalled));
            let end = end.or(self.reaches_too_little(&choice).then_some(Stop::WorkLimit));
            if self.is_level || end.is_some() || self.has_no_choice(&choice) {
                if end != Some(Stop::Cancelled) || self.collection.store.check.is_some() {
                    let refined = self.last.as_ref().filter(|_| was_level);
                    self.collection.refine(&mut choice, refined, self.aim.guarantee, self.a)?;
                }
                let is_thin = |tolerance: &f64| choice.cover.covered * tolerance < LEAST_COVERED;
                if let Some(tolerance) = self.level_off.filter(is_thin)
                    && !was_level
                    && self.from_worlds.is_none()
                    && end != Some(Stop::Cancelled)
                {
                    self.from_worlds = self.collection.choose_forwards(&choice, tolerance)?;
                }
                if let Some((test, stop)) = self.prove(&choice, end)? {
                    let is_worked_out = stop == Stop::Stalled
                        && self.round >= self.most_rounds
                        && self.level_off.is_some();
                    let stop = if is_worked_out { Stop::WorkLimit } else { stop };
                    return self.collection.finish(&choice, test, self.a, stop);
                } else if self.aim.is_required && self.is_held_below_aim(&choice) {
                    self.start_again(None);
                    continue;
                }
            } else {
                self.collection.prepare_for_time_limit(&mut choice)?;
            }
            self.last = Some(choice);
        }
    }

    fn start_again(&mut self, pilot: Option<Pilot>) {
        self.collection.start_again(pilot);
        (self.last, self.from_worlds, self.is_level) = (None, None, false);
    }

    fn has_no_choice(&self, choice: &Choice) -> bool {
        let collection = &self.collection;
        collection.has_one_set()
            && (choice.cover.seeds.is_empty() || collection.store.members_drawn >= WORK_FOR_ONE_SET)
    }

    /// Whether the optimum is below the seeds' own share, as where SIS dies out. OPIM-C's samples are sized for
    /// no less.
    fn reaches_too_little(&self, choice: &Choice) -> bool {
        let own_share = choice.cover.seeds.len() as f64 / self.collection.node_count();
        let are_many = |tolerance| choice.samples as f64 * tolerance >= MOST_SAMPLES_BY_TOLERANCE;
        !self.aim.is_required
            && self.level_off.is_some_and(are_many)
            && choice.upper(self.a) < own_share
    }

    /// Whether the aim may be out of reach only because sentinels loosen the bound.
    fn is_held_below_aim(&self, choice: &Choice) -> bool {
        let has_sentinels = !self.collection.store.sentinels.fixed.is_empty();
        self.is_level && has_sentinels && self.aim.is_hopeless(choice, self.a)
    }

    fn levels_off(&self, choice: &Choice, prefers_worlds: bool) -> Result<bool, Error> {
        let (Some(tolerance), covered) = (self.level_off, choice.cover.covered) else {
            return Ok(true);
        };
        if self.last.is_none()
            && !prefers_worlds
            && self.collection.stays_level(&choice.cover.seeds, tolerance)?
        {
            return Ok(true);
        }
        let last = self.last.as_ref().filter(|_| covered * tolerance >= LEAST_COVERED);
        let is_like = |last| {
            self.collection.covered_by(last).map(|theirs| theirs >= (1.0 - tolerance) * covered)
        };
        Ok(covered * tolerance.powi(2) >= 1.0
            || choice.samples as f64 * tolerance >= MOST_SAMPLES_BY_TOLERANCE
            || last.map_or(Ok(false), is_like)?)
    }

    /// Tests the seeds if that may prove the aim, or if the run must `end`. It returns the test if the run does end.
    fn prove(
        &mut self,
        choice: &Choice,
        mut end: Option<Stop>,
    ) -> Result<Option<(Test, Stop)>, Error> {
        let (aim, a, mut samples) = (self.aim, self.a, choice.samples);
        let (limit, is_high) =
            (end.filter(|&stop| stop != Stop::Stalled), aim.guarantee > self.collection.target());
        if self.is_level && is_high {
            let level = self.collection.note_level(choice);
            end = end.or(match self.is_held_below_aim(choice) {
                // Samples that do not end at sentinels cost far more.
                true => (!aim.is_required).then_some(Stop::WorkLimit),
                false => aim.give_up(choice, level, a),
            });
            self.round +=
                i32::from(self.round + 1 < self.most_rounds && aim.skips_round(choice, level, a));
            // A last test cannot be raised towards the aim, so it is larger.
            samples = samples.min(level.samples * if end.is_some() { 2 } else { 1 });
        }
        let has_no_choice = self.has_no_choice(choice);
        if end.is_none() && !has_no_choice && choice.promise(1.0 + MOST_RAISING, a) < aim.guarantee
        {
            return Ok(None);
        }
        let (mut test, needed) =
            (self.test_the_better(choice, samples)?, aim.guarantee * choice.upper(a));
        if is_high && matches!(limit, None | Some(Stop::MemoryLimit)) {
            let most_work = MOST_RAISING * choice.evidence.samples * self.collection.sample_work();
            let run_work = most_work.min(FREE_RUN_WORK).max(SHARE_FOR_RUNS * most_work);
            let most_work = [most_work, if aim.is_required { most_work } else { run_work }];
            self.collection.raise(&mut test, needed, a, most_work)?;
            if end.is_some() {
                let close = needed.min(CLOSE_LOWER_END * test.share());
                self.collection.raise(&mut test, close, a, most_work)?;
            }
        }
        let has_epsilon =
            is_high || end.is_some() || choice.plain_guarantee(test.share(), a) >= aim.guarantee;
        let is_proved = has_no_choice || has_epsilon && test.lower(a) >= needed;
        let own = if is_proved { Some(Stop::Converged) } else { test.stop };
        Ok(limit.filter(|_| !self.is_level).or(own).or(end).map(|stop| (test, stop)))
    }

    /// The seeds from whole worlds are nearly always the better, but a few worlds can miss a rare and large
    /// outcome that samples meet.
    fn test_the_better(&mut self, choice: &Choice, samples: u64) -> Result<Test, Error> {
        let Some(from_worlds) = &self.from_worlds else {
            return self.collection.test([&choice.cover.seeds], samples).map(|[test]| test);
        };
        let [sampled, from_worlds] =
            self.collection.test([&choice.cover.seeds, from_worlds], samples)?;
        let sentinels = self.collection.store.sentinels.nodes.len();
        Ok(if from_worlds.is_behind(&sampled, sentinels) { sampled } else { from_worlds })
    }
}
