//! Reading and writing graph files.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};
use im_graph::{Direction, Graph, Labels, Reader, Repeats, write_edge_list, write_edge_list_to};
use proptest::prelude::*;

fn read(text: impl AsRef<[u8]>) -> Graph {
    Reader::new().read_from(text.as_ref()).unwrap().graph
}

fn labelled_arcs(graph: &Graph) -> Vec<(&str, &str, f64)> {
    let mut arcs: Vec<_> =
        graph.arcs().map(|(u, v, w)| (graph.label(u), graph.label(v), w)).collect();
    arcs.sort_by_key(|&(u, v, _)| (u, v));
    arcs
}

#[test]
fn every_spelling_gives_the_same_graph() {
    let clean = "1 2 0.5\n2 3 0.25\n";
    let mut gzipped = GzEncoder::new(Vec::new(), Compression::fast());
    gzipped.write_all(clean.as_bytes()).unwrap();
    let utf16 = format!("\u{feff}{clean}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let spellings = [
        "\u{feff}1\t2\t0.5\r\n2\t3\t0.25",
        "\n# remark\n  1   2\t.5 # strong\r2 3 2.5e-1\r",
        "1,2,0.5\n,,\n\"2\", 3 ,0.25,\n",
        "1 2 0,5\n2 3 0,25\n",
        "1\t2 0.5\n2\t3 0.25\n",
        "1,2,0.5 # strong, old\n2,3,0.25\n",
        "My network;;\nWeight;From;To\n0,5;1;2\n0,25;2;3\n",
        ",source,target,kind,weight\n0,1,2,a b,0.5\n1,2,3,\"c\nd\",0.25\n",
        "a|b|weight\n1|2|0.5\n2|3|0.25\n2|1|0.5\n3|3|9\n",
        "3 2\n1 2 0.5\n2 3 0.25\n",
        "% sym posweighted\n1 2 0.5 1165070617\n2 3 0.25 1116504904\n",
        "%%MatrixMarket matrix coordinate real symmetric\n% remark\n3 3 2\n1 2 0.5\n2 3 0.25\n",
    ];
    let spellings = spellings.map(|text| text.as_bytes().to_vec());
    for bytes in spellings.into_iter().chain([gzipped.finish().unwrap(), utf16]) {
        assert_eq!(read(&bytes), read(clean), "{}", String::from_utf8_lossy(&bytes));
    }
}

#[test]
fn labels_stay_text() {
    let graph = read(b"Jos\xe9 Ng,007\n7,99999999999999999999999\n");
    assert!(graph.labels().iter().eq(["Jos\u{e9} Ng", "007", "7", "99999999999999999999999"]));
}

#[test]
fn one_label_never_splits_in_two() {
    assert_eq!(read("Ana Li,b\nAna\u{a0}Li,c\n").node_count(), 3);
    let mixed = Reader::new().read_from(&b"Zo\xc3\xab a\nZo\xeb b\n"[..]);
    assert!(mixed.unwrap_err().to_string().contains("line 2: it is not valid UTF-8"));
}

#[test]
fn doubtful_first_lines_are_noted_or_can_be_declared() {
    assert_eq!(read("a b 0,5\nb c 0,25\n"), read("a b\t0.5\nb c\t0.25\n"));
    assert_eq!(read("a b 0,5\nb c 0,25\n").total_weight(), 1.5);
    let doubtful = Reader::new().read_from("user,friend\nann,bob\n".as_bytes()).unwrap();
    assert!(doubtful.notes[0].contains("could be a header"));
    let counted = Reader::new().header(true).read_from("9 9\n1 2 0.5\n".as_bytes()).unwrap();
    assert_eq!(counted.graph, read("1 2 0.5\n"));
}

#[test]
fn a_flag_beats_the_file_which_beats_the_default() {
    let declared = "# Directed graph (each unordered pair of nodes is saved once)\n1 2\n";
    assert_eq!((read("1 2\n").arc_count(), read(declared).arc_count()), (2, 1));
    let forced = Reader::new().direction(Direction::Undirected).read_from(declared.as_bytes());
    assert_eq!(forced.unwrap().graph.arc_count(), 2);
}

