//! The influencer portfolio. Name `solvers`, `baselines`, `scale`, `reposts` or `prices` to run one part.
//!
//! All but `prices` use the set-up of the paper's section 5.1: all rates 1, a price of 2 for each follower, a
//! budget of a hundredth of the users, advertiser 0, and the utility `ln(1 + 1000ω)`.

use std::time::Duration;

use anyhow::Result;
use influmax::core::Truncated;
use influmax::frankwolfe::campaign::{Method, Platform};
use influmax::graph::generate::{BarabasiAlbert, BlockModel};
use influmax::graph::sprs::CsMatI;
use influmax::prelude::*;
use influmax::problems::CampaignPlan;
use influmax_benches::{
    CommunityCelf, Louvain, mean, network, peak_megabytes, reset_peak_memory, run_parts, table,
    timed,
};
use rand::RngExt;

const GAPS: [f64; 3] = [1e-3, 1e-4, 1e-6];

const SOLVERS: [(&str, Method); 10] = [
    ("default", Method::Auto),
    ("Frank-Wolfe, 2/(t+2)", Method::OpenLoop),
    ("Frank-Wolfe, line search", Method::FrankWolfe),
    ("away-step", Method::AwayStep),
    ("pairwise", Method::Pairwise),
    ("projected gradient", Method::ProjectedGradient),
    ("accelerated", Method::Accelerated),
    ("spectral", Method::Spectral),
    ("mirror descent", Method::MirrorDescent),
    ("rule of thumb", Method::RuleOfThumb),
];

fn prices(graph: &Graph) -> Vec<f64> {
    graph.nodes().map(|user| 2.0 * graph.out_degree(user) as f64).collect()
}

fn model(graph: &Graph, impressions: Impressions, delta: f64) -> Result<CampaignModel> {
    // The solvers are timed to their bounds on the matrix that was kept.
    let Truncated::<CsMatI<_, _, _>> { kept, .. } = impressions.into();
    Ok(Campaign::new(Content::new(kept, prices(graph)))
        .advertiser(0)
        .utility(Utility::Log { delta })
        .build()?)
}

