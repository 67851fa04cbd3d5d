//! The model of a seed problem at the ends of its weights' intervals.

use std::sync::Arc;

use im_files::say;
use im_graph::Graph;

use super::task::{END_COLUMNS, Task};
use crate::error::{ensure, require};
use crate::input::{Reading, WeightNeeds};
use crate::model::{Diffusion, Offer};
use crate::{Error, ModelKind};

impl Task<'_> {
    /// The models at the low and at the high ends, if they were asked for.
    pub(super) fn interval_models(&self) -> Result<[Option<Arc<dyn Diffusion>>; 2], Error> {
        let (options, model) = (self.problem, &self.posed);
        if !options.intervals {
            return Ok([None, None]);
        }
        let is_learnt = model.named().is_some_and(|kind| kind.offers(Offer::Learning));
        require(is_learnt, "intervals", ModelKind::offering(Offer::Learning))?;
        let [low, high] = match &self.problem.interval_ends {
            Some(ends) => ends.clone(),
            None => [self.read_end(END_COLUMNS[0])?, self.read_end(END_COLUMNS[1])?],
        };
        let ends = low.arcs().zip(high.arcs());
        let are_around =
            self.graph.arcs().zip(ends).all(|(arc, (low, high))| (low.2..=high.2).contains(&arc.2));
        ensure(
            are_around,
            say!("{intervals}: the weights in use are not between their low and high ends"; intervals),
        )?;
        let high = if matches!(model.weight_needs(), Some(WeightNeeds::Shares)) {
            raised(&self.graph, &high)?
        } else {
            high
        };
        // The decisions are those of the problem itself, and are stated already.
        let build = |graph| {
            model.build_named(graph, self.rng_seed, &mut Reading::new(&options.files)).map(Some)
        };
        Ok([build(&low)?, build(&high)?])
    }

    fn read_end(&self, column: &str) -> Result<Graph, Error> {
        let lack = |needs| Error::Needs { option: "intervals", needs };
        let source = self
            .problem
            .graph
            .as_ref()
            .and_then(|graph| graph.source())
            .filter(|source| !source.is_stdin());
        let source =
            source.ok_or_else(|| lack("a graph file with the columns low and high".into()))?;
        let graph = Reading::new(&self.problem.files).reweighted(source, column);
        graph.map_err(|error| {
            lack(say!("the column {column}, which learn writes: {error}"; error: error))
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
