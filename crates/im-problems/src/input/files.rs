//! What a caller can say about the files of a problem.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use im_graph::{Direction, Edges, Format, Repeats};
use im_table::{Decimal, Encoding, Field, Limit, Lookalikes, Setting};

use super::reading::{is_unnamed, names};
use crate::Choice;
use crate::options::options;

/// Settles what is otherwise recognized from the files' content.
///
/// The options for tables apply to the first file that the problem reads, or to the one named by
/// [`of`](Self::of). The others apply to all files.
///
/// ```
/// use im_graph::Direction;
///
/// let files = im_problems::Files::new().direction(Direction::Directed).of("costs.csv").header(false);
/// ```
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct Files {
    pub(crate) options: GraphOptions,
    /// Each setting with its file, which is empty if none was named.
    pub(crate) settings: Vec<(PathBuf, Setting)>,
    pub(super) limits: Vec<(Limit, u64)>,
    pub(super) lookalikes: Lookalikes,
    pub(super) outputs: Vec<PathBuf>,
    held: Vec<(PathBuf, Held)>,
    current: PathBuf,
    pub(super) abandonment: Arc<AtomicBool>,
}

/// Data in memory that takes the place of a file.
#[derive(Debug, Clone)]
pub(super) enum Held {
    Table(Arc<[u8]>),
    Edges(Arc<Edges>),
}

options! {
    GraphOptions for Files {
        /// `--directed` or `--undirected`. The default is what a graph file declares, else undirected.
        direction: Direction,
        /// Turns every arc round, for data in which `u v` means "u follows v".
        reverse: bool,
        /// How to merge an edge that is listed with different weights. The default is to refuse it.
        repeats: Repeats,
        /// Keeps arcs from a node to itself.
        keep_self_loops: bool,
        /// The format of graph files.
        format: Format,
        /// The network's file is a [log of tweets](im_diffusion::RetweetLog), whose retweets are the arcs.
        log: bool,
    }
}

impl Choice for Repeats {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Sum, "sum", "Add the weights up"),
        (Self::Mean, "mean", "Take the mean; also of an agent's opinions"),
        (Self::Max, "max", "Keep the largest"),
        (Self::First, "first", "Keep the first"),
    ];
}

impl Files {
    /// Leaves everything to the content.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the table options that follow apply to `file`: its path, or the end of its path.
    pub fn of(self, file: impl Into<PathBuf>) -> Self {
        Self { current: file.into(), ..self }
    }

    /// Whether the first row is a header.
    pub fn header(self, is_present: bool) -> Self {
        self.with(Setting::Header(is_present))
    }

    /// Where a column is. If no file was named, this is for the first that can have such a column.
    pub fn column(self, name: impl Into<String>, field: Field) -> Self {
        self.with(Setting::Column(name.into(), field))
    }

    /// What separates fields. A space stands for any run of blanks.
    pub fn delimiter(self, delimiter: char) -> Self {
        self.with(Setting::Delimiter(delimiter))
    }

    /// What separates a number's fraction.
    pub fn decimal(self, decimal: Decimal) -> Self {
        self.with(Setting::Decimal(decimal))
    }

    /// The characters that start a comment line; perhaps none.
    pub fn comments(self, marks: impl Into<String>) -> Self {
        self.with(Setting::Comments(marks.into()))
    }

    /// The encoding of the text.
    pub fn encoding(self, encoding: Encoding) -> Self {
        self.with(Setting::Encoding(encoding))
    }

    /// The sheet of a workbook.
    pub fn sheet(self, name: impl Into<String>) -> Self {
        self.with(Setting::Sheet(name.into()))
    }

    /// What to do with labels such as `Ana` and `ANA`, in all files. The default is to refuse them.
    pub fn lookalikes(self, lookalikes: Lookalikes) -> Self {
        Self { lookalikes, ..self }
    }

    /// Changes a limit on what is read.
    pub fn limit(mut self, limit: Limit, most: u64) -> Self {
        self.limits.push((limit, most));
        self
    }

    /// Announces a file that is to be written, so that the problem is refused if it is also an input.
    pub fn will_write(mut self, path: impl Into<PathBuf>) -> Self {
        self.outputs.push(path.into());
        self
    }

    /// Gives a table in memory a `name`, which then stands for a file. It is CSV in UTF-8, with a header and
    /// decimal points, and its columns are found as those of any file are.
    ///
    /// ```
    /// use im_problems::{Files, GraphProblem};
    ///
    /// let files = Files::new().table("calls", "to,from\nben,ana\n".as_bytes());
    /// assert_eq!(GraphProblem::new("calls").files(files).solve()?.nodes, 2);
    /// # Ok::<(), im_problems::Error>(())
    /// ```
    pub fn table(mut self, name: impl Into<PathBuf>, csv: impl Into<Arc<[u8]>>) -> Self {
        self.held.push((name.into(), Held::Table(csv.into())));
        self
    }

    /// The same for a network. Unlike a finished graph it takes the graph options, and the answer says which
    /// attribute was the weight and what was dropped or merged.
    pub fn edges(mut self, name: impl Into<PathBuf>, edges: impl Into<Arc<Edges>>) -> Self {
        self.held.push((name.into(), Held::Edges(edges.into())));
        self
    }

    /// Makes reading fail once `flag` is set, for a caller who no longer waits for the answer.
    #[doc(hidden)]
    pub fn abandon_on(self, flag: Arc<AtomicBool>) -> Self {
        Self { abandonment: flag, ..self }
    }

    pub(super) fn is_log(&self) -> bool {
        self.options.log == Some(true)
    }

    pub(super) fn held(&self, path: &Path) -> Option<&Held> {
        self.held.iter().rfind(|(name, _)| name == path).map(|(_, held)| held)
    }

    /// What reports call the data of this name.
    pub(super) fn kind(&self, path: &Path) -> &'static str {
        match self.held(path) {
            Some(Held::Table(_)) => "table",
            Some(Held::Edges(_)) => "graph",
            None => "file",
        }
    }

    pub(crate) fn repeat_rule(&self) -> Repeats {
        self.options.repeats.unwrap_or_default()
    }

    /// Whether the caller has said where `column` is.
    pub(crate) fn places(&self, column: &str) -> bool {
        let is_for_column = |setting: &Setting| matches!(setting, Setting::Column(name, _) if im_table::text::is_same_name(name, column));
        self.settings.iter().any(|(_, setting)| is_for_column(setting))
    }

    /// Whether a table option names this file.
    pub(super) fn mentions(&self, path: &Path) -> bool {
        self.settings.iter().any(|(file, _)| !is_unnamed(file) && names(file, path))
    }

    pub(super) fn with(mut self, setting: Setting) -> Self {
        self.settings.push((self.current.clone(), setting));
        self
    }
}
