//! What all answers can do.

use std::fmt::Display;
use std::path::Path;

use im_files::Frame;
use im_files::save::{check_plain_name, extension, replace_file, write_csv};
use im_graph::Graph;

use crate::Error;
use crate::error::unsuitable;

/// The answer to a problem. It prints as the command line's report.
pub trait Answer: Display {
    /// The answer's table.
    fn table(&self) -> Frame;

    /// Writes that table as CSV: with tabs if the name ends in `.tsv`, and gzipped after a further `.gz`.
    ///
    /// # Errors
    /// If the name is that of another format, such as `.xlsx`, or the file cannot be written. An
    /// existing one is then left as it was.
    fn write_table(&self, path: impl AsRef<Path>) -> Result<(), Error>
    where
        Self: Sized,
    {
        let path = path.as_ref();
        let delimiter = match AnswerFormat::of(path)? {
            None | Some(AnswerFormat::Csv) => ',',
            Some(AnswerFormat::Tsv) => '\t',
            Some(AnswerFormat::Json) => {
                let path = path.display();
                return Err(unsuitable(format!(
                    "cannot write {path}: a table is CSV or TSV; serde saves an answer as JSON"
                )));
            }
        };
        Ok(replace_file(path, |sink| write_csv(&self.table(), delimiter, sink))?)
    }

    /// The graph that was read, generated or learnt, if the answer has one.
    fn graph(&self) -> Option<&Graph> {
        None
    }

    /// Writes that graph, with all that is known of its arcs.
    ///
    /// # Errors
    /// If there is none, or as [`im_files::graph::write`].
    fn write_graph(&self, path: &Path) -> Result<(), Error> {
        Ok(im_files::graph::write(
            self.graph().ok_or_else(|| unsuitable("this answer has no graph"))?,
            path,
        )?)
    }
}

/// The forms in which an answer is saved.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum AnswerFormat {
    Csv,
    Tsv,
    Json,
}

impl AnswerFormat {
    /// The format that a file's name asks for. `seeds`, `seeds.txt` and `seeds.out` ask for none, and
    /// `seeds.xlsx` is refused.
    pub(crate) fn of(path: &Path) -> Result<Option<Self>, Error> {
        match extension(path).as_str() {
            "csv" => Ok(Some(Self::Csv)),
            "tsv" | "tab" => Ok(Some(Self::Tsv)),
            "json" | "jsonl" | "ndjson" => Ok(Some(Self::Json)),
            _ => {
                check_plain_name(
                    path,
                    "csv, tsv, json or txt, since a result is written as CSV or JSON",
                )?;
                Ok(None)
            }
        }
    }
}
