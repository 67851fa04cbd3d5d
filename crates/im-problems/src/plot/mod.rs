//! The picture of each answer.

mod cascades;
mod levels;
mod network;
mod network_svg;
mod panel;
mod style;
mod svg;

use std::path::Path;

use im_core::Limits;

use self::network_svg::NetworkPanel;
use self::panel::{Line, Panel};
use crate::error::unsuitable;
use crate::opinion::Scale;
use crate::{AllocationAnswer, CampaignAnswer, Error, OpinionAnswer};

/// An answer that can be drawn. Where a problem has the option, `plot(true)` makes the picture fuller.
pub trait Picture {
    /// The picture as SVG. To shade a network it makes up to 4,000 runs of a random model, or two
    /// million from a random source.
    ///
    /// # Errors
    /// If the answer holds nothing to draw.
    fn to_svg(&self) -> Result<String, Error> {
        self.to_svg_within(&Limits::default())
    }

    /// The same, with fewer runs if a time limit or the progress function ends them.
    ///
    /// # Errors
    /// As [`to_svg`](Self::to_svg).
    fn to_svg_within(&self, _limits: &Limits) -> Result<String, Error> {
        Err(no_picture())
    }

    /// Writes the picture to a file.
    ///
    /// # Errors
    /// As [`to_svg`](Self::to_svg), if the name is that of another format, or if the file cannot be
    /// written.
    fn write_svg(&self, path: impl AsRef<Path>) -> Result<(), Error>
    where
        Self: Sized,
    {
        self.write_svg_within(path.as_ref(), &Limits::default())
    }

    /// The same under [limits](Self::to_svg_within).
    ///
    /// # Errors
    /// As [`write_svg`](Self::write_svg).
    fn write_svg_within(&self, path: &Path, limits: &Limits) -> Result<(), Error> {
        if im_files::save::extension(path) != "svg" {
            im_files::save::check_plain_name(path, "svg, since a picture is written as SVG")?;
        }
        im_files::save::check_writable(path)?;
        let svg = self.to_svg_within(limits)?;
        Ok(im_files::save::replace_file(path, |sink| Ok(sink.write_all(svg.as_bytes())?))?)
    }
}

pub(crate) fn no_picture() -> Error {
    unsuitable("this answer has no picture")
}

impl Picture for crate::GraphAnswer {}

impl Picture for crate::LearnAnswer {}

fn draw(
    networks: &[NetworkPanel],
    charts: impl IntoIterator<Item = Option<Panel>>,
) -> Result<String, Error> {
    let charts: Vec<Panel> = charts.into_iter().flatten().collect();
    if networks.is_empty() && charts.is_empty() {
        return Err(unsuitable(
            im_files::say!("there is nothing to draw; solve the problem with {plot}, and draw before saving"; plot = true),
        ));
    }
    svg::draw(networks, &charts).map_err(|error| unsuitable(format!("cannot draw: {error}")))
}

impl Picture for CampaignAnswer {
    fn to_svg_within(&self, _: &Limits) -> Result<String, Error> {
        let plan = &self.plan;
        let users: Vec<_> =
            self.ranking().into_iter().map(|user| (user, self.name(user))).collect();
        let paid = match plan.log_impressions {
            Some(_) => Panel::ranking("Who is paid", "pay", &users, &[("plan", &plan.pay)]),
            None => Panel::ranking(
                "Who takes part",
                "share of posts",
                &users,
                &[("plan", &plan.participation)],
            ),
        };
        let seen = [("plan", &plan.impressions_by_user)];
        let curve: Line = ("best plan".into(), self.curve.clone());
        draw(
            &[],
            [
                paid,
                Panel::ranking("What it brings", "impressions", &users, &seen),
                Panel::lines("Utility against budget", "budget", "utility", vec![curve]),
            ],
        )
    }
}

impl Picture for AllocationAnswer {
    fn to_svg_within(&self, _: &Limits) -> Result<String, Error> {
        let channels: Vec<_> = self.ranking().into_iter().map(|name| (name, name)).collect();
        let is_money = self.past_split.is_some();
        let mut money = match &self.comparison {
            Some(all) => all.named().map(|(name, plan)| (name, &plan.allocation)).to_vec(),
            None if self.outcome.is_empty() => vec![("plan", &self.allocation)],
            None => vec![("plan", &self.spend)],
        };
        let shows_spend = is_money || self.comparison.is_none() && !self.outcome.is_empty();
        let title = if self.comparison.is_some() { "The three plans" } else { "The plan" };
        let mut results = vec![("plan", &self.results)];
        money.extend(self.past_split.as_ref().map(|split| ("past split", split)));
        results.extend(self.past_results.as_ref().map(|results| ("past split", results)));
        let curve = vec![("best plan".into(), self.curve.clone())];
        draw(
            &[],
            [
                Panel::ranking(
                    title,
                    if shows_spend { "spend" } else { "amount" },
                    &channels,
                    &money,
                ),
                Panel::ranking("What it wins", &self.outcome, &channels, &results),
                Panel::lines("Other budgets", "budget", &self.outcome, curve),
            ],
        )
    }
}

impl Picture for OpinionAnswer {
    fn to_svg_within(&self, _: &Limits) -> Result<String, Error> {
        let mut series =
            vec![("before", &self.initial_equilibrium[..]), ("after", &self.equilibrium)];
        series.retain(|(_, opinions)| !opinions.is_empty());
        let scale = self.agents.as_ref().map(Scale::of).transpose()?;
        let range = scale.map_or(0.0..1.0, |scale| scale.low..scale.low + scale.width);
        let opinions =
            Panel::histogram("Opinions at equilibrium", "opinion", "agents", range, &series);
        draw(&[], [Panel::progress(&self.trace, "steps", self.iterations), opinions])
    }
}
