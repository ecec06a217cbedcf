"""The table that stands in for a function of a count in a pickle.

It holds every value up to a few thousand. From there up to the limit on players it holds
polynomials, each checked at more counts than it has coefficients.
"""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev
from numpy.typing import ArrayLike

from .._arrays import Array
from .._bindings import _core
from .._errors import ContestError
from .._stored import State, Stored, pack, unpack
from .._tolerances import ROUNDING, SAME_VALUE
from ._caller import Caller
from ._coerce import elementwise

#: Every value is kept up to this count.
_LISTED = 4096
#: The degree of a polynomial, and where in its stretch it is fitted and checked.
_DEGREE = 15
_NODES = np.sin(np.linspace(0, np.pi / 2, 41)) ** 2
#: A stretch this short is listed, not fitted.
_SHORT = 256
#: The most calls of the function.
_MOST_CALLS = 200_000
#: The table ends where one value takes this long, as a sum over all successes soon does.
_SLOW_SECONDS = 0.005

#: The first and the last count of a stretch, and either all its values or its coefficients.
Stretch = tuple[int, int, bytes]


def past_the_end(end: float) -> ContestError:
    """The error for an argument that a table does not cover."""
    return ContestError(
        f"this function was pickled as a table that ends at {end:.6g}; build the object again "
        "from the function itself, or define the function in a module, which is pickled whole"
    )


class CountTable(Stored):
    """What stands in for a utility that could not be pickled whole."""

    _stretches: list[Stretch]

    def __init__(self, stretches: list[Stretch]) -> None:
        self._set(_stretches=stretches)

    def _state(self) -> State:
        return {"stretches": self._stretches}

    @cached_property
    def _parts(self) -> list[tuple[int, int, Array]]:
        return [(first, last, unpack([numbers])[0]) for first, last, numbers in self._stretches]

    @property
    def end(self) -> float:
        """The highest count for which the table answers."""
        return self._parts[-1][1]

    def __call__(self, count: ArrayLike) -> Any:
        return elementwise(self._values, "count", count)

    def _values(self, counts: Array) -> Array:
        if counts.max(initial=0) > self.end:
            raise past_the_end(self.end)
        if (counts < 0).any() or (counts % 1).any():
            raise ContestError("this function was pickled as a table of whole numbers from 0 up")
        order, values = counts.argsort(kind="stable"), np.empty_like(counts)
        ends = np.searchsorted(counts[order], [last for _, last, _ in self._parts], side="right")
        for (first, last, numbers), inside in zip(
            self._parts, np.split(order, ends[:-1]), strict=True
        ):
            if len(numbers) == last - first + 1:
                values[inside] = numbers[counts[inside].astype(int) - first]
            else:
                values[inside] = Chebyshev(numbers, domain=(first, last))(counts[inside])
        return values

    def agrees_with(self, function: Callable[[Array], Array], end: float) -> bool:
        """Whether a function has the same values up to `end`, at the counts that were used."""
        built_from = [
            np.arange(first, last + 1.0)
            if len(numbers) == last - first + 1
            else _nodes(first, last)
            for first, last, numbers in self._parts
        ]
        counts = np.concatenate(built_from)
        counts = counts[counts <= end]
        return np.allclose(function(counts), self._values(counts), rtol=SAME_VALUE, atol=0)


def _nodes(first: int, last: int) -> Array:
    return np.unique(np.round(first + (last - first) * _NODES))


def _finite(function: Caller, counts: Array) -> Array:
    values = function(counts)
    if not np.isfinite(values).all():
        raise ContestError(f"{function.name} is not finite")
    return values


def _fit(counts: Array, values: Array) -> Array | None:
    """The coefficients of a polynomial that meets all the values, if there is one."""
    # Fitting the rise alone keeps a constant exactly constant.
    polynomial = Chebyshev.fit(counts, values - values[0], _DEGREE) + values[0]
    with np.errstate(all="ignore"):
        is_close = np.abs(polynomial(counts) - values) <= ROUNDING * np.abs(values)
    return polynomial.coef.astype(np.float64) if is_close.all() else None


def _is_slow(function: Caller, count: int) -> bool:
    """Whether each of a few calls is slow, which no pause of the interpreter explains."""

    def seconds() -> float:
        started = time.thread_time()
        with suppress(ContestError):
            function(np.array([count], dtype=np.float64))
        return time.thread_time() - started

    return all(seconds() > _SLOW_SECONDS for _ in range(3))


def _stretches(function: Caller) -> Iterator[Stretch]:
    """Stretches that each double the count, and are halved until they fit."""
    first = calls = 0
    ends = [_LISTED]
    while first <= _core.MAX_PLAYERS and calls < _MOST_CALLS:
        last = ends.pop() if ends else min(2 * first, _core.MAX_PLAYERS)
        is_listed = last <= _LISTED or last - first < _SHORT
        counts = np.arange(first, last + 1.0) if is_listed else _nodes(first, last)
        numbers = None
        started = time.thread_time()
        try:
            values = _finite(function, counts)
            numbers = values if is_listed else _fit(counts, values)
        except ContestError:
            if first == last:
                return
        if time.thread_time() - started > _SLOW_SECONDS * len(counts) and _is_slow(function, last):
            return
        calls += len(counts)
        if numbers is None:
            ends += [last, (first + last) // 2]
        else:
            yield first, last, pack([numbers])[0]
            first = last + 1


def tabulate_counts(function: Caller) -> CountTable:
    """The function from 0 up, as far as it is defined."""
    # A function that fails at 0 cannot be stored, and this says why.
    _finite(function, np.zeros(1))
    return CountTable(list(_stretches(function)))
