//! From a platform's sources to the content types of a campaign.

use im_core::{Monitor, NodeId};
use im_diffusion::{Impressions, Newsfeed, NewsfeedOperator};
use im_frankwolfe::campaign::Content;
use im_graph::Graph;

use super::CampaignSource;
use super::newsfeed::{Feeds, Needs};
use super::source::Data;
use super::users::Users;
use crate::{Configure, Error};

/// The paper's price of a post, for each follower.
const PRICE_PER_FOLLOWER: f64 = 2.0;

/// A source on the ids of all users.
pub(super) struct ContentType {
    pub(super) source: CampaignSource,
    /// Followers, or for measured impressions the shares as weights.
    pub(super) graph: Graph,
    pub(super) post_rates: Vec<f64>,
    pub(super) repost_rates: Vec<f64>,
    pub(super) users: Users,
}

/// The content types of one platform.
pub(super) struct Contents {
    pub(super) searched: Vec<Content>,
    /// The same with all their impressions, if the search lacks some.
    pub(super) whole: Option<Vec<Content>>,
}

impl ContentType {
    fn content(&self, at_prices: impl FnOnce(Vec<f64>) -> Content) -> Content {
        let follower_count = |user| {
            let follows = |&(other, share): &(NodeId, f64)| {
                other != user && (share > 0.0 || !self.source.is_measured())
            };
            self.graph.out_arcs(user).filter(follows).count() as f64
        };
        let followers = self
            .users
            .column(self.graph.nodes().map(follower_count).collect(), |user| user.followers);
        let prices = followers.iter().map(|count| PRICE_PER_FOLLOWER * count).collect();
        at_prices(self.users.column(prices, |user| user.price))
            .rates(&self.post_rates)
            .caps(self.users.column(vec![1.0; followers.len()], |user| user.cap))
            .followers(followers)
            .maybe(self.source.options.content_weight, Content::weight)
    }
}

pub(super) fn measured(group: &[ContentType]) -> Contents {
    let content = |own: &ContentType| {
        own.content(|prices| Content::new(own.graph.to_sprs().to_other_types(), prices))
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
    let repost_rates = match source.data {
        Data::Direct(_) => vec![0.0; post_rates.len()],
        _ => group.iter().fold(repost_rates.clone(), with_own),
    };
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
