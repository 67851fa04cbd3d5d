//! How exporters differ apart from their headings, and what one row says in each dialect.

use std::borrow::Cow;

use super::columns::{
    FOLLOWERS, ORIGINAL, REPOST_TIME, REPOSTER, REPOSTER_DID, RETWEETED_FOLLOWERS, RETWEETED_NAME,
    RETWEETED_USER, TEXT, TIME, TWEET, TYPE, USER, USER_DID, USER_NAME,
};
use super::ids::{cleaned, is_blank, promises_ids, without_prefix};
use crate::table::{Column, Row, Setting, Table, without};
use crate::{Error, Result};

#[derive(Debug, Default, Clone, Copy)]
pub(crate) struct Dialect {
    /// For the tweet, the original, the user and the retweeted user: whether rtweet may have put an `x`
    /// before each id.
    has_prefixes: [bool; 4],
    /// Version 1 of twarc has the same columns for retweets and quotes.
    pub(crate) has_quotes: bool,
    /// A column has the ids of retweeted tweets.
    has_originals: bool,
    /// Only the text shows who was retweeted, as in a flat export from rtweet 1.0.
    pub(crate) has_only_text: bool,
    /// minet's Bluesky export, in which the user of a repost's row is the original's author.
    pub(crate) has_reposters: bool,
    /// SNAP's Higgs activity, which has a row for each user whom a tweet names.
    pub(crate) is_activity: bool,
}

/// One row. Of each pair of users, the first is an id or the only label, and the second a name.
pub(crate) struct Tweet<'t> {
    pub(crate) id: Option<Cow<'t, str>>,
    pub(crate) original: Option<&'t str>,
    pub(crate) users: [Option<&'t str>; 2],
    pub(crate) retweeted_users: [Option<&'t str>; 2],
    /// Of the user, and of the retweeted user.
    pub(crate) followers: [Option<f64>; 2],
    /// Why a follower count is left out.
    pub(crate) bad_count: Option<BadCount>,
    pub(crate) time: Column,
}

impl Dialect {
    pub(crate) fn of(table: &Table) -> Self {
        let sources = [ORIGINAL, RETWEETED_USER, RETWEETED_NAME, REPOSTER];
        let mut headings = sources.into_iter().filter_map(|column| table.heading(column));
        let is_rtweet = table.heading(TWEET) == Some("status_id");
        let has_prefix = |column| is_rtweet && table.heading(column).is_some_and(promises_ids);
        Self {
            has_prefixes: [TWEET, ORIGINAL, USER, RETWEETED_USER].map(has_prefix),
            has_quotes: table.has(TYPE) && headings.any(|heading| heading.contains("quote")),
            has_originals: table.has(ORIGINAL),
            has_only_text: !sources.into_iter().any(|column| table.has(column)),
            has_reposters: table.has(REPOSTER),
            is_activity: table.has(TYPE) && !table.has(TWEET) && !table.has_header(),
        }
    }

    pub(crate) fn tweet<'t>(self, row: &Row<'t>) -> Result<Tweet<'t>> {
        let kind = row.optional_text(TYPE);
        let is_own =
            self.has_quotes && kind != Some("retweet") || self.is_activity && kind != Some("RT");
        let field = |column, has_prefix: bool| -> Result<Option<&str>> {
            let text = row.optional_text(column).map(|_| row.text(column)).transpose()?;
            let id = text.and_then(cleaned);
            Ok(if has_prefix { id.map(without_prefix) } else { id })
        };
        let source = |column, has_prefix| {
            field(column, has_prefix).map(|id| id.filter(|id| !is_own && !is_blank(id)))
        };
        // Without a column of originals, a column called `tweet` may hold the text and not the id.
        let id = field(TWEET, self.has_prefixes[0])?
            .filter(|id| self.has_originals || !id.contains(' '));
        let retweeted_name = match self.has_only_text {
            true => row.optional_text(TEXT).and_then(retweeted_in),
            false => source(RETWEETED_NAME, false)?,
        };
        let counts = [FOLLOWERS, RETWEETED_FOLLOWERS].map(|column| followers(row, column));
        let mut tweet = Tweet {
            id: id.map(Cow::Borrowed),
            original: source(ORIGINAL, self.has_prefixes[1])?,
            users: [field(USER, self.has_prefixes[2])?, field(USER_NAME, false)?],
            retweeted_users: [source(RETWEETED_USER, self.has_prefixes[3])?, retweeted_name],
            followers: counts.each_ref().map(|count| *count.as_ref().unwrap_or(&None)),
            bad_count: counts.into_iter().find_map(Result::err),
            time: TIME,
        };
        let joined =
            |one: Option<&str>, other: Option<&str>| Some(format!("{} {}", one?, other?).into());
        if self.is_activity && is_own {
            tweet.id = joined(tweet.users[0], row.optional_text(TIME));
        }
        if self.has_reposters {
            // Bluesky gives one placeholder to all accounts whose handle has lapsed.
            let account = |handle: Option<&'t str>, did| {
                handle.filter(|&handle| handle != "handle.invalid").or(row.optional_text(did))
            };
            let author = account(tweet.users[0], USER_DID);
            tweet.users[0] = author;
            if let Some(reposter) = account(field(REPOSTER, false)?, REPOSTER_DID) {
                tweet.id = joined(id, Some(reposter));
                tweet.original = id;
                tweet.users[0] = Some(reposter);
                tweet.retweeted_users[0] = author;
                tweet.followers = [None, tweet.followers[0]];
                tweet.time = REPOST_TIME;
            }
        }
        Ok(tweet)
    }
}

/// A count of followers as people and exporters write it, unless the cell marks a gap.
///
/// # Errors
/// If the cell holds other text.
pub fn follower_count(row: &Row, column: Column) -> Result<Option<f64>> {
    Ok(followers(row, column)?)
}

/// A cell that should hold a count of followers.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct BadCount {
    line: u64,
    text: String,
    /// The setting that leaves its column out.
    remedy: Setting,
}

impl From<BadCount> for Error {
    fn from(BadCount { line, text, remedy }: BadCount) -> Self {
        let doubt = format!("\"{text:.60}\" is no count of followers");
        Self::ambiguous(line, &doubt, &[("a plan without such counts", vec![remedy])])
    }
}

fn followers(row: &Row, column: Column) -> Result<Option<f64>, BadCount> {
    // Scrapers write -1 for a count that they did not get.
    let is_count = |text: &&str| !matches!(*text, "n/a" | "-1" | "-1.0");
    let Some(text) = row.given(column).filter(is_count) else { return Ok(None) };
    // In `12.500` the point groups thousands, unless other numbers have a decimal one.
    let is_grouped =
        text.split_once('.').is_some_and(|(left, right)| left.len() <= 3 && right.len() == 3);
    let grouped = (is_grouped && !row.knows_decimal()).then(|| text.replace('.', "").parse().ok());
    let count = grouped.flatten().or_else(|| row.quantity(column).ok());
    let bad = || BadCount { line: row.line(), text: text.to_owned(), remedy: without(column) };
    count.filter(|count| (0.0..=1e12).contains(count)).map(Some).ok_or_else(bad)
}

/// The name in a text that starts as Twitter starts a retweet.
fn retweeted_in(text: &str) -> Option<&str> {
    let (name, _) = text.strip_prefix("RT @")?.split_once(':')?;
    let is_name = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    (is_name && !name.is_empty()).then_some(name)
}
