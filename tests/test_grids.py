"""A grid gives its law's results within 1%, or says where it is too coarse.

Set ``CAMPAIGN`` to try every non-negative law in SciPy's example lists.
"""

import itertools
import os
import re
import warnings

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.stats._distr_params import distcont, distdiscrete

import contestdesign as cd

D = cd.Distribution
CAMPAIGN = int(os.environ.get("CAMPAIGN", "0"))
PLAYERS = 2, 4, 25
COLUMNS = ["cdf"], ["pdf"], ["cdf", "pdf"]
NODES, WEIGHTS = np.polynomial.legendre.leggauss(5)
each_form = pytest.mark.parametrize("columns", COLUMNS, ids="+".join)


def results(abilities):
    """The mean, and the total output under one prize."""
    contests = [cd.RankOrderContest(abilities, n, [1]) for n in PLAYERS]
    return [abilities.mean, *(contest.value(cd.TotalOutput()) for contest in contests)]


def is_discrete(law):
    return hasattr(law, "pmf") and not hasattr(law, "pdf")


def cdf_of(law, v):
    if not is_discrete(law):
        return law.cdf(v)
    whole, places = np.unique(np.floor(v), return_inverse=True)
    return law.cdf(whole)[places]


def true_results(law, low, high):
    """The mean and the expected second-highest ability of `law` between `low` and `high`."""
    if is_discrete(law):
        mesh = np.arange(np.floor(low), high + 1)
    else:
        graded = (high - low) * np.geomspace(1e-22, 1, 130)
        quantiles = law.ppf(stats.logistic.cdf(np.linspace(-9, 9, 37)))
        mesh = np.r_[low + graded, high - graded[70:], np.linspace(low, high, 120), quantiles]
    mesh = np.unique(np.clip([low, *mesh, high], low, high))
    halves = np.diff(mesh)[:, None] / 2
    v, weights = (mesh[:-1, None] + halves * (1 + NODES)).ravel(), (halves * WEIGHTS).ravel()
    # Far in a tail, 1 - cdf has too few digits.
    beyond = (lambda v: 1 - cdf_of(law, v)) if is_discrete(law) else law.sf
    first, last = beyond(np.array([low, high]))
    share = np.clip((beyond(v) - last) / (first - last), 0, 1)
    above = [share, *(stats.binom.sf(1, n, share) for n in PLAYERS)]
    return [low + weights @ each for each in above]


def grid(law, v, columns):
    return D.from_grid(v, **{name: getattr(law, name)(v) for name in columns})


def named_stretch(caught):
    (warning,) = (each for each in caught if "too coarse" in str(each.message))
    return [
        float(x) for x in re.search(r"abilities (\S+) and (\S+):", str(warning.message)).groups()
    ]


POLES = {
    "a tiny offset": (stats.gamma(0.5), np.linspace(1e-9, 15, 1000)),
    "a larger offset": (stats.gamma(0.5), np.linspace(1e-7, 15, 200)),
    "a strong pole": (stats.gamma(0.2), np.linspace(1e-30, 10, 200)),
    "both ends": (stats.beta(0.5, 0.5), np.linspace(1e-9, 1 - 1e-9, 200)),
    "the top": (stats.beta(2, 0.3), np.linspace(0, 1 - 1e-14, 200)),
    "away from 0": (stats.gamma(0.5, loc=2), np.linspace(2 + 1e-9, 17, 200)),
    "a pdf of 0 at the pole": (stats.powerlaw(0.5), np.linspace(0, 1, 1000)),
    "a pole that cannot be integrated": (stats.loguniform(0.004, 1), np.linspace(0.004, 1, 1000)),
}


@each_form
@pytest.mark.parametrize("case", POLES)
def test_a_pole_on_or_beside_the_grid_is_followed(case, columns):
    law, v = POLES[case]
    assert results(grid(law, v, columns)) == approx(true_results(law, v[0], v[-1]), rel=1e-3)


@pytest.mark.parametrize("at_pole", [np.inf, 0, 1e12, np.finfo(float).max])
def test_whatever_stands_for_an_infinite_density(at_pole):
    v = np.linspace(0, 15, 1000)
    abilities = D.from_grid(v, pdf=[at_pole, *stats.gamma(0.5).pdf(v[1:])])
    assert abilities.mean == approx(0.5, rel=1e-4)


@each_form
def test_a_peak_in_the_first_cell_is_named_and_more_points_mend_it(columns):
    law = stats.lognorm(2)
    v = np.linspace(0, law.ppf(0.9996), 1000)
    with pytest.warns(cd.ContestWarning) as caught:
        grid(law, v, columns)
    low, high = named_stretch(caught)
    assert low == 0 < high < 5
    finer = np.union1d(v, np.linspace(low, high, 500))
    assert results(grid(law, finer, columns)) == approx(true_results(law, 0, v[-1]), rel=0.01)


def test_the_cdf_is_trusted_where_the_pdf_misses_a_peak():
    law = stats.lognorm(2)
    v = np.linspace(0, law.ppf(0.999), 1000)
    with pytest.warns(cd.ContestWarning, match="too coarse|cdf ends at"):
        abilities = grid(law, v, ["cdf", "pdf"])
    assert results(abilities)[2] == approx(3.757, rel=1e-3)


