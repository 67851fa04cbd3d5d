//! Nodes, and numbers for nodes, from flags and tables.

use std::path::Path;

use anyhow::{Result, anyhow};
use influmax::core::check;
use influmax::graph::table::Column;
use influmax::graph::{Graph, NodeId};

use crate::common::Common;
use crate::report::Report;

const NODE: Column =
    Column::label("node").or(&["seed", "seeds", "nodes", "label", "id", "name", "user", "vertex"]);
pub(crate) const COST: Column = Column::required("cost").or(&["price"]);
pub(crate) const VALUE: Column = Column::required("value").or(&["worth", "benefit", "weight"]);

/// The nodes in comma-separated lists. A list that is itself a label is taken whole, so that
/// labels may hold commas.
pub(crate) fn nodes_in(graph: &Graph, flag: &str, lists: &[String]) -> Result<Vec<NodeId>> {
    let labels = lists.iter().flat_map(|list| match graph.node(list) {
        Ok(_) => vec![list.as_str()],
        Err(_) => list.split(',').map(str::trim).collect(),
    });
    graph.nodes_of(labels).map_err(|error| anyhow!("{flag}: {error}"))
}

/// The nodes that a flag or its file lists, if either is given.
pub(crate) fn listed(
    graph: &Graph,
    flag: &str,
    lists: &[String],
    file: Option<&Path>,
    common: &Common,
    report: &mut Report,
) -> Result<Option<Vec<NodeId>>> {
    let Some(path) = file else {
        return (!lists.is_empty()).then(|| nodes_in(graph, flag, lists)).transpose();
    };
    let (mut nodes, mut is_listed) = (Vec::new(), vec![false; graph.node_count()]);
    common.files.rows(path, &[NODE], report, |row| {
        nodes.push(row.distinct_node(NODE, graph.labels(), &mut is_listed)?);
        Ok(())
    })?;
    Ok(Some(nodes))
}

/// Each node's number of 0 or more in a table. `fate` says what becomes of those without one.
pub(crate) fn numbers(
    graph: &Graph,
    path: &Path,
    column: Column,
    fate: &str,
    common: &Common,
    report: &mut Report,
) -> Result<Vec<Option<f64>>> {
    let (mut numbers, mut is_listed) =
        (vec![None; graph.node_count()], vec![false; graph.node_count()]);
    common.files.rows(path, &[NODE, column], report, |row| {
        let node = row.distinct_node(NODE, graph.labels(), &mut is_listed)?;
        row.text(column)?;
        numbers[node as usize] = row.checked(column, check::non_negative)?;
        Ok(())
    })?;
    let missing = numbers.iter().filter(|number| number.is_none()).count();
    if missing > 0 {
        report.assume(format!("the {missing} nodes that {} leaves out {fate}", path.display()));
    }
    Ok(numbers)
}
