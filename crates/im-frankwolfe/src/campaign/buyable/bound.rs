//! A bound that knows the rules, for a concave sum.
//!
//! Give each feed a level `t`. Its utility is the tangent at `t`, less a loss that is convex, and 0 up to `t`.
//! The loss of several offers together is at least the sum of their losses alone. So the tangent less those
//! single losses is a bound, and it separates by offer. At a price on money, the best plan for it takes the
//! best number of lots of each offer, from the users who gain most. The levels then move to where that plan
//! just fills them, as the prices of a facility-location problem do.

use im_core::Monitor;
use im_core::numerics::vector::dot;

use super::lots::{Lots, ROUNDING};
use crate::campaign::response::Response;

/// Limits on the impressions that all rounds read, and on the number of rounds.
const EFFORT: usize = 60_000_000;
const MOST_ROUNDS: usize = 150;

/// An operator's product counts as this many passes over its main shares.
const OPERATOR_PASSES: usize = 20;

/// Each number of lots at which a gain is computed is this many times the one before.
const GRID: f64 = 1.3;

/// A way to buy an offer: its share, and a gain that it does not exceed.
#[derive(Clone, Copy)]
struct Choice {
    offer: usize,
    share: f64,
    gain: f64,
}

/// A value that no plan within the rules exceeds. It stops early once it is close to the `known` value.
pub(super) fn tightened(lots: &Lots, relaxed: &[f64], known: f64, monitor: &Monitor) -> f64 {
    let (model, exposure) = (lots.model, &lots.model.exposure);
    let added = |plan: &[f64]| {
        let potentials = exposure.potentials(None, plan);
        potentials.iter().zip(&exposure.base).map(|(all, base)| (all - base).max(0.0)).collect()
    };
    // Each level, as its height above the feed's base.
    let mut heights: Vec<f64> = added(relaxed);
    let least = 1e-3 * heights.iter().sum::<f64>() / heights.len() as f64;
    heights.iter_mut().for_each(|height| *height = height.max(least));

    let passes = if exposure.operators.is_some() { OPERATOR_PASSES } else { 1 };
    let (mut bound, mut work) = (f64::INFINITY, 0);
    for round in 0..MOST_ROUNDS {
        if monitor.is_interrupted() || work > EFFORT || bound - known <= 1e-6 * known.abs() {
            break;
        }
        let levels: Vec<f64> =
            heights.iter().zip(&exposure.base).map(|(up, base)| base + up).collect();
        let mut slopes = vec![0.0; levels.len()];
        let offset = Response::Sum.evaluate(model, &levels, &mut slopes) - dot(&slopes, &levels);
        let (fixed, gains) = exposure.most_influence(&slopes, &monitor.watch());
        let choices = choices(lots, &levels, &slopes, &gains, &mut work);
        let (gain, plan) = best_plan(lots, &choices);
        bound = bound.min(offset + fixed + gain + 1e-12 * (offset.abs() + fixed + gain));
        work += passes * exposure.matrix.nnz() + 30 * choices.len() + levels.len();

        let mut filled: Vec<f64> = added(&plan);
        for (offer, &amount) in plan.iter().enumerate().filter(|(_, amount)| **amount > 0.0) {
            for (feed, share) in exposure.entries(offer) {
                filled[feed] -= (share * amount - heights[feed]).max(0.0);
            }
        }
        let step = 0.8 / (1.0 + 0.15 * round as f64);
        for (height, filled) in heights.iter_mut().zip(filled).filter(|(height, _)| **height > 0.0)
        {
            *height *= (step * (filled / *height - 1.0).clamp(-1.0, 3.0)).exp();
        }
    }
    bound
}

