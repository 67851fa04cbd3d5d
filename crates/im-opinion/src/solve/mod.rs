//! The forward system `M·z = α·s` and the adjoint `Mᵀ·y = w`, where `M = I − (1 − α)P`: by
//! elimination if they are small or ill-conditioned, and by iteration otherwise.

mod bound;
mod conjugate;
mod direct;
mod general;
mod iterate;

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use self::direct::Elimination;
use crate::ties::Ties;
use crate::{Agents, Error};

/// An error that is still an answer when nothing gives a smaller one.
const ACCEPTABLE_ERROR: f64 = 1e-6;

/// An error that is not worth an elimination.
const ROUNDING_ERROR: f64 = 1e-9;

/// Up to this size elimination is as quick as iteration.
const FEW_AGENTS: usize = 24;

/// A system that needs more iterations is ill-conditioned, and elimination is tried.
const FIRST_ITERATIONS: u64 = 1000;

/// How long an iterative method may go on.
#[derive(Clone, Copy)]
struct Allowance<'a> {
    iterations: u64,
    must_stop: &'a (dyn Fn() -> bool + Sync),
}

impl Allowance<'_> {
    fn lasts(&self, spent: u64) -> bool {
        spent < self.iterations && !(self.must_stop)()
    }

    fn after(self, spent: u64) -> Self {
        Self { iterations: self.iterations.saturating_sub(spent), ..self }
    }
}

/// The fixed part of both systems. Vectors are in the order of places.
#[derive(Debug, Clone)]
pub(crate) struct System {
    ties: Arc<Ties>,
    innate: Vec<f64>,
    /// Scaled to a mean of 1.
    weights: Vec<f64>,
    mean_weight: f64,
    max_iterations: u64,
    /// Set once an elimination has given up, which depends on the ties alone.
    is_too_large: Arc<AtomicBool>,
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
    /// Whether the solves near this one should skip the iterations.
    pub(crate) eliminates: bool,
}

impl System {
    pub(crate) fn new(ties: Arc<Ties>, agents: &Agents, max_iterations: u64) -> Self {
        let mean_weight = agents.weights.iter().sum::<f64>() / agents.weights.len() as f64;
        let weights = ties.by_place(&agents.weights).iter().map(|own| own / mean_weight).collect();
        let (innate, is_too_large) = (ties.by_place(&agents.opinions), Arc::default());
        Self { innate, weights, mean_weight, ties, max_iterations, is_too_large }
    }

    /// The value if every opinion were 1.
    pub(crate) fn scale(&self) -> f64 {
        self.mean_weight * self.innate.len() as f64
    }

    /// The entries that one pass over the network reads.
    pub(crate) fn size(&self) -> usize {
        self.innate.len() + self.ties.arc_count()
    }

    /// Solves until the mean opinion, and the share of the weight that `y` misplaces, are within
    /// `tolerance`.
    pub(crate) fn solve(
        &self,
        resistances: Vec<f64>,
        near: Option<&State>,
        tolerance: f64,
    ) -> Result<State, Error> {
        self.solve_unless(resistances, near, tolerance, &|| false)
    }

    /// As [`solve`](Self::solve). Once `must_stop` holds, the outcome means nothing.
    pub(crate) fn solve_unless(
        &self,
        resistances: Vec<f64>,
        near: Option<&State>,
        tolerance: f64,
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> Result<State, Error> {
        if (self.innate.len() <= FEW_AGENTS || near.is_some_and(|near| near.eliminates))
            && let Some(state) = self.eliminate(&resistances)
        {
            return Ok(state);
        }
        let whole = Allowance { iterations: self.max_iterations, must_stop };
        let first = Allowance { iterations: whole.iterations.min(FIRST_ITERATIONS), ..whole };
        let (mut state, mut iterations) = self.iterate(resistances, near, tolerance, first);
        if state.error > tolerance.max(ROUNDING_ERROR) && whole.lasts(iterations) {
            if let Some(state) = self.eliminate(&state.resistances) {
                return Ok(state);
            }
            if iterations >= FIRST_ITERATIONS {
                let (resistances, rest) = (state.resistances.clone(), whole.after(iterations));
                let (further, more) = self.iterate(resistances, Some(&state), tolerance, rest);
                (state, iterations) = (further, iterations + more);
            }
        }
        if state.error <= tolerance.max(ACCEPTABLE_ERROR) {
            return Ok(state);
        }
        let least_resistance = self.effective(&state.resistances).into_iter().fold(1.0, f64::min);
        Err(Error::NotConverged { error: state.error, iterations, least_resistance })
    }

    /// The solutions to rounding, unless the network is too large for that or they overflow.
    pub(crate) fn eliminate(&self, resistances: &[f64]) -> Option<State> {
        if self.is_too_large.load(Ordering::Relaxed) {
            return None;
        }
        let own = self.effective(resistances);
        let Some(factors) = Elimination::new(&self.ties, &own, &self.openness(&own)) else {
            self.is_too_large.store(true, Ordering::Relaxed);
            return None;
        };
        let opinions = factors.solve(own.iter().zip(&self.innate).map(|(a, s)| a * s).collect());
        let adjoint = factors.solve_transposed(self.weights.clone());
        let value: f64 = opinions.iter().zip(&self.weights).map(|(z, weight)| z * weight).sum();
        adjoint.iter().all(|entry| entry.is_finite()).then(|| State {
            resistances: resistances.to_vec(),
            heard: self.heard(&opinions),
            adjoint,
            value: value * self.mean_weight,
            error: f64::EPSILON,
            eliminates: factors.work <= FIRST_ITERATIONS as usize * self.size(),
        })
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

    /// With these, `(1 − α)P` is `diag(openness)·W`.
    fn openness(&self, own: &[f64]) -> Vec<f64> {
        own.iter()
            .zip(&self.ties.inverse_degrees)
            .map(|(own, inverse)| (1.0 - own) * inverse)
            .collect()
    }

    /// `Pz`, by place.
    fn heard(&self, opinions: &[f64]) -> Vec<f64> {
        let pairs: Vec<_> = opinions.iter().map(|&opinion| [opinion, 0.0]).collect();
        let sums = self.ties.times(&pairs).into_iter().enumerate();
        sums.map(|(at, [sum, _])| self.average(at, sum)).collect()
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
