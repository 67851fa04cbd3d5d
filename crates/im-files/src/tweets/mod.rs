//! Rates and a follower graph from a log of tweets and retweets.

mod activity;
pub(crate) mod columns;
mod dialect;
mod ids;
mod rounded;
pub(crate) mod rows;
pub(crate) mod users;

use im_core::check;
use im_graph::{Graph, Lookalikes};

use self::activity::Activity;
use self::dialect::BadCount;
pub use self::dialect::follower_count;
use self::rows::Tweets;
use self::users::Users;
use crate::table::{Column, ReadOptions, Table};
use crate::text::Records;
use crate::time::{DateOrder, Times};
use crate::{Result, Source};

/// What a log with the columns `TweetID, TimeStamp, UserID, RetweetID` says of its users. The CSV
/// exports of twarc, rtweet, minet (for Twitter and Bluesky) and twitter-explorer are read as they are, and
/// so is SNAP's Higgs activity.
///
/// `RetweetID` names the tweet that was reposted, and is empty, `NA` or -1 for a user's own post.
/// `RetweetedUserID` or `RetweetedUserName` may name its author. Rows may come in any order. A user
/// is taken to follow everybody whom they retweet, which gives the paper's "star" graph.
///
/// ```
/// let text = "1,0,ana,-1\n2,30,ben,1\n3,60,ben,99\n";
/// let log = im_files::RetweetLog::read(text.as_bytes(), &Default::default())?;
/// assert_eq!(log.graph.labels_of(log.graph.out_neighbors(0)), ["ben"]);
/// assert_eq!((log.reposts[1], log.missing_originals), (2.0, 1));
/// # Ok::<(), im_files::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RetweetLog {
    /// An arc from each author to everybody who retweeted them.
    pub graph: Graph,
    /// The same arcs, each weighted by its number of retweets.
    pub weighted_graph: Graph,
    /// Each user's number of own posts: `λ` for a period as long as the log. It includes those that
    /// are known only from their retweets.
    pub posts: Vec<f64>,
    /// Each user's number of retweets: `μ` for the same period.
    pub reposts: Vec<f64>,
    /// Each user's highest follower count, if the log gives any.
    pub followers: Vec<Option<f64>>,
    /// Each user's screen name, if the label is an id and the log has the name too.
    pub names: Vec<Option<String>>,
    /// Retweets of tweets that are not in the log. They count as activity, but give an arc only if
    /// they name the retweeted user.
    pub missing_originals: usize,
    /// The time from the first tweet to the last, if the time stamps settle it: in seconds for
    /// dates, and in their own unit for numbers. Older posts that an export marks as fetched for context do not count.
    pub span: Option<f64>,
    /// Decisions made in reading, as sentences for a report.
    pub notes: Vec<String>,
    /// What may be wrong with the file, such as rounded ids, as sentences for a report.
    pub doubts: Vec<String>,
    /// Whether labels that look alike are one user, as screen names are by default.
    pub merges_lookalikes: bool,
    /// As `posts`, with those from before the span spread over the time since.
    posts_in_span: Vec<f64>,
    times: Times,
    bad_count: Option<BadCount>,
}

impl RetweetLog {
    /// The columns that [`read`](Self::read) reads.
    pub const COLUMNS: &[Column] = &columns::ALL;

    /// The arcs, each with the chance that a post is retweeted along it: its retweets over one more than the
    /// author's posts. An arc is seen only if it had a retweet, so the plain share would be 1 for most.
    ///
    /// # Errors
    /// If the fields were changed and no longer fit each other.
    pub fn chances(&self) -> Result<Graph> {
        let chance = |(author, _, retweets): (u32, u32, f64)| {
            let posts = self.posts.get(author as usize).copied().unwrap_or(f64::NAN);
            retweets / (posts.max(retweets) + 1.0)
        };
        let chances = self.weighted_graph.arcs().map(chance).collect();
        Ok(self.weighted_graph.with_arc_weights(chances)?)
    }

    /// Reads a log.
    ///
    /// # Errors
    /// If it is unreadable, empty or malformed, or nothing in it can tell who retweeted whom.
    pub fn read(source: impl Into<Source>, options: &ReadOptions) -> Result<Self> {
        Records::read(source, &columns::relaxed(), options, |records| {
            Self::of(&mut columns::table(records)?)
        })
    }

    /// Refuses a log with a follower count that is no number. Otherwise such counts are left out.
    ///
    /// # Errors
    /// For the first of them.
    pub fn check_followers(&self) -> Result<()> {
        self.bad_count.clone().map_or(Ok(()), |count| Err(count.into()))
    }

    /// Settles the [span](Self::span) of a log with dates such as `03/04/2021`.
    ///
    /// # Errors
    /// If a date cannot be read in this order.
    pub fn with_dates(mut self, order: DateOrder) -> Result<Self> {
        self.times.order = Some(order);
        self.span = Some(self.times.span()?);
        Ok(self)
    }

    /// The unit of the span and of periods, in words for a report.
    pub fn time_unit(&self) -> &'static str {
        self.times.unit()
    }

    /// The rates `(λ, μ)` for a period of this length, in the unit of the [span](Self::span).
    ///
    /// # Errors
    /// Unless the period is positive and plausibly in that unit, and the time stamps settle the span and differ.
    pub fn rates_per(&self, period: f64) -> Result<(Vec<f64>, Vec<f64>)> {
        check::positive("the period", period)?;
        let span = self.span.map_or_else(|| self.times.span(), Ok)?;
        check::positive("the time from the log's first tweet to its last", span)?;
        let looks_like_seconds = self.times.are_days() && period >= (10.0 * span).max(3600.0);
        let expected = "in days, as the time stamps of a spreadsheet are";
        check::that(!looks_like_seconds, "the period", period, expected)?;
        let rates = |counts: &[f64]| counts.iter().map(|count| count * period / span).collect();
        Ok((rates(&self.posts_in_span), rates(&self.reposts)))
    }

    fn of(table: &mut Table) -> Result<Self> {
        let mut tweets = Tweets::read(table)?;
        let mut stamps = std::mem::take(&mut tweets.stamps);
        stamps.start_with(|row| !tweets.are_context[row]);
        let users = Users::choose(&tweets);
        let activity = Activity::count(&tweets, &users, table.options().limits)?;
        let (graph, weighted_graph) = activity.graphs()?;
        Ok(Self {
            notes: [table.notes(), tweets.notes(), users.notes(), activity.notes()].concat(),
            doubts: [tweets.doubts(), users.doubts(graph.labels(), table.options().front)].concat(),
            merges_lookalikes: users.lookalikes == Lookalikes::Merge,
            posts_in_span: activity.posts_in_span(&tweets, &users, &stamps.older_rows()),
            graph,
            weighted_graph,
            posts: activity.posts,
            reposts: activity.reposts,
            followers: activity.followers,
            bad_count: tweets.bad_count,
            names: activity.names,
            missing_originals: activity.missing_originals,
            span: stamps.times.span().ok(),
            times: stamps.times,
        })
    }
}
