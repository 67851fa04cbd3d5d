//! What a format's parser finds in a file, within the limits.

use im_graph::{Direction, EdgeList, Labels, Lookalikes, NodeId, WeightMeaning};

use super::Format;
use super::columns::WEIGHT;
use super::integer_labels::IntegerLabels;
use crate::table::{FileLimits, IntegerRows, Limit, ReadOptions, as_integer, counted, without};
use crate::text::{Notation, Refusal};
use crate::{Error, Result};

#[derive(Default)]
pub(crate) struct Found {
    /// The format that the caller gave. The shape of such a file is not asked about.
    pub(super) given: Option<Format>,
    pub(super) edges: EdgeList,
    /// The direction of the edges that do not declare their own.
    pub(super) direction: Option<Direction>,
    pub(super) roles: Option<[String; 2]>,
    /// The model that the file records, and what the names of its columns show.
    pub(super) model: Option<WeightMeaning>,
    pub(super) meaning: Option<WeightMeaning>,
    /// Whether the file was written here.
    pub(super) is_own: bool,
    /// Whether the file does not declare its nodes, so that one may be spelt in two ways.
    pub(super) has_free_spelling: bool,
    /// Whether nodes, edges or values last only for a time.
    pub(super) has_times: bool,
    pub(super) notes: Vec<String>,
    pub(super) label_attribute: Option<&'static str>,
    pub(super) limits: FileLimits,
    pub(super) notation: Notation,
    /// False if the caller has left the weights out.
    pub(super) wants_weights: bool,
    checks_weights: bool,
    /// Empty, or each edge's own direction.
    own_directions: Vec<Option<Direction>>,
    integers: IntegerLabels,
    pub(super) unweighted: usize,
}

impl Found {
    pub(super) fn new(options: &ReadOptions, checks_weights: bool) -> Self {
        let notation = options.decimal.map_or(Notation::Likely('.'), Notation::Known);
        let wants_weights = !options.omits(WEIGHT);
        Self { limits: options.limits, notation, wants_weights, checks_weights, ..Self::default() }
    }

    pub(super) fn node(&mut self, label: &str) -> Result<NodeId> {
        if let Some(number) = as_integer(label) {
            return self.integer_node(number);
        }
        let node = self.edges.labels.intern(label)?;
        self.within_limits(node, label)
    }

    pub(super) fn integer_node(&mut self, number: u64) -> Result<NodeId> {
        if let Some(node) = self.integers.find(number) {
            return Ok(node);
        }
        let label = number.to_string();
        let node = self.edges.labels.push(&label)?;
        self.integers.insert(number, node);
        self.within_limits(node, &label)
    }

    fn within_limits(&self, node: NodeId, label: &str) -> Result<NodeId> {
        self.limits.check(Limit::Label, label.len())?;
        self.limits.check(Limit::Nodes, self.edges.labels.len()).map(|()| node)
    }

    /// Looks all labels up in one tight loop, and then goes back for those that it missed.
    pub(super) fn integer_edges(&mut self, rows: &IntegerRows) -> Result<()> {
        const MISSED: NodeId = NodeId::MAX;
        let start = self.edges.pairs.len();
        let peek = |number| self.integers.peek(number).unwrap_or(MISSED);
        self.edges.pairs.extend(rows.ends.iter().map(|&[from, to]| (peek(from), peek(to))));
        for (at, &[from, to]) in (start..).zip(&rows.ends) {
            if let (MISSED, _) | (_, MISSED) = self.edges.pairs[at] {
                self.edges.pairs[at] = (self.integer_node(from)?, self.integer_node(to)?);
            }
        }
        self.edges.weights.extend(&rows.weights);
        self.limits.check(Limit::Arcs, self.edges.pairs.len())
    }

    /// Drops the first edge, and numbers the nodes again by first appearance.
    pub(super) fn drop_first_edge(&mut self) -> Result<()> {
        let EdgeList { labels, mut pairs, weights } = std::mem::take(&mut self.edges);
        let mut ids = vec![None; labels.len()];
        self.integers = IntegerLabels::default();
        pairs.remove(0);
        for end in pairs.iter_mut().flat_map(|(from, to)| [from, to]) {
            let id = &mut ids[*end as usize];
            *end = id.map_or_else(|| self.node(labels.get(*end).unwrap_or_default()), Ok)?;
            *id = Some(*end);
        }
        (self.edges.pairs, self.edges.weights) = (pairs, weights.into_iter().skip(1).collect());
        Ok(())
    }

    /// Lets `place` give each label its node among new labels. One that gets none loses its edges. No node
    /// may be added afterwards.
    pub(super) fn relabel(
        &mut self,
        mut place: impl FnMut(&str, &mut Labels) -> Option<Result<NodeId, im_graph::Error>>,
    ) -> Result<()> {
        let old = std::mem::take(&mut self.edges);
        let own_directions = std::mem::take(&mut self.own_directions);
        let places =
            old.labels.iter().map(|label| place(label, &mut self.edges.labels).transpose());
        let places = places.collect::<Result<Vec<_>, _>>()?;
        for (edge, &(from, to)) in old.pairs.iter().enumerate() {
            if let (Some(from), Some(to)) = (places[from as usize], places[to as usize]) {
                self.edges.push(from, to, old.weights.get(edge).copied());
                self.own_directions.extend(own_directions.get(edge));
            }
        }
        Ok(())
    }

