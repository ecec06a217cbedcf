"""What all the pictures share: axes, colours, guides and the legend."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from .._arrays import Array
from ._curves import VISIBLE, Curve, extent
from ._data import Threshold
from ._words import amount

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D

#: Okabe and Ito's colours, which stay distinct under the common kinds of colour blindness.
PALETTE = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
#: For guides: it shows on light and on dark backgrounds.
GREY = "#777777"

_GUIDE = "guide"
#: The range of x that the curves on each axes have asked to show.
_views: WeakKeyDictionary[Axes, tuple[float, float]] = WeakKeyDictionary()


def axes(ax: Axes | None, xlabel: str, ylabel: str) -> Axes:
    """The user's axes or new ones, labelled unless the user has done that."""
    from matplotlib.axes import Axes

    if ax is None:
        import matplotlib.pyplot as plt

        _, ax = plt.subplots(layout="constrained")
    elif not isinstance(ax, Axes):
        # Whatever has thresholds to mark is an objective, put where the axes belong.
        hint = "; pass it as objective=..." if hasattr(ax, "_thresholds") else ""
        raise TypeError(f"ax must be a matplotlib Axes, but it is a {type(ax).__name__}{hint}")
    if not ax.has_data():
        _views.pop(ax, None)
    ax.set(xlabel=ax.get_xlabel() or xlabel, ylabel=ax.get_ylabel() or ylabel)
    return ax


def colour(index: int) -> str:
    """The colour of a series: from the user's own cycle, if they have set one."""
    import matplotlib as mpl

    own = mpl.rcParams["axes.prop_cycle"] != mpl.rcParamsDefault["axes.prop_cycle"]
    return f"C{index}" if own else PALETTE[index % len(PALETTE)]


def draw(
    ax: Axes, curve: Curve, options: dict[str, Any], dots: Array | None = None, **defaults: Any
) -> Line2D:
    """One line, with a dot at each x in `dots`. The user's `options` override the `defaults`."""
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.lines import Line2D

    index = sum(line.get_gid() != _GUIDE for line in ax.lines)
    style = {"color": colour(index), "linewidth": 2, **defaults}
    if index >= len(PALETTE):
        style.setdefault("linestyle", "--")
    if dots is not None and (dotted := np.flatnonzero(np.isin(curve.x, dots))).size:
        style |= {"marker": "o", "markersize": 5, "markevery": dotted.tolist()}
    return ax.plot(curve.x, curve.y, **(style | normalize_kwargs(options, Line2D)))[0]


def mark_jumps(ax: Axes, curve: Curve, line: Line2D) -> None:
    """An open circle where the line stops, and a full one where it goes on."""
    if 0 < len(curve.jumps) <= 12:
        for side, fill in (-1, ax.get_facecolor()), (1, line.get_color()):
            at = curve.jumps + side
            ax.scatter(curve.x[at], curve.y[at], 20, color=fill, ec=line.get_color(), zorder=2.5)


def guide(ax: Axes, label: str) -> dict[str, Any]:
    """Options for an artist that explains the curves. Its label enters the legend only once."""
    known = label in ax.get_legend_handles_labels()[1]
    return {"gid": _GUIDE, "label": f"_{label}" if known else label}


def level(ax: Axes, y: float, label: str = "_zero", style: str = "-") -> None:
    """A horizontal guide."""
    ax.axhline(y, color=GREY, linewidth=1, linestyle=style, zorder=1, **guide(ax, label))


def mark_thresholds(ax: Axes, thresholds: Iterable[Threshold]) -> None:
    """The outputs at which the objective starts and stops counting."""
    for threshold in thresholds:
        label = f"{threshold.name} {amount(threshold.output)}"
        level(ax, threshold.output, label, ":" if threshold.is_lower else "--")


def needed(curve: Curve) -> tuple[float, float]:
    """The range of x to show: all of it, unless the curve moves only in its first or last tenth.

    The last happens when few of many players win, and the first when abilities have a long tail.
    """
    low, high = float(np.nanmin(curve.x)), float(np.nanmax(curve.x))
    least, tenth = 0.1 * VISIBLE * extent(curve.y), 0.1 * (high - low)
    risen, rising = (curve.x[np.abs(curve.y - curve.y[end]) > least] for end in (0, -1))
    if risen.size and 0 < high - risen[0] < tenth:
        return high - 1.5 * (high - risen[0]), high
    if rising.size and 0 < rising[-1] - low < tenth:
        return low, low + 2 * (rising[-1] - low)
    return low, high


def frame(ax: Axes, curve: Curve) -> None:
    """Zoom in on what the curves on the axes need, unless the user has set the limits."""
    from matplotlib.ticker import ScalarFormatter

    ends = *needed(curve), *_views.get(ax, ())
    left, right = _views[ax] = min(ends), max(ends)
    if ax.get_autoscalex_on() and right - left < 0.5 * ax.dataLim.width:
        if isinstance(formatter := ax.xaxis.get_major_formatter(), ScalarFormatter):
            formatter.set_useOffset(False)
            ax.locator_params(axis="x", nbins=5)
        margin = 0.05 * (right - left)
        ax.set_xlim(left - margin, right + margin, auto=None)


def legend(ax: Axes) -> Axes:
    """List the curves and then the guides, if any has a label."""
    entries = zip(*ax.get_legend_handles_labels(), strict=True)
    if ordered := sorted(entries, key=lambda entry: entry[0].get_gid() == _GUIDE):
        ax.legend(*zip(*ordered, strict=True), loc="best", fontsize="small")
    return ax
