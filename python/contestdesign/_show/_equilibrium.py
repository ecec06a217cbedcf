"""The picture of an equilibrium."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Array
from .._tolerances import BESIDE, SAME_VALUE
from . import _canvas, _curves
from ._curves import VISIBLE, Curve
from ._data import Landmark, Play, Threshold

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D


def top_ability(play: Play) -> float:
    """Where to end a contest's axis of ability: past the reserve, however rare it is to enter."""
    top = _curves.top_ability(play.abilities, play.n)
    if play.cuts and play.cuts[0].ability > top:
        return min(play.abilities.support[1], 1.2 * play.cuts[0].ability)
    return top


def _atom_quantiles(play: Play) -> tuple[Array, Array, Array]:
    """Each atom, with its first and last quantile, both just inside it."""
    lone, masses = play.abilities.atoms, play.abilities.masses
    ends = play.abilities.cdf(lone)
    return lone, np.maximum(ends - masses * (1 - SAME_VALUE), 0), ends - masses * SAME_VALUE


def _mark_mixing(ax: Axes, play: Play, curve: Curve, line: Line2D) -> None:
    """A bar over the outputs of each mixed strategy, broken where the strategy skips some."""
    lone, first, last = _atom_quantiles(play)
    shown = lone <= np.nanmax(curve.x)
    if not shown.any():
        return
    least = VISIBLE * play.output_at_quantile(last[shown][-1])
    skips = [(u, below, at) for u, _, below, at in play.cuts if at - below > least]
    bars = []
    for v, low, high in zip(lone[shown], first[shown], last[shown], strict=True):
        inner = [output for u, *outputs in skips if low < u < high for output in outputs]
        ends = [play.output_at_quantile(low), *inner, play.output_at_quantile(high)]
        if ends[-1] > ends[0] * (1 + SAME_VALUE):
            bars += [(v, *pair) for pair in zip(ends[::2], ends[1::2], strict=True)]
    if bars:
        x, bottom, top = np.array(bars).T
        style: dict[str, Any] = {"color": line.get_color(), "alpha": 0.4}
        # One broken line, not a collection, so that the legend keeps clear of it.
        xy = np.repeat(x, 3), np.column_stack([bottom, top, x * np.nan]).ravel()
        name = _canvas.guide(ax, "mixed strategy")
        ax.plot(*xy, linestyle="-", linewidth=5, solid_capstyle="butt", **style, **name)
        # An output that is played with a probability of its own would be a bar of no length.
        single = top - bottom <= least
        ax.scatter(x[single], bottom[single], 25, marker="s", linewidth=0, **style)


def _landmarks(play: Play, curve: Curve) -> list[tuple[str, str, Landmark]]:
    """The reserve and the saturation, each with its name and marker, if it would show."""
    reserve, saturation = play.reserve, play.saturation
    marks = []
    if reserve and reserve.output > VISIBLE * np.nanmax(curve.y):
        marks.append(("reserve", "^", reserve))
    if saturation and _share_below(play, saturation.ability) < 1 - VISIBLE / play.n:
        if reserve and marks and reserve.output == saturation.output:
            return [("reserve and saturation", "d", reserve)]
        marks.append(("saturation", "v", saturation))
    return marks


def _share_below(play: Play, ability: float) -> float:
    """The probability of a strictly lower ability."""
    return float(play.abilities.cdf(ability * (1 - BESIDE)))


def _mark_rule(ax: Axes, play: Play, curve: Curve, line: Line2D) -> None:
    """The pools, the reserve and the saturation output, where they are large enough to see."""
    top = np.nanmax(curve.x)
    tint = line.get_color()
    least = VISIBLE * np.ptp(_canvas.needed(curve))
    pools = [(low, min(high, top)) for low, high in play.pools]
    if pools := [(low, high) for low, high in pools if high - low > least]:
        low, high = np.array(pools).T
        outputs = play.output(0.5 * (low + high))
        ax.hlines(outputs, low, high, tint, linewidth=8, alpha=0.25, **_canvas.guide(ax, "pool"))
    for name, marker, (v, output) in _landmarks(play, curve):
        if v <= top:
            # From a gap, move up to the next ability that occurs.
            after = np.nextafter(_share_below(play, v), 1)
            v = max(v, play.abilities.quantile(after))
            ax.scatter(
                v, output, 70, color=tint, marker=marker, zorder=3, **_canvas.guide(ax, name)
            )


def draw(ax: Axes, play: Play, thresholds: Iterable[Threshold], options: dict[str, Any]) -> None:
    """Output against ability, with the thresholds, the mixed strategies and the rule marked."""
    curve = _curves.trace_abilities(play.output, play.abilities, top_ability(play))
    line = _canvas.draw(ax, curve, options, play.abilities.atoms)
    _canvas.mark_jumps(ax, curve, line)
    _canvas.mark_thresholds(ax, thresholds)
    _mark_mixing(ax, play, curve, line)
    _mark_rule(ax, play, curve, line)
    _canvas.frame(ax, curve)


def best_replies(play: Play, ability: float) -> Array:
    """The equilibrium output, or a few from the mixed strategy."""
    lone, first, last = _atom_quantiles(play)
    for i in np.flatnonzero(lone == ability):
        return np.unique(play.output_at_quantile(np.linspace(first[i], last[i], 7)))
    return np.array([play.output(ability)])
