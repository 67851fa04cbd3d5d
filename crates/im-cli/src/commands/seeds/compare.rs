//! `influmax compare`.

use std::time::{Duration, Instant};

use anyhow::Result;
use influmax::prelude::*;
use serde_json::{Value, json};

use super::methods::Method;
use super::task::{Task, TaskOptions};
use crate::common::Common;
use crate::model::Model;
use crate::plot::Panel;
use crate::report::{Report, rounded};

#[derive(clap::Args)]
pub(crate) struct Compare {
    /// The methods, each with the whole of any limit [default: auto, a rival and some heuristics]
    #[arg(long, visible_alias = "method", value_name = "A,B,C", value_delimiter = ',')]
    methods: Vec<Method>,
    #[command(flatten)]
    task: TaskOptions,
}

struct Entry {
    name: String,
    found: Selection,
    elapsed: Duration,
}

impl Compare {
    pub(crate) fn run(&self, common: &Common, report: &mut Report) -> Result<()> {
        let task = self.task.load(common, report)?;
        let methods =
            if self.methods.is_empty() { usual_methods(&task) } else { self.methods.clone() };
        task.check_flags(&methods, report)?;
        let (started, mut entries) = (Instant::now(), Vec::new());
        for method in methods {
            let clock = Instant::now();
            let (mut found, elapsed) = (task.choose(method)?, clock.elapsed());
            (found.value, found.std_error) = task.model.measure(&found.seeds, common)?;
            entries.push(Entry { name: method.name(), found, elapsed });
        }
        entries.sort_by(|a, b| b.found.value.total_cmp(&a.found.value));
        report.seconds(task.set_up + started.elapsed());
        describe(&task, &entries, report);
        if common.output.wants_plot() {
            let (names, values) =
                entries.iter().map(|entry| (entry.name.clone(), entry.found.value)).unzip();
            let curve = |entry: &Entry| Ok((entry.name.clone(), task.curve(&entry.found)?));
            report.draw(Panel::bars(
                "Spread by method",
                "spread",
                names,
                vec![(String::new(), values)],
            ));
            report.draw(super::spread_panel(entries.iter().map(curve).collect::<Result<_>>()?));
        }
        Ok(())
    }
}

fn usual_methods(task: &Task) -> Vec<Method> {
    let has_rules = task.costs.is_some() || !task.chosen.is_empty();
    let searches = match task.model {
        Model::Gip(_) if has_rules => vec![Method::Greedy],
        Model::Gip(_) => vec![Method::Auto, Method::Nads],
        Model::Cascade(_) => vec![Method::Auto, Method::Imm],
    };
    let heuristics = [Method::SingleDiscount, Method::Pagerank, Method::KCore, Method::Random];
    searches.into_iter().chain(heuristics.into_iter().filter(|_| !has_rules)).collect()
}

fn describe(task: &Task, entries: &[Entry], report: &mut Report) {
    let best = entries.first().map_or(0.0, |entry| entry.found.value);
    let line = |Entry { name, found, elapsed }: &Entry| {
        let error = found.std_error.map_or(String::new(), |error| format!(" ± {error:.2}"));
        let share = if best > 0.0 {
            format!("{:.1}%", 100.0 * found.value / best)
        } else {
            "–".to_owned()
        };
        let seconds = format!("{:.3}", elapsed.as_secs_f64());
        vec![name.clone(), rounded(found.value) + &error, share, seconds, found.stop.to_string()]
    };
    report.grid(
        "methods",
        &["method", "value", "of the best", "seconds", "stop"],
        entries.iter().map(line),
    );

    let object = |Entry { name, found, elapsed }: &Entry| {
        json!({
            "method": name,
            "seeds": task.graph.labels_of(&found.seeds),
            "value": found.value,
            "std_error": found.std_error,
            "evaluations": found.evaluations,
            "stop": found.stop,
            "seconds": elapsed.as_secs_f64(),
        })
    };
    report.insert("methods", entries.iter().map(object).collect::<Value>());

    let row = |Entry { name, found, elapsed }: &Entry| {
        let numbers = [
            Some(found.value),
            found.std_error,
            Some(found.evaluations as f64),
            Some(elapsed.as_secs_f64()),
        ];
        [name.as_str().into()].into_iter().chain(numbers.map(Into::into)).collect()
    };
    report.table(
        &["method", "value", "std_error", "evaluations", "seconds"],
        entries.iter().map(row),
    );
}
