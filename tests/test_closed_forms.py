"""Closed forms and high-precision values, from a 1,001-point grid wherever one applies."""

import numpy as np
import pytest
from instances import PAPER_GOAL, UNIFORM, V
from numpy.testing import assert_allclose
from pytest import approx
from scipy import integrate, optimize

import contestdesign as cd

BETWEEN = np.random.default_rng(0).random(500)
COSTS = cd.Distribution.from_grid(1 + V, cdf=2 - 2 / (1 + V), pdf=2 / (1 + V) ** 2)


@pytest.mark.parametrize("n", [2, 3, 10, 50, 200])
def test_one_prize(n):
    contest = cd.RankOrderContest(UNIFORM, n, [1])
    assert_allclose(contest.output(BETWEEN), (n - 1) / n * BETWEEN**n, rtol=0, atol=1e-13)
    assert_allclose(contest.expected_prize(BETWEEN), BETWEEN ** (n - 1), rtol=0, atol=1e-13)
    assert_allclose(contest.utility(BETWEEN), BETWEEN**n / n, rtol=0, atol=1e-13)
    assert contest.value(cd.TotalOutput()) == approx((n - 1) / (n + 1), abs=1e-12)
    assert contest.value(cd.TopOutput()) == approx((n - 1) / (2 * n), abs=1e-12)
    assert contest.ability_for((n - 1) / n * 0.9**n) == approx(0.9, abs=1e-10)
    assert contest.ability_for([0, 1.01]).tolist() == [0, np.inf]


@pytest.mark.parametrize("n", [3, 4, 10, 80])
def test_two_prizes(n):
    v = BETWEEN
    second = (n - 2) * v ** (n - 1) - (n - 1) ** 2 / n * v**n
    expected = 0.7 * (n - 1) / n * v**n + 0.3 * second
    assert_allclose(cd.RankOrderContest(UNIFORM, n, [0.7, 0.3]).output(v), expected, 0, 1e-10)


@pytest.mark.parametrize("columns", [("cdf", "pdf"), ("cdf",), ("pdf",)])
@pytest.mark.parametrize("first", [1, 0.8, 0.5])
def test_moldovanu_sela_equilibrium(first, columns):
    values = {"cdf": 2 - 2 / (1 + V), "pdf": 2 / (1 + V) ** 2}
    abilities = cd.Distribution.from_grid(1 + V, **{name: values[name] for name in columns})
    c = 1 / (1 + BETWEEN)
    expected = 8 * c * (3 * first - 2) + 4 * (3 - 5 * first) * np.log(c) + 8 * (2 - 3 * first)
    contest = cd.RankOrderContest(abilities, 3, [first, 1 - first])
    assert_allclose(contest.output(1 / c), expected, rtol=0, atol=1e-10)


@pytest.mark.parametrize("cost", [cd.PowerCost(2), lambda b: b * b])
def test_moldovanu_sela_convex_cost(cost):
    design = cd.optimal_rank_order(COSTS, 3, cd.TotalOutput(), cost=cost)
    assert design.contest.prizes[1] == approx(0.378287, abs=1e-6)
    assert design.value == approx(1.7890337, abs=1e-7)
    assert design.certified
    one_prize = cd.RankOrderContest(COSTS, 3, [1], cost=cost)
    assert one_prize.value(cd.TotalOutput()) == approx(1.7182296, abs=1e-7)


def test_a_density_that_vanishes():
    contest = cd.RankOrderContest(cd.Distribution.from_grid(V, cdf=V**2, pdf=2 * V), 5, [1])
    assert_allclose(contest.output(BETWEEN), 8 / 9 * BETWEEN**9, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    ("weight", "expected"), [(1, 0.0834248866055), (0, 0.0821783526502), (0.5, 0.0840955987553)]
)
def test_example_3_1(weight, expected):
    contest = cd.RankOrderContest(UNIFORM, 3, [weight + (1 - weight) / 2, (1 - weight) / 2])
    assert contest.weights == approx([weight, 1 - weight])
    assert contest.mean_score(PAPER_GOAL) == approx(expected, abs=1e-12)
    assert contest.value(PAPER_GOAL) == approx(3 * (expected - 0.01), abs=1e-12)


