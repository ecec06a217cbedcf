"""``describe`` states the rule that ``allocate`` applies."""

import pytest
from instances import UNIFORM

import contestdesign as cd


@pytest.mark.parametrize(
    ("contest", "phrases"),
    [
        (
            cd.RankOrderContest(UNIFORM, 9, [250, 250, 250, 5]),
            ["ranks 1 to 3: 250 each", "rank 4: 5"],
        ),
        (cd.RankOrderContest(UNIFORM, 2, [3, 3]), ["Every player gets a prize of 3"]),
        (
            cd.RankOrderContest(UNIFORM, 50, range(50, 0, -1)),
            ["ranks 6 to 49: falling from 45 to 2"],
        ),
        (
            cd.AllPayContest(UNIFORM, 3, reserve=0.02, saturation=0.3),
            ["below the reserve of 0.02", "above 0.3 counts as 0.3", "wins the prize of 1"],
        ),
        (cd.AllPayContest(UNIFORM, 3, reserve=0.2, saturation=0.2), ["at least 0.2 share"]),
        (cd.AllPayContest(UNIFORM, 3, reserve=0.2, max_prize=4), ["at least 0.2 get a prize of 4"]),
        (
            cd.AllPayContest(UNIFORM, 9, budget=10_000, max_prize=2000),
            ["ranks 1 to 5: 2,000 each"],
        ),
    ],
)
def test_phrases(contest, phrases):
    for phrase in phrases:
        assert phrase in contest.describe()


def test_a_described_pool_is_a_tie():
    abilities = cd.Distribution.piecewise_uniform([1, 2, 3], [0.75, 0.25])
    contest = cd.optimal_all_pay(abilities, 2, cd.TotalOutput()).contest
    [(start, end)] = contest.pools
    low, high = contest.output([start, end])
    assert f"from {low:.6g} up to but not including {high:.6g} counts as" in contest.describe()
    assert contest.allocate([[low, 0.999 * high], [low, high]]).tolist() == [[0.5, 0.5], [0, 1]]
