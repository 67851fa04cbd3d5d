//! The private module `influmax._native`: values to a question, and its answer back.
//!
//! It knows nodes only by their labels. The Python side of the package turns the caller's objects into
//! labels and back.
#![cfg(feature = "python")]

mod answer;
mod data;
mod job;
mod question;
mod study;

#[pyo3::pymodule(name = "_native")]
mod native {
    #[pymodule_export]
    use crate::answer::{Solved, unguarded};
    #[pymodule_export]
    use crate::data::{Graph, Source};
    #[pymodule_export]
    use crate::question::{Question, Samples, questions};
    #[pymodule_export]
    use crate::study::Study;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
