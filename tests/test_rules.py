"""Rules that people really use, and any rule with other players.

For a long run of the random tests, set ``CAMPAIGN`` to the number of rules.
"""

import os
import pickle
import re

import numpy as np
import pytest
from evidence import check_limits
from pytest import approx
from scipy import integrate, stats

import contestdesign as cd

D = cd.Distribution
U = D.uniform()
TOTAL = cd.TotalOutput()
CAMPAIGN = int(os.environ.get("CAMPAIGN", "0"))


def test_three_prizes_and_a_minimum_standard():
    def prize(v):
        return 5 * v**4 + 3 * 4 * v**3 * (1 - v) + 2 * 6 * v**2 * (1 - v) ** 2

    contest = cd.AllPayContest(U, 5, prizes=[5, 3, 2], reserve=0.4 * prize(0.4))
    assert contest.reserve_ability == approx(0.4)
    assert contest.output(0.9) == approx(0.9 * prize(0.9) - integrate.quad(prize, 0.4, 0.9)[0])
    assert contest.allocate([9, 0.1, 1, 0, 0]).tolist() == [5, 0, 3, 0, 0]
    assert (contest.budget, contest.max_prize) == (10, None)
    assert pickle.loads(pickle.dumps(contest)) == contest


def levels_for(law, n, prizes, cuts):
    """The efforts that make the abilities at these quantiles just willing to step up."""

    def won_above(u):
        counts = np.arange(n + 1)
        totals = np.cumsum([0, *prizes, *[0] * (n - len(prizes))])
        return stats.binom.pmf(counts, n, 1 - u) @ totals / n

    edges = np.append(cuts, 1)
    pooled = -np.diff([won_above(u) for u in edges]) / np.diff(edges)
    return np.cumsum(law.ppf(cuts) * np.diff(pooled, prepend=0))


@pytest.mark.parametrize("law", [stats.uniform(), stats.beta(2, 5), stats.lognorm(0.5, scale=50)])
@pytest.mark.parametrize(("n", "prizes"), [(2, [1]), (5, [500, 300, 200]), (12, [1] * 6)])
@pytest.mark.parametrize("exponent", [1, 2])
def test_grades_draw_the_players_who_are_willing(law, n, prizes, exponent):
    cuts = np.array([0.3, 0.5, 0.65, 0.9])
    levels = levels_for(law, n, prizes, cuts) ** (1 / exponent)
    options = {"prizes": prizes, "levels": levels[::-1], "cost": cd.PowerCost(exponent)}
    contest = cd.AllPayContest(law, n, **options)
    found = law.cdf(contest.ability_for(levels))
    assert levels_for(law, n, prizes, found) == approx(levels**exponent, rel=1e-9)
    assert contest.value(TOTAL) == approx(n * levels @ np.diff(found, append=1), rel=1e-9)
    # Six prizes among twelve players can have a second equilibrium.
    assert n == 12 or found == approx(cuts, rel=1e-9)


def test_a_known_ability_mixes_over_grades():
    # If a share x makes 0.6 and the rest stay out, entering expects 1 − x/2, so x is 0.8. The
    # lower level would then win with a chance of 0.2, which does not cover its cost.
    contest = cd.AllPayContest(D.discrete([1], [1]), 2, levels=[0.25, 0.6])
    assert contest.output_at_quantile([0.19, 0.21]) == approx([0, 0.6])
    assert contest.utility(1) == approx(0, abs=1e-10)


def test_levels_that_nobody_uses_still_count():
    # Ability ½ is just willing to enter a pool at ⅜.
    contest = cd.AllPayContest(U, 2, levels=[0.37, 0.375, 5])
    assert contest.output([0.49, 0.51, 1]).tolist() == [0, 0.375, 0.375]
    assert contest.allocate([[0.37, 0], [5, 0.4], [0.37, 0.374]]).tolist() == [
        [1, 0],
        [1, 0],
        [0.5, 0.5],
    ]
    assert (contest.reserve, contest.saturation, contest.saturation_ability) == (0.37, 5, np.inf)


