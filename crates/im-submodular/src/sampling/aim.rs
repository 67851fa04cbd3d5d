//! The work on a guarantee once the seeds are good: a tight bound, and when to give up.

use im_core::{Error, Stop};

use super::collection::{Choice, Evidence, SampleCollection};
use super::confidence::{lower, upper};
use super::kept::{CHECK_FACTOR, Check};
use crate::coverage::{Cover, Effort, Tally, refine};

/// The guarantee that levelling off is followed by, as far as it comes cheaply.
pub(super) const USUAL_AIM: f64 = 0.95;

/// Unless a guarantee was asked for, the samples may grow by this factor after they have levelled off, or
/// else to this much work.
const MOST_GROWTH: f64 = 4.5;
const FREE_WORK: f64 = 8e6;

/// The multipliers get this many steps over the gap that the aim allows, within the range.
const STEPS_BY_GAP: f64 = 1.1;
const STEPS: (f64, f64) = (10.0, 400.0);

/// Swaps may visit this many times the sets that the seeds cover, which is a little over one move for each seed.
const SWAP_PASSES: f64 = 6.0;

/// Both end once the seeds are within this share of the bound. On kept samples they leave this share of
/// the room which the aim has beside the sampling error, and the first collection gets only a few steps.
const CLOSE: f64 = 5e-4;
const SHARE_FOR_KEPT: f64 = 0.7;
const FEW_STEPS: usize = 4;

/// For a high aim, a problem with at most this many candidates gets more of both: as many steps as visit this
/// many members, up to a limit, and swaps that visit this many.
const SMALL_POOL: usize = 2000;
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
    /// Whether more samples would hardly prove more.
    pub(super) fn is_hopeless(self, choice: &Choice, a: f64) -> bool {
        let Evidence { samples, covered, bound } = choice.evidence;
        let error = 1.0 - lower(choice.share(), samples, a) / choice.share();
        let lack = self.guarantee - covered / bound;
        error < (LEAST_SHARE_OF_GAP * (1.0 - self.guarantee)).max(LEAST_SHARE_OF_LACK * lack)
    }

    /// Why twice the samples should not be drawn, if they should not.
    pub(super) fn give_up(self, choice: &Choice, level: Level, a: f64) -> Option<Stop> {
        if self.is_hopeless(choice, a) {
            return Some(Stop::Stalled);
        }
        (!self.allows(2.0 * choice.evidence.samples, level)).then_some(Stop::WorkLimit)
    }

    /// Whether to draw four times the samples at once, since twice as many would not do either.
    pub(super) fn skips_round(self, choice: &Choice, level: Level, a: f64) -> bool {
        // Twice the samples have the error of half the exponent.
        choice.promise(2.0, a / 2.0) < self.guarantee
            && self.allows(4.0 * choice.evidence.samples, level)
    }

    fn allows(self, samples: f64, level: Level) -> bool {
        self.is_required || samples <= level.most_samples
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
        let work = choice.evidence.samples.min(2.0 * choice.samples as f64) * self.sample_work()
            + self.world_work / 2.0;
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
        a: f64,
    ) -> Result<(), Error> {
        let is_small = self.constraints.pool.len() <= SMALL_POOL && guarantee > self.target();
        let steps = (STEPS_BY_GAP / (1.0 - guarantee)).clamp(STEPS.0, STEPS.1) as usize;
        let mut effort =
            Effort { steps, gap: CLOSE, swap_work: SWAP_PASSES * choice.cover.covered };
        if let Some(earlier) = refined.filter(|earlier| earlier.samples < choice.samples) {
            let (covered, cover) = (self.covered_by(earlier)?, &mut choice.cover);
            if covered > cover.covered {
                (cover.seeds, cover.covered) = (earlier.cover.seeds.clone(), covered);
            }
            effort.swap_work = 0.0;
        }
        if is_small {
            let free_steps = FREE_STEP_WORK / (1 + self.store.tally.size.members) as f64;
            effort.steps = steps.max(MOST_FREE_STEPS.min(free_steps) as usize);
            effort.swap_work = effort.swap_work.max(FREE_SWAP_WORK / self.sample_work());
        }
        if self.store.check.is_none() {
            return self.refine_choice(choice, effort);
        }
        // Kept samples are for quick answers. The first collection needs steps only for the sets that they visit.
        let (share, samples) = (choice.share(), (CHECK_FACTOR as u64 * choice.samples) as f64);
        let room = lower(share, samples, a) / upper(share, samples, a) - guarantee.max(USUAL_AIM);
        let gap = if is_small { CLOSE } else { CLOSE.max(SHARE_FOR_KEPT * room) };
        let steps = if is_small { effort.steps } else { FEW_STEPS };
        self.refine_choice(choice, Effort { steps, ..effort })?;
        self.grow_check()?;
        self.condense(choice)?;
        self.bound_on_check(choice, Effort { gap, swap_work: 0.0, ..effort })
    }

    fn bound_on_check(&mut self, choice: &mut Choice, effort: Effort) -> Result<(), Error> {
        let (seeds, is_late) = (choice.cover.seeds.clone(), self.is_late(4)?);
        let covered =
            self.store.check.as_mut().map(|check| check.covered_by_prefixes(&seeds)).transpose()?;
        let Some((Check { tally, .. }, covered)) = self.store.check.as_ref().zip(covered) else {
            return Ok(());
        };
        let covered = covered.last().copied().unwrap_or(0.0);
        let last_rate = choice.cover.last_rate * tally.size.weight / choice.samples as f64;
        // For a number of seeds, the multipliers need no greedy choice on these samples.
        let mut cover = match self.constraints.is_count && !is_late {
            true => Cover { seeds, covered, last_rate, bound: tally.size.weight, ..choice.cover },
            false => self.cover(tally)?,
        };
        self.refine_cover(&mut cover, tally, effort)?;
        choice.evidence = Evidence { covered, ..Evidence::of(&cover, tally) };
        Ok(())
    }

    /// Lowers the bound of a choice that a time limit may soon make the last.
    pub(super) fn prepare_for_time_limit(&self, choice: &mut Choice) -> Result<(), Error> {
        let is_near =
            self.monitor.time_left().is_some_and(|left| left / 3 < self.monitor.elapsed());
        if self.store.check.is_none() && self.ranks.sum([f64::from(is_near)])? != [0.0] {
            self.refine_choice(
                choice,
                Effort { steps: STEPS.0 as usize, gap: CLOSE, swap_work: 0.0 },
            )?;
        }
        Ok(())
    }

    fn refine_choice(&self, choice: &mut Choice, effort: Effort) -> Result<(), Error> {
        // After a limit the choice can be that of an earlier round.
        if choice.samples == self.store.tally.size.weight as u64 {
            self.refine_cover(&mut choice.cover, &self.store.tally, effort)?;
            choice.evidence = Evidence::of(&choice.cover, &self.store.tally);
        }
        Ok(())
    }

    fn refine_cover(&self, cover: &mut Cover, tally: &Tally, effort: Effort) -> Result<(), Error> {
        let settled = self.constraints.chosen.len() + self.store.sentinels.fixed.len();
        refine(cover, (tally, &self.constraints), settled, effort, &|| self.is_late(4))
    }
}
