//! A first line that was read as an edge, and that the rest of the file shows to be none.

use super::columns::{SOURCE, TARGET, WEIGHT};
use super::found::Found;
use crate::Error;
use crate::assemble::EdgeList;
use crate::table::Row;
use crate::table::number::is_number;

/// With fewer edges than this, a first line can stand out by chance.
const CONVINCING_EDGES: usize = 10;

/// Two words that occur nowhere else may be unknown names of columns.
pub(super) fn check_lone_words(found: &mut Found, line: u64) -> Result<(), Error> {
    let EdgeList { labels, pairs, .. } = &found.edges;
    let Some((&(0, 1), rest)) = pairs.split_first() else { return Ok(()) };
    if rest.is_empty()
        || labels.iter().take(2).any(is_number)
        || rest.iter().any(|&(from, to)| from.min(to) < 2)
    {
        return Ok(());
    }
    // Where most edges stand alone, so may the first.
    if rest.len() >= CONVINCING_EDGES && 2 * labels.len() < 3 * rest.len() {
        return Err(Error::AmbiguousHeader {
            line,
            text: labels.iter().take(2).collect::<Vec<_>>().join(" "),
        });
    }
    found.notes.push("the first line is read as an edge, though it could be a header".to_owned());
    Ok(())
}

/// pandas heads unnamed columns `0,1`, which shows only if there is no other node 0.
pub(super) fn check_column_numbers(found: &mut Found) {
    let EdgeList { labels, pairs, weights } = &found.edges;
    if labels.iter().take(2).eq(["0", "1"])
        && weights.first().is_none_or(|&weight| weight == 2.0)
        && pairs.len() > CONVINCING_EDGES
        && pairs[1..].iter().all(|&(from, to)| from.min(to) > 0)
    {
        found.notes.push(
            "the first line is read as an edge, though it could number the columns".to_owned(),
        );
    }
}

/// A first line "nodes edges", or the "nodes nodes edges" of a matrix without a banner.
pub(super) struct Counts {
    line: u64,
    nodes: usize,
    edges: usize,
    is_matrix: bool,
    /// The other lines have a weight and this one has none, so it is no edge.
    pub(super) is_short: bool,
}

impl Counts {
    pub(super) fn from_row(row: &Row, is_weighted: bool) -> Option<Self> {
        let whole = |column| row.optional_text(column)?.parse().ok();
        let (nodes, second, line) = (whole(SOURCE)?, whole(TARGET)?, row.line());
        match row.optional_text(WEIGHT) {
            None => {
                Some(Self { line, nodes, edges: second, is_matrix: false, is_short: is_weighted })
            }
            Some(_) => {
                let counts =
                    Self { line, nodes, edges: whole(WEIGHT)?, is_matrix: true, is_short: false };
                (nodes == second).then_some(counts)
            }
        }
    }

    /// Takes the first edge out of `found` if it is these counts.
    pub(super) fn settle(&self, found: &mut Found) -> Result<(), Error> {
        if !self.describe(&found.edges)? {
            return Ok(());
        }
        found.drop_first_edge()?;
        if self.is_matrix {
            found.add_numbered(self.nodes as u64, 2 * self.edges)?;
        }
        let note = format!("line {} counts the nodes and edges", self.line);
        found.notes.push(match self.nodes.saturating_sub(found.edges.labels.len()) {
            0 => note,
            missing => format!("{note}; {missing} of the nodes have no edge and are left out"),
        });
        Ok(())
    }

    /// Whether the counts fit the lines after them.
    fn describe(&self, list: &EdgeList) -> Result<bool, Error> {
        let (first, rest) = (list.pairs[0], &list.pairs[1..]);
        // Some files count an edge once and list both of its directions.
        let has_length = !rest.is_empty()
            && (self.edges == rest.len() || self.edges.checked_mul(2) == Some(rest.len()));
        if !has_length && !self.is_short {
            return Ok(false);
        }
        let recurs = |node| rest.iter().any(|&(from, to)| from == node || to == node);
        let only_here =
            usize::from(!recurs(first.0)) + usize::from(first.1 != first.0 && !recurs(first.1));
        let (nodes, is_exact) = (list.labels.len() - only_here, self.edges == rest.len());
        let is_index =
            |label: &str| label.parse().is_ok_and(|index| (1..=self.nodes).contains(&index));
        let fits = has_length
            && if is_exact {
                self.nodes >= nodes
            } else {
                self.nodes == nodes && self.edges >= CONVINCING_EDGES
            }
            && (!self.is_matrix || list.labels.iter().all(is_index));
        let is_convincing = match self.nodes == nodes || self.is_matrix {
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
            let text = if self.is_matrix { format!("{} {text}", self.nodes) } else { text };
            Err(Error::AmbiguousHeader { line: self.line, text })
        } else {
            Ok(fits)
        }
    }
}
