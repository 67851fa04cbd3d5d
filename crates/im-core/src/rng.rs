//! Random streams that do not depend on the number of threads.
//!
//! Each piece of work draws from its own ChaCha stream, named by the run's `rng_seed` and the
//! piece's index. Whichever thread takes the piece draws the same numbers.

use rand::SeedableRng;

/// The generator behind every random choice.
pub type Stream = rand_chacha::ChaCha8Rng;

/// Opens stream number `index` of `rng_seed`.
///
/// ```
/// use im_core::rng::stream;
/// use rand::RngExt;
///
/// assert_eq!(stream(7, 0).random::<u64>(), stream(7, 0).random::<u64>());
/// assert_ne!(stream(7, 0).random::<u64>(), stream(7, 1).random::<u64>());
/// ```
pub fn stream(rng_seed: u64, index: u64) -> Stream {
    let mut stream = Stream::seed_from_u64(rng_seed);
    stream.set_stream(index);
    stream
}
