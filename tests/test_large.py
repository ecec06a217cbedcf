"""Accuracy for up to a million players and ten million grid points."""

import mpmath
import numpy as np
import pytest
from instances import SOLVERS, UNIFORM
from pytest import approx
from scipy import special

import contestdesign as cd

MILLION = 10**6
COARSE = cd.Distribution.from_grid([0, 0.3, 1], cdf=[0, 0.3, 1], pdf=[1, 1, 1])


@pytest.mark.parametrize("abilities", [UNIFORM, COARSE])
@pytest.mark.parametrize("n", [10**3, 10**5, MILLION])
@pytest.mark.parametrize("which", range(4))
def test_simple_contests(abilities, n, which):
    j = [1, 10, n // 2, n - 1][which]
    band = special.betaincinv(n - j + 1, j, np.linspace(1e-9, 1 - 1e-9, 101))
    v = np.concatenate([band, np.linspace(0, 1, 101)])
    expected = (n - j) / n * special.betainc(n - j + 1, j, v)
    contest = cd.RankOrderContest(abilities, n, np.ones(j))
    assert contest.output(v) == approx(expected, abs=1e-9 * (n - j) / n)
    assert contest.value(cd.TotalOutput()) == approx(j * (n - j) / (n + 1), rel=1e-9)


def test_the_top_of_a_density_that_vanishes_matches_mpmath():
    with mpmath.workdps(30):
        points = [0, 0.99, 0.997, 0.999, 0.9997, 1]
        expected = 1 - mpmath.quad(lambda v: (3 * v**2 - 2 * v**3) ** (MILLION - 1), points)
    contest = cd.RankOrderContest(cd.Distribution.beta(2, 2), MILLION, [1])
    assert contest.output(1) == approx(float(expected), abs=1e-9)


def test_a_million_distinct_prizes():
    # The prize is the square of the share of rivals beaten, whose mean is u² + u(1 − u)/(n − 1).
    v, prizes = np.linspace(0, 1, 51), np.linspace(1, 0, MILLION) ** 2
    contest = cd.RankOrderContest(UNIFORM, MILLION, prizes)
    expected = 2 / 3 * v**3 + (v**2 / 2 - 2 / 3 * v**3) / (MILLION - 1)
    assert contest.output(v) == approx(expected, abs=1e-10)
    assert np.array_equal(contest.allocate(np.arange(MILLION)), prizes[::-1])
    assert len(contest.describe()) < 500


@pytest.mark.parametrize("family", SOLVERS)
@pytest.mark.parametrize(
    ("goal", "limit"),
    [
        # A crowd is a continuum: a posted prize at output v draws the share 1 − v.
        (cd.TotalOutput(), 0.25),
        (cd.BinaryThreshold(0.6), 0.4),
        (cd.LinearThreshold(0.1, 0.9), 0.1 + 0.45**2),
        (cd.Score(np.sqrt), 6**-0.5),
    ],
    ids=repr,
)
def test_a_million_players_are_nearly_a_continuum(family, goal, limit):
    design = SOLVERS[family](UNIFORM, MILLION, goal, max_prize=1)
    assert design.certified
    assert design.mean_score == approx(limit, rel=1e-6 if family == "all_pay" else 5e-3)
    assert design.mean_score <= limit * (1 + 1e-9)


@pytest.mark.parametrize("family", SOLVERS)
def test_a_budget_among_a_million_players(family):
    top = SOLVERS[family](UNIFORM, MILLION, cd.TopOutput())
    assert top.value == approx(0.5, abs=1e-6)
    design = SOLVERS[family](UNIFORM, MILLION, cd.LinearThreshold(0.01, 0.15))
    assert design.certified
    assert design.contest.regret() < 1e-8
    value, error = design.contest.simulate(8, seed=1).estimate(design.objective)
    assert abs(value - design.value) < 5 * error + 0.01


def test_ten_million_grid_points():
    v = np.linspace(0, 1, 10**7)
    contest = cd.RankOrderContest(cd.Distribution.from_grid(v, cdf=v * v, pdf=2 * v), 5, [1])
    assert contest.output([0.5, 1]) == approx([8 / 9 * 0.5**9, 8 / 9], abs=1e-10)
