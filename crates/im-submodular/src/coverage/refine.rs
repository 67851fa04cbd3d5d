//! Lowers the bound of a greedy cover, and improves its seeds from the sets that the bound visits.

use std::collections::HashSet;

use im_core::Error;
use im_core::rules::Constraints;

use super::contest::Contest;
use super::multipliers::Multipliers;
use super::swaps::Swaps;
use super::{Cover, Tally};

/// Swaps start from this many of the visited sets, the latest first.
const STARTS: usize = 24;

/// This share of their work is kept for moves of two nodes at once.
const SHARE_FOR_PAIRS: f64 = 0.4;

/// How much is done to refine a cover.
#[derive(Clone, Copy)]
pub(crate) struct Effort {
    pub(crate) steps: usize,
    /// The work ends once the bound is within this share of the seeds.
    pub(crate) gap: f64,
    /// The sets and the nodes that swaps may visit.
    pub(crate) swap_work: f64,
}

/// The first `settled` seeds stay, and the bound is also that of the sets without them. Every set of the
/// tally must have the weight 1. All ranks must get the same answer from `must_stop`.
pub(crate) fn refine(
    cover: &mut Cover,
    (tally, constraints): (&Tally, &Constraints),
    settled: usize,
    effort: Effort,
    must_stop: &dyn Fn() -> Result<bool, Error>,
) -> Result<(), Error> {
    if cover.bound <= cover.covered || must_stop()? {
        return Ok(());
    }
    let tally = tally.for_contest(constraints, &cover.seeds, cover.last_rate);
    let (kept, picked) = cover.seeds.split_at(settled);
    let contest = Contest::new(tally, constraints, [kept, picked], cover.last_rate)?;
    let number = |node| contest.nodes.partition_point(|other| other < node);
    let greedy = Vec::from_iter(picked.iter().map(number));
    let base = if kept.is_empty() { 0.0 } else { tally.covered_by(kept)? };

    let is_close =
        |covered: f64, bound: f64| bound - covered < (effort.gap * (base + covered)).max(1.0);
    let mut multipliers = Multipliers::new(&contest, constraints.budget, &greedy)?;
    let (mut best, mut visited) = ((cover.covered - base, None), Vec::new());
    for _ in 0..effort.steps {
        if is_close(best.0, multipliers.bound) || must_stop()? {
            break;
        }
        multipliers.step()?;
        visited.extend([multipliers.purchase.clone(), multipliers.rounded()]);
    }
    let bound = multipliers.bound;
    cover.bound = cover.bound.min(base + bound);
    drop(multipliers);

    let mut seen = HashSet::new();
    visited.iter_mut().for_each(|seeds| seeds.sort_unstable());
    let budget = constraints.left(&kept[constraints.chosen.len()..]);
    // The work must pay for placing the seeds, and for putting them in order.
    if (greedy.len() as f64).powi(2).max(2.0 * best.0) >= effort.swap_work {
        return Ok(());
    }
    let mut swaps = Swaps::new(&contest, budget, constraints.is_count, effort.swap_work);
    let starts = visited.into_iter().rev().filter(|seeds| seen.insert(seeds.clone())).take(STARTS);
    let mut starts = [greedy.clone()].into_iter().chain(starts);
    while swaps.work_left > 0.0 && !is_close(best.0, bound) && !must_stop()? {
        // The last climb is from the best seeds, with larger moves.
        let start = starts.next().filter(|_| swaps.work_left > SHARE_FOR_PAIRS * effort.swap_work);
        let covered = swaps
            .climb_from(start.as_ref().or(best.1.as_ref()).unwrap_or(&greedy), start.is_none())?;
        let is_whole = !constraints.is_count || swaps.seeds.len() == picked.len();
        if covered > best.0 && is_whole {
            best = (covered, Some(swaps.seeds.clone()));
        }
        if start.is_none() {
            break;
        }
    }
    if let (covered, Some(seeds)) = best {
        let picked = swaps.order(seeds)?.into_iter().map(|seed| contest.nodes[seed]);
        cover.seeds = kept.iter().copied().chain(picked).collect();
        cover.covered = base + covered;
    }
    Ok(())
}
