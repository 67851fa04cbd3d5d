//! What is known of single users. Whatever is not said keeps its default.

use im_core::{NodeId, check};
use im_files::table::{Column, Row};
use im_frankwolfe::campaign::Utility;

use super::directory::Directory;
use crate::error::unsuitable;
use crate::input::{Data, Reading};
use crate::options::{options, parsed};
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

impl Data for Vec<User> {
    const KEY: Option<&str> = Some("user");
}

parsed!(Utility, "UTILITY", Self::to_string);

options! {
    /// One user of a campaign: a row of the table of users.
    pub struct User {
        "User" {
            /// The price of a post.
            pub price: f64,
            /// Posts in the budget's period.
            pub rate: f64,
            /// Reposts in the budget's period.
            pub repost_rate: f64,
            /// The largest share of their posts that is for sale.
            pub cap: f64,
            /// The number of followers, which sets the default price and the tier, and in a log the audience.
            pub followers: f64,
            /// A factor on the user's utility; 0 takes them out of the audience.
            pub weight: f64,
            /// Words. Once any user has some, an impression counts only if origin and viewer share one.
            pub interests: String,
            /// The user's own utility.
            pub utility: Utility,
            /// Under the utility `reach`, the share of their feed above which the user counts.
            pub threshold: f64,
        }
    }
    private { label: String }
}

impl User {
    /// The user with this label, or with this screen name in a log.
    pub fn new(label: impl ToString) -> Self {
        Self { label: label.to_string(), ..Self::default() }
    }

    fn from_row(row: &Row) -> Result<Self, im_files::Error> {
        let utility = row.optional_text(UTILITY).map(str::parse).transpose();
        let terms = Self {
            price: row.optional_number(PRICE)?,
            rate: row.optional_number(RATE)?,
            repost_rate: row.optional_number(REPOST_RATE)?,
            cap: row.optional_number(CAP)?,
            followers: im_files::follower_count(row, FOLLOWERS)?,
            weight: row.optional_number(WEIGHT)?,
            interests: row.optional_text(INTERESTS).map(str::to_owned),
            utility: utility.map_err(|error| row.error(error))?,
            threshold: row.optional_number(THRESHOLD)?,
            label: String::new(),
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
pub(super) struct Users(pub(super) Vec<(NodeId, User)>);

impl Users {
    pub(super) fn read(
        input: &Input<Vec<User>>,
        directory: &Directory,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let labels = &directory.labels;
        let users: Vec<_> = match input {
            Input::Source(source) => {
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
                reading.rows(source, &columns, labels, |row| {
                    let user = match row.optional_text(USER).and_then(|name| directory.named(name))
                    {
                        Some(user) if !std::mem::replace(&mut is_listed[user as usize], true) => {
                            user
                        }
                        Some(_) => return Err(row.error("this user is listed twice")),
                        None => row.distinct_node(USER, labels, "the network", &mut is_listed)?,
                    };
                    Ok((user, User::from_row(row)?))
                })?
            }
            Input::Memory(users) => {
                for user @ User { label, .. } in users {
                    user.check().map_err(|error| unsuitable(format!("user {label:?}: {error}")))?;
                }
                let ids = reading.ids(
                    labels,
                    "users",
                    users.iter().map(|user| directory.resolve(&user.label)),
                )?;
                ids.into_iter().zip(users.iter().cloned()).collect()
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
        cell: impl Fn(&User) -> Option<f64>,
    ) -> Vec<f64> {
        for (id, terms) in &self.0 {
            defaults[*id as usize] = cell(terms).unwrap_or(defaults[*id as usize]);
        }
        defaults
    }
}
