"""The best contest for a goal."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Generic, Self, TypeVar

import numpy as np

from .._bindings import _core
from .._errors import warn
from .._inputs import _coerce
from .._inputs._coerce import Limits
from .._model._all_pay import AllPayContest
from .._model._contest import Contest
from .._model._cost import CostLike, as_cost, core_cost
from .._model._distribution import Distribution, as_distribution
from .._model._objectives import Objective, as_objective
from .._model._rank_order import RankOrderContest
from .._model._shown import Shown
from .._show._data import (
    Card,
)
from .._show._words import amount
from .._stored import State

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Kind = TypeVar("Kind", bound=Contest)

#: A gap of a tenth of a percent is quick to prove, and too small to change a comparison.
_DEFAULT_TOL = 1e-3


class Design(Shown, Generic[Kind]):
    """A solver's answer, with its evidence.

    Attributes
    ----------
    contest : RankOrderContest or AllPayContest
        The best contest found.
    objective : objective
        The goal.
    value, mean_score : float
        What `contest` attains.
    upper_bound : float
        No contest of the family has a higher `value`, up to a numerical error of about 1e-9 of it.
        It is infinite where there is no proof, and `gap` is then 1.
    tol : float
        The `gap` that was asked for.

    Examples
    --------
    >>> design = cd.optimal_rank_order(cd.Distribution.uniform(), 3, cd.TotalOutput())
    >>> round(design.value, 9), round(design.upper_bound, 6), design.certified
    (0.5, 0.5, True)
    """

    contest: Kind
    objective: Objective
    value: float
    mean_score: float
    upper_bound: float
    tol: float

    def __init__(self, *arguments: object, **keywords: object) -> None:
        raise TypeError("a Design comes from optimal_rank_order or optimal_all_pay")

    @property
    def gap(self) -> float:
        """``(upper_bound - value) / upper_bound``. For negative scores, over the larger size."""
        if self.upper_bound == np.inf:
            return 1.0
        size = max(abs(self.upper_bound), abs(self.value))
        return (self.upper_bound - self.value) / size if size else 0.0

    @property
    def certified(self) -> bool:
        """Whether `contest` is proven to be within `tol` of the best."""
        return self.upper_bound < np.inf and self.gap <= self.tol

    def plot(self, ax: Axes | None = None, **line_options: Any) -> Axes:
        """Draw the contest's β with the objective's thresholds.

        Parameters
        ----------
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
            If `ax` is not a matplotlib Axes.

        Examples
        --------
        >>> design = cd.optimal_rank_order(cd.Distribution.uniform(), 3, cd.BinaryThreshold(0.2))
        >>> [text.get_text() for text in design.plot(label="best").get_legend().get_texts()]
        ['best', 'threshold 0.2']
        """
        return self.contest.plot(ax, self.objective, **line_options)

    def _card(self) -> Card:
        contest = self.contest._card()
        goal, score = self.objective._in_words()
        verdict = "certified to be within" if self.certified else "not proven to be within"
        each = amount(self.value / self.contest.n)
        rows = {
            "Goal": goal,
            **contest.rows,
            "Value": f"{amount(self.value)} in all; {each} per player",
            "Mean score": f"{amount(self.mean_score)} ({score})",
            "Upper bound": amount(self.upper_bound),
            "Proof gap": f"{self.gap:.2g}: {verdict} {100 * self.tol:g}% of the best of its family",
        }
        return Card(f"Design: {contest.title.lower()}", rows)

    def _state(self) -> State:
        names = "contest", "objective", "value", "mean_score", "upper_bound", "tol"
        return {name: getattr(self, name) for name in names}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        return object.__new__(cls)._set(**state)

    def __repr__(self) -> str:
        proof = "certified" if self.certified else "not proven optimal"
        return f"Design({self.contest!r}, value={self.value:g}, gap={self.gap:.2g}, {proof})"


def as_contest(contest: object) -> Contest:
    """A contest, or a design's."""
    found = contest.contest if isinstance(contest, Design) else contest
    if not isinstance(found, Contest):
        kind = type(contest).__name__
        raise TypeError(f"contest must be a contest or a Design, but it is a {kind}")
    return found