def test_many_grades_among_many_players():
    # With uniform abilities and even levels, the cuts are nearly free to slide together.
    contest = cd.AllPayContest(U, 400, budget=80, max_prize=1, levels=np.arange(60) / 60)
    levels = np.unique(contest.output_at_quantile(np.linspace(0, 1, 10**5)))[1:]
    assert contest.regret() < 1e-8
    cuts = np.append(0, contest.ability_for(levels))
    assert levels_for(stats.uniform(), 400, [1] * 80, cuts)[1:] == approx(levels, abs=1e-8)


def test_fixed_rewards_are_chosen_alone():
    # The middle level is never worth its price, and the last adds nothing.
    contest = cd.AllPayContest.from_rewards(U, 4, [9, 1, 3, 4, 20], [14, 4, 5, 9, 14])
    assert contest.output([0.24, 0.26, 0.59, 0.61, 0.99]).tolist() == [0, 1, 1, 4, 4]
    assert contest.value(TOTAL) == approx(4 * (0.35 + 0.4 * 4))
    assert contest.allocate([0.5, 3.5, 4, 30]) == approx([0, 5, 9, 14])
    assert contest.under(n=100).allocate([3] * 100) == approx([5] * 100)
    assert "4 at 1; 5 at 3; 9 at 4; 14 at 9." in contest.describe()


def test_an_atom_that_is_indifferent_steps_up():
    types = D.discrete([0.25, 0.5], [1, 1])
    assert cd.AllPayContest.from_rewards(types, 2, [1, 3], [4, 8]).output([0.25, 0.5]) == approx(
        [1, 3], rel=1e-12
    )


def random_abilities(rng):
    atom = D.discrete([rng.random() * rng.integers(2)], [1])
    return [
        lambda: D.uniform(rng.choice([0, 0.5]), 1),
        lambda: D.beta(*10 ** rng.uniform(-0.6, 1.5, 2)),
        lambda: D.piecewise_uniform(np.cumsum(rng.uniform(0, 0.3, 4)), [1, 0, rng.random()]),
        lambda: D.discrete(rng.integers(1, 9, 3) / 8, rng.dirichlet([1] * 3)),
        lambda: D.mixture([D.beta(4, 12), D.beta(16, 4), atom], rng.dirichlet([1] * 3)),
        lambda: D.from_samples(rng.beta(2, 3, 300)),
        lambda: D.lognormal(-1, rng.uniform(0.2, 1)),
    ][rng.integers(7)]()


def random_players(rng):
    return int(rng.choice([1, 2, 3, 5, 12, 40, 400]))


def random_rule(rng):
    abilities, n = random_abilities(rng), random_players(rng)
    count = rng.choice([1, 2, 3, 5, 10, 60])
    levels = [rng.random(count), np.arange(count) / count, 10 ** rng.uniform(-4, 0, count)]
    levels = np.sort(levels[rng.integers(3)]) * rng.choice([1, 0.3, 0.05])
    cost = [None, None, cd.PowerCost(2), lambda b: b + b**3][rng.integers(4)]
    prizes = np.sort(rng.random(min(n, 4)))[::-1]
    kind = rng.integers(4)
    if kind == 0:
        return cd.AllPayContest.from_rewards(
            abilities, n, levels, np.sort(rng.random(count)), cost=cost
        )
    options = [
        {"prizes": prizes, "reserve": levels[0], "saturation": levels[-1]},
        {"prizes": prizes, "levels": levels},
        {"budget": max(1, 0.2 * n), "max_prize": 1, "levels": levels},
    ][kind - 1]
    return cd.AllPayContest(abilities, n, cost=cost, **options)


def random_optimum(rng, smooth):
    low, width = 10 ** rng.uniform(-3, -0.5, 2)
    goals = [TOTAL, cd.LinearThreshold(low, low + width), cd.LinearThreshold(0, width)]
    goal = cd.Score(lambda b: np.log1p(b / width)) if smooth else goals[rng.integers(3)]
    limits = [{"budget": 1}, {"max_prize": 1}, {"budget": 1, "max_prize": 0.3}][rng.integers(3)]
    return cd.optimal_all_pay(random_abilities(rng), rng.choice([2, 3, 5, 12]), goal, **limits)


