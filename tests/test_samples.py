"""Observed abilities, with their ties, gaps, outliers and weights."""

import os
import re

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy import stats

import contestdesign as cd

D = cd.Distribution
CAMPAIGN = int(os.environ.get("CAMPAIGN", "0"))


def second_highest(samples, weights, n):
    """Its expectation among n draws from the data themselves."""
    order = np.argsort(samples)
    values = np.asarray(samples, float)[order]
    at_least = np.cumsum(weights[order][::-1])[::-1]
    return np.diff(values, prepend=0) @ stats.binom.sf(1, n, at_least / at_least[0])


def errors(samples, weights=None):
    abilities = D.from_samples(samples, weights)
    weights = np.ones(len(samples)) if weights is None else weights
    seen = np.asarray(samples, float)[weights > 0]
    assert abilities.support == (seen.min(), seen.max())
    ratios = [abilities.mean / np.average(samples, weights=weights)]
    for n in 2, 25:
        total = cd.RankOrderContest(abilities, n, [1]).value(cd.TotalOutput())
        ratios.append(total / second_highest(samples, weights, n))
    return np.abs(np.array(ratios) - 1)


def atoms(abilities, samples):
    values = np.unique(samples)
    return values[np.isinf(abilities.pdf(values))].tolist()


def marks(rng, size):
    return (100 * rng.beta(5, 3, size)).round()


SHAPES = {
    "uniform": lambda rng, size: rng.random(size),
    "marks": marks,
    "0/1": lambda rng, size: 1.0 * (rng.random(size) < 0.1),
    "ratings": lambda rng, size: rng.integers(1, 6, size),
    "small counts": lambda rng, size: rng.poisson(3, size),
    "zero-inflated": lambda rng, size: rng.lognormal(3, 1, size) * (rng.random(size) < 0.2),
    "top-coded": lambda rng, size: rng.lognormal(10, 1, size).clip(0, 60_000),
    "clusters": lambda rng, size: rng.choice([1, 10, 11, 500], size) + 0.1 * rng.random(size),
    "high outlier": lambda rng, size: np.append(rng.random(size - 1), 1e7),
    "low outlier": lambda rng, size: np.append(1e3 + rng.random(size - 1), 0),
    "heavy tail": lambda rng, size: rng.pareto(0.7, size),
    "crowded at 0": lambda rng, size: rng.gamma(0.1, size=size),
    "rounded to 5": lambda rng, size: 5 * rng.gamma(4, 2, size).round(),
    "rounded to 0.1": lambda rng, size: rng.exponential(1, size).round(1),
    "float32": lambda rng, size: rng.gamma(9, size=size).round(1).astype(np.float32),
}
WEIGHTS = {
    "none": lambda rng, size: None,
    "counts": lambda rng, size: rng.integers(0, 2000, size).astype(float),
    "uneven": lambda rng, size: rng.lognormal(0, 3, size),
}


