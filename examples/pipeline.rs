//! Across the crates: seeds under two models, each judged by both, and then priced as a campaign.

use influmax::prelude::*;

const K: usize = 10;

fn main() -> Result<(), influmax::Error> {
    let graph = Lfr::new(1500).generate()?;
    let ic = Cascade::independent(&graph).build()?;
    let gip = Gip::new(&graph).uniform_weight(0.1).build()?;

    // A post costs 2 for each follower.
    let prices: Vec<f64> = graph.nodes().map(|user| 2.0 * graph.out_degree(user) as f64).collect();
    let posts = Content::new(Newsfeed::new().run(&graph)?, &prices);
    let market = Campaign::new(posts).utility(Utility::Log { delta: 1000.0 }).build()?;

    for (name, seeds) in [
        ("IC", Opim::new(K).run(&ic)?.seeds),
        ("GIP", IteratedNads::new(K).run(&graph, &gip)?.seeds),
    ] {
        let reach = Simulate::new(&seeds).run(&ic)?.value;
        println!("seeds for {name}: {reach:.0} under IC, {:.0} under GIP", gip.spread(&seeds)?);

        let bill: f64 = seeds.iter().map(|&seed| prices[seed as usize]).sum();
        let shares: Vec<f64> = graph.nodes().map(|user| f64::from(seeds.contains(&user))).collect();
        println!(
            "  all of their posts cost {bill}, for a utility of {:.0}",
            market.value(&shares)?
        );

        let plan = Portfolio::new(bill).run(&market)?;
        println!("  the same money over {} users gives {:.0}", plan.bought().count(), plan.value);
    }
    Ok(())
}
