//! Headings such as `sender` and `follower`, which tell the direction of an edge list.

use super::columns::{SOURCE, TARGET, WEIGHT, is_thing};
use super::{Format, Found};
use crate::table::{Column, Table, at, is_missing_value, is_same_name};
use crate::text::{Fields, is_number};
use crate::{Error, Result};

/// The names of ends that an undirected list has too. All others are roles.
#[rustfmt::skip]
const PLAIN_END: Column = Column::label("source").or(&[
    "target", "from", "to", "src", "dst", "dest", "node 1", "node 2", "id 1", "id 2", "vertex 1",
    "vertex 2", "ego", "alter",
]);

/// Headings that name the target beside a role such as `teacher`, but show no direction by themselves.
const MEMBER: Column = Column::label("child").or(&["student", "employee"]);

/// Beside one role, as in `user,follower` and `user,referrer`, this heading names the other end.
const USER: Column = Column::label("user").or(&["person", "account"]);

pub(super) fn is_role(heading: &str) -> bool {
    [SOURCE, TARGET].iter().any(|end| end.answers_loosely_to(heading))
        && ![PLAIN_END, MEMBER].iter().any(|plain| plain.answers_loosely_to(heading))
}

/// The headings of the two ends, if one is a role. An author is tied to a paper, and does not influence it.
pub(super) fn of(table: &Table) -> Option<[String; 2]> {
    let headings = [table.heading(SOURCE)?, table.heading(TARGET)?];
    let has_role = headings.into_iter().any(is_role) && !headings.into_iter().any(is_thing);
    has_role.then(|| headings.map(str::to_owned))
}

/// Whether the rows are about the targets, so that one may lack its source, as the head of a firm or the first
/// case of an outbreak does.
pub(super) fn may_have_roots([_, target]: &[String; 2]) -> bool {
    !TARGET.strict().answers_loosely_to(target)
}

pub(super) fn is_nobody(label: &str) -> bool {
    is_missing_value(label) || matches!(label, "-1" | "none" | "-")
}

/// Asks about a 0 that has no row of its own under a header such as `employee,manager`.
pub(super) fn check_zero(Found { roles, edges, .. }: &Found) -> Result<()> {
    let is_hierarchy = |[_, target]: &[String; 2]| !is_role(target);
    let has_no_row = |zero| edges.pairs.iter().all(|&(_, to)| to != zero);
    if roles.as_ref().is_some_and(is_hierarchy) && edges.labels.find("0").is_some_and(has_no_row) {
        let doubt = "0 has no row, and could stand for nobody; empty those cells if it does";
        return Err(Error::ambiguous(1, doubt, &[Format::EdgeList.meaning("a node of that name")]));
    }
    Ok(())
}

/// The end that a user stands for, and its heading, if a header starts with a user and one role.
pub(super) fn end_of_user(header: &Fields) -> Option<(Column, &str)> {
    let user = (0..2).find(|&at| USER.answers_loosely_to(header.get(at)))?;
    let is_named = |end: &Column| header.iter().any(|name| end.answers_loosely_to(name));
    let left = [SOURCE, TARGET].into_iter().find(|end| !is_named(end))?;
    let is_header = is_role(header.get(1 - user)) && !header.iter().any(is_number);
    is_header.then(|| (left, header.get(user)))
}

/// Asks if a role's partner is in doubt: it was taken by position against the role, as under `farmer,adviser`, or
/// another column could be it, as under `id,parent_id,age` and `student,friend,teacher`.
pub(super) fn check_places(table: &Table, line: u64) -> Result<()> {
    let (ends, headings) = ([SOURCE, TARGET], table.headings());
    let Some(role) = headings.iter().position(|name| is_role(name)) else { return Ok(()) };
    let [Some(first), Some(second)] = ends.map(|end| table.position(end)) else { return Ok(()) };
    let side = usize::from(!SOURCE.answers_loosely_to(headings[role]));
    let is_used =
        |at| [SOURCE, TARGET, WEIGHT].iter().any(|&used| table.position(used) == Some(at));
    let mut unused = (0..headings.len()).filter(|&at| !is_used(at) && !headings[at].is_empty());
    let is_end = |at: usize| ends.iter().any(|end| end.answers_loosely_to(headings[at]));

    let (meant, by_order) = if is_end(first) && is_end(second) {
        let is_vague = MEMBER.answers_loosely_to(headings[second]);
        if !is_vague || !unused.any(|at| at < first.max(second) || is_end(at)) {
            return Ok(());
        }
        ([first, second], [0, 1])
    } else {
        let id = unused.find(|&at| at < first && is_same_name(headings[at], "id"));
        if table.position(ends[side]) == Some(role) && id.is_none() {
            return Ok(());
        }
        let partner = id.unwrap_or(if role == first { second } else { first });
        (if side == 0 { [role, partner] } else { [partner, role] }, [first, second])
    };
    let way = |[from, to]: [usize; 2], meaning| (meaning, vec![at(SOURCE, from), at(TARGET, to)]);
    let [from, to] = meant.map(|at| headings[at]);
    let doubt = format!(
        "the arcs could lead from {from:?} to {to:?}, if both hold ids or both names, or between other columns"
    );
    let ways = [way(meant, "those two"), way(by_order, "the order of the columns")];
    Err(Error::ambiguous(line, &doubt, &ways))
}
