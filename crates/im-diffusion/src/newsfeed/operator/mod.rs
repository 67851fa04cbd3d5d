//! The newsfeed model as an operator: a product is one sparse solve.
//!
//! The feeds' shares `x` of some posts solve `x = S⁻¹·F·(μ·x + λ·posts)`, where `F` says who follows
//! whom. The inverse of that system has no negative entry. So if a residual is at most `ε` times a
//! positive vector, the error is at most `ε` times that vector's solution, which is found once.

mod own_share;
mod solver;
mod system;

use std::fmt;
use std::sync::Arc;

use im_core::numerics::blocks::{collect, sum};
use im_core::{
    Effort, ImpressionOperator, Monitor, NodeId, PerNode, Pool, Product, Side, Stop, check,
};
use rayon::prelude::*;

use self::own_share::{Pusher, Rates};
use self::solver::Solver;
use super::feeds::Feeds;
use crate::Error;

/// A solve takes about this many passes over the arcs.
const PASSES_OF_A_SOLVE: usize = 20;

/// The impressions of the [newsfeed model](super::Newsfeed), with nothing dropped, in memory that is
/// proportional to the graph. A campaign takes it through `Content::from_operator`.
///
/// ```
/// use im_core::ImpressionOperator;
/// use im_diffusion::Newsfeed;
/// use im_graph::{Direction, Graph};
///
/// let chain = Graph::from_edges(Direction::Directed, 3, [(0, 1), (1, 2)])?;
/// let feeds = Newsfeed::new().operator(&chain)?.product(&[1.0, 0.0, 0.0]);
/// assert!((feeds[2] - 0.25).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
pub struct NewsfeedOperator {
    model: Arc<Model>,
    /// The part of each origin's posts that is of this content type.
    parts: PerNode,
    stop: Stop,
}

struct Model {
    feeds: Feeds,
    /// Indexed by [`Side`].
    solvers: [Solver; 2],
    rates: Vec<Rates>,
    pushers: Pool<Pusher>,
}

impl NewsfeedOperator {
    pub(super) fn new(feeds: Feeds, monitor: &Monitor) -> Result<Self, Error> {
        let (forward, is_known) = Solver::new(&feeds, Side::Feeds, monitor);
        let (backward, is_also_known) = Solver::new(&feeds, Side::Origins, monitor);
        let stop = monitor.cut_short().unwrap_or(Stop::Complete);
        if stop == Stop::Complete && !(is_known && is_also_known) {
            return Err(Error::EndlessReposting { user: feeds.heaviest_reposter().to_owned() });
        }
        let solvers = [forward, backward];
        let rates = feeds.graph.nodes().map(|user| Rates::new(&feeds, &solvers, user)).collect();
        let model = Model { feeds, solvers, rates, pushers: Pool::default() };
        Ok(Self { model: Arc::new(model), parts: 1.0.into(), stop })
    }

    /// The operator of one content type, which makes up the given part of each origin's posts.
    ///
    /// # Errors
    /// Unless there is a part from 0 to 1 for each user.
    pub fn content_type(&self, parts: impl Into<PerNode>) -> Result<Self, Error> {
        let (parts, users) = (parts.into(), self.user_count());
        parts.check("parts", users, check::fraction)?;
        Ok(Self {
            parts: collect(users, |at| parts.get(at) * self.parts.get(at)).into(),
            ..self.clone()
        })
    }

    /// Why its preparation ended. After a limit its errors are true, but too large to prove anything.
    pub fn stop(&self) -> Stop {
        self.stop
    }

    /// The mean number of feeds that a post has passed through, in the feed where that mean is highest. It is 2 if
    /// all rates are equal. The work of a product grows with it.
    pub fn longest_mean_chain(&self) -> f64 {
        self.model.solvers[Side::Feeds as usize].amplification
    }

    fn post_rate(&self, user: usize) -> f64 {
        self.model.feeds.post_rates[user] * self.parts.get(user)
    }

    fn exact(&self, side: Side, input: &[f64]) -> Vec<f64> {
        self.estimate(side, input, &mut Vec::new(), &Effort::to(1e-15)).values
    }

