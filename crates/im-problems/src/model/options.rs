//! The options of all models.

use std::fmt;
use std::sync::Arc;

use im_core::SetObjective;
use im_diffusion::CascadeModel;
use im_files::Source;

use super::ModelKind;
use crate::Error;
use crate::input::nodes::{NodeList, NodeNumbers};
use crate::options::{Kind, MakeObjective, OptionType, Value, options};

options! {
    /// A diffusion model and its options. The default is the model of a learnt graph, IC for a log of retweets, and
    /// otherwise GIP.
    ///
    /// On a graph without weights, every arc weighs 0.1 under GIP, 1 over the in-degree of its end under IC and LT,
    /// and 1 in an epidemic. Counts are rescaled if the model cannot take them. An option that belongs to
    /// another model is refused.
    pub struct Model<'a> {
        "Model" {
            /// How influence spreads. The default is that of a learnt graph, ic for a log and for blocking, and else gip.
            chosen as model: Chosen<'a>,
            /// Ends every cascade after this many steps.
            pub max_steps: usize,
            /// What reaching each node is worth: a table of node, value. Nodes that it leaves out are worth 0. The
            /// default is 1 each.
            pub values | values_file: NodeNumbers,
            /// IC: the seeds of a competing cascade, which wins ties.
            pub rivals | rivals_file: NodeList,
        }
        "Random model" {
            /// The simulations for each set. The default is 10,000 for a spread, 1,000 for seeds, and as needed for blocking and discrete SIS.
            pub runs: u64,
            /// Nodes that are never reached and pass nothing on.
            pub blocked | blocked_file: NodeList,
        }
        "Epidemic" {
            /// The rate of infection along an arc of weight 1 (β).
            pub infection_rate: f64,
            /// The rate of recovery (γ). The default is 1.
            pub recovery_rate: f64,
            /// The rates of the nodes that have their own: a table of node, recovery rate.
            pub recovery_rates | recovery_rates_file: NodeNumbers,
            /// The time at which the value is taken. SIS needs one.
            pub horizon: f64,
            /// Time passes in steps, and the rates are chances for each step.
            pub discrete: bool = false,
        }
        "GIP" {
            /// How many barely active neighbours activate a node (θl). The default is 2.
            pub lower_threshold: f64,
            /// How many barely active neighbours saturate a node (θh). The default is 50.
            pub upper_threshold: f64,
            /// The thresholds of the nodes that have their own: a table of node, lower, upper.
            pub thresholds | thresholds_file: Source => { key: Some("node") },
            /// The share of its worth that influence loses in each step (γ). The default is 0.
            pub discount: f64,
            /// The norm of the discounted state at which a cascade ends (ε). The default is 0.1.
            pub cutoff: f64,
            /// Counts the seeds themselves in the value, as the other models always do.
            pub count_seeds: bool = false,
        }
    }
    private {
        /// GIP's lower and upper thresholds of single nodes, which replace entries of the table.
        listed_thresholds: [Vec<(String, f64)>; 2]
    }
}

/// Which model it is.
#[derive(Clone)]
pub(crate) enum Chosen<'a> {
    Named(ModelKind),
    Objective(Arc<dyn SetObjective + Send + 'a>),
    Maker(Arc<MakeObjective>),
    Cascade(Arc<CascadeModel>),
}

impl OptionType for Chosen<'_> {
    fn kind() -> Kind {
        match ModelKind::kind() {
            Kind::Choice(names) => Kind::Model(names),
            other => other,
        }
    }

    fn parse(name: &str, value: &Value) -> Result<Self, Error> {
        match value {
            Value::Objective(make) => Ok(Self::Maker(make.clone())),
            _ => ModelKind::parse(name, value).map(Self::Named),
        }
    }

    fn text(&self) -> String {
        if let Self::Named(kind) = self { kind.to_string() } else { String::new() }
    }
}

impl fmt::Debug for Chosen<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Chosen").field(&self.text()).finish()
    }
}

impl Model<'_> {
    /// Which model it is.
    pub fn kind(self, kind: impl Into<Option<ModelKind>>) -> Self {
        Self { chosen: kind.into().map(Chosen::Named).or(self.chosen), ..self }
    }
}
