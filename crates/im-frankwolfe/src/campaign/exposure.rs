//! The two products with the impressions: from participation to potentials, and back.
//!
//! Both can be restricted to a list of offers, and the first skips offers that are not bought.
//! Threads split the output, so every sum has one order whatever their number.

use std::sync::Arc;

use im_core::NodeId;
use rayon::prelude::*;
use sprs::CsMatI;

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
    pub(super) matrix: CsMatI<f64, NodeId, usize>,
    /// The factor on the impressions of each content type.
    pub(super) factors: Vec<f64>,
    pub(super) users: usize,
    /// The potentials that the advertiser's own posts give.
    pub(super) base: Vec<f64>,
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
    /// The potential of every feed.
    pub(super) fn potentials(&self, offers: Offers, participation: &[f64]) -> Vec<f64> {
        let mut potentials = self.base.clone();
        self.add(offers, participation, &mut potentials);
        potentials
    }

    /// Adds what `participation` contributes to each potential.
    pub(super) fn add(&self, offers: Offers, participation: &[f64], potentials: &mut [f64]) {
        let bought = || participation.iter().enumerate().filter(|&(_, &share)| share != 0.0);
        let entries = bought().count() * self.mean_row_length();
        let parts = (entries / ENTRIES_PER_TASK).clamp(1, rayon::current_num_threads());
        let width = potentials.len().div_ceil(parts);
        potentials.par_chunks_mut(width).enumerate().for_each(|(part, potentials)| {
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

    /// The Hessian's diagonal under linear propagation, given the curvature in each potential.
    pub(super) fn diagonal(&self, offers: &[u32], curvatures: &[f64]) -> Vec<f64> {
        let mut diagonal = vec![0.0; offers.len()];
        self.map_rows(Some(offers), &mut diagonal, |_, row| {
            row.factor.powi(2) * row.sum(|feed, share| share * share * curvatures[feed as usize])
        });
        diagonal
    }

    /// The weighted sum of each offer's shares: the rule of thumb's `φ`.
    pub(super) fn influence(&self, feed_weights: &[f64]) -> Vec<f64> {
        let mut influence = vec![0.0; self.matrix.rows()];
        self.map_rows(None, &mut influence, |_, row| {
            row.factor * row.sum(|feed, share| share * feed_weights[feed as usize])
        });
        influence
    }

    /// The feeds that an offer appears in, and what all of it adds to each under linear propagation.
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
        let positions = output.par_iter_mut().enumerate().with_min_len(rows_per_task);
        positions
            .for_each(|(position, output)| *output = map(position, &self.row(offers, position)));
    }

    fn mean_row_length(&self) -> usize {
        self.matrix.nnz() / self.matrix.rows() + 1
    }

    #[inline]
    fn row(&self, offers: Offers, position: usize) -> Row<'_> {
        let offer = offers.map_or(position, |offers| offers[position] as usize);
        let span = self.matrix.indptr().outer_inds_sz(offer);
        let (feeds, shares) = (&self.matrix.indices()[span.clone()], &self.matrix.data()[span]);
        Row { offer, factor: self.factors[offer / self.users], feeds, shares }
    }

    fn impression(&self, row: &Row, feed: NodeId, share: f64) -> Impression {
        let (content, origin) = (row.offer / self.users, (row.offer % self.users) as NodeId);
        Impression { content, origin, viewer: feed % self.users as NodeId, share }
    }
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
