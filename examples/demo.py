"""Solve the paper's running example from a NumPy grid, print the contests and save demo.png."""

import textwrap

import numpy as np
from matplotlib.figure import Figure

import contestdesign as cd

v = np.linspace(0, 1, 1001)
abilities = cd.Distribution.from_grid(v, cdf=v, pdf=np.ones_like(v))
goal = cd.LinearThreshold(0.01, 0.15)
table = cd.compare(abilities, n=3, objective=goal, budget=1)

print("Three players with uniform abilities compete for a budget of 1.")
print(f"Output counts between {goal.low} and {goal.high}.\n")
print(table.drop(columns="contest").to_string(float_format="{:.6f}".format))
for name, contest in table["contest"].items():
    print(f"\n{name}\n{textwrap.indent(textwrap.fill(contest.describe(), 86), '  ')}")

figure = Figure(layout="constrained")
ax = figure.subplots()
for name in "winner-take-all", "best rank order", "best all-pay":
    label = f"{name}: mean score {table.loc[name, 'mean_score']:.4f}"
    table.loc[name, "contest"].plot(ax, goal, label=label)
figure.savefig("demo.png", dpi=150)
print("\nSaved the equilibria in demo.png.")
