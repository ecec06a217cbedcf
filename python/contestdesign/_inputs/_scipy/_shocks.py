"""SciPy's continuous distributions as luck, which may be negative."""

from typing import Any

import numpy as np

from ..._errors import ContestError
from .._functions import Function
from ._tails import TAIL

_QUARTILES = np.array([0.25, 0.5, 0.75])


def normal_deviation(law: Any) -> float | None:
    """The standard deviation of one of SciPy's normal distributions, and None for any other."""
    kind = type(getattr(law, "dist", law))
    if not kind.__module__.startswith("scipy."):
        return None
    if kind.__name__ == "norm_gen":
        return float(law.std())
    if kind.__name__ in ("Normal", "StandardNormal"):
        return float(law.standard_deviation())
    return None


def landmarks(law: Any, low: float, high: float) -> list[float]:
    """The lower end, the three quartiles and the upper end. An unbounded tail is cut."""
    is_classic = hasattr(law, "isf")
    below, above = (
        Function(inverse, "the inverse of the cdf", "probability")
        for inverse in ((law.ppf, law.isf) if is_classic else (law.icdf, law.iccdf))
    )
    tail = np.array([TAIL])
    start = low if np.isfinite(low) else below(tail).item()
    end = high if np.isfinite(high) else above(tail).item()
    if not np.isfinite([start, end]).all():
        raise ContestError("distribution has no finite far quantile; truncate its tails")
    return [start, *below(_QUARTILES).tolist(), end]
