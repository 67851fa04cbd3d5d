"""Writes the scikit-learn values that crates/im-gp/tests/it/regression.rs checks against."""

import json
from typing import Any

import numpy as np
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, Matern, WhiteKernel

from common import ROOT

SMOOTHNESS = {"matern12": 0.5, "matern32": 1.5, "matern52": 2.5}
VARIANCE, NOISE = 1.7, 0.05


def case(name: str, lengths: list[float], rng: np.random.Generator) -> dict[str, Any]:
    points, queries = rng.uniform(-2, 2, (14, 2)).round(3), rng.uniform(-3, 3, (4, 2)).round(3)
    values = (np.sin(2 * points[:, 0]) + points[:, 1] / 2 + rng.normal(0, 0.2, 14)).round(3)
    scale = lengths if len(lengths) > 1 else lengths[0]
    shape = Matern(scale, nu=SMOOTHNESS[name]) if name in SMOOTHNESS else RBF(scale)
    kernel = ConstantKernel(VARIANCE) * shape + WhiteKernel(NOISE)
    fixed = GaussianProcessRegressor(kernel, alpha=0, optimizer=None).fit(points, values)
    fitted = GaussianProcessRegressor(kernel, alpha=0, n_restarts_optimizer=10, random_state=0)
    means, deviations = fixed.predict(queries, return_std=True)
    likelihood, gradient = fixed.log_marginal_likelihood(kernel.theta, eval_gradient=True)
    return {
        "kernel": name,
        "variance": VARIANCE,
        "length_scales": lengths,
        "noise": NOISE,
        "points": points.tolist(),
        "values": values.tolist(),
        "queries": queries.tolist(),
        "means": means.tolist(),
        # scikit-learn counts the noise of a new observation.
        "variances": (deviations**2 - NOISE).tolist(),
        "log_likelihood": likelihood,
        "gradient": gradient.tolist(),
        "fitted_log_likelihood": fitted.fit(points, values).log_marginal_likelihood_value_,
    }


def main() -> None:
    rng = np.random.default_rng(0)
    names = ["squared_exponential", *SMOOTHNESS]
    cases = [case(name, lengths, rng) for name in names for lengths in ([0.9], [0.6, 2.5])]
    lines = "".join(json.dumps(each) + "\n" for each in cases)
    (ROOT / "crates/im-gp/tests/it/scikit-learn.jsonl").write_text(lines)


if __name__ == "__main__":
    main()
