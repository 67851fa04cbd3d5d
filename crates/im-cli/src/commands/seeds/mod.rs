//! `influmax seeds`.

mod compare;
mod methods;
mod task;

use std::time::Instant;

use anyhow::Result;
use influmax::prelude::*;

pub(crate) use self::compare::Compare;
use self::methods::Method;
use self::task::{Task, TaskOptions};
use crate::common::Common;
use crate::model::Model;
use crate::plot::{Line, Panel};
use crate::report::{Report, rounded};

#[derive(clap::Args)]
pub(crate) struct Seeds {
    /// How to choose the seeds
    #[arg(long, default_value = "auto")]
    method: Method,
    #[command(flatten)]
    task: TaskOptions,
}

impl Seeds {
    pub(super) fn run(&self, common: &Common, report: &mut Report) -> Result<()> {
        let task = self.task.load(common, report)?;
        task.check_flags(&[self.method], report)?;
        let started = Instant::now();
        let mut found = task.choose(self.method)?;
        task.remeasure(&mut found)?;
        describe(&task, &found, report);
        report.entry("method", self.method.name());
        report.entry("evaluations", found.evaluations).entry("stop", found.stop);
        report.seconds(task.set_up + started.elapsed());
        if common.output.wants_plot() {
            let is_sampled = found.guarantee.is_some() && found.std_error.is_some();
            report.draw(Panel::progress(
                &found.trace,
                if is_sampled { "samples" } else { "evaluations" },
                found.evaluations,
            ));
            report.draw(spread_panel(vec![(self.method.name(), task.curve(&found)?)]));
        }
        Ok(())
    }
}

fn spread_panel(curves: Vec<Line>) -> Panel {
    Panel::lines("Spread of the first k seeds", "k", "spread", curves)
}

fn describe(task: &Task, found: &Selection, report: &mut Report) {
    let labels = task.graph.labels_of(&found.seeds);
    report.table(&["seed"], labels.iter().map(|&label| vec![label.into()]));
    report.line("seeds", labels.join(",")).key("seeds", labels).number("value", found.value);
    if let Some(std_error) = found.std_error {
        report.number("std_error", std_error);
    }
    if let Some(costs) = &task.costs {
        let bought = &found.seeds[task.chosen.len()..];
        report.number("spent", bought.iter().fold(0.0, |sum, &seed| sum + costs[seed as usize]));
    }
    if let Some(guarantee) = found.guarantee {
        report.key("guarantee", guarantee).bound(found.bound);
    }
    if !found.prefix_values.is_empty() {
        report.key("prefix_values", &found.prefix_values);
    }
    report.key("proved_distance", found.proved_distance).line("evidence", evidence(task, found));
    if found.seeds.len() == task.chosen.len() && task.costs.is_some() {
        report.line("note", "no candidate that would add to the spread is within the budget");
    } else if found.value == 0.0 && matches!(task.model, Model::Gip(_)) {
        report.line("note", "these seeds reach nobody; it takes as many as --lower-threshold with a common neighbour");
    }
}

fn evidence(task: &Task, found: &Selection) -> String {
    let among = if task.candidates.is_some() { " among the candidates" } else { "" };
    let on = if found.std_error.is_some() { " on the search's own runs" } else { "" };
    match (found.guarantee, found.proved_distance.map(|distance| distance / 2)) {
        (Some(share), _) => {
            let percent = rounded((1000.0 * share).floor() / 10.0);
            format!("at least {percent}% of the best spread{among}, with high probability")
        }
        (None, None) => "none: a better set may be one swap away".to_owned(),
        (None, Some(1)) => format!("no single swap{among} improves this set{on}"),
        (None, Some(swaps)) => {
            format!("no exchange of up to {swaps} seeds{among} improves this set{on}")
        }
    }
}
