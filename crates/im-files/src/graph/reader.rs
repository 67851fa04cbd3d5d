//! From a file of any format to a graph, with an account of the decisions made.

use std::path::Path;

use im_core::check;
use im_graph::{Direction, EdgeList, Graph, Repeats};

use super::attributes::Attributes;
use super::columns::{EDGE_COLUMNS, with_model};
use super::node_names::LABEL;
use super::{Format, Found, parse};
use crate::options::setters;
use crate::save::extension;
use crate::source::Content;
use crate::table::{Column, ReadOptions, doubts};
use crate::text::Stream;
use crate::{Edges, Error, Result, Source};

/// Reads a graph in any [`Format`], packed or not, with the defaults of [`Reader`].
///
/// # Errors
/// As [`Reader::read`].
pub fn read(source: impl Into<Source>) -> Result<Graph> {
    Ok(Reader::new().read(source)?.graph)
}

/// Reads graphs with options, and reports the decisions it made.
///
/// Nodes are numbered in order of first appearance.
///
/// ```
/// use im_files::graph::Reader;
/// use im_graph::Direction;
///
/// let text = "from,to,weight\nana,ben,0.5\nben,ben,1\n";
/// let loaded = Reader::new().direction(Direction::Directed).read(text.as_bytes())?;
/// assert_eq!((loaded.graph.arc_count(), loaded.self_loops), (1, 1));
/// # Ok::<(), im_files::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Reader {
    format: Option<Format>,
    direction: Option<Direction>,
    repeats: Repeats,
    keep_self_loops: bool,
    skips_weight_checks: bool,
    options: ReadOptions,
}

/// A graph, and how its file was understood.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The graph.
    pub graph: Graph,
    /// The format in which it was read.
    pub format: Format,
    /// The direction that was applied.
    pub direction: Direction,
    /// The direction that the file declares, if it declares one.
    pub declared_direction: Option<Direction>,
    /// The headings of the source and the target, if they name a role such as `sender`.
    pub roles: Option<[String; 2]>,
    /// How many self-loops the file lists.
    pub self_loops: usize,
    /// How many listed edges were merged into an earlier one.
    pub repeats: usize,
    /// An attribute of the nodes that would give them other labels; see [`Reader::LABEL`].
    pub label_attribute: Option<&'static str>,
    /// Every other decision, as sentences for a report.
    pub notes: Vec<String>,
}

impl Reader {
    /// The columns of an edge list: `source`, `target`, and optionally `weight`, Gephi's `type`, and the
    /// `guard` and the `model` of a file that was written here.
    pub const COLUMNS: &[Column] = EDGE_COLUMNS;

    /// The column `label`, which [`ReadOptions::column`] can set to the attribute that labels the
    /// nodes, or to `id`.
    pub const LABEL: Column = LABEL;

    /// A reader with the defaults given below.
    pub fn new() -> Self {
        Self::default()
    }

    setters! {
        /// The file's format. By default its content decides.
        format(format: Format) = Some(format);
        /// Overrides the file's direction. The default is what the file declares, as a header of roles such
        /// as `sender,receiver` does. Failing that it is undirected, unless the weights into each node sum to 1.
        direction(direction: Direction) = Some(direction);
        /// What to do with repeated edges. The default is [`Repeats::Equal`], but the repeated entries of
        /// a Matrix Market file add up.
        repeats(repeats: Repeats) = repeats;
        /// Keeps arcs from a node to itself. By default they are dropped, and their node stays.
        keep_self_loops(keep_self_loops: bool) = keep_self_loops;
        /// Settles the header, the [columns](Self::COLUMNS), the limits and the like.
        options(options: ReadOptions) = options;
    }

    /// Whether to refuse weights that are negative, no numbers, or different for one edge. The default
    /// is to do so. Turn it off only to replace the weights: they are then all 1.
    pub fn check_weights(self, check_weights: bool) -> Self {
        Self { skips_weight_checks: !check_weights, ..self }
    }

    /// Reads a graph. A table in memory is an edge list. For [`Edges`], only the column `weight` and merging
    /// lookalikes apply of the [`options`](Self::options).
    ///
    /// # Errors
    /// If the data is unreadable, empty or malformed, passes a limit, or can be understood in two ways.
    pub fn read(&self, source: impl Into<Source>) -> Result<Loaded> {
        let source = source.into();
        let loaded = match &source.content {
            Content::Edges(edges) => self.read_edges(edges),
            Content::Table(_) => self.read_text(&source, Some(Format::EdgeList)),
            Content::File | Content::Bytes(_) => {
                self.read_text(&source, self.format.or(self.options.format))
            }
        };
        loaded.map_err(|error| self.options.explain(&source, error))
    }

