//! Tables of agents and of trials.

use im_files::table::ReadOptions;
use im_files::{Evidence, read_agents};
use im_graph::{Labels, Repeats};

#[test]
fn bad_agents_are_named() {
    let labels = Labels::distinct(["a", "b"]).unwrap();
    for (rows, cause) in [
        ("a,0.5,0", "line 2: resistance is 0, but must be above 0 and at most 1"),
        ("a,inf,0.5", "opinion \"inf\" is not a"),
        ("a,0.5,0.5,0.6,0.4", "min_resistance is 0.6, but must be at most max_resistance, 0.4"),
        ("a,0.5,0.9,0.1,0.8", "between its bounds"),
        ("a,0.5,0.5", "\"b\" is in the network but not in the table"),
        ("c,0.5,0.5", "\"c\" is not in the network"),
    ] {
        let other = if cause.contains("network") { "" } else { "b,0.5,0.5" };
        let text =
            format!("agent,opinion,resistance,min_resistance,max_resistance\n{rows}\n{other}");
        let read = read_agents(text.as_bytes(), &labels, Repeats::Equal, &ReadOptions::new());
        let message = read.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}

#[test]
fn bad_trials_are_named() {
    let read =
        |text: &str| Evidence::read(text.as_bytes(), false, false, &ReadOptions::new()).map(drop);
    for (result, cause) in [
        (read("channel,customer,probability\na,x,1.5\n"), "line 2: probability is 1.5"),
        (read("channel,customer,probability,lower\na,x,0.2,0.3\n"), "line 2: lower is 0.3"),
        (read("a,x,0.4,0.3\n"), "add a header"),
        (read("channel,customer,successes\na,x,1\n"), "successes and failures"),
        (read("a,x,1,2\na,x,3,4\n"), "more than once"),
    ] {
        let message = result.unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
