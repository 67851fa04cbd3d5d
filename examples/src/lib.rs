//! Compiles and runs the Rust programs in the README as doctests.

#[cfg(doctest)]
#[doc = include_str!("../../README.md")]
struct Readme;
