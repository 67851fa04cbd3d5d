//! From a description to a model: all platforms and content types become one matrix.
//!
//! An *offer* is a user's posts of one content type, and is a row. A *feed* is a user on one
//! platform, or on all if they are combined, and is a column. Impressions that cannot count (one's
//! own, the advertiser's feed, no shared interest) are left out here, once.

use im_core::{NodeId, check};
use sprs::CsMatI;

use super::exposure::Exposure;
use super::response::Utilities;
use super::{Campaign, CampaignModel, Content, Shape, Utility};
use crate::Error;

/// Measured shares are rounded, so they can sum to a little over 1.
const FULL_FEED: f64 = 1.0001;

/// Exact impressions lose less than this share, to rounding.
const NEGLIGIBLE_LOSS: f64 = 1e-9;

pub(super) fn model(mut campaign: Campaign) -> Result<CampaignModel, Error> {
    let users = validate(&campaign)?;
    campaign.interests.iter_mut().flatten().for_each(|categories| categories.sort_unstable());
    let weights = feed_weights(&campaign, users);
    let mut exposure = exposure(&campaign, users, &weights);

    let each_offer = |number: &dyn Fn(&Content, usize) -> f64| -> Vec<f64> {
        contents(&campaign)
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
    exposure.base =
        exposure.potentials(None, &each_offer(&|_, user| f64::from(is_advertiser(user))));

    let is_complete = contents(&campaign).all(|content| content.lost <= NEGLIGIBLE_LOSS);
    let utilities = Utilities::new(campaign.utility, campaign.own_utilities, users);
    let is_concave = utilities.all().all(Utility::is_concave)
        && campaign.propagation.is_none_or(|(shape, _)| shape == Shape::Concave);
    let reach = exposure.potentials(None, &caps);
    let reachable = reach.iter().map(|&potential| potential > 0.0).collect();
    Ok(CampaignModel {
        exposure,
        costs,
        caps,
        followers,
        weights,
        reachable,
        utilities,
        is_concave,
        is_complete,
    })
}

fn contents(campaign: &Campaign) -> impl Iterator<Item = &Content> {
    campaign.platforms.iter().flat_map(|platform| &platform.contents)
}

/// Returns the number of users.
fn validate(campaign: &Campaign) -> Result<usize, Error> {
    let users = contents(campaign).next().map_or(0, |content| content.impressions.rows());
    check::count(
        "the number of users",
        users,
        1,
        u32::MAX as usize / contents(campaign).count().max(1),
    )?;
    for (index, platform) in campaign.platforms.iter().enumerate() {
        check::that(
            !platform.contents.is_empty(),
            "a platform's number of content types",
            0,
            "at least 1",
        )?;
        check::non_negative("a platform's weight", platform.weight)?;
        let mut totals = vec![0.0; users];
        for content in &platform.contents {
            validate_content(content, users)?;
            content
                .impressions
                .iter()
                .for_each(|(share, (_, viewer))| totals[viewer as usize] += share);
        }
        if let Some((viewer, &total)) = (0..).zip(&totals).find(|&(_, &total)| total > FULL_FEED) {
            return Err(Error::OverfullFeed { platform: index, viewer, total });
        }
    }
    check::node_set("the advertiser", campaign.advertiser.as_slice(), users)?;
    campaign.audience_weights.check("audience_weights", users, check::non_negative)?;
    check::length("interests", campaign.interests.as_ref().map_or(users, Vec::len), users)?;

    let owners: Vec<NodeId> = campaign.own_utilities.iter().map(|&(user, _)| user).collect();
    check::node_set("own_utilities", &owners, users)?;
    for utility in campaign.own_utilities.iter().map(|(_, own)| own).chain([&campaign.utility]) {
        utility.check()?;
        let is_mixed = matches!(utility, Utility::MaxMin) && !owners.is_empty();
        check::that(!is_mixed, "a utility", utility, "additive when some users have their own")?;
        let is_reach = utility.threshold().is_some();
        let is_alike = is_reach == campaign.utility.threshold().is_some();
        check::that(
            is_alike,
            "a user's utility",
            utility,
            "reach if and only if the common one is",
        )?;
        let is_linear = !is_reach || campaign.propagation.is_none();
        check::that(
            is_linear,
            "the utility",
            utility,
            "other than reach under your own propagation",
        )?;
    }
    Ok(users)
}

fn validate_content(content: &Content, users: usize) -> Result<(), im_core::Error> {
    check::length("a column of impressions", content.impressions.rows(), users)?;
    check::length("a row of impressions", content.impressions.cols(), users)?;
    for (&share, (origin, viewer)) in &*content.impressions {
        let name = format_args!("the share of user {origin} in the feed of user {viewer}");
        check::that(share >= 0.0, name, share, "between 0 and 1")?;
    }
    check::fraction("the lost share of the impressions", content.lost)?;
    content.prices.check("prices", users, check::non_negative)?;
    content.rates.check("rates", users, check::non_negative)?;
    content.caps.check("caps", users, check::fraction)?;
    content
        .followers
        .iter()
        .try_for_each(|counts| counts.check("followers", users, check::non_negative))?;
    check::non_negative("a content type's weight", content.weight.unwrap_or(1.0))
}

/// The factor on the utility of each feed.
fn feed_weights(campaign: &Campaign, users: usize) -> Vec<f64> {
    let mut audience = campaign.audience_weights.to_vec(users);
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

fn exposure(campaign: &Campaign, users: usize, feed_weights: &[f64]) -> Exposure {
    let share_an_interest = |origin: usize, viewer: usize| {
        campaign.interests.as_ref().is_none_or(|interests| {
            interests[origin]
                .iter()
                .any(|category| interests[viewer].binary_search(category).is_ok())
        })
    };
    let entries = contents(campaign).map(|content| content.impressions.nnz()).sum();
    let (mut feeds, mut shares) = (Vec::with_capacity(entries), Vec::with_capacity(entries));
    let (mut offsets, mut factors) = (vec![0], Vec::new());
    for (index, platform) in campaign.platforms.iter().enumerate() {
        let (first_feed, platform_factor) =
            if campaign.combine_platforms { (0, platform.weight) } else { (index * users, 1.0) };
        for content in &platform.contents {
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
    Exposure {
        matrix: CsMatI::new((offsets.len() - 1, feed_weights.len()), offsets, feeds, shares),
        factors,
        users,
        base: vec![0.0; feed_weights.len()],
        propagation: campaign.propagation.clone().map(|(_, propagation)| propagation),
    }
}
