//! Graph files as other programs and people write them.

use std::io::Write;

use flate2::Compression;
use flate2::write::GzEncoder;
use im_files::Error;
use im_files::graph::Reader;
use im_files::table::{Field, Limit, ReadOptions};
use im_graph::{Direction, Graph, Lookalikes, Repeats};

use crate::cause;

pub(crate) fn read(text: impl AsRef<[u8]>) -> Graph {
    Reader::new().read(text.as_ref()).unwrap().graph
}

pub(crate) fn labelled_arcs(graph: &Graph) -> Vec<(&str, &str, f64)> {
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
        "My network\n1,2,50%\n2,3,25%\n",
        ",0,1,2\n0,1,2,0.5\n1,2,3,0.25\n",
        " source target weight\n0 1 2 0.5\n1 2 3 0.25\n",
        "to_id,FromUser,weight\n2,1,0.5\n3,2,0.25\n",
        "edge_id,u,v,w\n7,1,2,0.5\n8,2,3,0.25\n",
        "# target source kind weight\n2 1 7 0.5\n3 2 7 0.25\n",
        "\"from\" \"to\" \"weight\"\n\"1\" 1 2 0.5\n\"2\" 2 3 0.25\n",
        "Unnamed: 0,user_a,user_b,Weight (kg)\n0,1,2,0.5\n1,2,3,0.25\n",
        "Source,Target,Type,Id,Weight\n1,2,Undirected,0,0.5\n2,3,Undirected,1,0.25\n",
        "1 2 {'weight': 0.5, 'note': 'a, b: }'}\n2 3 {'at': (1, 2), 'weight': np.float64(0.25)}\n",
        "1,2,{'a': 1, 'weight': 0.5}\n2,3,{'a': 1, 'weight': 0.25}\n",
        "%MatrixMarket matrix array pattern symmetric\n3 3 2\n1 2 0.5\n2 3 0.25\n",
        "*Network x\n*Vertices 3\n*Arcs\n*Edges\n1 2 0.5 c Blue\n2 3 0.25\n*Partition p\n*Vertices 3\n1\n",
        "Creator \"x\"\ngraph\n[\n node [ id 7 label \"1\" graphics [ x 1 ] ] node [ id 2 ] node [ id 3 ]\n edge [ source 7 target 2 value 0.5 ]\n# remark\nedge [ target 3 source 2 value 0.25 ] ]",
        "<graphml><key id='d' for='edge' attr.name='weight'><default>0.25</default></key><graph edgedefault='undirected'><edge source='1' target='&#50;'><data key='d'> 0.5 </data></edge><edge source='2' target='3'/></graph></graphml>",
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
    let graph = read(b"Jos\xc3\xa9 Ng,007\n7,99999999999999999999999\n");
    assert!(graph.labels().iter().eq(["Jos\u{e9} Ng", "007", "7", "99999999999999999999999"]));
}

#[test]
fn labels_that_look_like_numbers_decide_nothing() {
    assert_eq!(read("from;to;weight\n1.1;1.2;1,250\n").total_weight(), 2.5);
    assert_eq!(read("0,1,2\na,b,0.5\n"), read("a,b,0.5\n"));
}

#[test]
fn one_label_never_splits_in_two() {
    assert_eq!(read("Ana Li,b\nAna\u{a0}Li,c\n").node_count(), 3);
    let mixed = Reader::new().read(&b"Zo\xc3\xab a\nZo\xeb b\n"[..]);
    assert!(mixed.unwrap_err().to_string().contains("line 2: it is not UTF-8"));
}

#[test]
fn doubtful_first_lines_are_noted_or_can_be_declared() {
    assert_eq!(read("a b 0,5\nb c 0,25\n"), read("a b\t0.5\nb c\t0.25\n"));
    assert_eq!(read("a b 0,5\nb c 0,25\n").total_weight(), 1.5);
    let doubtful = Reader::new().read("cy,dee\nann,bob\n".as_bytes()).unwrap();
    assert!(doubtful.notes[0].contains("could be a header"));
    let counted = Reader::new()
        .options(ReadOptions::new().header(true))
        .read("9 9\n1 2 0.5\n".as_bytes())
        .unwrap();
    assert_eq!(counted.graph, read("1 2 0.5\n"));
}

#[test]
fn a_flag_beats_the_file_which_beats_the_default() {
    let declared = "# Directed graph (each unordered pair of nodes is saved once)\n1 2\n";
    assert_eq!((read("1 2\n").arc_count(), read(declared).arc_count()), (2, 1));
    let forced = Reader::new().direction(Direction::Undirected).read(declared.as_bytes());
    assert_eq!(forced.unwrap().graph.arc_count(), 2);
}

