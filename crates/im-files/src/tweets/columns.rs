//! The columns of a log, and what the exporters call them.
//!
//! An export has several candidates for most columns, so the names are in order of preference.

use crate::Result;
use crate::table::{Column, Field, ReadOptions, Table, is_same_name};
use crate::text::{Fields, Records};
use crate::time::TIME_OF_DAY;

/// R rounds the number `id`, and keeps the text `id_str`.
#[rustfmt::skip]
pub(crate) const TWEET: Column = Column::label("TweetID").or_first_of(&[
    "status id", "id str", "post id", "id", "uri", "tweet", "post",
]);

#[rustfmt::skip]
pub(crate) const TIME: Column = Column::required("TimeStamp").or_first_of(&[
    "timestamp utc", "created at", "parsed created at", "created", "tweet time", "date time",
    "timestamp ms", "local time", "date", "time",
]);

/// Ids come before names, since a user can change their name.
#[rustfmt::skip]
pub(crate) const USER: Column = Column::label("UserID").or_first_of(&[
    "user id str", "user id", "author id", "from user id str", "from user id", "user", "author",
    "user screen name", "screen name", "author username", "from user name", "username",
    "author name", "user handle",
]);

/// `reweet_id` is the spelling in early versions of twarc.
#[rustfmt::skip]
pub(crate) const ORIGINAL: Column = Column::label("RetweetID").or_first_of(&[
    "referenced tweets retweeted id", "retweeted id", "retweet status id",
    "retweeted status id str", "retweeted status id", "retweeted tweet id", "retweet tweet id",
    "retweet or quote id", "reweet id", "repost id", "original tweet id", "original id",
    "retweet of id", "retweet of", "original", "retweet",
]);

/// In twarc and minet, `user_name` is the name on display, which need not be unique.
#[rustfmt::skip]
pub(crate) const USER_NAME: Column = Column::label("ScreenName").by_name().or_first_of(&[
    "user screen name", "author username", "from user name", "from user", "username",
]);

#[rustfmt::skip]
pub(crate) const RETWEETED_USER: Column = Column::label("RetweetedUserID").by_name().or_first_of(&[
    "retweet user id", "retweet or quote user id", "retweeted status user id str",
    "retweeted status user id", "retweeted author id", "original user id", "original author id",
]);

#[rustfmt::skip]
pub(crate) const RETWEETED_NAME: Column = Column::label("RetweetedUserName").by_name().or_first_of(&[
    "retweet screen name", "retweeted screen name", "retweet or quote screen name",
    "retweeted user screen name", "retweeted status user screen name",
    "retweeted status screen name", "retweet username", "retweeted user", "retweet user",
    "retweeted author", "original user", "original author",
]);

/// Tells retweets from quotes, where one column has the ids of both.
pub(crate) const TYPE: Column = Column::label("TweetType").by_name();
/// Tells why minet or twitter-explorer has fetched a post.
pub(crate) const COLLECTED_VIA: Column = Column::label("collected via").by_name();
pub(crate) const TEXT: Column = Column::label("Text").by_name().or_first_of(&["full text"]);

#[rustfmt::skip]
pub(crate) const FOLLOWERS: Column = Column::only_by_name("Followers").or_first_of(&[
    "user followers", "user followers count", "followers count", "follower count",
    "author public metrics followers count", "author followers count", "author followers",
]);

#[rustfmt::skip]
pub(crate) const RETWEETED_FOLLOWERS: Column = Column::only_by_name("RetweetedUserFollowers").or_first_of(&[
    "retweet followers count", "retweeted followers count", "retweeted user followers count",
    "retweeted status user followers count",
]);

// In minet's Bluesky export a repost repeats the original's row, and adds these.
pub(crate) const REPOSTER: Column = Column::label("repost by user handle").by_name();
pub(crate) const REPOSTER_DID: Column = Column::label("repost by user did").by_name();
pub(crate) const REPOST_TIME: Column = Column::only_by_name("repost timestamp utc");
pub(crate) const USER_DID: Column = Column::label("user did").by_name();

#[rustfmt::skip]
pub(crate) const ALL: [Column; 17] = [
    TWEET, TIME, USER, ORIGINAL, USER_NAME, RETWEETED_USER, RETWEETED_NAME, TYPE, TEXT, TIME_OF_DAY,
    FOLLOWERS, RETWEETED_FOLLOWERS, REPOSTER, REPOSTER_DID, REPOST_TIME, USER_DID, COLLECTED_VIA,
];

/// SNAP's Higgs activity has no header. Its kinds are `RT`, `MT` and `RE`: retweet, mention and reply.
const ACTIVITY: [Column; 4] =
    [USER, Column::label(RETWEETED_USER.name), TIME, Column::label(TYPE.name)];

/// Opens a log. Its first four columns go by position, unless a header has known names. Then it may
/// lack any but the user.
pub(crate) fn table(records: Records) -> Result<Table> {
    let (options, relaxed) = (&records.lines.options, relaxed());
    let has_header = records.sample.top().any(|row| is_header(row, options));
    let is_activity = |row: &&Fields| matches!(row.get(3), "RT" | "MT" | "RE");
    let has_activity =
        2 * records.sample.fields().filter(is_activity).count() > records.sample.rows.len();
    let is_placed = options.places_any(&ALL);
    let columns: &[Column] = match has_header {
        true => &relaxed,
        false if !is_placed && has_activity => &ACTIVITY,
        false => &ALL,
    };
    Table::of_records(records, columns)
}

/// The columns under a header, of which only the user is required.
pub(super) fn relaxed() -> [Column; ALL.len()] {
    ALL.map(|column| if column.is_called(USER.name) { column } else { column.by_name() })
}

pub(crate) fn names(row: &Fields, column: Column, options: &ReadOptions) -> bool {
    match options.field_of(column) {
        Some(Field::Named(name)) => row.iter().any(|heading| is_same_name(name, heading)),
        _ => row.iter().any(|heading| column.answers_to(heading)),
    }
}

/// Whether a row names the user and another column.
fn is_header(row: &Fields, options: &ReadOptions) -> bool {
    let is_named = |column| names(row, column, options);
    options.header != Some(false)
        && is_named(USER)
        && [TWEET, TIME, ORIGINAL, RETWEETED_USER, RETWEETED_NAME, TEXT].into_iter().any(is_named)
}
