//! Who posted how much, and who retweeted whom.

use std::collections::HashSet;

use im_core::NodeId;
use im_graph::{Direction, Graph, Labels, Lookalikes};

use super::rounded::RoundedIds;
use super::rows::Tweets;
use super::users::{Users, find_retweeted};
use crate::table::{FileLimits, Limit, counted};
use crate::{Error, Result};

#[derive(Debug, Default)]
pub(crate) struct Activity {
    labels: Labels,
    pub(crate) posts: Vec<f64>,
    pub(crate) reposts: Vec<f64>,
    pub(crate) followers: Vec<Option<f64>>,
    pub(crate) names: Vec<Option<String>>,
    pub(crate) missing_originals: usize,
    /// The author and the retweeter of each retweet, sorted.
    retweets: Vec<(NodeId, NodeId)>,
    /// Posts that are known only from their retweets.
    unlisted_posts: usize,
    rounded_matches: usize,
    rows_without_user: usize,
}

impl Activity {
    pub(crate) fn count(tweets: &Tweets, users: &Users, limits: FileLimits) -> Result<Self> {
        users.check_apart(users.own.first_coarse())?;
        let mut activity = Self::default();
        let rows = 0..tweets.ids.len();
        let own = |row| users.own.get(row).map(|label| activity.user(label, users.lookalikes));
        let authors: Vec<_> =
            rows.clone().map(own).map(Option::transpose).collect::<Result<_, _>>()?;
        if authors.is_empty() {
            return Err(Error::Empty);
        } else if activity.labels.is_empty() {
            return Err(Error::column(1, "no row has a UserID"));
        }
        let own_posts = rows.filter(|&row| !tweets.is_retweet(row));
        let rounded = RoundedIds::new(
            &[&tweets.ids, &tweets.originals],
            own_posts.filter_map(|row| Some((tweets.ids.get(row)?, authors[row]?))),
        );
        let rounded_users =
            RoundedIds::new(users.retweeted.as_slice(), activity.labels.iter().zip(0..));

        let mut unlisted = HashSet::new();
        for (row, &user) in authors.iter().enumerate() {
            let Some(user) = user else {
                activity.rows_without_user += 1;
                continue;
            };
            let [own_count, retweeted_count] = tweets.followers[row];
            activity.describe(user, own_count, users.names.and_then(|names| names.get(row)));
            if !tweets.is_retweet(row) {
                activity.posts[user as usize] += 1.0;
                continue;
            }
            activity.reposts[user as usize] += 1.0;
            let original = tweets.originals.get(row);
            if let Some(author) = original.and_then(|id| authors[tweets.row_of(id)?]) {
                activity.describe(author, retweeted_count, None);
                activity.retweets.push((author, user));
                continue;
            }
            let fitting = original.map_or(0..0, |id| rounded.fitting(id));
            let missing = original.filter(|_| fitting.is_empty());
            activity.missing_originals += usize::from(missing.is_some());
            if let Some(label) = users.retweeted.and_then(|ids| ids.get(row)) {
                let is_rounded = users.retweeted.is_some_and(|ids| ids.error(label).is_some());
                let mut known = find_retweeted(&activity.labels, label, users.lookalikes)?;
                if known.is_none() && is_rounded {
                    let fitting_users = rounded_users.fitting(label);
                    known = rounded_users.only_user(&fitting_users);
                    let fits_several = known.is_none() && !fitting_users.is_empty();
                    users.check_apart(fits_several.then_some(label))?;
                    activity.rounded_matches += usize::from(known.is_some());
                }
                let author = known.map_or_else(|| activity.user(label, users.lookalikes), Ok)?;
                let name = tweets.retweeted_users[1].get(row).filter(|&name| name != label);
                activity.describe(author, retweeted_count, name);
                activity.retweets.push((author, user));
                unlisted.insert((author, missing));
            } else if let Some(author) = rounded.only_user(&fitting) {
                activity.retweets.push((author, user));
                activity.rounded_matches += 1;
            } else if !fitting.is_empty() {
                activity.missing_originals += 1;
            }
        }
        activity.retweets.sort_unstable();
        activity.add_unlisted_posts(&unlisted);
        limits.check(Limit::Nodes, activity.labels.len())?;
        limits.check(Limit::Arcs, activity.retweets.len())?;
        Ok(activity)
    }

