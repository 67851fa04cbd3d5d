//! Random small networks with any rates, and their newsfeed model as a dense inverse.

use influmax::core::rng::{self, Stream};
use influmax::frankwolfe::sprs::{CsMatI, TriMatI};
use influmax::prelude::*;

/// The number of cases of a test, unless `CAMPAIGN_CASES` asks for another.
pub(crate) fn cases(default: u64) -> std::ops::Range<u64> {
    0..std::env::var("CAMPAIGN_CASES").map_or(default, |count| count.parse().unwrap())
}

pub(crate) struct Network {
    pub(crate) graph: Graph,
    pub(crate) post_rates: Vec<f64>,
    pub(crate) repost_rates: Vec<f64>,
    /// Origins by feeds.
    pub(crate) shares: Vec<Vec<f64>>,
}

impl Network {
    /// Up to `most` users, who repost up to 100,000 times as often as they post. Some do only one or neither.
    pub(crate) fn random(case: u64, most: usize) -> (Self, Stream) {
        let mut rng = rng::stream(case, 0);
        let users = rng.random_range(2..=most) as NodeId;
        let arcs: Vec<_> = (0..rng.random_range(1..4 * users))
            .map(|_| (rng.random_range(0..users), rng.random_range(0..users)))
            .collect();
        let direction =
            if case.is_multiple_of(4) { Direction::Undirected } else { Direction::Directed };
        let graph = Graph::from_edges(direction, users as usize, arcs).unwrap();
        let (orders, shift) = [(0.5, 0.0), (2.5, 0.0), (0.5, 4.0)][case as usize % 3];
        let [post_rates, repost_rates] = [0.0, shift].map(|shift: f64| {
            let rate = |_| {
                10_f64.powf(shift + rng.random_range(-orders..orders))
                    * f64::from(rng.random_bool(0.9))
            };
            (0..users).map(rate).collect::<Vec<_>>()
        });
        let shares = dense_inverse(&graph, &post_rates, &repost_rates);
        (Self { graph, post_rates, repost_rates, shares }, rng)
    }

    pub(crate) fn newsfeed(&self) -> Newsfeed<'static> {
        Newsfeed::new().post_rates(&self.post_rates).repost_rates(&self.repost_rates)
    }

    pub(crate) fn matrix(&self) -> CsMatI<f64, NodeId, usize> {
        let mut matrix = TriMatI::new((self.shares.len(), self.shares.len()));
        for (origin, row) in self.shares.iter().enumerate() {
            for (feed, &share) in row.iter().enumerate().filter(|(_, share)| **share > 0.0) {
                matrix.add_triplet(origin, feed, share);
            }
        }
        matrix.to_csr()
    }
}

/// Gauss-Jordan elimination without subtractions, which keeps its digits at any rates. A row holds what
/// a feed takes from each feed, from each origin, and from feeds that stay empty.
fn dense_inverse(graph: &Graph, post_rates: &[f64], repost_rates: &[f64]) -> Vec<Vec<f64>> {
    let users = graph.node_count();
    let mut rows = vec![vec![0.0; 2 * users + 1]; users];
    for (leader, feed, _) in graph.arcs() {
        let (leader, row) = (leader as usize, &mut rows[feed as usize]);
        (row[leader], row[users + leader]) = (repost_rates[leader], post_rates[leader]);
    }
    for feed in 0..users {
        rows[feed][feed] = 0.0;
        if rows[feed].iter().all(|&rate| rate == 0.0) {
            rows[feed][2 * users] = 1.0;
        }
        let total: f64 = rows[feed].iter().sum();
        let pivot: Vec<f64> = rows[feed].iter().map(|rate| rate / total).collect();
        for row in &mut rows {
            let taken = std::mem::take(&mut row[feed]);
            row.iter_mut().zip(&pivot).for_each(|(rate, part)| *rate += taken * part);
        }
        rows[feed] = pivot;
    }
    (0..users).map(|origin| rows.iter().map(|row| row[users + origin]).collect()).collect()
}
