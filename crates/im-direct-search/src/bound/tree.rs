//! Branch and bound, always on the subproblems with the highest bound, so that it falls at any time.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::sync::Arc;

use im_core::rules::Constraints;
use im_core::{NodeId, Relaxation, Stop, parallel};
use im_graph::Graph;

use super::bundle::TRIAL_STEPS;
use super::meets;
use super::subproblem::{Accuracy, Subproblem};
use crate::incumbent::{Cost, Incumbent};
use crate::point::Exit;

/// The first bound gets as many iterations as this work pays for, within the range.
const ROOT_WORK: f64 = 2e8;
const ROOT_ITERATIONS: (usize, usize) = (16, 60);

const BRANCH: Accuracy = Accuracy { most_iterations: 12, share_of_gap: 0.25, share_of_bound: 0.0 };
/// One tangent rules out most of a leaf's sets.
const LEAF: Accuracy = Accuracy { most_iterations: 1, ..BRANCH };

/// Subproblems are solved side by side until they have this many nodes together, within the range. It
/// must not depend on the threads, since it shapes the tree.
const NODES_AT_ONCE: usize = 1 << 19;
const SUBPROBLEMS_AT_ONCE: (usize, usize) = (1, 16);

/// The time that a first iteration takes, and the seconds by which it may end late.
const SECONDS_PER_WORK: f64 = 5e-9;
const OVERRUN: f64 = 0.05;

/// The most that the waiting subproblems may take.
const MOST_BYTES: usize = 1 << 30;

pub(crate) struct Tree<'a> {
    graph: &'a Graph,
    constraints: &'a Constraints,
    relaxation: &'a dyn Relaxation,
    cost: Cost,
    /// Every set that may be better than the best one is in one of them.
    waiting: BinaryHeap<ByBound>,
    bytes: usize,
    pub(crate) has_started: bool,
    /// The sets nearest to the best fractional ones of the latest subproblems.
    pub(crate) rounded: Vec<Vec<NodeId>>,
}

impl<'a> Tree<'a> {
    /// The tree of the sets that hold all of `chosen`, and what the `constraints` allow of their pool.
    pub(crate) fn new(
        graph: &'a Graph,
        relaxation: &'a dyn Relaxation,
        cost: Cost,
        constraints: &'a Constraints,
        chosen: &[NodeId],
    ) -> Self {
        let root = Subproblem {
            chosen: chosen.to_vec(),
            open: Arc::new(constraints.pool.iter().map(|&node| node as usize).collect()),
            left: constraints.budget,
            count: constraints.most_seeds(),
            bound: f64::INFINITY,
            guess: Arc::new([]),
        };
        let bytes = root.bytes();
        Self {
            graph,
            constraints,
            relaxation,
            cost,
            waiting: [ByBound(root)].into(),
            bytes,
            has_started: false,
            rounded: Vec::new(),
        }
    }

    /// Bounds all sets together, from the best so far, and returns a set that is worth trying. It evaluates
    /// none, so a work limit does not apply.
    pub(crate) fn start(
        &mut self,
        incumbent: &mut Incumbent,
        must_stop: &dyn Fn() -> bool,
    ) -> Result<Option<Vec<NodeId>>, Exit> {
        self.has_started = true;
        let root = self.has_time(incumbent).then(|| self.pop()).flatten();
        let Some(mut root) = root else { return Ok(None) };
        root.guess = incumbent.set().iter().map(|&node| (node, 1.0)).collect();
        let paid_for = (ROOT_WORK / self.iteration_cost()) as usize;
        let most_iterations = paid_for.clamp(ROOT_ITERATIONS.0, ROOT_ITERATIONS.1);
        let accuracy = Accuracy { most_iterations, share_of_gap: 0.02, share_of_bound: 0.001 };
        let outcome = {
            let must_stop = || incumbent.evaluator.monitor.is_interrupted() || must_stop();
            root.solve(
                (self.graph, self.constraints),
                self.relaxation,
                incumbent.value(),
                accuracy,
                &must_stop,
            )?
        };
        outcome.children.into_iter().for_each(|child| self.push(child));
        incumbent.lower_bound_to(self.bound());
        Ok(outcome.rounded)
    }

