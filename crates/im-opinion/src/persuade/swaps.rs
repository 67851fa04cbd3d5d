//! For p = 0: exchanges changed agents for unchanged ones, by their first-order worth.

use super::descent::Steps;
use super::search::{ACCURATE, Halt, Search};
use crate::solve::State;

/// Single swaps are tried among this many of the weakest changed and the strongest unchanged agents.
const SHORTLIST: usize = 4;

impl Search<'_> {
    /// Alternates hard thresholding with swaps, until no shortlisted swap gains more than the tolerance.
    pub(super) fn swap(&mut self, mut state: State, steps: &Steps) -> Result<(), Halt> {
        loop {
            let (end, _) = self.descend(state, steps)?;
            state = self.refine(end, ACCURATE)?;
            let Some(better) = self.better_swap(&state)? else { return Ok(()) };
            self.monitor.add_work(1);
            self.offer(&better);
            if (state.value - better.value).abs() <= 0.1 * steps.tolerance * state.value {
                return Ok(());
            }
            state = better;
        }
    }

    /// Takes every swap that helps the best point. Tells whether it proved that none is left, before
    /// the count of solves reached `last_solve`.
    pub(super) fn exhaust_swaps(&mut self, last_solve: usize) -> Result<bool, Halt> {
        let ball = self.ball;
        let agents = 0..ball.center.len();
        'poll: loop {
            self.best = self.refine(self.best.clone(), ACCURATE)?;
            let best = self.best.clone();
            let is_changed = |&agent: &usize| best.resistances[agent] != ball.center[agent];
            let has_room = ball.distance(&best.resistances) < ball.radius;
            let leaving = agents.clone().filter(is_changed).map(Some);
            for leaving in has_room.then_some(None).into_iter().chain(leaving) {
                if self.must_stop_by(last_solve) {
                    return Ok(false);
                }
                let mut resistances = best.resistances.clone();
                leaving.inspect(|&agent| resistances[agent] = ball.center[agent]);
                let without = self.solve(resistances, &best, ACCURATE)?;
                for (agent, slope) in self.slopes(&without).into_iter().enumerate() {
                    let (own, target) = (ball.center[agent], ball.downhill(agent, slope));
                    // Raising a resistance gains at most its first-order worth; lowering one, at least that.
                    let is_hopeless = target >= own
                        && self.loss(&without) + slope * (target - own) >= self.loss(&best);
                    if without.resistances[agent] != own || is_hopeless {
                        continue;
                    } else if self.must_stop_by(last_solve) {
                        return Ok(false);
                    }
                    let mut resistances = without.resistances.clone();
                    resistances[agent] = target;
                    let trial = self.solve(resistances, &without, ACCURATE)?;
                    if self.improves(&trial, &best) {
                        self.offer(&trial);
                        continue 'poll;
                    }
                }
            }
            return Ok(true);
        }
    }

    /// Whether the loss falls by more than the error of two accurate solves.
    fn improves(&self, trial: &State, state: &State) -> bool {
        self.loss(trial) < self.loss(state) - 1e-11 * state.resistances.len() as f64
    }

    fn better_swap(&mut self, state: &State) -> Result<Option<State>, Halt> {
        let (slopes, ball) = (self.slopes(state), self.ball);
        let worth = |&agent: &usize| {
            slopes[agent] * (ball.center[agent] - ball.downhill(agent, slopes[agent]))
        };
        let (mut changed, mut others): (Vec<usize>, Vec<usize>) =
            (0..slopes.len()).partition(|&agent| state.resistances[agent] != ball.center[agent]);
        changed.sort_by(|a, b| worth(a).total_cmp(&worth(b)));
        others.sort_by(|a, b| worth(b).total_cmp(&worth(a)));
        let promising =
            changed.iter().zip(&others).take_while(|(old, new)| worth(old) < worth(new)).count();
        let batches = std::iter::successors(Some(promising), |size| Some(size / 2))
            .take_while(|&size| size > 1)
            .map(|size| (&changed[..size], &others[..size]));
        let singles = changed
            .chunks(1)
            .take(SHORTLIST)
            .flat_map(|old| others.chunks(1).take(SHORTLIST).map(move |new| (old, new)));
        for (leaving, entering) in batches.chain(singles) {
            if self.must_stop() {
                break;
            }
            let mut resistances = state.resistances.clone();
            leaving.iter().for_each(|&agent| resistances[agent] = ball.center[agent]);
            entering
                .iter()
                .for_each(|&agent| resistances[agent] = ball.downhill(agent, slopes[agent]));
            let trial = self.solve(resistances, state, ACCURATE)?;
            if self.improves(&trial, state) {
                return Ok(Some(trial));
            }
        }
        Ok(None)
    }
}
