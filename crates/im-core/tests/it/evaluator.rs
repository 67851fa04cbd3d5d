//! Limits and contract checks, as an optimizer meets them.

use std::ops::ControlFlow;
use std::time::Duration;

use im_core::{Error, Evaluator, IntoVec, Limits, NodeId, SetObjective, Stop, check};

fn total(set: &[NodeId]) -> f64 {
    set.iter().map(|&node| f64::from(node)).sum()
}

fn scan_hundred(limits: &Limits, reserve: u64) -> (usize, Option<Stop>) {
    let candidates: Vec<NodeId> = (1..=100).collect();
    let mut evaluator = Evaluator::new(&total, 101, limits).unwrap();
    let (values, stop) = evaluator.scan_additions(&[0], &candidates, reserve).unwrap();
    assert_eq!(evaluator.monitor.work(), values.len() as u64);
    (values.len(), stop)
}

#[test]
fn swaps_are_listed_row_by_row() {
    assert_eq!(total.swaps(&[1, 2, 4], &[4, 1], &[10, 20]), [13.0, 23.0, 16.0, 26.0]);
}

#[test]
fn each_limit_ends_a_scan_with_its_own_reason() {
    let none = Limits::default;
    assert_eq!(scan_hundred(&none(), 0), (100, None));
    assert_eq!(scan_hundred(&none().work(100), 0), (100, None));
    assert_eq!(scan_hundred(&none().work(21), 1), (20, Some(Stop::WorkLimit)));
    assert_eq!(scan_hundred(&none().time(Duration::ZERO), 0), (0, Some(Stop::TimeLimit)));
    let impatient = none().on_progress(|progress| match progress.work {
        0..16 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    });
    assert_eq!(scan_hundred(&impatient, 0), (16, Some(Stop::Cancelled)));
}

#[test]
fn nan_names_its_set() {
    let holed = |set: &[NodeId]| if set == [2, 7] { f64::NAN } else { 1.0 };
    let mut evaluator = Evaluator::new(&holed, 9, &Limits::default()).unwrap();
    let error = evaluator.swaps(&[1, 2], &[2, 1], &[7, 8]).unwrap_err();
    assert_eq!(error, Error::NanObjective { set: vec![2, 7] });
}

#[test]
fn checks_name_the_cause() {
    let message = |result: Result<(), Error>| result.unwrap_err().to_string();
    assert_eq!(
        message(check::each("price", &[1.0, f64::NAN], check::non_negative)),
        "price[1] is NaN, but must be a finite number of 0 or more"
    );
    assert_eq!(
        message(check::node_set("the seeds", &[3, 1, 3], 4)),
        "node 3 appears more than once in the seeds"
    );
    assert_eq!(
        message(check::candidates(5, None, 4).map(drop)),
        "k is 5, but must be between 1 and 4, the number of nodes"
    );
}

#[test]
fn lists_come_in_any_form() {
    fn list<K>(nodes: impl IntoVec<NodeId, K>) -> Vec<NodeId> {
        nodes.into_list()
    }
    let (vector, array) = (vec![0, 1], [0, 1]);
    let forms = [list(0..2), list(0..=1), list([0, 1]), list(&vector), list(&array[..])];
    assert!(forms.iter().all(|form| *form == vector));
    assert!(list([]).is_empty() && list(Vec::new()).is_empty());
}

#[test]
fn a_borrowed_objective_serves_as_an_owned_one() {
    fn of_pair(objective: impl SetObjective) -> (f64, bool) {
        (objective.value(&[1, 2]), objective.is_submodular())
    }
    let model = im_core::submodular(total);
    assert_eq!(of_pair(&model as &dyn SetObjective), (3.0, true));
}
