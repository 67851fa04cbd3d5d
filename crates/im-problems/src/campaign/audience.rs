//! What is said of users as viewers. A later source overrides an earlier one.

use std::collections::{BTreeMap, HashSet};

use im_core::NodeId;
use im_frankwolfe::campaign::{Campaign, Utility};
use im_graph::Labels;

use super::unseen::Unseen;
use super::users::User;
use crate::Error;
use crate::input::Reading;
use crate::options::Configure;

pub(super) struct Audience {
    common: Utility,
    utilities: BTreeMap<NodeId, Utility>,
    weights: Vec<f64>,
    sizes: Vec<f64>,
    /// Each user's categories in order, if any user has one.
    interests: Option<Vec<Vec<u32>>>,
}

impl Audience {
    pub(super) fn new<'u>(
        user_count: usize,
        users: impl Iterator<Item = &'u (NodeId, User)> + Clone,
        common: Utility,
        reading: &mut Reading,
    ) -> Result<Self, Error> {
        let (mut weights, mut interests) = (vec![1.0; user_count], vec![Vec::new(); user_count]);
        let (mut utilities, mut categories) = (BTreeMap::new(), Labels::default());
        let is_reach = matches!(common, Utility::Reach { .. });
        if !is_reach && users.clone().any(|(_, user)| user.threshold.is_some()) {
            reading.assume("the users' thresholds are ignored, since the utility is not reach");
        }
        for (id, user) in users {
            weights[*id as usize] = user.weight.unwrap_or(weights[*id as usize]);
            let reach =
                user.threshold.filter(|_| is_reach).map(|threshold| Utility::Reach { threshold });
            utilities.extend(user.utility.clone().or(reach).map(|utility| (*id, utility)));
            if let Some(list) = user.interests.as_deref().map(str::to_lowercase) {
                let names = list.split([' ', ',', ';', '|']).filter(|name| !name.is_empty());
                let own = &mut interests[*id as usize];
                *own = names.map(|name| categories.intern(name)).collect::<Result<_, _>>()?;
                own.sort_unstable();
            }
        }
        let interests = (!categories.is_empty()).then_some(interests);
        if let Some(interests) = &interests {
            let idle = interests.iter().filter(|list| list.is_empty()).count();
            reading.assume(format!(
                "impressions count only between users with an interest in common; {idle} have none"
            ));
        }
        Ok(Self { common, utilities, weights, sizes: vec![1.0; user_count], interests })
    }

    /// Adds the unseen followers, who share the interests of the account that they follow.
    pub(super) fn with(mut self, unseen: &Unseen) -> Self {
        for viewer in unseen.others() {
            self.weights.push(f64::from(viewer.is_some()));
            self.sizes.push(viewer.map_or(0.0, |(_, size)| size));
            if let Some(all) = &mut self.interests {
                all.push(viewer.map_or(Vec::new(), |(account, _)| all[account as usize].clone()));
            }
        }
        self
    }

    pub(super) fn is_concave_sum(&self) -> bool {
        self.utilities.values().chain([&self.common]).all(|utility| {
            matches!(utility, Utility::Linear | Utility::Log { .. } | Utility::AlphaFair { .. })
        })
    }

    /// The number of distinct lists of interests.
    pub(super) fn interest_groups(&self) -> usize {
        self.interests.iter().flatten().collect::<HashSet<_>>().len()
    }

    pub(super) fn apply_to(&self, campaign: Campaign) -> Campaign {
        campaign
            .utility(self.common.clone())
            .audience_weights(&self.weights)
            .audience_sizes(&self.sizes)
            .own_utilities(self.utilities.clone())
            .maybe(self.interests.clone(), Campaign::interests)
    }
}
