//! The two products with the impressions: from participation to potentials, and back.
//!
//! Both can be restricted to a list of offers, and the first skips offers that are not bought.
//! Threads split the output, so every sum has one order whatever their number.
//!
//! The rows of a content type with an operator hold only its main shares. They serve the heuristics, and
//! stand in for the operator once a limit has ended the run.

use std::sync::Arc;

use im_core::numerics::vector::{dot, larger};
use im_core::{NodeId, parallel};
use sprs::CsMatI;

use super::operators::Operators;
use crate::Error;

/// A task with fewer entries than this costs more to hand over than to run.
const ENTRIES_PER_TASK: usize = 1 << 15;

/// One entry of an impressions matrix, as a caller's own propagation sees it.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Impression {
    /// The content type, counted through all platforms in order.
    pub content: usize,
    /// The user who posts.
    pub origin: NodeId,
    /// The owner of the feed.
    pub viewer: NodeId,
    /// The origin's share of that feed.
    pub share: f64,
}

pub(super) type Propagation = dyn Fn(Impression, f64) -> (f64, f64) + Send + Sync;

/// Which offers a vector speaks of; all of them if `None`.
pub(super) type Offers<'a> = Option<&'a [u32]>;

#[derive(Clone)]
pub(super) struct Exposure {
    /// Offers by feeds.
    pub(super) matrix: Arc<CsMatI<f64, NodeId, usize>>,
    pub(super) operators: Option<Operators>,
    /// Whether each content type has all its impressions in the matrix.
    pub(super) is_explicit: Vec<bool>,
    /// The factor on the impressions of each content type.
    pub(super) factors: Vec<f64>,
    pub(super) users: usize,
    /// The potentials that the advertiser's own posts give at least.
    pub(super) base: Vec<f64>,
    /// The part of those that comes from the matrix.
    pub(super) explicit_base: Vec<f64>,
    pub(super) propagation: Option<Arc<Propagation>>,
}

/// The impressions of one offer.
struct Row<'a> {
    offer: usize,
    factor: f64,
    feeds: &'a [NodeId],
    shares: &'a [f64],
}

impl Exposure {
    /// The potential of every feed; under operators, an estimate.
    pub(super) fn potentials(&self, offers: Offers, participation: &[f64]) -> Vec<f64> {
        let mut potentials = self.explicit_potentials(offers, participation);
        if let Some(operators) = &self.operators {
            let mut whole = vec![0.0; self.matrix.rows()];
            for (position, &share) in participation.iter().enumerate() {
                whole[offer_at(offers, position)] = share;
            }
            let whole = operators.with_fixed(whole);
            operators.add(&whole, &mut potentials);
            if operators.is_interrupted() {
                return self.main_potentials(&whole);
            }
            potentials
                .iter_mut()
                .filter(|potential| **potential < 0.0)
                .for_each(|noise| *noise = 0.0);
        }
        potentials
    }

