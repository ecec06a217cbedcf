"""The package's error and warning."""

import sys
import warnings
from collections.abc import Iterable
from types import FrameType


class ContestError(ValueError):
    """Bad input. The message names the argument, what arrived and what would work."""


class ContestWarning(UserWarning):
    """Input was repaired in a way that you could notice, or a threshold cannot be reached."""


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
