//! Whose openness to persuasion is worth changing.

mod agents;
mod answer;
mod scale;

use std::time::Instant;

use im_files::{Source, rounded, say};
use im_graph::Graph;
use im_opinion::{Agents, FriedkinJohnsen, Method, Persuade, Start, random_ties};

use self::agents::ListedAgents;
pub use self::answer::OpinionAnswer;
pub(crate) use self::scale::Scale;
use crate::input::Reading;
use crate::options::{Configure, name_of, options};
use crate::{Amounts, Choice, Error, Files, Input, Weights};

impl Choice for Method {
    const ALL: &[(Self, &str, &str)] = &[
        (
            Self::ProjectedGradient,
            "auto",
            "Projected gradient; for --norm 0, thresholding and swaps",
        ),
        (Self::GreedyUndo, "greedy-undo", "Undo the flattest changes of the unbudgeted optimum"),
        (Self::GreedyChange, "greedy-change", "Change the steepest agents"),
        (Self::ColumnSum, "column-sum", "Undo the changes of the least heard agents"),
    ];
}

impl Choice for Start {
    const ALL: &[(Self, &str, &str)] = &[
        (Self::Both, "both", "Both of the others, keeping the better end"),
        (Self::Initial, "initial", "The initial resistances"),
        (Self::Unbudgeted, "unbudgeted", "The projection of the optimum without a budget"),
    ];
}

options! {
    use graph;
    /// Moves public opinion by a limited change of resistances.
    ///
    /// ```
    /// use im_graph::{Direction, Graph};
    /// use im_opinion::Agents;
    /// use im_problems::OpinionProblem;
    ///
    /// let graph = Graph::builder(Direction::Undirected).build([("ana", "ben")])?;
    /// let problem = OpinionProblem::new(graph).agents(["ben", "ana"], Agents::new([0.0, 1.0], [0.5, 0.5]));
    /// let answer = problem.norm(1.0).budget(0.2).solve()?;
    /// assert!(answer.value < answer.initial_value && answer.resistance.get("ana") <= Some(0.5));
    /// # Ok::<(), im_problems::Error>(())
    /// ```
    pub struct OpinionProblem<'a> {
        "Opinion" {
            /// A table of agent, opinion[, resistance, min, max, weight], on any scale of opinions. By default the
            /// agents are drawn at random.
            pub agents | agents_file: Input<ListedAgents>,
            /// How change is measured: the p of a norm, inf, or 0 to count the agents changed.
            pub norm: f64 => { is_required: true },
            /// The most change allowed, in that norm.
            pub budget: f64 => { is_required: true },
            /// In place of `budget`, a share of what the optimum without a budget would change.
            pub budget_share: f64 => { instead_of: &["budget"] },
            /// Raises opinions. The default is to lower them.
            pub maximize: bool = false,
            /// How to choose the resistances.
            pub method: Method = Method::ProjectedGradient,
            /// Where the descent begins.
            pub start: Start = Start::Both,
            /// In place of `weights`, draws the strengths of the ties as the paper does: uniform, and the same both ways.
            pub random_ties: bool = false => { instead_of: &["weights"] },
        }
        "Run" {
            /// The relative change at which a descent stops. The default is 1e-4.
            pub tolerance: f64,
        }
    }
    limits max_iterations: "steps of the solver";
    groups { files: Files }
    draws "Also computes the opinions before the change, for the picture.";
}

impl<'a> OpinionProblem<'a> {
    /// The agents, and their labels in the same order. Every node needs one, and an agent who is no
    /// node has no ties. Opinions may be on any scale, and the answer is on the same.
    pub fn agents(self, labels: impl IntoIterator<Item: ToString>, agents: Agents) -> Self {
        let labels = labels.into_iter().map(|label| label.to_string()).collect();
        Self { agents: Some(Input::Memory((labels, agents))), ..self }
    }

