//! All sources of a campaign, joined by their users' labels and turned into a model.

use std::collections::BTreeMap;

use im_core::{Limits, Monitor, NodeId, Stop, Truncated};
use im_diffusion::Newsfeed;
use im_frankwolfe::campaign::{Campaign, CampaignModel, Content, Plan, Platform, Utility};
use im_graph::sprs::CsMatI;
use im_graph::{Graph, Labels};

use super::source::Data;
use super::users::Users;
use super::{CampaignProblem, CampaignSource, Options, period};
use crate::error::{ensure, unsuitable};
use crate::input::Reading;
use crate::report::rounded;
use crate::{Amounts, Configure, Error, Input};

/// The paper's price of a post, for each follower.
const PRICE_PER_FOLLOWER: f64 = 2.0;

#[derive(Default)]
pub(super) struct Market {
    labels: Labels,
    content_types: Vec<ContentType>,
    pub(super) missing_originals: Option<usize>,
    pub(super) lost_share: Option<f64>,
    /// The limit that cut the newsfeed model short, if one did.
    pub(super) interruption: Option<Stop>,
}

/// A source on the ids of all users.
struct ContentType {
    source: CampaignSource,
    /// Followers, or for measured impressions the shares as weights.
    graph: Graph,
    post_rates: Vec<f64>,
    repost_rates: Vec<f64>,
    users: Users,
}

/// The posting and reposting rates of a graph's own nodes; empty unless a log gave them.
type Rates = (Vec<f64>, Vec<f64>);

impl Market {
    pub(super) fn read(problem: &CampaignProblem, reading: &mut Reading) -> Result<Self, Error> {
        let mut market = Self::default();
        let sources = CampaignSource::read_all(&problem.sources, reading)?;
        let networks: Vec<_> = sources
            .iter()
            .map(|source| market.read_network(source, &problem.options, reading))
            .collect::<Result<_, _>>()?;
        for label in networks.iter().flat_map(|(graph, _)| graph.labels().iter()) {
            market.labels.intern(label)?;
        }
        let labels = &market.labels;
        for (source, (graph, (posts, reposts))) in sources.iter().zip(networks) {
            let (mut post_rates, mut repost_rates) =
                (vec![1.0; labels.len()], vec![1.0; labels.len()]);
            let ids = graph.labels().iter().filter_map(|label| labels.find(label));
            for ((id, posts), reposts) in ids.zip(posts).zip(reposts) {
                post_rates[id as usize] = posts;
                repost_rates[id as usize] = reposts;
            }
            // The content types of one graph split the default posting rates evenly.
            if !source.is_measured() {
                let sharing =
                    sources.iter().filter(|other| other.platform == source.platform).count();
                post_rates.iter_mut().for_each(|rate| *rate /= sharing as f64);
            }
            let users = source.users.as_ref().map(|users| Users::read(users, labels, reading));
            let users = users.transpose()?.unwrap_or_default();
            market.content_types.push(ContentType {
                source: source.clone(),
                graph: graph.embedded(labels)?,
                post_rates: users.column(post_rates, |user| user.rate),
                repost_rates,
                users,
            });
        }
        Ok(market)
    }

    fn read_network(
        &mut self,
        source: &CampaignSource,
        options: &Options,
        reading: &mut Reading,
    ) -> Result<(Graph, Rates), Error> {
        let input = match &source.data {
            Data::Graph(graph) | Data::Direct(graph) => {
                return Ok((reading.unweighted_graph(graph, options.weights)?, Rates::default()));
            }
            Data::Impressions(shares) => {
                let graph = reading.arcs(shares)?;
                ensure(
                    graph.has_weights(),
                    format!("{}: it has no share column", shares.name("the impressions")),
                )?;
                return Ok((graph, Rates::default()));
            }
            Data::Log(input) => input,
        };
        let log = reading.log(input)?;
        *self.missing_originals.get_or_insert(0) += log.missing_originals;
        Ok((log.graph.clone(), period::rates(log, &input.name("the log"), options, reading)?))
    }

    pub(super) fn label(&self, user: NodeId) -> &str {
        self.labels.get(user).unwrap_or_default()
    }

    /// The label and share of everybody in a plan.
    pub(super) fn participants(&self, plan: &Plan) -> Result<Amounts, Error> {
        let name =
            |content: usize, user| self.content_types[content].source.prefix() + self.label(user);
        Amounts::ranked(plan.bought().map(|(content, user, share)| (name(content, user), share)))
    }

    pub(super) fn model(
        &mut self,
        problem: &CampaignProblem,
        reading: &mut Reading,
    ) -> Result<CampaignModel, Error> {
        let unknown = |label| unsuitable(format!("--advertiser: no user is labelled {label:?}"));
        let advertiser = problem
            .advertiser
            .as_ref()
            .map(|label| self.labels.find(label).ok_or_else(|| unknown(label)))
            .transpose()?;
        // Half of the time is kept for the solver.
        let time = problem.limits.time_limit().map(|limit| limit / 2);
        let clock = problem.limits.clone().without_work().maybe(time, Limits::time).start();
        let groups: Vec<_> =
            self.content_types.chunk_by(|a, b| a.source.platform == b.source.platform).collect();
        let mut platforms = Vec::new();
        for group in &groups {
            let contents = if group[0].source.is_measured() {
                group.iter().map(|own| own.content(own.graph.to_sprs().to_other_types())).collect()
            } else {
                let (contents, lost, stop) =
                    modelled_contents(group, problem.options.drop_below, &clock, reading)?;
                self.lost_share = Some(lost.max(self.lost_share.unwrap_or(0.0)));
                self.interruption =
                    Some(stop).filter(|&stop| stop != Stop::Complete).or(self.interruption);
                contents
            };
            let weight = group.iter().find_map(|own| own.source.options.platform_weight);
            platforms.push(Platform::new(contents).maybe(weight, Platform::weight));
        }
        reading.assume(format!("utility {}", problem.chosen_utility()));
        reading.assume("unless a table says otherwise, a post costs 2 for each follower");
        let campaign = Campaign::across(platforms)
            .maybe(advertiser, Campaign::advertiser)
            .maybe(problem.options.combine_platforms, Campaign::combine_platforms);
        self.with_audience(campaign, problem.chosen_utility(), reading)?.build().map_err(|error| match error {
            im_frankwolfe::Error::OverfullFeed { platform, viewer, total } => {
                let file = match &groups[platform][0].source.data {
                    Data::Impressions(Input::File(path)) => format!("{}: ", path.display()),
                    _ => String::new(),
                };
                let (viewer, total) = (self.label(viewer), rounded(total));
                unsuitable(format!(
                    "{file}the shares in the feed of {viewer:?} sum to {total}, which is above 1"
                ))
            }
            other => other.into(),
        })
    }

