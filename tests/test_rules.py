"""Rules that people really use, and any rule with other players."""

import pickle

import pytest
from pytest import approx
from scipy import integrate

import contestdesign as cd

D = cd.Distribution
U = D.uniform()


def test_three_prizes_and_a_minimum_standard():
    def prize(v):
        return 5 * v**4 + 3 * 4 * v**3 * (1 - v) + 2 * 6 * v**2 * (1 - v) ** 2

    contest = cd.AllPayContest(U, 5, prizes=[5, 3, 2], reserve=0.4 * prize(0.4))
    assert contest.reserve_ability == approx(0.4)
    assert contest.output(0.9) == approx(0.9 * prize(0.9) - integrate.quad(prize, 0.4, 0.9)[0])
    assert contest.allocate([9, 0.1, 1, 0, 0]).tolist() == [5, 0, 3, 0, 0]
    assert (contest.budget, contest.max_prize) == (10, None)
    assert pickle.loads(pickle.dumps(contest)) == contest


BAD = {
    "prizes add up to 3, but budget is 2": {"prizes": [2, 1], "budget": 2},
    "prizes go up to 2, but max_prize is 1": {"prizes": [2, 1], "max_prize": 1},
    "rising order": {"prizes": [1, 2]},
    "more prizes than players": {"prizes": [4, 3, 2, 1]},
}


@pytest.mark.parametrize("message", BAD)
def test_a_bad_rule_is_refused(message):
    with pytest.raises(cd.ContestError, match=message):
        cd.AllPayContest(U, 3, **BAD[message])
