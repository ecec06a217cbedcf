"""Equilibria with risk aversion, or with a concave utility of the prize."""

import math

import numpy as np
import pytest
from games import SMOOTH, TOTAL, U, check_prizes, check_values, known
from pytest import approx

import contestdesign as cd

V = np.linspace(0, 1, 11)


@pytest.mark.parametrize("ability", [1e-9, 1, 1e9])
@pytest.mark.parametrize("prize", [1e-9, 1, 1e9])
def test_two_averse_players_agree_with_quadrature_in_any_unit(ability, prize):
    unit, abilities = ability * prize, cd.Distribution.uniform(0, ability)
    contest = cd.RankOrderContest(abilities, 2, [prize], risk_aversion=2 / unit)
    outputs = contest.output([0.5 * ability, ability]) / unit
    assert outputs == approx([0.111209038487, 0.691185161228], abs=1e-12)
    assert contest.value(TOTAL) / unit == approx(0.350307796026, abs=1e-12)
    assert contest.regret() / unit < SMOOTH


def test_utility_is_the_certainty_equivalent():
    contest = cd.RankOrderContest(U, 2, [1], risk_aversion=2)
    # Ability v wins a prize worth v with chance v.
    equivalents = -np.log(V * np.exp(-2 * V) + 1 - V) / 2 - contest.output(V)
    assert contest.utility(V) == approx(equivalents, abs=SMOOTH)
    assert contest.expected_prize(V) == approx(V)
    assert contest.utility([-np.inf, np.inf]).tolist() == [0, np.inf]


def test_averse_players_of_a_known_ability_mix_until_they_are_indifferent():
    contest = cd.RankOrderContest(known(1), 2, [1], risk_aversion=3, cost=lambda b: b * b)
    efforts = -np.log(V * math.exp(-3) + 1 - V) / 3
    assert contest.output_at_quantile(V) ** 2 == approx(efforts, abs=SMOOTH)
    assert contest.surplus() == approx(0, abs=SMOOTH)


@pytest.mark.parametrize("aversion", [1e-2, 1e-5, 1e-9])
def test_vanishing_risk_aversion_approaches_neutrality(aversion):
    contest = cd.RankOrderContest(U, 3, [1], risk_aversion=aversion)
    assert contest.output(V) == approx(2 * V**3 / 3, abs=aversion)


def test_no_option_is_the_plain_contest():
    plain = cd.RankOrderContest(U, 3, [1])
    spelled = cd.RankOrderContest(U, 3, [1], noise=None, prize_utility=None, risk_aversion=0)
    assert spelled.__reduce__() == plain.__reduce__()
    assert set(plain.__reduce__()[1][2]) == {"abilities", "n", "groups", "cost", "cost_pieces"}
    assert (plain.noise, plain.prize_utility, plain.risk_aversion) == (None, None, 0)
    assert plain != cd.RankOrderContest(U, 3, [1], risk_aversion=1e-9)


@pytest.mark.parametrize("aversion", [0, 1.5])
def test_a_prize_draws_the_output_of_its_utility(aversion):
    # The cost must be known up to the utility of the top prize, far above the prize itself.
    options = {"cost": lambda b: b + b**2, "risk_aversion": aversion}
    contest = cd.RankOrderContest(U, 3, [0.04, 0.01], prize_utility=math.sqrt, **options)
    in_utils = cd.RankOrderContest(U, 3, [0.2, 0.1], **options)
    assert contest.output(V) == approx(in_utils.output(V), abs=SMOOTH)
    assert contest.utility(V) == approx(in_utils.utility(V), abs=SMOOTH)
    assert contest.expected_prize(V) == approx(0.04 * V**2 + 0.02 * V * (1 - V))
    assert contest.prizes.tolist() == [0.04, 0.01, 0]
    assert contest.regret() < SMOOTH


@pytest.mark.parametrize("options", [{"risk_aversion": 2}, {"prize_utility": np.log1p}])
def test_simulation_agrees(options):
    contest = cd.RankOrderContest(U, 4, [0.7, 0.3], **options)
    played = contest.simulate(20_000, seed=2)
    check_values(contest, played)
    check_prizes(contest.expected_prize, played.abilities[:, 0], played.prizes[:, 0])
    assert np.array_equal(played.prizes, contest.allocate(played.outputs))


def test_glazer_and_hassin():
    design = cd.optimal_rank_order(U, 5, TOTAL, prize_utility=np.sqrt)
    assert design.contest.prizes == approx([0.8, 0.2, 0, 0, 0], abs=SMOOTH)
    assert [design.value, design.contest.value(TOTAL)] == approx([20**0.5 / 6] * 2, abs=SMOOTH)
    assert design.certified
    assert design.contest.prize_utility is np.sqrt


def test_compare_has_no_all_pay_row_for_a_utility_of_the_prize():
    table = cd.compare(U, 5, TOTAL, prize_utility=np.sqrt)
    assert table.index.tolist() == ["winner-take-all", "best simple", "best rank order"]
    assert table["value"].tolist() == approx([2 / 3, 0.5**0.5, 20**0.5 / 6])
    assert "best all-pay" in cd.compare(U, 5, TOTAL, noise=None, risk_aversion=0).index


@pytest.mark.parametrize(
    ("prizes", "options", "cause"),
    [
        ([1], {"prize_utility": np.square}, "must be concave"),
        ([1], {"prize_utility": np.exp}, r"prize_utility\(0\) is 1"),
        ([1, 2], {"prize_utility": np.sqrt}, "rising order"),
        ([-1], {"prize_utility": np.sqrt}, r"prizes\[0\] is -1"),
        ([1e9], {"risk_aversion": 1e9}, "check their units"),
    ],
)
def test_refusals(prizes, options, cause):
    with pytest.raises(cd.ContestError, match=cause):
        cd.RankOrderContest(U, 3, prizes, **options)
