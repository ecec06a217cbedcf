"""Short, distinct names for the things in a table or a legend."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from .._errors import ContestError
from .._model._any_contest import AnyContest
from .._model._distribution import Distribution
from ._design import Design, as_contest

Contests: TypeAlias = Iterable[AnyContest | Design[Any]] | Mapping[Any, AnyContest | Design[Any]]

#: A label this long, with a number after it, leaves room for some columns in a line of 80.
_LONGEST = 46
#: A part of a label needs this much room to say anything.
_LONGEST_PART = 30


def shortened(text: str, longest: int = _LONGEST) -> str:
    """The text, cut after a whole word if it is too long."""
    if len(text) <= longest:
        return text
    start = text[: longest - 1]
    return f"{start.rpartition(' ')[0] or start} …"


def numbered(names: Sequence[str]) -> list[str]:
    """The names, with a number after each that occurs more than once."""
    totals = Counter(names)
    seen: Counter[str] = Counter()
    distinct = []
    for name in names:
        seen[name] += 1
        distinct.append(f"{name} #{seen[name]}" if totals[name] > 1 else name)
    return distinct


def name_of(thing: object) -> str:
    """A contest, a distribution, an objective or a cost, in a few words."""
    if isinstance(thing, Distribution):
        return thing._in_brief()
    if isinstance(thing, AnyContest):
        _, _, arguments = repr(thing).partition("(")
        return f"{thing._family.lower()}: {arguments.removesuffix(')')}"
    return str(getattr(thing, "__name__", thing))


def _default_labels(contests: list[AnyContest]) -> list[str]:
    """Each contest's rule, and its abilities, cost and options where those differ."""
    rules = [name_of(contest) for contest in contests]
    if len({contest.n for contest in contests}) == 1:
        rules = [rule.replace(f" n={contests[0].n},", "", 1) for rule in rules]
    options = [contest._options.in_repr() for contest in contests]
    aspects = [
        [rule.removesuffix(given) for rule, given in zip(rules, options, strict=True)],
        [contest._abilities_in_brief() for contest in contests],
        [contest._handicaps_in_brief() for contest in contests],
        ["linear cost" if c.cost is None else name_of(c.cost) for c in contests],
        *zip(*(contest._options.in_brief() for contest in contests), strict=True),
    ]
    telling = [names for names in aspects if len(set(names)) > 1] or [rules]
    longest = max(_LONGEST // len(telling), _LONGEST_PART)
    brief = [[shortened(name, longest) for name in names] for names in telling]
    return numbered(["; ".join(names) for names in zip(*brief, strict=True)])


def _contest_at(key: object, item: object) -> AnyContest:
    if not isinstance(item, AnyContest | Design):
        kind = type(item).__name__
        raise TypeError(f"contests[{key!r}] must be a contest or a Design, but it is a {kind}")
    return as_contest(item)


def labelled(contests: Any) -> list[tuple[Hashable, AnyContest]]:
    """Each contest with its label: its key in a dict or a Series, or else its description."""
    is_table = hasattr(contests, "columns")
    if is_table or isinstance(contests, str | bytes) or not isinstance(contests, Iterable):
        hint = "; pass its column, as in table['contest']" if is_table else ""
        if isinstance(contests, AnyContest | Design):
            hint = "; put it in a list"
        raise TypeError(
            "contests must be a list or a dict of contests or designs, but it is a "
            f"{type(contests).__name__}{hint}"
        )
    entries: list[tuple[Hashable, AnyContest]]
    if hasattr(contests, "items"):
        entries = [(key, _contest_at(key, item)) for key, item in contests.items()]
    else:
        found = [_contest_at(i, item) for i, item in enumerate(contests)]
        entries = list(zip(_default_labels(found), found, strict=True))
    if not entries:
        raise ContestError("contests is empty; give it at least one contest or design")
    return entries
