//! The forward system `M·z = α·s` and the adjoint `Mᵀ·y = w`, where `M = I − (1 − α)P`, on a
//! thread each.
//!
//! With `r` the forward residual, `w·z + y·r` misses the objective only by the product of the two
//! solves' errors. Loose solves therefore give accurate values. Residuals are always recomputed from
//! the solution, so no drift in an inner method can pass for convergence.

mod conjugate;
mod general;

use std::sync::Arc;

use self::conjugate::Factor;
use self::general::Matrix;
use crate::ties::{Layout, Ties};
use crate::{Agents, Error};

/// An error that is still an answer when rounding prevents a smaller one.
const ACCEPTABLE_ERROR: f64 = 1e-6;

/// After this many corrections in a row that fail to halve the error, only rounding is left.
const PATIENCE: u32 = 4;

/// The fixed part of both systems. Vectors are in the order of places.
#[derive(Debug, Clone)]
pub(crate) struct System {
    ties: Arc<Ties>,
    innate: Vec<f64>,
    /// Scaled to a mean of 1.
    weights: Vec<f64>,
    mean_weight: f64,
    max_iterations: u64,
}

/// Both solutions at some resistances.
#[derive(Debug, Clone)]
pub(crate) struct State {
    /// In the order of agents.
    pub(crate) resistances: Vec<f64>,
    /// `Pz` and `y` by place. Neither moves much when the place's own resistance does, which
    /// makes them the warm start.
    heard: Vec<f64>,
    adjoint: Vec<f64>,
    pub(crate) value: f64,
    pub(crate) error: f64,
}

impl System {
    pub(crate) fn new(ties: Arc<Ties>, agents: &Agents, max_iterations: u64) -> Self {
        let mean_weight = agents.weights.iter().sum::<f64>() / agents.weights.len() as f64;
        let weights = ties.by_place(&agents.weights).iter().map(|own| own / mean_weight).collect();
        Self { innate: ties.by_place(&agents.opinions), weights, mean_weight, ties, max_iterations }
    }

    /// The value if every opinion were 1.
    pub(crate) fn scale(&self) -> f64 {
        self.mean_weight * self.innate.len() as f64
    }

    /// Solves until the mean opinion, and the share of the weight that `y` misplaces, are within
    /// `tolerance`.
    pub(crate) fn solve(
        &self,
        resistances: Vec<f64>,
        near: Option<&State>,
        tolerance: f64,
    ) -> Result<State, Error> {
        let count = self.innate.len();
        let own = self.effective(&resistances);
        // With these, `(1 − α)P` is `diag(openness)·W`.
        let openness: Vec<f64> = own
            .iter()
            .zip(&self.ties.inverse_degrees)
            .map(|(own, inverse)| (1.0 - own) * inverse)
            .collect();
        let heard = |at: usize| near.map_or(0.5, |near| near.heard[at]);
        let mut opinions: Vec<f64> =
            (0..count).map(|at| self.blend(at, own[at], heard(at))).collect();
        let mut adjoint = near.map_or(&self.weights, |near| &near.adjoint).clone();
        let (mut iterations, mut least, mut failures) = (0, f64::INFINITY, 0);
        loop {
            let sums = self.ties.times(
                &(0..count)
                    .map(|at| [opinions[at], openness[at] * adjoint[at]])
                    .collect::<Vec<_>>(),
            );
            let (mut heard, mut received): (Vec<f64>, Vec<f64>) =
                sums.into_iter().map(|[z, y]| (z, y)).unzip();
            // `Mᵀ·δy = q` is `(I − diag(e)·Wᵀ)·v = e·q` for `v = e·δy`: the forward system, reversed.
            let mut residuals = [vec![0.0; count], vec![0.0; count]];
            let (mut errors, mut value) = ([0.0; 2], 0.0);
            for at in 0..count {
                received[at] += self.weights[at];
                if openness[at] == 0.0 {
                    // Nothing else depends on this entry, so it needs no iteration.
                    adjoint[at] = received[at];
                }
                let forward = own[at] * self.innate[at] + openness[at] * heard[at] - opinions[at];
                let backward = received[at] - adjoint[at];
                errors[0] += (1.0 + adjoint[at].abs()) * forward.abs();
                errors[1] += backward.abs();
                value += self.weights[at] * opinions[at] + adjoint[at] * forward;
                (residuals[0][at], residuals[1][at]) = (forward, openness[at] * backward);
                heard[at] = self.average(at, heard[at]);
            }
            let errors = errors.map(|sum| sum / count as f64);
            let error = if value.is_finite() { errors[0].max(errors[1]) } else { f64::INFINITY };
            (least, failures) =
                if error < 0.5 * least { (error, 0) } else { (least, failures + 1) };
            let is_stuck =
                failures >= PATIENCE || iterations >= self.max_iterations || error.is_infinite();
            if error <= tolerance || (is_stuck && error <= ACCEPTABLE_ERROR) {
                return Ok(State {
                    resistances,
                    heard,
                    adjoint: received,
                    value: value * self.mean_weight,
                    error,
                });
            } else if is_stuck {
                let least_resistance = own.iter().copied().fold(1.0, f64::min);
                return Err(Error::NotConverged { error, iterations, least_resistance });
            }
            drop((heard, received));
            let reductions = errors.map(|error| (0.4 * tolerance / error).clamp(1e-10, 0.3));
            let (forward, backward) = self.corrections(
                &openness,
                residuals,
                reductions,
                self.max_iterations - iterations,
            );
            for at in (0..count).filter(|&at| openness[at] > 0.0) {
                opinions[at] += forward.0[at];
                adjoint[at] += backward.0[at] / openness[at];
            }
            iterations += forward.1.max(backward.1);
        }
    }

