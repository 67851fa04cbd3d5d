//! SIR and SIS epidemics, in continuous and in discrete time.
//!
//! Both kinds of time share their code. A chance `p` in each step is a Poisson process of rate
//! `−ln(1 − p)`, whose events take effect at the end of their step.

mod contacts;
mod curve;
mod queue;
mod sir;
mod sis;
mod stepped;
mod timeline;

use im_core::{NodeId, PerNode, check};
use im_graph::Graph;

pub use self::curve::{Band, CurvePoint};
pub(super) use self::curve::{CurveTally, Grid};
pub(super) use self::sir::Sir;
pub(super) use self::sis::Sis;
pub(super) use self::stepped::{Stepped, Steps, WORLDS as STEPPED_WORLDS};
pub(super) use self::timeline::{Infection, Observer, Timeline};

/// The rate of a certain event in discrete time. It fails less often than an `f64` can tell.
const CERTAIN: f64 = 40.0;

/// A run of SIS makes every attempt, and at a higher rate one arc would take days for a unit of time.
const MOST_SIS_RATE: f64 = 1e12;

/// The course of a disease, for [`Cascade::epidemic`](super::Cascade::epidemic).
///
/// An infected node infects each susceptible out-neighbour at the infection rate (β) times the arc's
/// weight, until it recovers at its recovery rate (γ). Seeds are infected at time 0.
///
/// The models are reviewed by Pastor-Satorras, Castellano, Van Mieghem and Vespignani, ["Epidemic
/// processes in complex networks"](https://doi.org/10.1103/RevModPhys.87.925).
///
/// ```
/// use im_diffusion::{Cascade, Epidemic, Simulate};
/// use im_graph::{Direction, Graph};
///
/// let pair = Graph::from_edges(Direction::Undirected, 2, [(0, 1)])?;
/// let model = Cascade::epidemic(&pair, Epidemic::sir(3.0, 1.0)).build()?;
/// let size = Simulate::new([0]).run(&model)?;
/// assert!((size.value - 1.75).abs() < 4.0 * size.std_error);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("SIR", "SIS"))]
pub struct Epidemic {
    infection_rate: f64,
    recovery_rates: PerNode,
    pub(super) is_sis: bool,
    pub(super) is_discrete: bool,
    pub(super) horizon: f64,
}

impl Epidemic {
    /// SIR: a node that recovers is immune. The spread counts the nodes that were ever infected. With a
    /// recovery rate of 0 this is the SI model.
    #[doc(alias = "SI")]
    pub fn sir(infection_rate: f64, recovery_rates: impl Into<PerNode>) -> Self {
        Self {
            infection_rate,
            recovery_rates: recovery_rates.into(),
            is_sis: false,
            is_discrete: false,
            horizon: f64::INFINITY,
        }
    }

    /// SIS: a node that recovers is susceptible again. It needs a [`horizon`](Self::horizon), and the
    /// spread counts the nodes that are infected then.
    #[doc(alias = "contact process")]
    pub fn sis(infection_rate: f64, recovery_rates: impl Into<PerNode>) -> Self {
        Self { is_sis: true, ..Self::sir(infection_rate, recovery_rates) }
    }

    im_core::setters! {
        /// The time at which a run ends: 0 or more, and a whole number in discrete time. The default is none.
        horizon(horizon: f64);
        /// Whether time passes in steps, and the rates are chances of at most 1. In each step, the nodes that
        /// are infected at its start try to infect those that are susceptible at its start, and may then
        /// recover. The default is no.
        discrete(is_discrete: bool);
    }

    /// Whether it is SIS, and not SIR.
    pub fn is_sis(&self) -> bool {
        self.is_sis
    }

    pub(super) fn check(&self, graph: &Graph) -> Result<(), im_core::Error> {
        let Self { infection_rate, horizon, is_sis, is_discrete, .. } = *self;
        check::non_negative("infection_rate", infection_rate)?;
        let check_rate = if is_discrete { check::fraction } else { check::non_negative };
        let name = match self.recovery_rates {
            PerNode::Same(_) => "recovery_rate",
            _ => "recovery_rates",
        };
        self.recovery_rates.check(name, graph.node_count(), check_rate)?;
        check::that(horizon >= 0.0, "horizon", horizon, "0 or more")?;
        let needs_horizon = is_sis && horizon.is_infinite();
        check::that(!needs_horizon, "horizon", horizon, "finite, since SIS has no final size")?;
        let is_between_steps = is_discrete && horizon.floor() != horizon;
        check::that(!is_between_steps, "horizon", horizon, "a whole number of steps")?;
        if is_discrete { self.check_chances(graph) } else { self.check_rates(graph) }
    }

    fn check_rates(&self, graph: &Graph) -> Result<(), im_core::Error> {
        if self.is_sis {
            let largest = graph.arcs().fold(0.0, |largest, arc| arc.2.max(largest));
            let rate = self.infection_rate * largest;
            let can_end = rate * self.horizon.min(1.0) <= MOST_SIS_RATE;
            let name = "infection_rate times the largest weight";
            let range = format_args!("at most {MOST_SIS_RATE:e} under SIS");
            check::that(can_end, name, format_args!("{rate:e}"), range)?;
        }
        let total = self.infection_rate * graph.total_weight();
        check::finite("infection_rate times the total weight", total)
    }

    fn check_chances(&self, graph: &Graph) -> Result<(), im_core::Error> {
        let mut chances =
            graph.arcs().map(|(from, to, weight)| (from, to, self.infection_rate * weight));
        let Some((from, to, chance)) = chances.find(|arc| arc.2 > 1.0) else { return Ok(()) };
        let (from, to) = (graph.label(from), graph.label(to));
        let name = format!("infection_rate times the weight of {from:?} -> {to:?}");
        Err(check::invalid(name, chance, "at most 1, since it is a chance in discrete time"))
    }

    /// The chance that one infection of `node` is passed along an arc of this weight before the horizon.
    pub(super) fn transmissibility(&self, node: NodeId, weight: f64) -> f64 {
        let (infection, recovery) = (self.infection(weight), self.recovery(node));
        let first = match infection + recovery {
            0.0 => return 0.0,
            either if self.is_discrete => (-infection).exp_m1() / (-either).exp_m1(),
            either => infection / either,
        };
        first * -(-(infection + recovery) * self.horizon).exp_m1()
    }

    /// About how many times a node can be infected before the horizon.
    pub(super) fn infections(&self, node: NodeId) -> f64 {
        if self.is_sis { 1.0 + self.recovery(node) * self.horizon } else { 1.0 }
    }

    /// Under SIS, the chance that an infection lasts to the horizon, and so counts.
    pub(super) fn chance_to_last(&self, node: NodeId) -> f64 {
        if self.is_sis { (-self.recovery(node) * self.horizon).exp() } else { 1.0 }
    }

    /// The rate of attempts along an arc of this weight.
    #[inline]
    fn infection(&self, weight: f64) -> f64 {
        self.rate(self.infection_rate * weight)
    }

    #[inline]
    fn recovery(&self, node: NodeId) -> f64 {
        self.rate(self.recovery_rates.get(node as usize))
    }

    #[inline]
    fn rate(&self, given: f64) -> f64 {
        // A rate of −0 would give a time of −∞.
        if self.is_discrete { (-(-given).ln_1p()).min(CERTAIN).abs() } else { given.abs() }
    }

    /// When an event of this time takes effect.
    #[inline]
    fn effect(&self, time: f64) -> f64 {
        if self.is_discrete { time.floor() + 1.0 } else { time }
    }
}
