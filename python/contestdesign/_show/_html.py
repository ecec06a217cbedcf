"""How objects appear in a notebook.

A view sets no text or background colour, so it follows the theme. Views are built from plain
text, and `_card` escapes all of it.
"""

import math
from html import escape

from .._inputs._functions import Function
from .._model._all_pay import AllPayContest
from .._model._contest import Contest
from .._model._cost import PowerCost
from .._model._distribution import Distribution
from .._model._objectives import BinaryThreshold, LinearThreshold, Objective, Score, TopOutput
from .._model._rank_order import RankOrderContest
from .._model._simulation import Simulation
from .._solve._design import Design
from . import _words
from ._words import amount

Rows = dict[str, str]

#: These classes stop MathJax from reading a user's dollar signs as mathematics.
PLAIN_TEXT = 'class="tex2jax_ignore mathjax_ignore"'
CELL = "text-align:left;vertical-align:top;padding:2px 14px 2px 0;border:none"
TABLE = "border-collapse:collapse;table-layout:auto;margin:0;color:inherit;font-size:inherit"

_MOST_INTERVALS = 4


def text(words: str) -> str:
    """Plain text as HTML, with its line breaks."""
    return escape(words).replace("\n", "<br>")


def _card(title: str, rows: Rows) -> str:
    body = "".join(
        f'<tr style="background:none"><th scope="row" style="{CELL};font-weight:normal;'
        f'opacity:0.75;white-space:nowrap">{text(name)}</th>'
        f'<td style="{CELL}">{text(value)}</td></tr>'
        for name, value in rows.items()
    )
    return (
        f'<div {PLAIN_TEXT} style="max-width:46em;margin:4px 0;padding:2px 0 2px 12px;'
        'border-left:3px solid #56B4E9;line-height:1.4">'
        f'<div style="font-weight:bold;margin-bottom:4px">{text(title)}</div>'
        f'<table style="{TABLE}">{body}</table></div>'
    )


def _intervals(pairs: list[tuple[float, float]]) -> str:
    shown = pairs[:_MOST_INTERVALS]
    parts = [amount(a) if a == b else f"{amount(a)} to {amount(b)}" for a, b in shown]
    more = len(pairs) - len(shown)
    return "; ".join(parts) + (f"; and {more:,} more" if more else "")


def _abilities(abilities: Distribution) -> str:
    return f"{abilities._label} ({_intervals([abilities.support])})"


def _distribution(abilities: Distribution) -> Rows:
    ironed = abilities.ironed_intervals
    return {
        "Support": _intervals([abilities.support]),
        "Mean": amount(abilities.mean),
        "Quartiles": "; ".join(map(amount, abilities.quantile([0.25, 0.5, 0.75]))),
        "Regular": f"no: ironed on {_intervals(ironed)}" if ironed else "yes",
    }


def _goal(objective: Objective) -> tuple[str, str]:
    """What the value is the expectation of, and what the mean score is."""
    match objective:
        case BinaryThreshold(threshold=threshold, _utility=utility):
            count = f"the number of players whose output is at least {amount(threshold)}"
            name = f" ({utility.label})" if isinstance(utility, Function) else ""
            goal = count if utility is None else f"a utility{name} of {count}"
            return goal, "the chance that one player succeeds"
        case LinearThreshold(low=low, high=high):
            span = f"above {amount(low)}"
            if high < math.inf:
                span = f"between {amount(low)} and {amount(high)}"
            return f"the total of each player's output {span}", "mean output, clipped to that range"
        case Score(_function=function):
            return f"the total of {function.label}(output) over the players", "one player's score"
        case TopOutput(k=1):
            return "the highest output", "the highest output"
        case TopOutput(k=k):
            return f"the total of the {k:,} highest outputs", "the mean of those outputs"
    return "the total of all outputs", "one player's output"


def _cost(cost: PowerCost | Function) -> str:
    if isinstance(cost, Function):
        return f"{cost.label}(output)"
    return f"output to the power {cost.exponent:g}"


def _levels(contest: AllPayContest) -> Rows:
    limits = {"in all": contest.budget, "for one player": contest.max_prize}
    rows = {
        "Limit": "; ".join(f"{amount(x)} {name}" for name, x in limits.items() if x is not None)
    }
    level_name = _words.level_names(contest._core)
    for name, output, ability in (
        ("Reserve", contest.reserve, contest.reserve_ability),
        ("Saturation", contest.saturation, contest.saturation_ability),
    ):
        if 0 < output < math.inf:
            who = f"from ability {amount(ability)}" if ability < math.inf else "by nobody"
            rows[name] = f"output {level_name(output)}, reached {who}"
    if pools := contest.pools:
        rows["Pooled abilities"] = _intervals(pools)
    return rows


def _contest(contest: Contest) -> tuple[str, Rows]:
    rows = {"Rule": contest.describe()}
    if isinstance(contest, AllPayContest):
        rows |= _levels(contest)
    else:
        rows["Prizes"] = "\n".join(_words.prize_groups(contest._core)) or "none"
    rows["Abilities"] = _abilities(contest.abilities)
    if contest._cost is not None:
        rows["Cost"] = _cost(contest._cost)
    family = "Rank-order" if isinstance(contest, RankOrderContest) else "All-pay"
    return f"{family} contest for {contest.n:,} player{'s' * (contest.n > 1)}", rows


def _design(design: Design[Contest]) -> str:
    (title, rows), (goal, score) = _contest(design.contest), _goal(design.objective)
    verdict = "certified to be within" if design.certified else "not proven to be within"
    each = amount(design.value / design.contest.n)
    figures = {
        "Value": f"{amount(design.value)} in all; {each} per player",
        "Mean score": f"{amount(design.mean_score)} ({score})",
        "Upper bound": amount(design.upper_bound),
        "Proof gap": f"{design.gap:.2g}: {verdict} {100 * design.tol:g}% of the best of its family",
    }
    return _card(f"Design: {title.lower()}", {"Goal": goal, **rows, **figures})


def _simulation(played: Simulation) -> Rows:
    rounds, n = played.outputs.shape
    return {
        "Rounds": f"{rounds:,}",
        "Players": f"{n:,}",
        "Mean ability": amount(played.abilities.mean()),
        "Mean output": amount(played.outputs.mean()),
        "Mean paid in a round": amount(played.prizes.sum() / rounds),
    }


def view(thing: object) -> str | None:
    """The HTML for a public object. For any other, None, and the notebook shows its repr."""
    match thing:
        case Design():
            return _design(thing)
        case Contest():
            return _card(*_contest(thing))
        case Distribution():
            return _card(f"Distribution: {thing._label}", _distribution(thing))
        case Objective():
            goal, score = _goal(thing)
            return _card(repr(thing), {"Value": f"{goal}, in expectation", "Mean score": score})
        case PowerCost():
            return _card(repr(thing), {"Cost": _cost(thing)})
        case Simulation():
            return _card("Simulation", _simulation(thing))
    return None
