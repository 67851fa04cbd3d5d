//! One call of a command: the keywords that all commands share, its data, and what it writes.

use std::ops::Deref;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use influmax::Error;
use influmax::core::{Limits, check};
use influmax::graph::{self, Direction};
use influmax::problems::{Configure, Files, Input};
use influmax::table::text::{check_writable, extension, would_overwrite};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict};

use crate::answer::Solved;
use crate::data::{Edges, Graph, Table};
use crate::error::exception;
use crate::job::Job;
use crate::keywords::{Keywords, extract, invalid};

const MOST_THREADS: usize = 4096;

/// The options that [`Files::parse`] takes.
const FILE_OPTIONS: [&str; 8] =
    ["column", "delimiter", "decimal", "comments", "encoding", "sheet", "lookalikes", "limit"];

/// A builder's setters for a list of nodes and for its file.
type NodeSetters<B> = (fn(B, Vec<String>) -> B, fn(B, PathBuf) -> B);

pub(crate) struct Call<'py> {
    keywords: Keywords<'py>,
    pub(crate) job: Job,
    /// With the data in memory that has been taken so far.
    files: Files,
    output: Option<PathBuf>,
    picture: Option<PathBuf>,
}

impl<'py> Deref for Call<'py> {
    type Target = Keywords<'py>;

    fn deref(&self) -> &Self::Target {
        &self.keywords
    }
}

impl<'py> Call<'py> {
    pub(crate) fn new(function: &str, keywords: Bound<'py, PyDict>) -> PyResult<Self> {
        let (keywords, mut job) = (Keywords::new(function, keywords), Job::new());
        job.threads = keywords.get("threads")?;
        check::count("threads", job.threads.unwrap_or(1), 1, MOST_THREADS).map_err(exception)?;
        job.on_progress = keywords.object("progress")?.map(Bound::unbind);
        Ok(Self { keywords, files: job.files(), job, output: None, picture: None })
    }

    /// A file, or the name that data in memory goes by.
    pub(crate) fn path(&mut self, name: &str) -> PyResult<Option<PathBuf>> {
        let Some(value) = self.object(name)? else { return Ok(None) };
        let own = || PathBuf::from(format!("<{name}>"));
        if let Ok(table) = value.cast::<Table>() {
            let Table { csv, has_header } = table.get();
            self.change(|files| files.table(own(), Arc::clone(csv)).of(own()).header(*has_header));
        } else if let Ok(edges) = value.cast::<Edges>() {
            self.change(|files| files.edges(own(), Arc::clone(&edges.get().0)));
        } else {
            return extract(name, &value).map(Some);
        }
        Ok(Some(own()))
    }

    pub(crate) fn optional_graph(&mut self, name: &str) -> PyResult<Option<Input<graph::Graph>>> {
        match self.peek(name)?.and_then(|value| value.cast_into::<Graph>().ok()) {
            Some(converted) => self.object(name).map(|_| Some((&converted.get().graph).into())),
            None => Ok(self.path(name)?.map(Input::File)),
        }
    }

    /// The graph, or the log of tweets in its place.
    pub(crate) fn graph(&mut self) -> PyResult<Input<graph::Graph>> {
        match (self.optional_graph("graph")?, self.path("log")?) {
            (Some(graph), None) => Ok(graph),
            (None, Some(log)) => {
                self.change(|files| files.log(true));
                Ok(log.into())
            }
            _ => Err(self.missing("either a graph or a log")),
        }
    }

    /// Gives `builder` the nodes of the keyword `name`, as a list or as a table.
    pub(crate) fn nodes<B>(
        &mut self,
        builder: B,
        name: &str,
        (list, file): NodeSetters<B>,
    ) -> PyResult<B> {
        match (self.get(name)?, self.path(&format!("{name}_file"))?) {
            (Some(_), Some(_)) => Err(invalid(name, format!("it cannot be used with {name}_file"))),
            (labels, path) => Ok(builder.maybe(labels, list).maybe(path, file)),
        }
    }

