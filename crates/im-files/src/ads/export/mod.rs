//! What each channel of an advertising export has cost and brought, over all its rows.

pub(super) mod columns;
mod entries;
mod outcome;
mod totals;

use std::collections::{BTreeMap, BTreeSet};

use im_graph::{Labels, Lookalikes};

use self::columns::{AD_SET, COST, FAILURES, LEVELS, SIZE, TRIALS};
use self::entries::{Entries, Entry};
use self::outcome::Outcome;
use super::status::Status;
use crate::error::ensure;
use crate::source::FIRST_ROW;
use crate::table::{Table, counted, doubts, without};
use crate::{Error, Message, Result, rounded, say};

/// A note names this many lines or channels.
const MOST_SHOWN: usize = 8;

/// The sum of some rows.
#[derive(Debug, Clone, Copy, Default)]
pub struct Totals {
    /// The money spent.
    pub cost: f64,
    /// The impressions, or 0 if the table has none.
    pub trials: f64,
    /// The conversions, clicks or other results.
    pub results: f64,
}

impl Totals {
    /// What a trial has cost, if that is known.
    pub fn price(self) -> Option<f64> {
        (self.cost > 0.0 && self.trials > 0.0).then(|| self.cost / self.trials.max(self.results))
    }
}

impl std::iter::Sum for Totals {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        let mut sum = Self::default();
        parts.for_each(|part| sum += part);
        sum
    }
}

impl std::ops::AddAssign for Totals {
    fn add_assign(&mut self, more: Self) {
        self.cost += more.cost;
        self.trials += more.trials;
        self.results += more.results;
    }
}

/// An advertising platform's export, summed for each channel.
#[derive(Debug, Clone, Default)]
pub struct Export {
    /// The campaigns, ad sets or ads that the money is split over.
    pub channels: Labels,
    /// One for each channel.
    pub totals: Vec<Totals>,
    /// For each channel, whether its results are of another kind than those that are planned.
    pub is_held: Vec<bool>,
    /// For each channel, the best status among its rows.
    statuses: Vec<Status>,
    /// The audiences, if the table gives their sizes.
    pub audiences: Labels,
    /// For each audience, its size if a row gives one.
    pub sizes: Vec<Option<f64>>,
    /// By channel and audience.
    pub edges: BTreeMap<(u32, u32), Totals>,
    /// What the results are called.
    pub outcome: String,
    /// The decisions that were made in reading, as sentences for a report.
    pub notes: Vec<String>,
}

