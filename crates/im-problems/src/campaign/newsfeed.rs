//! How the newsfeed model of a platform is computed: as a matrix, as an operator, or as both.

use im_core::{Monitor, Stop};
use im_diffusion::{Impressions, Newsfeed, NewsfeedOperator};
use im_graph::Graph;

use crate::Error;

/// Up to these products of nodes and arcs the exact matrix serves. It is the faster for a concave sum only
/// on the smallest graphs, but the other searches are better on it, so they get a second for it.
const SMALL_FOR_SUMS: usize = 1_000_000;
const SMALL: usize = 20_000_000;

/// Where posts go round for longer than this, the matrix is slow to settle.
const LONG_CHAIN: f64 = 30.0;

/// With more distinct lists of interests, products are too slow to search with.
const MOST_INTEREST_GROUPS: usize = 64;
const DROP_FOR_INTERESTS: f64 = 1e-4;

/// Exchanges of whole posts find plans that are some percent better on a matrix than on the products alone.
const MOST_ARCS_FOR_EXCHANGES: usize = 2_000_000;
const DROP_FOR_EXCHANGES: f64 = 1e-3;

/// A matrix that has lost less is exact but for rounding.
const NEGLIGIBLE_LOSS: f64 = 1e-11;

/// What a campaign asks of the newsfeed model.
pub(super) struct Needs {
    pub(super) is_concave_sum: bool,
    /// Whether the search buys whole posts or chooses among users.
    pub(super) is_discrete: bool,
    /// The number of distinct lists of interests.
    pub(super) interest_groups: usize,
}

pub(super) enum Feeds {
    /// Exact, unless a limit cut it short.
    Matrix(Impressions),
    Operator(NewsfeedOperator),
    /// The search runs on the matrix, and its plans are judged by the operator.
    Dropped(Impressions, NewsfeedOperator),
}

impl Feeds {
    pub(super) fn new(
        newsfeed: &Newsfeed,
        graph: &Graph,
        has_reposts: bool,
        needs: &Needs,
        clock: &Monitor,
    ) -> Result<Self, Error> {
        let matrix = |drop_below| {
            newsfeed.clone().drop_below(drop_below).limits(clock.remaining()).run(graph)
        };
        if !has_reposts {
            return Ok(Self::Matrix(matrix(0.0)?));
        }
        let operator = newsfeed.clone().limits(clock.remaining()).operator(graph)?;
        if operator.stop() != Stop::Complete {
            return Ok(Self::Matrix(matrix(1.0)?));
        }
        let is_plain_sum = needs.is_concave_sum && !needs.is_discrete && needs.interest_groups <= 1;
        let most = if is_plain_sum { SMALL_FOR_SUMS } else { SMALL };
        let is_small = graph.node_count().saturating_mul(graph.arc_count()) <= most
            && operator.longest_mean_chain() <= LONG_CHAIN;
        let drop_below = if is_small {
            0.0
        } else if needs.interest_groups > MOST_INTEREST_GROUPS {
            DROP_FOR_INTERESTS
        } else if needs.is_discrete && graph.arc_count() <= MOST_ARCS_FOR_EXCHANGES {
            DROP_FOR_EXCHANGES
        } else {
            return Ok(Self::Operator(operator));
        };
        let Ok(impressions) = matrix(drop_below) else { return Ok(Self::Operator(operator)) };
        Ok(if impressions.lost <= NEGLIGIBLE_LOSS {
            Self::Matrix(impressions)
        } else if drop_below == 0.0 {
            Self::Operator(operator)
        } else {
            Self::Dropped(impressions, operator)
        })
    }

    pub(super) fn matrix(&self) -> Option<&Impressions> {
        match self {
            Self::Matrix(impressions) | Self::Dropped(impressions, _) => Some(impressions),
            Self::Operator(_) => None,
        }
    }

    pub(super) fn into_parts(self) -> (Option<Impressions>, Option<NewsfeedOperator>) {
        match self {
            Self::Matrix(impressions) => (Some(impressions), None),
            Self::Operator(operator) => (None, Some(operator)),
            Self::Dropped(impressions, operator) => (Some(impressions), Some(operator)),
        }
    }

    /// What was done, for the report.
    pub(super) fn describe(&self) -> String {
        let Some(Impressions { lost, stop, drop_below, .. }) = self.matrix() else {
            return "nothing is dropped".to_owned();
        };
        let cause = match stop {
            Stop::Complete if *drop_below == 0.0 => return "nothing is dropped".to_owned(),
            Stop::Complete => format!("dropping shares below {drop_below}"),
            _ => format!("stopping early ({stop})"),
        };
        let loss = format!("{cause} loses {:.2}%", 100.0 * lost);
        match self {
            Self::Dropped(..) => {
                format!("{loss} in the search; value and bound are of the whole model")
            }
            _ => loss,
        }
    }
}
