//! The usual schemes for assigning weights.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use im_core::check;
use im_core::rng::{self, Stream};
use rand::RngExt;

use crate::weights::Weights;
use crate::{Error, Graph, NodeId};

/// A rule that gives every arc a weight.
///
/// The random schemes draw each arc separately, so the two directions of an edge differ. Schemes
/// parse from and print as `const:P`, `wc`, `trivalency`, `uniform:A,B`, `share` and `mean:P`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum WeightScheme {
    /// The same weight on every arc.
    Constant(f64),
    /// `u -> v` weighs `1 / in-degree(v)`.
    WeightedCascade,
    /// One of 0.1, 0.01 and 0.001, with equal chances.
    Trivalency,
    /// Uniformly distributed between two bounds.
    Uniform(f64, f64),
    /// The graph's own weights, each over the total weight into its target.
    Share,
    /// The graph's own weights, all multiplied by the factor that gives them this mean.
    Mean(f64),
}

impl WeightScheme {
    /// Whether the scheme rescales the graph's own weights. The others replace them.
    pub fn rescales(self) -> bool {
        matches!(self, Self::Share | Self::Mean(_))
    }
}

impl Graph {
    /// The same graph with weights from `scheme`. Only the random schemes use `rng_seed`.
    ///
    /// ```
    /// use im_graph::{Direction, Graph, WeightScheme};
    ///
    /// let star = Graph::from_edges(Direction::Directed, 3, [(1, 0), (2, 0)])?;
    /// let star = star.with_weights(WeightScheme::WeightedCascade, 0)?;
    /// assert!(star.in_arcs(0).eq([(1, 0.5), (2, 0.5)]));
    /// # Ok::<(), im_graph::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the scheme would give a negative or non-finite weight, or cannot scale weights that are
    /// all 0.
    pub fn with_weights(&self, scheme: WeightScheme, rng_seed: u64) -> Result<Self, Error> {
        let drawn = |draw: &dyn Fn(&mut Stream) -> f64| {
            let mut stream = rng::stream(rng_seed, WEIGHT_STREAM);
            Weights::per_arc(&self.out, (0..self.arc_count()).map(|_| draw(&mut stream)).collect())
        };
        let weights = match scheme {
            WeightScheme::Constant(weight) => {
                check::non_negative("the constant weight", weight)?;
                Weights::Uniform(weight)
            }
            WeightScheme::Share if !self.uniform_weight().is_some_and(|weight| weight > 0.0) => {
                self.shares()
            }
            WeightScheme::Mean(mean) => self.scaled_to_mean(mean)?,
            WeightScheme::WeightedCascade | WeightScheme::Share => {
                let shares = self.nodes().map(|node| 1.0 / self.in_degree(node).max(1) as f64);
                Weights::ByTarget(Arc::new(shares.collect()))
            }
            WeightScheme::Trivalency => drawn(&|rng| [0.1, 0.01, 0.001][rng.random_range(0..3)]),
            WeightScheme::Uniform(low, high) => {
                check::non_negative("the lowest weight", low)?;
                let expected = format_args!("finite and at least the lowest, {low}");
                check::that(high.is_finite() && high >= low, "the highest weight", high, expected)?;
                drawn(&|rng| low + (high - low) * rng.random::<f64>())
            }
        };
        Ok(Self { weights, meaning: None, chances: None, ..self.clone() })
    }

    /// The same graph with these weights, in the order of [`arcs`](Self::arcs).
    ///
    /// # Errors
    /// Unless there is one for each arc, and all are finite and not negative.
    pub fn with_arc_weights(&self, weights: Vec<f64>) -> Result<Self, Error> {
        check::length("the list of weights", weights.len(), self.arc_count())?;
        weights.iter().try_for_each(|&weight| check::non_negative("a weight", weight))?;
        Ok(Self {
            weights: Weights::per_arc(&self.out, weights),
            meaning: None,
            chances: None,
            ..self.clone()
        })
    }

    /// Weights are first divided by the largest, so that no sum of them overflows.
    fn shares(&self) -> Weights {
        let scale = |node| {
            let weights = || self.in_arcs(node).map(|arc| arc.1);
            let largest = weights().fold(f64::MIN_POSITIVE, f64::max);
            (largest, weights().map(|weight| weight / largest).sum::<f64>())
        };
        let scales: Vec<(f64, f64)> = self.nodes().map(scale).collect();
        let share = |(_, to, weight): (NodeId, NodeId, f64)| match scales[to as usize] {
            (_, 0.0) => 0.0,
            (largest, total) => weight / largest / total,
        };
        Weights::per_arc(&self.out, self.arcs().map(share).collect())
    }

    fn scaled_to_mean(&self, mean: f64) -> Result<Weights, Error> {
        check::non_negative("the mean weight", mean)?;
        let largest = self.arcs().fold(0.0, |largest, arc| arc.2.max(largest));
        if self.arc_count() > 0 {
            check::that(largest > 0.0, "the largest weight", largest, "above 0 to be scaled")?;
        }
        if self.uniform_weight().is_some() {
            return Ok(Weights::Uniform(mean));
        }
        let relative = || self.arcs().map(|arc| arc.2 / largest);
        let factor = mean * (self.arc_count() as f64 / relative().sum::<f64>());
        check::finite("the largest scaled weight", factor)?;
        Ok(Weights::per_arc(&self.out, relative().map(|weight| factor * weight).collect()))
    }
}

/// Keeps weights independent of a generator or a sampler that is given the same `rng_seed`.
const WEIGHT_STREAM: u64 = u64::MAX;

impl FromStr for WeightScheme {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let number = |text: &str| text.trim().parse::<f64>().ok();
        let scheme = match text.split_once(':') {
            None if text == "wc" => Some(Self::WeightedCascade),
            None if text == "trivalency" => Some(Self::Trivalency),
            None if text == "share" => Some(Self::Share),
            Some(("mean", mean)) => number(mean).map(Self::Mean),
            Some(("const", weight)) => number(weight).map(Self::Constant),
            Some(("uniform", range)) => range
                .split_once(',')
                .and_then(|(low, high)| Some(Self::Uniform(number(low)?, number(high)?))),
            _ => None,
        };
        let expected = "one of const:P, wc, trivalency, uniform:A,B, share and mean:P";
        Ok(scheme.ok_or_else(|| check::invalid("the weight scheme", text, expected))?)
    }
}

impl fmt::Display for WeightScheme {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Constant(weight) => write!(f, "const:{weight}"),
            Self::WeightedCascade => f.write_str("wc"),
            Self::Trivalency => f.write_str("trivalency"),
            Self::Uniform(low, high) => write!(f, "uniform:{low},{high}"),
            Self::Share => f.write_str("share"),
            Self::Mean(mean) => write!(f, "mean:{mean}"),
        }
    }
}
