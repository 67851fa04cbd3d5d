//! Friedkin-Johnsen opinions, and the limited change of resistances that moves them furthest.
//!
//! Agent `i` holds an innate opinion `sᵢ` and a resistance `αᵢ`, and repeatedly takes the opinion
//! `αᵢ·sᵢ + (1 − αᵢ)·(Pz)ᵢ`, where `Pz` averages those to whom it listens. [`Persuade`] changes the
//! resistances within an ℓp ball, after Marumo, Miyauchi, Takeda and Tanaka, ["A Projected Gradient
//! Method for Opinion Optimization with Limited Changes of Susceptibility to
//! Persuasion"](https://arxiv.org/abs/2108.09865).
//!
//! ```
//! use im_graph::generate::BarabasiAlbert;
//! use im_opinion::{Agents, FriedkinJohnsen, Persuade};
//!
//! let graph = BarabasiAlbert::new(300).generate()?;
//! let model = FriedkinJohnsen::new(&graph, Agents::random(300, 0)).build()?;
//! let found = Persuade::new(1.0, 10.0).run(&model)?;
//! assert!(found.bound.is_some_and(|bound| bound < found.value));
//! assert!(found.value < found.initial_value);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod agents;
mod ball;
mod error;
mod generate;
mod model;
mod persuade;
mod solve;
mod ties;

pub use agents::Agents;
pub use error::Error;
pub use generate::random_ties;
pub use im_graph::sprs;
pub use model::{Equilibrium, FriedkinJohnsen, OpinionModel};
pub use persuade::{Intervention, Method, Persuade, Start};
