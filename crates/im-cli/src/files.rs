//! The flags that settle how files are read.

use anyhow::{Result, anyhow, bail};
use influmax::problems::Files;
use influmax::table::{Decimal, Encoding, Field, Limit};

#[derive(clap::Args)]
#[command(
    next_help_heading = "File options (without FILE, for the first file; \"-\" is standard input)"
)]
pub(crate) struct FileOptions {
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
    /// utf-8, utf-16, windows-1250, latin2, shift-jis, gbk and so on [default: by the content]
    #[arg(long, global = true, value_name = "[FILE:]NAME", value_parser = encoding)]
    encoding: Vec<Scoped<Encoding>>,
    /// The sheet of an xlsx workbook [default: the only one with a table]
    #[arg(long, global = true, value_name = "[FILE:]NAME", value_parser = sheet)]
    sheet: Vec<Scoped<String>>,
    /// For all files: line, label, depth, nodes, arcs, unlisted, size or expansion
    #[arg(long, global = true, value_name = "NAME=N", value_parser = limit)]
    limit: Vec<(Limit, u64)>,
}

/// A flag's value, and the file that it is for; empty if it names none.
#[derive(Clone)]
struct Scoped<T> {
    file: String,
    value: T,
}

impl FileOptions {
    pub(crate) fn files(&self) -> Files {
        let mut files = Files::new();
        files = self.header.iter().fold(files, |files, file| files.of(file).header(true));
        files = self.no_header.iter().fold(files, |files, file| files.of(file).header(false));
        files = apply(files, &self.column, |files, (name, field)| files.column(name, field));
        files = apply(files, &self.delimiter, Files::delimiter);
        files = apply(files, &self.decimal, Files::decimal);
        files = apply(files, &self.comments, Files::comments);
        files = apply(files, &self.encoding, Files::encoding);
        files = apply(files, &self.sheet, Files::sheet);
        self.limit.iter().fold(files, |files, &(limit, most)| files.limit(limit, most))
    }
}

fn apply<T: Clone>(files: Files, flags: &[Scoped<T>], set: impl Fn(Files, T) -> Files) -> Files {
    flags.iter().fold(files, |files, flag| set(files.of(&flag.file), flag.value.clone()))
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

fn encoding(text: &str) -> Result<Scoped<Encoding>> {
    scoped(text, |name| Ok(name.parse()?))
}

fn sheet(text: &str) -> Result<Scoped<String>> {
    scoped(text, |name| Ok(name.to_owned()))
}

fn limit(text: &str) -> Result<(Limit, u64)> {
    let Some((name, most)) = text.split_once('=') else {
        bail!("expected NAME=N, as in line=100000000")
    };
    Ok((name.parse()?, most.parse()?))
}
