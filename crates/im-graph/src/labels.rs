//! Distinct text labels, numbered in order of arrival.
//!
//! All labels share one string, so a node costs its label's length and one offset however sparse
//! or large the ids in a file are. The index for lookups is built on first use.

use std::fmt::Write;
use std::hash::BuildHasher;
use std::sync::OnceLock;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};
use im_core::NodeId;
use unicode_normalization::UnicodeNormalization;

use self::Lookalikes::{Ask, Keep};
use crate::Error;

/// The standard and the loose form of a label, where they differ from it.
const FORMS: [fn(&str) -> Option<String>; 2] = [standard, loose];
const STANDARD: usize = 0;
const LOOSE: usize = 1;

/// What to do with labels that differ only in case or a final period, such as `Ana` and `ANA`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Lookalikes {
    /// Refuse them, unless the file declares its nodes.
    #[default]
    Ask,
    /// They are one label, in its first spelling.
    Merge,
    /// They are different labels.
    Keep,
}

/// A two-way map between labels and the ids `0..len`.
///
/// ```
/// let mut labels = im_graph::Labels::default();
/// assert_eq!([labels.intern("ana")?, labels.intern("ben")?, labels.intern("ana")?], [0, 1, 0]);
/// assert_eq!((labels.get(1), labels.find("ana")), (Some("ben"), Some(0)));
/// # Ok::<(), im_graph::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Labels {
    text: String,
    ends: Vec<usize>,
    index: OnceLock<HashTable<NodeId>>,
    /// For each of the [`FORMS`], the labels that differ from it, by that form.
    forms: [OnceLock<HashMap<String, NodeId>>; 2],
    hasher: DefaultHashBuilder,
}

impl Labels {
    /// The labels `"0"`, `"1"` and so on.
    pub fn numbered(count: usize) -> Self {
        let mut labels = Self::default();
        for id in 0..count {
            // Writing to a string cannot fail.
            let _ = write!(labels.text, "{id}");
            labels.ends.push(labels.text.len());
        }
        labels
    }

    /// Numbers the given labels in order.
    ///
    /// # Errors
    /// If a label is given twice.
    pub fn distinct(labels: impl IntoIterator<Item = impl AsRef<str>>) -> Result<Self, Error> {
        let mut numbered = Self::default();
        for (position, label) in labels.into_iter().enumerate() {
            if numbered.intern(label.as_ref())? as usize != position {
                return Err(Error::RepeatedLabel(label.as_ref().to_owned()));
            }
        }
        Ok(numbered)
    }

    /// The number of labels.
    pub fn len(&self) -> usize {
        self.ends.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    /// The label of `id`.
    pub fn get(&self, id: NodeId) -> Option<&str> {
        ((id as usize) < self.len()).then(|| slice(&self.text, &self.ends, id))
    }

    /// All labels in the order of their ids.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.len() as NodeId).map(|id| slice(&self.text, &self.ends, id))
    }

    /// The id of `label`.
    pub fn find(&self, label: &str) -> Option<NodeId> {
        let index = self.index.get_or_init(|| {
            let hash = |&id: &NodeId| self.hasher.hash_one(slice(&self.text, &self.ends, id));
            let mut index = HashTable::with_capacity(self.len());
            for id in 0..self.len() as NodeId {
                index.insert_unique(hash(&id), id, hash);
            }
            index
        });
        let matches = |&id: &NodeId| slice(&self.text, &self.ends, id) == label;
        index.find(self.hasher.hash_one(label), matches).copied()
    }

    /// The id of `label`, which is added if it is new.
    ///
    /// # Errors
    /// If 32-bit ids are used up.
    pub fn intern(&mut self, label: &str) -> Result<NodeId, Error> {
        self.find(label).map_or_else(|| self.push(label), Ok)
    }

    /// Adds a label that the caller knows to be new.
    ///
    /// # Errors
    /// If 32-bit ids are used up.
    pub fn push(&mut self, label: &str) -> Result<NodeId, Error> {
        Error::unless_indexable("nodes", self.len() + 1)?;
        let id = self.len() as NodeId;
        self.text.push_str(label);
        self.ends.push(self.text.len());
        if let Some(index) = self.index.get_mut() {
            let hash = |&id: &NodeId| self.hasher.hash_one(slice(&self.text, &self.ends, id));
            index.insert_unique(hash(&id), id, hash);
        }
        for (known, form) in self.forms.iter_mut().zip(FORMS) {
            known.get_mut().into_iter().for_each(|known| known.extend(form(label).zip(Some(id))));
        }
        Ok(id)
    }

