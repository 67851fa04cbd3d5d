//! A step of the quick climb under a budget, where one dear seed may give way to several cheap ones.

use im_core::NodeId;
use itertools::Itertools;

use super::ascent::ranked;
use super::explorer::{BATCH, Explorer};
use crate::point::{Exit, Point};

impl Explorer<'_, '_> {
    /// Finds what each seed takes with it and what some entrants bring, and tries the sets that those suggest.
    pub(super) fn try_priced_moves(&mut self, point: &Point, best: &mut Point) -> Result<(), Exit> {
        let (entrants, seeds) = (self.entrants(point, BATCH), &point.set);
        let without =
            |gone: NodeId| seeds.iter().copied().filter(|&seed| seed != gone).collect_vec();
        let smaller = seeds.iter().map(|&seed| without(seed));
        let larger = entrants.iter().map(|&node| [seeds, &[node][..]].concat());
        let values = self.try_sets(smaller.chain(larger).collect(), best)?;
        let losses = values[..seeds.len()].iter().map(|value| point.value - value).collect_vec();
        let gains = values[seeds.len()..].iter().map(|value| value - point.value).collect_vec();

        let neighborhood = &self.climber.neighborhood;
        let cost = |node| neighborhood.constraints.cost_of(node);
        let by_rate = |nodes: &[NodeId], changes: &[f64]| {
            let rates = nodes
                .iter()
                .zip(changes)
                .map(|(&node, change)| change / cost(node).max(f64::MIN_POSITIVE));
            ranked(nodes, &rates.collect_vec()).into_iter().map(|ranked| ranked.0).collect_vec()
        };
        let (keepers, fillers) = (by_rate(seeds, &losses), by_rate(&entrants, &gains));
        let led_by = |first: &[NodeId]| {
            neighborhood.fit(Vec::new(), first.iter().chain(&keepers).chain(&fillers))
        };
        let sizes = std::iter::successors(Some(2_usize), |size| Some(size + size.div_ceil(2)));
        let mut sets = sizes.map_while(|size| fillers.get(..size)).map(led_by).collect_vec();
        sets.extend(fillers.chunks(1).map(led_by));
        sets.extend(
            keepers
                .iter()
                .rev()
                .take(BATCH / 2)
                .map(|&seed| neighborhood.fit(without(seed), &fillers)),
        );

        let left = neighborhood.constraints.left(seeds);
        let swaps = seeds.iter().zip(&losses).cartesian_product(entrants.iter().zip(&gains));
        let affordable = swaps.filter(|(old, new)| cost(*new.0) <= left + cost(*old.0));
        let likeliest =
            affordable.k_largest_by(BATCH / 2, |a, b| (a.1.1 - a.0.1).total_cmp(&(b.1.1 - b.0.1)));
        sets.extend(
            likeliest
                .map(|(old, new)| neighborhood.fit(point.swapped([(*old.0, *new.0)]), &fillers)),
        );
        sets.iter_mut().for_each(|set| set.sort_unstable());
        self.try_sets(sets.into_iter().unique().collect(), best).map(drop)
    }
}
