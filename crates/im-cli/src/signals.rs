//! Ctrl-C and SIGTERM, which leave no temporary file behind.

use std::process::exit;
use std::sync::atomic::{AtomicBool, Ordering};

use influmax::table::text::discard_drafts;

/// Whether a search has begun, which the first Ctrl-C ends with its best answer.
static IS_SEARCHING: AtomicBool = AtomicBool::new(false);
static IS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
static IS_TERMINATED: AtomicBool = AtomicBool::new(false);
static STOPS_ON_TERMINATE: AtomicBool = AtomicBool::new(false);

/// Lets SIGTERM end a search as Ctrl-C does, since that is how `mpiexec` passes Ctrl-C on.
#[cfg(feature = "mpi")]
pub(crate) fn stop_on_terminate() {
    STOPS_ON_TERMINATE.store(true, Ordering::Relaxed);
}

/// Whether SIGTERM has ended the search.
pub(crate) fn is_terminated() -> bool {
    IS_TERMINATED.load(Ordering::Relaxed)
}

/// Whether the search that calls this should end. Before the first call there is no answer to end
/// with, and Ctrl-C ends the program.
pub(crate) fn must_stop() -> bool {
    IS_SEARCHING.store(true, Ordering::Relaxed);
    IS_INTERRUPTED.load(Ordering::Relaxed)
}

/// Handles the signals from now on. Call it before any thread starts, since threads inherit which
/// signals are blocked. If it fails, they keep their usual meaning.
#[cfg(unix)]
pub(crate) fn listen() {
    use nix::sys::signal::{SigSet, Signal, raise};

    let signals = SigSet::from_iter([Signal::SIGINT, Signal::SIGTERM]);
    let wait = move || {
        while let Ok(signal) = signals.wait() {
            let is_terminate = signal == Signal::SIGTERM;
            let ends_search = !is_terminate || STOPS_ON_TERMINATE.load(Ordering::Relaxed);
            if ends_search && IS_SEARCHING.load(Ordering::Relaxed) {
                IS_TERMINATED.fetch_or(is_terminate, Ordering::Relaxed);
                interrupt();
                continue;
            }
            let _no_drafts = discard_drafts();
            // A shell leaves its loop only if the command died of the signal.
            let _ = signals.thread_unblock().and_then(|()| raise(signal));
            exit(128 + signal as i32);
        }
    };
    if signals.thread_block().is_ok() && std::thread::Builder::new().spawn(wait).is_err() {
        let _ = signals.thread_unblock();
    }
}

/// Handles Ctrl-C from now on. If that fails, it keeps its usual meaning.
#[cfg(not(unix))]
pub(crate) fn listen() {
    let _ = ctrlc::set_handler(|| {
        IS_INTERRUPTED.fetch_or(!IS_SEARCHING.load(Ordering::Relaxed), Ordering::Relaxed);
        interrupt();
    });
}

/// Asks the search to end, and ends the program the second time.
fn interrupt() {
    if IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
        let _no_drafts = discard_drafts();
        exit(130);
    }
}
