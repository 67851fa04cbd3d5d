//! Katz centrality, with the convergence of its series checked.

use im_core::check;

use super::weighted_out_sums;
use crate::{Error, Graph};

const MAX_TERMS: usize = 20_000;
const TOLERANCE: f64 = 1e-12;

/// Katz centrality `c = Σ_{t ≥ 1} (aW)^t · 1`: the walks that leave a node, each weighted by its
/// arcs and by the attenuation `a` for every step.
///
/// The series converges only for `a < 1/ρ`, where `ρ` is the spectral radius of `W`. Each term
/// costs one pass over the arcs, and the default attenuation needs about 250 of them.
///
/// It is from Katz, ["A new status index derived from sociometric
/// analysis"](https://doi.org/10.1007/BF02289026).
///
/// ```
/// use im_graph::{Direction, Graph, centrality::Katz};
///
/// let chain = Graph::from_edges(Direction::Directed, 3, [(0, 1), (1, 2)])?;
/// assert_eq!(Katz::new().attenuation(0.5).run(&chain)?, [0.75, 0.5, 0.0]);
/// # Ok::<(), im_graph::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Katz {
    attenuation: Option<f64>,
}

impl Katz {
    /// Katz centrality at an attenuation that is sure to converge.
    pub fn new() -> Self {
        Self::default()
    }

    /// The attenuation `a`, above 0. The default is 0.9 over an upper bound on `ρ`.
    #[must_use]
    pub fn attenuation(mut self, attenuation: f64) -> Self {
        self.attenuation = Some(attenuation);
        self
    }

    /// Scores every node.
    ///
    /// # Errors
    /// If the attenuation is not positive, or the series does not converge with it.
    pub fn run(&self, graph: &Graph) -> Result<Vec<f64>, Error> {
        let spectral_radius = spectral_radius_bound(graph);
        let default = if spectral_radius > 0.0 { 0.9 / spectral_radius } else { 1.0 };
        let attenuation = self.attenuation.unwrap_or(default);
        check::positive("attenuation", attenuation)?;

        let mut scores = vec![0.0; graph.node_count()];
        let mut term = vec![1.0; graph.node_count()];
        for _ in 0..MAX_TERMS {
            term = weighted_out_sums(graph, &term);
            for (score, term) in scores.iter_mut().zip(&mut term) {
                *term *= attenuation;
                *score += *term;
            }
            if !largest(&scores).is_finite() {
                break;
            }
            if largest(&term) <= TOLERANCE * largest(&scores) {
                return Ok(scores);
            }
        }
        let expected = format_args!(
            "clearly below {:.6}, or Katz centrality does not converge: the spectral radius is \
             about {spectral_radius:.4}",
            1.0 / spectral_radius
        );
        Err(check::invalid("attenuation", attenuation, expected).into())
    }
}

/// For any positive `x`, the largest `(Wx)_i / x_i` bounds `ρ` from above (Collatz and Wielandt).
/// Power iteration tightens it; the shift by half the bound keeps bipartite graphs from cycling.
fn spectral_radius_bound(graph: &Graph) -> f64 {
    let mut vector = vec![1.0; graph.node_count()];
    let mut bound = f64::INFINITY;
    for _ in 0..60 {
        let image = weighted_out_sums(graph, &vector);
        bound = image.iter().zip(&vector).map(|(y, x)| y / x).fold(0.0, f64::max).min(bound);
        if bound == 0.0 {
            break;
        }
        for (x, y) in vector.iter_mut().zip(&image) {
            *x = 0.5 * *x + y / bound;
        }
    }
    bound
}

fn largest(values: &[f64]) -> f64 {
    values.iter().copied().fold(0.0, f64::max)
}
