//! Graphs from and to files.

mod edge_list;
mod matrix_market;
mod write;

use std::io::Read;
use std::path::Path;

pub use write::{write_edge_list, write_edge_list_to};

use crate::assemble::{EdgeList, Rules};
use crate::table::fields::is_comment;
use crate::table::lines::Lines;
use crate::{Direction, Error, Graph, Repeats};

/// Reads an edge list or a Matrix Market file, gzipped or not, with the defaults of [`Reader`].
///
/// # Errors
/// As [`Reader::read`].
pub fn read(path: impl AsRef<Path>) -> Result<Graph, Error> {
    Ok(Reader::new().read(path)?.graph)
}

/// Reads graphs with options, and reports the decisions it made.
///
/// The format is recognized from the content. Nodes are numbered in order of first appearance.
///
/// ```
/// use im_graph::{Direction, Reader};
///
/// let text = "from,to,weight\nana,ben,0.5\nben,ben,1\n";
/// let loaded = Reader::new().direction(Direction::Directed).read_from(text.as_bytes())?;
/// assert_eq!((loaded.graph.arc_count(), loaded.self_loops), (1, 1));
/// # Ok::<(), im_graph::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Reader {
    direction: Option<Direction>,
    header: Option<bool>,
    repeats: Repeats,
    keep_self_loops: bool,
}

/// A graph, and how its file was understood.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Loaded {
    /// The graph.
    pub graph: Graph,
    /// The direction that was applied.
    pub direction: Direction,
    /// The direction that the file declares, if it declares one.
    pub declared_direction: Option<Direction>,
    /// How many self-loops the file lists.
    pub self_loops: usize,
    /// How many listed edges were merged into an earlier one.
    pub repeats: usize,
    /// Every other decision, as sentences for a report.
    pub notes: Vec<String>,
}

/// What a format's parser finds in a file.
#[derive(Default)]
struct Parsed {
    edges: EdgeList,
    direction: Option<Direction>,
    notes: Vec<String>,
}

impl Reader {
    /// A reader with the defaults given below.
    pub fn new() -> Self {
        Self::default()
    }

    /// Overrides the file's direction. The default is what the file declares, else undirected.
    #[must_use]
    pub fn direction(self, direction: Direction) -> Self {
        Self { direction: Some(direction), ..self }
    }

    /// Says whether an edge list starts with a header, either of column names or of the counts
    /// "nodes edges". By default the content decides.
    #[must_use]
    pub fn header(self, present: bool) -> Self {
        Self { header: Some(present), ..self }
    }

    /// What to do with repeated edges. The default is [`Repeats::Equal`].
    #[must_use]
    pub fn repeats(self, repeats: Repeats) -> Self {
        Self { repeats, ..self }
    }

    /// Keeps arcs from a node to itself. By default they are dropped, and their node stays.
    #[must_use]
    pub fn keep_self_loops(self, keep_self_loops: bool) -> Self {
        Self { keep_self_loops, ..self }
    }

    /// Reads a file.
    ///
    /// # Errors
    /// If the file is unreadable, empty or malformed, or can be understood in two ways.
    pub fn read(&self, path: impl AsRef<Path>) -> Result<Loaded, Error> {
        let path = path.as_ref();
        let name = path.to_string_lossy().to_lowercase();
        self.load(Lines::open(path)?, name.trim_end_matches(".gz").ends_with(".mtx"))
    }

    /// Reads a stream.
    ///
    /// # Errors
    /// As [`read`](Self::read).
    pub fn read_from(&self, source: impl Read) -> Result<Loaded, Error> {
        self.load(Lines::new(source)?, false)
    }

    fn load(&self, mut lines: Lines, named_as_matrix: bool) -> Result<Loaded, Error> {
        let comments = leading_comments(&mut lines)?;
        let banner = comments.iter().find(|line| line.to_lowercase().contains("%matrixmarket"));
        let Parsed { edges, direction: declared_direction, notes } =
            if banner.is_some() || named_as_matrix {
                matrix_market::parse(lines, banner.map(String::as_str))?
            } else {
                edge_list::parse(lines, &comments, self.header)?
            };

        let direction = self.direction.or(declared_direction).unwrap_or(Direction::Undirected);
        let self_loops = edges.pairs.iter().filter(|(from, to)| from == to).count();
        let listed = edges.pairs.len() - self_loops;
        let Self { repeats, keep_self_loops, .. } = *self;
        let graph = edges.assemble(Rules { direction, repeats, keep_self_loops })?;

        let has_loop = |&node: &_| graph.out_neighbors(node).binary_search(&node).is_ok();
        let kept_loops = if keep_self_loops { graph.nodes().filter(has_loop).count() } else { 0 };
        let repeats = listed - (graph.arc_count() - kept_loops) / direction.arcs_per_edge();
        Ok(Loaded { graph, direction, declared_direction, self_loops, repeats, notes })
    }
}

/// Moves past the comments and blank lines at the top, and returns the comments.
fn leading_comments(lines: &mut Lines) -> Result<Vec<String>, Error> {
    let mut comments = Vec::new();
    while let Some(line) = lines.peek(0)?.map(str::trim) {
        if is_comment(line) {
            comments.push(line.to_owned());
        } else if !line.is_empty() {
            break;
        }
        lines.advance()?;
    }
    Ok(comments)
}
