//! Any search over sets, with its batches of evaluations shared among ranks.
//!
//! Searches look at the clock in too many places to stay in step. So only rank 0 searches, and sends each batch
//! to the others, which evaluate their part of it.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use super::Ranks;
use super::batch::Batch;
use crate::{Capabilities, Error, Limits, NodeId, Selection, SetObjective, Stop};

/// A batch of fewer visits to an arc takes about as long as its exchange, and stays on rank 0.
const LEAST_SHARED_COST: f64 = 1e6;

/// The other ranks are asked at least this often whether they were told to stop.
const LONGEST_SILENCE: Duration = Duration::from_millis(100);

impl Ranks {
    /// Runs `search` on rank 0, on an objective whose batches all ranks share. Every rank gets its result, but
    /// only rank 0 the trace. It must run under the limits that it is given, to hear of a stop on another rank.
    ///
    /// # Errors
    /// Those of `search`, or if another rank has failed.
    pub fn search<E: From<Error>>(
        &self,
        objective: &dyn SetObjective,
        limits: &Limits,
        search: impl FnOnce(&dyn SetObjective, &Limits) -> Result<Selection, E>,
    ) -> Result<Selection, E> {
        if self.size() == 1 {
            return search(objective, limits);
        } else if self.rank() > 0 {
            return Ok(self.serve(objective, limits)?);
        }
        let last_call = Mutex::new(Some(Instant::now()));
        let leader = Leader { ranks: self, last_call, is_cancelled: AtomicBool::new(false) };
        let limits = limits.clone().or_cancelled(|| leader.is_cancelled());
        let found = search(&Shared { leader: &leader, objective, interruptible: None }, &limits)?;
        self.concat(Vec::new())?;
        Ok(self.agree(found)?)
    }

    /// Gives every rank the selection of rank 0, apart from its trace and its time.
    ///
    /// # Errors
    /// If another rank has failed.
    pub fn agree(&self, mut found: Selection) -> Result<Selection, Error> {
        let is_first = self.rank() == 0;
        let of_first = |own: Vec<f64>| self.concat(if is_first { own } else { Vec::new() });
        let optional =
            |own: Option<f64>| of_first(own.into_iter().collect()).map(|mut first| first.pop());
        let seeds = of_first(found.seeds.iter().copied().map(f64::from).collect())?;
        found.seeds = seeds.into_iter().map(|seed| seed as NodeId).collect();
        found.prefix_values = of_first(found.prefix_values)?;
        found.gain_std_errors = of_first(found.gain_std_errors)?;
        found.value = optional(Some(found.value))?.unwrap_or(f64::NAN);
        found.std_error = optional(found.std_error)?;
        found.guarantee = optional(found.guarantee)?;
        found.bound = optional(found.bound)?;
        found.proved_distance =
            optional(found.proved_distance.map(|own| own as f64))?.map(|first| first as usize);
        found.evaluations = optional(Some(found.evaluations as f64))?.unwrap_or(0.0) as u64;
        found.stop = self.any_stop(is_first.then_some(found.stop))?.unwrap_or(found.stop);
        Ok(found)
    }

    /// Evaluates its part of each batch, until an empty message.
    fn serve(&self, objective: &dyn SetObjective, limits: &Limits) -> Result<Selection, Error> {
        let monitor = limits.start();
        monitor.is_interrupted();
        while let [kind, numbers @ ..] = &self.concat(Vec::new())?[..] {
            let (mut numbers, mut lists) = (numbers.iter(), Vec::new());
            while let Some(&length) = numbers.next() {
                lists.push(
                    numbers.by_ref().take(length as usize).map(|&node| node as NodeId).collect(),
                );
            }
            let batch = Batch::new(*kind, &lists);
            let values = monitor.watching(objective, |objective| self.evaluate(&batch, objective));
            monitor.is_interrupted();
            self.gather(values, monitor.cut_short())?;
        }
        self.agree(Selection::new(Vec::new(), f64::NAN, Stop::Complete, monitor))
    }

    /// The batch's values, with 0 for those of the other ranks.
    fn evaluate(&self, batch: &Batch, objective: &dyn SetObjective) -> Vec<f64> {
        let own = self.share(0..batch.len() as u64);
        let mut values = vec![0.0; own.start as usize];
        values.extend(batch.evaluate(objective, own.start as usize, own.end as usize));
        values.resize(batch.len(), 0.0);
        values
    }