/// The paper's two kinds of network, with `4·(users − 4)` edges.
fn networks(users: usize) -> Result<[(&'static str, Graph); 2]> {
    let probability = 8.0 * (users - 4) as f64 / (users * (users - 1)) as f64;
    Ok([
        ("Barabási-Albert", BarabasiAlbert::new(users).edges_per_node(4).generate()?),
        ("Erdős-Rényi", BlockModel::erdos_renyi(users, probability)?.generate()?),
    ])
}

/// When the gap, relative to the value, first fell to `gap`.
fn time_to(plan: &Plan, gap: f64) -> String {
    let closes = |point: &&Progress| {
        point.bound.is_some_and(|bound| bound - point.value <= gap * point.value)
    };
    plan.trace
        .iter()
        .find(closes)
        .map_or("–".to_owned(), |point| format!("{:.3}", point.elapsed.as_secs_f64()))
}

fn solvers() -> Result<()> {
    for (users, limit) in [(1000, 2), (20_000, 10)] {
        for (name, graph) in networks(users)? {
            let impressions = Newsfeed::new().drop_below(1e-4).run(&graph)?;
            let title = format!(
                "{name}, {users} users, {} impressions in {:.2?} ({:.1}% lost); seconds to each gap, up to {limit}",
                impressions.matrix().nnz(),
                impressions.elapsed,
                100.0 * impressions.lost,
            );
            table(&title, "Solver | 1e-3 | 1e-4 | 1e-6 | Final value | Final gap");
            let model = model(&graph, impressions, 1000.0)?;
            for (solver, method) in SOLVERS {
                let portfolio =
                    Portfolio::new(users as f64 / 100.0).method(method).max_iterations(u64::MAX);
                let plan = portfolio.time_limit(Duration::from_secs(limit)).run(&model)?;
                let times = GAPS.map(|gap| time_to(&plan, gap)).join(" | ");
                println!(
                    "| {solver} | {times} | {:.3} | {:.1e} |",
                    plan.value,
                    plan.gap / plan.value
                );
            }
        }
    }
    Ok(())
}

/// The mean length of shortest paths, from a sample of the users.
fn mean_distance(graph: &Graph) -> f64 {
    let from = |source: NodeId| {
        let mut is_reached = vec![false; graph.node_count()];
        is_reached[source as usize] = true;
        let (mut queue, mut at) = (vec![(source, 0.0)], 0);
        while let Some(&(user, distance)) = queue.get(at) {
            let is_new =
                |next: &&NodeId| !std::mem::replace(&mut is_reached[**next as usize], true);
            queue.extend(
                graph.out_neighbors(user).iter().filter(is_new).map(|&v| (v, distance + 1.0)),
            );
            at += 1;
        }
        queue.into_iter().skip(1).map(|reached| reached.1)
    };
    mean(graph.nodes().step_by(100).flat_map(from))
}

/// The paper's probability for the cascade: the mean over all pairs of the impression's k-th root, with
/// k the mean distance. What the drop threshold lost is spread evenly over the pairs that it dropped.
fn probability(graph: &Graph, impressions: &Impressions) -> f64 {
    let (users, root) = (graph.node_count() as f64, mean_distance(graph).recip());
    let dropped = users * users - impressions.matrix().nnz() as f64;
    let kept: f64 = impressions.matrix().data().iter().map(|share| share.powf(root)).sum();
    (kept + dropped * (impressions.lost * users / dropped).powf(root)) / (users * users)
}

/// The users that BIM and BIMCOM buy, at full share, and the seconds that each takes.
fn cascade_baselines(
    graph: &Graph,
    probability: f64,
    budget: f64,
) -> Result<[(Vec<NodeId>, f64); 2]> {
    let cascade = |graph: &Graph| -> Result<CascadeModel> {
        Ok(Cascade::independent(&graph.with_weights(WeightScheme::Constant(probability), 0)?)
            .build()?)
    };
    // The advertiser is not for sale.
    let mut costs = prices(graph);
    costs[0] = 2.0 * budget;
    let model = cascade(graph)?;
    let (bim, whole) = timed(|| Celf::with_budget(costs.clone(), budget).run(graph, &model));
    let (bimcom, split) = timed(|| -> Result<Selection> {
        let communities = Louvain::new().run(graph)?;
        let home = |user: NodeId| communities.membership[user as usize];
        let inside = graph.arcs().filter(|&(from, to, _)| home(from) == home(to));
        let apart = Graph::from_edges(Direction::Directed, graph.node_count(), inside)?;
        CommunityCelf::new(&communities, costs, budget).run(&apart, &cascade(&apart)?)
    });
    Ok([(bim?.seeds, whole), (bimcom?.seeds, split)])
}

/// The paper's Table 3.
fn baselines() -> Result<()> {
    table(
        "How much the optimum gains over each baseline, at δ = 5 / 1000",
        "Network | Users | p | BIM | s | BIMCOM | s | Rule of thumb | Optimum, s",
    );
    for users in [10_000, 20_000] {
        for (name, graph) in networks(users)? {
            let (impressions, budget) =
                (Newsfeed::new().drop_below(1e-4).run(&graph)?, users as f64 / 100.0);
            let probability = probability(&graph, &impressions);
            let [(bim, whole), (bimcom, split)] = cascade_baselines(&graph, probability, budget)?;
            let (mut gains, mut seconds) = ([const { Vec::new() }; 3], 0.0);
            for delta in [5.0, 1000.0] {
                let model = model(&graph, impressions.clone(), delta)?;
                let best = Portfolio::new(budget).run(&model)?;
                let buying = |bought: &[NodeId]| {
                    let share = |user| f64::from(bought.contains(&user));
                    model.value(&graph.nodes().map(share).collect::<Vec<_>>())
                };
                let rule = Portfolio::new(budget).method(Method::RuleOfThumb).run(&model)?;
                for (gains, value) in
                    gains.iter_mut().zip([buying(&bim)?, buying(&bimcom)?, rule.value])
                {
                    gains.push(format!("{:.1}%", 100.0 * (best.value / value - 1.0)));
                }
                seconds = best.elapsed.as_secs_f64();
            }
            let [bim, bimcom, rule] = gains.map(|gains| gains.join(" / "));
            println!(
                "| {name} | {users} | {probability:.3} | {bim} | {whole:.1} | {bimcom} | {split:.1} | {rule} | {seconds:.1} |"
            );
        }
    }
    Ok(())
}

fn scale() -> Result<()> {
    table(
        "Direct followers on Barabási-Albert graphs, to a gap of 1e-3",
        "Users | Impressions | Set-up, s | Solve, s | Steps | ms a step | Bought from | Stop | Peak MB",
    );
    for users in [100_000, 300_000, 1_000_000] {
        reset_peak_memory();
        let graph = BarabasiAlbert::new(users).edges_per_node(10).generate()?;
        let (model, set_up) = timed(|| model(&graph, Newsfeed::direct().run(&graph)?, 1000.0));
        let plan = Portfolio::new(users as f64 / 100.0).tolerance(1e-3).run(&model?)?;
        let seconds = plan.elapsed.as_secs_f64();
        println!(
            "| {users} | {} | {set_up:.1} | {seconds:.1} | {} | {:.1} | {} | {} | {} |",
            graph.arc_count(),
            plan.iterations,
            1e3 * seconds / plan.iterations as f64,
            plan.bought().count(),
            plan.stop,
            peak_megabytes(),
        );
    }
    Ok(())
}

/// The whole newsfeed model with the defaults of `influmax campaign`.
fn reposts() -> Result<()> {
    table(
        "With reposts; the time includes the newsfeed model, and the memory includes the graph",
        "Network | Users | Arcs | Value | Bound | Gap | Steps | Stop | Seconds | Peak MB",
    );
    let row = |name: &str, graph: &Graph| -> Result<()> {
        let (users, arcs) = (graph.node_count(), graph.arc_count());
        let problem = CampaignProblem::new(CampaignSource::graph(graph)).advertiser(0);
        let problem = problem.budget((users / 100) as f64);
        reset_peak_memory();
        let (answer, seconds) = timed(|| problem.solve());
        let CampaignPlan { value, gap, iterations, stop, .. } = answer?.plan;
        println!(
            "| {name} | {users} | {arcs} | {value:.1} | {:.1} | {:.1e} | {iterations} | {stop} | {seconds:.1} | {} |",
            value + gap,
            gap / value,
            peak_megabytes(),
        );
        Ok(())
    };
    let generate = |users| BarabasiAlbert::new(users).edges_per_node(5).generate();
    row("Barabási-Albert", &generate(100_000)?)?;
    row("Gowalla", &network("gowalla")?)?;
    row("Barabási-Albert", &generate(1_000_000)?)
}

/// The paper's section 5.3: one budget for two platforms, as the ratio of their prices varies. Its
/// Twitter trace is replaced by a larger generated graph whose users post at different rates.
fn price_ratios() -> Result<()> {
    const USERS: [usize; 2] = [5000, 50_000];
    let [small, large] = USERS;
    let mut rng = influmax::core::rng::stream(0, 0);
    let rates =
        [vec![1.0; large], (0..large).map(|_| 10_f64.powf(rng.random_range(-1.0..1.0))).collect()];
    let impressions = |platform: usize| -> Result<CsMatI<f64, NodeId, usize>> {
        let graph =
            BarabasiAlbert::new(USERS[platform]).edges_per_node([4, 1][platform]).generate()?;
        let graph = Graph::from_edges(Direction::Directed, large, graph.arcs())?;
        let newsfeed = Newsfeed::new().post_rates(&rates[platform]).drop_below(1e-4);
        let Truncated { kept, .. } = newsfeed.run(&graph)?.into();
        Ok(kept)
    };
    let impressions = [impressions(0)?, impressions(1)?];
    table(
        &format!("A budget of 1000 for {small} users at the price x and {large} at the price 1"),
        "x | Spent on the small | on the large | ROI of the small | of the large | Large over small | Stop",
    );
    for ratio in [0.01, 0.1, 1.0, 10.0, 100.0, 1000.0, 10_000.0] {
        let prices = [ratio, 1.0];
        let weights = prices.map(|price| price / (ratio + 1.0));
        let platforms = [0, 1].map(|at| {
            let posts = Content::new(impressions[at].clone(), prices[at]).rates(&rates[at]);
            Platform::new([posts]).weight(weights[at])
        });
        let campaign = Campaign::across(platforms).advertiser(0);
        let model = campaign.utility(Utility::Log { delta: 1.0 }).build()?;
        let plan = Portfolio::new(1000.0).run(&model)?;
        let potentials = model.potentials(&plan.participation)?;
        let [(spent, roi), (other_spent, other_roi)] = [0, 1].map(|at| {
            let users = at * large..(at + 1) * large;
            let shares = plan.participation[users.clone()].iter().zip(&rates[at]);
            let posts: f64 = shares.map(|(share, rate)| share * rate).sum();
            let utility: f64 = potentials[users].iter().map(|potential| potential.ln_1p()).sum();
            (prices[at] * posts, weights[at] * utility)
        });
        println!(
            "| {ratio} | {spent:.0} | {other_spent:.0} | {roi:.2} | {other_roi:.2} | {:.3} | {} |",
            other_roi / roi,
            plan.stop
        );
    }
    Ok(())
}

fn main() -> Result<()> {
    run_parts(&[
        ("reposts", reposts),
        ("scale", scale),
        ("solvers", solvers),
        ("baselines", baselines),
        ("prices", price_ratios),
    ])
}
