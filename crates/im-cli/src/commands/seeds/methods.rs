//! From the name of a method to its run.

use anyhow::{Result, bail, ensure};
use clap::ValueEnum;
use influmax::core::{Limits, check};
use influmax::direct_search::DirectSearch;
use influmax::prelude::*;

use super::task::Task;
use crate::common::Configure;
use crate::model::Model;
use crate::progress;
use crate::report::Report;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub(super) enum Method {
    /// The best that influmax has for the model
    Auto,
    /// Network-aware direct search from the single-discount set
    Nads,
    /// Customized direct search from the Katz set
    Cds,
    /// Add the best node, k times
    Greedy,
    /// IC, LT: the same choice with far fewer evaluations
    Celf,
    /// IC, LT: add the best of a random shortlist, k times
    StochasticGreedy,
    /// IC, LT: OPIM-C, which stops at its guarantee
    Opim,
    /// IC, LT: IMM, which fixes its samples beforehand
    Imm,
    /// Bayesian optimization, for 300 evaluations unless told otherwise
    Bayes,
    /// Highest out-degree
    Degree,
    /// Highest out-degree, not counting arcs to seeds
    SingleDiscount,
    /// Highest out-degree, discounted for neighbouring seeds at the mean weight
    DegreeDiscount,
    /// Highest Katz centrality
    Katz,
    /// Innermost core
    KCore,
    /// Highest collective influence at radius 3
    CollectiveInfluence,
    /// Highest PageRank
    Pagerank,
    /// A uniform sample
    Random,
}

impl Method {
    pub(super) fn name(self) -> String {
        self.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
    }
}

/// The greedy and the sampling methods have the same setters, but no trait for them.
macro_rules! with_rules {
    ($method:ident, $task:expr) => {
        match (&$task.costs, $task.flags.budget) {
            (Some(costs), Some(budget)) => $method::with_budget(&costs[..], budget),
            _ => $method::new($task.k()),
        }
        .maybe($task.candidates.clone(), $method::candidates)
        .chosen(&$task.chosen[..])
    };
}

macro_rules! sampling {
    ($method:ident, $task:expr) => {
        with_rules!($method, $task)
            .maybe($task.flags.epsilon, $method::epsilon)
            .maybe($task.flags.delta, $method::delta)
            .maybe(
                $task.flags.memory_limit.map(|mb| mb.saturating_mul(1_000_000)),
                $method::memory_limit,
            )
            .rng_seed($task.common.rng_seed)
            .limits($task.limits("samples"))
    };
}

