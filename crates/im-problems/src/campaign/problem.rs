//! The options of a campaign.

use im_files::{DateOrder, RetweetLog, Source};
use im_frankwolfe::campaign::{Method, Utility};
use im_graph::Graph;

use super::source::CampaignSource;
use super::users::User;
use crate::input::Data;
use crate::options::{Label, options};
use crate::{Choice, Files, Input, Weights};

impl Choice for Method {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Auto, "auto", "The fastest"),
        (Self::FrankWolfe, "frank-wolfe", "The paper's method"),
        (Self::AwayStep, "away-step", "With away steps"),
        (Self::Pairwise, "pairwise", "With pairwise steps"),
        (Self::ProjectedGradient, "projected-gradient", "With backtracking"),
        (Self::Accelerated, "accelerated", "With momentum"),
        (Self::MirrorDescent, "mirror-descent", "Multiplicative steps"),
        (Self::RuleOfThumb, "rule-of-thumb", "Whole users in order of impressions per cost"),
    ];
}

type Sources = Vec<CampaignSource>;
type Users = Vec<User>;

impl Data for RetweetLog {}
impl Data for Sources {}

options! {
    /// Plans an influencer campaign. Unless [users](CampaignSource::users) say otherwise, everybody posts
    /// and reposts at rate 1, and a post costs 2 for each follower. A log's follower counts set prices, tiers and
    /// audiences.
    ///
    /// ```
    /// use im_graph::{Direction, Graph};
    /// use im_problems::{CampaignProblem, CampaignSource, User};
    ///
    /// let followers = Graph::builder(Direction::Directed).build([("ana", "cai"), ("ben", "dee")])?;
    /// let source = CampaignSource::graph(followers).users([User::new("ben").price(500.0)]);
    /// let answer = CampaignProblem::new(source).budget(1.0).solve()?;
    /// assert!(answer.plan.participation.get("ana") > Some(0.49));
    /// # Ok::<(), im_problems::Error>(())
    /// ```
    pub struct CampaignProblem<'a> {
        "Source" {
            /// A follower graph, in which an arc from u to v means that v follows u.
            graph: Input<Graph> => { position: Some(0), is_required: true },
            /// In place of `graph`, posts from twarc, rtweet or minet, Higgs activity, or a table of `TweetID`,
            /// `TimeStamp`, `UserID`, `RetweetID`.
            log: Input<RetweetLog> => { instead_of: &["graph"] },
            /// In place of `graph`, measured impressions: a table of origin, viewer, share.
            impressions: Input<Graph> => { instead_of: &["graph", "log"] },
            /// In place of `graph`, several platforms: a table of platform, content, kind, file, users, platform weight,
            /// content weight.
            platforms: Input<Sources> => { instead_of: &["graph", "log", "impressions"], excludes: &["users"] },
            /// A table of user, price, rate, repost rate, cap, followers, weight, interests, utility, threshold. By
            /// default a post costs 2 for each follower.
            users: Input<Users>,
            /// The platform has no reposting.
            no_reposts: bool = false => { needs: &["graph"] },
            /// The period of a log that the budget covers: in seconds for dates, and else in the unit of the time
            /// stamps. The default is the whole log.
            pub period: f64 => { excludes: &["graph", "impressions"] },
            /// How to read a log's dates, where none of them settles it.
            pub dates: DateOrder => { needs: &["period"] },
            /// Has no effect but a note, since the newsfeed model ignores weights.
            pub weights: Weights,
        }
        "Campaign" {
            /// The money for one period. Several amounts give a sweep, and the answer's own plan is that of the last.
            pub budgets as budget: Vec<f64> => { is_required: true },
            /// What a share of a user's feed is worth: linear, log:DELTA, alpha:A, maxmin, s:MIDPOINT,STEEPNESS or
            /// reach:THRESHOLD. The default is log:1000.
            pub utility: Utility,
            /// Buys only whole posts, where by default any share of a user's posts can be bought.
            pub whole_posts: bool = false,
            /// Pays at most this many users.
            pub max_influencers: usize,
            /// The user who runs the campaign, by label or screen name.
            pub advertiser: Label,
            /// Lets a user's returns diminish across platforms, and not on each apart.
            pub combine_platforms: bool = false,
            /// How to solve.
            pub method: Method = Method::Auto,
            /// The posts that a user sees, for counting impressions. The default is 1,000 with follower counts, else
            /// what a log tells of each user, else the utility's, else 10.
            pub posts_seen: f64,
            /// The share of a feed above which its owner counts as reached, also for the utility reach. The default is
            /// 0, or for that utility with follower counts one impression.
            pub reach_threshold: f64,
        }
        "Run" {
            /// The relative gap at which the solver stops. The default is 1e-6, and wider for maxmin and on large graphs.
            pub tolerance: f64,
        }
    }
    limits max_iterations: "steps of the solver; the default is 100,000";
    groups { files: Files }
    draws "Also solves seven smaller budgets if there is only one, for the picture.";
}

impl CampaignProblem<'_> {
    /// A campaign with one content type on one platform.
    pub fn new(source: CampaignSource) -> Self {
        Self::across([source])
    }

    /// A campaign on several platforms or content types, whose users are matched by label.
    pub fn across(sources: impl IntoIterator<Item = CampaignSource>) -> Self {
        Self::default().platforms(Input::Memory(sources.into_iter().collect()))
    }

    /// The same, from a table of `platform, kind, file, users, content, platform weight, content weight`.
    pub fn platforms_file(source: impl Into<Source>) -> Self {
        Self::default().platforms(source.into())
    }

    /// The money for one period.
    pub fn budget(self, budget: f64) -> Self {
        self.budgets([budget])
    }

    /// The platforms, or the one that a front has described.
    pub(super) fn sources(&self) -> Input<Sources> {
        let followers =
            if self.no_reposts { CampaignSource::direct } else { CampaignSource::graph };
        let source = (self.graph.clone().map(followers))
            .or(self.log.clone().map(CampaignSource::log))
            .or(self.impressions.clone().map(CampaignSource::impressions))
            .map(|source| CampaignSource { users: self.users.clone(), ..source });
        self.platforms.clone().unwrap_or(Input::Memory(Vec::from_iter(source)))
    }

    pub(super) fn is_discrete(&self) -> bool {
        self.whole_posts || self.max_influencers.is_some()
    }

    pub(super) fn chosen_utility(&self) -> Utility {
        match (self.utility.clone(), self.reach_threshold) {
            (Some(Utility::Reach { threshold: 0.0 }), Some(threshold)) => {
                Utility::Reach { threshold }
            }
            (utility, _) => utility.unwrap_or(Utility::Log { delta: 1000.0 }),
        }
    }
}