    fn read_text(&self, source: &Source, format: Option<Format>) -> Result<Loaded> {
        let stream = Stream::open(source, &self.options, true)?;
        // The extension tells a format that the content does not.
        let extension = extension(stream.inner_name.as_ref().map_or(source.name(), Path::new));
        let mut found = Found::new(&self.options, !self.skips_weight_checks);
        found.given = format;
        found.notes.extend(stream.note.clone());
        let format = parse::any_format(stream, &extension, &self.options, &mut found)?;
        self.assemble(found, format)
    }

    fn read_edges(&self, edges: &Edges) -> Result<Loaded> {
        let mut found = Found::new(&self.options, !self.skips_weight_checks);
        copy(edges, &mut found, Attributes::new(&self.options))?;
        let node_count = found.edges.labels.len();
        check::that(node_count > 0, "the number of nodes", node_count, "at least 1")?;
        // The order of an undirected edge's ends is then an accident of the library that held it.
        let is_arbitrary = (found.direction, self.direction)
            == (Some(Direction::Undirected), Some(Direction::Directed));
        check::that(!is_arbitrary, "the direction", "directed", "undirected, as the graph is")?;
        self.assemble(found, Format::EdgeList)
    }

    fn assemble(&self, mut found: Found, format: Format) -> Result<Loaded> {
        found.merge_spellings(self.options.lookalikes)?;
        found.finish(self.direction)?;
        let Found { mut edges, mut notes, direction: declared_direction, .. } = found;
        if edges.labels.is_empty() {
            return Err(Error::Empty);
        }
        notes.extend(doubts(&edges.labels, "node"));

        let shown = || {
            let is_directed = format == Format::EdgeList && has_shares_into_nodes(&edges);
            if is_directed { Direction::Directed } else { Direction::Undirected }
        };
        let direction = self.direction.or(declared_direction).unwrap_or_else(shown);
        if self.skips_weight_checks {
            edges.weights.fill(1.0);
        }
        let self_loops = edges.pairs.iter().filter(|(from, to)| from == to).count();
        let listed = edges.pairs.len() - self_loops;
        let is_sparse_matrix = format == Format::MatrixMarket
            && !edges.weights.is_empty()
            && Some(direction) == declared_direction;
        let repeats = match self.repeats {
            _ if self.skips_weight_checks => Repeats::First,
            Repeats::Equal if is_sparse_matrix => Repeats::Sum,
            given => given,
        };
        let keep_self_loops = self.keep_self_loops;
        let graph = edges.into_graph(direction, repeats, keep_self_loops)?;
        let meaning = found.model.or_else(|| found.meaning.map(|shown| with_model(shown, &graph)));
        let graph = graph.with_weight_meaning(meaning);

        let has_loop = |&node: &_| graph.out_neighbors(node).binary_search(&node).is_ok();
        let kept_loops = if keep_self_loops { graph.nodes().filter(has_loop).count() } else { 0 };
        let arcs_per_edge = if direction == Direction::Directed { 1 } else { 2 };
        let repeats = listed - (graph.arc_count() - kept_loops) / arcs_per_edge;
        Ok(Loaded {
            graph,
            format,
            direction,
            declared_direction,
            roles: found.roles,
            self_loops,
            repeats,
            label_attribute: found.label_attribute,
            notes,
        })
    }
}

fn copy(edges: &Edges, found: &mut Found, mut names: Attributes) -> Result<()> {
    let all = || edges.attributes.iter().map(|attribute| attribute.name.as_str());
    let mut weights = Vec::new();
    for attribute in &edges.attributes {
        check::length("an attribute", attribute.numbers.len(), edges.pairs.len())?;
        if names.is_weight(&attribute.name, all(), 0)? {
            weights.clone_from(&attribute.numbers);
            found.unweighted = attribute.missing;
        }
    }
    found.direction = Some(edges.direction);
    found.edges = EdgeList { labels: edges.labels.clone(), pairs: edges.pairs.clone(), weights };
    names.model = edges.meaning;
    names.finish(found, 0)
}

/// Whether the weights into each target sum to 1, which they do only by design.
fn has_shares_into_nodes(edges: &EdgeList) -> bool {
    const ROUNDING: f64 = 0.011;
    if edges.weights.is_empty() {
        return false;
    }
    let mut totals = vec![(0_u32, 0.0); edges.labels.len()];
    for (&(_, to), weight) in edges.pairs.iter().zip(&edges.weights) {
        let (count, total) = &mut totals[to as usize];
        (*count, *total) = (*count + 1, *total + weight);
        if *total > 1.0 + ROUNDING {
            return false;
        }
    }
    // Two halves are chance.
    totals.iter().any(|&(count, _)| count > 2)
        && totals.iter().all(|&(count, total)| count == 0 || total > 1.0 - ROUNDING)
}
