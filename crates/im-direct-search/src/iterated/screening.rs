//! The climb on a large graph, where one batch of evaluations can take a second.
//!
//! Each step takes its entrants from the objective's surrogate at the current set, and tries its swaps on
//! that surrogate. The objective is asked about the best of them, and only if that fails about a batch of
//! the next best.

use im_core::{NodeId, Surrogate, check};
use itertools::Itertools;

use super::explorer::{BATCH, Explorer};
use crate::bound::largest;
use crate::point::{Exit, Point};

/// About how many times cheaper a surrogate is than its objective.
pub(super) const SURROGATE_SPEEDUP: f64 = 4.0;

pub(super) struct Screen<'a> {
    surrogate: Surrogate<'a>,
    /// Every set that was tried on it.
    tried: Vec<Point>,
}

impl Screen<'_> {
    pub(super) fn values(&mut self, sets: &[Vec<NodeId>]) -> Result<Vec<f64>, Exit> {
        let mut values = (self.surrogate.values)(sets);
        check::length("the surrogate's batch of values", values.len(), sets.len())?;
        values
            .iter_mut()
            .filter(|value| value.is_nan())
            .for_each(|value| *value = f64::NEG_INFINITY);
        self.tried
            .extend(sets.iter().zip(&values).map(|(set, &value)| Point::new(set.clone(), value)));
        Ok(values)
    }

    fn gain(&self, node: NodeId) -> f64 {
        self.surrogate.gains.get(node as usize).copied().unwrap_or(0.0)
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

impl<'a> Explorer<'a, '_> {
    pub(super) fn surrogate(&self, point: &Point) -> Result<Option<Surrogate<'a>>, Exit> {
        let Some(objective) = self.screened else { return Ok(None) };
        self.climber.incumbent.evaluator.allowance(0)?;
        Ok(objective.surrogate(&point.set))
    }

    /// As [`step`](Self::step). If it finds a better set, it also returns the surrogate there.
    pub(super) fn screened_step(
        &mut self,
        point: &Point,
        surrogate: Surrogate<'a>,
        weakest: &mut Option<NodeId>,
    ) -> Result<(Point, Option<Surrogate<'a>>), Exit> {
        let screen = Screen { surrogate, tried: Vec::new() };
        let least_missed =
            point.set.iter().min_by(|&&a, &&b| screen.gain(a).total_cmp(&screen.gain(b)));
        *weakest = weakest.or(least_missed.copied());
        self.screen = Some(screen);
        let guess = self.step(point, weakest);
        let mut tried = self.screen.take().map_or_else(Vec::new, |screen| screen.tried);

        let guess = guess?;
        if guess.set != point.set {
            let (evaluator, objective) = (&mut self.climber.incumbent.evaluator, self.screened);
            // One evaluation leaves a thread idle, and the guess is usually right.
            let (value, next) =
                rayon::join(|| evaluator.value(&guess.set), || objective?.surrogate(&guess.set));
            let checked = Point { value: value?, ..guess };
            if point.is_beaten_by(checked.value) {
                self.climber.incumbent.offer(&checked);
                return Ok((checked, next));
            }
        }
        let mut best = point.clone();
        if self.is_contender(point) {
            tried.sort_by(|a, b| b.value.total_cmp(&a.value));
            let sets = tried.into_iter().map(|trial| trial.set).unique().take(BATCH);
            self.try_sets(sets.collect(), &mut best)?;
        }
        let next = if best.set == point.set { None } else { self.surrogate(&best)? };
        Ok((best, next))
    }
}
