//! Regression against scikit-learn, finite differences and itself.
//!
//! `benches/peers/gp_reference.py` made the stored values.

use im_core::Stop;
use im_gp::ndarray::{array, s};
use im_gp::{GaussianProcess, Kernel, Sets};
use im_graph::generate::BlockModel;
use proptest::prelude::*;
use serde_json::{Value, from_value};

const KERNELS: [(&str, Kernel); 4] = [
    ("squared_exponential", Kernel::SquaredExponential),
    ("matern12", Kernel::Matern12),
    ("matern32", Kernel::Matern32),
    ("matern52", Kernel::Matern52),
];

#[track_caller]
fn assert_close(found: impl IntoIterator<Item = f64>, expected: &[f64], tolerance: f64) {
    let found = Vec::from_iter(found);
    let is_close = found.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(is_close && found.len() == expected.len(), "{found:?} is not {expected:?}");
}

#[test]
fn posterior_likelihood_and_fit_match_scikit_learn() {
    for line in include_str!("scikit-learn.jsonl").lines() {
        let case: Value = serde_json::from_str(line).unwrap();
        let number = |key: &str| case[key].as_f64().unwrap();
        let list = |key: &str| from_value::<Vec<f64>>(case[key].clone()).unwrap();
        let rows = |key: &str| from_value::<Vec<Vec<f64>>>(case[key].clone()).unwrap();
        let prior = if list("length_scales").len() == 1 {
            GaussianProcess::on_vectors(2)
        } else {
            GaussianProcess::anisotropic(2)
        };
        let prior = prior
            .kernel(KERNELS.iter().find(|kernel| case["kernel"] == kernel.0).unwrap().1)
            .variance(number("variance"))
            .length_scales(list("length_scales"))
            .noise(number("noise"));
        let (points, values) = (rows("points"), list("values"));
        let mut grown = prior.run(&points[..0], &values[..0]).unwrap();
        points.iter().zip(&values).for_each(|(point, &value)| grown.add(point, value).unwrap());
        for posterior in [prior.run(&points, &values).unwrap(), grown] {
            let found = posterior.predict_all(&rows("queries")).unwrap();
            assert_close(found.iter().map(|belief| belief.mean), &list("means"), 1e-10);
            assert_close(found.iter().map(|belief| belief.variance), &list("variances"), 1e-10);
            assert_close([posterior.log_likelihood()], &[number("log_likelihood")], 1e-10);
            assert_close(posterior.log_likelihood_gradient(), &list("gradient"), 1e-9);
        }
        let fitted = prior.mean(0.0).fit(true).run(&points, &values).unwrap();
        assert!(fitted.log_likelihood() > number("fitted_log_likelihood") - 1e-3, "{line}");
        assert_eq!(fitted.stop(), Stop::Converged);
    }
}

fn node_sets() -> impl Strategy<Value = Vec<Vec<u32>>> {
    prop::collection::vec(
        prop::collection::btree_set(0..15_u32, 0..5).prop_map(Vec::from_iter),
        1..25,
    )
}

proptest! {
    #[test]
    fn gradients_match_finite_differences(sets in node_sets(), kernel in 0..4_usize, logs in prop::array::uniform3(-2.0..2.0_f64)) {
        let space = Sets::neighborhoods(&BlockModel::erdos_renyi(15, 0.3)?.generate()?);
        let values: Vec<f64> = (0..sets.len()).map(|at| (at as f64).sin()).collect();
        let at = |[variance, length, noise]: [f64; 3]| {
            let prior = GaussianProcess::on_sets(space.clone()).kernel(KERNELS[kernel].1).variance(variance.exp());
            prior.length_scales([length.exp()]).noise(noise.exp()).run(&sets, &values).unwrap()
        };
        let slope = |index: usize| {
            let shifted = |shift: f64| at(std::array::from_fn(|i| logs[i] + if i == index { shift } else { 0.0 }));
            (shifted(1e-5).log_likelihood() - shifted(-1e-5).log_likelihood()) / 2e-5
        };
        assert_close((0..3).map(slope), &at(logs).log_likelihood_gradient(), 1e-5);
    }

    /// A factorization with this little on the diagonal exists only if no eigenvalue is below −1e-9.
    #[test]
    fn kernels_on_sets_are_positive_semidefinite(sets in node_sets(), kernel in 0..4_usize, length in 0.1..50.0, rng_seed: u64) {
        let graph = BlockModel::erdos_renyi(15, 0.3)?.rng_seed(rng_seed).generate()?;
        for space in [Sets::overlap(15), Sets::neighborhoods(&graph)] {
            let prior = GaussianProcess::on_sets(space).kernel(KERNELS[kernel].1).length_scales([length]);
            prop_assert_eq!(prior.noise(1e-9).run(&sets, vec![1.0; sets.len()])?.jitter(), 0.0);
        }
    }
}