    /// By pushes, and by a whole solve where those would take longer.
    fn own_share(&self, request: (NodeId, f64), pusher: &mut Pusher, effort: &Effort) -> [f64; 2] {
        let (user, width, users) = (request.0 as usize, request.1, self.user_count());
        if user >= users || self.post_rate(user) == 0.0 {
            return [0.0; 2];
        }
        let solve = PASSES_OF_A_SOLVE * self.model.solvers[0].system.size();
        let pushed = pusher.bracket(
            (&self.model.feeds, &self.model.rates),
            request,
            effort.work.min(solve),
            effort.must_stop,
        );
        let [low, high] = pushed.map(|share| share * self.parts.get(user));
        if high - low <= width || effort.work < 2 * solve {
            return [low, high];
        }
        let (posts, mut effort) = (collect(users, |at| f64::from(at == user)), *effort);
        (effort.tolerance, effort.needs_errors) = (0.5 * width * users as f64, true);
        let Product { values, errors, .. } =
            self.estimate(Side::Feeds, &posts, &mut Vec::new(), &effort);
        let low = low.max(values[user] - errors[user]);
        [low, high.min(values[user] + errors[user]).max(low)]
    }
}

impl ImpressionOperator for NewsfeedOperator {
    fn user_count(&self) -> usize {
        self.model.feeds.dilution.len()
    }

    fn product(&self, posts: &[f64]) -> Vec<f64> {
        self.exact(Side::Feeds, posts)
    }

    fn transposed_product(&self, feeds: &[f64]) -> Vec<f64> {
        self.exact(Side::Origins, feeds)
    }

    /// An input of the wrong length gives NaN.
    fn estimate(
        &self,
        side: Side,
        input: &[f64],
        guess: &mut Vec<f64>,
        effort: &Effort,
    ) -> Product {
        let users = self.user_count();
        let mean = sum(input.len(), |at| input[at].abs()) / users as f64;
        if input.len() != users || !mean.is_normal() {
            let is_zero = input.len() == users && mean.is_finite();
            let values = vec![if is_zero { 0.0 } else { f64::NAN }; users];
            return Product::new(values.clone(), values);
        }
        // The input is scaled to a mean of 1, so a guess serves whatever its size.
        let (Solver { system, gains, amplification }, feeds) =
            (&self.model.solvers[side as usize], &self.model.feeds);
        let source = collect(users, |at| match side {
            Side::Feeds => input[at] / mean * self.post_rate(at),
            Side::Origins => input[at] / mean * feeds.dilution[at],
        });
        guess.resize(users, 0.0);
        let residual = |solution: &[f64]| system.residual(&source, solution);
        let mut on_residual = *effort;
        on_residual.tolerance /= amplification;
        on_residual.reduction /= amplification;
        // Within the pool, this thread does not sleep and wake for each step.
        let left = rayon::scope(|_| system.solve(residual, guess, &on_residual));
        let factor = |at| mean * if side == Side::Feeds { 1.0 } else { self.post_rate(at) };
        let error_count = if effort.needs_errors { users } else { 0 };
        Product::new(
            collect(users, |at| factor(at) * guess[at]),
            collect(error_count, |at| factor(at) * left * gains[at]),
        )
    }

    /// The work is split evenly, and then once more among the users for whom that was too little.
    fn own_shares(&self, requests: &[(NodeId, f64)], effort: &Effort) -> Vec<[f64; 2]> {
        let mut brackets = vec![[0.0, 1.0]; requests.len()];
        let mut open: Vec<_> = requests.iter().copied().zip(&mut brackets).collect();
        let mut share = *effort;
        share.work = 0;
        while !open.is_empty() && effort.work / open.len() / 8 >= share.work {
            share.work = (effort.work / open.len()).max(1);
            open.par_chunks_mut(64).filter(|_| !(effort.must_stop)()).for_each(|chunk| {
                self.model.pushers.with(|pusher| {
                    for (request, bracket) in chunk {
                        **bracket = self.own_share(*request, pusher, &share);
                    }
                });
            });
            open.retain(|((_, width), [low, high])| high - low > *width);
        }
        brackets
    }

    fn reached_feeds(&self, origins: &[bool]) -> Vec<bool> {
        let posts = |user: usize| origins.get(user) == Some(&true) && self.post_rate(user) > 0.0;
        self.model.feeds.reached_by(posts)
    }

    fn main_shares(&self, origin: NodeId) -> Vec<(NodeId, f64)> {
        if origin as usize >= self.user_count() {
            return Vec::new();
        }
        let (feeds, rate) = (&self.model.feeds, self.post_rate(origin as usize));
        let followers = feeds.graph.out_neighbors(origin).iter();
        followers.map(|&follower| (follower, rate * feeds.dilution[follower as usize])).collect()
    }
}

impl fmt::Debug for NewsfeedOperator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("NewsfeedOperator")
            .field("users", &self.user_count())
            .finish_non_exhaustive()
    }
}
