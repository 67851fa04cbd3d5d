//! Reads the edge list named after `--`, and prints the seconds, the peak megabytes, the megabytes that the
//! graph still takes, and its arcs. `peers/load_pandas.py` runs it.

use anyhow::Result;
use influmax::graph::{Direction, Reader};
use influmax_benches::{peak_megabytes, timed};

fn main() -> Result<()> {
    let Some(path) = std::env::args().skip(1).find(|word| !word.starts_with('-')) else {
        return Ok(());
    };
    let is_directed = std::env::args().any(|word| word == "--directed");
    let reader = Reader::new().direction(if is_directed {
        Direction::Directed
    } else {
        Direction::Undirected
    });
    let (loaded, seconds) = timed(|| reader.read(path));
    let graph = loaded?.graph;

    // Rows of 4-byte entries in one or both directions, and each label's text and offset.
    let rows =
        4 * (graph.node_count() + graph.arc_count()) * if graph.is_symmetric() { 1 } else { 2 };
    let labels: usize = graph.labels().iter().map(|label| label.len() + size_of::<usize>()).sum();
    println!(
        "{seconds} {} {} {}",
        peak_megabytes(),
        (rows + labels) as f64 / 1e6,
        graph.arc_count()
    );
    Ok(())
}
