//! `spread` and `seeds`.

use serde_json::{Value, json};

use crate::{Desk, assert_close};

fn labels(found: &Value) -> Vec<&str> {
    found["seeds"].as_array().unwrap().iter().map(|label| label.as_str().unwrap()).collect()
}

#[test]
fn every_method_reports_the_value_that_spread_confirms() {
    let desk = Desk::with(&[]);
    desk.json("generate lfr --nodes 200 -o g");
    let methods = "auto nads cds greedy degree single-discount degree-discount katz k-core \
                   collective-influence pagerank random";
    for method in methods.split(' ') {
        let found = desk.json(&format!("seeds g --model gip -k 4 --method {method}"));
        let check =
            desk.json(&format!("spread g --model gip --seeds {}", labels(&found).join(",")));
        assert_eq!((labels(&found).len(), &found["value"]), (4, &check["value"]), "{method}");
    }
}

#[test]
#[ignore = "slow"]
fn limits_and_proofs_are_reported() {
    let desk = Desk::with(&[]);
    desk.json("generate ba --nodes 200 -o g");
    let outcome = |flags| {
        let found = desk.json(&format!("seeds g --model gip -k 3 {flags}"));
        json!([found["stop"], found["proved_distance"]])
    };
    assert_eq!(outcome("--threads 1"), json!(["local_optimum", 2]));
    assert_eq!(outcome("--max-evaluations 50"), json!(["work_limit", null]));
    assert_eq!(outcome("--time-limit 0"), json!(["time_limit", null]));
}

#[test]
fn every_answer_under_gip_has_a_true_bound() {
    let costs: String = (0..60).map(|node| format!("{node},{}\n", 2 + node % 3)).collect();
    let desk = Desk::with(&[("costs", &format!("node,cost\n{costs}"))]);
    desk.json("generate ba --nodes 60 -o g");
    let exact = desk.json("seeds g -k 3 --method exact");
    assert_eq!((&exact["bound"], &exact["guarantee"]), (&exact["value"], &json!(1.0)));
    assert_eq!(
        (&exact["stop"], &exact["evidence"]),
        (&json!("converged"), &json!("no set is better"))
    );
    let number = |found: &Value, key: &str| found[key].as_f64().unwrap();
    for flags in ["-k 3", "-k 3 --method random", "-k 3 --max-evaluations 5", "-k 3 --time-limit 0"]
    {
        let found = desk.json(&format!("seeds g {flags}"));
        assert!(number(&found, "bound") >= number(&exact, "value"), "{flags}");
        assert_close(&found["guarantee"], number(&found, "value") / number(&found, "bound"), 1e-12);
    }
    let priced = |method| desk.json(&format!("seeds g --budget 7 --costs costs --method {method}"));
    let (best, greedy) = (priced("exact"), priced("greedy"));
    assert!(best["guarantee"] == 1.0 && priced("auto")["value"] == best["value"]);
    assert!((number(&best, "value")..number(&exact, "value")).contains(&number(&greedy, "bound")));
    for entry in desk.json("compare g -k 3 --methods random,exact")["methods"].as_array().unwrap() {
        assert_eq!(entry["bound"], exact["value"]);
        assert_close(&entry["guarantee"], number(entry, "value") / number(&exact, "value"), 1e-12);
    }
    desk.refuses("seeds g -k 3 --method exact --model ic", "needs --model gip");
    desk.refuses("seeds g -k 3 --prove --model ic", "needs --model gip");
}

#[test]
fn direction_and_labels_reach_the_model() {
    let desk = Desk::with(&[("g", "007;c\n\"x,y\";c\n99999999999999999999;alone\n")]);
    assert_close(&desk.json("spread g --directed --seeds 007 --seeds x,y")["value"], 0.2, 1e-12);
    assert_eq!(desk.json("spread g --directed --reverse --seeds 007 --seeds x,y")["value"], 0.0);
    assert_eq!(labels(&desk.json("seeds g -k 2 --directed")), ["007", "x,y"]);
    assert_eq!(labels(&desk.json("seeds g -k 1 --model gip --candidates alone")), ["alone"]);
}

#[test]
fn bad_input_is_named() {
    let desk = Desk::with(&[("g", "a b\nb c\n")]);
    desk.refuses("seeds g -k 0", "k is 0");
    desk.refuses("seeds g -k 4", "between 1 and 3");
    desk.refuses("seeds g -k 1 --time-limit NaN", "--time-limit");
    desk.refuses("seeds g -k 1 --method greedy --restarts 2", "--restarts");
    desk.refuses("spread g --seeds a,z", "no node is labelled \"z\"");
    desk.refuses("spread g --seeds a,a", "\"a\" is given more than once");
    desk.refuses("spread g --seeds a --weights const:-1", "is -1");
    desk.refuses("spread g --seeds a --weights const:NaN", "is NaN");
    desk.refuses("spread g --seeds a --weights const:0.5", "may never end");
}

#[test]
fn nodes_may_have_thresholds_of_their_own() {
    let desk = Desk::with(&[
        ("g", "a b\na c\n"),
        ("own", "node,lower_threshold,upper_threshold\nb,1,\n"),
        ("crossed", "node,lower,upper\nb,3,2\n"),
        ("bare", "node\nb\n"),
    ]);
    let spread = "spread g --directed --seeds a";
    assert_eq!(desk.json(spread)["value"], 0.0);
    assert_eq!(desk.json(&format!("{spread} --thresholds own"))["value"], 0.1);
    desk.refuses(&format!("{spread} --thresholds crossed"), "line 2: upper_threshold is 2");
    desk.refuses(&format!("{spread} --thresholds bare"), "has no lower_threshold");
    desk.refuses(
        &format!("{spread} --thresholds own --model ic"),
        "--thresholds needs --model gip",
    );
}
