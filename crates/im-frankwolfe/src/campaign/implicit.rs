//! One content type whose impressions come from an operator, less those that cannot count.
//!
//! A user's share of their own feed is taken off by a bracket. Its lower end gives the products that
//! guide the search and prove the bound, and its upper end proves the value.

use std::collections::BTreeSet;
use std::sync::Arc;

use im_core::numerics::vector::largest_magnitude;
use im_core::{Effort, ImpressionOperator, NodeId, Product, Side};

use super::interests::Interests;

/// Measured shares are rounded, so they can sum to a little over 1.
pub(super) const FULL_FEED: f64 = 1.0001;

/// Guesses are kept for each group of interests if that takes at most this many numbers.
const MOST_GUESSED: usize = 1 << 25;

/// A bracket that is too wide is narrowed to this fraction of the width needed, so that later requests are met too.
const HEADROOM: f64 = 0.5;

#[derive(Clone)]
pub(super) struct Implicit {
    operator: Arc<dyn ImpressionOperator>,
    interests: Option<Arc<Interests>>,
    pub(super) content: usize,
    pub(super) first_feed: usize,
    /// For each group of interests and each [`Side`].
    guesses: Vec<[Vec<f64>; 2]>,
    own_shares: Vec<[f64; 2]>,
    /// Whether a user's bracket has turned out too costly to narrow.
    is_final: Vec<bool>,
    /// Whether a product had the wrong length, or was not finite although its input was.
    pub(super) has_failed: bool,
}

impl Implicit {
    pub(super) fn new(
        operator: &Arc<dyn ImpressionOperator>,
        interests: Option<Arc<Interests>>,
        content: usize,
        first_feed: usize,
    ) -> Self {
        let users = operator.user_count();
        let groups = interests.as_ref().map_or(1, |interests| interests.categories.len());
        let mut implicit = Self {
            operator: Arc::clone(operator),
            guesses: vec![
                Default::default();
                if groups * users <= MOST_GUESSED { groups } else { 1 }
            ],
            own_shares: vec![[0.0, 1.0]; users],
            is_final: vec![false; users],
            has_failed: false,
            interests,
            content,
            first_feed,
        };
        let is_idle =
            |user| implicit.interests.as_ref().is_some_and(|i| !i.users_overlap(user, user));
        let (idle, others): (Vec<usize>, Vec<usize>) = (0..users).partition(|&user| is_idle(user));
        idle.into_iter().for_each(|user| implicit.own_shares[user] = [0.0; 2]);
        let requests = others.into_iter().map(|user| (user as NodeId, f64::INFINITY));
        implicit.request(requests.collect(), &Effort::to(0.0));
        implicit
    }

    /// How many of the operator's products one of these takes.
    pub(super) fn product_count(&self) -> usize {
        self.interests.as_ref().map_or(1, |interests| interests.categories.len())
    }

    /// A product with the lower ends of the own shares taken off.
    pub(super) fn estimate(&mut self, side: Side, input: &[f64], effort: &Effort) -> Product {
        let mut product = self.among_shared_interests(side, input, effort);
        let is_finite = |vector: &[f64]| vector.iter().all(|entry| entry.is_finite());
        self.has_failed |=
            product.values.len() != input.len() || !is_finite(&product.values) && is_finite(input);
        product.values.resize(input.len(), f64::NAN);
        product.errors.resize(if effort.needs_errors { input.len() } else { 0 }, 0.0);
        for ((value, amount), [low, _]) in
            product.values.iter_mut().zip(input).zip(&self.own_shares)
        {
            *value -= amount * low;
        }
        product
    }

    /// The same operator without guesses, for inputs that are unlike those of the search.
    pub(super) fn afresh(&self) -> Self {
        Self {
            operator: Arc::clone(&self.operator),
            interests: self.interests.clone(),
            guesses: vec![Default::default(); self.guesses.len()],
            own_shares: self.own_shares.clone(),
            is_final: self.is_final.clone(),
            ..*self
        }
    }

