//! The linear system of one side, `x = outer·R·(inner·x + source)`, with `R` the graph's 0-1 matrix.
//!
//! Each round corrects the solution by a Krylov method and then recomputes the residual, so no drift
//! can pass for convergence. Where a round fails, Gauss-Seidel sweeps take over, which always converge.

use std::sync::OnceLock;

use im_core::numerics::bicgstab;
use im_core::numerics::blocks::{collect, collect_costly, largest, sum, update};
use im_core::{Effort, NodeId, Side};
use im_graph::Graph;

/// The passes over the arcs in the first round. Each failure doubles them.
const FIRST_ROUND: usize = 60;

/// Conjugate gradients never break down, and lose by a restart.
const CONJUGATE_ROUND: usize = 20_000;

/// A solve gives up after this many rounds that fail to halve the residual.
const MOST_FAILURES: u32 = 10;

/// The relative rounding error of a residual.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

pub(super) struct System {
    graph: Graph,
    side: Side,
    outer: Vec<f64>,
    inner: Vec<f64>,
    /// One over the natural size of each equation's residual.
    pub(super) scales: Vec<f64>,
    /// `inner/outer` if all ties are mutual, and else empty.
    symmetric_weights: Vec<f64>,
    /// Every row after those that it reads, as far as cycles allow.
    order: OnceLock<Vec<NodeId>>,
}

impl System {
    pub(super) fn new(graph: &Graph, side: Side, [outer, inner, scales]: [Vec<f64>; 3]) -> Self {
        let is_mutual = |user| graph.in_neighbors(user) == graph.out_neighbors(user);
        let length = if graph.nodes().all(is_mutual) { outer.len() } else { 0 };
        let weight = |at: usize| if outer[at] > 0.0 { inner[at] / outer[at] } else { 0.0 };
        let symmetric_weights = collect(length, weight);
        Self {
            graph: graph.clone(),
            side,
            outer,
            inner,
            scales,
            symmetric_weights,
            order: OnceLock::new(),
        }
    }

    /// The numbers that one pass reads.
    pub(super) fn size(&self) -> usize {
        self.graph.arc_count() + 4 * self.outer.len()
    }

    #[inline]
    fn row(&self, at: usize) -> &[NodeId] {
        match self.side {
            Side::Feeds => self.graph.in_neighbors(at as NodeId),
            Side::Origins => self.graph.out_neighbors(at as NodeId),
        }
    }

    fn each_row(&self, entry: impl Fn(usize) -> f64 + Sync + Send) -> Vec<f64> {
        collect_costly(self.outer.len(), self.size() / self.outer.len().max(1), entry)
    }

    /// Entry `at` of `outer·R·sent`.
    #[inline(always)]
    fn received(&self, at: usize, sent: &[f64]) -> f64 {
        self.outer[at] * self.row(at).iter().map(|&other| sent[other as usize]).sum::<f64>()
    }

    /// `(I − outer·R·inner)·vector`.
    pub(super) fn times(&self, vector: &[f64]) -> Vec<f64> {
        let sent = collect(vector.len(), |at| self.inner[at] * vector[at]);
        self.each_row(|at| vector[at] - self.received(at, &sent))
    }

    /// The largest entry of a residual, in its equation's natural size.
    fn norm(&self, residual: &[f64]) -> f64 {
        largest(residual.len(), |at| residual[at].abs() * self.scales[at])
    }

    /// The same among the entries that others depend on.
    fn norm_of_senders(&self, residual: &[f64]) -> f64 {
        let counts = |at: usize| f64::from(self.inner[at] > 0.0);
        largest(residual.len(), |at| residual[at].abs() * self.scales[at] * counts(at))
    }

    /// Improves `solution` until the norm of its residual is within the effort's tolerance, and returns a
    /// bound on that norm.
    pub(super) fn solve(
        &self,
        residual_of: impl Fn(&[f64]) -> Vec<f64>,
        solution: &mut Vec<f64>,
        effort: &Effort,
    ) -> f64 {
        let mut passes_left = (effort.work / self.size()).max(1);
        let (mut residual, mut failures) = (residual_of(solution), 0);
        let target = effort.tolerance.max(effort.reduction * self.norm(&residual));
        loop {
            let (size, floor) = (self.norm(&residual), ROUNDING * self.norm(solution));
            let is_conjugate = failures == 0 && !self.symmetric_weights.is_empty();
            let passes = passes_left.min(if is_conjugate {
                CONJUGATE_ROUND
            } else {
                FIRST_ROUND << failures
            });
            let has_ended = failures > MOST_FAILURES || failures > 1 && size <= 1e3 * floor;
            if size <= target.max(floor) || passes == 0 || has_ended || (effort.must_stop)() {
                return size + floor;
            }
            let goal = target.max(floor);
            let goes_on = |taken: usize| taken < passes && !(effort.must_stop)();
            let mut left = residual.clone();
            let (correction, taken, has_converged) = if is_conjugate {
                self.conjugate_gradients(&mut left, goal, goes_on)
            } else {
                self.bicgstab(&mut left, goal, failures > 0, goes_on)
            };
            passes_left = passes_left.saturating_sub(taken + 1);
            // Adding the residual solves the equations that no other depends on.
            let trial = collect(solution.len(), |at| solution[at] + (correction[at] + left[at]));
            if has_converged && !effort.needs_errors && size < 1e8 * goal {
                *solution = trial;
                return goal;
            }
            let left = residual_of(&trial);
            let reached = self.norm(&left);
            if reached < size || is_conjugate && reached.is_finite() {
                (*solution, residual) = (trial, left);
            }
            if reached.is_nan() || reached > 0.5 * size {
                let count = (FIRST_ROUND << failures).min(passes_left) / 4;
                let mut correction = vec![0.0; solution.len()];
                for _ in (0..count).take_while(|_| !(effort.must_stop)()) {
                    self.sweep(&residual, &mut correction);
                }
                update(solution, |at, old| old + correction[at]);
                (residual, passes_left, failures) =
                    (residual_of(solution), passes_left - count, failures + 1);
            }
        }
    }