    /// Each user's posts within the span. For a user with `older` posts, it is the larger of that count and the
    /// span's share of all their posts, at an even rate since the oldest.
    pub(crate) fn posts_in_span(
        &self,
        tweets: &Tweets,
        users: &Users,
        older: &[(usize, f64)],
    ) -> Vec<f64> {
        let (mut within, mut shares) = (self.posts.clone(), vec![1.0_f64; self.posts.len()]);
        let author = |row| self.labels.resolve(users.own.get(row)?, users.lookalikes).ok()?;
        for &(row, share) in older.iter().filter(|&&(row, _)| !tweets.is_retweet(row)) {
            let Some(user) = author(row).map(|user| user as usize) else { continue };
            within[user] -= 1.0;
            shares[user] = shares[user].min(share);
        }
        let since_oldest = self.posts.iter().zip(shares).map(|(posts, share)| posts * share);
        since_oldest.zip(within).map(|(posts, within)| posts.max(within)).collect()
    }

    fn user(&mut self, label: &str, rule: Lookalikes) -> Result<NodeId> {
        let user = self.labels.intern_by(label, rule)?;
        self.posts.resize(self.labels.len(), 0.0);
        self.reposts.resize(self.labels.len(), 0.0);
        self.followers.resize(self.labels.len(), None);
        self.names.resize(self.labels.len(), None);
        Ok(user)
    }

    /// Keeps a user's first name and highest follower count. A price is then never too low.
    fn describe(&mut self, user: NodeId, followers: Option<f64>, name: Option<&str>) {
        let count = &mut self.followers[user as usize];
        *count = followers.into_iter().chain(*count).reduce(f64::max);
        let known = &mut self.names[user as usize];
        *known = known.take().or_else(|| name.map(str::to_owned));
    }

    /// A retweet shows that its original was posted. Without an id, it shows one post at least.
    fn add_unlisted_posts(&mut self, originals: &HashSet<(NodeId, Option<&str>)>) {
        let listed: f64 = self.posts.iter().sum();
        for &(author, _) in originals.iter().filter(|(_, id)| id.is_some()) {
            self.posts[author as usize] += 1.0;
        }
        for &(author, _) in originals {
            self.posts[author as usize] = self.posts[author as usize].max(1.0);
        }
        self.unlisted_posts = (self.posts.iter().sum::<f64>() - listed) as usize;
    }

    /// The graph without weights, and with the numbers of retweets.
    pub(crate) fn graphs(&self) -> Result<(Graph, Graph)> {
        let nodes = self.labels.len();
        let counts = self.retweets.chunk_by(|one, other| one == other);
        let counts = counts.map(|same| (same[0].0, same[0].1, same.len() as f64));
        let plain = Graph::from_edges(Direction::Directed, nodes, &self.retweets)?;
        let weighted = Graph::from_edges(Direction::Directed, nodes, counts)?;
        Ok((plain.with_labels(self.labels.clone())?, weighted.with_labels(self.labels.clone())?))
    }

    pub(crate) fn notes(&self) -> Vec<String> {
        let of_oneself = self.retweets.iter().filter(|(author, user)| author == user).count();
        let by_rounded_id = "retweets given to the only author whom a rounded id fits";
        counted(&[
            ("rows skipped for lack of a user", self.rows_without_user),
            ("posts known only from their retweets", self.unlisted_posts),
            ("retweets of oneself, which give no arc", of_oneself),
            (by_rounded_id, self.rounded_matches),
        ])
    }
}
