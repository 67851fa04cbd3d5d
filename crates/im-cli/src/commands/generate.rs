//! `influmax generate`.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use influmax::core::check;
use influmax::graph::generate::{BarabasiAlbert, BlockModel, ErdosRenyi, Lfr, WattsStrogatz};
use influmax::graph::{Graph, WeightScheme, write_edge_list};

use crate::common::{Common, Configure};
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct Generate {
    #[command(subcommand)]
    family: Family,
}

#[derive(clap::Args)]
struct Output {
    /// Number of nodes
    #[arg(long, value_name = "N")]
    nodes: usize,
    /// The file to write; gzipped if it ends in .gz
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,
    /// const:P, wc, trivalency or uniform:A,B [default: no weights]
    #[arg(long, value_name = "SCHEME")]
    weights: Option<WeightScheme>,
}

#[derive(clap::Subcommand)]
enum Family {
    /// Lancichinetti-Fortunato-Radicchi: hubs and communities
    Lfr {
        #[command(flatten)]
        output: Output,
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
        output: Output,
        /// Edges that each new node brings [default: 5]
        #[arg(long, value_name = "M")]
        edges_per_node: Option<usize>,
    },
    /// Erdős-Rényi: independent edges
    Er {
        #[command(flatten)]
        output: Output,
        /// Chance of each edge [default: for a mean degree of 10]
        #[arg(long, value_name = "P")]
        probability: Option<f64>,
    },
    /// Stochastic block model with equal blocks
    Sbm {
        #[command(flatten)]
        output: Output,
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
        output: Output,
        /// Even number of neighbours on the ring [default: 10]
        #[arg(long, value_name = "N")]
        degree: Option<usize>,
        /// Chance that an edge moves [default: 0.1]
        #[arg(long, value_name = "P")]
        rewiring: Option<f64>,
    },
}

impl Generate {
    pub(super) fn run(&self, common: &Common, report: &mut Report) -> Result<()> {
        let started = Instant::now();
        let (mut graph, output) = self.family.generate(common.rng_seed)?;
        if let Some(scheme) = output.weights {
            graph = graph.with_weights(scheme, common.rng_seed)?;
        }
        let elapsed = started.elapsed();
        write_edge_list(&graph, &output.output)?;
        super::info::describe(&graph, report);
        report.line("written to", output.output.display()).seconds(elapsed);
        Ok(())
    }
}

impl Family {
    fn generate(&self, rng_seed: u64) -> Result<(Graph, &Output)> {
        let (graph, output) = match *self {
            Self::Lfr {
                ref output,
                mixing,
                mean_degree,
                max_degree,
                degree_exponent,
                community_exponent,
                min_community,
                max_community,
            } => {
                let lfr = Lfr::new(output.nodes)
                    .maybe(mixing, Lfr::mixing)
                    .maybe(mean_degree, Lfr::mean_degree)
                    .maybe(max_degree, Lfr::max_degree)
                    .maybe(degree_exponent, Lfr::degree_exponent)
                    .maybe(community_exponent, Lfr::community_exponent)
                    .maybe(min_community.zip(max_community), |lfr, (min, max)| {
                        lfr.community_sizes(min, max)
                    });
                (lfr.rng_seed(rng_seed).generate(), output)
            }
            Self::Ba { ref output, edges_per_node } => {
                let ba = BarabasiAlbert::new(output.nodes)
                    .maybe(edges_per_node, BarabasiAlbert::edges_per_node);
                (ba.rng_seed(rng_seed).generate(), output)
            }
            Self::Er { ref output, probability } => {
                let er = ErdosRenyi::new(output.nodes).maybe(probability, ErdosRenyi::probability);
                (er.rng_seed(rng_seed).generate(), output)
            }
            Self::Sbm { ref output, blocks, within, between } => {
                let nodes = output.nodes.max(1);
                let blocks = blocks.unwrap_or(nodes.min(4));
                check::count("blocks", blocks, 1, nodes.min(u32::MAX as usize))?;
                let size =
                    |block| output.nodes / blocks + usize::from(block < output.nodes % blocks);
                let sbm = BlockModel::new((0..blocks).map(size).collect::<Vec<_>>())
                    .maybe(within, BlockModel::within)
                    .maybe(between, BlockModel::between);
                (sbm.rng_seed(rng_seed).generate(), output)
            }
            Self::Ws { ref output, degree, rewiring } => {
                let ws = WattsStrogatz::new(output.nodes)
                    .maybe(degree, WattsStrogatz::degree)
                    .maybe(rewiring, WattsStrogatz::rewiring);
                (ws.rng_seed(rng_seed).generate(), output)
            }
        };
        Ok((graph?, output))
    }
}