    /// Applies what is said of users as viewers. A later source overrides an earlier one.
    fn with_audience(
        &self,
        campaign: Campaign,
        common: Utility,
        reading: &mut Reading,
    ) -> Result<Campaign, Error> {
        let mut weights = vec![1.0; self.labels.len()];
        let mut interests = vec![Vec::new(); self.labels.len()];
        let (mut utilities, mut categories) = (BTreeMap::new(), Labels::default());
        let is_reach = matches!(common, Utility::Reach { .. });
        let users = || self.content_types.iter().flat_map(|own| &own.users.0);
        if !is_reach && users().any(|(_, user)| user.threshold.is_some()) {
            reading.assume("the users' thresholds are ignored, since the utility is not reach");
        }
        for (id, user) in users() {
            weights[*id as usize] = user.weight.unwrap_or(weights[*id as usize]);
            let reach =
                user.threshold.filter(|_| is_reach).map(|threshold| Utility::Reach { threshold });
            utilities.extend(user.utility.clone().or(reach).map(|utility| (*id, utility)));
            if let Some(list) = user.interests.as_deref().map(str::to_lowercase) {
                let names = list.split([' ', ',', ';', '|']).filter(|name| !name.is_empty());
                interests[*id as usize] =
                    names.map(|name| categories.intern(name)).collect::<Result<_, _>>()?;
            }
        }
        let campaign = campaign.utility(common).audience_weights(weights).own_utilities(utilities);
        if categories.is_empty() {
            return Ok(campaign);
        }
        let idle = interests.iter().filter(|list| list.is_empty()).count();
        reading.assume(format!(
            "impressions count only between users with an interest in common; {idle} have none"
        ));
        Ok(campaign.interests(interests))
    }
}

impl ContentType {
    fn content(&self, impressions: impl Into<Truncated<CsMatI<f64, NodeId, usize>>>) -> Content {
        let follower_count = |user| {
            let follows = |&(other, share): &(NodeId, f64)| {
                other != user && (share > 0.0 || !self.source.is_measured())
            };
            self.graph.out_arcs(user).filter(follows).count() as f64
        };
        let followers = self
            .users
            .column(self.graph.nodes().map(follower_count).collect(), |user| user.followers);
        let prices = followers.iter().map(|count| PRICE_PER_FOLLOWER * count).collect();
        Content::new(impressions, self.users.column(prices, |user| user.price))
            .rates(&self.post_rates)
            .caps(self.users.column(vec![1.0; followers.len()], |user| user.cap))
            .followers(followers)
            .maybe(self.source.options.content_weight, Content::weight)
    }
}

/// Runs the newsfeed model once on all posts of a platform, and gives each content type its part. Also
/// returns the share that was lost, and why the run ended.
fn modelled_contents(
    group: &[ContentType],
    drop_below: Option<f64>,
    clock: &Monitor,
    reading: &mut Reading,
) -> Result<(Vec<Content>, f64, Stop), Error> {
    let ContentType { source, graph, repost_rates, .. } = &group[0];
    let total = |user: usize| group.iter().map(|own| own.post_rates[user]).sum();
    let post_rates: Vec<f64> = (0..graph.node_count()).map(total).collect();
    let with_own = |rates, own: &ContentType| own.users.column(rates, |user| user.repost_rate);
    let newsfeed = match source.data {
        Data::Direct(_) => Newsfeed::direct(),
        _ => Newsfeed::new().repost_rates(group.iter().fold(repost_rates.clone(), with_own)),
    };
    let newsfeed = newsfeed.post_rates(&post_rates).maybe(drop_below, Newsfeed::drop_below);
    let impressions = newsfeed.limits(clock.remaining()).run(graph)?;

    let (lost, stop) = (impressions.lost, impressions.stop);
    let cause = match stop {
        Stop::Complete => format!("dropping shares below {}", impressions.drop_below),
        _ => format!("stopping early ({stop})"),
    };
    let (prefix, percent) = (source.prefix(), 100.0 * lost);
    reading.assume(format!(
        "{prefix}impressions from the newsfeed model: {cause} loses {percent:.2}%"
    ));
    if let [only] = group {
        return Ok((vec![only.content(impressions)], lost, stop));
    }
    let content = |own: &ContentType| {
        let part = |(own, all): (&f64, &f64)| if *all > 0.0 { own / all } else { 0.0 };
        let parts: Vec<f64> = own.post_rates.iter().zip(&post_rates).map(part).collect();
        Ok(own.content(impressions.content_type(parts)?))
    };
    Ok((group.iter().map(content).collect::<Result<_, Error>>()?, lost, stop))
}
