//! Which weights a problem uses: those asked for, the graph's own, or counts made to fit its model.

use std::str::FromStr;

use im_core::NodeId;
use im_files::graph::Reader;
use im_files::table::Table;
use im_files::{rounded, say};
use im_graph::{Graph, WeightMeaning, WeightScheme};

use super::{Input, Reading};
use crate::Error;
use crate::error::{ensure, unsuitable};
use crate::options::parsed;

/// The mean weight in the experiments of the GIP papers.
const GIP_WEIGHT: f64 = 0.1;

/// Shares that were written with few digits may sum to this.
const LARGEST_SUM_OF_SHARES: f64 = 1.0001;

/// Weights above 1 are strays if fewer than one in so many are.
const WEIGHTS_PER_STRAY: usize = 10;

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

parsed!(Weights, "SCHEME", |weights: &Self| match weights {
    Self::File => "file".to_owned(),
    Self::Scheme(scheme) => scheme.to_string(),
});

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
    /// The graph as it is read, for [`weigh`](Self::weigh) to give these `weights`.
    pub(crate) fn unweighed_graph(
        &mut self,
        input: &Input<Graph>,
        weights: Option<Weights>,
    ) -> Result<Graph, Error> {
        self.network(input, are_replaced(weights))
    }

    /// The graph for a question that takes any weights, or none.
    pub(crate) fn weighted_graph(
        &mut self,
        input: &Input<Graph>,
        weights: Option<Weights>,
        rng_seed: u64,
    ) -> Result<Graph, Error> {
        let graph = self.unweighed_graph(input, weights)?;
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

    /// The graph with the `weights` that were asked for, or else with ones that meet a model's `needs`.
    pub(crate) fn weigh(
        &mut self,
        graph: Graph,
        input: &Input<Graph>,
        weights: Option<Weights>,
        needs: Option<WeightNeeds>,
        rng_seed: u64,
    ) -> Result<Graph, Error> {
        let origin = input.source().map_or("graph", |source| source.kind());
        let literal = self.spell(say!("{weights} takes them literally"; weights = "file"));
        let (scheme, remark) = match (weights, needs) {
            (Some(Weights::File), _) => {
                let name = input.name("the graph");
                ensure(
                    graph.has_weights(),
                    say!("{weights}: {name} has no weights"; weights = "file"),
                )?;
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
                format!(": the {origin}'s are all 1, and count as none ({literal})"),
            ),
            (None, needs) => match needs.and_then(|needs| needs.misfit(&graph)) {
                Some(Misfit { repair, stray: Some((arc, fault)), .. }) if !are_counts(&graph) => {
                    let (from, to) = (graph.label(arc.0), graph.label(arc.1));
                    let (place, weight) =
                        (self.place_of(input, [from, to]).unwrap_or_default(), arc.2);
                    return Err(unsuitable(say!(
                        "{place}{from:?} -> {to:?} has the weight {weight}, {fault}; correct it, or pass \
                         {weights} to rescale all weights"; weights = repair
                    )));
                }
                Some(Misfit { repair, reason, .. }) if !are_counts(&graph) => {
                    return Err(unsuitable(say!(
                        "the {origin}'s weights {reason}; pass {model} if they are \
                         probabilities, or {weights} to scale all alike"; model = "ic", weights = repair
                    )));
                }
                Some(Misfit { repair, reason, .. }) => {
                    let effect = match repair {
                        WeightScheme::Share => "each is divided by the total into its target",
                        _ => "all are scaled alike",
                    };
                    (Some(repair), format!(": the {origin}'s {reason}, so {effect} ({literal})"))
                }
                None => (None, String::new()),
            },
        };
        match scheme {
            Some(scheme) => self.assume(format!("weights {scheme}{remark}")),
            None if graph.has_weights() => self.assume(format!("weights from the {origin}")),
            None if matches!(input, Input::Source(_)) => {
                self.assume("no weights: every arc counts 1");
            }
            None => {}
        }
        Ok(scheme.map_or(Ok(graph.clone()), |scheme| graph.with_weights(scheme, rng_seed))?)
    }

    /// The file and the line of an edge, as the start of a message. A graph keeps no lines, so an edge list is
    /// read again.
    fn place_of(&self, input: &Input<Graph>, ends: [&str; 2]) -> Option<String> {
        let source = input.source()?;
        let find = |table: &mut Table| {
            let mut reversed = None;
            while let Ok(Some(row)) = table.next_row() {
                let labels = [0, 1].map(|end| row.optional_text(Reader::COLUMNS[end]));
                if labels == ends.map(Some) {
                    return Ok(Some(row.line()));
                }
                reversed =
                    reversed.or((labels == [ends[1], ends[0]].map(Some)).then(|| row.line()));
            }
            Ok(reversed)
        };
        let options = Reading::new(&self.files)
            .open(source, Reader::COLUMNS)
            .ok()
            .filter(|_| source.is_rereadable());
        let line = options
            .and_then(|options| Table::read(source, Reader::COLUMNS, &options, find).ok()?);
        let place = line.map_or(String::new(), |line| format!("{}: ", source.place(line)));
        Some(format!("{source}: {place}"))
    }
}
