//! Opens the files of one problem, and collects the decisions that are made on the way.

use std::fs::File;
use std::hash::DefaultHasher;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use im_table::text::{Lines, Records, Source};
use im_table::{Column, Decimal, Field, Labels, Lookalikes, ReadOptions, Row, Setting, Table};

use super::files::Held;
use super::{Files, advice};
use crate::Error;
use crate::error::ensure;

pub(crate) struct Reading {
    pub(super) files: Files,
    /// The files so far, each with the columns that were looked for.
    opened: Vec<(PathBuf, Vec<Column>)>,
    /// The flag that gives the last graph other labels, and what it does.
    pub(super) label_advice: Option<String>,
    /// The columns of the graph's file that are read apart from the graph.
    pub(crate) read_later: &'static [&'static str],
    /// Of the lists and tables of nodes so far.
    pub(super) digest: DefaultHasher,
    pub(crate) assumptions: Vec<String>,
}

impl Reading {
    pub(crate) fn new(files: &Option<Files>) -> Self {
        Self {
            files: files.clone().unwrap_or_default(),
            opened: Vec::new(),
            label_advice: None,
            read_later: &[],
            digest: DefaultHasher::new(),
            assumptions: Vec::new(),
        }
    }

    /// States a decision that was made for the user.
    pub(crate) fn assume(&mut self, assumption: impl Into<String>) {
        self.assumptions.push(assumption.into());
    }

    /// Says that the nodes of the graph in `path` could be labelled by their `attribute`.
    pub(super) fn offer_labels(&mut self, path: &Path, attribute: &str) {
        let setting = Setting::Column("label".to_owned(), Field::Named(attribute.to_owned()));
        let flag = advice::flag(&setting, self.unless_first(path));
        self.assume(format!(
            "nodes are not labelled by their attribute {attribute:?} (see {flag})"
        ));
        self.label_advice = Some(format!("{flag} to label nodes by their attribute {attribute:?}"));
    }

    /// Gives a file and its options to `read`, and names the file in any error.
    pub(super) fn open<T>(
        &mut self,
        path: &Path,
        columns: &[Column],
        read: impl FnOnce(Box<dyn Read>, ReadOptions) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let is_repeat = is_stdin(path) && self.opened.iter().any(|(other, _)| is_stdin(other));
        ensure(!is_repeat, "only one file can be standard input")?;
        for output in &self.files.outputs {
            let refusal =
                format_args!("cannot write {}: it is an input of this command", output.display());
            ensure(is_stdin(path) || !im_table::text::would_overwrite(output, path), refusal)?;
            im_table::text::check_writable(output)?;
        }
        self.opened.push((path.to_owned(), columns.to_vec()));
        let options = self.options(path)?;
        let unreadable =
            |cause| im_table::Error::File { action: "read", path: path.to_owned(), cause };
        let stream: Box<dyn Read> = match self.files.held(path) {
            Some(Held::Table(csv)) => Box::new(io::Cursor::new(Arc::clone(csv))),
            Some(Held::Edges(_)) => Box::new(io::empty()),
            None if is_stdin(path) => Box::new(io::stdin()),
            None => Box::new(File::open(path).map_err(unreadable)?),
        };
        let stream = Box::new(Abandonable { stream, flag: self.files.abandonment.clone() });
        read(stream, options).map_err(|cause| self.in_file(path, cause))
    }

    fn in_file(&self, path: &Path, cause: Error) -> Error {
        Error::InFile {
            path: path.to_owned(),
            remedy: cause.reading_error().and_then(|error| self.remedy(error, path)),
            cause: Box::new(cause),
        }
    }

    fn remedy(&self, error: &im_table::Error, path: &Path) -> Option<String> {
        match error {
            im_table::Error::Malformed { problem, .. }
                if problem.contains("not in the network") =>
            {
                self.label_advice.clone()
            }
            _ => advice::remedy(error, self.unless_first(path)),
        }
    }

