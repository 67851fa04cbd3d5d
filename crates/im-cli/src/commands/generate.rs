//! `influmax generate`.

use std::time::Instant;

use influmax::graph::generate::{BarabasiAlbert, BlockModel, ErdosRenyi, Lfr, WattsStrogatz};
use influmax::graph::{Error, Graph, WeightScheme};
use influmax::problems::{Configure, GraphAnswer, GraphProblem, Weights};

use crate::common::Common;

#[derive(clap::Args)]
pub(crate) struct Generate {
    #[command(subcommand)]
    family: Family,
}

/// The flags of every family.
#[derive(clap::Args)]
struct Shared {
    /// Number of nodes
    #[arg(long, value_name = "N")]
    nodes: usize,
    /// const:P, wc, trivalency or uniform:A,B [default: no weights]
    #[arg(long, value_name = "SCHEME")]
    weights: Option<WeightScheme>,
}

#[derive(clap::Subcommand)]
enum Family {
    /// Lancichinetti-Fortunato-Radicchi: hubs and communities
    Lfr {
        #[command(flatten)]
        shared: Shared,
        /// Share of a node's edges that leave its community [default: 0.1]
        #[arg(long, value_name = "MU")]
        mixing: Option<f64>,
        /// Mean degree [default: 10]
        #[arg(long, value_name = "X")]
        mean_degree: Option<f64>,
        /// Largest degree [default: the square root of nodes times mean degree]
        #[arg(long, value_name = "N")]
        max_degree: Option<usize>,
        /// Exponent of the degrees' power law [default: 2.5]
        #[arg(long, value_name = "X")]
        degree_exponent: Option<f64>,
        /// Exponent of the community sizes' power law [default: 1.5]
        #[arg(long, value_name = "X")]
        community_exponent: Option<f64>,
        /// Smallest community [default: twice the mean degree]
        #[arg(long, value_name = "N", requires = "max_community")]
        min_community: Option<usize>,
        /// Largest community [default: twice the largest degree]
        #[arg(long, value_name = "N", requires = "min_community")]
        max_community: Option<usize>,
    },
    /// Barabási-Albert: preferential attachment
    Ba {
        #[command(flatten)]
        shared: Shared,
        /// Edges that each new node brings [default: 5]
        #[arg(long, value_name = "M")]
        edges_per_node: Option<usize>,
    },
    /// Erdős-Rényi: independent edges
    Er {
        #[command(flatten)]
        shared: Shared,
        /// Chance of each edge [default: for a mean degree of 10]
        #[arg(long, value_name = "P")]
        probability: Option<f64>,
    },
    /// Stochastic block model with equal blocks
    Sbm {
        #[command(flatten)]
        shared: Shared,
        /// Number of blocks [default: 4]
        #[arg(long, value_name = "N")]
        blocks: Option<usize>,
        /// Chance of an edge inside a block [default: for 8 such neighbours]
        #[arg(long, value_name = "P")]
        within: Option<f64>,
        /// Chance of an edge between blocks [default: for 2 such neighbours]
        #[arg(long, value_name = "P")]
        between: Option<f64>,
    },
    /// Watts-Strogatz: a rewired ring
    Ws {
        #[command(flatten)]
        shared: Shared,
        /// Even number of neighbours on the ring [default: 10]
        #[arg(long, value_name = "N")]
        degree: Option<usize>,
        /// Chance that an edge moves [default: 0.1]
        #[arg(long, value_name = "P")]
        rewiring: Option<f64>,
    },
}

impl Generate {
    pub(super) fn solve(&self, common: &Common) -> Result<GraphAnswer, influmax::Error> {
        let started = Instant::now();
        let (graph, shared) = self.family.generate(common.rng_seed)?;
        let problem = GraphProblem::new(graph).weights(shared.weights.map(Weights::Scheme));
        let mut answer = problem.rng_seed(common.rng_seed).solve()?;
        answer.seconds = started.elapsed().as_secs_f64();
        Ok(answer)
    }
}

impl Family {
    fn generate(&self, rng_seed: Option<u64>) -> Result<(Graph, &Shared), Error> {
        let (graph, shared) = match *self {
            Self::Lfr {
                ref shared,
                mixing,
                mean_degree,
                max_degree,
                degree_exponent,
                community_exponent,
                min_community,
                max_community,
            } => {
                let lfr = Lfr::new(shared.nodes)
                    .maybe(mixing, Lfr::mixing)
                    .maybe(mean_degree, Lfr::mean_degree)
                    .maybe(max_degree, Lfr::max_degree)
                    .maybe(degree_exponent, Lfr::degree_exponent)
                    .maybe(community_exponent, Lfr::community_exponent)
                    .maybe(min_community.zip(max_community), |lfr, (min, max)| {
                        lfr.community_sizes(min, max)
                    });
                (lfr.maybe(rng_seed, Lfr::rng_seed).generate(), shared)
            }
            Self::Ba { ref shared, edges_per_node } => {
                let ba = BarabasiAlbert::new(shared.nodes)
                    .maybe(edges_per_node, BarabasiAlbert::edges_per_node);
                (ba.maybe(rng_seed, BarabasiAlbert::rng_seed).generate(), shared)
            }
            Self::Er { ref shared, probability } => {
                let er = ErdosRenyi::new(shared.nodes).maybe(probability, ErdosRenyi::probability);
                (er.maybe(rng_seed, ErdosRenyi::rng_seed).generate(), shared)
            }
            Self::Sbm { ref shared, blocks, within, between } => {
                let sbm = BlockModel::equal_blocks(shared.nodes, blocks)?
                    .maybe(within, BlockModel::within)
                    .maybe(between, BlockModel::between);
                (sbm.maybe(rng_seed, BlockModel::rng_seed).generate(), shared)
            }
            Self::Ws { ref shared, degree, rewiring } => {
                let ws = WattsStrogatz::new(shared.nodes)
                    .maybe(degree, WattsStrogatz::degree)
                    .maybe(rewiring, WattsStrogatz::rewiring);
                (ws.maybe(rng_seed, WattsStrogatz::rng_seed).generate(), shared)
            }
        };
        Ok((graph?, shared))
    }
}
