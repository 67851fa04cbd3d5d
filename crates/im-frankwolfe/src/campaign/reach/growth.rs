//! Grows a set of feeds, on problems that are small enough for linear programs.
//!
//! The smooth stand-ins buy a few offers that overshoot their feeds' thresholds. Many small purchases can
//! meet the thresholds of a whole neighbourhood exactly. So a linear program raises the set as far as the budget
//! allows, and the feeds that come closest to their thresholds on the way join it.

use im_core::{Stop, rng};
use rand::seq::IndexedRandom;

use super::{Reach, greedy};
use crate::campaign::linear_program::{self, Demand};
use crate::incumbent::Incumbent;

/// The first set is that of the best plan. Each of the others starts as one random feed.
const STARTS: usize = 6;

/// All programs together hold about this many impressions.
const EFFORT: usize = 700_000;

/// The operations in one factorization, as [`linear_program::solve`] counts them.
const MOST_OPERATIONS: f64 = 2e8;

/// A set grows by at most this share of its size at a time.
const GROWTH: f64 = 0.25;

/// The error is the limit that cut the search short.
pub(super) fn search(
    reach: &mut Reach,
    incumbent: &mut Incumbent,
    is_proved: impl Fn(&Incumbent) -> bool,
) -> Result<(), Stop> {
    let model = reach.scale.model;
    if model.exposure.operators.is_some() || model.exposure.matrix.nnz() > 10 * EFFORT {
        return Ok(());
    }
    let potentials = model.exposure.potentials(None, &reach.best);
    let is_reached = |&feed: &usize| potentials[feed] > model.threshold(feed);
    let mut feeds: Vec<usize> = reach.open.iter().copied().filter(is_reached).collect();
    let (rng, mut effort) = (&mut rng::stream(0, 0), EFFORT);
    for _ in 0..STARTS {
        if is_proved(incumbent) {
            break;
        }
        grow(reach, feeds, &mut effort, incumbent)?;
        feeds = reach.open.choose(rng).into_iter().copied().collect();
    }
    Ok(())
}

fn grow(
    reach: &mut Reach,
    mut feeds: Vec<usize>,
    effort: &mut usize,
    incumbent: &mut Incumbent,
) -> Result<(), Stop> {
    let (model, base) = (reach.scale.model, &reach.scale.model.exposure.base);
    let needs: Vec<f64> =
        reach.targets.iter().zip(base).map(|(target, base)| target - base).collect();
    let entries_per_feed = model.exposure.matrix.nnz() / base.len() + 1;
    // The length of the prefix of `feeds` that is known to be within the budget.
    let mut affordable = 0;
    while feeds.len() > affordable && feeds.len() * entries_per_feed <= *effort {
        incumbent.monitor.stop().map_or(Ok(()), Err)?;
        *effort -= feeds.len() * entries_per_feed;
        let demand = |&feed: &usize| Demand { feed, constant: base[feed], factor: needs[feed] };
        let demands: Vec<Demand> = feeds.iter().map(demand).collect();
        let solved =
            linear_program::solve(&reach.scale, &demands, MOST_OPERATIONS, &mut incumbent.monitor)?;
        let Some(mut plan) = solved.map(|optimum| optimum.plan) else { break };
        let potentials = model.exposure.potentials(None, &plan);
        let part = |feed: usize| (potentials[feed] - base[feed]) / needs[feed];
        let level = feeds.iter().map(|&feed| part(feed)).fold(f64::INFINITY, f64::min);
        if level < 1.0 {
            feeds.truncate(affordable.midpoint(feeds.len()));
            continue;
        }
        affordable = feeds.len();

        let mut is_member = vec![false; needs.len()];
        feeds.iter().for_each(|&feed| is_member[feed] = true);
        let mut others: Vec<usize> =
            reach.open.iter().copied().filter(|&feed| !is_member[feed]).collect();
        let shortfall = |feed: usize| (level - part(feed)) / model.weights[feed];
        others.sort_by(|&a, &b| shortfall(a).total_cmp(&shortfall(b)));
        let joining = (affordable as f64 * GROWTH.min(0.7 * (level - 1.0))).max(1.0) as usize;
        feeds.extend(others.into_iter().take(joining));

        plan.iter_mut().for_each(|share| *share /= level);
        let stop = greedy::complete(reach, &mut plan, &incumbent.monitor);
        reach.enter(&plan, f64::INFINITY, incumbent);
        stop.map_or(Ok(()), Err)?;
    }
    Ok(())
}
