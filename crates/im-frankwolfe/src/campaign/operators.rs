//! The content types of a model that have operators, and the accuracy at which a run uses them.

use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use im_core::{Effort, Monitor, Product, Side, rng};
use rand::RngExt;

use super::implicit::Implicit;
use crate::Error;

/// The accuracy at the start of a run, and the finest that rounding allows.
const FIRST_TOLERANCE: f64 = 1e-3;
const LEAST_TOLERANCE: f64 = 1e-14;

/// Up to this product of users and main shares, full accuracy costs next to nothing.
const SMALL: usize = 1_000_000;

/// Up to this size of a pass, over all groups of interests, this accuracy takes a fraction of a second.
const CHEAP: (usize, f64) = (300_000, 1e-6);

/// Solves are this much more accurate than the own shares, which cost more to improve.
const SOLVE_MARGIN: f64 = 0.05;

/// A product for the search stops once the error of its guess has shrunk to this part. Its errors then
/// shrink with the steps.
const REDUCTION: f64 = 1e-3;

/// The number of random vectors and the accuracy of each product. They give a diagonal to within about 40%.
const PROBES: (u32, f64) = (12, 1e-2);

/// The work allowed for a product in the search or outside any run: the larger of this many numbers and passes.
const PRODUCT_WORK: (usize, usize) = (300_000_000, 25);

/// The same for narrowing all own shares once.
const NARROWING_WORK: (usize, usize) = (300_000_000, 40);

/// After an interruption, all proofs together get this long.
const TIME_FOR_PROOFS: Duration = Duration::from_millis(700);

pub(super) struct Operators {
    /// Each run has a copy of its own, so the lock is never waited for.
    state: Mutex<State>,
    /// The factor on each content type.
    factors: Vec<f64>,
    /// Whether each feed is in the audience.
    counts: Vec<bool>,
    /// The advertiser's offers, which are always bought.
    pub(super) fixed: Vec<usize>,
    users: usize,
    /// The numbers in one pass over the users and their main shares.
    size: usize,
    /// The most numbers that a product with errors may read.
    most_work: usize,
    /// Whether nothing but the search rests on the products without errors.
    pub(super) is_searching: bool,
    /// When a limit ended the run. From then on, products without errors are of no use.
    interrupted: OnceLock<Instant>,
}

#[derive(Clone)]
struct State {
    contents: Vec<Implicit>,
    tolerance: f64,
    best: Option<Proved>,
}

/// A plan, and potentials that it has at least.
#[derive(Clone)]
pub(super) struct Proved {
    pub(super) level: f64,
    pub(super) plan: Vec<f64>,
    pub(super) potentials: Vec<f64>,
}

impl Operators {
    pub(super) fn new(
        contents: Vec<Implicit>,
        factors: &[f64],
        feed_weights: &[f64],
        advertiser: Option<usize>,
        [users, entries]: [usize; 2],
    ) -> Self {
        let is_small = users.saturating_mul(users + entries) <= SMALL;
        let tolerance = if is_small { 1e-12 } else { FIRST_TOLERANCE };
        let offers = |user| contents.iter().map(move |own: &Implicit| own.content * users + user);
        Self {
            fixed: advertiser.into_iter().flat_map(offers).collect(),
            state: Mutex::new(State { contents, tolerance, best: None }),
            factors: factors.to_vec(),
            counts: feed_weights.iter().map(|&weight| weight > 0.0).collect(),
            size: entries + 4 * users,
            most_work: usize::MAX,
            is_searching: true,
            interrupted: OnceLock::new(),
            users,
        }
    }

    /// A copy for a single plan, where no limit can end a product.
    pub(super) fn for_one_plan(&self, tolerance: f64) -> Self {
        let copy = Self { most_work: self.work(PRODUCT_WORK), ..self.clone() };
        copy.tighten(|_| tolerance);
        copy
    }

    /// Lowers the relative error that is allowed from now on. Tells whether it was higher.
    pub(super) fn tighten(&self, change: impl FnOnce(f64) -> f64) -> bool {
        let tolerance = &mut self.state().tolerance;
        let before = *tolerance;
        *tolerance = change(before).min(before).max(LEAST_TOLERANCE);
        *tolerance < before
    }

