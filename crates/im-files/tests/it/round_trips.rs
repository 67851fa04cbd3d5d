//! What is written reads back, and what is damaged is read or refused.

use im_files::graph::Reader;
use im_files::save::write_csv;
use im_files::table::{Column, ReadOptions, Table};
use im_files::{Frame, Source};
use im_graph::{Direction, Graph, Labels, Repeats};
use proptest::prelude::*;

const LABEL: &str =
    "[ -~\té\u{a0}]{1,5}|[0-3 ,'=]{1,3}|source|target|graph|\\[|\\*Vertices|<graphml>|\\{\\}";

const SAMPLES: [&str; 13] = [
    ",a,b,c\na,0,2,0\nb,0,-,0.5\nc,1,,\n",
    "# GMT Mon Jan 1 00:00:00 2024\na b \"c d\"\nb\n",
    "Title\n,From;To;Weight\r\n0;\"a\nb\";c;1.234,5\n1;c;é;12%\n",
    "% bip weighted\n1 1 4 1165070617\n",
    "1 2 {'weight': 0.5, 'a': ('b', \"c\")}\n2 3 {}\n",
    "%%MatrixMarket matrix coordinate real general\n3 3 2\n1 2 0.5\n2 3 1\n",
    "*Vertices 3\n1 \"a b\"\n*Arcs\n1 2 0.5\n*Edgeslist\n1 2 3\n*Matrix\n0 1 0\n0 0 1\n1 0 0\n",
    "graph [ directed 1 node [ id 1 label \"a&amp;\nb\" ] edge [ source 1 target 1 weight 2 ] ]",
    "<?xml version='1.0' encoding='latin1'?><graphml><key id='w'><default>1</default></key><graph><edge source='a' target='b'><data key='w'><![CDATA[2]]></data></edge></graph></graphml>",
    "<gexf><graph><attributes class='edge'><attribute id='0' title='w'><default>1</default></attribute></attributes><nodes><node id='a' label='&#233;'><nodes><node id='b'/></nodes></node></nodes><edges><edge source='a' target='b' type='mutual'><attvalues><attvalue for='0' value='2' end='3'/></attvalues></edge></edges></graph></gexf>",
    r#"{"directed": true, "nodes": [{"id": "\u00e9\n", "at": [1, {"x": NaN}]}, {"id": "é"}], "links": [{"source": 0, "target": {"index": 1}, "w": 2}, [1, 0, {"w": null}]]}"#,
    "Title\n*Vertices 3 1\n1 \"a \"é\" &#34;\" [1-2]\n2 b c 0.5\n*Matrix\n1 0\n*Edges\n1: 1 3 [2]\n",
    "graph [\nnode [\nid a é\nname \"&eacute;\" ]\nedge [\nsource a é\ntarget a é\ndirected 0 ] ]",
];

fn sorted_arcs(graph: &Graph) -> Vec<(&str, &str, f64)> {
    let mut arcs: Vec<_> =
        graph.arcs().map(|(u, v, w)| (graph.label(u), graph.label(v), w)).collect();
    arcs.sort_by_key(|&(u, v, _)| (u, v));
    arcs
}

fn assert_read_or_refused(bytes: &[u8]) {
    match Reader::new().read(bytes) {
        Ok(loaded) => assert!(loaded.graph.node_count() > 0),
        Err(error) => assert!(!error.to_string().contains('\n'), "{error}"),
    }
}

#[test]
fn a_failed_write_keeps_the_old_file() {
    let folder = tempfile::tempdir().unwrap();
    let graph = Graph::builder(Direction::Undirected).build([("a", "b")]).unwrap();
    let unwritable = graph.with_labels(Labels::distinct(["a", "b\0"]).unwrap()).unwrap();
    for name in ["graph.txt.gz", "graph.graphml"] {
        let path = folder.path().join(name);
        im_files::graph::write(&graph, &path).unwrap();
        assert!(im_files::graph::write(&unwritable, &path).is_err());
        assert_eq!(im_files::graph::read(&path).unwrap(), graph);
    }
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 2);
}

#[test]
fn a_csv_graph_holds_no_formula() {
    let labels = ["=1+1", "@ana", "'=x", "-1", "b", "alone,=2", "+3"];
    let graph =
        Graph::from_edges(Direction::Directed, 7, [(0, 1), (1, 2), (2, 3), (3, 4)]).unwrap();
    let graph = graph.with_labels(Labels::distinct(labels).unwrap()).unwrap();
    let file = tempfile::Builder::new().suffix(".csv").tempfile().unwrap();
    im_files::graph::write(&graph, file.path()).unwrap();
    let text = std::fs::read_to_string(file.path()).unwrap();
    assert!(text.contains("\n\"'=1+1\",\"'@ana\",Directed,apostrophe\n"), "{text}");
    assert!(text.starts_with("# Isolated node:,\"alone,=2\"\n# Isolated node: +3\n"), "{text}");
    assert_eq!(im_files::graph::read(file.path()).unwrap(), graph);

    let unguarded = Reader::new().read(&b"source,target,type\n\"'=x\",'@a,Directed\n"[..]);
    assert!(unguarded.unwrap().graph.labels().iter().eq(["'=x", "'@a"]));
}

