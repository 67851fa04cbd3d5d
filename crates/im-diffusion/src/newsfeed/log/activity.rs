//! Who posted how much, and who retweeted whom.

use std::collections::HashSet;

use im_core::NodeId;
use im_graph::{Direction, Error, Graph, Labels};

use super::ids::long_value;
use super::tweets::Tweets;
use super::users::Users;

#[derive(Debug, Default)]
pub(super) struct Activity {
    labels: Labels,
    pub(super) posts: Vec<f64>,
    pub(super) reposts: Vec<f64>,
    pub(super) missing_originals: usize,
    /// The author and the retweeter of each retweet, sorted.
    retweets: Vec<(NodeId, NodeId)>,
    /// Posts that are known only from their retweets.
    unlisted_posts: usize,
    rounded_matches: usize,
    rows_without_user: usize,
}

impl Activity {
    pub(super) fn count(tweets: &Tweets, users: &Users) -> Result<Self, Error> {
        let mut activity = Self::default();
        let rows = 0..tweets.ids.len();
        let authors: Vec<Option<NodeId>> = (rows.clone())
            .map(|row| users.own.get(row).map(|label| activity.user(label)).transpose())
            .collect::<Result<_, _>>()?;
        if activity.labels.is_empty() {
            return Err(Error::Empty);
        }
        let is_retweet = |row| {
            let mut sources = tweets.retweeted_users.iter().chain([&tweets.originals]);
            sources.any(|ids| ids.get(row).is_some())
        };
        let own_posts = rows.filter(|&row| !is_retweet(row));
        let rounded =
            RoundedPosts::new(tweets, own_posts.filter_map(|row| Some((row, authors[row]?))));

        let mut unlisted = HashSet::new();
        for (row, &user) in authors.iter().enumerate() {
            let Some(user) = user else {
                activity.rows_without_user += 1;
                continue;
            };
            if !is_retweet(row) {
                activity.posts[user as usize] += 1.0;
                continue;
            }
            activity.reposts[user as usize] += 1.0;
            let original = tweets.originals.get(row);
            let listed = original.and_then(|id| authors[tweets.row_of(id)?]);
            let label = users.retweeted.and_then(|ids| ids.get(row)).filter(|_| listed.is_none());
            let named = label.map(|label| activity.user(label)).transpose()?;
            let nearest = (original.filter(|_| listed.is_none()))
                .and_then(|id| rounded.author_near(id))
                .filter(|&author| named.is_none_or(|named| named == author));
            if let (Some(id), None) = (original, listed.or(nearest)) {
                activity.missing_originals += 1;
                unlisted.extend(named.map(|author| (author, id)));
            }
            activity.rounded_matches += usize::from(nearest.is_some() && named.is_none());
            activity.retweets.extend(listed.or(named).or(nearest).map(|author| (author, user)));
        }
        activity.retweets.sort_unstable();
        activity.add_unlisted_posts(unlisted.into_iter().map(|(author, _)| author), tweets);
        Ok(activity)
    }

    fn user(&mut self, label: &str) -> Result<NodeId, Error> {
        let user = self.labels.intern(label)?;
        self.posts.resize(self.labels.len(), 0.0);
        self.reposts.resize(self.labels.len(), 0.0);
        Ok(user)
    }

    /// A retweet shows that its original was posted. Without ids, it shows one post at least.
    fn add_unlisted_posts(&mut self, authors: impl Iterator<Item = NodeId>, tweets: &Tweets) {
        let listed: f64 = self.posts.iter().sum();
        if tweets.originals.labels.is_empty() {
            for &(author, _) in &self.retweets {
                self.posts[author as usize] = self.posts[author as usize].max(1.0);
            }
        }
        authors.for_each(|author| self.posts[author as usize] += 1.0);
        self.unlisted_posts = (self.posts.iter().sum::<f64>() - listed) as usize;
    }

    /// The graph without weights, and with the numbers of retweets.
    pub(super) fn graphs(&self) -> Result<(Graph, Graph), Error> {
        let nodes = self.labels.len();
        let counts = self.retweets.chunk_by(|one, other| one == other);
        let counts = counts.map(|same| (same[0].0, same[0].1, same.len() as f64));
        let plain = Graph::from_edges(Direction::Directed, nodes, &self.retweets)?;
        let weighted = Graph::from_edges(Direction::Directed, nodes, counts)?;
        Ok((plain.with_labels(self.labels.clone())?, weighted.with_labels(self.labels.clone())?))
    }

    pub(super) fn notes(&self) -> Vec<String> {
        let of_oneself = self.retweets.iter().filter(|(author, user)| author == user).count();
        let counts = [
            ("rows skipped for lack of a user", self.rows_without_user),
            ("posts known only from their retweets", self.unlisted_posts),
            ("retweets of oneself, which give no arc", of_oneself),
            (
                "retweets given to the only author whose post fits the rounded id",
                self.rounded_matches,
            ),
        ];
        let found = counts.into_iter().filter(|&(_, count)| count > 0);
        found.map(|(what, count)| format!("{what}: {count}")).collect()
    }
}

/// Finds the author of a post by its id, in a log whose ids were rounded.
#[derive(Default)]
struct RoundedPosts {
    /// Ids and their authors, sorted.
    posts: Vec<(f64, NodeId)>,
    /// The positions at which the author changes.
    changes: Vec<usize>,
    /// The largest error of a rounded id.
    error: f64,
}

impl RoundedPosts {
    /// `posts` are rows with their authors.
    fn new(tweets: &Tweets, posts: impl Iterator<Item = (usize, NodeId)>) -> Self {
        let errors = [&tweets.ids, &tweets.originals]
            .into_iter()
            .flat_map(|ids| ids.labels.iter().filter_map(|id| ids.error(id)));
        let Some(error) = errors.reduce(f64::max) else { return Self::default() };
        let mut posts: Vec<_> = posts
            .filter_map(|(row, author)| Some((long_value(tweets.ids.get(row)?)?, author)))
            .collect();
        posts.sort_by(|one, other| one.0.total_cmp(&other.0));
        let changes = (1..posts.len()).filter(|&at| posts[at].1 != posts[at - 1].1).collect();
        Self { posts, changes, error }
    }

    /// The author of all posts that could have this id, if there is just one.
    fn author_near(&self, id: &str) -> Option<NodeId> {
        let id = long_value(id)?;
        let start = self.posts.partition_point(|post| post.0 < id - self.error);
        let end = self.posts.partition_point(|post| post.0 <= id + self.error);
        let next_change = self.changes.get(self.changes.partition_point(|&at| at <= start));
        (start < end && next_change.is_none_or(|&at| at >= end)).then(|| self.posts[start].1)
    }
}
