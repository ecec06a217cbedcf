"""Contests that may look at the size of outputs, not only at their order."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Self

from numpy.typing import ArrayLike

from .._bindings import _core
from .._errors import warn
from .._inputs import _coerce
from .._inputs._coerce import Limits, column, number
from .._show import _words
from .._show._data import (
    Ladder,
    Landmark,
    Level,
    Play,
    Rows,
    Rule,
)
from .._show._words import amount, intervals
from .._stored import State
from ._contest import Contest
from ._cost import CostLike, as_cost, core_cost, restored_cost
from ._distribution import Distribution, as_distribution
from ._purse import Purse


class AllPayContest(Contest):
    """Outputs below a reserve win nothing, those from a saturation level up tie, the rest rank.

    Unless they are given, the prizes by rank are the greediest that the limits allow: the whole
    budget for first place, or `max_prize` for each place until the budget is spent. An optimal
    contest for irregular abilities or a smooth score has further levels.

    Parameters
    ----------
    abilities : Distribution
        One of SciPy's will do too.
    n : int
        The number of players.
    reserve, saturation : float
        Outputs, not abilities.
    budget, max_prize : float, optional
        The most for all players together, and for one. With neither, the budget is 1.
    cost : PowerCost or callable, optional
        The cost of output: increasing, with ``cost(0) == 0``. By default the output itself.
    prizes : array_like, optional
        From first place down, in place of the greediest. A prize for which too few players reach
        the reserve is not paid.

    Raises
    ------
    ContestError
        If `reserve` is negative or above `saturation`, a limit is negative, the prizes rise or
        break a limit, or `cost` does not rise from 0.

    Examples
    --------
    >>> contest = cd.AllPayContest(cd.Distribution.uniform(), 2, reserve=0.25, saturation=0.5)
    >>> round(contest.reserve_ability, 9)
    0.5
    >>> contest.allocate([[0.2, 0.1], [0.3, 0.4], [0.5, 0.9]]).tolist()
    [[0.0, 0.0], [0.0, 1.0], [0.5, 0.5]]
    """

    _family = "All-pay"
    _limits: Limits
    #: The prizes by rank, where the user gave them.
    _prizes: tuple[float, ...] | None = None
    #: The reserve and saturation, where the user gave them. Otherwise a plan defines the rule.
    _levels: tuple[float, float] | None = None

    def __init__(
        self,
        abilities: Distribution,
        n: int,
        *,
        reserve: float = 0,
        saturation: float = math.inf,
        budget: float | None = None,
        max_prize: float | None = None,
        cost: CostLike = None,
        prizes: ArrayLike | None = None,
    ) -> None:
        abilities, n, kept = as_distribution(abilities), _coerce.players(n), as_cost(cost)
        purse = Purse.read(budget, max_prize, prizes)
        levels = number("reserve", reserve), number("saturation", saturation)
        sampled = core_cost(kept, abilities.support[1] * purse.top_prize)
        core = _core.Contest.with_reserve(abilities._core, n, purse.for_core(), levels, sampled)
        self._set(abilities=abilities, n=n, _cost=kept, _core=core, _levels=levels)
        self._set(_limits=purse.limits, _prizes=purse.prizes)

    @classmethod
    def from_expected_prize(
        cls,
        abilities: Distribution,
        n: int,
        v: ArrayLike,
        expected_prize: ArrayLike,
        *,
        budget: float | None = None,
        max_prize: float | None = None,
    ) -> Self:
        """The contest in which ability ``v[i]`` expects the prize ``expected_prize[i]``.

        The rule pays that curve in about 12,000 steps, so it is followed to about 1e-4 of its
        range, and far more closely at the points themselves. The equilibrium is exact for the
        steps.

        Parameters
        ----------
        abilities : Distribution
            One of SciPy's will do too.
        n : int
            The number of players.
        v, expected_prize : array_like
            The points of the curve. They are joined by straight lines; repeat an ability for a
            jump.
        budget, max_prize : float, optional
            The most for all players together, and for one. With neither, the budget is 1.

        Returns
        -------
        AllPayContest
            Its cost is the output itself.

        Raises
        ------
        ContestError
            If the curve falls, or no rule within the limits can pay it.

        Examples
        --------
        >>> v = np.linspace(0, 1, 11)
        >>> contest = cd.AllPayContest.from_expected_prize(cd.Distribution.uniform(), 3, v, v / 2)
        >>> round(contest.output(0.6), 6)
        0.09
        """
        abilities, n = as_distribution(abilities), _coerce.players(n)
        limits = _coerce.limits(budget, max_prize)
        core, notes = _core.Contest.from_expected_prize(
            abilities._core, n, limits, column("v", v), column("expected_prize", expected_prize)
        )
        warn(notes)
        contest = object.__new__(cls)
        return contest._set(abilities=abilities, n=n, _cost=None, _core=core, _limits=limits)

    @property
    def budget(self) -> float | None:
        """The most that is paid in one round; None if only `max_prize` limits it."""
        return self._limits[0]

    @property
    def max_prize(self) -> float | None:
        """The most that one player is paid; None if only `budget` limits it."""
        return self._limits[1]

    @property
    def reserve(self) -> float:
        """The least output that can win anything."""
        return self._core.reserve()

    @property
    def saturation(self) -> float:
        """The output beyond which more wins no more; ``inf`` if the top outputs are ranked."""
        return self._core.saturation()

    @property
    def reserve_ability(self) -> float:
        """The least ability that takes part; ``inf`` if nobody does."""
        cuts = self._core.cuts()
        return cuts[0][1] if cuts else math.inf

    @property
    def saturation_ability(self) -> float:
        """The least ability that produces the saturation output; ``inf`` if nobody does."""
        return float(self.ability_for(self.saturation))

    @property
    def pools(self) -> list[tuple[float, float]]:
        """The intervals of ability that take part and are treated alike, the saturated too."""
        return self._core.pools()

    def describe(self) -> str:
        """The rules in plain words, fit to read to the players.

        Returns
        -------
        str
            Levels are rounded up, so that an announced level is enough to reach the true one.

        Examples
        --------
        >>> contest = cd.AllPayContest(cd.Distribution.uniform(), 3, reserve=0.2, max_prize=1)
        >>> print(contest.describe())
        All players whose output is at least 0.2 get a prize of 1 each. Others get nothing.
        """
        return _words.describe_all_pay(self._rule())

    def _rule(self) -> Rule:
        ladders = [
            Ladder(weight, [Level(*level) for level in levels])
            for weight, levels in self._core.ladders()
        ]
        return Rule(self._prizes_by_rank(), ladders, _core.LEVEL_MARGIN)

    def _landmarks(self) -> tuple[Landmark, Landmark]:
        reserve = Landmark(self.reserve_ability, self.reserve)
        saturation = Landmark(self.saturation_ability, self.saturation)
        return reserve, saturation

    def _play(self) -> Play:
        reserve, saturation = self._landmarks()
        return replace(super()._play(), pools=self.pools, reserve=reserve, saturation=saturation)

    def _rule_rows(self) -> Rows:
        limits = {"in all": self.budget, "for one player": self.max_prize}
        given = (f"{amount(x)} {name}" for name, x in limits.items() if x is not None)
        rows = {"Limit": "; ".join(given)}
        level_name = _words.level_names(self._rule())
        landmarks = zip(("Reserve", "Saturation"), self._landmarks(), strict=True)
        for name, (ability, output) in landmarks:
            if 0 < output < math.inf:
                who = f"from ability {amount(ability)}" if ability < math.inf else "by nobody"
                rows[name] = f"output {level_name(output)}, reached {who}"
        if pools := self.pools:
            rows["Pooled abilities"] = intervals(pools)
        return rows

    def _identity(self) -> State:
        rule = {"levels": self._levels} if self._levels else {"plan": self._core.plan()}
        setting = {"abilities": self.abilities, "n": self.n, "cost": self._cost}
        return {**setting, "limits": self._limits, "prizes": self._prizes, **rule}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        abilities, n, cost = state["abilities"], state["n"], state["cost"]
        purse = Purse(state["limits"], state.get("prizes"))
        sampled = restored_cost(state, abilities.support[1] * purse.top_prize)
        setting = abilities._core, n, purse.for_core()
        if levels := state.get("levels"):
            core = _core.Contest.with_reserve(*setting, levels, sampled)
        else:
            core = _core.Contest.from_plan(*setting, state["plan"], sampled)
        contest = object.__new__(cls)._set(abilities=abilities, n=n, _cost=cost, _core=core)
        return contest._set(_limits=purse.limits, _prizes=purse.prizes, _levels=levels)

    def __repr__(self) -> str:
        name = _words.level_names(self._rule())
        levels = {"reserve": self.reserve, "saturation": self.saturation}
        limits = {"budget": self.budget, "max_prize": self.max_prize}
        fields = {k: name(x).replace(",", "") for k, x in levels.items() if x < math.inf}
        fields |= {k: f"{x:g}" for k, x in limits.items() if x is not None}
        shown = "".join(f", {k}={x}" for k, x in fields.items())
        return f"AllPayContest(n={self.n}{shown})"
