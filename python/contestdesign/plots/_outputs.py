"""Pictures of what the players do."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Array
from .._errors import ContestError
from .._inputs._coerce import number
from .._model._contest import Contest
from .._model._objectives import Objective
from .._model._simulation import Simulation
from .._show import _canvas, _curves
from .._show._equilibrium import best_replies, top_ability
from .._show._words import amount
from .._solve._design import Design, as_contest
from .._solve._labels import Contests, labelled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The axis of a payoff may shrink to this share of the outputs that others produce.
_NARROWEST = 1e-9


def outputs(
    contests: Contests, ax: Axes | None = None, *, objective: Objective | None = None
) -> Axes:
    """Draw β against ability for each contest, as its own ``plot`` does, with a legend.

    Parameters
    ----------
    contests : list, dict or pandas.Series
        Contests or designs. The keys of a dict and the index of a Series label the curves.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    objective : objective, optional
        Its thresholds are drawn as horizontal lines.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    ContestError
        If `contests` is empty.
    TypeError
        If an item is neither a contest nor a design, or `objective` is not an objective.

    Examples
    --------
    >>> uniform = cd.Distribution.uniform()
    >>> one, two = (cd.RankOrderContest(uniform, 3, prizes) for prizes in ([1], [0.5, 0.5]))
    >>> ax = cd.plots.outputs({"one prize": one, "two prizes": two})
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['one prize', 'two prizes']
    """
    (label, first), *others = labelled(contests)
    ax = first.plot(ax, objective, label=str(label))
    for label, contest in others:
        contest.plot(ax, label=str(label))
    return ax


def payoff(
    contest: Contest | Design[Any], ability: float, ax: Axes | None = None, **line_options: Any
) -> Axes:
    """Draw one player's expected payoff against her output, while the others play β.

    The curve comes from the contest's rule, and the star from its equilibrium, so a star on the
    summit shows that β is a best reply. At an atom, several outputs of the mixed strategy are
    starred.

    Parameters
    ----------
    contest : contest or Design
        A design stands for its contest.
    ability : float
        The player's own ability.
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
    ContestError
        If `ability` is negative or infinite.

    Examples
    --------
    >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 2, [1])
    >>> ax = cd.plots.payoff(contest, ability=0.8)
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['ability 0.8', 'best reply']
    """
    found = as_contest(contest)
    ability = number("ability", ability)
    if not 0 <= ability < np.inf:
        raise ContestError(f"ability is {ability}; it must be finite and not negative")
    ax = _canvas.axes(ax, "own output", "expected payoff")
    play = found._play()
    best = best_replies(play, ability)

    def gain(outputs: Array) -> Array:
        effort = found._effort(outputs)
        return ability * found._offer(outputs) - np.where(np.isinf(effort), np.nan, effort)

    reserve = play.reserve.output if play.reserve else 0.0
    usual = play.output_at_quantile(play.abilities.cdf(top_ability(play)))
    top_output = 1.15 * max(usual, best[-1], reserve if reserve < np.inf else 0.0) or 1.0
    # Outputs that cost far more than the top prize is worth to her would dwarf the summit.
    outputs = np.geomspace(_NARROWEST * top_output, top_output, 500)
    sane = outputs[found._effort(outputs) <= 2 * ability * found._prizes_by_rank().amounts[0]]
    outputs = _curves.spread(0, sane[-1] if sane.size else top_output, best)
    curve = _curves.trace(gain, outputs[np.isfinite(found._effort(outputs))])
    line = _canvas.draw(ax, curve, line_options, label=f"ability {amount(ability)}")
    _canvas.mark_jumps(ax, curve, line)
    _canvas.level(ax, 0)
    if ax.get_xscale() == "linear":
        ax.locator_params(axis="x", nbins=6)
    name = _canvas.guide(ax, "best reply")
    ax.scatter(best, gain(best), 150, color=line.get_color(), marker="*", zorder=3, **name)
    return _canvas.legend(ax)


def simulated_outputs(
    contest: Contest | Design[Any], simulation: Simulation, ax: Axes | None = None
) -> Axes:
    """Draw the quantiles of the outputs in `simulation` as dots, on the contest's own as a line.

    Parameters
    ----------
    contest : contest or Design
        A design stands for its contest.
    simulation : Simulation
        From a contest's ``simulate``.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    TypeError
        If `simulation` is not a `Simulation`.

    Examples
    --------
    >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 3, [1])
    >>> cd.plots.simulated_outputs(contest, contest.simulate(100, seed=1)).get_ylabel()
    'output'
    """
    play = as_contest(contest)._play()
    if not isinstance(simulation, Simulation):
        raise TypeError(
            f"simulation must be a Simulation, but it is a {type(simulation).__name__}; "
            "get one from contest.simulate(rounds)"
        )
    ax = _canvas.axes(ax, "share of players with a lower output", "output")
    top = play.abilities.cdf(top_ability(play))
    curve = _curves.trace(play.output_at_quantile, _curves.spread(0, top))
    line = _canvas.draw(ax, curve, {}, label="theory")
    outputs = np.sort(simulation.outputs, axis=None)
    shares = np.linspace(*_canvas.needed(curve), 101)[1::2]
    picked = np.unique((shares * len(outputs)).astype(int).clip(max=len(outputs) - 1))
    tint = _canvas.colour(1) if len(ax.lines) == 1 else line.get_color()
    label = f"{len(outputs):,} simulated outputs"
    ax.scatter(
        (picked + 0.5) / len(outputs), outputs[picked], 14, color=tint, label=label, zorder=3
    )
    _canvas.frame(ax, curve)
    return _canvas.legend(ax)
