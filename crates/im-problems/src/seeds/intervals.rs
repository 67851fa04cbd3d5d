//! The model of a seed problem at the ends of its weights' intervals.

use im_graph::Graph;

use super::task::Task;
use crate::error::{ensure, unsuitable};
use crate::input::{Reading, is_stdin};
use crate::model::BuiltModel;
use crate::{Error, Input, ModelKind};

/// The columns in which `learn` writes the ends.
pub(super) const END_COLUMNS: [&str; 2] = ["low", "high"];

impl Task<'_> {
    /// The models at the low and at the high ends, if they were asked for.
    pub(super) fn interval_models(&self) -> Result<[Option<BuiltModel>; 2], Error> {
        let options = &self.problem.options;
        if options.intervals != Some(true) {
            return Ok([None, None]);
        }
        let model = &self.posed;
        let kind = model.options.kind;
        ensure(
            matches!(kind, Some(ModelKind::Ic | ModelKind::Lt)),
            "--intervals needs --model ic or lt",
        )?;
        let [low, high] = match &self.problem.interval_ends {
            Some(ends) => ends.clone(),
            None => [self.read_end(END_COLUMNS[0])?, self.read_end(END_COLUMNS[1])?],
        };
        let ends = low.arcs().zip(high.arcs());
        let are_around =
            self.graph.arcs().zip(ends).all(|(arc, (low, high))| (low.2..=high.2).contains(&arc.2));
        ensure(
            are_around,
            "--intervals: the weights in use are not between their low and high ends",
        )?;
        let high = if kind == Some(ModelKind::Lt) { raised(&self.graph, &high)? } else { high };
        // The decisions are those of the problem itself, and are stated already.
        let build =
            |graph| model.build(graph, self.rng_seed, &mut Reading::new(&options.files)).map(Some);
        Ok([build(&low)?, build(&high)?])
    }

    fn read_end(&self, column: &str) -> Result<Graph, Error> {
        let path = match &self.problem.graph {
            Input::File(path) if !is_stdin(path) => path,
            _ => {
                return Err(unsuitable(
                    "--intervals needs a graph file with the columns low and high",
                ));
            }
        };
        let graph = Reading::new(&self.problem.options.files).reweighted(path, column);
        graph.map_err(|error| {
            unsuitable(format!(
                "--intervals needs the column {column}, which learn writes: {error}"
            ))
        })
    }
}

/// The weights into each node, raised towards `high` for as long as they sum to at most 1.
fn raised(graph: &Graph, high: &Graph) -> Result<Graph, Error> {
    let share = |node| {
        let [own, highest] =
            [graph, high].map(|graph| graph.in_arcs(node).map(|arc| arc.1).sum::<f64>());
        if highest > 1.0 {
            (1.0 - own).max(0.0) / (highest - own).max(f64::MIN_POSITIVE)
        } else {
            1.0
        }
    };
    let shares: Vec<f64> = graph.nodes().map(share).collect();
    let arcs = graph.arcs().zip(high.arcs());
    let weights =
        arcs.map(|((_, to, weight), high)| weight + shares[to as usize] * (high.2 - weight));
    Ok(graph.with_arc_weights(weights.collect())?)
}
