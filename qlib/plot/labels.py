"""Labels: plain Unicode text, in which ``L_q``, ``P_10`` and ``W_{max}`` have subscripts.

An underscore inside a word, as in ``arrival_rate``, stays an underscore.

>>> runs("L_q against arrival_rate")
['L', 'q', ' against arrival_rate']
"""

import re
from html import escape

IGNORE_MATHS = "tex2jax_ignore mathjax_ignore"  # HTML classes within which $ is only a dollar

_SUBSCRIPT = re.compile(r"(?<=\S)_(\{[^{}]*\}|(?:[0-9]+|[^\W\d_])(?![A-Za-z0-9_]))")


def runs(label: str) -> list[str]:
    """Cut a label into runs that are in turn ordinary text and subscript."""
    parts = _SUBSCRIPT.split(label)
    return [part.strip("{}") if i % 2 else part for i, part in enumerate(parts)]


def plain(label: str) -> str:
    """Return a label for places that cannot show a subscript.

    >>> plain("P_{n} and L_q")
    'Pn and Lq'
    """
    return "".join(runs(label))


def html(label: str) -> str:
    """Return a label as HTML.

    >>> html("W_q < 5")
    'W<sub>q</sub> &lt; 5'
    """
    parts = map(escape, runs(label))
    return "".join(f"<sub>{part}</sub>" if i % 2 else part for i, part in enumerate(parts))


def check_text(name: str, value: object) -> None:
    """Refuse anything but text."""
    if not isinstance(value, str):
        raise TypeError(f"{name} must be text, not {value!r}.")
