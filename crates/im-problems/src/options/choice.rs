//! Methods and other choices that go by a name.

use std::fmt::Debug;

use im_core::check;

use crate::Error;

/// One of a few named alternatives.
///
/// ```
/// use im_problems::Choice;
///
/// assert_eq!(im_graph::Repeats::from_name("sum")?, im_graph::Repeats::Sum);
/// # Ok::<(), im_problems::Error>(())
/// ```
pub trait Choice: Copy + PartialEq + Debug + Send + Sync + 'static {
    /// Each alternative, with its name and a line that describes it.
    const ALL: &[(Self, &str, &str)];

    /// The alternative of this name, in which an underscore stands for a hyphen.
    ///
    /// # Errors
    /// If there is none; the message lists the names.
    fn from_name(name: &str) -> Result<Self, Error> {
        let all = Self::ALL.iter().map(|entry| (entry.0, entry.1));
        Ok(check::one_of("the name", &name.replace('_', "-"), all)?)
    }
}

/// The name of `choice`. A program can pass variants that have none, and those are spelled as in Rust.
pub(crate) fn name_of<C: Choice>(choice: C) -> String {
    let entry = C::ALL.iter().find(|entry| entry.0 == choice);
    entry.map_or_else(|| format!("{choice:?}"), |entry| entry.1.to_owned())
}

/// Declares an enum that is a [`Choice`], and that parses from and prints as its names.
macro_rules! choices {
    ($(#[$doc:meta])* $vis:vis enum $choice:ident { $($variant:ident = $name:literal: $summary:literal,)* }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        #[non_exhaustive]
        $vis enum $choice {
            $(#[doc = $summary] $variant,)*
        }

        impl $crate::Choice for $choice {
            const ALL: &[(Self, &str, &str)] = &[$((Self::$variant, $name, $summary)),*];
        }

        impl std::str::FromStr for $choice {
            type Err = $crate::Error;

            fn from_str(name: &str) -> Result<Self, Self::Err> {
                $crate::Choice::from_name(name)
            }
        }

        impl std::fmt::Display for $choice {
            fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
                f.pad(match self { $(Self::$variant => $name,)* })
            }
        }
    };
}
pub(crate) use choices;
