//! The rows of a log, without repeats, stored by column.

use im_table::{Column, Error, Row, Table};

use super::columns::{
    ORIGINAL, RETWEETED_NAME, RETWEETED_USER, TEXT, TIME, TWEET, TYPE, USER, USER_NAME,
};
use super::ids::{Ids, cleaned, is_blank, without_prefix};
use crate::time::TimeColumn;

#[derive(Debug, Default)]
pub(super) struct Tweets {
    pub(super) ids: Ids,
    pub(super) originals: Ids,
    /// The candidates for each tweet's user.
    pub(super) users: [Ids; 2],
    /// The candidates for the user whom it retweets.
    pub(super) retweeted_users: [Ids; 2],
    pub(super) stamps: TimeColumn,
    dialect: Dialect,
    /// The first row of each id.
    first_rows: Vec<usize>,
    repeats: usize,
    /// The first line that repeats an id with another user or original.
    first_clash: Option<u64>,
    /// The headings of the columns whose use the table does not state itself.
    headings: Vec<String>,
}

/// How exporters differ, apart from their headings.
#[derive(Debug, Default, Clone, Copy)]
struct Dialect {
    /// rtweet may put an `x` before each id.
    has_prefixes: bool,
    /// Version 1 of twarc has the same columns for retweets and quotes.
    has_quotes: bool,
    /// A column has the ids of retweeted tweets.
    has_originals: bool,
    /// Only the text shows who was retweeted, as in a flat export from rtweet 1.0.
    has_only_text: bool,
}

impl Tweets {
    pub(super) fn read(table: &mut Table) -> Result<Self, Error> {
        let mut tweets = Self::headed(table);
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
        let sources = [ORIGINAL, RETWEETED_USER, RETWEETED_NAME];
        let headings = || sources.into_iter().filter_map(|column| table.heading(column));
        let dialect = Dialect {
            has_prefixes: table.heading(TWEET) == Some("status_id"),
            has_quotes: table.has(TYPE) && headings().any(|heading| heading.contains("quote")),
            has_originals: table.has(ORIGINAL),
            has_only_text: !sources.into_iter().any(|column| table.has(column)),
        };
        let ids = |column| Ids::headed(table.heading(column).unwrap_or_default());
        let retweeted_name = if dialect.has_only_text { TEXT } else { RETWEETED_NAME };
        let stated = |column: Column| {
            let heading = table.heading(column).filter(|heading| !column.is_called(heading))?;
            column.answers_to(heading).then(|| format!("{heading:?} is the {}", column.name))
        };
        Self {
            ids: ids(TWEET),
            originals: ids(ORIGINAL),
            users: [USER, USER_NAME].map(ids),
            retweeted_users: [RETWEETED_USER, retweeted_name].map(ids),
            dialect,
            headings: [TWEET, TIME, ORIGINAL].into_iter().filter_map(stated).collect(),
            ..Self::default()
        }
    }

    fn push(&mut self, row: &Row) -> Result<(), Error> {
        let Dialect { has_prefixes, has_quotes, has_originals, has_only_text } = self.dialect;
        let is_own = has_quotes && row.optional_text(TYPE) != Some("retweet");
        let field = |column, ids: &Ids| -> Result<Option<&str>, Error> {
            let text = row.optional_text(column).map(|_| row.text(column)).transpose()?;
            let id = text.and_then(cleaned);
            Ok(if has_prefixes && ids.is_headed_id() { id.map(without_prefix) } else { id })
        };
        let source =
            |column, ids| field(column, ids).map(|id| id.filter(|id| !is_own && !is_blank(id)));
        // Where no column refers to it, one called `tweet` may hold the text.
        let id = field(TWEET, &self.ids)?.filter(|id| has_originals || !id.contains(' '));
        let original = source(ORIGINAL, &self.originals)?;
        let user = field(USER, &self.users[0])?;
        let user_name = field(USER_NAME, &self.users[1])?;
        let retweeted_user = source(RETWEETED_USER, &self.retweeted_users[0])?;
        let retweeted_name = match has_only_text {
            true => row.optional_text(TEXT).and_then(retweeted_in),
            false => source(RETWEETED_NAME, &self.retweeted_users[1])?,
        };

        if let Some(first) = id.and_then(|id| self.row_of(id)) {
            self.repeats += 1;
            if (user, original) != (self.users[0].get(first), self.originals.get(first)) {
                self.first_clash.get_or_insert(row.line());
            }
            return Ok(());
        }
        self.ids.push(id)?;
        self.first_rows.resize(self.ids.labels.len(), self.ids.len() - 1);
        self.originals.push(original)?;
        self.users[0].push(user)?;
        self.users[1].push(user_name)?;
        self.retweeted_users[0].push(retweeted_user)?;
        self.retweeted_users[1].push(retweeted_name)?;
        self.stamps.push(row, TIME);
        Ok(())
    }

    /// The row of the tweet with this id. A rounded id could stand for many, and so finds none.
    pub(super) fn row_of(&self, id: &str) -> Option<usize> {
        let number = self.ids.labels.find(id).filter(|_| self.ids.error(id).is_none())?;
        Some(self.first_rows[number as usize])
    }

    /// Whether a row is a retweet. Gaps are often filled with 0, so that is none unless a tweet has
    /// this id or another user is named.
    pub(super) fn is_retweet(&self, row: usize) -> bool {
        let mut users = self.retweeted_users.iter().filter_map(|ids| ids.get(row));
        match self.originals.get(row) {
            Some("0") if self.row_of("0").is_none() => users.any(|user| user != "0"),
            Some(_) => true,
            None => users.next().is_some(),
        }
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let mut notes = Vec::new();
        if !self.headings.is_empty() {
            notes.push(self.headings.join(", "));
        }
        if self.dialect.has_quotes {
            notes.push("quotes count as own posts".to_owned());
        }
        if self.dialect.has_only_text {
            notes
                .push("a text that starts with \"RT @name:\" is a retweet of that user".to_owned());
        }
        if self.originals.labels.find("0").is_some() && self.row_of("0").is_none() {
            notes
                .push("a RetweetID of 0 marks an own post, unless its row names a user".to_owned());
        }
        if self.repeats > 0 {
            notes.push(format!(
                "repeated tweets skipped: {}; the first row of each is kept",
                self.repeats
            ));
        }
        notes
    }

    pub(super) fn doubts(&self) -> Vec<String> {
        let clash = self.first_clash.map(|line| {
            format!("line {line} has the id of an earlier tweet, but another user or original")
        });
        let rounded = self.ids.first_rounded().or_else(|| self.originals.first_rounded()).map(|id| {
            format!(
                "a spreadsheet has rounded tweet ids such as {id:?}, so repeats and originals may go \
                 unrecognized; export the ids again as text"
            )
        });
        clash.into_iter().chain(rounded).collect()
    }
}

/// The name in a text that starts as Twitter starts a retweet.
fn retweeted_in(text: &str) -> Option<&str> {
    let (name, _) = text.strip_prefix("RT @")?.split_once(':')?;
    let is_name = name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    (is_name && !name.is_empty()).then_some(name)
}
