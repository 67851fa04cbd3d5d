//! Rates and a follower graph from a log of tweets and retweets.

use std::io::Read;
use std::path::Path;

use im_core::{NodeId, check};
use im_graph::{Direction, Graph, Labels};
use im_table::{Column, Table};

use crate::Error;

const TWEET: Column = Column::label("TweetID").or(&["tweet", "id", "post", "post id"]);
const TIME: Column = Column::required("TimeStamp").or(&["time", "date", "created at"]);
const USER: Column = Column::label("UserID").or(&["user", "author", "author id"]);
const ORIGINAL: Column =
    Column::label("RetweetID").or(&["retweet", "retweet of", "repost id", "original"]);

/// What a log with the columns `TweetID, TimeStamp, UserID, RetweetID` says of its users.
///
/// `RetweetID` names the tweet that was reposted, and is empty or -1 for a user's own post. Rows
/// may come in any order. A user is taken to follow everybody whom they retweet, which gives the
/// paper's "star" graph.
///
/// ```
/// let text = "1,0,ana,-1\n2,30,ben,1\n3,60,ben,99\n";
/// let log = im_diffusion::RetweetLog::read_from(text.as_bytes())?;
/// assert_eq!(log.graph.labels_of(log.graph.out_neighbors(0)), ["ben"]);
/// assert_eq!((log.reposts[1], log.missing_originals), (2.0, 1));
/// # Ok::<(), im_diffusion::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RetweetLog {
    /// An arc from each author to everybody who retweeted them.
    pub graph: Graph,
    /// Each user's number of own posts: `λ` for a period as long as the log.
    pub posts: Vec<f64>,
    /// Each user's number of retweets: `μ` for the same period.
    pub reposts: Vec<f64>,
    /// Retweets of tweets that are not in the log. They count as activity, but give no arc.
    pub missing_originals: usize,
    /// The time from the first tweet to the last, if all time stamps are numbers.
    pub span: Option<f64>,
    /// Decisions made in reading, as sentences for a report.
    pub notes: Vec<String>,
}

/// A tweet's author, and the tweet that it reposts.
type Tweet = (NodeId, Option<u32>);

impl RetweetLog {
    /// The columns that [`from_table`](Self::from_table) reads.
    pub const COLUMNS: &[Column] = &[TWEET, TIME, USER, ORIGINAL];

    /// Reads a file.
    ///
    /// # Errors
    /// If the file is unreadable, empty or malformed, or two different tweets have one id.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        Self::from_table(&mut Table::open(path, Self::COLUMNS)?)
    }

    /// Reads a stream.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_from(source: impl Read) -> Result<Self, Error> {
        Self::from_table(&mut Table::from_reader(source, Self::COLUMNS)?)
    }

    /// The rates `(λ, μ)` for a period of this length, in the unit of the time stamps.
    ///
    /// # Errors
    /// Unless the period is positive, and the time stamps are numbers that differ.
    pub fn rates_per(&self, period: f64) -> Result<(Vec<f64>, Vec<f64>), Error> {
        check::positive("the period", period)?;
        let span = self.span.filter(|&span| span > 0.0).ok_or_else(|| {
            check::invalid(
                "the log's duration",
                "unknown",
                "given by numeric time stamps that differ",
            )
        })?;
        let rates = |counts: &[f64]| counts.iter().map(|count| count * period / span).collect();
        Ok((rates(&self.posts), rates(&self.reposts)))
    }

    /// Reads a table that was opened with [these columns](Self::COLUMNS).
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn from_table(table: &mut Table) -> Result<Self, Error> {
        let (mut users, mut ids) = (Labels::default(), Labels::default());
        let mut tweets: Vec<Option<Tweet>> = Vec::new();
        let mut times = Some((f64::INFINITY, f64::NEG_INFINITY));
        let mut repeats = 0;
        while let Some(row) = table.next_row()? {
            let id = ids.intern(tweet_id(row.text(TWEET)?))? as usize;
            let original = row.optional_text(ORIGINAL).map(tweet_id).filter(|id| !is_blank(id));
            let tweet =
                (users.intern(row.text(USER)?)?, original.map(|id| ids.intern(id)).transpose()?);
            tweets.resize(ids.len(), None);
            match tweets[id].replace(tweet) {
                Some(earlier) if earlier != tweet => {
                    return Err(row
                        .error(format!("another tweet has the id {:?}", row.text(TWEET)?))
                        .into());
                }
                earlier => repeats += usize::from(earlier.is_some()),
            }
            let widen = |(first, last): (f64, f64)| {
                row.number(TIME).ok().map(|time| (first.min(time), last.max(time)))
            };
            times = times.and_then(widen);
        }
        if users.is_empty() {
            return Err(im_graph::Error::Empty.into());
        }

        let (mut posts, mut reposts) = (vec![0.0; users.len()], vec![0.0; users.len()]);
        let (mut arcs, mut missing_originals) = (Vec::new(), 0);
        for &(user, original) in tweets.iter().flatten() {
            (if original.is_some() { &mut reposts } else { &mut posts })[user as usize] += 1.0;
            match original.map(|id| tweets[id as usize]) {
                Some(Some((author, _))) => arcs.push((author, user)),
                Some(None) => missing_originals += 1,
                None => {}
            }
        }
        let mut notes = table.notes();
        notes.extend((repeats > 0).then(|| format!("repeated tweets skipped: {repeats}")));
        let graph =
            Graph::from_edges(Direction::Directed, users.len(), arcs)?.with_labels(users)?;
        Ok(Self {
            graph,
            posts,
            reposts,
            missing_originals,
            span: times.map(|(first, last)| last - first),
            notes,
        })
    }
}

/// pandas writes a column of ids with gaps in it as `123.0`.
fn tweet_id(field: &str) -> &str {
    field.strip_suffix(".0").unwrap_or(field)
}

fn is_blank(id: &str) -> bool {
    ["-1", "na", "n/a", "nan", "null", "none"].iter().any(|blank| id.eq_ignore_ascii_case(blank))
}
