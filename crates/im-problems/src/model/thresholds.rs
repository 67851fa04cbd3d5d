//! GIP's thresholds for single nodes.

use im_core::check;
use im_files::table::Column;
use im_graph::Graph;

use super::Model;
use crate::Error;
use crate::error::ensure;
use crate::input::Reading;
use crate::input::nodes::NODE;

const LOWER: Column = Column::optional("lower_threshold").or(&["lower", "threshold", "theta_l"]);
const UPPER: Column = Column::optional("upper_threshold").or(&["upper", "theta_h"]);

/// The lower and the upper thresholds of all nodes, with the `common` ones where none is given.
pub(super) fn read(
    model: &Model,
    graph: &Graph,
    common: [f64; 2],
    reading: &mut Reading,
) -> Result<[Vec<f64>; 2], Error> {
    let mut own = vec![[None; 2]; graph.node_count()];
    if let Some(source) = &model.thresholds {
        let mut is_listed = vec![false; graph.node_count()];
        reading.rows(source, &[NODE, LOWER, UPPER], graph.labels(), |row| {
            let node =
                row.distinct_node(NODE, graph.labels(), "the network", &mut is_listed)? as usize;
            own[node] = [row.optional_number(LOWER)?, row.optional_number(UPPER)?];
            check_thresholds("", or_common(own[node], common)).map_err(|error| row.error(error))
        })?;
    }
    let mut listed = Vec::new();
    for (side, list) in model.listed_thresholds.iter().enumerate() {
        let nodes = reading.ids(graph.labels(), "thresholds", list.iter().map(|pair| &pair.0))?;
        for (node, (label, threshold)) in nodes.into_iter().zip(list) {
            own[node as usize][side] = Some(*threshold);
            listed.push((node as usize, label));
        }
    }
    for (node, label) in listed {
        check_thresholds(&format!("{label:?}'s "), or_common(own[node], common))?;
    }
    let name = model.thresholds.as_ref().map_or("the list".to_owned(), ToString::to_string);
    let given = own.iter().filter(|own| **own != [None; 2]).count();
    ensure(given > 0, format!("{name} has no lower_threshold and no upper_threshold"))?;
    reading.assume(format!(
        "{given} of {} nodes have thresholds of their own, from {name}",
        graph.node_count()
    ));
    reading.record(own.iter().flat_map(|&own| or_common(own, common)));
    Ok([0, 1].map(|side| own.iter().map(|&own| or_common(own, common)[side]).collect()))
}

fn or_common(own: [Option<f64>; 2], common: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|at| own[at].unwrap_or(common[at]))
}

fn check_thresholds(owner: &str, [lower, upper]: [f64; 2]) -> Result<(), im_core::Error> {
    check::non_negative(&format!("{owner}lower_threshold"), lower)?;
    let range = format_args!("above 0 and at least the lower threshold, {lower}");
    check::that(upper >= lower && upper > 0.0, format_args!("{owner}upper_threshold"), upper, range)
}
