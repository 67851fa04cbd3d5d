//! Cascades from files in each format.

use im_diffusion::CascadeLog;
use im_files::table::ReadOptions;
use im_files::{CascadeFormat, DateOrder, Error, read_cascades};

use crate::cause;

fn read(text: &str) -> Result<CascadeLog, Error> {
    read_cascades(text.as_bytes(), None, &mut None, &ReadOptions::new())
}

/// Each event's cascade, node and whole time since the cascade's first.
fn listed(log: &CascadeLog) -> String {
    let start = |cascade| log.events().find(|event| event.0 == cascade).unwrap().2;
    let events = log
        .events()
        .map(|(cascade, node, time)| format!("{cascade}:{node}@{:.0}", time - start(cascade)));
    events.collect::<Vec<_>>().join(" ")
}

#[test]
fn every_format_gives_the_same_cascades() {
    for text in [
        "cascade,node,time\np,ana,5\np,ben,65\np,cai,125\nq,ben,0\n",
        "p\tana\t5\np\tben\t65\np\tcai\t125\nq\tben\t0\n",
        "Timestamp;User;Item\n5,5;ana;p\n65,5;ben;p\n125,5;cai;p\n1;ben;q\n",
        "cascade,node,time\np,ana,2021-03-04 23:59\np,ben,2021-03-05T01:00+01:00\np,cai,5 Mar 2021 00:01\nq,ben,2021-01-01\n",
        "url,user,date,time\np,ana,13/03/2021,10:00\np,ben,13/03/2021,10:01\np,cai,13/03/2021,10:02\nq,ben,1/1/2021,0:00\n",
        "cascade,node,date,time\np,ana,20210304,10:00\np,ben,20210304,10:01\np,cai,20210304,10:02\nq,ben,20210101,0:00\n",
        "ana ben 60 cai 120.0 \nben\n",
        "ana,cai,120,ben,60\r\nben\r\n",
        "TweetID,TimeStamp,UserID,RetweetID\n1,5,ana,-1\n2,65,ben,1\n3,125,cai,2\n4,9,ben,\n",
    ] {
        assert_eq!(listed(&read(text).unwrap()), "0:ana@0 0:ben@60 0:cai@120 1:ben@0", "{text}");
    }
}

#[test]
fn repeats_ties_and_unsorted_rows_are_counted() {
    let log = read("p,ben,7\nq,ben,1\np,ana,2\np,ben,3\np,cai,3\np,ben,3\n").unwrap();
    assert_eq!(listed(&log), "0:ana@0 0:ben@1 0:cai@1 1:ben@0");
    assert_eq!((log.repeated_events, log.equal_times, log.unsorted_events), (2, 1, 1));
}

#[test]
fn both_spellings_of_an_accent_are_one_node() {
    for text in [
        "p,Jos\u{e9},0\nq,Jose\u{301},0\n",
        "Jos\u{e9}\nJose\u{301}\n",
        "TweetID,TimeStamp,UserID,RetweetID\n1,5,Jos\u{e9},\n2,6,Jose\u{301},1\n",
    ] {
        assert_eq!(read(text).unwrap().labels().len(), 1, "{text}");
    }
}

#[test]
fn an_author_comes_before_the_retweets_and_is_their_only_leader() {
    let text = "TweetID,TimeStamp,UserID,RetweetID,RetweetedUserID\n2,5,ben,1,ana\n1,5,ana,,\n3,6,cai,1,ana\n4,8,ben,99,dee\n5,8,cai,77,\n6,9,ben,77,\n";
    let log = read(text).unwrap();
    assert_eq!(
        (listed(&log), log.equal_times),
        ("0:ana@0 0:ben@0 0:cai@1 1:dee@0 1:ben@0 2:cai@0 2:ben@1".to_owned(), 0)
    );
    let graph = log.graph(f64::INFINITY).unwrap();
    let mut arcs: Vec<_> =
        graph.arcs().map(|(from, to, _)| [graph.label(from), graph.label(to)]).collect();
    arcs.sort_unstable();
    assert_eq!(arcs, [["ana", "ben"], ["ana", "cai"], ["dee", "ben"]]);
}

#[test]
fn doubts_are_refused_until_an_option_settles_them() {
    let dates = "p,ana,03/04/2021\np,ben,04/04/2021\n";
    assert!(matches!(read(dates).map_err(cause), Err(Error::AmbiguousDates { .. })));
    let mut order = Some(DateOrder::DayFirst);
    let log = read_cascades(dates.as_bytes(), None, &mut order, &ReadOptions::new()).unwrap();
    assert_eq!(listed(&log), "0:ana@0 0:ben@86400");

    let four = "1,0,7,-1\n2,30,8,1\n";
    assert!(matches!(read(four).map_err(cause), Err(Error::AmbiguousCascades { fields: 4 })));
    let format = Some(CascadeFormat::Retweets);
    let log = read_cascades(four.as_bytes(), format, &mut None, &ReadOptions::new()).unwrap();
    assert_eq!(listed(&log), "0:7@0 0:8@30");
}

#[test]
fn bad_rows_are_refused_with_their_line() {
    for (text, cause) in [
        ("", "no data"),
        ("cascade,node,time\n", "no data"),
        ("cascade,node,time\np,ana,1\np,ben,\n", "line 3"),
        ("cascade,node,time\np,ana,1\np,ben,NA\n", "line 3"),
        ("cascade,node,time\np,ana,1\np,ben,soon\n", "line 3"),
        ("cascade,node,time\np,ana,1\np,ben,2021-03-04\n", "line 3"),
        ("cascade,node,time\np,ana,1\np,,2\n", "line 3"),
        ("a b 1 c 2\nb\na b 1 c\n", "line 3"),
        ("a b 1 c 2\nb\na b 1 c -2\n", "line 3"),
    ] {
        let message = read(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{text}: {message}");
    }
    assert!(CascadeLog::from_events([(1, 2, f64::NAN)]).is_err());
}