    fn corrections(
        &self,
        openness: &[f64],
        [forward, backward]: [Vec<f64>; 2],
        reductions: [f64; 2],
        allowed: u64,
    ) -> ((Vec<f64>, u64), (Vec<f64>, u64)) {
        match &self.ties.layout {
            Layout::Symmetric { earlier, later } => {
                let factor = Factor::new(earlier, later, openness);
                rayon::join(
                    || factor.solve(forward, reductions[0], allowed),
                    || factor.solve(backward, reductions[1], allowed),
                )
            }
            Layout::General { sources, audiences } => rayon::join(
                || Matrix { rows: sources, openness }.solve(&forward, reductions[0], allowed),
                || Matrix { rows: audiences, openness }.solve(&backward, reductions[1], allowed),
            ),
        }
    }

    pub(crate) fn step(&self, resistances: &[f64], opinions: &[f64]) -> Vec<f64> {
        let own = self.effective(resistances);
        let pairs: Vec<_> = self.ties.by_place(opinions).into_iter().map(|z| [z, 0.0]).collect();
        let sums = self.ties.times(&pairs);
        self.ties.by_agent(|at| self.blend(at, own[at], self.average(at, sums[at][0])))
    }

    pub(crate) fn opinions(&self, state: &State) -> Vec<f64> {
        let own = self.effective(&state.resistances);
        self.ties.by_agent(|at| self.blend(at, own[at], state.heard[at]))
    }

    /// `s − Pz`: where it is positive, more resistance raises every opinion that it reaches.
    pub(crate) fn dissent(&self, state: &State) -> Vec<f64> {
        self.ties.by_agent(|at| self.innate[at] - state.heard[at])
    }

    pub(crate) fn gradient(&self, state: &State) -> Vec<f64> {
        self.ties.by_agent(|at| {
            self.mean_weight * state.adjoint[at] * (self.innate[at] - state.heard[at])
        })
    }

    /// The column sums of P.
    pub(crate) fn attention(&self) -> Vec<f64> {
        let pairs: Vec<_> = self.ties.inverse_degrees.iter().map(|&share| [0.0, share]).collect();
        let sums = self.ties.times(&pairs);
        self.ties.by_agent(|at| sums[at][1])
    }

    /// Lets everyone hear the opinion that a well-mixed network would settle near, if each agent took
    /// the resistance `respond(agent, dissent)`. It costs a few passes and no solve.
    pub(crate) fn assume_consensus(&self, respond: impl Fn(usize, f64) -> f64, near: &mut State) {
        let places = || {
            self.ties
                .order
                .iter()
                .enumerate()
                .filter(|&(at, _)| self.ties.inverse_degrees[at] > 0.0)
        };
        let mut level = 0.5;
        for _ in 0..8 {
            let (mut pull, mut total) = (0.0, f64::MIN_POSITIVE);
            for (at, &agent) in places() {
                let voice = respond(agent as usize, self.innate[at] - level)
                    / self.ties.inverse_degrees[at];
                (pull, total) = (pull + voice * self.innate[at], total + voice);
            }
            level = pull / total;
        }
        places().for_each(|(at, _)| near.heard[at] = level);
    }

    /// Resistances by place, with 1 for those who listen to nobody.
    fn effective(&self, resistances: &[f64]) -> Vec<f64> {
        let places = self.ties.order.iter().zip(&self.ties.inverse_degrees);
        places
            .map(
                |(&agent, &inverse)| if inverse == 0.0 { 1.0 } else { resistances[agent as usize] },
            )
            .collect()
    }

    fn average(&self, at: usize, sum: f64) -> f64 {
        match self.ties.inverse_degrees[at] {
            0.0 => self.innate[at],
            inverse => sum * inverse,
        }
    }

    fn blend(&self, at: usize, resistance: f64, heard: f64) -> f64 {
        (resistance * self.innate[at] + (1.0 - resistance) * heard).clamp(0.0, 1.0)
    }
}
