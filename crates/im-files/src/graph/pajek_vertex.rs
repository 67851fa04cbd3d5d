//! The name in a Pajek vertex's line, which programs quote in different ways.

use html_escape::decode_html_entities;

use crate::text::is_number;

/// The shapes and drawing options that may follow a name in place of coordinates.
const OPTIONS: [&str; 17] = [
    "ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman", "s_size",
    "x_fact", "y_fact", "ic", "bc", "bw", "lc", "fos",
];

/// The name at the start of `text`, and what follows it; `None` if its quote is never closed.
pub(super) fn split_name(text: &str) -> Option<(String, &str)> {
    let Some(quoted) = text.strip_prefix('"') else {
        let (name, rest) = text.split_at(bare_length(text));
        return Some((decode_html_entities(name.trim_end()).into_owned(), rest));
    };
    let end = closing_quote(quoted)?;
    let name = &quoted[..end];
    let is_doubled = !name.replace("\"\"", "").contains('"');
    let name = name.replace(if is_doubled { "\"\"" } else { "\\\"" }, "\"");
    // igraph writes a line break as `\n` and a quote by its number.
    Some((decode_html_entities(&name.replace("\\n", "\n")).into_owned(), &quoted[end + 1..]))
}

/// NetworkX does not escape the quotes in a name. The last one ends a word, and leaves the rest of
/// the line with its quotes in pairs.
fn closing_quote(quoted: &str) -> Option<usize> {
    let quotes: Vec<usize> = quoted.match_indices('"').map(|(at, _)| at).collect();
    let ends_word = |&at: &usize| quoted[at + 1..].chars().next().is_none_or(char::is_whitespace);
    let mut before_pairs = quotes.iter().copied().rev().step_by(2).rev();
    before_pairs.find(ends_word).or(quotes.first().copied())
}

/// A name without quotes runs up to the coordinates, the options or the times.
fn bare_length(text: &str) -> usize {
    let ends_name =
        |word: &str| is_number(word) || word.starts_with(['[', '#']) || OPTIONS.contains(&word);
    let mut words = text.split_inclusive([' ', '\t']);
    let first = words.next().map_or(0, str::len);
    first + words.take_while(|word| !ends_name(word.trim())).map(str::len).sum::<usize>()
}
