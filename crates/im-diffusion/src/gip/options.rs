//! The model's options, and their checks.

use std::sync::Arc;

use im_core::{NodeId, PerNode, check};
use im_graph::{Graph, WeightScheme};

use super::dynamics::{Bounds, CustomBounds, Dynamics, MAX_STEPS};
use super::{GipModel, tuned};
use crate::Error;

/// The General Information Propagation model, as set out by Bergamaschi, Venturini, Tudisco and Rinaldi
/// in ["An Efficient Network-aware Direct Search Method for Influence
/// Maximization"](https://doi.org/10.1093/comnet/cnaf042).
///
/// Seeds start at level `h₀` and everybody else at 0. In step `t` node `j` receives
/// `y = Σᵢ Wᵢⱼ·xᵢ(t−1)`. Its state `xⱼ(t)` is 0 if `y` is below the bound `lⱼ(t)`, and otherwise
/// `y` capped at `hⱼ(t)`. The value is `Σ_{t ≥ 1} (1−γ)^t · Σⱼ xⱼ(t)`, and the cascade ends with the
/// first discounted state whose Euclidean norm is at most `ε`. With `α` the mean weight, the bounds
/// are `l(t) = (θl·α)^t·l₀` and `h(t) = θh·θl^(t−1)·α^t·h₀`.
///
/// An input that reaches `l(t)` to within 1e-9, relatively, activates, so rounding never decides a
/// tie. The value never falls when a seed is added, but it is not submodular.
///
/// The model is from Tian and Lambiotte, ["Unifying information propagation models on networks and
/// influence maximization"](https://arxiv.org/abs/2112.01465).
///
/// | Option | Symbol | Default | Range |
/// |---|---|---|---|
/// | [`uniform_weight`](Self::uniform_weight) | `W` | the graph's weights, or 0.1 if it has none | ≥ 0 |
/// | [`lower_threshold`](Self::lower_threshold) | `θl` | 2 | ≥ 0 |
/// | [`upper_threshold`](Self::upper_threshold) | `θh` | 50 | ≥ `θl·l₀/h₀`, or ∞ |
/// | [`lower_level`](Self::lower_level) | `l₀` | 1 | above 0, up to `h₀` |
/// | [`seed_level`](Self::seed_level) | `h₀` | 1 | above 0 |
/// | [`discount`](Self::discount) | `γ` | 0 | 0 to 1 |
/// | [`cutoff`](Self::cutoff) | `ε` | 0.1 | ≥ 0 |
/// | [`max_steps`](Self::max_steps) | | none | 1 to 10,000 |
/// | [`node_values`](Self::node_values) | | 1 | ≥ 0 |
///
/// ```
/// use im_diffusion::Gip;
/// use im_graph::generate::Lfr;
///
/// let graph = Lfr::new(500).generate()?;
/// let model = Gip::new(&graph).lower_threshold(1.0).discount(0.2).count_seeds(true).build()?;
/// assert!(model.spread(&[0, 1, 2])? > 3.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone)]
#[must_use]
#[doc(alias("General Information Propagation"))]
pub struct Gip {
    graph: Graph,
    uniform_weight: Option<f64>,
    lower_threshold: PerNode,
    upper_threshold: PerNode,
    lower_level: PerNode,
    seed_level: PerNode,
    custom_bounds: Option<Arc<CustomBounds>>,
    discount: f64,
    cutoff: f64,
    max_steps: Option<usize>,
    count_seeds: bool,
    node_values: Option<PerNode>,
}

im_core::debug_fields!(Gip { lower_threshold, upper_threshold, discount, cutoff });

impl Gip {
    /// The model on `graph`, with the settings of the paper's experiments.
    pub fn new(graph: &Graph) -> Self {
        Self {
            graph: graph.clone(),
            uniform_weight: (!graph.has_weights()).then_some(0.1),
            lower_threshold: 2.0.into(),
            upper_threshold: 50.0.into(),
            lower_level: 1.0.into(),
            seed_level: 1.0.into(),
            custom_bounds: None,
            discount: 0.0,
            cutoff: 0.1,
            max_steps: None,
            count_seeds: false,
            node_values: None,
        }
    }

