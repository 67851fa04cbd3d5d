//! The seeds, and what is known of their quality.

use std::fmt;

use im_core::{Progress, Selection, Stop};
use im_files::{Frame, rounded, significant};

use super::evidence::percent;
use super::target::Least;
use super::task::Task;
use crate::reach::Reach;
use crate::report::{Report, plus_minus, with_error};
use crate::{Answer, Error};

/// The chosen seeds, with the evidence of their quality.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct SeedAnswer {
    /// The seeds' labels.
    pub seeds: Vec<String>,
    /// Their influence.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub value: f64,
    /// What the value counts, in words.
    #[cfg_attr(feature = "serde", serde(default))]
    pub unit: String,
    /// Its standard error, if the model is random.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub std_error: Option<f64>,
    /// What the rivals win against them, if there are any.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub rival_value: Option<f64>,
    /// Its standard error.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub rival_std_error: Option<f64>,
    /// Their influence with all weights at the low ends of their intervals, if asked for.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub low_value: Option<f64>,
    /// The same at the high ends. It is unlikely that all weights err on one side, so the range is cautious.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub high_value: Option<f64>,
    /// What the seeds cost, if there was a budget.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub spent: Option<f64>,
    /// A share of the optimum that the seeds reach, if the method proves one.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub guarantee: Option<f64>,
    /// A value that no allowed seeds exceed, if the method has one.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub bound: Option<f64>,
    /// With a target: no fewer seeds reach it, counting those that were chosen already.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub least_seeds: Option<usize>,
    /// With a target and costs: no cheaper seeds reach it.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub least_cost: Option<f64>,
    /// The value after each seed, if the method picks them one at a time.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub prefix_values: Vec<f64>,
    /// The standard error of what each seed adds to those before it, if the method samples.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub gain_std_errors: Vec<f64>,
    /// For seeds that were found together, what the value loses without each seed, if that is quick to compute.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Vec::is_empty"))]
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub marginal_values: Vec<f64>,
    /// `Some(d)` if no exchange of up to `d / 2` seeds improves the set.
    pub proved_distance: Option<usize>,
    /// What is proved, in words.
    #[cfg_attr(feature = "serde", serde(default))]
    pub evidence: String,
    /// Why the answer is empty or worthless, or its value unsure, or how to ask for evidence that was left out.
    #[cfg_attr(feature = "serde", serde(skip_serializing_if = "Option::is_none"))]
    pub note: Option<String>,
    /// The method's name.
    pub method: String,
    /// What that was, if it is `auto`.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub algorithm: Option<String>,
    /// How many sets were evaluated or sampled.
    pub evaluations: u64,
    /// Why the search ended.
    pub stop: Stop,
    /// The time taken, without reading the graph.
    pub seconds: f64,
    /// The decisions that were made for you.
    pub assumptions: Vec<String>,
    /// Each improvement, as the picture shows it. It is not saved.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub trace: Vec<Progress>,
    /// Numbers of seeds and their values, for the picture.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) curve: Vec<(usize, f64)>,
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) reach: Option<Reach>,
}

impl SeedAnswer {
    pub(super) fn new(
        task: &Task,
        found: Selection,
        least: &Least,
        assumptions: Vec<String>,
    ) -> Result<Self, Error> {
        let note = if found.seeds.len() == task.chosen.len() && task.problem.budget.is_some() {
            Some("no candidate that would add to the spread is within the budget".into())
        } else {
            (task.model.explain_zero().filter(|_| found.value == 0.0))
                .or(task.score_note().map(Into::into))
                .or(task.missing_evidence(&found))
        };
        let rivals = task.against_rivals(&found)?;
        Ok(Self {
            marginal_values: task.marginal_values(&found),
            rival_value: rivals.as_ref().and_then(|runs| runs.rival_value),
            rival_std_error: rivals.and_then(|runs| runs.rival_std_error),
            seconds: task.started.elapsed().as_secs_f64(),
            seeds: task.labels(&found.seeds),
            spent: task.spent(&found.seeds),
            evidence: task.evidence(&found),
            curve: task.curve(&found)?,
            reach: Some(Reach::new(
                (&task.graph, &*task.model),
                Some(&found.seeds),
                task.rng_seed,
                &task.problem.limits,
            )),
            value: found.value,
            unit: task.model.unit(),
            std_error: found.std_error,
            low_value: None,
            high_value: None,
            guarantee: found.guarantee,
            bound: found.bound,
            least_seeds: least.seeds,
            least_cost: least.cost,
            prefix_values: found.prefix_values,
            gain_std_errors: found.gain_std_errors,
            proved_distance: found.proved_distance,
            note: note.map(|note| note.spelt(task.problem.files.front).to_owned()),
            method: task.problem.chosen_method().name(),
            algorithm: task.algorithm(&task.problem.chosen_method()),
            evaluations: found.evaluations,
            stop: found.stop,
            assumptions,
            trace: found.trace,
        })
    }

    /// The `part` of the value that is due to the seed `at` this place, with no more digits than are known.
    fn part(&self, at: usize, part: f64) -> String {
        match (self.gain_std_errors.get(at), self.std_error) {
            (Some(&own), _) => plus_minus(part, own),
            (None, None) => rounded(part),
            // The parts come from fewer runs than the whole, and may vary where it does not.
            (None, Some(0.0)) => significant(part, 2),
            (None, Some(error)) => with_error(part, Some(error.max(part / 10.0))),
        }
    }
}

impl fmt::Display for SeedAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let error = self.std_error;
        let mut report = Report::default();
        report.line("seeds", self.seeds.join(","));
        let before = [0.0].iter().chain(&self.prefix_values);
        let gains = self.prefix_values.iter().zip(before).map(|(after, before)| after - before);
        for (heading, parts) in
            [("adds in turn", &Vec::from_iter(gains)), ("lost without", &self.marginal_values)]
        {
            let line =
                |(at, (seed, &part)): (_, (_, &f64))| format!("{seed}: {}", self.part(at, part));
            if parts.len() > 1 {
                report.shortlist(heading, self.seeds.iter().zip(parts).enumerate().map(line));
            }
        }
        report
            .value(self.value, error, &self.unit)
            .estimate("rival value", self.rival_value, self.rival_std_error)
            .std_error("rival std error", self.rival_std_error)
            .estimate("at low weights", self.low_value, error)
            .estimate("at high weights", self.high_value, error)
            .number("spent", self.spent)
            .list(
                "least seeds",
                self.least_seeds.map(|least| {
                    format!(
                        "{least}: no fewer reach the target, and these are {}",
                        self.seeds.len()
                    )
                }),
            )
            .list(
                "least cost",
                self.least_cost
                    .map(|least| format!("{}: no cheaper seeds reach the target", rounded(least))),
            )
            .seed_bound(self.bound, error)
            .list("guarantee", self.guarantee.map(percent))
            .line("evidence", &self.evidence)
            .list("note", &self.note)
            .method(&self.method, &self.algorithm)
            .line("evaluations", self.evaluations)
            .line("stop", self.stop)
            .finish(self.seconds, &self.assumptions, f)
    }
}

impl Answer for SeedAnswer {
    fn table(&self) -> Frame {
        Frame::new().labels("seed", &self.seeds)
    }
}
