//! Matrices in place of operators. They guide the search, and nothing that is reported rests on them.

use std::sync::Arc;

use im_core::NodeId;
use sprs::CsMatI;

use super::exposure::Exposure;

/// The most offers for which one product each is affordable.
const FEW_OFFERS: usize = 200;

impl Exposure {
    /// The main shares, scaled up to the operators' weighted totals. `None` if there are no operators,
    /// or one has no main shares.
    pub(super) fn on_main_shares(&self, feed_weights: &[f64]) -> Option<Self> {
        self.operators.as_ref()?;
        let mut main = self.with_matrix(Arc::clone(&self.matrix), self.factors.clone());
        let [whole, part] = [self, &main].map(|exposure| exposure.influence(feed_weights));
        let totals = whole.chunks(self.users).zip(part.chunks(self.users));
        for (factor, (whole, part)) in
            main.factors.iter_mut().zip(totals).filter(|(factor, _)| **factor > 0.0)
        {
            let ratio = whole.iter().sum::<f64>() / part.iter().sum::<f64>();
            *factor *= ratio.is_finite().then_some(ratio)?;
        }
        Some(main)
    }

    /// All shares, found one offer at a time. `None` if there are no operators or too many offers, or
    /// once `must_stop` holds.
    pub(super) fn written_out(&self, must_stop: &(dyn Fn() -> bool + Sync)) -> Option<Self> {
        let shape @ (offers, feeds) = self.matrix.shape();
        let operators = self.operators.as_ref().filter(|_| offers <= FEW_OFFERS)?;
        let (mut offsets, mut columns, mut shares) = (vec![0], Vec::new(), Vec::new());
        for offer in 0..offers {
            let plan: Vec<f64> = (0..offers).map(|other| f64::from(other == offer)).collect();
            let (mut row, mut high) = (vec![0.0; feeds], vec![0.0; feeds]);
            operators.enclose(&plan, [&mut row, &mut high], false, must_stop);
            if must_stop() {
                return None;
            }
            self.entries(offer).for_each(|(feed, share)| row[feed] = share.max(row[feed]));
            for (feed, &share) in row.iter().enumerate().filter(|(_, share)| **share > 0.0) {
                columns.push(feed as NodeId);
                shares.push(share);
            }
            offsets.push(columns.len());
        }
        let matrix = CsMatI::new(shape, offsets, columns, shares);
        Some(self.with_matrix(Arc::new(matrix), vec![1.0; self.factors.len()]))
    }

    fn with_matrix(&self, matrix: Arc<CsMatI<f64, NodeId, usize>>, factors: Vec<f64>) -> Self {
        Self {
            matrix,
            operators: None,
            is_explicit: vec![true; factors.len()],
            factors,
            base: self.base.clone(),
            explicit_base: self.base.clone(),
            propagation: None,
            users: self.users,
        }
    }
}
