//! How influence spreads from seeds: the list of models, and the choice among them.

mod cascade;
mod diffusion;
mod epidemic;
mod family;
mod gip;
mod options;
mod own;
mod posed;
mod thresholds;

pub(crate) use self::diffusion::{
    Diffusion, LEAST_SCORE_RUNS, Levels, MOST_SCORE_RUNS, Scored, estimate, keep_open, runs_within,
};
pub(crate) use self::family::{Family, Offer};
pub use self::options::Model;
pub use self::own::IntoObjective;
pub(crate) use self::posed::RANDOM_SOURCE;
use crate::options::choices;

macro_rules! models {
    ($($kind:ident = $name:literal: $summary:literal => $family:path,)*) => {
        choices! {
            /// The diffusion models that go by a name.
            pub enum ModelKind { $($kind = $name: $summary,)* }
        }

        impl ModelKind {
            pub(crate) fn family(self) -> &'static Family {
                match self { $(Self::$kind => &$family,)* }
            }
        }
    };
}

models! {
    Gip = "gip": "General Information Propagation" => gip::GIP,
    Ic = "ic": "Independent cascade" => cascade::IC,
    Lt = "lt": "Linear threshold" => cascade::LT,
    Sir = "sir": "An epidemic in which those who recover are immune" => epidemic::SIR,
    Sis = "sis": "An epidemic in which those who recover can be infected again" => epidemic::SIS,
}
