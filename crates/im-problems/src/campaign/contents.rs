//! From a platform's sources to the content types of a campaign.

use im_core::{Monitor, NodeId};
use im_diffusion::{Impressions, Newsfeed, NewsfeedOperator};
use im_files::rounded;
use im_frankwolfe::campaign::Content;
use im_graph::Graph;

use super::newsfeed::{Feeds, Needs};
use super::source::{CampaignSource, Data};
use super::unseen::{self, OTHER_POSTS, Unseen};
use super::users::Users;
use crate::Error;
use crate::options::Configure;

/// The paper's price of a post, for each follower.
const PRICE_PER_FOLLOWER: f64 = 2.0;

/// A source on the ids of all users.
pub(super) struct ContentType {
    pub(super) source: CampaignSource,
    /// Followers, or for measured impressions the shares as weights.
    pub(super) graph: Graph,
    pub(super) post_rates: Vec<f64>,
    pub(super) repost_rates: Vec<f64>,
    /// For a log whose follower counts are known: that of each user who has one.
    pub(super) true_counts: Option<Vec<Option<f64>>>,
    /// The user who fills the feeds of unseen followers.
    pub(super) world: Option<usize>,
    pub(super) users: Users,
}

/// The content types of one platform.
pub(super) struct Contents {
    pub(super) searched: Vec<Content>,
    /// The same with all their impressions, if the search lacks some.
    pub(super) whole: Option<Vec<Content>>,
}

impl ContentType {
    /// Adds the unseen followers. The world posts with the first content type of a platform only.
    pub(super) fn add_unseen(&mut self, unseen: &Unseen, is_first: bool) -> Result<(), Error> {
        self.graph = unseen.extend(&self.source.platform, self.graph.clone())?;
        self.post_rates.resize(unseen.node_count(), 0.0);
        self.repost_rates.resize(unseen.node_count(), 0.0);
        if let Some(world) = unseen.world().filter(|_| is_first) {
            self.post_rates[world] = OTHER_POSTS;
        }
        self.world = unseen.world();
        Ok(())
    }

    fn followers(&self) -> Vec<f64> {
        let count = |user: NodeId| {
            let follows = |&(other, share): &(NodeId, f64)| {
                other != user && (share > 0.0 || !self.source.is_measured())
            };
            match &self.true_counts {
                Some(counts) => counts.get(user as usize).copied().flatten().unwrap_or(0.0),
                None => self.graph.out_arcs(user).filter(follows).count() as f64,
            }
        };
        self.users.column(self.graph.nodes().map(count).collect(), |user| user.followers)
    }

    /// The price of each user's post.
    pub(super) fn prices(&self) -> Vec<f64> {
        let prices = self.followers().iter().map(|count| PRICE_PER_FOLLOWER * count).collect();
        self.users.column(prices, |user| user.price)
    }

    /// Whether each user has a price. Among true counts, the retweeters of an account without one would
    /// give a price that is far too low, and so would a count of 0.
    fn are_priced(&self) -> Vec<bool> {
        let has_count = |user: usize| match &self.true_counts {
            Some(counts) => counts.get(user).is_some_and(|&count| count > Some(0.0)),
            None => Some(user) != self.world,
        };
        let mut are_priced: Vec<bool> = (0..self.graph.node_count()).map(has_count).collect();
        for (id, user) in &self.users.0 {
            are_priced[*id as usize] |= user.price.is_some();
        }
        are_priced
    }

    fn caps(&self) -> Vec<f64> {
        let caps = self.users.column(vec![1.0; self.graph.node_count()], |user| user.cap);
        caps.iter()
            .zip(self.are_priced())
            .map(|(cap, is_priced)| cap * f64::from(is_priced))
            .collect()
    }

