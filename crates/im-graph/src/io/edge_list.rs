//! Edge lists: a source, a target and perhaps a weight on each line.

use super::Parsed;
use super::write::{COLUMNS, ISOLATED};
use crate::assemble::EdgeList;
use crate::table::fields::{Delimiter, Fields, is_number};
use crate::table::lines::Lines;
use crate::table::{Column, Row, Table};
use crate::{Direction, Error, Labels};

const SOURCE: Column = Column::required("source").or(&[
    "from",
    "src",
    "source id",
    "source node",
    "from id",
    "from node",
    "from node id",
    "node 1",
    "id 1",
    "leader",
    "followee",
    "influencer",
    "origin",
    "author",
]);
const TARGET: Column = Column::required("target").or(&[
    "to",
    "dst",
    "dest",
    "destination",
    "target id",
    "target node",
    "to id",
    "to node",
    "to node id",
    "node 2",
    "id 2",
    "follower",
    "viewer",
]);
const WEIGHT: Column = Column::optional("weight").or(&[
    "weights",
    "value",
    "probability",
    "prob",
    "strength",
    "share",
    "w",
    "p",
]);

/// With fewer edges than this, a first line can match their counts by chance.
const CONVINCING_EDGES: usize = 10;

pub(super) fn parse(
    lines: Lines,
    comments: &[String],
    header: Option<bool>,
) -> Result<Parsed, Error> {
    let mut parsed = Parsed { direction: declared_direction(comments)?, ..Parsed::default() };
    let header = header.or(comments.iter().any(|line| line.starts_with(COLUMNS)).then_some(false));
    match Table::new(lines, &[SOURCE, TARGET, WEIGHT], header) {
        Ok(table) => read_rows(table, header.is_none(), &mut parsed)?,
        Err(Error::Empty) => {}
        Err(error) => return Err(error),
    }
    let mut label = Fields::default();
    for text in comments.iter().filter_map(|comment| comment.strip_prefix(ISOLATED)) {
        label.split(text, Delimiter::Blanks);
        parsed.edges.labels.intern(label.get(0))?;
    }
    if parsed.edges.labels.is_empty() { Err(Error::Empty) } else { Ok(parsed) }
}

/// The direction in a SNAP comment (`# Directed graph …`) or a KONECT one (`% asym …`).
fn declared_direction(comments: &[String]) -> Result<Option<Direction>, Error> {
    for comment in comments {
        let text = comment.trim_start_matches(['#', '%']).to_lowercase();
        let mut words = text.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty());
        match (words.next(), words.next()) {
            (Some("directed"), None | Some("graph" | "network")) | (Some("asym"), _) => {
                return Ok(Some(Direction::Directed));
            }
            (Some("undirected"), None | Some("graph" | "network")) | (Some("sym"), _) => {
                return Ok(Some(Direction::Undirected));
            }
            (Some("bip"), _) => {
                let problem = "this is a two-mode network, whose two sides share their ids";
                return Err(Error::malformed(1, problem));
            }
            _ => {}
        }
    }
    Ok(None)
}

fn read_rows(
    mut table: Table,
    may_start_with_counts: bool,
    parsed: &mut Parsed,
) -> Result<(), Error> {
    let may_start_with_counts = may_start_with_counts && !table.has_header();
    let weighted = table.has(WEIGHT);
    let edges = &mut parsed.edges;
    let mut counts = None;
    while let Some(row) = table.next_row()? {
        if may_start_with_counts && edges.pairs.is_empty() {
            counts = Counts::from_row(&row, weighted);
        }
        let from = edges.labels.intern(row.text(SOURCE)?)?;
        let to = edges.labels.intern(row.text(TARGET)?)?;
        let weight = match counts {
            _ if !weighted => None,
            Some(_) if edges.pairs.is_empty() => Some(0.0),
            _ => Some(row.number(WEIGHT)?),
        };
        if let Some(weight) = weight.filter(|&weight| weight < 0.0) {
            return Err(row.error(format!("the weight {weight} is negative")));
        }
        edges.push(from, to, weight);
    }
    parsed.notes = table.notes();
    if may_start_with_counts && !weighted && starts_with_lone_words(edges) {
        parsed
            .notes
            .push("the first line is read as an edge, though it could be a header".to_owned());
    }
    if let Some(counts) = counts
        && counts.describe(edges)?
    {
        *edges = without_first(edges)?;
        parsed.notes.push(counts.note(edges));
    }
    Ok(())
}

/// Whether the first edge joins two words that occur nowhere else.
fn starts_with_lone_words(list: &EdgeList) -> bool {
    let Some((&(u, v), rest)) = list.pairs.split_first() else { return false };
    !rest.is_empty()
        && !list.labels.iter().take(2).any(is_number)
        && rest.iter().all(|&(from, to)| from.min(to) > u.max(v))
}

/// A first line of two whole numbers. Only the rest of the file tells whether it is an edge or
/// the counts "nodes edges".
struct Counts {
    line: u64,
    nodes: usize,
    edges: usize,
    /// The other lines have a weight, so this one is no edge.
    is_short: bool,
}

impl Counts {
    fn from_row(row: &Row, is_short: bool) -> Option<Self> {
        let whole = |column| row.optional_text(column)?.parse().ok();
        let counts =
            Self { line: row.line(), nodes: whole(SOURCE)?, edges: whole(TARGET)?, is_short };
        row.optional_text(WEIGHT).is_none().then_some(counts)
    }

    /// Whether the counts fit the lines after them. `list` still has this line as its first edge.
    fn describe(&self, list: &EdgeList) -> Result<bool, Error> {
        let (first, rest) = (list.pairs[0], &list.pairs[1..]);
        let recurs = |node| rest.iter().any(|&(from, to)| from == node || to == node);
        let only_here =
            usize::from(!recurs(first.0)) + usize::from(first.1 != first.0 && !recurs(first.1));
        let nodes = list.labels.len() - only_here;
        let fits = self.edges == rest.len() && self.nodes >= nodes && !rest.is_empty();
        let is_convincing = match self.nodes == nodes {
            true => self.edges >= CONVINCING_EDGES || only_here == 2,
            false => self.edges >= CONVINCING_EDGES && !recurs(first.1),
        };
        let text = format!("{} {}", self.nodes, self.edges);
        if self.is_short && !fits {
            let problem = format!(
                "{text:?} is neither an edge with a weight nor the counts of the {nodes} nodes and \
                 {} edges that follow",
                rest.len()
            );
            Err(Error::malformed(self.line, problem))
        } else if fits && !self.is_short && !is_convincing {
            Err(Error::AmbiguousHeader { line: self.line, text })
        } else {
            Ok(fits)
        }
    }

    fn note(&self, list: &EdgeList) -> String {
        let note = format!("line {} counts the nodes and edges", self.line);
        match self.nodes.saturating_sub(list.labels.len()) {
            0 => note,
            missing => format!("{note}; {missing} of the nodes have no edge and are left out"),
        }
    }
}

/// Drops the first edge, and numbers the nodes again by first appearance.
fn without_first(list: &EdgeList) -> Result<EdgeList, Error> {
    let mut labels = Labels::default();
    let mut renumber = |node| labels.intern(list.labels.get(node).unwrap_or_default());
    let pairs = list.pairs[1..].iter().map(|&(from, to)| Ok((renumber(from)?, renumber(to)?)));
    let pairs = pairs.collect::<Result<_, Error>>()?;
    Ok(EdgeList { labels, pairs, weights: list.weights.iter().skip(1).copied().collect() })
}
