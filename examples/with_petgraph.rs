//! A petgraph graph goes in, and the results come back onto its nodes.

use influmax::graph::petgraph::graph::{DiGraph, NodeIndex};
use influmax::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Each node has a name and a chance of hearing the news; each edge, a chance of passing it on.
    let mut office = DiGraph::<(&str, f64), f64>::new();
    let [desk, sales, legal, lab, depot, shop] =
        ["desk", "sales", "legal", "lab", "depot", "shop"].map(|name| office.add_node((name, 0.0)));
    office.extend_with_edges([
        (desk, sales, 0.8),
        (desk, legal, 0.3),
        (sales, shop, 0.7),
        (lab, depot, 0.9),
        (lab, legal, 0.5),
        (depot, shop, 0.4),
    ]);

    // A node's id is its index in petgraph.
    let graph = Graph::from_petgraph(&office, |&chance| Some(chance))?;
    let model = Cascade::independent(&graph).build()?;
    let found = Opim::new(2).run(&model)?;
    let reach = Simulate::new(&found.seeds[..]).probabilities(true).run(&model)?;

    office.node_weights_mut().zip(reach.probabilities).for_each(|(node, chance)| node.1 = chance);
    for &seed in &found.seeds {
        println!("tell {}", office[NodeIndex::new(seed as usize)].0);
    }
    for (name, chance) in office.node_weights() {
        println!("{name} hears with probability {chance:.2}");
    }
    Ok(())
}
