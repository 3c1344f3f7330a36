"""Tables' rows as HTML. They are made here and not in a template, since the nation has millions of cells."""

import html
import re
from collections.abc import Collection
from dataclasses import replace

from markupsafe import Markup

from exhibits.site.addresses import station_page
from exhibits.text.table import Table

# Under these headings a cell names a station, whose id is in this column of the row that it was made from.
_NAMES_A_STATION = {
    "protects": "protected_facility_id",
    "other station": "other_facility_id",
    "set by": "binding_facility_id",
    "interferer": "interferer_facility_id",
    "station": "interferer_facility_id",
    "call sign": "facility_id",
    "Station": "facility_id",
}
_RANGE = re.compile(r" (\((?:[-+\d]|up to)[^()]*\)\*?)$")
_MOST_FIGURES_ON_A_PHONE = 5


def figure_html(text: str) -> str:
    """A figure, with any range in smaller type."""
    return _RANGE.sub(r" <small>\1</small>", html.escape(text)) if "(" in text else html.escape(text)


def station_link(facility_id: int, text: str, up: str = "../") -> str:
    return f'<a href="{up}{station_page(facility_id)}">{html.escape(text)}</a>'


def is_comparison(table: Table) -> bool:
    """Whether each row is a label and a few figures, which a phone shows on two lines."""
    return all(table.numeric[1:]) and 1 < len(table.numeric) - 1 <= _MOST_FIGURES_ON_A_PHONE


def scenarios_across(table: Table) -> Table:
    """A table with a row for each scenario, turned so that a phone has room for it."""
    header, cells = table.sheet.header, table.sheet.cells
    if header[0] != "scenario" or len({row[0] for row in cells}) < len(cells):
        return table
    titles, *columns = zip(*cells, strict=True)
    turned = [[heading, *column] for heading, column in zip(header[1:], columns, strict=True)]
    return replace(table, sheet=replace(table.sheet, header=("", *map(str, titles)), cells=turned, found=()))


def body_rows(table: Table, up: str, facility_ids: Collection[int]) -> Markup:
    sheet, lines = table.sheet, []
    found = sheet.found if len(sheet.found) == len(sheet.cells) else [{}] * len(sheet.cells)
    columns = list(zip([_NAMES_A_STATION.get(name, "") for name in sheet.header], table.numeric, strict=True))
    for k, (texts, row) in enumerate(zip(table.texts, found, strict=True)):
        cells: list[str] = []
        for text, (id_column, is_number) in zip(texts, columns, strict=True):
            if row.get(id_column) in facility_ids:
                shown = station_link(row[id_column], text, up)
            else:
                shown = figure_html(text) if is_number else html.escape(text)
            if not cells:
                cells.append(f"<th scope=row{' class=on' if table.goes_on(k) else ''}>{shown}")
            else:
                cells.append(f"<td>{shown}" if is_number else f"<td class=t>{shown}")
        lines.append("<tr>" + "".join(cells))
    return Markup("\n".join(lines))
