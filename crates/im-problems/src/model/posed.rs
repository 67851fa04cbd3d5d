//! From a model's options and a problem's data to the model in use.

use std::sync::Arc;

use im_files::{Message, say};
use im_graph::{Graph, WeightMeaning};

use super::options::Chosen;
use super::{Diffusion, Family, Model, ModelKind, Offer, gip};
use crate::error::{ensure, unsuitable};
use crate::input::nodes::VALUE;
use crate::input::{Reading, WeightNeeds};
use crate::options::{Declared, Keyword, Kind};
use crate::{Choice, Error, Input, Weights};

pub(crate) const RANDOM_SOURCE: &str =
    "each run starts at one random node, and reaches nobody if that node is blocked";

/// The model of a problem on data that implies none.
const DEFAULT: ModelKind = ModelKind::Gip;

impl ModelKind {
    pub(crate) fn all(has: impl Fn(&Family) -> bool) -> impl Iterator<Item = Self> {
        Self::ALL.iter().map(|entry| entry.0).filter(move |kind| has(kind.family()))
    }

    pub(crate) fn offers(self, offer: Offer) -> bool {
        self.family().offers.contains(&offer)
    }

    /// The option that chooses any of the models with this offer.
    pub(crate) fn offering(offer: Offer) -> Message {
        Self::mention(Self::all(|family| family.offers.contains(&offer)))
    }

    /// The default model for weights of this meaning.
    pub(crate) fn of_data(meaning: Option<WeightMeaning>) -> Option<Self> {
        Self::all(|family| meaning.is_some_and(|meaning| family.is_default_for.contains(&meaning)))
            .next()
    }

    fn mention(kinds: impl Iterator<Item = Self>) -> Message {
        let kinds = Vec::from_iter(kinds);
        Message::new(|front| {
            front.spell("model", &Vec::from_iter(kinds.iter().map(|kind| kind as _)))
        })
    }
}

impl<'a> Model<'a> {
    /// `None` for the caller's own, or if none was chosen.
    pub(crate) fn named(&self) -> Option<ModelKind> {
        if let Some(Chosen::Named(kind)) = self.chosen { Some(kind) } else { None }
    }

    pub(crate) fn is_own(&self) -> bool {
        self.chosen.is_some() && self.named().is_none()
    }

    /// Whether nothing says which model is meant.
    pub(crate) fn is_unspecified(&self) -> bool {
        self.chosen.is_none() && !gip::is_implied(self)
    }

    pub(crate) fn has_deadline(&self) -> bool {
        self.max_steps.is_some() || self.horizon.is_some()
    }

    /// Whether it is a named model without lists or tables.
    pub(crate) fn has_no_data(&self) -> bool {
        self.given_options().iter().all(|option| !matches!(option.kind, Kind::Nodes | Kind::Table))
            && !self.is_own()
    }

    pub(crate) fn weight_needs(&self) -> Option<WeightNeeds> {
        (self.named().unwrap_or(DEFAULT).family().weight_needs)(self).filter(|_| !self.is_own())
    }

    /// The graph with weights that suit the model, and the model's kind: the one asked for, else the one that the
    /// data is for, else the question's `usual` one.
    pub(crate) fn read_graph(
        &self,
        reading: &mut Reading,
        input: &Input<Graph>,
        (weights, rng_seed): (Option<Weights>, u64),
        usual: Option<ModelKind>,
    ) -> Result<(Graph, Option<ModelKind>), Error> {
        let mut graph = reading.unweighed_graph(input, weights)?;
        let are_retweets = graph.weight_meaning() == Some(WeightMeaning::Retweets);
        ensure(
            !self.is_unspecified() || graph.weight_meaning() != Some(WeightMeaning::EitherModel),
            say!("the file does not say which model its weights were learnt for; pass {model}"; model = "ic" | "lt"),
        )?;
        let shown = ModelKind::of_data(graph.weight_meaning()).filter(|_| self.is_unspecified());
        if shown.is_some() {
            let data = if are_retweets { "a log of retweets" } else { "learnt weights" };
            reading.assume(say!("the model is the one for {data} (see {model})"; model));
        }
        let kind = self.named().or(shown).or(usual.filter(|_| !self.is_own()));
        let needs = self.clone().kind(kind).weight_needs();
        if are_retweets && weights.is_none() && matches!(needs, Some(WeightNeeds::Probabilities)) {
            graph = chances(&graph, input, reading)?;
            reading.assume("an arc's chance is its retweets over the author's posts plus 1");
        }
        Ok((reading.weigh(graph, input, weights, needs, rng_seed)?, kind))
    }

    pub(crate) fn build(
        &self,
        graph: &Graph,
        rng_seed: u64,
        reading: &mut Reading,
    ) -> Result<Arc<dyn Diffusion + 'a>, Error> {
        let Some(own) = self.chosen.as_ref().and_then(|chosen| chosen.own(graph)) else {
            return self.build_named(graph, rng_seed, reading);
        };
        ensure(self.given_options().is_empty(), "a model of your own takes no options")?;
        let size = own.objective().capabilities().node_count.unwrap_or(graph.node_count());
        im_core::check::length("the model's list of nodes", size, graph.node_count())?;
        reading
            .assume("a model of your own, which the problem's weights and rng seed do not change");
        Ok(own)
    }

    pub(crate) fn build_named(
        &self,
        graph: &Graph,
        rng_seed: u64,
        reading: &mut Reading,
    ) -> Result<Arc<dyn Diffusion>, Error> {
        let family = self.named().unwrap_or(DEFAULT).family();
        if let Some(option) = self.given_options().iter().find(|option| !family.takes(option)) {
            let needs = ModelKind::mention(ModelKind::all(|family| family.takes(option)));
            return Err(Error::Needs { option: option.name, needs });
        }
        (family.build)(self, graph, rng_seed, reading)
    }

    pub(super) fn node_values(
        &self,
        graph: &Graph,
        reading: &mut Reading,
    ) -> Result<Option<Vec<f64>>, Error> {
        let Some(values) = &self.values else { return Ok(None) };
        let values = reading.numbers(graph, "values", values, VALUE, "are worth 0")?;
        Ok(Some(values.into_iter().map(Option::unwrap_or_default).collect()))
    }

    /// The options that are given, other than the choice of the model.
    fn given_options(&self) -> Vec<Keyword> {
        let mut given = self.given_keywords();
        given.retain(|option| option.name != "model");
        if self.listed_thresholds.iter().any(|list| !list.is_empty()) {
            given.extend(Self::keywords().into_iter().filter(|option| option.name == "thresholds"));
        }
        given
    }
}

/// The chances that go with a graph of retweets.
fn chances(graph: &Graph, input: &Input<Graph>, reading: &Reading) -> Result<Graph, Error> {
    let lack = say!("the weights count retweets, and lack their chances; pass {log} with the log itself, or {weights}"; log, weights);
    match (graph.chances(), input) {
        (Some(chances), _) => Ok(chances.clone()),
        (None, Input::Source(source)) => (reading.reweighted(source, WeightMeaning::CHANCE))
            .map_err(|error| unsuitable(say!("{lack} ({error})"; lack: lack, error: error))),
        (None, _) => Err(unsuitable(lack)),
    }
}
