//! `allocate`.

use crate::{Desk, assert_close};

const TWINS: (&str, &str) = ("twins", "channel,customer,probability\na,x,0.5\nb,y,0.5\n");

#[test]
fn a_robust_plan_comes_with_its_adversary_and_its_rivals() {
    let desk = Desk::with(&[TWINS]);
    let plan = desk.json(
        "allocate twins --budget 10 --objective robust --uncertainty dnorm:1 --adversary --compare",
    );
    assert_close(&plan["value"], 0.96875, 1e-6);
    assert_close(&plan["allocation"]["a"], 5.0, 1e-4);
    assert_close(&plan["comparison"]["nominal"]["nominal"], 2.0 * 0.96875, 1e-6);
    assert_eq!(plan["adversary"][0]["probability"], 0.0);
}

#[test]
fn channels_have_prices_and_caps() {
    let desk = Desk::with(&[TWINS, ("terms", "channel,price,cap\na,0,1\nb,4,\n")]);
    let plan = desk.json("allocate twins --budget 8 --objective nominal --channels terms");
    assert_close(&plan["value"], 0.5 + 0.75, 1e-7);
    assert_close(&plan["spent"], 8.0, 1e-7);
}

#[test]
fn prices_may_differ_a_thousandfold() {
    let edges = ("edges", "channel,customer,probability\na,x,0.5\nb,y,0.001\nc,z,0.01\n");
    let desk = Desk::with(&[edges, ("terms", "channel,price\na,0.01\nb,0.1\nc,10\n")]);
    let plan = desk.json("allocate edges --budget 1000 --channels terms");
    assert_close(&plan["value"], 2.455, 5e-4);
    assert_eq!(plan["stop"], "converged");
}

#[test]
fn bad_input_is_named() {
    let desk = Desk::with(&[TWINS, ("counts", "channel,customer,successes,failures\na,x,-1,2\n")]);
    desk.refuses("allocate counts --budget 1", "counts: line 2: successes is -1");
    desk.refuses(
        "allocate twins --budget 1 --uncertainty dnorm:1 --method subgradient --fineness 1e-8",
        "use a coarser grid",
    );
    desk.refuses("allocate twins --budget -1", "budget is -1");
    desk.refuses("allocate twins --budget 1 --uncertainty box:1", "dnorm:G or ellipsoid:G");
}
