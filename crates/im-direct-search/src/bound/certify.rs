//! How close given seeds are to the best possible.

use im_core::rules::{Quota, Rules};
use im_core::{Evaluator, IntoVec, Limits, NodeId, PerNode, Selection, SetObjective, Stop, check};
use im_graph::Graph;

use super::Tree;
use crate::Error;
use crate::incumbent::{Cost, Incumbent};
use crate::point::{Exit, Point};

/// Bounds the optimum, and so proves what share of it some seeds reach, wherever they came from.
///
/// It maximizes the objective's [relaxation](im_core::Relaxation) once, in at most 60 passes, and a time
/// limit can end it sooner with a weaker bound. For a tighter one, start
/// [`BranchAndBound`](crate::BranchAndBound) from the seeds.
///
/// ```
/// use im_diffusion::Gip;
/// use im_direct_search::Certify;
/// use im_graph::generate::BarabasiAlbert;
///
/// let graph = BarabasiAlbert::new(300).generate()?;
/// let model = Gip::new(&graph).build()?;
/// let certified = Certify::new([0, 1, 2, 3]).run(&graph, &model)?;
/// assert_eq!(certified.guarantee, certified.bound.map(|bound| certified.value / bound));
/// assert!(certified.guarantee > Some(0.3));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("upper bound", "optimality gap"))]
pub struct Certify<'a> {
    seeds: Vec<NodeId>,
    quota: Option<Quota>,
    candidates: Option<Vec<NodeId>>,
    chosen: Vec<NodeId>,
    limits: Limits<'a>,
}

impl<'a> Certify<'a> {
    /// A certificate for `seeds`.
    pub fn new<K>(seeds: impl IntoVec<NodeId, K>) -> Self {
        let (quota, candidates, chosen, limits) = Default::default();
        Self { seeds: seeds.into_list(), quota, candidates, chosen, limits }
    }

    im_core::setters! {
        /// Compares with the sets of `k` nodes beside the chosen ones. The default is as many as the seeds have.
        k(k: usize) => quota = Some(Quota::Count(k));
        /// In place of `k`, compares with the sets whose `costs` sum to at most `amount`.
        budget(costs: impl Into<PerNode>, amount: f64) => quota = Some(Quota::Budget { costs: costs.into(), amount });
        /// Compares with sets of these nodes only. The default is all of them.
        candidates<K>(candidates: impl IntoVec<NodeId, K>) => candidates = Some(candidates.into_list());
        /// Compares with the sets that hold these nodes. The default is none.
        chosen<K>(chosen: impl IntoVec<NodeId, K>) => chosen = chosen.into_list();
    }

    im_core::limit_setters!('a, max_evaluations, "evaluations, of which it needs one");

    /// Returns the seeds in ascending order, with their value, the bound and the guarantee.
    ///
    /// # Errors
    /// If the objective has no relaxation or gives NaN, or if an option is out of range.
    pub fn run(&self, graph: &Graph, objective: &dyn SetObjective) -> Result<Selection, Error> {
        let relaxation = objective.capabilities().relaxation.ok_or(Error::NoRelaxation)?;
        let node_count = graph.node_count();
        let mut incumbent = Incumbent::new(Evaluator::new(objective, node_count, &self.limits)?);
        check::node_set("the seeds", &self.seeds, node_count)?;
        let k = self.seeds.iter().filter(|seed| !self.chosen.contains(seed)).count();
        let quota = self.quota.clone().unwrap_or(Quota::Count(k));
        let rules =
            Rules { quota, candidates: self.candidates.clone(), chosen: self.chosen.clone() };
        let constraints = rules.check(node_count)?;

        let value = incumbent.evaluator.value(&self.seeds)?;
        incumbent.offer(&Point::new(self.seeds.clone(), value));
        let mut tree =
            Tree::new(graph, relaxation, Cost::of(objective, graph), &constraints, &self.chosen);
        let stop = match tree.start(&mut incumbent, &|| false) {
            Ok(_) => Stop::Complete,
            Err(Exit::Limit(stop)) => stop,
            Err(Exit::Failed(error)) => return Err(error.into()),
        };
        Ok(incumbent.finish(stop).rescored(objective)?)
    }
}
