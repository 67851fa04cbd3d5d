//! GIP's thresholds for single nodes.

use im_core::check;
use im_graph::Graph;
use im_table::Column;

use super::nodes::{self, NODE};
use super::{Input, Reading};
use crate::Error;
use crate::error::ensure;

const LOWER: Column = Column::optional("lower_threshold").or(&["lower", "threshold", "theta_l"]);
const UPPER: Column = Column::optional("upper_threshold").or(&["upper", "theta_h"]);

/// Labels, with the lower and the upper threshold of each.
pub(crate) type Thresholds = Input<Vec<(String, [f64; 2])>>;

impl Reading {
    /// The lower and the upper thresholds of all nodes, with the `common` ones where none is given.
    pub(crate) fn thresholds(
        &mut self,
        graph: &Graph,
        input: &Thresholds,
        common: [f64; 2],
    ) -> Result<[Vec<f64>; 2], Error> {
        let rows: Vec<(u32, [Option<f64>; 2])> = match input {
            Input::File(path) => {
                let mut is_listed = vec![false; graph.node_count()];
                self.rows(path, &[NODE, LOWER, UPPER], |row| {
                    let node = row.distinct_node(NODE, graph.labels(), &mut is_listed)?;
                    let own = [row.optional_number(LOWER)?, row.optional_number(UPPER)?];
                    check_thresholds("", or_common(own, common))
                        .map_err(|error| row.error(error))?;
                    Ok((node, own))
                })?
            }
            Input::Memory(rows) => {
                for (label, own) in rows {
                    check_thresholds(&format!("{label:?}'s "), *own)?;
                }
                let nodes =
                    nodes::ids(graph.labels(), "thresholds", rows.iter().map(|row| &row.0))?;
                nodes.into_iter().zip(rows.iter().map(|row| row.1.map(Some))).collect()
            }
        };
        let (name, given) =
            (input.name("the list"), rows.iter().filter(|row| row.1 != [None; 2]).count());
        ensure(given > 0, format!("{name} has no lower_threshold and no upper_threshold"))?;
        self.assume(format!(
            "{given} of {} nodes have thresholds of their own, from {name}",
            graph.node_count()
        ));
        let [mut lower, mut upper] = common.map(|common| vec![common; graph.node_count()]);
        for (node, own) in rows {
            [lower[node as usize], upper[node as usize]] = or_common(own, common);
        }
        Ok([lower, upper])
    }
}

fn or_common(own: [Option<f64>; 2], common: [f64; 2]) -> [f64; 2] {
    [0, 1].map(|at| own[at].unwrap_or(common[at]))
}

fn check_thresholds(owner: &str, [lower, upper]: [f64; 2]) -> Result<(), im_core::Error> {
    check::non_negative(&format!("{owner}lower_threshold"), lower)?;
    let range = format_args!("above 0 and at least the lower threshold, {lower}");
    check::that(upper >= lower && upper > 0.0, format_args!("{owner}upper_threshold"), upper, range)
}
