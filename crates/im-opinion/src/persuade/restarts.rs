//! Further starts for the descent: the best point with one agent forced to a limit, and random corners.
//!
//! A slope says little about a large change of one resistance, so the descent misses such changes. That
//! matters where few agents share the budget.

use im_core::rng;
use rand::RngExt;
use rand::seq::SliceRandom;

use super::descent::{LOOSEST, Steps};
use super::search::{Halt, Search};

/// With more agents changed, one of them makes little difference.
const FEW_CHANGES: usize = 16;

/// Networks up to this size always get further starts, since they cost little.
const FEW_AGENTS: usize = 64;

const RANDOM_STARTS: usize = 40;

impl Search<'_> {
    /// How many solves an optional part of the search may take: a fraction of a second's worth.
    pub(super) fn spare_solves(&self) -> usize {
        (4_000_000 / self.system.size()).min(8000)
    }

    pub(super) fn restart(&mut self, steps: &Steps) -> Result<(), Halt> {
        let (ball, last_solve) = (self.ball, self.solves + self.spare_solves());
        let count = ball.center.len();
        if count > FEW_AGENTS && self.changes().len() > FEW_CHANGES {
            return Ok(());
        }
        let rng = &mut rng::stream(0, 0);
        let mut limits: Vec<(usize, f64)> =
            (0..count).flat_map(|at| [(at, ball.lower[at]), (at, ball.upper[at])]).collect();
        let mut random_starts = if count > FEW_AGENTS { 0 } else { RANDOM_STARTS };
        loop {
            let (before, slopes) = (self.loss(&self.best), self.slopes(&self.best));
            let cost = |&(at, limit): &(usize, f64)| slopes[at] * (limit - ball.center[at]);
            limits.sort_by(|a, b| cost(a).total_cmp(&cost(b)));
            for &(agent, limit) in &limits {
                if self.must_stop_by(last_solve) {
                    return Ok(());
                } else if self.best.resistances[agent] != limit {
                    let mut targets = vec![(agent, limit)];
                    targets.extend(self.changes().into_iter().filter(|change| change.0 != agent));
                    self.descend_from(&targets, steps)?;
                }
            }
            while random_starts > 0 && !self.must_stop_by(last_solve) {
                let limit =
                    |at: usize| (at, if rng.random() { ball.lower[at] } else { ball.upper[at] });
                let mut targets: Vec<_> = (0..count).map(limit).collect();
                targets.shuffle(rng);
                self.descend_from(&targets, steps)?;
                random_starts -= 1;
            }
            if before - self.loss(&self.best) <= steps.tolerance * before.abs() {
                return Ok(());
            }
        }
    }

    /// The changed agents of the best point and their resistances, the steepest first.
    fn changes(&self) -> Vec<(usize, f64)> {
        let (slopes, all) = (self.slopes(&self.best), self.best.resistances.iter().copied());
        let mut changes: Vec<_> =
            all.enumerate().filter(|&(at, own)| own != self.ball.center[at]).collect();
        changes.sort_by(|a, b| slopes[b.0].abs().total_cmp(&slopes[a.0].abs()));
        changes
    }

    fn descend_from(&mut self, targets: &[(usize, f64)], steps: &Steps) -> Result<(), Halt> {
        let start = self.solve(self.ball.fill(targets), &self.best.clone(), LOOSEST * LOOSEST)?;
        if self.ball.p == 0.0 {
            self.swap(start, steps)
        } else {
            self.descend(start, steps).map(drop)
        }
    }
}
