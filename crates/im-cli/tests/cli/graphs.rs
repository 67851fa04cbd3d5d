//! `info` and `generate`.

use crate::Desk;

#[test]
fn generated_files_read_back_with_the_same_counts() {
    let desk = Desk::with(&[]);
    for family in ["lfr", "ba --weights wc", "er --probability 0.002", "sbm", "ws"] {
        let written = desk.json(&format!("generate {family} --nodes 300 -o g.txt.gz --rng-seed 5"));
        let read = desk.json("info g.txt.gz");
        assert_eq!(read["nodes"], 300);
        for key in ["nodes", "arcs", "symmetric", "components"] {
            assert_eq!(written[key], read[key], "{family}: {key}");
        }
        crate::assert_close(
            &read["total_weight"],
            written["total_weight"].as_f64().unwrap(),
            1e-12,
        );
    }
}

#[test]
fn the_report_states_its_assumptions() {
    let report = Desk::with(&[("g", "a b\nb a\nc c\n")]).text("info g");
    for assumption in ["undirected, since", "self-loops dropped: 1", "repeated edges merged: 1"] {
        assert!(report.contains(assumption), "{report}");
    }
}

#[test]
fn ambiguities_name_the_flag_that_settles_them() {
    let desk = Desk::with(&[("both", "a b 0.1\nb a 0.2\n"), ("tiny", "3 2\n1 2\n1 3\n")]);
    desk.refuses("info both", "--directed");
    assert_eq!(desk.json("info both --directed")["symmetric"], false);
    desk.refuses("info tiny", "--no-header");
    assert_eq!(desk.json("info tiny --no-header")["arcs"], 6);
    assert_eq!(desk.json("info tiny --header")["arcs"], 4);
}

#[test]
fn bad_input_is_one_line_and_loses_nothing() {
    let desk = Desk::with(&[("empty", ""), ("torn", "1 2\n2 3\n4\n"), ("old", "a b\n")]);
    desk.refuses("info empty", "empty: the file holds no data");
    desk.refuses("info torn", "torn: line 3");
    desk.refuses("info absent", "cannot read absent");
    desk.refuses("info old --weights file", "has no weights");
    desk.refuses("info old --weights heavy", "const:P");
    desk.refuses("info old --directed --undirected", "cannot be used with");
    desk.refuses("generate ws --nodes 10 --degree 3 -o old", "degree is 3");
    assert_eq!(desk.read("old"), "a b\n");
}

#[test]
fn a_common_flag_that_does_not_apply_is_noted() {
    let report = Desk::with(&[("g.txt", "a b\n")]).text("info g.txt --tolerance 3");
    assert!(report.contains("--tolerance has no effect on info"), "{report}");
}
