//! All sources of a campaign, joined by their users' labels and turned into a model.

use im_core::{Limits, NodeId, Stop};
use im_files::rounded;
use im_frankwolfe::campaign::{Campaign, CampaignModel, Content, Platform, Utility};
use im_graph::Graph;

use super::audience::Audience;
use super::contents::{self, ContentType, Contents};
use super::directory::Directory;
use super::newsfeed::{Feeds, Needs};
use super::period;
use super::problem::CampaignProblem;
use super::source::{CampaignSource, Data};
use super::unseen::{ONE_IMPRESSION, Unseen};
use super::users::Users;
use crate::error::{ensure, unsuitable};
use crate::input::Reading;
use crate::options::Configure;
use crate::{Error, Input};

#[derive(Default)]
pub(super) struct Market {
    pub(super) directory: Directory,
    pub(super) content_types: Vec<ContentType>,
    unseen: Unseen,
    pub(super) missing_originals: Option<usize>,
    pub(super) lost_share: Option<f64>,
    /// The limit that cut the newsfeed model short, if one did.
    pub(super) interruption: Option<Stop>,
}

pub(super) struct Models {
    pub(super) searched: CampaignModel,
    /// The same with all its impressions, if the search lacks some.
    pub(super) whole: Option<CampaignModel>,
    /// The arcs of all operators, once for each distinct list of interests.
    pub(super) operator_arcs: usize,
}

/// What a log says of its graph's own nodes. It is empty for other sources.
#[derive(Default)]
struct Accounts {
    posts: Vec<f64>,
    reposts: Vec<f64>,
    /// The share of each user's reposts whose author is another known user.
    traced: Vec<f64>,
    followers: Vec<Option<f64>>,
    names: Vec<Option<String>>,
    merges_lookalikes: bool,
}

impl Market {
    pub(super) fn read(problem: &CampaignProblem, reading: &mut Reading) -> Result<Self, Error> {
        let mut market = Self::default();
        let sources = CampaignSource::read_all(&problem.sources(), reading)?;
        let mut networks = Vec::new();
        for source in &sources {
            let (mut graph, mut accounts) = market.read_network(source, problem, reading)?;
            let known = &mut market.directory.labels;
            if let Some(file) = source.data.source().filter(|_| !known.is_empty()) {
                graph = graph.with_labels(reading.respelt(file, graph.labels(), known)?)?;
            }
            let ids = graph.labels().iter().map(|label| known.intern(label));
            let ids: Vec<NodeId> = ids.collect::<Result<_, _>>()?;
            for (&id, name) in ids.iter().zip(std::mem::take(&mut accounts.names)) {
                name.into_iter().for_each(|name| market.directory.add_name(id, name));
            }
            networks.push((graph, ids, accounts));
        }
        if networks.iter().any(|(.., accounts)| accounts.merges_lookalikes) {
            reading.merge_lookalikes();
        }
        let directory = &market.directory;
        let count = directory.labels.len();
        for (source, (graph, ids, accounts)) in sources.iter().zip(networks) {
            let mut post_rates = placed(accounts.posts, &ids, vec![1.0; count]);
            // The content types of one graph split the default posting rates evenly.
            if !source.is_measured() {
                let sharing =
                    sources.iter().filter(|other| other.platform == source.platform).count();
                post_rates.iter_mut().for_each(|rate| *rate /= sharing as f64);
            }
            let users = source.users.as_ref().map(|users| Users::read(users, directory, reading));
            let users = users.transpose()?.unwrap_or_default();
            let mut counts = placed(accounts.followers, &ids, vec![None; count]);
            for (id, user) in &users.0 {
                counts[*id as usize] = user.followers.or(counts[*id as usize]);
            }
            let is_log = matches!(source.data, Data::Log(_));
            let true_counts = (is_log && counts.iter().any(Option::is_some)).then_some(counts);
            let mut reposts = accounts.reposts;
            // A relay has only the known authors' posts to repost.
            if true_counts.is_some() {
                reposts.iter_mut().zip(accounts.traced).for_each(|(rate, share)| *rate *= share);
            }
            market.content_types.push(ContentType {
                source: source.clone(),
                graph: graph.embedded(&directory.labels)?,
                post_rates: users.column(post_rates, |user| user.rate),
                repost_rates: placed(reposts, &ids, vec![1.0; count]),
                true_counts,
                world: None,
                users,
            });
        }
        market.add_unseen_followers()?;
        Ok(market)
    }

