//! `--log`.

use serde_json::json;

use crate::{Desk, assert_close};

/// Bob retweets Ann three times, and Cy once. Ann retweets Bob.
const LOG: (&str, &str) = (
    "log",
    "id,created_at,user,retweet_id,retweeted_user\n\
     11,01/03/2021,bob,1,ann\n12,01/03/2021,bob,2,ann\n13,01/03/2021,bob,3,ann\n\
     14,02/03/2021,bob,4,cy\n15,02/03/2021,dee,4,cy\n16,02/03/2021,ann,5,bob\n",
);

#[test]
fn a_log_is_a_network_weighted_by_retweets() {
    let desk = Desk::with(&[LOG]);
    desk.text("convert --log log -o arcs.csv");
    for (file, arcs, total) in
        [("arcs.csv", 4, 6.0), ("--log log", 4, 6.0), ("--log log --undirected", 6, 12.0)]
    {
        let info = desk.json(&format!("info {file}"));
        assert_eq!((&info["arcs"], &info["total_weight"]), (&json!(arcs), &json!(total)));
    }
    // Cy reaches Dee and Bob, and Bob reaches Ann, each in one run of two.
    assert_close(&desk.json("spread --log log --seeds cy")["value"], 2.25, 0.02);
    assert_eq!(desk.json("seeds --log log --model lt -k 1")["seeds"], json!(["cy"]));
    assert_close(
        &desk.json("spread --log log --model ic --seeds dee --reverse")["value"],
        1.5,
        0.05,
    );
    desk.refuses("info arcs.csv --log log", "cannot be used with");
    desk.refuses("info --log log --format gml", "not for a log");
}

#[test]
fn ambiguous_dates_are_asked_about_when_they_matter() {
    let desk = Desk::with(&[LOG]);
    desk.text("campaign --log log --budget 1");
    let daily = "campaign --log log --budget 1000 --period 86400";
    desk.refuses(daily, "pass --dates day-first or --dates month-first");
    // Everything is bought: 3 posts of Ann and 1 of Bob at 2, and 1 of Cy at 4.
    assert_close(&desk.json(&format!("{daily} --dates day-first"))["spent"], 12.0, 1e-6);
    assert_close(&desk.json(&format!("{daily} --dates month-first"))["spent"], 12.0 / 31.0, 1e-6);
}

#[test]
fn a_log_without_arcs_is_refused_with_advice_that_works() {
    let desk = Desk::with(&[
        ("unnamed", "id,date,user,shared\n1,0,ann,\n2,1,bob,1\n"),
        ("orphans", "id,date,user,retweet_id,via\n2,1,bob,1,ann\n"),
        ("own", "1,0,ann,-1\n2,1,bob,-1\n"),
        ("jsonl", "{\"id\": \"1\", \"text\": \"a, b\"}\n{\"id\": \"2\"}\n"),
    ]);
    for (file, cause, flag) in [
        ("unnamed", "no RetweetID", "RetweetID=shared"),
        ("orphans", "--column RetweetedUserID=", "RetweetedUserID=via"),
    ] {
        let command = format!("campaign --log {file} --budget 2");
        desk.refuses(&command, cause);
        assert_eq!(
            desk.json(&format!("{command} --column {flag}"))["participation"],
            json!({"ann": 1.0})
        );
    }
    desk.refuses("seeds --log own -k 1", "own gives no arcs");
    desk.refuses("campaign --log jsonl --budget 2", "twarc2 csv");
}

#[test]
fn old_originals_do_not_lengthen_a_log() {
    let retweets = (0..=60).map(|at| format!("{},{},u{at},1\n", at + 10, 1_600_000_000 + 60 * at));
    let retweets: String = retweets.collect();
    for (posted, span) in [(1_500_000_000, 3600), (1_599_999_900, 3700)] {
        let desk = Desk::with(&[("log", &format!("1,{posted},ana,-1\n2,,ana,-1\n{retweets}"))]);
        let report = desk.text("campaign --log log --budget 2 --period 3600");
        assert!(report.contains(&format!("3600 of the log's {span} seconds")), "{report}");
    }
}

#[test]
fn without_counts_a_follower_sees_a_post_once() {
    let desk = Desk::with(&[("log", "1,1,ana,-1\n2,2,ana,-1\n3,3,ben,1\n4,4,cy,1\n5,5,di,2\n")]);
    let impressions =
        |flags| desk.json(&format!("campaign --log log {flags}"))["impressions"].clone();
    assert_eq!(impressions("--budget 6"), 3.0);
    assert_eq!(impressions("--budget 12 --utility linear"), 6.0);
    assert_eq!(impressions("--budget 12 --delta 1000"), 3000.0);
}

#[test]
fn the_limits_on_nodes_and_arcs_hold_for_a_log() {
    let desk = Desk::with(&[LOG]);
    desk.refuses("info --log log --limit nodes=3", "--limit nodes=N");
    desk.refuses("campaign --log log --budget 1 --limit arcs=5", "--limit arcs=N");
    desk.text("info --log log --limit nodes=4 --limit arcs=6");
}

#[test]
fn opinions_are_averaged_on_the_network_of_a_log() {
    let desk = Desk::with(&[
        ("log", "1,0,ann,-1\n2,1,bob,1\n"),
        ("agents", "agent,opinion\nann,1\nann,0.6\nbob,0\n"),
    ]);
    let command = "opinion --log log --agents agents --norm 1 --budget 0.1";
    desk.refuses(command, "pass --repeats mean");
    // Ann keeps 0.8, and Bob goes halfway to her.
    assert_close(&desk.json(&format!("{command} --repeats mean"))["initial_value"], 1.2, 1e-9);
    desk.text("compare --log log --model ic -k 1");
}

#[test]
fn a_period_in_seconds_is_refused_beside_days() {
    let desk = Desk::with(&[
        ("log", "1,45364.25,ana,-1\n2,45366.25,ben,1\n"),
        ("nobody", "TweetID,TimeStamp,UserID,RetweetID\n1,1,,\n2,2,,1\n"),
    ]);
    desk.refuses("campaign --log log --budget 9 --period 86400", "must be in days");
    assert_eq!(desk.json("campaign --log log --budget 9 --period 1")["posts"]["ana"], 0.5);
    desk.refuses("info --log nobody", "no row has a UserID");
}
