//! The runs behind an estimate, in rounds, by whichever method is cheaper for the seeds.

use im_core::NodeId;
use pulp::Arch;
use rayon::prelude::*;

use super::CascadeModel;
use super::draws::{Draw, Purpose};
use super::epidemic::{CurvePoint, CurveTally, Epidemic, Grid, Infection, Observer};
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

/// Without a horizon, a curve is as long as the longest of so many runs, or of those with so many events.
const CURVE_PILOT_RUNS: u64 = 2000;
const CURVE_PILOT_WORK: u64 = 300_000;

/// How the runs of an estimate begin.
#[derive(Clone, Copy)]
pub(super) struct Start<'a> {
    pub(super) model: &'a CascadeModel,
    /// `None` stands for one random node in each run.
    pub(super) seeds: Option<&'a [NodeId]>,
    pub(super) worlds: Draw,
}

impl Start<'_> {
    /// Gives `work` the world and the seeds of run number `run`.
    pub(super) fn of_run<T>(&self, run: u64, work: impl FnOnce((Draw, &[NodeId])) -> T) -> T {
        let world = self.worlds.child(run);
        if let Some(seeds) = self.seeds {
            return work((world, seeds));
        }
        let source = world.child(u64::MAX).below(self.model.graph().node_count()).0 as NodeId;
        work((world, self.model.can_seed(source).then_some(source).as_slice()))
    }

    /// The times for a curve of these runs.
    pub(super) fn grid(&self, epidemic: &Epidemic) -> Grid {
        let (model, mut end, mut work) = (self.model, 0.0_f64, 0);
        let mut extend = |Infection { time, recovery, .. }| {
            end = end.max(if recovery.is_finite() { recovery } else { time });
        };
        let mut observer = Observer { infections: Some(&mut extend), ..Observer::new(&|| false) };
        model.scratch.with(|scratch| {
            let mut run = 0;
            while !model.has_horizon() && run < CURVE_PILOT_RUNS && work < CURVE_PILOT_WORK {
                work +=
                    self.of_run(run, |start| model.run_once(scratch, start, &mut observer).work);
                run += 1;
            }
        });
        Grid::new(epidemic, model.graph().node_count() - model.blocked().len(), end)
    }
}

/// What one run gave.
#[derive(Clone, Copy, Default)]
pub(super) struct Outcome {
    pub(super) value: f64,
    pub(super) rival_value: f64,
    pub(super) is_unfinished: bool,
    work: u64,
}

/// What one thread's runs add up to.
#[derive(Default)]
struct Tally {
    /// How often each node was reached; empty unless asked for.
    reached: Vec<u64>,
    curve: CurveTally,
}

pub(super) struct Runs<'a> {
    start: Start<'a>,
    rng_seed: u64,
    memory_limit: usize,
    done: u64,
    activations: u64,
    reach: Option<Reach>,
    slices: Pool<Slices>,
    tallies: Pool<Tally>,
    /// The number of nodes that are tallied: all or none.
    tallied: usize,
    grid: Option<Grid>,
}

impl<'a> Runs<'a> {
    pub(super) fn new(
        start: Start<'a>,
        rng_seed: u64,
        (is_tallied, grid): (bool, Option<Grid>),
        memory_limit: usize,
    ) -> Self {
        let tallied = if is_tallied { start.model.graph().node_count() } else { 0 };
        let (done, activations, reach, slices, tallies) = Default::default();
        Self {
            start,
            rng_seed,
            memory_limit,
            done,
            activations,
            reach,
            slices,
            tallies,
            tallied,
            grid,
        }
    }

