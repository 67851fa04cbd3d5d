//! The options that settle what a reader could not.

use std::path::Path;

use crate::options::ReadOptions;
use crate::setting::{Field, Interpretation, Setting};
use crate::text::Encoding;
use crate::{Error, Front, Message, Result, Source, say};

/// The delimiters that go by a name.
const DELIMITERS: [(char, &str); 6] = [
    ('\t', "tab"),
    (' ', "space"),
    (',', "comma"),
    (';', "semicolon"),
    ('|', "bar"),
    (':', "colon"),
];

impl ReadOptions {
    /// Names the `data` in an error of its reading, and adds the remedy.
    pub fn explain(&self, data: &Source, error: Error) -> Error {
        match error {
            Error::File { .. } | Error::In { .. } => error,
            _ => {
                let remedy = remedy(&error, self.is_named_in_remedies.then(|| data.name()));
                Error::In { data: data.clone(), cause: Box::new(error), remedy }
            }
        }
    }
}

fn remedy(error: &Error, file: Option<&Path>) -> Option<Message> {
    let either = |one: Setting, other: Setting| say!("{one} or {other}"; one: one.option(file), other: other.option(file));
    Some(match error {
        Error::Graph(im_graph::Error::AmbiguousDirection { .. }) => say!(
            "{directed}, or {repeats} to merge the two (users and items need {format})";
            directed = true, repeats = "sum" | "mean" | "max" | "first", format = "two-mode"
        ),
        Error::Graph(im_graph::Error::ConflictingWeights { .. }) => {
            let none = Setting::Column("weight".to_owned(), Field::Absent).option(file);
            say!("{repeats}, or {none} for edges without weights"; repeats = "sum" | "mean" | "max" | "first", none: none)
        }
        Error::Graph(im_graph::Error::Lookalikes(_)) => {
            let [merge, keep] =
                ["merge", "keep"].map(|rule| say!("{lookalikes}"; lookalikes = rule));
            say!("{merge} for one label, or {keep} for two"; merge: merge, keep: keep)
        }
        Error::UnknownLabel { alike: Some(_), .. } => {
            say!("{lookalikes} if they are one"; lookalikes = "merge")
        }
        Error::AmbiguousHeader { .. } => either(Setting::Header(true), Setting::Header(false)),
        Error::AmbiguousNumber { .. } => either(Setting::Decimal('.'), Setting::Decimal(',')),
        Error::AmbiguousComment { .. } => {
            let [none, usual] = ["", "#%"].map(|marks| Setting::Comments(marks.to_owned()));
            say!("{either}, or quote the label"; either: either(none.clone(), usual.clone()))
        }
        Error::Ambiguous { interpretations, .. } => Message::new(|front| {
            Vec::from_iter(interpretations.iter().map(|way| select(way, file, front))).join(", or ")
        }),
        Error::Column { .. } | Error::MissingColumn { .. } => {
            let form = prefixed(file, "COLUMN=WHERE");
            say!("{column} with a name, a number or none"; column = form)
        }
        Error::OverLimit { limit, .. } => {
            say!("{limit} to allow more"; limit = (format!("{limit}=N")))
        }
        Error::AmbiguousDates { .. } => say!("{dates}"; dates = "day-first" | "month-first"),
        Error::AmbiguousCascades { fields } => {
            let (table, other, holds) = match fields {
                4 => ("cascade, node, time", "retweets", "TweetID, TimeStamp, UserID, RetweetID"),
                _ => ("an event in each row", "lines", "a cascade"),
            };
            let [one, other] =
                ["table", other].map(|name| say!("{cascade_format}"; cascade_format = name));
            say!("{one} for {table}, or {other} for {holds}"; one: one, other: other)
        }
        Error::RepeatedAgent { .. } => say!("{repeats} to average them"; repeats = "mean"),
        Error::RepeatedPair { .. } => say!("{repeats} to add their counts up"; repeats = "sum"),
        _ => return None,
    })
}

