//! Whose posts fill whose feeds.

mod feeds;
mod impressions;
mod operator;
mod push;

use feeds::Feeds;
use im_core::{Limits, PerNode, Pool, Stop, check, memory, parallel};
use im_graph::Graph;
use im_graph::sprs::CsMatI;
pub use impressions::Impressions;
pub use operator::NewsfeedOperator;

use crate::Error;

const MOST_BYTES: usize = 3_000_000_000;

/// Limits are looked at after this many origins, which threads take in tasks of the second size.
const WAVE: usize = 512;
const TASK: usize = 16;

/// The newsfeed model of Giovanidis, Baynat, Magnien and Vendeville, ["Ranking Online Social Users
/// by Their Influence"](https://doi.org/10.1109/TNET.2021.3085201).
///
/// An arc `k -> j` means that `j` follows `k`; weights are ignored. User `k` posts at rate `λₖ` and
/// reposts from their feed at rate `μₖ`. With `Sⱼ` the sum of both over those whom `j` follows, the
/// share of origin `n` in the feed of `j` is `pₙⱼ = Σₖ (μₖ·pₙₖ + λₖ·[k = n]) / Sⱼ`.
///
/// The exact matrix is dense. The [`operator`](Self::operator) gives its products without it, and suits
/// graphs of any size. [`run`](Self::run) gives the matrix: shares are pushed outwards from each origin
/// until they fall below a threshold. What remains never overstates a share, and the result says how much
/// was lost. A push costs one pass over a user's followers, so time and memory grow with the entries
/// that are kept.
///
/// ```
/// use im_diffusion::Newsfeed;
/// use im_graph::{Direction, Graph};
///
/// // 2 follows 1, who posts as often as they repost from 0.
/// let chain = Graph::from_edges(Direction::Directed, 3, [(0, 1), (1, 2)])?;
/// let impressions = Newsfeed::new().repost_rates([0.0, 1.0, 0.0]).run(&chain)?;
/// assert_eq!(impressions.matrix().get(0, 2), Some(&0.5));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias = "impressions")]
pub struct Newsfeed<'a> {
    post_rates: PerNode,
    repost_rates: PerNode,
    drop_below: f64,
    max_entries: Option<usize>,
    limits: Limits<'a>,
}

impl Default for Newsfeed<'_> {
    fn default() -> Self {
        let (post_rates, repost_rates) = (1.0.into(), 1.0.into());
        Self {
            post_rates,
            repost_rates,
            drop_below: 0.0,
            max_entries: None,
            limits: Limits::default(),
        }
    }
}

impl<'a> Newsfeed<'a> {
    /// A platform where everybody posts and reposts at rate 1.
    pub fn new() -> Self {
        Self::default()
    }

    /// A platform without reposting, where posts reach direct followers only.
    pub fn direct() -> Self {
        Self::new().repost_rates(0.0)
    }

    im_core::setters! {
        /// `λ`: how often each user posts. The default is 1.
        post_rates(rates: impl Into<PerNode>) => post_rates = rates.into();
        /// `μ`: how often each user reposts. The default is 1.
        repost_rates(rates: impl Into<PerNode>) => repost_rates = rates.into();
        /// Leaves out shares below this, except those of direct followers. The default is 0, at which they are exact
        /// to about 1e-12.
        drop_below(threshold: f64) => drop_below = threshold;
        /// Refuses to store more entries than this, at 12 bytes each. The default is 250 million, or what fits a
        /// third of the memory.
        max_entries(max_entries: usize) => max_entries = Some(max_entries);
    }

    im_core::limit_setters!('a, max_pushes, "pushes, checked every 512 origins");

    /// Computes the impressions, in time roughly proportional to the entries kept times the mean
    /// number of followers.
    ///
    /// # Errors
    /// If a rate or the threshold is out of range, the result would have too many entries, or
    /// reposting so outweighs posting that the feeds do not settle.
    pub fn run(&self, graph: &Graph) -> Result<Impressions, Error> {
        let mut monitor = self.limits.start();
        let users = graph.node_count();
        let drop_below = self.drop_below;
        let limit = self.max_entries.unwrap_or_else(|| memory::allowance(MOST_BYTES) / 12);
        check::fraction("drop_below", drop_below)?;
        let feeds = Feeds::new(graph, &self.post_rates, &self.repost_rates)?;
        let mut unsettled = vec![1.0; users];
        let mut total: f64 = feeds.weighted_shares(&mut unsettled, monitor.watch())?.iter().sum();
        if monitor.cut_short().is_some() {
            // This can only overstate what is lost.
            total += unsettled.iter().sum::<f64>();
        }

        let (mut offsets, mut viewers, mut shares) = (vec![0], Vec::new(), Vec::new());
        let (origins, pushers) =
            (graph.nodes().collect::<Vec<_>>(), Pool::<push::Pusher>::default());
        let mut stop = None;
        for wave in origins.chunks(WAVE) {
            stop = stop.or_else(|| monitor.stop());
            let tasks: Vec<_> = {
                // A wave of hubs can take seconds.
                let must_stop = monitor.watch();
                let goes_on = || stop.is_none() && !must_stop();
                let rows = |origins| {
                    pushers.with(|pusher| pusher.rows(&feeds, origins, drop_below, goes_on))
                };
                parallel::map(wave.chunks(TASK), rows)
            };
            stop = stop.or(monitor.cut_short());
            for rows in tasks {
                offsets.extend(rows.ends.iter().map(|end| viewers.len() + end));
                viewers.extend(rows.viewers);
                shares.extend(rows.shares);
                monitor.add_work(rows.pushes);
            }
            if shares.len() > limit {
                return Err(Error::TooManyImpressions { limit, drop_below });
            }
        }
        let kept: f64 = shares.iter().sum();
        Ok(Impressions {
            shares: CsMatI::new((users, users), offsets, viewers, shares),
            drop_below,
            lost: if kept < total { 1.0 - kept / total } else { 0.0 },
            pushes: monitor.work(),
            elapsed: monitor.elapsed(),
            stop: stop.unwrap_or(Stop::Complete),
        })
    }

    /// The model as an operator, which drops nothing. Preparing it takes some tens of passes over the
    /// arcs. [`drop_below`](Self::drop_below) and the work limit do not apply.
    ///
    /// # Errors
    /// If a rate is out of range, or reposting so outweighs posting that the feeds do not settle.
    pub fn operator(&self, graph: &Graph) -> Result<NewsfeedOperator, Error> {
        let feeds = Feeds::new(graph, &self.post_rates, &self.repost_rates)?;
        NewsfeedOperator::new(feeds, &self.limits.start())
    }
}
