//! Delimited text in every shape: read aright, or with a question whose answer reads it aright.

use im_files::Error;
use im_files::graph::Reader;
use im_files::table::ReadOptions;
use im_graph::{Direction, Graph};
use proptest::prelude::*;

use crate::cause;
use crate::files::{labelled_arcs, read};

/// The arcs as `from>to`, with `:weight` unless that is 1.
fn arcs(graph: &Graph) -> String {
    let spell = |(from, to, weight): (&str, &str, f64)| match weight {
        1.0 => format!("{from}>{to}"),
        _ => format!("{from}>{to}:{weight}"),
    };
    labelled_arcs(graph).into_iter().map(spell).collect::<Vec<_>>().join(" ")
}

fn directed() -> Reader {
    Reader::new().direction(Direction::Directed)
}

/// The graph under each way that the reader offers.
fn answers(text: &str) -> Vec<Result<Graph, Error>> {
    let interpretations = match directed().read(text.as_bytes()).map_err(cause) {
        Err(Error::Ambiguous { interpretations, .. }) => interpretations,
        other => panic!("{text:?} raises no question: {other:?}"),
    };
    let follow = |(_, settings): (_, Vec<_>)| {
        let options = settings.into_iter().fold(ReadOptions::new(), ReadOptions::with);
        directed().options(options).read(text.as_bytes()).map(|loaded| loaded.graph)
    };
    interpretations.into_iter().map(follow).collect()
}

#[test]
fn whole_records_show_the_layout() {
    let cases = [
        ("\"A, a\" \"B, b\"\n\"B, b\" \"C, c\"\n", "A, a>B, b B, b>C, c"),
        ("a,b,0.5,\"x; y\"\nb,c,0.25,\"y; z\"\n", "a>b:0.5 b>c:0.25"),
        ("source,target,text\na,b,\"1\n2\n3 4\n# 5\n\"\nb,c,\"\n6\t7\"\n", "a>b b>c"),
        ("\"from\n(id)\",\"to\n(id)\"\na,b\n", "a>b"),
        ("\"a\r\nb\",\"a\nb\"\n", "a\r\nb>a\nb"),
        ("A, a;B, b\nB, b;C, c\n", "A, a>B, b B, b>C, c"),
        ("A,a B,b {}\n", "A,a>B,b"),
        ("from to\nA,a b\n", "A,a>b"),
        ("\"Ace\" Li\tb \"c\"\n", "\"Ace\" Li>b \"c\""),
        ("\"a\\\"b\" \"c\"\n", "a\"b>c"),
        ("source,target\na,221 #4\n221 #7,b\n", "221 #7>b a>221 #4"),
        ("caller,callee,date\na,b,2020-01-01\n", "a>b"),
        ("who,whom,when\na,b,1/2/2020 10:00\n", "a>b"),
        ("a,b,2020-01-01\n", "a>b"),
        ("t,i,j\n20,1,2\n40,1,3\n", "1>2 1>3"),
        (",,Looks,Labels\nVertex 1,Vertex 2,Color,Label\na,b,,x\n", "a>b"),
        (",,Sizes\nwho,whom,n\na,b,1\n", "a>b"),
        ("user,item\n1,7\n2,7\n", "1>7 2>7"),
        ("#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \na b c\nb c\nc\n", "a>b a>c b>c"),
        ("#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \na,b,c\nb\nc\n", "a>b a>c"),
        ("#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \nA, a\tB, b\nB, b\n", "A, a>B, b"),
        ("#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \nA,a B,b\nB,b\n", "A,a>B,b"),
        ("from to\n1 a b\n2 b c\n", "a>b b>c"),
        ("\"\",\"V1\",\"V2\"\n\"1\",1,2\n\"2\",2,3\n", "1>2 2>3"),
        (",A.a,B.b\nA a,0,1\nB b,0,0\n", "A a>B b"),
    ];
    for (text, expected) in cases {
        let loaded = directed().read(text.as_bytes()).map_err(|e| format!("{text:?}: {e}"));
        assert_eq!(arcs(&loaded.unwrap().graph), expected, "{text:?}");
    }
}

