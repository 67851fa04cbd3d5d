//! An objective's surrogate at one set, and the sets that were tried on it.

use im_core::{NodeId, SetObjective, check};
use itertools::Itertools;

use crate::bound::largest;
use crate::point::{Exit, Point};

/// About how many times cheaper a surrogate is than its objective.
pub(super) const SURROGATE_SPEEDUP: f64 = 4.0;

type Values<'a> = Box<dyn Fn(&[Vec<NodeId>]) -> Vec<f64> + Send + Sync + 'a>;

pub(super) struct Screen<'a> {
    gains: Vec<f64>,
    values: Values<'a>,
    /// Every set that was tried on it.
    pub(super) tried: Vec<Point>,
}

impl<'a> Screen<'a> {
    /// The objective's surrogate at `set`, if it has one.
    pub(super) fn at(objective: &'a dyn SetObjective, set: &[NodeId]) -> Option<Self> {
        let (gains, values) = objective.capabilities().surrogate?(set)?;
        Some(Self { gains, values, tried: Vec::new() })
    }

    pub(super) fn values(&mut self, sets: &[Vec<NodeId>]) -> Result<Vec<f64>, Exit> {
        let mut values = (self.values)(sets);
        check::length("the surrogate's batch of values", values.len(), sets.len())?;
        values
            .iter_mut()
            .filter(|value| value.is_nan())
            .for_each(|value| *value = f64::NEG_INFINITY);
        self.tried
            .extend(sets.iter().zip(&values).map(|(set, &value)| Point::new(set.clone(), value)));
        Ok(values)
    }

    pub(super) fn gain(&self, node: NodeId) -> f64 {
        self.gains.get(node as usize).copied().unwrap_or(0.0)
    }

    /// Up to `count` allowed nodes outside the set, those that would add the most first.
    pub(super) fn shortlist(&self, point: &Point, pool: &[NodeId], count: usize) -> Vec<NodeId> {
        let ranked = largest(
            &pool.iter().map(|&node| self.gain(node)).collect_vec(),
            count + point.set.len(),
        );
        ranked
            .into_iter()
            .map(|at| pool[at])
            .filter(|&node| !point.holds(node))
            .take(count)
            .collect()
    }
}