    /// Flags need not name the first file.
    fn unless_first<'p>(&self, path: &'p Path) -> Option<&'p Path> {
        (self.opened[0].0 != path && self.first_on_disk() != Some(path)).then_some(path)
    }

    /// Gives a table's records to a reader that chooses among `columns` by the header.
    pub(crate) fn records<T>(
        &mut self,
        path: &Path,
        columns: &[Column],
        read: impl FnOnce(Records) -> Result<T, Error>,
    ) -> Result<T, Error> {
        let (content, note) = self.open(path, columns, |stream, options| {
            let mut source = Source::any_text(stream, &options, columns.len() > 1)?.only_table()?;
            let note = source.note.take();
            Ok((read(Records::new(Lines::new(source, &options), columns)?)?, note))
        })?;
        self.assumptions.extend(note.map(|note| format!("{}: {note}", path.display())));
        Ok(content)
    }

    /// Gives a table to a reader that keeps the table's notes itself.
    pub(crate) fn table<T, E: Into<Error>>(
        &mut self,
        path: &Path,
        columns: &[Column],
        read: impl FnOnce(&mut Table) -> Result<T, E>,
    ) -> Result<T, Error> {
        self.records(path, columns, |records| {
            read(&mut Table::of_records(records, columns)?).map_err(Into::into)
        })
    }

    /// As [`table`](Self::table), and states how the file was understood.
    pub(crate) fn noted_table<T, E: Into<Error>>(
        &mut self,
        path: &Path,
        columns: &[Column],
        read: impl FnOnce(&mut Table) -> Result<T, E>,
    ) -> Result<T, Error> {
        let (content, notes) =
            self.table(path, columns, |table| read(table).map(|content| (content, table.notes())))?;
        self.assume_of(path, notes, |note| format!("{}: {note}", path.display()));
        Ok(content)
    }

    /// States a reader's notes on a file. That a table in memory has a header was no decision.
    pub(super) fn assume_of(
        &mut self,
        path: &Path,
        notes: impl IntoIterator<Item = String>,
        wording: impl Fn(String) -> String,
    ) {
        let is_held = self.files.held(path).is_some();
        let decisions = notes.into_iter().filter(|note| !is_held || note != "line 1 is a header");
        self.assumptions.extend(decisions.map(wording));
    }

    /// What `read` makes of each row of a table, which must have some. A total in the first column is skipped,
    /// unless it is one of the `labels`.
    pub(crate) fn rows<T>(
        &mut self,
        path: &Path,
        columns: &[Column],
        labels: &Labels,
        read: impl FnMut(&Row) -> Result<T, im_table::Error>,
    ) -> Result<Vec<T>, Error> {
        self.some_rows(path, columns, labels, 1, read)
    }

    /// The same for a table that must have `least` rows.
    pub(super) fn some_rows<T>(
        &mut self,
        path: &Path,
        columns: &[Column],
        labels: &Labels,
        least: usize,
        mut read: impl FnMut(&Row) -> Result<T, im_table::Error>,
    ) -> Result<Vec<T>, Error> {
        self.noted_table(path, columns, |table| {
            let mut items = Vec::new();
            while let Some(row) = table.next_row_about(columns[0], labels)? {
                items.push(read(&row)?);
            }
            if items.len() < least { Err(im_table::Error::Empty) } else { Ok(items) }
        })
    }

    /// The `labels` of a file as an earlier one spells them. Two of them never become one.
    pub(crate) fn respelt(
        &self,
        path: &Path,
        labels: &Labels,
        earlier: &Labels,
    ) -> Result<Labels, Error> {
        let mut respelt = Labels::default();
        for label in labels.iter() {
            let alike = earlier.resolve(label, Lookalikes::Merge)?.and_then(|id| earlier.get(id));
            let is_free = |other: &&str| labels.find(other).or(respelt.find(other)).is_none();
            let mut spelling = label;
            if let Some(other) = alike.filter(is_free) {
                let known = earlier.resolve(label, self.files.lookalikes);
                spelling = known
                    .map_err(|cause| self.in_file(path, cause.into()))?
                    .map_or(label, |_| other);
            }
            respelt.intern(spelling)?;
        }
        Ok(respelt)
    }

    /// Refuses now the labels of a graph that could not be written after the work.
    pub(crate) fn check_graph_outputs(&self, labels: &Labels) -> Result<(), Error> {
        let check = |path: &PathBuf| im_graph::check_graph_labels(labels, path);
        Ok(self.files.outputs.iter().try_for_each(check)?)
    }

    /// Refuses options for a file or a column that was not read.
    pub(crate) fn check_used(&self) -> Result<(), Error> {
        for (file, setting) in &self.files.settings {
            let is_read = is_unnamed(file) || self.opened.iter().any(|(path, _)| names(file, path));
            ensure(
                is_read,
                format_args!("a file option is for {file:?}, which this command does not read"),
            )?;
            if let Setting::Column(name, _) = setting {
                let refusal =
                    format_args!("--column: no file of this command has a {name:?} column");
                ensure(self.first_with(name).is_some(), refusal)?;
            } else {
                let is_for_file = !is_unnamed(file) || self.first_on_disk().is_some();
                ensure(is_for_file, "a file option is given, but all data is in memory")?;
            }
        }
        Ok(())
    }

    fn first_on_disk(&self) -> Option<&Path> {
        self.opened.iter().map(|(path, _)| &**path).find(|path| self.files.held(path).is_none())
    }

    fn first_with(&self, name: &str) -> Option<&Path> {
        let has_column =
            |(_, columns): &&(_, Vec<Column>)| columns.iter().any(|c| c.is_called(name));
        self.opened.iter().find(has_column).map(|(path, _)| &**path)
    }

    fn options(&self, path: &Path) -> Result<ReadOptions, Error> {
        let applies = |(file, setting): &&(PathBuf, Setting)| match setting {
            _ if !is_unnamed(file) => names(file, path),
            Setting::Column(name, _) => self.first_with(name) == Some(path),
            _ => self.first_on_disk() == Some(path),
        };
        let settings: Vec<&Setting> =
            self.files.settings.iter().filter(applies).map(|entry| &entry.1).collect();
        let is_contradictory =
            [true, false].iter().all(|&has| settings.contains(&&Setting::Header(has)));
        ensure(!is_contradictory, "--header cannot be used with --no-header for one file")?;
        let mut known = match self.files.held(path) {
            Some(_) => (ReadOptions::new().header(true).delimiter(',').decimal(Decimal::Point))
                .comments(""),
            None => ReadOptions::new(),
        };
        known.lookalikes = self.files.lookalikes;
        known.is_generated = self.files.held(path).is_some();
        let options = settings.into_iter().cloned().fold(known, ReadOptions::with);
        Ok(self
            .files
            .limits
            .iter()
            .fold(options, |options, &(limit, most)| options.limit(limit, most)))
    }
}

/// A stream that fails once a flag is set.
struct Abandonable {
    stream: Box<dyn Read>,
    flag: Arc<AtomicBool>,
}

impl Read for Abandonable {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.flag.load(Ordering::Relaxed) {
            true => Err(io::Error::other("the call was abandoned")),
            false => self.stream.read(buffer),
        }
    }
}

pub(crate) fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

pub(super) fn is_unnamed(file: &Path) -> bool {
    file.as_os_str().is_empty()
}

pub(super) fn names(file: &Path, path: &Path) -> bool {
    path.ends_with(file) || is_same_file(path, file)
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}
