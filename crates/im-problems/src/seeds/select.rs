//! Which methods suit a problem, and the optimizer behind each.

use im_core::rules::{Constraints, Quota, Rules};
use im_core::{Limits, Selection, SetObjective, check};
use im_diffusion::CascadeModel;
use im_direct_search::{BranchAndBound, Cds, IteratedNads, Nads};
use im_files::say;
#[cfg(feature = "gp")]
use im_gp::BayesOpt;
use im_graph::{Graph, Heuristic};
use im_submodular::{Celf, Greedy, Imm, Opim, StochasticGreedy};

use super::approximate;
use super::method::{Method, SeedMethod};
use super::optimizer::SeedOptimizer;
use super::problem::SeedProblem;
use super::task::Task;
use crate::error::{check_option, ensure, require, unsuitable};
use crate::input::Reading;
use crate::model::Offer;
use crate::options::Configure;
use crate::{Error, ModelKind};

impl<'a> Task<'a> {
    pub(super) fn can_sample(&self) -> bool {
        self.model.runs().is_some()
            || self.model.objective().capabilities().reverse_sampler.is_some()
    }

    fn samples_with(&self, method: SeedMethod) -> bool {
        matches!(method, SeedMethod::Opim | SeedMethod::Imm)
            || (method == SeedMethod::Auto && self.can_sample())
    }

    fn approximate_sampler(&self) -> Option<&CascadeModel> {
        self.model.runs().filter(|model| !model.is_submodular())
    }

    /// What `auto` stands for under this model.
    pub(super) fn algorithm(&self, method: &Method) -> Option<String> {
        let algorithm = match self.approximate_sampler() {
            Some(_) => "iterated NaDS from approximate samples",
            None if self.can_sample() => "OPIM-C with further samples",
            None => "iterated NaDS",
        };
        matches!(method, Method::Named(SeedMethod::Auto)).then(|| algorithm.to_owned())
    }

