//! GIP's thresholds for single nodes.

use std::path::PathBuf;

use im_core::check;
use im_graph::Graph;
use im_table::Column;

use super::Reading;
use super::nodes::NODE;
use crate::Error;
use crate::error::ensure;

const LOWER: Column = Column::optional("lower_threshold").or(&["lower", "threshold", "theta_l"]);
const UPPER: Column = Column::optional("upper_threshold").or(&["upper", "theta_h"]);

/// The thresholds of single nodes. The lists replace entries of the file.
#[derive(Debug, Clone, Default)]
pub(crate) struct Thresholds {
    pub(crate) file: Option<PathBuf>,
    pub(crate) lower: Vec<(String, f64)>,
    pub(crate) upper: Vec<(String, f64)>,
}

impl Reading {
    /// The lower and the upper thresholds of all nodes, with the `common` ones where none is given.
    pub(crate) fn thresholds(
        &mut self,
        graph: &Graph,
        input: &Thresholds,
        common: [f64; 2],
    ) -> Result<[Vec<f64>; 2], Error> {
        let mut own = vec![[None; 2]; graph.node_count()];
        if let Some(path) = &input.file {
            let mut is_listed = vec![false; graph.node_count()];
            self.rows(path, &[NODE, LOWER, UPPER], graph.labels(), |row| {
                let node = row.distinct_node(NODE, graph.labels(), "the network", &mut is_listed)?
                    as usize;
                own[node] = [row.optional_number(LOWER)?, row.optional_number(UPPER)?];
                check_thresholds("", or_common(own[node], common)).map_err(|error| row.error(error))
            })?;
        }
        let mut listed = Vec::new();
        for (side, list) in [&input.lower, &input.upper].into_iter().enumerate() {
            let nodes = self.ids(graph.labels(), "thresholds", list.iter().map(|pair| &pair.0))?;
            for (node, (label, threshold)) in nodes.into_iter().zip(list) {
                own[node as usize][side] = Some(*threshold);
                listed.push((node as usize, label));
            }
        }
        for (node, label) in listed {
            check_thresholds(&format!("{label:?}'s "), or_common(own[node], common))?;
        }
        let name =
            input.file.as_ref().map_or("the list".to_owned(), |path| path.display().to_string());
        let given = own.iter().filter(|own| **own != [None; 2]).count();
        ensure(given > 0, format!("{name} has no lower_threshold and no upper_threshold"))?;
        self.assume(format!(
            "{given} of {} nodes have thresholds of their own, from {name}",
            graph.node_count()
        ));
        Ok([0, 1].map(|side| own.iter().map(|&own| or_common(own, common)[side]).collect()))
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
