"""Reading SciPy's distributions by their methods, without importing SciPy."""

from typing import Any

import numpy as np

from . import _core
from ._errors import ContestError
from ._functions import Function

#: The probability beyond the point at which an unbounded right tail is cut.
TAIL = 1e-12


def looks_like_scipy(candidate: object) -> bool:
    """Whether an object has the methods of a classic or of a newer SciPy distribution."""
    inverse = hasattr(candidate, "isf") or hasattr(candidate, "iccdf")
    return inverse and hasattr(candidate, "cdf") and hasattr(candidate, "support")


def name_of(distribution: Any) -> str:
    """The name of the family."""
    family = getattr(distribution, "dist", distribution)
    name = getattr(family, "name", None)
    return name if isinstance(name, str) and name != "Distribution" else type(family).__name__


def _support(distribution: Any) -> tuple[float, float]:
    try:
        low, high = distribution.support()
    except TypeError as error:
        raise TypeError(
            "distribution needs its parameters: pass scipy.stats.beta(2, 5), not scipy.stats.beta"
        ) from error
    if np.size(low) != 1 or np.size(high) != 1:
        raise ContestError("distribution has array parameters; give each parameter one value")
    low, high = np.asarray(low, float).item(), np.asarray(high, float).item()
    if np.isnan(low) or np.isnan(high):
        raise ContestError("distribution has a support of NaN; check that its parameters are valid")
    if low < 0 and not -low < 1e-14 * abs(distribution.median()):
        raise ContestError(
            f"distribution reaches down to {low:g}, but abilities must not be negative; truncate "
            "it at 0, for example with scipy.stats.truncnorm or scipy.stats.truncate"
        )
    return max(low, 0.0), high


def read(distribution: Any) -> tuple[_core.Distribution, list[str]]:
    """The core distribution, and warnings for the user."""
    low, end = _support(distribution)
    family = getattr(distribution, "dist", distribution)
    above = distribution.isf if hasattr(distribution, "isf") else distribution.iccdf
    high, notes = end, []
    if end == np.inf:
        high = np.asarray(above(TAIL), float).item()
        if not np.isfinite(high):
            raise ContestError("distribution has no finite far quantile; truncate its right tail")
        if TAIL * high > 1e-5 * max(
            np.asarray(above(0.5)).item(), np.asarray(above(0.01)).item() / 100
        ):
            notes.append(
                f"the right tail was cut at ability {high:.6g}, with probability {TAIL:g} beyond "
                "it. The tail is so heavy that the mean and the highest outputs depend on the cut: "
                "truncate the distribution yourself."
            )
    kinds = {kind.__name__ for kind in type(family).__mro__}
    if kinds & {"rv_discrete", "DiscreteDistribution"}:
        if hasattr(family, "xk"):
            values = np.asarray(family.xk - family.xk.min() + low, float)
            return _core.Distribution.discrete(values, np.array(family.pk, float))
        if high - low >= _core.MAX_POINTS:
            raise ContestError(
                f"distribution has more values than the limit of {_core.MAX_POINTS:,}"
            )
        values = low + np.arange(round(high - low) + 1.0)
        return _core.Distribution.discrete(values, np.array(distribution.pmf(values), float))[
            0
        ], notes
    if (bins := getattr(family, "_hbins", None)) is not None:
        edges = np.interp(bins, (bins[0], bins[-1]), (low, high))
        masses = np.maximum(np.diff(distribution.cdf(edges)), 0)
        return _core.Distribution.piecewise_uniform(edges, masses)
    hints = np.ravel(above(np.array([0.9, 0.5, 0.1, 1e-3, 1e-6]))).tolist() if end == np.inf else []
    cdf = Function(distribution.cdf, "cdf", "ability")
    core, more = _core.Distribution.from_function(cdf, low, high, hints)
    return core, notes + more
