//! From a list of edges to a [`Graph`]: the one place that settles loops, repeats and direction.

use std::sync::Arc;

use im_core::check;

use crate::adjacency::{Adjacency, group_by_node};
use crate::weights::Weights;
use crate::{Error, Graph, Labels, NodeId};

/// Whether an edge stands for one arc or for two.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[cfg_attr(feature = "serde", serde(rename_all = "snake_case"))]
#[non_exhaustive]
pub enum Direction {
    /// The first node influences the second.
    Directed,
    /// Each influences the other.
    Undirected,
}

impl Direction {
    pub(crate) fn arcs_per_edge(self) -> usize {
        match self {
            Self::Directed => 1,
            Self::Undirected => 2,
        }
    }
}

/// What to do with an edge that is listed more than once.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repeats {
    /// Merge repeats of equal weight, and refuse others.
    #[default]
    Equal,
    /// Add the weights up. Edges without a weight count 1 each.
    Sum,
    /// Keep the largest weight.
    Max,
    /// Keep the weight listed first.
    First,
    /// Take the mean of the weights.
    Mean,
}

/// Edges as they were listed, before loops and repeats are settled.
#[derive(Debug, Clone, Default)]
pub struct EdgeList {
    /// The nodes.
    pub labels: Labels,
    /// Each edge's ends, by their positions among the labels.
    pub pairs: Vec<(NodeId, NodeId)>,
    /// Empty, or one for each pair.
    pub weights: Vec<f64>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Rules {
    pub(crate) direction: Direction,
    pub(crate) repeats: Repeats,
    pub(crate) keep_self_loops: bool,
}

impl From<Direction> for Rules {
    fn from(direction: Direction) -> Self {
        Self { direction, repeats: Repeats::Equal, keep_self_loops: false }
    }
}

impl EdgeList {
    /// Adds an edge. All edges or none must have a weight.
    pub fn push(&mut self, from: NodeId, to: NodeId, weight: Option<f64>) {
        self.pairs.push((from, to));
        self.weights.extend(weight);
    }

    /// The graph of these edges.
    ///
    /// # Errors
    /// If an end is no node, a weight is out of range, or `repeats` cannot merge an edge's weights.
    pub fn into_graph(
        self,
        direction: Direction,
        repeats: Repeats,
        keep_self_loops: bool,
    ) -> Result<Graph, Error> {
        self.assemble(Rules { direction, repeats, keep_self_loops })
    }

    pub(crate) fn assemble(mut self, rules: Rules) -> Result<Graph, Error> {
        if rules.repeats == Repeats::Sum && self.weights.is_empty() {
            self.weights = vec![1.0; self.pairs.len()];
        }
        self.validate(rules)?;
        let is_in_order =
            rules.direction == Direction::Directed && self.pairs.is_sorted_by(|a, b| a < b);
        let (out, weights) = if is_in_order {
            rows_in_order(self.labels.len(), self.pairs, self.weights, rules.keep_self_loops)
        } else if self.weights.is_empty() {
            let rows = self.merged_rows(rules, |_| (), |_, (), (), _| Ok(()))?;
            drop(self.pairs);
            let (offsets, entries) = with_reverses(rows, rules.direction);
            let neighbors = entries.into_iter().map(|(neighbor, ())| neighbor).collect();
            (Adjacency { offsets, neighbors }, None)
        } else {
            let merge = |pair, kept, next, count| {
                self.merge_weights(rules.repeats, pair, kept, next, count)
            };
            let rows = self.merged_rows(rules, |edge| self.weights[edge], merge)?;
            drop((self.pairs, self.weights));
            let (offsets, entries) = with_reverses(rows, rules.direction);
            let (neighbors, weights) = entries.into_iter().unzip();
            (Adjacency { offsets, neighbors }, Some(weights))
        };

        let weights = weights.map_or(Weights::Unit, |weights| Weights::per_arc(&out, weights));
        let out = Arc::new(out);
        let into = match rules.direction {
            Direction::Directed => Some(out.transposed()).filter(|into| *into != *out),
            Direction::Undirected => None,
        };
        let into = into.map_or_else(|| Arc::clone(&out), Arc::new);
        Ok(Graph {
            labels: Arc::new(self.labels),
            out,
            into,
            weights,
            meaning: None,
            chances: None,
        })
    }

    fn validate(&self, rules: Rules) -> Result<(), Error> {
        Error::unless_indexable("arcs", self.pairs.len() * rules.direction.arcs_per_edge())?;
        let node_count = self.labels.len();
        if let Some(node) = self.pairs.iter().map(|&(from, to)| from.max(to)).max() {
            check::node_set("the edges", &[node], node_count)?;
        }
        if !self.weights.is_empty() {
            check::length("the list of weights", self.weights.len(), self.pairs.len())?;
        }
        for (&(from, to), &weight) in self.pairs.iter().zip(&self.weights) {
            self.check_weight(from, to, weight)?;
        }
        Ok(())
    }

    fn check_weight(&self, from: NodeId, to: NodeId, weight: f64) -> Result<f64, Error> {
        if check::non_negative("", weight).is_err() {
            let name = format!("the weight of {:?} -> {:?}", self.label(from), self.label(to));
            check::non_negative(&name, weight)?;
        }
        Ok(weight)
    }