    /// The id of `label`, or of one with the same standard form.
    pub fn find_in_any_form(&self, label: &str) -> Option<NodeId> {
        self.find(label).or_else(|| self.find_by_form(label, STANDARD))
    }

    fn find_by_form(&self, label: &str, at: usize) -> Option<NodeId> {
        let all = (0..).zip(self.iter()).filter_map(|(id, own)| Some((FORMS[at](own)?, id)));
        let (forms, form) = (self.forms[at].get_or_init(|| all.collect()), FORMS[at](label));
        let known = form.as_deref().and_then(|form| self.find(form));
        known.or_else(|| forms.get(form.as_deref().unwrap_or(label)).copied())
    }

    /// The id of `label` in any form, or what the `rule` makes of a lookalike.
    ///
    /// # Errors
    /// If the rule is to ask, and only a lookalike is known.
    pub fn resolve(&self, label: &str, rule: Lookalikes) -> Result<Option<NodeId>, Error> {
        let known = self.find_in_any_form(label);
        let is_open = known.is_none() && rule != Keep;
        let alike = is_open.then(|| self.find_by_form(label, LOOSE)).flatten();
        match alike.and_then(|id| self.get(id)).filter(|_| rule == Ask) {
            Some(other) => Err(Error::Lookalikes([other.to_owned(), label.to_owned()])),
            None => Ok(known.or(alike)),
        }
    }

    /// The id that `label` [resolves](Self::resolve) to, or a new one. Single letters are symbols, and in no doubt.
    ///
    /// # Errors
    /// As [`resolve`](Self::resolve) and [`push`](Self::push).
    pub fn intern_by(&mut self, label: &str, rule: Lookalikes) -> Result<NodeId, Error> {
        let rule = if rule == Ask && label.len() == 1 { Keep } else { rule };
        self.resolve(label, rule)?.map_or_else(|| self.push(label), Ok)
    }

    /// Two labels that differ only in case, Unicode form, or a final `.` or `.0`, and so may be meant as one.
    pub fn lookalikes(&self) -> Option<[&str; 2]> {
        let mut seen = HashMap::new();
        self.iter().find_map(|label| {
            let form = loose(label)?;
            let twin = self.find(&form).and_then(|id| self.get(id));
            twin.or_else(|| seen.insert(form, label)).map(|other| [other, label])
        })
    }
}

/// The label with composed accents, with letters of the usual width, and without the `.0` that pandas adds to a
/// whole number; `None` if it is so already. NFKC alone would also make `x2` of `x²`.
fn standard(label: &str) -> Option<String> {
    if label.is_ascii() {
        let is_plain =
            |digits: &&str| digits.parse::<u64>().is_ok_and(|id| id.to_string() == *digits);
        return label.strip_suffix(".0").filter(is_plain).map(str::to_owned);
    }
    let mut usual = String::new();
    for c in label.chars() {
        match c {
            '\u{3000}' | '\u{ff00}'..='\u{ffef}' => usual.extend(c.nfkc()),
            _ => usual.push(c),
        }
    }
    Some(usual.nfc().collect()).filter(|form| form != label)
}

/// The standard form in lower case, without outer blanks or a final period; `None` if it is so already.
fn loose(label: &str) -> Option<String> {
    let standard = standard(label);
    let bare = standard.as_deref().unwrap_or(label).trim().trim_end_matches('.');
    let has_case = bare.chars().any(char::is_uppercase);
    if has_case { Some(bare.to_lowercase()) } else { (bare != label).then(|| bare.to_owned()) }
}

impl PartialEq for Labels {
    fn eq(&self, other: &Self) -> bool {
        self.ends == other.ends && self.text == other.text
    }
}

fn slice<'a>(text: &'a str, ends: &[usize], id: NodeId) -> &'a str {
    let start = id.checked_sub(1).map_or(0, |previous| ends[previous as usize]);
    &text[start..ends[id as usize]]
}