#[test]
fn repeats_constants_and_a_near_singular_kernel_work() {
    let points = [[0.0], [0.0], [1e-9], [1.0], [2.0]];
    for prior in
        [false, true].map(|fit| GaussianProcess::on_vectors(1).length_scales([1e4]).fit(fit))
    {
        for constant in [0.0, 7.0] {
            let mut posterior = prior.run(&points, [constant; 5]).unwrap();
            posterior.add([1.0], constant).unwrap();
            assert_close([posterior.predict([0.5]).unwrap().mean], &[constant], 1e-4);
            assert!(posterior.log_likelihood().is_finite());
        }
    }
    let torn = GaussianProcess::on_vectors(1).run(&points[..2], [1.0, 3.0]).unwrap();
    assert_close([torn.predict([0.0]).unwrap().mean], &[2.0], 1e-4);
    assert!(torn.jitter() > 0.0);
}

#[test]
fn a_bad_observation_changes_nothing() {
    let mut posterior = GaussianProcess::on_vectors(1).run(&[[0.0]], [1.0]).unwrap();
    let before = posterior.predict([0.3]).unwrap();
    assert!(posterior.add([1.0], f64::NAN).unwrap_err().to_string().contains("NaN"));
    assert!(posterior.add([1.0, 2.0], 0.0).is_err() && posterior.add([f64::NAN], 0.0).is_err());
    assert_eq!(posterior.predict([0.3]).unwrap(), before);
}

#[test]
fn a_fit_does_not_mind_an_offset() {
    let points: Vec<[f64; 1]> = (0..20).map(|at| [f64::from(at) / 3.0]).collect();
    let values: Vec<f64> = points.iter().map(|x| 1e4 + x[0].sin()).collect();
    let posterior = GaussianProcess::on_vectors(1).fit(true).run(&points, &values).unwrap();
    assert!((posterior.predict([1.5]).unwrap().mean - 1e4 - 1.5_f64.sin()).abs() < 1e-3);
}

#[test]
fn arrays_views_and_rows_serve_as_points_and_values() -> Result<(), im_gp::Error> {
    let table = array![[0.0, 1.0, 5.0], [1.0, 3.0, 6.0], [2.0, 0.0, 4.0]];
    let (x, y) = (table.slice(s![.., ..2]).to_owned(), table.column(2).to_owned());
    let prior = GaussianProcess::on_vectors(2).noise(0.1);
    let points = vec![vec![0.0, 1.0], vec![1.0, 3.0], vec![2.0, 0.0]];
    let expected = prior.run(&points, vec![5.0, 6.0, 4.0])?.predict_all(&points)?;
    let mut grown = prior.run(x.slice(s![..2, ..]), y.slice(s![..2]))?;
    grown.add(x.row(2), y[2])?;
    for posterior in [
        prior.run(&x, &y)?,
        prior.run(x.rows(), y.view())?,
        prior.run(table.slice(s![.., ..2]), table.column(2))?,
        grown,
    ] {
        let one_by_one = vec![
            posterior.predict(x.row(0))?,
            posterior.predict(array![1.0, 3.0])?,
            posterior.predict(&points[2])?,
        ];
        for found in [posterior.predict_all(&x)?, posterior.predict_all(x.view())?, one_by_one] {
            let means = Vec::from_iter(expected.iter().map(|belief| belief.mean));
            assert_close(found.iter().map(|belief| belief.mean), &means, 1e-12);
        }
        assert_eq!((posterior.variance(), posterior.noise()), (1.0, 0.1));
        assert_eq!(posterior.length_scales(), [1.0]);
    }
    assert!(prior.run(&table, &y).is_err());
    Ok(())
}
