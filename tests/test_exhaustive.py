"""On small problems, no contest on a grid beats a bound, and the best of them comes close.

Abilities are uniform in bins that may have no width or leave gaps. Only NumPy values the rivals.
"""

import itertools
import os

import numpy as np
import pytest
from scipy import stats

import contestdesign as cd

D = cd.Distribution
SEEDS = range(int(os.environ.get("CAMPAIGN", "5")))
#: Quantiles are cut into this many cells, and into so many coarse ones. Bins end at coarse edges.
FINE, COARSE = 600, 12


class Problem:
    def __init__(self, seed):
        self.rng = rng = np.random.default_rng(seed)
        self.n = int(rng.integers(3, 5))
        self.limits = [{"budget": 1}, {"max_prize": 1}, {"budget": 1, "max_prize": 0.6}][seed % 3]
        self.edges = np.array([0, *np.sort(rng.choice(COARSE - 1, 2, False) + 1), COARSE]) / COARSE
        growth = rng.uniform(0.1, 1, 6) * (rng.random(6) < 0.7) + [0.05, 0, 0, 0, 0, 0.1]
        self.lows, self.highs = (growth.cumsum() / growth.sum()).reshape(3, 2).T
        bins = zip(self.lows, self.highs, strict=True)
        parts = [D.uniform(a, b) if a < b else D.discrete([a], [1]) for a, b in bins]
        self.abilities = D.mixture(parts, np.diff(self.edges))

    def ability(self, u):
        i = np.minimum(np.searchsorted(self.edges, u + 1e-12) - 1, 2)
        place = (u - self.edges[i]) / np.diff(self.edges)[i]
        return self.lows[i] + place * (self.highs - self.lows)[i]

    def chances(self, u):
        """For each number of prizes, the chance of winning one at these quantiles."""
        return stats.binom.cdf(np.arange(self.n)[:, None], self.n - 1, 1 - u)

    def frontier(self, u):
        """The most that the players above each quantile can win, for each player."""
        top = min(self.limits.values())
        prizes = np.clip(self.limits.get("budget", np.inf) - top * np.arange(self.n), 0, top)
        return prizes @ stats.binom.sf(np.arange(self.n)[:, None], self.n, 1 - u) / self.n

    def scores(self, typical):
        """Functions of effort, with the objective and the cost that each comes from."""
        middle, levels = typical * self.rng.uniform(0.3, 1), typical * np.array([0.3, 0.7, 1.2])
        logistic, convex = lambda e: 1 + np.tanh(4 * (e / middle - 1)), lambda e: e**2.5
        low = np.sqrt(0.5 * middle)
        return [
            (logistic, cd.Score(logistic), None),
            (convex, cd.Score(convex), None),
            (lambda e: np.sqrt(e).clip(low) - low, cd.LinearThreshold(low), cd.PowerCost(2)),
            (lambda e: 1.0 * np.digitize(e, levels), cd.Score.from_bands(levels), None),
        ]


def check(design, best_rival, error, shortfall):
    """The rival's value may be off by `error`, and its grid may cost it `shortfall`."""
    assert best_rival <= design.upper_bound * (1 + error)
    assert best_rival <= design.value * (1 + error + 2e-4)
    assert best_rival >= design.value * (1 - shortfall)


@pytest.mark.parametrize("seed", SEEDS)
def test_all_prizes_on_a_grid(seed):
    problem = Problem(seed)
    n, limits, u = problem.n, problem.limits, np.linspace(0, 1, 4 * FINE + 1)
    rises = np.diff(problem.chances(u)[:-1]) * problem.ability(0.5 * (u[1:] + u[:-1]))
    efforts = rises.cumsum(axis=1) - 0.5 * rises
    shares = np.array([s for s in itertools.product(range(43), repeat=n - 1) if sum(s) == 42])
    by_budget = limits.get("budget", np.inf) / (shares @ np.arange(1, n))
    steps = shares * np.minimum(by_budget, limits.get("max_prize", np.inf) / 42)[:, None]
    for score, goal, cost in problem.scores(typical=efforts[0, 3 * FINE]):
        design = cd.optimal_rank_order(problem.abilities, n, goal, cost=cost, **limits)
        # The midpoint rule misses a step by up to half a cell.
        error = 1e-5 if "bands" not in repr(goal) else 3 * n / (8 * FINE) / design.value
        check(design, n * score(steps @ efforts).mean(axis=1).max(), error, shortfall=5e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_all_cuts_on_a_grid_for_three_bands(seed):
    problem = Problem(seed)
    u = np.arange(121) / 120
    typical = problem.ability(0.6) * problem.frontier(np.array([0.6]))[0] / 0.4
    rises, points = typical * problem.rng.uniform(0.2, 0.6, 3), problem.rng.uniform(0.3, 2, 3)
    picks = np.array(list(itertools.combinations_with_replacement(range(len(u)), 3)))
    cuts = u[picks]
    above_both = 1 - np.maximum(cuts[:, :, None], cuts[:, None, :])
    paid = (above_both * (rises / problem.ability(u)[picks])[:, None, :]).sum(axis=2)
    is_feasible = np.all(paid <= problem.frontier(u)[picks], axis=1)
    goal = cd.Score.from_bands(rises.cumsum(), points)
    design = cd.optimal_all_pay(problem.abilities, problem.n, goal, **problem.limits)
    check(design, problem.n * ((1 - cuts[is_feasible]) @ points).max(), 1e-12, shortfall=0.03)


@pytest.mark.parametrize("seed", SEEDS)
def test_all_reserves_and_pools_on_a_grid(seed):
    """Each coarse cell is ranked, starts a pool, or goes on with one. The first few stay out."""
    problem = Problem(seed)
    u, width = np.linspace(0, 1, FINE + 1), FINE // COARSE
    ranked = -np.diff(problem.frontier(u)) * FINE
    edges = range(0, FINE + 1, width)
    rules = []
    for cuts in itertools.product([False, True], repeat=COARSE):
        ends = [*itertools.compress(edges, cuts), FINE]
        for ranks_single_cells in False, True:
            prizes = np.zeros(FINE)
            for start, end in itertools.pairwise(ends):
                is_ranked = ranks_single_cells and end - start == width
                prizes[start:end] = ranked[start:end] if is_ranked else ranked[start:end].mean()
            rules.append(prizes)
    # Each is a staircase on the fine cells, so its value is exact.
    efforts = (np.diff(rules, prepend=0).clip(0) * problem.ability(u[:-1])).cumsum(axis=1)
    for score, goal, cost in problem.scores(typical=efforts[-1, -width]):
        design = cd.optimal_all_pay(
            problem.abilities, problem.n, goal, cost=cost, tol=2e-3, **problem.limits
        )
        is_convex = score(2.0) == 2**2.5
        best = problem.n * score(efforts).mean(axis=1).max()
        check(design, best, 1e-9, shortfall=0.02 if is_convex else 0.3)
