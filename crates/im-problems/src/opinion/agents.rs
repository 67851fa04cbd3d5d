//! The agents of a problem, and what was assumed about them.

use std::path::Path;

use im_core::check;
use im_graph::{Graph, Labels, Repeats};
use im_opinion::{AgentTable, Agents};
use im_table::Lookalikes;

use crate::error::unsuitable;
use crate::input::Reading;
use crate::{Error, Files, Input};

/// An agent's own opinion counts as much as all that it hears.
const DEFAULT_RESISTANCE: f64 = 0.5;

/// A note names at most this many agents.
const NAMED: usize = 3;

/// The agents in the order of the nodes, and the graph with a node for each of them.
pub(super) fn read(
    reading: &mut Reading,
    graph: Graph,
    input: &Input<(Vec<String>, Agents)>,
    files: &Files,
) -> Result<(Graph, Agents), Error> {
    let (labels, agents) = match input {
        Input::File(path) => from_file(reading, path, graph.labels(), files)?,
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
    for doubt in labels.doubts("node") {
        if !reading.assumptions.contains(&doubt) {
            reading.assume(doubt);
        }
    }
    Ok((graph.embedded(&labels)?, agents))
}

fn from_file(
    reading: &mut Reading,
    path: &Path,
    nodes: &Labels,
    files: &Files,
) -> Result<(Labels, Agents), Error> {
    let repeats = files.repeat_rule();
    let has_placed_columns = files.places("opinion") || files.places("resistance");
    let mut unnamed_columns = None;
    let read = reading.noted_table(path, AgentTable::COLUMNS, |table| {
        let present = AgentTable::COLUMNS.iter().filter(|&&column| table.has(column));
        let names: Vec<&str> = present.map(|column| column.name).collect();
        unnamed_columns = (!table.has_header()).then(|| {
            format!("without a header, the columns read are {} (see --column)", names.join(", "))
        });
        AgentTable::read(table, nodes, repeats, DEFAULT_RESISTANCE, has_placed_columns)
    });
    let table = read.map_err(|error| with_advice(error, unnamed_columns.as_deref()))?;

    for note in unnamed_columns.into_iter().chain(notes(&table, repeats)) {
        reading.assume(format!("{}: {note}", path.display()));
    }
    Ok((table.labels, table.agents))
}

fn notes(table: &AgentTable, repeats: Repeats) -> Vec<String> {
    let mut notes = Vec::new();
    if table.repeats > 0 {
        let rule = match repeats {
            Repeats::Mean => "by their mean",
            Repeats::Max => "by their maximum",
            Repeats::First => "by keeping the first",
            _ => "since they agree",
        };
        notes.push(format!("repeated rows of an agent merged {rule}: {}", table.repeats));
    }
    if table.without_opinion > 0 {
        notes.push(format!("rows without an opinion: {}", table.without_opinion));
    }
    if table.without_resistance > 0 {
        notes.push(format!(
            "{} of {} agents have no resistance (see --column), and get the default of \
             {DEFAULT_RESISTANCE} or their nearest bound",
            table.without_resistance,
            table.labels.len()
        ));
    }
    notes
}

/// Advises `--repeats mean`. Without a header, the cause may as well be a column in another's place.
fn with_advice(mut error: Error, unnamed_columns: Option<&str>) -> Error {
    use im_opinion::Error::{Graph, RepeatedAgent};

    if let Error::InFile { cause, remedy, .. } = &mut error {
        match (&**cause, unnamed_columns) {
            (Error::Opinion(RepeatedAgent { .. }), _) => {
                let columns = unnamed_columns.map_or(String::new(), |note| format!("; {note}"));
                *remedy = Some(format!("--repeats mean to average them{columns}"));
            }
            (Error::Opinion(Graph(im_table::Error::Malformed { .. })), Some(note)) => {
                **cause = unsuitable(format!("{cause}; {note}"));
            }
            _ => {}
        }
    }
    error
}

fn in_node_order(
    nodes: &Labels,
    given: &[String],
    mut agents: Agents,
) -> Result<(Labels, Agents), Error> {
    let given =
        Labels::distinct(given).map_err(|error| unsuitable(format!("--agents: {error}")))?;
    let mut missing = nodes.iter().filter(|node| given.find(node).is_none());
    if let Some(label) = missing.next().map(str::to_owned) {
        return Err(im_opinion::Error::MissingAgents { label, count: 1 + missing.count() }.into());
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
