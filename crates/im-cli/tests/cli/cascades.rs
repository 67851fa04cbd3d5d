//! `spread` and `seeds` under IC and LT.

use serde_json::json;

use crate::{Desk, assert_close};

fn desk() -> Desk {
    Desk::with(&[
        ("g.txt", "a b 1\nb c 1\nc d 0.5\nx y 1\n"),
        ("nodes.csv", "node,cost,value\na,5,0\nb,1,0\nx,1,0\ny,9,10\n"),
        ("seeds.txt", "b\nx\n"),
        ("heavy.txt", "a c 0.7\nb c 0.7\nd e 2\n"),
    ])
}

#[test]
fn rough_estimates_are_simulated_and_hopeless_searches_end() {
    let desk = Desk::with(&[("g", "a b 1\nb c 1\nd e 0\n"), ("v", "e,1\n")]);
    for flags in ["--memory-limit 0 --candidates a", "--method celf"] {
        let found = desk.json(&format!("seeds g --directed --model ic -k 1 {flags}"));
        assert_eq!(found["value"], 3.0, "{flags}");
    }
    assert_eq!(
        desk.json("seeds g --directed --model ic -k 2 --method celf")["prefix_values"][0],
        3.0
    );
    let hopeless =
        desk.json("seeds g --directed --model ic -k 1 --values v --candidates a --tolerance 0.1");
    assert_eq!(hopeless["value"], 0.0);
}

#[test]
fn spread_has_its_error_probabilities_and_trace() {
    let desk = desk();
    for model in ["ic", "lt"] {
        let spread = format!("spread g.txt --directed --model {model}");
        let found = desk.json(&format!("{spread} --seeds a --probabilities --trace"));
        assert_close(&found["value"], 3.5, 0.01);
        assert_close(&found["std_error"], 0.005, 0.01);
        assert_close(&found["probabilities"]["d"], 0.5, 0.05);
        assert_eq!(found["trace"][2], json!({"node": "c", "by": "b", "step": 2}));
        assert_eq!(
            desk.json(&format!("{spread} --seeds-file seeds.txt --max-steps 1"))["value"],
            4.0
        );
        assert_eq!(desk.json(&format!("{spread} --seeds x --values nodes.csv"))["value"], 10.0);
    }
}

#[test]
fn every_method_finds_the_obvious_seeds() {
    let desk = desk();
    for method in ["auto", "opim", "imm", "celf", "greedy"] {
        let seeds = format!("seeds g.txt --directed --model ic --method {method}");
        let found = desk.json(&format!("{seeds} -k 2"));
        assert_eq!(found["seeds"], json!(["a", "x"]), "{method}");
        assert!(
            (found["value"].as_f64().unwrap() - 5.5).abs()
                < 4.0 * found["std_error"].as_f64().unwrap()
        );
        let bought = desk.json(&format!("{seeds} --costs nodes.csv --budget 2 --chosen d"));
        assert_eq!((bought["seeds"].as_array().unwrap().len(), &bought["spent"]), (3, &json!(2.0)));
    }
    assert!(
        desk.json("seeds g.txt --model lt --weights wc -k 1")["guarantee"].as_f64() > Some(0.9)
    );
}

#[test]
fn bad_weights_and_flags_are_named() {
    let desk = desk();
    desk.refuses(
        "spread heavy.txt --directed --model ic --weights file --seeds a",
        r#""d" -> "e" is 2"#,
    );
    desk.refuses(
        "spread heavy.txt --directed --model lt --weights file --seeds a",
        r#"node "c" sum to 1.4"#,
    );
    desk.refuses("seeds g.txt --model ic -k 1 --epsilon 0.7", "epsilon is 0.7");
    desk.refuses(
        "seeds g.txt --model gip --weights const:0.1 -k 1 --method celf",
        "not submodular",
    );
    desk.refuses("seeds g.txt --model ic -k 1 --discount 0.1", "--discount needs --model gip");
}

#[test]
fn reports_explain_a_zero_and_a_dropped_first_row() {
    let desk = desk();
    assert!(desk.text("spread g.txt --seeds a --weights const:0.1").contains("reach nobody"));
    let facts = desk.text("info g.txt --header");
    assert_eq!(facts.matches("is a header").count(), 1, "{facts}");
    desk.text("convert g.txt -o g.graphml");
    assert!(!desk.text("info g.graphml --header").contains("header"));
}
