//! The description of a campaign: content types on platforms, and what the advertiser values.

use std::fmt;
use std::sync::Arc;

use im_core::{ImpressionOperator, NodeId, PerNode, Truncated};
use sprs::{CsMatI, SpIndex};

use super::exposure::Propagation;
use super::{Impression, Utility};

/// One type of post on one platform: who sees whose, and what they cost.
#[derive(Debug, Clone)]
#[must_use]
pub struct Content {
    pub(super) impressions: Arc<CsMatI<f64, NodeId, usize>>,
    /// If there is one, the matrix holds only its main shares.
    pub(super) operator: Option<Operator>,
    pub(super) lost: f64,
    pub(super) prices: PerNode,
    pub(super) rates: PerNode,
    pub(super) caps: PerNode,
    pub(super) followers: Option<PerNode>,
    pub(super) weight: Option<f64>,
}

#[derive(Clone)]
pub(super) struct Operator(pub(super) Arc<dyn ImpressionOperator>);

impl fmt::Debug for Operator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Operator").field("users", &self.0.user_count()).finish_non_exhaustive()
    }
}

impl Content {
    /// Entry `(n, j)` of the square matrix `impressions` is the share of `j`'s feed that comes from
    /// `n`, and `prices` are per post. A user with a price or a rate of 0 is free.
    ///
    /// The newsfeed model's `Impressions` serve as the matrix, and bring along what they have lost.
    /// A bare sprs matrix, such as a `CsMat<f64>`, is taken as complete.
    pub fn new<I: SpIndex>(
        impressions: impl Into<Truncated<CsMatI<f64, I, usize>>>,
        prices: impl Into<PerNode>,
    ) -> Self {
        let Truncated { kept, lost, .. } = impressions.into();
        Self {
            impressions: Arc::new(with_node_ids(kept.into_csr())),
            operator: None,
            lost,
            prices: prices.into(),
            rates: 1.0.into(),
            caps: 1.0.into(),
            followers: None,
            weight: None,
        }
    }

    /// The same, for impressions that are known only by their products, such as the newsfeed model's
    /// `NewsfeedOperator` or a model of your own.
    ///
    /// With [interests](Campaign::interests), each product takes one of the operator's for every
    /// distinct list of them.
    pub fn from_operator(
        impressions: impl ImpressionOperator + 'static,
        prices: impl Into<PerNode>,
    ) -> Self {
        let users = impressions.user_count();
        let (mut offsets, mut viewers, mut shares) = (vec![0], Vec::new(), Vec::new());
        for origin in 0..users {
            let mut row = impressions.main_shares(origin as NodeId);
            row.retain(|&(viewer, _)| (viewer as usize) < users);
            row.sort_unstable_by_key(|&(viewer, _)| viewer);
            row.dedup_by_key(|&mut (viewer, _)| viewer);
            viewers.extend(row.iter().map(|&(viewer, _)| viewer));
            shares.extend(row.iter().map(|&(_, share)| share));
            offsets.push(viewers.len());
        }
        let main_shares = CsMatI::new((users, users), offsets, viewers, shares);
        Self { operator: Some(Operator(Arc::new(impressions))), ..Self::new(main_shares, prices) }
    }

    im_core::setters! {
        /// `λ`: posts in the period that the budget covers. The default is 1.
        rates(rates: impl Into<PerNode>) => rates = rates.into();
        /// `r`: the largest share of their posts that users will sell. The default is 1.
        caps(caps: impl Into<PerNode>) => caps = caps.into();
        /// Follower counts, which sort users into [tiers](super::Tier). The default is the number of
        /// other feeds that a user appears in, or has a main share of.
        followers(followers: impl Into<PerNode>) => followers = Some(followers.into());
        /// `ζ`: how much an impression of this type counts. The default is 1 over the number of types
        /// on the platform.
        weight(weight: f64) => weight = Some(weight);
    }
}

/// Unlike `to_other_types`, it copies no shares. A matrix too wide for node ids loses its entries, and its shape
/// then fails the checks.
fn with_node_ids<I: SpIndex>(rows: CsMatI<f64, I, usize>) -> CsMatI<f64, NodeId, usize> {
    let shape = rows.shape();
    let (offsets, viewers, shares) = rows.into_raw_storage();
    let viewers = viewers.into_iter().map(|viewer| viewer.index() as NodeId).collect();
    CsMatI::try_new(shape, offsets, viewers, shares).unwrap_or_else(|_| CsMatI::zero((0, 0)))
}

