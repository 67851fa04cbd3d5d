//! The system of one side, with the factors that turn its residual into a bound on the error.

use im_core::numerics::blocks::{collect, largest};
use im_core::{Effort, Monitor, NodeId, Side};

use super::system::System;
use crate::newsfeed::feeds::Feeds;

/// The gains need only be known to this part.
const GAIN_TOLERANCE: f64 = 0.02;

/// Stands for gains that are not known. Infinity would turn an error of 0 into NaN.
const UNKNOWN_GAIN: f64 = 1e100;

pub(super) struct Solver {
    pub(super) system: System,
    /// The largest error in each entry that a residual of norm 1 can cause.
    pub(super) gains: Vec<f64>,
    /// The same for the whole product, relative to its input.
    pub(super) amplification: f64,
}

impl Solver {
    /// Also tells whether the gains were found.
    pub(super) fn new(feeds: &Feeds, side: Side, monitor: &Monitor) -> (Self, bool) {
        let Feeds { graph, repost_rates, dilution, .. } = feeds;
        let users = dilution.len();
        let (outer, inner, sizes) = match side {
            Side::Feeds => (dilution.clone(), repost_rates.clone(), vec![1.0; users]),
            Side::Origins => {
                let attention = |user: usize| {
                    let followers = graph.out_neighbors(user as NodeId).iter();
                    followers.map(|&follower| dilution[follower as usize]).sum()
                };
                let inner = collect(users, |at| dilution[at] * repost_rates[at]);
                (vec![1.0; users], inner, collect(users, attention))
            }
        };
        let scales = collect(users, |at| if sizes[at] > 0.0 { sizes[at].recip() } else { 0.0 });
        let system = System::new(graph, side, [outer, inner, scales]);

        let (must_stop, mut effort) = (monitor.watch(), Effort::to(GAIN_TOLERANCE));
        effort.must_stop = &must_stop;
        let residual = |solution: &[f64]| {
            let image = system.times(solution);
            collect(users, |at| sizes[at] - image[at])
        };
        let mut gains = sizes.clone();
        let left = system.solve(residual, &mut gains, &effort);
        let is_known = left < 0.5;
        let gains =
            collect(users, |at| if is_known { gains[at] / (1.0 - left) } else { UNKNOWN_GAIN });
        let amplification = if side == Side::Feeds { largest(users, |at| gains[at]) } else { 1.0 };
        (Self { system, gains, amplification }, is_known)
    }
}
