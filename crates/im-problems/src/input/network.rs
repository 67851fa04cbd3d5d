//! The graph of a problem, its weights, and how both were understood.

use std::path::Path;
use std::str::FromStr;

use im_graph::{Direction, Format, Graph, Loaded, Reader, WeightScheme};

use super::files::GraphOptions;
use super::{Input, Reading};
use crate::error::{ensure, unsuitable};
use crate::{Configure, Error};

/// Where the weights of the arcs come from. It parses from `file` or a scheme's name.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Weights {
    /// The graph's own, which it must have.
    File,
    /// A scheme, in place of any that the graph has.
    Scheme(WeightScheme),
}

impl FromStr for Weights {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(if text == "file" { Self::File } else { Self::Scheme(text.parse()?) })
    }
}

impl Reading {
    /// `usual` gives the weights where neither the caller nor the graph does.
    pub(crate) fn weighted_graph(
        &mut self,
        input: &Input<Graph>,
        weights: Option<Weights>,
        usual: Option<WeightScheme>,
        rng_seed: u64,
    ) -> Result<Graph, Error> {
        let graph = self.graph(input, self.files.options.clone())?;
        let scheme = match weights {
            Some(Weights::Scheme(scheme)) => Some(scheme),
            _ if graph.has_weights() => None,
            Some(Weights::File) => {
                return Err(unsuitable(format!(
                    "--weights file: {} has no weights",
                    input.name("the graph")
                )));
            }
            None => usual,
        };
        let origin = if matches!(input, Input::File(_)) { "file" } else { "graph" };
        if scheme.is_none() && !graph.has_weights() && matches!(input, Input::Memory(_)) {
            return Ok(graph);
        }
        self.assume(match scheme {
            Some(scheme) if graph.has_weights() => {
                format!("weights {scheme}, in place of the {origin}'s")
            }
            Some(scheme) => format!("weights {scheme}"),
            None if graph.has_weights() => format!("weights from the {origin}"),
            None => "no weights: every arc counts 1".to_owned(),
        });
        Ok(scheme.map_or(Ok(graph.clone()), |scheme| graph.with_weights(scheme, rng_seed))?)
    }

    /// The graph for a model that has no use for weights.
    pub(crate) fn unweighted_graph(
        &mut self,
        input: &Input<Graph>,
        weights: Option<Weights>,
    ) -> Result<Graph, Error> {
        let graph = self.graph(input, self.files.options.clone())?;
        if graph.has_weights() || weights.is_some() {
            self.assume("weights are ignored");
        }
        Ok(graph)
    }

    /// A table of arcs whose direction its columns settle. Self-loops stay.
    pub(crate) fn arcs(&mut self, input: &Input<Graph>) -> Result<Graph, Error> {
        let mut options = self.files.options.clone();
        if matches!(input, Input::File(_)) {
            options.direction = Some(Direction::Directed);
            options.keep_self_loops = Some(true);
        }
        self.graph(input, options)
    }

    fn graph(&mut self, input: &Input<Graph>, options: GraphOptions) -> Result<Graph, Error> {
        let graph = match input {
            Input::File(path) => self.read_graph(path, &options)?,
            Input::Memory(graph) => {
                let is_plain = options.direction.is_none()
                    && options.repeats.is_none()
                    && options.format.is_none()
                    && options.keep_self_loops.is_none();
                ensure(
                    is_plain,
                    "a graph in memory has its direction, format, repeats and self-loops settled already",
                )?;
                if options.reverse == Some(true) {
                    self.assume("the graph is reversed");
                }
                graph.clone()
            }
        };
        Ok(if options.reverse == Some(true) { graph.reversed() } else { graph })
    }

    fn read_graph(&mut self, path: &Path, options: &GraphOptions) -> Result<Graph, Error> {
        let reader = Reader::new()
            .maybe(options.direction, Reader::direction)
            .maybe(options.repeats, Reader::repeats)
            .maybe(options.keep_self_loops, Reader::keep_self_loops)
            .maybe(options.format, Reader::format);
        let Loaded {
            graph, format, direction, declared_direction, self_loops, repeats, notes, ..
        } = self.open(path, Reader::COLUMNS, |stream, table| {
            Ok(reader.options(table).read_named(stream, path)?)
        })?;

        if format != Format::EdgeList {
            self.assume(format!("format {format}"));
        }
        let direction = if direction == Direction::Directed { "directed" } else { "undirected" };
        let reason = match (options.direction, declared_direction) {
            (Some(_), _) => "as asked",
            (_, Some(_)) => "as the file declares",
            _ => "since the file does not say (see --directed)",
        };
        let reversed = if options.reverse == Some(true) { ", and reversed" } else { "" };
        self.assume(format!("{direction}, {reason}{reversed}"));
        if self_loops > 0 {
            let fate = if options.keep_self_loops == Some(true) { "kept" } else { "dropped" };
            self.assume(format!("self-loops {fate}: {self_loops}"));
        }
        if repeats > 0 {
            self.assume(format!("repeated edges merged: {repeats}"));
        }
        self.assumptions.extend(notes);
        Ok(graph)
    }
}
