//! The rounds of the search, and what it remembers between them.

use std::collections::HashSet;
use std::time::Duration;

use im_core::rng::Stream;
use im_core::{NodeId, Stop};

use super::Ingredient;
use super::shortlist::Shortlister;
use crate::climber::Climber;
use crate::point::{Exit, Point};

/// Sets are evaluated about this many at a time.
pub(super) const BATCH: usize = 64;

/// How many good sets are kept to vary.
const ELITE: usize = 12;

pub(super) struct Explorer<'a, 'step> {
    pub(super) climber: Climber<'a, 'step>,
    pub(super) shortlister: Shortlister,
    pub(super) rng: Stream,
    pub(super) k: usize,
    pub(super) left_out: Option<Ingredient>,
    /// Good sets that differ from each other, the best first.
    pub(super) elite: Vec<Point>,
    /// The sets at which a climb has ended.
    pub(super) local_maxima: HashSet<Vec<NodeId>>,
    pub(super) last_batch: Duration,
}

/// When the search proves its answer, and when it ends.
pub(super) struct Schedule {
    /// The best set is proved after this many rounds in a row without a better one.
    pub(super) patience: u64,
    /// The search ends after this many times `patience` such rounds.
    pub(super) periods: u64,
    pub(super) can_prove: bool,
}

impl Explorer<'_, '_> {
    pub(super) fn uses(&self, ingredient: Ingredient) -> bool {
        self.left_out != Some(ingredient)
    }

    pub(super) fn explore(&mut self, start: Point, schedule: &Schedule) -> Result<Stop, Exit> {
        // On a large graph there may be time for one climb only, so the better start goes first.
        let count = if self.uses(Ingredient::DenseStarts) { BATCH } else { 0 };
        let dense = (0..count).map(|_| self.dense_start()).collect();
        let mut leader = start.clone();
        self.try_sets(dense, &mut leader)?;
        for point in [leader, start] {
            let maximum = self.ascend(point)?;
            self.remember(maximum);
        }
        let (mut stale, mut due) =
            (0, self.climber.evaluator.monitor.time_left().map(|left| left / 2));
        for round in 1.. {
            let record = self.elite[0].clone();
            self.round(round)?;
            stale += 1;
            // Prove the best set each time the time left halves.
            let left = self.climber.evaluator.monitor.time_left();
            let is_due = left < due;
            if is_due {
                due = left.map(|left| left / 2);
            }
            if (is_due || stale % schedule.patience == 0) && schedule.can_prove {
                self.prove()?;
            }
            if record.is_beaten_by(self.elite[0].value) {
                stale = 0;
            } else if stale >= schedule.patience.saturating_mul(schedule.periods) {
                break;
            }
        }
        Ok(if schedule.can_prove { Stop::LocalOptimum } else { Stop::Stalled })
    }

    fn round(&mut self, round: u64) -> Result<(), Exit> {
        let mut trials = self.trials(round);
        trials.iter_mut().for_each(|set| set.sort_unstable());
        trials.retain(|set| !self.local_maxima.contains(set));
        if let Some(first) = trials.first() {
            let mut start = Point::new(first.clone(), f64::NEG_INFINITY);
            self.try_sets(trials, &mut start)?;
            let maximum = self.ascend(start)?;
            self.remember(maximum);
        }
        Ok(self.climber.evaluator.allowance(0).map(drop)?)
    }

    /// Runs NaDS from the best set, which proves it a local maximum or finds a better one.
    fn prove(&mut self) -> Result<(), Exit> {
        let stop = self.climber.climb_from(self.elite[0].set.clone())?;
        if let Some(best) = self.climber.best.clone() {
            self.remember(best);
        }
        if stop == Stop::LocalOptimum { Ok(()) } else { Err(stop.into()) }
    }

    /// Evaluates `sets`, and moves `best` to the best of them if that is better.
    pub(super) fn try_sets(
        &mut self,
        sets: Vec<Vec<NodeId>>,
        best: &mut Point,
    ) -> Result<Vec<f64>, Exit> {
        let evaluator = &mut self.climber.evaluator;
        // A batch on a large graph is long enough that it is better to end a little early.
        if evaluator.monitor.time_left().is_some_and(|left| left < self.last_batch / 2) {
            return Err(Stop::TimeLimit.into());
        }
        let before = evaluator.monitor.elapsed();
        let scan = evaluator.scan_values(&sets)?;
        self.last_batch = (evaluator.monitor.elapsed() - before)
            / sets.len().div_ceil(evaluator.batch_size()).max(1) as u32;
        if let Some((at, value)) = scan.best().filter(|&(_, value)| best.is_beaten_by(value)) {
            *best = Point::new(sets[at].clone(), value);
            self.climber.keep_if_best(best);
        }
        scan.stop.map_or(Ok(scan.values), |stop| Err(stop.into()))
    }

    /// Admits a local maximum to the elite, where of two similar sets only the better stays.
    fn remember(&mut self, maximum: Point) {
        let radius = self.k / 5;
        let is_similar = |other: &Point| {
            other.set.iter().filter(|&&node| !maximum.holds(node)).count() <= radius
        };
        if self.elite.iter().all(|other| !is_similar(other) || other.is_beaten_by(maximum.value)) {
            self.elite.retain(|other| !is_similar(other));
            let at = self.elite.partition_point(|other| !other.is_beaten_by(maximum.value));
            self.elite.insert(at, maximum);
            self.elite.truncate(ELITE);
        }
    }
}
