//! IMM, which fixes its number of samples beforehand.

use std::f64::consts::{LN_2, SQRT_2};

use im_core::rules::Rules;
use im_core::{Limits, ReverseSampler, Selection, Stop, check};

use super::collection::SampleCollection;
use super::{Options, Task, option_setters};
use crate::Error;
use crate::coverage::{MOST_SETS, greedy_ratio};

/// IMM of Tang, Shi and Xiao, ["Influence Maximization in Near-Linear Time: A Martingale
/// Approach"](https://doi.org/10.1145/2723372.2723734).
///
/// A first phase halves a guess at the optimum until samples confirm it. That sets the number of
/// samples on which greedy selection reaches `1 − 1/e − ε`. They are drawn afresh, since reuse breaks
/// the proof. The expected time is that of [`Opim`](super::Opim), which usually needs far fewer samples
/// and has an example.
///
/// The seeds and the bound are then refined, and the seeds tested on fresh samples, as there. The result's `guarantee` is the better of the
/// two proofs, each of which gets half of δ.
#[derive(Debug, Clone)]
#[must_use]
#[doc(alias("RIS", "reverse influence sampling"))]
pub struct Imm<'a> {
    rules: Rules,
    options: Options,
    limits: Limits<'a>,
}

impl<'a> Imm<'a> {
    im_core::rule_setters!();

    fn with_rules(rules: Rules) -> Self {
        Self { rules, options: Options::default(), limits: Limits::default() }
    }

    option_setters!();

    /// Selects. A run that reaches a limit returns its best seeds with their weaker guarantee.
    ///
    /// # Errors
    /// If an option or a node is out of range, or if no limit is set and ε needs over 2³² samples.
    pub fn run(&self, sampler: &dyn ReverseSampler) -> Result<Selection, Error> {
        let task = Task { rules: &self.rules, options: &self.options, limits: &self.limits };
        let mut collection = SampleCollection::new(task, sampler)?;
        let (epsilon, ratio) = (collection.epsilon, greedy_ratio(&collection.constraints));
        let (choices, tail) = (collection.ln_choices(), (4.0 / collection.delta).ln());
        let guesses = collection.node_count().log2().ceil().max(1.0) + 1.0;
        let slack = SQRT_2 * epsilon;
        let to_confirm =
            (2.0 + 2.0 * slack / 3.0) * (choices + tail + guesses.ln()) / slack.powi(2);
        let root = ratio * (tail + LN_2).sqrt() + (ratio * (choices + tail + LN_2)).sqrt();
        let to_choose = 2.0 * (root / epsilon).powi(2);
        let least = self.options.epsilon * (to_choose / MOST_SETS as f64).sqrt();
        let has_limit = collection.monitor.is_limited() || self.options.memory_limit.is_some();
        let range = format_args!(
            "at least {least:.1e} unless a limit is set, since IMM would need over {to_choose:.0e} samples"
        );
        check::that(
            has_limit || self.options.epsilon >= least,
            "epsilon",
            self.options.epsilon,
            range,
        )?;

        // Guesses and bounds are shares of the total value.
        let (mut last, mut guess, a) = (None, 0.5, tail + (guesses + 1.0).ln());
        let (mut choice, stop) = loop {
            let (choice, limit) = collection.choose(to_confirm / guess, &mut last)?;
            collection.record(&choice, a);
            let at_least = choice.share() / (1.0 + slack);
            if let Some(stop) = limit {
                break (choice, stop);
            } else if at_least >= guess {
                collection.discard();
                let (choice, limit) = collection.choose(to_choose / at_least, &mut Some(choice))?;
                break (choice, limit.unwrap_or(Stop::Complete));
            } else if guess <= (-guesses).exp2() {
                break (choice, Stop::Stalled);
            }
            (last, guess) = (Some(choice), guess / 2.0);
        };
        if stop != Stop::Cancelled {
            collection.refine(&mut choice, None, 0.0, a)?;
        }
        let ([test], promised) =
            (collection.test([&choice.cover.seeds], choice.samples)?, collection.target());
        let (mut found, _) = collection.finish(&choice, test, a, stop)?;
        if stop == Stop::Complete {
            found.guarantee = found.guarantee.map(|tested| tested.max(promised));
        }
        Ok(found)
    }
}
