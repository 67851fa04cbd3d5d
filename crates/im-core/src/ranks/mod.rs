//! Work that is shared among processes, each of which runs the same program on the same data.

mod batch;
mod search;

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use crate::{Error, Stop};

/// Every reason to stop. Where ranks have different ones, the earliest here is that of all.
const STOPS: [Stop; 8] = [
    Stop::Cancelled,
    Stop::WorkLimit,
    Stop::TimeLimit,
    Stop::MemoryLimit,
    Stop::Stalled,
    Stop::LocalOptimum,
    Stop::Converged,
    Stop::Complete,
];

/// The one exchange that shared work needs. `im-mpi` implements it on MPI.
pub trait Communicator: Send + Sync {
    /// This process's number, from 0.
    fn rank(&self) -> usize;

    /// The number of processes.
    fn size(&self) -> usize;

    /// Replaces each number by its sum over all ranks, which all call it with as many. The algorithms add
    /// only numbers whose sums are exact, so the order does not matter.
    ///
    /// # Errors
    /// If another rank has failed or ended; then this call and all later ones must fail, and not wait.
    fn sum(&self, numbers: &mut [f64]) -> Result<(), Error>;
}

/// The processes that share a run. The default is this one alone, which exchanges nothing.
///
/// Its methods are for those who write a shared algorithm. Every rank must make the same calls in the
/// same order.
#[derive(Clone, Default)]
pub struct Ranks(Option<Arc<dyn Communicator>>);

impl Ranks {
    /// The processes of `communicator`.
    pub fn new(communicator: Arc<dyn Communicator>) -> Self {
        Self((communicator.size() > 1).then_some(communicator))
    }

    /// This process's number, from 0.
    pub fn rank(&self) -> usize {
        self.0.as_ref().map_or(0, |others| others.rank())
    }

    /// The number of processes.
    pub fn size(&self) -> usize {
        self.0.as_ref().map_or(1, |others| others.size())
    }

    /// This rank's part of `range`. The parts are in the order of the ranks.
    pub fn share(&self, range: Range<u64>) -> Range<u64> {
        let length = u128::from(range.end.saturating_sub(range.start));
        let cut = |rank: usize| range.start + (length * rank as u128 / self.size() as u128) as u64;
        cut(self.rank())..cut(self.rank() + 1)
    }

    /// The sum of each number over all ranks.
    ///
    /// # Errors
    /// If another rank has failed or ended.
    pub fn sum<T: AsMut<[f64]>>(&self, mut numbers: T) -> Result<T, Error> {
        self.0.as_ref().map_or(Ok(()), |others| others.sum(numbers.as_mut()))?;
        Ok(numbers)
    }

    /// The numbers of all ranks, one rank after another.
    ///
    /// # Errors
    /// If another rank has failed or ended.
    pub fn concat(&self, own: Vec<f64>) -> Result<Vec<f64>, Error> {
        if self.size() == 1 {
            return Ok(own);
        }
        let mut lengths = vec![0.0; self.size()];
        lengths[self.rank()] = own.len() as f64;
        let lengths = self.sum(lengths)?;
        let before = |rank: usize| lengths[..rank].iter().sum::<f64>() as usize;
        let mut all = vec![0.0; before(self.size())];
        all[before(self.rank())..][..own.len()].copy_from_slice(&own);
        self.sum(all)
    }

    /// The reason to stop that all ranks take, if any has one. Their clocks and signals differ, so each
    /// decision that depends on those must pass through here.
    ///
    /// # Errors
    /// If another rank has failed or ended.
    pub fn any_stop(&self, own: Option<Stop>) -> Result<Option<Stop>, Error> {
        let votes = self.sum(STOPS.map(|stop| f64::from(own == Some(stop))))?;
        Ok(STOPS.into_iter().zip(votes).find(|vote| vote.1 > 0.0).map(|vote| vote.0))
    }
}

impl fmt::Debug for Ranks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rank {} of {}", self.rank(), self.size())
    }
}
