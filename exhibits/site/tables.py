"""Renders table rows as HTML. A template would be too slow for the millions of cells in a national site."""

import html
import re
from collections.abc import Collection
from dataclasses import replace

from markupsafe import Markup

from exhibits.site.addresses import station_page
from exhibits.text.table import FormattedTable

# A cell under one of these headings names a station. The value is the source row's column for its facility ID.
_STATION_ID_COLUMNS = {
    "Protected station": "protected_facility_id",
    "Other station": "other_facility_id",
    "Limited by": "binding_facility_id",
    "Interfering station": "interferer_facility_id",
    "station": "interferer_facility_id",
    "call sign": "facility_id",
    "Station": "facility_id",
}
_RANGE = re.compile(r" (\((?:[-+\d]|up to)[^()]*\)\*?)$")
_MAX_FIGURES_ON_A_PHONE = 5


def figure_html(text: str) -> str:
    """Return a figure as HTML, with any range in smaller type."""
    return _RANGE.sub(r" <small>\1</small>", html.escape(text)) if "(" in text else html.escape(text)


def station_link(facility_id: int, text: str, up: str = "../") -> str:
    return f'<a href="{up}{station_page(facility_id)}">{html.escape(text)}</a>'


def is_comparison(table: FormattedTable) -> bool:
    """Return whether each row is a label and a few figures, which a phone shows on two lines."""
    return all(table.numeric[1:]) and 1 < len(table.numeric) - 1 <= _MAX_FIGURES_ON_A_PHONE


def scenarios_across(table: FormattedTable) -> FormattedTable:
    """Transpose a table that has one row for each scenario, so that it fits on a phone."""
    header = table.sheet.header
    cells = table.sheet.cells
    if header[0].lower() != "scenario" or len({row[0] for row in cells}) < len(cells):
        return table
    titles, *columns = zip(*cells, strict=True)
    transposed = [[heading, *column] for heading, column in zip(header[1:], columns, strict=True)]
    return replace(
        table, sheet=replace(table.sheet, header=("", *map(str, titles)), cells=transposed, source_rows=())
    )


def body_rows(table: FormattedTable, up: str, facility_ids: Collection[int]) -> Markup:
    sheet = table.sheet
    lines = []
    source_rows = sheet.source_rows if len(sheet.source_rows) == len(sheet.cells) else [{}] * len(sheet.cells)
    columns = list(
        zip([_STATION_ID_COLUMNS.get(name, "") for name in sheet.header], table.numeric, strict=True)
    )
    for index, (texts, row) in enumerate(zip(table.texts, source_rows, strict=True)):
        cells: list[str] = []
        for text, (id_column, is_number) in zip(texts, columns, strict=True):
            if row.get(id_column) in facility_ids:
                content = station_link(row[id_column], text, up)
            else:
                content = figure_html(text) if is_number else html.escape(text)
            if not cells:
                cells.append(f"<th scope=row{' class=on' if table.is_continuation(index) else ''}>{content}")
            else:
                cells.append(f"<td>{content}" if is_number else f"<td class=t>{content}")
        lines.append("<tr>" + "".join(cells))
    return Markup("\n".join(lines))
