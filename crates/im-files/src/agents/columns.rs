//! The columns of a table of agents.

use crate::table::Column;

pub(super) const AGENT: Column =
    Column::label("agent").or(&["node", "id", "name", "label", "user"]);
pub(super) const OPINION: Column =
    Column::required("opinion").or(&["innate opinion", "innate", "s"]);
pub(super) const RESISTANCE: Column = Column::usual("resistance").or(&["alpha", "stubbornness"]);
pub(super) const MIN: Column =
    Column::optional("min_resistance").or(&["min", "lower", "lower bound"]);
pub(super) const MAX: Column =
    Column::optional("max_resistance").or(&["max", "upper", "upper bound"]);
pub(super) const WEIGHT: Column = Column::optional("weight").or(&["importance"]);
