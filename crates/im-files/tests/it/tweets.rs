//! Logs of tweets, as exporters and spreadsheets write them.

use im_files::table::{Field, ReadOptions};
use im_files::{DateOrder, Error, RetweetLog};
use im_graph::Lookalikes;

fn read(text: &str) -> RetweetLog {
    RetweetLog::read(text.as_bytes(), &ReadOptions::new())
        .unwrap_or_else(|error| panic!("{text}: {error}"))
}

/// Each arc as "author retweeter count", sorted.
fn arcs(log: &RetweetLog) -> Vec<String> {
    let graph = &log.weighted_graph;
    let line = |(from, to, count)| format!("{} {} {count}", graph.label(from), graph.label(to));
    let mut arcs: Vec<String> = graph.arcs().map(line).collect();
    arcs.sort();
    arcs
}

fn posts(log: &RetweetLog, user: &str) -> f64 {
    log.posts[log.graph.node(user).unwrap() as usize]
}

fn says(sentences: &[String], words: &str) -> bool {
    sentences.iter().any(|sentence| sentence.contains(words))
}

/// Ann (71) posts tweet 1. Bob (72) retweets it a minute later, and Cy (73) retweets the missing
/// tweet 9 of Dee (74) a minute after that.
const TWARC: &str = "\
id,conversation_id,referenced_tweets.retweeted.id,referenced_tweets.quoted.id,author_id,retweeted_user_id,retweeted_username,created_at,text,author.id,author.created_at,author.username,author.name
1,1,,8,71,,,2021-03-01T00:00:00.000Z,hi,71,2009-01-01T00:00:00.000Z,ann,A
2,2,1,,72,71,ann,2021-03-01T00:01:00.000Z,hi,72,2010-01-01T00:00:00.000Z,bob,A
3,3,9,,73,74,dee,2021-03-01T00:02:00.000Z,ho,73,2011-01-01T00:00:00.000Z,cy,A
";
const TWARC_1: &str = "\
id,created_at,parsed_created_at,user_screen_name,text,tweet_type,retweet_or_quote_id,retweet_or_quote_screen_name,retweet_or_quote_user_id,user_id,user_name
1,Mon Mar 01 00:00:00 +0000 2021,2021-03-01 00:00:00+00:00,ann,hi,quote,8,eve,75,71,A
2,Mon Mar 01 00:01:00 +0000 2021,2021-03-01 00:01:00+00:00,bob,hi,retweet,1,ann,71,72,A
3,Mon Mar 01 00:02:00 +0000 2021,2021-03-01 00:02:00+00:00,cy,ho,retweet,9,dee,74,73,A
";
const RTWEET: &str = "\
user_id,status_id,created_at,screen_name,text,is_retweet,retweet_status_id,retweet_created_at,retweet_user_id,retweet_screen_name,retweet_name,name
x71,x1,2021-03-01 00:00:00,ann,hi,FALSE,NA,NA,NA,NA,NA,A
x72,x2,2021-03-01 00:01:00,bob,hi,TRUE,x1,2021-03-01 00:00:00,x71,ann,A,A
x73,x3,2021-03-01 00:02:00,cy,ho,TRUE,x9,2020-03-01 00:00:00,x74,dee,A,A
";
const MINET: &str = "\
id,timestamp_utc,local_time,user_screen_name,text,to_userid,user_id,user_name,retweeted_id,retweeted_user,retweeted_user_id
1,1614556800,2021-03-01T01:00:00,ann,hi,75,71,A,,,
2,1614556860,2021-03-01T01:01:00,bob,hi,,72,A,1.0,ann,71.0
3,1614556920,2021-03-01T01:02:00,cy,ho,,73,A,9.0,dee,74.0
";

#[test]
fn each_export_gives_the_same_log_by_ids_or_by_names() {
    let exports = [
        (TWARC, "author.username"),
        (TWARC_1, "user_screen_name"),
        (RTWEET, "screen_name"),
        (MINET, "user_screen_name"),
    ];
    for (text, names) in exports {
        let log = read(text);
        assert_eq!(arcs(&log), ["71 72 1", "74 73 1"], "{text}");
        assert_eq!([posts(&log, "71"), posts(&log, "74"), posts(&log, "72")], [1.0, 1.0, 0.0]);
        assert_eq!((log.span, log.missing_originals, log.doubts), (Some(120.0), 1, vec![]));

        let options = ReadOptions::new().column("UserID", Field::Named(names.to_owned()));
        let log = RetweetLog::read(text.as_bytes(), &options).unwrap();
        assert_eq!(arcs(&log), ["ann bob 1", "dee cy 1"], "{text}");
    }
}

