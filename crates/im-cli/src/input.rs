//! Reading the graph, and saying how it was understood.

use std::path::{Path, PathBuf};

use anyhow::Result;
use influmax::graph::{Direction, Error, Format, Graph, Loaded, Reader, Repeats, WeightScheme};

use crate::common::{Common, Configure};
use crate::report::Report;

#[derive(clap::Args)]
pub(crate) struct GraphFile {
    /// An edge list, or a Matrix Market, GraphML, GML or Pajek file
    #[arg(value_name = "GRAPH")]
    path: PathBuf,
    #[command(flatten)]
    options: GraphOptions,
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
    /// file, const:P, wc, trivalency or uniform:A,B [default: the file's, else the model's usual]
    #[arg(long, value_name = "SCHEME", value_parser = weights)]
    weights: Option<Weights>,
    /// How to merge an edge that is listed with different weights [default: refuse]
    #[arg(long, value_name = "RULE")]
    repeats: Option<RepeatRule>,
    /// Keep arcs from a node to itself
    #[arg(long)]
    keep_self_loops: bool,
    /// edge-list, matrix-market, graphml, gml or pajek [default: by the content]
    #[arg(long, value_name = "FORMAT")]
    format: Option<Format>,
}

#[derive(Clone, Copy)]
enum Weights {
    File,
    Scheme(WeightScheme),
}

fn weights(text: &str) -> Result<Weights, Error> {
    if text == "file" { Ok(Weights::File) } else { text.parse().map(Weights::Scheme) }
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum RepeatRule {
    Sum,
    Max,
    First,
}

impl GraphFile {
    /// See [`GraphOptions::load`].
    pub(crate) fn load(
        &self,
        usual: Option<WeightScheme>,
        common: &Common,
        report: &mut Report,
    ) -> Result<Graph> {
        self.options.load(&self.path, usual, common, report)
    }

    /// See [`GraphOptions::load_unweighted`].
    pub(crate) fn load_unweighted(&self, common: &Common, report: &mut Report) -> Result<Graph> {
        self.options.load_unweighted(&self.path, common, report)
    }
}

impl GraphOptions {
    /// Reads a graph. `usual` gives the weights where neither a flag nor the file does.
    pub(crate) fn load(
        &self,
        path: &Path,
        usual: Option<WeightScheme>,
        common: &Common,
        report: &mut Report,
    ) -> Result<Graph> {
        let graph = self.read(path, common, report)?;
        let scheme = match self.weights {
            Some(Weights::Scheme(scheme)) => Some(scheme),
            _ if graph.has_weights() => None,
            Some(Weights::File) => {
                anyhow::bail!("--weights file: {} has no weights", path.display())
            }
            None => usual,
        };
        report.assume(match scheme {
            Some(scheme) if graph.has_weights() => {
                format!("weights {scheme}, in place of the file's")
            }
            Some(scheme) => format!("weights {scheme}"),
            None if graph.has_weights() => "weights from the file".to_owned(),
            None => "no weights: every arc counts 1".to_owned(),
        });
        Ok(scheme
            .map_or(Ok(graph.clone()), |scheme| graph.with_weights(scheme, common.rng_seed))?)
    }

    /// Reads a graph for a model that has no use for weights.
    pub(crate) fn load_unweighted(
        &self,
        path: &Path,
        common: &Common,
        report: &mut Report,
    ) -> Result<Graph> {
        let graph = self.read(path, common, report)?;
        if graph.has_weights() || self.weights.is_some() {
            report.assume("weights are ignored");
        }
        Ok(graph)
    }

    /// Reads a table of arcs whose direction its columns settle. Self-loops stay.
    pub(crate) fn load_arcs(
        &self,
        path: &Path,
        common: &Common,
        report: &mut Report,
    ) -> Result<Graph> {
        Self { directed: true, undirected: false, keep_self_loops: true, ..*self }
            .read(path, common, report)
    }

    fn read(&self, path: &Path, common: &Common, report: &mut Report) -> Result<Graph> {
        let loaded = common.files.graph(path, self.reader())?;
        self.describe(&loaded, report);
        Ok(if self.reverse { loaded.graph.reversed() } else { loaded.graph })
    }

    fn reader(&self) -> Reader {
        let mut reader =
            Reader::new().keep_self_loops(self.keep_self_loops).repeats(match self.repeats {
                None => Repeats::Equal,
                Some(RepeatRule::Sum) => Repeats::Sum,
                Some(RepeatRule::Max) => Repeats::Max,
                Some(RepeatRule::First) => Repeats::First,
            });
        if self.directed || self.undirected {
            reader = reader.direction(if self.directed {
                Direction::Directed
            } else {
                Direction::Undirected
            });
        }
        reader.maybe(self.format, Reader::format)
    }

    fn describe(&self, loaded: &Loaded, report: &mut Report) {
        if loaded.format != Format::EdgeList {
            report.assume(format!("format {}", loaded.format));
        }
        let direction =
            if loaded.direction == Direction::Directed { "directed" } else { "undirected" };
        let reason = match loaded.declared_direction {
            _ if self.directed || self.undirected => "as asked",
            Some(_) => "as the file declares",
            None => "since the file does not say (see --directed)",
        };
        let reversed = if self.reverse { ", and reversed" } else { "" };
        report.assume(format!("{direction}, {reason}{reversed}"));
        if loaded.self_loops > 0 {
            let fate = if self.keep_self_loops { "kept" } else { "dropped" };
            report.assume(format!("self-loops {fate}: {}", loaded.self_loops));
        }
        if loaded.repeats > 0 {
            report.assume(format!("repeated edges merged: {}", loaded.repeats));
        }
        loaded.notes.iter().for_each(|note| report.assume(note));
    }
}
