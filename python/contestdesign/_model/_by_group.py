"""The figures of an equilibrium in which each group of players has its own strategy."""

from __future__ import annotations

from typing import overload

from numpy.typing import ArrayLike

from .._arrays import Array, Number
from .._bindings import _core
from ._any_contest import AnyContest
from ._group import Group, index_of
from ._objectives import Objective, as_objective
from ._side import Side


class ByGroup(AnyContest):
    """A solved contest among groups."""

    groups: tuple[Group, ...]
    _sides: list[Side]
    _solution: _core.Play

    def _place_of(self, group: object) -> int:
        return index_of(group, self.groups)

    def _side(self, group: int | str) -> Side:
        return self._sides[self._place_of(group)]

    def _counted(self, group: int | str | None) -> list[Side]:
        return self._sides if group is None else [self._side(group)]

    def _worth(self, objective: Objective, group: int | str | None) -> tuple[float, float]:
        only = None if group is None else self._place_of(group)
        return as_objective(objective)._for_players(self.n).worth_in(self._solution, only)

    @overload
    def output(self, v: Number, group: int | str) -> float: ...
    @overload
    def output(self, v: ArrayLike, group: int | str) -> Array: ...
    def output(self, v: ArrayLike, group: int | str) -> float | Array:
        """The equilibrium output β of ability `v` in a group; at an atom, its mean.

        Parameters
        ----------
        v : float or array_like
            Abilities.
        group : int or str
            The group's index or name.

        Returns
        -------
        float or ndarray
            β(v). It never falls as ability rises.

        Raises
        ------
        ContestError
            If an ability is NaN or missing, or there is no such group.

        Examples
        --------
        >>> duel = cd.UnequalContest([cd.Group(2), cd.Group(1)], [1])
        >>> round(duel.output(2, group=0), 3), round(duel.output(1, group=1), 3)
        (0.5, 0.25)
        """
        return self._side(group).output(v)

    @overload
    def output_at_quantile(self, u: Number, group: int | str) -> float: ...
    @overload
    def output_at_quantile(self, u: ArrayLike, group: int | str) -> Array: ...
    def output_at_quantile(self, u: ArrayLike, group: int | str) -> float | Array:
        """The output at quantile `u` of a group's abilities, and so of its outputs.

        Parameters
        ----------
        u : float or array_like
            Quantiles, from 0 to 1.
        group : int or str
            The group's index or name.

        Returns
        -------
        float or ndarray
            The outputs. Across an atom, they spell out its mixed strategy.

        Raises
        ------
        ContestError
            If a quantile is missing or lies outside [0, 1], or there is no such group.

        Examples
        --------
        >>> duel = cd.UnequalContest([cd.Group(2), cd.Group(1)], [1])
        >>> duel.output_at_quantile([0.25, 0.75], group=1).round(3).tolist()  # she often stays out
        [0.0, 0.5]
        """
        return self._side(group).output_at_quantile(u)

    @overload
    def ability_for(self, output: Number, group: int | str) -> float: ...
    @overload
    def ability_for(self, output: ArrayLike, group: int | str) -> Array: ...
    def ability_for(self, output: ArrayLike, group: int | str) -> float | Array:
        """The least ability in a group that produces at least `output`.

        Parameters
        ----------
        output : float or array_like
            Outputs.
        group : int or str
            The group's index or name.

        Returns
        -------
        float or ndarray
            The ability for each output; ``inf`` if there is none.

        Raises
        ------
        ContestError
            If an output is NaN or missing, or there is no such group.

        Examples
        --------
        >>> duel = cd.UnequalContest([cd.Group(2), cd.Group(1)], [1])
        >>> duel.ability_for([0.5, 1.5], group=0).tolist()
        [2.0, inf]
        """
        return self._side(group).ability_for(output)

    @overload
    def expected_prize(self, v: Number, group: int | str) -> float: ...
    @overload
    def expected_prize(self, v: ArrayLike, group: int | str) -> Array: ...
    def expected_prize(self, v: ArrayLike, group: int | str) -> float | Array:
        """The prize ξ that ability `v` in a group expects in equilibrium.

        Parameters
        ----------
        v : float or array_like
            Abilities.
        group : int or str
            The group's index or name.

        Returns
        -------
        float or ndarray
            ξ(v), averaged over the other players' abilities and over any luck.

        Raises
        ------
        ContestError
            If an ability is NaN or missing, or there is no such group.

        Examples
        --------
        >>> duel = cd.UnequalContest([cd.Group(2), cd.Group(1)], [1])
        >>> round(duel.expected_prize(2, group=0), 3)
        0.75
        """
        return self._side(group).expected_prize(v)

    @overload
    def utility(self, v: Number, group: int | str) -> float: ...
    @overload
    def utility(self, v: ArrayLike, group: int | str) -> Array: ...
    def utility(self, v: ArrayLike, group: int | str) -> float | Array:
        """The equilibrium payoff of ability `v` in a group: ``v * expected_prize - cost``.

        Parameters
        ----------
        v : float or array_like
            Abilities.
        group : int or str
            The group's index or name.

        Returns
        -------
        float or ndarray
            In units of ability times prize.

        Raises
        ------
        ContestError
            If an ability is NaN or missing, or there is no such group.

        Examples
        --------
        >>> duel = cd.UnequalContest([cd.Group(2), cd.Group(1)], [1])
        >>> round(duel.utility(2, group=0), 3)  # her lead in ability
        1.0
        """
        return self._side(group).utility(v)

    def value(self, objective: Objective, group: int | str | None = None) -> float:
        """The designer's expected utility from all players, or from one group.

        Outputs count as they are, without handicaps or luck. For one group, `TopOutput` gives
        its part of the whole contest's highest outputs, and the utility of a `BinaryThreshold`
        is that of the group's own number of successes.

        Parameters
        ----------
        objective : objective
            The goal, such as ``TotalOutput()``.
        group : int or str, optional
            The index or name of the one group to count.

        Returns
        -------
        float
            The expectation in equilibrium. It is computed, not simulated.

        Raises
        ------
        ContestError
            If `objective` does not fit the contest, or there is no such group.

        Examples
        --------
        >>> duel = cd.UnequalContest([cd.Group(2), cd.Group(1)], [1])
        >>> round(duel.value(cd.TotalOutput()), 3), round(duel.value(cd.TotalOutput(), 1), 3)
        (0.75, 0.25)
        """
        return self._worth(objective, group)[0]

    def mean_score(self, objective: Objective, group: int | str | None = None) -> float:
        """The objective's figure for one player, averaged over all players or over one group.

        Parameters
        ----------
        objective : objective
            The goal, such as ``TotalOutput()``.
        group : int or str, optional
            The index or name of the one group to count.

        Returns
        -------
        float
            Each objective's help says what its figure is.

        Raises
        ------
        ContestError
            If `objective` does not fit the contest, or there is no such group.

        Examples
        --------
        >>> duel = cd.UnequalContest([cd.Group(2), cd.Group(1)], [1])
        >>> round(duel.mean_score(cd.BinaryThreshold(0.5), group=1), 3)
        0.25
        """
        return self._worth(objective, group)[1]

    def surplus(self, group: int | str | None = None) -> float:
        """The expected payoffs of all players or of one group, net of their costs.

        Parameters
        ----------
        group : int or str, optional
            The index or name of the one group to count.

        Returns
        -------
        float
            Their sum, in units of ability times prize.

        Raises
        ------
        ContestError
            If there is no such group.

        Examples
        --------
        >>> duel = cd.UnequalContest([cd.Group(2), cd.Group(1)], [1])
        >>> round(duel.surplus(), 3), round(duel.surplus(group=1), 3)
        (1.0, 0.0)
        """
        return sum(side.engine.surplus() for side in self._counted(group))

    def payout(self, group: int | str | None = None) -> float:
        """The expected prizes paid to all players, or to one group.

        Parameters
        ----------
        group : int or str, optional
            The index or name of the one group to count.

        Returns
        -------
        float
            Their sum.

        Raises
        ------
        ContestError
            If there is no such group.

        Examples
        --------
        >>> duel = cd.UnequalContest([cd.Group(2), cd.Group(1)], [1])
        >>> round(duel.payout(), 3), round(duel.payout(group=1), 3)
        (1.0, 0.25)
        """
        return sum(side.engine.payout() for side in self._counted(group))
