//! The named attributes of an edge: which is its weight, and what they say of its direction.

use std::collections::BTreeSet;

use im_graph::{Direction, WeightMeaning};

use super::Found;
use super::columns::{MODEL, WEIGHT, read_later, weight_meaning};
use crate::table::{Field, ReadOptions, is_same_name};
use crate::{Error, Result};

/// So many names of ignored attributes are reported.
const MOST_REPORTED: usize = 20;

/// The names and values of a node's or an edge's attributes.
pub(super) type Pairs = Vec<(String, String)>;

#[derive(Default)]
pub(super) struct Attributes {
    asked: Option<Field>,
    chosen: Option<String>,
    ignored: BTreeSet<String>,
    pub(super) model: Option<WeightMeaning>,
    read_later: &'static [&'static str],
}

impl Attributes {
    pub(super) fn new(options: &ReadOptions) -> Self {
        let asked = options.field_of(WEIGHT).cloned();
        Self { asked, read_later: options.read_later, ..Self::default() }
    }

    /// The weight among one edge's names and values. All edges must have it under one name.
    pub(super) fn weight(
        &mut self,
        pairs: &[(impl AsRef<str>, impl AsRef<str>)],
        found: &Found,
        line: u64,
    ) -> Result<Option<f64>> {
        match self.weights(pairs, found, line)?[..] {
            [] => Ok(None),
            [weight] => Ok(Some(weight)),
            _ => Err(Error::column(line, "the edge has several weights")),
        }
    }

    /// As [`weight`](Self::weight), where an edge may have several.
    pub(super) fn weights(
        &mut self,
        pairs: &[(impl AsRef<str>, impl AsRef<str>)],
        found: &Found,
        line: u64,
    ) -> Result<Vec<f64>> {
        let pairs = || pairs.iter().map(|(name, value)| (name.as_ref(), value.as_ref()));
        let mut weights = Vec::new();
        for (name, value) in pairs() {
            if let Some(model) = WeightMeaning::of_model(value).filter(|_| MODEL.is_called(name)) {
                self.model = Some(model);
            } else if self.is_weight(name, pairs().map(|pair| pair.0), line)? {
                weights.push(found.weight(value, line)?);
            }
        }
        Ok(weights)
    }

    /// Whether `name` is that of the weight, on an edge whose attributes have `all` these names.
    pub(super) fn is_weight<'n>(
        &mut self,
        name: &str,
        mut all: impl Iterator<Item = &'n str>,
        line: u64,
    ) -> Result<bool> {
        let vagueness = |name: &str| (!WEIGHT.is_called(name), !WEIGHT.strict().answers_to(name));
        let is_weight = match &self.asked {
            Some(Field::Named(asked)) => is_same_name(asked, name),
            Some(_) => false,
            None if WEIGHT.is_called(name) => true,
            None => {
                let is_better = |other: &str| vagueness(other) < vagueness(name);
                WEIGHT.answers_to(name)
                    && !self.chosen.as_deref().is_some_and(is_better)
                    && !all.any(is_better)
            }
        };
        if is_weight {
            let chosen = self.chosen.get_or_insert_with(|| name.to_owned());
            if !is_same_name(chosen, name) {
                let problem = format!("both {chosen:?} and {name:?} could be the weight");
                return Err(Error::Column { line, problem });
            }
        } else if self.ignored.len() < MOST_REPORTED && !self.ignored.contains(name) {
            self.ignored.insert(name.to_owned());
        }
        Ok(is_weight)
    }

    pub(super) fn finish(mut self, found: &mut Found, line: u64) -> Result<()> {
        let others: Vec<&str> = self.ignored.iter().map(String::as_str).collect();
        let shown = self.chosen.as_ref().and_then(|name| weight_meaning(name, &others));
        (found.model, found.meaning) = (self.model, shown);
        let later = [self.read_later, read_later(self.model)].concat();
        self.ignored.retain(|name| !later.iter().any(|later| is_same_name(later, name)));
        let problem = match (self.asked, self.chosen) {
            (Some(Field::Named(name)), None) => Some(format!("no edge has an attribute {name:?}")),
            (Some(Field::At(_)), _) => Some("attributes have names, and no positions".to_owned()),
            (None, Some(name)) if !WEIGHT.is_called(&name) => {
                found.notes.push(format!("the attribute {name:?} is the weight"));
                None
            }
            _ => None,
        };
        let ignored = Vec::from_iter(self.ignored).join(", ");
        found.notes.extend((!ignored.is_empty()).then(|| format!("ignored attributes: {ignored}")));
        problem.map_or(Ok(()), |problem| Err(Error::Column { line, problem }))
    }
}

/// Removes the value of `name`, in any case.
pub(super) fn take(pairs: &mut Pairs, name: &str) -> Option<String> {
    let at = pairs.iter().position(|(key, _)| key.eq_ignore_ascii_case(name))?;
    Some(pairs.remove(at).1)
}

/// The direction that the attribute `name` declares, as a word or as an answer to "directed?".
pub(super) fn direction(name: &str, word: &str, line: u64) -> Result<Direction> {
    match word.trim().to_lowercase().as_str() {
        "directed" | "true" | "1" => Ok(Direction::Directed),
        "undirected" | "mutual" | "false" | "0" => Ok(Direction::Undirected),
        _ => Err(Error::malformed(line, format!("{name} is {word:?}, which is no direction"))),
    }
}

/// The names and values in a Python dictionary, as NetworkX writes it after an edge.
pub(super) fn dictionary(text: &str) -> Option<Vec<(&str, &str)>> {
    let body = text.strip_prefix('{')?.strip_suffix('}')?;
    let (mut pairs, mut start, mut colon) = (Vec::new(), 0, None);
    let (mut depth, mut quote, mut is_escaped) = (0_usize, None, false);
    for (at, c) in body.char_indices().chain([(body.len(), ',')]) {
        match (quote, c) {
            (Some(_), _) if is_escaped => is_escaped = false,
            (Some(_), '\\') => is_escaped = true,
            (Some(open), _) => quote = (c != open).then_some(open),
            (None, '\'' | '"') => quote = Some(c),
            (None, '(' | '[' | '{') => depth += 1,
            (None, ')' | ']' | '}') => depth = depth.checked_sub(1)?,
            (None, ':') if depth == 0 => colon = colon.or(Some(at)),
            (None, ',') if depth == 0 => {
                if !body[start..at].trim().is_empty() {
                    let colon = colon.take()?;
                    pairs.push((bare(&body[start..colon]), bare(&body[colon + 1..at])));
                }
                start = at + 1;
            }
            _ => {}
        }
    }
    (start > body.len()).then_some(pairs)
}

/// Without its quotes, or the `np.float64(…)` of NumPy.
fn bare(text: &str) -> &str {
    let text = text.trim();
    let inner = text.strip_prefix("np.").and_then(|call| call.split_once('(')?.1.strip_suffix(')'));
    inner.unwrap_or(text).trim_matches(['\'', '"'])
}