    /// What the report should say of who is for sale.
    pub(super) fn notes(&self, whole_posts: bool, front: im_files::Front) -> Vec<String> {
        let users = front.spell("users", &[]);
        let mut notes = Vec::new();
        let has_audience = |user: usize| self.graph.out_arcs(user as NodeId).next().is_some();
        let posters = || {
            (0..self.post_rates.len())
                .filter(|&user| self.post_rates[user] > 0.0 && has_audience(user))
        };
        if let Some(counts) = &self.true_counts {
            let are_priced = self.are_priced();
            let unpriced =
                posters().filter(|&user| user < counts.len() && !are_priced[user]).count();
            notes.push(format!(
                "follower counts set prices, tiers and audiences; everybody sees \
                 {OTHER_POSTS} other posts in the period"
            ));
            notes.extend((unpriced > 0).then(|| {
                format!("accounts without a follower count or a price, which are not for sale (see {users}): {unpriced}")
            }));
        }
        if self.true_counts.is_none() && matches!(self.source.data, Data::Log(_)) {
            notes.push(format!("the log has no follower counts, so only retweeters count as followers, and default \
                        prices are far below real ones (see {users})"));
        }
        if whole_posts {
            let posts: Vec<f64> =
                self.caps().iter().zip(&self.post_rates).map(|(cap, rate)| cap * rate).collect();
            let prices = self.prices();
            let cheapest = posters()
                .filter(|&user| posts[user] >= 1.0 - 1e-12)
                .map(|user| prices[user])
                .reduce(f64::min);
            notes.extend(cheapest.map(|price| {
                format!(
                    "the cheapest post costs {}; money that buys no further post is left",
                    rounded(price)
                )
            }));
            let rare =
                posters().filter(|&user| posts[user] > 0.0 && posts[user] < 1.0 - 1e-12).count();
            notes.extend(
                (rare > 0).then(|| {
                    format!("users with less than one post for sale in the period: {rare}")
                }),
            );
        }
        notes.iter().map(|note| self.source.prefix() + note).collect()
    }

    fn content(&self, at_prices: impl FnOnce(Vec<f64>) -> Content) -> Content {
        at_prices(self.prices())
            .rates(&self.post_rates)
            .caps(self.caps())
            .followers(self.followers())
            .maybe(self.source.content_weight, Content::weight)
    }
}

pub(super) fn measured(group: &[ContentType]) -> Contents {
    let content = |own: &ContentType| {
        own.content(|prices| {
            Content::new(own.graph.to_sprs().to_other_types::<usize, f64, usize>(), prices)
        })
    };
    Contents { searched: group.iter().map(content).collect(), whole: None }
}

/// Runs the newsfeed model once on all posts of a platform, and gives each content type its part.
pub(super) fn modelled(
    group: &[ContentType],
    needs: &Needs,
    clock: &Monitor,
    mut report: impl FnMut(&Feeds),
) -> Result<Contents, Error> {
    let ContentType { source, graph, repost_rates, .. } = &group[0];
    let total = |user: usize| group.iter().map(|own| own.post_rates[user]).sum();
    let post_rates: Vec<f64> = (0..graph.node_count()).map(total).collect();
    let with_own = |rates, own: &ContentType| own.users.column(rates, |user| user.repost_rate);
    let mut repost_rates = match source.data {
        Data::Direct(_) => vec![0.0; post_rates.len()],
        _ => group.iter().fold(repost_rates.clone(), with_own),
    };
    if let Some(counts) = &group[0].true_counts {
        unseen::move_reposts(&mut repost_rates, counts.len(), graph, &post_rates);
    }
    let has_reposts = repost_rates.iter().any(|&rate| rate != 0.0);
    let newsfeed = Newsfeed::new().post_rates(&post_rates).repost_rates(repost_rates);
    let feeds = Feeds::new(&newsfeed, graph, has_reposts, needs, clock)?;
    report(&feeds);

    let parts = |own: &ContentType| -> Vec<f64> {
        let part = |(own, all): (&f64, &f64)| if *all > 0.0 { own / all } else { 0.0 };
        own.post_rates.iter().zip(&post_rates).map(part).collect()
    };
    let (matrix, operator) = feeds.into_parts();
    let from_operator = |operator: NewsfeedOperator| {
        let content = |own: &ContentType| {
            let operator = operator.content_type(parts(own))?;
            Ok(own.content(|prices| Content::from_operator(operator, prices)))
        };
        group.iter().map(content).collect::<Result<_, Error>>()
    };
    let from_matrix = |matrix: Impressions| {
        if let [only] = group {
            return Ok(vec![only.content(|prices| Content::new(matrix, prices))]);
        }
        let content = |own: &ContentType| {
            let matrix = matrix.content_type(parts(own))?;
            Ok(own.content(|prices| Content::new(matrix, prices)))
        };
        group.iter().map(content).collect::<Result<_, Error>>()
    };
    let mut ways = matrix.map(from_matrix).into_iter().chain(operator.map(from_operator));
    Ok(Contents {
        searched: ways.next().transpose()?.unwrap_or_default(),
        whole: ways.next().transpose()?,
    })
}
