//! Decides whom to pay on one platform, and sees what more money would buy.
//!
//! `cargo run --release --example campaign`

use influmax::frankwolfe::campaign::Method;
use influmax::graph::generate::BarabasiAlbert;
use influmax::prelude::*;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let graph = BarabasiAlbert::new(2000).edges_per_node(4).generate()?;
    let impressions = Newsfeed::new().drop_below(1e-4).run(&graph)?;
    println!("dropping small shares loses {:.1}% of impressions", 100.0 * impressions.lost);

    let followers: Vec<f64> = graph.nodes().map(|user| graph.out_degree(user) as f64).collect();
    let prices: Vec<f64> = followers.iter().map(|count| 2.0 * count).collect();
    let posts = Content::new(impressions.shares, prices).followers(followers).caps(0.5);
    let model =
        Campaign::new(posts).advertiser(0).utility(Utility::Log { delta: 1000.0 }).build()?;

    for plan in Portfolio::sweep([10.0, 20.0, 40.0, 80.0]).run(&model)? {
        let thumb = Portfolio::new(plan.budget).method(Method::RuleOfThumb).run(&model)?;
        let outcome = Metrics::new().reach_threshold(0.005).run(&model, &plan.participation)?;
        println!(
            "budget {}: {} influencers reach {} users; utility {:.1}, within {:.0e} of the best \
             (rule of thumb: {:.1})",
            plan.budget,
            plan.bought().count(),
            outcome.reach,
            plan.value,
            plan.gap,
            thumb.value,
        );
    }
    Ok(())
}
