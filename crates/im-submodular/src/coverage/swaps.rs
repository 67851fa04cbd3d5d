//! Local search on coverage.
//!
//! One move drops a seed and spends what is then left greedily. Another adds a node or two, and
//! drops the seeds that give the least for their cost until the money suffices.

use im_core::Error;
use im_core::rules::Offer;

use super::contest::Contest;

/// The second kind of move is tried with this many nodes, those with the highest gains.
const ENTRANTS: usize = 16;
const PAIRED_ENTRANTS: usize = 8;

pub(super) struct Swaps<'a> {
    contest: &'a Contest<'a>,
    budget: f64,
    is_count: bool,
    pub(super) seeds: Vec<usize>,
    is_seed: Vec<bool>,
    /// For each set, the number of its seeds, and the exclusive or of them: the seed itself if there is one.
    hits: Vec<Vec<[u32; 2]>>,
    /// On this rank: the sets that a seed alone covers, or that another node would add.
    stakes: Vec<f64>,
    own_covered: f64,
    /// The contenders and the sets that may still be visited, on all ranks together.
    pub(super) work_left: f64,
}

impl<'a> Swaps<'a> {
    pub(super) fn new(contest: &'a Contest, budget: f64, is_count: bool, work_left: f64) -> Self {
        Self {
            contest,
            budget,
            is_count,
            seeds: Vec::new(),
            is_seed: vec![false; contest.nodes.len()],
            hits: contest.shards.iter().map(|shard| vec![[0, 0]; shard.sets.len()]).collect(),
            stakes: contest.own_totals.clone(),
            own_covered: 0.0,
            work_left,
        }
    }

    pub(super) fn covered(&self) -> Result<f64, Error> {
        Ok(self.contest.ranks.sum([self.own_covered])?[0])
    }

    /// Makes `start` fit the budget, and then makes moves until none helps or the work is spent. It returns
    /// what the seeds cover.
    pub(super) fn climb_from(&mut self, start: &[usize], with_pairs: bool) -> Result<f64, Error> {
        self.move_to(start);
        self.repair(&[])?;
        let (mut covered, mut before) = (self.covered()?, -1.0);
        while covered > before {
            before = covered;
            for moved in self.moves(with_pairs)? {
                if self.work_left <= 0.0 {
                    return Ok(covered);
                }
                let seeds = self.seeds.clone();
                moved.iter().for_each(|&node| self.toggle(node));
                self.repair(&moved)?;
                match self.covered()? {
                    more if more > covered && self.left() >= 0.0 => covered = more,
                    _ => self.move_to(&seeds),
                }
            }
        }
        Ok(covered)
    }

    /// For each move, the nodes that it drops or adds first.
    fn moves(&self, with_pairs: bool) -> Result<Vec<Vec<usize>>, Error> {
        let mut moves = Vec::from_iter(self.seeds.iter().rev().map(|&seed| vec![seed]));
        if self.is_count && !with_pairs {
            return Ok(moves);
        }
        let gains = self.contest.ranks.sum(self.stakes.clone())?;
        let mut entrants = Vec::from_iter(
            (0..gains.len()).filter(|&node| !self.is_seed[node] && gains[node] > 0.0),
        );
        entrants.sort_by(|&a, &b| gains[b].total_cmp(&gains[a]));
        // With equal costs, adding one node is a swap, which dropping a seed finds too.
        moves.extend(
            entrants.iter().take(if self.is_count { 0 } else { ENTRANTS }).map(|&node| vec![node]),
        );
        entrants.truncate(if with_pairs { PAIRED_ENTRANTS } else { 0 });
        for (at, &first) in entrants.iter().enumerate() {
            moves.extend(entrants[..at].iter().map(|&second| vec![first, second]));
        }
        Ok(moves)
    }

    /// The `seeds` in the order of their gains for their cost, each beside those before it.
    pub(super) fn order(mut self, mut seeds: Vec<usize>) -> Result<Vec<usize>, Error> {
        self.move_to(&[]);
        while let Some(best) = self.offers(&seeds)?.max() {
            self.toggle(best.place);
            seeds.retain(|&seed| seed != best.place);
        }
        Ok(self.seeds)
    }

    fn left(&self) -> f64 {
        self.seeds.iter().fold(self.budget, |left, &seed| left - self.contest.costs[seed])
    }

    /// Drops seeds until the budget holds, and then spends the rest of it. The `moved` nodes stay as they are.
    fn repair(&mut self, moved: &[usize]) -> Result<(), Error> {
        loop {
            let left = self.left();
            let may_enter = |&node: &usize| !self.is_seed[node] && self.contest.costs[node] <= left;
            let mut nodes = match left < 0.0 {
                true => self.seeds.clone(),
                false => (0..self.is_seed.len()).filter(may_enter).collect(),
            };
            nodes.retain(|node| !moved.contains(node));
            self.work_left -= self.is_seed.len() as f64;
            let offers = self.offers(&nodes)?;
            let is_useful = |offer: &Offer| self.is_count || offer.rate > 0.0;
            match if left < 0.0 { offers.min() } else { offers.max().filter(is_useful) } {
                Some(offer) => self.toggle(offer.place),
                None => return Ok(()),
            }
        }
    }

    fn offers(&self, nodes: &[usize]) -> Result<std::vec::IntoIter<Offer>, Error> {
        let stakes = Vec::from_iter(nodes.iter().map(|&node| self.stakes[node]));
        let both = nodes.iter().zip(self.contest.ranks.sum(stakes)?);
        let offers = both.map(|(&node, stake)| Offer::new(node, stake, self.contest.costs[node]));
        Ok(Vec::from_iter(offers).into_iter())
    }

    fn move_to(&mut self, seeds: &[usize]) {
        let mut is_wanted = vec![false; self.is_seed.len()];
        seeds.iter().for_each(|&seed| is_wanted[seed] = true);
        for node in [&self.seeds[..], seeds].concat() {
            if self.is_seed[node] != is_wanted[node] {
                self.toggle(node);
            }
        }
    }

    /// Makes a seed of `node`, or drops it. Its own stake stays the same.
    fn toggle(&mut self, node: usize) {
        self.is_seed[node] ^= true;
        let (is_added, stake) = (self.is_seed[node], self.stakes[node]);
        let sign = if is_added { 1.0 } else { -1.0 };
        for (shard, hits) in self.contest.shards.iter().zip(&mut self.hits) {
            for &set in shard.sets_of(node) {
                let [count, mixed] = &mut hits[set as usize];
                let (others, other) =
                    if is_added { (*count, *mixed) } else { (*count - 1, *mixed ^ node as u32) };
                (*count, *mixed) = (others + u32::from(is_added), *mixed ^ node as u32);
                if others == 0 {
                    let members = shard.sets.get(set as usize).unwrap_or_default();
                    members.iter().for_each(|&member| self.stakes[member as usize] -= sign);
                } else if others == 1 {
                    self.stakes[other as usize] -= sign;
                }
            }
        }
        self.stakes[node] = stake;
        self.own_covered += sign * stake;
        self.work_left -= self.contest.totals[node];
        self.seeds.retain(|&seed| seed != node);
        self.seeds.extend(is_added.then_some(node));
    }
}
