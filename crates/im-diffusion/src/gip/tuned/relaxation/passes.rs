//! The kernel of the relaxation: one pass forward and one back, for a few points in vector lanes.
//!
//! The forward pass notes the slope of each node's envelope. The backward pass multiplies them along the
//! arcs, and skips the nodes that are saturated in every lane. In both, a node gathers from its
//! neighbours, so blocks of nodes run side by side and the threads do not change a sum.

use im_core::{LinearBound, NodeId, parallel};
use pulp::{Arch, Simd, WithSimd};

use super::envelope::{Envelope, Slope};
use super::first_step::FirstStep;
use super::reach::{FIXED, Reach, seed_arcs};
use crate::gip::tuned::scale::{Gates, Scale};

/// How many points share a pass.
pub(in crate::gip::tuned) const LANES: usize = 4;

/// A thread takes this many nodes at a time.
const BLOCK: usize = 512;

/// A node looks whether all its lanes are saturated after this many arcs.
const SATURATION_CHECK: usize = 4;

/// A tangent's constant is a difference, and is raised by this share of its terms to allow for rounding.
const ROUNDING: f64 = 1e-11;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Lanes([f64; LANES]);

impl Lanes {
    #[inline(always)]
    fn add(&mut self, other: &Self, factor: f64) {
        for (sum, term) in self.0.iter_mut().zip(other.0) {
            *sum += factor * term;
        }
    }
}

type Slopes = [Slope; LANES];

pub(super) struct Passes<'a> {
    scale: &'a Scale<f64>,
    arch: Arch,
    reach: Reach,
    open: Vec<NodeId>,
    first_steps: [FirstStep; LANES],
    /// For each relaxed step and node.
    slopes: Vec<Vec<Slopes>>,
    /// Each node's rise on the way forward, and the worth of its input on the way back.
    current: Vec<Lanes>,
    next: Vec<Lanes>,
}

impl<'a> Passes<'a> {
    pub(super) fn new(scale: &'a Scale<f64>, arch: Arch, reach: Reach, open: &[NodeId]) -> Self {
        let node_count = scale.dynamics.graph.node_count();
        Self {
            slopes: vec![vec![Slopes::default(); node_count]; reach.inputs.len()],
            current: vec![Lanes::default(); node_count],
            next: vec![Lanes::default(); node_count],
            first_steps: Default::default(),
            open: open.to_vec(),
            scale,
            arch,
            reach,
        }
    }

    /// There are at most [`LANES`] points.
    pub(super) fn tangents(&mut self, points: &[Vec<f64>]) -> Vec<LinearBound> {
        let rises = self.forward(points);
        self.backward();
        let tangent = |(lane, point): (usize, &Vec<f64>)| self.tangent(lane, point, rises.0[lane]);
        parallel::map(points.iter().enumerate(), tangent)
    }

    fn tangent(&self, lane: usize, point: &[f64], rises: f64) -> LinearBound {
        let mut slopes = self.gradient(lane);
        let from_shares: f64 =
            self.first_steps[lane].support.iter().map(|&at| slopes[at] * point[at]).sum();
        let constant = self.reach.constant + (rises - from_shares).max(0.0) + ROUNDING * rises;
        if !(from_shares.is_finite() && constant < self.reach.ceiling) {
            return LinearBound::new(self.reach.ceiling, vec![0.0; slopes.len()]);
        }
        // No node can add more than the ceiling leaves. That also replaces a slope that overflowed.
        let most = self.reach.ceiling - constant;
        for (slope, &node) in slopes.iter_mut().zip(&self.open) {
            *slope = most.min(*slope + self.scale.dynamics.seed_value(&[node]));
        }
        LinearBound::new(constant, slopes)
    }

    /// Returns the sum of all rises.
    fn forward(&mut self, points: &[Vec<f64>]) -> Lanes {
        let Self { scale, arch, reach, open, .. } = self;
        let first_steps = &mut self.first_steps[..points.len()];
        parallel::for_each(first_steps.iter_mut().zip(points), |(first, point)| {
            first.compute(scale, &reach.inputs[0], open, point);
        });
        let mut total = Lanes::default();
        for (node, (rises, slopes)) in self.current.iter_mut().zip(&mut self.slopes[0]).enumerate()
        {
            // Spare lanes repeat a point, so that they saturate when the others do.
            for lane in 0..LANES {
                let state = first_steps[lane.min(points.len() - 1)].nodes[node];
                (rises.0[lane], slopes[lane]) = (state.rise, state.slope);
            }
            total.add(rises, scale.dynamics.node_value(node as NodeId));
        }
        for (step, (inputs, slopes)) in (1..).zip(reach.inputs.iter().zip(&mut self.slopes)).skip(1)
        {
            let (gates, previous) = (&scale.gates(step), &self.current[..]);
            let blocks = self.next.chunks_mut(BLOCK).zip(slopes.chunks_mut(BLOCK));
            let advance = |(block, (rises, slopes))| {
                let first = block * BLOCK;
                arch.dispatch(Forward { scale, gates, inputs, previous, first, rises, slopes })
            };
            let sums: Vec<Lanes> = parallel::map(blocks.enumerate(), advance);
            sums.iter().for_each(|sum| total.add(sum, 1.0));
            std::mem::swap(&mut self.current, &mut self.next);
        }
        total
    }

