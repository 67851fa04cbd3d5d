//! Which sets may be chosen: a number of seeds or a budget, candidates, and seeds fixed beforehand.

use std::cmp::Ordering;

use im_core::{Error, NodeId, PerNode, check};

/// The share of the optimum that greedy selection of `k` seeds reaches.
pub(crate) const GREEDY_RATIO: f64 = 1.0 - 1.0 / std::f64::consts::E;

#[derive(Debug, Clone)]
pub(crate) enum Quota {
    Count(usize),
    Budget { costs: PerNode, amount: f64 },
}

/// The rules as the user gave them.
#[derive(Debug, Clone)]
pub(crate) struct Rules {
    pub(crate) quota: Quota,
    pub(crate) candidates: Option<Vec<NodeId>>,
    pub(crate) chosen: Vec<NodeId>,
}

/// Checked rules. A count of `k` is a budget of `k` at a cost of 1 each.
#[derive(Debug)]
pub(crate) struct Constraints {
    /// The candidates that are not chosen already and that the whole budget could pay for.
    pub(crate) pool: Vec<NodeId>,
    pub(crate) chosen: Vec<NodeId>,
    pub(crate) budget: f64,
    pub(crate) is_count: bool,
    costs: PerNode,
}

impl Rules {
    pub(crate) fn new(quota: Quota) -> Self {
        Self { quota, candidates: None, chosen: Vec::new() }
    }

    pub(crate) fn check(&self, node_count: usize) -> Result<Constraints, Error> {
        check::node_set("the seeds already chosen", &self.chosen, node_count)?;
        self.checked(node_count, &self.chosen, "not chosen yet")
    }

    /// For a choice in which `sources` cannot be picked.
    pub(crate) fn check_without(
        &self,
        node_count: usize,
        sources: &[NodeId],
    ) -> Result<Constraints, Error> {
        self.checked(node_count, sources, "that are no sources")
    }

    /// `others` describes the candidates that are not `barred`.
    fn checked(
        &self,
        node_count: usize,
        barred: &[NodeId],
        others: &str,
    ) -> Result<Constraints, Error> {
        let k = if let Quota::Count(k) = self.quota { k } else { 1 };
        let mut pool = check::candidates(k, self.candidates.as_deref(), node_count)?;
        let mut fixed = barred.to_vec();
        fixed.sort_unstable();
        pool.retain(|node| fixed.binary_search(node).is_err());
        let (costs, budget, is_count) = match &self.quota {
            Quota::Count(_) => {
                let left = format_args!("at most {}, the candidates {others}", pool.len());
                check::that(k <= pool.len(), "k", k, left)?;
                (PerNode::Same(1.0), k as f64, true)
            }
            Quota::Budget { costs, amount } => {
                costs.check("costs", node_count, check::non_negative)?;
                check::non_negative("budget", *amount)?;
                // Ten costs of 0.1 must fit a budget of 1.
                (costs.clone(), (amount * (1.0 + 1e-12)).min(f64::MAX), false)
            }
        };
        pool.retain(|&node| costs.get(node as usize) <= budget);
        Ok(Constraints { pool, chosen: self.chosen.clone(), budget, is_count, costs })
    }
}

impl Constraints {
    pub(crate) fn cost(&self, place: usize) -> f64 {
        self.costs.get(self.pool[place] as usize)
    }

    pub(crate) fn offer(&self, place: usize, gain: f64) -> Offer {
        let rate = if gain == 0.0 { 0.0 } else { gain / self.cost(place).abs() };
        Offer { rate, place }
    }

    /// The share of the optimum that greedy selection reaches. With costs it takes the better of
    /// the cost-benefit choice and the best single node (Leskovec and others).
    pub(crate) fn ratio(&self) -> f64 {
        if self.is_count { GREEDY_RATIO } else { GREEDY_RATIO / 2.0 }
    }

    /// The most seeds that the budget pays for, and at least 1.
    pub(crate) fn most_seeds(&self) -> usize {
        if self.is_count {
            return self.budget as usize;
        }
        let mut costs: Vec<f64> = (0..self.pool.len()).map(|place| self.cost(place)).collect();
        costs.sort_unstable_by(f64::total_cmp);
        let mut left = self.budget;
        let fits = |cost: &f64| {
            left -= cost;
            left >= 0.0
        };
        costs.into_iter().take_while(fits).count().max(1)
    }
}

/// A place in the pool, and its gain for each unit of cost. The better offer is the greater; among
/// equal rates that is the earlier place.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Offer {
    pub(crate) rate: f64,
    pub(crate) place: usize,
}

impl Ord for Offer {
    fn cmp(&self, other: &Self) -> Ordering {
        self.rate.total_cmp(&other.rate).then(other.place.cmp(&self.place))
    }
}

impl PartialOrd for Offer {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Offer {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Offer {}

/// Gives an algorithm with a field `rules` and a constructor `with_rules` its public ways to set them.
macro_rules! rule_setters {
    () => {
        $crate::rules::rule_setters!(count);

        /// A selection of seeds whose `costs` sum to at most `budget`. It picks by gain for each unit
        /// of cost, and takes the best single node instead if that is worth more.
        pub fn with_budget(costs: impl Into<im_core::PerNode>, budget: f64) -> Self {
            let quota = $crate::rules::Quota::Budget { costs: costs.into(), amount: budget };
            Self::with_rules($crate::rules::Rules::new(quota))
        }
    };
    (count) => {
        /// A selection of `k` seeds.
        pub fn new(k: usize) -> Self {
            Self::with_rules($crate::rules::Rules::new($crate::rules::Quota::Count(k)))
        }

        im_core::setters! {
            /// The only nodes that may be picked. The default is all of them.
            candidates<K>(candidates: impl im_core::IntoVec<im_core::NodeId, K>)
                => rules.candidates = Some(candidates.into_list());
            /// Seeds that are chosen already. They lead the result's seeds and count in its value, but
            /// not against `k` or the budget.
            chosen<K>(chosen: impl im_core::IntoVec<im_core::NodeId, K>) => rules.chosen = chosen.into_list();
        }
    };
}
pub(crate) use rule_setters;
