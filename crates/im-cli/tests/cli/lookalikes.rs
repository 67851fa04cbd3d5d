//! Labels that differ only in case or a final period are asked about, in every kind of table.

use serde_json::{Value, json};

use crate::Desk;

/// Asserts that `command` asks, and returns its answers with the labels merged and kept apart.
#[track_caller]
fn both_ways(desk: &Desk, command: &str) -> [Value; 2] {
    desk.refuses(command, "could be one label or two; pass --lookalikes merge");
    ["merge", "keep"].map(|rule| desk.json(&format!("{command} --lookalikes {rule}")))
}

#[test]
fn a_graph_asks() {
    for slip in ["ANA", "ana", "Ana.", "\" Ana\""] {
        let desk = Desk::with(&[("t.csv", &format!("from,to\nAna,Ben\n{slip},Cy\nDi,Ed\n"))]);
        let [merged, kept] =
            both_ways(&desk, "spread t.csv --model ic --weights const:1 --seeds Ana");
        assert_eq!([&merged["value"], &kept["value"]], [3.0, 2.0], "{slip}");
    }
    let graphml =
        r#"<graphml><graph><node id="Ana"/><edge source="ANA" target="Ben"/></graph></graphml>"#;
    let json = r#"[{"source": "Ana", "target": "Ben"}, {"source": "ANA", "target": "Ben"}]"#;
    let matrix = ",Ana,ANA,Ben\nAna,0,0,1\nANA,0,0,1\nBen,0,0,0\n";
    for text in [graphml, json, matrix, "Ana Ben\nANA Ben\n"] {
        let [merged, kept] = both_ways(&Desk::with(&[("t", text)]), "info t");
        assert_eq!([&merged["nodes"], &kept["nodes"]], [2, 3], "{text}");
    }
}

#[test]
fn symbols_declared_nodes_and_our_own_files_stay_apart() {
    let desk = Desk::with(&[("symbols", "a b\nA b\n"), ("names", "Ana Ben\nANA Ben\n")]);
    assert_eq!(desk.json("info symbols")["nodes"], 3);
    for file in ["t.graphml", "t.csv", "t.tsv", "t.txt"] {
        desk.text(&format!("convert names --lookalikes keep -o {file}"));
        assert_eq!(desk.json(&format!("info {file}"))["nodes"], 3, "{file}");
        assert!(desk.text(&format!("info {file}")).contains("look alike, but are different"));
        assert_eq!(desk.json(&format!("info {file} --lookalikes merge"))["nodes"], 2, "{file}");
    }
}

#[test]
fn tables_about_nodes_follow_the_rule() {
    let desk = Desk::with(&[
        ("g", "Ana Ben\nBen Cy\n"),
        ("values", "node,value\nANA,5\nBen,1\nCy,1\n"),
        ("agents", "agent,opinion\nAna,1\nBen,0\nCy,0\nANA,0\n"),
    ]);
    let spread = "spread g --model ic --weights const:1 --seeds Ben --values values";
    desk.refuses(spread, "\"ANA\" is not in the network, though \"Ana\" is");
    assert_eq!(desk.json(&format!("{spread} --lookalikes merge"))["value"], 7.0);
    let typed = "spread g --model ic --weights const:1 --seeds ANA --lookalikes merge";
    assert_eq!(desk.json(typed)["value"], 3.0);
    desk.refuses("campaign g --budget 1 --advertiser ANA", "though \"Ana\" is (see --lookalikes)");
    desk.text("opinion g --agents agents --norm 1 --budget 1 --lookalikes keep -o own.csv");
    desk.text("opinion g --agents own.csv --norm 1 --budget 1");
    desk.refuses("opinion g --agents agents --norm 1 --budget 1", "could be one label or two");
}

#[test]
fn cascades_ask_among_themselves_and_beside_their_network() {
    let learn = "learn g --directed --cascades c --method counting -o out.csv";
    for log in [
        "cascade,node,time\nx,Ana,0\nx,Ben,1\ny,ANA,0\ny,Ben,1\n",
        "cascade,node,time\nx,ANA,0\nx,Ben,1\ny,ANA,0\ny,Ben,1\n",
        "cascade,node,time\nsong,Ana,0\nSong,Ben,1\nfilm,Ana,0\nfilm,Ben,1\n",
        "Ana Ben 1 Cy 2\nANA Ben 1\n",
    ] {
        let desk = Desk::with(&[("g", "Ana Ben\nBen Cy\n"), ("c", log)]);
        desk.refuses(learn, "could be one label or two; pass --lookalikes merge");
        desk.text(&format!("{learn} --lookalikes merge"));
        assert!(desk.read("out.csv").contains("Ana,Ben,1.0,"), "{log}{}", desk.read("out.csv"));
    }
}

