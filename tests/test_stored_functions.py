"""A pickled function is right wherever it answers, and raises an error elsewhere."""

import math
import pickle
import subprocess
import sys
from functools import partial

import joblib
import numpy as np
import pytest
from pytest import approx
from scipy import interpolate, special, stats

import contestdesign as cd

U = cd.Distribution.uniform()


def stored(thing):
    return pickle.loads(pickle.dumps(thing))


# Each function, and the output up to which its table must reach.
FUNCTIONS = {
    "tens": (lambda b: np.floor(b / 10), 1e5),
    "cents": (lambda b: np.round(b, 2), 100),
    "one at a time": (lambda b: math.floor(b) if b < 50 else 50, 1e19),
    "exp": (lambda b: np.exp(b), 460),
    "doubling": (lambda b: 2 ** np.floor(b), 600),
    "root": (lambda b: b**0.5, 1e19),
    "power": (lambda b: b**7.3, 1e19),
    "saturating": (lambda b: 1 - np.exp(-b / 300), 1e19),
    "logarithm": (lambda b: 100 * np.log(1 + b), 1e19),
    "tanh": (lambda b: 0.5 + 0.5 * np.tanh((b - 500) / 10), 1e19),
    "logistic": (lambda b: 1 / (1 + np.exp(-(b - 0.3) / 1e-3)), 1e19),
    "tiny ramp": (lambda b: np.clip(b, 1e-12, 3e-12), 1e19),
    "hinge": (lambda b: max(0, b - 0.1), 1e19),
    "bands": (lambda b: np.digitize(b, [0.33, 0.36, 0.39, 0.42]), 1e19),
    "domain ends": (lambda b: math.asin(b / 0.76), 0.759999),
    "falls later": (lambda b: b * (3 - b), 1.4999),
    "constant": (lambda b: 2, 1e19),
    "single precision": (lambda b: np.float32(np.tanh(b)), 1e19),
}
# A formula is itself rounded, relative to its constants. A fall of 1e-10 counts as rounding too.
NOISE = dict.fromkeys(["saturating", "logarithm", "tanh", "logistic"], 1e-13)
NOISE |= {"falls later": 2.25e-10, "single precision": 1e-6}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_table_is_right_wherever_it_answers(name):
    function, reach = FUNCTIONS[name]
    original = cd.Score(function)
    restored = stored(original)
    rng = np.random.default_rng(0)
    outputs = np.concatenate([10 ** rng.uniform(-14, 21, 1500), np.arange(0, 100, 0.5), [reach]])
    for output in outputs.tolist():
        try:
            value = restored.function(output)
        except cd.ContestError as error:
            assert output > reach and "table that ends at" in str(error)
        else:
            assert value == approx(function(output), rel=1e-11, abs=NOISE.get(name, 0))
    assert restored == original == stored(restored)


def test_a_stored_staircase_keeps_its_value():
    # Ability v makes the output 240·v⁵.
    expected = 5 * np.sum(1 - (np.arange(1, 25) / 24) ** 0.2)
    goal = stored(cd.Score(lambda b: np.floor(b / 10)))
    assert cd.RankOrderContest(U, 5, [300]).value(goal) == approx(expected, rel=1e-12)
    assert expected == approx(18.422465)
    with pytest.raises(cd.ContestError, match="starts at 0"):
        goal.function(-1)


