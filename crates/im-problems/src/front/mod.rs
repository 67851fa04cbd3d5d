//! All questions in one form, for the command line and the Python package.
//!
//! A front lists a question's [`Keyword`]s to its user, sets what the user gives, and shows what is [`Solved`]. It
//! never needs to know an option, a model or a default.
//!
//! ```
//! use im_problems::front::{Front, Value};
//!
//! let mut question = im_problems::questions().into_iter().find(|question| question.name == "generate").unwrap();
//! question.set("family", Value::Texts(vec!["ws".into()]))?;
//! question.set("nodes", Value::Texts(vec!["100".into()]))?;
//! let solved = question.solve(Front::Python, |limits| limits, &Default::default(), Default::default())?;
//! assert!(solved.json()?.contains(r#""arcs":1000"#));
//! # Ok::<(), im_problems::Error>(())
//! ```

mod question;
mod solved;

pub use im_files::Front;

pub use self::question::Question;
pub(crate) use self::question::{Ask, Call};
pub(crate) use self::solved::Product;
pub use self::solved::Solved;
pub use crate::options::{Keyword, Kind, Value};