    fn add_unseen_followers(&mut self) -> Result<(), Error> {
        self.unseen = Unseen::after(self.directory.labels.len());
        let is_one_platform =
            |a: &ContentType, b: &ContentType| a.source.platform == b.source.platform;
        for group in self.content_types.chunk_by_mut(is_one_platform) {
            if let Some(counts) = group.iter().find_map(|own| own.true_counts.clone()) {
                self.unseen.add(&group[0].source.platform, &group[0].graph, &counts);
                group
                    .iter_mut()
                    .for_each(|own| _ = own.true_counts.get_or_insert_with(|| counts.clone()));
            }
        }
        for group in self.content_types.chunk_by_mut(is_one_platform) {
            for (at, own) in group.iter_mut().enumerate() {
                own.add_unseen(&self.unseen, at == 0)?;
            }
        }
        Ok(())
    }

    /// Whether any platform has true follower counts.
    pub(super) fn has_true_counts(&self) -> bool {
        self.content_types.iter().any(|own| own.true_counts.is_some())
    }

    /// The posts and reposts in each user's feed, if the only source is a log without follower counts.
    pub(super) fn logged_feeds(&self) -> Option<Vec<f64>> {
        let [own] = &self.content_types[..] else { return None };
        let is_log = matches!(own.source.data, Data::Log(_)) && own.true_counts.is_none();
        let reposts = own.users.column(own.repost_rates.clone(), |user| user.repost_rate);
        let activity = |&user: &NodeId| own.post_rates[user as usize] + reposts[user as usize];
        let feed = |user| own.graph.in_neighbors(user).iter().map(activity).sum();
        is_log.then(|| own.graph.nodes().map(feed).collect())
    }

    fn read_network(
        &mut self,
        source: &CampaignSource,
        options: &CampaignProblem,
        reading: &mut Reading,
    ) -> Result<(Graph, Accounts), Error> {
        let input = match &source.data {
            Data::Graph(graph) | Data::Direct(graph) => {
                return Ok((
                    reading.unweighted_graph(graph, options.weights)?,
                    Accounts::default(),
                ));
            }
            Data::Impressions(shares) => {
                let graph = reading.arcs(shares)?;
                ensure(
                    graph.has_weights(),
                    format!("{}: it has no share column", shares.name("the impressions")),
                )?;
                return Ok((graph, Accounts::default()));
            }
            Data::Log(input) => input,
        };
        let log = reading.log(input)?;
        let name = input.source().cloned().unwrap_or_else(|| "the log".into());
        log.check_followers()
            .map_err(|error| im_files::table::ReadOptions::new().explain(&name, error))?;
        *self.missing_originals.get_or_insert(0) += log.missing_originals;
        let (graph, followers, names) =
            (log.graph.clone(), log.followers.clone(), log.names.clone());
        let traced = |user: NodeId| {
            let retweets: f64 = log.weighted_graph.in_arcs(user).map(|(_, count)| count).sum();
            retweets / log.reposts[user as usize].max(1.0)
        };
        let traced = graph.nodes().map(traced).collect();
        let merges_lookalikes = log.merges_lookalikes;
        let (posts, reposts) = period::rates(log, &input.name("the log"), options, reading)?;
        Ok((graph, Accounts { posts, reposts, traced, followers, names, merges_lookalikes }))
    }

