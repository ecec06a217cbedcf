"""Telling the result of pandas' ``value_counts`` from a column of samples."""

from typing import Any

import numpy as np


def _is_value_counts(series: Any) -> bool:
    """Whether a Series has the name, the numeric labels and the order that tallying leaves."""
    import pandas as pd

    if not isinstance(series, pd.Series) or series.index.nlevels > 1:
        return False
    labels = series.index.get_level_values(0)
    values = np.asarray(series, float)
    if np.asarray(labels).dtype.kind not in "fiub" or not labels.is_unique:
        return False
    if series.name == "count" and (values % 1).any():
        return False
    if series.name == "proportion" and not np.isclose(values.sum(), 1):
        return False
    # A table's column is a view of its two-dimensional block, or has its default row numbers.
    is_column = np.ndim(getattr(series.values, "base", 0)) == 2
    is_numbered = isinstance(labels, pd.RangeIndex) and labels.name is None
    if is_column or is_numbered:
        return False
    is_by_count = series.is_monotonic_decreasing or series.is_monotonic_increasing
    is_by_label = labels.is_monotonic_increasing or labels.is_monotonic_decreasing
    return bool(is_by_count or is_by_label or labels.name is not None or labels.dtype.kind == "f")


def mistaken_for_samples(samples: object) -> list[str]:
    """A warning if `samples` holds the counts of abilities and not the abilities."""
    name = getattr(samples, "name", None)
    if not (isinstance(name, str) and name in ("count", "proportion")):
        return []
    if not _is_value_counts(samples):
        return []
    return [
        "samples looks like the result of value_counts(), so its counts were read as abilities. "
        "If the abilities are its index, call "
        "Distribution.from_samples(counts.index, weights=counts). "
        "If the counts are the abilities, pass counts.to_numpy()."
    ]