    /// The residual of `solution` for the right side `outer·R·source`.
    pub(super) fn residual(&self, source: &[f64], solution: &[f64]) -> Vec<f64> {
        let sent = collect(solution.len(), |at| self.inner[at] * solution[at] + source[at]);
        self.each_row(|at| self.received(at, &sent) - solution[at])
    }

    /// Reduces `residual` towards the norm `goal`. Returns the correction, the passes taken, and whether it got
    /// there. With mutual ties the system is self-adjoint under the symmetric weights.
    fn conjugate_gradients(
        &self,
        residual: &mut [f64],
        goal: f64,
        goes_on: impl Fn(usize) -> bool,
    ) -> (Vec<f64>, usize, bool) {
        let (length, weights) = (residual.len(), &self.symmetric_weights);
        let dot = |a: &[f64], b: &[f64]| sum(length, |at| weights[at] * a[at] * b[at]);
        let (mut correction, mut direction) = (vec![0.0; length], residual.to_vec());
        let (mut size, mut passes, mut has_converged) = (dot(residual, residual), 0, false);
        while !has_converged && size > 0.0 && goes_on(passes) {
            let image = self.times(&direction);
            let step = size / dot(&direction, &image);
            update(&mut correction, |at, old| old + step * direction[at]);
            update(residual, |at, old| old - step * image[at]);
            let next = dot(residual, residual);
            let turn = next / size;
            update(&mut direction, |at, old| residual[at] + turn * old);
            (size, passes) = (next, passes + 1);
            has_converged = self.norm_of_senders(residual) <= goal;
        }
        (correction, passes, has_converged)
    }

    /// The same for any ties. If it `sweeps`, one sweep is its preconditioner.
    fn bicgstab(
        &self,
        residual: &mut [f64],
        goal: f64,
        sweeps: bool,
        goes_on: impl Fn(usize) -> bool,
    ) -> (Vec<f64>, usize, bool) {
        let precondition = |right: &[f64]| {
            let mut guess = right.to_vec();
            if sweeps {
                guess.fill(0.0);
                self.sweep(right, &mut guess);
            }
            let image = self.times(&guess);
            (guess, image)
        };
        let is_solved = |residual: &[f64]| self.norm(residual) <= goal;
        let (correction, iterations) = bicgstab(
            residual,
            true,
            |at| self.scales[at],
            precondition,
            is_solved,
            |done| goes_on(2 * done),
        );
        (correction, 2 * iterations, is_solved(residual))
    }

    /// One sweep solves a graph without cycles exactly.
    fn sweep(&self, right: &[f64], solution: &mut [f64]) {
        for &at in self.order.get_or_init(|| self.postorder()) {
            let at = at as usize;
            let sent = |&other: &NodeId| self.inner[other as usize] * solution[other as usize];
            solution[at] = right[at] + self.outer[at] * self.row(at).iter().map(sent).sum::<f64>();
        }
    }

    fn postorder(&self) -> Vec<NodeId> {
        let (mut order, mut is_seen) = (Vec::new(), vec![false; self.outer.len()]);
        let mut path = Vec::new();
        for root in self.graph.nodes() {
            if !std::mem::replace(&mut is_seen[root as usize], true) {
                path.push((root, self.row(root as usize).iter()));
            }
            while let Some((user, others)) = path.last_mut() {
                let is_new = |&&other: &&NodeId| {
                    self.inner[other as usize] > 0.0
                        && !std::mem::replace(&mut is_seen[other as usize], true)
                };
                if let Some(&other) = others.find(is_new) {
                    path.push((other, self.row(other as usize).iter()));
                } else {
                    order.push(*user);
                    path.pop();
                }
            }
        }
        order
    }
}
