//! The paper's Algorithm 1: subgradient ascent with Polyak steps, against an adversary on a grid.
//!
//! Its stopping test compares the two bounds of one reply, which need not meet. Here the best
//! bounds so far are kept, averages of replies bound from above too, and the best iterate is
//! returned. A grid overstates the worst case, so guarantees come from the exact adversary.

use im_core::{Stop, check, memory};

use super::influence::{chance_won, logarithm, precise_logarithm};
use super::robust::{ROUTINE_EFFORT, Search};
use super::{Edge, Instance, Uncertainty};
use crate::Error;
use crate::lattice::{Grid, LatticeFunction, Minimize};

const MAX_GRID_POINTS: usize = 100_000_000;

/// What each point of the grid costs in memory, and in time that no limit can cut short.
const POINT_BYTES: f64 = 150.0;
const POINT_SECONDS: f64 = 5e-7;

/// The influence of a fixed plan, on a grid of failure probabilities with a coordinate per edge.
struct GridInfluence<'a> {
    instance: &'a Instance,
    /// For each edge, `y·ln x` at each of its levels.
    terms: Vec<Vec<f64>>,
}

impl GridInfluence<'_> {
    fn log_survivals(&self, level: impl Fn(usize) -> usize) -> Vec<f64> {
        let of_customer =
            |customer| self.instance.span(customer).map(|edge| self.terms[edge][level(edge)]).sum();
        (0..self.instance.customers().len()).map(of_customer).collect()
    }
}

impl LatticeFunction for GridInfluence<'_> {
    fn value(&self, point: &[usize]) -> f64 {
        let logs = self.log_survivals(|edge| point[edge]);
        logs.into_iter().zip(&self.instance.sizes).map(|(log, size)| size * chance_won(log)).sum()
    }

    /// A step moves one edge, which changes one customer's term.
    fn increments(&self, dimension: usize, chain: &[usize]) -> Vec<f64> {
        let mut levels = vec![0; dimension];
        let mut customers: Vec<(f64, f64)> =
            self.log_survivals(|_| 0).into_iter().map(|log| (log, chance_won(log))).collect();
        let raise = |&edge: &usize| {
            let customer = self.instance.edges[edge].customer as usize;
            let (log, won) = &mut customers[customer];
            levels[edge] += 1;
            *log += self.terms[edge][levels[edge]] - self.terms[edge][levels[edge] - 1];
            let before = std::mem::replace(won, chance_won(*log));
            self.instance.sizes[customer] * (*won - before)
        };
        chain.iter().map(raise).collect()
    }
}

/// The box that the adversary would use against `amounts`.
pub(super) fn grid(
    instance: &Instance,
    amounts: &[f64],
    uncertainty: Uncertainty,
    fineness: f64,
) -> Result<Grid, Error> {
    let highest = |edge: &Edge| match uncertainty {
        _ if amounts[edge.channel as usize] == 0.0 => edge.failure,
        Uncertainty::Ellipsoid(budget) => (edge.failure + (budget * edge.variance).sqrt()).min(1.0),
        Uncertainty::DNorm(_) => uncertainty.highest(edge),
    };
    let (lower, upper): (Vec<f64>, Vec<f64>) =
        instance.edges.iter().map(|edge| (edge.failure, highest(edge))).unzip();
    let grid = Grid::new(&lower, &upper, fineness)?;
    let points = points(&grid);
    let fits = points <= MAX_GRID_POINTS && memory::fits(POINT_BYTES * points as f64);
    let range = "at most 100 million and fit in memory: use a coarser grid or the default method";
    check::that(fits, "the number of grid points", points, range)?;
    Ok(grid)
}

fn points(grid: &Grid) -> usize {
    grid.sizes().iter().fold(0, |sum, &size| sum.saturating_add(size))
}

impl Search<'_, '_> {
    pub(super) fn by_subgradient(
        &mut self,
        fineness: f64,
        inner_iterations: u64,
    ) -> Result<Stop, Error> {
        let mut point = self.space.even.clone();
        // Steps are measured in shares of each channel's range. At equal prices that is the paper's.
        let curvatures: Vec<f64> = self.space.caps.iter().map(|cap| cap.powi(-2)).collect();
        let metric = self.space.metric(&curvatures)?;
        loop {
            self.attack(&point, ROUTINE_EFFORT);
            if self.monitor.is_interrupted()
                && let Some(stop) = self.verdict()
            {
                return Ok(stop);
            }
            let grid =
                grid(self.instance, &self.space.amounts(&point), self.uncertainty, fineness)?;
            let seconds = POINT_SECONDS * points(&grid) as f64;
            if self.monitor.time_left().is_some_and(|left| seconds > left.as_secs_f64() + 0.5) {
                return Ok(Stop::TimeLimit);
            }
            let logs = self.reply_on_grid(&point, &grid, inner_iterations)?;
            let (value, slopes) = self.learn(&point, &logs);
            self.counter(&point, &logs, 20)?;
            let reach = 10.0 * metric.natural_length(&point, &slopes);
            let averaged = self
                .bundle
                .propose((self.space, &metric), &self.best, reach, 0.0, &self.monitor)?
                .bound;
            self.tighten(averaged);
            if let Some(stop) = self.verdict() {
                return Ok(stop);
            }
            // A coarse reply can leave more than the bound, and the step must still ascend.
            let shortfall = (self.bound - value).max(0.1 * (self.bound - self.value));
            let step = shortfall / metric.gain(&slopes);
            if !step.is_normal() {
                return Ok(Stop::Stalled);
            }
            point = metric.step(&point, step, &slopes);
        }
    }

    /// `ln x` of every edge in the best reply that the grid solver finds.
    fn reply_on_grid(
        &mut self,
        point: &[f64],
        grid: &Grid,
        iterations: u64,
    ) -> Result<Vec<f64>, Error> {
        let (instance, uncertainty, amounts) =
            (self.instance, self.uncertainty, self.space.amounts(point));
        let terms_of = |(edge, &size): (usize, &usize)| {
            let amount = amounts[instance.edges[edge].channel as usize];
            // Below this a customer is won anyway, and sums with it keep their digits.
            (0..size)
                .map(|level| (amount * logarithm(grid.position(edge, level))).max(-1000.0))
                .collect()
        };
        let influence = GridInfluence {
            instance,
            terms: grid.sizes().iter().enumerate().map(terms_of).collect(),
        };
        let cost = |edge: usize, level| {
            uncertainty.cost(&instance.edges[edge], grid.position(edge, level))
        };
        let solver = Minimize::new(grid.sizes()).limits(self.monitor.inner().work(iterations));
        let levels = solver.by_increments(&influence, &cost, uncertainty.budget())?.point;
        // The rise is taken from the chance of success, which keeps its digits when it is tiny.
        let log = |(index, failure): (usize, f64)| {
            let (edge, [success, lower]) = (&instance.edges[index], instance.successes[index]);
            let least = if let Uncertainty::DNorm(_) = uncertainty { lower } else { 0.0 };
            precise_logarithm(failure, (success - (failure - edge.failure)).max(least))
        };
        Ok(grid.point(&levels).into_iter().enumerate().map(log).collect())
    }
}