impl Export {
    /// Reads a table that was opened with [`columns::all`].
    pub(super) fn read(table: &mut Table) -> Result<Self> {
        let mut entries = Entries::read(table)?;
        let mut export = Self { notes: table.notes(), ..Self::default() };
        totals::drop_totals(&mut entries)?;
        let front = table.options().front;
        let mut refusal =
            Message::from("no row has spent anything, so nothing tells what a result costs");
        if let removed @ 1.. = entries.clear_removed() {
            // A total may exclude the removed rows, and so add up only now.
            totals::drop_totals(&mut entries)?;
            refusal = say!("all that spent money is removed; to plan it anyway, pass {column}"; column = "status=none");
            let option = front.spell("column", &[&"status=none"]);
            let what = "removed rows, whose money and results do not count";
            export.notes.push(format!("{what} (see {option}): {removed}"));
        }
        require(entries.rows.iter().any(|entry| entry.cost > 0.0), refusal)?;
        entries.tell_namesakes_apart()?;
        let Outcome { column: outcome, word, main_kind, note } =
            Outcome::choose(table, &mut entries)?;
        export.outcome = word;
        export.notes.push(note);
        let level = export.choose_level(table, &entries)?;
        let lookalikes = table.options().lookalikes;
        let has_sizes = entries.rows.iter().any(|entry| entry.size.is_some());
        for entry in &entries.rows {
            let Some(name) = entry.names[level] else {
                let level = LEVELS[level].name;
                ensure!(entry.cost == 0.0, entry.line, "the {level} is missing");
                continue;
            };
            let is_other_kind = main_kind.zip(entry.kind).is_some_and(|(main, kind)| kind != main);
            let results = if is_other_kind { 0.0 } else { entry.outcomes[outcome] };
            let trials = if table.has(FAILURES) { results + entry.failures } else { entry.trials };
            let totals = Totals { cost: entry.cost, trials, results };
            let channel = export.channels.intern_by(entries.text(name), lookalikes)?;
            export.totals.resize(export.channels.len(), Totals::default());
            export.totals[channel as usize] += totals;
            export.statuses.resize(export.channels.len(), Status::Removed);
            export.statuses[channel as usize] = entry.status.min(export.statuses[channel as usize]);
            if has_sizes && !table.has(TRIALS) && !table.has(FAILURES) {
                let doubt = "audience sizes need a column of impressions";
                return Err(without_sizes(entry.line, doubt));
            } else if has_sizes {
                let audience = export.audience(entry, name, &entries, lookalikes)?;
                *export.edges.entry((channel, audience)).or_default() += totals;
            }
        }
        export.is_held = vec![false; export.channels.len()];
        if let Some(main) = main_kind {
            export.hold_other_kinds(&entries, level, main);
        }
        let has_results =
            export.totals.iter().any(|totals| totals.cost > 0.0 && totals.results > 0.0);
        require(has_results, format!("no channel that spent money has any {}", export.outcome))?;
        export.note_reading(table, &entries);
        export.note_stopped();
        Ok(export)
    }

    /// The level that the user chose, or else the first with several names that spent money.
    fn choose_level(&mut self, table: &Table, entries: &Entries) -> Result<usize> {
        let present: Vec<usize> = (0..LEVELS.len()).filter(|&at| table.has(LEVELS[at])).collect();
        let leaves_choice = |&at: &usize| {
            let paid = entries.rows.iter().filter(|entry| entry.cost > 0.0);
            let is_chosen = at == 0
                && table.heading(LEVELS[0]).is_none_or(|heading| !LEVELS[0].answers_to(heading));
            is_chosen || paid.filter_map(|entry| entry.names[at]).collect::<BTreeSet<_>>().len() > 1
        };
        let level = present.iter().copied().find(leaves_choice).or(present.first().copied());
        let refusal = say!("the table has costs, but no column of campaigns, ad sets or ads; \
                            name what the money is split over with {column}"; column = "channel=HEADING");
        let level = level.ok_or(Error::Unusable(refusal))?;
        let heading =
            |&at: &usize| format!("{:?}", table.heading(LEVELS[at]).unwrap_or(LEVELS[at].name));
        let others: Vec<String> = present.iter().filter(|&&at| at != level).map(heading).collect();
        if !others.is_empty() {
            let option = table.options().front.spell("column", &[&"channel=HEADING"]);
            let (chosen, others) = (heading(&level), others.join(" or "));
            self.notes.push(format!("the channel is {chosen}, and not {others} (see {option})"));
        }
        Ok(level)
    }

    /// The row's customer, else its ad set, else its channel.
    fn audience(
        &mut self,
        entry: &Entry,
        channel: u32,
        entries: &Entries,
        rule: Lookalikes,
    ) -> Result<u32> {
        let ad_set = LEVELS.iter().position(|level| level.name == AD_SET.name);
        let name = entry.customer.or(ad_set.and_then(|at| entry.names[at])).unwrap_or(channel);
        let audience = self.audiences.intern_by(entries.text(name), rule)?;
        self.sizes.resize(self.audiences.len(), None);
        let known = &mut self.sizes[audience as usize];
        if let (Some(earlier), Some(size)) = (*known, entry.size)
            && earlier != size
        {
            let name = entries.text(name);
            let doubt = format!("{name:?} has the size {size} here and {earlier} above");
            return Err(without_sizes(entry.line, &format!("{doubt}, but must have one size")));
        }
        *known = known.or(entry.size);
        Ok(audience)
    }