    /// Potentials that the plan has at least, and at most. They are close if it `narrows` the own shares.
    pub(super) fn enclose(
        &self,
        plan: &[f64],
        narrows: bool,
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> [Vec<f64>; 2] {
        let mut low = self.explicit_potentials(None, plan);
        let mut high = low.clone();
        if let Some(operators) = &self.operators {
            let plan = operators.with_fixed(plan.to_vec());
            operators.enclose(&plan, [&mut low, &mut high], narrows, must_stop);
            low = larger(&low, &self.main_potentials(&plan));
        }
        [low, high]
    }

    /// Potentials that the plan has at least. No run limits this call, so the operators cap their own work.
    pub(super) fn least_potentials(&self, plan: &[f64], tolerance: f64) -> Result<Vec<f64>, Error> {
        let Some(operators) = &self.operators else { return Ok(self.potentials(None, plan)) };
        let exposure = Self { operators: Some(operators.for_one_plan(tolerance)), ..self.clone() };
        let [low, _] = exposure.enclose(plan, true, &|| false);
        exposure.operators.iter().try_for_each(Operators::check)?;
        Ok(low)
    }

    /// Whether each feed's potential is above 0, by however little.
    pub(super) fn reached(&self, plan: &[f64]) -> Vec<bool> {
        let plan = self.operators.iter().fold(plan.to_vec(), |plan, all| all.with_fixed(plan));
        let mut reached: Vec<bool> =
            self.main_potentials(&plan).iter().map(|&potential| potential > 0.0).collect();
        self.operators.iter().for_each(|operators| operators.mark_reached(&plan, &mut reached));
        reached
    }

    /// How the potentials change along a direction.
    pub(super) fn change(&self, direction: &[f64]) -> Vec<f64> {
        let mut change = vec![0.0; self.base.len()];
        self.add(None, direction, &self.is_explicit, &mut change);
        self.operators.iter().for_each(|operators| operators.add(direction, &mut change));
        change
    }

    pub(super) fn explicit_potentials(&self, offers: Offers, participation: &[f64]) -> Vec<f64> {
        let mut potentials = self.explicit_base.clone();
        self.add(offers, participation, &self.is_explicit, &mut potentials);
        potentials
    }

    /// The potentials with main shares in place of operators.
    pub(super) fn main_potentials(&self, plan: &[f64]) -> Vec<f64> {
        let mut potentials = self.explicit_base.clone();
        self.add(None, plan, &vec![true; self.factors.len()], &mut potentials);
        potentials
    }

    /// Adds what `participation` contributes to each potential through the rows of some content types.
    fn add(&self, offers: Offers, participation: &[f64], types: &[bool], potentials: &mut [f64]) {
        let has_all = !types.contains(&false);
        let counts = |&(position, &share): &(usize, &f64)| {
            share != 0.0 && (has_all || types[offer_at(offers, position) / self.users])
        };
        let bought = || participation.iter().enumerate().filter(counts);
        let entries = bought().count() * self.mean_row_length();
        let parts = (entries / ENTRIES_PER_TASK).clamp(1, rayon::current_num_threads());
        let width = potentials.len().div_ceil(parts);
        parallel::for_each(potentials.chunks_mut(width).enumerate(), |(part, potentials)| {
            let first = part * width;
            for (position, &amount) in bought() {
                let row = self.row(offers, position).within(first, first + potentials.len());
                let scale = row.factor * amount;
                let entries = row.feeds.iter().zip(row.shares);
                let mut add = |feed: NodeId, share: f64| potentials[feed as usize - first] += share;
                match &self.propagation {
                    None => entries.for_each(|(&feed, share)| add(feed, scale * share)),
                    Some(rule) => entries.for_each(|(&feed, &share)| {
                        add(
                            feed,
                            row.factor
                                * rule(self.impression(&row, feed, share), amount.max(0.0)).0,
                        );
                    }),
                }
            }
        });
    }

    /// The gradient in `participation`, given the objective's slope in each potential.
    pub(super) fn gradient(
        &self,
        offers: Offers,
        participation: &[f64],
        slopes: &[f64],
        gradient: &mut [f64],
    ) {
        if self.operators.is_some() {
            let whole = self.influence(slopes);
            let entries = gradient.iter_mut().enumerate();
            return entries
                .for_each(|(position, slope)| *slope = whole[offer_at(offers, position)]);
        }
        self.map_rows(offers, gradient, |position, row| {
            row.factor
                * match &self.propagation {
                    None => row.sum(|feed, share| share * slopes[feed as usize]),
                    Some(rule) => row.sum(|feed, share| {
                        let amount = participation[position].max(0.0);
                        rule(self.impression(row, feed, share), amount).1 * slopes[feed as usize]
                    }),
                }
        });
    }

    /// The Hessian's diagonal under linear propagation, given the curvature in each potential. Under
    /// operators it is too low.
    pub(super) fn diagonal(&self, offers: &[u32], curvatures: &[f64]) -> Vec<f64> {
        let mut diagonal = vec![0.0; offers.len()];
        self.map_rows(Some(offers), &mut diagonal, |_, row| {
            row.factor.powi(2) * row.sum(|feed, share| share * share * curvatures[feed as usize])
        });
        diagonal
    }

    /// The weighted sum of each offer's shares: the rule of thumb's `φ`.
    pub(super) fn influence(&self, feed_weights: &[f64]) -> Vec<f64> {
        let mut influence = self.explicit_influence(feed_weights);
        if let Some(operators) = &self.operators {
            operators.influence(feed_weights, &mut influence, None);
            if operators.is_interrupted() {
                return self.main_influence(feed_weights);
            }
        }
        influence
    }

    /// What the advertiser gives of a weighted sum of the potentials, and each offer, at most.
    pub(super) fn most_influence(
        &self,
        feed_weights: &[f64],
        must_stop: &(dyn Fn() -> bool + Sync),
    ) -> (f64, Vec<f64>) {
        let mut influence = self.explicit_influence(feed_weights);
        let mut fixed = dot(feed_weights, &self.explicit_base);
        if let Some(operators) = &self.operators {
            operators.influence(feed_weights, &mut influence, Some(must_stop));
            fixed += operators.fixed.iter().map(|&offer| influence[offer]).sum::<f64>();
        }
        (fixed, influence)
    }

    fn explicit_influence(&self, feed_weights: &[f64]) -> Vec<f64> {
        if self.is_explicit.contains(&true) {
            self.main_influence(feed_weights)
        } else {
            vec![0.0; self.matrix.rows()]
        }
    }

    pub(super) fn main_influence(&self, feed_weights: &[f64]) -> Vec<f64> {
        let mut influence = vec![0.0; self.matrix.rows()];
        self.map_rows(None, &mut influence, |_, row| {
            row.factor * row.sum(|feed, share| share * feed_weights[feed as usize])
        });
        influence
    }

    /// The feeds that an offer appears in, and what all of it adds to each under linear propagation.
    /// Under an operator it adds more, and to more feeds.
    pub(super) fn entries(&self, offer: usize) -> impl ExactSizeIterator<Item = (usize, f64)> {
        let Row { factor, feeds, shares, .. } = self.row(None, offer);
        feeds.iter().zip(shares).map(move |(&feed, share)| (feed as usize, factor * share))
    }

    fn map_rows(
        &self,
        offers: Offers,
        output: &mut [f64],
        map: impl Fn(usize, &Row) -> f64 + Sync,
    ) {
        let rows_per_task = ENTRIES_PER_TASK.div_ceil(self.mean_row_length());
        parallel::for_each(output.chunks_mut(rows_per_task).enumerate(), |(task, output)| {
            for (position, output) in (task * rows_per_task..).zip(output) {
                *output = map(position, &self.row(offers, position));
            }
        });
    }

    fn mean_row_length(&self) -> usize {
        self.matrix.nnz() / self.matrix.rows() + 1
    }

    #[inline]
    fn row(&self, offers: Offers, position: usize) -> Row<'_> {
        let offer = offer_at(offers, position);
        let span = self.matrix.indptr().outer_inds_sz(offer);
        let (feeds, shares) = (&self.matrix.indices()[span.clone()], &self.matrix.data()[span]);
        Row { offer, factor: self.factors[offer / self.users], feeds, shares }
    }

