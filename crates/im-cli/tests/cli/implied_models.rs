//! The model and the weights that a file implies.

use crate::{Desk, assert_close};

#[test]
fn a_stray_weight_is_refused_with_its_line() {
    let fan = String::from_iter((0..20).map(|leaf| format!("s,v{leaf},0.02\n")));
    let desk = Desk::with(&[]);
    for (strays, model, cause) in [
        ("q,z,1.2\n", "ic", "t.csv: line 22: \"q\" -> \"z\" has the weight 1.2"),
        ("q,z,0.5\nr,z,0.51\n", "lt", "line 23: \"r\" -> \"z\" has the weight 0.51, and those"),
        ("q,z,20\n", "gip", "line 22"),
    ] {
        desk.write("t.csv", format!("source,target,weight\n{fan}{strays}"));
        let command = format!("spread t.csv --directed --model {model} --seeds s");
        desk.refuses(&command, cause);
        assert!(desk.json(&format!("{command} --weights mean:0.05"))["value"].is_number());
    }
}

#[test]
fn only_counts_are_rescaled() {
    let spread = "spread t.csv --directed --model ic --seeds a";
    let desk = Desk::with(&[("t.csv", "source,target,weight\na,c,3\nb,c,1\n")]);
    assert_close(&desk.json(spread)["value"], 1.75, 0.02);
    desk.write("t.csv", "source,target,probability\na,c,30\nb,c,10\n");
    desk.refuses(spread, "line 2");
    desk.write("t.csv", "source,target,weight\na,c,0.9\nb,c,0.8\n");
    desk.refuses("seeds t.csv -k 2", "--model ic if they are probabilities, or --weights mean:0.1");
    desk.write("t.csv", "source,target,influence_probability\na,c,0.25\n");
    assert_close(&desk.json(spread)["value"], 1.25, 0.02);
}

#[test]
fn probabilities_of_1_are_meant_and_stay_so() {
    let desk = Desk::with(&[("t.csv", "source,target,probability\na,c,1.0\nb,c,1.0\n")]);
    for file in ["out.csv", "out.txt", "out.graphml"] {
        desk.text(&format!("convert t.csv --directed -o {file}"));
    }
    for file in ["t.csv", "out.csv", "out.txt", "out.graphml"] {
        let spread = desk.json(&format!("spread {file} --directed --model ic --seeds a"));
        assert_eq!(spread["value"], 2.0, "{file}");
    }
}

#[test]
fn a_learnt_graph_gets_its_model() {
    let events = "cascade,node,time\n1,a,0\n1,c,1\n2,b,0\n2,c,1\n3,a,0\n4,a,0\n4,b,0\n";
    let desk = Desk::with(&[("g.txt", "a c\nb c\n"), ("log.csv", events)]);
    let value = |flags: String| desk.json(&format!("spread {flags} --seeds a,b"))["value"].clone();
    for model in ["ic", "lt"] {
        for file in ["w.csv", "w.txt", "w.graphml"] {
            desk.text(&format!(
                "learn g.txt --directed --cascades log.csv --model {model} -o {file}"
            ));
            desk.text(&format!("convert {file} -o copy.tsv"));
            let expected = value(format!("{file} --model {model}"));
            assert_eq!(
                [value(file.to_owned()), value("copy.tsv".into())],
                [expected.clone(), expected]
            );
        }
    }
    assert!(desk.text("block w.csv -k 1").contains("the linear threshold model"));
    assert!(desk.text("spread w.csv --seeds a --lower-threshold 1").contains("GIP with"));
    desk.write(
        "old.csv",
        "source,target,weight,low,high,trials,type\na,b,0.5,0.1,0.9,4,Directed\n",
    );
    assert_close(&desk.json("seeds old.csv -k 1 --intervals")["high_value"], 1.9, 0.02);
    for (weight, reached) in [(0.49995, 2.9999), (0.15, 2.2775), (0.6, 2.84)] {
        let arcs = format!("a,c,{weight},0.1,0.9,4\nb,c,{weight},0.1,0.9,4\n");
        desk.write("old.csv", format!("source,target,weight,low,high,trials\n{arcs}"));
        assert_close(&desk.json("spread old.csv --directed --seeds a,b")["value"], reached, 0.02);
    }
    desk.write("old.csv", desk.read("old.csv").replace("0.6", "0.45"));
    desk.text("convert old.csv --directed -o copy.csv");
    for file in ["old.csv", "copy.csv"] {
        desk.refuses(&format!("spread {file} --directed --seeds a,b"), "pass --model ic or lt");
        assert_close(
            &desk.json(&format!("spread {file} --directed --seeds a,b --model lt"))["value"],
            2.9,
            0.02,
        );
    }
}

#[test]
fn a_log_gets_the_chances_that_its_counts_support() {
    let log = "TweetID,TimeStamp,UserID,RetweetID\n1,0,ana,\n2,1,ana,\n3,2,ana,\n\
               4,3,ben,1\n5,4,ben,2\n6,5,cy,1\n";
    let desk = Desk::with(&[("log.csv", log)]);
    assert_close(&desk.json("spread --log log.csv --seeds ana")["value"], 1.0 + 0.5 + 0.25, 0.02);
    assert_eq!(desk.json("seeds --log log.csv -k 1")["seeds"][0], "ana");
    assert_eq!(desk.json("spread --log log.csv --seeds ana --weights share")["value"], 3.0);

    for file in ["out.csv", "out.txt", "out.graphml"] {
        desk.text(&format!("convert --log log.csv -o {file}"));
        desk.text(&format!("convert {file} -o copy.csv"));
        assert_eq!(desk.json("info copy.csv")["total_weight"], 3.0);
        assert!(!desk.text(&format!("info {file}")).contains("ignored"));
        for flags in ["--seeds ana", "--seeds ben --reverse", "--seeds ana --model lt"] {
            let value =
                |graph: &str| desk.json(&format!("spread {graph} {flags}"))["value"].clone();
            assert_eq!([value(file), value("copy.csv")], [(); 2].map(|()| value("--log log.csv")));
        }
    }
}

#[test]
fn seeds_that_cannot_spread_under_the_default_model_are_refused() {
    let desk = Desk::with(&[("path.txt", "1 2\n2 3\n"), ("pairs.txt", "1 2\n3 4\n5 6\n")]);
    desk.refuses("seeds path.txt -k 1", "--model ic");
    desk.refuses("compare path.txt -k 1", "--model ic");
    desk.refuses("seeds pairs.txt -k 2", "--model ic");
    assert_eq!(desk.json("seeds path.txt -k 1 --model gip")["value"], 0.0);
    assert!(desk.json("seeds path.txt -k 2")["value"].as_f64() > Some(0.0));
}

#[test]
fn learning_without_a_graph_refuses_what_its_time_limit_cannot_hold() {
    let events = String::from_iter((0..3000).map(|node| format!("1,{node},{node}\n")));
    let desk = Desk::with(&[("log.csv", &format!("cascade,node,time\n{events}"))]);
    desk.refuses("learn --cascades log.csv --time-limit 1", "that the time limit allows");
}
