//! What can go wrong in a job.

/// A failure of this crate. After a run, all ranks have the same one.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// MPI can be started only once in a process.
    #[error("MPI has been started already")]
    AlreadyStarted,
    /// The MPI library allows calls only from the main thread.
    #[error("this MPI library lacks MPI_THREAD_SERIALIZED, which threads inside a rank need")]
    NoThreads,
    /// The work failed.
    #[error("{}{message}", rank.map_or(String::new(), |rank| format!("on rank {rank}: ")))]
    Failed {
        /// The first rank on which it did, unless it did on all.
        rank: Option<usize>,
        /// That rank's error.
        message: String,
    },
    /// The ranks did not make the same exchanges.
    #[error(
        "the ranks are doing different work; give them all the same program, options and files"
    )]
    OutOfStep,
}
