//! How influence spreads from seeds: the choice of a model, and its defaults.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use im_core::{Limits, NodeId, PerNode, SetObjective};
use im_diffusion::{Cascade, CascadeModel, Gip, GipModel, Simulate};
use im_graph::Graph;

use crate::choice::choices;
use crate::error::ensure;
use crate::input::nodes::{self, NodeNumbers, Pair, VALUE};
use crate::input::thresholds::Thresholds;
use crate::input::{Input, Reading, WeightNeeds};
use crate::options::options;
use crate::{Configure, Error};

const LOWER_THRESHOLD: f64 = 2.0;

/// Scoring seeds under IC and LT ends at this relative standard error, or at the rough one on a graph of
/// more nodes than `LARGE_GRAPH`.
const SCORE_PRECISION: f64 = 1e-3;
const ROUGH_PRECISION: f64 = 2.5e-3;
const LARGE_GRAPH: usize = 20_000;
pub(crate) const MOST_SCORE_RUNS: u64 = 100_000;
const SCORE_BYTES: usize = 64_000_000;

choices! {
    /// The diffusion models that go by a name.
    ModelKind {
        Gip = "gip": "General Information Propagation",
        Ic = "ic": "Independent cascade",
        Lt = "lt": "Linear threshold",
    }
}

/// A diffusion model and its options. The default is GIP.
///
/// On a graph without weights, every arc weighs 0.1 under GIP, and 1 over the in-degree of its end under
/// IC and LT. Weights that the model cannot take, such as counts, are rescaled. An option that belongs to another model is refused.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Model {
    own: Option<BuiltModel>,
    values: Option<NodeNumbers>,
    thresholds: Option<Thresholds>,
    pub(crate) options: Options,
}

options! {
    Options for Model {
        /// Which model it is.
        kind: ModelKind,
        /// Ends every cascade after this many steps.
        max_steps: usize,
        /// IC, LT: the simulations for each set. The default is 1,000 in a search and 10,000 for a spread.
        runs: u64,
        /// GIP: how many barely active neighbours activate a node (θl). The default is 2.
        lower_threshold: f64,
        /// GIP: how many barely active neighbours saturate a node (θh). The default is 50.
        upper_threshold: f64,
        /// GIP: the share of its worth that influence loses in each step (γ). The default is 0.
        discount: f64,
        /// GIP: the norm of the discounted state at which a cascade ends (ε). The default is 0.1.
        cutoff: f64,
        /// GIP: counts the seeds themselves in the value, as IC and LT always do.
        count_seeds: bool,
    }
}

#[derive(Clone)]
pub(crate) enum BuiltModel {
    Gip(GipModel),
    Cascade(Arc<CascadeModel>),
    Own(Arc<dyn SetObjective + Send>),
}

impl Model {
    /// General Information Propagation.
    pub fn gip() -> Self {
        Self::default().kind(ModelKind::Gip)
    }

    /// The independent cascade.
    pub fn ic() -> Self {
        Self::default().kind(ModelKind::Ic)
    }

    /// The linear threshold model.
    pub fn lt() -> Self {
        Self::default().kind(ModelKind::Lt)
    }

    /// An objective on the node ids of the problem's graph: a closure, a model that you have built, or a
    /// [`MonteCarlo`](im_core::MonteCarlo) of a random one. It takes none of the options. A closure must
    /// own what it uses: `move` a clone of the graph into it, which copies no arcs.
    pub fn own(objective: impl SetObjective + Send + 'static) -> Self {
        let built = match objective.as_any().and_then(|model| model.downcast_ref::<CascadeModel>())
        {
            Some(cascade) => BuiltModel::Cascade(Arc::new(cascade.clone())),
            None => BuiltModel::Own(Arc::new(objective)),
        };
        Self { own: Some(built), ..Self::default() }
    }

    /// IC, LT: what reaching each node is worth. Nodes that are left out are worth 0. The default is 1 each.
    pub fn values(self, values: impl IntoIterator<Item: Pair>) -> Self {
        Self { values: Some(nodes::numbers(values)), ..self }
    }

    /// The same, from a table of `node, value`.
    pub fn values_file(self, path: impl Into<PathBuf>) -> Self {
        Self { values: Some(Input::File(path.into())), ..self }
    }

    /// GIP: the lower and the upper threshold of single nodes. The others have the common ones.
    pub fn thresholds(
        self,
        thresholds: impl IntoIterator<Item = (impl ToString, f64, f64)>,
    ) -> Self {
        let row = |(label, lower, upper): (_, _, _)| (ToString::to_string(&label), [lower, upper]);
        Self { thresholds: Some(Input::Memory(thresholds.into_iter().map(row).collect())), ..self }
    }

    /// The same, from a table of `node, lower_threshold, upper_threshold`. Either may be left empty.
    pub fn thresholds_file(self, path: impl Into<PathBuf>) -> Self {
        Self { thresholds: Some(Input::File(path.into())), ..self }
    }

    pub(crate) fn weight_needs(&self) -> Option<WeightNeeds> {
        let Options { kind, max_steps, lower_threshold, discount, .. } = self.options;
        let growth = lower_threshold.unwrap_or(LOWER_THRESHOLD) * (1.0 - discount.unwrap_or(0.0));
        self.own.is_none().then(|| match kind {
            Some(ModelKind::Ic) => WeightNeeds::Probabilities,
            Some(ModelKind::Lt) => WeightNeeds::Shares,
            _ => WeightNeeds::MeanBelow(max_steps.map_or(1.0 / growth, |_| f64::INFINITY)),
        })
    }

