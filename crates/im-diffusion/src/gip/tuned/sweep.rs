//! One whole cascade, over dense vectors.
//!
//! While few nodes are active they push their states. Later every node pulls its input and stops
//! at its cap, which a well-connected node reaches after a few neighbours.

use im_core::NodeId;

use super::level::Level;
use super::scale::{Gates, Scale};

/// The sums over the levels of one step.
#[derive(Clone, Copy, Default)]
pub(super) struct Totals {
    /// Each level counts with its node's value.
    pub(super) sum: f64,
    pub(super) squares: f64,
}

#[derive(Default)]
pub(super) struct Sweep<L> {
    pub(super) state: Vec<L>,
    /// The inputs that led to `state`. One that reaches its cap may be understated.
    pub(super) input: Vec<L>,
    active_arcs: usize,
}

impl<L: Level> Sweep<L> {
    pub(super) fn cascade(&mut self, scale: &Scale<L>, seeds: &[NodeId]) -> f64 {
        self.start(scale, seeds);
        let mut value = 0.0;
        for step in 1.. {
            let totals = self.advance(scale, &scale.gates(step));
            value += scale.value(step, totals.sum);
            if !scale.goes_on(step, totals.squares) {
                break;
            }
        }
        value
    }

    pub(super) fn start(&mut self, scale: &Scale<L>, seeds: &[NodeId]) {
        let node_count = scale.dynamics.graph.node_count();
        self.input.resize(node_count, L::default());
        self.state.clear();
        self.state.resize(node_count, L::default());
        self.active_arcs = 0;
        for &seed in seeds {
            if let Some(state) = self.state.get_mut(seed as usize) {
                *state = scale.seed(seed);
            }
        }
    }

    pub(super) fn advance(&mut self, scale: &Scale<L>, gates: &Gates<L>) -> Totals {
        let graph = &scale.dynamics.graph;
        if 2 * self.active_arcs > graph.arc_count() {
            self.pull(scale, gates);
        } else {
            self.push(scale);
        }
        self.settle(scale, gates)
    }

    /// Turns `input` into the next state.
    pub(super) fn settle(&mut self, scale: &Scale<L>, gates: &Gates<L>) -> Totals {
        let graph = &scale.dynamics.graph;
        let mut totals = Totals::default();
        self.active_arcs = 0;
        for (node, (state, &input)) in (0..).zip(self.state.iter_mut().zip(&self.input)) {
            *state = gates.at(node).apply(input);
            let level: f64 = (*state).into();
            totals.sum += level * scale.dynamics.node_value(node);
            totals.squares += level * level;
            self.active_arcs += usize::from(level > 0.0) * graph.out_degree(node);
        }
        totals
    }

    fn push(&mut self, scale: &Scale<L>) {
        self.input.fill(L::default());
        for (node, &state) in (0..).zip(&self.state).filter(|&(_, &state)| state > L::default()) {
            for (next, weight) in scale.dynamics.graph.out_arcs(node) {
                let input = &mut self.input[next as usize];
                *input = input.plus(state.times(scale.weight(weight)));
            }
        }
    }

    fn pull(&mut self, scale: &Scale<L>, gates: &Gates<L>) {
        for (node, input) in (0..).zip(&mut self.input) {
            let (cap, mut sum) = (gates.at(node).cap, L::default());
            for (source, weight) in scale.dynamics.graph.in_arcs(node) {
                sum = sum.plus(self.state[source as usize].times(scale.weight(weight)));
                if sum >= cap {
                    break;
                }
            }
            *input = sum;
        }
    }
}