def test_example_3_2():
    design = cd.optimal_rank_order(UNIFORM, 3, PAPER_GOAL)
    assert design.contest.weights[0] == approx(0.428064138832, abs=1e-10)
    abilities = design.contest.ability_for([0.01, 0.15])
    assert abilities == approx([0.181616385418, 0.656392142353], abs=1e-10)
    assert design.mean_score == approx(0.0841147258191, abs=1e-12)


def test_example_4_1_corrected():
    design = cd.optimal_all_pay(UNIFORM, 3, PAPER_GOAL)
    contest = design.contest
    assert contest.reserve_ability == approx(0.3168515506273, abs=1e-10)
    assert contest.saturation_ability == approx(0.3174287238854, abs=1e-10)
    assert (contest.reserve, contest.saturation) == (approx(0.03181028136709, abs=1e-11), 0.15)
    assert design.mean_score == approx(0.1055726004523, abs=1e-12)
    by_hand = cd.AllPayContest(UNIFORM, 3, reserve=0.03181028136709, saturation=0.15)
    assert by_hand.mean_score(PAPER_GOAL) == approx(0.1055726004523, abs=1e-12)
    assert by_hand.pools == [(approx(0.3174287238854, abs=1e-10), 1)]


@pytest.mark.parametrize(
    ("n", "low", "high", "printed"), [(2, 0, 0.3, 0.172038), (3, 0.01, 0.15, 0.105024)]
)
def test_the_equations_of_theorem_4_6_are_not_optimal(n, low, high, printed):
    def equations(x):
        entry, top = x
        saturating = top * (1 - top**n) / (n * (1 - top)) - (top**n - entry**n) / n
        return [low / entry ** (n - 1) - (2 * entry - top), saturating - high]

    entry, _ = optimize.fsolve(equations, [0.25, 0.4], xtol=1e-12)
    goal = cd.LinearThreshold(low, high)
    theorem = cd.AllPayContest(UNIFORM, n, reserve=entry**n, saturation=high).mean_score(goal)
    assert theorem == approx(printed, abs=1e-6)
    assert cd.optimal_all_pay(UNIFORM, n, goal).mean_score > theorem + 5e-4


def test_two_players_with_an_upper_threshold():
    design = cd.optimal_all_pay(UNIFORM, 2, cd.LinearThreshold(0, 0.3))
    assert design.contest.reserve_ability == approx(0.359827625161, abs=1e-10)
    assert design.contest.saturation_ability == approx(0.470524080171, abs=1e-10)
    assert design.mean_score == approx(0.175605985715, abs=1e-11)


def test_binary_threshold_all_pay():
    design = cd.optimal_all_pay(UNIFORM, 3, cd.BinaryThreshold(0.15))
    assert design.contest.ability_for(0.15) == approx(0.317338813834812, abs=1e-12)
    assert design.mean_score == approx(1 - 0.317338813834812, abs=1e-12)
    assert design.contest.allocate([0.15, 0.9, 0.1499]).tolist() == [0.5, 0.5, 0]


@pytest.mark.parametrize("n", [1, 2, 5, 40, 300])
def test_myerson_reserve(n):
    contest = cd.optimal_all_pay(UNIFORM, n, cd.TotalOutput()).contest
    assert contest.reserve_ability == approx(0.5, abs=1e-12)
    assert contest.reserve == approx(2.0**-n, rel=1e-10, abs=0)
    assert contest.saturation_ability == np.inf


@pytest.mark.parametrize("n", [1, 2, 5, 40, 10**4])
def test_highest_output_all_pay(n):
    design = cd.optimal_all_pay(UNIFORM, n, cd.TopOutput())
    assert design.contest.reserve == approx(1 / (n + 1), rel=1e-8)
    assert design.value == approx(n / (2 * (n + 1)), abs=1e-10)


def test_both_limits():
    limits = {"budget": 1, "max_prize": 0.4}
    design = cd.optimal_rank_order(UNIFORM, 6, cd.TotalOutput(), **limits)
    assert design.contest.prizes == approx([0.4, 0.4, 0.2, 0, 0, 0], abs=1e-12)
    assert design.value == approx(17 / 35, abs=1e-12)
    all_pay = cd.optimal_all_pay(UNIFORM, 6, cd.TotalOutput(), **limits)
    assert all_pay.value == approx(0.511607142857, abs=1e-11)


