//! Lowers public opinion by making a few agents more stubborn or more open.
//!
//! `cargo run --release --example opinion`

use influmax::graph::generate::BarabasiAlbert;
use influmax::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let graph = BarabasiAlbert::new(2000).generate()?;
    let model = FriedkinJohnsen::new(&graph, Agents::random(graph.node_count(), 0)).build()?;

    for budget in [10.0, 100.0, 500.0] {
        let found = Persuade::new(1.0, budget).run(&model)?;
        println!(
            "a total change of {budget:>3} takes the sum of opinions from {:.0} to {:.0} ({})",
            found.initial_value, found.value, found.stop
        );
    }

    let few = Persuade::new(0.0, 5.0).run(&model)?;
    println!("changing only five agents gives {:.0}:", few.value);
    let (agents, new) = (model.agents(), &few.resistances);
    for agent in (0..new.len()).filter(|&agent| new[agent] != agents.resistances[agent]) {
        let (opinion, old) = (agents.opinions[agent], agents.resistances[agent]);
        println!(
            "  agent {agent} with opinion {opinion:.2}: resistance {old:.3} to {:.3}",
            new[agent]
        );
    }
    if let Some(bound) = few.bound {
        println!("no budget goes below {bound:.0}");
    }
    Ok(())
}
