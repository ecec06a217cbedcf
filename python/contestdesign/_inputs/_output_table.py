"""The table that stands in for a function of output in a pickle.

It is right wherever it answers. It ends where the function fails, falls or has too many steps,
and raises an error beyond that.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Array
from .._bindings import _core
from .._errors import ContestError
from .._stored import State, Stored, pack, unpack
from .._tolerances import BESIDE, SAME_VALUE
from ._caller import Caller
from ._coerce import elementwise
from ._count_table import CountTable, past_the_end

#: Each stretch of outputs is this many times as long as the one before, and has its own accuracy.
_GROWTH = 16.0
#: The first stretch ends here, and the last one here.
_FIRST_END, _LAST_END = _GROWTH**-24, _GROWTH**16
#: The most pieces in a table. A step takes two.
_MOST_PIECES = 40_000
#: A stretch that needs more pieces than this has many steps, or shows the rounding in a formula.
_FEW_PIECES = 300
#: Rounding in a formula comes from its constants, which are taken to be no larger than this.
_LARGEST_CONSTANT = 1e6
#: Two functions that differ by this share of those constants differ only by rounding.
_FORMULA_NOISE = 1e-14


class Table(Stored):
    """What stands in for a lambda, or a function from a notebook, once it has been pickled."""

    _stretches: list[list[bytes]]

    def __init__(self, stretches: list[list[bytes]]) -> None:
        self._set(_stretches=stretches)

    def _state(self) -> State:
        return {"pieces": self._stretches}

    @classmethod
    def _from_state(cls, state: State) -> Any:
        # Format 1 kept the values of a function of counts here too.
        if (values := state.get("values")) is not None:
            return CountTable([(0, len(unpack([values])[0]) - 1, values)])
        return cls(state["pieces"])

    @cached_property
    def _curves(self) -> list[_core.Table]:
        return [_core.Table.from_pieces(*unpack(stretch)) for stretch in self._stretches]

    @cached_property
    def _breaks(self) -> list[Array]:
        return unpack(stretch[0] for stretch in self._stretches)

    @property
    def end(self) -> float:
        """The highest output for which the table answers."""
        return float(self._breaks[-1][-1])

    def __call__(self, output: ArrayLike) -> Any:
        return elementwise(self._values, "output", output)

    def _values(self, outputs: Array) -> Array:
        if outputs.max(initial=0) > self.end:
            raise past_the_end(self.end)
        if outputs.min(initial=0) < 0:
            raise ContestError("this function was pickled as a table that starts at 0")
        stretches = np.searchsorted([breaks[-1] for breaks in self._breaks], outputs)
        values = np.empty_like(outputs)
        for stretch in np.flatnonzero(np.bincount(stretches)):
            inside = stretches == stretch
            values[inside] = self._curves[stretch].value(outputs[inside])
        return values

    def agrees_with(self, function: Callable[[Array], Array], end: float) -> bool:
        """Whether a function has the same values up to `end`, all over each piece."""
        breaks = np.concatenate(self._breaks)
        low, high = breaks[:-1] * (1 + BESIDE), breaks[1:] * (1 - BESIDE)
        outputs = np.concatenate([low, 0.5 * (low + high), high])[np.tile(low < high, 3)]
        outputs = outputs[(self._breaks[0][-1] <= outputs) & (outputs <= end)]
        ours = self._values(outputs)
        noise = _FORMULA_NOISE * min(np.abs(ours).max(initial=0), _LARGEST_CONSTANT)
        return np.allclose(function(outputs), ours, rtol=SAME_VALUE, atol=noise)


def _size_of_constants(function: Caller) -> float:
    """How large the terms may be that cancel in a formula such as ``1 - exp(-b)``."""
    size = 0.0
    for output in 0.0, *_GROWTH ** np.arange(-8, 9):
        with suppress(ContestError):
            value = abs(float(function(np.array([output]))[0]))
            if np.isfinite(value):
                size = max(size, value if output <= 1 else min(value, _LARGEST_CONSTANT))
    return size


def _sample(
    function: Caller, low: float, high: float, size: float, room: int
) -> _core.Table | None:
    """One stretch, to its own last digits if that takes few pieces. None if there is no room."""
    with suppress(ContestError):
        own_size = abs(float(function(np.array([low]))[0]))
        if exact := _core.Table.sample(function, low, high, own_size, _FEW_PIECES):
            return exact
    return _core.Table.sample(function, low, high, size, room)


def tabulate(function: Caller) -> Table:
    """Sample stretch after stretch. The result depends on the function alone."""
    size, room = _size_of_constants(function), _MOST_PIECES
    stretches: list[list[bytes]] = []
    low, high, limit = 0.0, _FIRST_END, _LAST_END
    while high > low * (1 + SAME_VALUE):
        try:
            curve = _sample(function, low, high, size, room)
        except ContestError:
            if not stretches:
                raise
            limit, high = high, 0.5 * (low + high)
            continue
        if curve is None:
            break
        pieces = curve.pieces()
        stretches.append(pack(pieces))
        room = max(room - len(pieces[0]), 0)
        # Among many steps, short stretches leave less of the room unused.
        growth = _GROWTH if len(pieces[0]) < _FEW_PIECES else 1.5
        low, high = high, min(growth * high, limit if limit == _LAST_END else 0.5 * (high + limit))
    if not stretches:
        raise ContestError(f"{function.name} is too rough to be pickled; define it in a module")
    return Table(stretches)
