//! The kernel for unrelated sets: whole cascades side by side, one set to a lane.
//!
//! It lays out no base set, and only touches the nodes that some lane reaches, so it also serves short
//! lists of candidates and graphs too large for layers. Inputs are summed in ascending order of their
//! source and an idle lane adds zeros, so a set's value does not depend on its companions.

use im_core::NodeId;
use pulp::{Simd, WithSimd};

use super::level::Level;
use super::linearization::{EXACT_STEPS, Linearization};
use super::scale::{Gates, Scale};
use super::vector::{Lanes, drain_flags, sums, valued_sums};

/// A node that pulls looks whether all its lanes are saturated after this many arcs.
const SATURATION_CHECK: usize = 8;

/// Between batches all states and flags are zero.
#[derive(Default)]
pub(super) struct Field<L: Level, const N: usize> {
    state: Vec<Lanes<L, N>>,
    input: Vec<Lanes<L, N>>,
    /// Whether `input` still holds an earlier state, which a pull would overwrite anyway.
    is_stale: bool,
    touched: Vec<u8>,
    /// The first `count` are the nodes with a state in some lane, ascending.
    active: Vec<NodeId>,
    count: usize,
}

/// Up to `N` sets. Evaluates to their cascades.
pub(super) struct LaneEvaluator<'a, L: Level, const N: usize> {
    pub(super) scale: &'a Scale<L>,
    pub(super) sets: &'a [Vec<NodeId>],
    pub(super) field: &'a mut Field<L, N>,
    /// If given, it stands in for the later steps.
    pub(super) later: Option<&'a Linearization>,
}

impl<L: Level, const N: usize> WithSimd for LaneEvaluator<'_, L, N> {
    type Output = [f64; N];

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let Self { scale, sets, field, later } = self;
        let (graph, node_values) = (&scale.dynamics.graph, &scale.dynamics.node_values);
        field.start(scale, sets);
        let (mut values, mut running) =
            ([0.0; N], std::array::from_fn::<_, N, _>(|lane| lane < sets.len()));
        for step in 1.. {
            let active_arcs: usize =
                field.active().iter().map(|&node| graph.out_degree(node)).sum();
            if 5 * active_arcs > 3 * graph.arc_count() {
                field.pull(scale, &scale.gates(step));
            } else {
                field.push(scale, &scale.gates(step));
            }
            let sums = sums(field.active(), |&node| &field.state[node as usize]);
            let valued = |&node: &NodeId| (node_values[node as usize], &field.state[node as usize]);
            let worths = if node_values.is_empty() {
                sums
            } else {
                valued_sums(field.active().iter().map(valued))
            };
            if let Some(later) = later {
                values = std::array::from_fn(|lane| values[lane] + scale.value(step, worths[lane]));
                if step < EXACT_STEPS {
                    continue;
                }
                field.add_later_steps(later, &mut values);
                break;
            }
            // The squares are dear, and their least possible sum usually settles the matter.
            let mut squares = sums.map(|sum| sum * sum / field.count.max(1) as f64);
            let is_unclear = |lane: usize| running[lane] && !scale.goes_on(step, squares[lane]);
            if step < scale.dynamics.horizon && (0..N).any(is_unclear) {
                squares = field.squares();
            }
            for lane in 0..N {
                if running[lane] {
                    values[lane] += scale.value(step, worths[lane]);
                    running[lane] = scale.goes_on(step, squares[lane]);
                }
            }
            if !running.contains(&true) {
                break;
            }
        }
        field.clear_state();
        values
    }
}

impl<L: Level, const N: usize> Field<L, N> {
    fn active(&self) -> &[NodeId] {
        &self.active[..self.count]
    }

    fn start(&mut self, scale: &Scale<L>, sets: &[Vec<NodeId>]) {
        let node_count = scale.dynamics.graph.node_count();
        self.state.resize(node_count, Lanes::default());
        self.input.resize(node_count, Lanes::default());
        self.touched.resize(node_count.next_multiple_of(64), 0);
        self.active.resize(node_count, 0);
        for (lane, set) in sets.iter().enumerate() {
            for &seed in set.iter().filter(|&&seed| (seed as usize) < node_count) {
                self.state[seed as usize].0[lane] = scale.seed(seed);
                self.touched[seed as usize] = 1;
            }
        }
        self.count = 0;
        drain_flags(&mut self.touched, |node| {
            self.active[self.count] = node as NodeId;
            self.count += 1;
        });
    }

    #[inline(always)]
    fn clear_state(&mut self) {
        for &node in &self.active[..self.count] {
            self.state[node as usize] = Lanes::default();
        }
    }

    /// One step, at a cost in proportion to the arcs out of active nodes.
    #[inline(always)]
    fn push(&mut self, scale: &Scale<L>, gates: &Gates<L>) {
        if std::mem::take(&mut self.is_stale) {
            self.input.fill(Lanes::default());
        }
        let (state, input, active) =
            (&mut self.state[..], &mut self.input[..], &mut self.active[..]);
        let touched = &mut self.touched[..input.len()];
        for &source in &active[..self.count] {
            let levels = std::mem::take(&mut state[source as usize]);
            scale.out_arcs(
                source,
                #[inline(always)]
                |target, weight| {
                    input[target as usize].add(&levels, weight);
                    touched[target as usize] = 1;
                },
            );
        }
        let mut count = 0;
        drain_flags(
            &mut self.touched,
            #[inline(always)]
            |node| {
                let gate = gates.at(node as NodeId);
                let (levels, is_active) =
                    std::mem::take(&mut input[node]).map(|level| gate.apply(level));
                (state[node], active[count]) = (levels, node as NodeId);
                count += usize::from(is_active);
            },
        );
        self.count = count;
    }

    /// One step in which every node gathers its input, and stops early once it is saturated.
    #[inline(always)]
    fn pull(&mut self, scale: &Scale<L>, gates: &Gates<L>) {
        let (graph, state, active) = (&scale.dynamics.graph, &self.state[..], &mut self.active[..]);
        let mut count = 0;
        for (node, next) in (0..).zip(&mut self.input) {
            let (gate, mut sum) = (gates.at(node), Lanes::default());
            if L::IS_WEIGHTED {
                for (source, weight) in graph.in_arcs(node) {
                    sum.add(&state[source as usize], scale.weight(weight));
                }
            } else {
                for sources in graph.in_neighbors(node).chunks(SATURATION_CHECK) {
                    for &source in sources {
                        sum.add(&state[source as usize], L::Weight::default());
                    }
                    if sum.0.iter().fold(true, |is_full, &level| is_full & (level >= gate.cap)) {
                        break;
                    }
                }
            }
            let (levels, is_active) = sum.map(|level| gate.apply(level));
            (*next, active[count]) = (levels, node);
            count += usize::from(is_active);
        }
        std::mem::swap(&mut self.state, &mut self.input);
        self.is_stale = true;
        self.count = count;
    }

    #[inline(always)]
    fn add_later_steps(&self, later: &Linearization, values: &mut [f64; N]) {
        values.iter_mut().for_each(|value| *value += later.constant);
        for &node in self.active() {
            let worth = f64::from(later.worths[node as usize]);
            for (value, level) in values.iter_mut().zip(self.state[node as usize].0) {
                *value += worth * level.into();
            }
        }
    }

    #[inline(always)]
    fn squares(&self) -> [f64; N] {
        let mut squares = [0.0; N];
        for &node in self.active() {
            for (square, level) in squares.iter_mut().zip(self.state[node as usize].0) {
                let level: f64 = level.into();
                *square += level * level;
            }
        }
        squares
    }
}
