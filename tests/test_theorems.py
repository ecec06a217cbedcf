"""The paper's theorems, on seeded random instances."""

import numpy as np
import pytest
from instances import SOLVERS, random_histogram
from pytest import approx
from scipy import integrate, optimize, stats

import contestdesign as cd

pytestmark = pytest.mark.parametrize("seed", range(25))


def instance(seed):
    rng = np.random.default_rng(seed)
    if seed % 2:
        abilities = cd.Distribution.piecewise_uniform(*random_histogram(rng))
    else:
        abilities = cd.Distribution.beta(*rng.uniform(0.6, 5, 2))
    n, limit = int(rng.integers(3, 16)), {str(rng.choice(["budget", "max_prize"])): 1}
    top = cd.RankOrderContest(abilities, n, [1]).output(1)
    return rng, abilities, n, limit, *(top * np.sort(rng.uniform(0.01, 0.7, 2)))


def simple(abilities, n, j, limit):
    return cd.RankOrderContest(abilities, n, np.ones(j) / (j if "budget" in limit else 1))


def test_single_crossing(seed):
    rng, abilities, n, limit, *_ = instance(seed)
    u = np.linspace(0, 1, 2001)
    few, many = np.sort(rng.choice(np.arange(1, n), 2, replace=False))
    outputs = [simple(abilities, n, j, limit).output_at_quantile(u) for j in (few, many)]
    difference = outputs[0] - outputs[1]
    signs = np.sign(difference[abs(difference) > 1e-12])
    assert signs[-1] == 1
    assert np.all(np.diff(signs) >= 0)


def test_the_binary_optimum_is_the_simple_contest_that_is_first_to_the_threshold(seed):
    _, abilities, n, limit, low, _ = instance(seed)
    design = cd.optimal_rank_order(abilities, n, cd.BinaryThreshold(low), **limit)
    entries = [simple(abilities, n, j, limit).ability_for(low) for j in range(1, n)]
    assert np.flatnonzero(design.contest.steps).tolist() == [np.argmin(entries)]


@pytest.mark.parametrize("family", SOLVERS)
def test_the_binary_optimum_is_the_same_for_any_utility(seed, family):
    rng, abilities, n, limit, low, _ = instance(seed)
    values = np.cumsum(rng.exponential(size=n + 1))
    plain = SOLVERS[family](abilities, n, cd.BinaryThreshold(low), **limit)
    for utility in values, lambda k: values[k]:
        design = SOLVERS[family](abilities, n, cd.BinaryThreshold(low, utility), **limit)
        assert design.contest == plain.contest
        assert design.value == approx(stats.binom(n, plain.mean_score).pmf(range(n + 1)) @ values)


def test_the_binary_all_pay_optimum_pays_all_who_reach_the_threshold(seed):
    _, abilities, n, limit, _, high = instance(seed)
    contest = cd.optimal_all_pay(abilities, n, cd.BinaryThreshold(high), **limit).contest
    prizes = contest.allocate([high, 2 * high] + [0.999 * high] * (n - 2))
    assert prizes.tolist() == [0.5 if "budget" in limit else 1] * 2 + [0] * (n - 2)


def test_the_linear_optimum_mixes_two_simple_contests_and_one_gets_half(seed):
    _, abilities, n, limit, low, high = instance(seed)
    goal = cd.LinearThreshold(low * (seed % 3 > 0), high)
    best = cd.optimal_rank_order(abilities, n, goal, **limit)
    best_simple = cd.optimal_rank_order(abilities, n, goal, simple=True, **limit)
    assert np.count_nonzero(best.contest.steps) <= 2
    assert best_simple.value == approx(
        max(simple(abilities, n, j, limit).value(goal) for j in range(1, n))
    )
    assert best_simple.value * (1 - 1e-10) <= best.value <= 2 * best_simple.value


def test_all_pay_is_at_least_as_good_as_rank_order(seed):
    _, abilities, n, limit, low, high = instance(seed)
    goals = cd.TotalOutput(), cd.BinaryThreshold(high), cd.LinearThreshold(low, high)
    for goal in (*goals, cd.TopOutput(2), cd.Score(np.sqrt)):
        ranked, all_pay = (solver(abilities, n, goal, **limit) for solver in SOLVERS.values())
        assert all_pay.value >= ranked.value * (1 - 1e-9)


def test_the_all_pay_optimum_wastes_no_output_outside_the_thresholds(seed):
    _, abilities, n, limit, low, high = instance(seed)
    contest = cd.optimal_all_pay(abilities, n, cd.LinearThreshold(low, high), **limit).contest
    assert contest.reserve >= low * (1 - 1e-9)
    assert contest.output(1) <= high * (1 + 1e-9)


def test_the_unit_range_optimum_for_regular_abilities_is_one_reserve(seed):
    rng = np.random.default_rng(seed)
    law, (low, high) = stats.beta(*rng.uniform(1.1, 4, 2)), np.sort(rng.uniform(0.05, 0.9, 2))
    root = optimize.brentq(lambda v: v - law.sf(v) / law.pdf(v) - low, 1e-3, 0.999, xtol=1e-14)
    contest = cd.optimal_all_pay(law, 4, cd.LinearThreshold(low, high), max_prize=1).contest
    assert contest.reserve == approx(np.clip(root, low, high), abs=1e-8)
    assert contest.expected_prize(contest.reserve_ability) == 1


def test_a_convex_score_makes_a_simple_contest_optimal(seed):
    rng, abilities, n, _, low, _ = instance(seed)
    power = rng.uniform(1, 3)
    for score in lambda b: b**power, np.expm1, lambda b: np.maximum(b, low), None:
        goal = cd.Score(score) if score else cd.TotalOutput()
        design = cd.optimal_rank_order(abilities, n, goal, budget=1)
        assert design.certified
        assert design.contest.prizes.tolist() == [1] + [0] * (n - 1)
        ranged = cd.optimal_rank_order(abilities, n, goal, max_prize=1)
        assert ranged.certified
        assert np.count_nonzero(ranged.contest.steps) == 1


def test_the_simple_contests_in_an_optimum_draw_the_same_output_between_the_thresholds(seed):
    _, abilities, n, limit, low, high = instance(seed)
    contest = cd.optimal_rank_order(abilities, n, cd.LinearThreshold(low, high), **limit).contest
    u = np.linspace(*abilities.cdf(contest.ability_for([low, high])), 20_001)
    areas = [
        integrate.simpson(simple(abilities, n, j, limit).output_at_quantile(u), x=u)
        for j in range(1, n)
    ]
    assert np.array(areas)[contest.steps > 0] == approx(max(areas), rel=1e-7)


def test_a_concave_score_is_concave_in_the_prizes(seed):
    rng, abilities, n, *_ = instance(seed)
    first, second = -np.sort(-rng.random((2, n)))
    contests = [cd.RankOrderContest(abilities, n, w) for w in (first, second, (first + second) / 2)]
    for score, sign in (np.sqrt, 1), (np.square, -1):
        one, other, between = (contest.value(cd.Score(score)) for contest in contests)
        assert sign * (between - (one + other) / 2) > 0