    /// Solves a few subproblems, and returns the work that it took. Each tangent counts as an evaluation.
    pub(crate) fn branch(&mut self, incumbent: &mut Incumbent) -> Result<f64, Exit> {
        incumbent.check_gap()?;
        incumbent.evaluator.allowance(0)?;
        if self.bytes > MOST_BYTES {
            return Err(Stop::MemoryLimit.into());
        } else if !self.has_time(incumbent) {
            return Err(Stop::TimeLimit.into());
        }
        let at_once = (NODES_AT_ONCE / self.graph.node_count())
            .clamp(SUBPROBLEMS_AT_ONCE.0, SUBPROBLEMS_AT_ONCE.1);
        let best = incumbent.value();
        let mut taken: Vec<Subproblem> = std::iter::from_fn(|| self.pop()).take(at_once).collect();
        taken.retain(|subproblem| !meets(best, subproblem.bound));
        let outcomes = {
            let must_stop = incumbent.evaluator.monitor.watch();
            let solve = |subproblem: &Subproblem| {
                let accuracy = if subproblem.is_leaf(self.constraints) { LEAF } else { BRANCH };
                subproblem.solve(
                    (self.graph, self.constraints),
                    self.relaxation,
                    best,
                    accuracy,
                    &must_stop,
                )
            };
            parallel::map(&taken, solve).into_iter().collect::<Result<Vec<_>, _>>()?
        };

        // If a limit ends the run below, the incumbent keeps the bound from before these were taken.
        let (mut work, mut rounded) = (0.0, Vec::new());
        for (subproblem, outcome) in taken.iter().zip(outcomes) {
            let monitor = &mut incumbent.evaluator.monitor;
            monitor
                .add_work(monitor.work_left().min((outcome.iterations * TRIAL_STEPS.len()) as u64));
            work += outcome.iterations as f64 * self.iteration_cost();
            rounded.extend(outcome.rounded);
            for child in outcome.children {
                if subproblem.is_leaf(self.constraints) {
                    work += self.evaluate_leaf(&child, incumbent)?;
                } else {
                    self.push(child);
                }
            }
        }
        incumbent.try_sets(&rounded)?;
        incumbent.lower_bound_to(self.bound());
        incumbent.check_gap()?;
        self.rounded = rounded;
        Ok(work + self.rounded.len() as f64 * self.cost.set)
    }

    fn evaluate_leaf(&self, leaf: &Subproblem, incumbent: &mut Incumbent) -> Result<f64, Exit> {
        let open = leaf.open_nodes();
        if !self.constraints.is_count {
            incumbent.try_sets(std::slice::from_ref(&leaf.chosen))?;
        }
        if leaf.count == 1 || !self.constraints.is_count {
            incumbent.try_additions(&leaf.chosen, &open)?;
        } else {
            incumbent.try_sets(&[[&leaf.chosen, &open[..leaf.count]].concat()])?;
        }
        Ok(open.len() as f64 * self.cost.addition)
    }

    /// An iteration cannot be interrupted, so none begins that would end long after the time limit.
    fn has_time(&self, incumbent: &Incumbent) -> bool {
        let seconds = SECONDS_PER_WORK * self.iteration_cost();
        incumbent
            .evaluator
            .monitor
            .time_left()
            .is_none_or(|left| seconds <= left.as_secs_f64() + OVERRUN)
    }

    fn iteration_cost(&self) -> f64 {
        TRIAL_STEPS.len() as f64 * self.cost.tangent
    }

    /// No set that has not been evaluated or ruled out is worth more.
    fn bound(&self) -> f64 {
        self.waiting.peek().map_or(f64::NEG_INFINITY, |top| top.0.bound)
    }

    fn push(&mut self, subproblem: Subproblem) {
        self.bytes += subproblem.bytes();
        self.waiting.push(ByBound(subproblem));
    }

    fn pop(&mut self) -> Option<Subproblem> {
        let ByBound(subproblem) = self.waiting.pop()?;
        self.bytes -= subproblem.bytes();
        Some(subproblem)
    }
}

/// Among equal bounds the deeper comes first, since it leads to a set sooner.
struct ByBound(Subproblem);

impl Ord for ByBound {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.bound.total_cmp(&other.0.bound).then(other.0.count.cmp(&self.0.count))
    }
}

impl PartialOrd for ByBound {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for ByBound {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for ByBound {}
