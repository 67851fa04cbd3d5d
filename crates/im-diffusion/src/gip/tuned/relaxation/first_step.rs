//! The first step, in which a seed gives its whole weight or nothing.
//!
//! Take some of a node's open neighbours that together leave it below its threshold. If the node is
//! active, the others supplied at least the rest of the gap. So the state is below a chord in the input of
//! those others alone, as in the cover inequalities of the knapsack problem. The neighbours to leave out
//! are chosen greedily, the largest shares first.

use im_core::{NodeId, NodeSets};

use super::envelope::{Chord, Envelope, Slope};
use super::reach::{FIXED, seed_arcs};
use crate::gip::tuned::scale::Scale;

/// The first step at one point.
#[derive(Default)]
pub(super) struct FirstStep {
    pub(super) nodes: Vec<FirstState>,
    /// The positions of the open nodes that have a share, the largest share first.
    pub(super) support: Vec<usize>,
    /// For each of them, the targets for which it is left out, in the order of its arcs.
    left_out: NodeSets,
}

#[derive(Clone, Copy, Default)]
pub(super) struct FirstState {
    pub(super) rise: f64,
    pub(super) slope: Slope,
    /// Only neighbours before this rank in the support are left out.
    end_of_cover: u32,
    /// The input from the neighbours that count.
    extra: f64,
    /// What they must supply if all that are left out are seeds.
    gap: f64,
}

impl FirstStep {
    /// `inputs` are those from the chosen seeds, and `point` holds the shares of the `open` nodes.
    pub(super) fn compute(
        &mut self,
        scale: &Scale<f64>,
        inputs: &[f64],
        open: &[NodeId],
        point: &[f64],
    ) {
        self.support = (0..open.len()).filter(|&at| point[at] > 0.0).collect();
        self.support.sort_by(|&a, &b| point[b].total_cmp(&point[a]));
        let seeds: Vec<(NodeId, f64)> =
            self.support.iter().map(|&at| (open[at], point[at])).collect();
        self.nodes.clear();
        self.nodes.resize(inputs.len(), FirstState::default());
        for &(seed, share) in &seeds {
            seed_arcs(scale, seed, |target, input| {
                self.nodes[target as usize].extra += share * input;
            });
        }
        let gates = scale.gates(1);
        for (node, (state, &input)) in (0..).zip(self.nodes.iter_mut().zip(inputs)) {
            if input != FIXED {
                let gate = gates.at(node);
                (state.rise, state.slope) = Envelope::new(gate, input).at(state.extra);
                // Above the threshold the input itself is lower than any chord.
                let gap = gate.threshold - input;
                state.gap = if state.extra < gap { gap } else { 0.0 };
            }
        }
        self.choose_covers(scale, &seeds);
        self.apply_covers(scale, &seeds, inputs);
    }

    /// Finds for each node how many of its neighbours are best left out.
    fn choose_covers(&mut self, scale: &Scale<f64>, seeds: &[(NodeId, f64)]) {
        let gates = scale.gates(1);
        for (end, &(seed, share)) in (1..).zip(seeds) {
            seed_arcs(scale, seed, |target, input| {
                let state = &mut self.nodes[target as usize];
                if input < state.gap {
                    state.gap -= input;
                    state.extra -= share * input;
                    let rise = Chord::new(gates.at(target).threshold, state.gap).at(state.extra);
                    if rise < state.rise {
                        (state.rise, state.end_of_cover) = (rise, end);
                    }
                }
            });
        }
    }

    /// Computes the rises under those choices anew, by sums, since the differences above are not precise.
    fn apply_covers(&mut self, scale: &Scale<f64>, seeds: &[(NodeId, f64)], inputs: &[f64]) {
        let gates = scale.gates(1);
        let has_cover = |state: &FirstState| state.end_of_cover > 0;
        let covered: Vec<usize> =
            (0..inputs.len()).filter(|&node| has_cover(&self.nodes[node])).collect();
        for &node in &covered {
            self.nodes[node].gap = gates.at(node as NodeId).threshold - inputs[node];
            self.nodes[node].extra = 0.0;
        }
        self.left_out = NodeSets::default();
        let mut targets = Vec::new();
        for (rank, &(seed, share)) in (0..).zip(seeds) {
            targets.clear();
            seed_arcs(scale, seed, |target, input| {
                let state = &mut self.nodes[target as usize];
                if rank < state.end_of_cover && input < state.gap {
                    state.gap -= input;
                    targets.push(target);
                } else {
                    state.extra += share * input;
                }
            });
            self.left_out.push(&targets);
        }
        for node in covered {
            let state = &mut self.nodes[node];
            let chord = Chord::new(gates.at(node as NodeId).threshold, state.gap);
            (state.rise, state.slope) = (chord.at(state.extra), chord.slope);
        }
    }

    /// The positions of the open nodes that are left out somewhere, each with those targets.
    pub(super) fn left_out(&self) -> impl Iterator<Item = (usize, &[NodeId])> {
        self.support
            .iter()
            .copied()
            .zip(self.left_out.iter())
            .filter(|(_, targets)| !targets.is_empty())
    }
}