def test_the_two_simple_contests_need_not_be_neighbours():
    abilities = cd.Distribution.piecewise_uniform([0, 0.1, 0.9, 1], [0.75, 0.05, 0.2])
    design = cd.optimal_rank_order(abilities, 12, cd.LinearThreshold(0, 0.2), max_prize=1)
    assert np.flatnonzero(design.contest.steps).tolist() == [3, 5]
    assert design.contest.steps[[3, 5]] == approx([0.85, 0.15], abs=0.01)
    assert design.mean_score == approx(0.04969344, abs=1e-8)


def test_ironing():
    abilities = cd.Distribution.piecewise_uniform([1, 2, 3], [0.75, 0.25])
    assert not abilities.is_regular
    assert abilities.ironed_intervals == [approx((1.87799, 2.21132), abs=1e-5)]
    assert abilities.ironed_virtual_ability([1.9, 2.2]) == approx(2 - 1 / np.sqrt(3), abs=1e-12)
    assert abilities.ironed_virtual_ability(2.5) == abilities.virtual_ability(2.5) == approx(2)


def test_a_pool_that_is_a_tie_is_left_out():
    abilities = cd.Distribution.piecewise_uniform([0, 2, 8], [0.75, 0.25])
    assert abilities.ironed_intervals == [approx((4 / 3, 4), abs=1e-12)]
    assert abilities.ironed_virtual_ability(3) == approx(0, abs=1e-12)
    design = cd.optimal_all_pay(abilities, 3, cd.TotalOutput())
    assert design.contest.reserve_ability == approx(4, abs=1e-10)
    revenue = integrate.quad(lambda v: (2 * v - 8) * (0.75 + (v - 2) / 24) ** 2 / 24, 4, 8)[0]
    assert design.mean_score == approx(revenue, abs=1e-12)


def test_complete_information():
    contest = cd.RankOrderContest(cd.Distribution.discrete([1], [1]), 2, [1])
    assert_allclose(contest.output_at_quantile(V), V, rtol=0, atol=1e-14)
    assert (contest.output(1), contest.utility(1)) == (approx(0.5), approx(0, abs=1e-14))
    assert contest.regret() < 1e-12


def test_two_abilities_mix_on_adjacent_intervals():
    contest = cd.RankOrderContest(cd.Distribution.discrete([1, 3], [0.4, 0.6]), 2, [1])
    assert contest.output_at_quantile([0.2, 0.4, 1]) == approx([0.2, 0.4, 2.2])
    assert contest.output([1, 3]) == approx([0.2, 1.3])


def test_a_prize_for_everyone_adds_no_output():
    abilities = cd.Distribution.uniform(1, 2)
    contest = cd.RankOrderContest(abilities, 2, [5, 4])
    assert contest.output([1, 2]) == approx([0, 1.5])
    assert contest.expected_prize([1, 2]) == approx([4, 5])


def test_a_reserve_below_the_lowest_ability_s_worth():
    contest = cd.AllPayContest(cd.Distribution.uniform(1, 2), 4, reserve=0.3, max_prize=1)
    assert contest.output([1, 2]).tolist() == [0.3, 0.3]
    assert (contest.reserve_ability, contest.utility(1)) == (1, approx(0.7))
    design = cd.optimal_all_pay(cd.Distribution.uniform(1, 2), 4, cd.TotalOutput(), max_prize=1)
    assert design.value == approx(4)


def test_a_reserve_that_falls_in_a_gap():
    abilities = cd.Distribution.piecewise_uniform([0, 1, 3, 4], [1, 0, 1])
    contest = cd.AllPayContest(abilities, 2, reserve=1)
    assert contest.output([1, 3, 4]) == approx([0, 1, 1 + 3.5 / 2])
    assert contest.regret() < 1e-10


def test_irregular_abilities_can_need_a_fractional_prize():
    # Ability 1 makes p for the prize p. Ability 3 makes p + 3·(1 − p) for 1, which is 2 at p = ½.
    abilities = cd.Distribution.discrete([1, 3], [0.6, 0.4])
    design = cd.optimal_all_pay(abilities, 3, cd.LinearThreshold(0, 2), max_prize=1)
    assert design.mean_score == approx(0.6 * 0.5 + 0.4 * 2)
    assert design.contest.allocate([0.4, 0.5, 2]) == approx([0, 0.5, 1])
