//! Workbooks, encodings and labels, with the flags that the errors advise.

#[path = "../../../im-files/tests/it/packing.rs"]
mod packing;

use packing::{rows, workbook, zip};

use crate::{Desk, assert_close};

#[test]
fn a_workbook_with_several_sheets_asks_for_one() {
    let desk = Desk::with(&[("path.txt", "a b\n")]);
    let edges = rows(&[&["source", "target", "weight"], &["17", "Ng, Ada", "1.234"]]);
    let agents = rows(&[&["agent", "opinion", "resistance"], &["a", "1", "1"], &["b", "0.5", "1"]]);
    desk.write("book.xlsx", workbook(&[("Agents", &agents), ("Edges", &edges)]));

    desk.refuses("info book.xlsx", "--sheet Edges");
    desk.refuses("info book.xlsx --sheet Links", "no sheet is called");
    desk.refuses("info path.txt --sheet Edges", "no workbook");
    for flags in ["", " --decimal comma --delimiter semicolon --encoding gbk"] {
        let info = desk.json(&format!("info book.xlsx --sheet Edges --directed{flags}"));
        assert_close(&info["total_weight"], 1.234, 1e-6);
    }
    let opinion = "opinion path.txt --agents book.xlsx --norm 1 --budget 0.1";
    desk.refuses(opinion, "--sheet book.xlsx:Agents");
    let answer = desk.json(&format!("{opinion} --sheet book.xlsx:Agents"));
    assert_close(&answer["initial_value"], 1.5, 1e-6);
}

#[test]
fn a_sheet_of_remarks_is_passed_over_and_the_report_says_so() {
    let desk = Desk::with(&[("path.txt", "a b\n")]);
    let remarks = rows(&[&["Exported on Monday"]]);
    let numbers = rows(&[&["node", "value"], &["a", "2"], &["b", "3"]]);
    desk.write("book.xlsx", workbook(&[("Read me", &remarks), ("Data", &numbers)]));
    let spread = "spread path.txt --model ic";
    let info = "info book.xlsx --column source=node --column target=value";
    for command in [info, &format!("{spread} --seeds a --values book.xlsx")] {
        assert!(desk.text(command).contains("the sheet \"Data\""), "{command}");
    }
    desk.refuses(&format!("{spread} --seeds-file book.xlsx"), "several sheets");
}

#[test]
fn the_name_inside_a_zip_tells_the_format() {
    let desk = Desk::with(&[]);
    desk.write("graph.zip", zip(&[("graph.mtx", "5 5 1\n1 2 0.5\n")]));
    assert_eq!(desk.json("info graph.zip")["nodes"], 5);
}

#[test]
fn every_format_takes_an_encoding() {
    let texts = [
        "@ b\n",
        "*Vertices 1\n1 \"@\"\n",
        "graph [ node [ id 1 label \"@\" ] ]",
        "{\"links\": [[\"@\", \"b\"]]}",
        "<?xml version='1.0' encoding='latin1'?><graphml><graph><node id='@'/></graph></graphml>",
        "<gexf><graph><nodes><node id='@'/></nodes></graph></gexf>",
    ];
    let desk = Desk::with(&[]);
    for text in texts {
        desk.write("g", Vec::from_iter(text.bytes().map(|b| if b == b'@' { 0xdf } else { b })));
        desk.text("convert g --encoding cp1251 -o out.graphml");
        assert!(desk.read("out.graphml").contains('Я'), "{text}");
        if text.contains("latin1") {
            desk.text("convert g -o out.graphml");
            assert!(desk.read("out.graphml").contains('ß'));
            desk.write("g", text.replace('@', "ß"));
            desk.refuses(
                "info g",
                "declares another encoding, but looks like UTF-8; pass --encoding utf-8",
            );
        } else {
            desk.refuses("info g", "--encoding windows-1252");
        }
    }
}

#[test]
fn an_unknown_label_names_the_attribute_that_holds_it() {
    let graph =
        r#"{"nodes": [{"id": 0, "name": "ana"}, {"id": 1, "name": "ben"}], "links": [[0, 1]]}"#;
    let desk = Desk::with(&[("g.json", graph), ("seeds.txt", "ana\n"), ("g.txt", "a b\n")]);
    assert!(desk.text("info g.json").contains("--column label=name"));
    for seeds in ["--seeds ana", "--seeds-file seeds.txt"] {
        let spread = format!("spread g.json --model ic {seeds}");
        desk.refuses(&spread, "pass --column label=name");
        assert_close(&desk.json(&format!("{spread} --column label=name"))["value"], 2.0, 1e-9);
    }
    desk.refuses("info g.txt --column label=name", "no attributes");
}
