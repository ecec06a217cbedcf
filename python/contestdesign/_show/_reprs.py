"""The arguments in a contest's repr. What is not Python stands in angle brackets."""

from collections.abc import Iterable

from ._data import Prizes, Rule
from ._rules import rewards
from ._words import counted, level_names

#: Longer lists are not spelled out, and nor are more groups of equal prizes.
_MOST_ITEMS = 8
_MOST_GROUPS = 3


def _list(items: Iterable[str]) -> str:
    return f"[{', '.join(items)}]"


def prizes(by_rank: Prizes) -> str:
    """Such as "[0.5, 0.25, 0.25]" or "[3] + [1] * 40"."""
    paid = int((by_rank.amounts > 0).sum())
    ends = [0, *by_rank.last_ranks[:paid].tolist()]
    if paid > _MOST_GROUPS and ends[-1] > _MOST_ITEMS:
        first, last = by_rank.amounts[[0, paid - 1]]
        return f"<{counted(ends[-1], 'prize')} from {first:.4g} down to {last:.4g}>"
    groups = [(f"{by_rank.amounts[i]:.4g}", ends[i + 1] - ends[i]) for i in range(paid)]
    if ends[-1] <= _MOST_ITEMS:
        return _list(prize for prize, count in groups for _ in range(count))
    return " + ".join(f"[{prize}]" + f" * {count}" * (count > 1) for prize, count in groups)


def _beyond_reserve_and_saturation(rule: Rule) -> list[str]:
    """What else there is in a rule."""
    levels = [level for ladder in rule.ladders for level in ladder.levels]
    if any(level.share < 1 for level in levels):
        return [f"<{counted(len(levels), 'level')}, with shares>"]
    pools = sum(not level.is_ranked for ladder in rule.ladders for level in ladder.levels[:-1])
    found = [counted(pools, "inner pool")] * (pools > 0)
    found += [counted(len(rule.ladders), "part")] * (len(rule.ladders) > 1)
    return [f"<{' in '.join(found)}>"] if found else []


def all_pay(n: int, rule: Rule, limits: dict[str, float] | None) -> str:
    """The repr of an all-pay contest, whose prizes are the greediest for `limits` if it has any."""
    full_name = level_names(rule)

    def name(output: float) -> str:
        return full_name(output).replace(",", "")

    purse = (
        [f"{key}={x:g}" for key, x in limits.items()]
        if limits
        else [f"prizes={prizes(rule.prizes)}"]
    )
    ladders = [ladder.levels for ladder in rule.ladders if ladder.levels]
    by_level = rewards(rule) or {}
    if 1 < len(by_level) <= _MOST_ITEMS:
        paid = _list(f"{reward:.4g}" for reward in by_level.values())
        outputs = _list(map(name, by_level))
        return f"AllPayContest.from_rewards(n={n}, levels={outputs}, rewards={paid})"
    is_graded = len(ladders) == 1 and all(x.share == 1 and not x.is_ranked for x in ladders[0])
    if is_graded and 1 < len(ladders[0]) <= _MOST_ITEMS:
        arguments = [f"levels={_list(name(level.output) for level in ladders[0])}", *purse]
    elif ladders:
        arguments = [f"reserve={name(min(levels[0].output for levels in ladders))}"]
        if not any(levels[-1].is_ranked for levels in ladders):
            arguments.append(f"saturation={name(max(levels[-1].output for levels in ladders))}")
        arguments += [*purse, *_beyond_reserve_and_saturation(rule)]
    else:
        arguments = [*purse, "<nobody wins>"]
    return f"AllPayContest(n={n}, {', '.join(arguments)})"
