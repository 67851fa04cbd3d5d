//! All files of a campaign, joined by their users' labels and turned into a model.

use anyhow::{Context, Result, anyhow};
use influmax::core::{Monitor, Stop};
use influmax::diffusion::Newsfeed;
use influmax::frankwolfe::Error;
use influmax::frankwolfe::campaign::{Campaign, CampaignModel, Content, Plan, Platform};
use influmax::graph::sprs::CsMatI;
use influmax::graph::{Graph, Labels, NodeId};

use super::Campaign as Flags;
use super::sources::{self, Entry, Kind, Network};
use super::users::Users;
use crate::common::{Common, Configure};
use crate::progress;
use crate::report::{Report, rounded};

/// The paper's price of a post, for each follower.
const PRICE_PER_FOLLOWER: f64 = 2.0;

pub(super) struct Market {
    labels: Labels,
    listings: Vec<Listing>,
}

/// One content type, on the ids of all users.
struct Listing {
    entry: Entry,
    graph: Graph,
    post_rates: Vec<f64>,
    repost_rates: Vec<f64>,
    users: Users,
}

impl Market {
    pub(super) fn read(flags: &Flags, common: &Common, report: &mut Report) -> Result<Self> {
        let entries = sources::entries(flags, common, report)?;
        let networks = entries
            .iter()
            .map(|entry| entry.read(flags, common, report))
            .collect::<Result<Vec<_>>>()?;
        let mut labels = Labels::default();
        for label in networks.iter().flat_map(|network| network.graph.labels().iter()) {
            labels.intern(label)?;
        }
        let sharing: Vec<usize> = entries
            .iter()
            .map(|entry| entries.iter().filter(|other| other.platform == entry.platform).count())
            .collect();
        let listing = |((entry, network), sharing)| {
            Listing::new(entry, network, sharing, &labels, common, report)
        };
        let listings =
            entries.into_iter().zip(networks).zip(sharing).map(listing).collect::<Result<_>>()?;
        Ok(Self { labels, listings })
    }

    pub(super) fn label(&self, user: NodeId) -> &str {
        self.labels.get(user).unwrap_or_default()
    }

    /// The label and share of everybody in a plan.
    pub(super) fn participants(&self, plan: &Plan) -> Vec<(String, f64)> {
        let named = |(content, user, share): (usize, _, _)| {
            (self.listings[content].entry.prefix() + self.label(user), share)
        };
        plan.bought().map(named).collect()
    }

    /// Also tells if a limit cut the newsfeed model short.
    pub(super) fn model(
        &self,
        flags: &Flags,
        common: &Common,
        report: &mut Report,
    ) -> Result<(CampaignModel, Option<Stop>)> {
        // Half of the time is kept for the solver.
        let clock =
            progress::limits("pushes", common.time_limit.map(|limit| limit / 2), None).start();
        let mut feeds = FeedRuns { flags, clock, interruption: None };
        let find = |label: &String| {
            self.labels
                .find(label)
                .with_context(|| format!("--advertiser: no user is labelled {label:?}"))
        };
        let advertiser = flags.advertiser.as_ref().map(find).transpose()?;
        let groups: Vec<&[Listing]> =
            self.listings.chunk_by(|a, b| a.entry.platform == b.entry.platform).collect();
        let platforms = groups.iter().map(|listings| feeds.platform(listings, report));
        let campaign = Campaign::across(platforms.collect::<Result<Vec<_>>>()?)
            .maybe(advertiser, Campaign::advertiser)
            .utility(flags.utility.clone())
            .combine_platforms(flags.combine_platforms);
        report.assume(format!("utility {}", flags.utility));
        report.assume("unless a table says otherwise, a post costs 2 for each follower");
        let model = self.with_audience(campaign, report)?.build().map_err(|error| match error {
            Error::OverfullFeed { platform, viewer, total, .. } => {
                let file = groups[platform][0].entry.file.display();
                anyhow!(
                    "{file}: the shares in the feed of {:?} sum to {}, which is above 1",
                    self.label(viewer),
                    rounded(total)
                )
            }
            other => other.into(),
        })?;
        Ok((model, feeds.interruption))
    }

    /// Applies what the tables say of users as viewers. A later table overrides an earlier one.
    fn with_audience(&self, campaign: Campaign, report: &mut Report) -> Result<Campaign> {
        let count = self.labels.len();
        let (mut weights, mut utilities) = (vec![1.0; count], std::collections::BTreeMap::new());
        let (mut categories, mut interests) = (Labels::default(), vec![Vec::new(); count]);
        for (id, user) in self.listings.iter().flat_map(|listing| &listing.users.0) {
            weights[*id as usize] = user.weight.unwrap_or(weights[*id as usize]);
            utilities.extend(user.utility.clone().map(|utility| (*id, utility)));
            if let Some(list) = &user.interests {
                let names = list.split([' ', ',', ';', '|']).filter(|name| !name.is_empty());
                interests[*id as usize] =
                    names.map(|name| categories.intern(name)).collect::<Result<_, _>>()?;
            }
        }
        let campaign = campaign.audience_weights(weights).own_utilities(utilities);
        if categories.is_empty() {
            return Ok(campaign);
        }
        let idle = interests.iter().filter(|list| list.is_empty()).count();
        report.assume(format!(
            "impressions count only between users with an interest in common; {idle} have none"
        ));
        Ok(campaign.interests(interests))
    }
}

