"""Edge cases get an answer, and units do not matter."""

import numpy as np
import pytest
from instances import PAPER_GOAL, SOLVERS, UNIFORM, V
from pytest import approx

import contestdesign as cd

every_solver = pytest.mark.parametrize("solver", SOLVERS.values())


def test_one_player():
    contest = cd.optimal_rank_order(UNIFORM, 1, cd.TotalOutput()).contest
    assert (contest.output(1), contest.regret(), contest.weights.shape) == (0, 0, (0,))
    assert contest.allocate([0.0]).tolist() == [1]
    assert cd.optimal_all_pay(UNIFORM, 1, cd.TotalOutput()).value == approx(0.25)
    assert cd.optimal_all_pay(UNIFORM, 1, PAPER_GOAL).mean_score == approx(0.01 + 0.14 * 0.85)


@pytest.mark.parametrize("prizes", [[2, 2, 2], [0, 0], []])
def test_equal_prizes_draw_no_output(prizes):
    contest = cd.RankOrderContest(UNIFORM, 3, prizes)
    assert not contest.output(V).any()
    assert contest.weights.tolist() == [0, 0]
    assert (contest.regret(), contest.value(cd.Score(np.exp))) == (0, approx(3))


@every_solver
def test_a_threshold_that_everyone_reaches(solver):
    assert solver(UNIFORM, 4, cd.BinaryThreshold(0)).value == 4


def test_everyone_can_be_brought_to_a_low_threshold():
    abilities = cd.Distribution.uniform(1, 2)
    for goal, value in (cd.BinaryThreshold(0.1), 4), (cd.LinearThreshold(0.02, 0.1), 0.32):
        design = cd.optimal_all_pay(abilities, 4, goal)
        assert (design.value, design.contest.reserve) == (approx(value), 0.1)


@every_solver
@pytest.mark.parametrize("goal", [cd.BinaryThreshold(1.5), cd.LinearThreshold(1, 2)])
@pytest.mark.parametrize("cost", [None, cd.PowerCost(2)])
def test_a_threshold_that_nobody_can_reach(solver, goal, cost):
    with pytest.warns(cd.ContestWarning, match="no contest"):
        design = solver(UNIFORM, 4, goal, cost=cost)
    assert (design.value, design.upper_bound, design.gap, design.certified) == (0, 0, 0, True)


@pytest.mark.parametrize(
    ("solver", "most"), [(cd.optimal_rank_order, 0.75), (cd.optimal_all_pay, 1)]
)
def test_a_threshold_that_is_barely_in_reach(solver, most):
    design = solver(UNIFORM, 4, cd.LinearThreshold(most * (1 - 1e-4)))
    assert design.certified
    assert 0 < design.value < 1e-7


def test_an_atom_that_is_exactly_indifferent_reaches_the_threshold():
    abilities = cd.Distribution.discrete([0.1, 0.3, 0.9], [1, 1, 1])
    design = cd.optimal_all_pay(abilities, 5, cd.BinaryThreshold(0.1 + 0.2), max_prize=1)
    assert design.mean_score == approx(2 / 3)


@every_solver
def test_equal_thresholds(solver):
    design = solver(UNIFORM, 4, cd.LinearThreshold(0.1, 0.1))
    assert (design.value, design.mean_score, design.certified) == (0, 0.1, True)


@every_solver
@pytest.mark.parametrize("goal", [cd.TotalOutput(), cd.Score(np.sqrt), cd.LinearThreshold(0, 1)])
def test_nothing_to_win(solver, goal):
    assert solver(UNIFORM, 3, goal, budget=0).value == 0
    assert solver(cd.Distribution.discrete([0], [1]), 3, goal).value == 0


def test_tied_optima_have_the_fewest_prizes():
    # Total output is proportional to j·(n − j), which is 6 for both 2 and 3 prizes.
    design = cd.optimal_rank_order(UNIFORM, 5, cd.TotalOutput(), max_prize=1)
    assert design.contest.prizes.tolist() == [1, 1, 0, 0, 0]


def test_a_reserve_that_nobody_meets():
    contest = cd.AllPayContest(UNIFORM, 3, reserve=2)
    assert (contest.output(1), contest.reserve_ability, contest.regret()) == (0, np.inf, 0)
    assert contest.allocate([2, 3, 0]).tolist() == [0, 1, 0]


def test_a_reserve_that_does_not_bind():
    contest = cd.AllPayContest(UNIFORM, 3, reserve=0.1, saturation=0.15)
    assert contest.saturation_ability == contest.reserve_ability == approx(0.317338813834812)
    assert contest.allocate([0.12, 0.11, 0]).tolist() == [1, 0, 0]
    assert contest.regret() < 1e-10


def figures(solver, ability, prize):
    unit = ability * prize
    density = 1.2 + np.cos(9 * V)
    abilities = cd.Distribution.from_grid(ability * V, pdf=density)
    found = []
    for goal, per in (
        (cd.TotalOutput(), unit),
        (cd.TopOutput(2), unit),
        (cd.BinaryThreshold(0.1 * unit), 1),
        (cd.LinearThreshold(0.02 * unit, 0.2 * unit), unit),
        (cd.Score(lambda b: np.log1p(30 * b / unit)), 1),
    ):
        design = solver(abilities, 5, goal, budget=prize, max_prize=0.7 * prize)
        assert design.certified
        found += [design.value / per, design.contest.output(0.77 * ability) / unit]
    return found[:-1]


@every_solver
@pytest.mark.parametrize("ability", [1e-9, 3.7e-2, 1e9])
@pytest.mark.parametrize("prize", [1e-9, 1, 1e9])
def test_units_scale_the_answers(solver, ability, prize):
    assert figures(solver, ability, prize) == approx(figures(solver, 1, 1), rel=1e-9)


@pytest.mark.parametrize("high", [0.05, 0.1, 0.3, 0.35, 0.4, 0.45, 0.5, 0.6])
@pytest.mark.parametrize("share", [0, 0.5])
def test_a_threshold_far_in_the_lower_tail(high, share):
    # The best posted prize is at the threshold, and all but a share high³² of players take it.
    goal = cd.LinearThreshold(share * high, high)
    design = cd.optimal_all_pay(cd.Distribution.power(32), 3, goal, max_prize=1)
    assert design.value == approx(3 * (high - goal.low) * (1 - high**32), rel=1e-11)
    assert design.certified
    assert design.contest.reserve == approx(high)


def test_a_reserve_far_in_the_upper_tail():
    abilities = cd.Distribution.beta(1, 20)
    contest = cd.AllPayContest(abilities, 2, reserve=0.99 * abilities.support[1])
    assert contest.output(abilities.support[1]) == approx(contest.reserve)
    assert contest.regret() < 1e-10


@pytest.mark.parametrize("n", [8, 2000])
def test_able_players_outdo_an_atom_at_zero(n):
    contest = cd.RankOrderContest(cd.Distribution.discrete([0, 1], [1, 1]), n, np.ones(3 * n // 4))
    assert contest.regret() < 1e-10
    played = contest.simulate(50, seed=1)
    able = played.abilities == 1
    assert played.prizes[able & (able.sum(axis=1, keepdims=True) <= 3 * n // 4)].min() == 1


def test_a_reserve_that_all_but_a_vanishing_share_meet():
    abilities = cd.Distribution.beta(11.773125833679991, 0.11153480236363826)
    contest = cd.AllPayContest(abilities, 1, reserve=0.001, saturation=0.001)
    assert contest.reserve_ability == approx(0.001, rel=1e-12)
    assert contest.regret() < 1e-12
