//! The kernel for additions: propagates the changes of many candidates at once, one to a lane.
//!
//! Slots are visited in ascending order and an idle lane adds zeros, so a candidate's value does
//! not depend on its companions, not even by rounding.

use pulp::{Simd, WithSimd};

use super::layers::{Layer, Layers};
use super::level::Level;
use super::openings::Openings;
use super::vector::{Lanes, drain_flags, sums, valued_sums};

/// Between batches, `extra` and `touched` are all zero.
#[derive(Default)]
pub(super) struct Workspace<L: Level, const N: usize> {
    /// The input that each slot gets beyond the base set's.
    extra: Vec<Lanes<L, N>>,
    /// 1 for each slot with extra input.
    touched: Vec<u8>,
    /// The slots whose state rose in the latest step, and by how much.
    risen: Vec<u32>,
    rises: Vec<Lanes<L, N>>,
}

/// Up to `N` candidates. Evaluates to their cascades, or to `None` if the layers run out of memory.
pub(super) struct Batch<'a, L: Level, const N: usize> {
    pub(super) layers: &'a Layers<'a, L>,
    pub(super) openings: &'a Openings<L>,
    pub(super) members: &'a [usize],
    pub(super) workspace: &'a mut Workspace<L, N>,
}

impl<L: Level, const N: usize> WithSimd for Batch<'_, L, N> {
    type Output = Option<[f64; N]>;

    #[inline(always)]
    fn with_simd<S: Simd>(self, _: S) -> Self::Output {
        let Self { layers, openings, members, workspace } = self;
        let scale = layers.scale;
        let mut layer = layers.first();
        workspace.make_room(layer.slot_of.len());
        for (lane, &member) in members.iter().enumerate() {
            for &(slot, extra) in openings.of(member) {
                workspace.extra[slot as usize].0[lane] = extra;
                workspace.touched[slot as usize] = 1;
            }
        }

        let (mut values, mut running) = ([0.0; N], [true; N]);
        for step in 1.. {
            let count = workspace.settle(layer);
            let sums = if layer.values.is_empty() {
                sums(&workspace.rises[..count], |rise| rise)
            } else {
                let values =
                    workspace.risen[..count].iter().map(|&slot| layer.values[slot as usize]);
                valued_sums(values.zip(&workspace.rises))
            };
            for lane in (0..N).filter(|&lane| running[lane]) {
                values[lane] += scale.value(step, layer.totals.sum + sums[lane]);
            }
            // While the base set alone keeps the cascade going, so does every larger set.
            if !scale.goes_on(step, layer.totals.squares) {
                for (running, squares) in running.iter_mut().zip(workspace.squares(layer, count)) {
                    *running &= scale.goes_on(step, layer.totals.squares + squares);
                }
                if !running.contains(&true) {
                    break;
                }
            }
            layer = layers.after(layer, step + 1)?;
            workspace.scatter(layer, count);
        }
        Some(values)
    }
}

impl<L: Level, const N: usize> Workspace<L, N> {
    fn make_room(&mut self, node_count: usize) {
        self.extra.resize(node_count, Lanes::default());
        self.touched.resize(node_count.next_multiple_of(64), 0);
        self.risen.resize(node_count, 0);
        self.rises.resize(node_count, Lanes::default());
    }

    /// Turns extra inputs into rises of state, and returns the number of slots that rose.
    #[inline(always)]
    fn settle(&mut self, layer: &Layer<L>) -> usize {
        let (extra, risen, rises) = (&mut self.extra[..], &mut self.risen[..], &mut self.rises[..]);
        let mut count = 0;
        drain_flags(
            &mut self.touched[..layer.slots.len().next_multiple_of(64)],
            #[inline(always)]
            |at| {
                let slot = layer.slots[at];
                let (lanes, rose) = std::mem::take(&mut extra[at]).map(|level| slot.rise(level));
                (risen[count], rises[count]) = (at as u32, lanes);
                count += usize::from(rose);
            },
        );
        count
    }

    /// Passes the rises on as extra inputs of `next`.
    #[inline(always)]
    fn scatter(&mut self, next: &Layer<L>, count: usize) {
        let extra = &mut self.extra[..];
        let touched = &mut self.touched[..extra.len()];
        for (&source, &rise) in self.risen[..count].iter().zip(&self.rises) {
            for &(target, weight) in next.arcs_from(source) {
                extra[target as usize].add(&rise, weight);
                touched[target as usize] = 1;
            }
        }
    }

    /// How much each lane adds to the sum of squared levels.
    #[inline(always)]
    fn squares(&self, layer: &Layer<L>, count: usize) -> [f64; N] {
        let mut squares = [0.0; N];
        for (&slot, rise) in self.risen[..count].iter().zip(&self.rises) {
            let twice_state = 2.0 * layer.slots[slot as usize].state.into();
            for (square, level) in squares.iter_mut().zip(rise.0) {
                let level: f64 = level.into();
                *square += level * (twice_state + level);
            }
        }
        squares
    }
}