    /// A lead and a view do not add up. The kind with the most money is planned, and channels that mostly
    /// pay for other kinds keep their share.
    fn hold_other_kinds(&mut self, entries: &Entries, level: usize, main: u32) {
        let mut leads = vec![0.0; self.channels.len()];
        for entry in &entries.rows {
            // Each name is that of a channel, or was merged into one.
            let find = |name| self.channels.resolve(entries.text(name), Lookalikes::Merge).ok()?;
            let channel = entry.names[level].and_then(find);
            if let (Some(channel), Some(kind)) = (channel, entry.kind) {
                leads[channel as usize] += if kind == main { entry.cost } else { -entry.cost };
            }
        }
        self.is_held = leads.iter().map(|&lead| lead < 0.0).collect();
        let held = self.is_held.iter().filter(|&&is_held| is_held).count();
        let what = "channels with other kinds of results, which keep their share of the money";
        self.notes.push(format!("{what}: {held}"));
    }

    fn note_reading(&mut self, table: &Table, entries: &Entries) {
        let heading = table.heading(COST).unwrap_or(COST.name);
        let currency =
            entries.currency.as_ref().map_or(String::new(), |code| format!(", in {code}"));
        let total = rounded(self.totals.iter().map(|totals| totals.cost).sum());
        let note =
            format!("the budget is money, like {heading:?}, which sums to {total}{currency}");
        self.notes.push(note);
        self.notes.extend(doubts(&self.channels, "channel"));
        let mut lines = entries.totals.clone();
        lines.sort_unstable();
        let (title, first) = match table.records.rows {
            Some(_) => ("rows skipped as totals", FIRST_ROW),
            None => ("lines skipped as totals", 0),
        };
        self.notes.extend(listing(title, lines.iter().map(|line| (line - first).to_string())));
        let is_untried = |(totals, status): &(&Totals, &Status)| {
            totals.cost == 0.0 && **status != Status::Removed
        };
        let untried = self.totals.iter().zip(&self.statuses).filter(is_untried).count();
        let sized = self.sizes.iter().flatten().count();
        self.notes.extend(counted(&[
            ("rows without a cost skipped", entries.without_cost),
            ("channels that never spent", untried),
            ("audiences weighed by their size", sized),
            ("audiences without a size, who count as 1", self.sizes.len() - sized),
        ]));
    }

    /// The best come first, since they are the ones to get money.
    fn note_stopped(&mut self) {
        let channels = self.channels.iter().zip(&self.totals).zip(&self.statuses);
        let stopped = channels
            .filter(|((_, totals), status)| **status == Status::Stopped && totals.cost > 0.0);
        let mut stopped =
            Vec::from_iter(stopped.map(|((name, totals), _)| (totals.results / totals.cost, name)));
        stopped.sort_by(|a, b| b.0.total_cmp(&a.0));
        let names = stopped.iter().map(|(_, name)| format!("{name:?}"));
        let note = listing("paused or ended, and to be started again if they get money", names);
        self.notes.extend(note);
    }
}

fn require(holds: bool, refusal: impl Into<Message>) -> Result<()> {
    if holds { Ok(()) } else { Err(Error::Unusable(refusal.into())) }
}

/// A note with the first few `items`, if there are any.
fn listing(title: &str, mut items: impl Iterator<Item = String>) -> Option<String> {
    let shown: Vec<String> = items.by_ref().take(MOST_SHOWN).collect();
    let rest = if items.next().is_some() { ", …" } else { "" };
    (!shown.is_empty()).then(|| format!("{title}: {}{rest}", shown.join(", ")))
}

/// Asks whether to read the table without its sizes.
fn without_sizes(line: u64, doubt: &str) -> Error {
    Error::ambiguous(line, doubt, &[("a plan without audience sizes", vec![without(SIZE)])])
}
