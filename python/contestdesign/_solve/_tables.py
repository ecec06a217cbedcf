"""Many designs at once, as pandas tables."""

from __future__ import annotations

import itertools
import math
import os
import threading
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor, wait
from typing import TYPE_CHECKING, Any

import numpy as np

from .._bindings import _core
from .._errors import ContestError
from .._inputs import _coerce, _scipy
from .._model._distribution import Distribution, as_distribution
from .._model._objectives import Objective
from .._model._rank_order import RankOrderContest
from ._design import Design, optimal_all_pay, optimal_rank_order

if TYPE_CHECKING:
    import pandas as pd

_FIELDS = "value", "mean_score", "upper_bound", "gap", "certified", "contest"
#: The most rows in a sweep.
_MAX_ROWS = 10_000_000


def compare(abilities: Distribution, n: int, objective: Objective, **limits: Any) -> pd.DataFrame:
    """Winner-take-all beside the best simple, rank-order and all-pay contests.

    Parameters
    ----------
    abilities : Distribution
        One of SciPy's will do too.
    n : int
        The number of players.
    objective : objective
        The goal, such as ``TotalOutput()``.
    **limits
        The solvers' ``budget``, ``max_prize``, ``cost`` and ``tol``.

    Returns
    -------
    pandas.DataFrame
        A row for each family, with the fields of its `Design`. Each bound is for the row's own
        family; winner-take-all is a family of one. ``share_of_best`` is the row's value over the
        highest, and is left out if a value is negative.

    Raises
    ------
    ContestError
        If `n`, a limit or `tol` is out of range, or a score or a cost fails or falls.

    Examples
    --------
    >>> table = cd.compare(cd.Distribution.uniform(), 3, cd.LinearThreshold(0.01, 0.15))
    >>> table["mean_score"].round(5).tolist()
    [0.08342, 0.08342, 0.08411, 0.10557]
    """
    import pandas as pd

    abilities = as_distribution(abilities)
    all_pay = optimal_all_pay(abilities, n, objective, **limits)
    prize = _coerce.top_prize(all_pay.contest._limits)
    winner = RankOrderContest(abilities, n, [prize], cost=limits.get("cost"))
    value = winner.value(objective)
    rows = {"winner-take-all": [value, winner.mean_score(objective), value, 0.0, True, winner]}
    designs: dict[str, Design[Any]] = {
        "best simple": optimal_rank_order(abilities, n, objective, simple=True, **limits),
        "best rank order": optimal_rank_order(abilities, n, objective, **limits),
        "best all-pay": all_pay,
    }
    rows |= {name: [getattr(design, f) for f in _FIELDS] for name, design in designs.items()}
    table = pd.DataFrame(list(rows.values()), index=list(rows), columns=list(_FIELDS))
    best = table["value"].max()
    if table["value"].min() >= 0:
        table.insert(2, "share_of_best", table["value"] / best if best > 0 else 1.0)
    return table


def _is_swept(value: object) -> bool:
    single = isinstance(value, str | bytes | Mapping) or getattr(value, "ndim", 1) == 0
    return isinstance(value, Iterable) and not single


def _options(name: str, value: Any) -> list[Any]:
    options = list(itertools.islice(value, _MAX_ROWS + 1)) if _is_swept(value) else [value]
    if not options:
        raise ContestError(f"{name} is empty; give it at least one value")
    # Read a SciPy distribution once, not once for each row.
    return [as_distribution(x) if _scipy.looks_like_scipy(x) else x for x in options]


def _name_failure(error: Exception, arguments: Mapping[str, Any]) -> Exception:
    """The error, saying which combination caused it."""
    plain = {name: x.item() if isinstance(x, np.generic) else x for name, x in arguments.items()}
    where = "sweep failed at " + ", ".join(f"{name}={x!r}" for name, x in plain.items())
    if isinstance(error, ContestError) or type(error) in (TypeError, ValueError):
        named = type(error)(f"{where}: {error}")
        named.__cause__ = error
        return named
    error.add_note(where)
    return error


def _solve_all(
    solver: Callable[..., Any], rows: list[dict[str, Any]], progress: bool
) -> list[Design[Any]]:
    """Call the solver on threads, which run together because the core releases the GIL."""
    from tqdm import tqdm

    designs: dict[int, Design[Any]] = {}
    failures: dict[int, Exception] = {}
    stop, lock = threading.Event(), threading.Lock()
    queue: Iterator[int] = iter(range(len(rows)))

    def work() -> None:
        _core.stop_when(stop.is_set)
        try:
            # Rows already begun are finished, so the first failure is the same in every run.
            while not (stop.is_set() or failures):
                with lock:
                    if (i := next(queue, None)) is None:
                        return
                try:
                    designs[i] = solver(**rows[i])
                    if not isinstance(designs[i], Design):
                        raise TypeError("solver must return a Design, as optimal_rank_order does")
                except Exception as error:
                    failures[i] = error
        finally:
            _core.stop_when(None)

    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers, bar = min(cores or 1, len(rows)), None
    with ThreadPoolExecutor(workers) as pool:
        try:
            futures = [pool.submit(work) for _ in range(workers)]
            while wait(futures, timeout=0.2 if bar is not None else 0.7).not_done:
                bar = (
                    tqdm(total=len(rows), unit="design", disable=not progress)
                    if bar is None
                    else bar
                )
                bar.update(len(designs) - bar.n)
            for future in futures:
                future.result()
        finally:
            stop.set()
            if bar is not None:
                bar.update(len(designs) - bar.n)
                bar.close()
    if failures:
        raise _name_failure(failures[min(failures)], rows[min(failures)])
    return [designs[i] for i in range(len(rows))]


def sweep(solver: Callable[..., Any], *, progress: bool = True, **arguments: Any) -> pd.DataFrame:
    """Solve every combination of the arguments, on all cores.

    Parameters
    ----------
    solver : callable
        A function that returns a `Design`, such as `optimal_rank_order`.
    progress : bool
        Whether a long run shows a bar.
    **arguments
        The solver's arguments. One that is a list, range, array or other iterable is swept; the
        last one varies fastest.

    Returns
    -------
    pandas.DataFrame
        A row for each combination. It has a column for each argument, then the fields of each
        `Design`, and the ``design`` itself.

    Raises
    ------
    ContestError
        If an argument is empty, there are too many rows, or the solver refuses a combination, which
        the message names.

    Examples
    --------
    >>> uniform, goal = cd.Distribution.uniform(), cd.TotalOutput()
    >>> table = cd.sweep(cd.optimal_rank_order, abilities=uniform, n=[3, 4, 9], objective=goal)
    >>> table["value"].round(9).tolist()
    [0.5, 0.6, 0.8]
    """
    import pandas as pd

    if not callable(solver):
        raise TypeError("solver must be a function, such as optimal_rank_order")
    options = {name: _options(name, value) for name, value in arguments.items()}
    if (count := math.prod(map(len, options.values()))) > _MAX_ROWS:
        raise ContestError(f"sweep has {count:,} or more rows, past the limit of {_MAX_ROWS:,}")
    rows = [dict(zip(options, row, strict=True)) for row in itertools.product(*options.values())]
    designs = _solve_all(solver, rows, progress)
    columns = {name: [row[name] for row in rows] for name in options}
    columns |= {field: [getattr(design, field) for design in designs] for field in _FIELDS}
    return pd.DataFrame({**columns, "design": designs})