    /// Refuses a method that does not suit the model, an option that none of `methods` would use, and a
    /// rule that any of them would break.
    pub(super) fn check_options(
        &self,
        methods: &[Method],
        reading: &mut Reading,
    ) -> Result<(), Error> {
        use SeedMethod::{Auto, Cds, Celf, Exact, Greedy, Imm, Nads, Opim, StochasticGreedy};
        let (options, can_sample) = (self.problem, self.can_sample());
        let each = || {
            methods.iter().filter_map(|method| {
                if let Method::Named(named) = method { Some(*named) } else { None }
            })
        };
        // On a model that declares nothing, the greedy methods are heuristics.
        let needs_submodular = |method: &_| match method {
            Celf | StochasticGreedy => !self.posed.is_own(),
            other => matches!(other, Opim | Imm),
        };
        if !self.model.objective().is_submodular()
            && let Some(method) = each().find(needs_submodular)
        {
            let needs = self.model.submodular_alternative();
            return Err(unsuitable(say!("{method} needs {needs}"; method = method, needs: needs)));
        }
        let (random, bounded) =
            (ModelKind::offering(Offer::Runs), ModelKind::offering(Offer::Bound));
        ensure(
            self.can_bound() || !each().any(|method| method == Exact),
            say!("{method} needs {bounded}"; method = "exact", bounded: bounded),
        )?;
        let is_local = |method| matches!(method, Nads | Cds);
        let is_direct =
            |method| is_local(method) || method == Exact || (method == Auto && !can_sample);
        let is_sampling = |method| self.samples_with(method);
        let takes_costs =
            |method| is_sampling(method) || is_direct(method) || matches!(method, Greedy | Celf);
        let takes_chosen = |method| takes_costs(method) || method == StochasticGreedy;
        let searching = say!("{method}, or another that is no heuristic"; method = "auto");
        let is_exact = self.model.objective().is_submodular() && self.model.runs().is_some();
        let can_prove = |method| match self.model.objective().capabilities().reverse_sampler {
            Some(_) => matches!(method, Auto | Opim),
            None => method == Auto && self.can_bound(),
        };
        let proving = match is_exact {
            true => say!("{method}"; method = "auto" | "opim"),
            false => {
                say!("{method}, and a submodular model or {bounded}"; method = "auto", bounded: bounded)
            }
        };
        let can_keep = is_exact && !self.posed.is_own() && each().any(can_prove);
        let keeping = say!("{random} by name, other than SIS in discrete time, and {method}"; random: random, method = "auto" | "opim");
        let named = say!("{method}, and no optimizer of your own"; method);
        let sampling =
            say!("{random}, and {method}"; random: random, method = "auto" | "opim" | "imm");
        let local = say!("{method}"; method = "nads" | "cds");
        let direct =
            say!("{local}, or auto or exact with {bounded}"; local: local, bounded: bounded);
        for (option, is_given, is_used, needs) in [
            ("start", self.start.is_some(), each().any(is_direct), &direct),
            ("prove", options.prove, !can_sample, &bounded),
            ("restarts", options.restarts.is_some(), each().any(is_local), &local),
            ("distance", options.distance.is_some(), each().any(is_local), &local),
            ("budget", options.budget.is_some(), each().all(takes_costs), &searching),
            ("costs", self.costs.is_some(), each().all(takes_costs), &searching),
            ("target", options.target.is_some(), each().count() == methods.len(), &named),
            ("guarantee", options.guarantee.is_some(), each().any(can_prove), &proving),
            ("samples", options.samples.is_some(), can_keep, &keeping),
            ("chosen", !self.chosen.is_empty(), each().all(takes_chosen), &searching),
            ("delta", options.delta.is_some(), each().any(is_sampling), &sampling),
            ("memory_limit", options.memory_limit.is_some(), each().any(is_sampling), &sampling),
        ] {
            require(is_used || !is_given, option, needs.clone())?;
        }
        let takes_epsilon = each().any(|method| is_sampling(method) || method == StochasticGreedy);
        let takes_tolerance = can_sample && each().any(|method| method == Auto);
        for (option, value, is_used) in [
            ("epsilon", options.epsilon, takes_epsilon),
            ("tolerance", options.tolerance, takes_tolerance),
            ("guarantee", options.guarantee, true),
        ] {
            value.map_or(Ok(()), |value| check_option(option, value, check::proper_fraction))?;
            if value.is_some() && !is_used {
                reading.assume(format!(
                    "{} has no effect on this method",
                    reading.files.front.spell(option, &[])
                ));
            }
        }
        if each().count() < methods.len() && self.problem.limits.start().is_limited() {
            reading.assume("an optimizer of your own keeps its own limits");
        }
        let is_greedy = |method| matches!(method, Greedy | Celf | StochasticGreedy);
        if self.posed.is_own() && !self.model.objective().is_submodular() && each().any(is_greedy) {
            reading.assume("the model is not declared submodular, so there is no guarantee");
        }
        Ok(())
    }

    /// A heuristic evaluates nothing, and leaves the value NaN.
    pub(super) fn select(&self, method: &Method) -> Result<Selection, Error> {
        let (graph, objective) = (&self.graph, self.model.objective());
        let SeedProblem { ranks, limits, .. } = self.problem;
        match *method {
            Method::Named(method) if self.samples_with(method) => {
                let mut found = ranks
                    .agree(self.optimizer(method, limits.clone()).select(graph, objective)?)?;
                if method == SeedMethod::Auto {
                    self.fall_back(&mut found)?;
                }
                Ok(found)
            }
            Method::Named(method) => ranks.search(objective, limits, |objective, limits| {
                self.optimizer(method, limits.clone()).select(graph, objective)
            }),
            Method::Own(ref name, ref optimizer) => {
                let mut found = ranks
                    .search(objective, limits, |objective, _| optimizer.select(graph, objective))?;
                // They hold under the optimizer's own rules, and its error on its own runs.
                (found.guarantee, found.bound, found.proved_distance, found.std_error) =
                    (None, None, None, None);
                found.trace.iter_mut().for_each(|progress| progress.bound = None);
                self.check_rules(name, &found.seeds).map(|()| found)
            }
        }
    }

