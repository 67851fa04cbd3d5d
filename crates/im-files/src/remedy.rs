//! The flags that settle what a reader could not.

use std::path::Path;

use im_table::{Decimal, Error, Field, Interpretation, Setting};

use super::spelling::DELIMITERS;

/// The flags to pass after `error`. `file` is `None` for the first file, which flags need not name.
pub(super) fn remedy(error: &Error, file: Option<&Path>) -> Option<String> {
    let flags = Flags { file };
    let either = |one, other| format!("{} or {}", flags.of(&one), flags.of(&other));
    Some(match error {
        Error::AmbiguousDirection { .. } => {
            let merging = "--repeats sum, mean, max or first to merge the two";
            format!("--directed, or {merging} (users and items need --format two-mode)")
        }
        Error::ConflictingWeights { .. } => {
            let none = flags.of(&Setting::Column("weight".to_owned(), Field::Absent));
            format!("--repeats sum, mean, max or first, or {none} for edges without weights")
        }
        Error::AmbiguousHeader { .. } => either(Setting::Header(true), Setting::Header(false)),
        Error::AmbiguousNumber { .. } => {
            either(Setting::Decimal(Decimal::Point), Setting::Decimal(Decimal::Comma))
        }
        Error::AmbiguousComment { .. } => {
            let [none, usual] = ["", "#%"].map(|marks| Setting::Comments(marks.to_owned()));
            either(none, usual) + ", or quote the label"
        }
        Error::Ambiguous { interpretations, .. } => {
            let ways: Vec<String> = interpretations.iter().map(|way| flags.select(way)).collect();
            ways.join(", or ")
        }
        Error::Lookalikes(_) => {
            "--lookalikes merge for one label, or --lookalikes keep for two".to_owned()
        }
        Error::Column { .. } => {
            format!("--column {}COLUMN=WHERE with a name, a number or none", flags.prefix())
        }
        Error::OverLimit { limit, .. } => format!("--limit {limit}=N to allow more"),
        _ => return None,
    })
}

/// The flag that gives `setting` to a file.
pub(super) fn flag(setting: &Setting, file: Option<&Path>) -> String {
    Flags { file }.of(setting)
}

struct Flags<'a> {
    file: Option<&'a Path>,
}

impl Flags<'_> {
    fn prefix(&self) -> String {
        self.file.map_or(String::new(), |file| format!("{}:", file.display()))
    }

    fn select(&self, way: &Interpretation) -> String {
        let format = way.format.map(|name| format!("--format {name}"));
        let settings = way.settings.iter().map(|setting| self.of(setting));
        let flags: Vec<String> = format.into_iter().chain(settings).collect();
        format!("{} for {}", flags.join(" "), way.meaning)
    }

    fn of(&self, setting: &Setting) -> String {
        let (flag, value) = match setting {
            Setting::Header(is_present) => {
                let flag = if *is_present { "--header" } else { "--no-header" };
                let named = self.file.map(|file| quoted(format!("{flag}={}", file.display())));
                return named.unwrap_or_else(|| flag.to_owned());
            }
            Setting::Column(name, Field::Named(heading)) => ("column", format!("{name}={heading}")),
            Setting::Column(name, Field::At(at)) => ("column", format!("{name}={}", at + 1)),
            Setting::Column(name, _) => ("column", format!("{name}=none")),
            Setting::Delimiter(mark) => ("delimiter", delimiter_name(*mark)),
            Setting::Decimal(Decimal::Comma) => ("decimal", "comma".to_owned()),
            Setting::Decimal(_) => ("decimal", "point".to_owned()),
            Setting::Comments(marks) if marks.is_empty() => ("comments", "none".to_owned()),
            Setting::Comments(marks) => ("comments", marks.clone()),
            Setting::Sheet(name) => ("sheet", name.clone()),
            Setting::Encoding(encoding) => ("encoding", encoding.name()),
            _ => return String::new(),
        };
        format!("--{flag} {}", quoted(self.prefix() + &value))
    }
}

fn delimiter_name(mark: char) -> String {
    let name = DELIMITERS.into_iter().find(|&(known, _)| known == mark);
    name.map_or_else(|| mark.to_string(), |(_, name)| name.to_owned())
}

/// An argument as a shell needs it.
fn quoted(argument: String) -> String {
    let is_plain = argument.chars().all(|c| c.is_alphanumeric() || "-_=:./".contains(c));
    if is_plain { argument } else { format!("'{}'", argument.replace('\'', r"'\''")) }
}
