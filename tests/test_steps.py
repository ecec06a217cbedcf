"""Scores with steps, narrow features and badly vectorised formulas get their true value.

For a long run of the random tests, set ``CAMPAIGN`` to the number of step functions.
"""

import os

import numpy as np
import pytest
from evidence import check_real
from instances import SOLVERS
from pytest import approx
from scipy import integrate, optimize

import contestdesign as cd

U = cd.Distribution.uniform()
ONE_PRIZE = cd.RankOrderContest(U, 5, [1])
CAMPAIGN = int(os.environ.get("CAMPAIGN", "0"))
every_family = pytest.mark.parametrize("family", SOLVERS)


def sampled_bands(levels, points=None):
    totals = np.append(0, np.cumsum(np.ones(len(levels)) if points is None else points))
    return cd.Score(lambda b: totals[np.digitize(b, levels)])


both_kinds = pytest.mark.parametrize("bands", [sampled_bands, cd.Score.from_bands])


def value_under_one_prize(n, efforts, points):
    """Ability v makes the effort (n − 1)/n · vⁿ."""
    passing = 1 - np.minimum(np.asarray(efforts) * n / (n - 1), 1) ** (1 / n)
    return n * np.sum(passing * points)


def random_steps(rng):
    """Close equal steps, round levels, and uneven ones."""
    count, kind = rng.integers(1, 9), rng.integers(3)
    if kind == 0:
        return rng.uniform(0.01, 0.6) + rng.uniform(1e-3, 0.05) * np.arange(count), np.ones(count)
    if kind == 1:
        return np.sort(rng.choice(np.arange(1, 90), count, replace=False)) / 100, np.ones(count)
    return np.sort(10 ** rng.uniform(-4, 0, count)), 10 ** rng.uniform(-2, 2, count)


def test_the_values_of_steps():
    assert ONE_PRIZE.value(cd.Score(lambda b: np.floor(10 * b))) == approx(5.309722449, abs=1e-9)
    levels = [0.19, 0.28, 0.45, 0.51, 0.57, 0.62]
    for bands in sampled_bands, cd.Score.from_bands:
        assert ONE_PRIZE.value(bands(levels)) == approx(3.746583644, abs=1e-9)


@both_kinds
def test_random_steps_match_the_closed_form(bands):
    rng = np.random.default_rng(1)
    for _ in range(CAMPAIGN or 400):
        (levels, points), n = random_steps(rng), rng.integers(2, 12)
        exponent = rng.choice([1, 1, 2, 0.7])
        contest = cd.RankOrderContest(U, n, [1], cost=cd.PowerCost(exponent))
        expected = value_under_one_prize(n, levels**exponent, points)
        assert contest.value(bands(levels, points)) == approx(expected, rel=1e-10, abs=1e-12)


@pytest.mark.parametrize("steps", [1000, 20_000])
def test_thousands_of_steps(steps):
    expected = value_under_one_prize(5, np.arange(1, steps) / steps, 1)
    assert ONE_PRIZE.value(cd.Score(lambda b: np.floor(steps * b))) == approx(expected, rel=1e-10)


def test_steps_on_a_slope_or_on_a_large_constant():
    steps = value_under_one_prize(5, np.arange(1, 10) / 10, 1)
    sloped = cd.Score(lambda b: np.floor(10 * b) + 300 * b)
    assert ONE_PRIZE.value(sloped) == approx(steps + 200, rel=1e-12)
    assert ONE_PRIZE.value(cd.Score(lambda b: 1e7 + np.floor(10 * b))) - 5e7 == approx(steps)


def best_one_level_rule(n, levels, points, limit):
    """All who reach one level share the budget, or each get the largest prize."""

    def passing(level):
        if limit == "max_prize":
            return 1 - level
        return 1 - optimize.brentq(lambda v: v * np.mean(v ** np.arange(n)) - level, 0, 1)

    return n * max(
        passing(level) * total for level, total in zip(levels, np.cumsum(points), strict=True)
    )


@both_kinds
def test_close_steps_get_no_false_certificate(bands):
    design = cd.optimal_all_pay(U, 3, bands([0.33, 0.36, 0.39, 0.42]), max_prize=1)
    assert design.upper_bound >= design.value >= 6.96 - 1e-12
    check_real(design, max_prize=1)


