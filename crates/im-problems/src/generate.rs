//! Random graphs, for the fronts. A Rust program has the generators themselves.

use std::time::Instant;

use im_graph::generate::{BarabasiAlbert, BlockModel, Lfr, WattsStrogatz};
use im_graph::{Graph, WeightScheme};

use crate::error::require;
use crate::front::{Ask, Call, Product};
use crate::options::{Configure, Declared, choices, options};
use crate::{Error, GraphAnswer, GraphProblem, Weights};

choices! {
    pub(crate) enum Family {
        Lfr = "lfr": "Lancichinetti-Fortunato-Radicchi: hubs and communities",
        Ba = "ba": "Barabási-Albert: preferential attachment",
        Er = "er": "Erdős-Rényi: independent edges",
        Sbm = "sbm": "Stochastic block model with equal blocks",
        Ws = "ws": "Watts-Strogatz: a rewired ring",
    }
}

options! {
    pub(crate) struct GenerateProblem {
        "Graph" {
            /// The kind of graph.
            family: Family => { position: Some(0), is_required: true },
            /// The number of nodes.
            nodes: usize => { position: Some(1), is_required: true },
            /// const:P, wc, trivalency or uniform:A,B. The default is no weights.
            weights: WeightScheme,
            /// Determines the graph.
            rng_seed: u64 = 0,
        }
        "LFR" {
            /// The share of a node's edges that leave its community. The default is 0.1.
            mixing: f64,
            /// The mean degree. The default is 10.
            mean_degree: f64,
            /// The largest degree. The default is the square root of the nodes times the mean degree.
            max_degree: usize,
            /// The exponent of the degrees' power law. The default is 2.5.
            degree_exponent: f64,
            /// The exponent of the community sizes' power law. The default is 1.5.
            community_exponent: f64,
            /// The smallest community. The default is twice the mean degree.
            min_community: usize => { needs: &["max_community"] },
            /// The largest community. The default is twice the largest degree.
            max_community: usize => { needs: &["min_community"] },
        }
        "BA" {
            /// The edges that each new node brings. The default is 5.
            edges_per_node: usize,
        }
        "ER" {
            /// The chance of each edge. The default gives a mean degree of 10.
            probability: f64,
        }
        "SBM" {
            /// The number of blocks. The default is 4.
            blocks: usize,
            /// The chance of an edge inside a block. The default gives 8 such neighbours.
            within: f64,
            /// The chance of an edge between blocks. The default gives 2 such neighbours.
            between: f64,
        }
        "WS" {
            /// The even number of neighbours on the ring. The default is 10.
            degree: usize,
            /// The chance that an edge moves. The default is 0.1.
            rewiring: f64,
        }
    }
}

impl GenerateProblem {
    fn generate(&self, family: Family, nodes: usize) -> Result<Graph, im_graph::Error> {
        match family {
            Family::Lfr => Lfr::new(nodes)
                .maybe(self.mixing, Lfr::mixing)
                .maybe(self.mean_degree, Lfr::mean_degree)
                .maybe(self.max_degree, Lfr::max_degree)
                .maybe(self.degree_exponent, Lfr::degree_exponent)
                .maybe(self.community_exponent, Lfr::community_exponent)
                .maybe(self.min_community.zip(self.max_community), |lfr, (min, max)| {
                    lfr.community_sizes(min, max)
                })
                .rng_seed(self.rng_seed)
                .generate(),
            Family::Ba => BarabasiAlbert::new(nodes)
                .maybe(self.edges_per_node, BarabasiAlbert::edges_per_node)
                .rng_seed(self.rng_seed)
                .generate(),
            Family::Er => {
                BlockModel::erdos_renyi(nodes, self.probability)?.rng_seed(self.rng_seed).generate()
            }
            Family::Sbm => BlockModel::equal_blocks(nodes, self.blocks)?
                .maybe(self.within, BlockModel::within)
                .maybe(self.between, BlockModel::between)
                .rng_seed(self.rng_seed)
                .generate(),
            Family::Ws => WattsStrogatz::new(nodes)
                .maybe(self.degree, WattsStrogatz::degree)
                .maybe(self.rewiring, WattsStrogatz::rewiring)
                .rng_seed(self.rng_seed)
                .generate(),
        }
    }
}

impl Ask for GenerateProblem {
    type Answer = GraphAnswer;

    const PRODUCT: Product = Product::Graph;

    fn ask(self, call: &Call) -> Result<GraphAnswer, Error> {
        let (started, family) = (Instant::now(), self.family.unwrap_or(Family::Lfr));
        // Each family's section has its name.
        for option in self.given_keywords() {
            let owner = option.section.to_lowercase();
            require(
                owner == "graph" || owner == family.to_string(),
                option.name,
                format!("the family {owner}"),
            )?;
        }
        let graph = self.generate(family, self.nodes.unwrap_or(0))?;
        let problem = GraphProblem::new(graph).weights(self.weights.map(Weights::Scheme));
        let answer = problem.rng_seed(self.rng_seed).ask(call)?;
        Ok(GraphAnswer { seconds: started.elapsed().as_secs_f64(), ..answer })
    }
}
