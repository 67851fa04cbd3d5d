//! The window of a learning problem, in the unit of the log's times or in that of a clock.

use std::str::FromStr;
use std::time::Duration;

use im_core::check;
use im_diffusion::CascadeLog;
use im_files::rounded;
use im_graph::Graph;

use crate::Error;
use crate::input::Reading;
use crate::options::parsed;

const SECONDS: [(&str, f64); 6] =
    [("min", 60.0), ("s", 1.0), ("m", 60.0), ("h", 3600.0), ("d", 86_400.0), ("w", 604_800.0)];

/// The longest time after which a node can still activate a follower. It parses from a number, or from one
/// with a unit: `90s`, `15m`, `2h`, `3d` or `1w`.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Window {
    /// In the unit of the log's times, which is the second for dates.
    Ticks(f64),
    /// For a log with dates or Unix times.
    Clock(Duration),
}

impl From<f64> for Window {
    fn from(ticks: f64) -> Self {
        Self::Ticks(ticks)
    }
}

impl From<Duration> for Window {
    fn from(duration: Duration) -> Self {
        Self::Clock(duration)
    }
}

impl FromStr for Window {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let with_unit = |&(unit, seconds): &(&str, f64)| {
            let count: f64 = text.strip_suffix(unit)?.trim().parse().ok()?;
            Duration::try_from_secs_f64(count * seconds).ok().map(Self::Clock)
        };
        let window =
            text.parse().ok().map(Self::Ticks).or_else(|| SECONDS.iter().find_map(with_unit));
        let expected = "a number above 0, perhaps followed by s, m, h, d or w";
        Ok(window.ok_or_else(|| check::invalid("the window", text, expected))?)
    }
}

parsed!(Window, "TIME", |window: &Self| match window {
    Self::Ticks(ticks) => ticks.to_string(),
    Self::Clock(duration) => format!("{}s", duration.as_secs_f64()),
});

impl Window {
    fn ticks(self, log: &CascadeLog) -> Result<f64, Error> {
        match (self, log.ticks_per_second) {
            (Self::Ticks(ticks), _) => Ok(ticks),
            (Self::Clock(duration), Some(rate)) => Ok(duration.as_secs_f64() * rate),
            (Self::Clock(_), None) => Err(Error::invalid(
                "window",
                "the times are not dates, or Unix times from 2001 on, so give a plain number in their unit",
            )),
        }
    }
}

/// The window in the unit of the log's times, if there is one.
pub(super) fn settle(
    given: Option<Window>,
    log: &CascadeLog,
    graph: Option<&Graph>,
    reading: &mut Reading,
) -> Result<Option<f64>, Error> {
    let span = |ticks: f64| match log.ticks_per_second {
        Some(rate) => format!("{} s", rounded(ticks / rate)),
        None => rounded(ticks),
    };
    if let Some(window) = given {
        let ticks = window.ticks(log)?;
        reading.assume(format!(
            "the window in which a node can activate its followers is {}",
            span(ticks)
        ));
        return Ok(Some(ticks));
    }
    let delays = graph.and_then(|graph| log.delays(graph));
    if delays == Some([1.0; 2]) && log.ticks_per_second.is_none() {
        reading
            .assume("the window is 1, since nearly all events come one step after a neighbour's");
        return Ok(Some(1.0));
    }
    reading.assume(im_files::say!("there is no {window}, so the weights of large cascades can be far off"; window));
    if let Some([half, most]) = delays.map(|delays| delays.map(span)) {
        reading.assume(format!(
            "half of the delays after a neighbour are within {half}, and nine in ten within {most}"
        ));
    }
    Ok(None)
}
