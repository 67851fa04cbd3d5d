//! A log of tweets as cascades: each post, and then its retweets.

use std::collections::BTreeMap;

use im_core::NodeId;
use im_diffusion::CascadeLog;
use im_graph::Labels;

use super::events::{self, Event};
use crate::table::{counted, rounded_ids};
use crate::text::Records;
use crate::time::DateOrder;
use crate::tweets::columns::{
    self, ORIGINAL, REPOSTER, RETWEETED_NAME, RETWEETED_USER, USER, names,
};
use crate::tweets::rows::Tweets;
use crate::tweets::users::{Users, find_retweeted};
use crate::{Error, Result};

/// A longer chain of retweets of retweets is taken for a cycle.
const LONGEST_CHAIN: usize = 1000;

/// Whether a header names a user, and what or whom they retweet.
pub(super) fn has_retweets(records: &Records) -> bool {
    records.sample.top().any(|row| {
        let is_named = |column| names(row, column, &records.lines.options);
        is_named(USER)
            && [ORIGINAL, RETWEETED_USER, RETWEETED_NAME, REPOSTER].into_iter().any(is_named)
    })
}

pub(super) fn read(records: Records, order: &mut Option<DateOrder>) -> Result<CascadeLog> {
    let mut table = columns::table(records)?;
    let mut tweets = Tweets::read(&mut table)?;
    if tweets.ids.len() == 0 {
        return Err(Error::Empty);
    } else if let Some(id) = tweets.first_rounded() {
        let problem = rounded_ids("tweet ids", id, ", so cascades cannot be told apart");
        return Err(Error::malformed(1, problem));
    }
    let stamps = std::mem::take(&mut tweets.stamps).settle(order)?;
    let (users, mut labels) = (Users::choose(&tweets), Labels::default());
    let (mut retweets, mut posts, mut skipped) = (Vec::new(), BTreeMap::new(), 0);
    let mut named_authors = BTreeMap::new();
    for (row, &time) in stamps.times.iter().enumerate() {
        let (Some(user), Some((cascade, top))) = (users.own.get(row), origin(&tweets, row)) else {
            skipped += 1;
            continue;
        };
        let event = Event { cascade, node: labels.intern_by(user, users.lookalikes)?, time };
        if tweets.is_retweet(row) {
            retweets.push(event);
            named_authors.extend(users.retweeted.and_then(|ids| Some((cascade, ids.get(top)?))));
        } else {
            posts.insert(cascade, event);
        }
    }
    if retweets.is_empty() {
        return Err(table.missing_column("no row has the id of a tweet that it retweets"));
    }
    named_authors.retain(|cascade, _| !posts.contains_key(cascade));
    for (&cascade, label) in &named_authors {
        let known = find_retweeted(&labels, label, users.lookalikes)?;
        let node = known.map_or_else(|| labels.intern(label), Ok)?;
        posts.insert(cascade, Event { cascade, node, time: f64::INFINITY });
    }
    // A post comes before its retweets, even where the clock is too coarse to show it.
    for retweet in &retweets {
        let Some(post) = posts.get_mut(&retweet.cascade) else { continue };
        post.time = post.time.min(retweet.time.next_down());
    }

    let authored = posts.keys().copied().collect();
    let orphans = retweets.iter().filter(|retweet| !posts.contains_key(&retweet.cascade)).count();
    let unlisted = named_authors.len();
    let mut notes = [table.notes(), tweets.notes(), users.notes(), tweets.doubts()].concat();
    notes.extend(counted(&[
        ("retweets of unknown authors, whose cascades begin with the first retweet", orphans),
        ("rows skipped for lack of a user or of the original's id", skipped),
        ("posts known only from their retweets, and put just before the first", unlisted),
    ]));
    notes.extend(stamps.note);
    notes.extend(users.doubts(&labels, table.options().front));
    let events = posts.into_values().chain(retweets).collect();
    let mut log = events::log(labels, events, stamps.ticks_per_second, notes)?;
    log.authored = Some(authored);
    Ok(log)
}

/// A number for the post that `row` goes back to, and the last row on the way there.
fn origin(tweets: &Tweets, mut row: usize) -> Option<(NodeId, usize)> {
    for _ in 0..LONGEST_CHAIN {
        if !tweets.is_retweet(row) {
            return Some((row.try_into().ok()?, row));
        }
        let id = tweets.originals.get(row)?;
        let Some(original) = tweets.row_of(id) else {
            let unlisted = tweets.ids.len() + tweets.originals.labels.find(id)? as usize;
            return Some((unlisted.try_into().ok()?, row));
        };
        row = original;
    }
    None
}
