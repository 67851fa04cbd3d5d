//! The graph of a problem, and how its file was understood.

use im_files::graph::{Format, Loaded, Reader};
use im_files::table::Field;
use im_files::{Source, say};
use im_graph::{Direction, Graph, Repeats, WeightMeaning};

use super::{Files, Input, Reading};
use crate::Error;
use crate::error::ensure;
use crate::options::Configure;

impl Reading {
    /// The social network. If its weights `are_unused`, they are not checked and mean nothing.
    pub(super) fn network(
        &mut self,
        input: &Input<Graph>,
        are_unused: bool,
    ) -> Result<Graph, Error> {
        if self.files.is_log {
            #[cfg(feature = "tweets")]
            return self.retweet_graph(input);
            #[cfg(not(feature = "tweets"))]
            return Err(crate::error::unsuitable("a log of tweets needs the feature `files`"));
        }
        let options = self.files.clone();
        let (graph, roles) = self.graph(input, &options, are_unused)?;
        let Input::Source(source) = input else { return Ok(graph) };
        if !graph.is_symmetric() {
            self.assume(match (roles, options.reverse) {
                (Some([from, to]), false) => format!("the {from:?} influences the {to:?}").into(),
                (Some([from, to]), true) => say!("the {to:?} influences the {from:?} ({reverse})"; reverse),
                (None, true) => say!("the arc \"u v\" means that u follows v, so v influences u ({reverse})"; reverse),
                (None, false) => say!("the arc \"u v\" means that u influences v; if u follows or retweets v, pass {reverse}"; reverse = true),
            });
        }
        if graph.weight_meaning() == Some(WeightMeaning::Retweets) {
            match self.reweighted(source, WeightMeaning::CHANCE) {
                Ok(chances) => {
                    return Ok(graph.with_chances(chances.arcs().map(|arc| arc.2).collect())?);
                }
                Err(error) => self.assume(
                    say!("the chances of the retweets are left out: {error}"; error: error),
                ),
            }
        }
        Ok(graph)
    }

    /// The network of a source once more, weighted by another column.
    pub(crate) fn reweighted(&self, source: &Source, column: &str) -> Result<Graph, Error> {
        ensure(source.is_rereadable(), "a pipe cannot be read twice")?;
        let mut files =
            self.files.clone().of(source.name()).column("weight", Field::Named(column.to_owned()));
        // Chances do not add up as counts do.
        if column == WeightMeaning::CHANCE {
            files.repeats = Some(Repeats::Max);
        }
        Ok(Self::new(&files).graph(&source.into(), &files, false)?.0)
    }

    /// A table of arcs whose direction its columns settle. Self-loops stay.
    pub(crate) fn arcs(&mut self, input: &Input<Graph>) -> Result<Graph, Error> {
        let options = match input {
            Input::Source(_) => {
                self.files.clone().direction(Direction::Directed).keep_self_loops(true)
            }
            Input::Memory(_) => self.files.clone(),
        };
        Ok(self.graph(input, &options, false)?.0)
    }

    /// The graph, and its [roles](Loaded::roles).
    fn graph(
        &mut self,
        input: &Input<Graph>,
        options: &Files,
        are_weights_unused: bool,
    ) -> Result<(Graph, Option<[String; 2]>), Error> {
        let (graph, roles) = match input {
            Input::Source(source) => self.read_graph(source, options, are_weights_unused)?,
            Input::Memory(graph) => {
                let is_plain = options.chosen_direction().is_none()
                    && options.repeats.is_none()
                    && options.format.is_none()
                    && !options.keep_self_loops;
                ensure(
                    is_plain,
                    "a graph in memory has its direction, format, repeats and self-loops settled already",
                )?;
                if options.reverse {
                    self.assume("the graph is reversed");
                }
                (graph.clone(), None)
            }
        };
        Ok((if options.reverse { graph.reversed() } else { graph }, roles))
    }

    fn read_graph(
        &mut self,
        source: &Source,
        options: &Files,
        are_weights_unused: bool,
    ) -> Result<(Graph, Option<[String; 2]>), Error> {
        ensure(
            source.is_text() || options.format.is_none(),
            say!("{format} is for a file"; format),
        )?;
        let mut table = self.open(source, &[Reader::COLUMNS, &[Reader::LABEL]].concat())?;
        table.read_later = self.read_later;
        let loaded = Reader::new()
            .check_weights(!are_weights_unused)
            .maybe(options.chosen_direction(), Reader::direction)
            .maybe(options.repeats, Reader::repeats)
            .keep_self_loops(options.keep_self_loops)
            .maybe(options.format, Reader::format)
            .options(table)
            .read(source)?;
        let Loaded { format, direction, self_loops, repeats, .. } = loaded;

        if format != Format::EdgeList {
            self.assume(format!("format {format}"));
        }
        let kind = source.kind();
        let reason = match (options.chosen_direction(), loaded.declared_direction) {
            (Some(_), _) => "as asked".into(),
            (_, Some(_)) => format!("as the {kind} declares").into(),
            _ if direction == Direction::Directed => {
                say!("since the weights into each node sum to 1 (see {undirected})"; undirected)
            }
            _ => say!("since the {kind} does not say (see {directed})"; directed),
        };
        let direction = if direction == Direction::Directed { "directed" } else { "undirected" };
        let reversed = if options.reverse { ", and reversed" } else { "" };
        self.assume(say!("{direction}, {reason}{reversed}"; reason: reason));
        if self_loops > 0 {
            let fate = if options.keep_self_loops { "kept" } else { "dropped" };
            self.assume(format!("self-loops {fate}: {self_loops}"));
        }
        if repeats > 0 {
            self.assume(format!("repeated edges merged: {repeats}"));
        }
        if let Some(attribute) = loaded.label_attribute {
            self.offer_labels(source, attribute);
        }
        self.assumptions.extend(loaded.notes);
        Ok((loaded.graph, loaded.roles))
    }
}