def check_equilibrium(contest):
    """A contest that is inexact warns, and so fails the test before it gets here."""
    top_prize = contest.allocate([1e9] + [0] * (contest.n - 1)).max() or 1
    assert contest.regret() <= 1e-8 * contest.abilities.support[1] * top_prize
    restored = pickle.loads(pickle.dumps(contest))
    assert restored == contest
    assert restored.value(TOTAL) == contest.value(TOTAL)


def check_under(contest, rng):
    other = contest.under(random_abilities(rng))
    outputs = contest.output_at_quantile(rng.random((50, contest.n))) * rng.choice(
        [1, 1.3], (50, 1)
    )
    assert np.array_equal(other.allocate(outputs), contest.allocate(outputs))
    assert type(other) is type(contest) and other.describe() == contest.describe()
    check_equilibrium(other)
    check_equilibrium(contest.under(n=random_players(rng)))
    assert contest.under(contest.abilities, contest.n) == contest == contest.under()


@pytest.mark.parametrize("seed", range(CAMPAIGN or 80))
def test_a_rule_by_hand_has_an_equilibrium_with_any_players(seed):
    rng = np.random.default_rng(seed)
    contest = random_rule(rng)
    check_equilibrium(contest)
    check_limits(contest, contest.budget or np.inf, contest.max_prize or np.inf)
    check_under(contest, rng)


@pytest.mark.filterwarnings("ignore:no contest of this family")
@pytest.mark.parametrize("seed", range(CAMPAIGN or 40))
def test_an_optimal_rule_has_an_equilibrium_with_any_players(seed):
    rng = np.random.default_rng(seed)
    check_under(random_optimum(rng, smooth=seed % 8 == 0).contest, rng)


IRREGULAR = D.piecewise_uniform([0, 0.1, 1], [0.9, 0.1])
TWO_PARTS = cd.optimal_all_pay(IRREGULAR, 4, cd.LinearThreshold(0.0282, 0.114))
STAIRCASE = cd.optimal_all_pay(U, 4, cd.Score(lambda b: 1 - np.exp(-20 * b)))


@pytest.mark.parametrize("design", [TWO_PARTS, STAIRCASE])
def test_a_rule_that_comes_back_to_its_players_has_its_value_again(design):
    assert "<" in repr(design.contest)
    back = design.contest.under(n=7).under(n=4)
    assert back.value(design.objective) == approx(design.value, rel=1e-9)


@pytest.mark.parametrize(
    "contest",
    [
        TWO_PARTS.contest.under(D.beta(1, 6), 3),
        STAIRCASE.contest.under(D.beta(2, 3), 3),
        cd.AllPayContest(D.discrete([0.4, 1], [3, 1]), 3, levels=np.arange(10) / 10),
    ],
    ids=["parts", "shares", "atoms"],
)
def test_no_deviation_pays_in_simulated_rounds(contest):
    played = contest.simulate(20_000, seed=2)
    rounds, deviations = played.outputs.copy(), np.linspace(0, 1.2 * played.outputs.max(), 25)
    prizes = []
    for output in deviations:
        rounds[:, 0] = output
        prizes.append(contest.allocate(rounds)[:, 0].mean())
    error = 4 * 0.5 / np.sqrt(20_000)
    for v in contest.abilities.quantile([0.1, 0.5, 0.9, 0.99]):
        assert max(v * np.array(prizes) - deviations) <= contest.utility(v) + v * error
    assert played.prizes.mean() == approx(
        contest.expected_prize(played.abilities).mean(), abs=error
    )
    assert contest.plot().lines


