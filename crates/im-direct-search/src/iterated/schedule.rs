//! What the search spends its work on, and when it ends: rounds, the swap proof and the bound.
//!
//! All of it goes by counted work, so the machine changes an answer only through a time limit.

use im_core::Stop;

use super::explorer::Explorer;
use crate::point::{Exit, Point};

/// The swap proof may cost this many times the search so far, or else a few seconds.
const PROOF_PER_SEARCH: f64 = 3.0;
const CHEAP_PROOF: f64 = 6e9;

/// Under a time or work limit, the rounds go on for this many times their patience.
const PERIODS_UNDER_LIMITS: u64 = 30;

/// Under a time limit, rounds that have stopped paying are each followed by this much branching.
const BRANCHING_PER_SEARCH: f64 = 0.5;

/// The work after which branching without a limit gives up.
const MOST_BRANCHING: f64 = 2e10;

/// Under a budget the first bound buys parts of seeds, so a little branching always follows.
const CHEAP_BRANCHING: f64 = 2e7;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Goal {
    /// A good set, with the evidence that comes cheaply.
    GoodSet,
    /// The same, and the swap proof whatever it costs.
    SwapMaximum,
    /// The best set.
    Optimum,
}

pub(super) struct Schedule {
    pub(super) goal: Goal,
    pub(super) guarantee: Option<f64>,
    /// The best set is proved after this many rounds in a row without a better one.
    pub(super) patience: u64,
    /// How many sets are one swap from a set.
    pub(super) swaps: f64,
}

impl Explorer<'_, '_> {
    pub(super) fn explore(&mut self, start: Point, schedule: &Schedule) -> Result<Stop, Exit> {
        self.first_climbs(start)?;
        self.rounds(schedule)?;
        let monitor = self.monitor();
        let has_time = monitor.time_left().is_some() && self.tree.is_some();
        if schedule.goal == Goal::Optimum || schedule.guarantee.is_some() || has_time {
            let most = if monitor.is_limited() { f64::INFINITY } else { MOST_BRANCHING };
            let is_proved = |own: &Self| {
                schedule.guarantee.is_some_and(|share| own.climber.incumbent.proves(share))
            };
            while !is_proved(self) && self.branching_work < most {
                self.branch_until(self.branching_work.next_up())?;
            }
            return Ok(if is_proved(self) { Stop::Converged } else { Stop::WorkLimit });
        } else if !self.climber.neighborhood.constraints.is_count {
            self.branch_until(CHEAP_BRANCHING)?;
        }
        Ok(if self.climber.is_best_proved() { Stop::LocalOptimum } else { Stop::Stalled })
    }

    fn rounds(&mut self, schedule: &Schedule) -> Result<(), Exit> {
        let goes_on = self.monitor().is_limited()
            && schedule.goal != Goal::Optimum
            && schedule.guarantee.is_none();
        let most_stale =
            schedule.patience.saturating_mul(if goes_on { PERIODS_UNDER_LIMITS } else { 1 });
        let (mut stale, mut due) = (0, self.monitor().time_left().map(|left| left / 2));
        let mut branching = 0.0;
        for round in 1.. {
            let (record, work) = (self.elite[0].clone(), self.search_work);
            self.round(round)?;
            stale += 1;
            // Prove the best set each time the time left halves.
            let left = self.monitor().time_left();
            let is_due = left < due;
            if is_due {
                due = left.map(|left| left / 2);
            }
            if (is_due || stale % schedule.patience == 0) && self.should_prove(schedule) {
                self.prove()?;
            }
            if stale >= schedule.patience && left.is_some() {
                branching += BRANCHING_PER_SEARCH * (self.search_work - work);
                match self.branch_until(branching) {
                    // The rounds can go on without the tree.
                    Err(Exit::Limit(Stop::MemoryLimit)) => {}
                    other => other?,
                }
            }
            if record.is_beaten_by(self.elite[0].value) {
                stale = 0;
            } else if stale >= most_stale {
                break;
            }
        }
        Ok(())
    }

    fn should_prove(&self, schedule: &Schedule) -> bool {
        let work = schedule.swaps * self.cost.addition;
        match schedule.goal {
            Goal::GoodSet => work <= CHEAP_PROOF.max(PROOF_PER_SEARCH * self.search_work),
            Goal::SwapMaximum => true,
            Goal::Optimum => false,
        }
    }

    /// Runs NaDS from the best set, which proves it a local maximum or finds a better one.
    fn prove(&mut self) -> Result<(), Exit> {
        let stop = self.climber.climb_from(self.elite[0].set.clone())?;
        self.remember_best();
        self.climber.incumbent.check_gap()?;
        if stop == Stop::LocalOptimum { Ok(()) } else { Err(stop.into()) }
    }

    /// Branches until all branching so far has taken this much work.
    fn branch_until(&mut self, work: f64) -> Result<(), Exit> {
        while let Some(tree) = self.tree.as_mut().filter(|_| self.branching_work < work) {
            self.branching_work += tree.branch(&mut self.climber.incumbent)?;
        }
        self.remember_best();
        Ok(())
    }
}
