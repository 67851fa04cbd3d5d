//! Splits an advertising budget three ways, and sees how each plan holds up.
//!
//! `cargo run --release --example allocation`

use influmax::submodular::allocation::{Allocate, Appraisal, Instance, Uncertainty};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // (channel, customer segment, successes, failures). Podcasts look best, on little evidence.
    let instance = Instance::from_counts([
        ("podcast", "students", 2.0, 0.0),
        ("podcast", "parents", 1.0, 1.0),
        ("search", "students", 30.0, 45.0),
        ("search", "parents", 28.0, 40.0),
        ("search", "retirees", 6.0, 50.0),
        ("print", "parents", 9.0, 30.0),
        ("print", "retirees", 21.0, 20.0),
    ])?;
    let uncertainty = Uncertainty::DNorm(2.0);
    let comparison = Allocate::new(2.0).compare(&instance, uncertainty)?;

    println!("channels: {:?}", instance.channels().iter().collect::<Vec<_>>());
    for (name, Appraisal { plan, nominal, expected, worst_case, .. }) in comparison.named() {
        println!("{name:>8} plan {:.2?}:", plan.amounts);
        println!("         nominal {nominal:.3}, expected {expected:.3}, worst {worst_case:.3}");
    }
    println!("no plan guarantees more than {:.3}", comparison.robust.plan.bound);
    Ok(())
}
