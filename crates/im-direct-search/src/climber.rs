//! The iterations of a direct search: SEARCH, POLL, move.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::{Arc, Mutex, PoisonError};

use im_core::{Error, Evaluator, NodeId, SearchStep, Selection, Stop, best_of};
use itertools::Itertools;

use crate::incumbent::Incumbent;
use crate::neighborhood::Neighborhood;
use crate::point::{Exit, Point};

/// A step that proposes more sets than this has a cheap objective.
const MOST_REMEMBERED: usize = 2000;

/// `δ`: the factor on the sufficient gain after each improvement that falls short of it.
const GAIN_DECAY: f64 = 0.5;

#[derive(Clone)]
pub(crate) struct Polling<'a> {
    pub(crate) distance: usize,
    pub(crate) sufficient_gain: f64,
    pub(crate) search_step: Option<Arc<Mutex<dyn SearchStep + 'a>>>,
}

im_core::debug_fields!(Polling<'_> { distance });

impl Default for Polling<'_> {
    fn default() -> Self {
        Self { distance: 2, sufficient_gain: 0.1, search_step: None }
    }
}

/// One iteration's starting point, and the best that it has found.
struct Iteration {
    current: Point,
    sufficient_gain: f64,
    improvement: Option<Point>,
}

/// Why an iteration ends before it has tried everything.
enum Break {
    Sufficient,
    Exit(Exit),
}

impl<E: Into<Exit>> From<E> for Break {
    fn from(exit: E) -> Self {
        Self::Exit(exit.into())
    }
}

/// The state that all climbs of one run share.
pub(crate) struct Climber<'a, 'step> {
    pub(crate) incumbent: Incumbent<'a>,
    pub(crate) neighborhood: Neighborhood<'a>,
    polling: &'a Polling<'step>,
    /// The distance within which a set is known to be best. It spares a restart a second proof.
    proofs: HashMap<Vec<NodeId>, usize>,
    /// What the SEARCH step has proposed, which a costly objective should not pay for again.
    proposed: Vec<Point>,
}

impl<'a, 'step> Climber<'a, 'step> {
    pub(crate) fn new(
        evaluator: Evaluator<'a>,
        neighborhood: Neighborhood<'a>,
        polling: &'a Polling<'step>,
    ) -> Self {
        Self {
            incumbent: Incumbent::new(evaluator),
            neighborhood,
            polling,
            proofs: HashMap::new(),
            proposed: Vec::new(),
        }
    }

    /// Climbs to a local maximum, or until a limit is reached.
    pub(crate) fn climb_from(&mut self, start: Vec<NodeId>) -> Result<Stop, Error> {
        self.neighborhood.check("the starting set", &start)?;
        // The first start is evaluated whatever the limits, so that there is always an answer.
        if let Some(stop) =
            self.incumbent.best.as_ref().and_then(|_| self.incumbent.evaluator.monitor.stop())
        {
            return Ok(stop);
        }
        let value = self.incumbent.evaluator.value(&start)?;
        let current = Point::new(start, value);
        self.incumbent.offer(&current);
        let mut iteration =
            Iteration { current, sufficient_gain: self.polling.sufficient_gain, improvement: None };
        loop {
            match self.search(&mut iteration).and_then(|()| self.poll(&mut iteration)) {
                Ok(()) => iteration.sufficient_gain *= GAIN_DECAY,
                Err(Break::Sufficient) => {}
                Err(Break::Exit(Exit::Limit(stop))) => return Ok(stop),
                Err(Break::Exit(Exit::Failed(error))) => return Err(error),
            }
            match iteration.improvement.take() {
                Some(better) => iteration.current = better,
                None => return Ok(Stop::LocalOptimum),
            }
        }
    }

    pub(crate) fn is_best_proved(&self) -> bool {
        self.proofs.contains_key(self.incumbent.set())
    }

    pub(crate) fn finish(self, stop: Stop) -> Selection {
        let (set, is_optimal) = (self.incumbent.set(), self.incumbent.is_optimal());
        let proved_distance =
            if is_optimal { Some(2 * set.len()) } else { self.proofs.get(set).copied() };
        let mut selection = self.incumbent.finish(stop);
        selection.proved_distance = proved_distance;
        selection
    }

