//! A depth-first search for a heavier set of feeds that one plan can reach, on small problems.
//!
//! A linear program tells whether a set is within the budget. The feeds of the best plan come first,
//! so a search that is cut short has tried additions to that plan and exchanges of its lightest feeds.

use im_core::Stop;

use super::{Reach, greedy};
use crate::campaign::linear_program::{self, Demand, SMALL};
use crate::incumbent::Incumbent;

const MOST_FEEDS: usize = 100;

/// The number of linear programs is this over the size of the problem, up to `MOST_PROGRAMS`.
const EFFORT: usize = 100_000;
const MOST_PROGRAMS: usize = 1000;

/// The feeds before `next` in the order are decided, and `plan` reaches those in `chosen`.
struct Branch {
    next: usize,
    chosen: Vec<Demand>,
    /// The value if all undecided feeds were reached too.
    ceiling: f64,
    plan: Vec<f64>,
}

/// Returns the limit that cut the search short, if any.
pub(super) fn search(reach: &mut Reach, incumbent: &mut Incumbent) -> Option<Stop> {
    let model = reach.scale.model;
    if reach.open.len() > MOST_FEEDS || model.exposure.operators.is_some() {
        return None;
    }
    let reaches = |plan: &[f64], feeds: &[Demand]| {
        let potentials = model.exposure.potentials(None, plan);
        feeds.iter().all(|demand| potentials[demand.feed] > model.threshold(demand.feed))
    };
    let potentials = model.exposure.potentials(None, &reach.best);
    let is_missed = |feed: usize| potentials[feed] <= model.threshold(feed);
    let mut order = reach.open.clone();
    order.sort_by(|&a, &b| {
        is_missed(a).cmp(&is_missed(b)).then(model.weights[b].total_cmp(&model.weights[a]))
    });
    let size = model.exposure.matrix.nnz() + model.caps.len() + model.weights.len();
    let mut programs = (EFFORT / size).min(MOST_PROGRAMS);
    let ceiling = reach.certain + reach.open_weight();
    let mut branches =
        vec![Branch { next: 0, chosen: Vec::new(), ceiling, plan: reach.best.clone() }];
    while let Some(Branch { next, mut chosen, ceiling, mut plan }) = branches.pop()
        && programs > 0
    {
        let Some(&feed) = order.get(next).filter(|_| ceiling > incumbent.value) else { continue };
        branches.push(Branch {
            next: next + 1,
            chosen: chosen.clone(),
            ceiling: ceiling - model.weights[feed],
            plan: plan.clone(),
        });
        let constant = model.exposure.base[feed];
        chosen.push(Demand { feed, constant, factor: reach.targets[feed] - constant });
        if !reaches(&plan, &chosen) {
            if let Some(stop) = incumbent.monitor.stop() {
                return Some(stop);
            }
            programs -= 1;
            let solved =
                linear_program::solve(&reach.scale, &chosen, SMALL, &mut incumbent.monitor);
            let Ok(optimum) = solved else { return solved.err() };
            let Some(optimum) = optimum.filter(|optimum| reaches(&optimum.plan, &chosen)) else {
                continue;
            };
            plan = optimum.plan;
            let mut completed = plan.clone();
            let stop = greedy::complete(reach, &mut completed, &incumbent.monitor);
            reach.enter(&completed, f64::INFINITY, incumbent);
            reach.enter(&plan, f64::INFINITY, incumbent);
            if stop.is_some() {
                return stop;
            }
        }
        branches.push(Branch { next: next + 1, chosen, ceiling, plan });
    }
    None
}
