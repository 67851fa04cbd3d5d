//! Opening the input files, as the flags that settle their ambiguities ask.

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};
use influmax::graph::table::{Column, Decimal, Field, Limit, ReadOptions, Row, Table};
use influmax::graph::{Error, Loaded, Reader};

use crate::report::Report;

#[derive(clap::Args)]
#[command(
    next_help_heading = "File options (without FILE, for the first file; \"-\" is standard input)"
)]
pub(crate) struct Files {
    /// The first row holds column names or counts [default: by its content]
    #[arg(long, global = true, value_name = "FILE", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    header: Vec<String>,
    /// The first row is data
    #[arg(long, global = true, value_name = "FILE", num_args = 0..=1, require_equals = true, default_missing_value = "")]
    no_header: Vec<String>,
    /// Where a column is: a name, a number from 1, or none; as in weight=calls
    #[arg(long, global = true, value_name = "[FILE:]COLUMN=WHERE", value_parser = column)]
    column: Vec<Scoped<(String, Field)>>,
    /// tab, space, comma, semicolon, bar, colon or one character [default: by the content]
    #[arg(long, global = true, value_name = "[FILE:]MARK", value_parser = delimiter)]
    delimiter: Vec<Scoped<char>>,
    /// point or comma [default: by the content]
    #[arg(long, global = true, value_name = "[FILE:]MARK", value_parser = decimal)]
    decimal: Vec<Scoped<Decimal>>,
    /// The characters that start a comment line, or none [default: #%]
    #[arg(long, global = true, value_name = "[FILE:]MARKS", value_parser = comments)]
    comments: Vec<Scoped<String>>,
    /// For all files: line, label, depth, nodes, arcs, unlisted, size or expansion
    #[arg(long, global = true, value_name = "NAME=N", value_parser = limit)]
    limit: Vec<(Limit, u64)>,
    /// The files so far, each with the columns that were looked for.
    #[arg(skip)]
    opened: RefCell<Vec<(PathBuf, Vec<Column>)>>,
}

/// A flag's value, and the file that it is for; empty if it names none.
#[derive(Clone)]
struct Scoped<T> {
    file: String,
    value: T,
}

impl Files {
    pub(crate) fn graph(&self, path: &Path, reader: Reader) -> Result<Loaded> {
        let reader = reader.options(self.options(path, Reader::COLUMNS)?);
        let loaded = if is_stdin(path) { reader.read_from(io::stdin()) } else { reader.read(path) };
        loaded.map_err(|error| self.explain(path, &error.into()))
    }

    /// Gives a table to `read`.
    pub(crate) fn open<T>(
        &self,
        path: &Path,
        columns: &[Column],
        read: impl FnOnce(&mut Table) -> Result<T>,
    ) -> Result<T> {
        let options = self.options(path, columns)?;
        let table = if is_stdin(path) {
            Table::from_reader_with(io::stdin(), columns, &options)
        } else {
            Table::open_with(path, columns, &options)
        };
        table
            .map_err(Into::into)
            .and_then(|mut table| read(&mut table))
            .map_err(|error| self.explain(path, &error))
    }

    /// As [`open`](Self::open), and reports how the file was understood.
    pub(crate) fn table<T>(
        &self,
        path: &Path,
        columns: &[Column],
        report: &mut Report,
        read: impl FnOnce(&mut Table) -> Result<T>,
    ) -> Result<T> {
        self.open(path, columns, |table| {
            let content = read(table)?;
            table
                .notes()
                .iter()
                .for_each(|note| report.assume(format!("{}: {note}", path.display())));
            Ok(content)
        })
    }

    /// Shows each row of a table to `visit`.
    pub(crate) fn rows(
        &self,
        path: &Path,
        columns: &[Column],
        report: &mut Report,
        mut visit: impl FnMut(&Row) -> Result<(), Error>,
    ) -> Result<()> {
        self.table(path, columns, report, |table| {
            let mut is_empty = true;
            while let Some(row) = table.next_row()? {
                visit(&row)?;
                is_empty = false;
            }
            if is_empty { Err(Error::Empty.into()) } else { Ok(()) }
        })
    }

    pub(crate) fn has_read(&self, file: &Path) -> bool {
        self.opened.borrow().iter().any(|(path, _)| is_same_file(path, file))
    }

    /// Refuses flags for a file or a column that was not read.
    pub(crate) fn check_used(&self) -> Result<()> {
        fn files<T>(flags: &[Scoped<T>]) -> Vec<&String> {
            flags.iter().map(|flag| &flag.file).collect()
        }
        let opened = self.opened.borrow();
        let scoped = [
            files(&self.column),
            files(&self.delimiter),
            files(&self.decimal),
            files(&self.comments),
        ];
        for file in scoped.into_iter().flatten().chain(&self.header).chain(&self.no_header) {
            let is_read = opened.iter().any(|(path, _)| file.is_empty() || names(file, path));
            ensure!(is_read, "a file option is for {file:?}, which this command does not read");
        }
        for Scoped { value: (name, _), .. } in &self.column {
            let is_known = opened.iter().any(|(_, columns)| has(columns, name));
            ensure!(is_known, "--column: no file of this command has a {name:?} column");
        }
        Ok(())
    }

