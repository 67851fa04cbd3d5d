//! `campaign` on logs with true follower counts, and plans that can be bought.

use serde_json::json;

use crate::{Desk, assert_close};

/// The count of `paper` is known, and that of `ghost`, who only gets retweeted, is not.
const LOG: (&str, &str) = (
    "log.csv",
    "id,user_id,user_screen_name,user_followers,retweeted_id,retweeted_user_id,retweeted_user\n\
     1,70,paper,\"500,000\",,,\n2,71,ida,40,,,\n3,71,ida,50,,,\n4,72,joe,20000,,,\n\
     5,73,kim,5,1,70,paper\n6,73,kim,5,9,74,ghost\n",
);

#[test]
fn counts_set_prices_tiers_and_audiences() {
    let desk = Desk::with(&[LOG]);
    let plan = desk.json("campaign --log log.csv --budget 1e9");
    assert_eq!(plan["pay"], json!({"70": 1e6, "72": 40000.0, "71": 200.0}));
    assert_eq!(plan["posts"], json!({"71": 2.0, "70": 1.0, "72": 1.0}));
    assert_eq!(plan["names"], json!({"70": "paper", "71": "ida", "72": "joe"}));
    for (tier, spent) in [("nano", 200.0), ("micro", 40000.0), ("macro", 1e6)] {
        assert_eq!(plan[tier], json!({"count": 1, "spent": spent}));
    }
    // Each follower sees each post once.
    assert_close(&plan["impressions_by_user"]["72"], 20000.0, 2e-3);
    assert_close(&plan["impressions"], 520_100.0, 2e-3);
    assert_close(&plan["reach"], 520_050.0, 2e-3);
    assert!(
        plan["unreachable"]
            .as_array()
            .unwrap()
            .iter()
            .all(|user| user.as_str().unwrap().starts_with('7'))
    );

    let report = desk.text("campaign --log log.csv --budget 1e9 -o plan.csv --plot plan.svg");
    assert!(report.contains("paper  1000000") && report.contains("not for sale (see --users): 1"));
    assert!(!report.contains("sales") && desk.read("plan.svg").contains("paper"));
    let table = "user,participation,name,pay,posts,impressions\n\"70\",1,\"paper\",1000000,1,";
    assert!(desk.read("plan.csv").starts_with(table));
}

#[test]
fn a_retweeter_sees_a_post_once_and_a_sliver_reaches_few() {
    let log = "id,user_screen_name,user_followers,retweeted_id\n1,ida,20,\n2,joe,300,1\n3,kim,80,1\n4,kim,80,77\n";
    let desk = Desk::with(&[("log.csv", log)]);
    let whole = desk.json("campaign --log log.csv --budget 40");
    assert_close(&whole["impressions"], 400.0, 2e-3);
    assert_close(&desk.json("campaign --log log.csv --budget 4")["reach"], 40.0, 1e-9);
    assert_eq!(desk.json("campaign --log log.csv --budget 4 --utility reach")["value"], 0.0);
    assert_eq!(desk.json("campaign --log log.csv --budget 40 --utility reach")["value"], 400.0);
}

#[test]
fn users_go_by_their_names_too() {
    let desk = Desk::with(&[LOG, ("users.csv", "user,price,followers\n@Ghost,3,\njoe,,10\n")]);
    let plan =
        desk.json("campaign --log log.csv --budget 1e9 --users users.csv --advertiser paper");
    assert_eq!(plan["pay"], json!({"71": 200.0, "72": 20.0, "74": 3.0}));
    desk.write("users.csv", "user,price\n72,1\njoe,2\n");
    desk.refuses("campaign --log log.csv --budget 1 --users users.csv", "listed twice");
}

#[test]
fn a_plan_can_be_bought() {
    let desk = Desk::with(&[LOG]);
    let plan = desk.json("campaign --log log.csv --budget 40150 --whole-posts");
    assert_eq!(plan["posts"], json!({"71": 1.0, "72": 1.0}));
    assert_eq!(plan["spent"], 40100.0);
    assert!(plan["bound"].as_f64() >= plan["value"].as_f64());
    let one = desk.json("campaign --log log.csv --budget 40150 --whole-posts --max-influencers 1");
    assert_eq!(one["pay"], json!({"72": 40000.0}));
    let none = desk.json("campaign --log log.csv --budget 99,100 --whole-posts");
    assert_eq!((&none["sweep"][0]["spent"], &none["spent"]), (&json!(0.0), &json!(100.0)));
}

#[test]
fn bluesky_and_higgs_give_their_arcs() {
    let desk = Desk::with(&[
        (
            "sky.csv",
            "uri,timestamp_utc,user_did,user_handle,repost_by_user_did,repost_by_user_handle,repost_timestamp_utc\n\
             at://p/1,100,did:a,ida.test,did:b,joe.test,160\nat://p/1,100,did:a,ida.test,,,\n\
             at://p/1,100,did:a,ida.test,did:b,joe.test,160\nat://p/2,130,did:c,handle.invalid,did:b,joe.test,190\n",
        ),
        ("higgs.txt", "5 4 10 RT\n5 6 20 MT\n5 6 20 RE\n6 4 30 RT\n5 4 40 RT\n"),
        ("tags.csv", "text,id,screenName\n#rain again,1,ida\nRT @ida: #rain again,2,joe\n"),
    ]);
    for (file, arcs) in [
        ("sky.csv", vec!["did:c,joe.test,1", "ida.test,joe.test,1"]),
        ("higgs.txt", vec!["4,5,2", "4,6,1"]),
        ("tags.csv", vec!["ida,joe,1"]),
    ] {
        desk.text(&format!("convert --log {file} -o arcs.csv"));
        let written = desk.read("arcs.csv");
        let mut found: Vec<_> =
            written.lines().filter_map(|line| Some(line.split_once(".0,0.")?.0)).collect();
        found.sort_unstable();
        assert_eq!(found, arcs);
    }
    assert!(desk.text("campaign --log sky.csv --budget 1 --period 9").contains("of the log's 90"));
}

#[test]
fn a_shortened_count_is_read_and_other_text_is_refused() {
    let with = |count: &str| Desk::with(&[(LOG.0, &LOG.1.replace("\"500,000\"", count))]);
    for count in ["500K", "500.000", "0.5M", "\"0,5 m\""] {
        assert_eq!(with(count).json("campaign --log log.csv --budget 1e9")["pay"]["70"], 1e6);
    }
    let desk = with("many");
    desk.refuses(
        "campaign --log log.csv --budget 1e9",
        "line 2: \"many\" is no count of followers",
    );
    assert_eq!(desk.json("info --log log.csv")["arcs"], 2);

    let desk = Desk::with(&[LOG, ("users.csv", "user,followers\n74,1.2K\n73,NA\n")]);
    assert_eq!(
        desk.json("campaign --log log.csv --users users.csv --budget 1e9")["pay"]["74"],
        2400.0
    );
}
