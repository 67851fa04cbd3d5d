//! The cascade of one set, made linear in the state of its second step.
//!
//! On a large graph the first two steps reach few nodes and tell similar sets apart, while the later ones
//! take nine tenths of the time and are nearly linear. One backward pass finds what each node's state is
//! worth to the later steps. Carried on to the seeds, it ranks all nodes as candidates.

use im_core::{NodeId, parallel};

use super::level::Level;
use super::scale::Scale;
use super::sweep::Sweep;

/// The steps that stay exact.
pub(super) const EXACT_STEPS: usize = 2;

/// The steps after this one count as constant, which bounds the memory of long cascades.
const LAST_LINEAR_STEP: usize = 16;

pub(super) struct Linearization {
    /// What a unit of each node's state in the last exact step adds to the later steps.
    pub(super) worths: Vec<f32>,
    /// The rest of the later steps' value.
    pub(super) constant: f64,
}

impl Linearization {
    /// Also returns roughly what each node adds to `set`, or would add.
    pub(super) fn new<L: Level>(scale: &Scale<L>, set: &[NodeId]) -> (Self, Vec<f64>) {
        let mut sweep = Sweep::default();
        sweep.start(scale, set);
        let (mut first_inputs, mut last_exact, mut later_value) = (Vec::new(), Vec::new(), 0.0);
        // For each step from the second on, whether more input would raise a node's state.
        let mut responds: Vec<Vec<bool>> = Vec::new();
        for step in 1.. {
            let gates = scale.gates(step);
            let totals = sweep.advance(scale, &gates);
            if step == 1 {
                first_inputs = sweep.input.clone();
            } else if step <= LAST_LINEAR_STEP {
                // Some of the nodes below their threshold cross it, so on average they respond too.
                let is_rising = |(node, &input)| L::default() < input && input < gates.at(node).cap;
                responds.push((0..).zip(&sweep.input).map(is_rising).collect());
            }
            if step == EXACT_STEPS {
                last_exact = sweep.state.clone();
            } else if step > EXACT_STEPS {
                later_value += scale.value(step, totals.sum);
            }
            if step >= EXACT_STEPS && !scale.goes_on(step, totals.squares) {
                break;
            }
        }

        // What a unit of input is worth to each node in the step after the current one.
        let mut input_worths = vec![0.0; first_inputs.len()];
        let mut worths = Vec::new();
        for (at, responds) in responds.iter().enumerate().rev() {
            let (step, later) = (at + 2, &input_worths);
            let own = |node| scale.value(step, scale.dynamics.node_value(node)) as f32;
            if step == EXACT_STEPS {
                worths = for_each_node(scale, |node| passed_on(scale, later, node));
            }
            input_worths = for_each_node(scale, |node| match responds[node as usize] {
                false => 0.0,
                true if step == EXACT_STEPS => own(node) + worths[node as usize],
                true => own(node) + passed_on(scale, later, node),
            });
        }
        let terms =
            worths.iter().zip(last_exact).map(|(&worth, level)| f64::from(worth) * level.into());
        let constant = later_value - terms.sum::<f64>();
        (Self { worths, constant }, gains(scale, set, &first_inputs, &input_worths))
    }
}

/// The first step is exact here too: a seed earns only where it changes a state.
fn gains<L: Level>(
    scale: &Scale<L>,
    set: &[NodeId],
    first_inputs: &[L],
    second_worths: &[f32],
) -> Vec<f64> {
    let gates = scale.gates(1);
    let own = |node| scale.value(1, scale.dynamics.node_value(node)) as f32;
    let worths = for_each_node(scale, |node| own(node) + passed_on(scale, second_worths, node));
    let gain = |node: NodeId, is_seed: bool| {
        let (level, mut gain) = (scale.seed(node), scale.dynamics.seed_value(&[node]));
        scale.out_arcs(node, |target, weight| {
            let (gate, input) = (gates.at(target), first_inputs[target as usize]);
            let own = level.times(weight);
            let (without, with) =
                if is_seed { (input - own, input) } else { (input, input.plus(own)) };
            let rise = gate.apply(with) - gate.apply(without);
            if rise > L::default() {
                gain += rise.into() * f64::from(worths[target as usize]);
            }
        });
        gain
    };
    let mut gains = for_each_node(scale, |node| gain(node, false));
    set.iter().for_each(|&seed| gains[seed as usize] = gain(seed, true));
    gains
}

/// What a unit of a node's state is worth through those whom it influences.
fn passed_on<L: Level>(scale: &Scale<L>, input_worths: &[f32], node: NodeId) -> f32 {
    let (unit, mut sum) = (L::from_real(1.0), 0.0);
    scale.out_arcs(node, |target, weight| {
        sum += unit.times(weight).into() as f32 * input_worths[target as usize];
    });
    sum
}

fn for_each_node<L: Level, T: Clone + Default + Send>(
    scale: &Scale<L>,
    of: impl Fn(NodeId) -> T + Sync,
) -> Vec<T> {
    parallel::tabulate(scale.dynamics.graph.node_count(), 1024, |node| of(node as NodeId))
}