impl Task<'_> {
    /// Refuses a setting that none of `methods` would use, and a rule that any of them would break.
    pub(super) fn check_flags(&self, methods: &[Method], report: &mut Report) -> Result<()> {
        use self::Method::{Auto, Cds, Celf, Greedy, Imm, Nads, Opim, StochasticGreedy};
        let (flags, is_gip) = (self.flags, matches!(self.model, Model::Gip(_)));
        let is_local = |method: &Method| matches!(method, Nads | Cds);
        let is_direct = |method: &Method| is_local(method) || (*method == Auto && is_gip);
        let is_sampling =
            |method: &Method| matches!(method, Opim | Imm) || (*method == Auto && !is_gip);
        let takes_costs = |method: &Method| is_sampling(method) || matches!(method, Greedy | Celf);
        let takes_chosen = |method: &Method| takes_costs(method) || *method == StochasticGreedy;
        let greedy = "--method greedy, or --model ic or lt with auto, celf, opim or imm";
        let sampling = "--model ic or lt, and --method auto, opim or imm";
        let (local, direct) =
            ("--method nads or cds", "--method nads or cds, or auto with --model gip");
        let each = || methods.iter();
        for (flag, is_given, is_used, needs) in [
            ("--start", self.start.is_some(), each().any(is_direct), direct),
            ("--restarts", flags.restarts.is_some(), each().any(is_local), local),
            ("--distance", flags.distance.is_some(), each().any(is_local), local),
            ("--budget", flags.budget.is_some(), each().all(takes_costs), greedy),
            ("--chosen", !self.chosen.is_empty(), each().all(takes_chosen), greedy),
            ("--delta", flags.delta.is_some(), each().any(is_sampling), sampling),
            ("--memory-limit", flags.memory_limit.is_some(), each().any(is_sampling), sampling),
        ] {
            ensure!(is_used || !is_given, "{flag} needs {needs}");
        }
        let takes_epsilon = each().any(|method| is_sampling(method) || *method == StochasticGreedy);
        let takes_tolerance = !is_gip && methods.contains(&Auto);
        for (flag, value, is_used) in [
            ("--epsilon", flags.epsilon, takes_epsilon),
            ("--tolerance", self.common.tolerance, takes_tolerance),
        ] {
            value.map_or(Ok(()), |value| check::proper_fraction(flag, value))?;
            if value.is_some() && !is_used {
                report.assume(format!("{flag} has no effect on this method"));
            }
        }
        Ok(())
    }

    /// A heuristic evaluates nothing, and leaves the value NaN.
    pub(super) fn choose(&self, method: Method) -> Result<Selection> {
        let (graph, objective) = (&self.graph, self.model.objective());
        let limits = || self.limits("evaluations");
        Ok(match (method, &self.model) {
            (Method::Auto, Model::Gip(_)) => IteratedNads::new(self.k())
                .maybe(self.start.clone(), IteratedNads::start)
                .maybe(self.candidates.clone(), IteratedNads::candidates)
                .rng_seed(self.common.rng_seed)
                .limits(limits())
                .run(graph, objective)?,
            (Method::Bayes, _) => BayesOpt::new(self.k())
                .maybe(self.candidates.clone(), BayesOpt::candidates)
                .rng_seed(self.common.rng_seed)
                .limits(limits())
                .run(graph, objective)?,
            (Method::Nads, _) => self.search(Nads::new(self.k()))?,
            (Method::Cds, _) => self.search(Cds::new(self.k()))?,
            (Method::Greedy, _) => {
                with_rules!(Greedy, self).limits(limits()).run(graph, objective)?
            }
            (Method::Auto, Model::Cascade(model)) => {
                sampling!(Opim, self).maybe(self.common.tolerance, Opim::level_off).run(model)?
            }
            (Method::Opim, Model::Cascade(model)) => {
                sampling!(Opim, self).level_off(None).run(model)?
            }
            (Method::Imm, Model::Cascade(model)) => sampling!(Imm, self).run(model)?,
            (Method::Celf, Model::Cascade(_)) => {
                with_rules!(Celf, self).limits(limits()).run(graph, objective)?
            }
            (Method::StochasticGreedy, Model::Cascade(_)) => StochasticGreedy::new(self.k())
                .maybe(self.candidates.clone(), StochasticGreedy::candidates)
                .maybe(self.flags.epsilon, StochasticGreedy::epsilon)
                .chosen(&self.chosen[..])
                .rng_seed(self.common.rng_seed)
                .limits(limits())
                .run(graph, objective)?,
            (
                Method::Celf | Method::StochasticGreedy | Method::Opim | Method::Imm,
                Model::Gip(_),
            ) => {
                bail!(
                    "--method {} needs --model ic or lt, since GIP is not submodular",
                    method.name()
                )
            }
            (Method::Degree, _) => self.pick(Heuristic::Degree)?,
            (Method::SingleDiscount, _) => self.pick(Heuristic::SingleDiscount)?,
            (Method::DegreeDiscount, _) => {
                let mean_weight = graph.total_weight() / graph.arc_count().max(1) as f64;
                self.pick(Heuristic::DegreeDiscount { probability: mean_weight.min(1.0) })?
            }
            (Method::Katz, _) => self.pick(Heuristic::Katz)?,
            (Method::KCore, _) => self.pick(Heuristic::KCore)?,
            (Method::CollectiveInfluence, _) => {
                self.pick(Heuristic::CollectiveInfluence { radius: 3 })?
            }
            (Method::Pagerank, _) => self.pick(Heuristic::PageRank)?,
            (Method::Random, _) => {
                self.pick(Heuristic::Random { rng_seed: self.common.rng_seed })?
            }
        })
    }

    fn pick(&self, heuristic: Heuristic) -> Result<Selection> {
        let limits = progress::limits("scores", self.common.time_limit, None);
        let mut monitor = Limits::default().start();
        let (seeds, stop) =
            heuristic.pick_within(&self.graph, self.k(), self.candidates.as_deref(), &limits)?;
        monitor.add_work(1);
        Ok(Selection::new(seeds, f64::NAN, stop, monitor))
    }

    fn search<const AWARE: bool>(&self, search: DirectSearch<AWARE>) -> Result<Selection> {
        Ok(search
            .maybe(self.start.clone(), DirectSearch::start)
            .maybe(self.candidates.clone(), DirectSearch::candidates)
            .maybe(self.flags.restarts, DirectSearch::restarts)
            .maybe(self.flags.distance, DirectSearch::distance)
            .rng_seed(self.common.rng_seed)
            .limits(self.limits("evaluations"))
            .run(&self.graph, self.model.objective())?)
    }

    fn k(&self) -> usize {
        self.flags.k.unwrap_or_default()
    }

    fn limits(&self, unit: &'static str) -> Limits<'static> {
        progress::limits(unit, self.common.time_limit, self.flags.max_evaluations)
    }
}
