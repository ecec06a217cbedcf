"""The picture of equilibria among one group of players or several."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from . import _canvas, _equilibrium
from ._data import Play, Threshold

if TYPE_CHECKING:
    from matplotlib.artist import Artist
    from matplotlib.axes import Axes

#: Groups that are all given one colour differ by these.
_LINE_STYLES = "-", "--", ":", "-."
#: Groups of one known ability stand this many inches apart: a little more than a bar's width.
_SIDESTEP = 0.11
#: Lone dots get this share of the axis on each side, to keep them off the frame.
_MARGIN = 0.15


def line_options(plays: Sequence[Play], options: dict[str, Any]) -> list[dict[str, Any]]:
    """The options of each group's line: the user's, with a label that names the group."""
    from matplotlib.cbook import normalize_kwargs
    from matplotlib.lines import Line2D

    given = normalize_kwargs(options, Line2D)

    def for_group(index: int, play: Play) -> dict[str, Any]:
        if play.name is None:
            return given
        label = f"{given['label']}: {play.name}" if given.get("label") else play.name
        style: dict[str, Any] = {}
        if _known_ability(play) is not None:
            style = {"linestyle": "none", "markersize": 8}
        elif "color" in given:
            style = {"linestyle": _LINE_STYLES[index % len(_LINE_STYLES)]}
        return {**style, **given, "label": label}

    return [for_group(index, play) for index, play in enumerate(plays)]


def _known_ability(play: Play) -> float | None:
    """The one ability of a group in an unequal contest, if it has only one."""
    low, high = play.abilities.support
    return low if low == high and play.name is not None else None


def _sidesteps(plays: Sequence[Play]) -> list[float]:
    """How far to move each group, so that those of one known ability do not hide each other."""
    known = [_known_ability(play) for play in plays]

    def sidestep(index: int, ability: float) -> float:
        place, middle = known[:index].count(ability), (known.count(ability) - 1) / 2
        return _SIDESTEP * (place - middle)

    return [0.0 if ability is None else sidestep(i, ability) for i, ability in enumerate(known)]


def _move(ax: Axes, artists: set[Artist], inches: float) -> None:
    """Shift a group's marks on the page, and leave their data as they are."""
    from matplotlib.collections import PathCollection
    from matplotlib.transforms import ScaledTranslation

    shifted = ax.transData + ScaledTranslation(inches, 0, ax.figure.dpi_scale_trans)
    for artist in artists:
        if isinstance(artist, PathCollection):
            artist.set_offset_transform(shifted)
        elif artist.get_transform() is ax.transData:
            artist.set_transform(shifted)


def frame_known_abilities(ax: Axes, plays: Sequence[Play]) -> None:
    """If all groups are dots, start both axes from 0, so that ratios can be judged by eye."""
    if any(_known_ability(play) is None for play in plays):
        return
    ablest = ax.dataLim.x1
    ax.update_datalim([(ablest, 0.0)])
    ax.autoscale_view()
    if ax.get_autoscalex_on() and ax.get_xscale() == "linear" and ablest > 0:
        left = min(0.0, ax.dataLim.x0 - _MARGIN * ablest)
        ax.set_xlim(left, (1 + _MARGIN) * ablest, auto=None)


def draw(
    ax: Axes | None,
    contests: Sequence[tuple[Sequence[Play], dict[str, Any]]],
    thresholds: list[Threshold],
) -> Axes:
    """Output against ability for the groups of each contest, with its line options."""
    ax = _canvas.axes(ax, "ability", "equilibrium output β")
    plays = [play for groups, _ in contests for play in groups]
    styles = [style for groups, options in contests for style in line_options(groups, options)]
    for play, style, sidestep in zip(plays, styles, _sidesteps(plays), strict=True):
        before = {*ax.lines, *ax.collections}
        _equilibrium.draw(ax, play, thresholds if play is plays[0] else [], style)
        if sidestep:
            _move(ax, {*ax.lines, *ax.collections} - before, sidestep)
    frame_known_abilities(ax, plays)
    return _canvas.legend(ax)
