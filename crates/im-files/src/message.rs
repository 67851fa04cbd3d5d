//! Sentences that name options, which each front spells in its own way.

use std::fmt;

/// Where a message is read.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Front {
    /// Options are setters.
    #[default]
    Rust,
    /// Options are keywords.
    Python,
    /// Options are flags.
    CommandLine,
}

/// The options whose setter has another name.
const SETTERS: [(&str, &str); 3] = [
    ("directed", "direction(Directed)"),
    ("undirected", "direction(Undirected)"),
    ("no_header", "header(false)"),
];

impl Front {
    /// The option `name`, with any one of `values`. A switch has the value `true`.
    ///
    /// ```
    /// use im_files::Front;
    ///
    /// assert_eq!(Front::CommandLine.spell("max_steps", &[]), "--max-steps");
    /// assert_eq!(Front::CommandLine.spell("model", &[&"ic", &"lt"]), "--model ic or lt");
    /// assert_eq!(Front::Python.spell("model", &[&"ic"]), r#"`model="ic"`"#);
    /// assert_eq!(Front::Rust.spell("reverse", &[&true]), "`reverse(true)`");
    /// ```
    pub fn spell(self, name: &str, values: &[&dyn fmt::Display]) -> String {
        let mut values = Vec::from_iter(values.iter().map(|value| self.literal(value.to_string())));
        let last = values.pop().unwrap_or_default();
        let value =
            if values.is_empty() { last } else { format!("{} or {last}", values.join(", ")) };
        let flag =
            format!("{}{}", if name.len() == 1 { "-" } else { "--" }, name.replace('_', "-"));
        match self {
            Self::Rust if let Some((_, setter)) = SETTERS.iter().find(|known| known.0 == name) => {
                format!("`{setter}`")
            }
            Self::CommandLine if value.is_empty() || value == "true" => flag,
            // The value of these flags is optional, so it must be attached.
            Self::CommandLine if matches!(name, "header" | "no_header") => {
                format!("{flag}={value}")
            }
            Self::CommandLine => format!("{flag} {value}"),
            _ if value.is_empty() => format!("`{name}`"),
            Self::Python => format!("`{name}={value}`"),
            Self::Rust => format!("`{name}({value})`"),
        }
    }

    fn literal(self, value: String) -> String {
        let is_plain = value.chars().all(|c| c.is_alphanumeric() || "-_=:./,".contains(c));
        match self {
            Self::CommandLine if !is_plain => format!("'{}'", value.replace('\'', r"'\''")),
            Self::Python if value == "true" => "True".to_owned(),
            Self::Python if value.parse::<f64>().is_err() => format!("{value:?}"),
            _ => value,
        }
    }
}

/// A sentence in the spelling of each [`Front`]. It prints in Rust's. [`say!`](crate::say) makes one.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Message(Box<[String; 3]>);

impl Message {
    /// The message that `spell` gives for each front.
    pub fn new(spell: impl Fn(Front) -> String) -> Self {
        Self(Box::new([Front::Rust, Front::Python, Front::CommandLine].map(spell)))
    }

    /// Its text for `front`.
    pub fn spelt(&self, front: Front) -> &str {
        &self.0[front as usize]
    }
}

impl<T: Into<String>> From<T> for Message {
    fn from(text: T) -> Self {
        let text = text.into();
        Self::new(|_| text.clone())
    }
}

impl fmt::Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.spelt(Front::Rust))
    }
}

/// Formats a [`Message`]. After the semicolon come the placeholders that differ between the fronts: an option,
/// an option `=` its values, or a name `:` another message. Any other text is never respelt.
///
/// ```
/// use im_files::{Front, say};
///
/// let label = "--ana";
/// let message = say!("{label} is in {rivals}, which needs {model}"; rivals, model = "ic");
/// assert_eq!(message.spelt(Front::CommandLine), "--ana is in --rivals, which needs --model ic");
/// assert_eq!(message.to_string(), "--ana is in `rivals`, which needs `model(ic)`");
/// ```
#[macro_export]
macro_rules! say {
    (@$front:ident $name:ident: $part:expr) => { $part.spelt($front) };
    (@$front:ident $name:ident $(= $($value:tt)|+)?) => { $front.spell(stringify!($name), &[$($(&$value),+)?]) };
    ($text:literal; $($name:ident $(= $($value:tt)|+)? $(: $part:expr)?),+) => {
        $crate::Message::new(|front| {
            format!($text, $($name = $crate::say!(@front $name $(= $($value)|+)? $(: $part)?)),+)
        })
    };
}
