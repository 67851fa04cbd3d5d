//! The files that a command writes.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use influmax::graph::{Graph, replace_file};

use crate::files::Files;
use crate::plot;
use crate::report::Report;

#[derive(clap::Args)]
#[command(next_help_heading = "Output options")]
pub(crate) struct Output {
    /// Write the result as .csv or .json, or a graph as an edge list or .graphml; .gz compresses
    #[arg(short, long, global = true, value_name = "FILE")]
    output: Option<PathBuf>,
    /// Draw the result of seeds, compare, campaign, allocate or opinion
    #[arg(long, global = true, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

/// What a command has to write.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Product {
    Graph,
    Facts,
    /// A result that can be drawn too.
    Solution,
}

impl Output {
    pub(crate) fn wants_file(&self) -> bool {
        self.output.is_some()
    }

    pub(crate) fn wants_plot(&self) -> bool {
        self.plot.is_some()
    }

    /// Refuses now what would otherwise fail after the work is done.
    pub(crate) fn check(&self, product: Product) -> Result<()> {
        ensure!(product != Product::Graph || self.wants_file(), "this command needs -o FILE");
        ensure!(
            product == Product::Solution || !self.wants_plot(),
            "--plot: this command has nothing to draw"
        );
        ensure!(
            self.plot.as_deref().is_none_or(|path| extension(path) == "svg"),
            "--plot: the name must end in .svg"
        );
        if let Some(kind) =
            self.output.as_deref().map(extension).filter(|_| product != Product::Graph)
        {
            ensure!(
                !["graphml", "gml", "xml", "svg", "xlsx"].contains(&&*kind),
                "-o: a result is written as CSV or JSON, not {kind}; `convert` writes graphs, and --plot pictures"
            );
        }
        for path in self.paths() {
            let has_folder =
                path.parent().is_none_or(|folder| folder.as_os_str().is_empty() || folder.is_dir());
            ensure!(has_folder, "cannot write {}: its folder does not exist", path.display());
            ensure!(!path.is_dir(), "cannot write {}: it is a folder", path.display());
            ensure!(
                path.as_os_str() != "-",
                "-o needs a file; the report and --json go to standard output"
            );
        }
        Ok(())
    }

    pub(crate) fn check_apart_from(&self, files: &Files) -> Result<()> {
        self.paths().try_for_each(|path| {
            ensure!(
                !files.has_read(path),
                "cannot write {}: it is an input of this command",
                path.display()
            );
            Ok(())
        })
    }

    pub(crate) fn write_graph(&self, graph: &Graph, report: &mut Report) -> Result<()> {
        let path = self.output.as_ref().context("this command needs -o FILE")?;
        influmax::graph::write(graph, path)?;
        report.line("written to", path.display());
        Ok(())
    }

    /// The extension picks CSV or JSON; failing that, `--json` does.
    pub(crate) fn write_result(&self, report: &mut Report, prefers_json: bool) -> Result<()> {
        let picture = self
            .plot
            .as_ref()
            .map(|path| plot::draw(report.panels()).map(|svg| (path, svg)))
            .transpose()?;
        if let Some(path) = &self.output {
            let kind = extension(path);
            replace_file(path, |sink| match kind == "json" || (kind != "csv" && prefers_json) {
                true => Ok(sink.write_all(report.json_text().as_bytes())?),
                false => report.write_csv(sink),
            })?;
            report.line("written to", path.display());
        }
        if let Some((path, svg)) = picture {
            replace_file(path, |sink: &mut dyn Write| Ok(sink.write_all(svg.as_bytes())?))?;
            report.line("drawn in", path.display());
        }
        Ok(())
    }

    fn paths(&self) -> impl Iterator<Item = &PathBuf> {
        self.output.iter().chain(&self.plot)
    }
}

/// The extension before any `.gz`, in lower case.
fn extension(path: &Path) -> String {
    let name = path.to_string_lossy().to_lowercase();
    Path::new(name.trim_end_matches(".gz"))
        .extension()
        .unwrap_or_default()
        .to_string_lossy()
        .into_owned()
}
