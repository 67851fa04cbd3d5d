//! The rows of a log, without repeats, stored by column.

use im_graph::Lookalikes;

use super::columns::{
    COLLECTED_VIA, ORIGINAL, RETWEETED_NAME, RETWEETED_USER, TEXT, TIME, TWEET, USER, USER_NAME,
};
use super::dialect::{BadCount, Dialect, Tweet};
use super::ids::Ids;
use crate::Result;
use crate::table::{Column, Row, Table, rounded_ids};
use crate::time::TimeColumn;

#[derive(Debug, Default)]
pub(crate) struct Tweets {
    pub(crate) ids: Ids,
    pub(crate) originals: Ids,
    /// The candidates for each tweet's user.
    pub(crate) users: [Ids; 2],
    /// The candidates for the user whom it retweets.
    pub(crate) retweeted_users: [Ids; 2],
    /// The follower counts of each tweet's user, and of the user whom it retweets.
    pub(crate) followers: Vec<[Option<f64>; 2]>,
    /// Whether each tweet was fetched only because another refers to it, and so may be of any age.
    pub(crate) are_context: Vec<bool>,
    pub(crate) stamps: TimeColumn,
    pub(crate) lookalikes: Lookalikes,
    dialect: Dialect,
    /// The first row of each id.
    first_rows: Vec<usize>,
    repeats: usize,
    /// The first line that repeats an id with another user or original.
    first_clash: Option<u64>,
    /// The first follower count that is no number.
    pub(crate) bad_count: Option<BadCount>,
    /// The headings of the columns whose use the table does not state itself.
    headings: Vec<String>,
}

impl Tweets {
    pub(crate) fn read(table: &mut Table) -> Result<Self> {
        let mut tweets = Self { lookalikes: table.options().lookalikes, ..Self::headed(table) };
        while let Some(row) = table.next_row()? {
            tweets.push(&row)?;
        }
        if tweets.dialect.has_only_text && tweets.retweeted_users[1].labels.is_empty() {
            let problem =
                "the log gives no arcs, since it has no RetweetID or RetweetedUserID column";
            return Err(table.missing_column(problem));
        }
        Ok(tweets)
    }

    fn headed(table: &Table) -> Self {
        let dialect = Dialect::of(table);
        let ids = |column| Ids::headed(table.heading(column).unwrap_or_default());
        let retweeted_name = if dialect.has_only_text { TEXT } else { RETWEETED_NAME };
        let retweeted_user = if dialect.has_reposters { USER } else { RETWEETED_USER };
        let stated =
            |column: Column| Some(format!("{:?} is the {}", table.synonym(column)?, column.name));
        Self {
            ids: ids(TWEET),
            originals: ids(ORIGINAL),
            users: [USER, USER_NAME].map(ids),
            retweeted_users: [retweeted_user, retweeted_name].map(ids),
            dialect,
            headings: [TWEET, TIME, ORIGINAL].into_iter().filter_map(stated).collect(),
            ..Self::default()
        }
    }

    fn push(&mut self, row: &Row) -> Result<()> {
        let Tweet { id, original, users, retweeted_users, followers, bad_count, time } =
            self.dialect.tweet(row)?;
        let id = id.as_deref();
        if let Some(first) = id.and_then(|id| self.row_of(id)) {
            self.repeats += 1;
            if (users[0], original) != (self.users[0].get(first), self.originals.get(first)) {
                self.first_clash.get_or_insert(row.line());
            }
            return Ok(());
        }
        self.ids.push(id)?;
        self.first_rows.resize(self.ids.labels.len(), self.ids.len() - 1);
        self.originals.push(original)?;
        for at in 0..2 {
            self.users[at].push(users[at])?;
            self.retweeted_users[at].push(retweeted_users[at])?;
        }
        self.bad_count = self.bad_count.take().or(bad_count);
        self.followers.push(followers);
        let is_reference = |way| matches!(way, "retweet" | "repost" | "quote" | "thread");
        let ways = row.optional_text(COLLECTED_VIA);
        self.are_context.push(ways.is_some_and(|ways| ways.split('|').all(is_reference)));
        self.stamps.push(row, time);
        Ok(())
    }

    /// The row of the tweet with this id. A rounded id could stand for many, and so finds none.
    pub(crate) fn row_of(&self, id: &str) -> Option<usize> {
        let number = self.ids.labels.find(id).filter(|_| self.ids.error(id).is_none())?;
        Some(self.first_rows[number as usize])
    }

    /// Whether a row is a retweet. Gaps are often filled with 0, so that is none unless a tweet has
    /// this id or another user is named.
    pub(crate) fn is_retweet(&self, row: usize) -> bool {
        let mut users = self.retweeted_users.iter().filter_map(|ids| ids.get(row));
        match self.originals.get(row) {
            Some("0") if self.row_of("0").is_none() => users.any(|user| user != "0"),
            Some(_) => true,
            None => users.next().is_some(),
        }
    }

    pub(crate) fn notes(&self) -> Vec<String> {
        let Dialect { has_quotes, is_activity, has_only_text, .. } = self.dialect;
        let has_zeros = self.originals.labels.find("0").is_some() && self.row_of("0").is_none();
        let activity = "the fields are user, source, time and kind: RT is a retweet of the source, and \
                        mentions and replies count as own posts";
        let repeats =
            format!("repeated tweets skipped: {}; the first row of each is kept", self.repeats);
        let notes = [
            (!self.headings.is_empty(), &*self.headings.join(", ")),
            (has_quotes, "quotes count as own posts"),
            (is_activity, activity),
            (has_only_text, "a text that starts with \"RT @name:\" is a retweet of that user"),
            (has_zeros, "a RetweetID of 0 marks an own post, unless its row names a user"),
            (self.repeats > 0, &repeats),
        ];
        notes.iter().filter(|(applies, _)| *applies).map(|(_, note)| note.to_string()).collect()
    }

    /// The first id of a tweet that a spreadsheet has rounded.
    pub(crate) fn first_rounded(&self) -> Option<&str> {
        self.ids.first_rounded().or_else(|| self.originals.first_rounded())
    }

    pub(crate) fn doubts(&self) -> Vec<String> {
        let clash = self.first_clash.map(|line| {
            format!("line {line} has the id of an earlier tweet, but another user or original")
        });
        let effect = ", so repeats and originals may go unrecognized";
        let rounded = self.first_rounded().map(|id| rounded_ids("tweet ids", id, effect));
        clash.into_iter().chain(rounded).collect()
    }
}
