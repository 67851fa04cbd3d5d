//! The optional table of users. An empty cell, or a user who is not listed, keeps the default.

use std::path::Path;

use anyhow::Result;
use influmax::core::check;
use influmax::frankwolfe::campaign::Utility;
use influmax::graph::table::Column;
use influmax::graph::{Labels, NodeId};

use crate::common::Common;
use crate::report::Report;

const USER: Column = Column::label("user").or(&["user id", "id", "label", "name", "node"]);
const PRICE: Column = Column::optional("price").or(&["cost", "price per post", "cost per post"]);
const RATE: Column = Column::optional("rate").or(&["post rate", "posts", "lambda"]);
const REPOST_RATE: Column = Column::optional("repost rate").or(&["reposts", "mu"]);
const CAP: Column = Column::optional("cap").or(&["max share"]);
const FOLLOWERS: Column = Column::optional("followers");
const WEIGHT: Column = Column::optional("weight").or(&["value"]);
const INTERESTS: Column = Column::optional("interests").or(&["categories"]);
const UTILITY: Column = Column::optional("utility");

/// What one row says.
#[derive(Clone, Default)]
pub(super) struct User {
    pub(super) price: Option<f64>,
    pub(super) rate: Option<f64>,
    pub(super) repost_rate: Option<f64>,
    pub(super) cap: Option<f64>,
    pub(super) followers: Option<f64>,
    pub(super) weight: Option<f64>,
    pub(super) interests: Option<String>,
    pub(super) utility: Option<Utility>,
}

#[derive(Default)]
pub(super) struct Users(pub(super) Vec<(NodeId, User)>);

impl Users {
    pub(super) fn read(
        path: &Path,
        labels: &Labels,
        common: &Common,
        report: &mut Report,
    ) -> Result<Self> {
        let columns = [USER, PRICE, RATE, REPOST_RATE, CAP, FOLLOWERS, WEIGHT, INTERESTS, UTILITY];
        let (mut users, mut is_listed) = (Vec::new(), vec![false; labels.len()]);
        common.files.rows(path, &columns, report, |row| {
            let amount = |column| row.checked(column, check::non_negative);
            let user = User {
                price: amount(PRICE)?,
                rate: amount(RATE)?,
                repost_rate: amount(REPOST_RATE)?,
                cap: row.checked(CAP, check::fraction)?,
                followers: amount(FOLLOWERS)?,
                weight: amount(WEIGHT)?,
                interests: row.optional_text(INTERESTS).map(str::to_lowercase),
                utility: row
                    .optional_text(UTILITY)
                    .map(str::parse)
                    .transpose()
                    .map_err(|e| row.error(e))?,
            };
            users.push((row.distinct_node(USER, labels, &mut is_listed)?, user));
            Ok(())
        })?;
        if users.len() < labels.len() {
            report.assume(format!(
                "users not in {}, who keep the defaults: {}",
                path.display(),
                labels.len() - users.len()
            ));
        }
        Ok(Self(users))
    }

    /// `defaults`, with the table's numbers in place where it has them.
    pub(super) fn column(
        &self,
        mut defaults: Vec<f64>,
        cell: impl Fn(&User) -> Option<f64>,
    ) -> Vec<f64> {
        for (id, user) in &self.0 {
            defaults[*id as usize] = cell(user).unwrap_or(defaults[*id as usize]);
        }
        defaults
    }
}
