//! Words that are no data: gaps, totals and rounded ids, and the notes that report them.

use im_core::check;
use im_graph::Labels;

/// Sentences for a report about labels that may not be what the file's author meant: a missing value, or
/// an id that a spreadsheet has rounded. `kind` is what a label stands for, such as "node".
pub fn doubts(labels: &Labels, kind: &str) -> Vec<String> {
    let missing = labels.iter().find(|label| is_missing_value(label)).map(|label| {
        format!("{label:?} is read as a {kind}; if it marks a missing value, remove its rows")
    });
    let effect = format!(", so different {kind}s may have merged");
    let rounded = labels.iter().find(|label| is_rounded_id(label));
    missing.into_iter().chain(rounded.map(|id| rounded_ids("ids", id, &effect))).collect()
}

/// The sentence that a spreadsheet has rounded `ids` such as `example`, with a clause on its `effect`.
pub(crate) fn rounded_ids(ids: &str, example: &str, effect: &str) -> String {
    format!(
        "a spreadsheet has rounded {ids} such as {example:?}{effect}; export the ids again as text"
    )
}

/// Whether R, pandas, a database or a spreadsheet writes `text` where a value is missing.
pub fn is_missing_value(text: &str) -> bool {
    matches!(
        text,
        "NA" | "N/A" | "#N/A" | "<NA>" | "NaN" | "nan" | "NULL" | "null" | "None" | "\\N"
    )
}

/// Whether a spreadsheet or a platform writes `text` in a row that sums up other rows.
pub(crate) fn is_total(text: &str) -> bool {
    let title = text.split_once(':').map_or(text, |(title, _)| title).trim_end();
    is_word_for_total(title) || title.eq_ignore_ascii_case("grand total")
}

/// The same, with the vaguer words of pandas and R, and phrases such as "Ana Total".
pub(crate) fn may_be_total(text: &str) -> bool {
    #[rustfmt::skip]
    const VAGUE: [&str; 13] = [
        "all", "(all)", "sum", "summe", "suma", "overall", "Σ", "mean", "average", "avg", "all channels",
        "all campaigns", "all ads",
    ];
    VAGUE.iter().any(|word| word.eq_ignore_ascii_case(text))
        || text.split([' ', ':']).any(is_word_for_total)
}

fn is_word_for_total(word: &str) -> bool {
    #[rustfmt::skip]
    const WORDS: [&str; 15] = [
        "total", "totals", "subtotal", "gesamt", "gesamtergebnis", "gesamtsumme", "totale", "totaal",
        "eindtotaal", "razem", "итого", "всего", "总计", "合计", "合計",
    ];
    let is_it = |known: &&str| {
        known.len() == word.len() && word.chars().flat_map(char::to_lowercase).eq(known.chars())
    };
    !word.starts_with(|c: char| c.is_ascii_digit()) && WORDS.iter().any(is_it)
}

/// Whether `text` is a long id in scientific notation with digits missing, as in `1.29403E+18`.
pub(crate) fn is_rounded_id(text: &str) -> bool {
    let Some((mantissa, exponent)) = text.split_once("E+").or_else(|| text.split_once("e+")) else {
        return false;
    };
    let digits = mantissa.replacen(['.', ','], "", 1);
    !digits.is_empty()
        && digits.bytes().all(|byte| byte.is_ascii_digit())
        && exponent.parse().is_ok_and(|exponent: usize| exponent >= digits.len().max(10))
}

/// Refuses a count or an amount of money that is negative or implausibly large.
pub(crate) fn check_count(name: &str, count: f64) -> Result<(), im_core::Error> {
    check::that((0.0..=1e15).contains(&count), name, count, "between 0 and 1e15")
}

/// A note "what: count" for each of the `counts` that is above 0.
pub(crate) fn counted(counts: &[(&str, usize)]) -> Vec<String> {
    let occurring = counts.iter().filter(|(_, count)| *count > 0);
    occurring.map(|(what, count)| format!("{what}: {count}")).collect()
}
