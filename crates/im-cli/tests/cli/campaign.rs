//! `campaign`.

use serde_json::json;

use crate::{Desk, assert_close};

/// Ana fills the feeds of Cai and Dee, and Ben that of Eli.
const FOLLOWERS: (&str, &str) = ("g", "# Directed graph\nana cai\nana dee\nben eli\n");

#[test]
fn a_graph_is_priced_by_followers_unless_a_table_says_otherwise() {
    let desk = Desk::with(&[FOLLOWERS, ("u", "Cap;User;Price\n0,25;ana;\n;ben;0\n")]);
    let plan = desk.json("campaign g --no-reposts --budget 3 --utility log:10");
    assert_close(&plan["participation"]["ana"], 0.5, 1e-5);
    assert_close(&plan["value"], 3.0 * 6_f64.ln(), 1e-6);
    assert_eq!(plan["unreachable"], json!(["ana", "ben"]));

    let plan = desk.json("campaign g --no-reposts --users u --budget 3 --utility linear");
    assert_eq!(
        (&plan["participation"], &plan["spent"]),
        (&json!({"ben": 1.0, "ana": 0.25}), &json!(1.0))
    );
    let sweep =
        desk.json("campaign g --no-reposts --advertiser ben --budget 0,2,9 --utility linear");
    assert_eq!([0, 1, 2].map(|at| sweep["sweep"][at]["value"].clone()), [1.0, 2.0, 3.0]);
}

#[test]
fn a_log_reports_its_missing_tweets() {
    let desk = Desk::with(&[("log", "1,0,ana,-1\n2,5,ana,-1\n3,9,ben,1\n4,10,ben,404\n")]);
    let plan = desk.json("campaign --log log --budget 1 --utility linear");
    assert_eq!(
        (&plan["participation"], &plan["missing_originals"]),
        (&json!({"ana": 0.25}), &json!(1))
    );
    assert_eq!(desk.json("campaign --log log --period 5 --budget 1")["participation"]["ana"], 0.5);
}

#[test]
fn platforms_are_joined_by_label() {
    let platforms = "platform,content,kind,file,users,platform_weight,content_weight\n\
                     chat,text,direct,g,,,0.2\nclips,,impressions,seen,,4,\nchat,video,direct,g,video,,1\n";
    let desk = Desk::with(&[
        FOLLOWERS,
        ("seen", "viewer,origin,share\ncai,zoe,0.5\n"),
        ("video", "user,rate\nana,1.5\n"),
        ("p", platforms),
    ]);
    let plan = desk.json("campaign --platforms p --budget 3 --utility linear");
    assert_eq!(plan["participation"], json!({"chat/video/ben": 1.0, "clips/zoe": 1.0}));
    assert_close(&plan["value"], 0.5 + 4.0 * 0.5, 1e-12);
}

#[test]
fn posts_that_go_round_between_heavy_reposters_all_count() {
    let users = "user,price,rate,repost_rate\na,1,1,100000\nb,1,1,100000\nc,1,1,1\n";
    let desk = Desk::with(&[("g", "a b\nb a\nb c\n"), ("u", users)]);
    let plan = desk.json("campaign g --directed --users u --utility linear --budget 1");
    // With r the part of reposts, b's posts fill 1/(1 + r) of each other feed.
    let value = 2.0 / (1.0 + 1e5 / (1e5 + 1.0));
    assert_close(&plan["value"], value, 1e-6);
    assert_close(&plan["bound"], value, 1e-6);
}

#[test]
fn a_run_without_time_still_encloses_the_optimum() {
    let plan =
        Desk::with(&[FOLLOWERS]).json("campaign g --budget 3 --utility log:10 --time-limit 0");
    // The best plan buys half of each seller's posts, which fills a quarter of each feed.
    let optimum = Some(3.0 * 3.5_f64.ln());
    assert!(plan["value"].as_f64() < optimum && plan["bound"].as_f64() > optimum, "{plan}");
    assert_eq!(plan["stop"], "time_limit");
}

