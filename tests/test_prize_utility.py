"""The best prizes by rank for players with a concave utility of the prize."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx
from scipy import optimize

import contestdesign as cd

TOL = 1e-6


def solve(abilities, n, objective, utility, *, cost=None, simple=False, **limits):
    """The best prizes, with their `value` and `upper_bound`."""
    design = cd.optimal_rank_order(
        abilities, n, objective, prize_utility=utility, cost=cost, simple=simple, tol=TOL, **limits
    )
    prizes = design.contest.prizes
    return SimpleNamespace(prizes=prizes, value=design.value, upper_bound=design.upper_bound)


UNIFORM = cd.Distribution.uniform()
HUMPS = cd.Distribution.piecewise_uniform([0, 0.1, 0.9, 1], [0.6, 0.1, 0.3])
TOTAL = cd.TotalOutput()
UTILITIES = {
    "root": np.sqrt,
    "log": lambda w: np.log1p(5 * w) / 2,
    "saturating": lambda w: 1 - np.exp(-6 * w),
    "kinked": lambda w: np.interp(w, [0, 0.1, 0.35, 1], [0, 0.4, 0.7, 0.9]),
    "capped root": lambda w: np.sqrt(np.minimum(w, 0.3)),
    "steep": lambda w: w**0.05,
}
# Each has a proof of optimality.
PROVEN = {
    "total": (TOTAL, None),
    "top": (cd.TopOutput(2), None),
    "binary": (cd.BinaryThreshold(0.08), None),
    "linear": (cd.LinearThreshold(0.02, 0.15), None),
    "concave": (cd.Score(lambda b: 1 - np.exp(-8 * b)), None),
    "kinked": (cd.Score.from_points([0, 0.05, 0.2], [0, 1, 2]), None),
    "power cost": (TOTAL, cd.PowerCost(2)),
    "sampled cost": (TOTAL, np.expm1),
}
UNPROVEN = {
    "convex": (cd.Score(lambda b: b**1.5), None),
    "s-shaped": (cd.Score(lambda b: 1 / (1 + np.exp(-(b - 0.15) / 0.04))), None),
}
OBJECTIVES = PROVEN | UNPROVEN


def valuation(abilities, n, objective, utility, cost=None):
    """The value of prizes, as that of the contest that pays their utilities."""

    def value(prizes):
        return cd.RankOrderContest(abilities, n, utility(prizes), cost=cost).value(objective)

    return value


def check_limits(prizes, budget=math.inf, max_prize=math.inf):
    assert max(prizes.sum(), math.fsum(prizes)) <= budget
    assert prizes[0] <= max_prize
    assert np.all(np.diff(prizes) <= 0) and prizes[-1] >= 0


def rivals_of(best, rng, budget, max_prize=math.inf):
    """Random prizes within the limits: some anywhere, and some ever nearer to the best."""
    for share in np.repeat([1, 0.1, 0.01, 0.001], 12):
        drawn = np.zeros(len(best))
        winners = rng.integers(1, len(best))
        drawn[:winners] = np.sort(rng.dirichlet(np.full(winners, rng.choice([0.3, 5]))))[::-1]
        yield (1 - share) * best + share * np.minimum(budget * drawn, max_prize)


def worths_of_ranks(n):
    """The total output that a unit of utility for each rank draws from uniform abilities."""
    return np.maximum(n + 1 - 2 * np.arange(1, n + 1), 0) / (n + 1)


def test_five_players_with_a_root():
    design = solve(UNIFORM, 5, TOTAL, np.sqrt)
    assert design.prizes == approx([0.8, 0.2, 0, 0, 0], abs=1e-9)
    assert [design.value, design.upper_bound] == approx([math.sqrt(20) / 6] * 2, rel=1e-12)


@pytest.mark.parametrize("budget", [1e-6, 1, 1e9])
@pytest.mark.parametrize(("n", "power"), [(8, 0.05), (40, 0.9), (10_000, 0.5)])
def test_a_power_has_a_closed_form_in_any_unit(n, power, budget):
    worths = worths_of_ranks(n)
    shares = worths ** (1 / (1 - power))
    prizes = budget * shares / shares.sum()
    design = solve(UNIFORM, n, TOTAL, lambda w: w**power, budget=budget)
    check_limits(design.prizes, budget)
    assert design.prizes == approx(prizes, abs=1e-8 * budget)
    assert design.value == approx(worths @ prizes**power, rel=1e-9)
    assert design.upper_bound == approx(worths @ prizes**power, rel=1e-11)


@pytest.mark.parametrize("budget", [1e-6, 1, 20, 1e9])
def test_a_saturating_utility_equalises_margins(budget):
    # Among five, ranks 1 and 2 are worth 2/3 and 1/3, so their prizes differ by log 2.
    second = max(budget - math.log(2), 0) / 2
    value = -(2 * math.expm1(second - budget) + math.expm1(-second)) / 3
    design = solve(UNIFORM, 5, TOTAL, lambda w: 1 - np.exp(-w), budget=budget)
    check_limits(design.prizes, budget)
    assert design.value == approx(value, rel=1e-9, abs=0)


@pytest.mark.parametrize("kinks", [3, 30, 1000])
def test_a_table_of_utilities_is_bought_greedily(kinks):
    # Each step of the budget goes to the rank for which it adds most.
    grid = np.linspace(0, 1, kinks + 1)
    gains = np.outer(worths_of_ranks(12), np.diff(np.sqrt(grid)))
    design = solve(UNIFORM, 12, TOTAL, lambda w: np.interp(w, grid, np.sqrt(grid)))
    assert design.value == approx(np.sort(gains, axis=None)[-kinks:].sum(), rel=1e-9)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_a_linear_utility_is_a_change_of_unit_and_a_cap_is_a_largest_prize(name):
    objective, cost = OBJECTIVES[name]
    for utility, unit, limits in [
        (lambda w: w, 1, {"budget": 1}),
        (lambda w: 3 * w, 3, {"budget": 3}),
        (lambda w: np.minimum(w, 0.4), 1, {"budget": 1, "max_prize": 0.4}),
    ]:
        design = solve(HUMPS, 6, objective, utility, cost=cost)
        plain = cd.optimal_rank_order(HUMPS, 6, objective, cost=cost, tol=TOL, **limits)
        check_limits(design.prizes, 1)
        assert design.value == approx(plain.value, rel=1e-9)
        assert unit * design.prizes == approx(plain.contest.prizes, abs=1e-6)


def test_a_largest_prize_alone_allows_any_number_of_players():
    n = 100_000
    design = solve(UNIFORM, n, TOTAL, np.sqrt, max_prize=4)
    assert design.prizes.tolist() == [4] * (n // 2) + [0] * (n // 2)
    assert design.value == approx(2 * (n / 2) ** 2 / (n + 1), rel=1e-9)


@pytest.mark.parametrize("cap", np.random.default_rng(0).uniform(0.001, 0.9, 8))
def test_a_capped_linear_utility_allows_any_number_of_players(cap):
    design = solve(UNIFORM, 30_000, TOTAL, lambda w: np.minimum(w, cap))
    prizes = np.clip(1 - cap * np.arange(30_000), 0, cap)
    check_limits(design.prizes, 1)
    assert np.abs(design.prizes - prizes).max() <= 1e-9


@pytest.mark.parametrize("shape", UTILITIES)
@pytest.mark.parametrize("name", PROVEN)
def test_no_rival_beats_a_proven_design(name, shape):
    rng = np.random.default_rng([list(PROVEN).index(name), list(UTILITIES).index(shape)])
    (objective, cost), utility = PROVEN[name], UTILITIES[shape]
    abilities, n = [UNIFORM, HUMPS][rng.integers(2)], int(rng.integers(4, 13))
    limits = [{"budget": 1}, {"budget": 1, "max_prize": 0.28}][rng.integers(2)]
    design = solve(abilities, n, objective, utility, cost=cost, **limits)
    value = valuation(abilities, n, objective, utility, cost)
    check_limits(design.prizes, **limits)
    assert value(design.prizes) == approx(design.value, rel=1e-9)
    assert design.value <= design.upper_bound <= design.value / (1 - TOL)
    best_rival = max(map(value, rivals_of(design.prizes, rng, **limits)))
    assert best_rival <= design.upper_bound * (1 + 1e-9)


@pytest.mark.parametrize("name", OBJECTIVES)
def test_slsqp_finds_the_same_value(name):
    objective, cost = OBJECTIVES[name]
    value = valuation(UNIFORM, 5, objective, np.sqrt, cost)

    def prizes(steps):
        squares = np.cumsum(np.abs(steps)[::-1])[::-1] ** 2
        return squares / squares.sum()

    found = optimize.minimize(
        lambda steps: -value(prizes(steps)),
        np.full(4, 0.2),
        method="SLSQP",
        bounds=[(1e-12, 1)] * 4,
        options={"ftol": 1e-13},
    )
    design = solve(UNIFORM, 5, objective, np.sqrt, cost=cost)
    assert value(design.prizes) == approx(design.value, rel=1e-9)
    assert design.value == approx(-found.fun, rel=TOL)
    assert -found.fun <= design.upper_bound * (1 + 1e-9)


@pytest.mark.parametrize("n", [9, 300])
@pytest.mark.parametrize("name", OBJECTIVES)
def test_the_best_simple_contest_is_the_best_of_all_numbers_of_prizes(name, n):
    (objective, cost), utility = OBJECTIVES[name], UTILITIES["kinked"]
    limits = {"budget": n / 10, "max_prize": 0.6}
    value = valuation(HUMPS, n, objective, utility, cost)
    best = max(value(np.full(j, min(0.6, n / 10 / j))) for j in range(1, n))
    design = solve(HUMPS, n, objective, utility, cost=cost, simple=True, **limits)
    check_limits(design.prizes, **limits)
    assert len(set(design.prizes)) == 2
    assert [design.value, design.upper_bound, value(design.prizes)] == approx([best] * 3, rel=1e-9)


def test_money_is_left_unspent_where_it_would_lower_output():
    design = solve(UNIFORM, 5, TOTAL, np.sqrt, budget=1, max_prize=0.3)
    assert design.prizes.tolist() == [0.3, 0.3, 0, 0, 0]


@pytest.mark.parametrize(("n", "budget", "value"), [(1, 4, 0), (2, 4, 2 / 3), (5, 0, 0)])
def test_degenerate_problems(n, budget, value):
    design = solve(UNIFORM, n, TOTAL, np.sqrt, budget=budget)
    assert design.prizes.tolist() == [budget] + [0] * (n - 1)
    assert design.value == approx(value, abs=1e-12)


@pytest.mark.parametrize(
    ("utility", "cause"),
    [
        (lambda w: np.sqrt(w + 1), r"prize_utility\(0\) is 1; it must be 0"),
        (lambda w: -w, "prize_utility falls"),
        (lambda w: w - w**2, "prize_utility falls"),
        (lambda w: w**1.001, "must be concave"),
        (lambda w: np.maximum(w - 0.3, 0), "must be concave"),
        (lambda w: np.where(w > 0.5, np.nan, w), "prize_utility is NaN"),
        (lambda w: w + (w >= 0.3), "prize_utility jumps by 1 at prize 0.3;"),
        (np.sign, "prize_utility jumps by 1 at prize 0;"),
        (lambda w: np.sqrt(w.astype(np.float32)).astype(float), "prize_utility is too rough"),
        (np.zeros_like, "prize_utility is 0 for every prize"),
    ],
)
def test_a_bad_utility_is_refused_by_its_cause(utility, cause):
    with pytest.raises(cd.ContestError, match=cause):
        solve(UNIFORM, 5, TOTAL, utility)


def test_too_many_players_are_refused():
    with pytest.raises(cd.ContestError, match="the limit is 20000 players"):
        solve(UNIFORM, 20_001, TOTAL, np.sqrt)
