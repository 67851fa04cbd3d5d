//! Plans that can be bought: whole posts, from a limited number of users.
//!
//! That is an integer program, and contains budgeted maximum coverage. The relaxed problem gives a bound and a
//! start, [`search`] improves the plan by exchanges, and [`bound`] tightens the bound.

mod basket;
mod bound;
mod lots;
mod search;

use im_core::numerics::vector::between;
use im_core::{Limits, Monitor, Stop};

use self::basket::Worth;
pub(super) use self::lots::Rules;
use self::lots::{Lots, ROUNDS};
use super::goal::Goal;
use super::task::Task;
use super::{Method, proof};
use crate::incumbent::{Incumbent, rounding};
use crate::{Error, Solution};

/// The relaxed problem only gives a start and a first bound, so this gap will do.
const RELAXED_TOLERANCE: f64 = 1e-4;

/// Solves `task` under `rules`. If the task keeps its start, that must follow them.
pub(super) fn solve(
    task: &Task,
    rules: Rules,
    warm: Option<&[f64]>,
    limits: &Limits,
) -> Result<Solution, Error> {
    let model = task.model;
    if model.exposure.propagation.is_some() {
        let expected = "linear, with whole posts or a limit on influencers";
        return Err(im_core::check::invalid("the propagation", "a caller's own", expected).into());
    }
    let lots = Lots::new(model, task.set, rules);
    if task.keeps_start && !warm.is_some_and(|plan| lots.allows(plan)) {
        return Err(Error::InfeasibleStart);
    }
    let goal = Goal::of(model);
    let publish = |level| goal.publish(level);
    let mut incumbent = Incumbent::new(limits, true, &publish);
    let start =
        warm.map(|warm| warm.iter().zip(&lots.set.caps).map(|(share, cap)| share.min(*cap)));
    let start: Option<Vec<f64>> = start.map(Iterator::collect);
    let tolerance = task.tolerance.or(rules.whole_posts.then_some(RELAXED_TOLERANCE));
    let relaxed = Task { set: &lots.set, tolerance, ..*task };
    let relaxed = quietly(&relaxed, start.as_deref(), &mut incumbent.monitor)?;
    incumbent.reports_bound = relaxed.bound.is_some();
    let bound = relaxed.bound.map_or(f64::INFINITY, |bound| goal.level_of(bound));

    let empty = goal.level(model, &model.exposure.base);
    let allowed_gap = |level: f64| {
        (tolerance.unwrap_or(RELAXED_TOLERANCE) * goal.scale(level, empty)).max(rounding(level))
    };
    let enter = |plan: &[f64], incumbent: &mut Incumbent| {
        let wanted = allowed_gap(goal.level_of(relaxed.value));
        let level = proof::earned(model, &goal, plan, wanted, &incumbent.monitor).level;
        incumbent.enter(plan, level, bound);
    };
    if let Some(start) = start.as_ref().filter(|start| !task.keeps_start && lots.allows(start)) {
        enter(start, &mut incumbent);
    }
    let is_free_choice = task.keeps_start || !rules.whole_posts && lots.allows(&relaxed.point);
    if is_free_choice {
        enter(&relaxed.point, &mut incumbent);
    } else {
        let exchanges = task.method != Method::RuleOfThumb && relaxed.stop != Stop::Cancelled;
        let starts: Vec<&[f64]> =
            [&relaxed.point].into_iter().chain(&start).map(|plan| &plan[..]).collect();
        let mut reference = relaxed.point.clone();
        for round in 1..=if model.exposure.operators.is_some() && exchanges { ROUNDS } else { 1 } {
            let worth = Worth::new(&lots, &goal, &reference, &incumbent.monitor);
            let plan = search::run(&worth, &starts, exchanges);
            enter(&plan, &mut incumbent);
            if incumbent.monitor.is_interrupted() {
                break;
            } else if exchanges && !rules.whole_posts {
                enter(&polished(task, &plan, &mut incumbent.monitor)?, &mut incumbent);
            }
            reference = between(&reference, &plan, 1.0 / (1 + round) as f64);
        }
    }

    let is_proved = |incumbent: &Incumbent| incumbent.gap() <= allowed_gap(incumbent.value);
    let has_tangents = matches!(goal, Goal::Sum) && incumbent.reports_bound;
    if has_tangents && !is_proved(&incumbent) && relaxed.stop != Stop::Cancelled {
        let bound = bound::tightened(&lots, &relaxed.point, incumbent.value, &incumbent.monitor);
        incumbent.enter(&[], f64::NEG_INFINITY, bound);
    }
    let limit =
        Some(relaxed.stop).filter(|&stop| matches!(stop, Stop::Cancelled | Stop::WorkLimit));
    let stop = match limit.or(incumbent.monitor.cut_short()) {
        _ if is_proved(&incumbent) => Stop::Converged,
        Some(stop) => stop,
        None if relaxed.stop == Stop::TimeLimit => Stop::TimeLimit,
        None => Stop::Complete,
    };
    let solution = incumbent.finish(stop);
    Ok(Solution {
        gap: if solution.bound.is_some() { solution.gap } else { relaxed.gap },
        ..solution
    })
}

/// The best shares for the users of `plan`.
fn polished(task: &Task, plan: &[f64], monitor: &mut Monitor) -> Result<Vec<f64>, Error> {
    let mut set = task.set.clone();
    set.caps
        .iter_mut()
        .zip(plan)
        .filter(|(_, share)| **share == 0.0)
        .for_each(|(cap, _)| *cap = 0.0);
    let mut plan = plan.to_vec();
    set.trim(&mut plan);
    let mut plan = quietly(&Task { set: &set, ..*task }, Some(&plan), monitor)?.point;
    set.trim(&mut plan);
    Ok(plan)
}

/// Solves a task whose values are no progress of this run, in half of the time that is left.
fn quietly(task: &Task, warm: Option<&[f64]>, monitor: &mut Monitor) -> Result<Solution, Error> {
    let mut limits = monitor.inner().work(monitor.work_left());
    if let Some(left) = monitor.time_left() {
        limits = limits.time(left / 2);
    }
    let mut solution = task.solve(warm, &limits)?;
    drop(limits);
    solution.stop = monitor.cut_short().unwrap_or(solution.stop);
    monitor.add_work(solution.iterations);
    Ok(solution)
}