#[test]
fn an_s_shaped_plan_claims_no_bound() {
    let desk = Desk::with(&[FOLLOWERS]);
    assert!(desk.json("campaign g --budget 1 --utility s:0.2,20")["bound"].is_null());
    assert!(desk.text("campaign g --budget 1 --utility s:0.2,20").contains("stationarity only"));
}

#[test]
fn max_min_copes_with_prices_and_shares_that_differ_widely() {
    let seen = "origin,viewer,share\nb,u,1e-3\na,v,0.1\nc,w,0.1\nb,x,1e-4\na,y,0.1\nb,y,0.1\n";
    let desk = Desk::with(&[("seen", seen), ("u", "user,price\na,1000\nb,10000\nc,1\n")]);
    let plan = desk.json("campaign --impressions seen --users u --budget 0.1 --utility maxmin");
    // A level of 1 in the feeds of x, v and w costs 1e8, 1e4 and 10.
    assert_close(&plan["value"], 0.1 / (1e8 + 1e4 + 10.0), 1e-6);
    assert_eq!((&plan["stop"], &plan["local"]), (&json!("converged"), &json!(false)));
}

#[test]
fn an_s_shaped_plan_leaves_a_poor_start_and_says_that_it_is_local() {
    let seen = "origin,viewer,share\na,w,0.2\na,x,0.2\na,y,0.2\na,z,0.2\nb,v,0.7\n";
    let desk = Desk::with(&[("seen", seen), ("u", "user,price\na,1\nb,1\n")]);
    let command = "campaign --impressions seen --users u --budget 1 --utility s:0.5,20";
    let plan = desk.json(command);
    assert_close(&plan["value"], 0.982, 1e-4);
    assert_eq!(plan["local"], true);
    assert!(desk.text(command).contains("a better plan may exist"));
}

#[test]
fn reach_takes_a_common_threshold_and_each_users_own() {
    let desk = Desk::with(&[FOLLOWERS, ("u", "user,threshold\ncai,0.9\ndee,0.9\n")]);
    let reach =
        |options: &str| desk.json(&format!("campaign g --no-reposts --budget 2.5 {options}"));
    for options in ["--utility reach:0.5", "--utility reach --reach-threshold 0.5"] {
        let plan = reach(options);
        assert_eq!((&plan["value"], &plan["reach"]), (&json!(2.0), &json!(2)));
    }
    let plan = reach("--utility reach:0.5 --users u");
    assert_eq!((&plan["value"], &plan["reach"]), (&json!(1.0), &json!(1)));
    assert!(plan["participation"]["ben"].as_f64() > Some(0.5));
    desk.refuses("campaign g --budget 1 --utility reach:0.5 --reach-threshold 0.1", "differ");
    desk.refuses("campaign g --budget 1 --utility reach:-1", "threshold is -1");
}

#[test]
fn bad_input_is_named() {
    let desk = Desk::with(&[
        FOLLOWERS,
        ("full", "a,c,0.7\nb,c,0.7\n"),
        ("cheap", "user,price\nana,1\nben,-1\n"),
        ("nan", "user,rate\nana,NaN\n"),
        ("stranger", "user,price\nzed,1\n"),
        ("twice", "user,price\nana,1\nana,2\n"),
    ]);
    desk.refuses("campaign g --budget 1 --advertiser zed", "no user is labelled \"zed\"");
    desk.refuses("campaign g --budget -1", "is -1");
    desk.refuses("campaign g --budget 1 --utility log:0", "delta is 0");
    desk.refuses("campaign --impressions full --budget 1", "feed of \"c\" sum to 1.4");
    desk.refuses("campaign --impressions g --budget 1", "no share column");
    desk.refuses("campaign g --budget 1 --users cheap", "cheap: line 3: price is -1");
    desk.refuses("campaign g --budget 1 --users nan", "line 2: the rate \"NaN\"");
    desk.refuses(
        "campaign g --budget 1 --users stranger",
        "line 2: the user \"zed\" is not in the network",
    );
    desk.refuses("campaign g --budget 1 --users twice", "line 3: the user \"ana\" is listed twice");
}
