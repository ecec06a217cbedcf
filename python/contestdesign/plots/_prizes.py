"""Pictures of who wins what."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._model._all_pay import AllPayContest
from .._model._any_contest import AnyContest
from .._model._contest import Contest
from .._model._rank_order import RankOrderContest
from .._model._unequal import UnequalContest
from .._show import _canvas, _curves, _groups
from .._show._equilibrium import top_ability
from .._solve._design import Design, as_contest

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: With more ranks than this to show, bars would be too thin.
_MOST_BARS = 40


def prize_schedule(
    contest: RankOrderContest | UnequalContest | Design[RankOrderContest],
    ax: Axes | None = None,
    **options: Any,
) -> Axes:
    """Draw the prize for each rank: as bars, or as one filled outline when there are many.

    A long run of ranks that win nothing is left off.

    Parameters
    ----------
    contest : RankOrderContest, UnequalContest or Design
        A design stands for its contest.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    **options
        Options of the bars or the outline, such as ``label``, ``color`` and ``alpha``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    TypeError
        If `contest` does not pay by rank alone. Draw any other with `expected_prize`.

    Examples
    --------
    >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 3, [5, 2])
    >>> [float(bar.get_height()) for bar in cd.plots.prize_schedule(contest).patches]
    [5.0, 2.0, 0.0]
    """
    from matplotlib.ticker import MaxNLocator

    found = as_contest(contest)
    if not isinstance(found, RankOrderContest | UnequalContest):
        raise TypeError(
            "contest must be a RankOrderContest; an all-pay contest's prizes depend on the "
            "outputs, so draw it with expected_prize"
        )
    ax = _canvas.axes(ax, f"rank among {found.n:,}", "prize")
    shown = found.n
    if shown > _MOST_BARS:
        shown = min(shown, max(10, int(1.25 * np.count_nonzero(found.prizes))))
    style = {"color": _canvas.colour(len(ax.containers) + _outlines(ax)), **options}
    if shown <= _MOST_BARS:
        ax.bar(np.arange(1, shown + 1), found.prizes[:shown], **style)
    else:
        groups = found._prizes_by_rank()
        edges = np.append(0, groups.last_ranks.clip(max=shown)) + 0.5
        ax.stairs(groups.amounts, edges, **{"fill": True, **style})
    ax.xaxis.set_major_locator(
        MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True, min_n_ticks=1)
    )
    return _canvas.legend(ax)


def _outlines(ax: Axes) -> int:
    from matplotlib.patches import StepPatch

    return sum(isinstance(patch, StepPatch) for patch in ax.patches)


def expected_prize(
    contest: AnyContest | Design[Any], ax: Axes | None = None, **line_options: Any
) -> Axes:
    """Draw the prize ξ that each ability expects in equilibrium, with a line for each group.

    Parameters
    ----------
    contest : contest or Design
        A design stands for its contest.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    **line_options
        Options of the line, such as ``label`` and ``color``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    TypeError
        If `contest` is neither a contest nor a design.

    Examples
    --------
    >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 2, [1])
    >>> cd.plots.expected_prize(contest).get_ylabel()
    'expected prize ξ'
    """
    plays = as_contest(contest)._plays()
    ax = _canvas.axes(ax, "ability", "expected prize ξ")
    for play, options in zip(plays, _groups.line_options(plays, line_options), strict=True):
        curve = _curves.trace_abilities(play.expected_prize, play.abilities, top_ability(play))
        line = _canvas.draw(ax, curve, options, play.abilities.atoms)
        _canvas.mark_jumps(ax, curve, line)
        _canvas.frame(ax, curve)
    _groups.frame_known_abilities(ax, plays)
    return _canvas.legend(ax)


def feasibility(
    contest: Contest | Design[Any],
    ax: Axes | None = None,
    *,
    budget: float | None = None,
    max_prize: float | None = None,
    **line_options: Any,
) -> Axes:
    """Draw the prizes that go to the players above each quantile, under the most that could.

    The contest's curve is straight across a pool, and flat below the reserve.

    Parameters
    ----------
    contest : contest or Design
        A design stands for its contest.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    budget, max_prize : float, optional
        The limits of the frontier. With neither, they are an all-pay contest's own, or a budget of
        all a rank-order contest's prizes.
    **line_options
        Options of the contest's curve, such as ``label`` and ``color``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    ContestError
        If a limit is negative.
    TypeError
        If `contest` is an `UnequalContest`: the frontier is for players who are alike.

    Examples
    --------
    >>> ax = cd.plots.feasibility(cd.AllPayContest(cd.Distribution.uniform(), 3, reserve=0.1))
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['this contest', 'feasibility frontier']
    """
    found = as_contest(contest)
    if not isinstance(found, Contest):
        raise TypeError(
            "contest is an UnequalContest, but the feasibility frontier is for players who are "
            "alike; draw each group's prizes with expected_prize"
        )
    contest = found
    if budget is None and max_prize is None:
        if isinstance(contest, AllPayContest):
            budget, max_prize = contest.budget, contest.max_prize
        elif isinstance(contest, RankOrderContest):
            budget = float(contest.prizes.sum()) or None
    greedy = AllPayContest(contest.abilities, contest.n, budget=budget, max_prize=max_prize)
    ax = _canvas.axes(ax, "quantile of ability", "expected prizes to players above it")
    quantiles = _curves.spread(0, 1)
    curve = _curves.trace(contest._paid_above, quantiles)
    frontier = _curves.trace(greedy._paid_above, quantiles)
    _canvas.draw(ax, curve, line_options, label="this contest")
    name = _canvas.guide(ax, "feasibility frontier")
    ax.plot(frontier.x, frontier.y, color=_canvas.GREY, linestyle="--", zorder=2.5, **name)
    _canvas.frame(ax, curve)
    return _canvas.legend(ax)
