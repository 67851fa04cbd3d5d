//! The runs behind an estimate, in rounds, by whichever method is cheaper for the seeds.

use im_core::{Error, NodeId, Pool, Ranks, parallel};
use pulp::Arch;

use super::CascadeModel;
use super::draws::{Draw, Purpose};
use super::epidemic::{
    CurvePoint, CurveTally, Epidemic, Grid, Infection, Observer, STEPPED_WORLDS, Steps,
};
use super::sliced::{self, Batch, Reach, Slices};

/// The first round, which tells how large the cascades are.
const PILOT: u64 = 16;

/// Under SIS in discrete time, so many runs that do not count tell whether blocks are cheaper. The first round of those
/// is two blocks of `FIRST_BLOCK` runs, and no limit ends the first of them before it has looked at `LEAST_COINS`.
const PROBES: u64 = 2;
const FIRST_BLOCK: u64 = 64;
const LEAST_COINS: usize = 30_000_000;

/// A round of searches makes about this many activations.
const ROUND_ACTIVATIONS: u64 = 4_000_000;

/// Slicing pays up to this many arcs within reach for each activation of a run.
const ARCS_PER_ACTIVATION: u64 = 80;

/// What an arc takes when it is sliced, on two threads. The real number of threads must not change the runs.
const SLICED_ARC_BYTES: u64 = 160;

/// Without a horizon, a curve is as long as the longest pilot run. The pilot ends after this many
/// runs, or this many events.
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
struct Outcome {
    value: f64,
    rival_value: f64,
    is_unfinished: bool,
    work: u64,
}

/// What one thread's runs add up to.
#[derive(Default)]
struct Tally {
    /// How often each node was reached; empty unless asked for.
    reached: Vec<u64>,
    curve: CurveTally,
}

/// The runs of one round, on all ranks.
pub(super) struct Round {
    pub(super) values: Vec<f64>,
    /// Empty if there are no rivals.
    pub(super) rival_values: Vec<f64>,
    pub(super) unfinished: u64,
}

/// How the runs are made, and what is kept of them.
pub(super) struct Setup<'a> {
    pub(super) rng_seed: u64,
    pub(super) most_bytes: usize,
    pub(super) is_tallied: bool,
    pub(super) grid: Option<Grid>,
    pub(super) ranks: &'a Ranks,
    /// The factor on the length of a round.
    pub(super) round_scale: u64,
}

pub(super) struct Runs<'a> {
    start: Start<'a>,
    setup: Setup<'a>,
    done: u64,
    activations: u64,
    reach: Option<Reach>,
    /// It exists once runs of SIS in discrete time have shown that blocks of them are cheaper. Each later run counts
    /// as the work that those took, which callers go by.
    steps: Option<(Steps, u64)>,
    slices: Pool<Slices>,
    tallies: Pool<Tally>,
}

impl<'a> Runs<'a> {
    pub(super) fn new(start: Start<'a>, setup: Setup<'a>) -> Self {
        let (done, activations, reach, steps, slices, tallies) = Default::default();
        Self { start, setup, done, activations, reach, steps, slices, tallies }
    }

