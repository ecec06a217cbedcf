"""The share of designs that are certified, for scores that are not concave.

The problems are those of `tests/nonconcave.py`, so that folder must be on the path.
"""

import time
import warnings
from typing import Any

import numpy as np
from nonconcave import KINDS, REFERENCES, random_case, solve
from timing import duration

import contestdesign as cd

RANDOM_CASES = 400
NAMES = "Logistic", "Grade bands", "Convex", "Linear threshold with `PowerCost(2)`"


def measure(family: str, case: dict[str, Any]) -> tuple[bool, float, float]:
    """Whether the design is certified, its gap, and its seconds."""
    start = time.perf_counter()
    design = solve(family, case)
    return design.certified, design.gap, time.perf_counter() - start


def row(name: str, cases: list[dict[str, Any]]) -> None:
    """One line, for both families together."""
    results = [[measure(family, case) for case in cases] for family in ("rank_order", "all_pay")]
    certified, gaps, times = np.moveaxis(np.array(results), 2, 0)
    shares = [f"{share:.0%}" for share in certified.mean(axis=1)]
    spent = [duration(seconds) for seconds in (np.median(times), times.max())]
    cells = [name, str(len(cases)), *shares, f"{gaps.max():.2%}", *spent]
    print("| " + " | ".join(cells) + " |", flush=True)


if __name__ == "__main__":
    # A random level may be out of everyone's reach.
    warnings.simplefilter("ignore", cd.ContestWarning)
    print("\n| Score | Problems | Certified, rank order | All-pay | Worst gap | Median | Longest |")
    print("| --- | --- | --- | --- | --- | --- | --- |")
    for kind, name in zip(KINDS, NAMES, strict=True):
        row(name, [case for case in REFERENCES if case["kind"] == kind])
    row("Random, of all four kinds", [random_case(seed) for seed in range(RANDOM_CASES)])
