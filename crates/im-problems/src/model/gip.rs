//! General Information Propagation.

use std::sync::Arc;

use im_core::{Limits, NodeId, PerNode, Ranks, SetObjective};
use im_diffusion::{Gip, GipModel};
use im_files::{Message, say};
use im_graph::Graph;

use super::{Diffusion, Family, Levels, Model, ModelKind, Offer, Scored, thresholds};
use crate::Error;
use crate::input::nodes::{Pair, pairs};
use crate::input::{Reading, WeightNeeds};
use crate::options::Configure;

const LOWER_THRESHOLD: f64 = 2.0;

pub(super) const GIP: Family = Family {
    options: &["GIP", "max_steps", "values"],
    offers: &[Offer::Bound],
    is_default_for: &[],
    weight_needs: |model| {
        let growth = model.lower_threshold.unwrap_or(LOWER_THRESHOLD)
            * (1.0 - model.discount.unwrap_or(0.0));
        Some(WeightNeeds::MeanBelow(model.max_steps.map_or(1.0 / growth, |_| f64::INFINITY)))
    },
    build,
};

impl Model<'_> {
    /// General Information Propagation.
    pub fn gip() -> Self {
        Self::default().kind(ModelKind::Gip)
    }

    /// GIP: the lower thresholds of single nodes. They replace entries of the table, and other nodes have the common one.
    pub fn lower_thresholds(mut self, thresholds: impl IntoIterator<Item: Pair>) -> Self {
        self.listed_thresholds[0] = pairs(thresholds);
        self
    }

    /// The same for the upper thresholds.
    pub fn upper_thresholds(mut self, thresholds: impl IntoIterator<Item: Pair>) -> Self {
        self.listed_thresholds[1] = pairs(thresholds);
        self
    }
}

/// Whether an option is given that only GIP takes.
pub(super) fn is_implied(model: &Model) -> bool {
    let Model { lower_threshold, upper_threshold, discount, cutoff, .. } = model;
    [lower_threshold, upper_threshold, discount, cutoff].iter().any(|given| given.is_some())
        || has_own_thresholds(model)
}

fn has_own_thresholds(model: &Model) -> bool {
    model.thresholds.is_some() || model.listed_thresholds.iter().any(|list| !list.is_empty())
}

fn build(
    model: &Model,
    graph: &Graph,
    _: u64,
    reading: &mut Reading,
) -> Result<Arc<dyn Diffusion>, Error> {
    let common @ [lower, upper] =
        [model.lower_threshold.unwrap_or(LOWER_THRESHOLD), model.upper_threshold.unwrap_or(50.0)];
    let (discount, cutoff) = (model.discount.unwrap_or(0.0), model.cutoff.unwrap_or(0.1));
    let counted = if model.count_seeds { "counted" } else { "not counted" };
    reading.assume(format!("GIP with thresholds {lower} and {upper}, discount {discount}, cutoff {cutoff}, seeds {counted}"));
    let [lower, upper] = match has_own_thresholds(model) {
        true => thresholds::read(model, graph, common, reading)?.map(PerNode::from),
        false => common.map(PerNode::from),
    };
    let gip = Gip::new(graph)
        .lower_threshold(lower)
        .upper_threshold(upper)
        .discount(discount)
        .cutoff(cutoff);
    let gip = gip.maybe(model.node_values(graph, reading)?, Gip::node_values);
    let gip = gip.count_seeds(model.count_seeds).maybe(model.max_steps, Gip::max_steps).build()?;
    Ok(Arc::new(Arc::new(gip)))
}

impl Diffusion for Arc<GipModel> {
    fn objective(&self) -> &dyn SetObjective {
        &**self
    }

    fn unit(&self) -> String {
        "in influence, summed over all nodes and steps".to_owned()
    }

    fn is_monotone(&self) -> bool {
        true
    }

    fn visits(&self) -> Option<f64> {
        self.capabilities().set_cost
    }

    fn submodular_alternative(&self) -> Message {
        say!("{models}, since GIP is not submodular"; models: ModelKind::offering(Offer::Runs))
    }

    fn explain_zero(&self) -> Option<Message> {
        Some(say!(
            "these seeds reach nobody; under GIP a node needs about {lower_threshold} active neighbours, \
             so try more seeds or {model}"; lower_threshold, model = "ic"
        ))
    }

    /// No set is worth more than all nodes, so this finds any overflow.
    fn check_search(&self, graph: &Graph) -> Result<(), Error> {
        Ok(self.spread(graph.nodes().collect::<Vec<_>>().as_slice()).map(drop)?)
    }

    fn for_picture(&self) -> Option<Arc<dyn Diffusion>> {
        Some(Arc::new(self.clone()))
    }

    /// Each node's part of the value.
    fn levels(&self, seeds: &[NodeId], node_count: usize) -> Result<Option<Levels>, Error> {
        let mut numbers = vec![0.0; node_count];
        for state in self.states(seeds)? {
            let worth = |&(node, level): &(NodeId, f64)| level * self.node_value(node);
            let total: f64 = state.active.iter().map(worth).sum();
            for active in state.active.iter().filter(|_| total > 0.0) {
                numbers[active.0 as usize] += state.value * (worth(active) / total);
            }
        }
        Ok(Some(Levels {
            numbers,
            meaning: "influence over all steps",
            are_chances: false,
            is_cut: false,
        }))
    }

    fn score(&self, seeds: &[NodeId], _: u64, _: &Limits, _: &Ranks) -> Result<Scored, Error> {
        Ok(Scored { value: self.spread(seeds)?, std_error: None, is_cut: false })
    }
}
