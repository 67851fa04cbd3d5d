"""The portfolio on 1,000 users, by influmax and by cvxpy with Clarabel, both to a gap of 1e-6.

Both sides get the same impressions, computed here by a dense solve. Only Clarabel's own solve time
counts, and not cvxpy's modelling.
"""

import tempfile
from pathlib import Path

import cvxpy as cp
import numpy as np
import numpy.typing as npt
from scipy import sparse

from common import influmax

USERS = 1000
BUDGET = USERS / 100
DELTA = 1000

Matrix = npt.NDArray[np.float64]


def follower_matrix(folder: Path) -> Matrix:
    path = folder / "graph.txt"
    influmax("generate", "ba", "--nodes", USERS, "--edges-per-node", 4, "-o", path)
    edges = np.loadtxt(path, dtype=int)
    follows = np.zeros((USERS, USERS))
    follows[edges[:, 0], edges[:, 1]] = follows[edges[:, 1], edges[:, 0]] = 1
    return follows


def impressions(follows: Matrix) -> Matrix:
    """Entry (viewer, origin), with all rates 1."""
    inflow = follows / (2 * follows.sum(axis=1, keepdims=True))
    return np.linalg.solve(np.eye(USERS) - inflow, inflow).astype(np.float64)


def by_clarabel(shares: Matrix, prices: Matrix) -> tuple[float, float]:
    counted = (shares - np.diag(np.diag(shares)))[1:]
    bought = cp.Variable(USERS - 1)
    potentials = counted[:, 0] + sparse.csr_array(counted[:, 1:]) @ bought
    problem = cp.Problem(
        cp.Maximize(cp.sum(cp.log1p(DELTA * potentials))),
        [bought >= 0, bought <= 1, prices[1:] @ bought <= BUDGET],
    )
    problem.solve(solver=cp.CLARABEL, tol_gap_rel=1e-6)
    return float(problem.value), float(problem.solver_stats.solve_time or 0)


def by_influmax(shares: Matrix, prices: Matrix, folder: Path) -> tuple[float, float]:
    viewers, origins = np.nonzero(shares)
    table, users = folder / "impressions.txt", folder / "users.txt"
    np.savetxt(table, np.column_stack([origins, viewers, shares[viewers, origins]]), "%d %d %.17g")
    np.savetxt(users, np.column_stack([np.arange(USERS), prices]), "%d %g")
    report = influmax(
        *("campaign", "--impressions", table, "--users", users, "--advertiser", 0),
        *("--budget", BUDGET, "--utility", f"log:{DELTA}", "--tolerance", 1e-6),
    )
    return report["value"], report["seconds"]


def main() -> None:
    print("| Dropped below | Entries | Clarabel | s | influmax | s | Ratio |\n" + "|---" * 7 + "|")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        follows = follower_matrix(folder)
        exact, prices = impressions(follows), 2 * follows.sum(axis=0)
        for threshold in (1e-4, 0.0):
            shares = np.where(exact >= threshold, exact, 0.0)
            ours, our_seconds = by_influmax(shares, prices, folder)
            theirs, seconds = by_clarabel(shares, prices)
            print(
                f"| {threshold} | {np.count_nonzero(shares)} | {theirs:.5f} | {seconds:.1f} "
                f"| {ours:.5f} | {our_seconds:.3f} | {seconds / our_seconds:.0f} |",
                flush=True,
            )


if __name__ == "__main__":
    main()