#[test]
fn the_mean_of_repeats_counts_each_listing_once() {
    let text = "a b 1\na c 2\nb a 2\na b 9\na c 4\n".as_bytes();
    let loaded = Reader::new().repeats(Repeats::Mean).read(text).unwrap();
    assert_eq!(labelled_arcs(&loaded.graph)[..2], [("a", "b", 4.0), ("a", "c", 3.0)]);
}

#[test]
fn repeats_and_loops_follow_the_options() {
    let text = "a b 1\na b 3\nb b 2\n".as_bytes();
    let reader = Reader::new().direction(Direction::Directed).keep_self_loops(true);
    for (repeats, weight) in [(Repeats::Sum, 4.0), (Repeats::Max, 3.0), (Repeats::First, 1.0)] {
        let loaded = reader.clone().repeats(repeats).read(text).unwrap();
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
        ("PK\u{3}\u{4}\0\0".into(), "zip archive"),
        ("1 2\0".into(), "binary"),
        ("#rust,#go\n#go,zig\n".into(), "could be a comment or data"),
        ("a,b\n#c,a\n".into(), "line 2 (\"#c,a\") could be a comment"),
        ("a;b;1.200\n".into(), "ambiguous"),
        ("a,b\n#1 radio,b\nb,c\n".into(), "could be a comment"),
        (",u,v,w\na,0,1,1\nb,1,0,0\n".into(), "incidence matrix"),
        ("ad,u,v,w\na,0,1,1\nb,1,0,0\nc,1,0,0\n".into(), "incidence matrix"),
        ("a two\nlines {}\nb c {}\n".into(), "line 2: it lacks a label"),
        ("# GMT Mon Jan  1 00:00:00 2024\na 1\nb {}\n".into(), "multiline adjacency list"),
        ((0..12).map(|row| format!("{row},0,{}\n", row + 1)).collect(), "could be row numbers"),
        ("source,target,p,value\n1,2,3,4\n".into(), "both \"p\" and \"value\""),
        ("a,b\n\"c,d\ne,f\n\"g,h\n".into(), "line 2: a quote"),
        ("1 2 {'weight': 1\n2 3 {}\n".into(), "no Python dictionary"),
        ("{\"nodes\": []}".into(), "JSON"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]".into(), "id of no node"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]".into(), "two nodes"),
        ("graph [ node [ id 1 ]".into(), "ends inside"),
        ("<graphml><graph><node id='a'/>".into(), "ends inside"),
        ("<graphml><graph><edge source='a'/></graph></graphml>".into(), "the edge has no target"),
        ("<?xml version='1.0'?><svg/>".into(), "not GraphML"),
        (
            "<!DOCTYPE g [<!ENTITY e 'x'>]><graphml><graph><node id='&e;'/></graph></graphml>"
                .into(),
            "entity",
        ),
        ("*Vertices 2\n*Arcs\n1 3\n".into(), "line 3: \"3\" is not an index"),
        ("*Vertices 2\n*Matrix\n0 1\n".into(), "cut short"),
        ("*Vertices 2000000000\n*Arcs\n1 2\n".into(), "in no entry"),
        (matrix("2 3 0\n"), "not square"),
        (matrix("2 2 1\n1 3\n"), "line 3: \"3\" is not an index"),
        (matrix("2 2 5\n1 2\n"), "announces 5 entries"),
        (matrix("2000000000 2000000000 1\n1 2\n"), "in no entry"),
    ];
    for (text, cause) in cases {
        let message = Reader::new().read(text.as_bytes()).unwrap_err().to_string();
        assert!(message.contains(cause), "{text:?}: {message}");
    }
}

#[test]
fn files_that_mix_directions_are_directed() {
    let texts = [
        "Source,Target,Type\na,b,Directed\nb,c,Undirected\n",
        "*Vertices 3\n1 \"a\" 0.1 0.2\n2 b\n3 c\n*Arcslist\n1 2\n*Edges\n2 3\n",
        "*vertices 3\n1 a\n2 b\n3 c\n*matrix\n0 1 0\n0 0 1\n0 1 0\n",
        "<graphml><graph edgedefault='directed'><edge source='a' target='b'/><edge source='b' target='c' directed='false'/></graph></graphml>",
    ];
    for text in texts {
        assert_eq!(
            labelled_arcs(&read(text)),
            [("a", "b", 1.0), ("b", "c", 1.0), ("c", "b", 1.0)],
            "{text}"
        );
    }
}

#[test]
fn two_modes_stay_apart_and_times_are_no_weights() {
    let ratings = read("% bip weighted\n% 2 1 2\n1 1 4 1165070617\n1 2 5 1116504904\n");
    assert!(ratings.labels().iter().eq(["left:1", "right:1", "right:2"]));
    assert_eq!(ratings.total_weight(), 18.0);
    for text in [
        "% asym unweighted\n1 2 1 1165070617\n",
        "1 2 1165070617\n1 2 1165070618\n",
        "from to time\n1 2 7\n",
        "1,2,1289241911.72\n",
        "% sym unweighted\n1 2\n2 3 1 1100000000\n3 4\n",
    ] {
        assert!(!read(text).has_weights(), "{text}");
    }
}

