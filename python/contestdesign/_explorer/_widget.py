"""The controls behind `explore`, and what they show."""

import io
import math
import re
import warnings
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets  # type: ignore[import-untyped]
from matplotlib.figure import Figure

from .. import plots
from .._errors import ContestError, ContestWarning
from .._model._contest import Contest
from .._model._distribution import Distribution
from .._model._objectives import BinaryThreshold, LinearThreshold, Objective, TopOutput, TotalOutput
from .._model._rank_order import RankOrderContest
from .._show import _html
from .._show._curves import top_ability
from .._show._words import amount
from .._solve._design import optimal_all_pay, optimal_rank_order
from .._tolerances import SAME_VALUE

_RANK_ORDER, _ALL_PAY, _OWN = "best rank order", "best all-pay", "your prizes"
#: Sliders are not stretched beyond these lengths, so that they can be scaled back without overflow.
_SHORTEST_SLIDER, _LONGEST_SLIDER = 1e-100, 1e100


def _distributions(own: Distribution | None) -> list[tuple[str, Distribution]]:
    humps = [Distribution.beta(4, 12), Distribution.beta(16, 4)]
    built_in = [
        ("uniform", Distribution.uniform()),
        ("mostly weak: beta(2, 5)", Distribution.beta(2, 5)),
        ("mostly strong: beta(5, 2)", Distribution.beta(5, 2)),
        ("two humps", Distribution.mixture(humps, [3, 1])),
        ("two types: 0.4 and 1", Distribution.discrete([0.4, 1], [3, 1])),
    ]
    return built_in if own is None else [(f"yours: {own._label}", own), *built_in]


def _read_prizes(typed: str) -> list[float]:
    """Numbers or fractions, between commas or spaces."""
    prizes = []
    for word in re.findall(r"[^\s,;\[\]]+", typed):
        if re.fullmatch(r"0\d\d", word):
            raise ContestError("a comma separates prizes, so write 1000 and not 1,000")
        above, slash, below = word.partition("/")
        try:
            prizes.append(float(above) / float(below if slash else 1))
        except (ValueError, ZeroDivisionError):
            raise ContestError(f"{word!r} is not a number; type, say, 0.5, 1/3, 0.1") from None
    if not prizes:
        raise ContestError("there are none; type them from first place down")
    return prizes


def _table(contests: dict[str, Contest], objective: Objective) -> str:
    values = {name: contest.value(objective) for name, contest in contests.items()}
    best = values[_RANK_ORDER]
    rows = [["", "Value", "Against best rank order", "Rule"]]
    for name, contest in contests.items():
        share = f"{values[name] / best:.1%}" if best > 0 else "–"
        rows.append([name, amount(values[name]), share, contest.describe()])

    def line(tag: str, cells: list[str]) -> str:
        styles = [f"{_html.CELL};white-space:nowrap", *[_html.CELL] * 3]
        pairs = zip(styles, map(_html.text, cells), strict=True)
        return f"<tr>{''.join(f'<{tag} style={s!r}>{cell}</{tag}>' for s, cell in pairs)}</tr>"

    body = line("th", rows[0]) + "".join(line("td", row) for row in rows[1:])
    return f'<table {_html.PLAIN_TEXT} style="{_html.TABLE};line-height:1.4">{body}</table>'


def _picture(contests: dict[str, Contest], objective: Objective) -> bytes:
    # A bare Figure stays out of pyplot, which would show it again under the cell.
    figure = Figure(figsize=(9, 3.8), layout="constrained")
    left, right = figure.subplots(1, 2, width_ratios=[3, 2])
    for name, contest in contests.items():
        style = "--" if name == _OWN else "-"
        contest.plot(left, objective, label=name, linestyle=style)
        plots.expected_prize(contest, right, linestyle=style)
    # Under the axes, the legend neither hides a curve nor hops about as a slider moves.
    if legend := left.get_legend():
        labels = [text.get_text() for text in legend.get_texts()]
        handles = [handle for handle in legend.legend_handles if handle]
        figure.legend(handles, labels, loc="outside lower center", ncols=4, frameon=False)
        legend.remove()
    image = io.BytesIO()
    figure.savefig(image, format="png", dpi=110)
    return image.getvalue()