    fn options(&self, path: &Path, columns: &[Column]) -> Result<ReadOptions> {
        let mut opened = self.opened.borrow_mut();
        ensure!(
            !is_stdin(path) || !opened.iter().any(|(other, _)| is_stdin(other)),
            "only one file can be standard input"
        );
        opened.push((path.to_owned(), columns.to_vec()));
        let applies =
            |file: &String| if file.is_empty() { opened[0].0 == path } else { names(file, path) };
        let mut options =
            match (self.header.iter().any(applies), self.no_header.iter().any(applies)) {
                (true, true) => bail!("--header cannot be used with --no-header for one file"),
                (false, false) => ReadOptions::new(),
                (is_present, _) => ReadOptions::new().header(is_present),
            };
        for Scoped { file, value: (name, field) } in &self.column {
            let is_first_with_it = opened
                .iter()
                .find(|(_, own)| has(own, name))
                .is_some_and(|(first, _)| first == path);
            if if file.is_empty() { is_first_with_it } else { applies(file) } {
                options = options.column(name, field.clone());
            }
        }
        options = values(&self.delimiter, applies).fold(options, ReadOptions::delimiter);
        options = values(&self.decimal, applies).fold(options, ReadOptions::decimal);
        options = values(&self.comments, applies).fold(options, ReadOptions::comments);
        Ok(self.limit.iter().fold(options, |options, &(limit, most)| options.limit(limit, most)))
    }

    /// Names the file, and the flag that settles an ambiguity.
    fn explain(&self, path: &Path, error: &anyhow::Error) -> anyhow::Error {
        let is_first = self.opened.borrow().first().is_some_and(|(first, _)| first == path);
        let name = path.display();
        let (before, after) =
            if is_first { Default::default() } else { (format!("{name}:"), format!("={name}")) };
        let remedy = match reading_error(error) {
            Some(Error::File { .. }) => return anyhow!("{error}"),
            Some(Error::AmbiguousDirection { .. }) => {
                "--directed, or --repeats to merge the two".to_owned()
            }
            Some(Error::ConflictingWeights { .. }) => "--repeats sum, max or first".to_owned(),
            Some(Error::AmbiguousHeader { .. }) => format!("--header{after} or --no-header{after}"),
            Some(Error::AmbiguousNumber { .. }) => {
                format!("--decimal {before}point or --decimal {before}comma")
            }
            Some(Error::AmbiguousComment { .. }) => {
                format!("--comments {before}none or --comments '{before}#%', or quote the label")
            }
            Some(Error::Column { .. }) => {
                format!("--column {before}COLUMN=WHERE with a name, a number or none")
            }
            Some(Error::OverLimit { limit, .. }) => format!("--limit {limit}=N to allow more"),
            _ => return anyhow!("{name}: {error}"),
        };
        anyhow!("{name}: {error}; pass {remedy}")
    }
}

/// The table layer's error, whichever crate's reader met it.
fn reading_error(error: &anyhow::Error) -> Option<&Error> {
    use influmax::{diffusion, opinion, submodular};
    match (error.downcast_ref(), error.downcast_ref(), error.downcast_ref()) {
        (Some(diffusion::Error::Graph(inner)), ..)
        | (_, Some(opinion::Error::Graph(inner)), _)
        | (.., Some(submodular::Error::Graph(inner))) => Some(inner),
        _ => error.downcast_ref(),
    }
}

fn values<T: Clone>(
    flags: &[Scoped<T>],
    applies: impl Fn(&String) -> bool,
) -> impl Iterator<Item = T> {
    flags.iter().filter(move |flag| applies(&flag.file)).map(|flag| flag.value.clone())
}

fn has(columns: &[Column], name: &str) -> bool {
    columns.iter().any(|column| column.is_called(name))
}

fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

fn names(file: &str, path: &Path) -> bool {
    path.ends_with(file) || is_same_file(path, Path::new(file))
}

fn is_same_file(one: &Path, other: &Path) -> bool {
    matches!((one.canonicalize(), other.canonicalize()), (Ok(one), Ok(other)) if one == other)
}

fn scoped<T>(text: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Scoped<T>> {
    let (file, value) = text.rsplit_once(':').filter(|_| text != ":").unwrap_or(("", text));
    Ok(Scoped { file: file.to_owned(), value: parse(value)? })
}

fn column(text: &str) -> Result<Scoped<(String, Field)>> {
    let Some((name, place)) = text.split_once('=') else {
        bail!("expected COLUMN=WHERE, as in weight=3")
    };
    let field = match place.parse::<usize>() {
        Ok(0) => bail!("columns count from 1"),
        Ok(number) => Field::At(number - 1),
        Err(_) if place == "none" => Field::Absent,
        Err(_) => Field::Named(place.to_owned()),
    };
    scoped(name, |name| Ok((name.to_owned(), field)))
}

fn delimiter(text: &str) -> Result<Scoped<char>> {
    scoped(text, |mark| {
        Ok(match mark {
            "tab" | "\\t" => '\t',
            "space" => ' ',
            "comma" => ',',
            "semicolon" => ';',
            "bar" => '|',
            "colon" => ':',
            other => other
                .parse()
                .map_err(|_| anyhow!("expected one character, or a name such as tab"))?,
        })
    })
}

fn decimal(text: &str) -> Result<Scoped<Decimal>> {
    scoped(text, |mark| match mark {
        "point" | "." => Ok(Decimal::Point),
        "comma" | "," => Ok(Decimal::Comma),
        _ => bail!("expected point or comma"),
    })
}

fn comments(text: &str) -> Result<Scoped<String>> {
    scoped(text, |marks| Ok(if marks == "none" { String::new() } else { marks.to_owned() }))
}

fn limit(text: &str) -> Result<(Limit, u64)> {
    let Some((name, most)) = text.split_once('=') else {
        bail!("expected NAME=N, as in line=100000000")
    };
    Ok((name.parse()?, most.parse()?))
}
