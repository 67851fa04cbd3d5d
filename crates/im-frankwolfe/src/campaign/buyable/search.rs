//! Greedy plans, and then exchanges: drop a few purchases, force another in, and fill up greedily.
//!
//! The number of exchanges falls with the size of the problem, and the random choices are the same in
//! every run. A small problem is searched in full.

use std::collections::BTreeSet;

use im_core::rng;
use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::basket::{Basket, Purchases, Worth};
use super::lots::{Lots, ROUNDS};

/// Limits on the impressions that all exchanges read, and on the number of exchanges.
const EFFORT: usize = 30_000_000;
const MOST_EXCHANGES: usize = 20_000;

/// If there are no more plans of whole posts than this, and the effort allows it, all are tried.
const FEW_PLANS: f64 = 300_000.0;

/// After this many exchanges without a gain, the search goes on from a worse plan.
const PATIENCE: usize = 40;

/// For each fee, exchanges consider this many offers beside those that some start has bought.
const CANDIDATES: usize = 100;

/// The fees for a place in the plan, as multiples of the budget for one place.
const FEES: [f64; 4] = [0.0, 0.3, 1.5, 1000.0];

/// A plan within the rules, for which `worth` is high. Without `exchanges` it is the best of the `starts`,
/// rounded.
pub(super) fn run(worth: &Worth, starts: &[&[f64]], exchanges: bool) -> Vec<f64> {
    let (lots, model) = (worth.lots, worth.lots.model);
    let place = lots.set.budget / lots.max_influencers.clamp(1, 1 << 20) as f64;
    let is_limited = lots.max_influencers < model.user_count();
    let fees =
        if is_limited { FEES.map(|fee| fee * place).to_vec() } else { vec![0.0, lots.set.budget] };
    let offers = || (0..lots.counts.len()).filter(|&offer| exchanges && lots.counts[offer] > 0.0);

    let mut candidates = BTreeSet::new();
    let mut best = Scored { score: (f64::NEG_INFINITY, 0.0), purchases: Purchases::new() };
    let rounded = starts.iter().flat_map(|plan| roundings(lots, plan)).map(|wishes| (wishes, 0.0));
    for (wishes, fee) in rounded.chain(fees.iter().map(|&fee| (Vec::new(), fee))) {
        let mut basket = Basket::new(worth, wishes);
        if basket.purchases.is_empty() {
            let ratio = |offer| Some((basket.best_purchase(offer, fee)?.0, offer));
            let mut ranking: Vec<(f64, usize)> = offers().filter_map(ratio).collect();
            ranking.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
            candidates.extend(ranking.iter().take(CANDIDATES).map(|&(_, offer)| offer));
        }
        basket.fill(offers(), fee);
        candidates.extend(basket.purchases.keys());
        best.improve(Scored::of(basket));
    }
    // Under a threshold, an offer that is worth nothing alone may pay beside others.
    let is_seen = |&offer: &usize| model.exposure.entries(offer).len() > 0;
    candidates.extend(offers().filter(is_seen).take(CANDIDATES.saturating_sub(candidates.len())));
    let plans: f64 = lots.counts.iter().map(|count| count + 1.0).product();
    if lots.are_whole && plans <= FEW_PLANS.min((EFFORT / model.weights.len().max(1)) as f64) {
        Basket::new(worth, []).each_extension(&Vec::from_iter(offers()), &mut |basket| {
            if basket.score() > best.score {
                best = Scored::of(basket.clone());
            }
        });
    } else if exchanges {
        best = exchange(worth, best, &Vec::from_iter(candidates), &fees);
    }
    let mut plan = vec![0.0; lots.counts.len()];
    best.purchases.iter().for_each(|(&offer, &count)| plan[offer] = lots.share(offer, count));
    plan
}

#[derive(Clone)]
struct Scored {
    score: (f64, f64),
    purchases: Purchases,
}

impl Scored {
    fn of(basket: Basket) -> Self {
        Self { score: basket.score(), purchases: basket.purchases }
    }

    /// Becomes `other` if that is better, and tells whether it was.
    fn improve(&mut self, other: Self) -> bool {
        let is_better = other.score > self.score;
        if is_better {
            *self = other;
        }
        is_better
    }
}

/// The lots of `plan` rounded down, with the most money first; and rounded up, with the most lots first.
fn roundings(lots: &Lots, plan: &[f64]) -> [Vec<(usize, f64)>; 2] {
    let bought = (0..plan.len()).filter(|&offer| plan[offer] > 0.0 && lots.counts[offer] > 0.0);
    let mut down: Vec<_> =
        bought.clone().map(|offer| (offer, lots.count(offer, plan[offer]))).collect();
    down.sort_by(|a, b| (b.1 * lots.price(b.0)).total_cmp(&(a.1 * lots.price(a.0))));
    let mut up: Vec<_> = bought.map(|offer| (offer, plan[offer] / lots.shares[offer])).collect();
    up.sort_by(|a, b| b.1.total_cmp(&a.1));
    up.iter_mut().for_each(|(_, count)| *count = count.ceil());
    [down, up]
}

fn exchange(worth: &Worth, mut best: Scored, candidates: &[usize], fees: &[f64]) -> Scored {
    let rng = &mut rng::stream(0, 0);
    let (mut current, mut idle) = (best.clone(), 0);
    let rounds = if worth.lots.model.exposure.operators.is_some() { ROUNDS } else { 1 };
    let last_work = worth.work.get() + EFFORT / rounds;
    for _ in 0..MOST_EXCHANGES.min(10 * candidates.len().pow(2) + 100) {
        if worth.must_stop_after(1) || worth.work.get() > last_work {
            break;
        }
        let mut kept: Vec<(usize, f64)> = current.purchases.clone().into_iter().collect();
        kept.shuffle(rng);
        let mut dropped = Vec::new();
        for (offer, count) in kept.iter_mut().take(rng.random_range(0..=3)) {
            *count =
                if rng.random_bool(0.5) { 0.0 } else { (*count * rng.random::<f64>()).floor() };
            dropped.push(*offer);
        }
        // The forced purchases come first, and so push out the last of the others.
        let forced = (0..rng.random_range(0..=2)).filter_map(|_| {
            let offer = *candidates.choose(rng)?;
            Some((offer, (worth.lots.counts[offer] * rng.random::<f64>().powi(2)).ceil()))
        });
        let wishes: Vec<_> = forced.chain(kept.into_iter().rev()).collect();
        let mut basket = Basket::new(worth, wishes);
        let fee = fees.choose(rng).unwrap_or(&0.0) * rng.random_range(0.3..2.0);
        if rng.random_bool(0.5) {
            basket.fill(candidates.iter().copied().filter(|offer| !dropped.contains(offer)), fee);
            basket.fill(dropped.into_iter(), fee);
        } else {
            basket.fill(candidates.iter().copied(), fee);
        }
        let trial = Scored::of(basket);
        idle = if current.improve(trial.clone()) { 0 } else { idle + 1 };
        best.improve(current.clone());
        if idle > PATIENCE {
            (current, idle) = (trial, 0);
        }
    }
    best
}
