//! Tables of agents as surveys and panels have them: on any scale, with gaps and repeats, and with
//! people who are not in the network.

mod entry;

use im_graph::{Labels, Repeats};
use im_table::{Column, Lookalikes, Table};

use self::entry::Entry;
use crate::agents::{AGENT, MAX, MIN, OPINION, RESISTANCE_SYNONYMS, WEIGHT};
use crate::{Agents, Error};

const RESISTANCE: Column = Column::usual("resistance").or(RESISTANCE_SYNONYMS);

/// The agents of a table. It serves `im-problems`, and is no part of the supported API.
#[derive(Debug)]
pub struct AgentTable {
    /// The network's labels, and then those that only the table has.
    pub labels: Labels,
    /// The agents in that order, with their opinions on the table's own scale.
    pub agents: Agents,
    /// How many rows were merged into earlier ones.
    pub repeats: usize,
    /// How many rows have no opinion.
    pub without_opinion: usize,
    /// How many agents got the default resistance.
    pub without_resistance: usize,
}

impl AgentTable {
    /// As [`Agents::COLUMNS`], but the resistance is optional.
    pub const COLUMNS: &[Column] = &[AGENT, OPINION, RESISTANCE, MIN, MAX, WEIGHT];

    /// Reads at least one row for each of `nodes`. An agent without a resistance gets the nearest to
    /// `default_resistance` that its bounds allow. Unless the caller `has_placed_columns`, a third column
    /// without a name is in doubt if it differs between an agent's rows.
    ///
    /// # Errors
    /// If a row is malformed or out of range, an agent has no opinion, or `repeats` cannot merge an
    /// agent's rows.
    pub fn read(
        table: &mut Table,
        nodes: &Labels,
        repeats: Repeats,
        default_resistance: f64,
        has_placed_columns: bool,
    ) -> Result<Self, Error> {
        let mut labels = nodes.clone();
        let mut entries = vec![Entry::default(); nodes.len()];
        let mut row_count = 0;
        let are_columns_guessed = !table.has_header() && !has_placed_columns;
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

        let opinions: usize = entries.iter().map(|entry| entry.opinion.count).sum();
        Ok(Self {
            agents: agents(&entries, default_resistance)?,
            labels,
            repeats: row_count - entries.len(),
            without_opinion: row_count - opinions,
            without_resistance: entries.iter().filter(|entry| entry.resistance.count == 0).count(),
        })
    }
}

/// Refuses a node without a row, and points out a row that was probably meant for it.
fn check_all_listed(labels: &Labels, node_count: usize, entries: &[Entry]) -> Result<(), Error> {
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

fn agents(entries: &[Entry], default_resistance: f64) -> Result<Agents, Error> {
    let opinion =
        |entry: &Entry| entry.opinion.get().ok_or_else(|| entry.error("the opinion is missing"));
    let resistance = |entry: &Entry| {
        let min = entry.min_resistance.get().unwrap_or(0.0);
        let max = entry.max_resistance.get().unwrap_or(1.0);
        entry.resistance.get().unwrap_or(default_resistance.max(min).min(max))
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
