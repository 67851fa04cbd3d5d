//! The least and the most input that each node can get from a family of sets.
//!
//! States only rise when a seed is added. So the cascade of the chosen seeds is below that of every set,
//! and a cascade in which every node gets its largest possible first input is above it.

use im_core::NodeId;

use crate::gip::tuned::scale::Scale;
use crate::gip::tuned::sweep::Sweep;

/// Stands for the input of a node whose state is the same for all sets: saturated, or never active.
pub(super) const FIXED: f64 = f64::INFINITY;

pub(super) struct Reach {
    /// For each relaxed step from the first on, each node's input from the chosen seeds, or [`FIXED`].
    pub(super) inputs: Vec<Vec<f64>>,
    /// The value of the chosen seeds in the relaxed steps, and the most that the later steps can add.
    pub(super) constant: f64,
    /// No set is worth more.
    pub(super) ceiling: f64,
}

impl Reach {
    pub(super) fn new(
        scale: &Scale<f64>,
        chosen: &[NodeId],
        open: &[NodeId],
        count: usize,
        most_steps: usize,
    ) -> Self {
        let (mut least, mut most) = (Sweep::default(), Sweep::default());
        least.start(scale, chosen);
        most.start(scale, &[]);
        let (dynamics, count) = (&*scale.dynamics, count as f64);
        let level = open.iter().map(|&node| scale.seed(node)).fold(0.0, f64::max);
        let constant = dynamics.seed_value(chosen);
        let best_seed = open.iter().map(|&node| dynamics.seed_value(&[node])).fold(0.0, f64::max);
        let ceiling = constant + count * best_seed;
        let can_start = dynamics.goes_on(dynamics.seed_squares(chosen) + count * level * level);
        let mut reach = Self { inputs: Vec::new(), constant, ceiling };
        for step in 1.. {
            let gates = scale.gates(step);
            let (lower, upper) = if step == 1 {
                let lower = least.advance(scale, &gates);
                most.input = largest_first_inputs(scale, open, count, &least.input);
                (lower, most.settle(scale, &gates))
            } else {
                rayon::join(|| least.advance(scale, &gates), || most.advance(scale, &gates))
            };
            if step <= most_steps {
                let input = |(node, (&least, &most)): (_, (&f64, &f64))| {
                    let gate = gates.at(node);
                    if least >= gate.cap || most < gate.threshold { FIXED } else { least }
                };
                reach
                    .inputs
                    .push((0..).zip(least.input.iter().zip(&most.input)).map(input).collect());
            }
            reach.constant += if step <= most_steps { lower.sum } else { upper.sum };
            reach.ceiling += if can_start { upper.sum } else { 0.0 };
            if !(can_start && scale.goes_on(step, upper.squares)) {
                break;
            }
        }
        reach
    }
}

/// No node gets more than all its open neighbours give, nor than `count` times the strongest does.
fn largest_first_inputs(
    scale: &Scale<f64>,
    open: &[NodeId],
    count: f64,
    from_chosen: &[f64],
) -> Vec<f64> {
    let mut offers = vec![(0.0, 0.0); from_chosen.len()];
    for &node in open {
        seed_arcs(scale, node, |target, input| {
            let (sum, strongest) = &mut offers[target as usize];
            *sum += input;
            *strongest = f64::max(*strongest, input);
        });
    }
    let largest =
        |(input, (sum, strongest)): (&f64, (f64, f64))| input + sum.min(count * strongest);
    from_chosen.iter().zip(offers).map(largest).collect()
}

/// Visits the targets of a node, with what each gets from it as a whole seed.
#[inline]
pub(super) fn seed_arcs(scale: &Scale<f64>, seed: NodeId, mut visit: impl FnMut(NodeId, f64)) {
    let level = scale.seed(seed);
    scale.out_arcs(seed, |target, weight| visit(target, level * weight));
}
