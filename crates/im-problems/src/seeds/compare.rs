//! Several methods on one seed problem, scored alike.

use std::fmt;
use std::sync::Arc;
use std::time::Instant;

use im_core::{Selection, Stop};
use im_files::{Frame, rounded, say};

use super::evidence::percent;
use super::method::{Method, SeedMethod};
use super::optimizer::SeedOptimizer;
use super::problem::SeedProblem;
use super::task::Task;
use crate::error::ensure;
use crate::options::options;
use crate::report::{Report, named, plus_minus};
use crate::{Answer, Error};

options! {
    /// Chooses seeds by several methods, each with the whole of any limit, and scores them by one evaluator.
    ///
    /// ```
    /// use im_problems::{CompareProblem, SeedMethod, SeedProblem};
    ///
    /// let problem = SeedProblem::new(im_graph::generate::Lfr::new(200).generate()?).k(4);
    /// let answer = CompareProblem::new(problem).methods([SeedMethod::Random, SeedMethod::Nads]).solve()?;
    /// assert_eq!(answer.methods[0].method, "nads");
    /// # Ok::<(), im_problems::Error>(())
    /// ```
    pub struct CompareProblem<'a> {
        "Choice" {
            /// The methods, each with the whole of any limit. The default is auto, a rival and some heuristics.
            pub methods: Vec<SeedMethod>,
        }
    }
    groups { problem: SeedProblem<'a> }
    private { own: Vec<Method<'a>> }
}

/// The methods of a comparison.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct CompareAnswer {
    /// The time taken by all, without reading the graph.
    pub seconds: f64,
    /// The methods, the best first.
    pub methods: Vec<ComparedMethod>,
    /// What the values count, in words.
    #[cfg_attr(feature = "serde", serde(default))]
    pub unit: String,
    /// Why the values are unsure, if they are.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub note: Option<String>,
    /// The decisions that were made for you.
    pub assumptions: Vec<String>,
}

/// What one method found.
#[derive(Debug, Clone)]
#[cfg_attr(feature = "serde", derive(serde::Serialize, serde::Deserialize))]
#[non_exhaustive]
pub struct ComparedMethod {
    /// The method's name.
    pub method: String,
    /// What that was, if it is `auto`.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub algorithm: Option<String>,
    /// The seeds' labels.
    pub seeds: Vec<String>,
    /// Their influence.
    #[cfg_attr(feature = "serde", serde(with = "im_core::float"))]
    pub value: f64,
    /// Its standard error, if the model is random.
    pub std_error: Option<f64>,
    /// A value that no allowed seeds exceed. Under GIP it is the lowest that any method reached.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub bound: Option<f64>,
    /// A share of the optimum that the seeds are proved to reach.
    #[cfg_attr(feature = "serde", serde(default, skip_serializing_if = "Option::is_none"))]
    pub guarantee: Option<f64>,
    /// How many sets were evaluated or sampled.
    pub evaluations: u64,
    /// Why the method ended.
    pub stop: Stop,
    /// The time that it took to choose.
    pub seconds: f64,
    /// Numbers of seeds and their values, for the picture.
    #[cfg_attr(feature = "serde", serde(skip))]
    pub(crate) curve: Vec<(usize, f64)>,
}

impl<'a> CompareProblem<'a> {
    /// A comparison on `problem`, whose own method plays no part.
    pub fn new(problem: SeedProblem<'a>) -> Self {
        Self::default().problem(problem)
    }

    /// Adds an optimizer, as [`SeedProblem::optimizer`] describes.
    pub fn optimizer(
        mut self,
        name: &str,
        optimizer: impl SeedOptimizer + Send + Sync + 'a,
    ) -> Self {
        self.own.push(Method::Own(name.to_owned(), Arc::new(optimizer)));
        self
    }

