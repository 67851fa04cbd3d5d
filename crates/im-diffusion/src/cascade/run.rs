//! One run from some seeds, in the cheapest way that the model allows.

use im_core::{ForwardSampler, NodeId, PerNode, check};

use super::CascadeModel;
use super::draws::{Draw, Purpose};
use super::epidemic::Observer;
use super::pass::{Visit, in_one_lane};
use super::process::{Process, Scratch};
use super::search::Kernel;

/// How a run ended.
pub(super) struct Run<'a> {
    /// The nodes that count for the seeds.
    pub(super) own: &'a [Visit],
    /// Those that count for the rivals.
    pub(super) rival: &'a [Visit],
    /// Its cost, in activations.
    pub(super) work: u64,
    /// SIS: the time at which it had to stop before the horizon.
    pub(super) cut: Option<f64>,
}

impl CascadeModel {
    pub(super) fn run_once<'s>(
        &self,
        Scratch { search, timeline }: &'s mut Scratch,
        (world, seeds): (Draw, &[NodeId]),
        observer: &mut Observer,
    ) -> Run<'s> {
        let (rivals, steps) = (&self.options.rivals[..], self.options.max_steps);
        let cut = match self.forward() {
            Process::Sis(sis) => sis.run(timeline, (world, seeds), observer),
            Process::Search(Kernel::Sir(sir))
                if self.has_horizon() || observer.infections.is_some() =>
            {
                sir.run(timeline, (world, seeds), observer, |_| false);
                None
            }
            Process::Search(kernel) => {
                search.begin(self.graph().node_count(), [world]);
                let (own, rival) = if rivals.is_empty() {
                    search.spread(kernel, in_one_lane(seeds), steps);
                    (search.reached(), &[][..])
                } else {
                    let [rival, own] = search.race(kernel, [rivals, seeds], steps);
                    (&own[..], &rival[..])
                };
                return Run { own, rival, work: (own.len() + rival.len()) as u64, cut: None };
            }
        };
        Run { own: timeline.counted(), rival: &[], work: timeline.work, cut }
    }

    pub(super) fn worth(&self, visits: &[Visit]) -> f64 {
        match &self.options.node_values {
            PerNode::Same(value) => value * visits.len() as f64,
            values => visits.iter().fold(0.0, |sum, visit| sum + values.get(visit.node as usize)),
        }
    }
}

impl ForwardSampler for CascadeModel {
    fn node_value(&self, node: NodeId) -> f64 {
        self.options.node_values.get(node as usize)
    }

    fn check_sources(&self, node_count: usize, sources: &[NodeId]) -> Result<(), im_core::Error> {
        check::length("the model's list of nodes", self.graph().node_count(), node_count)?;
        check::that(!self.is_sis(), "the model", "SIS", "one with a final size, such as SIR")?;
        let rivals = self.options.rivals.len();
        check::that(rivals == 0, "the number of rivals", rivals, "0 where nodes are blocked")?;
        self.check_seeds("the sources", sources)
    }

    fn live_arcs(&self, rng_seed: u64, run: u64, sources: &[NodeId], arcs: &mut Vec<[NodeId; 2]>) {
        let (Process::Search(kernel), Ok(())) = (self.forward(), self.check(sources)) else {
            return;
        };
        let world = Draw::quick_root(rng_seed, Purpose::Forward).child(run);
        self.scratch.with(|Scratch { search, timeline }| match kernel {
            Kernel::Sir(sir) if self.has_horizon() => {
                let mut observer = Observer { attempts: Some(arcs), ..Observer::new(&|| false) };
                sir.run(timeline, (world, sources), &mut observer, |_| false);
            }
            _ => {
                search.begin(self.graph().node_count(), [world]);
                search.list_arcs(kernel, sources, self.options.max_steps, arcs);
            }
        });
    }
}
