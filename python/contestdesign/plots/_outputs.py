"""Pictures of what the players do."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from .._errors import ContestError
from .._inputs._coerce import Array, number
from .._model._all_pay import AllPayContest
from .._model._contest import Contest
from .._model._objectives import Objective, as_objective
from .._model._simulation import Simulation
from .._show import _canvas, _curves
from .._show._curves import VISIBLE, Curve
from .._show._words import amount
from .._solve._design import Design

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.lines import Line2D


def top_ability(contest: Contest) -> float:
    """Where to end a contest's axis of ability: past the reserve, however rare it is to enter."""
    abilities, cuts = contest.abilities, contest._core.cuts()
    top = _curves.top_ability(abilities, contest.n)
    if cuts and cuts[0][1] > top:
        return min(abilities.support[1], 1.2 * cuts[0][1])
    return top


def _atom_quantiles(contest: Contest) -> tuple[Array, Array, Array]:
    """Each atom, with its first and last quantile, both just inside it."""
    lone, masses = _curves.atoms(contest.abilities)
    ends = contest.abilities.cdf(lone)
    return lone, np.maximum(ends - masses * (1 - 1e-9), 0), ends - masses * 1e-9


def _mark_mixing(ax: Axes, contest: Contest, curve: Curve, line: Line2D) -> None:
    """A bar over the outputs of each mixed strategy, broken where the strategy skips some."""
    lone, first, last = _atom_quantiles(contest)
    shown = lone <= np.nanmax(curve.x)
    if not shown.any():
        return
    least = VISIBLE * contest.output_at_quantile(last[shown][-1])
    skips = [(u, below, at) for u, _, below, at in contest._core.cuts() if at - below > least]
    bars = []
    for v, low, high in zip(lone[shown], first[shown], last[shown], strict=True):
        inner = [output for u, *outputs in skips if low < u < high for output in outputs]
        ends = [contest.output_at_quantile(low), *inner, contest.output_at_quantile(high)]
        if ends[-1] > ends[0]:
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


def _mark_rule(ax: Axes, contest: AllPayContest, curve: Curve, line: Line2D) -> None:
    """The pools, the reserve and the saturation output, where they are large enough to see."""
    top, tint = np.nanmax(curve.x), line.get_color()
    least = VISIBLE * np.ptp(_canvas.needed(curve))
    pools = [(low, min(high, top)) for low, high in contest.pools]
    if pools := [(low, high) for low, high in pools if high - low > least]:
        low, high = np.array(pools).T
        outputs = contest.output(0.5 * (low + high))
        ax.hlines(outputs, low, high, tint, linewidth=8, alpha=0.25, **_canvas.guide(ax, "pool"))
    marks = []
    if contest.reserve > VISIBLE * np.nanmax(curve.y):
        marks.append(("reserve", "^", contest.reserve_ability, contest.reserve))
    if contest.abilities.cdf(contest.saturation_ability * (1 - 1e-12)) < 1 - VISIBLE / contest.n:
        marks.append(("saturation", "v", contest.saturation_ability, contest.saturation))
    if len(marks) == 2 and contest.reserve == contest.saturation:
        marks = [("reserve and saturation", "d", contest.reserve_ability, contest.reserve)]
    for name, marker, v, output in marks:
        if v <= top:
            # From a gap, move up to the next ability that occurs.
            after = np.nextafter(contest.abilities.cdf(v * (1 - 1e-12)), 1)
            v = max(v, contest.abilities.quantile(after))
            ax.scatter(
                v, output, 70, color=tint, marker=marker, zorder=3, **_canvas.guide(ax, name)
            )


def equilibrium(
    contest: Contest, ax: Axes | None, objective: Objective | None, options: dict[str, Any]
) -> Axes:
    """The body of `Contest.plot`."""
    objective = None if objective is None else as_objective(objective)
    ax = _canvas.axes(ax, "ability", "equilibrium output β")
    curve = _curves.trace_abilities(contest.output, contest.abilities, top_ability(contest))
    line = _canvas.draw(ax, curve, options, _curves.atoms(contest.abilities)[0])
    _canvas.mark_jumps(ax, curve, line)
    _canvas.mark_thresholds(ax, objective)
    _mark_mixing(ax, contest, curve, line)
    if isinstance(contest, AllPayContest):
        _mark_rule(ax, contest, curve, line)
    _canvas.frame(ax, curve)
    return _canvas.legend(ax)


def _best_replies(contest: Contest, ability: float) -> Array:
    """The equilibrium output, or a few from the mixed strategy."""
    lone, first, last = _atom_quantiles(contest)
    for i in np.flatnonzero(lone == ability):
        return np.unique(contest.output_at_quantile(np.linspace(first[i], last[i], 7)))
    return np.array([contest.output(ability)])


def payoff(
    contest: Contest | Design[Any], ability: float, ax: Axes | None = None, **line_options: Any
) -> Axes:
    """Draw one player's expected payoff against her output, while the others play β.

    The curve comes from the contest's rule, and the star from its equilibrium, so a star on the
    summit shows that β is a best reply. At an atom, several outputs of the mixed strategy are
    starred. `line_options` go to the curve.
    """
    contest, ability = _canvas.as_contest(contest), number("ability", ability)
    if not 0 <= ability < np.inf:
        raise ContestError(f"ability is {ability}; it must be finite and not negative")
    ax = _canvas.axes(ax, "own output", "expected payoff")
    core, best = contest._core, _best_replies(contest, ability)

    def gain(outputs: Array) -> Array:
        effort = core.effort(outputs)
        return ability * core.offer(outputs) - np.where(np.isinf(effort), np.nan, effort)

    reserve = contest.reserve if isinstance(contest, AllPayContest) else 0.0
    usual = contest.output_at_quantile(contest.abilities.cdf(top_ability(contest)))
    reach = 1.15 * max(usual, best[-1], reserve if reserve < np.inf else 0.0) or 1.0
    # Outputs that cost far more than the top prize is worth to her would dwarf the summit.
    outputs = np.geomspace(1e-9 * reach, reach, 500)
    sane = outputs[core.effort(outputs) <= 2 * ability * core.groups()[1][0]]
    outputs = _curves.spread(0, sane[-1] if sane.size else reach, best)
    curve = _curves.trace(gain, outputs[np.isfinite(core.effort(outputs))])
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

    >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 3, [1])
    >>> cd.plots.simulated_outputs(contest, contest.simulate(100, seed=1)).get_ylabel()
    'output'
    """
    contest = _canvas.as_contest(contest)
    if not isinstance(simulation, Simulation):
        raise TypeError(
            f"simulation must be a Simulation, but it is a {type(simulation).__name__}; "
            "get one from contest.simulate(rounds)"
        )
    ax = _canvas.axes(ax, "share of players with a lower output", "output")
    top = contest.abilities.cdf(top_ability(contest))
    curve = _curves.trace(contest.output_at_quantile, _curves.spread(0, top))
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
