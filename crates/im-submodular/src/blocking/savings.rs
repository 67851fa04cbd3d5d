//! What blocking one more node would save over all worlds, kept up to date as nodes come and go.

use rayon::prelude::*;

use super::dominators::Dominators;
use super::world::World;

/// One node's savings, over the worlds in which it has any.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Saving {
    sum: f64,
    squares: f64,
    worlds: u32,
}

impl Saving {
    pub(super) fn add(&mut self, saved: f64) {
        self.sum += saved;
        self.squares += saved * saved;
        self.worlds += u32::from(saved > 0.0);
    }

    fn remove(&mut self, saved: f64) {
        self.sum -= saved;
        self.squares -= saved * saved;
        self.worlds -= u32::from(saved > 0.0);
        if self.worlds == 0 {
            // Rounding must leave nothing behind.
            *self = Self::default();
        }
    }

    /// The sum less nearly one standard error. Otherwise a node that happened to start one large cascade would
    /// beat those that save something in every world.
    pub(super) fn score(&self) -> f64 {
        (self.sum - 0.99 * self.squares.max(0.0).sqrt()).max(0.0)
    }
}

pub(super) struct Savings {
    worlds: Vec<World>,
    /// What each member of each world saves.
    saved: Vec<Box<[f64]>>,
    /// The worlds that each slot is in.
    worlds_of: Vec<Vec<u32>>,
    pub(super) is_blocked: Vec<bool>,
    pub(super) of_slot: Vec<Saving>,
    /// The members and arcs that were looked at so far.
    pub(super) work: usize,
}

impl Savings {
    /// With nothing blocked.
    pub(super) fn new(worlds: Vec<World>, slots: usize) -> Self {
        let mut worlds_of = vec![Vec::new(); slots];
        for (index, world) in (0..).zip(&worlds) {
            for member in &world.members {
                worlds_of.get_mut(member.slot as usize).into_iter().for_each(|own| own.push(index));
            }
        }
        let saved = worlds.iter().map(|world| vec![0.0; world.members.len()].into()).collect();
        let (is_blocked, of_slot) = (vec![false; slots], vec![Saving::default(); slots]);
        let mut savings = Self { worlds, saved, worlds_of, is_blocked, of_slot, work: 0 };
        savings.update(&Vec::from_iter(0..savings.worlds.len() as u32));
        savings
    }

    /// Blocks each of `slots` that is not blocked, and frees the others. Returns the change of the total reached.
    pub(super) fn toggle(&mut self, slots: &[usize]) -> f64 {
        slots.iter().for_each(|&slot| self.is_blocked[slot] ^= true);
        let mut stale: Vec<u32> =
            slots.iter().flat_map(|&slot| &self.worlds_of[slot]).copied().collect();
        stale.sort();
        stale.dedup();
        self.update(&stale)
    }

    /// The total that is reached in all worlds.
    pub(super) fn reached(&self) -> f64 {
        self.saved.iter().fold(0.0, |sum, saved| sum + saved[0])
    }

    fn update(&mut self, stale: &[u32]) -> f64 {
        let savings = |dominators: &mut Dominators, &index: &u32| {
            dominators.savings(&self.worlds[index as usize], &self.is_blocked)
        };
        let fresh: Vec<_> = stale.par_iter().map_init(Dominators::default, savings).collect();
        let mut change = 0.0;
        for (&index, new) in stale.iter().zip(fresh) {
            let (world, old) = (&self.worlds[index as usize], &mut self.saved[index as usize]);
            for (member, (&old, &new)) in world.members.iter().zip(old.iter().zip(&new)) {
                if old != new
                    && let Some(saving) = self.of_slot.get_mut(member.slot as usize)
                {
                    saving.remove(old);
                    saving.add(new);
                }
            }
            change += new[0] - old[0];
            *old = new;
            self.work += world.size();
        }
        change
    }
}
