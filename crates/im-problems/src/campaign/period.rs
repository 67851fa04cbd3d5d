//! A log's rates for the period that the budget covers.

use im_files::{RetweetLog, rounded, say};

use super::problem::CampaignProblem;
use crate::Error;
use crate::error::unsuitable;
use crate::input::Reading;

/// The rates of posting and of reposting. `name` is that of the log's file.
pub(super) fn rates(
    mut log: RetweetLog,
    name: &str,
    options: &CampaignProblem,
    reading: &mut Reading,
) -> Result<(Vec<f64>, Vec<f64>), Error> {
    let Some(period) = options.period else {
        reading
            .assume(say!("the budget covers a period as long as the log (see {period})"; period));
        return Ok((log.posts, log.reposts));
    };
    let advise = |error| match error {
        im_files::Error::Invalid(_) => error.into(),
        im_files::Error::AmbiguousDates { .. } => {
            unsuitable(say!("{name}: {error}; pass {dates}"; dates = "day-first" | "month-first"))
        }
        _ => unsuitable(say!("{name}: {error}, so {period} cannot be used"; period)),
    };
    if let Some(order) = options.dates {
        log = log.with_dates(order).map_err(advise)?;
    }
    let rates = log.rates_per(period).map_err(advise)?;
    let (span, unit) = (rounded(log.span.unwrap_or(period)), log.time_unit());
    reading.assume(format!("the budget covers {period} of the log's {span} {unit}"));
    Ok(rates)
}