    /// Vectors below and above the potentials of `plan`. The own shares are first narrowed
    /// until they move no potential by more than `tolerance` of itself, or of an even part of their total.
    pub(super) fn enclose(
        &mut self,
        plan: &[f64],
        tolerance: f64,
        [solving, narrowing]: [&Effort; 2],
    ) -> [Vec<f64>; 2] {
        let Product { values, errors, .. } = self.estimate(Side::Feeds, plan, solving);
        let before: Vec<f64> = self.own_shares.iter().map(|[low, _]| *low).collect();
        let bought = plan.iter().filter(|&&share| share > 0.0).count();
        let usual = values.iter().sum::<f64>().abs() / bought as f64;
        let request = |user: usize| {
            let ([low, high], width) =
                (self.own_shares[user], tolerance * values[user].max(usual) / plan[user]);
            (high - low > width && !self.is_final[user])
                .then_some((user as NodeId, HEADROOM * width))
        };
        self.request((0..plan.len()).filter_map(request).collect(), narrowing);

        let side = |end: usize, sign: f64| -> Vec<f64> {
            let own = |user: usize| plan[user] * (self.own_shares[user][end] - before[user]);
            (0..plan.len())
                .map(|user| (values[user] - own(user) + sign * errors[user]).max(0.0))
                .collect()
        };
        [side(1, -1.0), side(0, 1.0)]
    }

    /// Marks the users in whose feeds an impression from the `origins` counts. Those who are marked
    /// already cost no work.
    pub(super) fn mark_reached(&self, origins: &[bool], is_marked: &mut [bool]) {
        let mark = |is_member: &dyn Fn(usize) -> bool, is_marked: &mut [bool]| {
            let members: Vec<bool> =
                (0..origins.len()).map(|user| origins[user] && is_member(user)).collect();
            let is_open = |user: usize| !is_marked[user] && is_member(user);
            if members.contains(&true) && (0..origins.len()).any(is_open) {
                for (user, (mark, is_reached)) in
                    is_marked.iter_mut().zip(self.operator.reached_feeds(&members)).enumerate()
                {
                    *mark |= is_reached && is_member(user);
                }
            }
        };
        let Some(interests) = &self.interests else { return mark(&|_| true, is_marked) };
        let open = (0..origins.len()).filter(|&user| !is_marked[user]);
        for category in open.flat_map(|user| interests.of(user)).collect::<BTreeSet<_>>() {
            mark(&|user| interests.of(user).contains(category), is_marked);
        }
    }

    fn request(&mut self, requests: Vec<(NodeId, f64)>, effort: &Effort) {
        let brackets = self.operator.own_shares(&requests, effort);
        let was_cut_short = (effort.must_stop)();
        for ((user, width), [low, high]) in requests.into_iter().zip(brackets) {
            let own = &mut self.own_shares[user as usize];
            own[0] = own[0].max(low);
            own[1] = own[1].min(high).max(own[0]);
            self.is_final[user as usize] = !was_cut_short && HEADROOM * (own[1] - own[0]) > width;
        }
    }

    /// Each group sends apart, and is heard only by the groups that it overlaps.
    fn among_shared_interests(&mut self, side: Side, input: &[f64], effort: &Effort) -> Product {
        let Some(interests) = &self.interests else {
            return self.operator.estimate(
                side,
                input,
                &mut self.guesses[0][side as usize],
                effort,
            );
        };
        let (count, groups) =
            (interests.categories.len(), interests.groups.iter().map(|&g| g as usize));
        let mut sends = vec![false; count];
        groups.clone().zip(input).for_each(|(group, &amount)| sends[group] |= amount != 0.0);
        let mut total = Product::new(vec![0.0; input.len()], vec![0.0; input.len()]);
        for group in
            (0..count).filter(|&group| sends[group] && interests.groups_overlap(group, group))
        {
            if (effort.must_stop)() {
                // No feed is more than full, which is all that is known of the other groups.
                let most = match side {
                    Side::Feeds => largest_magnitude(input),
                    Side::Origins => input.iter().map(|weight| weight.abs()).sum(),
                };
                total.errors.iter_mut().for_each(|error| *error += FULL_FEED * most);
                break;
            }
            let own: Vec<f64> =
                groups.clone().zip(input).map(|(g, &x)| if g == group { x } else { 0.0 }).collect();
            let slot = group % self.guesses.len();
            let part =
                self.operator.estimate(side, &own, &mut self.guesses[slot][side as usize], effort);
            self.has_failed |= part.values.len() != input.len();
            let hears: Vec<bool> =
                (0..count).map(|other| interests.groups_overlap(group, other)).collect();
            for (sums, terms) in
                [(&mut total.values, part.values), (&mut total.errors, part.errors)]
            {
                let heard =
                    sums.iter_mut().zip(terms).zip(groups.clone()).filter(|(_, g)| hears[*g]);
                heard.for_each(|((sum, term), _)| *sum += term);
            }
        }
        total
    }
}
