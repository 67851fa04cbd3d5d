//! GEXF, JSON, the dialects of GML and Pajek, and the formats that are refused.

use im_files::graph::{Format, Loaded, Reader};
use im_files::table::{Field, Limit, ReadOptions};
use im_files::{Error, Source};
use im_graph::Repeats;

use crate::cause;
use crate::files::labelled_arcs;

fn load(text: impl AsRef<[u8]>) -> Loaded {
    Reader::new().read(text.as_ref()).unwrap()
}

fn labels(loaded: &Loaded) -> Vec<&str> {
    loaded.graph.labels().iter().collect()
}

fn gexf(graph: &str) -> String {
    format!("<gexf><meta/><graph defaultedgetype='directed'>{graph}</graph></gexf>")
}

#[test]
fn every_dialect_gives_the_same_mixed_graph() {
    let texts = [
        &gexf(
            "<nodes><node id='0' label='a x'><nodes><node id='b'/></nodes></node><node id='c'/></nodes>
             <edges><edge source='0' target='b' weight='0.5'/><edge source='b' target='c' type='mutual'/></edges>",
        ),
        &gexf(
            "<attributes class='node'><attribute id='0' title='age'/></attributes>
             <attributes class='edge'><attribute id='0' title='Weight'><default>1</default></attribute></attributes>
             <edges><edge source='a x' target='b' weight='1.0'><attvalues><attvalue for='0' value='0.5'/></attvalues></edge>
             <edge source='b' target='c' type='undirected'/></edges>",
        ),
        r#"{"links": [{"source": "a x", "target": "b", "weight": 5e-1, "key": 0},
            {"source": "b", "target": "c", "weight": null, "directed": false}], "graph": {"nodes": [[]]},
            "nodes": [{"id": "a\u0020x", "age": NaN}, {"id": "b"}, {"id": "c"}], "directed": true}"#,
        r#"{"directed": true, "nodes": [{"name": "a x"}, {"name": "b"}, {"name": "c"}], "links": [
            {"source": 0, "target": 1, "value": 0.5}, {"source": 1, "target": 2}, {"source": 2, "target": 1}]}"#,
        r#"{"directed": true, "nodes": [{"id": "a x"}, {"id": "b"}, {"id": "c"}],
            "edges": [[0, 1, 0.5], [1, 2], [2, 1, {"weight": 1}]]}"#,
        r#"{"options": {"type": "mixed"}, "nodes": [{"key": "a x"}, {"key": "b"}, {"key": "c"}], "edges": [
            {"source": "a x", "target": "b", "attributes": {"weight": 0.5}},
            {"source": {"id": "b", "x": 1}, "target": "c", "undirected": true}]}"#,
        r#"[{"from": "a x", "to": "b", "weight": 0.5, "directed": true}, {"from": "b", "to": "c"}]"#,
        "graph [\n directed 1\n node [\n id a x\n ]\n node [\n id b label b\n ] node [ id c ]\n edge [\n \
         source a x\n target b\n value 0.5 ] edge [ source b target c directed 0 ] ]",
        "A title\n*Vertices 3\n1 a x 0.1 0.2 [1-5]\n2 b box\n3 \"c\" ic \"Red\"\n\
         *Arcs :1 \"likes\"\n1 2 0.5 [1-3, 5]\n*Edges\n2: 2 3 [2]\n",
    ];
    for text in texts {
        let expected = [("a x", "b", 0.5), ("b", "c", 1.0), ("c", "b", 1.0)];
        assert_eq!(labelled_arcs(&load(text).graph), expected, "{text}");
    }
}

#[test]
fn a_weight_that_changes_over_time_is_a_repeat() {
    let text = gexf(
        "<edges><edge source='a' target='b'><attvalues><attvalue for='weight' value='2' end='1'/>
         <attvalue for='weight' value='3' start='2'/></attvalues></edge></edges>",
    );
    let refusal = Reader::new().read(text.as_bytes());
    assert!(matches!(
        refusal.map_err(cause),
        Err(Error::Graph(im_graph::Error::ConflictingWeights { .. }))
    ));
    let summed = Reader::new().repeats(Repeats::Sum).read(text.as_bytes()).unwrap();
    assert_eq!((summed.format, summed.graph.total_weight()), (Format::Gexf, 5.0));
    assert!(summed.notes[0].starts_with("times are ignored"));
}

