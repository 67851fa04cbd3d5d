//! A first line that was read as an edge, and that the rest of the file shows to be none.

use im_graph::{EdgeList, NodeId};

use super::columns::{ANYONE, SOURCE, TARGET, WEIGHT};
use super::roles::is_role;
use super::{CONVINCING_EDGES, Found};
use crate::error::{Error, Result, ensure};
use crate::table::{Row, as_integer};
use crate::text::is_number;

/// Asks whether the first edge is a header: two words that occur nowhere else, or the `0,1` or `0,1,2` that
/// pandas writes above unnamed columns.
pub(super) fn check_no_header(found: &mut Found, line: u64, has_commas: bool) -> Result<()> {
    let EdgeList { labels, pairs, weights } = &found.edges;
    let Some((&(0, 1), rest @ [_, ..])) = pairs.split_first() else { return Ok(()) };
    let names: Vec<&str> = labels.iter().take(2).collect();
    let is_long = rest.len() >= CONVINCING_EDGES;
    let are_words =
        weights.is_empty() && !names.iter().any(|name| is_number(name)) && is_new(1, rest);
    let are_counted =
        (is_long || has_commas) && names == ["0", "1"] && weights.first().is_none_or(|&w| w == 2.0);
    // 0,1 is evidently an edge only if the nodes are numbered along their ties: 2 comes next, or 1,2 and 2,3 follow.
    let ids = |&(from, to): &(NodeId, NodeId)| [from, to].map(|end| as_integer(labels.get(end)?));
    let has = |from| rest.iter().any(|pair| ids(pair) == [Some(from), Some(from + 1)]);
    let goes_on = || match ids(&rest[0]) {
        [Some(0), Some(1)] | [Some(3..), Some(3..)] => false,
        [Some(..=2), Some(..=2)] => true,
        _ => has(1) && has(2),
    };
    // If all other rows come twice, the first is not one of them.
    let is_doubled = || {
        rest[..rest.len() / 2] == rest[rest.len() / 2..]
            || rest.chunks(2).all(|two| two == [two[0]; 2])
    };
    if are_counted && has_commas && is_long && (!goes_on() || is_doubled()) {
        return Err(Error::AmbiguousHeader { line, text: names.join(" ") });
    }
    if !(are_words || are_counted) || !is_new(0, rest) {
        return Ok(());
    }
    let is_word = names[0].len() > 1 && !names[0].contains(char::is_numeric);
    // New labels in the first row mean little if most rows bring new labels.
    let stands_out = is_long && 2 * labels.len() < 3 * rest.len()
        || rest.len() >= 3 && labels.len() <= rest.len() + 3 && (are_counted || is_word);
    let is_heading = names.iter().any(|name| is_role(name) || ANYONE.answers_loosely_to(name));
    if stands_out && is_new(1, rest)
        || is_heading
        || !weights.is_empty() && weights[1..].iter().all(|&w| w < 1.0 || is_long && w != 2.0)
    {
        return Err(Error::AmbiguousHeader { line, text: names.join(" ") });
    }
    found.notes.push("the first line is read as an edge, though it could be a header".to_owned());
    Ok(())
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
        let is_matrix = row.optional_text(WEIGHT).is_some();
        let edges = if is_matrix { whole(WEIGHT).filter(|_| nodes == second)? } else { second };
        Some(Self { line, nodes, edges, is_matrix, is_short: is_weighted && !is_matrix })
    }

    /// Takes the first edge out of `found` if it is these counts.
    pub(super) fn settle(&self, found: &mut Found) -> Result<()> {
        if !self.are_counts_of(&found.edges)? {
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

    /// Whether the first line counts the lines after it. It is an error if that stays in doubt.
    fn are_counts_of(&self, EdgeList { labels, pairs, .. }: &EdgeList) -> Result<bool> {
        let Self { line, nodes, edges, is_matrix, is_short } = *self;
        let ((first, second), rest) = (pairs[0], &pairs[1..]);
        // Some files count an edge once and list both of its directions.
        let is_doubled = edges >= CONVINCING_EDGES && edges.checked_mul(2) == Some(rest.len());
        let has_length = edges > 0 && edges == rest.len();
        if !(is_short || is_doubled || has_length) {
            return Ok(false);
        }
        let lone =
            usize::from(is_new(first, rest)) + usize::from(second != first && is_new(second, rest));
        let seen = labels.len() - lone;
        let is_index = |label: &str| label.parse().is_ok_and(|index| (1..=nodes).contains(&index));
        let has_nodes = has_length && nodes >= seen || is_doubled && nodes == seen;
        let fits = has_nodes && (!is_matrix || labels.iter().all(is_index));
        let counts = format_args!("the counts of the {seen} nodes and {} edges", rest.len());
        let problem = format_args!("is neither an edge with a weight nor {counts} that follow");
        ensure!(fits || !is_short, line, "\"{nodes} {edges}\" {problem}");
        let is_no_chance = match nodes == seen || is_matrix {
            true => edges >= CONVINCING_EDGES || lone == 2,
            false => edges >= CONVINCING_EDGES && is_new(second, rest),
        };
        if fits && !is_short && !is_no_chance {
            let rows = if is_matrix { format!("{nodes} ") } else { String::new() };
            return Err(Error::AmbiguousHeader { line, text: format!("{rows}{nodes} {edges}") });
        }
        Ok(fits)
    }
}

fn is_new(node: NodeId, pairs: &[(NodeId, NodeId)]) -> bool {
    pairs.iter().all(|&(from, to)| from != node && to != node)
}
