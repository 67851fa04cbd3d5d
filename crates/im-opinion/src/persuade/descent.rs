//! Algorithm 1: projected gradient descent with backtracking and step growth.

use im_core::numerics::vector::squared_distance;

use super::search::{ACCURATE, Halt, Search};
use crate::solve::State;

/// No solve is looser than this.
pub(super) const LOOSEST: f64 = 1e-2;

/// Beyond this length a step only loses digits in the projection.
const LONGEST_STEP: f64 = 1e6;

/// The factors on the step length after an accepted step, and after a rejected one (γ).
const STEP_GROWTH: f64 = 1.25;
const STEP_SHRINK: f64 = 0.5;

/// A descent ends at a step whose root mean square, over its length, is no more than this (ε/√n). The paper has 1e-3.
const STATIONARITY: f64 = 1e-9;

#[derive(Debug, Clone)]
pub(super) struct Steps {
    pub(super) initial: f64,
    pub(super) tolerance: f64,
    /// Infinite where a descent is resumed, whose steps have grown already.
    pub(super) previous_gain: f64,
}

impl Default for Steps {
    fn default() -> Self {
        Self { initial: 1.0, tolerance: 1e-4, previous_gain: 0.0 }
    }
}

impl Search<'_> {
    /// Descends from a feasible point. Returns where it ends, and the step length there.
    pub(super) fn descend(
        &mut self,
        mut state: State,
        steps: &Steps,
    ) -> Result<(State, f64), Halt> {
        let count = state.resistances.len() as f64;
        let (mut length, mut has_backtracked) = (steps.initial.min(LONGEST_STEP), false);
        let (mut slopes, mut previous_gain) = (self.slopes(&state), steps.previous_gain);
        self.offer(&state);
        while !self.must_stop() {
            let trial = self.step(&state, &slopes, length)?;
            let moved = squared_distance(&trial, &state.resistances);
            let required = moved / (2.0 * length);
            if (moved / count).sqrt() <= length * STATIONARITY || required < 1e-15 * count {
                break;
            }
            // A value errs by about the square of the tolerance, and must resolve the required gain.
            let tolerance = (0.3 * (required / count).sqrt()).clamp(ACCURATE, LOOSEST);
            let trial = self.solve(trial, &state, tolerance)?;
            let gain = self.loss(&state) - self.loss(&trial);
            if gain < required {
                state = self.refine(state, tolerance)?;
                (slopes, length, has_backtracked) =
                    (self.slopes(&state), length * STEP_SHRINK, true);
                continue;
            }
            // While gains still grow with the step, a small one says nothing about the optimum.
            let is_small = gain <= steps.tolerance * self.loss(&state).abs()
                && (has_backtracked || gain < previous_gain);
            self.monitor.add_work(1);
            self.offer(&trial);
            (slopes, state, previous_gain) = (self.slopes(&trial), trial, gain);
            length = (length * STEP_GROWTH).min(LONGEST_STEP);
            if is_small {
                break;
            }
        }
        Ok((state, length))
    }
}
