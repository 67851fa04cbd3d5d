//! The variance from outcomes that are too rare for the runs to have shown them.
//!
//! Nodes join a tree in the order of their chance, each under the neighbour likeliest to activate it.
//! A cascade along that tree has a known variance, with one term for each node: the chance that the
//! node's turn could go either way, times the square of what hangs under it.

use std::collections::{BinaryHeap, HashMap};

use im_core::NodeId;

use super::CascadeModel;
use super::options::Rule;

/// An outcome that is expected this often is in the sample's own variance.
const SEEN: f64 = 20.0;

/// Each term's chance and size, as a share of the total value.
#[derive(Default)]
pub(super) struct RareOutcomes(Vec<(f64, f64)>);

/// What the nodes in the tree do to one node.
#[derive(Clone, Copy, Default)]
struct Exposure {
    /// The expected number of successful attempts.
    attempts: f64,
    /// The chance of success if they are all active.
    success: f64,
    /// The likeliest attempt: its chance, its source's place in the tree, and its weight.
    parent: (f64, usize, f64),
    step: usize,
    is_in_tree: bool,
}

impl RareOutcomes {
    /// Looks at about `most_arcs` arcs, unless `must_stop` holds first. A triggering model has no known
    /// chances, and so no terms.
    pub(super) fn new(
        model: &CascadeModel,
        seeds: &[NodeId],
        mut most_arcs: usize,
        must_stop: impl Fn() -> bool,
    ) -> Self {
        let options = &model.options;
        let is_threshold = match options.rule {
            Rule::Independent => false,
            Rule::Threshold => true,
            Rule::Triggering(_) => return Self::default(),
        };
        let seeded =
            Exposure { attempts: 1.0, success: 1.0, parent: (2.0, 0, 0.0), ..Exposure::default() };
        let mut exposures: HashMap<NodeId, Exposure> =
            seeds.iter().map(|&seed| (seed, seeded)).collect();
        // Positive numbers have the order of their bits.
        let mut queue: BinaryHeap<_> = seeds.iter().map(|&seed| (u64::MAX, seed)).collect();
        let (mut terms, mut parents) = (Vec::new(), Vec::new());
        while let Some((_, node)) = queue.pop().filter(|_| !must_stop()) {
            let entry = exposures.entry(node).or_default();
            if std::mem::replace(&mut entry.is_in_tree, true) {
                continue;
            }
            let Exposure { attempts, success, parent, step, .. } = *entry;
            let (chance, place) = (attempts.min(1.0), terms.len());
            // The weights of LT that sum to 1 do so only up to rounding.
            let failure = if success > 1.0 - 1e-12 { 0.0 } else { 1.0 - success };
            terms.push((
                chance * failure,
                options.node_values.get(node as usize) / model.total_value,
            ));
            parents.push(parent);
            if step >= options.max_steps || most_arcs == 0 {
                continue;
            }
            for (end, weight) in options.graph.out_arcs(node).filter(|arc| arc.1 > 0.0) {
                most_arcs = most_arcs.saturating_sub(1);
                let end_exposure = exposures.entry(end).or_default();
                let Exposure { attempts, success, parent, step: end_step, is_in_tree } =
                    end_exposure;
                if !*is_in_tree {
                    *attempts += chance * weight;
                    *success += weight * if is_threshold { 1.0 } else { 1.0 - *success };
                    if chance * weight > parent.0 {
                        (*parent, *end_step) = ((chance * weight, place, weight), step + 1);
                    }
                    queue.push((attempts.to_bits(), end));
                }
            }
        }
        for (place, (_, parent, weight)) in parents.into_iter().enumerate().rev() {
            terms[parent].1 += weight * terms[place].1;
        }
        Self(terms)
    }

    /// The mean size and the variance of the outcomes that so many runs may have missed.
    pub(super) fn moments(&self, runs: f64) -> (f64, f64) {
        let unseen = self.0.iter().filter(|(chance, _)| chance * runs < SEEN);
        unseen.fold((0.0, 0.0), |(mean, variance), (chance, size)| {
            (mean + chance * size, variance + chance * size * size)
        })
    }
}