    pub(crate) fn build(
        &self,
        graph: &Graph,
        rng_seed: u64,
        reading: &mut Reading,
    ) -> Result<BuiltModel, Error> {
        let options = &self.options;
        let gip_options =
            [options.lower_threshold, options.upper_threshold, options.discount, options.cutoff];
        let has_gip_options = gip_options.iter().any(Option::is_some) || self.thresholds.is_some();
        let has_cascade_options = self.values.is_some() || options.runs.is_some();
        if let Some(own) = &self.own {
            let has_others = options.kind.is_some()
                || options.max_steps.is_some()
                || options.count_seeds.is_some();
            ensure(
                !(has_gip_options || has_cascade_options || has_others),
                "a model of your own takes no options",
            )?;
            let size = own.objective().node_count().unwrap_or(graph.node_count());
            im_core::check::length("the model's list of nodes", size, graph.node_count())?;
            reading.assume(
                "a model of your own, which the problem's weights and rng seed do not change",
            );
            return Ok(own.clone());
        }
        let (cascade, name) = match options.kind {
            None | Some(ModelKind::Gip) => {
                ensure(!has_cascade_options, "--values and --runs need --model ic or lt")?;
                return self.build_gip(graph, reading).map(BuiltModel::Gip);
            }
            Some(ModelKind::Ic) => (Cascade::independent(graph), "independent cascade"),
            Some(ModelKind::Lt) => (Cascade::linear_threshold(graph), "linear threshold"),
        };
        ensure(
            !has_gip_options,
            "--lower-threshold, --upper-threshold, --thresholds, --discount and --cutoff need --model gip",
        )?;
        reading.assume(format!("{name}, seeds counted"));
        let mut cascade =
            cascade.maybe(options.max_steps, Cascade::max_steps).maybe(options.runs, Cascade::runs);
        if let Some(values) = &self.values {
            let values = reading.numbers(graph, "values", values, VALUE, "are worth 0")?;
            cascade = cascade.node_values(Vec::from_iter(values.iter().map(|v| v.unwrap_or(0.0))));
        }
        Ok(BuiltModel::Cascade(Arc::new(cascade.rng_seed(rng_seed).build()?)))
    }

    fn build_gip(&self, graph: &Graph, reading: &mut Reading) -> Result<GipModel, Error> {
        let lower = self.options.lower_threshold.unwrap_or(LOWER_THRESHOLD);
        let upper = self.options.upper_threshold.unwrap_or(50.0);
        let discount = self.options.discount.unwrap_or(0.0);
        let cutoff = self.options.cutoff.unwrap_or(0.1);
        let count_seeds = self.options.count_seeds.unwrap_or(false);
        let counted = if count_seeds { "counted" } else { "not counted" };
        reading.assume(format!(
            "GIP with thresholds {lower} and {upper}, discount {discount}, cutoff {cutoff}, seeds {counted}"
        ));
        let [lower, upper] = match &self.thresholds {
            Some(input) => reading.thresholds(graph, input, [lower, upper])?.map(PerNode::from),
            None => [lower, upper].map(PerNode::from),
        };
        let gip = Gip::new(graph).lower_threshold(lower).upper_threshold(upper).discount(discount);
        Ok(gip
            .cutoff(cutoff)
            .count_seeds(count_seeds)
            .maybe(self.options.max_steps, Gip::max_steps)
            .build()?)
    }
}

impl BuiltModel {
    pub(crate) fn objective(&self) -> &dyn SetObjective {
        match self {
            Self::Gip(model) => model,
            Self::Cascade(model) => model,
            Self::Own(model) => model,
        }
    }

    /// The value of `seeds`. For a random model it has a standard error, and comes from runs that no
    /// search has seen.
    pub(crate) fn score(
        &self,
        seeds: &[NodeId],
        rng_seed: u64,
        limits: &Limits,
    ) -> Result<(f64, Option<f64>), Error> {
        match self {
            Self::Gip(model) => Ok((model.spread(seeds)?, None)),
            Self::Cascade(model) => {
                let mut simulate =
                    Simulate::new(seeds).precision(SCORE_PRECISION).rng_seed(rng_seed);
                if model.node_count() > Some(LARGE_GRAPH) {
                    // An outcome that is missed in 1/precision runs hardly moves the mean by more.
                    simulate = simulate
                        .precision(ROUGH_PRECISION)
                        .least_runs((1.0 / ROUGH_PRECISION) as u64);
                }
                let limits = limits.clone().or_work(MOST_SCORE_RUNS);
                let estimate = simulate.memory_limit(SCORE_BYTES).limits(limits).run(model)?;
                Ok((estimate.value, Some(estimate.std_error)))
            }
            Self::Own(model) => {
                let fresh = limits.start().watching(model, |model| model.fresh_score(seeds));
                let value = fresh.map_or_else(|| model.value(seeds), |score| score.value);
                if value.is_nan() {
                    return Err(im_core::Error::no_value(model, seeds.to_vec()).into());
                }
                Ok((value, fresh.map(|score| score.std_error)))
            }
        }
    }
}

impl fmt::Debug for BuiltModel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("BuiltModel").finish_non_exhaustive()
    }
}
