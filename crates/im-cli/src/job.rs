//! A command under `--mpi`: every rank runs it, and rank 0 alone writes.

use std::time::Duration;

use influmax::core::Ranks;

use crate::{Failure, signals};

/// A launcher's signal reaches all ranks within this time.
const SIGNAL_DELAY: Duration = Duration::from_millis(200);

/// Runs `work` on every rank, and has rank 0 `report` a failure of any. Returns the exit code.
#[cfg(feature = "mpi")]
pub(crate) fn run(work: impl FnOnce(&Ranks) -> Result<(), Failure>, report: impl Fn(&str)) -> u8 {
    signals::stop_on_terminate();
    let (world, mut code) = (im_mpi::World::init(), 1);
    let outcome = world.as_ref().map_err(Clone::clone).and_then(|world| {
        world.run(|ranks| {
            work(ranks).map_err(|failure| {
                code = failure.code;
                failure.message
            })
        })
    });
    let Err(error) = outcome else { return 0 };
    if !world.as_ref().is_ok_and(|world| world.rank() > 0) {
        report(&error.to_string());
    }
    code
}

#[cfg(not(feature = "mpi"))]
pub(crate) fn run(_: impl FnOnce(&Ranks) -> Result<(), Failure>, report: impl Fn(&str)) -> u8 {
    report("--mpi needs a build with MPI: cargo install --path crates/im-cli --features mpi");
    2
}

/// Waits until all ranks have their answer, and tells whether this one writes it.
///
/// A launcher passes Ctrl-C on as SIGTERM to every rank. If only some got it, they were killed.
pub(crate) fn conclude(ranks: &Ranks) -> Result<bool, Failure> {
    let count = || ranks.sum([f64::from(signals::is_terminated())]).map(|[count]| count as usize);
    if (1..ranks.size()).contains(&count()?) {
        std::thread::sleep(SIGNAL_DELAY);
        let killed = count()?;
        if killed != ranks.size() {
            return Err(Failure {
                message: format!("{killed} of the {} ranks got SIGTERM", ranks.size()),
                code: 1,
            });
        }
    }
    Ok(ranks.rank() == 0)
}