@pytest.mark.parametrize("centre", [0.75, 0.751, 0.7525])
def test_a_narrow_peak_in_a_pdf_is_named(centre):
    v = np.linspace(0, 1, 201)
    pdf = 0.5 + 0.5 * stats.norm(centre, 0.0015).pdf(v)
    with pytest.warns(cd.ContestWarning, match="give the cdf") as caught:
        D.from_grid(v, pdf=pdf)
    low, high = named_stretch(caught)
    assert 0.7 < low < centre < high < 0.8
    abilities = D.from_grid(v, 0.5 * v + 0.5 * stats.norm(centre, 0.0015).cdf(v), pdf)
    assert abilities.mean == approx(0.25 + 0.5 * centre, rel=2e-3)


@each_form
def test_a_fine_grid_with_all_the_probability_in_a_few_cells_is_too_coarse(columns):
    with pytest.warns(cd.ContestWarning, match="too coarse"):
        grid(stats.norm(3.3, 0.1), np.linspace(0, 1000, 1001), columns)


@pytest.mark.parametrize("points", [21, 200, 1000])
@pytest.mark.parametrize(
    ("law", "other"),
    [
        (stats.expon(), stats.expon(scale=2)),
        (stats.gamma(0.5), stats.gamma(3)),
        (stats.norm(5, 1), stats.norm(6, 1)),
    ],
)
def test_a_real_disagreement_is_refused(law, other, points):
    v = np.linspace(0, 10, points)
    with pytest.raises(cd.ContestError, match=r"disagree.* if cdf is right, pass it alone"):
        D.from_grid(v, law.cdf(v), other.pdf(v))


@each_form
@pytest.mark.parametrize("points", [11, 21, 101, 1001])
@pytest.mark.parametrize("shape", [(1, 1), (2, 1), (2, 2), (2, 5), (5, 2), (1, 4), (5, 5)])
def test_an_ordinary_grid_is_right_and_silent(shape, points, columns):
    law = stats.beta(*shape)
    abilities = grid(law, np.linspace(0, 1, points), columns)
    assert results(abilities) == approx(true_results(law, 0, 1), rel=0.005)


@pytest.mark.parametrize("points", [11, 21, 101])
def test_the_kinks_of_a_histogram_are_silent(points):
    law = stats.rv_histogram(([1, 3, 6, 4, 2], np.linspace(0, 1, 6)), density=False)
    assert grid(law, np.linspace(0, 1, points), ["cdf"]).mean == approx(law.mean(), rel=0.005)


def test_a_linear_cdf_means_what_it_says():
    cdf = [0, *np.linspace(0.9, 1, 20)]
    assert D.from_grid(range(21), cdf, interpolation="linear").mean == approx(1.5)


@pytest.mark.parametrize("scale", [0.4, 0.9, 1, 1.1, 30])
@pytest.mark.parametrize(
    ("law", "high"),
    [(stats.expon(), 2), (stats.gamma(0.5), 2), (stats.beta(1.5, 1.5), 1), (stats.lognorm(1), 4)],
)
def test_a_pdf_may_be_truncated_and_need_not_be_normalised(law, high, scale):
    v = np.linspace(0, high, 200)
    abilities = D.from_grid(v, pdf=scale * law.pdf(v))
    assert results(abilities) == approx(true_results(law, 0, high), rel=1e-3)


HARD_LAWS = [
    ("gamma", (0.5,)),
    ("lognorm", (2,)),
    ("powerlaw", (0.5,)),
    ("beta", (2, 0.3)),
    ("weibull_min", (0.5,)),
    ("pareto", (1.2,)),
    ("lognorm", (0.01,)),
]
QUICK = {"arcsine", "expon", "fatiguelife", "gibrat", "lomax", "triang", "wald", "poisson"}
# SciPy takes minutes over one grid of this law.
SLOW = {"studentized_range"}
LAWS = HARD_LAWS + [
    (name, shape)
    for name, shape in distcont + distdiscrete
    if isinstance(name, str) and name not in SLOW and (CAMPAIGN or name in QUICK)
    if getattr(stats, name)(*shape).support()[0] >= 0
]


def usual_ranges(law):
    low, high = law.support()
    if is_discrete(law):
        return [(max(low - 1, 0), end) for end in law.ppf([0.999, 0.9999])]
    starts = low, low + 1e-9, *law.ppf([1e-6, 1e-3])
    ends = (high, high - 1e-9) if np.isfinite(high) else law.ppf([0.99, 0.999, 0.9999, 1 - 1e-9])
    return itertools.product(starts, ends)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(("name", "shape"), LAWS, ids=[name for name, _ in LAWS])
def test_scipy_laws_are_within_one_percent_or_too_coarse(name, shape):
    law = getattr(stats, name)(*shape)
    silent = 0
    for low, high in usual_ranges(law):
        expected = true_results(law, low, high)
        spacings = [np.linspace, np.geomspace] if low > 0 else [np.linspace]
        for spacing, points in itertools.product(spacings, [200, 1000]):
            v = spacing(low, high, points)
            table = {"cdf": cdf_of(law, v)} | ({} if is_discrete(law) else {"pdf": law.pdf(v)})
            for columns in (each for each in COLUMNS if set(each) <= set(table)):
                with warnings.catch_warnings(record=True) as caught:
                    warnings.simplefilter("always")
                    abilities = D.from_grid(v, **{column: table[column] for column in columns})
                if not any("too coarse" in str(each.message) for each in caught):
                    silent += 1
                    case = low, high, spacing.__name__, points, columns
                    assert results(abilities) == approx(expected, rel=0.01), case
    assert silent, "a warning on every grid is no answer"


def test_a_range_may_end_a_hair_short_of_the_99th_percentile():
    v = np.linspace(0, 1, 101)
    with pytest.warns(cd.ContestWarning, match="rescaled"):
        assert D.from_grid(v, cdf=(0.99 - 1e-12) * v).mean == approx(0.5)
