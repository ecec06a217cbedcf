"""A bar for a long search."""

from __future__ import annotations

import math
import threading
import time
from typing import TYPE_CHECKING, NoReturn

from .._bindings import _core

if TYPE_CHECKING:
    from tqdm import tqdm

#: A run shows a bar once it has taken this many seconds.
LONG_RUN = 1.0


class SearchProgress:
    """While it is open, a long search shows the work that it has spent and the gap that is left.

    The bar is gone afterwards. The threads of a sweep show none, since the sweep has its own.
    """

    def __enter__(self) -> None:
        self._bar: tqdm[NoReturn] | None = None
        self._start = time.monotonic()
        is_main = threading.current_thread() is threading.main_thread()
        self._outer = _core.report_to(self._show if is_main else None)

    def __exit__(self, *error: object) -> None:
        _core.report_to(self._outer)
        if self._bar is not None:
            self._bar.close()

    def _show(self, spent: float, gap: float) -> None:
        if time.monotonic() - self._start < LONG_RUN:
            return
        done, note = min(spent, 1), f"gap {gap:.2%}" if math.isfinite(gap) else ""
        if self._bar is None:
            from tqdm import tqdm

            shape = "Searching: {percentage:3.0f}% of the most work |{bar}| {elapsed}{postfix}"
            self._bar = tqdm(
                total=1, initial=done, postfix=note, leave=False, bar_format=shape, miniters=0
            )
        self._bar.set_postfix_str(note, refresh=False)
        self._bar.update(done - self._bar.n)
