//! The pictures of `spread`, `seeds`, `compare` and `block`.

use im_core::{Limits, NodeId};

use super::network::{Network, Role};
use super::network_svg::NetworkPanel;
use super::panel::{Panel, State};
use super::{Picture, draw};
use crate::model::Levels;
use crate::reach::Reach;
use crate::report::with_error;
use crate::seeds::percent;
use crate::{BlockAnswer, CompareAnswer, Error, SeedAnswer, SpreadAnswer};

/// So many sources are marked before the blocked nodes, which may not all fit.
const LEADING_SOURCES: usize = 15;

impl Picture for SpreadAnswer {
    fn to_svg_within(&self, limits: &Limits) -> Result<String, Error> {
        let curve = self.curve.as_deref().unwrap_or_default();
        let states: [State; 3] = [
            ("infected", |at| at.infected),
            ("susceptible", |at| at.susceptible),
            ("recovered", |at| at.recovered),
        ];
        let has_recovered = curve.iter().any(|at| at.recovered.mean > 0.0);
        let charts = [
            Panel::curve("Infected: the mean, and 90% of runs", curve, &states[..1]),
            Panel::curve("All states", curve, &states[..2 + usize::from(has_recovered)]),
        ];
        let Some(reach) = &self.reach else { return draw(&[], charts) };
        let levels = match &self.probabilities {
            Some(chances) => reach.known_levels(chances),
            None => reach.levels(&[], &reach.share_of(limits, 1))?,
        };
        reach.draw(levels, with_error(self.value, self.std_error), charts)
    }
}

impl Picture for SeedAnswer {
    fn to_svg_within(&self, limits: &Limits) -> Result<String, Error> {
        let mut progress = match self.guarantee.and(self.std_error) {
            Some(_) => Panel::bounds(&self.trace, self.value),
            None => Panel::progress(&self.trace, "evaluations", self.evaluations),
        };
        if let (Some(panel), Some(share)) = (&mut progress, self.guarantee) {
            panel.title = format!("Progress, to at least {} of the best", percent(share));
        }
        let charts = [progress, spread_panel([(&self.method, &self.curve)])];
        let Some(reach) = &self.reach else { return draw(&[], charts) };
        reach.draw(
            reach.levels(&[], &reach.share_of(limits, 1))?,
            with_error(self.value, self.std_error),
            charts,
        )
    }
}

impl Picture for CompareAnswer {
    fn to_svg_within(&self, _: &Limits) -> Result<String, Error> {
        let (names, values) =
            self.methods.iter().map(|entry| (entry.method.clone(), entry.value)).unzip();
        let bars = Panel::bars("Spread by method", "spread", names, vec![(String::new(), values)]);
        let curves = self.methods.iter().map(|entry| (&entry.method, &entry.curve));
        draw(&[], [Some(bars), spread_panel(curves)])
    }
}

/// The same nodes in the same places, before and after.
impl Picture for BlockAnswer {
    fn to_svg_within(&self, limits: &Limits) -> Result<String, Error> {
        let Some(reach) = &self.reach else { return draw(&[], [None, None]) };
        let blocked = reach.graph.nodes_of(&self.blocked)?;
        let half = reach.share_of(limits, 2);
        let (before, after) = (reach.levels(&[], &half)?, reach.levels(&blocked, &half)?);
        let mut marked: Vec<_> = blocked.iter().map(|&node| (node, Role::Blocked)).collect();
        let given = reach.marked(Role::Source);
        let highest = highest(before.as_ref(), &given);
        let (first, rest) = given.split_at(given.len().min(LEADING_SOURCES));
        marked = [first, &marked, rest].concat();
        // What blocking changes counts most, and then who is reached either way.
        let score = |(before, after): (&f64, &f64)| (before - after).max(0.0) + before / 10.0;
        let scores = (before.as_ref().zip(after.as_ref())).map(|(before, after)| {
            Vec::from_iter(before.numbers.iter().zip(&after.numbers).map(score))
        });
        let network = Network::new(&reach.graph, &marked, scores.as_deref());
        let [initial, left] =
            [(self.initial_value, self.initial_std_error), (self.value, self.std_error)]
                .map(|(value, error)| with_error(value, Some(error)));
        let panel = |title, levels, unmarked| NetworkPanel {
            title,
            network: &network,
            levels,
            highest,
            unmarked,
        };
        let panels = [
            panel(format!("Without blocking, a spread of {initial}"), before.as_ref(), &blocked),
            panel(
                format!("With {} blocked, a spread of {left}", blocked.len()),
                after.as_ref(),
                &[],
            ),
        ];
        draw(&panels, [None, None])
    }
}

impl Reach {
    fn draw(
        &self,
        levels: Option<Levels>,
        value: String,
        charts: [Option<Panel>; 2],
    ) -> Result<String, Error> {
        let (marked, levels) = (self.marked(Role::Seed), levels.as_ref());
        let start = match self.seeds.as_ref().map(Vec::len) {
            Some(1) => "1 seed".to_owned(),
            Some(count) => format!("{count} seeds"),
            None => "One random source".to_owned(),
        };
        let panel = NetworkPanel {
            title: format!("{start}, with a spread of {value}"),
            network: &Network::new(&self.graph, &marked, levels.map(|levels| &levels.numbers[..])),
            levels,
            highest: highest(levels, &marked),
            unmarked: &[],
        };
        draw(&[panel], charts)
    }

    /// The seeds in this role, and the model's rivals and blocked nodes.
    fn marked(&self, role: Role) -> Vec<(NodeId, Role)> {
        let model = self.model.as_ref().and_then(|model| model.runs());
        let (rivals, blocked) = model.map_or((&[][..], &[][..]), |m| (m.rivals(), m.blocked()));
        let seeds = self.seeds.as_deref().unwrap_or_default();
        let groups = [(seeds, role), (rivals, Role::Rival), (blocked, Role::Blocked)];
        groups
            .iter()
            .flat_map(|&(nodes, role)| nodes.iter().map(move |&node| (node, role)))
            .collect()
    }
}

/// The highest level of a node that is not marked, or 1 if none is reached.
fn highest(levels: Option<&Levels>, marked: &[(NodeId, Role)]) -> f64 {
    let mut numbers = levels.map_or(Vec::new(), |levels| levels.numbers.clone());
    for &(node, _) in marked {
        numbers.get_mut(node as usize).into_iter().for_each(|level| *level = 0.0);
    }
    numbers.into_iter().filter(|&level| level > 0.0).reduce(f64::max).unwrap_or(1.0)
}

fn spread_panel<'a>(
    curves: impl IntoIterator<Item = (&'a String, &'a Vec<(usize, f64)>)>,
) -> Option<Panel> {
    let points =
        |curve: &[(usize, f64)]| curve.iter().map(|&(k, value)| (k as f64, value)).collect();
    let lines = curves.into_iter().map(|(name, curve)| (name.clone(), points(curve)));
    Panel::lines("Spread of the first k seeds", "k", "spread", lines.collect())
}
