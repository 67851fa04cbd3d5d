//! The progress bar.

use std::time::Duration;

use indicatif::{HumanCount, ProgressBar, ProgressFinish, ProgressStyle};
use influmax::core::{Limits, Progress};
use influmax::files::rounded;

use crate::signals;

/// These limits, with a progress bar on a terminal's standard error and a stop on Ctrl-C. A
/// second Ctrl-C ends the program at once.
///
/// The bar fills towards the nearer limit. Without one the end is unknown, and it spins. Without a
/// `unit` to count there is no bar.
pub(crate) fn watch(limits: Limits<'static>, unit: Option<&'static str>) -> Limits<'static> {
    let (time_limit, work_limit) =
        (limits.time_limit(), Some(limits.start().work_left()).filter(|&left| left < u64::MAX));
    let has_end = time_limit.is_some() || work_limit.is_some();
    let mut bar = None;
    limits.on_progress(move |progress| {
        if let Some(unit) = unit
            && let bar = bar.get_or_insert_with(|| start(has_end))
            && !bar.is_hidden()
        {
            let time = time_limit.map_or(0.0, |limit| bar.elapsed().div_duration_f64(limit));
            let work = work_limit.map_or(0.0, |limit| progress.work as f64 / limit as f64);
            bar.set_position((1000.0 * time.max(work)) as u64);
            bar.set_message(describe(progress, unit));
        }
        signals::poll()
    })
}

/// Shows the bar.
fn start(has_end: bool) -> ProgressBar {
    let gauge = if has_end { "{bar:24}" } else { "{spinner}" };
    let style = ProgressStyle::with_template(&format!("{gauge} {{elapsed}} {{wide_msg}}"))
        .unwrap_or_else(|_| ProgressStyle::default_bar())
        .tick_strings(&["[===       ]", "[  ===     ]", "[     ===  ]", "[       ===]", ""]);
    let bar = ProgressBar::new(1000).with_style(style).with_finish(ProgressFinish::AndClear);
    if !bar.is_hidden() {
        bar.enable_steady_tick(Duration::from_millis(150));
    }
    bar
}

fn describe(progress: &Progress, unit: &str) -> String {
    let mut parts = vec![format!("{} {unit}", HumanCount(progress.work))];
    if !progress.value.is_nan() {
        parts.push(format!("best {}", rounded(progress.value)));
    }
    parts.extend(progress.bound.map(|bound| format!("bound {}", rounded(bound))));
    parts.join(", ")
}
