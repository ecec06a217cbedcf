"""``surplus``, ``payout`` and ``to_frame``."""

import numpy as np
import pytest
from instances import PAPER_GOAL, UNIFORM
from numpy.testing import assert_allclose
from pytest import approx
from scipy import integrate, stats

import contestdesign as cd

ATOMS = cd.Distribution.discrete([1, 2, 50], [0.5, 0.499, 0.001])
GAP = cd.Distribution.piecewise_uniform([0, 1, 2, 3], [1, 0, 1])
MIXED = cd.Distribution.mixture([UNIFORM, cd.Distribution.discrete([0.5], [1])], [0.7, 0.3])


@pytest.mark.parametrize("n", [2, 7, 1000, 10**4, 10**6])
@pytest.mark.parametrize("cost", [None, cd.PowerCost(2), np.expm1])
def test_the_winner_keeps_her_lead_over_the_runner_up_whatever_the_cost(n, cost):
    contest = cd.RankOrderContest(UNIFORM, n, [3], cost=cost)
    assert contest.surplus() == approx(3 / (n + 1), rel=1e-8, abs=0)
    assert contest.payout() == approx(3, rel=1e-9)


@pytest.mark.parametrize(("n", "k"), [(5, 2), (1000, 1), (10**5, 500)])
def test_each_winner_keeps_the_mean_of_exponential_abilities(n, k):
    contest = cd.RankOrderContest(cd.Distribution.exponential(2), n, [1] * k)
    assert contest.surplus() == approx(2 * k, rel=1e-6)
    assert contest.payout() == approx(k, rel=1e-9)


def test_known_abilities_compete_away_all_but_the_last_prize():
    contest = cd.RankOrderContest(cd.Distribution.discrete([4], [1]), 3, [5, 2, 1])
    assert (contest.surplus(), contest.payout()) == approx((3 * 4 * 1, 8))
    alone = cd.RankOrderContest(UNIFORM, 1, [2])
    assert (alone.surplus(), alone.payout()) == approx((1, 2))


@pytest.mark.parametrize("n", [2, 50, 10**6])
def test_only_a_lone_strong_player_gains(n):
    strong = 1 / n
    contest = cd.RankOrderContest(cd.Distribution.discrete([1, 3], [1 - strong, strong]), n, [1])
    assert contest.surplus() == approx((3 - 1) * stats.binom.pmf(1, n, strong), rel=1e-8)


def test_a_pool_above_a_reserve():
    # ξ is 0 up to 1/2, v up to 0.8, and then 0.9. The surplus is n ∫ (1 − v) ξ dv.
    contest = cd.AllPayContest(UNIFORM, 2, reserve=0.25, saturation=0.525)
    ranked = integrate.quad(lambda v: (1 - v) * v, 0.5, 0.8)[0]
    assert contest.surplus() == approx(2 * (ranked + 0.9 * 0.02), rel=1e-9)
    assert contest.payout() == approx(0.75, rel=1e-9)
    nobody = cd.AllPayContest(UNIFORM, 2, reserve=0.25, budget=0.25)
    assert (nobody.surplus(), nobody.payout()) == approx((0, 0), abs=1e-12)


@pytest.mark.parametrize("law", [stats.beta(2, 5), stats.beta(0.5, 0.5), stats.lognorm(1)])
def test_surplus_is_the_integral_of_the_information_rents(law):
    prizes = [0.5, 0.3, 0.2]

    def rent(v):
        return law.sf(v) * (stats.binom.pmf(range(3), 5, law.sf(v)) @ prizes)

    contest = cd.RankOrderContest(law, 6, prizes)
    assert contest.surplus() == approx(6 * integrate.quad(rent, *law.support())[0], rel=1e-6)


RULES = {
    "atoms": lambda: cd.AllPayContest(ATOMS, 4, reserve=0.3, saturation=1),
    "gap": lambda: cd.AllPayContest(GAP, 3, reserve=0.5, cost=cd.PowerCost(2)),
    "mixed": lambda: cd.RankOrderContest(MIXED, 5, [3, 1, 1], cost=cd.PowerCost(0.5)),
    "pool": lambda: cd.optimal_all_pay(UNIFORM, 3, PAPER_GOAL).contest,
    "staircase": lambda: cd.optimal_all_pay(UNIFORM, 4, cd.Score(np.sqrt)).contest,
    "ironed": lambda: cd.optimal_all_pay(GAP, 6, cd.TotalOutput(), budget=1, max_prize=0.4).contest,
}


@pytest.mark.parametrize("name", RULES)
def test_accounts_agree_with_simulated_play(name):
    contest = RULES[name]()
    played = contest.simulate(100_000, seed=1)
    costs = played.outputs if contest.cost is None else contest.cost(played.outputs)
    payoffs = played.abilities * played.prizes - costs
    for exact, each in (contest.surplus(), payoffs), (contest.payout(), played.prizes):
        totals = each.sum(axis=1)
        assert exact == approx(totals.mean(), abs=4 * stats.sem(totals) + 1e-9)


def test_a_contest_s_frame_holds_its_equilibrium():
    frame = cd.RankOrderContest(UNIFORM, 3, [1]).to_frame()
    v = np.linspace(0, 1, 101)
    assert list(frame) == ["ability", "quantile", "output", "expected_prize", "utility"]
    assert_allclose(frame.T, [v, v, 2 * v**3 / 3, v**2, v**3 / 3], atol=1e-12)


def test_the_default_rows_are_abilities_that_occur_and_matter():
    def rows(abilities, n=3):
        return cd.RankOrderContest(abilities, n, [1]).to_frame()

    assert rows(ATOMS)["ability"].tolist() == [1, 2, 50]
    assert not rows(GAP)["ability"].between(1, 2, inclusive="neither").any()
    assert (rows(MIXED)["ability"] == 0.5).sum() == 1
    assert rows(stats.lognorm(2))["ability"].max() == approx(stats.lognorm(2).ppf(0.995))
    assert rows(UNIFORM, 10**5)["expected_prize"].between(0.01, 0.99).sum() >= 8


def test_a_frame_takes_any_abilities_and_warns_once():
    contest = cd.RankOrderContest(UNIFORM, 2, [1])
    assert contest.to_frame(0.6)["output"].tolist() == approx([0.18])
    assert contest.to_frame([1, 0, 1])["output"].tolist() == approx([0.5, 0, 0.5])
    assert contest.to_frame([]).shape == (0, 5)
    with pytest.warns(cd.ContestWarning, match="same unit") as caught:
        contest.to_frame([50, 60])
    assert len(caught) == 1
    with pytest.raises(cd.ContestError, match="one-dimensional"):
        contest.to_frame(np.ones((2, 2)))


def test_a_simulation_s_frame_has_a_row_for_each_player_in_each_round():
    played = cd.RankOrderContest(UNIFORM, 3, [1]).simulate(4, seed=1)
    frame = played.to_frame()
    assert list(frame) == ["round", "player", "ability", "output", "prize"]
    arrays = {"ability": played.abilities, "output": played.outputs, "prize": played.prizes}
    for name, array in arrays.items():
        assert_allclose(frame.pivot(index="round", columns="player", values=name), array)


def test_frames_may_be_changed():
    contest = cd.RankOrderContest(UNIFORM, 3, [1])
    v = np.array([0.5])
    played = contest.simulate(2, seed=1)
    for frame in contest.to_frame(v), played.to_frame():
        frame.loc[0, "ability"] = -1
    assert v[0] == 0.5 and played.abilities[0, 0] > 0
