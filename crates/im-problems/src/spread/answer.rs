//! The influence of some seeds, and what was seen of their runs.

use std::fmt;

use im_core::Stop;
use im_diffusion::{Band, CurvePoint};
use im_files::{Frame, rounded, significant};

use crate::options::Configure;
use crate::reach::Reach;
use crate::report::{Report, with_error};
use crate::{Amounts, Answer};

/// The report shows about this many times of a curve.
const SHOWN_TIMES: usize = 10;

/// The influence of some seeds.
#[derive(Debug, Clone, Default)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SpreadAnswer {
    /// The model's value of the seeds.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub value: f64,
    /// What the value counts, in words.
    #[cfg_attr(feature = "serde", serde(default))]
    pub unit: String,
    /// Its standard error, if the model is random; infinite after a single run.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    #[cfg_attr(feature = "serde", serde(deserialize_with = "null_as_infinity"))]
    pub std_error: Option<f64>,
    /// The rivals' spread, if there are any.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub rival_value: Option<f64>,
    /// Its standard error.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    #[cfg_attr(feature = "serde", serde(deserialize_with = "null_as_infinity"))]
    pub rival_std_error: Option<f64>,
    /// The chance of each node that ever counted for the seeds, if asked for.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub probabilities: Option<Amounts>,
    /// An epidemic's counts over time, if asked for.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub curve: Option<Vec<CurvePoint>>,
    /// The activations of one run, if asked for.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub trace: Option<Vec<TraceStep>>,
    /// Says if a limit ended runs before the horizon.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub note: Option<String>,
    /// How many runs were made, if the model is random.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub runs: Option<u64>,
    /// Why they ended.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub stop: Option<Stop>,
    /// The time taken, without reading the graph.
    pub seconds: f64,
    /// The decisions that were made for you.
    pub assumptions: Vec<String>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) reach: Option<Reach>,
}

#[cfg(feature = "serde")]
fn null_as_infinity<'de, D: serde::Deserializer<'de>>(source: D) -> Result<Option<f64>, D::Error> {
    im_core::float::or_infinity::deserialize(source).map(Some)
}

/// One node turning active.
#[derive(Debug, Clone, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct TraceStep {
    /// The node.
    pub node: String,
    /// The node that activated it; `None` for a seed.
    pub by: Option<String>,
    /// The step at which it did; 0 for a seed. In an epidemic it is the generation.
    pub step: usize,
    /// In an epidemic, the time of the infection.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub time: Option<f64>,
    /// In an epidemic, when the node recovers, unless it never does.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub recovery: Option<f64>,
    /// Whether the node went to the rivals.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "std::ops::Not::not"))]
    pub rival: bool,
}

impl TraceStep {
    fn line(&self) -> Option<String> {
        let (node, by, step) = (&self.node, self.by.as_ref()?, self.step);
        Some(match self.time {
            Some(time) => format!("time {}: {by} infects {node}", significant(time, 4)),
            None if self.rival => format!("step {step}: {by} reaches {node} for the rivals"),
            None => format!("step {step}: {by} reaches {node}"),
        })
    }
}

impl fmt::Display for SpreadAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut report = Report::default();
        report
            .value(self.value, self.std_error, &self.unit)
            .estimate("rival value", self.rival_value, self.rival_std_error)
            .std_error("rival std error", self.rival_std_error);
        if let Some(probabilities) = &self.probabilities {
            let error = |chance: f64| Some((chance * (1.0 - chance) / self.runs? as f64).sqrt());
            let line = |(node, chance)| format!("{node}: {}", with_error(chance, error(chance)));
            report.shortlist("probabilities", probabilities.iter().map(line));
        }
        if let Some(curve) = &self.curve {
            let row = |&CurvePoint { time, susceptible, infected, recovered, .. }| {
                let mean = |band: Band| {
                    with_error(band.mean, Some(band_error(band, self.runs.unwrap_or(1))))
                };
                let band = format!("{} to {}", infected.low, infected.high);
                [rounded(time), mean(susceptible), mean(infected), band, mean(recovered)]
            };
            let columns = ["time", "susceptible", "infected", "in 90% of runs", "recovered"];
            let stride = (curve.len().saturating_sub(1) / SHOWN_TIMES).max(1);
            let shown = curve.iter().rev().skip(1).rev().step_by(stride).chain(curve.last());
            report.grid("curve", columns, shown.map(row));
        }
        if let Some(trace) = &self.trace {
            report.shortlist(
                "trace",
                Vec::from_iter(trace.iter().filter_map(TraceStep::line)).into_iter(),
            );
        }
        report.list("note", &self.note).list("runs", self.runs).list("stop", self.stop);
        report.finish(self.seconds, &self.assumptions, f)
    }
}

/// A rough standard error of a band's mean, and at least a tenth of a node.
fn band_error(band: Band, runs: u64) -> f64 {
    let [low, high] = [band.low, band.high].map(f64::from);
    // Half the band is the deviation of runs that either die out or take off. A mean beyond the band comes from
    // under 5% of the runs, so the deviation is over four times its excess.
    let excess = (band.mean - high).max(low - band.mean).max(0.0);
    let deviation = (high - low) / 2.0 + 4.0 * excess;
    (deviation / (runs as f64).sqrt()).max(0.1)
}

/// The table has the probabilities, or else the curve, or else one row of the answer's numbers.
impl Answer for SpreadAnswer {
    fn table(&self) -> Frame {
        if let Some(probabilities) = &self.probabilities {
            return probabilities.table(["node", "probability"]);
        } else if let Some(curve) = &self.curve {
            return curve_table(curve);
        }
        let error = |table: Frame, (name, error): (&str, f64)| {
            table.numbers(name, [error.is_finite().then_some(error)])
        };
        Frame::new()
            .numbers("value", [self.value])
            .maybe(Some("std_error").zip(self.std_error), error)
            .maybe(self.rival_value, |table, value| table.numbers("rival_value", [value]))
            .maybe(Some("rival_std_error").zip(self.rival_std_error), error)
            .maybe(self.runs, |table, runs| table.integers("runs", [runs]))
            .maybe(self.stop, |table, stop| {
                table.texts("stop", [stop.to_string().replace(' ', "_")])
            })
            .numbers("seconds", [self.seconds])
    }
}

fn curve_table(curve: &[CurvePoint]) -> Frame {
    let mut table = Frame::new().numbers("time", curve.iter().map(|at| at.time));
    for (place, state) in ["susceptible", "infected", "recovered"].into_iter().enumerate() {
        let bands = || curve.iter().map(|at| [at.susceptible, at.infected, at.recovered][place]);
        table = table
            .numbers(state, bands().map(|band| band.mean))
            .integers(&format!("{state}_low"), bands().map(|band| band.low))
            .integers(&format!("{state}_median"), bands().map(|band| band.median))
            .integers(&format!("{state}_high"), bands().map(|band| band.high));
    }
    table
}