    /// Leaves in `next` what a unit of each open node's state is worth as a seed, and in `current` what a
    /// unit of input is worth in the first step.
    fn backward(&mut self) {
        let Self { scale, arch, .. } = *self;
        let mut later: Option<&[Lanes]> = None;
        for slopes in self.slopes.iter().rev() {
            parallel::for_each(self.next.chunks_mut(BLOCK).enumerate(), |(block, worths)| {
                arch.dispatch(Backward { scale, slopes, later, first: block * BLOCK, worths });
            });
            std::mem::swap(&mut self.current, &mut self.next);
            later = Some(&self.current);
        }
        let blocks = self.next.chunks_mut(BLOCK).zip(self.open.chunks(BLOCK));
        parallel::for_each(blocks, |(worths, seeds)| {
            arch.dispatch(Seeds { scale, later: &self.current, seeds, worths });
        });
    }

    fn gradient(&self, lane: usize) -> Vec<f64> {
        let worths = self.open.iter().zip(&self.next);
        let mut gradient: Vec<f64> =
            worths.map(|(&node, worth)| self.scale.seed(node) * worth.0[lane]).collect();
        for (at, targets) in self.first_steps[lane].left_out() {
            let mut left_out = targets.iter().peekable();
            gradient[at] = 0.0;
            seed_arcs(self.scale, self.open[at], |target, input| {
                if left_out.next_if_eq(&&target).is_none() {
                    gradient[at] += input * self.current[target as usize].0[lane];
                }
            });
        }
        gradient
    }
}

/// One step forward for the nodes from `first` on. Evaluates to the sum of their rises.
struct Forward<'a> {
    scale: &'a Scale<f64>,
    gates: &'a Gates<'a, f64>,
    inputs: &'a [f64],
    previous: &'a [Lanes],
    first: usize,
    rises: &'a mut [Lanes],
    slopes: &'a mut [Slopes],
}

impl WithSimd for Forward<'_> {
    type Output = Lanes;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Lanes {
        let Self { scale, gates, inputs, previous, first, rises, slopes } = self;
        let mut total = Lanes::default();
        for (node, (rises, slopes)) in (first..).zip(rises.iter_mut().zip(slopes)) {
            if inputs[node] == FIXED {
                *rises = Lanes::default();
                continue;
            }
            let envelope = Envelope::new(gates.at(node as NodeId), inputs[node]);
            let extra = gather_rises(scale, previous, node as NodeId, envelope.room);
            for ((rise, slope), extra) in rises.0.iter_mut().zip(slopes).zip(extra.0) {
                (*rise, *slope) = envelope.at(extra);
            }
            total.add(rises, scale.dynamics.node_value(node as NodeId));
        }
        total
    }
}

/// The rise of a node's input. Once it is `enough` in all lanes, it may be understated.
#[inline(always)]
fn gather_rises(scale: &Scale<f64>, rises: &[Lanes], node: NodeId, enough: f64) -> Lanes {
    let (graph, mut sum) = (&scale.dynamics.graph, Lanes::default());
    let is_enough = |sum: &Lanes| sum.0.iter().fold(true, |all, &lane| all & (lane >= enough));
    if let Some(weight) = graph.uniform_weight().map(|weight| scale.weight(weight)) {
        for sources in graph.in_neighbors(node).chunks(SATURATION_CHECK) {
            sources.iter().for_each(|&source| sum.add(&rises[source as usize], weight));
            if is_enough(&sum) {
                break;
            }
        }
    } else {
        for (count, (source, weight)) in (1..).zip(graph.in_arcs(node)) {
            sum.add(&rises[source as usize], scale.weight(weight));
            if count % SATURATION_CHECK == 0 && is_enough(&sum) {
                break;
            }
        }
    }
    sum
}

/// One step back for the nodes from `first` on. `later` is the worth of input in the next step, if any.
struct Backward<'a> {
    scale: &'a Scale<f64>,
    slopes: &'a [Slopes],
    later: Option<&'a [Lanes]>,
    first: usize,
    worths: &'a mut [Lanes],
}

impl WithSimd for Backward<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        let Self { scale, slopes, later, first, worths } = self;
        for (node, worth) in (first..).zip(worths) {
            let passed_on = match later {
                Some(later) if slopes[node] != [Slope::ZERO; LANES] => {
                    gather_worths(scale, later, node as NodeId)
                }
                _ => Lanes::default(),
            };
            let own = scale.dynamics.node_value(node as NodeId);
            worth.0 =
                std::array::from_fn(|lane| slopes[node][lane].get() * (own + passed_on.0[lane]));
        }
    }
}

/// The last step back, to the seeds.
struct Seeds<'a> {
    scale: &'a Scale<f64>,
    later: &'a [Lanes],
    seeds: &'a [NodeId],
    worths: &'a mut [Lanes],
}

impl WithSimd for Seeds<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) {
        for (worth, &seed) in self.worths.iter_mut().zip(self.seeds) {
            *worth = gather_worths(self.scale, self.later, seed);
        }
    }
}

/// What a unit of a node's state is worth through those whom it influences.
#[inline(always)]
fn gather_worths(scale: &Scale<f64>, worths: &[Lanes], node: NodeId) -> Lanes {
    let (graph, mut sum) = (&scale.dynamics.graph, Lanes::default());
    if let Some(weight) = graph.uniform_weight().map(|weight| scale.weight(weight)) {
        for &target in graph.out_neighbors(node) {
            sum.add(&worths[target as usize], weight);
        }
    } else {
        for (target, weight) in graph.out_arcs(node) {
            sum.add(&worths[target as usize], scale.weight(weight));
        }
    }
    sum
}
