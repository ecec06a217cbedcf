"""How objects appear in a notebook.

A view sets no text or background colour, so it follows the theme. Views are built from plain
text, and `view` escapes all of it.
"""

from html import escape

from ._data import Card, Folded

#: These classes stop MathJax from reading a user's dollar signs as mathematics.
PLAIN_TEXT = 'class="tex2jax_ignore mathjax_ignore"'
CELL = "text-align:left;vertical-align:top;padding:2px 14px 2px 0;border:none"
TABLE = "border-collapse:collapse;table-layout:auto;margin:0;color:inherit;font-size:inherit"


def text(words: str) -> str:
    """Plain text as HTML, with its line breaks."""
    return escape(words).replace("\n", "<br>")


def _cell(value: str | Folded) -> str:
    if isinstance(value, str):
        return text(value)
    lines = "<br>".join(map(text, value.lines))
    return (
        f"<details><summary>{text(value.summary)}</summary>"
        f'<div style="max-height:20em;overflow-y:auto">{lines}</div></details>'
    )


def view(card: Card) -> str:
    """A card as HTML."""
    body = "".join(
        f'<tr style="background:none"><th scope="row" style="{CELL};font-weight:normal;'
        f'opacity:0.75;white-space:nowrap">{text(name)}</th>'
        f'<td style="{CELL}">{_cell(value)}</td></tr>'
        for name, value in card.rows.items()
    )
    return (
        f'<div {PLAIN_TEXT} style="max-width:46em;margin:4px 0;padding:2px 0 2px 12px;'
        'border-left:3px solid #56B4E9;line-height:1.4">'
        f'<div style="font-weight:bold;margin-bottom:4px">{text(card.title)}</div>'
        f'<table style="{TABLE}">{body}</table></div>'
    )
