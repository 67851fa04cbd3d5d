//! Tables of agents as surveys and panels have them: on any scale, with gaps and repeats, and with
//! people who are not in the network.

mod entry;

use im_graph::{Labels, Lookalikes, Repeats};
use im_opinion::Agents;

use self::entry::{AGENT, Entry, MAX, MIN, OPINION, RESISTANCE, WEIGHT};
use crate::table::{Column, ReadOptions, Table, counted};
use crate::{Error, Front, Result, Source, say};

/// An agent's own opinion then counts as much as all that it hears.
const DEFAULT_RESISTANCE: f64 = 0.5;

/// `agent` and `opinion`, and optionally `resistance`, `min_resistance`, `max_resistance` and `weight`.
pub const AGENT_COLUMNS: &[Column] = &[AGENT, OPINION, RESISTANCE, MIN, MAX, WEIGHT];

/// Reads a table with at least one row for each of the `nodes`.
///
/// Returns the nodes' labels followed by those that only the table has, the agents in that order, and the
/// decisions made, as sentences for a report. Opinions keep the table's scale. An agent without a resistance gets
/// the nearest to 0.5 that its bounds allow.
///
/// # Errors
/// If a row is malformed or out of range, an agent has no opinion, or `repeats` cannot merge an agent's rows.
pub fn read_agents(
    source: impl Into<Source>,
    nodes: &Labels,
    repeats: Repeats,
    options: &ReadOptions,
) -> Result<(Labels, Agents, Vec<String>)> {
    let mut by_position = None;
    let mut read = Table::read(source, AGENT_COLUMNS, options, |table| {
        let present = AGENT_COLUMNS.iter().filter(|&&column| table.has(column));
        let names = Vec::from_iter(present.map(|column| column.name)).join(", ");
        let note = say!("without a header, the columns read are {names} (see {column})"; column);
        by_position = (!table.has_header()).then_some(note);
        read_rows(table, nodes, repeats)
    });
    let Some(note) = by_position else { return read };
    // Errors get the note too, since a misplaced column may be their cause.
    match &mut read {
        Ok((_, _, notes)) => notes.push(note.spelt(options.front).to_owned()),
        Err(Error::In { cause, remedy, .. }) => match (&mut **cause, remedy) {
            (Error::Malformed { problem, .. }, _) => {
                problem.extend(["; ", note.spelt(options.front)]);
            }
            (Error::RepeatedAgent { .. }, Some(remedy)) => {
                *remedy = say!("{remedy}; {note}"; remedy: remedy, note: note);
            }
            _ => {}
        },
        Err(_) => {}
    }
    read
}

fn read_rows(
    table: &mut Table,
    nodes: &Labels,
    repeats: Repeats,
) -> Result<(Labels, Agents, Vec<String>)> {
    let mut labels = nodes.clone();
    let mut entries = vec![Entry::default(); nodes.len()];
    let mut row_count = 0;
    let are_columns_guessed =
        !table.has_header() && !table.options().places_any(&[OPINION, RESISTANCE]);
    // An earlier result has one row for each agent, and so tells lookalikes apart.
    let lookalikes = match table.options().lookalikes {
        Lookalikes::Ask if table.headings().contains(&"equilibrium") => Lookalikes::Keep,
        given => given,
    };
    while let Some(row) = table.next_row_about(AGENT, nodes)? {
        let agent = labels.intern_by(row.label(AGENT, &labels)?, lookalikes)? as usize;
        entries.resize(labels.len(), Entry::default());
        if are_columns_guessed {
            entries[agent].check_same_resistance(&row)?;
        }
        if !entries[agent].merge(&row, repeats)? {
            let label = row.text(AGENT)?.to_owned();
            return Err(Error::RepeatedAgent { label, line: row.line() });
        }
        row_count += 1;
    }
    check_all_listed(&labels, nodes.len(), &entries)?;

    let mut all_notes = table.notes();
    all_notes.extend(notes(&entries, row_count, repeats, table.options().front));
    Ok((labels, agents(&entries)?, all_notes))
}

fn notes(entries: &[Entry], row_count: usize, repeats: Repeats, front: Front) -> Vec<String> {
    let rule = match repeats {
        Repeats::Mean => "by their mean",
        Repeats::Max => "by their maximum",
        Repeats::First => "by keeping the first",
        _ => "since they agree",
    };
    let opinions: usize = entries.iter().map(|entry| entry.opinion.count).sum();
    let mut notes = counted(&[
        (&format!("repeated rows of an agent merged {rule}"), row_count - entries.len()),
        ("rows without an opinion", row_count - opinions),
    ]);
    if let count @ 1.. = entries.iter().filter(|entry| entry.resistance.count == 0).count() {
        let (all, option) = (entries.len(), front.spell("column", &[]));
        notes.push(format!(
            "{count} of {all} agents have no resistance (see {option}), and get the default of \
             {DEFAULT_RESISTANCE} or their nearest bound"
        ));
    }
    notes
}

/// Refuses a node without a row, and points out a row that was probably meant for it.
fn check_all_listed(labels: &Labels, node_count: usize, entries: &[Entry]) -> Result<()> {
    let mut missing = labels.iter().zip(entries).filter(|(_, entry)| entry.first_line.is_none());
    let Some((label, _)) = missing.next() else { return Ok(()) };
    let left_out = Error::MissingAgents { label: label.to_owned(), count: 1 + missing.count() };
    let newcomers = || labels.iter().zip(entries).skip(node_count);
    let looks_alike =
        |other: &str| Labels::distinct([label, other]).is_ok_and(|two| two.lookalikes().is_some());
    Err(match (newcomers().find(|(other, _)| looks_alike(other)), newcomers().next()) {
        (Some((other, entry)), _) => {
            entry.error(format!("the agent {other:?} is not in the network, though {label:?} is"))
        }
        (None, Some((other, entry))) => {
            entry.error(format!("the agent {other:?} is not in the network, and {left_out}"))
        }
        (None, None) => left_out,
    })
}

fn agents(entries: &[Entry]) -> Result<Agents> {
    let opinion =
        |entry: &Entry| entry.opinion.get().ok_or_else(|| entry.error("the opinion is missing"));
    let resistance = |entry: &Entry| {
        let min = entry.min_resistance.get().unwrap_or(0.0);
        let max = entry.max_resistance.get().unwrap_or(1.0);
        entry.resistance.get().unwrap_or(DEFAULT_RESISTANCE.max(min).min(max))
    };
    let opinions: Vec<f64> = entries.iter().map(opinion).collect::<Result<_, _>>()?;
    let resistances: Vec<f64> = entries.iter().map(resistance).collect();
    let mut agents = Agents::new(opinions, resistances);
    for (agent, entry) in entries.iter().enumerate() {
        for (given, column) in [
            (entry.min_resistance, &mut agents.min_resistances),
            (entry.max_resistance, &mut agents.max_resistances),
            (entry.weight, &mut agents.weights),
        ] {
            column[agent] = given.get().unwrap_or(column[agent]);
        }
        agents.check_bounds(agent, "").map_err(|error| entry.error(error))?;
    }
    Ok(agents)
}
