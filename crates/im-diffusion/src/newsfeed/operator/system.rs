//! The linear system of one side, `x = outer·R·(inner·x + source)`, with `R` the graph's 0-1 matrix.
//!
//! Each round corrects the solution by a Krylov method and then recomputes the residual, so no drift
//! can pass for convergence. Where a round fails, Gauss-Seidel sweeps take over, which always converge.

use std::sync::OnceLock;

use im_core::{Effort, NodeId, Side};
use im_graph::Graph;

use super::krylov;
use super::vector::{collect, collect_costly, largest, update};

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
    pub(super) symmetric_weights: Vec<f64>,
    /// Every row after those that it reads, as far as cycles allow.
    order: OnceLock<Vec<NodeId>>,
}

/// How long a Krylov method may go on.
pub(super) struct Round<'a> {
    pub(super) target: f64,
    pub(super) passes: usize,
    pub(super) must_stop: &'a (dyn Fn() -> bool + Sync),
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
    pub(super) fn norm(&self, residual: &[f64]) -> f64 {
        largest(residual.len(), |at| residual[at].abs() * self.scales[at])
    }

    /// The same among the entries that others depend on.
    pub(super) fn norm_of_senders(&self, residual: &[f64]) -> f64 {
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
            let round = Round { target: target.max(floor), passes, must_stop: effort.must_stop };
            let found = match failures {
                _ if is_conjugate => krylov::conjugate_gradients(self, residual.clone(), &round),
                0 => krylov::bicgstab(self, residual.clone(), &round, <[f64]>::to_vec),
                _ => krylov::bicgstab(self, residual.clone(), &round, |right| self.swept(right)),
            };
            passes_left = passes_left.saturating_sub(found.passes + 1);
            let trial = collect(solution.len(), |at| solution[at] + found.correction[at]);
            if found.has_converged && !effort.needs_errors && size < 1e8 * round.target {
                *solution = trial;
                return round.target;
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

    /// A rough solution for `right`, by one sweep.
    fn swept(&self, right: &[f64]) -> Vec<f64> {
        let mut solution = vec![0.0; right.len()];
        self.sweep(right, &mut solution);
        solution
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
