"""Input as people bring it gives the clean result, or a cause and a remedy."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from instances import PAPER_GOAL, SOLVERS, UNIFORM, V
from pytest import approx
from scipy import stats

import contestdesign as cd

D = cd.Distribution
LAW = stats.beta(2, 3)
CDF, PDF = LAW.cdf(V), LAW.pdf(V)
ORDER = np.random.default_rng(0).permutation(len(V))


def answers(abilities):
    designs = [solver(abilities, 4, PAPER_GOAL) for solver in SOLVERS.values()]
    outputs = cd.RankOrderContest(abilities, 4, [0.7, 0.3]).output([0.2, 0.5, 0.9])
    return [*outputs, *(design.mean_score for design in designs)]


CLEAN = answers(D.from_grid(V, CDF, PDF))


def read_only(x):
    x = x.copy()
    x.flags.writeable = False
    return x


FORMS = {
    "list": lambda x: x.tolist(),
    "tuple": tuple,
    "series": lambda x: pd.Series(x, index=np.arange(len(x))[::-1] + 7),
    "nullable series": lambda x: pd.Series(x, dtype="Float64"),
    "frame": pd.DataFrame,
    "objects": lambda x: x.astype(object),
    "decimals": lambda x: [Decimal(item) for item in x],
    "big-endian": lambda x: x.astype(">f8"),
    "read-only": read_only,
    "strided": lambda x: np.repeat(x, 2)[::2],
    "reversed view": lambda x: x[::-1].copy()[::-1],
    "unaligned": lambda x: np.frombuffer(b"\0" + x.tobytes(), offset=1),
    "column": lambda x: x[:, None],
    "unmasked": np.ma.masked_invalid,
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_any_container_gives_the_same_result(form):
    assert D.from_grid(form(V), form(CDF), form(PDF)) == D.from_grid(V, CDF, PDF)
    prizes, outputs = np.array([3.0, 2, 1]), np.array([0.1, 0.5, 0.3])
    contest = cd.RankOrderContest(UNIFORM, 3, form(prizes))
    assert contest == cd.RankOrderContest(UNIFORM, 3, prizes)
    assert contest.output(form(outputs)).ravel().tolist() == contest.output(outputs).tolist()
    assert contest.allocate(form(outputs)).ravel().tolist() == [1, 3, 2]
    assert D.from_samples(form(outputs)) == D.from_samples(outputs)
    assert D.discrete(form(outputs), form(prizes)) == D.discrete(outputs, prizes)


@pytest.mark.parametrize("rows", [slice(None, None, -1), ORDER, np.repeat(ORDER, 2)])
def test_the_order_of_rows_and_repeats_do_not_matter(rows):
    assert D.from_grid(V[rows], CDF[rows], PDF[rows]) == D.from_grid(V, CDF, PDF)


def noisy():
    cdf = CDF + np.random.default_rng(1).uniform(-1e-5, 1e-5, len(V))
    cdf[[0, -1]] = -2e-5, 1.00001
    return cdf


@pytest.mark.parametrize(
    ("columns", "accuracy"),
    [
        ({"pdf": 7 * PDF}, 1e-10),
        ({"cdf": CDF, "pdf": 1e-3 * PDF}, 1e-10),
        ({"cdf": CDF.astype(np.float32), "pdf": PDF.astype(np.float32)}, 1e-6),
        ({"cdf": CDF.round(4)}, 2e-5),
        ({"cdf": CDF.round(4), "pdf": PDF}, 1e-10),
        ({"cdf": noisy()}, 2e-5),
        ({"cdf": np.where(np.arange(len(V)) == 995, CDF - 1e-5, CDF)}, 2e-5),
    ],
)
def test_a_slightly_damaged_grid_is_mended_without_a_word(columns, accuracy):
    assert answers(D.from_grid(V, **columns)) == approx(CLEAN, abs=accuracy)


def test_a_cdf_in_percent_draws_a_warning():
    with pytest.warns(cd.ContestWarning, match="percent"):
        assert answers(D.from_grid(V, cdf=100 * CDF)) == approx(CLEAN, abs=1e-10)


def test_whole_numbers_in_any_form():
    assert D.from_grid(range(101), pdf=np.ones(101, dtype=np.int8)).mean == approx(50)
    contest = cd.RankOrderContest(UNIFORM, 3, [2, 1])
    for n in 3.0, np.int16(3), np.float32(3), np.array(3), Fraction(3):
        assert cd.RankOrderContest(UNIFORM, n, range(2, 0, -1)) == contest


def test_a_typed_threshold_is_reached_in_spite_of_rounding():
    contest = cd.AllPayContest(UNIFORM, 2, reserve=0.1 + 0.2, saturation=0.7)
    assert contest.allocate([0.3, 0]).tolist() == [1, 0]
    assert contest.allocate(np.array([0.7, 0.9], dtype=np.float32)).tolist() == [0.5, 0.5]


def test_scalars_give_floats_and_arrays_keep_their_shape():
    contest = cd.AllPayContest(UNIFORM, 3, reserve=0.1)
    names = "output", "output_at_quantile", "ability_for", "expected_prize", "utility"
    functions = [getattr(contest, name) for name in names]
    for function in (
        *functions,
        UNIFORM.cdf,
        UNIFORM.pdf,
        UNIFORM.quantile,
        UNIFORM.virtual_ability,
    ):
        assert type(function(np.float32(0.5))) is type(function(1)) is float
        block = np.asfortranarray(np.linspace(0, 1, 6).reshape(2, 3))
        assert function(block).tolist() == [[function(x) for x in row] for row in block]
        assert function(np.empty((0, 2))).shape == (0, 2)


def test_changing_an_array_afterwards_changes_nothing():
    v, prizes, utility = V.copy(), np.array([1.0, 0]), np.array([0.0, 1, 1])
    contest = cd.RankOrderContest(D.from_grid(v, v), 2, prizes)
    goal = cd.BinaryThreshold(0.125, utility)
    v[:], prizes[:], utility[:] = 0, 5, 9
    assert (contest.prizes.tolist(), contest.value(goal)) == ([1, 0], approx(0.75))


def spoiled(values, index, value):
    values = values.astype(object if isinstance(value, str) or value is None else float)
    values[index] = value
    return values


CONTEST = cd.RankOrderContest(UNIFORM, 3, [1])
REFUSED = {
    "looks like a PDF": lambda: D.from_grid(V, cdf=PDF),
    "PDF, so pass it as pdf=": lambda: D.from_grid(V, cdf=2 * V, pdf=V**2),
    "if this is a PDF": lambda: D.from_grid(V, cdf=np.ones_like(V)),
    "looks like a CDF": lambda: D.from_grid(V, pdf=CDF),
    "survival function": lambda: D.from_grid(V, cdf=1 - CDF),
    "cdf and pdf disagree": lambda: D.from_grid(V, cdf=CDF, pdf=stats.beta(2.2, 3).pdf(V)),
    "stops at 0.6875 .* extend": lambda: D.from_grid(V[:501], cdf=CDF[:501]),
    "falls to 0.1 at index 500": lambda: D.from_grid(V, cdf=spoiled(CDF, 500, 0.1)),
    r"cdf\[17\] is NaN": lambda: D.from_grid(V, cdf=spoiled(CDF, 17, np.nan)),
    r"pdf\[4\] is NaN or missing": lambda: D.from_grid(V, pdf=spoiled(PDF, 4, None)),
    r"samples\[1\] is NaN": lambda: D.from_samples(pd.Series([1, pd.NA, 2], dtype="Int64")),
    r"v\[3\] is masked": lambda: D.from_grid(np.ma.masked_equal(V, V[3]), cdf=CDF),
    r"v\[1000\] is inf": lambda: D.from_grid(spoiled(V, -1, np.inf), cdf=CDF),
    r"pdf\[9\] is -1": lambda: D.from_grid(V, pdf=spoiled(PDF, 9, -1)),
    "infinite at ability 0.5, inside": lambda: D.from_grid(V, pdf=spoiled(PDF, 500, np.inf)),
    r"cdf\[2\] is the string '0,5'": lambda: D.from_grid(V, cdf=spoiled(CDF, 2, "0,5")),
    "piecewise_uniform": lambda: D.from_grid(V, pdf=PDF[1:]),
    "cdf has 3 values but v has 1001": lambda: D.from_grid(V, cdf=[0, 0.5, 1]),
    r"shape \(2, 1001\)": lambda: D.from_grid([V, V], cdf=CDF),
    "neither cdf nor pdf": lambda: D.from_grid(V),
    "needs at least 2": lambda: D.from_grid([1], cdf=[1]),
    "has 0 different values": lambda: D.from_grid([], cdf=[]),
    "are both 1": lambda: D.from_grid([0, 1, 1, 2], cdf=[0, 0.2, 0.6, 1]),
    "reaches down to -1.* truncate": lambda: D.from_grid(2 * V - 1, cdf=V),
    "pdf has no positive value": lambda: D.from_grid(V, pdf=0 * V),
    "interpolation is 'cubic'": lambda: D.from_grid(V, CDF, interpolation="cubic"),
    "low must be below high": lambda: D.uniform(2, 2),
    "exponent is 0": lambda: D.power(0),
    "b is -1": lambda: D.beta(1, -1),
    "sd is 0": lambda: D.normal(1, 0),
    "mean is inf": lambda: D.normal(np.inf, 1),
    "no probability above 0": lambda: D.normal(-100, 1),
    "too small to tell abilities apart": lambda: D.normal(1, 1e-20),
    "sigma is -1": lambda: D.lognormal(0, -1),
    "those of the logarithm": lambda: D.lognormal(50_000, 10_000),
    "mean is 0": lambda: D.exponential(0),
    "a cost of 0 is an infinite ability": lambda: D.from_costs(D.discrete([0, 1], [1, 9])),
    "abilities pass 1e60": lambda: D.from_costs(D.power(0.1)),
    "edges must have one more": lambda: D.piecewise_uniform([0, 1], [1, 1]),
    "strictly increasing": lambda: D.piecewise_uniform([0, 2, 1], [1, 1]),
    r"probabilities\[1\] is -1": lambda: D.discrete([1, 2], [2, -1]),
    "weights has no positive value": lambda: D.mixture([], []),
    "use discrete": lambda: D.from_samples([4, 4, 4]),
    "cdf falls by": lambda: D.from_function(lambda v: 1 - v, 0, 1),
    "array parameters": lambda: D.from_scipy(stats.beta([1, 2], 3)),
    "parameters are valid": lambda: D.from_scipy(stats.beta(-1, 3)),
    "between 1e-60 and 1e60": lambda: D.uniform(0, 1e300),
    r"u\[1\] is 1.5": lambda: UNIFORM.quantile([0, 1.5]),
    "more prizes than players": lambda: cd.RankOrderContest(UNIFORM, 2, [3, 2, 1]),
    "rising order, so reverse": lambda: cd.RankOrderContest(UNIFORM, 3, [1, 2, 3]),
    r"prizes\[1\] is -1": lambda: cd.RankOrderContest(UNIFORM, 3, [1, -1]),
    "n is 0": lambda: cd.RankOrderContest(UNIFORM, 0, []),
    "n is 2.5": lambda: cd.AllPayContest(UNIFORM, 2.5),
    "n is the string '3'": lambda: cd.AllPayContest(UNIFORM, "3"),
    "reserve is -1": lambda: cd.AllPayContest(UNIFORM, 2, reserve=-1),
    "at least the reserve": lambda: cd.AllPayContest(UNIFORM, 2, reserve=0.5, saturation=0.2),
    "budget is -1": lambda: cd.optimal_all_pay(UNIFORM, 2, PAPER_GOAL, budget=-1),
    "max_prize is inf": lambda: cd.optimal_all_pay(UNIFORM, 2, PAPER_GOAL, max_prize=np.inf),
    "tol is 0": lambda: cd.optimal_rank_order(UNIFORM, 2, PAPER_GOAL, tol=0),
    "high must be at least low": lambda: cd.LinearThreshold(2, 1),
    "threshold is NaN": lambda: cd.BinaryThreshold(np.nan),
    "utility falls": lambda: cd.BinaryThreshold(1, [0, 2, 1]),
    "it needs 4": lambda: CONTEST.value(cd.BinaryThreshold(0.1, [0, 1])),
    "k is 4 but n is 3": lambda: CONTEST.value(cd.TopOutput(4)),
    r"shape \(2,\); with n = 3": lambda: CONTEST.allocate([1, 2]),
    r"outputs\[1, 2\] is -1": lambda: CONTEST.allocate([[1, 2, 3], [1, 2, -1]]),
    "rows of different lengths": lambda: CONTEST.allocate([[1, 2, 3], [1]]),
    r"v\[0, 1\] is NaN": lambda: CONTEST.output([[0, np.nan]]),
    "rounds is 0": lambda: CONTEST.simulate(0),
    "seed is -1": lambda: CONTEST.simulate(5, seed=-1),
    # Each of these would take gigabytes or more if it were tried.
    "n is 1000000000000, past the limit": lambda: cd.RankOrderContest(UNIFORM, 10**12, [1]),
    "v has .* past the limit": lambda: D.from_grid(range(10**12), cdf=[0, 1]),
    "samples has .* past the limit": lambda: D.from_samples(np.broadcast_to(1, 10**11)),
    "size is .* past the limit": lambda: UNIFORM.sample((10**6, 10**6)),
    "product is past the limit": lambda: CONTEST.simulate(10**8),
}


@pytest.mark.parametrize("message", REFUSED)
def test_bad_input_gets_its_cause(message):
    with pytest.raises(cd.ContestError, match=message):
        REFUSED[message]()


WRONG_TYPES = {
    "abilities must be a Distribution": lambda: cd.RankOrderContest(V, 3, [1]),
    "n must be numeric": lambda: cd.RankOrderContest(UNIFORM, None, [1]),
    "n must be a whole number": lambda: cd.RankOrderContest(UNIFORM, True, [1]),
    "real numbers": lambda: CONTEST.output(1j),
    "it is a dict": lambda: cd.RankOrderContest(UNIFORM, 3, {1: 5}),
    "call it": lambda: CONTEST.value(cd.TotalOutput),
    r"Score\(function\)": lambda: CONTEST.value(np.sqrt),
    "must be a function": lambda: cd.Score(3),
    "cost must be a function": lambda: cd.RankOrderContest(UNIFORM, 3, [1], cost=2),
    "needs its parameters": lambda: D.from_scipy(stats.beta),
    "costs must be a Distribution": lambda: D.from_costs([1, 2]),
    "use a constructor": D,
}


@pytest.mark.parametrize("message", WRONG_TYPES)
def test_a_wrong_type_is_a_type_error(message):
    with pytest.raises(TypeError, match=message):
        WRONG_TYPES[message]()
