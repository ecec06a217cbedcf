"""The picture of a distribution."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from . import _canvas, _curves
from ._data import Population

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: A density with far more steps than this, as from samples, is averaged to show its shape.
_BINS = 30


def _density(abilities: Population, top: float) -> tuple[_curves.Curve, float]:
    """The density, and the height at which it is cut off if a pole would flatten the rest."""
    v = _curves.ability_grid(abilities, top)
    body = np.append(np.linspace(v[0], top, 51)[1:-1], abilities.quantile(np.arange(1, 10) / 10))
    heights, usual = abilities.pdf(v), abilities.pdf(body)
    typical = usual[np.isfinite(usual)].max()
    pole = max(heights[0], heights[-1]) > 10 * typical or np.isinf(heights).any()
    ceiling = 2 * typical if pole else np.inf
    return _curves.trace(lambda v: np.minimum(abilities.pdf(v), ceiling), v), ceiling


def draw(ax: Axes | None, abilities: Population, options: dict[str, Any]) -> Axes:
    """The density, or the CDF if there are atoms."""
    top = _curves.top_ability(abilities)
    lone = abilities.atoms
    if lone.size:
        ax = _canvas.axes(ax, "ability", "cumulative probability")
        low = abilities.support[0]
        margin = 0.05 * (top - low or top or 1.0)
        curve = _curves.trace(abilities.cdf, _curves.spread(low - margin, top + margin, lone))
        _canvas.mark_jumps(ax, curve, _canvas.draw(ax, curve, options))
        return _canvas.legend(ax)

    curve, ceiling = _density(abilities, top)
    ylabel = "density"
    if len(curve.jumps) > 2 * _BINS:
        edges = np.linspace(abilities.support[0], top, _BINS + 1)
        means = np.diff(abilities.cdf(edges)) / np.diff(edges)
        curve = _curves.trace(lambda v: means[np.searchsorted(edges[1:-1], v, "right")], edges)
        ceiling, ylabel = np.inf, f"density, averaged in {_BINS} bins"
    ax = _canvas.axes(ax, "ability", ylabel)
    line = _canvas.draw(ax, _curves.within(curve, -np.inf, ceiling), options)
    shade = ax.fill_between(curve.x, curve.y, color=line.get_color(), alpha=0.15, linewidth=0)
    shade.sticky_edges.y.append(0)
    return _canvas.legend(ax)
