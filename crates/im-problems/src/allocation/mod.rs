//! How to split a budget over channels whose effect is uncertain.

mod answer;
mod channels;
mod evidence;
mod market;
mod problem;
mod rates;
mod run;
mod target;

pub use self::answer::{AllocationAnswer, ComparedPlan, ComparedPlans, LoweredEdge};
use self::market::Market;
pub use self::problem::{AllocationObjective, AllocationProblem};
use self::run::Run;
use crate::Error;
use crate::input::Reading;
use crate::options::Declared;

impl AllocationProblem<'_> {
    /// Finds the plan.
    ///
    /// # Errors
    /// If a file is not understood, a label is unknown, or an option is out of range or does not suit
    /// the objective.
    pub fn solve(&self) -> Result<AllocationAnswer, Error> {
        self.check_given()?;
        let mut reading = Reading::new(&self.files);
        let market = Market::new(self, &mut reading)?;
        reading.check_used()?;
        Run::new(&market, self, &mut reading)?.answer(reading)
    }
}

#[cfg(feature = "front")]
impl crate::front::Ask for AllocationProblem<'static> {
    type Answer = AllocationAnswer;

    fn offers(option: &crate::options::Keyword) -> bool {
        option.section != "Graph" || option.name == "repeats"
    }

    fn ask(mut self, call: &crate::front::Call) -> Result<AllocationAnswer, Error> {
        call.apply(&mut self.files, &mut self.limits);
        self.plot(call.plot).solve()
    }
}
