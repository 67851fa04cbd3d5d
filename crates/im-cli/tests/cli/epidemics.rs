//! Epidemics, rivals and blocking.

use serde_json::json;

use crate::{Desk, assert_close};

/// A path a, b, c, and two leaves on c.
fn desk() -> Desk {
    Desk::with(&[
        ("g.txt", "a b\nb c\nc d\nc e\n"),
        ("rates.csv", "node,recovery_rate\na,0\nb,3\n"),
        ("costs.csv", "node,cost\nb,5\nc,2\nd,1\n"),
        ("sources.csv", "source\na\n"),
    ])
}

#[test]
fn an_epidemic_has_its_size_curve_and_tree() {
    let (desk, sir) = (desk(), "spread g.txt --seeds a --model sir --infection-rate 1");
    assert_close(&desk.json(sir)["value"], 2.0, 0.03);
    assert_close(&desk.json(&format!("{sir} --recovery-rates rates.csv"))["value"], 2.5, 0.03);
    let steps = desk.json(&format!("{sir} --discrete --curve --trace --plot c.svg -o c.csv"));
    let infected =
        steps["curve"].as_array().unwrap().iter().map(|at| at["infected"]["mean"].clone());
    assert_eq!(json!(Vec::from_iter(infected)), json!([1.0, 1.0, 1.0, 2.0, 0.0]));
    assert_eq!(
        steps["trace"][2],
        json!({"node": "c", "by": "b", "step": 2, "time": 2.0, "recovery": 3.0})
    );
    assert!(desk.read("c.svg").contains("<polygon") && desk.read("c.csv").lines().count() == 6);
    let alone = desk.json("spread g.txt --seeds a --model sis --infection-rate 0 --horizon 1");
    assert_close(&alone["value"], (-1.0_f64).exp(), 0.05);
}

#[test]
fn every_method_runs_on_an_epidemic() {
    let desk = desk();
    for model in ["sir", "sir --horizon 1", "sis --horizon 1", "sis --horizon 1 --discrete"] {
        let seeds =
            format!("seeds g.txt -k 1 --infection-rate 0.7 --runs 300 --model {model} --method");
        let sampled = desk.json(&format!("{seeds} auto --tolerance 0.01"));
        assert_eq!(sampled["guarantee"].as_f64() > Some(0.53), !model.ends_with("discrete"));
        for method in ["auto --tolerance 0.01", "greedy", "nads", "bayes"] {
            assert_eq!(
                desk.json(&format!("{seeds} {method}"))["seeds"],
                json!(["c"]),
                "{model} {method}"
            );
        }
    }
}

#[test]
fn rivals_win_ties_and_are_never_our_seeds() {
    let (desk, model) = (desk(), "--model ic --weights const:1 --rivals a");
    let tied = desk.json(&format!("spread g.txt --seeds c {model}"));
    assert_eq!((&tied["value"], &tied["rival_value"]), (&json!(3.0), &json!(2.0)));
    let best = desk.json(&format!("seeds g.txt -k 1 --tolerance 0.01 {model}"));
    assert_eq!((&best["seeds"], &best["rival_value"]), (&json!(["b"]), &json!(1.0)));
    assert_eq!(best["rival_std_error"], json!(0.0));
    assert!(best["guarantee"].as_f64() > Some(0.53));
    assert_eq!(desk.json(&format!("seeds g.txt -k 4 --method degree {model}"))["value"], 4.0);
}

#[test]
fn blocking_is_scored_before_and_after() {
    let desk = desk();
    let one = desk.json("block g.txt --weights const:1 --sources-file sources.csv -k 2");
    assert_eq!(
        (&one["blocked"][0], &one["initial_value"], &one["value"]),
        (&json!("b"), &json!(5.0), &json!(1.0))
    );
    assert!(one["evidence"].as_str().unwrap().contains("heuristic") && one["note"].is_string());
    let paid = desk.json("block g.txt --weights const:1 --sources a --costs costs.csv --budget 4");
    assert_eq!((&paid["blocked"], &paid["spent"]), (&json!(["c"]), &json!(2.0)));
    let none = desk
        .json("block g.txt --sources a --costs costs.csv --budget 0.5 --max-steps 2 -o none.csv");
    assert!(none["note"].as_str().unwrap().contains("delaying") && none["stop"] == "complete");
    desk.json("spread g.txt --model ic --seeds a --blocked-file none.csv");
    let immune = desk.json("block g.txt --weights const:1 -k 1 -o immune.csv");
    assert_close(&immune["value"], 1.2, 0.02);
    let scored = desk.json(
        "spread g.txt --model ic --weights const:1 --random-source --blocked-file immune.csv",
    );
    assert_close(&scored["value"], 1.2, 0.03);
}

#[test]
fn an_endless_epidemic_obeys_the_time_limit() {
    let (desk, model) = (desk(), "--model sis --infection-rate 1 --recovery-rate 0 --horizon 1e15");
    let spread = desk.json(&format!("spread g.txt --seeds a {model} --time-limit 0.01"));
    assert_eq!((&spread["value"], &spread["stop"]), (&json!(5.0), &json!("time_limit")));
    assert!(spread["note"].as_str().unwrap().contains("before the horizon"));
    for method in ["auto", "greedy"] {
        let seeds =
            desk.json(&format!("seeds g.txt -k 1 {model} --time-limit 0.01 --method {method}"));
        assert_eq!((&seeds["value"], &seeds["stop"]), (&json!(5.0), &json!("time_limit")));
        assert!(seeds["note"].as_str().unwrap().contains("before the horizon"));
    }
}

#[test]
fn mistakes_are_named() {
    let desk = desk();
    for (flags, cause) in [
        ("--model sir", "needs --infection-rate"),
        ("--model sir --infection-rate -1", "--infection-rate is -1"),
        ("--model sir --infection-rate 1 --recovery-rate nan", "--recovery-rate is NaN"),
        ("--model sir --infection-rate 1 --discrete --recovery-rates rates.csv", r#"of "b" is 3"#),
        ("--model sis --infection-rate 1", "needs --horizon"),
        ("--model ic --horizon 1", "--horizon needs --model sir or sis"),
        ("--model ic --curve", "needs --model sir or sis"),
        ("--model ic --blocked a", r#""a" of the seeds is blocked"#),
        ("--model ic --rivals a", r#""a" of the seeds is a rival's"#),
        ("--model lt --rivals b", "needs --model ic"),
    ] {
        desk.refuses(&format!("spread g.txt --seeds a {flags}"), cause);
    }
    desk.refuses("seeds g.txt -k 1 --model ic --rivals a --chosen a", r#""a" is a rival's"#);
    desk.refuses("block g.txt -k 1 --sources a --blocked a", r#""a" of the sources is blocked"#);
    desk.refuses("block g.txt -k 5 --sources a", "at most 4");
    desk.refuses("block g.txt -k 1 --model sis --infection-rate 1 --horizon 1", "final size");
}
