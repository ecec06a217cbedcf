"""What the tests of luck, risk and unequal players share."""

import numpy as np
from pytest import approx

import contestdesign as cd

U = cd.Distribution.uniform()
TOTAL = cd.TotalOutput()
#: The accuracy that is promised for pure, continuous strategies, and for those that jump or mix.
SMOOTH, ROUGH = 1e-8, 1e-4
#: A seeded simulation may be off by this many standard errors.
ERRORS = 4.5
OBJECTIVES = [
    TOTAL,
    cd.TopOutput(2),
    cd.LinearThreshold(0.02, 0.1),
    cd.BinaryThreshold(0.05),
    cd.BinaryThreshold(0.05, lambda successes: successes**0.5),
    cd.Score(np.log1p),
]


def known(ability):
    return cd.Distribution.discrete([ability], [1])


def check_mean(draws, expected):
    """Independent draws have this mean."""
    error = draws.std() / np.sqrt(draws.size)
    assert draws.mean() == approx(expected, abs=ERRORS * error + SMOOTH)


def check_values(contest, played):
    """Simulated rounds are worth what the contest says, by every objective."""
    for objective in OBJECTIVES:
        value, error = played.estimate(objective)
        assert contest.value(objective) == approx(value, abs=ERRORS * error + SMOOTH)


def check_prizes(expected_prize, abilities, prizes):
    """One player's simulated prizes are those that she expects, in each third of her abilities."""
    surprises = prizes - expected_prize(abilities)
    for third in np.array_split(surprises[np.argsort(abilities, kind="stable")], 3):
        check_mean(third, 0)