    fn impression(&self, row: &Row, feed: NodeId, share: f64) -> Impression {
        let (content, origin) = (row.offer / self.users, (row.offer % self.users) as NodeId);
        Impression { content, origin, viewer: feed % self.users as NodeId, share }
    }
}

#[inline]
fn offer_at(offers: Offers, position: usize) -> usize {
    offers.map_or(position, |offers| offers[position] as usize)
}

impl Row<'_> {
    /// The part of the row with feeds in `first..end`.
    #[inline]
    fn within(self, first: usize, end: usize) -> Self {
        let position = |feed: usize| self.feeds.partition_point(|&other| (other as usize) < feed);
        let span = if first == 0 { 0 } else { position(first) }..position(end);
        Self { feeds: &self.feeds[span.clone()], shares: &self.shares[span], ..self }
    }

    /// Four partial sums keep the additions from waiting for each other.
    #[inline]
    fn sum(&self, term: impl Fn(NodeId, f64) -> f64) -> f64 {
        let ((feeds, last_feeds), (shares, last_shares)) =
            (self.feeds.as_chunks::<4>(), self.shares.as_chunks::<4>());
        let mut sums = [0.0; 4];
        for (feeds, shares) in feeds.iter().zip(shares) {
            sums = std::array::from_fn(|lane| sums[lane] + term(feeds[lane], shares[lane]));
        }
        let rest = last_feeds.iter().zip(last_shares).map(|(&feed, &share)| term(feed, share));
        rest.chain(sums).fold(0.0, |sum, term| sum + term)
    }
}
