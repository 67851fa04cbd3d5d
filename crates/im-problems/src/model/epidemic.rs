//! The epidemics SIR and SIS.

use std::sync::Arc;

use im_core::{PerNode, check};
use im_diffusion::{Cascade, Epidemic};
use im_files::table::Column;
use im_files::{rounded, say};
use im_graph::Graph;

use super::{Diffusion, Family, Model, ModelKind, Offer};
use crate::Error;
use crate::error::{check_option, unsuitable};
use crate::input::Reading;
use crate::options::Configure;

const RECOVERY_RATE: Column = Column::required("recovery_rate").or(&["recovery", "rate", "gamma"]);

/// Under SIS in discrete time, a search compares sets on as many runs as this many coins pay for, within the range.
const SEARCH_COINS: f64 = 2e7;
const SEARCH_RUNS: (f64, f64) = (256.0, 65_536.0);

/// Where one run takes more coins than this, it gets only this many.
const LONG_RUN: f64 = 4e6;
const LONG_RUNS: u64 = 64;

pub(super) const SIR: Family = Family {
    options: &["Random model", "values", "Epidemic", "count_seeds"],
    offers: &[Offer::Runs, Offer::FinalSize, Offer::Curve],
    is_default_for: &[],
    weight_needs: |_| None,
    build: |model, graph, rng_seed, reading| model.epidemic(false, graph, rng_seed, reading),
};

pub(super) const SIS: Family = Family {
    offers: &[Offer::Runs, Offer::Curve],
    build: |model, graph, rng_seed, reading| model.epidemic(true, graph, rng_seed, reading),
    ..SIR
};

impl Model<'_> {
    /// The SIR epidemic, which needs an [`infection_rate`](Self::infection_rate).
    pub fn sir() -> Self {
        Self::default().kind(ModelKind::Sir)
    }

    /// The SIS epidemic, which also needs a [`horizon`](Self::horizon).
    pub fn sis() -> Self {
        Self::default().kind(ModelKind::Sis)
    }

    fn epidemic(
        &self,
        is_sis: bool,
        graph: &Graph,
        rng_seed: u64,
        reading: &mut Reading,
    ) -> Result<Arc<dyn Diffusion>, Error> {
        let lack = || {
            unsuitable(
                say!("{model} needs {infection_rate}"; model = "sir" | "sis", infection_rate),
            )
        };
        let (infection_rate, is_discrete) = (self.infection_rate.ok_or_else(lack)?, self.discrete);
        let recovery_rate = self.recovery_rate.unwrap_or(1.0);
        let check_rate = if is_discrete { check::fraction } else { check::non_negative };
        check_option("infection_rate", infection_rate, check::non_negative)?;
        check_option("recovery_rate", recovery_rate, check_rate)?;
        let counted = match (is_sis, self.horizon.map(rounded)) {
            (true, Some(time)) => format!("infected at time {time}, on average"),
            (true, None) => {
                return Err(unsuitable(
                    say!("{model} needs {horizon}, since SIS has no final size"; model = "sis", horizon),
                ));
            }
            (false, Some(time)) => {
                format!("infected by time {time} on average, counting those that start")
            }
            (false, None) => "ever infected on average, counting those that start".to_owned(),
        };

        let (name, time) = (
            if is_sis { "SIS" } else { "SIR" },
            if is_discrete { "discrete" } else { "continuous" },
        );
        let recovery = match self.recovery_rates {
            Some(_) => "a recovery rate for each node".to_owned(),
            None => format!("recovery rate {}", rounded(recovery_rate)),
        };
        reading.assume(format!(
            "{name} in {time} time, with infection rate {} times an arc's weight and {recovery}",
            rounded(infection_rate)
        ));

        let mut rates = PerNode::from(recovery_rate);
        if let Some(input) = &self.recovery_rates {
            let fate = format!("recover at the rate {}", rounded(recovery_rate));
            let known = reading.numbers(graph, "recovery_rates", input, RECOVERY_RATE, &fate)?;
            for (label, &rate) in
                graph.labels().iter().zip(&known).filter(|entry| *entry.1 > Some(1.0))
            {
                check_rate(&format!("the recovery rate of {label:?}"), rate.unwrap_or_default())?;
            }
            rates = Vec::from_iter(known.iter().map(|rate| rate.unwrap_or(recovery_rate))).into();
        }
        let new = if is_sis { Epidemic::sis } else { Epidemic::sir };
        let epidemic =
            new(infection_rate, rates).maybe(self.horizon, Epidemic::horizon).discrete(is_discrete);
        let steps = self.horizon.filter(|_| is_sis && is_discrete);
        let size = (graph.node_count() + graph.arc_count()) as f64;
        let runs = steps.map(|steps| match steps * size {
            ..=LONG_RUN => {
                (SEARCH_COINS / (steps * size)).clamp(SEARCH_RUNS.0, SEARCH_RUNS.1) as u64
            }
            _ => LONG_RUNS,
        });
        let cascade = Cascade::epidemic(graph, epidemic).maybe(runs, Cascade::runs);
        self.random(cascade.rng_seed(rng_seed), graph, &counted, reading)
    }
}
