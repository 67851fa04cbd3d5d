//! Whose openness to persuasion is worth changing.

mod answer;

use std::path::PathBuf;
use std::time::Instant;

use im_core::{Limits, check};
use im_graph::Graph;
use im_opinion::{Agents, FriedkinJohnsen, Method, Persuade, Start, random_ties};

pub use self::answer::OpinionAnswer;
use crate::error::{ensure, unsuitable};
use crate::input::{Reading, nodes};
use crate::options::options;
use crate::{Amounts, Choice, Configure, Error, Files, Input, Weights};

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
#[derive(Debug, Clone)]
#[must_use]
pub struct OpinionProblem<'a> {
    graph: Input<Graph>,
    agents: Option<Input<(Vec<String>, Agents)>>,
    options: Options,
    limits: Limits<'a>,
}

options! {
    Options for OpinionProblem<'_> {
        /// How change is measured: the p of an ℓp norm, or 0 to count the agents changed.
        norm: f64,
        /// The most change allowed, in that norm.
        budget: f64,
        /// In place of `budget`, a share of what the optimum without a budget would change.
        budget_share: f64,
        /// Raises opinions. The default is to lower them.
        maximize: bool,
        /// How to choose the resistances. The default is projected gradient descent.
        method: Method,
        /// Where the descent begins. The default is both.
        start: Start,
        /// The relative change at which a descent stops. The default is 1e-4.
        tolerance: f64,
        /// The strengths of the ties. The default is the graph's weights, or all equal.
        weights: Weights,
        /// In place of `weights`, draws them as the paper does: uniform, and the same both ways.
        random_ties: bool,
        /// Also computes the opinions before the change, for the picture.
        plot: bool,
        /// How to read the files.
        files: Files,
        /// Determines random ties and agents. The default is 0.
        rng_seed: u64,
    }
}

impl<'a> OpinionProblem<'a> {
    /// The problem on a graph or its file. By default the agents are drawn at random.
    pub fn new(graph: impl Into<Input<Graph>>) -> Self {
        let (agents, options, limits) = Default::default();
        Self { graph: graph.into(), agents, options, limits }
    }

    /// The agents, and their labels in the same order. Every node needs one.
    pub fn agents(self, labels: impl IntoIterator<Item: ToString>, agents: Agents) -> Self {
        let labels = labels.into_iter().map(|label| label.to_string()).collect();
        Self { agents: Some(Input::Memory((labels, agents))), ..self }
    }

    /// The same, from a table that [`Agents::read`] takes.
    pub fn agents_file(self, path: impl Into<PathBuf>) -> Self {
        Self { agents: Some(Input::File(path.into())), ..self }
    }

    im_core::limit_setters!('a, max_iterations, "steps of the solver");

    /// Chooses the resistances.
    ///
    /// # Errors
    /// If a file is not understood, an agent is unknown or missing, an option is out of range, or the
    /// equilibrium cannot be computed.
    pub fn solve(&self) -> Result<OpinionAnswer, Error> {
        let (options, solver) = (&self.options, self.solver()?);
        let mut reading = Reading::new(&options.files);
        let (graph, agents) = self.read(&mut reading)?;
        reading.assume(if options.maximize == Some(true) {
            "raising opinions"
        } else {
            "lowering opinions"
        });
        reading.check_used()?;

        let started = Instant::now();
        let model = FriedkinJohnsen::new(&graph, agents).build()?;
        let found = solver.run(&model)?;
        let seconds = started.elapsed().as_secs_f64();
        let initial = &model.agents().resistances;
        let before =
            (options.plot == Some(true)).then(|| model.equilibrium(initial)).transpose()?;
        let heuristic =
            options.norm < Some(1.0) || options.method.unwrap_or_default() != Method::default();
        Ok(OpinionAnswer {
            initial_value: found.initial_value,
            value: found.value,
            bound: found.bound,
            budget: found.budget,
            spent: found.spent,
            changed: initial.iter().zip(&found.resistances).filter(|(old, new)| old != new).count(),
            resistance: Amounts { labels: graph.labels().clone(), numbers: found.resistances },
            heuristic,
            local: !answer::reaches(found.value, found.bound),
            stationarity: found.stationarity,
            iterations: found.iterations,
            stop: found.stop,
            seconds,
            assumptions: reading.assumptions,
            agents: Some(model.agents().clone()),
            equilibrium: found.opinions,
            initial_equilibrium: before.map(|before| before.opinions).unwrap_or_default(),
            progress: found.trace,
        })
    }

    fn solver(&self) -> Result<Persuade<'a>, Error> {
        let options = &self.options;
        let solver = match (options.norm, options.budget, options.budget_share) {
            (Some(norm), Some(budget), None) => Persuade::new(norm, budget),
            (Some(norm), None, Some(share)) => Persuade::with_share(norm, share),
            _ => {
                return Err(unsuitable("--norm is needed, with either --budget or --budget-share"));
            }
        };
        Ok(solver
            .maybe(options.maximize, Persuade::maximize)
            .maybe(options.method, Persuade::method)
            .maybe(options.start, Persuade::start)
            .maybe(options.tolerance, Persuade::tolerance)
            .limits(self.limits.clone()))
    }

    fn read(&self, reading: &mut Reading) -> Result<(Graph, Agents), Error> {
        let (weights, rng_seed) = (self.options.weights, self.options.rng_seed.unwrap_or(0));
        let graph = if self.options.random_ties == Some(true) {
            ensure(weights.is_none(), "--random-ties cannot be used with --weights")?;
            reading.assume("tie strengths drawn uniformly from 0 to 1");
            random_ties(&reading.unweighted_graph(&self.graph, None)?, rng_seed)?
        } else {
            reading.weighted_graph(&self.graph, weights, None, rng_seed)?
        };
        let agents = match &self.agents {
            Some(Input::File(path)) => reading.noted_table(path, Agents::COLUMNS, |table| {
                Agents::from_table(table, graph.labels())
            })?,
            Some(Input::Memory((labels, agents))) => in_node_order(&graph, labels, agents.clone())?,
            None => {
                reading.assume(
                    "no --agents: opinions and resistances drawn at random, by the paper's recipe",
                );
                Agents::random(graph.node_count(), rng_seed)
            }
        };
        Ok((graph, agents))
    }
}

fn in_node_order(graph: &Graph, labels: &[String], mut agents: Agents) -> Result<Agents, Error> {
    let ids = nodes::ids(graph.labels(), "agents", labels)?;
    check::length("the list of the agents' labels", ids.len(), graph.node_count())?;
    let Agents { opinions, resistances, min_resistances, max_resistances, weights, .. } =
        &mut agents;
    for column in [opinions, resistances, min_resistances, max_resistances, weights] {
        check::length("a list of the agents' numbers", column.len(), ids.len())?;
        for (&id, number) in ids.iter().zip(column.clone()) {
            column[id as usize] = number;
        }
    }
    Ok(agents)
}
