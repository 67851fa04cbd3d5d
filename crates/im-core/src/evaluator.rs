//! An objective under limits: counts evaluations, sizes batches and refuses NaN.

use std::collections::{HashMap, VecDeque};

use crate::objective::without;
use crate::{Error, Limits, Monitor, NodeId, Selection, SetObjective, Stop, check, parallel};

/// An optimizer's view of a [`SetObjective`]. Each set evaluated is one unit of work.
pub struct Evaluator<'a> {
    objective: &'a dyn SetObjective,
    /// The run's clock, count and trace.
    pub monitor: Monitor<'a>,
    /// The values of swaps that were evaluated ahead, by their set, leaving and entering nodes.
    ahead: HashMap<[Vec<NodeId>; 3], Vec<f64>>,
    has_scanned: bool,
}

crate::debug_fields!(Evaluator<'_> { monitor });

/// The position and the value of the highest of `values`, the earliest among equals.
pub fn best_of(values: &[f64]) -> Option<(usize, f64)> {
    values
        .iter()
        .copied()
        .enumerate()
        .reduce(|best, next| if next.1 > best.1 { next } else { best })
}

impl<'a> Evaluator<'a> {
    /// Starts a run over the nodes `0..node_count`.
    ///
    /// # Errors
    /// If the objective is defined on another number of nodes, or no evaluation is allowed.
    pub fn new(
        objective: &'a dyn SetObjective,
        node_count: usize,
        limits: &Limits<'a>,
    ) -> Result<Self, Error> {
        if let Some(own) = objective.capabilities().node_count {
            let expected = format_args!("{own}, as in the objective");
            check::that(own == node_count, "the graph's node count", node_count, expected)?;
        }
        let monitor = limits.start();
        check::that(monitor.work_left() > 0, "max_evaluations", 0, "at least 1")?;
        Ok(Self { objective, monitor, ahead: HashMap::new(), has_scanned: false })
    }

    /// The objective's preferred number of sets in a batch.
    pub fn batch_size(&self) -> usize {
        self.objective.batch_size().max(1)
    }

    /// How many sets the next batch may cover (at least one), keeping `reserve` evaluations back.
    ///
    /// # Errors
    /// The reason why the run must end instead.
    pub fn allowance(&self, reserve: u64) -> Result<usize, Stop> {
        let spare = self.monitor.work_left().saturating_sub(reserve);
        match self.monitor.stop() {
            Some(stop) => Err(stop),
            None if spare == 0 => Err(Stop::WorkLimit),
            None => Ok(spare.min(self.batch_size() as u64) as usize),
        }
    }

    /// Evaluates one set, whatever the limits say; they can only shorten a
    /// [long mean](crate::Capabilities::interruptible).
    ///
    /// # Errors
    /// If the value is NaN.
    pub fn value(&mut self, set: &[NodeId]) -> Result<f64, Error> {
        let value = self.monitor.watching(self.objective, |objective| objective.value(set));
        self.account(&[value], 1, |_| set.to_vec())?;
        Ok(value)
    }

    /// Evaluates one batch of [swaps](SetObjective::swaps), whatever the limits say. If they cut it
    /// short, its values are −∞, so that no swap is taken by chance.
    ///
    /// # Errors
    /// If a value is NaN or missing.
    pub fn swaps(
        &mut self,
        set: &[NodeId],
        leaving: &[NodeId],
        entering: &[NodeId],
    ) -> Result<Vec<f64>, Error> {
        let key = (!self.ahead.is_empty()).then(|| [set, leaving, entering].map(<[_]>::to_vec));
        let known = key.and_then(|key| self.ahead.remove(&key));
        let swaps = |objective: &dyn SetObjective| objective.swaps(set, leaving, entering);
        let mut values = known.unwrap_or_else(|| self.monitor.watching(self.objective, swaps));
        let width = entering.len();
        self.account(&values, leaving.len() * width, |at| {
            [without(set, leaving[at / width]), vec![entering[at % width]]].concat()
        })?;
        if self.monitor.cut_short().is_some() {
            values.fill(f64::NEG_INFINITY);
        }
        Ok(values)
    }

    /// Announces the next calls of [`swaps`](Self::swaps), as pairs of leaving and entering nodes. If
    /// one batch leaves threads idle, the first few are evaluated side by side.
    ///
    /// A batch counts as work only once it is asked for, so the threads do not change a result.
    /// Under a work limit nothing is evaluated ahead, since that could exceed the limit.
    pub fn look_ahead<'n>(
        &mut self,
        set: &[NodeId],
        batches: impl Iterator<Item = [&'n [NodeId]; 2]>,
    ) {
        if self.batches_at_once() == 1 || self.monitor.has_work_limit() {
            return;
        }
        let keys = batches.map(|[leaving, entering]| [set, leaving, entering].map(<[_]>::to_vec));
        let keys: Vec<_> = keys.take(self.batches_at_once()).collect();
        if keys.first().is_some_and(|next| !self.ahead.contains_key(next)) {
            let evaluate = |key: [Vec<NodeId>; 3]| {
                let values =
                    self.monitor.watching(self.objective, |own| own.swaps(set, &key[1], &key[2]));
                (key, values)
            };
            self.ahead = parallel::map(keys, evaluate).into_iter().collect();
        }
    }

    /// How many batches it takes to occupy every thread.
    fn batches_at_once(&self) -> usize {
        rayon::current_num_threads().div_ceil(self.batch_size())
    }

    /// Evaluates [additions](SetObjective::additions) batch by batch while the limits allow,
    /// keeping `reserve` evaluations back. It returns the values of the first candidates, and the limit
    /// that kept it from the others, if one did.
    ///
    /// # Errors
    /// If a value is NaN or missing.
    pub fn scan_additions(
        &mut self,
        base: &[NodeId],
        candidates: &[NodeId],
        reserve: u64,
    ) -> Result<(Vec<f64>, Option<Stop>), Error> {
        self.scan(
            candidates,
            reserve,
            |objective, batch| objective.additions(base, batch),
            |&node| [base, &[node]].concat(),
        )
    }

    /// Evaluates [unrelated sets](SetObjective::values), as [`scan_additions`](Self::scan_additions) does.
    ///
    /// # Errors
    /// If a value is NaN or missing.
    pub fn scan_values(&mut self, sets: &[Vec<NodeId>]) -> Result<(Vec<f64>, Option<Stop>), Error> {
        self.scan(sets, 0, |objective, batch| objective.values(batch), Vec::clone)
    }

    fn scan<T: Sync>(
        &mut self,
        items: &[T],
        reserve: u64,
        evaluate: impl Fn(&dyn SetObjective, &[T]) -> Vec<f64> + Sync,
        set_of: impl Fn(&T) -> Vec<NodeId>,
    ) -> Result<(Vec<f64>, Option<Stop>), Error> {
        let mut values = Vec::with_capacity(items.len());
        let mut ahead = VecDeque::new();
        while values.len() < items.len() {
            let rest = &items[values.len()..];
            let batch = match self.allowance(reserve) {
                Ok(size) => &rest[..size.min(rest.len())],
                Err(stop) => return Ok((values, Some(stop))),
            };
            if ahead.is_empty() {
                let spare = (self.monitor.work_left() - reserve).min(rest.len() as u64) as usize;
                let batches = rest[..spare].chunks(self.batch_size());
                let watched =
                    |batch| self.monitor.watching(self.objective, |own| evaluate(own, batch));
                ahead = parallel::map(batches.take(self.batches_at_once()), watched).into();
            }
            let found: Vec<f64> = ahead.pop_front().unwrap_or_default();
            self.account(&found, batch.len(), |at| set_of(&batch[at]))?;
            // Shortened means are better than none, but must not compete with whole ones.
            if self.monitor.cut_short().is_none() || !self.has_scanned {
                values.extend(found);
            }
            self.has_scanned = true;
        }
        Ok((values, self.monitor.cut_short()))
    }

    /// Ends the run with this answer, which is then to be [rescored](Selection::rescored).
    pub fn finish(self, seeds: Vec<NodeId>, value: f64, stop: Stop) -> Selection {
        Selection::new(seeds, value, stop, self.monitor)
    }

    fn account(
        &mut self,
        values: &[f64],
        expected: usize,
        set_at: impl Fn(usize) -> Vec<NodeId>,
    ) -> Result<(), Error> {
        check::length("the objective's batch of values", values.len(), expected)?;
        self.monitor.add_work(expected as u64);
        match values.iter().position(|value| value.is_nan()) {
            Some(at) => Err(Error::no_value(self.objective, set_at(at))),
            None => Ok(()),
        }
    }
}
