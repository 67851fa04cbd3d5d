//! The start and the end of MPI, and work that fails on all ranks or on none.

use std::cell::Cell;
use std::fmt::{self, Display};
use std::sync::Arc;

use im_core::Ranks;
use mpi::Threading;
use mpi::collective::{CommunicatorCollectives, Root};
use mpi::environment::Universe;
use mpi::topology::Communicator;

use crate::Error;
use crate::link::Link;

/// All processes of the job. Without a launcher such as `mpiexec`, that is this one alone.
///
/// Dropping it waits for the other ranks and ends MPI. A panic aborts the job instead, since they may be
/// waiting for this rank.
///
/// ```no_run
/// use influmax::prelude::*;
///
/// let world = im_mpi::World::init()?;
/// let answer = world.run(|ranks| {
///     SeedProblem::new("network.txt").model(Model::ic()).k(50).ranks(ranks).solve()
/// })?;
/// if world.rank() == 0 {
///     println!("{answer}");
/// }
/// # Ok::<(), im_mpi::Error>(())
/// ```
pub struct World {
    universe: Universe,
    bytes: Cell<u64>,
}

impl World {
    /// Starts MPI.
    ///
    /// # Errors
    /// If it was started before, or does not allow threads.
    pub fn init() -> Result<Self, Error> {
        let started = mpi::initialize_with_threading(Threading::Serialized);
        let (universe, threading) = started.ok_or(Error::AlreadyStarted)?;
        if threading < Threading::Serialized {
            return Err(Error::NoThreads);
        }
        Ok(Self { universe, bytes: Cell::new(0) })
    }

    /// This process's number, from 0.
    pub fn rank(&self) -> usize {
        self.universe.world().rank() as usize
    }

    /// The number of processes.
    pub fn size(&self) -> usize {
        self.universe.world().size() as usize
    }

    /// The bytes that this rank has put into sums, in all runs so far. It has got as many back.
    pub fn bytes_exchanged(&self) -> u64 {
        self.bytes.get()
    }

    /// Runs `work`, which all ranks must do together. Its [`Ranks`] serve only until it returns.
    ///
    /// # Errors
    /// On all ranks, if `work` fails on any or they do not make the same exchanges.
    pub fn run<T, E: Display>(
        &self,
        work: impl FnOnce(&Ranks) -> Result<T, E>,
    ) -> Result<T, Error> {
        let link = Arc::new(Link::new(self.rank(), self.size()));
        let result = work(&Ranks::new(link.clone()));
        let mut state = link.state();
        // An error after the link has closed is only the effect of another rank's.
        let own_error = result.as_ref().err().filter(|_| !state.is_closed).map(E::to_string);
        let is_in_step = state.close();
        self.bytes.set(self.bytes.get() + state.bytes);
        self.first_failure(own_error)?;
        result.ok().filter(|_| is_in_step).ok_or(Error::OutOfStep)
    }

    fn first_failure(&self, own_error: Option<String>) -> Result<(), Error> {
        let world = self.universe.world();
        let mut lengths = vec![0_i64; self.size()];
        world.all_gather_into(
            &own_error.as_ref().map_or(-1, |text| text.len() as i64),
            &mut lengths[..],
        );
        let Some(first) = lengths.iter().position(|&length| length >= 0) else { return Ok(()) };
        let mut bytes = own_error.unwrap_or_default().into_bytes();
        bytes.resize(lengths[first] as usize, 0);
        world.process_at_rank(first as i32).broadcast_into(&mut bytes[..]);
        let rank = lengths.contains(&-1).then_some(first);
        Err(Error::Failed { rank, message: String::from_utf8_lossy(&bytes).into_owned() })
    }
}

impl Drop for World {
    fn drop(&mut self) {
        if std::thread::panicking() {
            self.universe.world().abort(101);
        }
    }
}

impl fmt::Debug for World {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("World").field("rank", &self.rank()).field("size", &self.size()).finish()
    }
}
