//! Raises some feeds together as far as the budget allows, by Clarabel's interior-point method.
//!
//! Nothing that the solver claims is trusted: callers evaluate the plan, and prove bounds from the
//! weights.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, mpsc};
use std::thread;

use clarabel::algebra::CscMatrix;
use clarabel::solver::{DefaultInfo, DefaultSettings, DefaultSolver, IPSolver, SupportedConeT};
use im_core::{Monitor, Stop};

use super::scale::Scale;

/// The operations in one factorization if it fills in completely: of a small program, and of the
/// largest that is worth ordering to see whether it stays sparse.
pub(super) const SMALL: f64 = 1e7;
pub(super) const LARGEST: f64 = 3e11;

/// Limits are read only between factorizations, so these bound the matrix and its factor.
const MOST_ENTRIES: usize = 300_000;
const MOST_FACTOR_ENTRIES: usize = 1_000_000;

const MOST_STEPS: u64 = 60;

const TOLERANCE: f64 = 1e-10;

/// An interior point is this close to the bounds that the optimum lies on.
const BOUND_DISTANCE: f64 = 1e-7;

/// At the level `t`, the feed's potential must be at least `constant + t·factor`.
#[derive(Clone, Copy)]
pub(super) struct Demand {
    pub(super) feed: usize,
    pub(super) constant: f64,
    pub(super) factor: f64,
}

/// A feasible plan for the highest level, and the dual weight of each feed.
pub(super) struct Optimum {
    pub(super) plan: Vec<f64>,
    pub(super) weights: Vec<f64>,
}

/// `None` if the program is too large, for `operations` or at all, has no matrix, or a number is not
/// finite.
///
/// # Errors
/// The limit that cut the solve short.
pub(super) fn solve(
    scale: &Scale,
    demands: &[Demand],
    operations: f64,
    monitor: &mut Monitor,
) -> Result<Option<Optimum>, Stop> {
    let Scale { model, set, amounts, .. } = scale;
    let Some(matrix) = scale.matrix() else { return Ok(None) };
    let mut row_of = vec![None; model.weights.len()];
    demands.iter().enumerate().for_each(|(row, demand)| row_of[demand.feed] = Some(row));
    let entries =
        |offer| matrix.entries(offer).filter_map(|(feed, share)| Some((row_of[feed]?, share)));
    let is_useful = |&offer: &usize| amounts[offer] > 0.0 && entries(offer).next().is_some();
    let offers: Vec<usize> = (0..amounts.len()).filter(is_useful).collect();
    // Eliminating the long side leaves a dense matrix on the short one. Each entry has an overhead.
    let short = offers.len().min(demands.len()) as f64;
    let entry_count = offers.iter().map(|&offer| matrix.entries(offer).len()).sum::<usize>();
    let worst = entry_count as f64 * (short + 1000.0) + short.powi(3) / 3.0;
    if worst > operations || entry_count > MOST_ENTRIES {
        return Ok(None);
    }

    let sizes: Vec<f64> = demands.iter().map(|d| scale.ceiling(d.feed) - d.constant).collect();
    let rows = || demands.iter().zip(&sizes);
    let level_unit =
        rows().map(|(demand, size)| size / demand.factor).fold(f64::INFINITY, f64::min);

    // The rows of `Ax ≤ b` are the demands, the budget, and both bounds of each offer. The columns
    // are the offers and the level.
    let (budget_row, level_column) = (demands.len(), offers.len());
    let mut limits: Vec<f64> =
        rows().map(|(d, size)| (model.exposure.base[d.feed] - d.constant) / size).collect();
    limits.push(1.0);
    let (mut starts, mut cells) = (vec![0], Vec::new());
    for &offer in &offers {
        let first = cells.len();
        cells
            .extend(entries(offer).map(|(row, share)| (row, -share * amounts[offer] / sizes[row])));
        cells[first..].sort_unstable_by_key(|cell| cell.0);
        cells.push((
            budget_row,
            set.costs[offer] * amounts[offer] / set.budget.max(f64::MIN_POSITIVE),
        ));
        cells.extend([(limits.len(), -1.0), (limits.len() + 1, 1.0)]);
        limits.extend([0.0, 1.0]);
        starts.push(cells.len());
    }
    cells.extend(rows().map(|(demand, size)| level_unit * demand.factor / size).enumerate());
    starts.push(cells.len());
    let (cell_rows, values): (Vec<usize>, Vec<f64>) = cells.into_iter().unzip();
    if !values.iter().chain(&limits).all(|value| value.is_finite()) {
        return Ok(None);
    }
    let matrix = CscMatrix::new(limits.len(), level_column + 1, starts, cell_rows, values);
    let Some((primal, dual)) = maximize_last(&matrix, &limits, monitor)? else { return Ok(None) };

    let mut plan = vec![0.0; amounts.len()];
    for (&offer, &x) in offers.iter().zip(&primal) {
        let is_at_bound = (x - x.round()).abs() < BOUND_DISTANCE;
        plan[offer] = amounts[offer] * if is_at_bound { x.round() } else { x }.clamp(0.0, 1.0);
    }
    let level = level_unit * primal[level_column];
    let potentials = model.exposure.potentials(None, &plan);
    let shortfall = |d: &Demand| (d.feed, d.constant + level * d.factor - potentials[d.feed]);
    scale.top_up(&mut plan, demands.iter().map(shortfall));
    let mut weights = vec![0.0; potentials.len()];
    for ((demand, size), dual) in rows().zip(dual) {
        weights[demand.feed] = dual.max(0.0) * level_unit / size;
    }
    Ok(Some(Optimum { plan, weights }))
}

