"""Choosing the points of a curve, so that steep parts are followed and jumps are left open."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._arrays import Array, ArrayFunction, Mask
from .._tolerances import BESIDE, ROUNDING, SAME_VALUE
from ._data import Population

#: A change below this share of an axis cannot be seen. Smaller jumps are drawn as part of a curve.
VISIBLE = 0.01

_SEEDS = 401
_MOST_POINTS = 100_000
#: Below this share of the axis, rounding is measured as it is there, so that halving ends at 0 too.
_NEAR_ZERO = 1e-3


@dataclass(frozen=True)
class Curve:
    """Points to join, with NaN wherever the line is broken."""

    x: Array
    y: Array
    #: The index of the NaN at each jump.
    jumps: NDArray[np.intp]


def extent(values: Array) -> float:
    """The distance from the least finite value to the greatest."""
    finite = values[np.isfinite(values)]
    return float(np.ptp(finite)) if finite.size else 0.0


def trace(
    function: ArrayFunction, seeds: Array, apart: Callable[[Array, Array], Mask] | None = None
) -> Curve:
    """Halve each step that shows. One that survives down to rounding is a jump.

    `apart` says which neighbouring points must not be joined, whatever their values.
    """
    x = np.unique(seeds)
    y = function(x)
    # The second term keeps rounding noise on a constant from counting as steps.
    height = extent(y) + SAME_VALUE * np.abs(y).max()
    while True:
        broken = apart(x[:-1], x[1:]) if apart else np.zeros(len(x) - 1, dtype=bool)
        rise = np.where(broken, 0.0, np.abs(np.diff(y)))
        wide = np.diff(x) > ROUNDING * np.maximum(x[1:], _NEAR_ZERO * x[-1])
        coarse = np.flatnonzero(wide & (rise > 0.5 * VISIBLE * height))
        if not coarse.size or len(x) > _MOST_POINTS:
            break
        middles = 0.5 * (x[coarse] + x[coarse + 1])
        x, y = np.insert(x, coarse + 1, middles), np.insert(y, coarse + 1, function(middles))
    jumped = ~wide & (rise > VISIBLE * height)
    breaks = np.flatnonzero(broken | jumped) + 1
    jumps = (breaks + np.arange(len(breaks)))[jumped[breaks - 1]]
    return Curve(np.insert(x, breaks, np.nan), np.insert(y, breaks, np.nan), jumps)


def spread(low: float, high: float, extra: ArrayLike = ()) -> Array:
    """An even grid, with those of the `extra` points that lie on it."""
    points = np.concatenate([np.linspace(low, high, _SEEDS), np.ravel(extra)])
    return np.unique(points[(low <= points) & (points <= high)])


def top_ability(abilities: Population, n: int = 1) -> float:
    """Where to end the axis: the top of the support, unless that is far out in a thin tail.

    With more players the winner comes from further out, so less of the tail is left off.
    """
    low, high = abilities.support
    likely = float(abilities.quantile(1 - min(0.005, 0.05 / n)))
    return likely if low < likely < low + 0.6 * (high - low) else high


def ability_grid(abilities: Population, top: float, extra: ArrayLike = ()) -> Array:
    """Abilities up to `top`, spread both evenly and by probability."""
    likely = abilities.quantile(np.linspace(0, 1, _SEEDS))
    return spread(abilities.support[0], top, np.concatenate([likely, np.ravel(extra)]))


def trace_abilities(function: ArrayFunction, abilities: Population, top: float) -> Curve:
    """Trace over the abilities that occur: gaps are left empty, and an atom is a lone point."""
    breaks = abilities.breaks
    lone = abilities.atoms
    turns = breaks[np.flatnonzero(np.diff(abilities.is_gap, prepend=False))]

    def in_gap(v: Array) -> Mask:
        inside: Mask = abilities.is_gap[np.searchsorted(breaks, v, side="right") - 1]
        return inside

    def apart(left: Array, right: Array) -> Mask:
        return in_gap(0.5 * (left + right)) | np.isin(left, lone) | np.isin(right, lone)

    # Functions such as the density belong to the gap at its very edge, so stop just short of it.
    edges = np.concatenate([turns, lone])
    v = ability_grid(abilities, top, np.concatenate([edges * (1 - BESIDE), edges * (1 + BESIDE)]))
    return trace(function, np.concatenate([v[~in_gap(v)], lone[lone <= top]]), apart)


def within(curve: Curve, low: float, high: float) -> Curve:
    """Drop the points of a function that was clipped to these bounds for tracing."""
    return Curve(
        curve.x, np.where((low < curve.y) & (curve.y < high), curve.y, np.nan), curve.jumps
    )
