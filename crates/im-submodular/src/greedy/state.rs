//! The state of a greedy selection.

use im_core::rules::{Constraints, Offer, Rules};
use im_core::{Error, Evaluator, Limits, NodeId, Selection, SetObjective, Stop, best_of};

pub(super) struct GreedyState<'a> {
    pub(super) constraints: Constraints,
    evaluator: Evaluator<'a>,
    seeds: Vec<NodeId>,
    prefix_values: Vec<f64>,
    left: f64,
    is_taken: Vec<bool>,
    /// For each place in the pool, its latest gain and the value that it led to.
    latest: Vec<(f64, f64)>,
    /// The best place to add to the chosen seeds alone, and the value of that.
    single: Option<(usize, f64)>,
    value: f64,
}

impl<'a> GreedyState<'a> {
    /// `compares_steps` says that gains of different steps will be compared, so that the value of the
    /// empty set matters. Otherwise the objective need not have one.
    pub(super) fn new(
        rules: &Rules,
        node_count: usize,
        objective: &'a dyn SetObjective,
        limits: &Limits<'a>,
        compares_steps: bool,
    ) -> Result<Self, Error> {
        let mut evaluator = Evaluator::new(objective, node_count, limits)?;
        let constraints = rules.check(node_count)?;
        let seeds = constraints.chosen.clone();
        let mut prefix_values = Vec::new();
        // One evaluation is always kept back for the value of a filled-up set.
        for size in 1..=seeds.len() {
            let has_room = evaluator.monitor.work_left() > 1;
            prefix_values.extend(has_room.then(|| evaluator.value(&seeds[..size])).transpose()?);
        }
        let needs_empty =
            (compares_steps || !constraints.is_count) && evaluator.monitor.work_left() > 1;
        let value = match prefix_values.last() {
            Some(&value) => value,
            None if needs_empty => evaluator.value(&[])?,
            None => 0.0,
        };
        Ok(Self {
            evaluator,
            seeds,
            prefix_values,
            left: constraints.budget,
            is_taken: vec![false; constraints.pool.len()],
            latest: vec![(f64::NEG_INFINITY, 0.0); constraints.pool.len()],
            single: None,
            value,
            constraints,
        })
    }

    pub(super) fn batch_size(&self) -> usize {
        self.evaluator.batch_size()
    }

    pub(super) fn is_open(&self, place: usize) -> bool {
        !self.is_taken[place] && self.constraints.cost(place) <= self.left
    }

    /// The places that can still be taken.
    pub(super) fn open(&self) -> Vec<usize> {
        (0..self.is_taken.len()).filter(|&place| self.is_open(place)).collect()
    }

    /// The offer of `place` when it was last refreshed.
    pub(super) fn offer(&self, place: usize) -> Offer {
        self.constraints.offer(place, self.latest[place].0)
    }

    /// Computes the present gains of `places`, and tells which limit cut that short, if any.
    pub(super) fn refresh(&mut self, places: &[usize]) -> Result<Option<Stop>, Error> {
        let nodes: Vec<NodeId> = places.iter().map(|&place| self.constraints.pool[place]).collect();
        let (values, stop) = self.evaluator.scan_additions(&self.seeds, &nodes, 1)?;
        if self.seeds.len() == self.constraints.chosen.len() && self.single.is_none() {
            self.single = best_of(&values).map(|(at, value)| (places[at], value));
        }
        for (&place, &value) in places.iter().zip(&values) {
            // Two infinite values differ by nothing.
            let gain = if value == self.value { 0.0 } else { value - self.value };
            self.latest[place] = (gain, value);
        }
        Ok(stop)
    }

    /// Takes a freshly computed offer, unless it would spend money on nothing.
    pub(super) fn take(&mut self, Offer { rate, place }: Offer) -> bool {
        let is_worthwhile = self.constraints.is_count || rate > 0.0;
        if is_worthwhile {
            self.add(place);
            self.value = self.latest[place].1;
            self.prefix_values.push(self.value);
            self.evaluator.monitor.record(self.value, None);
        }
        is_worthwhile
    }

    /// Each step takes the best of the places that `shortlist` keeps of the open ones.
    pub(super) fn run(
        mut self,
        mut shortlist: impl FnMut(Vec<usize>) -> Vec<usize>,
    ) -> Result<Selection, Error> {
        loop {
            let places = shortlist(self.open());
            if let Some(stop) = self.refresh(&places)? {
                return self.finish(stop);
            }
            let best = places.iter().map(|&place| self.offer(place)).max();
            if !best.is_some_and(|best| self.take(best)) {
                return self.finish(Stop::Complete);
            }
        }
    }

    fn add(&mut self, place: usize) {
        self.is_taken[place] = true;
        self.left -= self.constraints.cost(place);
        self.seeds.push(self.constraints.pool[place]);
    }

    /// Ends the selection. One that a limit cut short is filled up by the latest gains.
    pub(super) fn finish(mut self, stop: Stop) -> Result<Selection, Error> {
        if stop != Stop::Complete {
            let mut offers: Vec<Offer> = self.open().into_iter().map(|at| self.offer(at)).collect();
            offers.sort_unstable_by(|a, b| b.cmp(a));
            for Offer { place, .. } in offers {
                if self.is_open(place) {
                    self.add(place);
                }
            }
        }
        if self.prefix_values.len() < self.seeds.len() || self.evaluator.monitor.work() == 0 {
            self.value = self.evaluator.value(&self.seeds)?;
            self.evaluator.monitor.record(self.value, None);
        }
        if let Some((place, value)) = self.single
            && !self.constraints.is_count
            && value > self.value
        {
            self.seeds = [&self.constraints.chosen[..], &[self.constraints.pool[place]]].concat();
            self.prefix_values.truncate(self.constraints.chosen.len());
            self.prefix_values.push(value);
            self.value = value;
            self.evaluator.monitor.record(value, None);
        }
        let mut found = self.evaluator.finish(self.seeds, self.value, stop);
        found.prefix_values = self.prefix_values;
        Ok(found)
    }
}
