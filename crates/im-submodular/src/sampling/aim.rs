//! The work on a guarantee once the seeds are good: a tight bound, and when to give up.

use im_core::{Error, Stop};

use super::collection::{Choice, SampleCollection};
use super::confidence::lower;
use crate::coverage::{Cover, Effort, Tally, refine};

/// Unless a guarantee was asked for, the samples may grow by this factor after they have levelled off, or
/// else to this much work.
const MOST_GROWTH: f64 = 4.5;
const FREE_WORK: f64 = 8e6;

/// The multipliers get this many steps over the gap that the aim allows, within the range.
const STEPS_BY_GAP: f64 = 1.1;
const STEPS: (f64, f64) = (10.0, 400.0);

/// Swaps may visit this many times the sets that the seeds cover, which is a little over one move for each seed.
const SWAP_PASSES: f64 = 6.0;

/// For a high aim, small problems get more of both: as many steps as visit this many members, up to a limit, and
/// swaps that visit this many.
const FREE_STEP_WORK: f64 = 5e6;
const MOST_FREE_STEPS: f64 = 100.0;
const FREE_SWAP_WORK: f64 = 4e7;

/// More samples cannot help once their error is this share of the gap that the aim allows, or this share
/// of what the seeds lack on the samples themselves.
const LEAST_SHARE_OF_GAP: f64 = 0.1;
const LEAST_SHARE_OF_LACK: f64 = 0.25;

/// The guarantee to work for.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub(super) guarantee: f64,
    /// Whether it is worth any amount of work.
    pub(super) is_required: bool,
}

impl Aim {
    fn allows(self, samples: u64, level: Level) -> bool {
        self.is_required || samples as f64 <= level.most_samples
    }
}

/// The point at which the quality of the seeds levelled off.
#[derive(Clone, Copy)]
pub(super) struct Level {
    pub(super) samples: u64,
    /// The seeds that were not chosen beforehand.
    pub(super) picks: usize,
    /// The samples that an aim which is not required is worth.
    most_samples: f64,
}

impl SampleCollection<'_> {
    /// Notes that the samples are level for `choice`, if that was not known.
    pub(super) fn note_level(&mut self, choice: &Choice) -> Level {
        let picks = choice.cover.seeds.len() - self.constraints.chosen.len();
        let work = choice.samples as f64 * self.sample_work() + self.world_work / 2.0;
        let most_samples = FREE_WORK.max(MOST_GROWTH * work) / self.sample_work();
        self.store.level.take_if(|level| level.picks < picks);
        *self.store.level.get_or_insert(Level { samples: choice.samples, picks, most_samples })
    }

    /// Improves the seeds and the bound of `choice`, with the effort that a `guarantee` calls for. Seeds that
    /// were `refined` on fewer samples stand in for the swaps of a large problem.
    pub(super) fn refine(
        &mut self,
        choice: &mut Choice,
        refined: Option<&Choice>,
        guarantee: f64,
    ) -> Result<(), Error> {
        let free = f64::from(guarantee > self.target());
        let size = (self.store.tally.size.members + self.sampler.node_count()) as f64;
        let free_steps = free * MOST_FREE_STEPS.min(FREE_STEP_WORK / size);
        let steps = free_steps.max(STEPS_BY_GAP / (1.0 - guarantee));
        let (cover, mut swap_work) =
            (&mut choice.cover, free * FREE_SWAP_WORK / self.sample_work());
        if let Some(earlier) = refined.filter(|earlier| earlier.samples < choice.samples) {
            let covered = self.covered_by(earlier)?;
            if covered > cover.covered {
                (cover.seeds, cover.covered) = (earlier.cover.seeds.clone(), covered);
            }
        } else {
            swap_work = swap_work.max(SWAP_PASSES * cover.covered);
        }
        // The first of two collections needs steps only for the sets that they visit.
        self.refine_choice(
            choice,
            if self.store.check.is_some() { free_steps } else { steps },
            swap_work,
        )?;
        self.grow_check()?;
        if let Some(check) = &self.store.check {
            let mut cover = self.cover(&check.tally)?;
            self.refine_cover(&mut cover, &check.tally, steps, 0.0)?;
            choice.bound = (cover.bound, check.tally.size.weight);
        }
        Ok(())
    }

    /// Lowers the bound of a choice that a time limit may soon make the last.
    pub(super) fn prepare_for_time_limit(&self, choice: &mut Choice) -> Result<(), Error> {
        let is_near =
            self.monitor.time_left().is_some_and(|left| left / 3 < self.monitor.elapsed());
        if self.store.check.is_none() && self.ranks.sum([f64::from(is_near)])? != [0.0] {
            self.refine_choice(choice, 0.0, 0.0)?;
        }
        Ok(())
    }

    fn refine_choice(&self, choice: &mut Choice, steps: f64, swap_work: f64) -> Result<(), Error> {
        // After a limit the choice can be that of an earlier round.
        if choice.samples == self.store.tally.size.weight as u64 {
            self.refine_cover(&mut choice.cover, &self.store.tally, steps, swap_work)?;
            choice.bound.0 = choice.cover.bound;
        }
        Ok(())
    }

    fn refine_cover(
        &self,
        cover: &mut Cover,
        tally: &Tally,
        steps: f64,
        swap_work: f64,
    ) -> Result<(), Error> {
        let steps = steps.clamp(STEPS.0, STEPS.1) as usize;
        let settled = self.constraints.chosen.len() + self.store.sentinels.fixed.len();
        let effort = Effort { steps, swap_work };
        refine(cover, (tally, &self.constraints), settled, effort, &|| self.is_late(4))
    }

    /// Whether to draw four times the samples at once, since twice as many would not do either.
    pub(super) fn skips_round(choice: &Choice, aim: Aim, level: Level, a: f64) -> bool {
        // Twice the samples have the error of half the exponent.
        choice.promise(2.0, a / 2.0) < aim.guarantee && aim.allows(4 * choice.samples, level)
    }

    /// Why twice the samples should not be drawn for `aim`, if they should not.
    pub(super) fn give_up(&self, choice: &Choice, aim: Aim, level: Level, a: f64) -> Option<Stop> {
        let bound = choice.bound.0 / choice.bound.1;
        let error = 1.0 - lower(choice.share(), choice.samples as f64, a) / choice.share();
        let lack = aim.guarantee - choice.share() / bound;
        let least_error =
            (LEAST_SHARE_OF_GAP * (1.0 - aim.guarantee)).max(LEAST_SHARE_OF_LACK * lack);
        if error < least_error {
            return Some(Stop::Stalled);
        }
        (!aim.allows(2 * choice.samples, level)).then_some(Stop::WorkLimit)
    }
}
