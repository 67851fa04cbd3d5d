//! One module for each command.

mod allocate;
mod campaign;
mod generate;
mod info;
mod opinion;
mod seeds;
mod spread;

use anyhow::Result;

use crate::common::Common;
use crate::report::Report;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Describe a graph, and how its file was understood
    Info(info::Info),
    /// Write a random graph as an edge list
    Generate(generate::Generate),
    /// Compute the influence of given seeds
    Spread(spread::Spread),
    /// Choose the k most influential seeds
    Seeds(seeds::Seeds),
    /// Decide which influencers to pay, and for what share of their posts
    Campaign(campaign::Campaign),
    /// Split a budget over channels whose effect is uncertain
    Allocate(allocate::Allocate),
    /// Move public opinion by a limited change of resistances
    Opinion(opinion::Opinion),
}

impl Command {
    pub(crate) fn run(&self, common: &Common) -> Result<Report> {
        let mut report = Report::default();
        match self {
            Self::Info(command) => command.run(common, &mut report),
            Self::Generate(command) => command.run(common, &mut report),
            Self::Spread(command) => command.run(common, &mut report),
            Self::Seeds(command) => command.run(common, &mut report),
            Self::Campaign(command) => command.run(common, &mut report),
            Self::Allocate(command) => command.run(common, &mut report),
            Self::Opinion(command) => command.run(common, &mut report),
        }?;
        Ok(report)
    }
}