type PrimalAndDual = (Vec<f64>, Vec<f64>);

/// Maximizes the last entry of `x` subject to `matrix·x ≤ limits`.
fn maximize_last(
    matrix: &CscMatrix,
    limits: &[f64],
    monitor: &mut Monitor,
) -> Result<Option<PrimalAndDual>, Stop> {
    let mut objective = vec![0.0; matrix.n];
    objective[matrix.n - 1] = -1.0;
    let settings = DefaultSettings {
        verbose: false,
        equilibrate_enable: false,
        max_iter: monitor.work_left().min(MOST_STEPS) as u32,
        tol_gap_abs: TOLERANCE,
        tol_gap_rel: TOLERANCE,
        tol_feas: TOLERANCE,
        ..DefaultSettings::default()
    };
    // Clarabel's callback cannot borrow the monitor, so the solver runs on a thread of its own and
    // reports each step to this one.
    let (sender, steps) = mpsc::channel();
    let must_end = Arc::new(AtomicBool::new(false));
    let flag = Arc::clone(&must_end);
    let run = move || {
        let quadratic = CscMatrix::zeros((matrix.n, matrix.n));
        let cones = [SupportedConeT::NonnegativeConeT(limits.len())];
        let mut solver =
            DefaultSolver::new(&quadratic, &objective, matrix, limits, &cones, settings).ok()?;
        if solver.info.linsolver.nnzL > MOST_FACTOR_ENTRIES {
            return None;
        }
        solver.set_termination_callback(move |_: &DefaultInfo<f64>| {
            sender.send(()).is_err() || flag.load(Ordering::Relaxed)
        });
        solver.solve();
        Some((solver.solution.x, solver.solution.z))
    };
    thread::scope(|scope| {
        let Ok(worker) = thread::Builder::new().spawn_scoped(scope, run) else { return Ok(None) };
        // The first report comes before any step.
        for () in steps.iter().skip(1) {
            monitor.add_work(1);
            if let Some(stop) = monitor.interruption() {
                must_end.store(true, Ordering::Relaxed);
                return Err(stop);
            }
        }
        let is_finite = |(x, z): &PrimalAndDual| x.iter().chain(z).all(|value| value.is_finite());
        Ok(worker.join().ok().flatten().filter(is_finite))
    })
}
