//! The spread of every set of seeds on a tiny graph, by enumeration or a Markov chain. Sets are bit masks.

use itertools::Itertools;

#[derive(Debug)]
pub(crate) struct Tiny {
    pub(crate) arcs: Vec<(u32, u32, f64)>,
    pub(crate) values: Vec<f64>,
}

pub(crate) fn has(set: usize, node: u32) -> bool {
    set >> node & 1 == 1
}

impl Tiny {
    pub(crate) fn nodes(&self) -> std::ops::Range<u32> {
        0..self.values.len() as u32
    }

    fn worth(&self, set: usize) -> f64 {
        self.nodes().filter(|&node| has(set, node)).map(|node| self.values[node as usize]).sum()
    }

    /// IC, or LT, in which a node has at most one live arc in.
    pub(crate) fn cascade(&self, is_threshold: bool, steps: usize, rivals: usize) -> Vec<f64> {
        let choices = |node: u32| -> Vec<(usize, f64)> {
            let arcs = self.arcs.iter().filter(|arc| arc.1 == node);
            if is_threshold {
                let none = 1.0 - arcs.clone().map(|arc| arc.2).sum::<f64>();
                return arcs.map(|arc| (1 << arc.0, arc.2)).chain([(0, none)]).collect();
            }
            arcs.fold(vec![(0, 1.0)], |all, &(from, _, live)| {
                let both = |(set, chance): (usize, f64)| {
                    [(set | 1 << from, chance * live), (set, chance * (1.0 - live))]
                };
                all.into_iter().flat_map(both).filter(|choice| choice.1 > 0.0).collect()
            })
        };
        let mut spreads = vec![0.0; 1 << self.values.len()];
        let worths = (0..spreads.len()).map(|set| self.worth(set)).collect_vec();
        for world in self.nodes().map(choices).multi_cartesian_product() {
            let chance: f64 = world.iter().map(|choice| choice.1).product();
            let next = |set: usize| {
                (0..)
                    .zip(&world)
                    .fold(0, |next, (node, own)| next | usize::from(own.0 & set != 0) << node)
            };
            let next = (0..spreads.len()).map(next).collect_vec();
            for (seeds, spread) in spreads.iter_mut().enumerate() {
                let (mut own, mut theirs) = (seeds & !rivals, rivals);
                for _ in 0..steps.min(self.values.len()) {
                    theirs |= next[theirs] & !own;
                    own |= next[own] & !theirs;
                }
                *spread += chance * worths[own];
            }
        }
        spreads
    }

    /// The weights of the arcs from `infected` nodes to `node`.
    fn exposure(&self, infected: usize, node: u32) -> impl Iterator<Item = f64> {
        self.arcs.iter().filter(move |arc| arc.1 == node && has(infected, arc.0)).map(|arc| arc.2)
    }

    /// In continuous time with a recovery rate of 1, by uniformization. A state is the infected, and above them the recovered.
    pub(crate) fn epidemic(
        &self,
        is_sis: bool,
        infection_rate: f64,
        horizon: Option<f64>,
    ) -> Vec<f64> {
        let (count, all) = (self.values.len(), (1 << self.values.len()) - 1);
        let jumps = |state: usize| {
            let jump = |node: u32| match (has(state, node), has(state >> count, node)) {
                (true, _) => (state ^ 1 << node | usize::from(!is_sis) << count << node, 1.0),
                (false, true) => (state, 0.0),
                _ => (state | 1 << node, infection_rate * self.exposure(state, node).sum::<f64>()),
            };
            self.nodes().map(jump).collect_vec()
        };
        let jumps = (0..1 << if is_sis { count } else { 2 * count }).map(jumps).collect_vec();
        let pace = jumps.iter().map(|own| own.iter().map(|jump| jump.1).sum()).fold(0.0, f64::max);
        let mut later =
            (0..jumps.len()).map(|state| self.worth(state & all | state >> count)).collect_vec();
        let mean = pace * horizon.unwrap_or(0.0);
        let (mut spreads, mut chance) = (vec![0.0; all + 1], (-mean).exp());
        for step in 1..400 {
            spreads.iter_mut().zip(&later).for_each(|(spread, value)| *spread += chance * value);
            chance *= mean / f64::from(step);
            let earlier = |(own, jumps): (&f64, &Vec<(usize, f64)>)| {
                own + jumps
                    .iter()
                    .map(|&(next, rate)| rate / pace * (later[next] - own))
                    .sum::<f64>()
            };
            later = later.iter().zip(&jumps).map(earlier).collect();
        }
        if horizon.is_some() { spreads } else { later[..=all].to_vec() }
    }

    pub(crate) fn discrete_sis(&self, infection: f64, recovery: f64, steps: usize) -> Vec<f64> {
        let sets = 0..1 << self.values.len();
        let step = |later: Vec<f64>, _| {
            let mean = |now: usize| {
                let chance = |node| match has(now, node) {
                    true => 1.0 - recovery,
                    false => {
                        1.0 - self
                            .exposure(now, node)
                            .map(|weight| 1.0 - infection * weight)
                            .product::<f64>()
                    }
                };
                let fold = |values: Vec<f64>, node| {
                    values.chunks(2).map(|two| two[0] + chance(node) * (two[1] - two[0])).collect()
                };
                self.nodes().fold(later.clone(), fold)[0]
            };
            sets.clone().map(mean).collect()
        };
        (0..steps).fold(sets.clone().map(|set| self.worth(set)).collect(), step)
    }
}
