//! Which sets may be chosen: a number of seeds or a budget, candidates, and seeds fixed beforehand.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::{Error, NodeId, PerNode, check};

/// How many nodes may be picked.
#[derive(Debug, Clone)]
pub enum Quota {
    /// Exactly this many.
    Count(usize),
    /// Any that the money pays for.
    Budget {
        /// What each node costs.
        costs: PerNode,
        /// The money.
        amount: f64,
    },
}

/// The rules as the user gave them.
#[derive(Debug, Clone)]
pub struct Rules {
    /// It does not count the chosen nodes.
    pub quota: Quota,
    /// `None` stands for all nodes.
    pub candidates: Option<Vec<NodeId>>,
    /// The nodes that every set holds.
    pub chosen: Vec<NodeId>,
}

/// Checked rules. A count of `k` is a budget of `k` at a cost of 1 each.
#[derive(Debug, Clone)]
pub struct Constraints {
    /// The candidates that are not chosen already and that the whole budget could pay for.
    pub pool: Vec<NodeId>,
    /// The nodes that every set holds.
    pub chosen: Vec<NodeId>,
    /// The money, with a little room for rounding.
    pub budget: f64,
    /// Whether the budget is a number of seeds, all of which must be picked.
    pub is_count: bool,
    costs: PerNode,
}

impl Rules {
    /// Rules that allow all nodes.
    pub fn new(quota: Quota) -> Self {
        Self { quota, candidates: None, chosen: Vec::new() }
    }

    /// Checks the rules for a graph of this size.
    ///
    /// # Errors
    /// If a node is unknown or repeated, or a number is out of range.
    pub fn check(&self, node_count: usize) -> Result<Constraints, Error> {
        check::node_set("the seeds already chosen", &self.chosen, node_count)?;
        self.checked(node_count, &self.chosen, "not chosen yet")
    }

    /// For a choice in which `sources` cannot be picked.
    ///
    /// # Errors
    /// As [`check`](Self::check).
    pub fn check_without(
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
    /// The cost of the node at this place in the pool.
    #[inline]
    pub fn cost(&self, place: usize) -> f64 {
        self.cost_of(self.pool[place])
    }

    /// The cost of any node.
    #[inline]
    pub fn cost_of(&self, node: NodeId) -> f64 {
        self.costs.get(node as usize)
    }

    /// The offer of the node at this place.
    #[inline]
    pub fn offer(&self, place: usize, gain: f64) -> Offer {
        Offer::new(place, gain, self.cost(place))
    }

    /// What is left of the budget after buying `nodes`.
    pub fn left(&self, nodes: &[NodeId]) -> f64 {
        nodes.iter().fold(self.budget, |left, &node| left - self.cost_of(node))
    }

    /// Those of `nodes` that the budget still pays for, in their turn.
    pub fn buy(&self, mut nodes: Vec<NodeId>) -> Vec<NodeId> {
        let mut left = self.budget;
        nodes.retain(|&node| {
            let fits = self.cost_of(node) <= left;
            left -= if fits { self.cost_of(node) } else { 0.0 };
            fits
        });
        nodes
    }

    /// The most seeds that the budget pays for, and at least 1.
    pub fn most_seeds(&self) -> usize {
        if self.is_count {
            return self.budget as usize;
        }
        self.most_of(&self.pool, self.budget).max(1)
    }

    /// The most of `nodes` that the money which is `left` pays for.
    pub fn most_of(&self, nodes: &[NodeId], mut left: f64) -> usize {
        let mut costs: Vec<f64> = nodes.iter().map(|&node| self.cost_of(node)).collect();
        costs.sort_unstable_by(f64::total_cmp);
        let fits = |cost: &f64| {
            left -= cost;
            left >= 0.0
        };
        costs.into_iter().take_while(fits).count()
    }
}

/// A place in the pool, and its gain for each unit of cost. The better offer is the greater; among
/// equal rates that is the earlier place.
#[derive(Debug, Clone, Copy)]
pub struct Offer {
    /// The gain for each unit of cost.
    pub rate: f64,
    /// The place.
    pub place: usize,
}

impl Offer {
    /// The offer of a `gain` at a `cost` of 0 or more.
    #[inline]
    pub fn new(place: usize, gain: f64, cost: f64) -> Self {
        Self { rate: if gain == 0.0 { 0.0 } else { gain / cost.abs() }, place }
    }
}

impl Ord for Offer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.rate.total_cmp(&other.rate).then(other.place.cmp(&self.place))
    }
}

impl PartialOrd for Offer {
    #[inline]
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

/// The best purchase of offers that can be split, which bounds that of whole ones.
#[derive(Debug, Clone)]
pub struct Knapsack {
    /// What it is worth.
    pub value: f64,
    /// The gain for each unit of cost of the best offer that is not bought whole.
    pub rate: f64,
    /// The places that are bought, the best first. The last may be bought only in part.
    pub places: Vec<usize>,
}

impl Knapsack {
    /// Spends `budget` on the `gains`, whose places have this `cost`. Money that none of them uses
    /// earns `least_rate`, which is 0 or more.
    pub fn new(gains: &[f64], cost: impl Fn(usize) -> f64, budget: f64, least_rate: f64) -> Self {
        let offers =
            gains.iter().enumerate().map(|(place, &gain)| Offer::new(place, gain, cost(place)));
        let mut offers = BinaryHeap::from_iter(offers.filter(|offer| offer.rate > least_rate));
        let (mut best, mut left) =
            (Self { value: 0.0, rate: least_rate, places: Vec::new() }, budget);
        while let Some(Offer { rate, place }) = offers.pop() {
            best.places.push(place);
            if cost(place) > left {
                best.rate = rate;
                break;
            }
            best.value += gains[place];
            left -= cost(place);
        }
        best.value += best.rate * left;
        best
    }
}

/// Gives an algorithm with a field `rules` and a constructor `with_rules` its public ways to set them.
/// With `count`, it has no budget.
#[macro_export]
macro_rules! rule_setters {
    () => {
        $crate::rule_setters!(count);

        /// A selection of seeds whose `costs` sum to at most `budget`.
        pub fn with_budget(costs: impl Into<$crate::PerNode>, budget: f64) -> Self {
            let quota = $crate::rules::Quota::Budget { costs: costs.into(), amount: budget };
            Self::with_rules($crate::rules::Rules::new(quota))
        }
    };
    (count) => {
        /// A selection of `k` seeds.
        pub fn new(k: usize) -> Self {
            Self::with_rules($crate::rules::Rules::new($crate::rules::Quota::Count(k)))
        }

        $crate::setters! {
            /// The only nodes that may be picked. The default is all of them.
            candidates<K>(candidates: impl $crate::IntoVec<$crate::NodeId, K>)
                => rules.candidates = Some(candidates.into_list());
            /// Seeds that are chosen already. They lead the result's seeds and count in its value, but
            /// not against `k` or the budget.
            chosen<K>(chosen: impl $crate::IntoVec<$crate::NodeId, K>) => rules.chosen = chosen.into_list();
        }
    };
}
