"""Numbers, and a contest's rules, in plain words."""

import math
from collections.abc import Callable, Sequence
from decimal import ROUND_CEILING, Context, Decimal
from itertools import pairwise

from ._data import Intervals, Level, Prizes, Rule

#: Longer lists of prize groups or levels are summed up.
_MOST_LISTED = 8
#: Longer lists of intervals are cut short.
_MOST_INTERVALS = 4

#: A level is announced to this many digits, unless more are needed to tell it from the next.
_DIGITS = 6
#: A level with no more digits than this was typed, and is announced as it is.
_TYPED_DIGITS = 10
#: An amount is written as a whole number from six digits up, while a float holds all its digits.
_LEAST_WHOLE, _MOST_WHOLE = 1e5, 1e15


def amount(x: float) -> str:
    """A number to six significant digits, with thousands marked."""
    return f"{x:,.0f}" if _LEAST_WHOLE <= abs(x) < _MOST_WHOLE else f"{x:,.6g}"


def intervals(pairs: Intervals) -> str:
    """Such as "0 to 0.5; 1; and 3 more"."""
    shown = pairs[:_MOST_INTERVALS]
    parts = [amount(a) if a == b else f"{amount(a)} to {amount(b)}" for a, b in shown]
    more = len(pairs) - len(shown)
    return "; ".join(parts) + (f"; and {more:,} more" if more else "")


def announced(level: float, next_level: float, margin: float) -> float:
    """The level to announce: rounded up, so that it is reached, but not as far as the next one."""
    if not 0 < level < math.inf:
        return level
    if float(f"{level:.{_TYPED_DIGITS}g}") == level:
        return level
    # Half the allowance for rounding lets 0.12500000000000003 be announced as 0.125.
    least = Decimal(level * (1 - 0.5 * margin))
    for digits in range(max(_DIGITS, least.adjusted() + 1), 17):
        rounded = float(Context(digits, ROUND_CEILING).plus(least))
        if rounded < next_level * (1 - margin):
            return rounded
    return level


def in_full(x: float) -> str:
    """All the digits of an announced level, with thousands marked."""
    return f"{x:,.15g}"


def level_names(rule: Rule) -> Callable[[float], str]:
    """How each level of a contest is written."""
    levels = sorted({level.output for ladder in rule.ladders for level in ladder.levels})
    next_levels = dict(pairwise(levels))
    return lambda level: in_full(announced(level, next_levels.get(level, math.inf), rule.margin))


def prize_groups(prizes: Prizes, share: float = 1.0) -> list[str]:
    """Lines such as "ranks 1 to 3: 250 each", for the ranks that win something."""
    ranks, levels = prizes.last_ranks, prizes.amounts
    paid = int((levels > 0).sum())

    def line(i: int) -> str:
        first, prize = ranks[i - 1] + 1 if i else 1, amount(share * levels[i])
        if first == ranks[i]:
            return f"rank {first:,}: {prize}"
        return f"ranks {first:,} to {ranks[i]:,}: {prize} each"

    if paid <= _MOST_LISTED:
        return [line(i) for i in range(paid)]
    shown = _MOST_LISTED - 3
    middle = (
        f"ranks {ranks[shown - 1] + 1:,} to {ranks[paid - 2]:,}: falling from "
        f"{amount(share * levels[shown])} to {amount(share * levels[paid - 2])}"
    )
    return [*map(line, range(shown)), middle, line(paid - 1)]


def short_prizes(prizes: Prizes) -> str:
    """The prizes in a few characters, such as "[0.5, 0.25 × 2]"."""
    ranks, levels = prizes.last_ranks, prizes.amounts
    paid, parts = int((levels > 0).sum()), []
    for i in range(min(paid, 4)):
        count = ranks[i] - (ranks[i - 1] if i else 0)
        parts.append(f"{levels[i]:.4g}" + (f" × {count}" if count > 1 else ""))
    return f"[{', '.join(parts + ['...'] * (paid > 4))}]"


def _is_single(prizes: Prizes) -> bool:
    ranks, levels = prizes.last_ranks, prizes.amounts
    return bool(len(levels) == 2 and ranks[0] == 1 and levels[1] == 0)


def _payout(prizes: Prizes, share: float) -> str:
    if _is_single(prizes):
        return f"The highest output wins the prize of {amount(share * prizes.amounts[0])}."
    return f"The prizes are, for {'; for '.join(prize_groups(prizes, share))}."


