//! The climb on a large graph, where one batch of evaluations can take a second.
//!
//! Each step takes its entrants from the objective's surrogate at the current set, and tries its swaps on
//! that surrogate. The objective is asked about the best of them, and only if that fails about a batch of
//! the next best.

use im_core::NodeId;
use itertools::Itertools;

use super::explorer::{BATCH, Explorer};
use super::screen::Screen;
use crate::point::{Exit, Point};

/// The next best sets are evaluated only if the climb is within this share of the best value.
const NEAR_BEST: f64 = 0.003;

impl<'a> Explorer<'a, '_> {
    pub(super) fn surrogate(&self, point: &Point) -> Result<Option<Screen<'a>>, Exit> {
        let Some(objective) = self.screened else { return Ok(None) };
        self.climber.incumbent.evaluator.allowance(0)?;
        Ok(Screen::at(objective, &point.set))
    }

    /// As [`step`](Self::step). If it finds a better set, it also returns the surrogate there.
    pub(super) fn screened_step(
        &mut self,
        point: &Point,
        screen: Screen<'a>,
        weakest: &mut Option<NodeId>,
    ) -> Result<(Point, Option<Screen<'a>>), Exit> {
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
                rayon::join(|| evaluator.value(&guess.set), || Screen::at(objective?, &guess.set));
            let checked = Point { value: value?, ..guess };
            if point.is_beaten_by(checked.value) {
                self.climber.incumbent.offer(&checked);
                return Ok((checked, next));
            }
        }
        let mut best = point.clone();
        if !point.is_beaten_clearly(self.climber.incumbent.value(), NEAR_BEST) {
            tried.sort_by(|a, b| b.value.total_cmp(&a.value));
            let sets = tried.into_iter().map(|trial| trial.set).unique().take(BATCH);
            self.try_sets(sets.collect(), &mut best)?;
        }
        let next = if best.set == point.set { None } else { self.surrogate(&best)? };
        Ok((best, next))
    }
}
