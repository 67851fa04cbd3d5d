//! A study on disk: its inputs and observations, from which all the rest is computed again.

use im_core::{NodeId, check};
use im_graph::{Direction, Graph};
use itertools::Itertools;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Study;
use super::options::Options;
use crate::{Error, Observation, Sets};

#[derive(Serialize, Deserialize)]
struct Saved {
    options: Options,
    is_candidate: Vec<bool>,
    /// `None` if the distance of sets does not depend on the network.
    arcs: Option<Vec<(NodeId, NodeId)>>,
    pool: Vec<NodeId>,
    observations: Vec<Observation>,
    /// The sets that were asked for and have no value yet.
    awaited: Vec<Vec<NodeId>>,
    failures: usize,
}

impl Saved {
    fn resume(self) -> Result<Study, Error> {
        let node_count = self.is_candidate.len();
        self.options.check(self.pool.len())?;
        check::node_set("the pool", &self.pool, node_count)?;
        let space = match self.arcs {
            Some(arcs) => {
                Sets::neighborhoods(&Graph::from_edges(Direction::Directed, node_count, arcs)?)
            }
            None => Sets::overlap(node_count),
        };
        let mut study = Study::new(self.options, space, &self.pool, &[]);
        study.is_candidate = self.is_candidate;
        study.failures = self.failures;
        self.observations.iter().try_for_each(|seen| study.tell(&seen.seeds, seen.value))?;
        for seeds in self.awaited {
            check::length("an awaited set", seeds.len(), self.options.k)?;
            check::node_set("an awaited set", &seeds, node_count)?;
            let set = seeds.iter().map(|&seed| study.overlaps.place(seed)).sorted().collect();
            study.await_value(set);
        }
        Ok(study)
    }
}

impl Serialize for Study {
    fn serialize<S: Serializer>(&self, sink: S) -> Result<S::Ok, S::Error> {
        let nodes = &self.overlaps.nodes;
        let arcs = |graph: &Graph| graph.arcs().map(|(from, to, _)| (from, to)).collect();
        let seeds = |set: &Vec<usize>| set.iter().map(|&place| nodes[place]).collect();
        let saved = Saved {
            options: self.options,
            is_candidate: self.is_candidate.clone(),
            arcs: self.overlaps.space.graph.as_ref().map(arcs),
            pool: nodes[..self.pool].to_vec(),
            observations: self.observations().to_vec(),
            awaited: self.awaited.iter().sorted().map(seeds).collect(),
            failures: self.failures,
        };
        saved.serialize(sink)
    }
}

impl<'de> Deserialize<'de> for Study {
    fn deserialize<D: Deserializer<'de>>(source: D) -> Result<Self, D::Error> {
        Saved::deserialize(source)?.resume().map_err(de::Error::custom)
    }
}
