//! One run's shared state: the clock, the best point so far, and the optimum without a budget.

use im_core::{Monitor, Stop};

use super::Intervention;
use crate::solve::{State, System};
use crate::{Ball, Error};

/// The tolerance behind every reported number. A value is then good to about its square.
pub(super) const ACCURATE: f64 = 1e-6;

/// Policy iteration settles in about ten rounds. This many means that rounding makes it cycle.
const MAX_POLICY_ROUNDS: usize = 1000;

pub(super) struct Search<'a> {
    pub(super) system: &'a System,
    pub(super) ball: Ball<'a>,
    pub(super) monitor: Monitor<'a>,
    pub(super) best: State,
    /// The factor that turns a value into a loss to minimize.
    sign: f64,
    bound: Option<f64>,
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
        Ok(Self { system, ball, monitor, best, sign, bound: None, interruption: None })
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
        self.ball.project(&target.collect::<Vec<_>>())
    }

    pub(super) fn must_stop(&mut self) -> bool {
        self.interruption = self.interruption.or_else(|| self.monitor.stop());
        self.interruption.is_some()
    }

    /// Keeps a feasible point if it is the best so far.
    pub(super) fn offer(&mut self, state: &State) {
        if self.loss(state) < self.loss(&self.best) {
            self.best.clone_from(state);
            self.monitor.record(state.value, self.bound);
        }
    }

    /// Solves again, if the state is less accurate than `tolerance`.
    pub(super) fn refine(&self, state: State, tolerance: f64) -> Result<State, Error> {
        if state.error <= tolerance {
            return Ok(state);
        }
        self.system.solve(state.resistances.clone(), Some(&state), tolerance)
    }

    /// Policy iteration (Chan, Liang and Sozio): every agent takes the bound that helps, given what it
    /// hears. The solves tighten as fewer agents switch. `None` if a limit comes first.
    pub(super) fn unbudgeted(&mut self) -> Result<Option<State>, Error> {
        let mut state = self.best.clone();
        let respond = |agent, dissent| self.ball.downhill(agent, self.sign * dissent);
        self.system.assume_consensus(respond, &mut state);
        let mut tolerance = f64::INFINITY;
        for _ in 0..MAX_POLICY_ROUNDS {
            if self.must_stop() {
                break;
            }
            let (mut resistances, mut stake) = (state.resistances.clone(), 0.0);
            for (agent, dissent) in self.system.dissent(&state).into_iter().enumerate() {
                let better = self.ball.downhill(agent, self.sign * dissent);
                // A tie that only rounding breaks must not switch back and forth.
                if dissent.abs() > 1e-12 + 0.01 * state.error && better != resistances[agent] {
                    (resistances[agent], stake) = (better, stake + dissent.abs());
                }
            }
            if stake == 0.0 && tolerance <= ACCURATE {
                self.bound = Some(state.value);
                self.monitor.record(self.best.value, self.bound);
                return Ok(Some(state));
            }
            tolerance =
                (stake / resistances.len() as f64).min(0.5 * tolerance).clamp(ACCURATE, 1e-2);
            state = self.system.solve(resistances, Some(&state), tolerance)?;
        }
        Ok(None)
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
            stationarity: (self.ball.p > 0.0)
                .then(|| (moved / best.resistances.len() as f64).sqrt()),
            resistances: best.resistances,
            iterations: self.monitor.work(),
            elapsed: self.monitor.elapsed(),
            stop: self.interruption.unwrap_or(stop),
            trace: self.monitor.into_trace(),
        })
    }
}

pub(super) fn squared_distance(from: &[f64], to: &[f64]) -> f64 {
    from.iter().zip(to).map(|(from, to)| (from - to) * (from - to)).sum()
}
