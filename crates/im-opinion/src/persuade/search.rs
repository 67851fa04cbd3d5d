//! One run's shared state: the clock, the best point so far, and the bound.

use im_core::numerics::vector::squared_distance;
use im_core::{Monitor, Stop};

use super::Intervention;
use crate::Error;
use crate::ball::Ball;
use crate::solve::{State, System};

/// The tolerance behind every reported number. A value is then good to about its square.
pub(super) const ACCURATE: f64 = 1e-6;

/// Why a method ends early. The best point so far stands after an interruption.
pub(super) enum Halt {
    Interrupted(Stop),
    Failed(Error),
}

impl From<Error> for Halt {
    fn from(error: Error) -> Self {
        Self::Failed(error)
    }
}

pub(super) struct Search<'a> {
    pub(super) system: &'a System,
    pub(super) ball: Ball<'a>,
    pub(super) monitor: Monitor<'a>,
    pub(super) best: State,
    /// The factor that turns a value into a loss to minimize.
    pub(super) sign: f64,
    pub(super) bound: Option<f64>,
    pub(super) solves: usize,
    interruption: Option<Stop>,
}

impl<'a> Search<'a> {
    pub(super) fn new(
        system: &'a System,
        ball: Ball<'a>,
        maximize: bool,
        mut monitor: Monitor<'a>,
    ) -> Result<Self, Error> {
        let best = system.solve(ball.center.to_vec(), None, ACCURATE)?;
        monitor.record(best.value, None);
        let sign = if maximize { -1.0 } else { 1.0 } * ball.center.len() as f64 / system.scale();
        Ok(Self { system, ball, monitor, best, sign, bound: None, solves: 0, interruption: None })
    }

    /// The value to minimize, as if the mean weight were 1.
    pub(super) fn loss(&self, state: &State) -> f64 {
        self.sign * state.value
    }

    /// The gradient of the loss.
    pub(super) fn slopes(&self, state: &State) -> Vec<f64> {
        self.system.gradient(state).into_iter().map(|slope| self.sign * slope).collect()
    }

    /// The projected gradient step of this length.
    pub(super) fn step(
        &self,
        state: &State,
        slopes: &[f64],
        length: f64,
    ) -> Result<Vec<f64>, Error> {
        let target = state.resistances.iter().zip(slopes).map(|(own, slope)| own - length * slope);
        // The slope at a resistance near 0 can overflow the projection's squares.
        self.ball.project(&target.map(|aim| aim.clamp(-1e100, 1e100)).collect::<Vec<_>>())
    }

    pub(super) fn must_stop(&mut self) -> bool {
        self.interruption = self.interruption.or_else(|| self.monitor.stop());
        self.interruption.is_some()
    }

    /// As [`must_stop`](Self::must_stop), for a part of the search that ends at this count of solves.
    pub(super) fn must_stop_by(&mut self, last_solve: usize) -> bool {
        self.solves >= last_solve || self.must_stop()
    }

    /// Keeps a feasible point if it is the best so far.
    pub(super) fn offer(&mut self, state: &State) {
        if self.loss(state) < self.loss(&self.best) {
            self.best.clone_from(state);
            self.monitor.record(state.value, self.bound);
        }
    }

    /// A solve that the time limit or the progress closure can end.
    pub(super) fn solve(
        &mut self,
        resistances: Vec<f64>,
        near: &State,
        tolerance: f64,
    ) -> Result<State, Halt> {
        let state =
            self.system.solve_unless(resistances, Some(near), tolerance, &self.monitor.watch());
        self.solves += 1;
        self.monitor.cut_short().map_or_else(|| Ok(state?), |stop| Err(Halt::Interrupted(stop)))
    }

    /// Solves again, if the state is less accurate than `tolerance`.
    pub(super) fn refine(&self, state: State, tolerance: f64) -> Result<State, Error> {
        if state.error <= tolerance {
            return Ok(state);
        }
        self.system.solve(state.resistances.clone(), Some(&state), tolerance)
    }

    pub(super) fn finish(self, initial: State, stop: Stop) -> Result<Intervention, Error> {
        let best = self.refine(self.best.clone(), ACCURATE)?;
        let moved =
            squared_distance(&self.step(&best, &self.slopes(&best), 1.0)?, &best.resistances);
        let clamp = if self.sign > 0.0 { f64::min } else { f64::max };
        Ok(Intervention {
            opinions: self.system.opinions(&best),
            value: best.value,
            initial_value: initial.value,
            bound: self.bound.map(|bound| clamp(bound, best.value)),
            budget: self.ball.radius,
            spent: self.ball.distance(&best.resistances),
            stationarity: (self.ball.p >= 1.0)
                .then(|| (moved / best.resistances.len() as f64).sqrt()),
            resistances: best.resistances,
            iterations: self.monitor.work(),
            elapsed: self.monitor.elapsed(),
            stop: self.interruption.unwrap_or(stop),
            trace: self.monitor.into_trace(),
        })
    }
}
