//! A model of the caller's own.

use std::sync::Arc;

use im_core::SetObjective;
use im_diffusion::CascadeModel;
use im_graph::Graph;

use super::cascade::Random;
use super::options::Chosen;
use super::{Diffusion, Model};

/// An objective, or a reference to one. `Kind` only keeps the two apart.
pub trait IntoObjective<'a, Kind> {
    /// The objective behind a pointer.
    fn into_objective(self) -> Arc<dyn SetObjective + Send + 'a>;
}

impl<'a, O: SetObjective + Send + 'a> IntoObjective<'a, ()> for O {
    fn into_objective(self) -> Arc<dyn SetObjective + Send + 'a> {
        Arc::new(self)
    }
}

impl<'a, O: SetObjective> IntoObjective<'a, &()> for &'a O {
    fn into_objective(self) -> Arc<dyn SetObjective + Send + 'a> {
        Arc::new(self as &dyn SetObjective)
    }
}

const UNIT: &str = "under your own model";

impl<'a> Model<'a> {
    /// An objective on the node ids of the problem's graph: a closure, a model that you have built, or a
    /// [`MonteCarlo`](im_core::MonteCarlo) of a random one. It may be borrowed, and takes none of the options.
    pub fn own<Kind>(objective: impl IntoObjective<'a, Kind>) -> Self {
        Self { chosen: Some(Chosen::Objective(objective.into_objective())), ..Self::default() }
    }

    /// The same for an objective that needs the graph, which the problem has yet to read.
    ///
    /// ```
    /// use im_problems::{Model, SeedProblem};
    ///
    /// let followers = Model::own_with(|graph| {
    ///     let graph = graph.clone();
    ///     move |seeds: &[u32]| seeds.iter().map(|&seed| graph.out_degree(seed) as f64).sum()
    /// });
    /// let graph = im_graph::generate::WattsStrogatz::new(50).rewiring(0.0).generate()?;
    /// assert_eq!(SeedProblem::new(graph).model(followers).k(2).solve()?.value, 20.0);
    /// # Ok::<(), im_problems::Error>(())
    /// ```
    pub fn own_with<O: SetObjective + Send + 'static>(
        objective: impl Fn(&Graph) -> O + Send + Sync + 'static,
    ) -> Self {
        let make = move |graph: &Graph| Box::new(objective(graph)) as _;
        Self { chosen: Some(Chosen::Maker(Arc::new(make))), ..Self::default() }
    }

    /// A cascade that you have built on the problem's graph. Unlike [`own`](Self::own), it also gives
    /// chances, traces, blocking and pictures.
    pub fn cascade(model: CascadeModel) -> Self {
        Self { chosen: Some(Chosen::Cascade(Arc::new(model))), ..Self::default() }
    }
}

impl<'a> Chosen<'a> {
    pub(super) fn own(&self, graph: &Graph) -> Option<Arc<dyn Diffusion + 'a>> {
        Some(match self {
            Self::Named(_) => return None,
            Self::Objective(objective) => Arc::new(Own(objective.clone())),
            Self::Maker(make) => Arc::new(Own(make(graph).into())),
            Self::Cascade(model) => {
                Arc::new(Random { model: CascadeModel::clone(model), unit: UNIT.to_owned() })
            }
        })
    }
}

struct Own<'a>(Arc<dyn SetObjective + Send + 'a>);

impl Diffusion for Own<'_> {
    fn objective(&self) -> &dyn SetObjective {
        &*self.0
    }

    fn unit(&self) -> String {
        UNIT.to_owned()
    }
}
