//! The encoding of a text, by its name.

use std::str::FromStr;

use im_core::check;

use crate::Error;

/// An encoding of the [WHATWG standard](https://encoding.spec.whatwg.org/#names-and-labels). It
/// parses from any of its names there, such as `utf-8`, `latin2`, `cp1251` or `shift_jis`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding(pub(crate) &'static encoding_rs::Encoding);

impl FromStr for Encoding {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let known = encoding_rs::Encoding::for_label_no_replacement(name.as_bytes());
        let expected = "a name such as utf-8, utf-16, windows-1250, latin2, shift_jis or gbk";
        Ok(Self(known.ok_or_else(|| check::invalid("the encoding", name, expected))?))
    }
}