    /// All values, and the limit that a rank has met, if one has. It may then have cut its own values short.
    fn gather(
        &self,
        mut values: Vec<f64>,
        stop: Option<Stop>,
    ) -> Result<(Vec<f64>, Option<Stop>), Error> {
        values.extend([stop.is_some(), stop == Some(Stop::Cancelled)].map(f64::from));
        let mut values = self.sum(values)?;
        let stop = match values.split_off(values.len() - 2)[..] {
            [0.0, _] => None,
            [_, 0.0] => Some(Stop::TimeLimit),
            _ => Some(Stop::Cancelled),
        };
        Ok((values, stop))
    }
}

/// Rank 0's side.
struct Leader<'a> {
    ranks: &'a Ranks,
    /// When the others were last heard; `None` once they are of no more help.
    last_call: Mutex<Option<Instant>>,
    is_cancelled: AtomicBool,
}

impl Leader<'_> {
    /// `None` if the others are busy with another thread's batch, or have stopped.
    fn call(&self, batch: &Batch, objective: &dyn SetObjective) -> Option<Vec<f64>> {
        // To wait for the lock could deadlock, since a thread that holds it may take on other tasks.
        let mut last_call = self.last_call.try_lock().ok()?;
        last_call.take()?;
        let sent = self.ranks.concat(batch.message());
        match sent.and_then(|_| self.ranks.gather(self.ranks.evaluate(batch, objective), None)) {
            Ok((values, None)) => {
                *last_call = Some(Instant::now());
                return Some(values);
            }
            // Rank 0 goes on alone until its own clock says the same, which is usually at once.
            Ok((_, Some(Stop::TimeLimit))) => {}
            // A failure shows again in the exchange that ends the search.
            Ok(_) | Err(_) => self.is_cancelled.store(true, Ordering::Relaxed),
        }
        None
    }

    fn is_cancelled(&self) -> bool {
        let last_call = self.last_call.try_lock().ok().and_then(|time| *time);
        if last_call.is_some_and(|time| time.elapsed() > LONGEST_SILENCE) {
            self.call(&Batch::Values(&[]), &|_: &[NodeId]| 0.0);
        }
        self.is_cancelled.load(Ordering::Relaxed)
    }
}

/// The objective that the search sees.
struct Shared<'a> {
    leader: &'a Leader<'a>,
    objective: &'a dyn SetObjective,
    /// The same, if its calls can be cut short.
    interruptible: Option<Box<dyn SetObjective + 'a>>,
}

impl Shared<'_> {
    /// What evaluates sets on this rank.
    fn local(&self) -> &dyn SetObjective {
        self.interruptible.as_deref().unwrap_or(self.objective)
    }

    fn batch(&self, batch: &Batch) -> Vec<f64> {
        let Capabilities { set_cost, addition_cost, .. } = self.objective.capabilities();
        let cost = if let Batch::Values(_) = batch { set_cost } else { addition_cost };
        let cost = cost.unwrap_or(f64::INFINITY);
        let is_shared = batch.len() > 1 && cost * batch.len() as f64 >= LEAST_SHARED_COST;
        let shared = is_shared.then(|| self.leader.call(batch, self.local())).flatten();
        shared.unwrap_or_else(|| batch.evaluate(self.local(), 0, batch.len()))
    }
}

impl SetObjective for Shared<'_> {
    fn value(&self, set: &[NodeId]) -> f64 {
        self.local().value(set)
    }

    fn values(&self, sets: &[Vec<NodeId>]) -> Vec<f64> {
        self.batch(&Batch::Values(sets))
    }

    fn additions(&self, base: &[NodeId], candidates: &[NodeId]) -> Vec<f64> {
        self.batch(&Batch::Additions(base, candidates))
    }

    fn swaps(&self, set: &[NodeId], leaving: &[NodeId], entering: &[NodeId]) -> Vec<f64> {
        self.batch(&Batch::Swaps(set, leaving, entering))
    }

    fn batch_size(&self) -> usize {
        self.objective.batch_size()
    }

    fn is_submodular(&self) -> bool {
        self.objective.is_submodular()
    }

    fn capabilities(&self) -> Capabilities<'_> {
        let mut offered = self.local().capabilities();
        if let Some(make) = offered.interruptible.take() {
            offered.interruptible = Some(Box::new(|must_stop| {
                Box::new(Shared { interruptible: Some(make(must_stop)), ..*self })
            }));
        }
        offered
    }
}
