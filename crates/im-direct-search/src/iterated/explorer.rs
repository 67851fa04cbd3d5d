//! The rounds of the search, and what it remembers between them.

use std::collections::HashSet;
use std::time::{Duration, Instant};

use im_core::rng::Stream;
use im_core::{Monitor, NodeId, SetObjective, Stop};

use super::screen::{SURROGATE_SPEEDUP, Screen};
use super::shortlist::Shortlister;
use crate::bound::{Tree, largest};
use crate::climber::Climber;
use crate::incumbent::Cost;
use crate::point::{Exit, Point};

/// Sets are evaluated about this many at a time.
pub(super) const BATCH: usize = 64;

/// How many good sets are kept to vary.
const ELITE: usize = 12;

pub(super) struct Explorer<'a, 'step> {
    pub(super) climber: Climber<'a, 'step>,
    pub(super) shortlister: Shortlister,
    pub(super) rng: Stream,
    /// Good sets that differ from each other, the best first.
    pub(super) elite: Vec<Point>,
    /// The sets at which a climb has ended.
    pub(super) local_maxima: HashSet<Vec<NodeId>>,
    pub(super) last_batch: Duration,
    /// The objective, if the graph is large enough for climbs on its surrogate.
    pub(super) screened: Option<&'a dyn SetObjective>,
    /// While it is set, sets are tried on it and not on the objective.
    pub(super) screen: Option<Screen<'a>>,
    /// It exists if the objective has a relaxation.
    pub(super) tree: Option<Tree<'a>>,
    pub(super) cost: Cost,
    /// What the climbs and the tree have cost so far.
    pub(super) search_work: f64,
    pub(super) branching_work: f64,
}

impl<'a> Explorer<'a, '_> {
    pub(super) fn monitor(&self) -> &Monitor<'a> {
        &self.climber.incumbent.evaluator.monitor
    }

    /// Climbs from the start, under a budget from the hubs, and from the best set of the relaxation.
    pub(super) fn first_climbs(&mut self, start: Point) -> Result<(), Exit> {
        self.climb(start)?;
        let neighborhood = &self.climber.neighborhood;
        if !neighborhood.constraints.is_count {
            let hubs = neighborhood.fit(Vec::new(), &neighborhood.hubs());
            self.climb_from_best_of(vec![hubs])?;
        }
        let rounded = self.find_first_bound()?;
        self.climb_from_best_of(rounded.into_iter().collect())
    }

    /// Computes the first bound if there is none yet, in at most half of the time that is left.
    pub(super) fn find_first_bound(&mut self) -> Result<Option<Vec<NodeId>>, Exit> {
        let time = self.monitor().time_left().map(|left| left / 2);
        let Some(tree) = self.tree.as_mut().filter(|tree| !tree.has_started) else {
            return Ok(None);
        };
        let started = Instant::now();
        let is_late = || time.is_some_and(|time| started.elapsed() >= time);
        let rounded = tree.start(&mut self.climber.incumbent, &is_late)?;
        self.climber.incumbent.check_gap()?;
        Ok(rounded)
    }

    pub(super) fn round(&mut self, round: u64) -> Result<(), Exit> {
        let trials = self.trials(round);
        self.climb_from_best_of(trials)?;
        Ok(self.climber.incumbent.evaluator.allowance(0).map(drop)?)
    }

    fn climb_from_best_of(&mut self, mut trials: Vec<Vec<NodeId>>) -> Result<(), Exit> {
        trials.iter_mut().for_each(|set| set.sort_unstable());
        trials.retain(|set| !self.local_maxima.contains(set));
        let Some(first) = trials.first() else { return Ok(()) };
        let mut start = Point::new(first.clone(), f64::NEG_INFINITY);
        self.try_sets(trials, &mut start)?;
        self.climb(start)
    }

    fn climb(&mut self, start: Point) -> Result<(), Exit> {
        let maximum = self.ascend(start)?;
        self.remember(maximum);
        Ok(())
    }

    /// Evaluates `sets`, and moves `best` to the best of those within the budget if that is better.
    pub(super) fn try_sets(
        &mut self,
        sets: Vec<Vec<NodeId>>,
        best: &mut Point,
    ) -> Result<Vec<f64>, Exit> {
        let work = sets.len() as f64 * self.cost.set;
        let (values, stop) = match &mut self.screen {
            Some(screen) => {
                self.search_work += work / SURROGATE_SPEEDUP;
                self.climber.incumbent.evaluator.allowance(0)?;
                (screen.values(&sets)?, None)
            }
            None => {
                self.search_work += work;
                self.evaluate(&sets)?
            }
        };
        let constraints = self.climber.neighborhood.constraints;
        let within_budget = |(set, &value): (&Vec<NodeId>, _)| {
            if constraints.is_count || constraints.left(set) >= 0.0 {
                value
            } else {
                f64::NEG_INFINITY
            }
        };
        let allowed = Vec::from_iter(sets.iter().zip(&values).map(within_budget));
        if let Some(&at) =
            largest(&allowed, 1).first().filter(|&&at| best.is_beaten_by(allowed[at]))
        {
            *best = Point::new(sets[at].clone(), values[at]);
            if self.screen.is_none() {
                self.climber.incumbent.offer(best);
                self.climber.incumbent.check_gap()?;
            }
        }
        stop.map_or(Ok(values), |stop| Err(stop.into()))
    }

    /// The values of as many sets as the limits allow, and the limit if that is not all.
    fn evaluate(&mut self, sets: &[Vec<NodeId>]) -> Result<(Vec<f64>, Option<Stop>), Exit> {
        let evaluator = &mut self.climber.incumbent.evaluator;
        // A batch on a large graph is long enough that it is better to end a little early.
        if evaluator.monitor.time_left().is_some_and(|left| left < self.last_batch / 2) {
            return Err(Stop::TimeLimit.into());
        }
        let before = evaluator.monitor.elapsed();
        let scan = evaluator.scan_values(sets)?;
        self.last_batch = (evaluator.monitor.elapsed() - before)
            / sets.len().div_ceil(evaluator.batch_size()).max(1) as u32;
        Ok(scan)
    }

    /// Admits the best set to the elite, since the proof or the tree may have found it.
    pub(super) fn remember_best(&mut self) {
        if let Some(best) = self.climber.incumbent.best.clone() {
            self.remember(best);
        }
    }

    /// Admits a local maximum to the elite, where of two similar sets only the better stays.
    fn remember(&mut self, maximum: Point) {
        let radius = maximum.set.len() / 5;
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
