//! For p = 0: exchanges changed agents for unchanged ones, by their first-order worth.

use super::descent::Steps;
use super::search::{ACCURATE, Search};
use crate::Error;
use crate::solve::State;

/// Single swaps are tried among this many of the weakest changed and the strongest unchanged agents.
const SHORTLIST: usize = 4;

impl Search<'_> {
    /// Alternates hard thresholding with swaps, until no shortlisted swap gains more than the tolerance.
    pub(super) fn swap(&mut self, mut state: State, steps: &Steps) -> Result<(), Error> {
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

    fn better_swap(&mut self, state: &State) -> Result<Option<State>, Error> {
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
            let trial = self.system.solve(resistances, Some(state), ACCURATE)?;
            if self.loss(&trial) < self.loss(state) - 1e-11 * slopes.len() as f64 {
                return Ok(Some(trial));
            }
        }
        Ok(None)
    }
}
