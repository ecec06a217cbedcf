"""An order for the objects that label a table's rows, which pandas needs to group by them."""

from functools import total_ordering
from typing import Self, TypeAlias

from ._shown import Shown

#: The kind of object, its parameters, and its name.
SortKey: TypeAlias = tuple[str, tuple[float, ...], str]


@total_ordering
class Sortable(Shown):
    """An object that sorts by its kind and its parameters. The order has no economic meaning."""

    def _sort_key(self) -> SortKey:
        raise NotImplementedError

    def _wins_tie(self, other: Self) -> bool:
        """Whether it comes before another with the same key. Equal objects never do."""
        return False

    def __lt__(self, other: Self) -> bool:
        if not isinstance(other, Sortable):
            return NotImplemented
        ours, theirs = self._sort_key(), other._sort_key()
        if ours != theirs:
            return ours < theirs
        return self is not other and self._wins_tie(other)
