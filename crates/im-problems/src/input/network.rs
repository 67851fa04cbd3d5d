//! The graph of a problem, and how its file was understood.

use std::path::Path;

use im_graph::{Direction, Format, Graph, Loaded, Reader, Repeats, WeightMeaning};
use im_table::Field;

use super::files::{GraphOptions, Held};
use super::{Input, Reading, is_stdin};
use crate::error::ensure;
use crate::{Configure, Error};

impl Reading {
    /// The social network. If its weights `are_unused`, they are not checked and mean nothing.
    pub(super) fn network(
        &mut self,
        input: &Input<Graph>,
        are_unused: bool,
    ) -> Result<Graph, Error> {
        if self.files.is_log() {
            return self.retweet_graph(input);
        }
        let options = self.files.options.clone();
        let (graph, roles) = self.graph(input, &options, are_unused)?;
        if matches!(input, Input::File(_)) && !graph.is_symmetric() {
            self.assume(match (roles, options.reverse == Some(true)) {
                (Some([from, to]), false) => format!("the {from:?} influences the {to:?}"),
                (Some([from, to]), true) => format!("the {to:?} influences the {from:?} (--reverse)"),
                (None, true) => "the arc \"u v\" means that u follows v, so v influences u (--reverse)".into(),
                (None, false) => "the arc \"u v\" means that u influences v; if u follows or retweets v, pass --reverse".into(),
            });
        }
        match input {
            Input::File(path) if graph.weight_meaning() == Some(WeightMeaning::Retweets) => {
                match self.reweighted(path, WeightMeaning::CHANCE) {
                    Ok(chances) => {
                        Ok(graph.with_chances(chances.arcs().map(|arc| arc.2).collect())?)
                    }
                    Err(error) => {
                        self.assume(format!("the chances of the retweets are left out: {error}"));
                        Ok(graph)
                    }
                }
            }
            _ => Ok(graph),
        }
    }

    /// The network of a file once more, weighted by another column.
    pub(crate) fn reweighted(&self, path: &Path, column: &str) -> Result<Graph, Error> {
        let is_kept = !is_stdin(path) && path.is_file() || self.files.held(path).is_some();
        ensure(is_kept, "a pipe cannot be read twice")?;
        let files = self.files.clone().of(path).column("weight", Field::Named(column.to_owned()));
        let mut options = files.options.clone();
        // Chances do not add up as counts do.
        if column == WeightMeaning::CHANCE {
            options.repeats = Some(Repeats::Max);
        }
        Ok(Self::new(&Some(files)).graph(&path.into(), &options, false)?.0)
    }

    /// A table of arcs whose direction its columns settle. Self-loops stay.
    pub(crate) fn arcs(&mut self, input: &Input<Graph>) -> Result<Graph, Error> {
        let mut options = self.files.options.clone();
        if matches!(input, Input::File(_)) {
            options.direction = Some(Direction::Directed);
            options.keep_self_loops = Some(true);
        }
        Ok(self.graph(input, &options, false)?.0)
    }

    /// The graph, and its [roles](Loaded::roles).
    fn graph(
        &mut self,
        input: &Input<Graph>,
        options: &GraphOptions,
        are_weights_unused: bool,
    ) -> Result<(Graph, Option<[String; 2]>), Error> {
        let (graph, roles) = match input {
            Input::File(path) => self.read_graph(path, options, are_weights_unused)?,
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
                (graph.clone(), None)
            }
        };
        Ok((if options.reverse == Some(true) { graph.reversed() } else { graph }, roles))
    }

    fn read_graph(
        &mut self,
        path: &Path,
        options: &GraphOptions,
        are_weights_unused: bool,
    ) -> Result<(Graph, Option<[String; 2]>), Error> {
        let reader = Reader::new()
            .check_weights(!are_weights_unused)
            .maybe(options.direction, Reader::direction)
            .maybe(options.repeats, Reader::repeats)
            .maybe(options.keep_self_loops, Reader::keep_self_loops)
            .maybe(options.format, Reader::format);
        let columns = [Reader::COLUMNS, &[Reader::LABEL]].concat();
        let (held, kind) = (self.files.held(path).cloned(), self.files.kind(path));
        ensure(held.is_none() || options.format.is_none(), "--format is for a file")?;
        let reader = if held.is_some() { reader.format(Format::EdgeList) } else { reader };
        let read_later = self.read_later;
        let Loaded {
            graph,
            format,
            direction,
            declared_direction,
            roles,
            self_loops,
            repeats,
            label_attribute,
            notes,
            ..
        } = self.open(path, &columns, |stream, mut table| {
            table.read_later = read_later;
            Ok(match held {
                Some(Held::Edges(edges)) => reader.options(table).read_edges(&edges)?,
                _ => reader.options(table).read_named(stream, path)?,
            })
        })?;

        if format != Format::EdgeList {
            self.assume(format!("format {format}"));
        }
        let reason = match (options.direction, declared_direction) {
            (Some(_), _) => "as asked".to_owned(),
            (_, Some(_)) => format!("as the {kind} declares"),
            _ if direction == Direction::Directed => {
                "since the weights into each node sum to 1 (see --undirected)".to_owned()
            }
            _ => format!("since the {kind} does not say (see --directed)"),
        };
        let direction = if direction == Direction::Directed { "directed" } else { "undirected" };
        let reversed = if options.reverse == Some(true) { ", and reversed" } else { "" };
        self.assume(format!("{direction}, {reason}{reversed}"));
        if self_loops > 0 {
            let fate = if options.keep_self_loops == Some(true) { "kept" } else { "dropped" };
            self.assume(format!("self-loops {fate}: {self_loops}"));
        }
        if repeats > 0 {
            self.assume(format!("repeated edges merged: {repeats}"));
        }
        if let Some(attribute) = label_attribute {
            self.offer_labels(path, attribute);
        }
        self.assume_of(path, notes, |note| note);
        Ok((graph, roles))
    }
}
