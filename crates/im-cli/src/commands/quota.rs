//! The flags that say how many nodes may be chosen, and which.

use std::path::PathBuf;

#[derive(clap::Args)]
pub(super) struct Quota {
    /// Number of nodes to choose
    #[arg(short, allow_negative_numbers = true, required_unless_present = "budget")]
    pub(super) k: Option<usize>,
    /// In place of -k, the most that the chosen nodes may cost
    #[arg(
        long,
        value_name = "B",
        conflicts_with = "k",
        requires = "costs",
        allow_negative_numbers = true
    )]
    pub(super) budget: Option<f64>,
    /// A table of node, cost; nodes that it leaves out cannot be bought
    #[arg(long, value_name = "CSV", conflicts_with = "k", requires = "budget")]
    pub(super) costs: Option<PathBuf>,
    /// The only nodes that may be chosen
    #[arg(long, value_name = "A,B,C", allow_hyphen_values = true)]
    pub(super) candidates: Vec<String>,
    /// The same, from a table with a label in each row
    #[arg(long, value_name = "FILE", conflicts_with = "candidates")]
    pub(super) candidates_file: Option<PathBuf>,
}
