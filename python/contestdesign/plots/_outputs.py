"""Pictures of what the players do."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._arrays import Array
from .._errors import ContestError
from .._inputs._coerce import number
from .._model._any_contest import AnyContest
from .._model._objectives import Objective, as_objective
from .._model._simulation import Simulation
from .._show import _canvas, _curves, _groups
from .._show._data import Play
from .._show._equilibrium import best_replies, top_ability
from .._show._words import amount
from .._solve._design import Design, as_contest
from .._solve._labels import Contests, labelled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

#: The axis of a payoff may shrink to this share of the outputs that others produce.
_NARROWEST = 1e-9
#: It reaches this far past them, to show the payoff falling. Luck makes the summit much flatter.
_ROOM, _ROOM_WITH_LUCK = 1.15, 2.0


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
    lines = [(contest._plays(), {"label": str(label)}) for label, contest in labelled(contests)]
    thresholds = [] if objective is None else as_objective(objective)._thresholds()
    return _groups.draw(ax, lines, thresholds)


def _highest_output(play: Play) -> float:
    """The most that a group produces outside a thin tail, or the reserve if that is more."""
    usual = float(play.output_at_quantile(play.abilities.cdf(top_ability(play))))
    reserve = play.reserve.output if play.reserve else 0.0
    return max(usual, reserve if reserve < np.inf else 0.0)


def payoff(
    contest: AnyContest | Design[Any],
    ability: float,
    ax: Axes | None = None,
    *,
    group: int | str | None = None,
    **line_options: Any,
) -> Axes:
    """Draw one player's expected payoff against her output, while the others play β.

    The curve comes from the contest's rule, and the star from its equilibrium, so a star on the
    summit shows that β is a best reply. At an atom, several outputs of the mixed strategy are
    starred. Under risk aversion, the payoff is the certainty equivalent.

    Parameters
    ----------
    contest : contest or Design
        A design stands for its contest.
    ability : float
        The player's own ability.
    ax : matplotlib.axes.Axes, optional
        Where to draw. By default, a new figure.
    group : int or str, optional
        The index or name of the player's group. An `UnequalContest` needs it.
    **line_options
        Options of the line, such as ``label`` and ``color``.

    Returns
    -------
    matplotlib.axes.Axes
        The axes that were drawn on.

    Raises
    ------
    ContestError
        If `ability` is negative or infinite, or the contest has no such `group`.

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
    plays = found._plays()
    play = plays[found._place_of(group)]
    measure = "certainty equivalent" if found._options.risk_aversion else "expected payoff"
    ax = _canvas.axes(ax, "own output", measure)
    best = best_replies(play, ability)

    def gain(outputs: Array) -> Array:
        return np.where(np.isinf(play.effort(outputs)), np.nan, play.payoff(ability, outputs))

    stake = ability * play.top_reward
    highest = max(best[-1], *map(_highest_output, plays))
    if found._options.noise is None:
        top_output = _ROOM * highest or 1.0
    else:
        top_output = _ROOM_WITH_LUCK * highest or stake or 1.0
    # Outputs that cost far more than the top prize is worth to her would dwarf the summit.
    outputs = np.geomspace(_NARROWEST * top_output, top_output, 500)
    sane = outputs[play.effort(outputs) <= 2 * stake]
    outputs = _curves.spread(0, sane[-1] if sane.size else top_output, best)
    curve = _curves.trace(gain, outputs[np.isfinite(play.effort(outputs))])
    who = "" if play.name is None else f"{play.name}, "
    line = _canvas.draw(ax, curve, line_options, label=f"{who}ability {amount(ability)}")
    _canvas.mark_jumps(ax, curve, line)
    _canvas.level(ax, 0)
    if ax.get_xscale() == "linear":
        ax.locator_params(axis="x", nbins=6)
    name = _canvas.guide(ax, "best reply")
    ax.scatter(best, gain(best), 150, color=line.get_color(), marker="*", zorder=3, **name)
    return _canvas.legend(ax)


def simulated_outputs(
    contest: AnyContest | Design[Any], simulation: Simulation, ax: Axes | None = None
) -> Axes:
    """Draw the quantiles of the outputs in `simulation` as dots, on the contest's own as a line.

    Unequal players have a line and dots for each group.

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
    ContestError
        If the contest has groups, and `simulation` has another number of players.
    TypeError
        If `simulation` is not a `Simulation`.

    Examples
    --------
    >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 3, [1])
    >>> cd.plots.simulated_outputs(contest, contest.simulate(100, seed=1)).get_ylabel()
    'output'
    """
    found = as_contest(contest)
    if not isinstance(simulation, Simulation):
        raise TypeError(
            f"simulation must be a Simulation, but it is a {type(simulation).__name__}; "
            "get one from contest.simulate(rounds)"
        )
    plays, simulated = found._plays(), simulation.outputs
    if len(plays) > 1 and simulated.shape[1] != found.n:
        raise ContestError(
            f"simulation has {simulated.shape[1]:,} players, but the groups of contest have "
            f"{found.n:,}; get one from contest.simulate(rounds)"
        )
    ax = _canvas.axes(ax, "share of players with a lower output", "output")
    for play in plays:
        _draw_quantiles(ax, play, simulated[:, play.players])
    return _canvas.legend(ax)


def _draw_quantiles(ax: Axes, play: Play, simulated: Array) -> None:
    """One group's quantiles of output: in theory, and as simulated."""
    who = "" if play.name is None else f"{play.name}: "
    top = play.abilities.cdf(top_ability(play))
    curve = _curves.trace(play.output_at_quantile, _curves.spread(0, top))
    line = _canvas.draw(ax, curve, {}, label=f"{who}theory")
    outputs = np.sort(simulated, axis=None)
    shares = np.linspace(*_canvas.needed(curve), 101)[1::2]
    picked = np.unique((shares * len(outputs)).astype(int).clip(max=len(outputs) - 1))
    tint = _canvas.colour(1) if len(ax.lines) == 1 and not who else line.get_color()
    label = f"{who}{len(outputs):,} simulated outputs"
    ax.scatter(
        (picked + 0.5) / len(outputs), outputs[picked], 14, color=tint, label=label, zorder=3
    )
    _canvas.frame(ax, curve)
