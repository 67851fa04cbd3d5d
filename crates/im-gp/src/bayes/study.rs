//! Ask and tell.

use std::collections::HashSet;

use im_core::{NodeId, SearchStep, check, rng};
use itertools::Itertools;
use rand::seq::index;

use super::design;
use super::options::Options;
use super::overlaps::Overlaps;
use super::proposal::Proposal;
use super::surrogate::Surrogate;
use crate::{Error, Observation, Prediction, Sets};

/// New sets are blended from this many of the best so far.
const LEADERS: usize = 40;

/// Only repeats tell noise from a rough objective, so every few trials a noisy study checks its leader,
/// until that has been seen often enough.
const REPEAT_EVERY: usize = 4;
const ENOUGH_REPEATS: usize = 3;

/// As a SEARCH step, a study hands over to the poll after this many failures in a row, and retires at
/// this many observations, since its cost grows with their cube.
const PATIENCE: usize = 100;
const MOST_SEARCH_OBSERVATIONS: usize = 600;

/// A Bayesian optimization whose loop the caller owns. [`BayesOpt::study`](super::BayesOpt::study)
/// starts one.
///
/// With the `serde` feature a study can be saved and loaded, its network included, and then asks what it
/// would have. So does a new study that is told the old observations in their order. A `&mut Study` is also a [`SearchStep`] for direct search with the same `k` and candidates; its
/// observations then outlast the search, even one that fails.
///
/// ```
/// use im_gp::BayesOpt;
/// use im_graph::generate::BarabasiAlbert;
///
/// let graph = BarabasiAlbert::new(200).generate()?;
/// let mut study = BayesOpt::new(2).study(&graph)?;
/// study.tell(&[150, 7], 3.5)?; // from last year's records
/// for _ in 0..20 {
///     let Some(seeds) = study.ask()? else { break };
///     study.tell(&seeds, seeds.iter().map(|&seed| graph.out_degree(seed) as f64).sum())?;
/// }
/// assert!(study.best()?.is_some_and(|(_, belief)| belief.mean > 50.0));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Study {
    pub(super) options: Options,
    pub(super) is_candidate: Vec<bool>,
    /// The pool is the first of the known nodes.
    pub(super) pool: usize,
    pub(super) overlaps: Overlaps,
    surrogate: Surrogate,
    design: Vec<Vec<usize>>,
    observations: Vec<Observation>,
    /// The sets not to ask for: those that await a value and, without noise, those that have one.
    barred: HashSet<Vec<usize>>,
    pub(super) awaited: HashSet<Vec<usize>>,
    pub(super) failures: usize,
}

impl Study {
    pub(super) fn new(
        options: Options,
        space: Sets,
        pool: &[NodeId],
        candidates: &[NodeId],
    ) -> Self {
        let (mut is_candidate, mut overlaps) =
            (vec![false; space.node_count], Overlaps::new(space));
        candidates.iter().for_each(|&node| is_candidate[node as usize] = true);
        for &node in pool {
            overlaps.place(node);
        }
        let rng = &mut rng::stream(options.rng_seed, 0);
        let sets =
            design::initial_sets(&overlaps, pool.len(), options.k, options.initial_sets, rng);
        Self {
            options,
            is_candidate,
            pool: pool.len(),
            overlaps,
            surrogate: Surrogate::new(options.kernel),
            design: sets.into_iter().map(sorted).unique().collect(),
            observations: Vec::new(),
            barred: HashSet::new(),
            awaited: HashSet::new(),
            failures: 0,
        }
    }

    /// The next set to evaluate, in ascending order; `None` once every set of the pool has been asked for.
    ///
    /// Asking again before telling gives another set. Only a noisy study repeats one.
    ///
    /// # Errors
    /// If the covariance cannot be factorized, which rounding alone should not cause.
    pub fn ask(&mut self) -> Result<Option<Vec<NodeId>>, Error> {
        let turn = self.observations.len() + self.awaited.len();
        let rng = &mut rng::stream(self.options.rng_seed, 1 + turn as u64);
        let mut next =
            self.design.iter().skip(turn).find(|&set| !self.barred.contains(set)).cloned();
        let ranking = if next.is_none() { self.ranking()? } else { Vec::new() };
        if let Some(&(leader, _)) =
            ranking.first().filter(|_| self.options.is_noisy && turn.is_multiple_of(REPEAT_EVERY))
        {
            next = self.repeat(leader);
        }
        if next.is_none() && !ranking.is_empty() {
            let leaders = ranking.iter().map(|&(index, _)| self.overlaps.observed(index)).unique();
            let (process, standard) = self.surrogate.current()?;
            let proposal = Proposal {
                overlaps: &self.overlaps,
                process,
                acquisition: self.options.acquisition,
                pool: self.pool,
                barred: &self.barred,
                best: standard.apply(ranking[0].1),
                noise: if self.options.is_noisy { process.scales.noise } else { 0.0 },
            };
            next = proposal.near(&leaders.take(LEADERS).collect_vec(), rng);
        }
        let Some(set) = next.or_else(|| self.any_free_set(rng)) else { return Ok(None) };
        let seeds = sorted(set.iter().map(|&place| self.overlaps.nodes[place]).collect());
        self.await_value(set);
        Ok(Some(seeds))
    }

