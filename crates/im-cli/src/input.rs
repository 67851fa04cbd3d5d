//! The flags of a graph file.

use std::path::{Path, PathBuf};

use influmax::graph::{Direction, Format, Repeats};
use influmax::problems::{Files, GraphAnswer, GraphProblem, Weights};

use crate::common::{Common, choice};

#[derive(clap::Args)]
pub(crate) struct GraphFile {
    /// An edge list, adjacency list or matrix, or a Matrix Market, GraphML, GEXF, GML, Pajek or JSON file
    #[arg(value_name = "GRAPH", required_unless_present = "log")]
    path: Option<PathBuf>,
    /// In place of GRAPH, tweets from twarc, rtweet or minet: arcs lead to the retweeters
    #[arg(long, value_name = "FILE", conflicts_with = "path", help_heading = "Graph options")]
    log: Option<PathBuf>,
    #[command(flatten)]
    pub(crate) options: GraphOptions,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Graph options")]
pub(crate) struct GraphOptions {
    /// Read "u v" as "u influences v" [default: what the file declares, else undirected]
    #[arg(long, conflicts_with = "undirected")]
    directed: bool,
    /// Read "u v" as influence both ways
    #[arg(long)]
    undirected: bool,
    /// Turn every arc round, for files where "u v" means "u follows v"
    #[arg(long)]
    reverse: bool,
    /// file, share, mean:P, const:P, wc, trivalency or uniform:A,B [default: the file's, made to fit]
    #[arg(long, value_name = "SCHEME")]
    pub(crate) weights: Option<Weights>,
    /// How to merge an edge that is listed with different weights [default: refuse]
    #[arg(long, value_name = "RULE", value_parser = choice::<Repeats>())]
    repeats: Option<Repeats>,
    /// Keep arcs from a node to itself
    #[arg(long)]
    keep_self_loops: bool,
    /// edge-list, two-mode, adjacency-list, adjacency-matrix, matrix-market, graphml, gexf, gml, pajek
    /// or json [default: by the content]
    #[arg(long, value_name = "FORMAT")]
    format: Option<Format>,
}

impl GraphFile {
    pub(crate) fn path(&self) -> &Path {
        // clap has checked that there is one.
        self.path.as_deref().or(self.log.as_deref()).unwrap_or(Path::new(""))
    }

    pub(crate) fn files(&self, common: &Common) -> Files {
        self.options.files(common).log(self.log.is_some())
    }

    pub(crate) fn describe(&self, common: &Common) -> Result<GraphAnswer, influmax::Error> {
        let problem = GraphProblem::new(self.path()).weights(self.options.weights);
        problem.files(self.files(common)).rng_seed(common.rng_seed).solve()
    }
}

impl GraphOptions {
    pub(crate) fn files(&self, common: &Common) -> Files {
        let direction = self.directed.then_some(Direction::Directed);
        (common.files())
            .direction(direction.or(self.undirected.then_some(Direction::Undirected)))
            .reverse(self.reverse)
            .repeats(self.repeats)
            .keep_self_loops(self.keep_self_loops)
            .format(self.format)
    }
}