    /// Asks for the last digits of a value, if they come quickly. Tells whether they are new.
    pub(super) fn tighten_if_cheap(&self) -> bool {
        let products = self.state().contents.iter().map(Implicit::product_count).max();
        self.size.saturating_mul(products.unwrap_or(1)) <= CHEAP.0 && self.tighten(|_| CHEAP.1)
    }

    pub(super) fn interrupt(&self) {
        self.interrupted.get_or_init(Instant::now);
    }

    pub(super) fn is_interrupted(&self) -> bool {
        self.interrupted.get().is_some()
    }

    /// Keeps the best plan that is proved, since a limit may leave no time to prove it again.
    pub(super) fn remember(&self, level: f64, plan: &[f64], potentials: &[f64]) {
        let best = &mut self.state().best;
        if best.as_ref().is_none_or(|best| level > best.level) {
            *best = Some(Proved { level, plan: plan.to_vec(), potentials: potentials.to_vec() });
        }
    }

    pub(super) fn take_best(&self) -> Option<Proved> {
        self.state().best.take()
    }

    /// Fails if any product so far was not a finite vector of the right length.
    pub(super) fn check(&self) -> Result<(), Error> {
        let has_failed = self.state().contents.iter().any(|own| own.has_failed);
        if has_failed { Err(Error::NotFinite) } else { Ok(()) }
    }

    /// `participation` with the advertiser's offers bought.
    pub(super) fn with_fixed(&self, mut participation: Vec<f64>) -> Vec<f64> {
        self.fixed.iter().for_each(|&offer| participation[offer] = 1.0);
        participation
    }

    /// Adds about what `participation` contributes to each potential.
    pub(super) fn add(&self, participation: &[f64], potentials: &mut [f64]) {
        let state = &mut *self.state();
        let must_stop = || self.is_interrupted();
        for own in state.contents.iter_mut().take_while(|_| !must_stop()) {
            let effort = self.rough(state.tolerance, own, &must_stop);
            let product = own.estimate(Side::Feeds, self.offers(own, participation), &effort);
            self.add_to_feeds(own, &product.values, potentials);
        }
    }

    /// Adds what it contributes at least, and at most. Unless it `narrows` the own shares, the two may be
    /// far apart.
    pub(super) fn enclose(
        &self,
        participation: &[f64],
        [low, high]: [&mut [f64]; 2],
        narrows: bool,
        must_stop: &(dyn Fn() -> bool + Sync),
    ) {
        let state = &mut *self.state();
        let must_stop = || self.is_out_of_time() || must_stop();
        let mut solving = proving(state.tolerance, &must_stop);
        solving.work = self.most_work;
        let mut narrowing = solving;
        narrowing.work = self.work(NARROWING_WORK);
        for own in &mut state.contents {
            let tolerance = if narrows { state.tolerance } else { f64::INFINITY };
            let ends =
                own.enclose(self.offers(own, participation), tolerance, [&solving, &narrowing]);
            self.add_to_feeds(own, &ends[0], low);
            self.add_to_feeds(own, &ends[1], high);
        }
    }

    /// Overwrites these content types' part of `gains` with the weighted sum of each offer's shares. With
    /// `must_stop` it is proved not to be too low, for weights that are not negative.
    pub(super) fn influence(
        &self,
        feed_weights: &[f64],
        gains: &mut [f64],
        must_stop: Option<&(dyn Fn() -> bool + Sync)>,
    ) {
        let (state, is_proof) = (&mut *self.state(), must_stop.is_some());
        let must_stop = || {
            must_stop.map_or_else(|| self.is_interrupted(), |stop| self.is_out_of_time() || stop())
        };
        for own in state.contents.iter_mut().take_while(|_| is_proof || !must_stop()) {
            let feeds = own.first_feed..own.first_feed + self.users;
            let weight = |feed: usize| if self.counts[feed] { feed_weights[feed] } else { 0.0 };
            let weights: Vec<f64> = feeds.map(weight).collect();
            let effort = if is_proof {
                proving(state.tolerance, &must_stop)
            } else {
                self.rough(state.tolerance, own, &must_stop)
            };
            let Product { values, errors, .. } = own.estimate(Side::Origins, &weights, &effort);
            let errors = errors.into_iter().chain(std::iter::repeat(0.0));
            let gains = gains[own.content * self.users..].iter_mut();
            for ((gain, value), error) in gains.zip(values).zip(errors) {
                *gain = self.factors[own.content] * (value + error);
            }
        }
    }

