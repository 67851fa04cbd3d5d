//! Weighted choice of a node in constant time, by Walker's alias method.

use std::hint::select_unpredictable;

use im_core::NodeId;

use super::draws::Draw;

/// A coin toss between two nodes.
#[derive(Debug, Clone, Copy)]
pub(super) struct Coin {
    threshold: u32,
    heads: NodeId,
    tails: NodeId,
}

impl Coin {
    /// Gives `heads` with this chance, rounded to a multiple of 2⁻³².
    pub(super) fn new(chance: f64, heads: NodeId, tails: NodeId) -> Self {
        let threshold = (chance * 2_f64.powi(32)) as u32;
        Self { threshold, heads, tails: if chance >= 1.0 { heads } else { tails } }
    }

    #[inline]
    pub(super) fn toss(self, bits: u32) -> NodeId {
        select_unpredictable(bits < self.threshold, self.heads, self.tails)
    }
}

/// Appends a coin for each of the positive `weights`, which it uses up. Tossing a random one of the
/// coins gives each node in proportion to its weight.
pub(super) fn extend(coins: &mut Vec<Coin>, weights: &mut [(NodeId, f64)]) {
    let mean = weights.iter().map(|entry| entry.1).sum::<f64>() / weights.len() as f64;
    let mut light = 0;
    for at in 0..weights.len() {
        weights[at].1 /= mean;
        if weights[at].1 < 1.0 {
            weights.swap(light, at);
            light += 1;
        }
    }
    // Each light entry is topped up by the first heavy one, which may turn light itself.
    for at in 0..weights.len() {
        let (node, share) = weights[at];
        match weights.get_mut(light) {
            Some((donor, left)) if at < light => {
                coins.push(Coin::new(share, node, *donor));
                *left -= 1.0 - share;
                light += usize::from(*left < 1.0);
            }
            _ => coins.push(Coin::new(1.0, node, node)),
        }
    }
}

/// A node from a non-empty table that [`extend`] made.
#[inline]
pub(super) fn pick(coins: &[Coin], draw: Draw) -> NodeId {
    let (index, bits) = draw.below(coins.len());
    coins[index].toss(bits)
}
