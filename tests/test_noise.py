"""The two kinds of noise: what they accept, and the prizes that they give for observed outputs."""

import itertools
import pickle
import subprocess
import sys

import numpy as np
import pytest
from games import U, check_mean, known
from pytest import approx
from scipy import integrate, stats

import contestdesign as cd

PRIZES = np.array([5.0, 2, 1, 0])
OUTPUTS = np.array([0.3, 1.1, 0.7, 0.3])


def allocate(noise, outputs=OUTPUTS, prizes=PRIZES):
    """Players of ability 0 leave nothing to solve."""
    return cd.RankOrderContest(known(0), len(outputs), prizes, noise=noise).allocate(outputs)


@pytest.mark.parametrize("exponent", [0.3, 1, 4])
def test_a_lottery_pays_the_sum_over_all_orders(exponent):
    # Plackett and Luce: each place goes to one of those left, in proportion to her tickets.
    tickets, expected = OUTPUTS**exponent, np.zeros(4)
    for order in map(list, itertools.permutations(range(4))):
        chance = np.prod(tickets[order] / np.cumsum(tickets[order][::-1])[::-1])
        expected[order] += chance * PRIZES
    assert allocate(cd.Tullock(exponent)) == approx(expected, abs=1e-9)


def test_players_without_tickets_share_the_last_places():
    assert allocate(cd.Tullock(), [0, 3, 0, 1]) == approx([0.5, 4.25, 0.5, 2.75])
    assert allocate(cd.Tullock(), [0, 0, 0, 0]) == approx([2] * 4)


SHOCKS = {
    "normal": stats.norm(3, 0.5),
    "logistic": stats.logistic(-1, 0.3),
    "uniform": stats.uniform(-0.5, 1),
    "exponential": stats.expon(),
    "cauchy": stats.cauchy(0, 0.2),
}


@pytest.mark.parametrize("shock", SHOCKS.values(), ids=SHOCKS)
def test_additive_noise_pays_as_monte_carlo_and_quadrature_do(shock):
    noise = cd.AdditiveNoise(shock)
    performances = OUTPUTS + shock.rvs((100_000, 4), random_state=1)
    won = PRIZES[(-performances).argsort().argsort()]
    for player, prize in enumerate(allocate(noise)):
        check_mean(won[:, player], prize)
    chance, _ = integrate.quad(lambda u: shock.cdf(shock.ppf(u) + 0.4), 0, 1, points=[0.6])
    assert allocate(noise, [0.5, 0.1], [1]) == approx([chance, 1 - chance], abs=1e-7)


@pytest.mark.parametrize(
    ("distribution", "sd"),
    [
        (stats.norm, 1),
        (stats.norm(5, 0.25), 0.25),
        (stats.Normal(), 1),
        (stats.Normal(mu=1, sigma=2), 2),
        (np.float32(0.5), 0.5),
        (np.array(3), 3),
    ],
)
def test_a_normal_is_its_standard_deviation(distribution, sd):
    noise = cd.AdditiveNoise(distribution)
    assert (noise, hash(noise)) == (cd.AdditiveNoise(sd), hash(cd.AdditiveNoise(sd)))
    assert noise.distribution == sd


@pytest.mark.parametrize("uniform", [stats.uniform, stats.Uniform(a=-3, b=-2), U])
def test_every_form_of_a_distribution_is_read(uniform):
    # The difference of two uniform draws is triangular.
    noise = cd.AdditiveNoise(uniform)
    assert noise.distribution is uniform
    assert allocate(noise, [0.5, 0.1], [1])[1] == approx(0.6**2 / 2)


@pytest.mark.parametrize(
    ("kind", "argument", "error", "cause"),
    [
        (cd.Tullock, 0, cd.ContestError, "exponent is 0"),
        (cd.Tullock, np.inf, cd.ContestError, "exponent is"),
        (cd.Tullock, 1e7, cd.ContestError, "leave noise out"),
        (cd.Tullock, "1", TypeError, "exponent is the string"),
        (cd.AdditiveNoise, 0, cd.ContestError, "standard deviation is 0"),
        (cd.AdditiveNoise, -1, cd.ContestError, "standard deviation is -1"),
        (cd.AdditiveNoise, np.nan, cd.ContestError, "distribution is NaN"),
        (cd.AdditiveNoise, stats.poisson(3), cd.ContestError, r"discrete \(poisson\)"),
        (cd.AdditiveNoise, stats.ecdf([1, 2]).cdf, cd.ContestError, "discrete"),
        (cd.AdditiveNoise, known(1), cd.ContestError, "has atoms"),
        (cd.AdditiveNoise, stats.norm(0, -1), cd.ContestError, "parameters are valid"),
        (cd.AdditiveNoise, stats.norm(0, [1, 2]), cd.ContestError, "array parameters"),
        (cd.AdditiveNoise, stats.t, TypeError, "needs its parameters"),
        (cd.AdditiveNoise, stats.gaussian_kde([1, 2, 4]), TypeError, "kernel estimate"),
        (cd.AdditiveNoise, True, TypeError, "it is a bool"),
        (cd.AdditiveNoise, [1, 2], TypeError, "it is a list"),
        (cd.AdditiveNoise, None, TypeError, "distribution must be"),
    ],
)
def test_bad_noise_is_refused_by_name(kind, argument, error, cause):
    with pytest.raises(error, match=cause):
        kind(argument)


def test_noise_sorts_by_kind_and_strength():
    wide, tied = cd.AdditiveNoise(stats.laplace(0, 9)), cd.AdditiveNoise(stats.laplace(0, 9))
    noises = [cd.AdditiveNoise(0.1), cd.AdditiveNoise(U), wide, cd.Tullock(0.5), cd.Tullock()]
    assert sorted(noises[2:] + noises[:2]) == noises
    assert len({*noises, tied, cd.Tullock(1.0)}) == len(noises)
    assert not wide < tied


def test_a_pickle_of_scipys_noise_opens_without_scipy():
    noise = cd.AdditiveNoise(stats.logistic(0, 0.5))
    stored = pickle.dumps(noise)
    assert np.array_equal(allocate(pickle.loads(stored)), allocate(noise))
    code = "import pickle, sys; print(pickle.load(sys.stdin.buffer), 'scipy' in sys.modules)"
    printed = subprocess.check_output([sys.executable, "-c", code], input=stored)
    assert printed.decode().strip() == "AdditiveNoise(<logistic, IQR 1.099>) False"