@pytest.mark.filterwarnings("ignore:no contest of this family")
@pytest.mark.parametrize("seed", range(CAMPAIGN or 20))
def test_no_one_level_rule_beats_a_bound(seed):
    rng = np.random.default_rng(seed)
    (levels, points), n = random_steps(rng), int(rng.integers(2, 8))
    goal = [sampled_bands, cd.Score.from_bands][rng.integers(2)](levels, points)
    limit = rng.choice(["budget", "max_prize"])
    # A loose tolerance ends the search for a tighter bound early, which keeps most cases quick.
    options = {limit: 1, "tol": 1e-3 if seed % 20 == 0 else 0.5}
    all_pay = cd.optimal_all_pay(U, n, goal, **options)
    assert np.isfinite(all_pay.upper_bound)
    assert all_pay.value >= best_one_level_rule(n, levels, points, limit) * (1 - 1e-7)
    if seed % 5 == 0:
        ranked = cd.optimal_rank_order(U, n, goal, **options)
        assert np.inf > ranked.upper_bound >= value_under_one_prize(n, levels, points) * (1 - 1e-9)
        assert all_pay.upper_bound >= ranked.value * (1 - 1e-9)


@both_kinds
@pytest.mark.parametrize("exponent", [1, 3])
def test_an_atom_that_is_just_willing_reaches_a_step(bands, exponent):
    abilities = cd.Distribution.discrete([0.5**exponent, 1], [1, 1])
    design = cd.optimal_all_pay(
        abilities, 3, bands([0.5]), max_prize=1, cost=cd.PowerCost(exponent)
    )
    assert (design.value, design.upper_bound) == approx((3, 3))


@both_kinds
@pytest.mark.parametrize("cost", [cd.PowerCost(3), cd.PowerCost(0.3), lambda b: b + b**3])
def test_a_pool_at_a_step_earns_it_under_any_cost(bands, cost):
    for level in np.arange(1, 30) / 50:
        contest = cd.AllPayContest(U, 2, reserve=level, max_prize=1, cost=cost)
        assert contest.mean_score(bands([level])) == approx(1 - cost(level))


@every_family
@pytest.mark.parametrize(
    "wrap", [np.vectorize, lambda f: lambda b: 1.0 * np.vectorize(f)(b)], ids=["bare", "wrapped"]
)
@pytest.mark.parametrize(
    "function", [lambda b: max(0, b - 0.1), lambda b: min(1, max(0, 50 * (b - 0.3)))]
)
def test_vectorize_does_not_cut_a_score_to_integers(family, wrap, function):
    plain = SOLVERS[family](U, 5, cd.Score(function))
    assert SOLVERS[family](U, 5, cd.Score(wrap(function))).value == approx(plain.value, rel=1e-9)


def test_vectorize_in_other_places():
    ramp = cd.Score(np.vectorize(lambda b: max(0, b - 0.1)))
    expected = 5 * integrate.quad(lambda v: 0.8 * v**5 - 0.1, 0.125**0.2, 1)[0]
    assert cd.optimal_rank_order(U, 5, ramp).value == approx(expected, rel=1e-9)
    cdf = np.vectorize(lambda v: max(0, v - 1))
    assert cd.Distribution.from_function(cdf, 1, 2).mean == approx(1.5)
    cost = np.vectorize(lambda b: b * b if b else 0)
    assert cd.RankOrderContest(U, 2, [1], cost=cost).output(1) == approx(0.5**0.5)


def test_a_function_may_take_arrays_only():
    goal = cd.Score(lambda b: (b >= 0.3).astype(float))
    assert ONE_PRIZE.value(goal) == approx(value_under_one_prize(5, 0.3, 1))


def test_a_function_that_mixes_its_arguments_is_refused():
    with pytest.raises(cd.ContestError, match="raised AttributeError"):
        ONE_PRIZE.value(cd.Score(lambda b: b / b.max()))


@pytest.mark.parametrize(("low", "high"), [(0.3, 0.31), (0.7, 0.7003), (1e-5, 1.01e-5)])
def test_a_narrow_fall_is_refused(low, high):
    goal = cd.Score(lambda b: 1.0 * ((b > low) & (b < high)))
    with pytest.raises(cd.ContestError, match="the score falls by 1"):
        cd.optimal_all_pay(U, 5, goal)
    with pytest.raises(cd.ContestError, match="cost falls"):
        cd.RankOrderContest(U, 5, [1], cost=lambda b: b + 0.1 * goal.function(b))


def test_a_narrow_ledge_is_valued():
    ledge = cd.Score(lambda b: np.where((b > 0.3) & (b < 0.301), 0.301, b))
    ends = (np.array([0.3, 0.301]) / 0.8) ** 0.2
    extra = 5 * integrate.quad(lambda v: 0.301 - 0.8 * v**5, *ends)[0]
    assert ONE_PRIZE.value(ledge) == approx(2 / 3 + extra, abs=1e-12)