    /// The next runs: about `wanted`, at least one, and no more than `left`. Runs of SIS can be long, so they
    /// end and are left out once `must_stop` holds.
    pub(super) fn next(
        &mut self,
        wanted: u64,
        left: u64,
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<Round, Error> {
        let (size, batch) = (self.activations / self.done.max(1), sliced::WORLDS as u64);
        if let Some(seeds) = self.start.seeds.filter(|_| self.done == PILOT && left >= batch) {
            let most_arcs =
                (self.setup.most_bytes as u64 / SLICED_ARC_BYTES).min(ARCS_PER_ACTIVATION * size);
            self.reach = Reach::new(&self.start.model.options, seeds, most_arcs as usize);
        }
        if self.steps.is_none() && self.start.seeds.is_some() && self.setup.grid.is_none() {
            self.steps = self.start.model.steps().and_then(|steps| {
                let events = if self.done == 0 { self.probe() } else { size };
                let work = events.min(steps.coins() as u64);
                steps.beats(events).then_some((steps, work))
            });
        }
        let most = ROUND_ACTIVATIONS * self.setup.round_scale / size.max(16);
        // Runs that share a pass are shared out in whole batches.
        let (count, unit) = match (&self.reach, &self.steps) {
            (Some(_), _) => (wanted.min(most).max(1).next_multiple_of(8 * batch), batch),
            (_, Some(_)) if self.done == 0 => (2 * FIRST_BLOCK, FIRST_BLOCK),
            (_, Some(_)) => {
                (wanted.min(most).max(1).next_multiple_of(4 * STEPPED_WORLDS), STEPPED_WORLDS)
            }
            _ => (wanted.min(most).max(PILOT), 1),
        };
        let count = count.min(left).max(1);
        let own = self.setup.ranks.share(0..count.div_ceil(unit));
        let [start, end] = [own.start, own.end].map(|at| self.done + count.min(at * unit));
        let part = match unit {
            1 => (end - start).div_ceil(32 * rayon::current_num_threads() as u64).max(1),
            batch => batch,
        };
        let outcomes_of = |index: u64| {
            let runs = start + index * part..end.min(start + (index + 1) * part);
            self.tallies.with(|tally| {
                tally.reached.resize(self.tallied(), 0);
                match (&self.reach, &self.steps) {
                    (Some(reach), _) => self.slice(reach, runs, &mut tally.reached),
                    (_, Some(steps)) => self.step(steps, runs, &mut tally.reached, must_stop),
                    _ => self.search(runs, tally, must_stop),
                }
            })
        };
        let parts = parallel::map(0..(end - start).div_ceil(part), outcomes_of);
        self.gather(&parts.concat())
    }

    /// Counts the runs of all ranks, and returns their values in order.
    fn gather(&mut self, own: &[Outcome]) -> Result<Round, Error> {
        let ranks = self.setup.ranks;
        let total = |of: fn(&Outcome) -> u64| own.iter().map(of).sum::<u64>() as f64;
        let [work, unfinished] =
            ranks.sum([total(|run| run.work), total(|run| run.is_unfinished.into())])?;
        let values = ranks.concat(own.iter().map(|run| run.value).collect())?;
        let rival_values = match self.start.model.rivals() {
            [] => Vec::new(),
            _ => ranks.concat(own.iter().map(|run| run.rival_value).collect())?,
        };
        self.done += values.len() as u64;
        self.activations += work as u64;
        Ok(Round { values, rival_values, unfinished: unfinished as u64 })
    }

    /// The number of nodes that are tallied: all or none.
    fn tallied(&self) -> usize {
        if self.setup.is_tallied { self.start.model.graph().node_count() } else { 0 }
    }

    pub(super) fn activations(&self) -> u64 {
        self.activations
    }

    /// Each node's share of the runs, and the curve. Either is empty unless it was asked for.
    pub(super) fn finish(self) -> Result<(Vec<f64>, Vec<CurvePoint>), Error> {
        let (nodes, Setup { ranks, grid, .. }) = (0..self.tallied(), self.setup);
        let tallies: Vec<Tally> = self.tallies.into_values();
        let own =
            nodes.map(|node| tallies.iter().map(|tally| tally.reached[node]).sum::<u64>() as f64);
        let shares =
            ranks.sum(Vec::from_iter(own))?.into_iter().map(|count| count / self.done as f64);
        let curves: Vec<_> = tallies.iter().map(|tally| &tally.curve).collect();
        let curve = grid.map_or(Ok(Vec::new()), |grid| grid.curve((&curves, self.done), ranks))?;
        Ok((shares.collect(), curve))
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
                    let Some(grid) = &self.setup.grid else {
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
        let draw = Draw::root(self.setup.rng_seed, Purpose::Sliced).child(runs.start);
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

    /// The mean events of a few runs. A run that ends at its first look at the limits counts as endless.
    fn probe(&self) -> u64 {
        let model = self.start.model;
        let events = |run: u64| {
            model.scratch.with(|scratch| {
                let run = self.start.of_run(!run, |start| {
                    model.run_once(scratch, start, &mut Observer::new(&|| true))
                });
                run.cut.map_or(run.work, |_| u32::MAX.into())
            })
        };
        parallel::map(0..PROBES, events).iter().sum::<u64>() / PROBES
    }

    /// A block that is cut short counts only if it is the first.
    fn step(
        &self,
        (steps, work): &(Steps, u64),
        runs: std::ops::Range<u64>,
        tally: &mut [u64],
        must_stop: &dyn Fn() -> bool,
    ) -> Vec<Outcome> {
        let draw = Draw::root(self.setup.rng_seed, Purpose::Sliced).child(runs.start);
        let (values, count) = (&self.start.model.options.node_values, runs.end - runs.start);
        let mut outcomes = vec![Outcome { work: *work, ..Outcome::default() }; count as usize];
        let add = |node: usize, world: usize| {
            outcomes[world].value += values.get(node);
            tally.get_mut(node).into_iter().for_each(|count| *count += 1);
        };
        let start = (self.start.seeds.unwrap_or_default(), count);
        let is_first = runs.start == 0;
        let must_stop = |coins| (!is_first || coins > LEAST_COINS) && must_stop();
        let is_unfinished = !steps.each_infected(start, draw, (&must_stop, is_first), add);
        outcomes.iter_mut().for_each(|outcome| outcome.is_unfinished = is_unfinished);
        if is_unfinished && !is_first { Vec::new() } else { outcomes }
    }
}
