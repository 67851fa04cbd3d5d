//! What is proved of a set of seeds: the bound for methods that bring none, and the words for it all.

use im_core::{Limits, Selection, Stop};
use im_direct_search::Certify;
use im_files::{Message, say};

use super::method::{Method, SeedMethod};
use super::task::Task;
use crate::Error;
use crate::options::Configure;

/// With dearer tangents a bound takes over a few seconds, and has to be asked for.
const CHEAP_TANGENT: f64 = 1e7;

impl Task<'_> {
    pub(super) fn can_bound(&self) -> bool {
        self.model.objective().capabilities().relaxation.is_some()
    }

    fn should_bound(&self) -> bool {
        let cost = self.model.objective().capabilities().tangent_cost;
        self.problem.prove || cost.is_none_or(|cost| cost <= CHEAP_TANGENT)
    }

    /// Gives `found` a bound under the problem's rules, if it has none and the model offers one.
    pub(super) fn certify(&self, found: &mut Selection) -> Result<(), Error> {
        let is_wanted = found.bound.is_none() && found.stop != Stop::Cancelled;
        if !(is_wanted && self.can_bound() && self.should_bound()) {
            return Ok(());
        }
        let limits = &self.problem.limits;
        let left = limits.time_limit().map(|limit| limit.saturating_sub(self.started.elapsed()));
        let limits = limits.for_scoring(found.stop).maybe(left, Limits::time);
        let certified =
            self.problem.ranks.search(self.model.objective(), &limits, |objective, limits| {
                Certify::new(&found.seeds)
                    .maybe(self.problem.k, Certify::k)
                    .maybe(self.budget(), |certify, (costs, budget)| certify.budget(costs, budget))
                    .maybe(self.candidates.as_ref(), Certify::candidates)
                    .chosen(&self.chosen)
                    .limits(limits.clone())
                    .run(&self.graph, objective)
            })?;
        let is_best = certified.guarantee == Some(1.0);
        found.set_bound(if is_best { Some(found.value) } else { certified.bound });
        Ok(())
    }

    /// What is proved, in words.
    pub(super) fn evidence(&self, found: &Selection) -> String {
        let among = if self.is_restricted { " among the candidates" } else { "" };
        let (surely, on) = match found.std_error {
            Some(_) => (", with high probability", " on the search's own runs"),
            None => ("", ""),
        };
        if found.guarantee == Some(1.0) && self.can_bound() {
            return format!("no set{among} is better");
        }
        let share = found
            .guarantee
            .map(|share| format!("at least {} of the best spread{among}{surely}", percent(share)));
        let swaps = found.proved_distance.map(|distance| match distance / 2 {
            1 => format!("no single swap{among} improves this set{on}"),
            swaps => format!("no exchange of up to {swaps} seeds{among} improves this set{on}"),
        });
        match (share, swaps) {
            (Some(share), Some(swaps)) => format!("{share}; {swaps}"),
            (Some(only), None) | (None, Some(only)) => only,
            (None, None) => "none: a better set may be one swap away".to_owned(),
        }
    }

    /// How to ask for the evidence that was left out to save time.
    pub(super) fn missing_evidence(&self, found: &Selection) -> Option<Message> {
        let is_unlimited = !self.problem.limits.start().is_limited();
        match (self.problem.chosen_method(), found.stop) {
            (Method::Named(SeedMethod::Auto | SeedMethod::Opim), stop) if self.can_sample() => match stop {
                Stop::Stalled if found.bound.is_some() => {
                    Some("more samples would hardly prove more: the gap is to a bound that may buy parts of seeds".into())
                }
                Stop::Stalled if found.proved_distance.is_none() => {
                    Some(say!("the search ended early to save time; with {time_limit} it goes on"; time_limit))
                }
                Stop::WorkLimit if is_unlimited => {
                    Some(say!("a higher guarantee would take several times as long; {guarantee} asks for it"; guarantee = "0.95"))
                }
                Stop::MemoryLimit => Some(say!("more samples would pass {memory_limit}"; memory_limit)),
                _ => None,
            },
            (Method::Named(SeedMethod::Auto), Stop::Stalled) => Some(
                say!("proving that no single swap helps would take far longer; {prove} asks for it"; prove = true),
            ),
            (Method::Named(SeedMethod::Auto), Stop::WorkLimit) if is_unlimited => Some(
                say!("{guarantee} is not proved; with {time_limit} the search can go on for longer"; guarantee, time_limit),
            ),
            (Method::Named(SeedMethod::Exact), Stop::WorkLimit) if is_unlimited => Some(
                say!("the optimum is not proved; with {time_limit} the search can go on for longer"; time_limit),
            ),
            _ if found.bound.is_none() && self.can_bound() && !self.should_bound() => Some(
                say!("a bound on the best spread takes a while on this graph; {prove} asks for it"; prove = true),
            ),
            _ if found.bound.is_none() && self.can_bound() && self.problem.target.is_none() => {
                Some("the run ended before it had a bound on the best spread".into())
            }
            _ => None,
        }
    }
}

/// A proved share, rounded down.
pub(crate) fn percent(share: f64) -> String {
    format!("{:.1}%", (1000.0 * share).floor() / 10.0)
}
