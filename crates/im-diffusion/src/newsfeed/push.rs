//! The shares of one origin, by pushing residuals to followers.
//!
//! A feed's residual is share that has arrived and has not been reposted yet. Pushing it moves it
//! to the feed's total and hands the followers their part. Whatever is left at the end has arrived
//! too, so it counts; only its reposts are lost.

use std::collections::VecDeque;

use im_core::NodeId;

use super::feeds::Feeds;

/// An origin gets this many pushes for each feed that it reaches. What still circulates is lost.
const MAX_ROUNDS: usize = 20_000;

/// One origin among heavy reposters can take minutes, so it looks at the limits this often.
const PUSHES_BETWEEN_LOOKS: usize = 1 << 14;

/// Residuals are pushed down to this part of the drop threshold, since several small ones can add
/// up to a share that is kept.
const PUSH_MARGIN: f64 = 0.25;
const LEAST_RESIDUAL: f64 = 1e-15;

/// The rows of consecutive origins.
#[derive(Default)]
pub(super) struct Rows {
    pub(super) ends: Vec<usize>,
    pub(super) viewers: Vec<NodeId>,
    pub(super) shares: Vec<f64>,
    pub(super) pushes: u64,
}

#[derive(Clone, Copy)]
struct Feed {
    dilution: f64,
    residual: f64,
    /// All that has arrived, the residual included.
    total: f64,
}

/// Working space. Between origins, all residuals and totals are 0.
#[derive(Default)]
pub(super) struct Pusher {
    feeds: Vec<Feed>,
    reached: Vec<NodeId>,
    queue: VecDeque<NodeId>,
}

impl Pusher {
    pub(super) fn rows(
        &mut self,
        model: &Feeds,
        origins: &[NodeId],
        drop_below: f64,
        follow_reposts: impl Fn() -> bool,
    ) -> Rows {
        if self.feeds.is_empty() {
            let empty = |&dilution| Feed { dilution, residual: 0.0, total: 0.0 };
            self.feeds = model.dilution.iter().map(empty).collect();
        }
        let mut rows = Rows::default();
        for &origin in origins {
            let least = LEAST_RESIDUAL.max(PUSH_MARGIN * drop_below);
            let mut threshold = if follow_reposts() { least } else { f64::INFINITY };
            self.send(model, origin, model.post_rates[origin as usize], threshold);
            let (followers, mut pushes) = (self.reached.len(), 0);
            while let Some(user) = self.queue.pop_front() {
                let residual = std::mem::take(&mut self.feeds[user as usize].residual);
                if pushes < MAX_ROUNDS.saturating_mul(self.reached.len()) {
                    self.send(model, user, model.repost_rates[user as usize] * residual, threshold);
                    pushes += 1;
                    if pushes % PUSHES_BETWEEN_LOOKS == 0 && !follow_reposts() {
                        threshold = f64::INFINITY;
                    }
                }
            }
            rows.pushes += pushes as u64;
            self.collect(followers, drop_below, &mut rows);
        }
        rows
    }

    /// Delivers posts at this rate to the followers of `sender`.
    #[inline]
    fn send(&mut self, model: &Feeds, sender: NodeId, rate: f64, threshold: f64) {
        if rate == 0.0 {
            return;
        }
        for &follower in model.graph.out_neighbors(sender) {
            let feed = &mut self.feeds[follower as usize];
            let (share, before) = (rate * feed.dilution, *feed);
            feed.residual += share;
            feed.total += share;
            if before.total == 0.0 && share > 0.0 {
                self.reached.push(follower);
            }
            if before.residual < threshold && feed.residual >= threshold {
                self.queue.push_back(follower);
            }
        }
    }

    /// The first feeds reached are the `followers`. They are always kept: it costs one entry for an
    /// arc, and somebody who follows thousands would otherwise have an empty feed.
    fn collect(&mut self, followers: usize, drop_below: f64, rows: &mut Rows) {
        let start = rows.viewers.len();
        let is_kept = |&&viewer: &&NodeId| self.feeds[viewer as usize].total >= drop_below;
        let (direct, further) = self.reached.split_at(followers);
        rows.viewers.extend(direct.iter().chain(further.iter().filter(is_kept)));
        rows.viewers[start..].sort_unstable();
        rows.shares
            .extend(rows.viewers[start..].iter().map(|&viewer| self.feeds[viewer as usize].total));
        rows.ends.push(rows.viewers.len());
        for viewer in self.reached.drain(..) {
            let feed = &mut self.feeds[viewer as usize];
            (feed.residual, feed.total) = (0.0, 0.0);
        }
    }
}
