//! From a description to a model: all platforms and content types become one matrix.
//!
//! An *offer* is a user's posts of one content type, and is a row. A *feed* is a user on one
//! platform, or on all if they are combined, and is a column. Impressions that cannot count (one's
//! own, the advertiser's feed, no shared interest) are left out here, once.

use std::sync::Arc;

use im_core::{NodeId, check};
use sprs::CsMatI;

use super::describe::Operator;
use super::exposure::Exposure;
use super::implicit::Implicit;
use super::interests::Interests;
use super::operators::Operators;
use super::utility::Utilities;
use super::validate::validate;
use super::{Campaign, CampaignModel, Content, Utility};
use crate::Error;

/// Exact impressions lose less than this share, to rounding.
const NEGLIGIBLE_LOSS: f64 = 1e-9;

/// The advertiser's potentials only guide the search.
const BASE_TOLERANCE: f64 = 1e-4;

impl Campaign {
    /// Checks the description, and lays it out for solving.
    ///
    /// # Errors
    /// If a number is negative, not finite or out of range, lengths differ, a user does not exist,
    /// or the shares of a feed sum to more than 1.0001.
    pub fn build(self) -> Result<CampaignModel, Error> {
        assemble(self)
    }
}

fn assemble(mut campaign: Campaign) -> Result<CampaignModel, Error> {
    let users = validate(&campaign)?;
    let interests = campaign.interests.take().map(Interests::new).map(Arc::new);
    let weights = feed_weights(&campaign, users);
    let mut exposure = exposure(&campaign, interests, users, &weights);

    let each_offer = |number: &dyn Fn(&Content, usize) -> f64| -> Vec<f64> {
        campaign
            .contents()
            .flat_map(|content| (0..users).map(move |user| number(content, user)))
            .collect()
    };
    let is_advertiser = |user: usize| campaign.advertiser == Some(user as NodeId);
    let costs = each_offer(&|content, user| content.prices.get(user) * content.rates.get(user));
    check::each("price times rate", &costs, check::non_negative)?;
    let caps =
        each_offer(&|content, user| if is_advertiser(user) { 0.0 } else { content.caps.get(user) });
    let followers = each_offer(&|content, user| match &content.followers {
        Some(followers) => followers.get(user),
        None => content.impressions.outer_view(user).map_or(0.0, |row| {
            row.iter().filter(|&(viewer, &share)| viewer != user && share > 0.0).count() as f64
        }),
    });
    let rates = each_offer(&|content, user| content.rates.get(user));
    let advertisers = each_offer(&|_, user| f64::from(is_advertiser(user)));
    exposure.explicit_base = exposure.explicit_potentials(None, &advertisers);
    exposure.base = exposure.least_potentials(&vec![0.0; caps.len()], BASE_TOLERANCE)?;

    let is_complete = campaign.contents().all(|content| content.lost <= NEGLIGIBLE_LOSS);
    let utilities = Utilities::new(campaign.utility, campaign.own_utilities, users);
    let is_concave = utilities.all().all(Utility::is_concave)
        && campaign.propagation.is_none_or(|(is_concave, _)| is_concave);
    let reachable = exposure.reached(&caps);
    Ok(CampaignModel {
        exposure,
        costs,
        caps,
        rates,
        followers,
        sizes: campaign.audience_sizes.to_vec(users),
        weights,
        reachable,
        utilities,
        is_concave,
        is_complete,
    })
}

/// The factor on the utility of each feed.
fn feed_weights(campaign: &Campaign, users: usize) -> Vec<f64> {
    let weight = |user| campaign.audience_weights.get(user) * campaign.audience_sizes.get(user);
    let mut audience: Vec<f64> = (0..users).map(weight).collect();
    if let Some(advertiser) = campaign.advertiser {
        audience[advertiser as usize] = 0.0;
    }
    if campaign.combine_platforms {
        return audience;
    }
    campaign
        .platforms
        .iter()
        .flat_map(|platform| audience.iter().map(|user| platform.weight * user))
        .collect()
}

fn exposure(
    campaign: &Campaign,
    interests: Option<Arc<Interests>>,
    users: usize,
    feed_weights: &[f64],
) -> Exposure {
    let share_an_interest =
        |origin, viewer| interests.as_ref().is_none_or(|all| all.users_overlap(origin, viewer));
    let mut implicit = Vec::new();
    let entries = campaign.contents().map(|content| content.impressions.nnz()).sum();
    let (mut feeds, mut shares) = (Vec::with_capacity(entries), Vec::with_capacity(entries));
    let (mut offsets, mut factors) = (vec![0], Vec::new());
    for (index, platform) in campaign.platforms.iter().enumerate() {
        let (first_feed, platform_factor) =
            if campaign.combine_platforms { (0, platform.weight) } else { (index * users, 1.0) };
        for content in &platform.contents {
            if let Some(Operator(operator)) = &content.operator {
                implicit.push(Implicit::new(
                    operator,
                    interests.clone(),
                    factors.len(),
                    first_feed,
                ));
            }
            factors.push(
                platform_factor * content.weight.unwrap_or(1.0 / platform.contents.len() as f64),
            );
            for (origin, row) in content.impressions.outer_iterator().enumerate() {
                for (viewer, &share) in row.iter() {
                    let counts = viewer != origin && feed_weights[first_feed + viewer] > 0.0;
                    if counts && share > 0.0 && share_an_interest(origin, viewer) {
                        feeds.push((first_feed + viewer) as NodeId);
                        shares.push(share);
                    }
                }
                offsets.push(feeds.len());
            }
        }
    }
    let advertiser = campaign.advertiser.map(|user| user as usize);
    let operators = (!implicit.is_empty())
        .then(|| Operators::new(implicit, &factors, feed_weights, advertiser, [users, entries]));
    let shape = (offsets.len() - 1, feed_weights.len());
    Exposure {
        matrix: Arc::new(CsMatI::new(shape, offsets, feeds, shares)),
        operators,
        is_explicit: campaign.contents().map(|content| content.operator.is_none()).collect(),
        explicit_base: vec![0.0; feed_weights.len()],
        factors,
        users,
        base: vec![0.0; feed_weights.len()],
        propagation: campaign.propagation.clone().map(|(_, propagation)| propagation),
    }
}