    /// An estimate of `Σⱼ pₙⱼ²·curvaturesⱼ` for each of these content types' offers. It is the mean
    /// square of the product with the curvatures' roots under random signs.
    pub(super) fn probe_diagonal(&self, curvatures: &[f64], monitor: &Monitor) -> Vec<f64> {
        let (mut diagonal, must_stop) =
            (vec![0.0; self.factors.len() * self.users], monitor.watch());
        let (rng, (count, tolerance)) = (&mut rng::stream(0, monitor.work()), PROBES);
        let mut effort = Effort::to(tolerance);
        (effort.needs_errors, effort.must_stop) = (false, &must_stop);
        for own in &self.state().contents {
            for _ in (0..count).take_while(|_| !must_stop()) {
                let root = |feed: usize| {
                    let sign = if rng.random() { 1.0 } else { -1.0 };
                    sign * curvatures[feed].sqrt() * f64::from(self.counts[feed])
                };
                let roots: Vec<f64> = (own.first_feed..).take(self.users).map(root).collect();
                let product = own.afresh().estimate(Side::Origins, &roots, &effort);
                for (sum, value) in
                    diagonal[own.content * self.users..].iter_mut().zip(product.values)
                {
                    *sum += (self.factors[own.content] * value).powi(2) / f64::from(count);
                }
            }
        }
        diagonal
    }

    /// Marks the feeds of the audience in which `participation` has any share.
    pub(super) fn mark_reached(&self, participation: &[f64], is_reached: &mut [bool]) {
        for own in self.state().contents.iter().filter(|own| self.factors[own.content] > 0.0) {
            let origins: Vec<bool> =
                self.offers(own, participation).iter().map(|&share| share > 0.0).collect();
            let feeds = own.first_feed..own.first_feed + self.users;
            let mut marks: Vec<bool> =
                feeds.clone().map(|feed| is_reached[feed] || !self.counts[feed]).collect();
            own.mark_reached(&origins, &mut marks);
            feeds.zip(marks).for_each(|(feed, mark)| is_reached[feed] = mark && self.counts[feed]);
        }
    }

    fn is_out_of_time(&self) -> bool {
        self.interrupted.get().is_some_and(|since| since.elapsed() > TIME_FOR_PROOFS)
    }

    fn offers<'p>(&self, own: &Implicit, participation: &'p [f64]) -> &'p [f64] {
        &participation[own.content * self.users..][..self.users]
    }

    fn add_to_feeds(&self, own: &Implicit, shares: &[f64], potentials: &mut [f64]) {
        for (feed, share) in (own.first_feed..).zip(shares).filter(|(feed, _)| self.counts[*feed]) {
            potentials[feed] += self.factors[own.content] * share;
        }
    }

    fn rough<'s>(
        &self,
        tolerance: f64,
        own: &Implicit,
        must_stop: &'s (dyn Fn() -> bool + Sync),
    ) -> Effort<'s> {
        let (mut effort, (least, passes)) = (proving(tolerance, must_stop), PRODUCT_WORK);
        effort.reduction = if self.is_searching { REDUCTION } else { 0.0 };
        (effort.work, effort.needs_errors) =
            (self.work((least / own.product_count(), passes)), false);
        effort
    }

    fn work(&self, (least, passes): (usize, usize)) -> usize {
        least.max(passes * self.size)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn proving(tolerance: f64, must_stop: &(dyn Fn() -> bool + Sync)) -> Effort<'_> {
    let mut effort = Effort::to(SOLVE_MARGIN * tolerance);
    effort.must_stop = must_stop;
    effort
}

impl Clone for Operators {
    fn clone(&self) -> Self {
        Self {
            state: Mutex::new(self.state().clone()),
            factors: self.factors.clone(),
            counts: self.counts.clone(),
            fixed: self.fixed.clone(),
            interrupted: OnceLock::new(),
            ..*self
        }
    }
}
