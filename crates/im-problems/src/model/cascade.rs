//! The independent cascade and the linear threshold model, and what all random models share.

use std::sync::Arc;

use im_core::SetObjective;
use im_diffusion::{Cascade, CascadeModel, Epidemic};
use im_files::{Message, say};
use im_graph::{Graph, WeightMeaning};

use super::{Diffusion, Family, Model, ModelKind, Offer};
use crate::Error;
use crate::input::{Reading, WeightNeeds};
use crate::options::Configure;

pub(super) const IC: Family = Family {
    options: &["Random model", "values", "max_steps", "count_seeds", "rivals"],
    offers: &[Offer::Runs, Offer::FinalSize, Offer::Learning],
    is_default_for: &[WeightMeaning::IndependentCascade, WeightMeaning::Retweets],
    weight_needs: |_| Some(WeightNeeds::Probabilities),
    build: |model, graph, rng_seed, reading| {
        reading.assume("the independent cascade model");
        model.random(
            Cascade::independent(graph).rng_seed(rng_seed),
            graph,
            &model.reached(),
            reading,
        )
    },
};

pub(super) const LT: Family = Family {
    options: &["Random model", "values", "max_steps", "count_seeds"],
    offers: &[Offer::Runs, Offer::FinalSize, Offer::Learning],
    is_default_for: &[WeightMeaning::LinearThreshold],
    weight_needs: |_| Some(WeightNeeds::Shares),
    build: |model, graph, rng_seed, reading| {
        reading.assume("the linear threshold model");
        model.random(
            Cascade::linear_threshold(graph).rng_seed(rng_seed),
            graph,
            &model.reached(),
            reading,
        )
    },
};

impl Model<'_> {
    /// The independent cascade.
    pub fn ic() -> Self {
        Self::default().kind(ModelKind::Ic)
    }

    /// The linear threshold model.
    pub fn lt() -> Self {
        Self::default().kind(ModelKind::Lt)
    }

    fn reached(&self) -> String {
        let deadline = self.max_steps.map_or(String::new(), |steps| format!(" by step {steps}"));
        format!("reached{deadline} on average, counting those that start")
    }

    /// Adds the options of all random models to `cascade`. Its value counts the nodes that are `counted`.
    pub(super) fn random(
        &self,
        cascade: Cascade,
        graph: &Graph,
        counted: &str,
        reading: &mut Reading,
    ) -> Result<Arc<dyn Diffusion>, Error> {
        let mut cascade =
            cascade.maybe(self.max_steps, Cascade::max_steps).maybe(self.runs, Cascade::runs);
        cascade = cascade.maybe(self.node_values(graph, reading)?, Cascade::node_values);
        if let Some(rivals) = reading.optional_nodes(graph, "rivals", &self.rivals)? {
            reading
                .assume("a node follows the side that reaches it first, and ties go to the rivals");
            cascade = cascade.rivals(rivals);
        }
        let model = cascade.build()?;
        let blocked = reading.optional_nodes(graph, "blocked", &self.blocked)?;
        let model = blocked.map(|blocked| model.without(blocked)).transpose()?.unwrap_or(model);
        let nodes = if self.values.is_some() { "in worth of the nodes" } else { "nodes" };
        Ok(Arc::new(Random { model, unit: format!("{nodes} {counted}") }))
    }
}

#[derive(Clone)]
pub(super) struct Random {
    pub(super) model: CascadeModel,
    pub(super) unit: String,
}

impl Diffusion for Random {
    fn objective(&self) -> &dyn SetObjective {
        &self.model
    }

    fn unit(&self) -> String {
        self.unit.clone()
    }

    fn runs(&self) -> Option<&CascadeModel> {
        Some(&self.model)
    }

    fn has_long_runs(&self) -> bool {
        self.model.epidemic().is_some_and(Epidemic::is_sis)
    }

    fn submodular_alternative(&self) -> Message {
        say!("continuous time, since SIS with {discrete} is not submodular"; discrete)
    }

    /// A clone has none of the tables.
    fn for_picture(&self) -> Option<Arc<dyn Diffusion>> {
        Some(Arc::new(self.clone()))
    }
}
