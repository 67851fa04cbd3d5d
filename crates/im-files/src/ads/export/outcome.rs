//! Which of an export's columns a plan should win most of.

use std::collections::BTreeMap;

use super::columns::{OUTCOMES, RESULTS};
use super::entries::Entries;
use crate::table::Table;
use crate::{Error, Result, say};

pub(super) struct Outcome {
    /// A position in [`OUTCOMES`].
    pub(super) column: usize,
    pub(super) word: String,
    /// If the column mixes kinds of results, the kind that has cost the most.
    pub(super) main_kind: Option<u32>,
    pub(super) note: String,
}

impl Outcome {
    /// The first column that has any results. Meta's Results come last unless most money went to one known kind.
    pub(super) fn choose(table: &Table, entries: &mut Entries) -> Result<Self> {
        let mut kinds = BTreeMap::<u32, f64>::new();
        for (kind, cost) in entries.rows.iter().filter_map(|entry| Some((entry.kind?, entry.cost)))
        {
            *kinds.entry(kind).or_default() += cost;
        }
        let is_results = |at: usize| OUTCOMES[at].name == RESULTS.name;
        let heading = |at: usize| table.heading(OUTCOMES[at]).unwrap_or(OUTCOMES[at].name);
        let mut present: Vec<usize> =
            (0..OUTCOMES.len()).filter(|&at| table.has(OUTCOMES[at])).collect();
        let dearest = kinds.iter().max_by(|a, b| a.1.total_cmp(b.1));
        let has_main_kind = dearest.is_some_and(|(_, cost)| 2.0 * cost > kinds.values().sum());
        present.sort_by_key(|&at| is_results(at) && !has_main_kind);

        let has_any = |at: usize| entries.rows.iter().any(|entry| entry.outcomes[at] > 0.0);
        let lack =
            |at: usize| if entries.errors[at].is_some() { "without counts" } else { "all 0" };
        // The first is the one that an option names.
        let Some(column) = present.iter().copied().find(|&at| at == 0 || has_any(at)) else {
            let empty: String =
                present.iter().map(|&at| format!("; {:?} is {}", heading(at), lack(at))).collect();
            return Err(Error::Unusable(say!(
                "the table has costs, but no conversions, clicks or other results above 0{empty}; \
                 name their column with {column}"; column = "successes=HEADING"
            )));
        };
        let others = present.iter().filter(|&&at| at != column);
        let others: Vec<String> = others
            .map(|&at| match has_any(at) {
                true => format!("{:?}", heading(at)),
                false => format!("{:?} ({})", heading(at), lack(at)),
            })
            .collect();
        entries.errors[column].take().map_or(Ok(()), Err)?;

        let heading = heading(column);
        let dearest = dearest.map(|(&kind, _)| kind);
        let dearest = dearest.filter(|_| is_results(column) || RESULTS.answers_to(heading));
        let kind = dearest.and_then(|kind| entries.kinds.get(kind));
        let mut note = format!("the plan is for the most {heading:?}");
        note.extend(kind.map(|kind| format!(" of the kind {kind:?}")));
        if !others.is_empty() {
            let option = table.options().front.spell("column", &[&"successes=HEADING"]);
            note += &format!(", and not {} (see {option})", others.join(" or "));
        }
        // A kind is either words, or a code such as `actions:lead`.
        let word = match kind.filter(|kind| !kind.contains([':', '_', '.'])) {
            Some(kind) => kind,
            None if OUTCOMES[column].answers_to(heading) => OUTCOMES[column].name,
            None => heading,
        };
        let main_kind = dearest.filter(|_| kinds.len() > 1);
        Ok(Self { column, word: word.to_lowercase(), main_kind, note })
    }
}
