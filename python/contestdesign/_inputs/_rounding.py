"""Allowing for outputs that were rounded to single or half precision."""

from collections.abc import Callable
from typing import Any

import numpy as np

from .._arrays import Array


def _step(dtype: Any) -> float:
    """The relative spacing of a NumPy or pandas type, if that is coarser than a float's."""
    plain = getattr(dtype, "numpy_dtype", dtype)
    is_coarse = isinstance(plain, np.dtype) and plain.kind == "f" and plain.itemsize < 8
    return float(np.finfo(plain).eps) if is_coarse else 0.0


def _steps(values: Any) -> Any:
    """The spacing of each value, in a shape that broadcasts to theirs."""
    if type(values) in (float, int):
        return 0.0
    if isinstance(values, list | tuple):
        steps = [_steps(item) for item in values]
        if all(isinstance(step, float) and step == 0 for step in steps):
            return 0.0
        return [np.broadcast_to(step, np.shape(x)) for step, x in zip(steps, values, strict=True)]
    if hasattr(values, "columns") and hasattr(values, "dtypes"):
        return [_step(dtype) for dtype in values.dtypes]
    return _step(getattr(values, "dtype", None)) or _step(np.asarray(values).dtype)


def raised_to_levels(given: object, outputs: Array, levels: Callable[[], list[float]]) -> Array:
    """The outputs, where each that misses a level only by the rounding of its type is at it."""
    steps = np.asarray(_steps(given))
    if not steps.any():
        return outputs
    ladder = np.concatenate([[-np.inf], np.sort(levels())])
    reached: Array = ladder[np.searchsorted(ladder, outputs * (1 + steps), side="right") - 1]
    return np.maximum(outputs, reached)
