"""The package's error and warning."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class ContestError(ValueError):
    """Bad input. The message names the argument, what arrived and what would work.

    Examples
    --------
    >>> try:
    ...     cd.Distribution.uniform().quantile(2)
    ... except cd.ContestError as error:
    ...     print(error)
    u is 2.0; a quantile must lie between 0 and 1
    """


class ContestWarning(UserWarning):
    """Input was repaired in a way that you could notice, or a threshold cannot be reached.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     design = cd.optimal_rank_order(cd.Distribution.uniform(), 3, cd.BinaryThreshold(5))
    >>> caught[0].category.__name__, design.value
    ('ContestWarning', 0.0)
    """


class TextError(ContestError, TypeError):
    """Text where numbers belong: a wrong type, and usually a flaw in the data too."""


def warn(messages: Iterable[str]) -> None:
    """Issue each message as a warning that points at the user's own line."""
    for message in messages:
        frame: FrameType | None = sys._getframe()
        level = 1
        while frame and frame.f_globals.get("__name__", "").startswith("contestdesign."):
            frame, level = frame.f_back, level + 1
        warnings.warn(message, ContestWarning, stacklevel=level)
