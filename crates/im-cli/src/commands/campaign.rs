//! `influmax campaign`.

use std::path::PathBuf;

use influmax::diffusion::DateOrder;
use influmax::frankwolfe::campaign::{Method, Utility};
use influmax::problems::{CampaignAnswer, CampaignProblem, CampaignSource, Configure};

use crate::common::{Common, choice};
use crate::input::GraphOptions;

#[derive(clap::Args)]
#[group(id = "source", required = true, multiple = false)]
struct Source {
    /// A follower graph; with --directed, "u v" means that v follows u
    graph: Option<PathBuf>,
    /// Posts from twarc, rtweet or minet, Higgs activity, or with the columns `TweetID, TimeStamp, UserID, RetweetID`
    #[arg(long, value_name = "FILE")]
    log: Option<PathBuf>,
    /// Measured impressions: origin, viewer, share
    #[arg(long, value_name = "FILE")]
    impressions: Option<PathBuf>,
    /// Several platforms: platform, content, kind, file, users, platform weight, content weight
    #[arg(long, value_name = "FILE", conflicts_with = "users")]
    platforms: Option<PathBuf>,
}

#[derive(clap::Args)]
pub(crate) struct Campaign {
    #[command(flatten)]
    source: Source,
    /// The money for one period; several amounts give a sweep
    #[arg(
        long,
        value_name = "B",
        required = true,
        value_delimiter = ',',
        allow_negative_numbers = true
    )]
    budget: Vec<f64>,
    /// linear, log:DELTA, alpha:A, maxmin, s:MIDPOINT,STEEPNESS or reach:THRESHOLD [default: log:1000]
    #[arg(long)]
    utility: Option<Utility>,
    /// Buy only whole posts
    #[arg(long)]
    whole_posts: bool,
    /// Pay at most this many users
    #[arg(long, value_name = "N")]
    max_influencers: Option<usize>,
    /// The user who runs the campaign, by label or screen name
    #[arg(long, value_name = "LABEL", allow_hyphen_values = true)]
    advertiser: Option<String>,
    /// A table of users: user, price, rate, repost rate, cap, followers, weight, interests, utility, threshold
    #[arg(long, value_name = "FILE")]
    users: Option<PathBuf>,
    /// The platform has no reposting
    #[arg(long, conflicts_with_all = ["log", "impressions", "platforms"])]
    no_reposts: bool,
    /// Leave smaller shares of a feed out of the search [default: none, up to 64 lists of interests]
    #[arg(long, value_name = "T", conflicts_with = "impressions", allow_negative_numbers = true)]
    drop_below: Option<f64>,
    /// The period that the budget covers, in seconds for dates, else in the time stamps' unit [default: the whole log]
    #[arg(long, value_name = "TIME", conflicts_with_all = ["graph", "impressions"], allow_negative_numbers = true)]
    period: Option<f64>,
    /// How to read a log's dates [default: as they show]
    #[arg(long, value_name = "ORDER", requires = "period", value_parser = choice::<DateOrder>())]
    dates: Option<DateOrder>,
    /// Let a user's returns diminish across platforms, and not on each apart
    #[arg(long)]
    combine_platforms: bool,
    /// How to solve [default: auto]
    #[arg(long, value_parser = choice::<Method>())]
    method: Option<Method>,
    /// End the solver after this many steps [default: 100000]
    #[arg(long, value_name = "N")]
    max_iterations: Option<u64>,
    /// Posts that a user sees, for counting impressions [default: 1000 with follower counts, else a log's own feeds, else the utility's, else 10]
    #[arg(long, value_name = "DELTA", allow_negative_numbers = true)]
    delta: Option<f64>,
    /// The share of a feed above which its owner counts as reached [default: 0]
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    reach_threshold: Option<f64>,
    #[command(flatten)]
    graph_options: GraphOptions,
}

impl Campaign {
    pub(super) fn solve(&self, common: &Common) -> Result<CampaignAnswer, influmax::Error> {
        let Source { graph, log, impressions, platforms } = &self.source;
        let followers =
            if self.no_reposts { CampaignSource::direct } else { CampaignSource::graph };
        let source = (graph.as_ref().map(followers))
            .or(log.as_ref().map(CampaignSource::log))
            .or(impressions.as_ref().map(CampaignSource::impressions))
            .map(|source| source.maybe(self.users.as_ref(), CampaignSource::users_file));
        (platforms
            .as_ref()
            .map_or_else(|| CampaignProblem::across(source), CampaignProblem::platforms_file))
        .budgets(self.budget.iter().copied())
        .utility(self.utility.clone())
        .maybe(self.advertiser.as_ref(), CampaignProblem::advertiser)
        .whole_posts(self.whole_posts)
        .max_influencers(self.max_influencers)
        .drop_below(self.drop_below)
        .period(self.period)
        .dates(self.dates)
        .combine_platforms(self.combine_platforms)
        .method(self.method)
        .tolerance(common.tolerance)
        .delta(self.delta)
        .reach_threshold(self.reach_threshold)
        .weights(self.graph_options.weights)
        .plot(common.output.wants_plot())
        .files(self.graph_options.files(common))
        .limits(common.limits("steps", self.max_iterations))
        .solve()
    }
}
