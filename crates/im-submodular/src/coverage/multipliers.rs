//! The Lagrangian bound on coverage.
//!
//! Give each set a multiplier λ from 0 to 1, and each node the sum of its sets' multipliers. No seeds cover
//! more than Σ(1 − λ) plus the best sums that the budget buys. Any multipliers give a true bound, and the best
//! ones that of the linear program. The steps are those of Chambolle and Pock, ["A First-Order Primal-Dual
//! Algorithm for Convex Problems with Applications to Imaging"](https://doi.org/10.1007/s10851-010-0251-1):
//! fractional seeds move towards high sums, and λ falls where they cover a set more than once. Subgradient
//! steps on λ alone zigzag where sets overlap much, as under LT.
//!
//! Multipliers are summed as whole multiples of a unit, so that threads and ranks do not change a sum.

use im_core::numerics::capped_simplex_shift;
use im_core::rules::Knapsack;
use im_core::{Error, parallel};

use super::contest::{Contest, Shard};

/// A multiplier of 1.
const UNIT: f32 = 4096.0;

/// The step of a multiplier. In a set of more than `LARGE_SET` members it is shorter in proportion.
const MULTIPLIER_STEP: f32 = 0.5;
const LARGE_SET: f32 = 32.0;

/// The factors on the step of the seeds after a move that goes on from the last one, and after one that turns back.
const GROWTH: f64 = 1.1;
const DECAY: f64 = 0.7;
const LONGEST_STEP: f64 = 1e3;

#[derive(Clone, Copy)]
struct Multiplier {
    units: u16,
    /// The sum of the shares of the set's members.
    load: f32,
}

pub(super) struct Multipliers<'a> {
    contest: &'a Contest<'a>,
    budget: f64,
    of_shards: Vec<Vec<Multiplier>>,
    /// In units and on this rank: each contender's sum, and last Σ(1 − λ).
    own_sums: Vec<f64>,
    /// Each contender's sum on all ranks, its share in the fractional seeds, and the last change of that.
    sums: Vec<f64>,
    shares: Vec<f64>,
    moves: Vec<f64>,
    step: f64,
    /// The contenders that the latest bound buys.
    pub(super) purchase: Vec<usize>,
    /// The lowest bound so far.
    pub(super) bound: f64,
}

impl<'a> Multipliers<'a> {
    /// They start at 1, ½ or 0 for the sets that `seeds` cover never, once or more often.
    pub(super) fn new(contest: &'a Contest, budget: f64, seeds: &[usize]) -> Result<Self, Error> {
        let (mut shares, one) =
            (vec![0.0; contest.nodes.len()], Multiplier { units: UNIT as u16, load: 0.0 });
        seeds.iter().for_each(|&seed| shares[seed] = 1.0);
        let mut multipliers = Self {
            contest,
            budget,
            of_shards: contest.shards.iter().map(|shard| vec![one; shard.sets.len()]).collect(),
            own_sums: contest
                .own_totals
                .iter()
                .map(|total| total * f64::from(UNIT))
                .chain([0.0])
                .collect(),
            sums: Vec::new(),
            moves: vec![0.0; shares.len()],
            shares: shares.clone(),
            step: 1.0,
            purchase: Vec::new(),
            bound: f64::INFINITY,
        };
        multipliers.lower_by(&shares, |load, _| load / 2.0)?;
        Ok(multipliers)
    }

    pub(super) fn step(&mut self) -> Result<(), Error> {
        let Contest { totals, costs, .. } = self.contest;
        // A node moves in inverse proportion to its sets. The projection counts it in units of this scale.
        let entry = |node: usize| {
            let scale = (self.step / totals[node].max(1.0)).sqrt();
            [self.shares[node] / scale + scale * self.sums[node], costs[node] * scale, 1.0 / scale]
        };
        let entries = Vec::from_iter((0..costs.len()).map(entry));
        let shift = capped_simplex_shift(entries.iter().copied(), self.budget, 0.0);
        let (mut agreement, mut ahead) = (0.0, Vec::new());
        for (node, [value, size, cap]) in entries.into_iter().enumerate() {
            let share = ((value - shift * size) / cap).clamp(0.0, 1.0);
            let change = share - self.shares[node];
            agreement += totals[node] * change * self.moves[node];
            (self.shares[node], self.moves[node]) = (share, change);
            ahead.push(share + change);
        }
        self.step = LONGEST_STEP.min(self.step * if agreement < 0.0 { DECAY } else { GROWTH });
        self.lower_by(&ahead, |load, size| {
            MULTIPLIER_STEP * (LARGE_SET / size).min(1.0) * (load - 1.0)
        })
    }

    /// The nearest whole seeds, which may exceed the budget by one.
    pub(super) fn rounded(&self) -> Vec<usize> {
        let costs = &self.contest.costs;
        let spent = Vec::from_iter(self.shares.iter().zip(costs).map(|(share, cost)| share * cost));
        Knapsack::new(&spent, |node| costs[node], self.budget, 0.0).places
    }

    /// Lowers each multiplier by a function of its set's load under `shares` and its size, and computes the bound.
    fn lower_by(
        &mut self,
        shares: &[f64],
        fall: impl Fn(f32, f32) -> f32 + Sync,
    ) -> Result<(), Error> {
        let Contest { shards, costs, ranks, outside_rate, .. } = self.contest;
        let update = |(shard, multipliers): (&Shard, &mut Vec<Multiplier>)| {
            for (node, &share) in shares.iter().enumerate().filter(|(_, share)| **share != 0.0) {
                shard
                    .sets_of(node)
                    .iter()
                    .for_each(|&set| multipliers[set as usize].load += share as f32);
            }
            let (mut changes, mut total) = (vec![0_i64; shares.len()], 0);
            for (set, own) in shard.sets.iter().zip(multipliers) {
                let next = f32::from(own.units) + 0.5 - UNIT * fall(own.load, set.len() as f32);
                let units = next.clamp(0.0, UNIT) as u16;
                let change = i64::from(units) - i64::from(own.units);
                *own = Multiplier { units, load: 0.0 };
                if change != 0 {
                    set.iter().for_each(|&member| changes[member as usize] += change);
                    total += change;
                }
            }
            changes.push(-total);
            changes
        };
        for changes in parallel::map(shards.iter().zip(&mut self.of_shards), update) {
            self.own_sums.iter_mut().zip(changes).for_each(|(sum, change)| *sum += change as f64);
        }
        self.sums =
            ranks.sum(Vec::from_iter(self.own_sums.iter().map(|sum| sum / f64::from(UNIT))))?;
        let rest = self.sums.pop().unwrap_or(0.0);
        let best = Knapsack::new(&self.sums, |node| costs[node], self.budget, *outside_rate);
        (self.bound, self.purchase) = (self.bound.min(rest + best.value), best.places);
        Ok(())
    }
}
