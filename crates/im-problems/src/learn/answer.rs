//! What was learnt, and whether it predicts anything.

use std::fmt;
use std::path::Path;
use std::time::Instant;

use im_core::Stop;
use im_diffusion::{CascadeLog, Learned, Likelihoods};
use im_files::{Cells, Frame, Front, significant};
use im_graph::Graph;

use crate::input::Reading;
use crate::report::Report;
use crate::{Answer, Error, ModelKind};

/// A smaller gain in log-likelihood can be chance.
const LEAST_GAIN: f64 = 3.0;

/// The learnt weights, with the evidence of their worth.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct LearnAnswer {
    /// The model that the weights are for: `ic` or `lt`.
    pub model: String,
    /// The number of cascades.
    pub cascades: usize,
    /// The number of events that were used.
    pub events: usize,
    /// Those that neither begin a cascade nor follow an active neighbour within the window.
    pub unexplained_events: usize,
    /// The events that were skipped because the network lacks their node.
    pub unknown_events: usize,
    /// Those that were skipped because their node was active already.
    pub repeated_events: usize,
    /// Those at the same time as the one before in their cascade.
    pub equal_times: usize,
    /// Those that were listed after a later one of their cascade.
    pub unsorted_events: usize,
    /// The number of arcs.
    pub arcs: usize,
    /// Those that no cascade tried.
    pub untried_arcs: usize,
    /// The mean of the learnt weights.
    pub mean_weight: f64,
    /// The chance that a node turns active without any neighbour, in each window of a cascade.
    pub outside: f64,
    /// The `a` and `b` of the Beta prior of a typical arc, under EM.
    pub prior: Option<[f64; 2]>,
    /// If it was fitted: how much its mean varies with either end of an arc, as a share of it.
    pub node_variation: Option<f64>,
    /// The log-likelihood of the cascades under the learnt weights.
    pub log_likelihood: f64,
    /// The number of cascades that were held out.
    pub holdout_cascades: Option<usize>,
    /// Their log-likelihood under the learnt weights.
    pub holdout_log_likelihood: Option<f64>,
    /// The best weight for all arcs alike. Under LT it is divided among the arcs into each node.
    pub baseline_weight: f64,
    /// The log-likelihood under that weight: of the cascades that were held out, or else of the others.
    pub baseline_log_likelihood: f64,
    /// The same under plain counting.
    pub counting_log_likelihood: f64,
    /// Whether anything was learnt, in words.
    pub evidence: String,
    /// The steps of EM.
    pub iterations: u64,
    /// Why they ended.
    pub stop: Stop,
    /// The time taken, without reading.
    pub seconds: f64,
    /// The decisions that were made for you.
    pub assumptions: Vec<String>,
    /// The weights and their intervals, to [write](Answer::write_graph) or to
    /// give to `SeedProblem::from_learned`. They are not saved.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub learned: Option<Learned>,
}

impl LearnAnswer {
    pub(super) fn new(
        log: &CascadeLog,
        holdout: Option<&CascadeLog>,
        learned: Learned,
        started: Instant,
        reading: Reading,
    ) -> Self {
        let (front, mut assumptions) = (reading.files.front, reading.assumptions);
        let (training, arcs) = (learned.training, learned.graph.arc_count());
        let compared = learned.holdout.unwrap_or(training);
        let skipped =
            learned.holdout.map(|scores| scores.unknown_events).filter(|&count| count > 0);
        assumptions.extend(
            skipped.map(|count| format!("held-out events of unknown nodes skipped: {count}")),
        );
        Self {
            model: if learned.is_linear_threshold() { ModelKind::Lt } else { ModelKind::Ic }
                .to_string(),
            cascades: log.cascade_count(),
            events: log.event_count() - training.unknown_events,
            unexplained_events: training.unexplained_events,
            unknown_events: training.unknown_events,
            repeated_events: log.repeated_events,
            equal_times: log.equal_times,
            unsorted_events: log.unsorted_events,
            arcs,
            untried_arcs: learned.trials.iter().filter(|&&count| count == 0).count(),
            mean_weight: learned.graph.total_weight() / arcs as f64,
            outside: learned.outside,
            prior: learned.prior,
            node_variation: learned.node_variation,
            log_likelihood: training.learned,
            holdout_cascades: holdout.map(CascadeLog::cascade_count),
            holdout_log_likelihood: learned.holdout.map(|scores| scores.learned),
            baseline_weight: learned.baseline_weight,
            baseline_log_likelihood: compared.baseline,
            counting_log_likelihood: compared.counting,
            evidence: evidence(&learned, front),
            iterations: learned.iterations,
            stop: learned.stop,
            seconds: started.elapsed().as_secs_f64(),
            assumptions,
            learned: Some(learned),
        }
    }
}

