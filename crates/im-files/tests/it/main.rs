//! The integration tests, in one binary so that they link once.

mod cascades;
mod containers;
mod files;
mod formats;
mod packing;
mod round_trips;
mod shapes;
mod tables;
mod tweets;

/// An error without the data that it names.
fn cause(error: im_files::Error) -> im_files::Error {
    if let im_files::Error::In { cause, .. } = error { *cause } else { error }
}
