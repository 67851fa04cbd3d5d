//! What is known of single users. Whatever is not said keeps its default.

use im_core::{NodeId, check};
use im_frankwolfe::campaign::Utility;
use im_table::{Column, Row};

use super::directory::Directory;
use crate::error::unsuitable;
use crate::input::Reading;
use crate::options::options;
use crate::{Error, Input};

const USER: Column = Column::label("user")
    .or(&["user id", "id", "label", "name", "node"])
    .or_else(&["screen name", "username", "handle"]);
const PRICE: Column = Column::optional("price").or(&["cost", "price per post", "cost per post"]);
const RATE: Column = Column::optional("rate").or(&["post rate", "posts", "lambda"]);
const REPOST_RATE: Column = Column::optional("repost rate").or(&["reposts", "mu"]);
const CAP: Column = Column::optional("cap").or(&["max share"]);
const FOLLOWERS: Column = Column::optional("followers").or(&["followers count", "follower count"]);
const WEIGHT: Column = Column::optional("weight").or(&["value"]);
const INTERESTS: Column = Column::optional("interests").or(&["categories"]);
const UTILITY: Column = Column::optional("utility");
const THRESHOLD: Column = Column::optional("threshold").or(&["reach threshold"]);

/// One user of a campaign: a row of the table of users.
#[derive(Debug, Clone)]
#[must_use]
pub struct User {
    label: String,
    options: Terms,
}

options! {
    Terms for User {
        /// The price of a post.
        price: f64,
        /// Posts in the budget's period.
        rate: f64,
        /// Reposts in the budget's period.
        repost_rate: f64,
        /// The largest share of their posts that is for sale.
        cap: f64,
        /// The number of followers, which sets the default price and the tier, and in a log the audience.
        followers: f64,
        /// A factor on the user's utility; 0 takes them out of the audience.
        weight: f64,
        /// Words. Once any user has some, an impression counts only if origin and viewer share one.
        interests: String,
        /// The user's own utility.
        utility: Utility,
        /// Under the utility `reach`, the share of their feed above which the user counts.
        threshold: f64,
    }
}

impl User {
    /// The user with this label, or with this screen name in a log.
    pub fn new(label: impl ToString) -> Self {
        Self { label: label.to_string(), options: Terms::default() }
    }
}

impl Terms {
    fn from_row(row: &Row) -> Result<Self, im_table::Error> {
        let utility = row.optional_text(UTILITY).map(str::parse).transpose();
        let terms = Self {
            price: row.optional_number(PRICE)?,
            rate: row.optional_number(RATE)?,
            repost_rate: row.optional_number(REPOST_RATE)?,
            cap: row.optional_number(CAP)?,
            followers: im_diffusion::follower_count(row, FOLLOWERS)?,
            weight: row.optional_number(WEIGHT)?,
            interests: row.optional_text(INTERESTS).map(str::to_owned),
            utility: utility.map_err(|error| row.error(error))?,
            threshold: row.optional_number(THRESHOLD)?,
        };
        terms.check().map_err(|error| row.error(error))?;
        Ok(terms)
    }

    fn check(&self) -> Result<(), im_core::Error> {
        let names = ["price", "rate", "repost rate", "followers", "weight", "threshold"];
        let amounts =
            [self.price, self.rate, self.repost_rate, self.followers, self.weight, self.threshold];
        for (name, amount) in names.into_iter().zip(amounts) {
            check::non_negative(name, amount.unwrap_or(0.0))?;
        }
        check::fraction("cap", self.cap.unwrap_or(0.0))
    }
}

#[derive(Default)]
pub(super) struct Users(pub(super) Vec<(NodeId, Terms)>);

impl Users {
    pub(super) fn read(
        input: &Input<Vec<User>>,
        directory: &Directory,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let labels = &directory.labels;
        let users: Vec<_> = match input {
            Input::File(path) => {
                let columns = [
                    USER,
                    PRICE,
                    RATE,
                    REPOST_RATE,
                    CAP,
                    FOLLOWERS,
                    WEIGHT,
                    INTERESTS,
                    UTILITY,
                    THRESHOLD,
                ];
                let mut is_listed = vec![false; labels.len()];
                reading.rows(path, &columns, labels, |row| {
                    let user = match row.optional_text(USER).and_then(|name| directory.named(name))
                    {
                        Some(user) if !std::mem::replace(&mut is_listed[user as usize], true) => {
                            user
                        }
                        Some(_) => return Err(row.error("this user is listed twice")),
                        None => row.distinct_node(USER, labels, "the network", &mut is_listed)?,
                    };
                    Ok((user, Terms::from_row(row)?))
                })?
            }
            Input::Memory(users) => {
                for User { label, options } in users {
                    options
                        .check()
                        .map_err(|error| unsuitable(format!("user {label:?}: {error}")))?;
                }
                let ids = reading.ids(
                    labels,
                    "users",
                    users.iter().map(|user| directory.resolve(&user.label)),
                )?;
                ids.into_iter().zip(users.iter().map(|user| user.options.clone())).collect()
            }
        };
        if users.len() < labels.len() {
            let (name, missing) = (input.name("the list"), labels.len() - users.len());
            reading.assume(format!("users not in {name}, who keep the defaults: {missing}"));
        }
        Ok(Self(users))
    }

    /// `defaults`, with the users' own numbers in place where they have them.
    pub(super) fn column(
        &self,
        mut defaults: Vec<f64>,
        cell: impl Fn(&Terms) -> Option<f64>,
    ) -> Vec<f64> {
        for (id, terms) in &self.0 {
            defaults[*id as usize] = cell(terms).unwrap_or(defaults[*id as usize]);
        }
        defaults
    }
}
