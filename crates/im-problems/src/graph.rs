//! What a graph is like: the problem behind `info`, `convert` and `generate`.

use std::fmt;
use std::time::Instant;

use im_files::{Cells, Frame, Source};
use im_graph::{Graph, centrality, components};

use crate::input::Reading;
use crate::options::options;
use crate::report::Report;
use crate::{Answer, Error, Files, Input, Weights};

options! {
    use graph;
    /// Describes a graph, and how its file was understood.
    ///
    /// ```
    /// let graph = im_graph::generate::WattsStrogatz::new(100).generate()?;
    /// assert_eq!(im_problems::GraphProblem::new(graph).solve()?.arcs, 1000);
    /// # Ok::<(), im_problems::Error>(())
    /// ```
    pub struct GraphProblem {}
    groups { files: Files }
}

/// A graph and its counts. An undirected edge is two arcs.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct GraphAnswer {
    /// The number of nodes.
    pub nodes: usize,
    /// The number of arcs.
    pub arcs: usize,
    /// Whether every arc has a reverse of the same weight.
    pub symmetric: bool,
    /// The sum of the weights.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float::or_infinity"))]
    pub total_weight: f64,
    /// The most arcs that leave one node.
    pub max_out_degree: usize,
    /// The number of weakly connected components.
    pub components: usize,
    /// The number of nodes in the largest of them.
    pub giant_component: usize,
    /// The time taken, without reading.
    pub seconds: f64,
    /// The decisions that were made for you.
    pub assumptions: Vec<String>,
    /// The graph, to [write](im_files::graph::write) or to give to other problems. It is not saved.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub graph: Option<Graph>,
}

impl GraphProblem {
    /// Reads and counts.
    ///
    /// # Errors
    /// If the file is not understood, or the weights cannot be had.
    pub fn solve(&self) -> Result<GraphAnswer, Error> {
        let (mut reading, input) = self.open()?;
        let graph = reading.weighted_graph(&input, self.weights, self.rng_seed)?;
        reading.check_used()?;
        let started = Instant::now();
        let (_, sizes) = components(&graph);
        Ok(GraphAnswer {
            nodes: graph.node_count(),
            arcs: graph.arc_count(),
            symmetric: graph.is_symmetric(),
            total_weight: graph.total_weight(),
            max_out_degree: centrality::degree(&graph).into_iter().max().unwrap_or(0),
            components: sizes.len(),
            giant_component: sizes.into_iter().max().unwrap_or(0),
            seconds: started.elapsed().as_secs_f64(),
            assumptions: reading.assumptions,
            graph: Some(graph),
        })
    }
}

impl fmt::Display for GraphAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Report::default()
            .line("nodes", self.nodes)
            .line("arcs", self.arcs)
            .line("symmetric", self.symmetric)
            .number("total weight", self.total_weight)
            .line("max out degree", self.max_out_degree)
            .line("components", self.components)
            .line("giant component", self.giant_component)
            .finish(self.seconds, &self.assumptions, f)
    }
}

impl Answer for GraphAnswer {
    fn table(&self) -> Frame {
        Frame::new()
            .integers("nodes", [self.nodes])
            .integers("arcs", [self.arcs])
            .column("symmetric", Cells::Flags(vec![self.symmetric]))
            .numbers("total_weight", [self.total_weight])
            .integers("max_out_degree", [self.max_out_degree])
            .integers("components", [self.components])
            .integers("giant_component", [self.giant_component])
            .numbers("seconds", [self.seconds])
    }

    fn graph(&self) -> Option<&Graph> {
        self.graph.as_ref()
    }
}

#[cfg(feature = "front")]
impl crate::front::Ask for GraphProblem {
    type Answer = GraphAnswer;

    const PRODUCT: crate::front::Product = crate::front::Product::Facts;

    fn ask(mut self, call: &crate::front::Call) -> Result<GraphAnswer, Error> {
        call.apply(&mut self.files, &mut Default::default());
        self.solve()
    }
}