#[test]
fn repeats_and_loops_follow_the_options() {
    let text = "a b 1\na b 3\nb b 2\n".as_bytes();
    let reader = Reader::new().direction(Direction::Directed).keep_self_loops(true);
    for (repeats, weight) in [(Repeats::Sum, 4.0), (Repeats::Max, 3.0), (Repeats::First, 1.0)] {
        let loaded = reader.clone().repeats(repeats).read_from(text).unwrap();
        assert_eq!(labelled_arcs(&loaded.graph), [("a", "b", weight), ("b", "b", 2.0)]);
        assert_eq!((loaded.repeats, loaded.self_loops), (1, 1));
    }
}

#[test]
fn matrix_market_keeps_isolated_nodes() {
    let graph = read("%MatrixMarket matrix coordinate pattern general\n4 4 1\n3 1\n");
    assert_eq!((graph.node_count(), labelled_arcs(&graph)), (4, vec![("3", "1", 1.0)]));
}

#[test]
fn bad_files_name_the_cause() {
    let matrix = |rest| format!("%%MatrixMarket matrix coordinate pattern general\n{rest}");
    let cases = [
        ("".into(), "no data"),
        ("# only a comment\n\n".into(), "no data"),
        ("source,target\n".into(), "no data"),
        ("1 2\n\n3\n4 5\n".into(), "line 3: the target is missing"),
        ("1 2\n2 3\n3 4 5\n".into(), "line 3: it has 3 fields"),
        ("1 2 0.5\n2 3\n".into(), "line 2: the weight is missing"),
        ("1 2 1\n2 3 heavy\n".into(), "line 2: the weight \"heavy\" is not a number"),
        ("1 2\n2 3 0.5\n3 4 0.5\n".into(), "line 1: \"1 2\" is neither an edge with a weight"),
        ("1 2 NaN\n".into(), "line 1: the weight \"NaN\" is not a finite number"),
        ("1 2 -1\n".into(), "line 1: the weight -1 is negative"),
        ("1 2 1,234\n".into(), "ambiguous"),
        ("1 2 0.5\n2 1 0.7\n".into(), "not undirected"),
        ("1 2 0.5\n1 2 0.7\n".into(), "listed with weights 0.5 and 0.7"),
        ("3 2\n1 2\n1 3\n".into(), "could be a header or data"),
        ("1,2\n\"3,4\n5,6\n".into(), "line 2: a quote"),
        ("PK\u{3}\u{4}\0\0".into(), "binary"),
        ("% bip unweighted\n1 1\n".into(), "two-mode"),
        (matrix("2 3 0\n"), "not square"),
        (matrix("2 2 1\n1 3\n"), "line 3: \"3\" is not an index"),
        (matrix("2 2 5\n1 2\n"), "announces 5 entries"),
        (matrix("4000000000 4000000000 1\n1 2\n"), "in no entry"),
    ];
    for (text, cause) in cases {
        let message = Reader::new().read_from(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(cause), "{text:?}: {message}");
    }
}

#[test]
fn a_failed_write_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("graph.txt.gz");
    let graph = read("a b\n");
    write_edge_list(&graph, &path).unwrap();
    let unwritable = graph.with_labels(Labels::distinct(["a", "b\nc"]).unwrap()).unwrap();
    assert!(write_edge_list(&unwritable, &path).is_err());
    assert_eq!(im_graph::read(&path).unwrap(), graph);
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

proptest! {
    #[test]
    fn what_is_written_reads_back(
        labels in prop::collection::btree_set("[ -~\té]{1,5}|[0-3 ,]{1,3}|source|target", 6),
        edges in prop::collection::btree_map((0..6_u32, 0..6_u32), 0.0..2.0, 0..12),
        weighted: bool,
    ) {
        let graph = if weighted {
            Graph::from_edges(Direction::Directed, 6, edges.iter().map(|(&(u, v), &w)| (u, v, w)))
        } else {
            Graph::from_edges(Direction::Undirected, 6, edges.into_keys())
        };
        let graph = graph.unwrap().with_labels(Labels::distinct(&labels).unwrap()).unwrap();
        let mut text = Vec::new();
        write_edge_list_to(&graph, &mut text).unwrap();
        let back = read(text);
        prop_assert_eq!(labelled_arcs(&back), labelled_arcs(&graph));
        prop_assert_eq!(back.node_count(), 6);
    }

    #[test]
    fn arbitrary_text_is_read_or_refused(text in "(%MatrixMarket\n)?([0-3 \t,;\"#\n\r.é-]|to|from){0,60}") {
        match Reader::new().read_from(text.as_bytes()) {
            Ok(loaded) => prop_assert!(loaded.graph.node_count() > 0),
            Err(error) => prop_assert!(!error.to_string().contains('\n')),
        }
    }
}