def _optimise(
    kind: type[Kind],
    family: str,
    abilities: Distribution,
    n: int,
    objective: Objective,
    limits: Limits,
    cost: CostLike,
    tol: float,
) -> Design[Kind]:
    abilities, n, kept = as_distribution(abilities), _coerce.players(n), as_cost(cost)
    goal, tol = as_objective(objective)._for_players(n), _coerce.number("tol", tol)
    sampled = core_cost(kept, abilities.support[1] * _coerce.top_prize(limits))
    core, figures, notes = _core.optimise(family, abilities._core, n, goal, limits, sampled, tol)
    warn(notes)
    contest = object.__new__(kind)
    contest._set(abilities=abilities, n=n, _cost=kept, _core=core, _limits=limits)
    state = dict(zip(("value", "mean_score", "upper_bound"), figures, strict=True))
    return Design._from_state({"contest": contest, "objective": objective, "tol": tol, **state})


def optimal_rank_order(
    abilities: Distribution,
    n: int,
    objective: Objective,
    *,
    budget: float | None = None,
    max_prize: float | None = None,
    cost: CostLike = None,
    simple: bool = False,
    tol: float = _DEFAULT_TOL,
) -> Design[RankOrderContest]:
    """The best prizes by rank. Among equally good contests, the one with the fewest prizes.

    Parameters
    ----------
    abilities : Distribution
        One of SciPy's will do too.
    n : int
        The number of players.
    objective : objective
        The goal, such as ``TotalOutput()``.
    budget, max_prize : float, optional
        The most for all players together, and for one. With neither, the budget is 1.
    cost : PowerCost or callable, optional
        The cost of output: increasing, with ``cost(0) == 0``. By default the output itself.
    simple : bool
        Allow only equal prizes for the top ranks. The bound is then for such contests alone.
    tol : float
        The relative gap between value and upper bound to prove. It sets the length of the proof;
        the contest is polished whatever it is.

    Returns
    -------
    Design
        A `RankOrderContest`, its value, and a bound on the value of any other.

    Raises
    ------
    ContestError
        If `n`, a limit or `tol` is out of range, or a score or a cost fails or falls.

    Examples
    --------
    >>> uniform = cd.Distribution.uniform()
    >>> design = cd.optimal_rank_order(uniform, 6, cd.TotalOutput(), budget=1, max_prize=0.4)
    >>> design.contest.prizes.round(9).tolist()
    [0.4, 0.4, 0.2, 0.0, 0.0, 0.0]
    """
    if not isinstance(simple, int | np.bool_):
        raise TypeError(f"simple must be True or False, but it is {simple!r}")
    family, limits = "simple" if simple else "rank_order", _coerce.limits(budget, max_prize)
    return _optimise(RankOrderContest, family, abilities, n, objective, limits, cost, tol)


def optimal_all_pay(
    abilities: Distribution,
    n: int,
    objective: Objective,
    *,
    budget: float | None = None,
    max_prize: float | None = None,
    cost: CostLike = None,
    tol: float = _DEFAULT_TOL,
) -> Design[AllPayContest]:
    """The best of all rules that treat players alike and keep the limits.

    Where serving a group of players is a tie, they are left out; where pooling them is a tie, they
    are pooled.

    Parameters
    ----------
    abilities : Distribution
        One of SciPy's will do too.
    n : int
        The number of players.
    objective : objective
        The goal, such as ``TotalOutput()``.
    budget, max_prize : float, optional
        The most for all players together, and for one. With neither, the budget is 1.
    cost : PowerCost or callable, optional
        The cost of output: increasing, with ``cost(0) == 0``. By default the output itself.
    tol : float
        The relative gap between value and upper bound to prove. It sets the length of the proof;
        the contest is polished whatever it is.

    Returns
    -------
    Design
        An `AllPayContest`, its value, and a bound on the value of any other rule.

    Raises
    ------
    ContestError
        If `n`, a limit or `tol` is out of range, or a score or a cost fails or falls.

    Examples
    --------
    >>> design = cd.optimal_all_pay(cd.Distribution.uniform(), 3, cd.TotalOutput())
    >>> round(design.contest.reserve, 9), round(design.contest.reserve_ability, 9)
    (0.125, 0.5)
    """
    limits = _coerce.limits(budget, max_prize)
    return _optimise(AllPayContest, "all_pay", abilities, n, objective, limits, cost, tol)