fn select((meaning, settings): &Interpretation, file: Option<&Path>, front: Front) -> String {
    let options = settings.iter().map(|setting| setting.option(file).spelt(front).to_owned());
    let all = match (front, &settings[..]) {
        (Front::CommandLine, _) => Vec::from_iter(options).join(" "),
        // Python takes a keyword only once.
        (Front::Python, [Setting::Column(one, here), Setting::Column(other, there)]) => {
            let both = [placed(one, here), placed(other, there)].map(|text| prefixed(file, &text));
            format!("`column={both:?}`")
        }
        _ => Vec::from_iter(options).join(" and "),
    };
    format!("{all} for {meaning}")
}

fn placed(column: &str, field: &Field) -> String {
    match field {
        Field::Named(heading) => format!("{column}={heading}"),
        Field::At(at) => format!("{column}={}", at + 1),
        Field::Absent => format!("{column}=none"),
    }
}

impl Setting {
    /// The option that gives this setting to `file`, or to the first file.
    pub fn option(&self, file: Option<&Path>) -> Message {
        let (name, value) = match self {
            Self::Header(is_present) => {
                let file = file.map_or("true".into(), Path::to_string_lossy);
                return Message::new(|front| {
                    front.spell(if *is_present { "header" } else { "no_header" }, &[&file])
                });
            }
            Self::Column(name, field) => ("column", placed(name, field)),
            Self::Delimiter(mark) => {
                let known = DELIMITERS.iter().find(|known| known.0 == *mark);
                ("delimiter", known.map_or_else(|| mark.to_string(), |known| known.1.to_owned()))
            }
            Self::Decimal(',') => ("decimal", "comma".to_owned()),
            Self::Decimal(_) => ("decimal", "point".to_owned()),
            Self::Comments(marks) if marks.is_empty() => ("comments", "none".to_owned()),
            Self::Comments(marks) => ("comments", marks.clone()),
            Self::Sheet(name) => ("sheet", name.clone()),
            Self::Encoding(name) => ("encoding", name.clone()),
            Self::Format(format) => return say!("{format}"; format = format),
        };
        Message::new(|front| front.spell(name, &[&prefixed(file, &value)]))
    }

    /// The reverse of [`option`](Self::option): the file that `text` names, which may be empty, and its setting.
    ///
    /// # Errors
    /// If there is no such `option`, or it does not take the text.
    pub fn parse<'t>(option: &str, text: &'t str) -> Result<(&'t str, Self)> {
        let refuse = |expected| Error::from(im_core::check::invalid("the value", text, expected));
        let scoped =
            |text: &'t str| text.rsplit_once(':').filter(|_| text != ":").unwrap_or(("", text));
        let (file, value) = scoped(text);
        let setting = match (option, value) {
            ("header" | "no_header", _) => return Ok((text, Self::Header(option == "header"))),
            ("column", _) => {
                let (name, place) =
                    text.split_once('=').ok_or_else(|| refuse("COLUMN=WHERE, as in weight=3"))?;
                let field = match place.parse::<usize>() {
                    Ok(0) => return Err(refuse("a column that counts from 1")),
                    Ok(number) => Field::At(number - 1),
                    Err(_) if place == "none" => Field::Absent,
                    Err(_) => Field::Named(place.to_owned()),
                };
                let (file, name) = scoped(name);
                return Ok((file, Self::Column(name.to_owned(), field)));
            }
            ("delimiter", _) => {
                let named = DELIMITERS.iter().find(|known| known.1 == value).map(|known| known.0);
                let mark = named.or((value == "\\t").then_some('\t')).or(value.parse().ok());
                Self::Delimiter(mark.ok_or_else(|| refuse("one character, or a name such as tab"))?)
            }
            ("decimal", "point" | ".") => Self::Decimal('.'),
            ("decimal", "comma" | ",") => Self::Decimal(','),
            ("decimal", _) => return Err(refuse("point or comma")),
            ("comments", _) => Self::Comments(if value == "none" { "" } else { value }.to_owned()),
            ("encoding", _) => Self::Encoding(Encoding::named(value)?.name()),
            ("sheet", _) => Self::Sheet(value.to_owned()),
            _ => return Err(refuse("for an option of a file")),
        };
        Ok((file, setting))
    }
}

fn prefixed(file: Option<&Path>, value: &str) -> String {
    file.map_or_else(|| value.to_owned(), |file| format!("{}:{value}", file.display()))
}
