//! The benchmark of Lancichinetti, Fortunato and Radicchi: power laws in both degree and community
//! size.
//!
//! Edges come from matching half-edges at random. A match that would be a loop or a repeat gets a
//! bounded number of chances to trade ends with another edge and is then dropped, so the generator
//! always ends, and hubs can fall a little short of their drawn degree.

use std::cmp::Reverse;

use hashbrown::HashSet;
use im_core::check;
use im_core::rng::{self, Stream};
use rand::RngExt;
use rand::seq::SliceRandom;

use super::{Pairs, check_nodes, finish, reserve, unordered};
use crate::{Error, Graph, NodeId};

const TRADES: usize = 50;

/// An LFR graph with planted communities.
///
/// It is from Lancichinetti, Fortunato and Radicchi, ["Benchmark graphs for testing community detection
/// algorithms"](https://doi.org/10.1103/PhysRevE.78.046110).
///
/// ```
/// let (graph, community) = im_graph::generate::Lfr::new(1000).mixing(0.2).generate_planted()?;
/// let crossing = graph.arcs().filter(|&(u, v, _)| community[u as usize] != community[v as usize]);
/// assert!((crossing.count() as f64 / graph.arc_count() as f64 - 0.2).abs() < 0.03);
/// # Ok::<(), im_graph::Error>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("Lancichinetti-Fortunato-Radicchi"))]
pub struct Lfr {
    nodes: usize,
    mixing: f64,
    mean_degree: f64,
    max_degree: Option<usize>,
    degree_exponent: f64,
    community_exponent: f64,
    community_sizes: Option<(usize, usize)>,
    rng_seed: u64,
}

impl Lfr {
    /// A graph of `nodes` nodes, at least 4.
    pub fn new(nodes: usize) -> Self {
        Self {
            nodes,
            mixing: 0.1,
            mean_degree: (nodes as f64 / 4.0).clamp(2.0, 10.0),
            max_degree: None,
            degree_exponent: 2.5,
            community_exponent: 1.5,
            community_sizes: None,
            rng_seed: 0,
        }
    }

    im_core::setters! {
        /// The share `μ` of each node's edges that leave its community. The default is 0.1.
        mixing(mixing: f64);
        /// The mean degree, up to the largest degree. The default is 10.
        mean_degree(mean_degree: f64);
        /// The largest degree, below `nodes`. The default is `√(nodes · mean_degree)`.
        max_degree(max_degree: usize) => max_degree = Some(max_degree);
        /// The exponent `τ₁` of the degrees' power law, from 1 to 10. The default is 2.5.
        degree_exponent(degree_exponent: f64);
        /// The exponent `τ₂` of the community sizes' power law, from 1 to 10. The default is 1.5.
        community_exponent(community_exponent: f64);
        /// The range of community sizes. The default is from twice the mean degree to twice the
        /// largest degree, and at most half the nodes.
        community_sizes(smallest: usize, largest: usize) => community_sizes = Some((smallest, largest));
        /// Determines the graph. The default is 0.
        rng_seed(rng_seed: u64);
    }

    /// Draws the graph.
    ///
    /// # Errors
    /// If an option is out of range, or the graph would be too large.
    pub fn generate(&self) -> Result<Graph, Error> {
        Ok(self.generate_planted()?.0)
    }

    /// Draws the graph, and tells the community of each node.
    ///
    /// # Errors
    /// As [`generate`](Self::generate).
    pub fn generate_planted(&self) -> Result<(Graph, Vec<u32>), Error> {
        let (degree_law, size_law) = self.laws()?;
        let mut pairs = reserve(self.nodes, self.nodes as f64 * self.mean_degree / 2.0, 20.0)?;
        let rng = &mut rng::stream(self.rng_seed, 0);
        let degrees: Vec<usize> = (0..self.nodes).map(|_| degree_law.draw(rng)).collect();
        let inner: Vec<usize> =
            degrees.iter().map(|&d| round_at_random(d as f64 * (1.0 - self.mixing), rng)).collect();
        let sizes = size_law.partition(self.nodes, rng);
        let community = assign(&inner, &sizes, rng);

        let mut inside = vec![Vec::new(); sizes.len()];
        let mut outside = Vec::new();
        for (node, &home) in community.iter().enumerate() {
            let home = home as usize;
            let copies = |count| std::iter::repeat_n(node as NodeId, count);
            inside[home].extend(copies(inner[node].min(sizes[home] - 1)));
            outside.extend(copies(degrees[node] - inner[node]));
        }
        for half_edges in inside {
            pairs.extend(match_up(half_edges, |u, v| u != v, rng));
        }
        let apart = |u: NodeId, v: NodeId| community[u as usize] != community[v as usize];
        pairs.extend(match_up(outside, apart, rng));
        Ok((finish(self.nodes, pairs)?, community))
    }

