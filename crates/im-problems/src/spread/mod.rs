//! The influence of given seeds.

mod answer;
mod cache;

use std::sync::Arc;
use std::time::Instant;

use im_core::{NodeId, Ranks};
use im_diffusion::{Activation, CascadeModel, Simulate};
use im_files::Source;
use im_graph::{Graph, WeightScheme};

pub use self::answer::{SpreadAnswer, TraceStep};
use self::cache::{Cache, Key};
use crate::error::require;
use crate::input::Reading;
use crate::input::nodes::NodeList;
use crate::model::{Offer, RANDOM_SOURCE, Scored};
use crate::options::{Configure, Declared, options};
use crate::reach::Reach;
use crate::{Amounts, Error, Files, Input, Model, ModelKind, Weights};

options! {
    use graph;
    /// Computes the influence of given seeds.
    ///
    /// On a graph in memory, a problem and its clones keep the last model that was built without tables. To score many
    /// sets, clone one problem for each.
    ///
    /// ```
    /// use im_graph::{Direction, Graph};
    /// use im_problems::{Model, SpreadProblem};
    ///
    /// let graph = Graph::builder(Direction::Directed).build([(7, 8, 0.5)])?;
    /// let answer = SpreadProblem::new(graph).model(Model::ic()).seeds([7]).solve()?;
    /// assert!((answer.value - 1.5).abs() < 0.02);
    /// # Ok::<(), im_problems::Error>(())
    /// ```
    pub struct SpreadProblem<'a> {
        "Spread" {
            /// The seeds. An entry that is no label is split at its commas.
            pub seeds | seeds_file: NodeList => { position: Some(1), is_required: true },
            /// In place of `seeds`, starts each run at one random node.
            pub random_source: bool = false => { instead_of: &["seeds", "seeds_file"] },
            /// In place of `runs`, simulates until the standard error is this share of the value.
            pub precision: f64 => { instead_of: &["runs"] },
            /// Also estimates each node's chance of being reached.
            pub probabilities: bool = false,
            /// Also lists who activated whom, and when, in one run.
            pub trace: bool = false,
            /// In an epidemic, also counts the nodes in each state over time, with 5%, 50% and 95% quantiles.
            pub curve: bool = false,
        }
    }
    limits max_runs: "runs of a random model";
    groups { model: Model<'a>, files: Files }
    draws "SIR, SIS: also computes the curve, for the picture.";
    private { cache: Arc<Cache>, ranks: Ranks }
}

