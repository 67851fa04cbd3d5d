//! File options in the words of the command line.

use im_core::check;
use im_table::{Decimal, Field, Lookalikes, Setting};

use super::Files;
use crate::Error;
use crate::error::unsuitable;

pub(super) const DELIMITERS: [(char, &str); 6] = [
    ('\t', "tab"),
    (' ', "space"),
    (',', "comma"),
    (';', "semicolon"),
    ('|', "bar"),
    (':', "colon"),
];

const LOOKALIKES: [(Lookalikes, &str); 3] =
    [(Lookalikes::Ask, "ask"), (Lookalikes::Merge, "merge"), (Lookalikes::Keep, "keep")];

impl Files {
    /// Sets `column`, `delimiter`, `decimal`, `comments`, `encoding`, `sheet`, `lookalikes` or `limit` from the
    /// text that its flag takes. All but the last two may start with `FILE:`.
    ///
    /// ```
    /// let files = im_problems::Files::new().parse("column", "weight=calls")?.parse("delimiter", "costs.csv:tab")?;
    /// # Ok::<(), im_problems::Error>(())
    /// ```
    ///
    /// # Errors
    /// If there is no such option, or it does not take the text.
    #[doc(hidden)]
    pub fn parse(self, option: &str, text: &str) -> Result<Self, Error> {
        let (file, value) = scoped(text);
        let setting = match option {
            "column" => return self.parse_column(text),
            "lookalikes" => return Ok(self.lookalikes(check::one_of(option, text, LOOKALIKES)?)),
            "limit" => return self.parse_limit(text),
            "delimiter" => Setting::Delimiter(delimiter(value)?),
            "decimal" => Setting::Decimal(decimal(value)?),
            "comments" => Setting::Comments(if value == "none" { "" } else { value }.to_owned()),
            "encoding" => Setting::Encoding(value.parse()?),
            "sheet" => Setting::Sheet(value.to_owned()),
            _ => return Err(unsuitable(format!("{option:?} is no option of a file"))),
        };
        Ok(self.of(file).with(setting))
    }

    fn parse_column(self, text: &str) -> Result<Self, Error> {
        let (name, place) = (text.split_once('='))
            .ok_or_else(|| unsuitable("expected COLUMN=WHERE, as in weight=3"))?;
        let field = match place.parse::<usize>() {
            Ok(0) => return Err(unsuitable("columns count from 1")),
            Ok(number) => Field::At(number - 1),
            Err(_) if place == "none" => Field::Absent,
            Err(_) => Field::Named(place.to_owned()),
        };
        let (file, name) = scoped(name);
        Ok(self.of(file).column(name, field))
    }

    fn parse_limit(self, text: &str) -> Result<Self, Error> {
        let refusal = || unsuitable("expected NAME=N, as in line=100000000");
        let (name, most) = text.split_once('=').ok_or_else(refusal)?;
        Ok(self.limit(name.parse()?, most.parse().map_err(|_| refusal())?))
    }
}

/// The file that a value is for, which is empty if it names none, and the value.
fn scoped(text: &str) -> (&str, &str) {
    text.rsplit_once(':').filter(|_| text != ":").unwrap_or(("", text))
}

fn delimiter(name: &str) -> Result<char, Error> {
    let named = DELIMITERS.iter().find(|known| known.1 == name).map(|known| known.0);
    (named.or((name == "\\t").then_some('\t')).or(name.parse().ok()))
        .ok_or_else(|| unsuitable("expected one character, or a name such as tab"))
}

fn decimal(name: &str) -> Result<Decimal, Error> {
    match name {
        "point" | "." => Ok(Decimal::Point),
        "comma" | "," => Ok(Decimal::Comma),
        _ => Err(unsuitable("expected point or comma")),
    }
}