#[test]
fn a_network_that_keeps_a_pair_apart_does_so_for_its_cascades() {
    let desk = Desk::with(&[
        ("names", "ann bob\nAnn cy\n"),
        ("log", "id,time,screen_name,retweeted_id\n1,1,ann,\n2,2,bob,1\n3,3,Ann,\n4,4,cy,3\n"),
    ]);
    desk.text("convert names --directed --lookalikes keep -o g.csv");
    assert_eq!(desk.json("learn g.csv --cascades log --method counting")["mean_weight"], 1.0);
}

#[test]
fn logs_and_platforms_ask() {
    let desk = Desk::with(&[
        ("log", "1,1,ana,-1\n2,2,ben,1\n3,3,Ana,2\n"),
        ("one", "ana ben\n"),
        ("other", "Ana cy\n"),
        ("p", "platform,kind,file\nx,direct,one\ny,direct,other\n"),
    ]);
    let [merged, kept] = both_ways(&desk, "info --log log");
    assert_eq!([&merged["nodes"], &kept["nodes"]], [2, 3]);
    let [merged, kept] = both_ways(&desk, "campaign --platforms p --budget 100");
    assert_eq!([&merged["reach"], &kept["reach"]], [3, 4]);
}

#[test]
fn a_declared_pair_settles_no_other_label() {
    let nodes =
        ["Ana", "ANA", "Ben", "Jose\u{301}"].map(|id| format!("<node id='{id}'/>")).concat();
    let edges = "<edge source='Ana' target='Ben'/><edge source='ANA' target='Jose\u{301}'/>";
    let desk = Desk::with(&[
        ("one", "ben Jos\u{e9}\nAna ben\n"),
        ("other", &format!("<graphml><graph>{nodes}{edges}</graph></graphml>")),
        ("p", "platform,kind,file\nx,direct,one\ny,direct,other\n"),
    ]);
    let [merged, kept] = both_ways(&desk, "campaign --platforms p --budget 100");
    assert_eq!([&merged["reach"], &kept["reach"]], [3, 5]);
}

#[test]
fn screen_names_have_no_case() {
    let log = "id,created,screenName,text\n1,1,Ana,hi\n2,2,ben,RT @ana: hi\n3,3,cy,RT @ANA: hi\n";
    let desk = Desk::with(&[("log", log)]);
    assert_eq!(desk.json("info --log log")["nodes"], 3);
    assert!(desk.text("info --log log").contains("\"ana\" are merged"));
    assert_eq!(desk.json("info --log log --lookalikes keep")["nodes"], 5);
    desk.write("users", "user,price\nANA,7\n");
    assert_eq!(desk.json("spread --log log --weights const:1 --seeds ANA")["value"], 3.0);
    assert_eq!(
        desk.json("campaign --log log --users users --advertiser BEN --budget 99")["pay"]["Ana"],
        7.0
    );
    desk.write("ids", log.replace("screenName", "user"));
    desk.refuses("info --log ids", "could be one label or two");
}

#[test]
fn channels_ask_but_not_beside_their_keywords() {
    let desk = Desk::with(&[
        ("ads", "campaign,cost,clicks\nMugs,10,5\nmugs,10,5\nLamps,10,1\n"),
        ("keywords", "campaign,keyword,cost,clicks\nMugs,mugs,10,5\nLamps,lamps,10,1\n"),
        ("trials", "channel,customer,successes,failures\nTV,ana,2,1\ntv,ben,2,1\n"),
    ]);
    for (file, channels) in [("ads", [2, 3]), ("trials", [1, 2])] {
        let [merged, kept] = both_ways(&desk, &format!("allocate {file} --budget 10"));
        assert_eq!([&merged["channels"], &kept["channels"]], channels);
    }
    assert_eq!(desk.json("allocate keywords --budget 10")["spend"], json!({"Mugs": 10.0}));
}

#[test]
fn every_spelling_counts_towards_the_kind_of_a_channel() {
    let table = "campaign,spend,Results,Result indicator\nMugs,800,40,purchase\n\
                 Film,10,1,purchase\nFILM,190,9000,reach\n";
    let plan = Desk::with(&[("ads", table)]).json("allocate ads --budget 1000 --lookalikes merge");
    assert_eq!(plan["spend"], json!({"Mugs": 800.0, "Film": 200.0}));
}
