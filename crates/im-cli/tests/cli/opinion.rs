//! `opinion`.

use crate::{Desk, assert_close};

const PAIR: (&str, &str) = ("pair", "ana ben\n");
const AGENTS: (&str, &str) = ("agents", "agent,opinion,resistance\nben,0,0.5\nana,1,0.5\n");

#[test]
fn a_follower_is_hardened_or_opened() {
    let desk = Desk::with(&[PAIR, AGENTS]);
    let command = "opinion pair --directed --agents agents --norm inf --budget 0.25";
    let lowered = desk.json(command);
    assert_close(&lowered["initial_value"], 1.5, 1e-9);
    assert_close(&lowered["value"], 1.25, 1e-9);
    assert_eq!(lowered["local"], true);
    assert_close(&lowered["bound"], 1.001, 1e-9);
    assert_close(&lowered["resistance"]["ben"], 0.75, 1e-9);
    assert_close(&desk.json(&format!("{command} --maximize"))["value"], 1.75, 1e-9);
}

#[test]
fn random_agents_and_heuristics_are_declared() {
    let text =
        Desk::with(&[("ring", "a b\nb c\nc d\nd a\n")]).text("opinion ring --norm 0 --budget 1");
    assert!(text.contains("drawn at random") && text.contains("only local: a heuristic"), "{text}");
}

#[test]
fn bad_input_is_named() {
    let desk = Desk::with(&[PAIR, ("few", "agent,opinion,resistance\nana,1,0.5\n")]);
    desk.refuses(
        "opinion pair --agents few --norm 1 --budget 1",
        "few: the agent \"ben\" is in the network",
    );
    desk.refuses("opinion pair --norm -1 --budget 1", "the norm p is -1");
}
