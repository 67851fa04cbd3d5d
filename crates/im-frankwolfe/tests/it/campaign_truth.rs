//! Random campaigns in dense form, and plain searches that share no code with the solvers.

use im_core::rng::{self, Stream};
use im_frankwolfe::campaign::{Campaign, CampaignModel, Content, Utility};
use im_frankwolfe::sprs::TriMat;
use rand::RngExt;

/// In the model, the sellers come first, then the viewers, then the advertiser.
#[derive(Debug, Clone)]
pub(crate) struct Dense {
    /// Viewers by sellers.
    pub(crate) shares: Vec<Vec<f64>>,
    /// The advertiser's share of each feed.
    pub(crate) base: Vec<f64>,
    pub(crate) weights: Vec<f64>,
    pub(crate) utilities: Vec<Utility>,
    pub(crate) prices: Vec<f64>,
    pub(crate) caps: Vec<f64>,
    pub(crate) budget: f64,
}

/// A number up to 1, spread evenly over this many orders of magnitude.
pub(crate) fn spread(rng: &mut Stream, orders: f64) -> f64 {
    10_f64.powf(-orders * rng.random::<f64>())
}

impl Dense {
    pub(crate) fn random(rng_seed: u64, sellers: usize, viewers: usize, orders: f64) -> Self {
        let rng = &mut rng::stream(rng_seed, 1);
        let density = (rng.random_range(0.5..3.0) / sellers as f64).min(0.7);
        let has_advertiser = rng.random_bool(0.3);
        let (mut shares, mut base) = (Vec::new(), Vec::new());
        for _ in 0..viewers {
            let followed = rng.random_range(0..sellers);
            let is_seen = |seller, rng: &mut Stream| seller == followed || rng.random_bool(density);
            let mut feed: Vec<f64> = (0..=sellers)
                .map(|n| if is_seen(n, rng) { spread(rng, orders) } else { 0.0 })
                .collect();
            let total = feed.iter().sum::<f64>().max(1.0);
            feed.iter_mut().for_each(|share| *share /= total);
            base.push(feed.pop().unwrap() * f64::from(has_advertiser));
            shares.push(feed);
        }
        let money = 1e4 * spread(rng, 8.0);
        let price = |_| money * spread(rng, orders) * f64::from(rng.random_bool(0.95));
        let prices = (0..sellers).map(price).collect();
        Self {
            shares,
            base,
            weights: (0..viewers).map(|_| spread(rng, orders)).collect(),
            utilities: vec![Utility::Linear; viewers],
            prices,
            caps: (0..sellers).map(|_| rng.random_range(0.05..3.0_f64).min(1.0)).collect(),
            budget: 2.0 * money * spread(rng, orders),
        }
    }

    pub(crate) fn with(self, utility: Utility) -> Self {
        Self { utilities: vec![utility; self.shares.len()], ..self }
    }

    pub(crate) fn model(&self) -> CampaignModel {
        self.model_at(&vec![1.0; self.prices.len()])
    }

    /// The model in which each seller has this many posts, which together cost the seller's price.
    pub(crate) fn model_at(&self, rates: &[f64]) -> CampaignModel {
        let sellers = self.prices.len();
        let users = sellers + self.shares.len() + 1;
        let mut impressions = TriMat::new((users, users));
        for (viewer, feed) in self.shares.iter().enumerate() {
            for (origin, &share) in feed.iter().enumerate().filter(|(_, share)| **share > 0.0) {
                impressions.add_triplet(origin, sellers + viewer, share);
            }
            impressions.add_triplet(users - 1, sellers + viewer, self.base[viewer]);
        }
        let padded = |first: usize, numbers: &[f64]| {
            let mut all = vec![0.0; users];
            all[first..first + numbers.len()].copy_from_slice(numbers);
            all
        };
        let prices: Vec<f64> =
            self.prices.iter().zip(rates).map(|(all, rate)| all / rate).collect();
        let posts = Content::new(impressions.to_csr(), padded(0, &prices)).rates(padded(0, rates));
        let mut campaign = Campaign::new(posts.caps(padded(0, &self.caps)))
            .advertiser(users as u32 - 1)
            .audience_weights(padded(sellers, &self.weights))
            .utility(self.utilities[0].clone());
        if matches!(self.utilities[0], Utility::Reach { .. }) {
            campaign = campaign.own_utilities((sellers as u32..).zip(self.utilities.clone()));
        }
        campaign.build().unwrap()
    }

    pub(crate) fn potential(&self, viewer: usize, plan: &[f64]) -> f64 {
        self.base[viewer] + self.shares[viewer].iter().zip(plan).map(|(p, a)| p * a).sum::<f64>()
    }

    pub(crate) fn value(&self, plan: &[f64]) -> f64 {
        let viewers = 0..self.shares.len();
        if matches!(self.utilities[0], Utility::MaxMin) {
            return viewers.map(|viewer| self.potential(viewer, plan)).fold(f64::MAX, f64::min);
        }
        let worth = |viewer: usize| {
            let potential = self.potential(viewer, plan);
            match self.utilities[viewer] {
                Utility::Log { delta } => (delta * potential).ln_1p(),
                Utility::AlphaFair { alpha } => {
                    ((1.0 - alpha) * potential.ln_1p()).exp() / (1.0 - alpha)
                }
                Utility::SShaped { midpoint, steepness } => {
                    let logistic = |x: f64| 1.0 / (1.0 + (steepness * (midpoint - x)).exp());
                    logistic(potential) - logistic(0.0)
                }
                Utility::Reach { threshold } => f64::from(potential > threshold),
                _ => potential,
            }
        };
        viewers.map(|viewer| self.weights[viewer] * worth(viewer)).sum()
    }