    im_core::setters! {
        /// Gives every arc this weight, in place of the graph's own.
        uniform_weight(weight: f64) => uniform_weight = Some(weight);
        /// `θl`: roughly, how many barely active neighbours it takes to activate a node.
        lower_threshold(threshold: impl Into<PerNode>) => lower_threshold = threshold.into();
        /// `θh`: roughly, how many barely active neighbours it takes to saturate a node.
        upper_threshold(threshold: impl Into<PerNode>) => upper_threshold = threshold.into();
        /// `l₀`: the level that scales the lower bounds.
        lower_level(level: impl Into<PerNode>) => lower_level = level.into();
        /// `h₀`: the level at which a seed starts, which also scales the upper bounds.
        seed_level(level: impl Into<PerNode>) => seed_level = level.into();
        /// Replaces the paper's bounds: `bounds(node, t)` gives `(l(t), h(t))` for `t ≥ 1`, with
        /// `0 ≤ l ≤ h ≤ ∞`, and must give the same answer every time.
        bounds(bounds: impl Fn(NodeId, usize) -> (f64, f64) + Send + Sync + 'static)
            => custom_bounds = Some(Arc::new(bounds));
        /// `γ`: step `t` counts `(1−γ)^t` times.
        discount(discount: f64);
        /// `ε`: the norm of the discounted state at which the cascade ends.
        cutoff(cutoff: f64);
        /// Ends the cascade after this many steps at the latest.
        max_steps(steps: usize) => max_steps = Some(steps);
        /// Adds the seeds' own levels to the value, as the paper's equation (1) does. Its Algorithm 1
        /// and its tables do not, and neither does the default.
        count_seeds(count_seeds: bool);
        /// What a unit of each node's state is worth in the value. It does not change the cascade.
        node_values(values: impl Into<PerNode>) => node_values = Some(values.into());
    }

    /// Checks the options, and chooses the fastest evaluator that is exact for them.
    ///
    /// # Errors
    /// If an option is out of range, or if nothing is sure to end the cascade within 10,000 steps,
    /// as when `(1−γ)·θl·α ≥ 1` without [`max_steps`](Self::max_steps).
    pub fn build(self) -> Result<GipModel, Error> {
        let dynamics = Arc::new(self.into_dynamics()?);
        let tuned = tuned::fastest(&dynamics);
        Ok(GipModel::new(dynamics, tuned))
    }

    pub(super) fn into_dynamics(self) -> Result<Dynamics, Error> {
        self.check()?;
        let graph = match self.uniform_weight {
            Some(weight) => self.graph.with_weights(WeightScheme::Constant(weight), 0)?,
            None => self.graph,
        };
        let mean_weight = match graph.arc_count() {
            0 => 0.0,
            arcs => graph.uniform_weight().unwrap_or_else(|| graph.total_weight() / arcs as f64),
        };
        let paper = Bounds::Paper {
            mean_weight,
            lower_threshold: self.lower_threshold,
            upper_threshold: self.upper_threshold,
            lower_level: self.lower_level,
        };
        let dynamics = Dynamics {
            node_values: self
                .node_values
                .map_or_else(Vec::new, |values| values.to_vec(graph.node_count())),
            graph,
            bounds: self.custom_bounds.map_or(paper, Bounds::Custom),
            seed_level: self.seed_level,
            retention: 1.0 - self.discount,
            cutoff: self.cutoff,
            count_seeds: self.count_seeds,
            horizon: 0,
        };
        dynamics.with_horizon(self.max_steps)
    }

    fn check(&self) -> Result<(), im_core::Error> {
        let nodes = self.graph.node_count();
        check::fraction("discount", self.discount)?;
        check::non_negative("cutoff", self.cutoff)?;
        check::count("max_steps", self.max_steps.unwrap_or(1), 1, MAX_STEPS)?;
        self.seed_level.check("seed_level", nodes, check::positive)?;
        if let Some(values) = &self.node_values {
            values.check("node_values", nodes, check::non_negative)?;
            check::positive("the sum of node_values", values.to_vec(nodes).iter().sum())?;
        }
        if self.custom_bounds.is_some() {
            return Ok(());
        }
        self.lower_level.check("lower_level", nodes, check::positive)?;
        self.lower_threshold.check("lower_threshold", nodes, check::non_negative)?;
        self.upper_threshold
            .check("upper_threshold", nodes, |name, x| check::that(x > 0.0, name, x, "above 0"))?;
        for node in 0..nodes {
            let (lower, seed) = (self.lower_level.get(node), self.seed_level.get(node));
            let expected = format_args!("at most the seed_level of node {node}, {seed}");
            check::that(lower <= seed, "lower_level", lower, expected)?;
            let least = self.lower_threshold.get(node) * lower / seed;
            let upper = self.upper_threshold.get(node);
            let expected = format_args!("at least {least}, or the bounds cross at node {node}");
            check::that(upper >= least, "upper_threshold", upper, expected)?;
        }
        Ok(())
    }
}
