"""What a careful user would write with NumPy and SciPy instead of this package."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import integrate, optimize, sparse, special

Array = NDArray[np.float64]
Function = Callable[[Array], Array]


def _on_simplex(
    objective: Callable[[Array], object], size: int, *, jac: bool, ftol: float
) -> float:
    result = optimize.minimize(
        objective,
        np.full(size, 1 / size),
        jac=jac,
        method="SLSQP",
        bounds=[(0, 1)] * size,
        constraints={"type": "eq", "fun": lambda x: x.sum() - 1, "jac": np.ones_like},
        options={"ftol": ftol, "maxiter": 500},
    )
    return float(-result.fun)


def rank_order_by_quadrature(v: Array, cdf: Array, n: int, low: float, high: float) -> float:
    """SLSQP on the weights of the simple contests, with ``quad`` for β and ``brentq`` for V."""
    j = np.arange(1, n)
    factors = (n - 1) * special.binom(n - 2, j - 1) / j

    def loss(weights: Array) -> float:
        def slope(u: float) -> float:
            return (
                np.interp(u, cdf, v) * (weights * factors) @ (u ** (n - 1 - j) * (1 - u) ** (j - 1))
            )

        def reaching(level: float) -> float:
            def short(u: float) -> float:
                return integrate.quad(slope, 0, u)[0] - level

            return optimize.brentq(short, 0, 1) if short(1) > 0 else 1.0

        a, b = reaching(low), reaching(high)
        return -low - integrate.quad(lambda u: slope(u) * (1 - u), a, b)[0]

    return _on_simplex(loss, n - 1, jac=False, ftol=1e-12)


def all_pay_by_linear_programs(v: Array, cdf: Array, n: int, low: float, high: float) -> float:
    """HiGHS on 1,000 cells, for each of 50 reserves. The unknowns are ξ, β and the tail of ξ."""
    best, cells = 0.0, 1000
    for a in np.linspace(0, 0.98, 50):
        u, mass = np.linspace(a, 1, cells + 1)[:-1], (1 - a) / cells
        rise, eye = sparse.eye(cells) - sparse.eye(cells, k=-1), sparse.eye(cells)
        price = sparse.diags(np.interp(u, cdf, v))
        result = optimize.linprog(
            np.repeat([0, -mass, 0], cells),
            A_ub=sparse.hstack([-rise, 0 * eye, 0 * eye]),
            b_ub=np.zeros(cells),
            A_eq=sparse.bmat([[-price @ rise, rise, None], [-mass * eye, None, rise.T]]),
            b_eq=np.zeros(2 * cells),
            bounds=[(0, None)] * cells + [(0, high)] * cells + [(0, g) for g in (1 - u**n) / n],
            method="highs",
        )
        best = max(best, low * a - result.fun)
    return best


def all_pay_by_ironing(v: Array, cdf: Array, n: int, low: float, high: float) -> float:
    """This package's method on 2,000 cells, with SciPy's compiled isotonic regression as the hull.

    It bisects on b, scans 50 values of a and refines the best one. It proves no bound.
    """
    u = np.linspace(0, 1, 2001)
    ability, greedy = np.interp(u, cdf, v), np.diff(u**n) / n

    def outputs(a: int, b: int) -> Array:
        revenue = ability[a:] * np.maximum(u[b] - u[a:], 0)
        ironed = optimize.isotonic_regression(-np.diff(revenue))
        sizes = np.diff(ironed.blocks)
        prize = np.repeat(np.add.reduceat(greedy[a:], ironed.blocks[:-1]) / sizes * 2000, sizes)
        return np.cumsum(ability[a:-1] * np.diff(prize * (ironed.x > 0), prepend=0))

    def value(a: int) -> float:
        below, above = a + 1, 2000
        while above - below > 1:
            b = (below + above) // 2
            below, above = (b, above) if outputs(a, b)[b - a] < high else (below, b)
        bounds = (outputs(a, b)[: b - a].sum() / 2000 + high * (1 - u[b]) for b in (below, above))
        return low * u[a] + min(high * (1 - u[a]), *bounds)

    start = max(range(0, 1960, 40), key=value)
    return max(map(value, range(max(start - 40, 0), start + 40)))


def output_by_trapezoids(v: Array, cdf: Array, n: int) -> Array:
    """β for one prize: ``v·Fⁿ⁻¹ − ∫ Fⁿ⁻¹``."""
    prize = cdf ** (n - 1)
    return v * prize - np.append(0, np.cumsum(np.diff(v) * (prize[1:] + prize[:-1]) / 2))


def simulate(v: Array, cdf: Array, table: Array, prizes: Array, rounds: int) -> tuple[Array, ...]:
    """Draws, ``interp`` and ``argsort``. Ties are not split."""
    u = np.random.default_rng(1).random((rounds, len(prizes)))
    abilities, outputs, won = np.interp(u, cdf, v), np.interp(u, cdf, table), np.empty_like(u)
    np.put_along_axis(won, np.argsort(-outputs, axis=1), prizes, axis=1)
    return abilities, outputs, won


def simple_outputs(v: Array, cdf: Array, pdf: Array, n: int) -> tuple[Array, Array]:
    """β of each simple contest on the grid, and the weights that integrate over abilities."""
    j = np.arange(1, n)[:, None]
    prize = special.betainc(n - j, j, cdf) / j
    weights = np.gradient(v) * pdf
    weights[[0, -1]] /= 2
    return v * prize - integrate.cumulative_trapezoid(prize, v, initial=0), weights


def concave_by_slsqp(table: Array, weights: Array, score: Function, slope: Function) -> float:
    """SLSQP with exact gradients on a table that is already computed."""

    def loss(x: Array) -> tuple[float, Array]:
        outputs = x @ table
        return -weights @ score(outputs), -table @ (weights * slope(outputs))

    return _on_simplex(loss, len(table), jac=True, ftol=1e-12)
