//! The first step, in which a seed gives its whole weight or nothing.
//!
//! Take some of a node's open neighbours that together leave it below its threshold. If the node is
//! active, the others supplied at least the rest of the gap. So the state is below a chord in the input of
//! those others alone, as in the cover inequalities of the knapsack problem. The neighbours to leave out
//! are chosen greedily, the largest shares first.

use im_core::NodeId;

use super::envelope::{Chord, Envelope, Slope};
use super::reach::FIXED;
use crate::gip::tuned::scale::Scale;

/// The first step at one point.
#[derive(Default)]
pub(super) struct FirstStep {
    pub(super) nodes: Vec<FirstState>,
    /// The arcs that were tried for leaving out, in order.
    tried: Vec<LeftOut>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct FirstState {
    pub(super) rise: f64,
    pub(super) slope: Slope,
    /// The node's arcs before this position in `tried` are left out.
    left_out: u32,
    /// The input from the neighbours that have not been tried.
    extra: f64,
    /// What those neighbours must supply if all the others are seeds.
    gap: f64,
}

pub(super) struct LeftOut {
    /// The source's position among the open nodes.
    pub(super) source: u32,
    pub(super) target: NodeId,
    /// What the source gives as a whole seed.
    pub(super) input: f64,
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
        let mut support: Vec<usize> = (0..open.len()).filter(|&at| point[at] > 0.0).collect();
        support.sort_by(|&a, &b| point[b].total_cmp(&point[a]));
        let (nodes, gates) = (&mut self.nodes, scale.gates(1));
        nodes.clear();
        nodes.resize(inputs.len(), FirstState::default());
        for &at in &support {
            let level = point[at] * scale.seed(open[at]);
            scale.out_arcs(open[at], |target, weight| {
                nodes[target as usize].extra += level * weight;
            });
        }
        for (node, (state, &input)) in (0..).zip(nodes.iter_mut().zip(inputs)) {
            if input != FIXED {
                let gate = gates.at(node);
                (state.rise, state.slope) = Envelope::new(gate, input).at(state.extra);
                // Above the threshold the input itself is lower than any chord.
                let gap = gate.threshold - input;
                state.gap = if state.extra < gap { gap } else { 0.0 };
            }
        }

        self.tried.clear();
        for &at in &support {
            let level = scale.seed(open[at]);
            scale.out_arcs(open[at], |target, weight| {
                let (state, input) = (&mut nodes[target as usize], level * weight);
                if input >= state.gap {
                    return;
                }
                state.gap -= input;
                state.extra -= point[at] * input;
                self.tried.push(LeftOut { source: at as u32, target, input });
                let chord = Chord::new(gates.at(target).threshold, state.gap);
                let rise = chord.at(state.extra.max(0.0));
                if rise < state.rise {
                    (state.rise, state.slope) = (rise, chord.slope);
                    state.left_out = self.tried.len() as u32;
                }
            });
        }
    }

    /// The arcs that do not count towards the rise of their target.
    pub(super) fn left_out(&self) -> impl Iterator<Item = &LeftOut> {
        let tried = (0..).zip(&self.tried);
        tried.filter(|(at, arc)| *at < self.nodes[arc.target as usize].left_out).map(|(_, arc)| arc)
    }
}
