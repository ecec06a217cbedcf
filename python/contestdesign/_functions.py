"""Calling a user's function, and storing it."""

import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from typing import Any, Self

import numpy as np

from . import _core
from ._coerce import Array
from ._errors import ContestError
from ._stored import State, Stored, pack, unpack

#: A function that cannot be imported is stored as a table up to this output,
_TABLE_END = 2.0**64
#: or up to this many successes, unless it has been used further.
_TABLE_COUNTS = 1000

#: One value, computed in an array and alone, may differ by this share in single precision.
_AGREEMENT = 1e-6
#: Spots to check are chosen among at most this many points.
_MOST_SORTED = 10_000


class Function(Stored):
    """A function of one number, vectorised or not, that is called on arrays.

    `name` and `argument` are the words for it in messages. With `counts`, it takes whole numbers.
    """

    function: Callable[[Any], Any]
    label: str
    _name: str
    _argument: str
    _counts: bool
    _reach: float

    def __init__(self, function: object, name: str, argument: str, *, counts: bool = False) -> None:
        if not callable(function):
            raise TypeError(f"{name} must be a function, but it is a {type(function).__name__}")
        label = str(getattr(function, "__name__", type(function).__name__))
        self._set(function=function, label=label, _name=name, _argument=argument)
        self._set(_counts=counts, _reach=0.0)

    def __call__(self, points: Array) -> Array:
        with np.errstate(all="ignore"):
            values = None if self._counts else self._all_at_once(points)
            if values is None or not self._passes_spot_checks(points, values):
                arguments = (points.astype(int) if self._counts else points).tolist()
                values = np.array([self._at(x) for x in arguments], dtype=np.float64)
        self._set(_reach=max(self._reach, float(points.max())))
        return values

    def _all_at_once(self, points: Array) -> Array | None:
        # An array of one number can pass for a number, so a lone point is given twice.
        arguments = points.repeat(2 if points.size == 1 else 1)
        # Whatever goes wrong here is found again, with its place, one point at a time.
        with suppress(Exception):
            values = np.asarray(self.function(arguments))
            if values.shape == arguments.shape and values.dtype.kind in "fiub":
                return values[: points.size].astype(np.float64)
        return None

    def _passes_spot_checks(self, points: Array, values: Array) -> bool:
        """Whether a few of the values come out the same when they are asked for alone.

        They do not if `np.vectorize` took an integer type from its first result, or if the
        function mixes its arguments. Cutting to integers shows most just before a step.
        """
        if points.size == 1:
            return True
        stride = 1 + points.size // _MOST_SORTED
        order = stride * points[::stride].argsort(kind="stable")
        spots = {order[0], order[-1], order[np.diff(values[order]).argmax()]}
        for i in spots:
            alone = self._all_at_once(points[i : i + 1])
            if alone is None or abs(alone[0] - values[i]) > _AGREEMENT * abs(alone[0]):
                return False
        return True

    def _at(self, x: float) -> float:
        try:
            value = self.function(x)
        except Exception as error:
            problem = f"raised {type(error).__name__} at {self._argument} {x:.6g}: {error}"
            raise ContestError(f"{self._name} {problem}") from error
        if isinstance(value, float):
            return value
        if not isinstance(value, str | bytes) and not np.iscomplexobj(value):
            with suppress(TypeError, ValueError, OverflowError):
                return float(np.asarray(value).item())
        raise ContestError(
            f"{self._name} returned {value!r:.60} at {self._argument} {x:.6g}; "
            "it must return one real number"
        )

    def _is_importable(self) -> bool:
        module = "numpy" if isinstance(self.function, np.ufunc) else None
        module = getattr(self.function, "__module__", module) or ""
        found = getattr(sys.modules.get(module), self.label, None)
        return module != "__main__" and found is self.function

    def _state(self) -> State:
        function: object = self.function
        if not isinstance(function, Stored) and not self._is_importable():
            function = _tabulate_counts(self) if self._counts else _tabulate(self)
        words = {"name": self._name, "argument": self._argument, "label": self.label}
        return {"function": function, "counts": self._counts, **words}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        function = cls(state["function"], state["name"], state["argument"], counts=state["counts"])
        return function._set(label=state["label"])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Function):
            return NotImplemented
        if self.function == other.function:
            return True
        # A function equals the table that it was stored as.
        for table, original in (self.function, other), (other.function, self):
            if isinstance(table, Table):
                with suppress(ContestError):
                    points = table.probes
                    stored = table(points)
                    noise = 1e-12 * np.abs(stored[: len(stored) // 8 + 1]).max()
                    return np.allclose(original(points), stored, rtol=1e-6, atol=noise)
        return False

    def __hash__(self) -> int:
        return hash(self._name)


class Table(Stored):
    """What stands in for a lambda, or a function from a notebook, once it has been pickled."""

    _pieces: list[list[bytes]]
    _values: bytes | None

    def __init__(self, pieces: list[list[bytes]], values: bytes | None) -> None:
        self._set(_pieces=pieces, _values=values)

    def _state(self) -> State:
        return {"pieces": self._pieces, "values": self._values}

    @cached_property
    def _parts(self) -> list[tuple[Array, _core.Table]]:
        arrays = [unpack(pieces) for pieces in self._pieces]
        return [(part[0], _core.Table.from_pieces(*part)) for part in arrays]

    @cached_property
    def _by_count(self) -> Array:
        return unpack([self._values or b""])[0]

    @property
    def probes(self) -> Array:
        """Points at which to compare the table with a function: away from any jump."""
        if self._values is not None:
            return np.arange(float(len(self._by_count)))
        breaks = np.concatenate([breaks for breaks, _ in self._parts])
        wide: Array = (0.5 * (breaks[1:] + breaks[:-1]))[breaks[1:] > 1.001 * breaks[:-1]]
        return wide

    def __call__(self, x: Any) -> Any:
        points = np.array(x, dtype=np.float64, ndmin=1)
        end = self._parts[-1][0][-1] if self._values is None else len(self._by_count) - 1
        if points.max() > end:
            raise ContestError(
                f"this function was pickled as a table that ends at {end:.6g}; "
                "build the object again from the function itself"
            )
        values = np.empty_like(points) if self._parts else self._by_count[points.astype(int)]
        for breaks, table in reversed(self._parts):
            inside = points <= breaks[-1]
            values[inside] = table.value(points[inside])
        return values if np.ndim(x) else float(values[0])


def _is_clean(function: Function, x: float) -> bool:
    """Whether the function, near `x`, still differs from its value at 0 by more than its noise."""
    with suppress(ContestError), np.errstate(all="ignore"):
        points = np.outer([1 - 1e-7, 1, 1 + 1e-7], x * np.array([0.31, 0.53, 0.97]))
        rises = function(np.append(points, 0))
        below, at, above = (rises[:-1] - rises[-1]).reshape(3, 3)
        return bool(np.all((below < above) & (abs(below - 2 * at + above) <= 1e-10 * at)))
    return False


def _tabulate(function: Function) -> Table:
    """Sample in stretches of growing length, each to its own accuracy, until the function fails."""
    used, scales = function._reach, [16.0**-k for k in range(25)]
    low, high = 0.0, min((x for x in scales if _is_clean(function, x)), default=1.0)
    pieces: list[list[bytes]] = []
    while low < max(_TABLE_END, used) and high > 1.01 * low:
        try:
            pieces.append(pack(_core.Table.sample(function, low, high).pieces()))
            low, high = high, 16 * high
        except ContestError:
            if high < 1e-60:
                raise
            # The outputs on which it has been used are sure to be needed again.
            high, used = used if 1.01 * low < used < high else 0.5 * (low + high), 0.0
    return Table(pieces, None)


def _tabulate_counts(function: Function) -> Table:
    values: list[float] = []
    with suppress(ContestError), np.errstate(all="ignore"):
        for count in range(max(_TABLE_COUNTS, int(function._reach)) + 1):
            values.append(function._at(count))
    return Table([], pack([np.array(values)])[0])
