//! Rows of totals that only their numbers prove to be such.
//!
//! A total has a mark: a cell such as "All" or "Account total", or no name. So may a real row. The rows with the
//! same marks are totals if all their numbers sum to those of the other rows.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::columns::is_mark;
use super::entries::{Entries, Entry};
use crate::{Error, Result};

/// How far numbers such as 1.2K may be from their sum.
const SHORTENING: f64 = 0.05;

/// Drops the subtotals of each campaign, and then the totals of the table.
pub(super) fn drop_totals(entries: &mut Entries) -> Result<()> {
    let mut families = BTreeMap::<_, Vec<&Entry>>::new();
    for entry in &entries.rows {
        let name = entry.first_name().map(|name| entries.text(name).trim_end_matches(" Total"));
        families.entry(name).or_default().push(entry);
    }
    let lines = families.values().flat_map(|family| totals_among(family)).collect();
    entries.drop_as_totals(lines);
    entries.drop_as_totals(totals_among(&Vec::from_iter(&entries.rows)));
    entries.drop_as_totals(Vec::from_iter(loose_total(entries)?));
    Ok(())
}

/// The lines of the totals.
fn totals_among(rows: &[&Entry]) -> Vec<u64> {
    let mut groups = BTreeMap::<_, Vec<&Entry>>::new();
    rows.iter().for_each(|entry| groups.entry(&entry.marks).or_default().push(entry));
    // More marks, and marks further left, stand for more rows.
    let breadth = |marks: &[(usize, _)]| (marks.len(), Reverse(marks.first().map(|mark| mark.0)));
    let mut groups: Vec<_> =
        groups.iter().map(|(marks, rows)| (breadth(marks), sums(rows), rows)).collect();
    // Only the groups with the highest cost can be totals.
    groups.sort_by(|a, b| b.1[0].total_cmp(&a.1[0]).then(b.0.cmp(&a.0)));
    let dearest = groups.partition_point(|group| is_close(groups[0].1[0], group.1[0]));
    let (top, rest) = groups.split_at(dearest);
    let parts = sums(&Vec::from_iter(rest.iter().flat_map(|group| group.2.iter().copied())));
    let plainest = top.iter().min_by_key(|group| group.0);
    let is_total = |(breadth, own, _): &&((usize, _), Vec<f64>, _)| {
        let repeats =
            plainest.is_some_and(|(least, other, _)| least < breadth && agree(own, other));
        breadth.0 > 0 && (repeats || agree(own, &parts))
    };
    top.iter().filter(is_total).flat_map(|group| group.2.iter().map(|entry| entry.line)).collect()
}

/// The line of a row without a name that costs at least as much as all others, as an account's total does beside
/// some of its campaigns. A row with a name that could be a total is asked about.
fn loose_total(entries: &Entries) -> Result<Option<u64>> {
    let Some(dearest) = entries.rows.iter().max_by(|a, b| a.cost.total_cmp(&b.cost)) else {
        return Ok(None);
    };
    let others: Vec<&Entry> =
        entries.rows.iter().filter(|entry| entry.line != dearest.line).collect();
    let (own, rest) = (sums(&[dearest]), sums(&others));
    let covers_rest = rest[0] > 0.0 && own[0] >= rest[0];
    let Some(name) = dearest.first_name() else { return Ok(covers_rest.then_some(dearest.line)) };
    let is_apart = others.iter().filter(|entry| entry.cost > 0.0).count() > 1
        && others.iter().all(|entry| entry.first_name() != Some(name));
    let name = entries.text(name);
    let is_near = |(own, rest): (&f64, &f64)| (own - rest).abs() <= SHORTENING * rest;
    let is_suspect = is_mark(name) && own.iter().zip(&rest).all(is_near)
        || covers_rest && name.to_lowercase().ends_with(" total");
    if is_apart && (agree(&own, &rest) || is_suspect) {
        let problem = format!(
            "{name:?} could be the total of the other rows; delete it if it is, or else split it into two rows"
        );
        return Err(Error::malformed(dearest.line, problem));
    }
    Ok(None)
}

/// The cost comes first.
fn sums(rows: &[&Entry]) -> Vec<f64> {
    let mut sums = vec![0.0; Entry::NUMBERS];
    for entry in rows {
        sums.iter_mut().zip(entry.numbers()).for_each(|(sum, number)| *sum += number);
    }
    sums
}

/// Whether a cost and at least one more number are those sums. A platform leaves a total empty where the rows
/// are of several kinds.
fn agree(total: &[f64], sums: &[f64]) -> bool {
    let mut pairs = total.iter().zip(sums).filter(|(total, _)| **total > 0.0);
    total[0] > 0.0 && pairs.clone().count() > 1 && pairs.all(|(&total, &sum)| is_close(total, sum))
}

/// Each row is rounded on its own.
fn is_close(total: f64, sum: f64) -> bool {
    (total - sum).abs() <= 0.002 * sum
}
