"""An estimate in words, and its picture."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .._arrays import Array
from . import _canvas
from ._data import Intervals
from ._words import intervals

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: Quantiles are written to this many decimals.
_DECIMALS = 3


@dataclass(frozen=True)
class Band:
    """Estimated ability by quantile, between the ends of its interval."""

    quantiles: Array
    ability: Array
    low: Array
    high: Array
    level: float
    #: Ranges of quantiles.
    unidentified: Intervals


def quantile_ranges(ranges: Intervals) -> str:
    """Such as "quantiles 0 to 0.25; 0.9 to 1"."""
    rounded = [(round(low, _DECIMALS), round(high, _DECIMALS)) for low, high in ranges]
    return f"quantiles {intervals(rounded)}" if ranges else "none"


def plot(band: Band, ax: Axes | None) -> Axes:
    """The estimate as a line in its band, with unidentified quantiles hatched."""
    ax = _canvas.axes(ax, "quantile", "ability")
    colour = _canvas.colour(len(ax.lines))
    ax.plot(band.quantiles, band.ability, color=colour, linewidth=2, label="estimate")
    label = _canvas.guide(ax, f"{band.level:.0%} interval")
    ax.fill_between(band.quantiles, band.low, band.high, color=colour, alpha=0.2, lw=0, **label)
    for low, high in band.unidentified:
        label = _canvas.guide(ax, "not identified")
        ax.axvspan(low, high, fill=False, hatch="//", color=_canvas.GREY, alpha=0.4, lw=0, **label)
    return _canvas.legend(ax)