#[test]
fn a_two_mode_matrix_joins_its_rows_to_its_columns() {
    let graph = load("*Vertices 3 1\n1 a\n2 x\n3 y\n*Matrix\n0 2\n").graph;
    assert_eq!(labelled_arcs(&graph), [("a", "y", 2.0), ("y", "a", 2.0)]);
}

#[test]
fn escaped_labels_are_restored() {
    let cases: [(&[u8], &[&str]); 5] = [
        (
            br#"graph [ node [ id 0 label "Andr&eacute; &yuml;&#x41;" ] node [ id 1 label "A&amp;B & C&x;" ] ]"#,
            &["André ÿA", "A&B & C&x;"],
        ),
        (
            b"*Vertices 4\n1 \"a&#34;b\\nc\"\n2 \"the \"big\" one\" 0.0 0.0\n3 \"say \"hi\"\" 0.0\n4 \"x\"\"y\"",
            &["a\"b\nc", "the \"big\" one", "say \"hi\"", "x\"y"],
        ),
        (
            br#"{"nodes": [{"id": "\ud83d\ude00\n\"\\"}, {"id": 12345678901234567890123}, {"id": [0, 1]}], "links": []}"#,
            &["😀\n\"\\", "12345678901234567890123", "(0, 1)"],
        ),
        (b"\xef\xbb\xbf{\"edges\": [[\"\xc3\xa9\", 7]]}", &["é", "7"]),
        // The second label is valid UTF-8 by chance.
        (
            b"<?xml version='1.0' encoding='windows-1251'?><graphml><graph><node id='\xdf'/><node id='\xd0\xb8'/></graph></graphml>",
            &["Я", "Рё"],
        ),
    ];
    for (text, expected) in cases {
        assert_eq!(labels(&load(text)), expected);
    }
}

#[test]
fn any_attribute_can_label_the_nodes() {
    let texts = [
        "<graphml><key id='k' for='node' attr.name='name'/><graph><node id='n0'><data key='k'>&lt; &amp;</data></node></graph></graphml>",
        &gexf(
            "<attributes class='node'><attribute id='0' title='name'/></attributes><nodes>
             <node id='7' label='n0'><attvalues><attvalue for='0' value='&lt; &amp;'/></attvalues></node></nodes>",
        ),
        r#"{"nodes": [{"id": "n0", "name": "< &"}], "links": []}"#,
        r#"graph [ node [ id 7 label "n0" name "< &" ] ]"#,
    ];
    for (text, id) in texts.into_iter().zip(["n0", "7", "n0", "7"]) {
        let by = |name: &str| {
            let options = ReadOptions::new().column("label", Field::Named(name.into()));
            Reader::new().options(options).read(text.as_bytes())
        };
        let plain = load(text);
        assert_eq!((labels(&plain), plain.label_attribute), (vec!["n0"], Some("name")));
        assert_eq!(labels(&by("name").unwrap()), ["< &"]);
        assert_eq!(labels(&by("id").unwrap()), [id]);
        assert!(by("age").unwrap_err().to_string().contains("no node has"));
    }
    let twins = r#"{"nodes": [{"id": 1, "name": "a"}, {"id": 2, "name": "a"}], "links": []}"#;
    assert_eq!(load(twins).label_attribute, None);
}

