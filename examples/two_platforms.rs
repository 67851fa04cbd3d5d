//! Splits one budget between a platform with reposts and one with photos and videos.
//!
//! `cargo run --release --example two_platforms`

use influmax::graph::generate::{BarabasiAlbert, Lfr};
use influmax::prelude::*;

const USERS: usize = 1500;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let microblog = Newsfeed::new().run(&BarabasiAlbert::new(USERS).generate()?)?;
    let gallery = Newsfeed::direct().run(&Lfr::new(USERS).generate()?)?;

    // A quarter of the gallery's posts are videos, which cost more and count for more.
    let photos = Content::new(gallery.part(0.75)?, 20.0).rates(0.75).weight(0.5);
    let videos = Content::new(gallery.part(0.25)?, 45.0).rates(0.25).weight(1.0);
    let platforms = [
        Platform::new([Content::new(microblog.shares, 150.0)]),
        Platform::new([photos, videos]).weight(1.5),
    ];

    for combined in [false, true] {
        let campaign = Campaign::across(platforms.clone()).combine_platforms(combined);
        let model = campaign.utility(Utility::Log { delta: 100.0 }).build()?;
        let plan = Portfolio::new(1000.0).run(&model)?;
        let scope = if combined { "across platforms" } else { "on each platform" };
        println!("returns diminish {scope}: utility {:.1} ({})", plan.value, plan.stop);
        for (content, name) in ["microblog posts", "photos", "videos"].into_iter().enumerate() {
            let sellers = plan.bought().filter(|&(bought, _, _)| bought == content);
            println!("  {name} from {} users", sellers.count());
        }
    }
    Ok(())
}
