//! Opens the data of one problem, and collects the decisions that are made on the way.

use std::hash::DefaultHasher;
use std::path::{Path, PathBuf};

use im_files::save::{check_writable, would_overwrite};
use im_files::table::{Column, Field, ReadOptions, Row, Setting, Table};
use im_files::{Message, Source, say};
use im_graph::{Graph, Labels, Lookalikes};

use super::{Files, Input};
use crate::Error;
use crate::error::{ensure, unsuitable};

pub(crate) struct Reading {
    pub(crate) files: Files,
    /// The sources so far, each with the columns that were looked for.
    opened: Vec<(Source, Vec<Column>)>,
    /// The option that gives the last graph other labels, and what it does.
    pub(super) label_advice: Option<Message>,
    /// The columns of the graph's file that are read apart from the graph.
    pub(crate) read_later: &'static [&'static str],
    /// Of the lists and tables of nodes so far.
    pub(super) digest: DefaultHasher,
    pub(crate) assumptions: Vec<String>,
}

impl Reading {
    pub(crate) fn new(files: &Files) -> Self {
        let (opened, label_advice, read_later, digest) = Default::default();
        let assumptions = files.notes.clone();
        Self { files: files.clone(), opened, label_advice, read_later, digest, assumptions }
    }

    /// The reading of a problem on a `graph` or a `log`, and whichever of the two is given.
    pub(crate) fn of_network(
        files: &Files,
        graph: &Option<Input<Graph>>,
        log: &Option<Source>,
    ) -> Result<(Self, Input<Graph>), Error> {
        let mut reading = Self::new(files);
        reading.files.is_log |= log.is_some();
        let input = log.clone().map(Input::Source).or_else(|| graph.clone());
        Ok((reading, input.ok_or_else(|| unsuitable("a graph is needed"))?))
    }

    /// A message as the caller's front spells it.
    pub(crate) fn spell(&self, message: impl Into<Message>) -> String {
        message.into().spelt(self.files.front).to_owned()
    }

    /// States a decision that was made for the user.
    pub(crate) fn assume(&mut self, assumption: impl Into<Message>) {
        self.assumptions.push(self.spell(assumption));
    }

    /// States a reader's notes on a source, after its name.
    pub(crate) fn assume_of(
        &mut self,
        name: impl std::fmt::Display,
        notes: impl IntoIterator<Item: std::fmt::Display>,
    ) {
        self.assumptions.extend(notes.into_iter().map(|note| format!("{name}: {note}")));
    }

    /// Says that the nodes of the graph in `source` could be labelled by their `attribute`.
    pub(super) fn offer_labels(&mut self, source: &Source, attribute: &str) {
        let setting = Setting::Column("label".to_owned(), Field::Named(attribute.to_owned()));
        let option = setting.option(self.needs_name(source).then(|| source.name()));
        self.assume(say!("nodes are not labelled by their attribute {attribute:?} (see {option})"; option: option));
        self.label_advice =
            Some(say!("{option} to label nodes by their attribute {attribute:?}"; option: option));
    }

    /// Notes that `source` is about to be read for these `columns`, and returns the options for that.
    pub(crate) fn open(
        &mut self,
        source: &Source,
        columns: &[Column],
    ) -> Result<ReadOptions, Error> {
        let is_repeat = source.is_stdin() && self.opened.iter().any(|(other, _)| other.is_stdin());
        ensure(!is_repeat, "only one file can be standard input")?;
        for output in &self.files.outputs {
            let is_input = !source.is_stdin()
                && source.path().is_some_and(|path| would_overwrite(output, path));
            ensure(
                !is_input,
                format!("cannot write {}: it is an input of this command", output.display()),
            )?;
            check_writable(output)?;
        }
        self.opened.push((source.clone(), columns.to_vec()));

        let applies = |(file, setting): &(&Path, &Setting)| match setting {
            _ if !is_unnamed(file) => names(file, source),
            Setting::Column(name, _) => self.first_with(name) == Some(source.name()),
            _ => self.first_text() == Some(source.name()),
        };
        let settings = Vec::from_iter(self.files.settings().filter(applies).map(|entry| entry.1));
        if [true, false].iter().all(|&has| settings.contains(&&Setting::Header(has))) {
            let header =
                say!("{header} cannot be used with {no_header} for one file"; header, no_header);
            return Err(unsuitable(header));
        }
        let mut options = ReadOptions::new().lookalikes(self.files.lookalikes);
        (options.front, options.is_abandoned) = (self.files.front, self.files.is_abandoned.clone());
        options.is_named_in_remedies = self.needs_name(source);
        let limits = self.files.file_limits.iter().flat_map(|limits| &limits.0);
        let options = limits.fold(options, |options, &(limit, most)| options.limit(limit, most));
        Ok(settings.into_iter().cloned().fold(options, ReadOptions::with))
    }

