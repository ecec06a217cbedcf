"""Draw the README's picture: to docs/contests.png, or to the path given."""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import contestdesign as cd

abilities, n, goal = cd.Distribution.uniform(), 8, cd.LinearThreshold(0.02, 0.32)
table = cd.compare(abilities, n, goal).drop(index="best simple")

figure = Figure(figsize=(9, 3.8), layout="constrained")
left, right = figure.subplots(1, 2, width_ratios=[2, 1])
colours = []
for name, contest in table["contest"].items():
    first = len(left.lines)
    contest.plot(left, goal, label=name)
    colours.append(left.lines[first].get_color())
left.set_title(f"What each of {n} players produces", loc="left")

bars = right.bar(
    ["winner-\ntake-all", "best\nrank order", "best\nall-pay"], table["value"], color=colours
)
right.bar_label(bars, fmt="%.3f", padding=2)
right.set(ylabel="total output between the thresholds", ymargin=0.1)
right.set_title("What the designer gets", loc="left")
for ax in left, right:
    ax.spines[["top", "right"]].set_visible(False)

path = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[1] / "docs" / "contests.png"
figure.savefig(path, dpi=130, metadata={"Software": None})
print(f"Saved {path}.")
