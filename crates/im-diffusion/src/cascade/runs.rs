//! The runs behind an estimate, in rounds, by whichever method is cheaper for the seeds.

use im_core::NodeId;
use pulp::Arch;
use rayon::prelude::*;

use super::CascadeModel;
use super::draws::{Draw, Purpose};
use super::sliced::{self, Batch, Reach, Slices};
use crate::pool::Pool;

/// The first round, which tells how large the cascades are.
const PILOT: u64 = 16;

/// A round of searches makes about this many activations.
const ROUND_ACTIVATIONS: u64 = 4_000_000;

/// Slicing pays up to this many arcs within reach for each activation of a run.
const ARCS_PER_ACTIVATION: u64 = 80;

/// What an arc takes when it is sliced, on two threads. The real number of threads must not change the runs.
const SLICED_ARC_BYTES: u64 = 160;

pub(super) struct Runs<'a> {
    model: &'a CascadeModel,
    seeds: &'a [NodeId],
    rng_seed: u64,
    memory_limit: usize,
    done: u64,
    activations: u64,
    reach: Option<Reach>,
    slices: Pool<Slices>,
    /// How often each node was reached, for this many nodes: all or none.
    tallies: Pool<Vec<u64>>,
    tallied: usize,
}

impl<'a> Runs<'a> {
    pub(super) fn new(
        model: &'a CascadeModel,
        seeds: &'a [NodeId],
        rng_seed: u64,
        is_tallied: bool,
        memory_limit: usize,
    ) -> Self {
        let tallied = if is_tallied { model.options.graph.node_count() } else { 0 };
        let (slices, tallies) = Default::default();
        Self {
            model,
            seeds,
            rng_seed,
            memory_limit,
            done: 0,
            activations: 0,
            reach: None,
            slices,
            tallies,
            tallied,
        }
    }

    /// The values of the next runs: about `wanted`, at least one, and no more than `left`.
    pub(super) fn next(&mut self, wanted: u64, left: u64) -> Vec<f64> {
        let (size, batch) = (self.activations / self.done.max(1), sliced::WORLDS as u64);
        if self.done == PILOT && left >= batch {
            let most_arcs =
                (self.memory_limit as u64 / SLICED_ARC_BYTES).min(ARCS_PER_ACTIVATION * size);
            self.reach = Reach::new(&self.model.options, self.seeds, most_arcs as usize);
        }
        let count = match self.reach {
            Some(_) => {
                wanted.min(ROUND_ACTIVATIONS / size.max(16)).max(1).next_multiple_of(8 * batch)
            }
            None => wanted.min(ROUND_ACTIVATIONS / size.max(16)).max(PILOT),
        };
        let mut outcomes = vec![(0.0, 0); count.min(left).max(1) as usize];
        let part = match self.reach {
            Some(_) => sliced::WORLDS,
            None => outcomes.len().div_ceil(32 * rayon::current_num_threads()),
        };
        outcomes.par_chunks_mut(part).enumerate().for_each(|(index, outcomes)| {
            self.tallies.with(|tally| {
                tally.resize(self.tallied, 0);
                let first = self.done + (index * part) as u64;
                match &self.reach {
                    Some(reach) => self.slice(reach, first, outcomes, tally),
                    None => self.search(first, outcomes, tally),
                }
            });
        });
        self.done += outcomes.len() as u64;
        self.activations += outcomes.iter().map(|outcome| u64::from(outcome.1)).sum::<u64>();
        outcomes.into_iter().map(|outcome| outcome.0).collect()
    }

    pub(super) fn activations(&self) -> u64 {
        self.activations
    }

    /// Each node's share of the runs, if they were tallied.
    pub(super) fn probabilities(self) -> Vec<f64> {
        let tallies = self.tallies.into_values();
        let share = |node| {
            tallies.iter().map(|tally: &Vec<u64>| tally[node]).sum::<u64>() as f64
                / self.done as f64
        };
        (0..self.tallied).map(share).collect()
    }

    /// Fills in the value and the number of nodes that the runs from `first` on reach.
    fn search(&self, first: u64, outcomes: &mut [(f64, u32)], tally: &mut [u64]) {
        let root = Draw::root(self.rng_seed, Purpose::Estimate);
        self.model.searches.with(|search| {
            for (run, outcome) in (first..).zip(outcomes) {
                *outcome = (
                    self.model.run_once(search, root.child(run), self.seeds),
                    search.reached().len() as u32,
                );
                if !tally.is_empty() {
                    search.reached().iter().for_each(|visit| tally[visit.node as usize] += 1);
                }
            }
        });
    }

    fn slice(&self, reach: &Reach, first: u64, outcomes: &mut [(f64, u32)], tally: &mut [u64]) {
        let draw = Draw::root(self.rng_seed, Purpose::Sliced).child(first);
        let (values, uniform) =
            (&self.model.options.node_values, self.model.options.node_values.uniform());
        self.slices.with(|slices| {
            let counts = Arch::new().dispatch(Batch { reach, draw, slices });
            for (outcome, count) in outcomes.iter_mut().zip(counts) {
                *outcome = (uniform.unwrap_or(0.0) * f64::from(count), count);
            }
            if uniform.is_none() || !tally.is_empty() {
                slices.each_activation(|place, world| {
                    let (node, Some(outcome)) =
                        (reach.nodes[place] as usize, outcomes.get_mut(world))
                    else {
                        return;
                    };
                    outcome.0 += if uniform.is_none() { values.get(node) } else { 0.0 };
                    if let Some(count) = tally.get_mut(node) {
                        *count += 1;
                    }
                });
            }
        });
    }
}
