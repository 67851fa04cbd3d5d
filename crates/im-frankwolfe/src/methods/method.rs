//! The list of methods.

use im_core::check;

use super::frank_wolfe::{FrankWolfeStepper, Variant};
use super::iterate::Stepper;
use super::mirror::MirrorStepper;
use super::projected::{Backtracking, Spectral};
use crate::{Error, FeasibleSet};

/// How a [`Maximize`](crate::Maximize) or a [`Portfolio`](crate::campaign::Portfolio) is solved. The gap certifies
/// the answer of each. The rates below are for a smooth concave objective after `t` steps.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// The one that usually reaches a given gap soonest: spectral steps if the set has a projection, and
    /// otherwise pairwise steps.
    ///
    /// A portfolio takes scaled spectral steps on a working set of users, and for max-min a linear program. If the
    /// utility is not concave, it tries several starts and exchange moves.
    #[default]
    Auto,
    /// Steps towards the vertex that is best for the objective's tangent. With curvature `C`, the error is at most
    /// `2C/(t + 2)` (Jaggi, ["Revisiting Frank-Wolfe"](https://proceedings.mlr.press/v28/jaggi13.html)). It keeps no
    /// history, and zigzags near the optimum. For a portfolio it is the paper's Algorithm 2.
    #[doc(alias("conditional gradient", "Frank-Wolfe"))]
    FrankWolfe,
    /// Frank-Wolfe with the step `2/(t + 2)`, which needs no evaluation. The other variants search along their line.
    OpenLoop,
    /// Steps towards the best vertex or away from the worst in use, whichever is steeper. It stores the vertices in
    /// use, and converges linearly for strongly concave objectives on polytopes (Lacoste-Julien and Jaggi, ["On the
    /// Global Linear Convergence of Frank-Wolfe Optimization Variants"](https://arxiv.org/abs/1511.05932)).
    AwayStep,
    /// Moves weight from the worst vertex in use to the best one. Its source and rate are those of away steps.
    Pairwise,
    /// `x ← P(x + s·∇f(x))`, with `P` the [projection](FeasibleSet::project) and `s` found by backtracking. The error
    /// falls as `1/t`.
    ProjectedGradient,
    /// Projected gradient with Nesterov's momentum, in the form that keeps every point feasible, restarted when the
    /// value falls. The error falls as `1/t²` (Beck and Teboulle, ["A Fast Iterative Shrinkage-Thresholding
    /// Algorithm for Linear Inverse Problems"](https://doi.org/10.1137/080716542)).
    #[doc(alias("FISTA", "Nesterov"))]
    Accelerated,
    /// Projected gradient with Barzilai-Borwein steps, which may lose value for a while (Birgin, Martínez and
    /// Raydan, ["Nonmonotone Spectral Projected Gradient Methods on Convex
    /// Sets"](https://doi.org/10.1137/S1052623497330963)).
    #[doc(alias("SPG", "Barzilai-Borwein"))]
    Spectral,
    /// `x ← x·exp(η·∇f)` and an [entropic projection](FeasibleSet::project_exp), with `η` found by backtracking (Beck
    /// and Teboulle, ["Mirror descent and nonlinear projected subgradient methods for convex
    /// optimization"](https://doi.org/10.1016/S0167-6377%2802%2900231-6)). The error falls as `1/t`, and points have
    /// no exact zeros.
    #[doc(alias("exponentiated gradient"))]
    MirrorDescent,
    /// For a portfolio only: buy whole users in order of impressions per cost. It is exact for linear utility.
    RuleOfThumb,
}

impl Method {
    /// The set must have the projection that the method needs.
    pub(crate) fn stepper<'a>(
        self,
        set: &'a dyn FeasibleSet,
        start: &[f64],
    ) -> Result<Box<dyn Stepper + 'a>, Error> {
        let frank_wolfe = |variant| Box::new(FrankWolfeStepper::new(variant, start));
        Ok(match self {
            Self::FrankWolfe => frank_wolfe(Variant::Plain),
            Self::OpenLoop => frank_wolfe(Variant::OpenLoop),
            Self::AwayStep => frank_wolfe(Variant::AwayStep),
            Self::Pairwise => frank_wolfe(Variant::Pairwise),
            Self::ProjectedGradient => Box::new(Backtracking::new(set, false)),
            Self::Accelerated => Box::new(Backtracking::new(set, true)),
            Self::Auto | Self::Spectral => Box::new(Spectral::new(set, f64::INFINITY)),
            Self::MirrorDescent => Box::new(MirrorStepper::new(set)),
            Self::RuleOfThumb => {
                let expected = "another one outside a portfolio";
                return Err(check::invalid("method", "the rule of thumb", expected).into());
            }
        })
    }
}