/// The content types that share users' feeds.
#[derive(Debug, Clone)]
#[must_use]
pub struct Platform {
    pub(super) contents: Vec<Content>,
    pub(super) weight: f64,
}

impl Platform {
    /// A platform with these content types. Together they fill at most all of each feed.
    pub fn new(contents: impl IntoIterator<Item = Content>) -> Self {
        Self { contents: contents.into_iter().collect(), weight: 1.0 }
    }

    im_core::setters! {
        /// `σ`: how much the platform counts. The default is 1.
        weight(weight: f64);
    }
}

/// Describes a campaign. The [module's page](super) has the model and an example.
///
/// All platforms number their users alike; somebody who is absent from one has no impressions
/// there. By default there is no advertiser, and the utility is linear.
#[derive(Clone)]
#[must_use]
pub struct Campaign {
    pub(super) platforms: Vec<Platform>,
    pub(super) advertiser: Option<NodeId>,
    pub(super) utility: Utility,
    pub(super) own_utilities: Vec<(NodeId, Utility)>,
    pub(super) audience_weights: PerNode,
    pub(super) audience_sizes: PerNode,
    pub(super) interests: Option<Vec<Vec<u32>>>,
    pub(super) combine_platforms: bool,
    /// Whether the rule is concave, and the rule.
    pub(super) propagation: Option<(bool, Arc<Propagation>)>,
}

impl fmt::Debug for Campaign {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Campaign")
            .field("platforms", &self.platforms.len())
            .field("advertiser", &self.advertiser)
            .field("utility", &self.utility)
            .finish_non_exhaustive()
    }
}

impl Campaign {
    /// A campaign with one content type on one platform.
    pub fn new(content: Content) -> Self {
        Self::across([Platform::new([content])])
    }

    /// A campaign on several platforms, with one budget.
    pub fn across(platforms: impl IntoIterator<Item = Platform>) -> Self {
        Self {
            platforms: platforms.into_iter().collect(),
            advertiser: None,
            utility: Utility::Linear,
            own_utilities: Vec::new(),
            audience_weights: 1.0.into(),
            audience_sizes: 1.0.into(),
            interests: None,
            combine_platforms: false,
            propagation: None,
        }
    }

    im_core::setters! {
        /// The user who runs the campaign. All their posts serve it for free, and they are neither in
        /// the audience nor in a plan.
        advertiser(advertiser: NodeId) => advertiser = Some(advertiser);
        /// The utility of every user who has none of their own.
        utility(utility: Utility);
        /// Gives some users a utility of their own. Max-min cannot be mixed with others, and reach only
        /// with reach at other thresholds.
        own_utilities(utilities: impl IntoIterator<Item = (NodeId, Utility)>)
            => own_utilities = utilities.into_iter().collect();
        /// A factor on each user's utility; 0 takes the user out of the audience. The default is 1.
        /// Max-min only tells 0 from the rest.
        audience_weights(weights: impl Into<PerNode>) => audience_weights = weights.into();
        /// How many people with the same feed each user stands for. The utility and the
        /// [metrics](super::Metrics) count them all. The default is 1.
        audience_sizes(sizes: impl Into<PerNode>) => audience_sizes = sizes.into();
        /// Each user's categories of interest. An impression then counts only if its origin and its
        /// viewer have one in common.
        interests(interests: Vec<Vec<u32>>) => interests = Some(interests);
        /// Maximizes `Σⱼ U(Σₗ σₗ·ωₗⱼ)`, so that a user's returns diminish across platforms. The default
        /// is `Σₗ σₗ·Σⱼ U(ωₗⱼ)`, with each platform apart.
        combine_platforms(combine_platforms: bool);
        /// Replaces the linear rule `aₙ·pₙⱼ`. Given an impression and its origin's participation,
        /// `propagation` returns the campaign's share of the viewer's feed, which must be 0 at a
        /// participation of 0, and its finite derivative. It needs matrices, and no operator.
        /// Plans are then stationary points, without a bound.
        propagation(propagation: impl Fn(Impression, f64) -> (f64, f64) + Send + Sync + 'static)
            => propagation = Some((false, Arc::new(propagation)));
        /// The same, for a rule that never falls and has diminishing returns. Plans then keep their bound.
        concave_propagation(propagation: impl Fn(Impression, f64) -> (f64, f64) + Send + Sync + 'static)
            => propagation = Some((true, Arc::new(propagation)));
    }

    pub(super) fn contents(&self) -> impl Iterator<Item = &Content> {
        self.platforms.iter().flat_map(|platform| &platform.contents)
    }
}
