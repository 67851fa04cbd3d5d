//! The types that an option can have.

use std::str::FromStr;
use std::time::Duration;

use im_core::Prior;
use im_files::Source;
use im_files::graph::Format;
use im_graph::WeightScheme;

use super::choice::{Choice, name_of};
use super::keyword::{Keyword, Kind, Value};
use crate::Error;

pub(crate) trait OptionType: Sized {
    /// The heading of the labels, in a table that has a row for each.
    const KEY: Option<&str> = None;

    fn kind() -> Kind;

    /// What a front has given to the option `name`.
    fn parse(name: &str, value: &Value) -> Result<Self, Error>;

    /// A text that differs between values, and is empty for data.
    fn text(&self) -> String;

    fn keyword(name: &'static str, section: &'static str, help: &'static str) -> Keyword {
        Keyword { key: Self::KEY, ..Keyword::new(name, section, Self::kind(), help) }
    }
}

/// The label of one node.
#[derive(Debug, Clone)]
pub(crate) struct Label(pub(crate) String);

/// The one text of an option.
pub(crate) fn single<'v>(name: &str, value: &'v Value) -> Result<&'v str, Error> {
    match value {
        Value::Texts(texts) if texts.len() == 1 => Ok(&texts[0]),
        _ => Err(Error::invalid(name, "it takes one value")),
    }
}

fn number<T: FromStr>(name: &str, value: &Value, expected: &str) -> Result<T, Error> {
    let text = single(name, value)?;
    text.trim().parse().map_err(|_| Error::out_of_range(name, text, expected))
}

/// Makes an option of a type that parses from a text of this form.
macro_rules! parsed {
    ($kind:ty, $form:literal, $text:expr) => {
        impl $crate::options::OptionType for $kind {
            fn kind() -> $crate::options::Kind {
                $crate::options::Kind::Text($form)
            }

            fn parse(name: &str, value: &$crate::options::Value) -> Result<Self, $crate::Error> {
                let parsed = $crate::options::single(name, value)?.parse();
                parsed.map_err(|cause| $crate::Error::invalid(name, cause))
            }

            fn text(&self) -> String {
                $text(self)
            }
        }
    };
}
pub(crate) use parsed;

parsed!(String, "TEXT", Self::clone);
parsed!(Format, "FORMAT", Self::to_string);
parsed!(WeightScheme, "SCHEME", Self::to_string);
parsed!(Prior, "A,B|fit", |prior: &Self| match prior {
    Self::Beta(successes, failures) => format!("{successes},{failures}"),
    _ => "fit".to_owned(),
});

macro_rules! numbers {
    ($($kind:ty => $variant:ident: $expected:literal),*) => {$(
        impl OptionType for $kind {
            fn kind() -> Kind {
                Kind::$variant
            }

            fn parse(name: &str, value: &Value) -> Result<Self, Error> {
                number(name, value, $expected)
            }

            fn text(&self) -> String {
                self.to_string()
            }
        }
    )*};
}

numbers!(
    f64 => Number: "a number",
    u64 => Integer: "a whole number from 0 to 2^64 - 1",
    usize => Integer: "a whole number from 0 to 2^64 - 1"
);

impl OptionType for bool {
    fn kind() -> Kind {
        Kind::Switch
    }

    fn parse(name: &str, value: &Value) -> Result<Self, Error> {
        if let Value::Flag(is_on) = value {
            Ok(*is_on)
        } else {
            Err(Error::invalid(name, "it takes no value"))
        }
    }

    fn text(&self) -> String {
        self.to_string()
    }
}

impl OptionType for Duration {
    fn kind() -> Kind {
        Kind::Seconds
    }

    fn parse(name: &str, value: &Value) -> Result<Self, Error> {
        const EXPECTED: &str = "a finite number of seconds, 0 or more";
        let seconds = number(name, value, EXPECTED)?;
        Self::try_from_secs_f64(seconds).map_err(|_| Error::out_of_range(name, seconds, EXPECTED))
    }

    fn text(&self) -> String {
        self.as_secs_f64().to_string()
    }
}

impl OptionType for Label {
    fn kind() -> Kind {
        Kind::Node
    }

    fn parse(name: &str, value: &Value) -> Result<Self, Error> {
        Ok(Self(single(name, value)?.to_owned()))
    }

    fn text(&self) -> String {
        self.0.clone()
    }
}

impl OptionType for Source {
    fn kind() -> Kind {
        Kind::Table
    }

    fn parse(name: &str, value: &Value) -> Result<Self, Error> {
        let Value::Source(source) = value else {
            return Err(Error::invalid(name, "it takes a file or a table"));
        };
        Ok(crate::input::named(source.clone(), name))
    }

    fn text(&self) -> String {
        String::new()
    }
}

impl<C: Choice> OptionType for C {
    fn kind() -> Kind {
        Kind::Choice(C::ALL.iter().map(|entry| (entry.1, entry.2)).collect())
    }

    fn parse(name: &str, value: &Value) -> Result<Self, Error> {
        C::from_name(single(name, value)?).map_err(|cause| Error::invalid(name, cause))
    }

    fn text(&self) -> String {
        name_of(*self)
    }
}

/// Numbers or choices.
impl<T: OptionType> OptionType for Vec<T> {
    fn kind() -> Kind {
        if let Kind::Choice(names) = T::kind() { Kind::Choices(names) } else { Kind::Numbers }
    }

    fn parse(name: &str, value: &Value) -> Result<Self, Error> {
        let Value::Texts(texts) = value else {
            return Err(Error::invalid(name, "it takes a list"));
        };
        let items = texts.iter().flat_map(|text| text.split(','));
        items.map(|item| T::parse(name, &Value::Texts(vec![item.to_owned()]))).collect()
    }

    fn text(&self) -> String {
        Vec::from_iter(self.iter().map(T::text)).join(",")
    }
}
