//! All sources of a campaign, joined by their users' labels and turned into a model.

use im_core::{Limits, NodeId, Stop};
use im_frankwolfe::campaign::{Campaign, CampaignModel, Content, Plan, Platform};
use im_graph::{Graph, Labels};

use super::audience::Audience;
use super::contents::{self, ContentType, Contents};
use super::newsfeed::{Feeds, Needs};
use super::source::Data;
use super::users::Users;
use super::{CampaignProblem, CampaignSource, Options, period};
use crate::error::{ensure, unsuitable};
use crate::input::Reading;
use crate::report::rounded;
use crate::{Amounts, Configure, Error, Input};

#[derive(Default)]
pub(super) struct Market {
    labels: Labels,
    content_types: Vec<ContentType>,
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

    pub(super) fn models(
        &mut self,
        problem: &CampaignProblem,
        reading: &mut Reading,
    ) -> Result<Models, Error> {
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
        let users = self.content_types.iter().flat_map(|own| &own.users.0);
        let audience = Audience::new(self.labels.len(), users, problem.chosen_utility(), reading)?;
        let needs = Needs {
            drop_below: problem.options.drop_below,
            is_concave_sum: audience.is_concave_sum(),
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
        reading.assume(format!("utility {}", problem.chosen_utility()));
        reading.assume("unless a table says otherwise, a post costs 2 for each follower");

        let build = |contents: Vec<Vec<Content>>| {
            let platform = |(contents, group): (_, &&[ContentType])| {
                let weight = group.iter().find_map(|own| own.source.options.platform_weight);
                Platform::new(contents).maybe(weight, Platform::weight)
            };
            let campaign = Campaign::across(contents.into_iter().zip(&groups).map(platform))
                .maybe(advertiser, Campaign::advertiser)
                .maybe(problem.options.combine_platforms, Campaign::combine_platforms);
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
            Data::Impressions(Input::File(path)) => format!("{}: ", path.display()),
            _ => String::new(),
        };
        let (viewer, total) = (self.label(viewer), rounded(total));
        unsuitable(format!(
            "{file}the shares in the feed of {viewer:?} sum to {total}, which is above 1"
        ))
    }
}