def _show(widget: Any, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


class Explorer:
    """The controls, and the callbacks that keep the results in step with them."""

    def __init__(self, abilities: Distribution | None) -> None:
        def control(kind: Callable[..., Any], description: str, **options: Any) -> Any:
            style, layout = {"description_width": "10em"}, {"width": "29em"}
            return kind(description=description, style=style, layout=layout, **options)

        goals: dict[str, Callable[[], Objective]] = {
            "linear threshold": lambda: LinearThreshold(self.low.value, self.high.value),
            "binary threshold": lambda: BinaryThreshold(self.threshold.value),
            "total output": TotalOutput,
            "highest output": TopOutput,
        }
        limits = [("budget for all players", "budget"), ("most for one player", "max_prize")]
        self.abilities = control(widgets.Dropdown, "Abilities", options=_distributions(abilities))
        self.n = control(widgets.IntSlider, "Players", value=3, min=1, max=100)
        self.limit = control(widgets.Dropdown, "Limit", options=limits)
        self.amount = control(widgets.FloatText, "Amount", value=1)
        self.objective = control(widgets.Dropdown, "Objective", options=list(goals.items()))
        self.low, self.high, self.threshold = (
            control(widgets.FloatSlider, name, value=value, max=1, readout_format=".3g")
            for name, value in (
                ("Lower threshold", 0.01),
                ("Upper threshold", 0.15),
                ("Threshold", 0.15),
            )
        )
        self.own = control(widgets.Checkbox, "Try your own prizes")
        self.prizes = control(widgets.Text, "Your prizes", value="0.6, 0.4")
        self.prizes.continuous_update = False
        self.message, self.results = widgets.HTML(), widgets.HTML(layout={"max_width": "70em"})
        self.picture = widgets.Image(format="png", layout={"width": "100%", "max_width": "70em"})

        setting = [self.abilities, self.n, self.limit, self.amount]
        goal = [self.objective, self.low, self.high, self.threshold, self.own, self.prizes]
        controls = widgets.HBox(
            [widgets.VBox(setting), widgets.VBox(goal)], layout={"flex_flow": "row wrap"}
        )
        self.widget = widgets.VBox([controls, self.message, self.picture, self.results])
        self._busy = False
        for each in setting + goal:
            each.observe(self.update, "value")
        self.update()

    def update(self, change: object = None) -> None:
        """Solve for the present setting, and show the answer or what is wrong with the setting."""
        if self._busy:
            return
        self._busy = True
        try:
            self._fit_controls()
            self._show_results()
        finally:
            self._busy = False

    def _fit_controls(self) -> None:
        """Show the controls that matter, and stretch the sliders over the possible outputs."""
        for slider in self.low, self.high:
            _show(slider, self.objective.label == "linear threshold")
        _show(self.threshold, self.objective.label == "binary threshold")
        _show(self.prizes, self.own.value)
        ability = top_ability(self.abilities.value._population())
        top_output = float(f"{ability * self.amount.value:.2g}")
        if _SHORTEST_SLIDER < top_output < _LONGEST_SLIDER:
            for slider in self.low, self.high, self.threshold:
                value = float(f"{slider.value * top_output / slider.max:.12g}")
                slider.step = 10.0 ** math.floor(math.log10(top_output)) / 200
                slider.max = top_output
                slider.value = value

    def _own_contest(self) -> RankOrderContest:
        prizes = _read_prizes(self.prizes.value)
        contest = RankOrderContest(self.abilities.value, self.n.value, prizes)
        spent, words = sum(prizes), "they add up to"
        if self.limit.value == "max_prize":
            spent, words = prizes[0], "the first is"
        if spent > self.amount.value * (1 + SAME_VALUE):
            limit = amount(self.amount.value)
            raise ContestError(f"{words} {amount(spent)}, past the limit of {limit}")
        return contest

    def _solve(self, objective: Objective, notes: list[str]) -> dict[str, Contest]:
        setting = self.abilities.value, self.n.value, objective
        limit = {self.limit.value: self.amount.value}
        contests: dict[str, Contest] = {}
        for name, solver in (_RANK_ORDER, optimal_rank_order), (_ALL_PAY, optimal_all_pay):
            with warnings.catch_warnings(record=True) as caught:
                warnings.simplefilter("always", ContestWarning)
                design = solver(*setting, **limit)
            contests[name] = design.contest
            notes += [f"{name.capitalize()}: {warning.message}" for warning in caught]
            if not design.certified:
                notes.append(f"{name.capitalize()}: proven only to within {design.gap:.2%}")
        if self.own.value:
            try:
                contests[_OWN] = self._own_contest()
            except ContestError as error:
                notes.append(f"Your prizes: {error}")
        return contests

    def _show_results(self) -> None:
        notes: list[str] = []
        try:
            objective = self.objective.value()
            contests = self._solve(objective, notes)
            results, picture = _table(contests, objective), _picture(contests, objective)
        except ContestError as error:
            notes.append(f"This setting is impossible: {error}")
            results, picture = "", b""
        self.results.value, self.picture.value = results, picture
        _show(self.picture, bool(picture))
        self.message.value = "".join(
            f'<div role="alert" {_html.PLAIN_TEXT} style="border-left:3px solid #D55E00;'
            f'padding-left:10px;margin:4px 0;line-height:1.4">{_html.text(note)}</div>'
            for note in notes
        )