#[test]
fn matrices_are_read_with_any_names() {
    let spellings = [
        ",a,b,c\na,0,2,0\nb,0,0,0.5\nc,0,0,0\n",
        "Friends,,,\nname,a,b,c\na,0,2,0\nb,0,0,0.5\nc,0,0,0\n",
        "name;a;b;c\na;-;2;\nb;;-;0,5\nc;;;-\n",
        "\"a\" \"b\" \"c\"\n\"a\" 0 2 0\n\"b\" 0 0 0.5\n\"c\" 0 0 0\n",
        "\ta\tb\tc\nc\t0\t0\t0\na\t0\t2\t0\nb\t0\t0\t0.5\n",
    ];
    for text in spellings {
        assert_eq!(arcs(&read(text)), "a>b:2 b>c:0.5", "{text:?}");
    }
    for size in [5, 64, 65, 100] {
        let row = |at: usize, one: &str, zero: &str| {
            (0..size).map(|to| if to == at + 1 { one } else { zero }).collect::<Vec<_>>().join(",")
                + "\n"
        };
        let numbers = (0..size).map(|at| at.to_string()).collect::<Vec<_>>().join(",");
        let plain: String = (0..size).map(|at| row(at, "1", "0")).collect();
        let indexed: String =
            (0..size).map(|at| format!("{at},{}", row(at, "1.0", "0.0"))).collect();
        let spellings = [
            (0..size).map(|at| row(at, "1.0e+00", "0.0e+00")).collect(),
            format!("{numbers}\n{plain}"),
            format!(",{numbers}\n{indexed}"),
            format!("id,{numbers}\n{indexed}"),
            format!(" {numbers}\n{indexed}").replace(',', " "),
            indexed,
            plain,
        ];
        for graph in spellings.map(read) {
            assert!(graph.arcs().eq((1..size as u32).map(|to| (to - 1, to, 1.0))), "{size}");
            assert_eq!((graph.node_count(), graph.has_weights()), (size, false));
        }
    }
}

#[test]
fn the_likeliest_answer_to_a_question_is_right() {
    let ticks: String = (1..12).map(|tick| format!("{} 7 8\n", 20 * tick)).collect();
    let cases = [
        ("1 2 3\n2 3\n3\n", "1>2 1>3 2>3"),
        ("1 2 3\n2 3 4 5\n", "1>2 1>3 2>3 2>4 2>5"),
        ("a,b,c\nb,c,\nc,,\n", "a>b a>c b>c"),
        ("1 2 3\n2 3 4\n3 4 1\n4 1 2\n", "1>2 1>3 2>3 2>4 3>1 3>4 4>1 4>2"),
        ("0 1 1\n0 0 1\n0 0 0\n", "1>2 1>3 2>3"),
        ("a,b,c\n0,1,1\n0,0,1\n0,0,0\n", "a>b a>c b>c"),
        ("a,0,2,0\nb,0,0,0.5\nc,0,0,0\n", "a>b:2 b>c:0.5"),
        ("userId,movieId,weight\n1,1,4\n", "left:1>right:1:4"),
        ("1240913019 11 12\n1240913039 11 13\n", "11>12 11>13"),
        ("2020-01-01,a,b\n2020-01-02,b,c\n", "a>b b>c"),
        (&ticks, "7>8"),
        ("a;b;c\nb\nc\n", "a>b a>c"),
        ("1 -> 2\n2 -> 3\n", "1>2 2>3"),
        ("a -> b 0.5\nb -> c 2\n", "a>b:0.5 b>c:2"),
        ("1::1::5::978300760\n", "left:1>right:1:5"),
        ("a: b, c\nb: c, d\n", "a>b a>c b>c b>d"),
        ("1: 2 3\n2: 3\n3:\n", "1>2 1>3 2>3"),
        ("0,a,b,0.5\n1,b,c,2\n", "a>b:0.5 b>c:2"),
        ("a,b,friend\na,c,friend\n", "a>b a>c"),
        ("A,a;B,b\nB,b;C,c\n", "A,a>B,b B,b>C,c"),
    ];
    for (text, expected) in cases {
        assert_eq!(arcs(answers(text)[0].as_ref().unwrap()), expected, "{text:?}");
    }
}