    pub(super) fn models(
        &mut self,
        problem: &CampaignProblem,
        reading: &mut Reading,
    ) -> Result<Models, Error> {
        let labels = &self.directory.labels;
        let id = |label: &crate::options::Label| {
            reading.id(labels, "advertiser", "user", self.directory.resolve(&label.0))
        };
        let advertiser = problem.advertiser.as_ref().map(id).transpose()?;
        let utility = match problem.chosen_utility() {
            // Any sliver of a post would reach all of an account's followers.
            Utility::Reach { threshold: 0.0 }
                if self.has_true_counts() && problem.reach_threshold.is_none() =>
            {
                Utility::Reach { threshold: ONE_IMPRESSION }
            }
            utility => utility,
        };
        // Half of the time is kept for the solver.
        let time = problem.limits.time_limit().map(|limit| limit / 2);
        let clock = problem.limits.clone().without_work().maybe(time, Limits::time).start();
        let groups: Vec<_> =
            self.content_types.chunk_by(|a, b| a.source.platform == b.source.platform).collect();
        let users = self.content_types.iter().flat_map(|own| &own.users.0);
        let count = self.directory.labels.len();
        let audience = Audience::new(count, users, utility.clone(), reading)?.with(&self.unseen);
        let needs = Needs {
            is_concave_sum: audience.is_concave_sum(),
            is_discrete: problem.is_discrete(),
            interest_groups: audience.interest_groups(),
        };
        let (mut platforms, mut operator_arcs) = (Vec::new(), 0);
        for group in &groups {
            let report = |feeds: &Feeds| {
                let (prefix, how) = (group[0].source.prefix(), feeds.describe());
                reading.assume(format!("{prefix}impressions from the newsfeed model: {how}"));
                let lost = feeds.matrix().map_or(0.0, |matrix| matrix.lost);
                self.lost_share = Some(lost.max(self.lost_share.unwrap_or(0.0)));
                let stop = feeds.matrix().map(|matrix| matrix.stop);
                self.interruption =
                    stop.filter(|&stop| stop != Stop::Complete).or(self.interruption);
                if !matches!(feeds, Feeds::Matrix(_)) {
                    operator_arcs += group[0].graph.arc_count() * needs.interest_groups.max(1);
                }
            };
            platforms.push(match group[0].source.is_measured() {
                true => contents::measured(group),
                false => contents::modelled(group, &needs, &clock, report)?,
            });
        }
        reading.assume(format!("utility {utility}"));
        reading.assume("unless a table says otherwise, a post costs 2 for each follower");
        let front = reading.files.front;
        reading.assumptions.extend(
            self.content_types.iter().flat_map(|own| own.notes(problem.whole_posts, front)),
        );

        let build = |contents: Vec<Vec<Content>>| {
            let platform = |(contents, group): (_, &&[ContentType])| {
                let weight = group.iter().find_map(|own| own.source.platform_weight);
                Platform::new(contents).maybe(weight, Platform::weight)
            };
            let campaign = Campaign::across(contents.into_iter().zip(&groups).map(platform))
                .maybe(advertiser, Campaign::advertiser)
                .combine_platforms(problem.combine_platforms);
            audience.apply_to(campaign).build().map_err(|error| self.explain(error, &groups))
        };
        let whole_of = |own: &Contents| own.whole.as_ref().unwrap_or(&own.searched).clone();
        let has_lost = platforms.iter().any(|own| own.whole.is_some());
        let whole =
            has_lost.then(|| build(platforms.iter().map(whole_of).collect())).transpose()?;
        let searched = build(platforms.into_iter().map(|own| own.searched).collect())?;
        Ok(Models { searched, whole, operator_arcs })
    }

    /// Names the file and the user of a feed that is too full.
    fn explain(&self, error: im_frankwolfe::Error, groups: &[&[ContentType]]) -> Error {
        let im_frankwolfe::Error::OverfullFeed { platform, viewer, total } = error else {
            return error.into();
        };
        let file = match &groups[platform][0].source.data {
            Data::Impressions(Input::Source(source)) => format!("{source}: "),
            _ => String::new(),
        };
        let (viewer, total) = (self.directory.label(viewer), rounded(total));
        unsuitable(format!(
            "{file}the shares in the feed of {viewer:?} sum to {total}, which is above 1"
        ))
    }
}

/// `all`, with the numbers of a graph's own nodes at their `ids`.
fn placed<T>(own: Vec<T>, ids: &[NodeId], mut all: Vec<T>) -> Vec<T> {
    own.into_iter().zip(ids).for_each(|(number, &id)| all[id as usize] = number);
    all
}
