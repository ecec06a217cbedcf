"""Good contests for a concave score, found by SciPy alone, to set against a solver's proof.

Abilities have the CDF ``v ** power``, the score is ``output ** exponent``, and the budget is 1.
"""

import numpy as np
from scipy import optimize, special

#: Gauss's rule over quantiles ``u = t ** 4``, which smooths the root at 0.
_T, _WEIGHTS = special.roots_sh_legendre(400)
QUANTILES, MASSES = _T**4, 4 * _T**3 * _WEIGHTS


def simple_outputs(power, n):
    """A column of outputs at `QUANTILES` for each number j of equal prizes.

    The chance of a prize rises with the density of Beta(n − j, j), and β integrates the ability
    ``u ** (1 / power)`` against it.
    """
    j = np.arange(1, n)
    a = n - j + 1 / power
    whole = np.exp(special.betaln(a, j) - special.betaln(n - j, j))
    return whole * special.betainc(a, j, QUANTILES[:, None]) / j


def _maximise(outputs, masses, exponent, spending):
    """The best mean score of ``outputs @ w``, over all w ≥ 0 with ``spending @ w ≤ 1``."""

    def loss(w):
        b = np.maximum(outputs @ w, 1e-300)
        return -masses @ b**exponent, -exponent * (masses * b ** (exponent - 1)) @ outputs

    # Weights that are squares stay positive, and tame the root's infinite slope at 0.
    def loss_of_roots(x):
        value, slope = loss(x**2)
        return value, 2 * x * slope

    limits = {"type": "ineq", "fun": lambda x: 1 - spending @ x**2}
    limits["jac"] = lambda x: -2 * spending * x
    start = np.full(outputs.shape[1], spending.sum(axis=1).max() ** -0.5)
    options = {"ftol": 1e-13, "maxiter": 500}
    x = optimize.minimize(
        loss_of_roots, start, jac=True, method="SLSQP", constraints=limits, options=options
    ).x
    # Scaling makes the answer feasible, wherever the search stopped.
    return -loss(x**2 / (spending @ x**2).max())[0]


def best_rank_order(power, n, exponent):
    """The mean score of the best mixture of simple contests."""
    return _maximise(simple_outputs(power, n), MASSES, exponent, np.ones((1, n - 1)))


def best_staircase(power, n, exponent, steps=100):
    """The mean score of the best all-pay contest whose expected prize rises in `steps` steps.

    A step of the prize at quantile u raises output by the ability there times as much. By Border's
    condition, the players above u get at most ``(1 − u ** n) / n`` for each player.
    """
    u = np.arange(1, steps + 1) / (steps + 1)
    outputs = np.tril(np.ones((steps, steps))) * u ** (1 / power)
    paid_above = 1 - np.maximum.outer(u, u)
    spending = paid_above * (n / (1 - u**n))[:, None]
    return _maximise(outputs, np.diff(u, append=1), exponent, spending)
