"""A user's function as a part of a stored object."""

import io
import pickle
from collections.abc import Callable
from typing import Any, Self

from .._arrays import Array
from .._errors import ContestError
from .._stored import State, Stored
from ._caller import Caller
from ._count_table import CountTable, tabulate_counts
from ._output_table import Table, tabulate
from ._polyline import Polyline


class _PortablePickler(pickle.Pickler):
    """Refuses what a notebook or a script defines: no other program could load it."""

    def reducer_override(self, obj: object) -> Any:
        if getattr(obj, "__module__", None) in ("__main__", "__mp_main__"):
            raise pickle.PicklingError
        return NotImplemented


def _pickled_whole(function: object) -> bytes | None:
    """The function's own pickle, if other programs can open it."""
    stream = io.BytesIO()
    try:
        _PortablePickler(stream).dump(function)
        pickle.loads(stream.getvalue())
    except Exception:
        return None
    return stream.getvalue()


class Function(Stored):
    """A function of one number. It is pickled whole if it can be, and otherwise as a table.

    `name` and `argument` are the words for it in messages. With `counts`, it takes whole numbers.
    """

    function: Callable[[Any], Any]
    label: str
    _caller: Caller

    def __init__(self, function: object, name: str, argument: str, *, counts: bool = False) -> None:
        if not callable(function):
            raise TypeError(f"{name} must be a function, but it is a {type(function).__name__}")
        label = str(getattr(function, "__name__", type(function).__name__))
        # A user's function of counts is promised integers. A table is far quicker on arrays.
        takes_arrays = not counts or isinstance(function, CountTable)
        caller = Caller(function, name, argument, counts, takes_arrays)
        self._set(function=function, label=label, _caller=caller)

    def __call__(self, points: Array) -> Array:
        return self._caller(points)

    def _table(self) -> Table | CountTable:
        if isinstance(self.function, Table | CountTable):
            return self.function
        return tabulate_counts(self._caller) if self._caller.counts else tabulate(self._caller)

    def _state(self) -> State:
        caller = self._caller
        function = self.function if _pickled_whole(self.function) else self._table()
        words = {"name": caller.name, "argument": caller.argument, "label": self.label}
        return {"function": function, "counts": caller.counts, **words}

    @classmethod
    def _from_state(cls, state: State) -> Self:
        function = cls(state["function"], state["name"], state["argument"], counts=state["counts"])
        return function._set(label=state["label"])

    def __eq__(self, other: object) -> bool:
        """Two functions are equal if they have the same values, as far as a table reaches."""
        if not isinstance(other, Function):
            return NotImplemented
        if self.function == other.function:
            return True
        if isinstance(self.function, Polyline) or isinstance(other.function, Polyline):
            return False
        if (whole := _pickled_whole(self.function)) and whole == _pickled_whole(other.function):
            return True
        try:
            ours, theirs = self._table(), other._table()
            end = min(ours.end, theirs.end)
            return ours == theirs or (
                ours.agrees_with(other, end) and theirs.agrees_with(self, end)
            )
        except ContestError:
            return False

    def __hash__(self) -> int:
        return hash(self._caller.name)
