//! Which columns name a tweet's user and the retweeted user.
//!
//! Both must hold ids, or both names. Otherwise one person would become two nodes.

use im_core::NodeId;
use im_graph::{Labels, Lookalikes};

use super::ids::{Ids, promises_ids};
use super::rows::Tweets;
use crate::table::{doubts, is_rounded_id, rounded_ids};
use crate::{Error, Front, Result, say};

pub(crate) struct Users<'t> {
    pub(crate) own: &'t Ids,
    pub(crate) retweeted: Option<&'t Ids>,
    /// A column of retweeted users that suits no column of users.
    unsuited: Option<&'t Ids>,
    /// The preferred column of users, if it was passed over for its rounded ids.
    rounded: Option<&'t Ids>,
    /// A column with the names of users who are labelled by id.
    pub(crate) names: Option<&'t Ids>,
    pub(crate) lookalikes: Lookalikes,
}

impl<'t> Users<'t> {
    /// The first pair of one kind, preferring one whose headings agree too, and then exact ids.
    pub(crate) fn choose(tweets: &'t Tweets) -> Self {
        let filled = |columns: &'t [Ids; 2]| columns.iter().filter(|ids| !ids.labels.is_empty());
        let is_rounded = |ids: &Ids| ids.first_rounded().is_some();
        let pair = filled(&tweets.users)
            .flat_map(|own| filled(&tweets.retweeted_users).map(move |other| (own, other)))
            .filter(|(own, other)| own.is_numeric() == other.is_numeric())
            .min_by_key(|(own, other)| {
                let headings_differ = promises_ids(&own.heading) != promises_ids(&other.heading);
                (headings_differ, is_rounded(own) || is_rounded(other))
            });
        let preferred = &tweets.users[0];
        let alone = || filled(&tweets.users).min_by_key(|own| is_rounded(own)).unwrap_or(preferred);
        let own = pair.map_or_else(alone, |(own, _)| own);
        // The platforms ignore the case of a screen name.
        let heading = own.heading.to_lowercase();
        let are_names = ["screen", "handle", "username"].iter().any(|word| heading.contains(word));
        let is_settled = are_names && tweets.lookalikes == Lookalikes::Ask;
        let names = filled(&tweets.users).find(|names| !names.is_numeric());
        let mut passed_over = [preferred, &tweets.retweeted_users[0]].into_iter();
        Self {
            own,
            lookalikes: if is_settled { Lookalikes::Merge } else { tweets.lookalikes },
            names: names.filter(|_| own.is_numeric()),
            retweeted: pair.map(|(_, other)| other),
            unsuited: filled(&tweets.retweeted_users).next().filter(|_| pair.is_none()),
            rounded: passed_over.find(|ids| own.heading != preferred.heading && is_rounded(ids)),
        }
    }

    /// Refuses a rounded id that may stand for several users, unless the caller wants them merged.
    pub(crate) fn check_apart(&self, unclear: Option<&str>) -> Result<()> {
        let Some(id) = unclear.filter(|_| self.lookalikes != Lookalikes::Merge) else {
            return Ok(());
        };
        let cause = rounded_ids("user ids", id, ", so that users cannot be told apart");
        Err(Error::Unusable(
            say!("{cause}, or pass {lookalikes} to take each rounded id for one user"; lookalikes = "merge"),
        ))
    }

    pub(crate) fn notes(&self) -> Vec<String> {
        let mut note = format!("users are labelled by {:?}", self.own.heading);
        if let Some(retweeted) = self.retweeted.filter(|ids| ids.heading != self.own.heading) {
            note += &format!(", and retweeted users by {:?}", retweeted.heading);
        }
        if let Some(ids) = self.rounded {
            note += &format!(", since a spreadsheet has rounded the ids in {:?}", ids.heading);
        }
        if let Some(names) = self.names {
            note += &format!("; for names, make {:?} the UserID column", names.heading);
        }
        Vec::from_iter((!self.own.heading.is_empty()).then_some(note))
    }

    /// `labels` are those of all users.
    pub(crate) fn doubts(&self, labels: &Labels, front: Front) -> Vec<String> {
        let mut doubts = doubts(labels, "user");
        let rounded = self.own.first_rounded().or_else(|| self.retweeted?.first_rounded());
        let rounded = rounded.filter(|_| !labels.iter().any(is_rounded_id));
        doubts.extend(rounded.map(|id| rounded_ids("user ids", id, "")));
        let columns = [Some(self.own), self.retweeted].into_iter().flatten();
        let is_merged = |label: &&str| labels.resolve(label, Lookalikes::Ask).is_err();
        let all = columns.flat_map(|ids| ids.labels.iter());
        let merged = all.filter(|_| self.lookalikes == Lookalikes::Merge).find(is_merged);
        doubts.extend(merged.map(|label| {
            let option = front.spell("lookalikes", &[]);
            format!("names such as {label:?} are merged with one that looks alike (see {option})")
        }));
        if let Some(Ids { heading, .. }) = self.unsuited {
            let reason = format!("it and {:?} are not both ids or both names", self.own.heading);
            doubts.push(format!("{heading:?} gives no arcs, since {reason}"));
        }
        doubts
    }
}

/// One column may write `@ann` where the other has `ann`.
pub(crate) fn find_retweeted(
    labels: &Labels,
    label: &str,
    rule: Lookalikes,
) -> Result<Option<NodeId>> {
    let other = || label.strip_prefix('@').map_or_else(|| format!("@{label}"), str::to_owned);
    let known = labels.resolve(label, rule)?;
    Ok(if known.is_some() { known } else { labels.resolve(&other(), rule)? })
}
