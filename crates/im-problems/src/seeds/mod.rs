//! Which nodes should start a cascade.

mod answer;
mod approximate;
mod compare;
mod evidence;
mod fallback;
mod gains;
mod intervals;
mod method;
mod optimizer;
mod problem;
mod samples;
mod select;
mod target;
mod task;

pub use self::answer::SeedAnswer;
pub use self::compare::{CompareAnswer, CompareProblem, ComparedMethod};
#[cfg(feature = "plot")]
pub(crate) use self::evidence::percent;
pub use self::method::SeedMethod;
pub use self::optimizer::SeedOptimizer;
pub use self::problem::SeedProblem;
pub use self::samples::SeedSamples;
use self::target::Least;
use self::task::Task;
use crate::Error;
use crate::model::Diffusion;

impl SeedProblem<'_> {
    /// Chooses the seeds, and scores them on runs that played no part in the choice.
    ///
    /// # Errors
    /// If a file is not understood, a label is unknown, or an option is out of range or does not suit
    /// the model or the method.
    pub fn solve(&self) -> Result<SeedAnswer, Error> {
        let method = self.chosen_method();
        let (task, mut reading) = Task::new(self, std::slice::from_ref(&method))?;
        task.check_options(std::slice::from_ref(&method), &mut reading)?;
        let interval_models = task.interval_models()?;
        let (found, least) = match self.target {
            Some(target) => task.reach(target, &method)?,
            None => (task.solve(&method)?, Least::default()),
        };
        task.check_spreads(&method, &found)?;
        let score = |model: &dyn Diffusion| {
            let limits = self.limits.for_scoring(found.stop);
            model.score(&found.seeds, task.rng_seed, &limits, &self.ranks).map(|score| score.value)
        };
        let [low_value, high_value] =
            interval_models.map(|model| model.as_deref().map(score).transpose());
        let answer = SeedAnswer::new(&task, found, &least, reading.assumptions)?;
        Ok(SeedAnswer { low_value: low_value?, high_value: high_value?, ..answer })
    }
}

#[cfg(feature = "front")]
impl crate::front::Ask for SeedProblem<'static> {
    type Answer = SeedAnswer;

    const WORK: &str = "sets";
    const IS_SHARED: bool = true;

    fn ask(mut self, call: &crate::front::Call) -> Result<SeedAnswer, Error> {
        call.apply(&mut self.files, &mut self.limits);
        self.plot(call.plot).ranks(call.ranks).solve()
    }
}