def describe_rank_order(prizes: Prizes) -> str:
    """The rules of a rank-order contest."""
    ranks, levels = prizes.last_ranks, prizes.amounts
    if levels[0] == 0:
        return "There are no prizes."
    if len(levels) == 1:
        return f"Every player gets a prize of {amount(levels[0])}, whatever their output."
    rest = " Other ranks get nothing." if levels[-1] == 0 else ""
    return (
        f"The {ranks[-1]:,} players are ranked by output, highest first. "
        f"{_payout(prizes, 1)}{rest} Players who tie share their prizes equally."
    )


def _bands(levels: Sequence[Level], name: Callable[[float], str]) -> list[str]:
    """What happens to outputs above the reserve, apart from being ranked."""
    sentences = []
    pools = [i for i, (_, ranked, _) in enumerate(levels[:-1]) if not ranked]
    for i in pools[:_MOST_LISTED] if len(pools) <= _MOST_LISTED else []:
        start, end = name(levels[i].output), name(levels[i + 1].output)
        sentences.append(f"An output from {start} up to but not including {end} counts as {start}.")
    if len(pools) > _MOST_LISTED:
        start, end = name(levels[pools[0]].output), name(levels[pools[-1] + 1].output)
        sentences.append(
            f"In {len(pools):,} bands between {start} and {end}, "
            "an output counts as the bottom of its band."
        )
    if not levels[-1].is_ranked:
        top = name(levels[-1].output)
        sentences.append(f"An output above {top} counts as {top}, so more earns no more.")
    return sentences


def _ladder(rule: Rule, weight: float, levels: Sequence[Level]) -> str:
    name = level_names(rule)
    prizes = rule.prizes.amounts
    reserve = name(levels[0].output)
    top = amount(weight * prizes[0])
    has_reserve = levels[0].output > 0
    entry = [f"An output below the reserve of {reserve} wins nothing."] if has_reserve else []
    entrants, others = (
        (f" whose output is at least {reserve}", " Others get nothing.") if entry else ("", "")
    )
    if any(share < 1 for _, _, share in levels):
        return " ".join([*entry, _scale(rule, weight, levels)])
    if len(prizes) == 1:
        return f"All players{entrants} get a prize of {top} each.{others}"
    if _is_single(rule.prizes) and len(levels) == 1 and not levels[0].is_ranked:
        return f"All players{entrants} share a prize of {top} equally.{others}"
    payout = _payout(rule.prizes, weight)
    return " ".join([*entry, *_bands(levels, name), payout, "Players who tie share equally."])


def _scale(rule: Rule, weight: float, levels: Sequence[Level]) -> str:
    """A ladder whose levels count for only a share of the prizes."""
    name = level_names(rule)
    prizes = rule.prizes.amounts
    if len(prizes) == 1:
        marks = sorted({round(k * (len(levels) - 1) / 4) for k in range(5)})
        paid = (
            f"{amount(weight * prizes[0] * levels[i].share)} at {name(levels[i].output)}"
            for i in marks
        )
        return (
            f"A player's prize depends on their own output alone. It rises in {len(levels):,} "
            f"steps, through {'; '.join(paid)}. The allocate method gives the exact amounts."
        )
    top = "" if levels[-1].is_ranked else " More than the top level earns no more."
    return (
        f"The prizes ({'; '.join(prize_groups(rule.prizes, weight))}) are paid on a scale of "
        f"{len(levels):,} levels of output, from {name(levels[0].output)} to "
        f"{name(levels[-1].output)}. Each level separates the players above it from those below it "
        "for its own share of the prizes, and players who are not separated share equally. So a "
        f"higher output never wins less.{top} The allocate method gives the exact amounts."
    )


def describe_all_pay(rule: Rule) -> str:
    """The rules of an all-pay contest."""
    ladders = [(weight, levels) for weight, levels in rule.ladders if levels]
    if not ladders or rule.prizes.amounts[0] == 0:
        return "There are no prizes."
    if len(ladders) == 1:
        return _ladder(rule, *ladders[0])
    parts = (f"Part {i}: {_ladder(rule, *ladder)}" for i, ladder in enumerate(ladders, 1))
    return "\n".join([f"The prizes are paid in {len(ladders)} parts, which add up.", *parts])