#[test]
fn a_flat_export_from_rtweet_1_shows_retweets_in_its_text() {
    let log = read(
        "created_at,id,id_str,full_text,retweeted,id,id_str,name,screen_name\n\
         2021-03-01,1.3e+18,1300000000000000001,hi,FALSE,71,71,A,ann\n\
         2021-03-02,1.3e+18,1300000000000000002,RT @ann: hi,FALSE,72,72,A,bob\n",
    );
    assert_eq!((arcs(&log), log.doubts), (vec!["ann bob 1".to_owned()], vec![]));
}

#[test]
fn ids_are_never_paired_with_names() {
    let log = read("id,user_id,screen_name,retweet_screen_name\n1,71,ann,\n2,72,bob,ann\n");
    assert_eq!(arcs(&log), ["ann bob 1"]);
    let log = read("id,user_id,retweet_id,retweet_screen_name\n1,71,,\n2,72,1,ann\n3,73,9,dee\n");
    assert!(arcs(&log) == ["71 72 1"] && says(&log.doubts, "not both ids or both names"));
}

#[test]
fn retweets_show_the_posts_that_the_log_lacks() {
    let log = read("id,user,retweet_id,retweeted_user\n11,bob,1,ann\n12,bob,2,ann\n13,cy,1,ann\n");
    assert_eq!(arcs(&log), ["ann bob 2", "ann cy 1"]);
    assert!(posts(&log, "ann") == 2.0 && !log.graph.has_weights());
    let log = read("user,tweet,retweeted_user\nbob,a b,ann\ncy,a b,ann\nNA,c d,ann\n");
    assert_eq!(arcs(&log), ["ann bob 1", "ann cy 1"]);
    assert!(posts(&log, "ann") == 1.0 && says(&log.notes, "for lack of a user: 1"));
}

#[test]
fn the_first_row_of_an_id_is_kept() {
    let log = read("1,1,ann,\n2,2,bob,1\n2,2,bob,1\n2,9,cy,1\n");
    assert_eq!((arcs(&log), log.span), (vec!["ann bob 1".to_owned()], Some(1.0)));
    assert!(
        says(&log.notes, "repeated tweets skipped: 2") && says(&log.doubts, "line 4 has the id")
    );
}

#[test]
fn rounded_ids_merge_no_posts() {
    for (near, far) in
        [("1.29403E+18", "1.29404E+18"), ("1294030472427830000", "1294040472427830000")]
    {
        let log = read(&format!(
            "id,user,retweet_id\n{near},ann,\n{near},ann,\n{near},bob,{near}\n\
             {far},cy,\n{far},dee,\n{far},bob,{far}\n"
        ));
        assert_eq!((posts(&log, "ann"), log.missing_originals), (2.0, 1));
        assert!(arcs(&log) == ["ann bob 1"] && says(&log.doubts, "rounded tweet ids"), "{log:?}");
    }
    let log = read("1294030472427835393,1,ann,\n1294030472427835394,2,cy,1.294030472427835e+18\n");
    assert!(arcs(&log) == ["ann cy 1"] && says(&log.doubts, "rounded tweet ids"));
}

#[test]
fn a_rounded_user_id_is_the_only_user_whom_it_fits() {
    let text = "id,user_id,retweeted_user_id\n1,1234567890123456789,\n2,5,1.2345678901234568e+18\n\
                3,6,1.3345678901234568e+18\n";
    let log = RetweetLog::read(text.as_bytes(), &ReadOptions::new()).unwrap();
    assert_eq!(arcs(&log), ["1.3345678901234568e+18 6 1", "1234567890123456789 5 1"]);
}

#[test]
fn a_rounded_id_that_may_be_several_users_is_refused() {
    for rows in [
        "1.29403E+18,71\n1.29403E+18,72\n",
        "1294030000000000001,\n1294030000000000002,\n71,1.29403E+18\n",
    ] {
        let text = format!("user_id,retweet_user_id\n{rows}");
        let read = |rule| RetweetLog::read(text.as_bytes(), &ReadOptions::new().lookalikes(rule));
        assert!(read(Lookalikes::Ask).unwrap_err().to_string().contains("cannot be told apart"));
        assert!(says(&read(Lookalikes::Merge).unwrap().doubts, "rounded"));
    }
}

#[test]
fn names_stand_in_for_rounded_user_ids() {
    let log = read(
        "user_id,screen_name,retweet_user_id,retweet_screen_name\n\
         1.2E+18,bob,1.2E+18,ann\n1.2E+18,cy,1.2E+18,ann\n",
    );
    assert!(arcs(&log) == ["ann bob 1", "ann cy 1"] && says(&log.notes, "has rounded the ids"));
    let log = read("user_id,retweet_user_id\n71,1.2E+18\n");
    assert!(says(&log.doubts, "rounded"));
}

