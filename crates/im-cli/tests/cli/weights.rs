//! Weights as people have them.

use crate::Desk;

const COUNTS: &str = "from,to,weight\na,b,3\na,c,1\nb,c,5\n";

fn spread(desk: &Desk, flags: &str) -> f64 {
    desk.json(&format!("spread g.csv --seeds a {flags}"))["value"].as_f64().unwrap()
}

#[test]
fn counts_are_scaled_to_fit_each_model() {
    let desk = Desk::with(&[("g.csv", COUNTS)]);
    for (model, scheme) in [("ic", "share"), ("lt", "share"), ("gip", "mean:0.1")] {
        let flags = format!("--directed --model {model}");
        let report = desk.text(&format!("seeds g.csv -k 1 {flags}"));
        assert!(report.contains(&format!("weights {scheme}: the file's")), "{report}");
        assert!(report.contains("--reverse"), "{report}");
        assert_eq!(spread(&desk, &flags), spread(&desk, &format!("{flags} --weights {scheme}")));
    }
    assert_eq!(spread(&desk, "--directed --model lt"), 3.0);
    let missed = 5.0 / 6.0 * 1.0 / 6.0;
    assert!((spread(&desk, "--directed --model ic") - (3.0 - missed)).abs() < 0.02);
    desk.refuses("spread g.csv --seeds a --directed --model ic --weights file", "probabilit");
}

#[test]
fn schemes_rescale_the_files_weights() {
    let desk = Desk::with(&[("g.csv", COUNTS)]);
    for (scheme, total) in [("share", 2.0), ("mean:0.25", 0.75)] {
        let info = desk.json(&format!("info g.csv --directed --weights {scheme}"));
        assert!((info["total_weight"].as_f64().unwrap() - total).abs() < 1e-12, "{scheme}");
    }
}

#[test]
fn weights_of_one_count_as_none() {
    let ones = Desk::with(&[("g.csv", "from,to,weight\na,b,1\nb,c,1\nc,d,1\n")]);
    let none = Desk::with(&[("g.csv", "from,to\na,b\nb,c\nc,d\n")]);
    assert_eq!(spread(&ones, "--model ic"), spread(&none, "--model ic"));
    assert_eq!(spread(&ones, "--model ic --weights file"), 4.0);
}

#[test]
fn weights_that_are_replaced_are_not_checked() {
    let desk = Desk::with(&[("g.csv", "from,to,weight\na,b,-1\nb,a,2\nb,c,NA\n")]);
    assert_eq!(spread(&desk, "--model ic --weights const:1"), 3.0);
    desk.refuses("spread g.csv --seeds a --model ic --weights share", "negative");
}

#[test]
fn shares_into_a_node_show_that_a_file_is_directed() {
    let desk = Desk::with(&[("g.csv", "b,a,0.333333\nc,a,0.333333\nd,a,0.333333\n")]);
    assert_eq!(spread(&desk, "--model ic"), 1.0);
}