    fn laws(&self) -> Result<(PowerLaw, PowerLaw), Error> {
        let Self { nodes, mean_degree, .. } = *self;
        check_nodes(nodes, 4)?;
        check::fraction("mixing", self.mixing)?;
        check::positive("mean_degree", mean_degree)?;
        let exponents = [
            ("degree_exponent", self.degree_exponent),
            ("community_exponent", self.community_exponent),
        ];
        for (name, exponent) in exponents {
            check::that((1.0..=10.0).contains(&exponent), name, exponent, "between 1 and 10")?;
        }
        let natural_cutoff = ((nodes as f64 * mean_degree).sqrt() as usize).clamp(1, nodes - 1);
        let max_degree = self.max_degree.unwrap_or(natural_cutoff);
        check::count("max_degree", max_degree, 1, nodes - 1)?;
        let largest = (2 * max_degree).min(nodes / 2);
        let (smallest, largest) = self
            .community_sizes
            .unwrap_or(((2.0 * mean_degree).min(largest as f64).ceil() as usize, largest));
        check::count("the largest community size", largest, 1, nodes)?;
        check::count("the smallest community size", smallest, 1, largest)?;

        let degrees =
            PowerLaw { low: 1.0, high: max_degree as f64, exponent: self.degree_exponent };
        let reachable = degrees.mean()..=degrees.high;
        let expected =
            format_args!("between {:.2} and {max_degree} for this power law", degrees.mean());
        check::that(reachable.contains(&mean_degree), "mean_degree", mean_degree, expected)?;
        let sizes = PowerLaw {
            low: smallest as f64,
            high: largest as f64,
            exponent: self.community_exponent,
        };
        Ok((degrees.with_mean(mean_degree), sizes))
    }
}

/// The density proportional to `x^−exponent` between `low` and `high`.
#[derive(Clone, Copy)]
struct PowerLaw {
    low: f64,
    high: f64,
    exponent: f64,
}

impl PowerLaw {
    /// The integral of `x^(power − 1)` over the range.
    fn integral(self, power: f64) -> f64 {
        let span = (self.high / self.low).ln();
        if power == 0.0 { span } else { self.low.powf(power) * (power * span).exp_m1() / power }
    }

    fn mean(self) -> f64 {
        if self.low >= self.high {
            return self.high;
        }
        self.integral(2.0 - self.exponent) / self.integral(1.0 - self.exponent)
    }

    /// Raises `low` by bisection until the mean is `mean`.
    fn with_mean(mut self, mean: f64) -> Self {
        let mut too_high = self.high;
        for _ in 0..60 {
            let middle = Self { low: self.low.midpoint(too_high), ..self };
            if middle.mean() < mean {
                self = middle;
            } else {
                too_high = middle.low;
            }
        }
        self
    }

    fn draw(self, rng: &mut Stream) -> usize {
        let (power, span) = (1.0 - self.exponent, (self.high / self.low).ln());
        let quantile = rng.random::<f64>();
        let log = if power == 0.0 {
            quantile * span
        } else {
            (quantile * (power * span).exp_m1()).ln_1p() / power
        };
        round_at_random(self.low * log.exp(), rng).min(self.high as usize)
    }

    /// Sizes that sum to `total`, descending. A remainder that is too small is dealt to the others.
    fn partition(self, total: usize, rng: &mut Stream) -> Vec<usize> {
        let (mut sizes, mut left) = (Vec::new(), total);
        while left >= self.low as usize {
            sizes.push(self.draw(rng).min(left));
            left -= sizes[sizes.len() - 1];
        }
        sizes.sort_unstable();
        (0..sizes.len()).cycle().take(left).for_each(|at| sizes[at] += 1);
        sizes.sort_unstable_by_key(|&size| Reverse(size));
        sizes
    }
}

/// Rounds up or down so that the mean is `value`.
fn round_at_random(value: f64, rng: &mut Stream) -> usize {
    (value + rng.random::<f64>()) as usize
}

/// Gives each node a random free place in a community large enough for its inner degree. Hubs
/// choose first; one that fits nowhere takes the largest community with room.
fn assign(inner: &[usize], sizes: &[usize], rng: &mut Stream) -> Vec<u32> {
    let mut hubs_first: Vec<usize> = (0..inner.len()).collect();
    hubs_first.sort_by_key(|&node| Reverse(inner[node]));
    let mut unopened = (0..).zip(sizes).peekable();
    let mut places = Vec::new();
    let mut community = vec![0; inner.len()];
    for node in hubs_first {
        while let Some((id, &size)) =
            unopened.next_if(|&(_, &size)| size > inner[node] || places.is_empty())
        {
            places.extend(std::iter::repeat_n(id, size));
        }
        community[node] = places.swap_remove(rng.random_range(0..places.len()));
    }
    community
}

/// Pairs half-edges at random into distinct edges that `allowed` accepts.
fn match_up(
    mut half_edges: Vec<NodeId>,
    allowed: impl Fn(NodeId, NodeId) -> bool,
    rng: &mut Stream,
) -> Pairs {
    half_edges.shuffle(rng);
    let mut present = HashSet::with_capacity(half_edges.len() / 2);
    let (mut edges, rejected): (Pairs, Pairs) = half_edges
        .chunks_exact(2)
        .map(|ends| (ends[0], ends[1]))
        .partition(|&(u, v)| allowed(u, v) && present.insert(unordered(u, v)));
    if edges.is_empty() {
        return edges;
    }
    for (u, v) in rejected {
        for _ in 0..TRADES {
            let at = rng.random_range(0..edges.len());
            let (x, y) = edges[at];
            let traded = [unordered(u, x), unordered(v, y)];
            let is_new =
                |pair: &(NodeId, NodeId)| allowed(pair.0, pair.1) && !present.contains(pair);
            if traded[0] != traded[1] && traded.iter().all(is_new) {
                present.remove(&unordered(x, y));
                present.extend(traded);
                edges[at] = (u, x);
                edges.push((v, y));
                break;
            }
        }
    }
    edges
}