    /// Takes the keywords that say how a graph is read.
    pub(crate) fn graph_options(&mut self) -> PyResult<()> {
        let is_directed = match (self.get::<bool>("directed")?, self.flag("undirected")?) {
            (Some(true), Some(_)) => return Err(invalid("directed", "it contradicts undirected")),
            (is_directed, undirected) => is_directed.or(undirected.map(|_| false)),
        };
        let direction = |is| if is { Direction::Directed } else { Direction::Undirected };
        self.files = std::mem::take(&mut self.files)
            .direction(is_directed.map(direction))
            .reverse(self.flag("reverse")?)
            .repeats(self.choice("repeats")?)
            .keep_self_loops(self.flag("keep_self_loops")?)
            .format(self.parsed("format")?);
        Ok(())
    }

    /// How to read everything. It comes after all data and outputs have been taken.
    pub(crate) fn files(&mut self) -> PyResult<Files> {
        let mut files = std::mem::take(&mut self.files);
        for (name, is_present) in [("header", true), ("no_header", false)] {
            let Some(value) = self.object(name)? else { continue };
            files = match value.cast::<PyBool>() {
                Ok(flag) => files.of("").header(flag.is_true() == is_present),
                Err(_) => files.of(extract::<PathBuf>(name, &value)?).header(is_present),
            };
        }
        for name in FILE_OPTIONS {
            for text in self.get::<Vec<String>>(name)?.unwrap_or_default() {
                files = files.parse(name, &text).map_err(|error| invalid(name, error))?;
            }
        }
        Ok(self.output.iter().chain(&self.picture).fold(files, Files::will_write))
    }

    /// The limits, with the keyword that counts this command's work.
    pub(crate) fn limits(&self, work: Option<&str>) -> PyResult<Limits<'static>> {
        let most = work.map_or(Ok(None), |name| self.get(name))?;
        let time = self.seconds("time_limit")?;
        Ok(self.job.limits().maybe(time, Limits::time).maybe(most, Limits::work))
    }

    /// Takes the file to write, and refuses now what would otherwise fail after the work.
    pub(crate) fn output(&mut self, check_name: fn(&Path) -> Result<(), Error>) -> PyResult<()> {
        self.output = self.get("output")?;
        let check = |path: &PathBuf| check_name(path).and_then(|()| Ok(check_writable(path)?));
        self.output.iter().try_for_each(check).map_err(exception)
    }

    /// Whether the whole picture is wanted: `plot` is true, or the file to draw it in.
    pub(crate) fn plot(&mut self) -> PyResult<bool> {
        let Some(value) = self.object("plot")? else { return Ok(false) };
        if let Ok(flag) = value.cast::<PyBool>() {
            return Ok(flag.is_true());
        }
        let path: PathBuf = extract("plot", &value)?;
        if extension(&path) != "svg" {
            return Err(invalid("plot", "the name must end in .svg"));
        } else if self.output.as_ref().is_some_and(|output| would_overwrite(&path, output)) {
            return Err(invalid("plot", "output names the same file"));
        }
        check_writable(&path).map_err(exception)?;
        self.picture = Some(path);
        Ok(true)
    }

    /// Does the work, unless a keyword is left over.
    pub(crate) fn run<T: Send + 'static>(
        self,
        work: impl FnOnce() -> Result<T, Error> + Send + 'static,
    ) -> PyResult<T> {
        let py = self.py();
        self.keywords.finish()?;
        self.job.run(py, work)
    }

    /// The same, and writes the answer's files. The answer is not lost if that fails, but is the exception's
    /// `answer`.
    pub(crate) fn solve(
        mut self,
        solve: impl FnOnce() -> Result<Solved, Error> + Send + 'static,
    ) -> PyResult<(Solved, Option<PyErr>)> {
        let (py, output, picture) = (self.py(), self.output.take(), self.picture.take());
        let solved = self.run(solve)?;
        let failure = (output.is_some() || picture.is_some())
            .then(|| solved.write_files(py, output, picture).err());
        Ok((solved, failure.flatten()))
    }

    fn change(&mut self, change: impl FnOnce(Files) -> Files) {
        self.files = change(std::mem::take(&mut self.files));
    }
}