    pub(crate) fn cost(&self, plan: &[f64]) -> f64 {
        self.prices.iter().zip(plan).map(|(price, share)| price * share).sum()
    }

    /// The share of a seller that `money` buys.
    pub(crate) fn bought(&self, seller: usize, money: f64) -> f64 {
        (money.max(0.0) / self.prices[seller]).min(self.caps[seller])
    }

    /// The optimum of a concave problem, by one golden-section search inside another for each seller.
    pub(crate) fn nested_search(&self, plan: &mut Vec<f64>) -> f64 {
        let most = self.bought(plan.len(), self.budget - self.cost(plan));
        let is_last = plan.len() + 1 == self.prices.len();
        let mut value_at = |share: f64| {
            plan.push(share);
            let value = if is_last { self.value(plan) } else { self.nested_search(plan) };
            plan.pop();
            value
        };
        if is_last { value_at(most) } else { golden_section(0.0, most, 70, value_at).1 }
    }

    /// Splits the money of each pair of sellers anew, on a grid and then finely, until none gains.
    pub(crate) fn pair_search(&self, mut plan: Vec<f64>) -> f64 {
        const GRID: usize = 12;
        let mut best = self.value(&plan);
        for _ in 0..8 {
            let before = best;
            for (a, b) in (0..plan.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
                let mut trial = plan.clone();
                (trial[a], trial[b]) = (0.0, 0.0);
                let money = self.budget - self.cost(&trial);
                let mut value_at = |share: f64| {
                    (trial[a], trial[b]) = (share, self.bought(b, money - self.prices[a] * share));
                    self.value(&trial)
                };
                let most = self.bought(a, money);
                let step = most / GRID as f64;
                let grid =
                    (0..=GRID).map(|at| (at as f64 * step).min(most)).map(|x| (x, value_at(x)));
                let (near, _) = grid.max_by(|x, y| x.1.total_cmp(&y.1)).unwrap();
                let (low, high) = ((near - step).max(0.0), (near + step).min(most));
                let (share, _) = golden_section(low, high, 14, &mut value_at);
                if value_at(share) > best {
                    best = value_at(share);
                    plan = trial;
                }
            }
            if best <= before + 1e-6 * before.abs() {
                break;
            }
        }
        best
    }

    /// The best of many pair searches, each from a plan that buys sellers in a random order.
    pub(crate) fn many_starts(&self, starts: u64) -> f64 {
        let from = |start| {
            let rng = &mut rng::stream(start, 2);
            let mut plan = vec![0.0; self.prices.len()];
            for _ in 0..2 * plan.len() {
                let seller = rng.random_range(0..plan.len());
                let money =
                    (self.budget - self.cost(&plan)) * rng.random_range(0.0..2.0_f64).min(1.0);
                plan[seller] = (plan[seller] + self.bought(seller, money)).min(self.caps[seller]);
            }
            self.pair_search(plan)
        };
        (0..starts).map(from).fold(f64::MIN, f64::max)
    }

    /// The best reach with three sellers. Some best plan lies where three planes meet, each of which
    /// is a threshold or a bound on a share.
    pub(crate) fn best_corner(&self) -> f64 {
        let mut planes: Vec<([f64; 3], f64)> = Vec::new();
        for (viewer, feed) in self.shares.iter().enumerate() {
            let Utility::Reach { threshold } = self.utilities[viewer] else { panic!("not reach") };
            planes
                .push(([feed[0], feed[1], feed[2]], threshold * (1.0 + 1e-6) - self.base[viewer]));
        }
        for seller in 0..3 {
            let axis = [0, 1, 2].map(|other| f64::from(other == seller));
            planes.extend([(axis, 0.0), (axis, self.caps[seller])]);
        }
        let determinant = |m: [[f64; 3]; 3]| -> f64 {
            let minor = |i: usize, j: usize| m[1][i] * m[2][j] - m[1][j] * m[2][i];
            m[0][0] * minor(1, 2) - m[0][1] * minor(0, 2) + m[0][2] * minor(0, 1)
        };
        let mut best = 0.0_f64;
        for (a, b) in (0..planes.len()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            for three in (0..b).map(|c| [planes[a], planes[b], planes[c]]) {
                let plan = [0, 1, 2].map(|seller| {
                    let replaced = three.map(|(mut normal, level)| {
                        normal[seller] = level;
                        normal
                    });
                    let share = determinant(replaced) / determinant(three.map(|plane| plane.0));
                    share.clamp(0.0, self.caps[seller])
                });
                if self.cost(&plan) <= self.budget {
                    best = best.max(self.value(&plan));
                }
            }
        }
        best
    }
}

/// The best point that a golden-section search meets, ends included, and its value.
fn golden_section(
    mut from: f64,
    mut to: f64,
    steps: usize,
    mut f: impl FnMut(f64) -> f64,
) -> (f64, f64) {
    const RATIO: f64 = 0.381_966_011_250_105;
    let mut at = |x: f64| (x, f(x));
    let ends = [at(from), at(to)];
    let mut best = at(from + RATIO * (to - from));
    for _ in 0..steps {
        if (to - best.0).abs() < (from - best.0).abs() {
            (from, to) = (to, from);
        }
        let trial = at(best.0 + RATIO * (to - best.0));
        if trial.1 > best.1 { (from, best) = (best.0, trial) } else { to = trial.0 }
    }
    ends.into_iter().fold(best, |best, end| if end.1 > best.1 { end } else { best })
}