    pub(super) fn await_value(&mut self, set: Vec<usize>) {
        self.barred.insert(set.clone());
        self.awaited.insert(set);
    }

    /// Learns the value of `k` distinct nodes, whether they were asked for or not.
    ///
    /// # Errors
    /// If the set is not `k` distinct nodes, or the value is not finite. The study is then unchanged.
    pub fn tell(&mut self, seeds: &[NodeId], value: f64) -> Result<(), Error> {
        check::length("the set", seeds.len(), self.options.k)?;
        check::node_set("the set", seeds, self.is_candidate.len())?;
        let seeds = sorted(seeds.to_vec());
        if !value.is_finite() {
            return Err(Error::NotFinite { seeds, value, earlier: self.observations.clone() });
        }
        let set = sorted(seeds.iter().map(|&seed| self.overlaps.place(seed)).collect());
        self.awaited.remove(&set);
        if self.options.is_noisy {
            self.barred.remove(&set);
        } else {
            self.barred.insert(set.clone());
        }
        self.surrogate.observe(self.overlaps.distances(&set), value);
        self.overlaps.observe(set);
        self.observations.push(Observation { seeds, value });
        Ok(())
    }

    /// All that has been told, in order.
    pub fn observations(&self) -> &[Observation] {
        &self.observations
    }

    /// The best set of candidates observed, and its value. A noisy study goes by the posterior mean, since the highest
    /// observation is partly luck; otherwise the variance is 0.
    ///
    /// # Errors
    /// As [`ask`](Self::ask).
    pub fn best(&mut self) -> Result<Option<(Vec<NodeId>, Prediction)>, Error> {
        let Some(&(index, mean)) = self.ranking()?.first() else { return Ok(None) };
        let mut variance = 0.0;
        if self.options.is_noisy {
            let (process, standard) = self.surrogate.current()?;
            let distances = self.overlaps.distances(self.overlaps.observed(index));
            // The process takes the mean of the values as known, which it is only this well.
            let count = self.observations.len() as f64;
            let own = process.predict(&[distances])[0].variance + process.scales.noise / count;
            variance = if count > 1.0 { own * standard.deviation.powi(2) } else { f64::INFINITY };
        }
        Ok(Some((self.observations[index].seeds.clone(), Prediction { mean, variance })))
    }

    /// The indices and values of the observations that hold only candidates, the best first.
    fn ranking(&mut self) -> Result<Vec<(usize, f64)>, Error> {
        let values: Vec<f64> = if self.options.is_noisy && !self.observations.is_empty() {
            let (process, standard) = self.surrogate.current()?;
            process.smoothed().iter().map(|x| standard.mean + standard.deviation * x).collect()
        } else {
            self.observations.iter().map(|observation| observation.value).collect()
        };
        let is_allowed = |&(at, _): &(usize, f64)| {
            self.observations[at].seeds.iter().all(|&seed| self.is_candidate[seed as usize])
        };
        Ok(values
            .into_iter()
            .enumerate()
            .filter(is_allowed)
            .sorted_by(|a, b| b.1.total_cmp(&a.1))
            .collect())
    }

    fn repeat(&self, observation: usize) -> Option<Vec<usize>> {
        let (set, seeds) =
            (self.overlaps.observed(observation), &self.observations[observation].seeds);
        let count = self.observations.iter().filter(|other| other.seeds == *seeds).count();
        (count < ENOUGH_REPEATS && !self.barred.contains(set)).then(|| set.to_vec())
    }

    fn has_room(&self) -> bool {
        self.observations.len() < MOST_SEARCH_OBSERVATIONS
    }

    /// A random set, or failing that the first. It looks at no more sets than are barred.
    fn any_free_set(&self, rng: &mut rng::Stream) -> Option<Vec<usize>> {
        let random = sorted(index::sample(rng, self.pool, self.options.k).into_vec());
        let all = (0..self.pool).combinations(self.options.k);
        [random].into_iter().chain(all).find(|set| !self.barred.contains(set))
    }
}

impl SearchStep for &mut Study {
    fn propose(&mut self, current: &[NodeId], value: f64) -> Vec<Vec<NodeId>> {
        let seeds = sorted(current.to_vec());
        // The search reports its own bad sets and values, so a refusal here only means no suggestion.
        if !self.observations.iter().any(|known| known.seeds == seeds) && self.has_room() {
            self.observe(current, value);
        }
        let next = if self.has_room() { self.ask().ok().flatten() } else { None };
        self.failures = if next.is_some() { self.failures } else { PATIENCE };
        next.into_iter().collect()
    }

    fn observe(&mut self, set: &[NodeId], value: f64) {
        let is_best = self.observations.iter().all(|known| known.value < value);
        self.failures =
            if self.tell(set, value).is_ok() && is_best { 0 } else { self.failures + 1 };
    }

    fn has_more(&self) -> bool {
        self.failures < PATIENCE
    }
}

fn sorted<T: Ord>(mut items: Vec<T>) -> Vec<T> {
    items.sort_unstable();
    items
}