#[test]
fn every_truncation_is_read_or_refused() {
    for sample in SAMPLES.map(str::as_bytes) {
        (0..=sample.len()).for_each(|end| assert_read_or_refused(&sample[..end]));
    }
}

proptest! {
    #[test]
    fn graphs_read_back(
        labels in prop::collection::btree_set(LABEL, 6).prop_map(Vec::from_iter).prop_shuffle(),
        edges in prop::collection::btree_map((0..6_u32, 0..6_u32), prop_oneof![0.0..2.0, Just(1.234), Just(1e9)], 0..12),
        is_weighted: bool,
        name in "g\\.(txt|csv|graphml)(\\.gz)?",
    ) {
        let graph = if is_weighted {
            Graph::from_edges(Direction::Directed, 6, edges.iter().map(|(&(u, v), &w)| (u, v, w)))
        } else {
            Graph::from_edges(Direction::Undirected, 6, edges.into_keys())
        };
        let graph = graph?.with_labels(Labels::distinct(&labels)?)?;
        let folder = tempfile::tempdir()?;
        im_files::graph::write(&graph, folder.path().join(&name))?;
        let back = im_files::graph::read(folder.path().join(&name))?;
        prop_assert_eq!(sorted_arcs(&back), sorted_arcs(&graph));
        prop_assert!(back.node_count() == 6 && back.nodes_of(&labels).is_ok());
    }

    #[test]
    fn results_read_back_and_hold_no_formula(rows in prop::collection::btree_map(LABEL, -1e4..1e4_f64, 1..6)) {
        let (columns @ [node, amount], mut text) = (["node", "amount"].map(Column::required), Vec::new());
        let frame = Frame::new().labels("node", rows.keys()).numbers("amount", rows.values().copied());
        write_csv(&frame, ',', &mut text)?;
        prop_assert!(String::from_utf8_lossy(&text).lines().all(|line| !line[1..].starts_with(['=', '+', '-', '@', '\t'])));

        let (labels, mut found) = (Labels::distinct(rows.keys())?, Vec::new());
        Table::read(&text[..], &columns, &ReadOptions::new(), |table| {
            while let Some(row) = table.next_row()? {
                found.push((row.distinct_node(node, &labels, "the network", &mut [])?, row.number(amount)?));
            }
            Ok(())
        })?;
        prop_assert_eq!(found, Vec::from_iter((0..).zip(rows.into_values())));
    }

    #[test]
    fn a_frame_reads_as_its_csv_does(
        rows in prop::collection::vec((-1..9_i64, 0..9_i64, prop_oneof![0.0..2.0, Just(1.0), Just(-1.0)]), 1..90),
        width in 2..4_usize,
    ) {
        let mut frame = Frame::new()
            .integers("source", rows.iter().map(|row| row.0))
            .integers("target", rows.iter().map(|row| row.1))
            .numbers("weight", rows.iter().map(|row| row.2));
        frame.columns.truncate(width);
        let mut text = Vec::new();
        write_csv(&frame, ',', &mut text)?;
        let reader = Reader::new().repeats(Repeats::Sum).options(ReadOptions::new().decimal('.'));
        let graph = |source: Source| reader.read(source).ok().map(|loaded| loaded.graph);
        prop_assert_eq!(graph(frame.into()), graph(text[..].into()));
    }

    #[test]
    fn integer_rows_read_as_the_plain_path_reads_them(
        rows in prop::collection::vec(("0?[0-9]{1,2}|[1-9][0-9]{17,20}|x", "[0-9]", "0\\.[0-9]{1,3}|[1-9]|1e-2", "\n|\n|\r\n|\r| \n|\n\n"), 60..160),
        mark in "[ \t,;|]",
        is_weighted: bool,
    ) {
        let line = |(from, to, weight, end): &(String, String, String, String)| {
            format!("{from}{mark}{to}{}{end}", if is_weighted { format!("{mark}{weight}") } else { String::new() })
        };
        let text: String = rows.iter().map(line).collect();
        let read = |options| Reader::new().repeats(Repeats::Sum).options(options).read(text.as_bytes());
        // Naming the comment marks turns the tuned path off.
        prop_assert_eq!(read(ReadOptions::new())?.graph, read(ReadOptions::new().comments("#"))?.graph);
    }

    #[test]
    fn damaged_files_are_read_or_refused(
        sample in prop::sample::select(&SAMPLES[..]),
        changes in prop::collection::vec((any::<prop::sample::Index>(), any::<u8>()), 1..6),
    ) {
        let mut bytes = sample.as_bytes().to_vec();
        changes.iter().for_each(|(at, byte)| *at.get_mut(&mut bytes) = *byte);
        assert_read_or_refused(&bytes);
    }

    #[test]
    fn arbitrary_bytes_are_read_or_refused(
        text in "(%MatrixMarket\n)?([0-3 \t,;\"#\n\r.é{}'-]|to|from){0,60}",
        json in r#"\{"(links|nodes)":\[([\[\]{},:01]|"(id|source|target|\\u?[d8é]{0,4})":?|null){0,30}"#,
        bytes: Vec<u8>,
    ) {
        assert_read_or_refused(json.as_bytes());
        assert_read_or_refused(text.as_bytes());
        assert_read_or_refused(&bytes);
    }
}