    fn optimizer<'l>(
        &'l self,
        method: SeedMethod,
        limits: Limits<'l>,
    ) -> Box<dyn SeedOptimizer + 'l> {
        let (options, rng_seed) = (self.problem, self.rng_seed);
        let k = options.k.unwrap_or(0);
        let (candidates, chosen) = (self.candidates.as_ref(), &self.chosen);
        macro_rules! direct_search {
            ($search:ident) => {
                self.with_direct_quota($search::new, $search::with_budget)
                    .maybe(self.start.as_ref(), $search::start)
                    .maybe(candidates, $search::candidates)
                    .chosen(chosen)
                    .rng_seed(rng_seed)
                    .limits(limits.clone())
            };
            (local $search:ident) => {
                direct_search!($search)
                    .maybe(options.restarts, $search::restarts)
                    .maybe(options.distance, $search::distance)
            };
        }
        macro_rules! sampling {
            ($method:ident) => {
                self.with_quota($method::new, $method::with_budget)
                    .maybe(candidates, $method::candidates)
                    .maybe(options.epsilon, $method::epsilon)
                    .maybe(options.delta, $method::delta)
                    .maybe(options.memory_limit, $method::memory_limit)
                    .chosen(chosen)
                    .ranks(&options.ranks)
                    .rng_seed(rng_seed)
                    .limits(limits.clone())
            };
        }
        match method {
            SeedMethod::Auto if let Some(model) = self.approximate_sampler() => {
                let opim =
                    sampling!(Opim).level_off(options.tolerance.unwrap_or(approximate::TOLERANCE));
                let search = direct_search!(IteratedNads);
                Box::new(move |_: &Graph, _: &dyn SetObjective| {
                    self.search_from_samples(&opim, search.clone(), model)
                })
            }
            SeedMethod::Auto if self.can_sample() => {
                self.keeping(sampling!(Opim).maybe(options.tolerance, Opim::level_off))
            }
            SeedMethod::Auto => {
                let search = direct_search!(IteratedNads).prove(options.prove);
                Box::new(search.maybe(options.guarantee, IteratedNads::guarantee))
            }
            SeedMethod::Exact => Box::new(direct_search!(BranchAndBound)),
            SeedMethod::Nads => Box::new(direct_search!(local Nads)),
            SeedMethod::Cds => Box::new(direct_search!(local Cds)),
            SeedMethod::Greedy => {
                let greedy = self.with_quota(Greedy::new, Greedy::with_budget);
                Box::new(greedy.maybe(candidates, Greedy::candidates).chosen(chosen).limits(limits))
            }
            SeedMethod::Celf => {
                let celf = self.with_quota(Celf::new, Celf::with_budget);
                Box::new(celf.maybe(candidates, Celf::candidates).chosen(chosen).limits(limits))
            }
            SeedMethod::StochasticGreedy => {
                let greedy =
                    StochasticGreedy::new(k).maybe(candidates, StochasticGreedy::candidates);
                let greedy =
                    greedy.maybe(options.epsilon, StochasticGreedy::epsilon).chosen(chosen);
                Box::new(greedy.rng_seed(rng_seed).limits(limits))
            }
            SeedMethod::Opim => self.keeping(sampling!(Opim).level_off(None)),
            SeedMethod::Imm => Box::new(sampling!(Imm)),
            #[cfg(not(feature = "gp"))]
            SeedMethod::Bayes => Box::new(|_: &Graph, _: &dyn SetObjective| {
                Err(unsuitable("the method bayes needs the feature `gp`"))
            }),
            #[cfg(feature = "gp")]
            SeedMethod::Bayes => {
                let search = BayesOpt::new(k).maybe(candidates, BayesOpt::candidates);
                Box::new(search.rng_seed(rng_seed).limits(limits))
            }
            SeedMethod::Degree => self.heuristic(Heuristic::Degree),
            SeedMethod::SingleDiscount => self.heuristic(Heuristic::SingleDiscount),
            SeedMethod::DegreeDiscount => {
                let mean_weight = self.graph.total_weight() / self.graph.arc_count().max(1) as f64;
                self.heuristic(Heuristic::DegreeDiscount { probability: mean_weight.min(1.0) })
            }
            SeedMethod::Katz => self.heuristic(Heuristic::Katz),
            SeedMethod::KCore => self.heuristic(Heuristic::KCore),
            SeedMethod::CollectiveInfluence => {
                self.heuristic(Heuristic::CollectiveInfluence { radius: 3 })
            }
            SeedMethod::PageRank => self.heuristic(Heuristic::PageRank),
            SeedMethod::Random => self.heuristic(Heuristic::Random { rng_seed }),
        }
    }

    /// `opim` with the problem's guarantee, on its kept samples if it has any.
    fn keeping<'l>(&'l self, opim: Opim<'l>) -> Box<dyn SeedOptimizer + 'l> {
        let opim = opim.maybe(self.problem.guarantee, Opim::guarantee);
        let Some(((samples, key), model)) = self.samples.as_ref().zip(self.model.runs()) else {
            return Box::new(opim);
        };
        Box::new(move |_: &Graph, _: &dyn SetObjective| samples.select(&opim, key, model))
    }

    pub(super) fn budget(&self) -> Option<(Vec<f64>, f64)> {
        self.problem.budget.and_then(|budget| Some((self.costs.clone()?, budget)))
    }

    /// Direct search is at its best with a number of seeds, which equal prices come to if more seeds never hurt.
    fn with_direct_quota<T>(
        &self,
        by_count: fn(usize) -> T,
        by_budget: fn(Vec<f64>, f64) -> T,
    ) -> T {
        let may_count = self.budget().is_some() && self.model.is_monotone() && self.start.is_none();
        let count = may_count.then(|| self.constraints()).and_then(Result::ok).and_then(|rules| {
            let price = rules.cost_of(*rules.pool.first()?);
            let are_equal = rules.pool.iter().all(|&node| rules.cost_of(node) == price);
            (are_equal && rules.pool.len() == self.open_candidates().len())
                .then(|| rules.most_seeds())
        });
        count.map_or_else(|| self.with_quota(by_count, by_budget), by_count)
    }

    pub(super) fn constraints(&self) -> Result<Constraints, Error> {
        let quota = self.with_quota(Quota::Count, |costs, amount| Quota::Budget {
            costs: costs.into(),
            amount,
        });
        let rules =
            Rules { quota, candidates: self.candidates.clone(), chosen: self.chosen.clone() };
        Ok(rules.check(self.graph.node_count())?)
    }

    fn with_quota<T>(&self, by_count: fn(usize) -> T, by_budget: fn(Vec<f64>, f64) -> T) -> T {
        match self.budget() {
            Some((costs, budget)) => by_budget(costs, budget),
            None => by_count(self.problem.k.unwrap_or(0)),
        }
    }

    fn heuristic(&self, heuristic: Heuristic) -> Box<dyn SeedOptimizer + '_> {
        Box::new(move |graph: &Graph, _: &dyn SetObjective| {
            let (k, limits) = (self.problem.k.unwrap_or(0), self.problem.limits.clone());
            let mut monitor = Limits::default().start();
            let (seeds, stop) = heuristic.pick_within(
                graph,
                k,
                self.candidates.as_deref(),
                &limits.without_work(),
            )?;
            monitor.add_work(1);
            Ok(Selection::new(seeds, f64::NAN, stop, monitor))
        })
    }
}