fn evidence(learned: &Learned, front: Front) -> String {
    let Likelihoods { activations, unexplained_events: unexplained, .. } = learned.training;
    let advice = format!("check the direction and {}", front.spell("window", &[]));
    let (gain, unseen) = match (learned.holdout, learned.validation_gain) {
        _ if activations == 0 => {
            return "none: no cascade has events at two times; check the columns of the cascade and the time".to_owned();
        }
        _ if unexplained == activations => {
            return format!("none: no event follows an active neighbour; {advice}");
        }
        _ if matches!(learned.stop, Stop::TimeLimit | Stop::Cancelled) => {
            return "none: the run was cut short, and the baseline may have been too".to_owned();
        }
        (Some(scores), _) => (scores.learned - scores.baseline, "the held-out cascades"),
        (None, Some(gain)) => (gain, "unseen cascades, in cross-validation,"),
        (None, None) => {
            return format!(
                "none: {} tests the weights on unseen cascades",
                front.spell("holdout", &[])
            );
        }
    };
    let verdict = match gain {
        LEAST_GAIN.. => "better",
        _ if gain <= -LEAST_GAIN => "worse",
        _ => "no better",
    };
    let mut sentences = vec![format!(
        "the weights predict {unseen} {verdict} than equal ones do (log-likelihood {gain:+.1})"
    )];
    if learned.holdout.is_some_and(|scores| scores.counting >= scores.learned + LEAST_GAIN) {
        sentences.push(format!("{} does better", front.spell("method", &[&"counting"])));
    }
    if 2 * unexplained > activations {
        sentences.push(format!("but most events follow no active neighbour, so {advice}"));
    }
    sentences.join("; ")
}

fn rough(value: f64) -> String {
    significant(value, 3)
}

impl fmt::Display for LearnAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let counts = [
            (self.unexplained_events, "follow no active neighbour"),
            (self.equal_times, "have the time of the one before, and are not put down to it"),
            (self.unsorted_events, "were listed out of order"),
            (self.repeated_events, "more were skipped as repeats"),
            (self.unknown_events, "more were skipped, since the network lacks their node"),
        ];
        let counts = counts
            .iter()
            .filter(|count| count.0 > 0)
            .map(|(count, what)| format!("{count} {what}"));
        let scored = self
            .holdout_cascades
            .map_or("the same cascades".to_owned(), |count| format!("{count} held out"));
        let equal = if self.model == ModelKind::Lt.to_string() { "equal shares of" } else { "all" };
        let rows = [
            ("learnt".to_owned(), self.holdout_log_likelihood.unwrap_or(self.log_likelihood)),
            (format!("{equal} {}", rough(self.baseline_weight)), self.baseline_log_likelihood),
            ("plain counting".to_owned(), self.counting_log_likelihood),
        ];
        let rows = rows.into_iter().map(|(weights, score)| [weights, format!("{score:.1}")]);
        Report::default()
            .line("cascades", self.cascades)
            .list("events", [self.events.to_string()].into_iter().chain(counts))
            .line(
                "arcs",
                format_args!("{}, of which {} had no trial", self.arcs, self.untried_arcs),
            )
            .line("mean weight", rough(self.mean_weight))
            .line("outside chance", rough(self.outside))
            .list("prior", self.prior.map(|[a, b]| format!("Beta({}, {})", rough(a), rough(b))))
            .list(
                "",
                self.node_variation.map(|share| {
                    format!("its mean varies by {:.0}% with each end of an arc", 100.0 * share)
                }),
            )
            .grid("log-likelihood", ["weights", &format!("of {scored}")], rows)
            .line("evidence", &self.evidence)
            .line("iterations", self.iterations)
            .line("stop", self.stop)
            .finish(self.seconds, &self.assumptions, f)
    }
}

/// The table has a row for each arc, and is empty if the answer was loaded.
impl Answer for LearnAnswer {
    fn table(&self) -> Frame {
        let Some(Learned { graph, intervals, trials, .. }) = &self.learned else {
            return Frame::new();
        };
        let labels = || graph.labels().iter().map(str::to_owned).collect();
        Frame::new()
            .column("source", Cells::Labels(graph.arcs().map(|arc| arc.0).collect(), labels()))
            .column("target", Cells::Labels(graph.arcs().map(|arc| arc.1).collect(), labels()))
            .numbers("weight", graph.arcs().map(|arc| arc.2))
            .numbers("low", intervals.iter().map(|ends| ends[0]))
            .numbers("high", intervals.iter().map(|ends| ends[1]))
            .integers("trials", trials.iter().copied())
    }

    fn graph(&self) -> Option<&Graph> {
        self.learned.as_ref().map(|learned| &learned.graph)
    }

    fn write_graph(&self, path: &Path) -> Result<(), Error> {
        let learned = self
            .learned
            .as_ref()
            .ok_or_else(|| crate::error::unsuitable("a saved answer has no weights"))?;
        Ok(im_files::graph::write_learned(learned, path)?)
    }
}
