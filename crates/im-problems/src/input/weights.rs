//! Which weights a problem uses: those asked for, the graph's own, or counts made to fit its model.

use std::str::FromStr;

use im_core::NodeId;
use im_graph::{Graph, Reader, WeightMeaning, WeightScheme};
use im_table::Table;

use super::files::Held;
use super::{Input, Reading};
use crate::error::{ensure, unsuitable};
use crate::report::rounded;
use crate::{Error, Model, ModelKind};

/// The mean weight in the experiments of the GIP papers.
const GIP_WEIGHT: f64 = 0.1;

/// Shares that were written with few digits may sum to this.
const LARGEST_SUM_OF_SHARES: f64 = 1.0001;

/// Weights above 1 are strays if fewer than one in so many are.
const WEIGHTS_PER_STRAY: usize = 10;

const LITERAL: &str = "--weights file takes them literally";

const NO_CHANCES: &str = "the weights count retweets, and lack their chances; pass --log with the log itself, or --weights";

/// Where the weights of the arcs come from. It parses from `file` or a scheme's name.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Weights {
    /// The graph's own, which it must have, taken literally.
    File,
    /// A scheme, which replaces or rescales any that the graph has.
    Scheme(WeightScheme),
}

impl FromStr for Weights {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Ok(if text == "file" { Self::File } else { Self::Scheme(text.parse()?) })
    }
}

/// What a model needs its weights to be.
#[derive(Debug, Clone, Copy)]
pub(crate) enum WeightNeeds {
    /// IC: each at most 1.
    Probabilities,
    /// LT: at most 1 in all into each node.
    Shares,
    /// GIP: a mean below this, or its cascades need not end.
    MeanBelow(f64),
}

/// How a graph's weights fall short of a model's needs.
struct Misfit {
    /// The scheme that makes them fit.
    repair: WeightScheme,
    /// Why it is needed. Only counts are repaired unasked.
    reason: String,
    /// An arc that may be a mistake, and what is wrong with it.
    stray: Option<((NodeId, NodeId, f64), String)>,
}

impl WeightNeeds {
    /// The weights of the papers' experiments.
    fn usual(self) -> WeightScheme {
        match self {
            Self::Probabilities | Self::Shares => WeightScheme::WeightedCascade,
            Self::MeanBelow(_) => WeightScheme::Constant(GIP_WEIGHT),
        }
    }

    fn misfit(self, graph: &Graph) -> Option<Misfit> {
        let heaviest = || graph.arcs().max_by(|a, b| a.2.total_cmp(&b.2));
        match self {
            Self::Probabilities => heaviest().filter(|arc| arc.2 > 1.0).map(|arc| Misfit {
                repair: WeightScheme::Share,
                reason: format!("go up to {} and are no probabilities", rounded(arc.2)),
                stray: Some((arc, "but a probability is at most 1".to_owned())),
            }),
            Self::Shares => {
                let total = |node| graph.in_arcs(node).map(|arc| arc.1).sum::<f64>();
                let totals = graph.nodes().map(|node| (node, total(node)));
                let (node, total) = totals.max_by(|a, b| a.1.total_cmp(&b.1))?;
                let (from, weight) = graph.in_arcs(node).max_by(|a, b| a.1.total_cmp(&b.1))?;
                let (label, sum) = (graph.label(node), rounded(total));
                (total > LARGEST_SUM_OF_SHARES).then(|| Misfit {
                    repair: WeightScheme::Share,
                    reason: format!("sum to as much as {sum} at a node"),
                    stray: Some((
                        (from, node, weight),
                        format!("and those into {label:?} sum to {sum}, but LT allows at most 1"),
                    )),
                })
            }
            Self::MeanBelow(limit) => {
                let (total, count) = (graph.total_weight(), graph.arc_count());
                let mean = total / count as f64;
                (mean >= limit && limit > GIP_WEIGHT).then(|| {
                    let large = || graph.arcs().map(|arc| arc.2).filter(|&weight| weight > 1.0);
                    let are_strays = large().count() * WEIGHTS_PER_STRAY < count
                        && (total - large().sum::<f64>()) / (count as f64) < limit;
                    let stray = are_strays.then(heaviest).flatten();
                    Misfit {
                        repair: WeightScheme::Mean(GIP_WEIGHT),
                        reason: format!(
                            "have a mean of {}, at which a cascade of GIP need not end",
                            rounded(mean)
                        ),
                        stray: stray.map(|arc| (arc, "far above most others".to_owned())),
                    }
                })
            }
        }
    }
}

fn are_counts(graph: &Graph) -> bool {
    matches!(graph.weight_meaning(), None | Some(WeightMeaning::Retweets))
        && graph.arcs().all(|arc| arc.2.fract() == 0.0)
}

fn are_replaced(weights: Option<Weights>) -> bool {
    matches!(weights, Some(Weights::Scheme(scheme)) if !scheme.rescales())
}

