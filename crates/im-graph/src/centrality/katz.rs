//! Katz centrality, with the convergence of its series checked.

use im_core::check;
use im_core::numerics::vector::largest_magnitude;

use super::weighted_out_sums;
use crate::{Error, Graph};

const MAX_TERMS: usize = 20_000;
const TOLERANCE: f64 = 1e-12;

/// Katz centrality `c = Σ_{t ≥ 1} (aW)^t · 1`: the walks that leave a node, each weighted by its
/// arcs and by the attenuation `a` for every step.
///
/// The series converges only for `a < 1/ρ`, where `ρ` is the spectral radius of `W`. `None` stands for
/// 0.9 over an upper bound on `ρ`, which needs about 250 terms. Each costs one pass over the arcs.
///
/// It is from Katz, ["A new status index derived from sociometric
/// analysis"](https://doi.org/10.1007/BF02289026).
///
/// ```
/// use im_graph::{Direction, Graph, centrality::katz};
///
/// let chain = Graph::from_edges(Direction::Directed, 3, [(0, 1), (1, 2)])?;
/// assert_eq!(katz(&chain, 0.5)?, [0.75, 0.5, 0.0]);
/// # Ok::<(), im_graph::Error>(())
/// ```
///
/// # Errors
/// If the attenuation is not positive, or the series does not converge with it.
pub fn katz(graph: &Graph, attenuation: impl Into<Option<f64>>) -> Result<Vec<f64>, Error> {
    let spectral_radius = spectral_radius_bound(graph);
    let default = if spectral_radius > 0.0 { 0.9 / spectral_radius } else { 1.0 };
    let attenuation = attenuation.into().unwrap_or(default);
    check::positive("attenuation", attenuation)?;

    let mut scores = vec![0.0; graph.node_count()];
    let mut term = vec![1.0; graph.node_count()];
    for _ in 0..MAX_TERMS {
        term = weighted_out_sums(graph, &term);
        for (score, term) in scores.iter_mut().zip(&mut term) {
            *term *= attenuation;
            *score += *term;
        }
        if !largest_magnitude(&scores).is_finite() {
            break;
        }
        if largest_magnitude(&term) <= TOLERANCE * largest_magnitude(&scores) {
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
