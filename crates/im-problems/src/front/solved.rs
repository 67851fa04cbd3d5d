//! Any question's answer.

use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use im_core::Limits;
use im_files::Frame;
use im_files::save::replace_file;
use im_graph::Graph;
use serde::Serialize;

use crate::answer::AnswerFormat;
use crate::{Answer, Error, Picture};

/// What a question writes to its output.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Product {
    /// Its table or JSON. It has a picture too.
    Solution,
    /// The same without a picture.
    Facts,
    Graph,
}

/// All that a front can do with an answer.
pub(crate) trait Whole: Answer + Picture + Send + Sync + 'static {
    fn json(&self) -> Result<String, Error>;
}

impl<A: Answer + Picture + Serialize + Send + Sync + 'static> Whole for A {
    fn json(&self) -> Result<String, Error> {
        Ok(serde_json::to_string(self).map_err(std::io::Error::from)?)
    }
}

/// An answer, with the files that it was asked to write.
#[derive(Clone)]
pub struct Solved {
    answer: Arc<dyn Whole>,
    product: Product,
    /// The file for its table, its JSON or its graph.
    pub output: Option<PathBuf>,
    /// The file for its picture.
    pub picture: Option<PathBuf>,
}

impl Solved {
    pub(super) fn new(
        answer: Arc<dyn Whole>,
        product: Product,
        output: Option<PathBuf>,
        picture: Option<PathBuf>,
    ) -> Self {
        Self { answer, product, output, picture }
    }

    /// An answer from its saved parts.
    pub fn restored(json: String, report: String, table: Frame, svg: Option<String>) -> Self {
        Self::new(Arc::new(Saved { json, report, table, svg }), Product::Solution, None, None)
    }

    /// Its fields, as one JSON object on one line.
    ///
    /// # Errors
    /// If a field has no form in JSON.
    pub fn json(&self) -> Result<String, Error> {
        // JSON escapes only some of the characters that a terminal obeys. The others can only be in strings,
        // where an escape means the same.
        let mut text = String::new();
        for c in self.answer.json()?.chars() {
            match im_files::is_unprintable(c) {
                true => text += &format!("\\u{:04x}", u32::from(c)),
                false => text.push(c),
            }
        }
        Ok(text)
    }

    /// Writes its output, and then its picture within `limits`. An output whose name asks for no format is JSON
    /// if the caller `prefers_json`.
    ///
    /// # Errors
    /// If a file cannot be written.
    pub fn write_files(&self, prefers_json: bool, limits: &Limits) -> Result<(), Error> {
        match &self.output {
            Some(path) if self.product == Product::Graph => self.answer.write_graph(path)?,
            Some(path)
                if AnswerFormat::of(path)?
                    .map_or(prefers_json, |format| format == AnswerFormat::Json) =>
            {
                let text = self.json()?;
                replace_file(path, |sink| Ok(writeln!(sink, "{text}")?))?;
            }
            Some(path) => self.write_table(path)?,
            None => {}
        }
        self.picture.iter().try_for_each(|path| self.write_svg_within(path, limits))
    }
}

impl fmt::Display for Solved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.answer.fmt(f)
    }
}

impl Answer for Solved {
    fn table(&self) -> Frame {
        self.answer.table()
    }

    fn graph(&self) -> Option<&Graph> {
        self.answer.graph()
    }

    fn write_graph(&self, path: &Path) -> Result<(), Error> {
        self.answer.write_graph(path)
    }
}

impl Picture for Solved {
    fn to_svg_within(&self, limits: &Limits) -> Result<String, Error> {
        self.answer.to_svg_within(limits)
    }
}

struct Saved {
    json: String,
    report: String,
    table: Frame,
    svg: Option<String>,
}

impl Whole for Saved {
    fn json(&self) -> Result<String, Error> {
        Ok(self.json.clone())
    }
}

impl fmt::Display for Saved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.report)
    }
}

impl Answer for Saved {
    fn table(&self) -> Frame {
        self.table.clone()
    }
}

impl Picture for Saved {
    fn to_svg_within(&self, _: &Limits) -> Result<String, Error> {
        self.svg.clone().ok_or_else(crate::plot::no_picture)
    }
}
