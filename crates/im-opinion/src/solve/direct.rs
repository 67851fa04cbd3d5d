//! Sparse Gaussian elimination without subtractions (Grassmann, Taksar and Heyman).
//!
//! A pivot is taken as the sum of its row's other entries and its resistance, never as a difference.
//! Every entry of both solutions then keeps its relative precision, however small the resistances are.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::ties::Ties;

/// The most entries that an elimination may visit: under a second, or 900 agents who all hear each other.
const MAX_WORK: usize = 500_000_000;

/// One agent's part of both triangular factors, over the agents that are eliminated after it.
struct Pivot {
    place: usize,
    size: f64,
    row: Vec<(usize, f64)>,
    /// Divided by the size.
    column: Vec<(usize, f64)>,
}

/// The factors of `I − diag(openness)·W`.
pub(super) struct Elimination {
    pivots: Vec<Pivot>,
    pub(super) work: usize,
}

impl Elimination {
    /// Always eliminates the agent that makes the least fill. `None` if there is too much all the same.
    pub(super) fn new(ties: &Ties, resistances: &[f64], openness: &[f64]) -> Option<Self> {
        let count = resistances.len();
        let off_diagonal = |at: usize| {
            let others = ties.sources(at).filter(move |&(other, _)| other != at);
            others.map(|(other, weight)| (other, weight * openness[at])).collect()
        };
        let mut rows: Vec<Vec<(usize, f64)>> = (0..count).map(off_diagonal).collect();
        let mut listeners = vec![Vec::new(); count];
        for (at, row) in rows.iter().enumerate() {
            row.iter().for_each(|&(other, _)| listeners[other].push(at));
        }
        let mut audiences: Vec<usize> = listeners.iter().map(Vec::len).collect();
        let mut queue: BinaryHeap<_> =
            (0..count).map(|at| Reverse((rows[at].len() * audiences[at], at))).collect();
        let (mut resistances, mut is_done) = (resistances.to_vec(), vec![false; count]);
        let (mut pivots, mut work) = (Vec::with_capacity(count), 0);
        // The pivot's row, spread out by place, and the last listener that had each of its entries.
        let (mut spread, mut last_holder) = (vec![0.0; count], vec![usize::MAX; count]);
        while let Some(Reverse((fill, place))) = queue.pop() {
            if is_done[place] || fill != rows[place].len() * audiences[place] {
                continue;
            }
            if work + fill * (count - pivots.len()) / 2 > MAX_WORK {
                return None;
            }
            is_done[place] = true;
            let row = std::mem::take(&mut rows[place]);
            let size = resistances[place] + row.iter().map(|entry| entry.1).sum::<f64>();
            row.iter().for_each(|&(other, weight)| spread[other] = weight);
            let mut column = Vec::with_capacity(audiences[place]);
            for at in std::mem::take(&mut listeners[place]).into_iter().filter(|&at| !is_done[at]) {
                let found = rows[at].iter().position(|entry| entry.0 == place)?;
                let share = rows[at].swap_remove(found).1 / size;
                for (other, weight) in &mut rows[at] {
                    (*weight, last_holder[*other]) = (*weight + share * spread[*other], at);
                }
                for &(other, weight) in &row {
                    if std::mem::replace(&mut last_holder[other], usize::MAX) != at && other != at {
                        rows[at].push((other, share * weight));
                        listeners[other].push(at);
                        audiences[other] += 1;
                    }
                }
                resistances[at] += share * resistances[place];
                column.push((at, share));
                work += rows[at].len() + row.len();
            }
            for &(other, _) in &row {
                (spread[other], audiences[other]) = (0.0, audiences[other] - 1);
            }
            let touched = row.iter().chain(&column);
            queue.extend(touched.map(|&(at, _)| Reverse((rows[at].len() * audiences[at], at))));
            pivots.push(Pivot { place, size, row, column });
        }
        Some(Self { pivots, work })
    }

    pub(super) fn solve(&self, mut right: Vec<f64>) -> Vec<f64> {
        for Pivot { place, column, .. } in &self.pivots {
            column.iter().for_each(|&(at, share)| right[at] += share * right[*place]);
        }
        for Pivot { place, size, row, .. } in self.pivots.iter().rev() {
            right[*place] = (right[*place] + dot(row, &right)) / size;
        }
        right
    }

    pub(super) fn solve_transposed(&self, mut right: Vec<f64>) -> Vec<f64> {
        for Pivot { place, size, row, .. } in &self.pivots {
            right[*place] /= size;
            row.iter().for_each(|&(at, weight)| right[at] += weight * right[*place]);
        }
        for Pivot { place, column, .. } in self.pivots.iter().rev() {
            right[*place] += dot(column, &right);
        }
        right
    }
}

fn dot(entries: &[(usize, f64)], vector: &[f64]) -> f64 {
    entries.iter().map(|&(at, weight)| weight * vector[at]).sum()
}