impl Listing {
    /// The `sharing` content types of one graph split the default posting rates evenly.
    fn new(
        entry: Entry,
        network: Network,
        sharing: usize,
        labels: &Labels,
        common: &Common,
        report: &mut Report,
    ) -> Result<Self> {
        let ids: Vec<NodeId> =
            network.graph.labels().iter().filter_map(|label| labels.find(label)).collect();
        let (mut post_rates, mut repost_rates) = (vec![1.0; labels.len()], vec![1.0; labels.len()]);
        if let Some((posts, reposts)) = &network.rates {
            for ((&id, &posts), &reposts) in ids.iter().zip(posts).zip(reposts) {
                (post_rates[id as usize], repost_rates[id as usize]) = (posts, reposts);
            }
        }
        if entry.kind != Kind::Impressions {
            post_rates.iter_mut().for_each(|rate| *rate /= sharing as f64);
        }
        let users = entry
            .users
            .as_ref()
            .map(|path| Users::read(path, labels, common, report))
            .transpose()?
            .unwrap_or_default();
        let graph = network.graph.embedded(labels)?;
        Ok(Self {
            entry,
            graph,
            post_rates: users.column(post_rates, |user| user.rate),
            repost_rates,
            users,
        })
    }

    fn content(&self, impressions: CsMatI<f64, NodeId, usize>) -> Content {
        let is_measured = self.entry.kind == Kind::Impressions;
        let others = |user| {
            let follows =
                |&(other, share): &(NodeId, f64)| other != user && (share > 0.0 || !is_measured);
            self.graph.out_arcs(user).filter(follows).count() as f64
        };
        let followers =
            self.users.column(self.graph.nodes().map(others).collect(), |user| user.followers);
        let prices = followers.iter().map(|count| PRICE_PER_FOLLOWER * count).collect();
        Content::new(impressions, self.users.column(prices, |user| user.price))
            .rates(&self.post_rates[..])
            .caps(self.users.column(vec![1.0; followers.len()], |user| user.cap))
            .followers(followers)
            .maybe(self.entry.content_weight, Content::weight)
    }
}

/// The runs of the newsfeed model, which share one time limit.
struct FeedRuns<'a> {
    flags: &'a Flags,
    clock: Monitor<'static>,
    interruption: Option<Stop>,
}

impl FeedRuns<'_> {
    fn platform(&mut self, listings: &[Listing], report: &mut Report) -> Result<Platform> {
        let contents = if listings[0].entry.kind == Kind::Impressions {
            listings
                .iter()
                .map(|listing| listing.content(listing.graph.to_sprs().to_other_types()))
                .collect()
        } else {
            self.modelled_contents(listings, report)?
        };
        let weight = listings.iter().find_map(|listing| listing.entry.platform_weight);
        Ok(Platform::new(contents).maybe(weight, Platform::weight))
    }

    /// Runs the newsfeed model once on all posts, and gives each content type its part.
    fn modelled_contents(
        &mut self,
        listings: &[Listing],
        report: &mut Report,
    ) -> Result<Vec<Content>> {
        let Listing { entry, graph, repost_rates, .. } = &listings[0];
        let total = |user: usize| listings.iter().map(|listing| listing.post_rates[user]).sum();
        let post_rates: Vec<f64> = (0..graph.node_count()).map(total).collect();
        let with_own =
            |rates, listing: &Listing| listing.users.column(rates, |user| user.repost_rate);
        let newsfeed = match entry.kind {
            Kind::Direct => Newsfeed::direct(),
            _ => Newsfeed::new().repost_rates(listings.iter().fold(repost_rates.clone(), with_own)),
        };
        let newsfeed =
            newsfeed.post_rates(&post_rates[..]).maybe(self.flags.drop_below, Newsfeed::drop_below);
        let impressions = newsfeed.limits(self.clock.remaining()).run(graph)?;

        report.raise_to("lost_share", impressions.lost);
        let mut cause = format!("dropping shares below {}", impressions.drop_below);
        if impressions.stop != Stop::Complete {
            self.interruption = Some(impressions.stop);
            cause = format!("stopping early ({})", impressions.stop);
        }
        let lost = 100.0 * impressions.lost;
        report.assume(format!(
            "{}impressions from the newsfeed model: {cause} loses {lost:.2}%",
            entry.prefix()
        ));
        if let [only] = listings {
            return Ok(vec![only.content(impressions.shares)]);
        }
        let content =
            |listing: &Listing| {
                let part = |(own, all): (&f64, &f64)| if *all > 0.0 { own / all } else { 0.0 };
                Ok(listing.content(impressions.part(
                    listing.post_rates.iter().zip(&post_rates).map(part).collect::<Vec<_>>(),
                )?))
            };
        listings.iter().map(content).collect()
    }
}
