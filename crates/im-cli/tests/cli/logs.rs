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
    desk.refuses(daily, "pass --dates day-first or month-first");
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
fn old_originals_and_missing_dates_do_not_lengthen_a_log() {
    for (old, span) in [
        ("1599990000,ana,,quote|retweet", 3600),
        ("0,ana,,", 3600),
        ("1599990000,ana,,api|retweet", 13600),
    ] {
        let log = format!(
            "id,timestamp_utc,user_id,retweeted_id,collected_via\n\
             1,{old}\n2,,ana,,\n3,1600000000,ben,1,\n4,1600003600,cy,1,\n"
        );
        let report =
            Desk::with(&[("log", &log)]).text("campaign --log log --budget 2 --period 3600");
        assert!(report.contains(&format!("3600 of the log's {span} seconds")), "{report}");
    }
}

#[test]
fn old_originals_count_at_their_own_rate() {
    let rows = (1..=30).map(|at| {
        let (posted, retweeted) = (1_600_086_400 - 864_000 * at, 1_600_000_000 + 86_400 * (at % 2));
        format!("{at},{posted},ana,,retweet\n{},{retweeted},u{at},{at},\n", 100 + at)
    });
    let log =
        format!("id,timestamp_utc,user_id,retweeted_id,collected_via\n{}", String::from_iter(rows));
    let plan = Desk::with(&[("log", &log)]).json("campaign --log log --budget 1e6 --period 86400");
    crate::assert_close(&plan["posts"]["ana"], 0.1, 1e-9);
}

#[test]
fn without_counts_a_follower_sees_a_post_once() {
    let posts: String = (10..110).map(|id| format!("{id},1,ed,-1\n")).collect();
    let log = format!("1,1,ana,-1\n2,3,ben,1\n3,4,cy,1\n4,5,di,10\n{posts}");
    let desk = Desk::with(&[("log", &log)]);
    let plan = desk.json("campaign --log log --budget 1000");
    assert_eq!(plan["impressions_by_user"], serde_json::json!({"ed": 100.0, "ana": 2.0}));
    assert_eq!(plan["impressions"], 102.0);
    assert_eq!(desk.json("campaign --log log --budget 1000 --posts-seen 10")["impressions"], 30.0);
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

#[test]
fn a_header_of_tweets_shows_the_delimiter_to_learn() {
    let log = "id,created_at,author_id,referenced_tweets.retweeted.id,text\n\
               1,2021-03-01T10:00:00Z,70,,a b {} c\n2,2021-03-01T11:00:00Z,71,1,RT a {} c\n";
    assert_eq!(Desk::with(&[("log", log)]).json("learn --cascades log")["events"], 2);
}

#[test]
fn a_feed_is_as_long_as_the_given_rates_make_it() {
    let desk = Desk::with(&[
        ("log", "1,1,ana,-1\n2,2,ben,1\n3,3,ben,-1\n4,4,cy,3\n"),
        ("users", "user,repost_rate\nben,3\n"),
    ]);
    let plan = desk.json("campaign --log log --users users --budget 100");
    crate::assert_close(&plan["impressions_by_user"]["ben"], 1.0, 1e-9);
}
