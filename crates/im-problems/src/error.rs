//! The error that every crate's error converts to.

use std::fmt::Display;

use im_files::{Front, Message, printable};

/// Any failure of influmax. It prints options as setters, and [`spelt`](Self::spelt) gives their other spellings.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A part refused a parameter or a set of nodes, or an objective failed.
    #[error(transparent)]
    Invalid(#[from] im_core::Error),
    /// A graph could not be built.
    #[error(transparent)]
    Graph(#[from] im_graph::Error),
    /// Data could not be read or written.
    #[error("{}", self.spelt(Front::Rust))]
    Data(#[from] im_files::Error),
    /// A diffusion model failed.
    #[cfg(feature = "im-diffusion")]
    #[error(transparent)]
    Diffusion(#[from] im_diffusion::Error),
    /// A direct search failed.
    #[cfg(feature = "seeds")]
    #[error(transparent)]
    DirectSearch(#[from] im_direct_search::Error),
    /// A first-order method or a campaign failed.
    #[cfg(feature = "campaign")]
    #[error(transparent)]
    FrankWolfe(#[from] im_frankwolfe::Error),
    /// A Gaussian process or a Bayesian optimization failed.
    #[cfg(feature = "gp")]
    #[error(transparent)]
    Gp(#[from] im_gp::Error),
    /// An opinion model failed.
    #[cfg(feature = "opinion")]
    #[error(transparent)]
    Opinion(#[from] im_opinion::Error),
    /// A greedy or sampling method, or an allocation, failed.
    #[cfg(feature = "im-submodular")]
    #[error(transparent)]
    Submodular(#[from] im_submodular::Error),
    /// An option has a value that it cannot take.
    #[error("{}", self.spelt(Front::Rust))]
    Option {
        /// Its name.
        option: String,
        /// The rest of the sentence that starts with the name.
        problem: Message,
    },
    /// None of these options is given, and one is needed.
    #[error("{}", self.spelt(Front::Rust))]
    Missing(Vec<Message>),
    /// Two options exclude each other.
    #[error("{}", self.spelt(Front::Rust))]
    Conflict([Message; 2]),
    /// An option is of use only with others, or with other data.
    #[error("{}", self.spelt(Front::Rust))]
    Needs {
        /// Its name.
        option: &'static str,
        /// What it needs.
        needs: Message,
    },
    /// The problem cannot be solved as it is posed.
    #[error("{}", self.spelt(Front::Rust))]
    Unsuitable(Message),
}

impl From<std::io::Error> for Error {
    fn from(error: std::io::Error) -> Self {
        Self::Data(error.into())
    }
}

impl Error {
    /// The message on one line, with options as `front` spells them.
    pub fn spelt(&self, front: Front) -> String {
        let text = match self {
            Self::Data(error) => error.spelt(front),
            Self::Option { option, problem } => front.spell(option, &[]) + problem.spelt(front),
            Self::Missing(ways) => {
                format!("{} is needed", alternatives(ways.iter().map(|way| way.spelt(front))))
            }
            Self::Conflict([one, other]) => {
                format!("{} cannot be used with {}", one.spelt(front), other.spelt(front))
            }
            Self::Needs { option, needs } => {
                format!("{} needs {}", front.spell(option, &[]), needs.spelt(front))
            }
            Self::Unsuitable(message) => message.spelt(front).to_owned(),
            _ => self.to_string(),
        };
        printable(&text).into_owned()
    }

    /// The operating system's error, if a file could not be opened, read or written.
    pub fn io_error(&self) -> Option<&std::io::Error> {
        let Self::Data(error) = self else { return None };
        match error.cause() {
            im_files::Error::File { cause, .. } | im_files::Error::Io(cause) => Some(cause),
            _ => None,
        }
    }

    pub(crate) fn invalid(option: &str, cause: impl Display) -> Self {
        Self::Option { option: option.to_owned(), problem: format!(": {cause}").into() }
    }

    pub(crate) fn out_of_range(option: &str, value: impl Display, expected: impl Display) -> Self {
        Self::Option {
            option: option.to_owned(),
            problem: format!(" is {value}, but must be {expected}").into(),
        }
    }
}

/// "a", "a or b", "a, b or c".
pub(crate) fn alternatives<'t>(texts: impl Iterator<Item = &'t str>) -> String {
    match Vec::from_iter(texts).split_last() {
        Some((last, others @ [_, ..])) => format!("{} or {last}", others.join(", ")),
        only => only.map_or("", |(last, _)| last).to_owned(),
    }
}

pub(crate) fn unsuitable(message: impl Into<Message>) -> Error {
    Error::Unsuitable(message.into())
}

pub(crate) fn ensure(holds: bool, message: impl Into<Message>) -> Result<(), Error> {
    if holds { Ok(()) } else { Err(unsuitable(message)) }
}

/// Refuses an `option` unless it `has` what it `needs`.
pub(crate) fn require(
    has: bool,
    option: &'static str,
    needs: impl Into<Message>,
) -> Result<(), Error> {
    if has { Ok(()) } else { Err(Error::Needs { option, needs: needs.into() }) }
}

/// Holds the value of an `option` to one of im-core's [checks](im_core::check).
pub(crate) fn check_option(
    option: &str,
    value: f64,
    check: impl Fn(&str, f64) -> Result<(), im_core::Error>,
) -> Result<(), Error> {
    check(option, value).map_err(|error| match error {
        im_core::Error::InvalidParameter { value, expected, .. } => {
            Error::out_of_range(option, value, expected)
        }
        other => other.into(),
    })
}