UTILITIES = {
    "root": (lambda k: k**0.5, 10**7),
    "logarithm": (lambda k: math.log1p(k), 10**7),
    "levelling off": (lambda k: 1 - 0.999**k, 10**7),
    "capped": (lambda k: min(k, 123_456), 10**7),
    "quorum": (lambda k: k >= 54_321, 10**7),
    "teams": (lambda k: k // 10, 50_000),
    "a list": (lambda k: [0, 1, 3][k], 2),
    "overflowing": (lambda k: 1.1**k, 7000),
    "slow": (lambda k: sum(1 / i for i in range(1, k + 1)), 4000),
}


@pytest.mark.parametrize("name", UTILITIES)
def test_a_stored_utility_is_right_wherever_it_answers(name):
    utility, reach = UTILITIES[name]
    restored = stored(cd.BinaryThreshold(0.01, utility))
    drawn = (10 ** np.random.default_rng(0).uniform(0, 7.2, 100)).astype(int).tolist()
    for count in [0, reach, 54_320, 54_321, *drawn]:
        try:
            value = restored.utility(count)
        except cd.ContestError as error:
            assert count > reach and "table that ends at" in str(error)
        else:
            assert value == approx(float(utility(count)), rel=1e-12)


@pytest.mark.parametrize("n", [2000, 300_000])
@pytest.mark.parametrize("name", ["root", "levelling off"])
def test_a_utility_works_in_other_processes_for_any_number_of_players(n, name):
    goal, contest = cd.BinaryThreshold(0.01, UTILITIES[name][0]), cd.RankOrderContest(U, n, [1])
    before = joblib.hash(goal)
    (elsewhere,) = joblib.Parallel(2)([joblib.delayed(contest.value)(goal)])
    success = 1 - (0.01 * n / (n - 1)) ** (1 / n)
    expected = stats.binom(n, success).pmf(np.arange(99)) @ goal.utility(np.arange(99))
    assert elsewhere == approx(expected, rel=1e-9) == contest.value(goal)
    assert joblib.hash(goal) == before


def test_a_score_has_the_same_hash_after_use():
    goal = cd.Score(lambda b: b**0.5)
    before = joblib.hash(goal)
    cd.RankOrderContest(U, 3, [1e30]).value(goal)
    assert joblib.hash(goal) == before == joblib.hash(cd.Score(lambda b: b**0.5))


class Capped:
    def __init__(self, cap):
        self.cap = cap

    def __call__(self, b):
        return np.minimum(b, self.cap)


@pytest.mark.parametrize(
    "function",
    [
        special.erf,
        partial(np.minimum, 0.2),
        Capped(0.2),
        interpolate.PchipInterpolator([0, 1, 2], [0, 2, 3], extrapolate=False),
        np.poly1d([1, 0, 0]),
    ],
    ids=lambda function: type(function).__name__,
)
def test_what_can_be_pickled_whole_is(function):
    restored = stored(cd.Score(function))
    assert type(restored.function) is type(function)
    assert restored == cd.Score(function) != cd.Score(Capped(0.21))


def test_what_a_script_defines_opens_without_that_script():
    script = """
import functools, pickle, sys, contestdesign as cd
def power(p, b): return b**p
class Square:
    def __call__(self, b): return b * b
goals = [cd.Score(f) for f in (functools.partial(power, 2), Square(), Square().__call__)]
sys.stdout.buffer.write(pickle.dumps(goals))
"""
    goals = pickle.loads(subprocess.check_output([sys.executable, "-c", script]))
    assert [goal.function(3.0) for goal in goals] == approx([9, 9, 9])


def test_functions_are_equal_if_their_values_are():
    def step(level):
        return cd.Score(lambda b: 1.0 * (b >= level))

    assert stored(step(0.2)) == step(0.2) == step(0.2)
    for other in step(0.2001), stored(step(0.2001)), step(0.2 + 1e-9), step(0.2 - 1e-9):
        assert stored(step(0.2)) != other != step(0.2)
    assert cd.Score(lambda b: b) != cd.Score(lambda b: b * (1 + 1e-8))
    assert cd.Score(lambda b: 1e-20 * b) != cd.Score(lambda b: 2e-20 * b)
    assert cd.Score.from_bands([0.2, 0.1]) == cd.Score.from_bands([0.1, 0.2], [1, 1])
    assert cd.Score.from_bands([0.2]) != cd.Score.from_bands([0.2001])
    assert cd.BinaryThreshold(1, lambda k: k > 9000) != cd.BinaryThreshold(1, lambda k: k > 9001)


def test_a_contest_keeps_the_cost_that_it_was_solved_with():
    exponent = 2
    contests = [
        cd.RankOrderContest(U, 2, [1], cost=lambda b: b**exponent),
        cd.AllPayContest(U, 2, cost=lambda b: b**exponent),
    ]
    exponent = 3
    assert [contest.output(1) for contest in stored(contests)] == approx([0.5**0.5] * 2)
    huge = cd.RankOrderContest(U, 2, [2e50], cost=lambda b: b * b)
    assert stored(huge).output(1) == approx(1e25)
