//! One node of the branch-and-bound tree: bound it, then discard it or split it.

use std::sync::Arc;

use fixedbitset::FixedBitSet;
use im_core::rules::Constraints;
use im_core::{Error, NodeId, Relaxation};
use im_graph::Graph;

use super::bundle::Bundle;
use super::meets;
use super::simplex::{Room, largest};

/// The sets that hold all of `chosen`, and those of `open` that the money `left` pays for. There is at least one.
#[derive(Clone)]
pub(super) struct Subproblem {
    pub(super) chosen: Vec<NodeId>,
    pub(super) open: Arc<FixedBitSet>,
    pub(super) left: f64,
    /// The number of open nodes in a set. Under a budget, no set has more.
    pub(super) count: usize,
    pub(super) bound: f64,
    /// The shares that are not 0 in the fractional set to start from.
    pub(super) guess: Arc<[(NodeId, f64)]>,
}

/// When the bound of a subproblem is low enough to split it.
#[derive(Clone, Copy)]
pub(super) struct Accuracy {
    pub(super) most_iterations: usize,
    /// It can fall by no more than this share of what it exceeds the best value by.
    pub(super) share_of_gap: f64,
    /// Or by no more than this share of itself.
    pub(super) share_of_bound: f64,
}

/// What is left of a subproblem.
#[derive(Default)]
pub(super) struct Outcome {
    pub(super) children: Vec<Subproblem>,
    /// The nearest set to the best fractional one.
    pub(super) rounded: Option<Vec<NodeId>>,
    pub(super) iterations: usize,
}

impl Subproblem {
    pub(super) fn open_nodes(&self) -> Vec<NodeId> {
        self.open.ones().map(|node| node as NodeId).collect()
    }

    /// Whether it is quicker to evaluate all its sets than to split it.
    pub(super) fn is_leaf(&self, constraints: &Constraints) -> bool {
        let open = self.open.count_ones(..);
        self.count.min(open) <= 1 || constraints.is_count && self.count == open
    }

    pub(super) fn bytes(&self) -> usize {
        size_of::<Self>()
            + size_of_val(&self.chosen[..])
            + size_of_val(&*self.guess)
            + self.open.len() / 8
    }

    /// Leaves the children that may hold a set worth more than `best`. A leaf has itself as its child,
    /// with fewer open nodes.
    pub(super) fn solve(
        &self,
        (graph, constraints): (&Graph, &Constraints),
        relaxation: &dyn Relaxation,
        best: f64,
        accuracy: Accuracy,
        must_stop: &dyn Fn() -> bool,
    ) -> Result<Outcome, Error> {
        let open = self.open_nodes();
        let mut guess = vec![0.0; open.len()];
        for (node, share) in self.guess.iter() {
            if let Ok(at) = open.binary_search(node) {
                guess[at] = *share;
            }
        }
        let room = Room::new(constraints, &open, self.left);
        let (ceiling, tangents) = relaxation.restrict(&self.chosen, &open, room.count);
        let mut bundle = Bundle::new(ceiling, tangents, room, guess);
        let mut outcome = Outcome::default();
        loop {
            bundle.iterate()?;
            outcome.iterations += 1;
            if meets(best, bundle.bound) {
                return Ok(outcome);
            }
            let slack = accuracy.share_of_gap * (bundle.bound - best);
            let is_close =
                bundle.bound - bundle.value <= slack.max(accuracy.share_of_bound * bundle.bound);
            if is_close || outcome.iterations >= accuracy.most_iterations || must_stop() {
                break;
            }
        }
        let rounded = bundle.room.round(&bundle.centre).into_iter().map(|at| open[at]);
        outcome.rounded = Some(self.chosen.iter().copied().chain(rounded).collect());
        outcome.children = self.split((graph, constraints), &open, &bundle, best);
        outcome.children.retain(|child| !meets(best, child.bound));
        Ok(outcome)
    }

    fn split(
        &self,
        (graph, constraints): (&Graph, &Constraints),
        open: &[NodeId],
        bundle: &Bundle,
        best: f64,
    ) -> Vec<Self> {
        let shares = open.iter().copied().zip(bundle.centre.iter().copied());
        let guess = shares.filter(|&(_, share)| share > 0.0).collect();
        let (mut kept, room) = ((*self.open).clone(), &bundle.room);
        if let Some((linear, _)) = &bundle.tightest {
            // A node is out if it falls short even beside the best others.
            let others = room.best(&linear.slopes);
            for (at, (&node, &slope)) in open.iter().zip(&linear.slopes).enumerate() {
                if meets(
                    best,
                    linear.constant + (others.value - others.rate * room.cost(at)) + slope,
                ) {
                    kept.remove(node as usize);
                }
            }
            others.places.into_iter().for_each(|at| kept.insert(open[at] as usize));
        }
        let (bound, chosen) = (self.bound.min(bundle.bound), self.chosen.clone());
        let rest = Self {
            chosen,
            open: Arc::new(kept.clone()),
            left: self.left,
            count: room.count,
            bound,
            guess,
        };
        if rest.is_leaf(constraints) {
            return vec![rest];
        }

        // Deciding on a hub with a large share changes the relaxation the most.
        let weight = |(&node, share): (&NodeId, &f64)| match kept.contains(node as usize) {
            true => share * (1 + graph.out_degree(node)) as f64,
            false => -1.0,
        };
        let hub = largest(&open.iter().zip(&bundle.centre).map(weight).collect::<Vec<_>>(), 1)[0];
        kept.remove(open[hub] as usize);
        let mut without = Self { open: Arc::new(kept.clone()), ..rest };
        let chosen = [&self.chosen[..], &[open[hub]]].concat();
        let left = self.left - room.cost(hub);
        let mut with = Self { chosen, left, count: room.count - 1, ..without.clone() };
        if !constraints.is_count {
            open.iter()
                .filter(|&&node| constraints.cost_of(node) > left)
                .for_each(|&node| kept.remove(node as usize));
            with.open = Arc::new(kept);
        }
        if let Some((linear, _)) = &bundle.tightest {
            let mut others = linear.clone();
            let slope = std::mem::replace(&mut others.slopes[hub], f64::NEG_INFINITY);
            without.bound = bound.min(room.maximum(&others));
            with.bound = bound.min(room.after(hub).maximum(&others) + slope);
        }
        vec![with, without]
    }
}