    /// Chooses the resistances.
    ///
    /// # Errors
    /// If a file is not understood, an agent is missing, an option is out of range, or the
    /// equilibrium cannot be computed.
    pub fn solve(&self) -> Result<OpinionAnswer, Error> {
        let (maximize, method, solver) = (self.maximize, self.method, self.solver());
        let (mut reading, graph, agents) = self.read()?;
        let scale = Scale::of(&agents)?;
        if !scale.is_unit() {
            let (low, high) = scale::extremes(&agents.opinions);
            let range = format!("{} to {}", rounded(low), rounded(high));
            reading.assume(format!("opinions run from {range}, and results are on that scale"));
        }
        reading.assume(if maximize { "raising opinions" } else { "lowering opinions" });
        reading.check_used()?;

        let started = Instant::now();
        let model =
            FriedkinJohnsen::new(&graph, for_solver(&graph, agents.clone(), scale)).build()?;
        let found = solver.limits(scale.limits(&self.limits, maximize)).run(&model)?;
        let seconds = started.elapsed().as_secs_f64();
        // Judged from 0 to 1, so that it does not depend on where the user's scale has its zero.
        let local = !answer::reaches(found.value, found.bound);
        let found = scale.result(found, &agents.opinions, maximize);
        let initial = &agents.resistances;
        let initial_equilibrium = match self.plot {
            true => scale.opinions(&model.equilibrium(initial)?.opinions, &agents.opinions),
            false => Vec::new(),
        };
        let is_auto = method == Method::default();
        let heuristic = self.norm < Some(1.0) || !is_auto;
        let algorithm = match self.norm {
            Some(0.0) => "hard thresholding and swaps",
            _ => "projected gradient",
        };
        Ok(OpinionAnswer {
            initial_value: found.initial_value,
            value: found.value,
            unit: "as the sum of all opinions at equilibrium".to_owned(),
            bound: found.bound,
            budget: found.budget,
            spent: found.spent,
            changed: initial.iter().zip(&found.resistances).filter(|(old, new)| old != new).count(),
            resistance: Amounts { labels: graph.labels().clone(), numbers: found.resistances },
            heuristic,
            local,
            stationarity: found.stationarity,
            method: name_of(method),
            algorithm: is_auto.then(|| algorithm.to_owned()),
            iterations: found.iterations,
            stop: found.stop,
            seconds,
            assumptions: reading.assumptions,
            agents: Some(agents),
            equilibrium: found.opinions,
            initial_equilibrium,
            trace: found.trace,
        })
    }

    fn solver(&self) -> Persuade<'a> {
        let norm = self.norm.unwrap_or(f64::NAN);
        let solver = match self.budget_share {
            Some(share) => Persuade::with_share(norm, share),
            None => Persuade::new(norm, self.budget.unwrap_or(f64::NAN)),
        };
        solver
            .maximize(self.maximize)
            .method(self.method)
            .start(self.start)
            .maybe(self.tolerance, Persuade::tolerance)
    }

    fn read(&self) -> Result<(Reading, Graph, Agents), Error> {
        let ((mut reading, input), rng_seed) = (self.open()?, self.rng_seed);
        // A graph in memory has no repeats, so the rule is for the agents alone.
        if let (Input::Memory(_), Some(Input::Source(_))) = (&input, &self.agents) {
            reading.files.repeats = None;
        }
        let graph = if self.random_ties {
            reading.assume("tie strengths drawn uniformly from 0 to 1");
            random_ties(&reading.unweighted_graph(&input, None)?, rng_seed)?
        } else {
            reading.weighted_graph(&input, self.weights, rng_seed)?
        };
        let (graph, agents) = match &self.agents {
            Some(input) => {
                agents::read(&mut reading, graph, input, self.files.repeats.unwrap_or_default())?
            }
            None => {
                reading.assume(
                    say!("no {agents}: opinions and resistances drawn at random, by the paper's recipe"; agents),
                );
                let agents = Agents::random(graph.node_count(), rng_seed);
                (graph, agents)
            }
        };
        Ok((reading, graph, agents))
    }
}

/// The agents with opinions from 0 to 1. The resistance of one who listens to nobody has no effect,
/// and is fixed so that no budget goes to it.
fn for_solver(graph: &Graph, mut agents: Agents, scale: Scale) -> Agents {
    agents.opinions.iter_mut().for_each(|opinion| *opinion = scale.to_unit(*opinion));
    for node in graph.nodes().filter(|&node| graph.in_degree(node) == 0) {
        let agent = node as usize;
        let own = agents.resistances[agent];
        // Bounds that are wrong stay, for the model to refuse.
        if (agents.min_resistances[agent]..=agents.max_resistances[agent]).contains(&own) {
            agents.min_resistances[agent] = own;
            agents.max_resistances[agent] = own;
        }
    }
    agents
}

#[cfg(feature = "front")]
impl crate::front::Ask for OpinionProblem<'static> {
    type Answer = OpinionAnswer;

    fn ask(mut self, call: &crate::front::Call) -> Result<OpinionAnswer, Error> {
        call.apply(&mut self.files, &mut self.limits);
        self.plot(call.plot).solve()
    }
}