    /// Makes one node of the Unicode forms of a name, of `17` and `17.0`, and of what the `rule` merges.
    pub(super) fn merge_spellings(&mut self, rule: Lookalikes) -> Result<()> {
        let count = self.edges.labels.len();
        let Some([one, other]) = self.edges.labels.lookalikes() else { return Ok(()) };
        if self.has_free_spelling || rule == Lookalikes::Merge {
            self.relabel(|label, labels| Some(labels.intern_by(label, rule)))?;
        } else {
            self.notes.push(format!("{one:?} and {other:?} look alike, but are different nodes"));
        }
        let merged = count - self.edges.labels.len();
        self.notes.extend(counted(&[("labels that spell another in a different form", merged)]));
        Ok(())
    }

    /// An edge without a weight counts 1 if any other has a weight. It may have its `own` direction.
    #[inline]
    pub(super) fn edge(
        &mut self,
        ends: (NodeId, NodeId),
        weight: Option<f64>,
        own: Option<Direction>,
    ) -> Result<()> {
        let EdgeList { pairs, weights, .. } = &mut self.edges;
        if weight.is_some() || !weights.is_empty() {
            weights.resize(pairs.len(), 1.0);
            weights.push(weight.unwrap_or(1.0));
        }
        if own.is_some() {
            self.own_directions.resize(pairs.len(), None);
            self.own_directions.push(own);
        }
        self.unweighted += usize::from(weight.is_none());
        pairs.push(ends);
        self.limits.check(Limit::Arcs, pairs.len())
    }

    pub(super) fn weight(&self, text: &str, line: u64) -> Result<f64> {
        let refuse = |refusal: Refusal| refusal.of(line, "weight", text);
        self.checked(self.notation.parse(text.trim()).map_err(refuse), line)
    }

    /// Refuses a bad weight, or gives 1 for it if the caller will replace the weights anyway.
    pub(super) fn checked(&self, weight: Result<f64>, line: u64) -> Result<f64> {
        match weight {
            Ok(weight) if weight >= 0.0 => Ok(weight),
            _ if !self.checks_weights => Ok(1.0),
            Ok(weight) => {
                let way = ("the graph without its weights", vec![without(WEIGHT)]);
                Err(Error::ambiguous(line, &format!("the weight {weight} is negative"), &[way]))
            }
            refused => refused,
        }
    }

    /// Adds the labels `1..=count`. Those beyond the number of `mentions` in the file count as unlisted.
    pub(super) fn add_numbered(&mut self, count: u64, mentions: usize) -> Result<()> {
        self.limits.check(Limit::Nodes, count)?;
        self.limits.check(Limit::Unlisted, count.saturating_sub(mentions as u64))?;
        (1..=count).try_for_each(|index| self.integer_node(index).map(drop))
    }

    /// Settles what the edges declare. Where they disagree the graph is directed, and the undirected ones
    /// become two arcs unless `asked` makes all of them so.
    pub(super) fn finish(&mut self, asked: Option<Direction>) -> Result<()> {
        self.integers = IntegerLabels::default();
        if self.unweighted > 0 && !self.edges.weights.is_empty() {
            self.notes.push(format!("edges without a weight, which count 1: {}", self.unweighted));
        }
        let timeless = "times are ignored: the nodes and edges of all periods count";
        self.notes.extend(self.has_times.then(|| timeless.to_owned()));
        let count = self.edges.pairs.len();
        if self.own_directions.is_empty() {
            return Ok(());
        }
        self.own_directions.resize(count, None);
        let is_two_way = |&edge: &usize| {
            self.own_directions[edge].or(self.direction) != Some(Direction::Directed)
        };
        let two_way: Vec<usize> = (0..count).filter(is_two_way).collect();
        let is_directed = two_way.len() < count;
        self.direction =
            Some(if is_directed { Direction::Directed } else { Direction::Undirected });
        if is_directed && !two_way.is_empty() && asked != Some(Direction::Undirected) {
            let count = two_way.len();
            self.notes.push(format!("undirected edges among the arcs, read both ways: {count}"));
            for edge in two_way {
                let (from, to) = self.edges.pairs[edge];
                if from != to {
                    self.edge((to, from), self.edges.weights.get(edge).copied(), None)?;
                }
            }
        }
        Ok(())
    }
}

/// A node's one-based index among `count`.
pub(super) fn index(text: &str, count: u64, line: u64) -> Result<u64> {
    let index = text.parse().ok().filter(|index| (1..=count).contains(index));
    let problem = || format!("{text:?} is not an index from 1 to {count}");
    index.ok_or_else(|| Error::malformed(line, problem()))
}
