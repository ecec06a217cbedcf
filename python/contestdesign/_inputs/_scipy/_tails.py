"""Cutting the tails of a distribution."""

from ..._errors import ContestError

#: The probability beyond the point at which an unbounded right tail is cut.
TAIL = 1e-12
#: No ability is looked for beyond 2 to this power, which is just short of the limit of 1e60.
LAST_OCTAVE = 195
#: So little probability may be cut or missing without a word: a noisy PMF or CDF loses as much.
NEGLIGIBLE = 1e-6
#: A negative tail with more probability than this is not cut at all.
_MOST = 0.01


def check_negative(share: float, remedy: str | None) -> list[str]:
    """Warn of cutting off this probability of negative abilities, or refuse to.

    `remedy` is a call, on a variable ``law``, that makes the cut on purpose.
    """
    if share <= NEGLIGIBLE:
        return []
    problem = f"distribution gives negative abilities a probability of {share:.3g}"
    if remedy is None or not share < 1 - NEGLIGIBLE:
        advice = "Shift it, or truncate it at 0."
    else:
        advice = f"To truncate a distribution called law at 0 yourself, use {remedy}"
    if not share <= _MOST:
        raise ContestError(f"{problem}, but abilities must not be negative. {advice}")
    return [f"{problem}, so it was cut at 0 and the rest rescaled. {advice}"]
