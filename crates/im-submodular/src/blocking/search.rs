//! Greedy picks from several starts, each followed by swaps.

use std::time::Duration;

use im_core::rules::Constraints;
use im_core::{Monitor, NodeId, Progress, Stop};

use super::sample::Sample;
use super::savings::Savings;

/// After visiting this many members and arcs, which takes about ten seconds, the search only completes its present set.
const MOST_WORK: usize = 1_000_000_000;

/// Single nodes are tried as starts up to this much work.
const SPARE_WORK: usize = 30_000_000;

/// A greedy choice of more nodes than this takes several in each step.
const MOST_STEPS: usize = 128;

/// A smaller share of the initial value is rounding, and no improvement.
const LEAST_GAIN: f64 = 1e-10;

/// The nodes to block. The values are means over the runs that chose them, and so flatter the choice.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Blocking {
    /// The nodes.
    pub blocked: Vec<NodeId>,
    /// How many of them, at the end of the list, saved nothing in any run and only fill up `k`.
    pub idle: usize,
    /// The spread with nothing blocked, sources included.
    pub initial_value: f64,
    /// The spread that is left.
    pub value: f64,
    /// How many runs the nodes were chosen on.
    pub runs: u64,
    /// How many blocked sets were evaluated on them.
    pub evaluations: u64,
    /// How long it took.
    pub elapsed: Duration,
    /// Why it ended.
    pub stop: Stop,
    /// Each improvement, in order.
    pub trace: Vec<Progress>,
}

pub(super) struct Search<'s, 'a> {
    sample: Sample,
    savings: Savings,
    constraints: &'s Constraints,
    monitor: Monitor<'a>,
    /// The blocked slots, in the order of their picks.
    blocked: Vec<usize>,
    /// What they leave, and what is reached without them, as totals over the worlds.
    left: f64,
    initial: f64,
    best: (Vec<usize>, f64),
    /// The sets, as flags, that no swap improves.
    local_optima: Vec<Vec<bool>>,
    picks_per_step: usize,
}

impl<'s, 'a> Search<'s, 'a> {
    pub(super) fn new(
        mut sample: Sample,
        constraints: &'s Constraints,
        monitor: Monitor<'a>,
    ) -> Self {
        let savings = Savings::new(std::mem::take(&mut sample.worlds), sample.shortlist.len());
        let initial = savings.reached() + sample.constant;
        Self {
            sample,
            savings,
            constraints,
            monitor,
            blocked: Vec::new(),
            left: initial,
            initial,
            best: (Vec::new(), initial),
            local_optima: Vec::new(),
            picks_per_step: constraints.most_seeds().div_ceil(MOST_STEPS),
        }
    }

    pub(super) fn run(mut self) -> Blocking {
        self.monitor.record(self.mean(self.initial), None);
        let score = |slot: usize| self.savings.of_slot[slot].score();
        let mut singles: Vec<usize> = self.slots().filter(|&slot| score(slot) > 0.0).collect();
        singles.sort_by(|&a, &b| score(b).total_cmp(&score(a)));
        let is_follower: Vec<bool> = self.sample.shortlist.iter().map(|entry| entry.1).collect();

        self.fill(|_| true);
        let greedy = self.blocked.clone();
        // Rates can prefer cheap nodes to one that saves far more.
        if let Some(&best) = singles.first().filter(|_| !self.constraints.is_count) {
            self.start_from(&[best], |_| true);
        }
        // Single followers may save little, although together they cut the sources off.
        if is_follower.contains(&true) {
            self.start_from(&[], |slot| is_follower[slot]);
            self.swap();
        }
        self.start_from(&greedy, |_| true);
        self.swap();
        for single in singles {
            if self.savings.work > SPARE_WORK {
                break;
            }
            self.start_from(&[single], |_| true);
            self.swap();
        }

        let is_complete = self.savings.work <= MOST_WORK;
        let end = if is_complete { Stop::LocalOptimum } else { Stop::WorkLimit };
        let node = |&slot: &usize| self.constraints.pool[self.sample.shortlist[slot].0];
        Blocking {
            blocked: self.best.0.iter().map(node).collect(),
            idle: 0,
            initial_value: self.mean(self.initial),
            value: self.mean(self.best.1.max(0.0)),
            runs: self.sample.runs,
            evaluations: self.monitor.work(),
            elapsed: self.monitor.elapsed(),
            stop: self.monitor.stop().unwrap_or(end),
            trace: self.monitor.into_trace(),
        }
    }

