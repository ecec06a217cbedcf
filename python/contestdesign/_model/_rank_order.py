"""Contests that pay by rank alone."""

from __future__ import annotations

from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._bindings import _core
from .._inputs import _coerce
from .._inputs._coerce import read_only
from .._show import _reprs, _rules
from .._show._data import Rows
from .._stored import State, pack, unpack
from ._contest import Contest
from ._cost import CostLike, as_cost, core_cost, restored_cost
from ._distribution import Distribution, as_distribution


class RankOrderContest(Contest):
    """The highest output wins the first prize, the next the second, and so on.

    Parameters
    ----------
    abilities : Distribution
        One of SciPy's will do too.
    n : int
        The number of players.
    prizes : array_like
        From first place down, never rising. Missing prizes are 0.
    cost : PowerCost or callable, optional
        The cost of output: increasing, with ``cost(0) == 0``. By default the output itself.

    Raises
    ------
    ContestError
        If the prizes rise, are negative or outnumber the players, or `cost` does not rise from 0.

    Examples
    --------
    >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), n=2, prizes=[1])
    >>> contest.output([0.5, 1.0]).round(9).tolist()
    [0.125, 0.5]
    """

    _family = "Rank-order"

    def __init__(
        self, abilities: Distribution, n: int, prizes: ArrayLike, *, cost: CostLike = None
    ) -> None:
        abilities, n, kept = as_distribution(abilities), _coerce.players(n), as_cost(cost)
        values = _coerce.column("prizes", prizes)
        top = float(values[0]) if len(values) and values[0] < np.inf else 0.0
        sampled = core_cost(kept, abilities.support[1] * top)
        core = _core.Contest.rank_order(abilities._core, n, values, sampled)
        self._set(abilities=abilities, n=n, _cost=kept, _core=core)

    @cached_property
    def prizes(self) -> Array:
        """All `n` prizes, from first place down."""
        ranks, levels = self._core.groups()
        return read_only(np.repeat(levels, np.diff(ranks, prepend=0)))

    @cached_property
    def steps(self) -> Array:
        """The ``n - 1`` falls from each prize to the next: the paper's unit-range α."""
        return read_only(self.prizes[:-1] - self.prizes[1:])

    @cached_property
    def weights(self) -> Array:
        """The share of each simple contest in this one: the paper's unit-sum α.

        ``weights[j - 1]`` belongs to the contest with ``j`` equal prizes. They sum to 1, or are
        all 0 if every prize is the same.
        """
        spent = self.steps * np.arange(1, self.n)
        return read_only(spent / (spent.sum() or 1.0))

    def under(self, abilities: Distribution | None = None, n: int | None = None) -> Self:
        """The same prizes and cost, with other players.

        Parameters
        ----------
        abilities : Distribution, optional
            By default, this contest's.
        n : int, optional
            By default, this contest's. Further ranks get nothing, and with fewer players the
            prizes for the lowest ranks lapse.

        Returns
        -------
        RankOrderContest
            With the same players, it is this contest.

        Raises
        ------
        ContestError
            If `n` is out of range, or `cost` is not defined for the outputs now in reach.

        Examples
        --------
        >>> contest = cd.RankOrderContest(cd.Distribution.uniform(), 3, [1])
        >>> round(contest.under(n=9).value(cd.TotalOutput()), 9)
        0.8
        """
        abilities = self.abilities if abilities is None else as_distribution(abilities)
        n = self.n if n is None else _coerce.players(n)
        if n == self.n and abilities == self.abilities:
            return self
        contest = object.__new__(type(self))
        RankOrderContest.__init__(contest, abilities, n, self.prizes[:n], cost=self._cost)
        return contest

    def describe(self) -> str:
        """The rules in plain words, fit to read to the players.

        Returns
        -------
        str
            One paragraph. A long list of prizes is summed up.

        Examples
        --------
        >>> print(cd.RankOrderContest(cd.Distribution.uniform(), 3, [5, 5, 5]).describe())
        Every player gets a prize of 5, whatever their output.
        """
        return _rules.describe_rank_order(self._prizes_by_rank())

    def _rule_rows(self) -> Rows:
        return {"Prizes": "\n".join(_rules.prize_groups(self._prizes_by_rank())) or "none"}

    def _identity(self) -> State:
        ranks, levels = self._core.groups()
        groups = pack([ranks.astype(np.float64), levels])
        return {"abilities": self.abilities, "n": self.n, "groups": groups, "cost": self._cost}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        ranks, levels = unpack(state["groups"])
        prizes = np.repeat(levels, np.diff(ranks.astype(int), prepend=0))
        abilities, n = state["abilities"], state["n"]
        sampled = restored_cost(state, abilities.support[1] * levels[0])
        core = _core.Contest.rank_order(abilities._core, n, prizes, sampled)
        return object.__new__(cls)._set(abilities=abilities, n=n, _cost=state["cost"], _core=core)

    def __repr__(self) -> str:
        prizes = _reprs.prizes(self._prizes_by_rank())
        return f"RankOrderContest(n={self.n}, prizes={prizes})"
