//! Who activated whom in a single run.

use std::cell::Cell;
use std::collections::HashMap;

use im_core::NodeId;

use super::draws::Draw;
use super::epidemic::{Infection, Observer};
use super::pass::in_one_lane;
use super::process::Process;
use super::search::Kernel;
use super::{CascadeModel, Simulate};
use crate::Error;

/// SIS can go on for ever, so its list ends at about this many infections.
const MOST_INFECTIONS: usize = 4_000_000;

/// One node turning active.
#[derive(Debug, Clone, Copy, PartialEq)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct Activation {
    /// The node.
    pub node: NodeId,
    /// The in-neighbour that activated it; `None` for a seed.
    pub by: Option<NodeId>,
    /// The step at which it did; 0 for a seed. In an epidemic it is the generation.
    pub step: usize,
    /// Whether the node went to the rivals.
    #[cfg_attr(feature = "serde", serde(default))]
    pub rival: bool,
    /// In an epidemic, when the node fell ill; 0 for a seed.
    pub time: Option<f64>,
    /// In an epidemic, when it recovers, which may be after the horizon; `None` if it never does.
    pub recovery: Option<f64>,
}

impl Simulate<'_> {
    /// Who activated whom, and when, in one run; each number `run` gives another. For an epidemic it is
    /// the tree of infections, in the order of their time.
    ///
    /// # Errors
    /// If a seed is repeated, blocked, a rival or not a node, or a run of SIS has over four million
    /// infections or meets a limit.
    pub fn trace(&self, model: &CascadeModel, run: u64) -> Result<Vec<Activation>, Error> {
        let start = self.start(model)?;
        if let (Process::Search(kernel), None) = (model.forward(), model.epidemic()) {
            return Ok(start.of_run(run, |start| activations(model, kernel, start)));
        }
        let (monitor, count) = (self.limits.start(), Cell::new(0));
        let must_stop = || count.get() > MOST_INFECTIONS || monitor.is_interrupted();
        let (mut trace, mut generations) = (Vec::new(), HashMap::new());
        let mut record = |Infection { node, by, time, recovery }| {
            let step = by.map_or(0, |by| generations[&by] + 1);
            generations.insert(node, step);
            let recovery = recovery.is_finite().then_some(recovery);
            trace.push(Activation { node, by, step, rival: false, time: Some(time), recovery });
            count.set(trace.len());
        };
        let mut observer = Observer { infections: Some(&mut record), ..Observer::new(&must_stop) };
        let cut = model.scratch.with(|scratch| {
            start.of_run(run, |start| model.run_once(scratch, start, &mut observer).cut)
        });
        cut.map_or(Ok(trace), |time| Err(Error::LongTrace { infections: count.get(), time }))
    }
}

fn activations(
    model: &CascadeModel,
    kernel: &Kernel,
    (world, seeds): (Draw, &[NodeId]),
) -> Vec<Activation> {
    // The rivals lead every step, and so win ties.
    let (rivals, sources) = (model.rivals().len(), [model.rivals(), seeds].concat());
    let source = |(at, &node)| Activation {
        node,
        by: None,
        step: 0,
        rival: at < rivals,
        time: None,
        recovery: None,
    };
    let mut trace: Vec<_> = sources.iter().enumerate().map(source).collect();
    model.scratch.with(|scratch| {
        let search = &mut scratch.search;
        search.begin(model.graph().node_count(), [world]);
        search.spread(kernel, in_one_lane(&sources), 0);
        let mut at = 0;
        while let Some(&cause) = trace.get(at)
            && cause.step < model.options.max_steps
        {
            search.follow(kernel, at..at + 1);
            let (new, by, step) =
                (&search.reached()[trace.len()..], Some(cause.node), cause.step + 1);
            trace.extend(new.iter().map(|new| Activation { node: new.node, by, step, ..cause }));
            at += 1;
        }
    });
    trace
}
