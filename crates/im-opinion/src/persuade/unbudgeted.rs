//! The optimum without a budget, by policy iteration (Chan, Liang and Sozio): every agent takes the
//! limit that helps, given what it hears.

use super::search::{Halt, Search};
use crate::solve::State;

/// The bound gives away the largest residual over the least resistance, so it needs a tight solve.
const TIGHTEST: f64 = 5e-12;

/// On a large network the last digits are costly. It gets the first tolerance if the optimum is the
/// answer, and otherwise the second.
const TIGHT: f64 = 1e-10;
const NEARLY_TIGHT: f64 = 1e-7;
const LARGE_SIZE: usize = 50_000;

/// A bound further than this from the optimum, in mean opinion, is worth more work.
const LOOSE_BOUND: f64 = 3e-5;

/// Policy iteration settles in about ten rounds. This many means that rounding makes it cycle.
const MAX_ROUNDS: usize = 200;

impl Search<'_> {
    /// Also sets the bound, which is proved from the opinions and does not rest on their being
    /// optimal. `None` if a limit comes first.
    pub(super) fn unbudgeted(&mut self, is_affordable: bool) -> Result<Option<State>, Halt> {
        let mut state = self.best.clone();
        let respond = |agent, dissent| self.ball.downhill(agent, self.sign * dissent);
        self.system.assume_consensus(respond, &mut state);
        let (mut tolerance, mut is_exact) = (f64::INFINITY, false);
        let mut finest = if self.system.size() > LARGE_SIZE { NEARLY_TIGHT } else { TIGHTEST };
        for round in 1.. {
            if self.must_stop() {
                return Ok(None);
            }
            let (resistances, stake) = self.responses(&state);
            if (stake == 0.0 && tolerance <= finest) || round >= MAX_ROUNDS {
                let bound = self.system.bound(&state, self.ball.lower, self.ball.upper, self.sign);
                let is_loose = (bound - state.value).abs() > LOOSE_BOUND * self.system.scale();
                if finest > TIGHT && (is_loose || is_affordable || self.ball.holds(&resistances)) {
                    finest = TIGHT;
                    continue;
                } else if is_loose
                    && !is_exact
                    && let Some(exact) = self.system.eliminate(&resistances)
                {
                    (state, is_exact) = (exact, true);
                    continue;
                }
                self.bound = Some(bound);
                self.monitor.record(self.best.value, self.bound);
                break;
            }
            // The solves tighten as fewer agents switch.
            let wanted = (stake / resistances.len() as f64).min(0.5 * tolerance);
            tolerance = if wanted < 100.0 * finest { finest } else { wanted.min(1e-2) };
            state.eliminates |= is_exact;
            state = self.solve(resistances, &state, tolerance)?;
        }
        Ok(Some(state))
    }

    /// Each agent's better limit, and the sum of the dissent of those who switch to it.
    fn responses(&self, state: &State) -> (Vec<f64>, f64) {
        let (mut resistances, mut stake) = (state.resistances.clone(), 0.0);
        for (agent, dissent) in self.system.dissent(state).into_iter().enumerate() {
            let better = self.ball.downhill(agent, self.sign * dissent);
            // A tie that only rounding breaks must not switch back and forth.
            if dissent.abs() > 1e-15 + 0.01 * state.error && better != resistances[agent] {
                (resistances[agent], stake) = (better, stake + dissent.abs());
            }
        }
        (resistances, stake)
    }
}