    fn mean(&self, total: f64) -> f64 {
        total / self.sample.runs as f64 * self.sample.unit
    }

    fn slots(&self) -> std::ops::Range<usize> {
        0..self.sample.shortlist.len()
    }

    fn cost(&self, slot: usize) -> f64 {
        self.constraints.cost(self.sample.shortlist[slot].0)
    }

    fn is_limited(&self) -> bool {
        self.monitor.work_left() == 0 || self.monitor.is_interrupted()
    }

    fn must_end(&self) -> bool {
        self.savings.work > MOST_WORK || self.is_limited()
    }

    fn is_below(&self, total: f64) -> bool {
        self.left < total - LEAST_GAIN * self.initial
    }

    /// Makes `slots` the blocked ones.
    fn move_to(&mut self, slots: Vec<usize>) {
        let mut differs = self.savings.is_blocked.clone();
        slots.iter().for_each(|&slot| differs[slot] ^= true);
        let changes: Vec<usize> = self.slots().filter(|&slot| differs[slot]).collect();
        self.left += self.savings.toggle(&changes);
        self.monitor.add_work(u64::from(!changes.is_empty()));
        self.blocked = slots;
    }

    /// Blocks `slots`, then those that are `preferred`, and then any.
    fn start_from(&mut self, slots: &[usize], is_preferred: impl Fn(usize) -> bool) {
        if !self.must_end() {
            self.move_to(slots.to_vec());
            self.fill(is_preferred);
            self.fill(|_| true);
        }
    }

    /// Spends the rest of the budget greedily on allowed slots. After a limit, one last step takes them all.
    fn fill(&mut self, is_allowed: impl Fn(usize) -> bool) {
        loop {
            let most = if self.is_limited() { usize::MAX } else { self.picks_per_step };
            let picks = self.best_picks(most, &is_allowed);
            if picks.is_empty() {
                break;
            }
            self.move_to([&self.blocked[..], &picks].concat());
        }
        if self.is_below(self.best.1) {
            self.best = (self.blocked.clone(), self.left);
            self.monitor.record(self.mean(self.left), None);
        }
    }

    /// Up to `most` slots that save the most for their cost, and that the budget pays for together.
    fn best_picks(&self, most: usize, is_allowed: impl Fn(usize) -> bool) -> Vec<usize> {
        let spent: f64 = self.blocked.iter().map(|&slot| self.cost(slot)).sum();
        let mut budget = self.constraints.budget - spent;
        let offer = |slot: usize| {
            let (place, score) =
                (self.sample.shortlist[slot].0, self.savings.of_slot[slot].score());
            let is_open = score > 0.0 && self.cost(slot) <= budget && is_allowed(slot);
            is_open.then(|| (self.constraints.offer(place, score), slot))
        };
        let mut offers: std::collections::BinaryHeap<_> = self.slots().filter_map(offer).collect();
        let is_paid = |&slot: &usize| {
            let is_affordable = self.cost(slot) <= budget;
            budget -= if is_affordable { self.cost(slot) } else { 0.0 };
            is_affordable
        };
        std::iter::from_fn(|| Some(offers.pop()?.1)).filter(is_paid).take(most).collect()
    }

    /// Frees each blocked slot in turn, the latest first, and spends its cost again, until that never helps.
    fn swap(&mut self) {
        let (mut failures, mut turn) = (0, 0);
        while failures < self.blocked.len() {
            if self.must_end() || self.local_optima.contains(&self.savings.is_blocked) {
                return;
            }
            let (before, total) = (self.blocked.clone(), self.left);
            let mut others = before.clone();
            let freed = others.remove(before.len() - 1 - turn % before.len());
            self.move_to(others);
            // Under a budget the freed slot may have the best rate, and yet not be the best use of the money.
            let is_count = self.constraints.is_count;
            self.fill(|slot| is_count || slot != freed);
            if self.is_below(total) {
                failures = 0;
            } else {
                self.move_to(before);
                failures += 1;
            }
            turn += 1;
        }
        self.local_optima.push(self.savings.is_blocked.clone());
    }
}