#[test]
fn what_is_not_read_is_named() {
    let cases = [
        ("", "# ana\nben 2\ncy 1\n# ben\ncy 2\n", "LGL"),
        ("", "# hub\na 0.5\nb 0.1\n", "LGL"),
        ("g.lgl", "# 1\n2 5\n", "LGL"),
        ("", "nodedef>name VARCHAR,label VARCHAR\na,A\n", "GDF"),
        ("", "/* by igraph */\ngraph {\n  0 -- 1;\n}\n", "DOT"),
        ("", "strict digraph \"my graph\"\n{ a -> b }\n", "DOT"),
        ("", "DL\nN = 2\ndata:\n0 1\n1 0\n", "UCINET"),
        ("", "HhCGGC@\n", "graph6"),
        ("", ":H`ESyTl^\n", "sparse6"),
        ("", "#header\nLEDA.GRAPH\nstring\n", "LEDA"),
        ("", "c a remark\np edge 2 1\ne 1 2\n", "DIMACS"),
        ("", "(tlp \"2.3\"\n(nodes 0 1)\n", "Tulip"),
        ("g.sif", "1 pp 2\n", "SIF"),
        ("g.tgf", "1 a\n2 b\n#\n1 2\n", "TGF"),
        ("g.pkl", "ccopy_reg\n_reconstructor\n", "pickle"),
        ("", "<?xml version='1.0'?><graph label='x'/>", "XGMML"),
        ("", r#"{"data": [], "elements": {"nodes": []}}"#, "Cytoscape"),
        ("", r#"{"graph": {}, "nodes": [], "adjacency": []}"#, "adjacency JSON"),
        ("", "{\"source\": 1, \"target\": 2}\n{\"source\": 2}", "JSON Lines"),
        ("", r#"{"nodes": [{"id": 1}, {"id": 2}], "links": [[0, 1]]}"#, "id of no node"),
        ("", r#"{"nodes": [{"id": 1}, {"id": "1"}], "links": []}"#, "two nodes"),
        ("", "[[0, 1, 1], [1, 0, 0], [1, 0, 0]]", "matrix"),
        ("", "{\"links\": [\n[1, 2]", "line 2: the JSON is cut short"),
        (
            "",
            &gexf("<nodes><node id='a'/></nodes><edges><edge source='a' target='b'/></edges>"),
            "no node",
        ),
        ("", "*Vertices 1\n1 line\nbreak 0.0 0.0\n", "line break"),
    ];
    for (name, text, cause) in cases {
        let refusal = Reader::new().read(Source::from(text.as_bytes()).named(name)).unwrap_err();
        assert!(refusal.to_string().contains(cause), "{text}: {refusal}");
    }
}

#[test]
fn an_edge_list_is_not_taken_for_another_format() {
    let texts = [
        "# 1\n1 2\n# 2\n2 3\n",
        "# friends\nana 1\nben 1\n",
        "graph theory {'weight': 1}\ntheory x {}\n",
        "DL NYC\nNYC LA\n",
        "c p\np edge\n",
        "Edge\n1 2\n2 3\n",
        "[1] [2]\n[2] [3]\n",
    ];
    for text in texts {
        let loaded = Reader::new().read(Source::from(text.as_bytes()).named("g.dot")).unwrap();
        assert_eq!((loaded.format, loaded.graph.node_count()), (Format::EdgeList, 3), "{text}");
    }
}

#[test]
fn the_limits_hold_for_gexf_and_json() {
    let json = r#"{"nodes": [{"name": "abc"}, {"name": "d"}], "links": [[0, 1], [1, 0]]}"#;
    let xml = &gexf("<nodes><node id='1' label='abc'/><node id='2'/></nodes>");
    let cases = [
        (Limit::Line, json, 5),
        (Limit::Label, json, 3),
        (Limit::Depth, json, 3),
        (Limit::Nodes, json, 2),
        (Limit::Arcs, json, 2),
        (Limit::Line, xml, 34),
        (Limit::Label, xml, 3),
        (Limit::Depth, xml, 4),
        (Limit::Nodes, xml, 2),
    ];
    for (limit, text, needed) in cases {
        let read = |most| {
            Reader::new().options(ReadOptions::new().limit(limit, most)).read(text.as_bytes())
        };
        assert!(read(needed).is_ok(), "{limit}: {text}");
        let refusal = read(needed - 1);
        assert!(
            matches!(refusal.map_err(cause), Err(Error::OverLimit { limit: own, .. }) if own == limit)
        );
    }
}
