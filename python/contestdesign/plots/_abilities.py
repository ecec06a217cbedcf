"""Pictures of a distribution."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._model._distribution import Distribution, as_distribution
from .._show import _canvas, _curves

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: A density with far more steps than this, as from samples, is averaged to show its shape.
_BINS = 30


def _density(abilities: Distribution, top: float) -> tuple[_curves.Curve, float]:
    """The density, and the height at which it is cut off if a pole would flatten the rest."""
    v = _curves.ability_grid(abilities, top)
    body = np.append(np.linspace(v[0], top, 51)[1:-1], abilities.quantile(np.arange(1, 10) / 10))
    heights, usual = abilities.pdf(v), abilities.pdf(body)
    typical = usual[np.isfinite(usual)].max()
    pole = max(heights[0], heights[-1]) > 10 * typical or np.isinf(heights).any()
    ceiling = 2 * typical if pole else np.inf
    return _curves.trace(lambda v: np.minimum(abilities.pdf(v), ceiling), v), ceiling


def distribution(abilities: Distribution, ax: Axes | None, options: dict[str, Any]) -> Axes:
    """The body of `Distribution.plot`."""
    top, (lone, _) = _curves.top_ability(abilities), _curves.atoms(abilities)
    if lone.size:
        ax = _canvas.axes(ax, "ability", "cumulative probability")
        low = abilities.support[0]
        margin = 0.05 * (top - low or top or 1.0)
        curve = _curves.trace(abilities.cdf, _curves.spread(low - margin, top + margin, lone))
        _canvas.mark_jumps(ax, curve, _canvas.draw(ax, curve, options))
        return _canvas.legend(ax)

    (curve, ceiling), ylabel = _density(abilities, top), "density"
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


def virtual_ability(abilities: Distribution, ax: Axes | None = None) -> Axes:
    """Draw the virtual ability and the ironed one, with the ironed intervals shaded.

    Where the density nears 0 the virtual ability falls without bound, and the line is cut off.

    >>> ax = cd.plots.virtual_ability(cd.Distribution.piecewise_uniform([1, 2, 3], [3, 1]))
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['virtual ability', 'ironed', 'ironed interval']
    """
    abilities = as_distribution(abilities)
    ax = _canvas.axes(ax, "ability", "virtual ability")
    top, (lone, _) = _curves.top_ability(abilities), _curves.atoms(abilities)
    usual = abilities.virtual_ability(abilities.quantile(np.linspace(0.03, 1, 98)))
    floor = max(1.2 * min(usual.min(), 0) - 0.5 * top, -4 * top) or -1.0

    def traced(function: _curves.Function) -> _curves.Curve:
        curve = _curves.trace_abilities(lambda v: np.maximum(function(v), floor), abilities, top)
        return _curves.within(curve, floor, np.inf)

    _canvas.draw(ax, traced(abilities.virtual_ability), {}, lone, label="virtual ability")
    ironed = traced(abilities.ironed_virtual_ability)
    _canvas.draw(ax, ironed, {"markersize": 3}, lone, label="ironed", linestyle="--")
    _canvas.level(ax, 0)
    for low, high in abilities.ironed_intervals:
        if low < top:
            name = _canvas.guide(ax, "ironed interval")
            ax.axvspan(low, min(high, top), color=_canvas.GREY, alpha=0.15, linewidth=0, **name)
    return _canvas.legend(ax)
