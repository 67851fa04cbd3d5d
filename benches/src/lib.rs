//! What the benchmarks share: the real networks, a baseline, clocks, and Markdown tables.
#![allow(clippy::missing_errors_doc, reason = "every error here just ends a benchmark")]

mod community;
mod louvain;

use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result};
use influmax::graph::{Direction, Graph, Reader};
use influmax::table::{Column, ReadOptions, Table};

pub use crate::community::CommunityCelf;
pub use crate::louvain::{Communities, Louvain};

/// The six networks of the NaDS paper.
pub const GIP_NETWORKS: [&str; 6] = ["astro", "grqc", "hepph", "lastfm", "enron", "facebook"];

/// A path below `INFLUMAX_DATA`. A relative variable is taken from the workspace's root.
pub fn data_path(relative: &str) -> Result<PathBuf> {
    let folder = std::env::var_os("INFLUMAX_DATA")
        .context("set INFLUMAX_DATA to the folder that holds data/ and expected/")?;
    Ok(PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("..").join(folder).join(relative))
}

/// Reads a real network by its short name.
pub fn network(name: &str) -> Result<Graph> {
    let mut files = std::fs::read_dir(data_path("data/networks")?)?.flatten();
    let file = files
        .find(|file| file.file_name().to_string_lossy().split('.').next() == Some(name))
        .with_context(|| format!("no network is called {name}"))?;
    let direction = if name == "nethept" { Direction::Directed } else { Direction::Undirected };
    Ok(Reader::new().direction(direction).read(file.path())?.graph)
}

/// Whether the command line names this part, or names none of `all`.
pub fn is_selected(part: &str, all: &[&str]) -> bool {
    let named: Vec<String> = std::env::args().filter(|word| all.contains(&word.as_str())).collect();
    named.is_empty() || named.iter().any(|word| word == part)
}

/// A part of a benchmark, and its name.
pub type Part = (&'static str, fn() -> Result<()>);

/// Runs the parts that the command line names, or all of them.
pub fn run_parts(parts: &[Part]) -> Result<()> {
    let names: Vec<&str> = parts.iter().map(|part| part.0).collect();
    parts.iter().filter(|part| is_selected(part.0, &names)).try_for_each(|part| part.1())
}

/// The most memory that this process has held so far, where Linux tells.
pub fn peak_megabytes() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"));
    let kibibytes = line.and_then(|line| line.trim().trim_end_matches(" kB").parse::<f64>().ok());
    kibibytes.map_or("?".to_owned(), |size| format!("{:.0}", size * 1024.0 / 1e6))
}

/// Lets [`peak_megabytes`] start from the memory that is held now. Where Linux does not, the peak stays.
pub fn reset_peak_memory() {
    std::fs::write("/proc/self/clear_refs", "5").ok();
}

/// The result of `work`, and the seconds it took.
pub fn timed<T>(work: impl FnOnce() -> T) -> (T, f64) {
    let started = Instant::now();
    (work(), started.elapsed().as_secs_f64())
}

/// The last result of `work`, and the median of the seconds that `repeats` runs took.
pub fn median_timed<T>(repeats: usize, mut work: impl FnMut() -> T) -> (T, f64) {
    let mut seconds: Vec<f64> = (1..repeats).map(|_| timed(&mut work).1).collect();
    let (result, last) = timed(work);
    seconds.push(last);
    seconds.sort_by(f64::total_cmp);
    (result, seconds[seconds.len() / 2])
}

/// Runs `work` with this many threads.
pub fn on_threads<T: Send>(threads: usize, work: impl FnOnce() -> T + Send) -> Result<T> {
    Ok(rayon::ThreadPoolBuilder::new().num_threads(threads).build()?.install(work))
}

/// The arithmetic mean.
pub fn mean(values: impl IntoIterator<Item = f64>) -> f64 {
    let (sum, count) =
        values.into_iter().fold((0.0, 0.0), |(sum, count), x| (sum + x, count + 1.0));
    sum / count
}

/// The geometric mean.
pub fn geometric_mean(values: impl IntoIterator<Item = f64>) -> f64 {
    mean(values.into_iter().map(f64::ln)).exp()
}

/// Starts a Markdown table. `columns` are separated by ` | `.
pub fn table(title: &str, columns: &str) {
    println!("\n{title}\n\n| {columns} |\n|{}", "---|".repeat(columns.split('|').count()));
}

/// A case of the NaDS paper.
pub struct Record {
    /// The network's short name.
    pub network: String,
    /// The number of seeds.
    pub k: usize,
    /// The time that the paper allows.
    pub seconds: f64,
    /// Its value from the single-discount start.
    pub from_discount: f64,
    /// Its best value.
    pub published_best: f64,
    /// The best value that any other search has found.
    pub best_known: f64,
    /// The bound from dropping the lower thresholds, and nothing else.
    pub plain_bound: f64,
}

/// The paper's 24 cases.
pub fn records() -> Result<Vec<Record>> {
    let columns @ [network, k, seconds, from_discount, published, known] = [
        "network",
        "seeds",
        "published_seconds",
        "published_nads_from_single_discount",
        "published_best",
        "best_known",
    ]
    .map(Column::required);
    let (upper_bound, options) = (Column::required("upper_bound"), ReadOptions::default());
    let bounds =
        Table::read(data_path("expected/gip-bounds.tsv")?, &[upper_bound], &options, |table| {
            let mut bounds = Vec::new();
            while let Some(row) = table.next_row()? {
                bounds.push(row.number(upper_bound)?);
            }
            Ok(bounds)
        })?;
    let records =
        Table::read(data_path("expected/gip-records.tsv")?, &columns, &options, |table| {
            let mut records = Vec::new();
            while let (Some(row), Some(&plain_bound)) =
                (table.next_row()?, bounds.get(records.len()))
            {
                records.push(Record {
                    network: row.text(network)?.to_owned(),
                    k: row.number(k)? as usize,
                    seconds: row.number(seconds)?,
                    from_discount: row.number(from_discount)?,
                    published_best: row.number(published)?,
                    best_known: row.number(known)?,
                    plain_bound,
                });
            }
            Ok(records)
        });
    Ok(records?)
}
