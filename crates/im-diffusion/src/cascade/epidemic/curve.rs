//! The counts of an epidemic over time, and how they vary between runs.

use im_core::{Error, Ranks};

use super::{Epidemic, Infection};

/// The times are at most this many round steps apart.
const MOST_STEPS: f64 = 200.0;

/// Only this many runs are kept for the quantiles, which bounds their memory.
const KEPT_RUNS: u64 = 20_000;

/// The numbers of nodes in each state at one time. Blocked nodes are in none.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CurvePoint {
    /// The time.
    pub time: f64,
    /// The nodes that can be infected.
    pub susceptible: Band,
    /// The nodes that are infected.
    pub infected: Band,
    /// The nodes that are immune; none under SIS.
    pub recovered: Band,
}

/// A count that varies between runs. Nine runs in ten lie between `low` and `high`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Band {
    /// The mean.
    pub mean: f64,
    /// The 5% quantile.
    pub low: u32,
    /// The median.
    pub median: u32,
    /// The 95% quantile.
    pub high: u32,
}

/// The times of a curve, and the nodes that it counts.
pub(in crate::cascade) struct Grid {
    times: Vec<f64>,
    /// The steps in a unit of time, rounded down.
    frequency: f64,
    population: u32,
    is_sis: bool,
}

impl Grid {
    /// Round times up to the horizon, or else up to the first that is not before `end`.
    pub(in crate::cascade) fn new(epidemic: &Epidemic, population: usize, end: f64) -> Self {
        let end = if epidemic.horizon.is_finite() { epidemic.horizon } else { end };
        let least = (end / MOST_STEPS).max(if epidemic.is_discrete { 1.0 } else { 1e-300 });
        let power = least.log10().floor() as i32;
        // Division gives 0.3 where multiplication would give 0.30000000000000004.
        let scaled = |digits: f64| match power {
            ..0 => digits / 10_f64.powi(-power),
            _ => digits * 10_f64.powi(power),
        };
        let step = [1.0, 2.0, 5.0].into_iter().find(|&step| scaled(step) >= least).unwrap_or(10.0);
        let time = |index: u32| scaled(step * f64::from(index)).min(epidemic.horizon).min(f64::MAX);
        let before_end = (0..).take_while(|&index| time(index) < end).count() as u32;
        let times = (0..=before_end).map(time).collect();
        let frequency = (1.0 - 1e-12) / scaled(step);
        Self { times, frequency, population: population as u32, is_sis: epidemic.is_sis }
    }

    /// The first point that shows an event of this time.
    fn place(&self, time: f64) -> usize {
        let mut place = ((time * self.frequency) as usize).min(self.times.len() - 1);
        while self.times.get(place).is_some_and(|&point| point < time) {
            place += 1;
        }
        place
    }

    /// The curve of all `runs`. Each rank passes the `tallies` of its own share.
    pub(in crate::cascade) fn curve(
        &self,
        (tallies, runs): (&[&CurveTally], u64),
        ranks: &Ranks,
    ) -> Result<Vec<CurvePoint>, Error> {
        let band = |at: usize, state: usize| {
            let sums = tallies.iter().filter_map(|tally| tally.sums.get(at));
            let [sum] = ranks.sum([sums.map(|sums| sums[state]).sum::<u64>() as f64])?;
            let kept = tallies.iter().flat_map(|tally| tally.kept.chunks(self.times.len()));
            let counts = ranks.concat(kept.map(|run| run[at][state].into()).collect())?;
            let mut counts: Vec<u32> = counts.into_iter().map(|count| count as u32).collect();
            counts.sort_unstable();
            let quantile = |percent: usize| counts[(percent * counts.len()).div_ceil(100) - 1];
            Ok::<_, Error>(Band {
                mean: sum / runs as f64,
                low: quantile(5),
                median: quantile(50),
                high: quantile(95),
            })
        };
        let point = |(at, &time)| {
            Ok(CurvePoint {
                time,
                susceptible: band(at, 0)?,
                infected: band(at, 1)?,
                recovered: band(at, 2)?,
            })
        };
        self.times.iter().enumerate().map(point).collect()
    }
}

/// The susceptible, infected and recovered nodes of one thread's runs, at each time of a [`Grid`].
#[derive(Debug, Default)]
pub(in crate::cascade) struct CurveTally {
    /// The present run's infections and recoveries since the time before.
    changes: Vec<[u64; 2]>,
    sums: Vec<[u64; 3]>,
    kept: Vec<[u32; 3]>,
}

impl CurveTally {
    pub(in crate::cascade) fn begin(&mut self, grid: &Grid) {
        self.changes.clear();
        self.changes.resize(grid.times.len() + 1, [0; 2]);
        self.sums.resize(grid.times.len(), [0; 3]);
    }

    pub(in crate::cascade) fn add(&mut self, grid: &Grid, infection: Infection) {
        self.changes[grid.place(infection.time)][0] += 1;
        self.changes[grid.place(infection.recovery)][1] += 1;
    }

    /// Ends run number `run`. One that was `cut` short at some time keeps the infected nodes that it had.
    pub(in crate::cascade) fn end(&mut self, grid: &Grid, run: u64, cut: Option<(f64, usize)>) {
        let (mut infections, mut recoveries) = (0, 0);
        for ((sums, change), &time) in self.sums.iter_mut().zip(&self.changes).zip(&grid.times) {
            infections += change[0];
            recoveries += change[1];
            let frozen = cut.filter(|cut| cut.0 <= time).map(|cut| cut.1 as u32);
            let infected = frozen.unwrap_or((infections - recoveries) as u32);
            let recovered = if grid.is_sis { 0 } else { recoveries as u32 };
            let counts = [grid.population - infected - recovered, infected, recovered];
            sums.iter_mut().zip(counts).for_each(|(sum, count)| *sum += u64::from(count));
            self.kept.extend((run < KEPT_RUNS).then_some(counts));
        }
    }
}
