//! The cascade of a base set, reduced to the part that another seed can still change.

use std::sync::{Mutex, OnceLock, PoisonError};

use im_core::NodeId;

use super::level::{Gate, Level};
use super::scale::Scale;
use super::sweep::{Sweep, Totals};

/// The slot number of a saturated node.
pub(super) const SATURATED: u32 = u32::MAX;

/// A node that the base set leaves below its cap.
#[derive(Clone, Copy)]
pub(super) struct Slot<L> {
    pub(super) input: L,
    pub(super) state: L,
    pub(super) gate: Gate<L>,
}

impl<L: Level> Slot<L> {
    /// How much the state rises when the input rises by `extra`.
    #[inline(always)]
    pub(super) fn rise(&self, extra: L) -> L {
        self.gate.apply(self.input.plus(extra)) - self.state
    }
}

/// One step of the base cascade.
pub(super) struct Layer<L: Level> {
    pub(super) totals: Totals,
    pub(super) slots: Vec<Slot<L>>,
    /// The value of each slot's node; empty if they are all 1.
    pub(super) values: Vec<f64>,
    /// The slot number of each node.
    pub(super) slot_of: Vec<u32>,
    /// The arcs from the previous layer's slots to this one's, in compressed rows.
    offsets: Vec<u32>,
    arcs: Vec<(u32, L::Weight)>,
}

impl<L: Level> Layer<L> {
    /// The slots that `source`, a slot of the previous layer, influences.
    #[inline(always)]
    pub(super) fn arcs_from(&self, source: u32) -> &[(u32, L::Weight)] {
        let source = source as usize;
        &self.arcs[self.offsets[source] as usize..self.offsets[source + 1] as usize]
    }

    fn next(scale: &Scale<L>, step: usize, sweep: &mut Sweep<L>) -> Self {
        let gates = scale.gates(step);
        let totals = sweep.advance(scale, &gates);
        let mut slots = Vec::with_capacity(sweep.state.len());
        let open_slot = |(node, (&input, &state))| {
            let gate = gates.at(node);
            if input >= gate.cap {
                return SATURATED;
            }
            slots.push(Slot { input, state, gate });
            slots.len() as u32 - 1
        };
        let slot_of: Vec<u32> =
            (0..).zip(sweep.input.iter().zip(&sweep.state)).map(open_slot).collect();
        let open =
            scale.dynamics.node_values.iter().zip(&slot_of).filter(|(_, slot)| **slot != SATURATED);
        let values = open.map(|(&value, _)| value).collect();
        Self { totals, slots, values, slot_of, offsets: Vec::new(), arcs: Vec::new() }
    }

    fn link(&mut self, scale: &Scale<L>, previous: &Self) {
        let graph = &scale.dynamics.graph;
        let sources = || graph.nodes().filter(|&node| previous.slot_of[node as usize] != SATURATED);
        let most = sources().map(|node| graph.out_degree(node)).sum();
        let mut arcs = vec![(0, L::Weight::default()); most];
        let mut kept = 0;
        self.offsets.reserve(previous.slots.len() + 1);
        self.offsets.push(0);
        for source in sources() {
            for (target, weight) in graph.out_arcs(source) {
                // Always writing and sometimes advancing avoids a branch that nothing predicts.
                let slot = self.slot_of[target as usize];
                arcs[kept] = (slot, scale.weight(weight));
                kept += usize::from(slot != SATURATED);
            }
            self.offsets.push(kept as u32);
        }
        arcs.truncate(kept);
        self.arcs = arcs;
    }

    fn bytes(&self) -> usize {
        let slots = self.slots.capacity() * size_of::<Slot<L>>() + size_of_val(&self.values[..]);
        let arcs = self.arcs.capacity() * size_of::<(u32, L::Weight)>();
        slots + arcs + size_of_val(&self.slot_of[..]) + size_of_val(&self.offsets[..])
    }
}

/// The layers of one base set. Each is built when a batch first needs it, since a candidate can
/// keep the cascade going for longer than the base set does.
pub(super) struct Layers<'a, L: Level> {
    pub(super) scale: &'a Scale<L>,
    first: Layer<L>,
    later: Vec<OnceLock<Option<Layer<L>>>>,
    /// The cascade at the newest layer, and the bytes that further layers may take.
    frontier: Mutex<(Sweep<L>, usize)>,
}

impl<'a, L: Level> Layers<'a, L> {
    pub(super) fn new(scale: &'a Scale<L>, base: &[NodeId], budget: usize) -> Self {
        let mut sweep = Sweep::default();
        sweep.start(scale, base);
        let first = Layer::next(scale, 1, &mut sweep);
        let later = (1..scale.dynamics.horizon).map(|_| OnceLock::new()).collect();
        Self { scale, first, later, frontier: Mutex::new((sweep, budget)) }
    }

    pub(super) fn first(&self) -> &Layer<L> {
        &self.first
    }

    /// The layer of `step`, given the one before it. `None` once the memory budget is spent.
    pub(super) fn after(&self, previous: &Layer<L>, step: usize) -> Option<&Layer<L>> {
        let build = || {
            let (sweep, budget) =
                &mut *self.frontier.lock().unwrap_or_else(PoisonError::into_inner);
            let mut layer = Layer::next(self.scale, step, sweep);
            layer.link(self.scale, previous);
            *budget = budget.checked_sub(layer.bytes())?;
            Some(layer)
        };
        self.later[step - 2].get_or_init(build).as_ref()
    }
}
