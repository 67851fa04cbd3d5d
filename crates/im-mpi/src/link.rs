//! The sums over all ranks, in a form that cannot wait for a rank that has left.
//!
//! Before each sum the ranks compare what they are about to do. A rank whose work has ended takes part in that
//! comparison once more, so the others learn of it there.

use std::sync::{Mutex, MutexGuard, PoisonError};

use im_core::Communicator;
use mpi::collective::{CommunicatorCollectives, SystemOperation};
use mpi::topology::SimpleCommunicator;

/// MPI counts in 32 bits.
const MOST_NUMBERS: usize = 1 << 27;

/// What a rank announces in place of a length when its work has ended.
const ENDED: i64 = -1;

pub(crate) struct Link {
    pub(crate) rank: usize,
    pub(crate) size: usize,
    /// It also keeps two threads from calling MPI at once.
    state: Mutex<State>,
}

#[derive(Default)]
pub(crate) struct State {
    /// Whether the ranks have announced different things, or the run is over. No rank sums after that.
    pub(crate) is_closed: bool,
    pub(crate) bytes: u64,
}

impl State {
    /// Whether all ranks announce the same.
    fn announce(&mut self, length: i64) -> bool {
        let mut highest = [0_i64; 2];
        let own = [length, -length];
        SimpleCommunicator::world().all_reduce_into(&own, &mut highest, SystemOperation::max());
        self.bytes += size_of_val(&own) as u64;
        highest[0] == -highest[1]
    }

    /// Closes the link, and tells whether all ranks have made the same sums.
    pub(crate) fn close(&mut self) -> bool {
        !std::mem::replace(&mut self.is_closed, true) && self.announce(ENDED)
    }
}

impl Link {
    pub(crate) fn new(rank: usize, size: usize) -> Self {
        Self { rank, size, state: Mutex::default() }
    }

    pub(crate) fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Communicator for Link {
    fn rank(&self) -> usize {
        self.rank
    }

    fn size(&self) -> usize {
        self.size
    }

    fn sum(&self, numbers: &mut [f64]) -> Result<(), im_core::Error> {
        let mut state = self.state();
        if state.is_closed || !state.announce(numbers.len() as i64) {
            state.is_closed = true;
            return Err(im_core::Error::RankLeft);
        }
        for part in numbers.chunks_mut(MOST_NUMBERS) {
            let own = part.to_vec();
            SimpleCommunicator::world().all_reduce_into(&own[..], part, SystemOperation::sum());
        }
        state.bytes += size_of_val(numbers) as u64;
        Ok(())
    }
}
