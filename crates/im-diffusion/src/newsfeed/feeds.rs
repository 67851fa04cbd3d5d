//! The checked rates, and sums over all feeds without the matrix of shares.

use std::collections::VecDeque;

use im_core::{NodeId, PerNode, check};
use im_graph::Graph;

use crate::Error;

/// A feed's weight, which starts at up to 1, is not passed on below this.
const NEGLIGIBLE: f64 = 1e-12;

/// How often a long sum looks at the limits.
const FEEDS_BETWEEN_LOOKS: usize = 1 << 12;

pub(super) struct Feeds {
    pub(super) graph: Graph,
    pub(super) post_rates: Vec<f64>,
    pub(super) repost_rates: Vec<f64>,
    /// `1/S` for each feed; 0 if no post can ever arrive there.
    pub(super) dilution: Vec<f64>,
}

impl Feeds {
    pub(super) fn new(
        graph: &Graph,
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
        Ok(Self { graph: graph.clone(), post_rates, repost_rates, dilution })
    }

    /// Whether posts of an origin other than its owner arrive in each feed.
    pub(super) fn reached_by(&self, is_origin: impl Fn(usize) -> bool) -> Vec<bool> {
        const NOBODY: NodeId = NodeId::MAX;
        // Of two origins one is not the owner, so a feed passes on no more than two.
        let mut seen = vec![[NOBODY; 2]; self.dilution.len()];
        let origins = self.graph.nodes().filter(|&user| is_origin(user as usize));
        let mut posts: Vec<_> = origins.map(|user| (user, user)).collect();
        while let Some((sender, origin)) = posts.pop() {
            for &follower in self.graph.out_neighbors(sender) {
                let known = &mut seen[follower as usize];
                if known[0] != origin && known[1] == NOBODY {
                    known[usize::from(known[0] != NOBODY)] = origin;
                    posts.extend(
                        (self.repost_rates[follower as usize] > 0.0).then_some((follower, origin)),
                    );
                }
            }
        }
        let has_other = |(user, known): (NodeId, [NodeId; 2])| {
            known.iter().any(|&origin| origin != NOBODY && origin != user)
        };
        (0..).zip(seen).map(has_other).collect()
    }

    /// The label of the user with a feed who reposts most for each post.
    pub(super) fn heaviest_reposter(&self) -> &str {
        let ratio =
            |user: NodeId| self.repost_rates[user as usize] / self.post_rates[user as usize];
        let users =
            self.graph.nodes().filter(|&user| self.dilution[user as usize] * ratio(user) > 0.0);
        users
            .max_by(|&a, &b| ratio(a).total_cmp(&ratio(b)))
            .map_or("", |user| self.graph.label(user))
    }

    /// `Σⱼ weightⱼ·pₙⱼ` for every origin `n`, by passing each feed's weight back to those who fill it.
    ///
    /// Only feeds with weight left are visited, so a small circle of heavy reposters costs little.
    /// Once `must_stop` holds, what was not passed on is left in `weights`.
    pub(super) fn weighted_shares(
        &self,
        weights: &mut [f64],
        must_stop: impl Fn() -> bool,
    ) -> Result<Vec<f64>, Error> {
        let is_pending =
            |weight: f64, user: NodeId| weight > NEGLIGIBLE && self.dilution[user as usize] > 0.0;
        let mut queue: VecDeque<_> =
            self.graph.nodes().filter(|&user| is_pending(weights[user as usize], user)).collect();
        let mut totals = vec![0.0; weights.len()];
        let mut visits_left =
            self.graph.arc_count().saturating_mul(2000).saturating_add(100_000_000);
        for _ in (1..)
            .take_while(|feeds: &usize| !feeds.is_multiple_of(FEEDS_BETWEEN_LOOKS) || !must_stop())
        {
            let Some(user) = queue.pop_front() else { break };
            let per_post =
                std::mem::take(&mut weights[user as usize]) * self.dilution[user as usize];
            let leaders = self.graph.in_neighbors(user);
            let endless = || Error::EndlessReposting { user: self.graph.label(user).to_owned() };
            visits_left = visits_left.checked_sub(leaders.len()).ok_or_else(endless)?;
            for &leader in leaders {
                let (at, was_pending) =
                    (leader as usize, is_pending(weights[leader as usize], leader));
                totals[at] += self.post_rates[at] * per_post;
                weights[at] += self.repost_rates[at] * per_post;
                if !was_pending && is_pending(weights[at], leader) {
                    queue.push_back(leader);
                }
            }
        }
        Ok(totals)
    }
}