    /// The next runs: about `wanted`, at least one, and no more than `left`. Runs of SIS can be long, so they
    /// end and are left out once `must_stop` holds.
    pub(super) fn next(
        &mut self,
        wanted: u64,
        left: u64,
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Vec<Outcome> {
        let (size, batch) = (self.activations / self.done.max(1), sliced::WORLDS as u64);
        if let Some(seeds) = self.start.seeds.filter(|_| self.done == PILOT && left >= batch) {
            let most_arcs =
                (self.memory_limit as u64 / SLICED_ARC_BYTES).min(ARCS_PER_ACTIVATION * size);
            self.reach = Reach::new(&self.start.model.options, seeds, most_arcs as usize);
        }
        let count = match self.reach {
            Some(_) => {
                wanted.min(ROUND_ACTIVATIONS / size.max(16)).max(1).next_multiple_of(8 * batch)
            }
            None => wanted.min(ROUND_ACTIVATIONS / size.max(16)).max(PILOT),
        };
        let count = count.min(left).max(1) as usize;
        let part = match self.reach {
            Some(_) => sliced::WORLDS,
            None => count.div_ceil(32 * rayon::current_num_threads()),
        };
        let outcomes_of = |index: usize| {
            let first = self.done + (index * part) as u64;
            let runs = first..(first + part as u64).min(self.done + count as u64);
            self.tallies.with(|tally| {
                tally.reached.resize(self.tallied, 0);
                match &self.reach {
                    Some(reach) => self.slice(reach, runs, &mut tally.reached),
                    None => self.search(runs, tally, must_stop),
                }
            })
        };
        let parts: Vec<_> = (0..count.div_ceil(part)).into_par_iter().map(outcomes_of).collect();
        let outcomes = parts.concat();
        self.done += outcomes.len() as u64;
        self.activations += outcomes.iter().map(|outcome| outcome.work).sum::<u64>();
        outcomes
    }

    pub(super) fn activations(&self) -> u64 {
        self.activations
    }

    /// Each node's share of the runs, and the curve. Either is empty unless it was asked for.
    pub(super) fn finish(self) -> (Vec<f64>, Vec<CurvePoint>) {
        let tallies = self.tallies.into_values();
        let share = |node| {
            tallies.iter().map(|tally| tally.reached[node] as f64).sum::<f64>() / self.done as f64
        };
        let curves: Vec<_> = tallies.iter().map(|tally: &Tally| &tally.curve).collect();
        let curve = self.grid.map_or(Vec::new(), |grid| grid.curve(&curves));
        ((0..self.tallied).map(share).collect(), curve)
    }

    fn search(
        &self,
        runs: std::ops::Range<u64>,
        Tally { reached, curve }: &mut Tally,
        must_stop: &dyn Fn() -> bool,
    ) -> Vec<Outcome> {
        let model = self.start.model;
        let is_sis = model.is_sis();
        let runs = runs.take_while(|&run| !is_sis || run == 0 || !must_stop());
        model.scratch.with(|scratch| {
            let outcome = |index| {
                let run = self.start.of_run(index, |start| {
                    let mut observer = Observer::new(must_stop);
                    let Some(grid) = &self.grid else {
                        return model.run_once(scratch, start, &mut observer);
                    };
                    curve.begin(grid);
                    let mut record = |infection| curve.add(grid, infection);
                    observer.infections = Some(&mut record);
                    let run = model.run_once(scratch, start, &mut observer);
                    curve.end(grid, index, run.cut.map(|time| (time, run.own.len())));
                    run
                });
                if !reached.is_empty() {
                    run.own.iter().for_each(|visit| reached[visit.node as usize] += 1);
                }
                let (value, rival_value) = (model.worth(run.own), model.worth(run.rival));
                Outcome { value, rival_value, is_unfinished: run.cut.is_some(), work: run.work }
            };
            runs.map(outcome).collect()
        })
    }

    fn slice(&self, reach: &Reach, runs: std::ops::Range<u64>, tally: &mut [u64]) -> Vec<Outcome> {
        let draw = Draw::root(self.rng_seed, Purpose::Sliced).child(runs.start);
        let values = &self.start.model.options.node_values;
        let uniform = values.uniform();
        self.slices.with(|slices| {
            let counts = Arch::new().dispatch(Batch { reach, draw, slices });
            let outcome = |(_, count): (u64, u32)| {
                let value = uniform.unwrap_or(0.0) * f64::from(count);
                Outcome { value, work: count.into(), ..Outcome::default() }
            };
            let mut outcomes: Vec<_> = runs.zip(counts).map(outcome).collect();
            if uniform.is_none() || !tally.is_empty() {
                slices.each_activation(|place, world| {
                    let (node, Some(outcome)) =
                        (reach.nodes[place] as usize, outcomes.get_mut(world))
                    else {
                        return;
                    };
                    outcome.value += if uniform.is_none() { values.get(node) } else { 0.0 };
                    if let Some(count) = tally.get_mut(node) {
                        *count += 1;
                    }
                });
            }
            outcomes
        })
    }
}
