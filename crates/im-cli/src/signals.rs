//! Ctrl-C and SIGTERM, which leave no temporary file behind.

use std::ops::ControlFlow;
use std::process::exit;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use influmax::files::save::discard_drafts;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{flag, low_level};

const POLLING: Duration = Duration::from_millis(10);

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
pub(crate) fn poll() -> ControlFlow<()> {
    IS_SEARCHING.store(true, Ordering::Relaxed);
    if IS_INTERRUPTED.load(Ordering::Relaxed) {
        ControlFlow::Break(())
    } else {
        ControlFlow::Continue(())
    }
}

/// Handles the signals from now on. If that fails, they keep their usual meaning.
pub(crate) fn listen() {
    let received = Arc::new(AtomicUsize::new(0));
    let mailbox = Arc::clone(&received);
    // A flag is all that the handlers of every system can set.
    let watch = move || {
        loop {
            thread::sleep(POLLING);
            if let signal @ 1.. = mailbox.swap(0, Ordering::Relaxed) {
                handle(signal as i32);
            }
        }
    };
    if thread::Builder::new().spawn(watch).is_ok() {
        for signal in [SIGINT, SIGTERM] {
            let _ = flag::register_usize(signal, Arc::clone(&received), signal as usize);
        }
    }
}

/// Asks a search to end the first time, and otherwise ends the program.
fn handle(signal: i32) {
    let ends_search = signal == SIGINT || STOPS_ON_TERMINATE.load(Ordering::Relaxed);
    if ends_search && IS_SEARCHING.load(Ordering::Relaxed) {
        IS_TERMINATED.fetch_or(signal == SIGTERM, Ordering::Relaxed);
        if !IS_INTERRUPTED.swap(true, Ordering::Relaxed) {
            return;
        }
        let _no_drafts = discard_drafts();
        exit(130);
    }
    let _no_drafts = discard_drafts();
    // A shell leaves its loop only if the command died of the signal.
    let _ = low_level::emulate_default_handler(signal);
    exit(128 + signal);
}