#[test]
fn so_is_the_other_answer() {
    let cases = [
        ("1 2 3\n2 3\n", "1>2 2>3"),
        ("1 2 3\n2 3 1\n3 1 2\n", "1>2:3 2>3 3>1:2"),
        ("user,item\n1,2\n2,1\n", "1>2 2>1"),
        ("1240913019 11 12\n", "1240913019>11:12"),
        ("a b c\nb c a\n", "a>b a>c b>a b>c"),
        ("a,b,0.5,x;y\n", "a>b:0.5"),
        ("A,a b\nb c\n", "A,a>b b>c"),
    ];
    for (text, expected) in cases {
        assert_eq!(arcs(answers(text)[1].as_ref().unwrap()), expected, "{text:?}");
    }
}

#[test]
fn a_first_node_with_many_edges_is_no_time() {
    let text: String = (100..200).map(|to| format!("20 {to} 3\n")).collect();
    assert_eq!(read(&text).node_count(), 101);
}

#[test]
fn what_would_give_wrong_nodes_is_refused_with_its_cause() {
    let by_networkx = |rows| format!("#x.py\n# GMT Mon Jan  1 00:00:00 2024\n# \n{rows}");
    let cases = [
        (by_networkx("Ana Lee bob\nbob\n"), "\"Lee\" starts 0 rows"),
        (by_networkx("a 1\nb {'weight': 2}\nb 0\n"), "multiline adjacency list"),
        (",a,b,c\na,0,1,NA\nb,1,0,1\nc,0,1,0\n".into(), "\"NA\" of the matrix"),
        (",a,b\na,False,True\nb,True,False\n".into(), "\"False\" of the matrix"),
        ("id,a,b,d\na,0,2,0\nb,1,0,3\nc,0,1,0\n".into(), "a row \"c\", but no such column"),
        ("user,7,8,9\n1,0,1,1\n2,1,0,0\n".into(), "incidence matrix"),
        ("0 1 1 0 1\n1 0 1 0 0\n0 0 0 1 1\n".into(), "incidence matrix"),
        (by_networkx("a #b\n#b\n"), "labels that start like them"),
        ("(1, 2)\n(2, 3)\n".into(), "tuples"),
        ("1\t2,3\n2\t1,3\n3\t1\n".into(), "several neighbours"),
    ];
    for (text, cause) in cases {
        let error = directed().check_weights(false).read(text.as_bytes()).unwrap_err();
        assert!(error.to_string().contains(cause), "{text:?}: {error}");
    }
}

proptest! {
    /// The rule of Python's `csv` module, which pandas uses: quotes only where the delimiter needs them.
    #[test]
    fn awkward_labels_read_back_or_are_refused(
        labels in prop::collection::btree_set("[a-cé\",;|'][a-c \t\r\n\",;|#é]{0,4}[a-cé\",;|\n]", 4),
        mark in "[,;\t |→]",
        has_header: bool,
        is_weighted: bool,
    ) {
        let labels = Vec::from_iter(labels);
        let quote = |label: &String| match label.contains(&mark) || label.contains(['"', '\r', '\n']) {
            true => format!("\"{}\"", label.replace('"', "\"\"")),
            false => label.clone(),
        };
        prop_assume!(mark != " " || !labels.concat().contains('\t'));
        let pairs = [(0, 1), (0, 2), (1, 2), (2, 3), (3, 0)].map(|(from, to)| (&labels[from], &labels[to]));
        let (heading, weight) = if is_weighted { (format!("{mark}weight"), format!("{mark}0.5")) } else { Default::default() };
        let mut text = if has_header { format!("source{mark}target{heading}\n") } else { String::new() };
        text.extend(pairs.map(|(from, to)| format!("{}{mark}{}{weight}\n", quote(from), quote(to))));
        let expected = pairs.map(|(from, to)| (&**from, &**to, if is_weighted { 0.5 } else { 1.0 }));

        let told = directed().options(ReadOptions::new().delimiter(mark.parse()?)).read(text.as_bytes())?;
        prop_assert_eq!(labelled_arcs(&told.graph), expected);
        match directed().read(text.as_bytes()) {
            // The delimiter is never guessed to be an arrow, and always to be a tab that most rows hold.
            _ if mark == "→" || mark != "\t" && !has_header && text.matches('\t').count() >= 4 => {}
            Ok(guessed) => prop_assert_eq!(guessed.graph, told.graph, "{:?}", text),
            Err(error) => prop_assert!(!has_header, "{:?}: {}", text, error),
        }
    }
}
