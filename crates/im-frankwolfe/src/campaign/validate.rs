//! The checks on a campaign's description.

use im_core::numerics::vector::{dot, moved};
use im_core::{Effort, ImpressionOperator, NodeId, Product, Side, check};

use super::describe::Operator;
use super::implicit::FULL_FEED;
use super::{Campaign, Content, Utility};
use crate::Error;

/// An operator is checked on this many numbers.
const CHECK_WORK: usize = 50_000_000;

/// Returns the number of users.
pub(super) fn validate(campaign: &Campaign) -> Result<usize, Error> {
    let users = campaign.contents().next().map_or(0, |content| content.impressions.rows());
    check::count(
        "the number of users",
        users,
        1,
        u32::MAX as usize / campaign.contents().count().max(1),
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
            match &content.operator {
                Some(Operator(operator)) => {
                    let is_linear = campaign.propagation.is_none();
                    check::that(
                        is_linear,
                        "the propagation",
                        "your own",
                        "linear under an operator",
                    )?;
                    totals = moved(&totals, 1.0, &validate_operator(&**operator, users)?);
                }
                None => {
                    let entries = content.impressions.iter();
                    entries.for_each(|(share, (_, viewer))| totals[viewer as usize] += share);
                }
            }
        }
        if let Some((viewer, &total)) = (0..).zip(&totals).find(|&(_, &total)| total > FULL_FEED) {
            return Err(Error::OverfullFeed { platform: index, viewer, total });
        }
    }
    check::node_set("the advertiser", campaign.advertiser.as_slice(), users)?;
    campaign.audience_weights.check("audience_weights", users, check::non_negative)?;
    campaign.audience_sizes.check("audience_sizes", users, check::non_negative)?;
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

/// Returns how full each feed is at least. A wrong transpose would make the bounds false.
fn validate_operator(
    operator: &dyn ImpressionOperator,
    users: usize,
) -> Result<Vec<f64>, im_core::Error> {
    let uneven: Vec<f64> = (0..users).map(|user| 1.0 + (user * user % 7) as f64).collect();
    let mut effort = Effort::to(0.01);
    effort.work = CHECK_WORK;
    let ends = |side, input: &[f64]| {
        let Product { values, mut errors, .. } =
            operator.estimate(side, input, &mut Vec::new(), &effort);
        check::length("an operator's product", values.len(), users)?;
        errors.resize(users, 0.0);
        let high = moved(&values, 1.0, &errors);
        check::each("an operator's product", &high, check::non_negative)?;
        Ok::<_, im_core::Error>([moved(&values, -1.0, &errors), high])
    };
    let feeds = ends(Side::Feeds, &vec![1.0; users])?;
    let forward = feeds.each_ref().map(|feeds| dot(feeds, &uneven));
    let backward = ends(Side::Origins, &uneven)?.map(|origins| origins.iter().sum::<f64>());
    let agree = forward[0] <= backward[1] * FULL_FEED && backward[0] <= forward[1] * FULL_FEED;
    check::that(
        agree,
        "a sum by the transposed product",
        backward[0],
        format_args!("{}, as by the product", forward[0]),
    )?;
    let [least, _] = feeds;
    Ok(least)
}
