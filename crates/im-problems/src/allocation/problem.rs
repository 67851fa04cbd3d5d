//! The options of an allocation.

use im_core::Prior;
use im_files::Source;
use im_submodular::allocation::{Instance, Method, Uncertainty};

use crate::input::{Data, nodes};
use crate::options::{choices, options, parsed};
use crate::{Choice, Files, Input, Pair};

choices! {
    /// What an allocation is planned for.
    pub enum AllocationObjective {
        Nominal = "nominal": "The estimates are right",
        Expected = "expected": "The mean over the posterior",
        Robust = "robust": "The worst case",
    }
}

impl Choice for Method {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Auto, "auto", "A bundle method against the exact adversary"),
        (
            Self::Subgradient { fineness: 0.05, inner_iterations: 100 },
            "subgradient",
            "The paper's method, against an adversary on a grid",
        ),
    ];
}

impl Data for Instance {}

parsed!(Uncertainty, "SET", Self::to_string);

options! {
    /// Splits a budget over channels.
    ///
    /// A table with a column of costs, such as an advertising platform's export, is planned in money.
    ///
    /// ```
    /// use im_problems::AllocationProblem;
    /// use im_submodular::allocation::Instance;
    ///
    /// let trials = Instance::from_observations([("tv", "ana", 9, 1), ("web", "ana", 1, 9)])?;
    /// let answer = AllocationProblem::new(trials).budget(2.0).caps([("tv", 1.5)]).solve()?;
    /// assert_eq!(answer.allocation.get("tv"), Some(1.5));
    /// # Ok::<(), im_problems::Error>(())
    /// ```
    pub struct AllocationProblem<'a> {
        "Allocation" {
            /// An advertising export with costs; or a table of channel, customer[, size], and successes with failures
            /// or trials, or probability[, lower].
            table: Input<Instance> => { position: Some(0), is_required: true },
            /// The total to spend: money, if the table has costs or `channels` gives prices.
            pub budget: f64 => { is_required: true },
            /// In place of `budget`, the value to win with the least money.
            pub target: f64 => { instead_of: &["budget"] },
            /// With costs: no channel gets more than this many times its past spend, or its past share of a larger
            /// budget. The default is 3.
            pub max_growth: f64,
            /// A table of channel, price, cap, min, min spend, max spend. The default is a price of 1, and no limits.
            pub channels | channels_file: Source => { key: Some("channel") },
            /// What to plan for. The default is robust with `uncertainty`, and else expected.
            pub objective: AllocationObjective,
            /// How wrong the estimates may be: dnorm:G or ellipsoid:G. The default is dnorm at 5% of the edges, and
            /// with costs at least 1.
            pub uncertainty: Uncertainty,
            /// The Beta prior for counts, as A successes and B failures. The default is to fit it.
            pub prior: Prior,
            /// Also finds all three plans, and their values under all three objectives.
            pub compare: bool = false,
            /// Also lists the probabilities that the adversary chooses against the plan.
            pub adversary: bool = false,
            /// How to find a robust plan.
            pub method: Method = Method::Auto,
            /// The spacing of the subgradient method's grid. The default is 0.05.
            pub fineness: f64,
        }
        "Run" {
            /// The relative gap at which the solver stops. The default is 1e-7, and 5e-5 for robust plans; for those
            /// on over 100 channels with costs it is 5e-3.
            pub tolerance: f64,
        }
    }
    limits max_iterations: "steps of the solver; the default is 2,000, and 200 for subgradient";
    groups { files: Files }
    draws "Also finds the value of other budgets, for the picture.";
    private { prices: Vec<(String, f64)>, minimums: Vec<(String, f64)>, caps: Vec<(String, f64)> }
}

impl AllocationProblem<'_> {
    /// The problem for an instance, or for the file or the table that has one or an export with costs.
    pub fn new(table: impl Into<Input<Instance>>) -> Self {
        Self::default().table(table)
    }

    /// `(channel, price)` for the channels whose price is not 1. If the table has costs or sizes, it is the
    /// price of one impression. This list and the next two replace entries of the table of channels.
    pub fn prices(mut self, prices: impl IntoIterator<Item: Pair>) -> Self {
        self.prices = nodes::pairs(prices);
        self
    }

    /// `(channel, amount)` for the channels that may get at most that amount.
    pub fn caps(mut self, caps: impl IntoIterator<Item: Pair>) -> Self {
        self.caps = nodes::pairs(caps);
        self
    }

    /// `(channel, amount)` for the channels that must get at least that amount.
    ///
    /// ```
    /// use im_problems::AllocationProblem;
    /// use im_submodular::allocation::Instance;
    ///
    /// let trials = Instance::from_observations([("tv", "ana", 9, 900), ("web", "ana", 0, 40)])?;
    /// let problem = AllocationProblem::new(trials).minimums([("web", 3)]);
    /// assert_eq!(problem.budget(10.0).solve()?.allocation.get("web"), Some(3.0));
    /// # Ok::<(), im_problems::Error>(())
    /// ```
    pub fn minimums(mut self, minimums: impl IntoIterator<Item: Pair>) -> Self {
        self.minimums = nodes::pairs(minimums);
        self
    }
}
