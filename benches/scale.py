"""Time and memory as the input grows, each case in a process of its own. Needs Linux."""

import multiprocessing
import resource
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from timing import duration

import contestdesign as cd

D = cd.Distribution
GOALS: dict[str, Any] = {
    "total output": cd.TotalOutput(),
    "top 10": cd.TopOutput(10),
    "binary threshold": cd.BinaryThreshold(0.3),
    "linear threshold": cd.LinearThreshold(0.05, 0.5),
    "concave score": cd.Score(np.sqrt),
    "S-shaped score": cd.Score(lambda b: 1 / (1 + np.exp(5 - 20 * b))),
}


def solve(solver: Callable[..., Any], goal: str, n: int) -> Callable[[], object]:
    """Beta(2, 3) abilities, and a budget of 0.1 a player."""
    return partial(solver, D.beta(2, 3), n, GOALS[goal], budget=0.1 * n)


def distinct_prizes(n: int) -> Callable[[], object]:
    """An equilibrium in which every rank has its own prize."""
    return partial(cd.RankOrderContest, D.beta(2, 3), n, np.linspace(1, 0, n) ** 2)


def grid(points: int) -> Callable[[], object]:
    """A CDF and a PDF."""
    v = np.linspace(0, 1, points)
    return partial(D.from_grid, v, v * v, 2 * v)


def samples(size: int) -> Callable[[], object]:
    """Continuous draws."""
    return partial(D.from_samples, np.random.default_rng(0).random(size))


def measure(prepare: Callable[[int], Callable[[], object]], size: int) -> tuple[float, float]:
    """The least seconds of up to five calls, and the peak MiB of the whole process."""
    work, times = prepare(size), []
    while len(times) < 5 and sum(times) < 3:
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024


def row(name: str, prepare: Callable[[int], Callable[[], object]], size: int) -> None:
    """One line: the cost at `size`, and its ratio to the cost at a tenth of that."""
    with multiprocessing.get_context("spawn").Pool(1, maxtasksperchild=1) as pool:
        small, large = (pool.apply(measure, (prepare, each)) for each in (size // 10, size))
    ratios = f"{large[0] / small[0]:.1f} | {large[1] / small[1]:.1f}"
    print(f"| {name} | {duration(large[0])} | {large[1]:.0f} MiB | {ratios} |", flush=True)


if __name__ == "__main__":
    print("\n| Work | Time | Peak memory | Time ratio | Memory ratio |")
    print("| --- | --- | --- | --- | --- |")
    for family, solver in ("rank order", cd.optimal_rank_order), ("all-pay", cd.optimal_all_pay):
        for goal in GOALS:
            row(f"10⁶ players, {family}, {goal}", partial(solve, solver, goal), 10**6)
    row("10⁶ distinct prizes", distinct_prizes, 10**6)
    row("10⁷ grid points", grid, 10**7)
    row("10⁷ samples", samples, 10**7)
