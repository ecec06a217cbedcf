"""What every contest can do."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar, overload

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array, Mask, Number
from .._bindings import _core
from .._errors import ContestError, warn
from .._inputs import _coerce
from .._inputs._coerce import Seed, elementwise
from .._inputs._functions import Function
from .._inputs._rounding import raised_to_levels
from .._show import _equilibrium, _grid
from .._show._data import (
    Card,
    Cut,
    Play,
    Prizes,
    Rows,
)
from .._show._words import intervals
from .._stored import State, pack
from ._cost import Cost, CostLike, cost_in_words
from ._distribution import Distribution
from ._objectives import Objective, as_objective
from ._shown import Shown
from ._simulation import Simulation

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

#: An ability is far outside the support if it is beyond it by this factor.
_FAR = 3


def _unit_warnings(v: Array, low: float, high: float) -> list[str]:
    """A warning if all the abilities asked for seem to be in another unit."""

    def is_far(v: Array) -> Mask:
        return (np.abs(v) > _FAR * high) | ((v > 0) & (_FAR * v < low))

    # The last ability settles nearly every call. Zero and infinity are the same in any unit.
    if v.size == 0 or high == 0 or (v[-1] > 0 and low <= v[-1] <= high):
        return []
    telling = v[np.isfinite(v) & (v != 0)]
    if telling.size == 0 or not is_far(telling).all():
        return []
    least, most = telling.min(), telling.max()
    asked = f"is {least:g}" if least == most else f"runs from {least:g} to {most:g}"
    return [
        f"v {asked}, far outside the abilities of this contest, which run from {low:g} to "
        f"{high:g}. Give v in the same unit as the distribution."
    ]


class Contest(Shown):
    """A rule for giving prizes to `n` players, with its symmetric equilibrium.

    A player of ability ``v`` gets ``v * prize - cost(output)``. An ability outside the support
    gets the answer for a lone player of that ability who picks among the outputs that occur. If
    all that are asked for lie far outside it, a warning points to their unit.
    """

    abilities: Distribution
    n: int
    _cost: Cost
    _core: _core.Contest
    #: The kind of contest, as a card's title starts.
    _family: ClassVar[str]

    @property
    def cost(self) -> CostLike:
        """The cost of output; None if it is the output itself."""
        return self._cost.function if isinstance(self._cost, Function) else self._cost

    def _by_ability(self, function: Callable[[Array], Array], v: ArrayLike) -> float | Array:
        def checked(abilities: Array) -> Array:
            warn(_unit_warnings(abilities, *self.abilities.support))
            return function(abilities)

        return elementwise(checked, "v", v)

    @overload
    def output(self, v: Number) -> float: ...
    @overload
    def output(self, v: ArrayLike) -> Array: ...
    def output(self, v: ArrayLike) -> float | Array:
        """The equilibrium output β of ability `v`. At an atom, where play is mixed, its mean.

        Parameters
        ----------
        v : float or array_like
            Abilities.

        Returns
        -------
        float or ndarray
            β(v). It never falls as ability rises.

        Raises
        ------
        ContestError
            If an ability is NaN or missing.

        Examples
        --------
        >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 2, [1])
        >>> round(contest.output(0.6), 9)  # v² / 2
        0.18
        """
        return self._by_ability(self._core.output, v)

    @overload
    def output_at_quantile(self, u: Number) -> float: ...
    @overload
    def output_at_quantile(self, u: ArrayLike) -> Array: ...
    def output_at_quantile(self, u: ArrayLike) -> float | Array:
        """The output at quantile `u` of ability, which is also quantile `u` of output.

        Parameters
        ----------
        u : float or array_like
            Quantiles, from 0 to 1.

        Returns
        -------
        float or ndarray
            The outputs. Across an atom, they spell out its mixed strategy.

        Raises
        ------
        ContestError
            If a quantile is missing, or lies outside [0, 1].

        Examples
        --------
        >>> known = cd.Distribution.discrete([4], [1])
        >>> cd.RankOrderContest(known, 2, [1]).output_at_quantile([0.25, 0.5]).round(9).tolist()
        [1.0, 2.0]
        """
        return elementwise(self._core.output_at_quantile, "u", u, quantiles=True)

    @overload
    def ability_for(self, output: Number) -> float: ...
    @overload
    def ability_for(self, output: ArrayLike) -> Array: ...
    def ability_for(self, output: ArrayLike) -> float | Array:
        """The least ability that produces at least `output`; ``inf`` if there is none.

        Parameters
        ----------
        output : float or array_like
            Outputs.

        Returns
        -------
        float or ndarray
            The ability for each output.

        Raises
        ------
        ContestError
            If an output is NaN or missing.

        Examples
        --------
        >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 2, [1])
        >>> contest.ability_for([0.18, 0.9]).round(9).tolist()
        [0.6, inf]
        """
        return elementwise(self._core.ability_for, "output", output)

    @overload
    def expected_prize(self, v: Number) -> float: ...
    @overload
    def expected_prize(self, v: ArrayLike) -> Array: ...
    def expected_prize(self, v: ArrayLike) -> float | Array:
        """The prize ξ that ability `v` expects in equilibrium.

        Parameters
        ----------
        v : float or array_like
            Abilities.

        Returns
        -------
        float or ndarray
            ξ(v), averaged over the other players' abilities.

        Raises
        ------
        ContestError
            If an ability is NaN or missing.

        Examples
        --------
        >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 2, [1])
        >>> round(contest.expected_prize(0.6), 9)  # the chance that the rival is weaker
        0.6
        """
        return self._by_ability(self._core.expected_prize, v)

    @overload
    def utility(self, v: Number) -> float: ...
    @overload
    def utility(self, v: ArrayLike) -> Array: ...
    def utility(self, v: ArrayLike) -> float | Array:
        """The equilibrium payoff of ability `v`: ``v * expected_prize - cost``.

        Parameters
        ----------
        v : float or array_like
            Abilities.

        Returns
        -------
        float or ndarray
            In units of ability times prize.

        Raises
        ------
        ContestError
            If an ability is NaN or missing.

        Examples
        --------
        >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 2, [1])
        >>> round(contest.utility(0.8), 9)  # 0.8 × 0.8 − 0.32
        0.32
        """
        return self._by_ability(self._core.utility, v)

    def allocate(self, outputs: ArrayLike) -> Array:
        """The prizes for observed outputs of shape ``(n,)`` or ``(rounds, n)``. Ties are split.

        An output within a fraction 1e-11 of a level, such as the reserve, reaches it. So does
        one in single precision that misses the level only by its own rounding.

        Parameters
        ----------
        outputs : array_like
            One output for each player, in one round or in each of many.

        Returns
        -------
        ndarray
            Each player's prize, in the shape of `outputs`.

        Raises
        ------
        ContestError
            If the shape does not fit `n`, or an output is missing.

        Examples
        --------
        >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 3, [6, 2])
        >>> contest.allocate([0.1, 0.7, 0.1]).tolist()
        [1.0, 6.0, 1.0]
        """
        floats = _coerce.array("outputs", outputs)
        floats = raised_to_levels(outputs, floats, self._level_outputs)
        if floats.shape != (self.n, 1) and (floats.ndim > 2 or floats.shape[-1:] != (self.n,)):
            raise ContestError(
                f"outputs has shape {floats.shape}; with n = {self.n} players it must have "
                f"shape ({self.n},) or (rounds, {self.n})"
            )
        return self._core.allocate(floats.reshape(-1, self.n)).reshape(floats.shape)

    def _level_outputs(self) -> list[float]:
        return [output for _, levels in self._core.ladders() for output, _, _ in levels]

    def value(self, objective: Objective) -> float:
        """The designer's expected utility from all `n` players.

        Parameters
        ----------
        objective : objective
            The goal, such as ``TotalOutput()``.

        Returns
        -------
        float
            The expectation in equilibrium. It is computed, not simulated.

        Raises
        ------
        ContestError
            If `objective` does not fit the contest, as when its function fails at an output that
            occurs.
        TypeError
            If `objective` is not an objective.

        Examples
        --------
        >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 2, [1])
        >>> round(contest.value(cd.BinaryThreshold(0.18)), 9)  # abilities from 0.6 up pass
        0.8
        """
        return as_objective(objective)._for_players(self.n).worth(self._core)[0]

    def mean_score(self, objective: Objective) -> float:
        """The objective's figure for one player, which the paper's examples print.

        Parameters
        ----------
        objective : objective
            The goal, such as ``TotalOutput()``.

        Returns
        -------
        float
            Each objective's help says what its figure is.

        Raises
        ------
        ContestError
            If `objective` does not fit the contest, as when its function fails at an output that
            occurs.
        TypeError
            If `objective` is not an objective.

        Examples
        --------
        >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 2, [1])
        >>> round(contest.mean_score(cd.BinaryThreshold(0.18)), 9)  # abilities from 0.6 up pass
        0.4
        """
        return as_objective(objective)._for_players(self.n).worth(self._core)[1]

    def surplus(self) -> float:
        """The expected payoffs of all `n` players together, net of their costs.

        Returns
        -------
        float
            `n` times the mean of `utility`, in units of ability times prize.

        Examples
        --------
        >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 3, [1])
        >>> round(contest.surplus(), 9)  # 1 / (n + 1)
        0.25
        """
        return self._core.surplus()

    def payout(self) -> float:
        """The expected prizes paid to all `n` players together.

        Returns
        -------
        float
            `n` times the mean of `expected_prize`. A prize that nobody wins is not counted.

        Examples
        --------
        >>> contest = cd.AllPayContest(cd.Distribution.uniform(), 2, reserve=0.25)
        >>> round(contest.payout(), 9)  # each player stays out half of the time
        0.75
        """
        return self._core.payout()

    def to_frame(self, v: ArrayLike | None = None) -> pd.DataFrame:
        """The equilibrium as a table, with a row for each ability.

        Parameters
        ----------
        v : float or array_like, optional
            Abilities. By default, the percentiles and the atoms, with more rows at the top if
            there are many players. A long, thin tail is left off, as in `plot`.

        Returns
        -------
        pandas.DataFrame
            Its columns are ``ability``, ``quantile``, ``output``, ``expected_prize`` and
            ``utility``. The quantile is the CDF. At an atom, the output is the mean of the mixed
            strategy.

        Raises
        ------
        ContestError
            If an ability is NaN or missing, or `v` is not one-dimensional.

        Examples
        --------
        >>> cd.RankOrderContest(cd.Distribution.uniform(), 2, [1]).to_frame([0.2, 0.6])
           ability  quantile  output  expected_prize  utility
        0      0.2       0.2    0.02             0.2     0.02
        1      0.6       0.6    0.18             0.6     0.18
        """
        import pandas as pd

        if v is None:
            abilities = _grid.table_abilities(self._play())
        else:
            abilities = _coerce.column("v", v)
            warn(_unit_warnings(abilities, *self.abilities.support))
        columns = {
            "ability": abilities,
            "quantile": self.abilities.cdf(abilities),
            "output": self._core.output(abilities),
            "expected_prize": self._core.expected_prize(abilities),
            "utility": self._core.utility(abilities),
        }
        return pd.DataFrame(columns, copy=True)

    def describe(self) -> str:
        """The rules in plain words, fit to read to the players."""
        raise NotImplementedError

    def simulate(self, rounds: int, seed: Seed = None) -> Simulation:
        """Draw abilities, let each play the equilibrium, and pay them by `allocate`.

        Parameters
        ----------
        rounds : int
            How many times the contest is played.
        seed : int, Generator or SeedSequence, optional
            The same whole number gives the same draws, on any number of threads.

        Returns
        -------
        Simulation
            The abilities, outputs and prizes of every round.

        Raises
        ------
        ContestError
            If `rounds` is not a positive whole number, or there would be too many draws.

        Examples
        --------
        >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 2, [1])
        >>> contest.simulate(1000, seed=1).outputs.shape
        (1000, 2)
        """
        rounds = _coerce.count("rounds", rounds, 1, _core.MAX_DRAWS)
        return Simulation._of(self._core.simulate(rounds, _coerce.seed(seed)), self.n)

    def regret(self) -> float:
        """The most that any ability gains by another output: 0 in an exact equilibrium.

        Several hundred abilities each try over a thousand outputs, on and off the equilibrium path.
        Prizes come from the rule that `allocate` applies, not from the formula behind `output`.

        Returns
        -------
        float
            The gain, in units of ability times prize.

        Examples
        --------
        >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 2, [1])
        >>> contest.regret() < 1e-9
        True
        """
        return self._core.regret_of(self._core)

    def _identity(self) -> State:
        raise NotImplementedError

    def _state(self) -> State:
        # The cost as it was solved with, which a function of a changed variable no longer is.
        pieces = self._core.cost_pieces()
        return {**self._identity(), "cost_pieces": pieces and pack(pieces)}

    def plot(
        self, ax: Axes | None = None, objective: Objective | None = None, **line_options: Any
    ) -> Axes:
        """Draw β against ability, with the thresholds of `objective`.

        β is the first line drawn. It is broken at jumps and gaps. At an atom, a dot is the mean and
        a bar spans the mixed strategy. The reserve, the saturation output and pools are marked.
        Pass the same `ax` to compare contests. `contestdesign.plots` has the other pictures.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, a new figure.
        objective : objective, optional
            Its thresholds are drawn as horizontal lines.
        **line_options
            Options of the line, such as ``label`` and ``color``.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that were drawn on.

        Raises
        ------
        TypeError
            If `ax` is not a matplotlib Axes, or `objective` is not an objective.

        Examples
        --------
        >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 2, [1])
        >>> ax = contest.plot(objective=cd.BinaryThreshold(0.2), label="one prize")
        >>> [text.get_text() for text in ax.get_legend().get_texts()]
        ['one prize', 'threshold 0.2']
        """
        thresholds = [] if objective is None else as_objective(objective)._thresholds()
        return _equilibrium.draw(ax, self._play(), thresholds, line_options)

    def _play(self) -> Play:
        return Play(
            abilities=self.abilities._population(),
            n=self.n,
            output=self.output,
            output_at_quantile=self.output_at_quantile,
            cuts=[Cut(*cut) for cut in self._core.cuts()],
        )

    def _prizes_by_rank(self) -> Prizes:
        return Prizes(*self._core.groups())

    def _effort(self, outputs: Array) -> Array:
        """The cost of each output; infinite beyond where the cost is known."""
        return self._core.effort(outputs)

    def _offer(self, outputs: Array) -> Array:
        """The prize that each output can expect while the others play the equilibrium."""
        return self._core.offer(outputs)

    def _paid_above(self, u: Array) -> Array:
        """The expected prizes of all the players above each quantile."""
        return self.n * self._core.paid_above(u)

    def _rule_rows(self) -> Rows:
        """The rows of the card that only this kind of contest has."""
        raise NotImplementedError

    def _card(self) -> Card:
        rows = {"Rule": self.describe(), **self._rule_rows()}
        rows["Abilities"] = f"{self.abilities._label} ({intervals([self.abilities.support])})"
        if self._cost is not None:
            rows["Cost"] = cost_in_words(self._cost)
        return Card(f"{self._family} contest for {self.n:,} player{'s' * (self.n > 1)}", rows)