    /// Runs the methods one after another.
    ///
    /// # Errors
    /// As [`SeedProblem::solve`].
    pub fn solve(&self) -> Result<CompareAnswer, Error> {
        ensure(
            self.problem.target.is_none(),
            say!("methods are compared at one {k} or {budget}"; k, budget),
        )?;
        let with_own = |named: Vec<SeedMethod>| {
            Vec::from_iter(named.into_iter().map(Method::Named).chain(self.own.clone()))
        };
        let (task, mut reading) =
            Task::new(&self.problem, &with_own(self.methods.clone().unwrap_or_default()))?;
        let all = with_own(
            self.methods
                .clone()
                .filter(|all| !all.is_empty())
                .unwrap_or_else(|| usual_methods(&task)),
        );
        task.check_options(&all, &mut reading)?;
        let mut results = Vec::new();
        for method in &all {
            let started = Instant::now();
            let mut found = task.select(method)?;
            let seconds = started.elapsed().as_secs_f64();
            task.rescore(&mut found, None)?;
            results.push((method, found, seconds));
        }
        results.sort_by(|a, b| b.1.value.total_cmp(&a.1.value));
        if task.can_bound() {
            share_bound(&task, results.iter_mut().map(|result| &mut result.1).collect())?;
        }
        results
            .iter()
            .take(1)
            .try_for_each(|(method, best, _)| task.check_spreads(method, best))?;
        let seconds = task.started.elapsed().as_secs_f64();
        let mut methods = Vec::new();
        for (method, found, seconds) in results {
            methods.push(ComparedMethod {
                method: method.name(),
                algorithm: task.algorithm(method),
                seeds: task.labels(&found.seeds),
                value: found.value,
                std_error: found.std_error,
                bound: found.bound,
                guarantee: found.guarantee,
                evaluations: found.evaluations,
                stop: found.stop,
                seconds,
                curve: task.curve(&found)?,
            });
        }
        Ok(CompareAnswer {
            seconds,
            methods,
            unit: task.model.unit(),
            note: task.score_note().map(str::to_owned),
            assumptions: reading.assumptions,
        })
    }
}

/// Gives all answers, of which the best is first, the lowest bound that any has.
fn share_bound(task: &Task, mut answers: Vec<&mut Selection>) -> Result<(), Error> {
    if answers.iter().all(|found| found.bound.is_none()) {
        answers.first_mut().map_or(Ok(()), |best| task.certify(best))?;
    }
    let lowest = answers.iter().filter_map(|found| found.bound).reduce(f64::min);
    answers.into_iter().for_each(|found| found.set_bound(lowest));
    Ok(())
}

fn usual_methods(task: &Task) -> Vec<SeedMethod> {
    use SeedMethod::{Auto, Greedy, Imm, KCore, Nads, PageRank, Random, SingleDiscount};
    let has_rules = task.costs.is_some() || !task.chosen.is_empty();
    let is_submodular = task.model.objective().is_submodular();
    match (task.can_sample(), has_rules) {
        (true, true) if !is_submodular => vec![Auto],
        (true, false) if !is_submodular => vec![Auto, SingleDiscount, PageRank, KCore, Random],
        (true, true) => vec![Auto, Imm],
        (true, false) => vec![Auto, Imm, SingleDiscount, PageRank, KCore, Random],
        (false, true) => vec![Auto, Nads, Greedy],
        (false, false) => vec![Auto, Nads, SingleDiscount, PageRank, KCore, Random],
    }
}

impl fmt::Display for CompareAnswer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let best = self.methods.first().map_or(0.0, |entry| entry.value);
        let line = |entry: &ComparedMethod| {
            let value = entry
                .std_error
                .map_or_else(|| rounded(entry.value), |error| plus_minus(entry.value, error));
            let share = if best > 0.0 {
                format!("{:.1}%", 100.0 * entry.value / best)
            } else {
                "–".to_owned()
            };
            let seconds = format!("{:.3}", entry.seconds);
            [
                named(&entry.method, &entry.algorithm),
                value,
                share,
                entry.guarantee.map_or("–".to_owned(), percent),
                seconds,
                entry.stop.to_string(),
            ]
        };
        let columns = ["method", "value", "of the best", "guarantee", "seconds", "stop"];
        let bound = self.methods.iter().filter_map(|entry| entry.bound).reduce(f64::min);
        let error = self.methods.first().and_then(|best| best.std_error);
        Report::default()
            .grid("methods", columns, self.methods.iter().map(line))
            .list("values are", Some(&self.unit).filter(|unit| !unit.is_empty()))
            .seed_bound(bound, error)
            .list("note", &self.note)
            .finish(self.seconds, &self.assumptions, f)
    }
}

impl Answer for CompareAnswer {
    fn table(&self) -> Frame {
        let all = || self.methods.iter();
        Frame::new()
            .texts("method", all().map(|entry| &entry.method))
            .numbers("value", all().map(|entry| entry.value))
            .numbers("std_error", all().map(|entry| entry.std_error))
            .integers("evaluations", all().map(|entry| entry.evaluations))
            .numbers("seconds", all().map(|entry| entry.seconds))
    }
}

#[cfg(feature = "front")]
impl crate::front::Ask for CompareProblem<'static> {
    type Answer = CompareAnswer;

    const WORK: &str = "sets";
    const IS_SHARED: bool = true;

    fn offers(option: &crate::options::Keyword) -> bool {
        !matches!(option.name, "method" | "intervals" | "target")
    }

    fn ask(mut self, call: &crate::front::Call) -> Result<CompareAnswer, Error> {
        call.apply(&mut self.problem.files, &mut self.problem.limits);
        Self { problem: self.problem.plot(call.plot).ranks(call.ranks), ..self }.solve()
    }
}