    /// Options need not name the first file.
    fn needs_name(&self, source: &Source) -> bool {
        self.opened[0].0.name() != source.name() && self.first_text() != Some(source.name())
    }

    /// Whether an option for tables names this source.
    pub(crate) fn is_mentioned(&self, source: &Source) -> bool {
        self.files.settings().any(|(file, _)| !is_unnamed(file) && names(file, source))
    }

    /// What `read` makes of each row of a table, which must have some. A total in the first column is skipped,
    /// unless it is one of the `labels`.
    pub(crate) fn rows<T>(
        &mut self,
        source: &Source,
        columns: &[Column],
        labels: &Labels,
        read: impl FnMut(&Row) -> Result<T, im_files::Error>,
    ) -> Result<Vec<T>, Error> {
        self.some_rows(source, columns, labels, 1, read)
    }

    /// The same for a table that must have `least` rows.
    pub(super) fn some_rows<T>(
        &mut self,
        source: &Source,
        columns: &[Column],
        labels: &Labels,
        least: usize,
        mut read: impl FnMut(&Row) -> Result<T, im_files::Error>,
    ) -> Result<Vec<T>, Error> {
        let mut items = Vec::new();
        let notes = Table::read(source, columns, &self.open(source, columns)?, |table| {
            while let Some(row) = table.next_row_about(columns[0], labels)? {
                items.push(read(&row)?);
            }
            if items.len() < least { Err(im_files::Error::Empty) } else { Ok(table.notes()) }
        });
        let notes = notes.map_err(|error| self.advise_labels(error))?;
        self.assume_of(source, notes);
        Ok(items)
    }

    /// Where a table names a node that the graph lacks, the graph may have been meant to have other labels.
    pub(crate) fn advise_labels(&self, mut error: im_files::Error) -> im_files::Error {
        if let im_files::Error::In { cause, remedy: remedy @ None, .. } = &mut error
            && let im_files::Error::UnknownLabel { .. } = **cause
        {
            remedy.clone_from(&self.label_advice);
        }
        error
    }

    /// The `labels` of a source as an earlier one spells them. Two of them never become one.
    pub(crate) fn respelt(
        &self,
        source: &Source,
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
                    .map_err(|cause| ReadOptions::new().explain(source, cause.into()))?
                    .map_or(label, |_| other);
            }
            respelt.intern(spelling)?;
        }
        Ok(respelt)
    }

    /// Refuses now the labels of a graph that could not be written after the work.
    pub(crate) fn check_graph_outputs(&self, labels: &Labels) -> Result<(), Error> {
        let check = |path: &PathBuf| im_files::graph::check_labels(labels, path);
        Ok(self.files.outputs.iter().try_for_each(check)?)
    }

    /// Refuses options for a file or a column that was not read.
    pub(crate) fn check_used(&self) -> Result<(), Error> {
        for (file, setting) in self.files.settings() {
            let is_read =
                is_unnamed(file) || self.opened.iter().any(|(source, _)| names(file, source));
            ensure(
                is_read,
                format!("a file option is for {file:?}, which this command does not read"),
            )?;
            match setting {
                Setting::Column(name, _) if self.first_with(name).is_none() => {
                    return Err(Error::invalid(
                        "column",
                        format!("no file of this command has a {name:?} column"),
                    ));
                }
                Setting::Column(..) => {}
                _ => ensure(
                    !is_unnamed(file) || self.first_text().is_some(),
                    say!("{option} is for a file, but all data is in memory"; option: setting.option(None)),
                )?,
            }
        }
        Ok(())
    }

    fn first_text(&self) -> Option<&Path> {
        self.opened.iter().find(|(source, _)| source.is_text()).map(|(source, _)| source.name())
    }

    fn first_with(&self, name: &str) -> Option<&Path> {
        let has_column =
            |(_, columns): &&(_, Vec<Column>)| columns.iter().any(|c| c.is_called(name));
        self.opened.iter().find(has_column).map(|(source, _)| source.name())
    }
}

fn is_unnamed(file: &Path) -> bool {
    file.as_os_str().is_empty()
}

/// Whether an option's `file` is the source's name, the end of its path, or another path to it.
fn names(file: &Path, source: &Source) -> bool {
    let path = source.name();
    path.ends_with(file)
        || matches!((file.canonicalize(), path.canonicalize()), (Ok(one), Ok(other)) if one == other)
}
