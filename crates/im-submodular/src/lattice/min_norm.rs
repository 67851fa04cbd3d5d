//! Wolfe's minimum-norm-point algorithm, which ends exactly where pairwise steps zigzag.
//!
//! In coordinates divided by `√r`, the dual asks for the shortest vector in the base polytope plus the
//! cone of the order constraints on `ρ`. The cone's rays join the corral just as vertices do, but
//! their weights need not sum to 1. A step costs the cube of the lattice's size, so it must be small.

use im_core::numerics::vector::{
    add_scaled, difference, dot, largest_magnitude, product, quotient,
};
use im_core::{Monitor, Stop};

use super::LatticeFunction;
use super::function::Steps;

/// The most unit steps of a lattice for which this is quick.
pub(super) const LARGEST: usize = 100;

struct Atom {
    point: Vec<f64>,
    is_vertex: bool,
    weight: f64,
}

/// The best point of the base polytope, or the limit that came first.
pub(super) fn best_base(
    function: &dyn LatticeFunction,
    steps: &Steps,
    costs: &[f64],
    monitor: &mut Monitor,
) -> Result<Vec<f64>, Stop> {
    let roots: Vec<f64> = costs.iter().map(|cost| cost.sqrt()).collect();
    let scaled = |vector: &[f64]| quotient(vector, &roots);
    let vertex = |levels: &[f64]| Atom {
        point: scaled(&steps.greedy(function, levels).1),
        is_vertex: true,
        weight: 0.0,
    };
    let mut corral = vec![Atom { weight: 1.0, ..vertex(&vec![0.0; steps.len()]) }];
    for _ in 0..20 * steps.len() {
        monitor.stop().map_or(Ok(()), Err)?;
        monitor.add_work(1);
        let nearest = sum(corral.iter(), steps.len());
        let mut levels: Vec<f64> = scaled(&nearest).iter().map(|level| -level).collect();
        let rounding = 1e-13 * largest_magnitude(&levels);
        let neighbors = || steps.spans().flat_map(|span| span.skip(1));
        let entering = match neighbors().find(|&at| levels[at] > levels[at - 1] + rounding) {
            Some(at) => {
                let mut ray = vec![0.0; steps.len()];
                (ray[at - 1], ray[at]) = (-1.0, 1.0);
                Atom { point: scaled(&ray), is_vertex: false, weight: 0.0 }
            }
            None => {
                // The greedy oracle needs the order to hold exactly.
                neighbors().for_each(|at| levels[at] = levels[at].min(levels[at - 1]));
                vertex(&levels)
            }
        };
        if entering.is_vertex
            && dot(&nearest, &entering.point) >= (1.0 - 1e-14) * dot(&nearest, &nearest)
        {
            break;
        }
        corral.push(entering);
        while !settle(&mut corral) {}
    }
    let base = sum(corral.iter().filter(|atom| atom.is_vertex), steps.len());
    Ok(product(&base, &roots))
}

/// Moves the weights towards the shortest vector of the corral's span. Returns false if an atom had to
/// leave on the way.
fn settle(corral: &mut Vec<Atom>) -> bool {
    corral.sort_by_key(|atom| !atom.is_vertex);
    let wanted = free_weights(corral);
    let reach = |(atom, &wanted): (&Atom, &f64)| {
        if wanted < 0.0 { atom.weight / (atom.weight - wanted) } else { 1.0 }
    };
    let (leaving, share) = corral
        .iter()
        .zip(&wanted)
        .map(reach)
        .enumerate()
        .fold((0, 1.0), |least, next| if next.1 < least.1 { next } else { least });
    corral
        .iter_mut()
        .zip(wanted)
        .for_each(|(atom, wanted)| atom.weight += share * (wanted - atom.weight));
    if share < 1.0 {
        corral.remove(leaving);
    }
    corral.retain(|atom| atom.weight > 0.0);
    share == 1.0
}

/// Least squares around the first vertex, by modified Gram-Schmidt. A dependent atom gets no weight.
fn free_weights(corral: &[Atom]) -> Vec<f64> {
    let origin = &corral[0].point;
    let offset = |atom: &Atom| {
        if atom.is_vertex { difference(&atom.point, origin) } else { atom.point.clone() }
    };
    let mut basis: Vec<(Vec<f64>, f64)> = Vec::new();
    let mut shares: Vec<Vec<f64>> = Vec::new();
    for mut column in corral[1..].iter().map(offset).chain([origin.iter().map(|x| -x).collect()]) {
        let size = dot(&column, &column);
        let remove = |(axis, inverse): &(Vec<f64>, f64)| {
            let share = dot(axis, &column) * inverse;
            add_scaled(&mut column, -share, axis);
            share
        };
        shares.push(basis.iter().map(remove).collect());
        let left = dot(&column, &column);
        basis.push((column, if left > 1e-24 * size { 1.0 / left } else { 0.0 }));
    }
    let mut weights = shares.pop().unwrap_or_default();
    for (at, above) in shares.iter().enumerate().rev() {
        let weight = weights[at];
        add_scaled(&mut weights, -weight, above);
    }
    let taken: f64 = corral[1..]
        .iter()
        .zip(&weights)
        .filter(|(atom, _)| atom.is_vertex)
        .map(|(_, weight)| weight)
        .sum();
    weights.insert(0, 1.0 - taken);
    weights
}

fn sum<'a>(atoms: impl Iterator<Item = &'a Atom>, length: usize) -> Vec<f64> {
    atoms.fold(vec![0.0; length], |mut sum, atom| {
        add_scaled(&mut sum, atom.weight, &atom.point);
        sum
    })
}
