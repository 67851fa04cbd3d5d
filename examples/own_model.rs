//! A diffusion model of your own, under optimizers that know nothing about it.

use influmax::graph::generate::Lfr;
use influmax::prelude::*;

/// Somebody adopts once a third of those whom they follow have.
struct Conformity<'a> {
    graph: &'a Graph,
}

impl SetObjective for Conformity<'_> {
    fn value(&self, seeds: &[NodeId]) -> f64 {
        let mut voices = vec![0; self.graph.node_count()];
        let (mut adopters, mut next) = (seeds.to_vec(), 0);
        while let Some(&adopter) = adopters.get(next) {
            for &follower in self.graph.out_neighbors(adopter) {
                voices[follower as usize] += 1;
                let is_tipped =
                    voices[follower as usize] == self.graph.in_degree(follower).div_ceil(3);
                if is_tipped && !seeds.contains(&follower) {
                    adopters.push(follower);
                }
            }
            next += 1;
        }
        adopters.len() as f64
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let graph = Lfr::new(1000).generate()?;
    let model = Conformity { graph: &graph };

    println!("top degrees: {} adopt", model.value(&Heuristic::Degree.pick(&graph, 8)?));
    for (name, found) in [
        ("greedy", Greedy::new(8).run(&graph, &model)?),
        ("Bayes", BayesOpt::new(8).max_evaluations(100).run(&graph, &model)?),
        ("iterated NaDS", IteratedNads::new(8).run(&graph, &model)?),
    ] {
        println!("{name}: {} adopt, after {} evaluations", found.value, found.evaluations);
    }
    Ok(())
}