@pytest.mark.parametrize("weighting", WEIGHTS)
@pytest.mark.parametrize("shape", SHAPES)
def test_the_mean_and_total_output_are_those_of_the_data(shape, weighting):
    rng = np.random.default_rng(0)
    for size in [2, 5, 30, 300, 5000] * (1 + CAMPAIGN // 200):
        samples, weights = SHAPES[shape](rng, size), WEIGHTS[weighting](rng, size)
        if np.ptp(samples if weights is None else samples[weights > 0]) > 0:
            assert errors(samples, weights).max() < 0.005


def test_zeros_stay_zeros():
    samples = np.concatenate([np.zeros(700_000), np.repeat(np.arange(40, 100), 5000)])
    abilities = D.from_samples(samples)
    assert abilities.cdf([0, 1, 39.5]) == approx(0.7)
    assert atoms(abilities, samples) == [0]
    # One prize is best. Output is ∫ Q d(u³) from u = 0.7, and players succeed once it reaches 1.
    u = np.arange(700_000, 1_000_001) / 1e6
    outputs = np.cumsum(samples[700_000:] * np.diff(u**3))
    best = cd.optimal_rank_order(abilities, 4, cd.BinaryThreshold(1))
    assert best.value == approx(4 * np.sum(outputs >= 1) / 1e6, rel=1e-3)


def test_one_far_outlier():
    assert D.from_samples([5] * 99 + [500]).mean == approx(9.95)


@pytest.mark.parametrize(
    ("shape", "expected"),
    [
        ("0/1", [0, 1]),
        ("ratings", [1, 2, 3, 4, 5]),
        ("zero-inflated", [0]),
        ("top-coded", [60_000]),
    ],
)
@pytest.mark.parametrize("size", [100, 10_000])
def test_heavy_values_are_atoms(shape, expected, size):
    samples = SHAPES[shape](np.random.default_rng(1), size)
    abilities = D.from_samples(samples)
    assert atoms(abilities, samples) == expected
    for value in expected:
        jump = abilities.cdf(value) - abilities.cdf(value - 1e-9)
        assert jump == approx(np.mean(samples == value))


@pytest.mark.parametrize("shape", ["uniform", "marks", "heavy tail", "clusters", "float32"])
@pytest.mark.parametrize("size", [30, 600, 100_000])
def test_marks_and_draws_stay_continuous_with_few_bins(shape, size):
    samples = SHAPES[shape](np.random.default_rng(2), size)
    abilities = D.from_samples(samples)
    assert atoms(abilities, samples) == []
    assert len(np.unique(abilities.pdf(samples))) < 150


@pytest.mark.parametrize("size", [30, 600, 100_000])
def test_gaps_stay_empty(size):
    rng = np.random.default_rng(3)
    clusters = D.from_samples(SHAPES["clusters"](rng, size))
    assert clusters.cdf([1.2, 10.2, 11.2]).tolist() == clusters.cdf([9.9, 10.9, 499.9]).tolist()
    outlier = D.from_samples(SHAPES["high outlier"](rng, size))
    assert outlier.cdf([1, 1e7 - 1]) == approx(1 - 1 / size, abs=1e-12)


@pytest.mark.parametrize(("size", "gap"), [(15, 1.5), (500, 0.05), (50_000, 0.001)])
def test_a_modest_gap_between_clusters_stays_empty(size, gap):
    lower, upper = np.random.default_rng(6).random((2, size))
    abilities = D.from_samples(np.append(lower, upper + 1 + gap))
    assert abilities.cdf([1, 1 + gap]).tolist() == [0.5, 0.5]


def test_ratings_that_are_given_as_shares_are_atoms():
    shares = [0.18, 0.2, 0.22, 0.21, 0.19]
    assert D.from_samples([1, 2, 3, 4, 5], shares).cdf([1, 2, 3, 4, 5]) == approx(np.cumsum(shares))


def test_marks_that_nobody_gets_are_a_gap():
    values = np.setdiff1d(np.arange(20, 90), [47, 48, 49])
    abilities = D.from_samples(np.repeat(values, 50))
    assert abilities.cdf([46.5, 49.5]) == approx(27 / 67)
    assert atoms(abilities, values) == []


@pytest.mark.parametrize("shape", SHAPES)
def test_whole_weights_are_repeats_and_their_scale_hardly_matters(shape):
    rng = np.random.default_rng(4)
    samples, counts = SHAPES[shape](rng, 500), rng.integers(0, 6, 500)
    abilities = D.from_samples(samples, weights=counts)
    assert abilities == D.from_samples(np.repeat(samples, counts))
    for scale in 1e-200, 0.37, 1000, 1e200:
        scaled = D.from_samples(samples, weights=scale * counts)
        assert scaled.mean == approx(abilities.mean, rel=0.008)
        assert scaled.cdf(samples + 1e-4) == approx(abilities.cdf(samples + 1e-4), abs=0.025)


MARKS = pd.Series(marks(np.random.default_rng(5), 500).astype(int))
TALLIES = {
    "plain": lambda column: column.value_counts(),
    "normalised": lambda column: column.value_counts(normalize=True),
    "sorted": lambda column: column.value_counts().sort_index(),
    "both": lambda column: column.value_counts(normalize=True).sort_index(),
}
COLUMNS = {
    "unnamed": MARKS,
    "named": MARKS.rename("mark"),
    "floats": MARKS / 10,
    "nullable": MARKS.astype("Int64"),
    "categories": MARKS.astype("category"),
    "ratings": MARKS % 5,
}


@pytest.mark.parametrize("column", COLUMNS.values(), ids=COLUMNS)
@pytest.mark.parametrize("tally", TALLIES.values(), ids=TALLIES)
def test_value_counts_get_the_call_that_was_meant(column, tally):
    counts = tally(column)
    with pytest.warns(cd.ContestWarning, match="value_counts") as caught:
        D.from_samples(counts)
    call = re.search(r"Distribution\.from_samples\(.*?\)", str(caught[0].message))[0]
    meant = eval(call, {"Distribution": D, "counts": counts})
    assert meant.mean == approx(column.astype(float).mean(), rel=0.005)
    assert D.from_samples(counts.to_numpy()).support == (counts.min(), counts.max())


def test_a_column_that_is_named_count_is_samples():
    table = pd.DataFrame({"count": MARKS, "id": 7 * MARKS.index + 3, "other": 0.5})
    columns = [
        table["count"],
        table[table["id"] % 2 == 0]["count"],
        table.sort_values("count", ascending=False)["count"],
        table.set_index("id")["count"],
        MARKS.rename("count"),
        MARKS.astype(str).value_counts(),
    ]
    for column in columns:
        assert D.from_samples(column) == D.from_samples(column.to_numpy())


@pytest.mark.parametrize(
    ("weights", "message"),
    [
        ([1, 1], "samples has 3 values but weights has 2"),
        ([1, -1, 1], r"weights\[1\] is -1"),
        ([1, np.nan, 1], r"weights\[1\] is NaN"),
        ([1, np.inf, 1], r"weights\[1\] is inf"),
        ([0, 0, 0], "weights has no positive value"),
        ([0, 5, 0], "every sample with any weight is 2"),
    ],
)
def test_bad_weights_get_their_cause(weights, message):
    with pytest.raises(cd.ContestError, match=message):
        D.from_samples([1, 2, 3], weights)
