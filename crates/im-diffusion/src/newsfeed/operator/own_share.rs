//! A bracket on one user's share of their own feed, by pushing from both ends.
//!
//! With `A` the matrix of reposts and `G = (I − A)⁻¹`, the share is `known + sᵀ·G·r`. The residual `r`
//! is posts on their way out, and `s` is attention on its way back. A push moves one entry of either a
//! step on. What is left lies between `s·r` and, by Schur's test, `√(Σ s²·G1/v · Σ r²·Gᵀv)` for any
//! positive `v`. So the width falls with the product of two norms, and each side has half the way to go.

use im_core::{NodeId, Side};

use super::solver::Solver;
use crate::newsfeed::feeds::Feeds;

/// A phase aims at this fraction of the norm needed, since its own pushes add to the norm.
const MARGIN: f64 = 0.6;

/// The limits are looked at after this much work.
const WORK_BETWEEN_LOOKS: usize = 1 << 16;

/// All that a push reads of a user, side by side in memory. Pairs are indexed by [`Side`].
#[derive(Clone, Copy)]
pub(super) struct Rates {
    /// The factor on what arrives: the feed's dilution, and the rate of reposts. What leaves on one side
    /// has the factor of the other.
    factors: [f64; 2],
    /// The factor on each squared residual in its norm.
    weights: [f64; 2],
    /// The work of each push.
    costs: [u32; 2],
}

/// The feeds, and the rates of each user.
type Model<'a> = (&'a Feeds, &'a [Rates]);

/// A feed that some push has reached.
struct Feed {
    user: NodeId,
    residuals: [f64; 2],
    rates: Rates,
}

/// Working space. Between users, no feed is reached.
#[derive(Default)]
pub(super) struct Pusher {
    reached: Vec<Feed>,
    /// Each user's place among those, if it has one.
    places: Vec<u32>,
    known: f64,
    work: usize,
}

impl Pusher {
    /// Pushes until the bracket is no wider than `width`, or `work` is spent.
    pub(super) fn bracket(
        &mut self,
        model: Model,
        (user, width): (NodeId, f64),
        work: usize,
        must_stop: impl Fn() -> bool,
    ) -> [f64; 2] {
        let (feeds, rates) = model;
        self.places.resize(rates.len(), u32::MAX);
        self.work = 0;
        self.send(model, Side::Feeds, user, feeds.post_rates[user as usize]);
        let own = self.reached.get(self.places[user as usize] as usize);
        self.known = own.map_or(0.0, |feed| feed.residuals[Side::Feeds as usize]);
        self.send(model, Side::Origins, user, feeds.dilution[user as usize]);
        let mut next_look = WORK_BETWEEN_LOOKS;
        loop {
            let Summary { overlap, norms, costs } = self.summary();
            let rest = (norms[0].sqrt() * norms[1].sqrt()).max(overlap);
            let is_due = self.work >= next_look;
            next_look += if is_due { WORK_BETWEEN_LOOKS } else { 0 };
            if rest - overlap <= width || self.work >= work || is_due && must_stop() {
                self.clear();
                return [self.known + overlap, (self.known + rest).min(1.0)];
            }
            let kept = MARGIN * width / (rest - overlap);
            for side in [Side::Feeds, Side::Origins] {
                let (norm, cost) = (norms[side as usize], costs[side as usize] as f64);
                self.push_largest(model, side, norm / cost, (1.0 - kept) * norm, work);
            }
        }
    }

    /// Pushes the feeds that remove at least `least` of the norm for each unit of work, until
    /// `excess` is removed.
    fn push_largest(&mut self, model: Model, side: Side, least: f64, mut excess: f64, work: usize) {
        for place in 0..self.reached.len() {
            let feed = &mut self.reached[place];
            let share = feed.share_of_norm(side);
            if share == 0.0 || share < 0.999 * least * f64::from(feed.rates.costs[side as usize]) {
                continue;
            }
            self.known += feed.residuals[0] * feed.residuals[1];
            let residual = std::mem::take(&mut feed.residuals[side as usize]);
            let (user, amount) = (feed.user, residual * feed.rates.factors[1 - side as usize]);
            self.send(model, side, user, amount);
            excess -= share;
            if excess <= 0.0 || self.work >= work {
                break;
            }
        }
    }

    /// Passes `amount` from `user` to their followers, or back to those whom they follow.
    #[inline]
    fn send(&mut self, model: Model, side: Side, user: NodeId, amount: f64) {
        let (Feeds { graph, .. }, rates) = model;
        let others =
            if side == Side::Feeds { graph.out_neighbors(user) } else { graph.in_neighbors(user) };
        self.work += others.len();
        for &user in others {
            let place = &mut self.places[user as usize];
            if *place == u32::MAX {
                *place = self.reached.len() as u32;
                self.reached.push(Feed { user, residuals: [0.0; 2], rates: rates[user as usize] });
            }
            let feed = &mut self.reached[*place as usize];
            feed.residuals[side as usize] += amount * feed.rates.factors[side as usize];
        }
    }

    fn summary(&mut self) -> Summary {
        self.work += 1 + self.reached.len() / 4;
        let mut summary = Summary::default();
        for feed in &self.reached {
            summary.overlap += feed.residuals[0] * feed.residuals[1];
            for side in [Side::Feeds, Side::Origins] {
                let share = feed.share_of_norm(side);
                summary.norms[side as usize] += share;
                summary.costs[side as usize] +=
                    u64::from(u32::from(share > 0.0) * feed.rates.costs[side as usize]);
            }
        }
        summary
    }

    fn clear(&mut self) {
        self.reached.drain(..).for_each(|feed| self.places[feed.user as usize] = u32::MAX);
    }
}

#[derive(Default)]
struct Summary {
    /// `s·r`.
    overlap: f64,
    /// Both squared norms, and the work of pushing all that they count.
    norms: [f64; 2],
    costs: [u64; 2],
}

impl Rates {
    /// `v` is the attention that a feed would get back if all feeds had 1.
    pub(super) fn new(feeds: &Feeds, [forward, backward]: &[Solver; 2], user: NodeId) -> Self {
        let (at, graph) = (user as usize, &feeds.graph);
        let (dilution, repost_rate) = (feeds.dilution[at], feeds.repost_rates[at]);
        let weights = if repost_rate > 0.0 && dilution > 0.0 {
            let inverse = backward.system.scales[at] / repost_rate;
            [repost_rate * backward.gains[at], forward.gains[at] * inverse]
        } else {
            [0.0; 2]
        };
        let costs = [graph.out_degree(user), graph.in_degree(user)].map(|count| count as u32 + 1);
        Self { factors: [dilution, repost_rate], weights, costs }
    }
}

impl Feed {
    #[inline]
    fn share_of_norm(&self, side: Side) -> f64 {
        let residual = self.residuals[side as usize];
        residual * self.rates.weights[side as usize] * residual
    }
}
