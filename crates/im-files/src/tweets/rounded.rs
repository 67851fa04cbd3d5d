//! Finds the original of a retweet, in a log whose ids were rounded.

use std::ops::Range;

use im_core::NodeId;

use super::ids::long_value;
use super::rows::Tweets;

/// Own posts by the value of their ids. It is empty if no id was rounded.
#[derive(Default)]
pub(crate) struct RoundedPosts {
    /// Ids and their authors, sorted.
    posts: Vec<(f64, NodeId)>,
    /// The positions at which the author changes.
    changes: Vec<usize>,
    /// The largest error of a rounded id.
    error: f64,
}

impl RoundedPosts {
    /// `posts` are rows with their authors.
    pub(crate) fn new(tweets: &Tweets, posts: impl Iterator<Item = (usize, NodeId)>) -> Self {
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

    /// The positions of the posts that could have this id.
    pub(crate) fn fitting(&self, id: &str) -> Range<usize> {
        let Some(id) = long_value(id) else { return 0..0 };
        let start = self.posts.partition_point(|post| post.0 < id - self.error);
        start..self.posts.partition_point(|post| post.0 <= id + self.error)
    }

    /// The author of the posts at these positions, if there is just one.
    pub(crate) fn only_author(&self, positions: &Range<usize>) -> Option<NodeId> {
        let &(_, author) = self.posts[positions.clone()].first()?;
        let next_change =
            self.changes.get(self.changes.partition_point(|&at| at <= positions.start));
        next_change.is_none_or(|&at| at >= positions.end).then_some(author)
    }
}