    fn search(&mut self, iteration: &mut Iteration) -> Result<(), Break> {
        let Some(step) = &self.polling.search_step else { return Ok(()) };
        let mut step = step.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            self.incumbent.evaluator.allowance(0)?;
            let sets = step.propose(&iteration.current.set, iteration.current.value);
            for set in &sets {
                self.neighborhood.check("the proposed set", set)?;
                self.incumbent.evaluator.allowance(0)?;
                let value = self.incumbent.evaluator.value(set)?;
                step.observe(set, value);
                let trial = Point::new(set.clone(), value);
                self.proposed
                    .extend((self.proposed.len() < MOST_REMEMBERED).then(|| trial.clone()));
                self.consider(trial, iteration)?;
            }
            if sets.is_empty() || iteration.improvement.is_some() || !step.has_more() {
                return Ok(());
            }
        }
    }

    /// Tries single swaps, then double swaps and so on, each stage by stage.
    fn poll(&mut self, iteration: &mut Iteration) -> Result<(), Break> {
        let set = iteration.current.set.clone();
        if iteration.improvement.is_some() || self.proofs.contains_key(&set) {
            return Ok(());
        }
        let entrants = self.neighborhood.entrants(&set, self.incumbent.evaluator.batch_size());
        for swaps in 1..=self.neighborhood.most_swaps(self.polling.distance) {
            for stage in &entrants.stages {
                if self.neighborhood.constraints.is_count {
                    self.poll_stage(&set, swaps, &entrants.nodes, stage, iteration)?;
                } else {
                    self.poll_within_budget(&set, &entrants.nodes[stage.clone()], iteration)?;
                }
                if self.neighborhood.network_aware && iteration.improvement.is_some() {
                    return Ok(());
                }
            }
            if iteration.improvement.is_none() {
                self.proofs.insert(set.clone(), 2 * swaps);
            }
        }
        if iteration.improvement.is_none() {
            self.proofs.insert(set, self.polling.distance);
        }
        Ok(())
    }

    /// Tries each of `entrants` beside all the seeds and in place of each, where the budget allows it.
    fn poll_within_budget(
        &mut self,
        set: &[NodeId],
        entrants: &[NodeId],
        iteration: &mut Iteration,
    ) -> Result<(), Break> {
        let constraints = self.neighborhood.constraints;
        for base in [set.to_vec()]
            .into_iter()
            .chain((0..set.len()).map(|at| [&set[..at], &set[at + 1..]].concat()))
        {
            let left = constraints.left(&base);
            let affordable = entrants
                .iter()
                .copied()
                .filter(|&node| constraints.cost_of(node) <= left)
                .collect_vec();
            let (values, stop) = self.incumbent.evaluator.scan_additions(&base, &affordable, 0)?;
            if let Some((at, value)) = best_of(&values) {
                self.consider(
                    Point::new([&base, &affordable[at..=at]].concat(), value),
                    iteration,
                )?;
            }
            stop.map_or(Ok(()), Err)?;
        }
        Ok(())
    }

    /// Tries every exchange of `swaps` seeds whose last entrant is in `stage`.
    ///
    /// All but the last swap are made here, and the last goes to the objective as a batch. Taking
    /// both sides in ascending positions yields each set once.
    fn poll_stage(
        &mut self,
        set: &[NodeId],
        swaps: usize,
        entrants: &[NodeId],
        stage: &Range<usize>,
        iteration: &mut Iteration,
    ) -> Result<(), Break> {
        let after = |positions: &[usize]| positions.last().map_or(0, |last| last + 1);
        for entered in (0..stage.end - 1).combinations(swaps - 1) {
            let entering = &entrants[after(&entered).max(stage.start)..stage.end];
            for left in (0..set.len() - 1).combinations(swaps - 1) {
                let mut partly_swapped = set.to_vec();
                for (&seed, &entrant) in left.iter().zip(&entered) {
                    partly_swapped[seed] = entrants[entrant];
                }
                self.poll_swaps(&partly_swapped, &set[after(&left)..], entering, iteration)?;
            }
        }
        Ok(())
    }

    /// Tries every pair of `leaving` and `entering`, in blocks of the objective's batch size.
    fn poll_swaps(
        &mut self,
        set: &[NodeId],
        leaving: &[NodeId],
        entering: &[NodeId],
        iteration: &mut Iteration,
    ) -> Result<(), Break> {
        let known = self.proposed_swaps(set);
        let batch_size = self.incumbent.evaluator.batch_size();
        // Two rows to a block let two threads set up their base sets side by side.
        let mut later = entering.chunks(batch_size.div_ceil(2));
        let all_leaving = leaving;
        while let Some(entering) = later.next() {
            let mut leaving = all_leaving;
            while !leaving.is_empty() {
                let allowance = self.incumbent.evaluator.allowance(0)?;
                if known.is_empty() {
                    let rest = later.clone().flat_map(|next| blocks(all_leaving, next, batch_size));
                    self.incumbent
                        .evaluator
                        .look_ahead(set, blocks(leaving, entering, batch_size).chain(rest));
                }
                let columns = &entering[..allowance.min(entering.len())];
                let rows;
                (rows, leaving) = leaving.split_at(leaving.len().min(allowance / columns.len()));
                let best = self.best_swap(set, rows, columns, &known)?;
                // A batch that was cut short proves nothing.
                self.incumbent.evaluator.monitor.cut_short().map_or(Ok(()), Err)?;
                if let Some((at, value)) = best {
                    let (gone, new) = (rows[at / columns.len()], columns[at % columns.len()]);
                    let swapped = set.iter().map(|&seed| if seed == gone { new } else { seed });
                    self.consider(Point::new(swapped.collect(), value), iteration)?;
                }
                if columns.len() < entering.len() {
                    return Err(Stop::WorkLimit.into());
                }
            }
        }
        Ok(())
    }

    /// The values of the proposed sets that are one swap from `set`, by the leaver and the entrant.
    fn proposed_swaps(&self, set: &[NodeId]) -> HashMap<(NodeId, NodeId), f64> {
        let as_swap = |point: &Point| {
            let gone = set.iter().filter(|&&seed| !point.holds(seed)).exactly_one().ok()?;
            Some(((*gone, *point.set.iter().find(|node| !set.contains(node))?), point.value))
        };
        self.proposed.iter().filter_map(as_swap).collect()
    }

    /// The position and the value of the best in a block of swaps, of which the `known` are not evaluated.
    fn best_swap(
        &mut self,
        set: &[NodeId],
        rows: &[NodeId],
        columns: &[NodeId],
        known: &HashMap<(NodeId, NodeId), f64>,
    ) -> Result<Option<(usize, f64)>, Error> {
        if !known.keys().any(|(gone, new)| rows.contains(gone) && columns.contains(new)) {
            return Ok(best_of(&self.incumbent.evaluator.swaps(set, rows, columns)?));
        }
        let mut values = Vec::new();
        for &gone in rows {
            let open: Vec<NodeId> =
                columns.iter().copied().filter(|&new| !known.contains_key(&(gone, new))).collect();
            let mut fresh = self.incumbent.evaluator.swaps(set, &[gone], &open)?.into_iter();
            values.extend(
                columns
                    .iter()
                    .filter_map(|&new| known.get(&(gone, new)).copied().or_else(|| fresh.next())),
            );
        }
        Ok(best_of(&values))
    }

    fn consider(&mut self, trial: Point, iteration: &mut Iteration) -> Result<(), Break> {
        let leader = iteration.improvement.as_ref().unwrap_or(&iteration.current);
        if !leader.is_beaten_by(trial.value) {
            return Ok(());
        }
        self.incumbent.offer(&trial);
        let is_sufficient =
            iteration.current.is_beaten_clearly(trial.value, iteration.sufficient_gain);
        iteration.improvement = Some(trial);
        if is_sufficient { Err(Break::Sufficient) } else { Ok(()) }
    }
}

/// The swaps of `leaving` for `entering`, cut into whole rows that fill a batch.
fn blocks<'n>(
    leaving: &'n [NodeId],
    entering: &'n [NodeId],
    batch_size: usize,
) -> impl Iterator<Item = [&'n [NodeId]; 2]> {
    leaving.chunks(batch_size / entering.len()).map(move |rows| [rows, entering])
}
