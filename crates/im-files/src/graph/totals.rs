//! A node such as "Total" that is only the margin of a table.

use im_graph::{EdgeList, NodeId};

use super::{Format, Found};
use crate::table::may_be_total;
use crate::{Error, Result};

/// Each cell of a table may be rounded.
const ROUNDING: f64 = 0.01;

/// The cells of one row or column, and the suspect's cell beside them.
#[derive(Clone, Copy, Default)]
struct Line {
    count: f64,
    sum: f64,
    margin: f64,
}

/// Drops a node whose weights are the sums or the means of the others. It must have the name of a total, or be
/// last in a matrix with the grand total in its corner.
///
/// Unless the format is given, a node with such a name is asked about if it is tied to all others or outweighs them.
pub(super) fn drop_margin(found: &mut Found, format: Format) -> Result<()> {
    let EdgeList { labels, pairs, weights } = &found.edges;
    let last = (format == Format::AdjacencyMatrix).then(|| labels.len() as NodeId - 1);
    let named = suspect(&found.edges);
    let Some(node) = named.or(last) else { return Ok(()) };
    let mut sides = [(); 2].map(|()| vec![Line::default(); labels.len()]);
    for (edge, &(from, to)) in pairs.iter().enumerate() {
        let weight = weights.get(edge).copied().unwrap_or(1.0);
        for (side, own, other) in [(0, from, to), (1, to, from)] {
            let line = &mut sides[side][own as usize];
            if own != node && other == node {
                line.margin += weight;
            } else if own != node {
                (line.count, line.sum) = (line.count + 1.0, line.sum + weight);
            }
        }
    }
    let margins: Vec<_> = sides.iter().filter(|side| side.iter().any(|l| l.margin > 0.0)).collect();
    let lines = || margins.iter().copied().flatten().filter(|line| line.sum + line.margin > 0.0);
    let are = |total: fn(&Line) -> f64| {
        lines().all(|line| (line.margin - total(line)).abs() <= ROUNDING * line.margin)
    };
    let rest: f64 = sides[0].iter().map(|line| line.sum).sum();
    let is_corner = |(&pair, weight): (_, &f64)| {
        pair == (node, node) && (weight - rest).abs() <= ROUNDING * rest
    };
    let are_sums =
        are(|line| line.sum) && (named.is_some() || pairs.iter().zip(weights).any(is_corner));
    // Any constant is its own mean.
    let are_means = named.is_some()
        && weights.windows(2).any(|two| two[0] != two[1])
        && are(|line| line.sum / line.count);
    let is_summary = (are_sums || are_means) && lines().any(|line| line.count >= 2.0);
    let is_full = lines().any(|line| line.count > 0.0) && lines().all(|line| line.margin > 0.0);
    let claimed: f64 = lines().map(|line| line.margin).sum();
    let outweighs = !weights.is_empty() && rest > 0.0 && claimed >= (1.0 - ROUNDING) * rest;
    let name = labels.get(node).unwrap_or_default().to_owned();
    if is_summary {
        found.notes.push(format!("{name:?} holds the totals of the other weights, and is no node"));
        found.relabel(|label, labels| (label != name).then(|| labels.push(label)))
    } else if (is_full || outweighs) && named.is_some() && found.given.is_none() {
        let doubt = format!("{name:?} could be the total of the other edges; delete it if it is");
        Err(Error::ambiguous(1, &doubt, &[format.meaning("a node of that name")]))
    } else {
        Ok(())
    }
}

/// The node with the most edges among those that have the name of a total.
fn suspect(EdgeList { labels, pairs, .. }: &EdgeList) -> Option<NodeId> {
    let nodes = (0..).zip(labels.iter());
    let named: Vec<NodeId> =
        nodes.filter_map(|(at, name)| may_be_total(name).then_some(at)).collect();
    let mut degrees = vec![0; named.len()];
    for end in pairs.iter().take_while(|_| named.len() > 1).flat_map(|&(from, to)| [from, to]) {
        named.binary_search(&end).into_iter().for_each(|at| degrees[at] += 1);
    }
    degrees.into_iter().zip(named).max().map(|(_, node)| node)
}
