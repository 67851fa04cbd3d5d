//! The picture of each answer.

mod panel;
mod svg;

use std::collections::BTreeMap;
use std::path::Path;

use self::panel::{Line, Panel, State};
use crate::error::unsuitable;
use crate::opinion::Scale;
use crate::seeds::percent;
use crate::{
    AllocationAnswer, CampaignAnswer, CompareAnswer, Error, OpinionAnswer, SeedAnswer, SpreadAnswer,
};

/// An answer that can be drawn. The picture is fuller if the problem was solved with `plot(true)`.
pub trait Picture {
    /// The picture as SVG.
    ///
    /// # Errors
    /// If the answer holds nothing to draw.
    fn to_svg(&self) -> Result<String, Error>;

    /// Writes the picture to a file.
    ///
    /// # Errors
    /// As [`to_svg`](Self::to_svg), if the name is that of another format, or if the file cannot be
    /// written.
    fn write_svg(&self, path: impl AsRef<Path>) -> Result<(), Error>
    where
        Self: Sized,
    {
        if im_table::extension(&path) != "svg" {
            im_table::text::check_plain_name(
                path.as_ref(),
                "svg, since a picture is written as SVG",
            )?;
        }
        let svg = self.to_svg()?;
        Ok(im_table::replace_file(path, |sink| Ok(sink.write_all(svg.as_bytes())?))?)
    }
}

fn draw(panels: [Option<Panel>; 2]) -> Result<String, Error> {
    let panels: Vec<Panel> = panels.into_iter().flatten().collect();
    if panels.is_empty() {
        return Err(unsuitable(
            "there is nothing to draw; solve the problem with plot(true), and draw before saving",
        ));
    }
    svg::draw(&panels).map_err(|error| unsuitable(format!("cannot draw: {error}")))
}

fn spread_panel<'a>(
    curves: impl IntoIterator<Item = (&'a String, &'a Vec<(usize, f64)>)>,
) -> Option<Panel> {
    let points =
        |curve: &[(usize, f64)]| curve.iter().map(|&(k, value)| (k as f64, value)).collect();
    let lines = curves.into_iter().map(|(name, curve)| (name.clone(), points(curve)));
    Panel::lines("Spread of the first k seeds", "k", "spread", lines.collect())
}

impl Picture for SpreadAnswer {
    fn to_svg(&self) -> Result<String, Error> {
        let curve = self.curve.as_deref().unwrap_or_default();
        let states: [State; 3] = [
            ("infected", |at| at.infected),
            ("susceptible", |at| at.susceptible),
            ("recovered", |at| at.recovered),
        ];
        let has_recovered = curve.iter().any(|at| at.recovered.mean > 0.0);
        draw([
            Panel::curve("Infected: the mean, and 90% of runs", curve, &states[..1]),
            Panel::curve("All states", curve, &states[..2 + usize::from(has_recovered)]),
        ])
    }
}

impl Picture for SeedAnswer {
    fn to_svg(&self) -> Result<String, Error> {
        let is_sampled = self.guarantee.is_some() && self.std_error.is_some();
        let unit = if is_sampled { "samples" } else { "evaluations" };
        let mut progress = Panel::progress(&self.progress, unit, self.evaluations);
        if let (Some(panel), Some(share)) = (&mut progress, self.guarantee) {
            panel.title = format!("Progress, to at least {} of the best", percent(share));
        }
        draw([progress, spread_panel([(&self.method, &self.curve)])])
    }
}

impl Picture for CompareAnswer {
    fn to_svg(&self) -> Result<String, Error> {
        let (names, values) =
            self.methods.iter().map(|entry| (entry.method.clone(), entry.value)).unzip();
        let bars = Panel::bars("Spread by method", "spread", names, vec![(String::new(), values)]);
        draw([
            Some(bars),
            spread_panel(self.methods.iter().map(|entry| (&entry.method, &entry.curve))),
        ])
    }
}

impl Picture for CampaignAnswer {
    fn to_svg(&self) -> Result<String, Error> {
        let curve: Line = ("value".into(), self.curve.clone());
        let progress = Panel::progress(&self.progress, "iterations", self.plan.iterations);
        draw([progress, Panel::lines("Utility against budget", "budget", "utility", vec![curve])])
    }
}

impl Picture for AllocationAnswer {
    fn to_svg(&self) -> Result<String, Error> {
        const SHOWN: usize = 12;
        let (title, plans) = match &self.comparison {
            Some(all) => (
                "The three plans",
                all.named().map(|(name, plan)| (name, &plan.allocation)).to_vec(),
            ),
            None => ("The plan", vec![("", &self.allocation)]),
        };
        let mut totals = BTreeMap::<&str, f64>::new();
        for (channel, amount) in plans.iter().flat_map(|(_, amounts)| amounts.iter()) {
            *totals.entry(channel).or_default() += amount;
        }
        let mut channels: Vec<String> = totals.keys().map(|&name| name.to_owned()).collect();
        channels.sort_by(|a, b| totals[&**b].total_cmp(&totals[&**a]));
        let scope = if channels.len() > SHOWN { ", on the largest channels" } else { "" };
        channels.truncate(SHOWN);
        let series = plans.iter().map(|(name, amounts)| {
            (
                name.to_string(),
                channels.iter().map(|channel| amounts.get(channel).unwrap_or(0.0)).collect(),
            )
        });
        let bars =
            Panel::bars(&format!("{title}{scope}"), "amount", channels.clone(), series.collect());
        draw([Panel::progress(&self.progress, "iterations", self.iterations), Some(bars)])
    }
}

impl Picture for OpinionAnswer {
    fn to_svg(&self) -> Result<String, Error> {
        let mut series =
            vec![("before", &self.initial_equilibrium[..]), ("after", &self.equilibrium)];
        series.retain(|(_, opinions)| !opinions.is_empty());
        let scale = self.agents.as_ref().map(Scale::of).transpose()?;
        let range = scale.map_or(0.0..1.0, |scale| scale.low..scale.low + scale.width);
        let opinions =
            Panel::histogram("Opinions at equilibrium", "opinion", "agents", range, &series);
        draw([Panel::progress(&self.progress, "steps", self.iterations), opinions])
    }
}
