"""``compare`` and ``sweep``."""

import time

import numpy as np
import pytest
from instances import PAPER_GOAL, UNIFORM
from pytest import approx
from scipy import stats

import contestdesign as cd


def test_compare_the_paper_s_example():
    table = cd.compare(UNIFORM, 3, PAPER_GOAL)
    assert list(table.index) == [
        "winner-take-all",
        "best simple",
        "best rank order",
        "best all-pay",
    ]
    expected = [0.0834248866055, 0.0834248866055, 0.0841147258191, 0.1055726004523]
    assert table["mean_score"].tolist() == approx(expected, abs=1e-12)
    assert table["certified"].all()


def test_compare_passes_on_limits_and_cost():
    table = cd.compare(UNIFORM, 6, cd.TotalOutput(), budget=1, max_prize=0.4)
    assert table["value"].tolist() == approx([2 / 7, 16 / 35, 17 / 35, 0.511607142857])
    costly = cd.compare(UNIFORM, 2, cd.TotalOutput(), cost=cd.PowerCost(2))
    assert costly["value"].iloc[0] == approx(0.5**0.5)


def test_sweep_has_a_row_for_each_combination():
    goals = [cd.TotalOutput(), cd.TopOutput()]
    table = cd.sweep(
        cd.optimal_rank_order,
        abilities=stats.uniform(),
        n=range(2, 6),
        objective=goals,
        budget=np.array([2.0]),
    )
    assert table["n"].tolist() == [2, 2, 3, 3, 4, 4, 5, 5]
    assert table["objective"].tolist() == goals * 4
    expected = [x for n in range(2, 6) for x in (2 * (n - 1) / (n + 1), (n - 1) / n)]
    assert table["value"].tolist() == approx(expected)


def test_sweep_names_the_first_combination_that_fails():
    with pytest.raises(cd.ContestError, match=r"n=2, objective=TopOutput\(3\): k is 3"):
        cd.sweep(cd.optimal_all_pay, abilities=UNIFORM, n=[4, 2, 1], objective=cd.TopOutput(3))
    with pytest.raises(cd.ContestError, match="n is empty"):
        cd.sweep(cd.optimal_all_pay, abilities=UNIFORM, n=[], objective=PAPER_GOAL)


@pytest.mark.parametrize("progress", [True, False])
def test_a_long_sweep_shows_a_bar(progress, capsys):
    def slow(n):
        time.sleep(1.5)
        return cd.optimal_all_pay(UNIFORM, n, PAPER_GOAL)

    cd.sweep(slow, n=[2], progress=progress)
    assert ("1/1" in capsys.readouterr().err) == progress
