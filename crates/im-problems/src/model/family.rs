//! What is known of a named model before it is built.

use std::sync::Arc;

use im_graph::{Graph, WeightMeaning};

use super::{Diffusion, Model};
use crate::Error;
use crate::input::{Reading, WeightNeeds};
use crate::options::Keyword;

pub(crate) struct Family {
    /// The options that it takes: single ones by their names, or whole sections by their headings.
    pub(crate) options: &'static [&'static str],
    pub(crate) offers: &'static [Offer],
    /// The data whose default model it is. The first is what its learnt weights mean.
    pub(crate) is_default_for: &'static [WeightMeaning],
    pub(crate) weight_needs: fn(&Model) -> Option<WeightNeeds>,
    pub(crate) build: Build,
}

/// Builds the model on a graph, with an rng seed, and states its decisions.
type Build = fn(&Model, &Graph, u64, &mut Reading) -> Result<Arc<dyn Diffusion>, Error>;

/// What a question or a method can need of a model.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Offer {
    /// Random runs, forwards and backwards.
    Runs,
    /// Runs that end, and that blocking nodes can only shorten.
    FinalSize,
    /// Counts over time.
    Curve,
    /// A relaxation that bounds the optimum.
    Bound,
    /// Weights that can be learnt from cascades.
    Learning,
}

impl Family {
    pub(crate) fn takes(&self, option: &Keyword) -> bool {
        self.options.contains(&option.name) || self.options.contains(&option.section)
    }
}