/// For each offer, some points whose concave hull lies above its gain at every amount that can be bought.
fn choices(
    lots: &Lots,
    levels: &[f64],
    slopes: &[f64],
    gains: &[f64],
    work: &mut usize,
) -> Vec<Choice> {
    let (model, base) = (lots.model, &lots.model.exposure.base);
    let utility = |feed: usize, potential| {
        model.weights[feed] * model.utilities.of_feed(feed).at(potential).0
    };
    let tops: Vec<f64> =
        levels.iter().enumerate().map(|(feed, &level)| utility(feed, level)).collect();
    let mut choices = Vec::new();
    for offer in (0..gains.len()).filter(|&offer| gains[offer] > 0.0 && lots.counts[offer] > 0.0) {
        let loss = |amount: f64| -> f64 {
            let potentials = model
                .exposure
                .entries(offer)
                .map(|(feed, share)| (feed, base[feed] + share * amount));
            let beyond = potentials.filter(|&(feed, potential)| potential > levels[feed]);
            let loss = |(feed, potential): (usize, f64)| {
                tops[feed] + slopes[feed] * (potential - levels[feed]) - utility(feed, potential)
            };
            beyond.map(loss).sum()
        };
        // The gain is concave, so beyond a point it is below the line from the point before.
        let (mut count, mut gain, mut slope) = (0.0, 0.0, gains[offer] * lots.shares[offer]);
        while count < lots.counts[offer] {
            let next = (GRID * count).floor().max(count + 1.0).min(lots.counts[offer]);
            let last_skipped = if lots.are_whole { next - 1.0 } else { next };
            if last_skipped > count {
                let gain = gain + slope * (last_skipped - count);
                choices.push(Choice { offer, share: lots.share(offer, last_skipped), gain });
            }
            let share = lots.share(offer, next);
            let next_gain = gains[offer] * share - loss(share);
            choices.push(Choice { offer, share, gain: next_gain });
            (count, gain, slope) = (next, next_gain, (next_gain - gain) / (next - count));
            *work += model.exposure.entries(offer).len();
        }
    }
    choices
}

/// The least bound on the total gain over all prices on money, and a plan that has about that gain.
fn best_plan(lots: &Lots, choices: &[Choice]) -> (f64, Vec<f64>) {
    let budget = lots.set.budget * (1.0 + ROUNDING);
    let cost = |choice: &Choice| lots.set.costs[choice.offer] * choice.share;
    let at_price = |price: f64| {
        let profit = |choice: &Choice| choice.gain - price * cost(choice);
        let best_of =
            |own: &[Choice]| own.iter().copied().max_by(|a, b| profit(a).total_cmp(&profit(b)));
        let offers = choices.chunk_by(|a, b| a.offer == b.offer).filter_map(best_of);
        let mut taken: Vec<Choice> = offers.filter(|choice| profit(choice) > 0.0).collect();
        if taken.len() > lots.max_influencers {
            let mut users = vec![(0.0, 0); lots.model.user_count()];
            for choice in &taken {
                let user = lots.user(choice.offer);
                users[user] = (users[user].0 + profit(choice), user);
            }
            let order =
                |a: &(f64, usize), b: &(f64, usize)| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1));
            let mut ranking: Vec<_> = users.iter().copied().filter(|user| user.0 > 0.0).collect();
            if ranking.len() > lots.max_influencers {
                let (_, first_left_out, _) =
                    ranking.select_nth_unstable_by(lots.max_influencers, order);
                taken.retain(|choice| {
                    order(&users[lots.user(choice.offer)], first_left_out).is_lt()
                });
            }
        }
        let spent: f64 = taken.iter().map(cost).sum();
        (price * budget + taken.iter().map(profit).sum::<f64>(), spent, taken)
    };

    let mut over = at_price(0.0);
    let mut under = over.clone();
    if over.1 > budget {
        // At this price the budget alone is worth as much as everything at the price 0.
        let (mut low, mut high) = (0.0, over.0 / budget);
        under = at_price(high);
        for _ in 0..24 {
            let price = if low > 0.0 { (low * high).sqrt() } else { high / 8.0 };
            let middle = at_price(price);
            if middle.1 > budget {
                (low, over) = (price, middle);
            } else {
                (high, under) = (price, middle);
            }
        }
    }
    let part = ((budget - under.1) / (over.1 - under.1)).clamp(0.0, 1.0);
    let part = if part.is_nan() { 0.0 } else { part };
    let mut plan = vec![0.0; lots.counts.len()];
    over.2.iter().for_each(|choice| plan[choice.offer] += part * choice.share);
    under.2.iter().for_each(|choice| plan[choice.offer] += (1.0 - part) * choice.share);
    (over.0.min(under.0), plan)
}
