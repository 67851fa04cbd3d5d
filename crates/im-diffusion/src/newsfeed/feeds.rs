//! The checked rates, and sums over all feeds without the matrix of shares.

use im_core::{PerNode, check};
use im_graph::Graph;
use rayon::prelude::*;

use crate::Error;

/// A post that is still being reposted after this many rounds is taken never to settle.
pub(super) const MAX_ROUNDS: usize = 20_000;

pub(super) struct Feeds<'a> {
    pub(super) graph: &'a Graph,
    pub(super) post_rates: Vec<f64>,
    pub(super) repost_rates: Vec<f64>,
    /// `1/S` for each feed; 0 if no post can ever arrive there.
    pub(super) dilution: Vec<f64>,
}

impl<'a> Feeds<'a> {
    pub(super) fn new(
        graph: &'a Graph,
        post_rates: &PerNode,
        repost_rates: &PerNode,
    ) -> Result<Self, Error> {
        let users = graph.node_count();
        post_rates.check("post_rates", users, check::non_negative)?;
        repost_rates.check("repost_rates", users, check::non_negative)?;
        let (post_rates, repost_rates) = (post_rates.to_vec(users), repost_rates.to_vec(users));

        // Following posts outwards leaves out empty feeds, and groups that only repost each other.
        let mut dilution = vec![0.0; users];
        let mut senders: Vec<_> =
            graph.nodes().filter(|&user| post_rates[user as usize] > 0.0).collect();
        while let Some(sender) = senders.pop() {
            for &follower in graph.out_neighbors(sender) {
                if dilution[follower as usize] == 0.0 {
                    let leaders =
                        graph.in_neighbors(follower).iter().map(|&leader| leader as usize);
                    let inflow: f64 =
                        leaders.map(|leader| post_rates[leader] + repost_rates[leader]).sum();
                    check::that(
                        inflow.is_normal(),
                        "the rate into a feed",
                        inflow,
                        "within floating-point range",
                    )?;
                    dilution[follower as usize] = 1.0 / inflow;
                    senders.extend((repost_rates[follower as usize] > 0.0).then_some(follower));
                }
            }
        }
        Ok(Self { graph, post_rates, repost_rates, dilution })
    }

    /// `Σⱼ weightⱼ·pₙⱼ` for every origin `n`, by summing the adjoint series.
    pub(super) fn weighted_shares(&self, weights: &[f64]) -> Result<Vec<f64>, Error> {
        let mut term: Vec<f64> = weights.iter().zip(&self.dilution).map(|(w, d)| w * d).collect();
        let mut totals = vec![0.0; term.len()];
        let size = |term: &[f64]| -> f64 {
            term.iter()
                .zip(&self.dilution)
                .filter(|(_, d)| **d > 0.0)
                .map(|(term, d)| term / d)
                .sum()
        };
        let negligible = 1e-14 * size(&term);
        for _ in 0..MAX_ROUNDS {
            if size(&term) <= negligible {
                return Ok(totals);
            }
            let audience = |user| {
                self.graph.out_neighbors(user).iter().fold(0.0, |sum, &f| sum + term[f as usize])
            };
            let audiences: Vec<f64> =
                self.graph.nodes().into_par_iter().with_min_len(4096).map(audience).collect();
            for (user, audience) in audiences.into_iter().enumerate() {
                totals[user] += self.post_rates[user] * audience;
                term[user] = self.repost_rates[user] * audience * self.dilution[user];
            }
        }
        Err(Error::EndlessReposting)
    }
}