impl Reading {
    /// The graph with weights that suit `model`, and the model's kind: the one asked for, else the one that the
    /// data is for, else the question's `usual` one.
    pub(crate) fn graph_for(
        &mut self,
        model: &Model,
        usual: Option<ModelKind>,
        input: &Input<Graph>,
        weights: Option<Weights>,
        rng_seed: u64,
    ) -> Result<(Graph, Option<ModelKind>), Error> {
        let mut graph = self.network(input, are_replaced(weights))?;
        let shown = match graph.weight_meaning() {
            Some(WeightMeaning::IndependentCascade) => Some((ModelKind::Ic, "learnt weights")),
            Some(WeightMeaning::LinearThreshold) => Some((ModelKind::Lt, "learnt weights")),
            Some(WeightMeaning::Retweets) => Some((ModelKind::Ic, "a log of retweets")),
            _ => None,
        };
        if let Some((_, data)) = shown.filter(|_| model.is_unspecified()) {
            self.assume(format!("the model is the one for {data} (see --model)"));
        }
        let kind = model.kind_or(shown.map(|shown| shown.0)).or(usual.filter(|_| !model.is_own()));
        if (kind, weights.is_none(), graph.weight_meaning())
            == (Some(ModelKind::Ic), true, Some(WeightMeaning::Retweets))
        {
            graph = match (graph.chances(), input) {
                (Some(chances), _) => chances.clone(),
                (None, Input::File(path)) => self
                    .reweighted(path, WeightMeaning::CHANCE)
                    .map_err(|error| unsuitable(format!("{NO_CHANCES} ({error})")))?,
                (None, _) => return Err(unsuitable(NO_CHANCES)),
            };
            self.assume("an arc's chance is its retweets over the author's posts plus 1");
        }
        let needs = model.clone().kind(kind).weight_needs();
        Ok((self.weigh(graph, input, weights, needs, rng_seed)?, kind))
    }

    /// The graph for a question that takes any weights, or none.
    pub(crate) fn weighted_graph(
        &mut self,
        input: &Input<Graph>,
        weights: Option<Weights>,
        rng_seed: u64,
    ) -> Result<Graph, Error> {
        let graph = self.network(input, are_replaced(weights))?;
        self.weigh(graph, input, weights, None, rng_seed)
    }

    /// The graph for a model that has no use for weights.
    pub(crate) fn unweighted_graph(
        &mut self,
        input: &Input<Graph>,
        weights: Option<Weights>,
    ) -> Result<Graph, Error> {
        let graph = self.network(input, true)?;
        if graph.has_weights() || weights.is_some() {
            self.assume("weights are ignored");
        }
        Ok(graph)
    }

    fn weigh(
        &mut self,
        graph: Graph,
        input: &Input<Graph>,
        weights: Option<Weights>,
        needs: Option<WeightNeeds>,
        rng_seed: u64,
    ) -> Result<Graph, Error> {
        let origin = if let Input::File(path) = input { self.files.kind(path) } else { "graph" };
        let (scheme, remark) = match (weights, needs) {
            (Some(Weights::File), _) => {
                let name = input.name("the graph");
                ensure(graph.has_weights(), format_args!("--weights file: {name} has no weights"))?;
                (None, String::new())
            }
            (Some(Weights::Scheme(scheme)), _) if graph.has_weights() => {
                let relation = if are_replaced(weights) { "in place of" } else { "from" };
                (Some(scheme), format!(", {relation} the {origin}'s"))
            }
            (Some(Weights::Scheme(scheme)), _) => (Some(scheme), String::new()),
            (None, Some(needs)) if !graph.has_weights() => (Some(needs.usual()), String::new()),
            (None, Some(needs)) if graph.uniform_weight() == Some(1.0) && are_counts(&graph) => (
                Some(needs.usual()),
                format!(": the {origin}'s are all 1, and count as none ({LITERAL})"),
            ),
            (None, needs) => match needs.and_then(|needs| needs.misfit(&graph)) {
                Some(Misfit { repair, stray: Some((arc, fault)), .. }) if !are_counts(&graph) => {
                    let (from, to) = (graph.label(arc.0), graph.label(arc.1));
                    return Err(unsuitable(format!(
                        "{}{from:?} -> {to:?} has the weight {}, {fault}; correct it, or pass \
                         --weights {repair} to rescale all weights",
                        self.place_of(input, [from, to]).unwrap_or_default(),
                        arc.2
                    )));
                }
                Some(Misfit { repair, reason, .. }) if !are_counts(&graph) => {
                    return Err(unsuitable(format!(
                        "the {origin}'s weights {reason}; pass --model ic if they are \
                         probabilities, or --weights {repair} to scale all alike"
                    )));
                }
                Some(Misfit { repair, reason, .. }) => {
                    let effect = match repair {
                        WeightScheme::Share => "each is divided by the total into its target",
                        _ => "all are scaled alike",
                    };
                    (Some(repair), format!(": the {origin}'s {reason}, so {effect} ({LITERAL})"))
                }
                None => (None, String::new()),
            },
        };
        match scheme {
            Some(scheme) => self.assume(format!("weights {scheme}{remark}")),
            None if graph.has_weights() => self.assume(format!("weights from the {origin}")),
            None if matches!(input, Input::File(_)) => {
                self.assume("no weights: every arc counts 1");
            }
            None => {}
        }
        Ok(scheme.map_or(Ok(graph.clone()), |scheme| graph.with_weights(scheme, rng_seed))?)
    }

    /// The file and the line of an edge, as the start of a message. A graph keeps no lines, so an edge list is
    /// read again.
    fn place_of(&self, input: &Input<Graph>, ends: [&str; 2]) -> Option<String> {
        let Input::File(path) = input else { return None };
        let can_reread = path.is_file() || matches!(self.files.held(path), Some(Held::Table(_)));
        let find = |table: &mut Table| {
            let mut reversed = None;
            while let Ok(Some(row)) = table.next_row() {
                let labels = [0, 1].map(|end| row.optional_text(Reader::COLUMNS[end]));
                if labels == ends.map(Some) {
                    return Ok::<_, Error>(Some(row.line()));
                }
                reversed =
                    reversed.or((labels == [ends[1], ends[0]].map(Some)).then(|| row.line()));
            }
            Ok(reversed)
        };
        let mut again = Reading::new(&Some(self.files.clone()));
        let line = can_reread.then(|| again.table(path, Reader::COLUMNS, find).ok()?).flatten();
        let line = line.map_or(String::new(), |line| format!("line {line}: "));
        Some(format!("{}: {line}", path.display()))
    }
}
