//! The paper's Algorithms 3, 4 and 5, which treat one agent at a time.

use super::search::{ACCURATE, Search};
use crate::Error;
use crate::solve::State;

/// Enough to rank slopes.
const RANKING: f64 = 1e-5;

impl Search<'_> {
    /// Algorithm 3. At a limit, the rest is undone in the order of the latest slopes.
    pub(super) fn greedy_undo(&mut self, mut state: State) -> Result<State, Error> {
        loop {
            let steepness: Vec<f64> = self.slopes(&state).into_iter().map(f64::abs).collect();
            let changed =
                (0..steepness.len()).filter(|&at| state.resistances[at] != self.ball.center[at]);
            let flattest = changed.min_by(|&a, &b| steepness[a].total_cmp(&steepness[b]));
            let is_over = !self.ball.holds(&state.resistances) && !self.must_stop();
            let Some(agent) = flattest.filter(|_| is_over) else {
                return self.undo_in_order(&state, &steepness);
            };
            let mut resistances = state.resistances.clone();
            resistances[agent] = self.ball.center[agent];
            state = self.system.solve(resistances, Some(&state), RANKING)?;
            self.monitor.add_work(1);
        }
    }

    /// Algorithm 4.
    pub(super) fn greedy_change(&mut self, mut state: State) -> Result<State, Error> {
        let mut candidates: Vec<usize> = (0..state.resistances.len()).collect();
        while !self.must_stop() {
            let slopes = self.slopes(&state);
            let steepness = |&at: &usize| slopes[candidates[at]].abs();
            let steepest =
                (0..candidates.len()).max_by(|a, b| steepness(a).total_cmp(&steepness(b)));
            let Some(agent) = steepest.map(|at| candidates.swap_remove(at)) else { break };
            let mut resistances = state.resistances.clone();
            resistances[agent] = self.ball.downhill(agent, slopes[agent]);
            if !self.ball.holds(&resistances) {
                break;
            }
            state = self.system.solve(resistances, Some(&state), RANKING)?;
            self.monitor.add_work(1);
        }
        self.refine(state, ACCURATE)
    }

    /// Undoes the fewest changes that make the rest affordable, lowest key first (Algorithm 5).
    pub(super) fn undo_in_order(&self, state: &State, keys: &[f64]) -> Result<State, Error> {
        let mut order: Vec<usize> = (0..keys.len()).collect();
        order.sort_by(|&a, &b| keys[a].total_cmp(&keys[b]));
        let undone = |count: usize| {
            let mut resistances = state.resistances.clone();
            order[..count].iter().for_each(|&agent| resistances[agent] = self.ball.center[agent]);
            resistances
        };
        let counts: Vec<usize> = (0..keys.len()).collect();
        let fewest = counts.partition_point(|&count| !self.ball.holds(&undone(count)));
        self.system.solve(undone(fewest), Some(state), ACCURATE)
    }
}