def test_a_feature_that_hides_from_the_samples_is_not_certified():
    # The search sees one step at 0.3, and pools everyone who enters exactly there.
    calls = []

    def fickle(b):
        calls.append(np.size(b))
        is_played = np.size(b) < 5 and len(calls) > sampling_calls
        return np.where(b >= 0.3, 0.5 if is_played else 1.0, 0.0)

    sampling_calls = np.inf
    cd.AllPayContest(U, 3, reserve=1, max_prize=1).value(cd.Score(fickle))
    sampling_calls, calls = len(calls), []
    with pytest.warns(cd.ContestWarning, match="worth about 1.05 by the score function, but 2.1"):
        design = cd.optimal_all_pay(U, 3, cd.Score(fickle), max_prize=1, tol=1)
    assert (design.value, design.upper_bound) == (approx(1.05), np.inf)
    assert (design.gap, design.certified) == (1, False)


@every_family
def test_points_are_the_function_that_joins_them(family):
    outputs, scores = [0.2, 0.02, 0.05, 0.5], [1.2, -1, 0.5, 1.3]
    goal = cd.Score.from_points(outputs, scores)
    expected = integrate.quad(
        lambda v: np.interp(0.8 * v**5, sorted(outputs), sorted(scores)),
        *(0, 1),
        points=(np.array(outputs) / 0.8) ** 0.2,
    )
    assert ONE_PRIZE.mean_score(goal) == approx(expected[0], abs=1e-12)
    check_real(SOLVERS[family](U, 5, goal), budget=1)


@every_family
def test_known_shapes_are_solved_as_thresholds(family):
    for score, threshold in (
        (cd.Score.from_points([0.01, 0.15], [0, 0.14]), cd.LinearThreshold(0.01, 0.15)),
        (cd.Score.from_bands([0.15]), cd.BinaryThreshold(0.15)),
        (cd.Score.from_bands([0.15, 7]), cd.BinaryThreshold(0.15)),
        (cd.Score.from_points([0.15, 0.15], [0, 1]), cd.BinaryThreshold(0.15)),
    ):
        design = SOLVERS[family](U, 3, score)
        assert design.value == approx(SOLVERS[family](U, 3, threshold).value, rel=1e-10)
        assert design.certified


@every_family
def test_bands_that_nobody_can_reach_draw_a_warning(family):
    with pytest.warns(cd.ContestWarning, match="no contest .* threshold 40"):
        assert SOLVERS[family](U, 3, cd.Score.from_bands([0, 40, 60])).value == 3


@every_family
def test_a_step_at_zero_counts_all_who_try(family):
    design = SOLVERS[family](cd.Distribution.discrete([0, 1], [1, 1]), 4, cd.Score(lambda b: b > 0))
    assert (design.value, design.certified) == (approx(2), True)


def test_a_typed_level_is_reached_in_spite_of_rounding():
    contest = cd.AllPayContest(U, 2, reserve=0.3, max_prize=1)
    assert contest.mean_score(cd.Score.from_bands([0, 0.1 + 0.2])) == approx(1.7)


def test_known_scores_show_how_they_were_built():
    assert repr(cd.Score.from_bands([0.6, 0.4])) == "Score.from_bands([0.4, 0.6])"
    assert repr(cd.Score.from_points([0, 1], [2, 3])) == "Score.from_points([0, 1], [2, 3])"
    assert repr(cd.Score.from_bands(range(99))) == "Score.from_bands([0, 1, 2, 3, ..., 98])"


BAD = {
    "levels is empty": lambda: cd.Score.from_bands([]),
    r"levels\[1\] is -1": lambda: cd.Score.from_bands([1, -1]),
    r"levels\[0\] is inf": lambda: cd.Score.from_bands([np.inf]),
    r"points\[0\] is -2": lambda: cd.Score.from_bands([1], [-2]),
    "levels has 2 values but points has 3": lambda: cd.Score.from_bands([1, 2], [0, 1, 2]),
    "falls from 5 to 4 between output 1 and 2": lambda: cd.Score.from_points([2, 1], [4, 5]),
    r"scores\[1\] is NaN": lambda: cd.Score.from_points([0, 1], [0, np.nan]),
}


@pytest.mark.parametrize("message", BAD)
def test_bad_bands_and_points_are_refused(message):
    with pytest.raises(cd.ContestError, match=message):
        BAD[message]()
