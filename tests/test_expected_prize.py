"""Contests from an expected-prize curve."""

import numpy as np
import pytest
from evidence import check_limits
from instances import UNIFORM, V
from pytest import approx

import contestdesign as cd

from_curve = cd.AllPayContest.from_expected_prize


@pytest.mark.parametrize(
    ("n", "limits", "prize", "output"),
    [
        (3, {"budget": 1}, V / 2, V**2 / 4),
        (3, {"budget": 1}, V**2, 2 / 3 * V**3),
        (5, {"budget": 1}, 0.1 + 0.3 * V**3, 0.225 * V**4),
        (4, {"max_prize": 1}, V, V**2 / 2),
        (6, {"budget": 2, "max_prize": 0.5}, V**2 / 2, V**3 / 3),
        (1, {"budget": 1}, V**2, 2 / 3 * V**3),
    ],
)
def test_the_rule_pays_the_curve(n, limits, prize, output):
    contest = from_curve(UNIFORM, n, V, prize, **limits)
    assert contest.output(V) == approx(output, abs=1e-6)
    assert contest.expected_prize(V) == approx(prize, abs=1e-6)
    between = np.random.default_rng(0).random(200)
    assert contest.output(between) == approx(np.interp(between, V, output), abs=1e-4)
    assert contest.regret() < 1e-8
    assert contest.pools == []
    assert len(contest.describe()) < 700
    check_limits(contest, **limits)
    outputs = contest.simulate(40_000, seed=1).outputs.copy()
    for i in 200, 600, 950:
        outputs[:, 0] = contest.output(V[i])
        won = contest.allocate(outputs)[:, 0]
        # The second term is for rounds so rare that none was drawn.
        assert abs(won.mean() - prize[i]) <= 4 * won.std() / 200 + 4 * won.max() / len(won)


def test_jumps_and_flat_stretches():
    contest = from_curve(UNIFORM, 3, [0, 0.5, 0.5, 0.8, 0.8, 1], [0, 0, 0.3, 0.3, 0.7, 0.7])
    assert contest.output([0.4, 0.5, 0.7, 0.9]) == approx([0, 0.15, 0.15, 0.47])
    assert contest.pools == [approx((0.5, 0.8)), approx((0.8, 1))]
    assert (contest.reserve, contest.saturation) == approx((0.15, 0.47))
    assert contest.regret() < 1e-10


def test_an_optimal_contest_s_own_curve_is_feasible():
    abilities = cd.Distribution.piecewise_uniform([0, 0.2, 1], [0.7, 0.3])
    design = cd.optimal_all_pay(abilities, 4, cd.LinearThreshold(0.01, 0.25))
    contest = from_curve(abilities, 4, V, design.contest.expected_prize(V))
    assert contest.value(cd.TotalOutput()) == approx(design.contest.value(cd.TotalOutput()), 5e-3)
    check_limits(contest, budget=1)


def test_atoms_are_pooled():
    contest = from_curve(cd.Distribution.discrete([1, 2], [1, 1]), 2, [1, 2], [0.25, 0.75])
    assert contest.output([1, 2]) == approx([0.25, 1.25])
    assert contest.regret() < 1e-10


@pytest.mark.parametrize(
    ("v", "prize", "limits", "message"),
    [
        (V, np.where(V < 0.6, V / 4, 0.1), {}, "falls .* at ability 0.6"),
        (V, np.where(V < 0.8, 0, 0.9), {}, r"not feasible: players of ability 0\.(799|8)"),
        (V, 1.002 * V**2, {}, "not feasible"),
        ([0, 1], [0, 1], {}, "not feasible"),
        (V, 1.1 * V, {"max_prize": 1}, r"not feasible: players of ability 0\.909"),
        (V, V - 0.1, {}, r"expected_prize\[0\] is -0.1"),
        ([0, 0.5], [0, 0.1], {}, "extend v"),
        (V, V[1:], {}, "same length"),
    ],
)
def test_an_impossible_curve_is_refused(v, prize, limits, message):
    with pytest.raises(cd.ContestError, match=message):
        from_curve(UNIFORM, 3, v, prize, **limits)