def test_prizes_by_rank_stay_with_other_players():
    ranked = cd.RankOrderContest(U, 3, [3, 2, 1], cost=cd.PowerCost(2))
    assert ranked.under(n=5) == cd.RankOrderContest(U, 5, [3, 2, 1], cost=cd.PowerCost(2))
    assert ranked.under(stats.beta(2, 2), 2).prizes.tolist() == [3, 2]
    gated = cd.AllPayContest(U, 3, prizes=[3, 2, 1], reserve=0.5)
    assert gated.under(n=5) == cd.AllPayContest(U, 5, prizes=[3, 2, 1], reserve=0.5)
    assert gated.under(n=2).allocate([1, 2]).tolist() == [2, 3]


def test_a_rule_with_shares_can_be_applied_from_its_words():
    v, prizes = [0, 0.3, 0.3, 0.6, 0.6, 0.8, 0.8, 1], [0, 0, 0.1, 0.1, 0.4, 0.4, 0.6, 0.6]
    contest = cd.AllPayContest.from_expected_prize(U, 3, v, prizes, budget=1, max_prize=0.7)
    words = contest.describe()
    assert "rank 1: 0.7; for rank 2: 0.3" in words
    parts = re.findall(r"pays (\S+)% of each prize, on the levels: (.*)\.", words)
    assert len(parts) > 1
    for outputs in np.random.default_rng(0).uniform(0, 0.5, (200, 3)):
        paid = np.zeros(3)
        for percent, levels in parts:
            grades = np.digitize(outputs, [float(level) for level in levels.split(";")])
            for i in np.flatnonzero(grades):
                places = slice((grades > grades[i]).sum(), (grades >= grades[i]).sum())
                paid[i] += float(percent) / 100 * np.mean([0.7, 0.3, 0][places])
        assert contest.allocate(outputs) == approx(paid, abs=1e-6)


@pytest.mark.parametrize(
    "contest",
    [
        cd.AllPayContest(D.discrete([0], [1]), 3, levels=[0, 1]),
        cd.AllPayContest(U, 3, levels=[0.1, 0.2], budget=0),
        cd.AllPayContest(U, 3, levels=[2, 3]),
        cd.AllPayContest(U, 3, levels=[0]),
        cd.AllPayContest(U, 3, prizes=[], reserve=0.1),
        cd.AllPayContest.from_rewards(U, 3, [1, 2], [0, 0]),
    ],
    ids=repr,
)
def test_a_rule_that_draws_nothing(contest):
    assert (contest.value(TOTAL), contest.regret(), contest.under(n=4).value(TOTAL)) == (0, 0, 0)
    assert contest.describe() in contest._repr_html_()


BAD = {
    "prizes add up to 3, but budget is 2": {"prizes": [2, 1], "budget": 2},
    "prizes go up to 2, but max_prize is 1": {"prizes": [2, 1], "max_prize": 1},
    "rising order": {"prizes": [1, 2]},
    r"prizes\[0\] is inf": {"prizes": [np.inf]},
    "more prizes than players": {"prizes": [4, 3, 2, 1]},
    "levels has 0 values": {"levels": []},
    "limit of 20000": {"levels": range(10**5)},
    r"levels\[1\] is -1": {"levels": [1, -1]},
    r"levels\[1\] is inf": {"levels": [1, np.inf]},
    "cannot be combined": {"levels": [1, 2], "reserve": 0.5},
}
BAD_REWARDS = {
    "gives 5 for level 1 and 3 for level 2": ([2, 1], [3, 5]),
    "each level needs one reward": ([1, 1], [3, 5]),
    "levels has 2 values but rewards has 1": ([1, 2], [3]),
    r"rewards\[0\] is -3": ([1], [-3]),
}


@pytest.mark.parametrize("message", BAD)
def test_a_bad_rule_is_refused(message):
    with pytest.raises(cd.ContestError, match=message):
        cd.AllPayContest(U, 3, **BAD[message])


@pytest.mark.parametrize("message", BAD_REWARDS)
def test_bad_rewards_are_refused(message):
    with pytest.raises(cd.ContestError, match=message):
        cd.AllPayContest.from_rewards(U, 3, *BAD_REWARDS[message])