impl SpreadProblem<'_> {
    /// Shares the runs among processes, which must all solve this problem on the same data.
    pub fn ranks(self, ranks: &Ranks) -> Self {
        Self { ranks: ranks.clone(), ..self }
    }

    /// Evaluates the seeds.
    ///
    /// # Errors
    /// If a file is not understood, a label is unknown, or an option is out of range or does not suit the model.
    pub fn solve(&self) -> Result<SpreadAnswer, Error> {
        let (mut reading, input) = self.open()?;
        let (rng_seed, key) = (self.rng_seed, self.cache_key());
        input.check_shared(&self.ranks)?;
        let (graph, kind) = self.cache.graph.get(&key, &mut reading, |reading| {
            self.model.read_graph(reading, &input, (self.weights, rng_seed), None)
        })?;
        let model = self.model.clone().kind(kind);
        let seeds = reading.optional_nodes(&graph, "seeds", &self.seeds)?;
        let started = Instant::now();
        let built = match key {
            Some(_) => self
                .cache
                .model
                .get(&key, &mut reading, |reading| model.build_named(&graph, rng_seed, reading))?,
            None => model.build(&graph, rng_seed, &mut reading)?,
        };
        if self.random_source {
            reading.assume(RANDOM_SOURCE);
        }
        reading.check_used()?;
        reading.check_ranks(&self.ranks, &graph, || self.texts())?;
        if self.curve {
            let has_curve = built.runs().is_some_and(|model| model.epidemic().is_some());
            require(has_curve, "curve", ModelKind::offering(Offer::Curve))?;
        }

        let reach = Reach::new((&graph, &*built), seeds.as_deref(), rng_seed, &self.limits);
        let answer = if let Some(cascade) = built.runs() {
            self.simulate(&graph, cascade, seeds)?
        } else {
            let needs_runs = ["random_source", "precision", "probabilities", "trace"];
            if let Some(option) =
                self.given().into_iter().find(|option| needs_runs.contains(option))
            {
                return Err(Error::Needs { option, needs: ModelKind::offering(Offer::Runs) });
            }
            let Scored { value, std_error, .. } =
                built.score(&seeds.unwrap_or_default(), rng_seed, &self.limits, &self.ranks)?;
            let note = (value == 0.0)
                .then(|| built.explain_zero())
                .flatten()
                .map(|note| reading.spell(note));
            SpreadAnswer { value, std_error, note, ..SpreadAnswer::default() }
        };
        Ok(SpreadAnswer {
            seconds: started.elapsed().as_secs_f64(),
            unit: built.unit(),
            assumptions: reading.assumptions,
            reach: Some(reach),
            ..answer
        })
    }

    /// All that the weights and the model depend on. There is no key if that includes a file or a table.
    fn cache_key(&self) -> Option<Key> {
        let are_weights_random = matches!(
            self.weights,
            Some(Weights::Scheme(WeightScheme::Trivalency | WeightScheme::Uniform(..)))
        );
        let is_ready = matches!(self.graph, Some(Input::Memory(_))) && self.model.has_no_data();
        // A spread takes the number of runs from the options, and not from the model.
        let model = self.model.clone().runs(self.model.runs.map(|runs| runs.min(1)));
        is_ready.then(|| Key {
            options: [model.texts(), self.files.texts()].concat(),
            weights: self.weights,
            rng_seed: are_weights_random.then_some(self.rng_seed),
            front: self.files.front,
        })
    }

    fn simulate(
        &self,
        graph: &Graph,
        model: &CascadeModel,
        seeds: Option<Vec<NodeId>>,
    ) -> Result<SpreadAnswer, Error> {
        let has_curve = self.curve || (self.plot && model.epidemic().is_some());
        let simulate = seeds
            .map_or_else(Simulate::random_source, Simulate::new)
            .maybe(self.model.runs, Simulate::runs)
            .maybe(self.precision, Simulate::precision)
            .probabilities(self.probabilities)
            .curve(has_curve)
            .rng_seed(self.rng_seed)
            .ranks(&self.ranks)
            .limits(self.limits.clone());
        // A run that is too long to list should fail before the others are made.
        let trace = self.trace.then(|| trace_of(&simulate, graph, model)).transpose()?;
        let estimate = simulate.run(model)?;
        let chances = graph.labels().iter().zip(estimate.probabilities);
        let note = |count| {
            format!(
                "a limit ended {count} of the runs before the horizon, and they count as they stood then"
            )
        };
        Ok(SpreadAnswer {
            value: estimate.value,
            std_error: Some(estimate.std_error),
            rival_value: estimate.rival_value,
            rival_std_error: estimate.rival_std_error,
            probabilities: self.probabilities.then(|| Amounts::ranked(chances)).transpose()?,
            curve: has_curve.then_some(estimate.curve),
            trace,
            note: estimate.unfinished_runs.map(note),
            runs: Some(estimate.runs),
            stop: Some(estimate.stop),
            ..SpreadAnswer::default()
        })
    }
}

/// The first run, with its times if it has any.
fn trace_of(
    simulate: &Simulate,
    graph: &Graph,
    model: &CascadeModel,
) -> Result<Vec<TraceStep>, Error> {
    let label = |node| graph.label(node).to_owned();
    let step = |Activation { node, by, step, time, recovery, rival, .. }| TraceStep {
        node: label(node),
        by: by.map(label),
        step,
        time,
        recovery,
        rival,
    };
    Ok(simulate.trace(model, 0)?.into_iter().map(step).collect())
}

#[cfg(feature = "front")]
impl crate::front::Ask for SpreadProblem<'static> {
    type Answer = SpreadAnswer;

    const WORK: &str = "runs";
    const IS_SHARED: bool = true;

    fn forget(&mut self) {
        self.cache = Arc::default();
    }

    fn ask(mut self, call: &crate::front::Call) -> Result<SpreadAnswer, Error> {
        call.apply(&mut self.files, &mut self.limits);
        self.plot(call.plot).ranks(call.ranks).solve()
    }
}
