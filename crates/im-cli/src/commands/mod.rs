//! One module for each command.

mod allocate;
mod campaign;
mod convert;
mod generate;
mod info;
mod opinion;
mod seeds;
mod spread;

use anyhow::{Result, ensure};
use clap::CommandFactory;

use crate::common::Common;
use crate::output::Product;
use crate::report::{self, Report};

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    /// Describe a graph, and how its file was understood
    Info(info::Info),
    /// Write a random graph
    Generate(generate::Generate),
    /// Write a graph as an edge list or GraphML
    Convert(convert::Convert),
    /// Compute the influence of given seeds
    Spread(spread::Spread),
    /// Choose the k most influential seeds
    Seeds(seeds::Seeds),
    /// Choose seeds by several methods, and score them alike
    Compare(seeds::Compare),
    /// Decide which influencers to pay, and for what share of their posts
    Campaign(campaign::Campaign),
    /// Split a budget over channels whose effect is uncertain
    Allocate(allocate::Allocate),
    /// Move public opinion by a limited change of resistances
    Opinion(opinion::Opinion),
    /// Print a script that completes commands and flags
    Completions {
        /// The shell that will run it
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub(crate) fn run(&self, common: &Common) -> Result<()> {
        let (mut report, product) = (Report::default(), self.product());
        common.output.check(product)?;
        match self {
            Self::Info(command) => command.run(common, &mut report),
            Self::Generate(command) => command.run(common, &mut report),
            Self::Convert(command) => command.run(common, &mut report),
            Self::Spread(command) => command.run(common, &mut report),
            Self::Seeds(command) => command.run(common, &mut report),
            Self::Compare(command) => command.run(common, &mut report),
            Self::Campaign(command) => command.run(common, &mut report),
            Self::Allocate(command) => command.run(common, &mut report),
            Self::Opinion(command) => command.run(common, &mut report),
            Self::Completions { shell } => {
                ensure!(
                    !common.output.wants_file(),
                    "-o: the script goes to standard output; redirect it"
                );
                let mut script = Vec::new();
                clap_complete::generate(
                    *shell,
                    &mut crate::Cli::command(),
                    "influmax",
                    &mut script,
                );
                return report::print(&script);
            }
        }?;
        let written = if product == Product::Graph {
            Ok(())
        } else {
            common.output.write_result(&mut report, common.json)
        };
        // A result that could not be saved is still shown.
        report.print(common.json).and(written)
    }

    fn product(&self) -> Product {
        match self {
            Self::Generate(_) | Self::Convert(_) => Product::Graph,
            Self::Info(_) | Self::Spread(_) | Self::Completions { .. } => Product::Facts,
            _ => Product::Solution,
        }
    }
}
