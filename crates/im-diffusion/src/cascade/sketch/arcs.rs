//! The live arcs of a whole world, found without looking at those that fail.
//!
//! Arcs whose probabilities are within a factor of two form a class. A class is crossed in geometric jumps
//! at its highest probability, and an arc that is hit is kept with its share of that.

use std::ops::Range;

use im_core::NodeId;
use im_graph::Graph;

use crate::cascade::draws::Draw;

/// The last class takes all smaller probabilities.
const CLASSES: usize = 24;

pub(in crate::cascade) struct ArcTable {
    /// Whether one toss serves both directions of an edge, which is then listed once.
    pub(super) is_symmetric: bool,
    arcs: Vec<[NodeId; 2]>,
    /// Each arc's share of the highest probability in its class. Empty if all arcs have one probability.
    shares: Vec<f32>,
    /// The positions of each class, and its highest probability.
    classes: Vec<(Range<usize>, f64)>,
}

fn class_of(probability: f64) -> usize {
    let exponent = (probability.to_bits() >> 52) as usize;
    1022_usize.saturating_sub(exponent).min(CLASSES - 1)
}

impl ArcTable {
    pub(super) fn new(graph: &Graph) -> Self {
        let is_symmetric = graph.is_symmetric();
        let listed = || {
            graph.arcs().filter(|&(from, to, chance)| chance > 0.0 && (!is_symmetric || from < to))
        };
        let mut classes = vec![(0..0, 0.0); CLASSES];
        listed().for_each(|(_, _, chance)| {
            let (range, highest) = &mut classes[class_of(chance)];
            (range.end, *highest) = (range.end + 1, chance.max(*highest));
        });
        let mut count = 0;
        for (range, _) in &mut classes {
            (*range, count) = (count..count, count + range.end);
        }
        let mut arcs = vec![[0; 2]; count];
        let mut shares = vec![0.0; if graph.uniform_weight().is_some() { 0 } else { count }];
        listed().for_each(|(from, to, chance)| {
            let (range, highest) = &mut classes[class_of(chance)];
            arcs[range.end] = [from, to];
            if let Some(share) = shares.get_mut(range.end) {
                *share = (chance / *highest) as f32;
            }
            range.end += 1;
        });
        classes.retain(|(range, _)| !range.is_empty());
        Self { is_symmetric, arcs, shares, classes }
    }

    pub(super) fn draw(&self, world: Draw, live: &mut Vec<[NodeId; 2]>) {
        live.clear();
        let mut draws = (0_u64..).map(|index| world.child(index));
        for (range, highest) in &self.classes {
            let (scale, mut at) = (1.0 / (-highest).ln_1p(), range.start);
            for draw in draws.by_ref() {
                at = at.saturating_add(((1.0 - draw.unit()).ln() * scale) as usize);
                if at >= range.end {
                    break;
                }
                if self
                    .shares
                    .get(at)
                    .is_none_or(|&share| draw.child(0_u64).unit() < f64::from(share))
                {
                    live.push(self.arcs[at]);
                }
                at += 1;
            }
        }
    }
}
