//! A cascade as a set objective: the mean over a fixed list of worlds.

use im_core::{Capabilities, NodeId, Score, SetObjective, parallel};

use super::CascadeModel;
use super::draws::Draw;
use super::epidemic::{Observer, Stepped, Steps};
use super::pass::in_one_lane;
use super::process::{Process, Scratch};
use super::simulate::Simulate;

/// The runs are cut into this many parts, whatever the number of threads.
const PARTS: u64 = 32;
/// The relative standard error of [`Capabilities::estimate`].
const ESTIMATE_PRECISION: f64 = 1e-3;

impl CascadeModel {
    pub(super) fn steps(&self) -> Option<Steps> {
        Steps::new(self.graph(), self.epidemic()?)
    }

    fn stepped(&self) -> Option<&Stepped> {
        let new = || Some(Stepped::new(self.steps()?, self.runs(), self.worlds));
        self.stepped.get_or_init(new).as_ref()
    }
}

/// The mean over the first world and those that begin before `must_stop` holds.
struct Mean<'a> {
    model: &'a CascadeModel,
    must_stop: &'a (dyn Fn() -> bool + Sync),
}

impl Mean<'_> {
    /// The means of `width` numbers, to each of which `add` adds once for every world.
    fn of(&self, width: usize, add: impl Fn(&mut Scratch, Draw, &mut [f64]) + Sync) -> Vec<f64> {
        let CascadeModel { options, worlds, scratch, .. } = self.model;
        let part = |first: u64| {
            let (mut sums, mut done) = (vec![0.0; width], 0_u64);
            scratch.with(|scratch| {
                let own = (first..options.runs).step_by(PARTS as usize);
                for run in own.take_while(|&run| run == 0 || !(self.must_stop)()) {
                    add(scratch, worlds.child(run), &mut sums);
                    done += 1;
                }
            });
            (sums, done)
        };
        let (parts, done): (Vec<_>, Vec<u64>) =
            parallel::map(0..PARTS.min(options.runs), part).into_iter().unzip();
        let runs = done.iter().sum::<u64>() as f64;
        (0..width).map(|at| parts.iter().map(|sums| sums[at]).sum::<f64>() / runs).collect()
    }
}

impl SetObjective for Mean<'_> {
    fn value(&self, set: &[NodeId]) -> f64 {
        if self.model.check(set).is_err() {
            return f64::NAN;
        }
        if let Some(stepped) = self.model.stepped() {
            return stepped.mean(set, &self.model.options.node_values, self.must_stop);
        }
        self.of(1, |scratch, world, sum| {
            let run =
                self.model.run_once(scratch, (world, set), &mut Observer::new(self.must_stop));
            sum[0] += self.model.worth(run.own);
        })[0]
    }

    fn values(&self, sets: &[Vec<NodeId>]) -> Vec<f64> {
        // Even the one run that every mean makes can be long under SIS.
        let is_skipped = |at: usize| at > 0 && self.model.is_sis() && (self.must_stop)();
        let value = |(at, set): (usize, &Vec<_>)| {
            if is_skipped(at) { f64::NEG_INFINITY } else { self.value(set) }
        };
        parallel::map(sets.iter().enumerate(), value)
    }

    fn additions(&self, base: &[NodeId], candidates: &[NodeId]) -> Vec<f64> {
        let model = self.model;
        // Where time matters, a candidate can reach further through nodes that the base reached late.
        let can_share =
            model.is_reachability() && model.check(&[base, candidates].concat()).is_ok();
        let (Process::Search(kernel), true) = (model.forward(), can_share) else {
            return self
                .values(&Vec::from_iter(candidates.iter().map(|&node| [base, &[node]].concat())));
        };
        self.of(candidates.len(), |Scratch { search, .. }, world, sums| {
            search.begin(model.graph().node_count(), [world]);
            search.spread(kernel, in_one_lane(base), usize::MAX);
            let (shared, kept) = (model.worth(search.reached()), search.reached().len());
            for (sum, &node) in sums.iter_mut().zip(candidates) {
                search.spread(kernel, in_one_lane(&[node]), usize::MAX);
                *sum += shared + model.worth(&search.reached()[kept..]);
                search.rewind(kept);
            }
        })
    }
}

impl SetObjective for CascadeModel {
    fn value(&self, set: &[NodeId]) -> f64 {
        Mean { model: self, must_stop: &|| false }.value(set)
    }

    fn additions(&self, base: &[NodeId], candidates: &[NodeId]) -> Vec<f64> {
        Mean { model: self, must_stop: &|| false }.additions(base, candidates)
    }

    fn batch_size(&self) -> usize {
        128
    }

    fn is_submodular(&self) -> bool {
        self.steps().is_none()
    }

    fn capabilities(&self) -> Capabilities<'_> {
        let cost = self.steps().map(|steps| steps.cost(self.runs()));
        Capabilities {
            node_count: Some(self.graph().node_count()),
            set_cost: cost,
            addition_cost: cost,
            reverse_sampler: self.is_submodular().then_some(self),
            estimate: Some(Box::new(|set, limits| {
                let simulate = Simulate::new(set).precision(ESTIMATE_PRECISION);
                let estimate = simulate.limits(limits.clone()).run(self).ok()?;
                Some(Score::new(estimate.value, estimate.std_error))
            })),
            interruptible: Some(Box::new(|must_stop| Box::new(Mean { model: self, must_stop }))),
            ..Capabilities::default()
        }
    }
}