#[test]
fn the_order_of_day_and_month_is_never_guessed() {
    const DAY: f64 = 86_400.0;
    let dated = |first: &str, second: &str| {
        read(&format!("id,date,user,retweet_id\n1,{first},ann,\n2,{second},bob,1\n3,NA,cy,1\n"))
    };
    assert_eq!(dated("01/03/2021", "13/03/2021").span, Some(12.0 * DAY));
    assert_eq!(dated("3/1/21", "3/13/21").span, Some(12.0 * DAY));
    assert_eq!(dated("01.03.2021", "02.03.2021").span, Some(DAY));
    assert_eq!(dated("20210228", "20210301").span, Some(DAY));

    let log = dated("01/03/2021", "02/03/2021");
    assert!(log.span.is_none() && matches!(log.rates_per(1.0), Err(Error::AmbiguousDates { .. })));
    let span = |order| log.clone().with_dates(order).unwrap().span;
    assert_eq!(
        [DateOrder::DayFirst, DateOrder::MonthFirst].map(span),
        [Some(DAY), Some(31.0 * DAY)]
    );

    let mixed = dated("13/03/2021", "03/14/2021").rates_per(1.0).unwrap_err().to_string();
    assert!(mixed.contains("line 3: the time stamp \"03/14/2021\""), "{mixed}");
    assert!(dated("01/03/2021", "13/03/2021").with_dates(DateOrder::MonthFirst).is_err());
}

#[test]
fn a_time_of_day_may_have_its_own_column() {
    let log =
        read("id,date,time,user,retweet_id\n1,2021-03-01,10:00,ann,\n2,2021-03-01,10:05,bob,1\n");
    assert_eq!(log.span, Some(300.0));
}

#[test]
fn zero_and_false_mark_own_posts() {
    for rows in ["1,ann,0,0\n2,bob,1,ann\n", "1,ann,False,\n2,bob,True,ann\n"] {
        let log = read(&format!("id,user,retweet,retweeted_user\n{rows}3,cy,,\n4,dee,9,cy\n"));
        assert_eq!(arcs(&log), ["ann bob 1", "cy dee 1"], "{rows}");
        assert_eq!(log.reposts, [0.0, 1.0, 0.0, 1.0], "{rows}");
    }
    assert_eq!(arcs(&read("0,0,ann,-1\n1,1,bob,0\n")), ["ann bob 1"]);
    assert_eq!(arcs(&read("id,user,retweet_id,retweeted_user\n1,bob,0,ann\n")), ["ann bob 1"]);
}

#[test]
fn an_at_sign_in_one_column_makes_no_second_user() {
    let arcs_of = |rows| arcs(&read(&format!("user,retweeted_user\n{rows}")));
    assert_eq!(arcs_of("bob,@ann\ncy,@bob\n"), ["@ann bob 1", "bob cy 1"]);
    assert_eq!(arcs_of("@bob,ann\n@cy,bob\n"), ["@bob @cy 1", "ann @bob 1"]);
}

#[test]
fn a_log_gives_rates_and_the_star_graph() {
    let text = "RetweetID,UserID,TimeStamp,TweetID\n1.0,ben,50,2\n,ana,0,1\n-1,ana,10,3\n2,cai,100,4\n77,cai,60,5\n77,cai,60,5\n";
    let log = RetweetLog::read(text.as_bytes(), &ReadOptions::new()).unwrap();
    let arcs: Vec<_> =
        log.graph.arcs().map(|(u, v, _)| (log.graph.label(u), log.graph.label(v))).collect();
    assert_eq!(arcs, [("ben", "cai"), ("ana", "ben")]);
    assert_eq!(log.rates_per(50.0).unwrap(), (vec![0.0, 1.0, 0.0], vec![0.5, 0.0, 1.0]));
    assert_eq!(log.missing_originals, 1);

    let clash =
        RetweetLog::read("1 0 ana -1\n1 5 ben -1\n".as_bytes(), &ReadOptions::new()).unwrap();
    assert!(clash.graph.node_count() == 1 && clash.doubts[0].contains("line 2 has the id"));
    let undated =
        RetweetLog::read("1,Mon,ana\n2,Tue,ana\n3,Wed,ben,1\n".as_bytes(), &ReadOptions::new())
            .unwrap();
    assert!(undated.graph.arc_count() == 1 && undated.rates_per(1.0).is_err());
}
