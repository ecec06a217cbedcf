"""Stating a contest with luck, attitudes to risk or unequal players to the core."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from .._arrays import Array
from .._bindings import _core
from .._errors import warn
from .._show._data import Prizes
from .._stored import State, unpack
from ._cost import Cost, core_cost, restored_cost
from ._engine import unpack_prizes
from ._group import Group
from ._options import Options

if TYPE_CHECKING:
    from .._core import _Terms

_NO_PRIZES = np.empty(0)


class Tables(NamedTuple):
    """The user's functions, sampled and checked as far as a top prize needs them."""

    cost: _core.Cost
    prize_utility: _core.PrizeUtility | None


@dataclass(frozen=True)
class Game:
    """Everything but the prizes."""

    groups: Sequence[Group]
    cost: Cost
    options: Options

    def check(self, prizes: Array = _NO_PRIZES) -> Prizes:
        """Refuse at once what needs no sampling: bad prizes, a limit, or options that clash."""
        # What the prizes are worth is not known yet, so the checks that depend on it must wait.
        terms = self._terms(prizes, _NO_PRIZES, core_cost(None, 0))
        return Prizes(*_core.Play.check(terms))

    def tables(self, top_prize: float) -> Tables:
        """Sample the utility up to this prize, and the cost up to the most that it is worth."""
        utility = self.options.prize_utility
        table = None if utility is None else _core.PrizeUtility.sample(utility, top_prize)
        top_reward = self._rewards(np.array([top_prize]))[0]
        return Tables(core_cost(self.cost, self._top_ability() * top_reward), table)

    def solve(self, prizes: Array) -> _core.Play:
        """The equilibrium. One that misses the promised accuracy draws a warning."""
        checked = self.check(prizes)
        cost = self.tables(checked.amounts[0]).cost
        rewards = replace(checked, amounts=self._rewards(checked.amounts))
        play, notes = _core.Play.solve(self._terms(prizes, self._if_worth_differs(rewards), cost))
        warn(notes)
        return play

    def restore(self, prizes: Array, state: State) -> _core.Play:
        """The equilibrium in a `GameEngine`'s state. No function of the user's is called."""
        rewards = unpack_prizes(state["rewards"])
        cost = restored_cost(state, self._top_ability() * rewards.amounts[0])
        curves = [(breaks, ends, rest) for breaks, ends, rest in map(unpack, state["strategies"])]
        return _core.Play.restore(
            self._terms(prizes, self._if_worth_differs(rewards), cost), curves
        )

    def _top_ability(self) -> float:
        return max(group.abilities.support[1] for group in self.groups)

    def _rewards(self, prizes: Array) -> Array:
        """What falling prizes are worth to a player of ability 1."""
        if self.options.prize_utility is None:
            return prizes
        utilities = self.options.prize_utility(np.append(prizes, 0.0))
        # The check of the function lets rounding pass, which must not make a reward rise.
        return np.minimum.accumulate(np.maximum(utilities[:-1] - utilities[-1], 0.0))

    def _if_worth_differs(self, rewards: Prizes) -> Array | None:
        """The core does half the work when it is told that the rewards are the prizes."""
        return None if self.options.prize_utility is None else rewards.by_rank()

    def _terms(self, prizes: Array, rewards: Array | None, cost: _core.Cost) -> _Terms:
        noise = self.options.noise
        return {
            "groups": [(g.abilities._core, g.n, g.head_start, g.multiplier) for g in self.groups],
            "prizes": prizes,
            "rewards": rewards,
            "cost": cost,
            "noise": None if noise is None else noise._core,
            "risk_aversion": self.options.risk_aversion,
        }
