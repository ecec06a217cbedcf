"""The two cores behind one interface: what a contest asks of its solution."""

from __future__ import annotations

from typing import Protocol

import numpy as np

from .._arrays import Array
from .._bindings import _core
from .._show._data import Cut, Prizes
from .._stored import State, pack, unpack


class Engine(Protocol):
    """A solved contest, as one group of its players sees it."""

    # The group's own figures.
    def output(self, v: Array) -> Array: ...
    def output_at_quantile(self, u: Array) -> Array: ...
    def ability_for(self, output: Array) -> Array: ...
    def expected_prize(self, v: Array) -> Array: ...
    def utility(self, v: Array) -> Array: ...
    def surplus(self) -> float: ...
    def payout(self) -> float: ...
    def cuts(self) -> list[Cut]: ...

    def worth(self, objective: _core.Objective) -> tuple[float, float]:
        """The value and the mean score."""

    def payoff(self, v: float, outputs: Array) -> Array:
        """What each output brings to one ability, while the others play the equilibrium."""

    def paid_above(self, u: Array) -> Array:
        """The expected prizes of all the group's players above each quantile."""

    # The same for every group.
    def allocate(self, outputs: Array) -> Array: ...
    def simulate(self, rounds: int, seed: int) -> list[Array]: ...
    def regret(self) -> float: ...
    def prizes(self) -> Prizes: ...

    def top_reward(self) -> float:
        """What the first prize is worth to a player of ability 1."""

    def effort(self, outputs: Array) -> Array:
        """The cost of each output; infinite beyond where the cost is known."""

    def levels(self) -> list[float]:
        """The outputs at which the rule changes."""

    def state(self) -> State:
        """What a pickle needs beyond the contest's arguments, to give the same numbers."""


def _cost_state(pieces: list[Array] | None) -> State:
    """The cost as it was solved with, which a function of a changed variable no longer is."""
    return {"cost_pieces": pieces and pack(pieces)}


class RuleEngine:
    """The paper's model, in which a formula gives the equilibrium of any rule."""

    def __init__(self, core: _core.Contest, n: int) -> None:
        self._core = core
        self._n = n

    def output(self, v: Array) -> Array:
        return self._core.output(v)

    def output_at_quantile(self, u: Array) -> Array:
        return self._core.output_at_quantile(u)

    def ability_for(self, output: Array) -> Array:
        return self._core.ability_for(output)

    def expected_prize(self, v: Array) -> Array:
        return self._core.expected_prize(v)

    def utility(self, v: Array) -> Array:
        return self._core.utility(v)

    def surplus(self) -> float:
        return self._core.surplus()

    def payout(self) -> float:
        return self._core.payout()

    def cuts(self) -> list[Cut]:
        return [Cut(*cut) for cut in self._core.cuts()]

    def worth(self, objective: _core.Objective) -> tuple[float, float]:
        return objective.worth(self._core)

    def payoff(self, v: float, outputs: Array) -> Array:
        return v * self._core.offer(outputs) - self._core.effort(outputs)

    def paid_above(self, u: Array) -> Array:
        return self._n * self._core.paid_above(u)

    def allocate(self, outputs: Array) -> Array:
        return self._core.allocate(outputs)

    def simulate(self, rounds: int, seed: int) -> list[Array]:
        return self._core.simulate(rounds, seed)

    def regret(self) -> float:
        return self._core.regret_of(self._core)

    def prizes(self) -> Prizes:
        return Prizes(*self._core.groups())

    def top_reward(self) -> float:
        return float(self.prizes().amounts[0])

    def effort(self, outputs: Array) -> Array:
        return self._core.effort(outputs)

    def levels(self) -> list[float]:
        return [output for _, levels in self._core.ladders() for output, _, _ in levels]

    def state(self) -> State:
        return _cost_state(self._core.cost_pieces())


class GameEngine:
    """One group in a game with luck, attitudes to risk or unequal players."""

    def __init__(self, play: _core.Play, group: int = 0) -> None:
        self._play = play
        self._group = group

    def output(self, v: Array) -> Array:
        return self._play.output(self._group, v)

    def output_at_quantile(self, u: Array) -> Array:
        return self._play.output_at_quantile(self._group, u)

    def ability_for(self, output: Array) -> Array:
        return self._play.ability_for(self._group, output)

    def expected_prize(self, v: Array) -> Array:
        return self._play.expected_prize(self._group, v)

    def utility(self, v: Array) -> Array:
        return self._play.utility(self._group, v)

    def surplus(self) -> float:
        return self._play.surplus(self._group)

    def payout(self) -> float:
        return self._play.payout(self._group)

    def cuts(self) -> list[Cut]:
        return [Cut(*cut) for cut in self._play.cuts(self._group)]

    def worth(self, objective: _core.Objective) -> tuple[float, float]:
        return objective.worth_in(self._play, self._group)

    def payoff(self, v: float, outputs: Array) -> Array:
        return self._play.payoff(self._group, v, outputs)

    def paid_above(self, u: Array) -> Array:
        return self._play.paid_above(self._group, u)

    def allocate(self, outputs: Array) -> Array:
        return self._play.allocate(outputs)

    def simulate(self, rounds: int, seed: int) -> list[Array]:
        return self._play.simulate(rounds, seed)

    def regret(self) -> float:
        return self._play.regret()

    def prizes(self) -> Prizes:
        return Prizes(*self._play.prize_groups())

    def _rewards(self) -> Prizes:
        return Prizes(*self._play.reward_groups())

    def top_reward(self) -> float:
        return float(self._rewards().amounts[0])

    def effort(self, outputs: Array) -> Array:
        return self._play.effort(outputs)

    def levels(self) -> list[float]:
        return []

    def state(self) -> State:
        return {
            **_cost_state(self._play.cost_pieces()),
            "rewards": pack_prizes(self._rewards()),
            "strategies": [pack(curve) for curve in self._play.strategies()],
        }


def pack_prizes(prizes: Prizes) -> list[bytes]:
    """Groups of equal prizes, as plain data."""
    return pack([prizes.last_ranks.astype(np.float64), prizes.amounts])


def unpack_prizes(blobs: list[bytes]) -> Prizes:
    """The reverse of `pack_prizes`."""
    last_ranks, amounts = unpack(blobs)
    return Prizes(last_ranks.astype(np.int64), amounts)