#[test]
fn the_whole_file_shows_what_its_first_line_is() {
    let ring = |name: fn(u32) -> String, weight: &str| -> String {
        (0..12).map(|node| format!("{} {}{weight}\n", name(node), name((node + 1) % 12))).collect()
    };
    let number = |node: u32| (node + 1).to_string();
    assert_eq!(read(format!("12 12\n{}", ring(number, ""))), read(ring(number, "")));
    for weight in ["", " 0.5"] {
        let matrix = read(format!("14 14 12\n{}", ring(number, weight)));
        assert_eq!((matrix.node_count(), matrix.arc_count()), (14, 24));
    }
    let names = ring(|node| format!("n{node}"), "");
    assert_eq!(read(format!("gene1 gene2\n{names}")), read(&names));
    let unknown = Reader::new().read(format!("user friend\n{names}").as_bytes());
    assert!(matches!(unknown.map_err(cause), Err(Error::AmbiguousHeader { line: 1, .. })));
}

#[test]
fn options_settle_what_the_content_cannot() {
    let options = ReadOptions::new;
    let cases = [
        ("#a;b;1.200\n", options().comments("").decimal(',')),
        ("#a;b;1,200\n", options().comments("%").decimal('.')),
        (
            "b:1200:#a\n",
            options()
                .delimiter(':')
                .column("source", Field::At(2))
                .column("target", Field::At(0))
                .column("weight", Field::At(1)),
        ),
        (
            "n,to,who,weight\n1200,b,#a,1\n",
            options()
                .column("source", Field::Named("Who".into()))
                .column("weight", Field::Named("n".into())),
        ),
        (
            "\"#a\" b {'weight': 1, 'calls': 1200}\n",
            options().column("weight", Field::Named("calls".into())),
        ),
    ];
    for (text, options) in cases {
        let loaded = Reader::new()
            .direction(Direction::Directed)
            .options(options)
            .read(text.as_bytes())
            .unwrap();
        assert_eq!(labelled_arcs(&loaded.graph), [("#a", "b", 1200.0)], "{text}");
    }
}

#[test]
fn labels_that_look_alike_are_asked_about() {
    for text in ["Ana b\nana c\n", "Zo\u{eb} b\nzoe\u{308} c\n"] {
        let nodes = |rule| {
            let reader = Reader::new().options(ReadOptions::new().lookalikes(rule));
            reader.read(text.as_bytes()).map(|loaded| loaded.graph.node_count())
        };
        assert!(
            matches!(
                nodes(Lookalikes::Ask).map_err(cause),
                Err(Error::Graph(im_graph::Error::Lookalikes(_)))
            ),
            "{text}"
        );
        assert_eq!([Lookalikes::Merge, Lookalikes::Keep].map(|rule| nodes(rule).unwrap()), [3, 4]);
    }
}

#[test]
fn every_limit_refuses_one_more_than_it_allows() {
    let cases = [
        (Limit::Line, "a bcd\n", 5),
        (Limit::Line, "<graphml><graph><node id='abc'/></graph></graphml>", 16),
        (Limit::Label, "a bcd\n", 3),
        (Limit::Depth, "graph [ node [ id 1 a [ ] ] ]", 3),
        (Limit::Depth, "<graphml><graph><node id='a'/></graph></graphml>", 3),
        (Limit::Nodes, "a b\nb c\n", 3),
        (Limit::Arcs, "a b\na b\n", 2),
        (Limit::Unlisted, "*Vertices 9\n*Edges\n1 2\n", 7),
        (Limit::Size, "a b\n", 4),
    ];
    for (limit, text, needed) in cases {
        let read = |most| {
            Reader::new().options(ReadOptions::new().limit(limit, most)).read(text.as_bytes())
        };
        assert!(read(needed).is_ok(), "{text}");
        assert!(
            matches!(read(needed - 1).map_err(cause), Err(Error::OverLimit { limit: own, .. }) if own == limit),
            "{text}"
        );
    }
}

#[test]
fn a_small_gzip_cannot_become_a_huge_text() {
    let mut member = GzEncoder::new(Vec::new(), Compression::best());
    member.write_all(format!("# {}\n", "x".repeat(1 << 20)).as_bytes()).unwrap();
    let refusal = Reader::new().read(&member.finish().unwrap().repeat(100)[..]);
    assert!(matches!(
        refusal.map_err(cause),
        Err(Error::OverLimit { limit: Limit::Expansion, .. })
    ));
}
