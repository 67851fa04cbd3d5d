//! A third column without a name, which was read as weights and may hold something else.

use std::collections::HashSet;

use super::CONVINCING_EDGES;
use super::found::Found;
use super::preamble::Preamble;
use crate::Error;
use crate::assemble::EdgeList;

/// Seconds from 1970 to the years 1980 and 2100.
const UNIX_TIMES: std::ops::Range<f64> = 3.15e8..4.1e9;

/// Drops the weights if they are times, or only keep the place before KONECT's times.
pub(super) fn check(preamble: &Preamble, found: &mut Found) -> Result<(), Error> {
    let weights = &found.edges.weights;
    let are_times = |unit: &f64| weights.iter().all(|time| UNIX_TIMES.contains(&(time / unit)));
    let note = match preamble.konect_weights.as_deref() {
        _ if weights.is_empty() => return Ok(()),
        Some("positive") if weights.iter().all(|&weight| weight == 1.0) => {
            "the third column is no weight, since it is always 1"
        }
        Some(kind) if kind.contains("weighted") => return Ok(()),
        _ if [1.0, 1e3, 1e6, 1e9].iter().any(are_times) => {
            "the third column holds Unix times, and is no weight"
        }
        None if are_targets(&found.edges) => {
            let problem =
                "the first column could be row numbers, and the third the target".to_owned();
            return Err(Error::Column { line: 1, problem });
        }
        _ => return Ok(()),
    };
    found.notes.push(note.to_owned());
    found.edges.weights = Vec::new();
    Ok(())
}

/// pandas writes its index even without a header. A path with weights also counts its rows, but so does
/// its second column.
fn are_targets(EdgeList { labels, pairs, weights }: &EdgeList) -> bool {
    let number = |node| labels.get(node)?.parse::<usize>().ok();
    let rows = || pairs.iter().enumerate();
    pairs.len() >= CONVINCING_EDGES
        && rows().all(|(row, &(from, _))| number(from) == Some(row))
        && 2 * rows().filter(|&(row, &(_, to))| number(to) == Some(row + 1)).count() < pairs.len()
        && weights.iter().all(|weight| weight.fract() == 0.0)
        && weights.iter().map(|weight| weight.to_bits()).collect::<HashSet<_>>().len() > 5
}