    /// Groups arcs by source, sorts each row and folds its repeats with `merge`, which is told how many
    /// listings it has then seen. An undirected edge is only in the row of its lower end.
    fn merged_rows<W: Copy + Default + Send>(
        &self,
        rules: Rules,
        weight_of: impl Fn(usize) -> W + Sync,
        merge: impl Fn((NodeId, NodeId), W, W, usize) -> Result<W, Error>,
    ) -> Result<Rows<W>, Error> {
        let arc = |(edge, &(from, to)): (usize, &(NodeId, NodeId))| {
            let ends = if rules.direction == Direction::Undirected {
                (from.min(to), from.max(to))
            } else {
                (from, to)
            };
            (from != to || rules.keep_self_loops).then(|| (ends.0, (ends.1, weight_of(edge))))
        };
        let (mut offsets, mut entries) =
            group_by_node(self.labels.len(), || self.pairs.iter().enumerate().filter_map(arc));

        sort_rows(&offsets, &mut entries);

        let (mut kept, mut start) = (0, 0);
        for (node, offset) in (0..).zip(&mut offsets[1..]) {
            let (end, row_start) = (*offset as usize, kept);
            let mut first_listing = start;
            for at in start..end {
                let (neighbor, weight) = entries[at];
                if kept > row_start && entries[kept - 1].0 == neighbor {
                    let count = at - first_listing + 1;
                    entries[kept - 1].1 =
                        merge((node, neighbor), entries[kept - 1].1, weight, count)?;
                } else {
                    first_listing = at;
                    entries[kept] = (neighbor, weight);
                    kept += 1;
                }
            }
            (start, *offset) = (end, kept as u32);
        }
        entries.truncate(kept);
        entries.shrink_to_fit();
        Ok((offsets, entries))
    }

    fn merge_weights(
        &self,
        repeats: Repeats,
        (from, to): (NodeId, NodeId),
        kept: f64,
        next: f64,
        count: usize,
    ) -> Result<f64, Error> {
        match repeats {
            Repeats::Equal if kept != next => Err(self.conflict((from, to), [kept, next])),
            Repeats::Equal | Repeats::First => Ok(kept),
            Repeats::Sum => self.check_weight(from, to, kept + next),
            Repeats::Max => Ok(kept.max(next)),
            Repeats::Mean => Ok(kept + (next - kept) / count as f64),
        }
    }

    /// Tells two listings of one direction from one listing of each.
    fn conflict(&self, (u, v): (NodeId, NodeId), weights: [f64; 2]) -> Error {
        let listed = |pair, weight| {
            self.pairs.iter().zip(&self.weights).any(|edge| edge == (&pair, &weight))
        };
        let pair = if listed((u, v), weights[0]) { (u, v) } else { (v, u) };
        let (from, to) = (self.label(pair.0).to_owned(), self.label(pair.1).to_owned());
        if listed(pair, weights[1]) {
            Error::ConflictingWeights { from, to, weights }
        } else {
            Error::AmbiguousDirection { from, to, weights }
        }
    }

    fn label(&self, node: NodeId) -> &str {
        self.labels.get(node).unwrap_or_default()
    }
}

/// Row offsets, and the neighbour and weight of every arc.
type Rows<W> = (Vec<u32>, Vec<(NodeId, W)>);

/// Arcs that ascend, as those of a sparse matrix do, need no sorting or merging.
fn rows_in_order(
    node_count: usize,
    pairs: Vec<(NodeId, NodeId)>,
    mut weights: Vec<f64>,
    keep_self_loops: bool,
) -> (Adjacency, Option<Vec<f64>>) {
    let is_kept = |&(from, to): &(NodeId, NodeId)| from != to || keep_self_loops;
    let (mut offsets, mut neighbors) = (vec![0; node_count + 1], Vec::with_capacity(pairs.len()));
    for &(from, to) in pairs.iter().filter(|pair| is_kept(pair)) {
        offsets[from as usize + 1] += 1;
        neighbors.push(to);
    }
    (0..node_count).for_each(|node| offsets[node + 1] += offsets[node]);
    let mut ends = pairs.iter();
    weights.retain(|_| ends.next().is_some_and(is_kept));
    (Adjacency { offsets, neighbors }, Some(weights).filter(|weights| !weights.is_empty()))
}

/// Puts each undirected edge in the row of its higher end too. Rows stay sorted, since the reverses come
/// from lower rows, in order.
fn with_reverses<W: Copy + Default + Send + Sync>(rows: Rows<W>, direction: Direction) -> Rows<W> {
    if direction == Direction::Directed {
        return rows;
    }
    let (offsets, entries) = (&rows.0, &rows.1);
    let row = |(from, span): (NodeId, &[u32])| {
        entries[span[0] as usize..span[1] as usize].iter().flat_map(move |&(to, weight)| {
            std::iter::once((from, (to, weight)))
                .chain((from != to).then_some((to, (from, weight))))
        })
    };
    group_by_node(offsets.len() - 1, || (0..).zip(offsets.windows(2)).flat_map(row))
}

/// Sorts each row by neighbour, keeping repeats in their order.
fn sort_rows<W: Send>(offsets: &[u32], entries: &mut [(NodeId, W)]) {
    let place = |offset: u32| (offset - offsets[0]) as usize;
    if entries.len() > 1 << 16 && offsets.len() > 2 {
        let middle = offsets.len() / 2;
        let (low, high) = entries.split_at_mut(place(offsets[middle]));
        rayon::join(|| sort_rows(&offsets[..=middle], low), || sort_rows(&offsets[middle..], high));
    } else {
        for span in offsets.windows(2) {
            entries[place(span[0])..place(span[1])].sort_by_key(|entry| entry.0);
        }
    }
}
