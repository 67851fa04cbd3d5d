//! The agents of a problem, and what was assumed about them.

use im_core::check;
use im_files::{AGENT_COLUMNS, read_agents};
use im_graph::{Graph, Labels, Lookalikes, Repeats};
use im_opinion::Agents;

use crate::input::{Data, Reading};
use crate::{Error, Input};

/// Labels, and their agents in the same order.
pub(super) type ListedAgents = (Vec<String>, Agents);

impl Data for ListedAgents {
    const KEY: Option<&str> = Some("agent");
}

/// A note names at most this many agents.
const NAMED: usize = 3;

/// The agents in the order of the nodes, and the graph with a node for each of them.
pub(super) fn read(
    reading: &mut Reading,
    graph: Graph,
    input: &Input<ListedAgents>,
    repeats: Repeats,
) -> Result<(Graph, Agents), Error> {
    let (labels, agents) = match input {
        Input::Source(source) => {
            let options = reading.open(source, AGENT_COLUMNS)?;
            let (labels, agents, notes) = read_agents(source, graph.labels(), repeats, &options)?;
            reading.assume_of(source, notes);
            (labels, agents)
        }
        Input::Memory((labels, agents)) => in_node_order(graph.labels(), labels, agents.clone())?,
    };
    let count = labels.len() - graph.node_count();
    if count == 0 {
        return Ok((graph, agents));
    }
    let newcomers = labels.iter().skip(graph.node_count());
    let mut names: Vec<String> = newcomers.take(NAMED).map(|label| format!("{label:?}")).collect();
    names.extend((count > NAMED).then(|| "…".to_owned()));
    reading.assume(format!(
        "agents that are not in the network keep their opinion, and count in the sum: {count} ({})",
        names.join(", ")
    ));
    for doubt in im_files::table::doubts(&labels, "node") {
        if !reading.assumptions.contains(&doubt) {
            reading.assume(doubt);
        }
    }
    Ok((graph.embedded(&labels)?, agents))
}

fn in_node_order(
    nodes: &Labels,
    given: &[String],
    mut agents: Agents,
) -> Result<(Labels, Agents), Error> {
    let given = Labels::distinct(given).map_err(|error| Error::invalid("agents", error))?;
    let mut missing = nodes.iter().filter(|node| given.find(node).is_none());
    if let Some(label) = missing.next().map(str::to_owned) {
        return Err(im_files::Error::MissingAgents { label, count: 1 + missing.count() }.into());
    }
    let mut labels = nodes.clone();
    let ids = given
        .iter()
        .map(|label| labels.intern_by(label, Lookalikes::Keep))
        .collect::<Result<Vec<_>, _>>()?;
    let Agents { opinions, resistances, min_resistances, max_resistances, weights, .. } =
        &mut agents;
    for column in [opinions, resistances, min_resistances, max_resistances, weights] {
        check::length("a list of the agents' numbers", column.len(), ids.len())?;
        for (&id, number) in ids.iter().zip(column.clone()) {
            column[id as usize] = number;
        }
    }
    Ok((labels, agents))
}
