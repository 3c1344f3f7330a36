"""Renders table rows as HTML. A template would be too slow for the millions of cells in a national site."""

import html
from collections.abc import Collection
from dataclasses import replace

from markupsafe import Markup

from am_study import Row
from exhibits.site.addresses import station_page
from exhibits.text.table import FormattedTable

# A source row can name a station in any of these roles, in the columns ROLE_call_sign and ROLE_facility_id.
_STATION_COLUMNS = [
    (f"{role}call_sign", f"{role}facility_id")
    for role in ("protected_", "other_", "binding_", "interferer_", "")
]
_MAX_FIGURES_ON_A_PHONE = 5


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


def _text_html(text: str, row: Row, up: str, facility_ids: Collection[int]) -> str:
    """Return a cell's text, as a link if it begins with the call sign of a station in its source row."""
    name = text.removeprefix("the permit of ")
    for call_column, id_column in _STATION_COLUMNS:
        call_sign = row.get(call_column)
        is_named = call_sign and name.startswith(call_sign) and not name[len(call_sign) :][:1].isalnum()
        if is_named and row.get(id_column) in facility_ids:
            return station_link(row[id_column], text, up)
    return html.escape(text)


def body_rows(table: FormattedTable, up: str, facility_ids: Collection[int]) -> Markup:
    sheet = table.sheet
    lines = []
    source_rows = sheet.source_rows if len(sheet.source_rows) == len(sheet.cells) else [{}] * len(sheet.cells)
    numeric = table.numeric
    for index, (texts, row) in enumerate(zip(table.texts, source_rows, strict=True)):
        cells: list[str] = []
        for text, is_number in zip(texts, numeric, strict=True):
            content = html.escape(text) if is_number else _text_html(text, row, up, facility_ids)
            if not cells:
                cells.append(f"<th scope=row{' class=on' if table.is_continuation(index) else ''}>{content}")
            else:
                cells.append(f"<td>{content}" if is_number else f"<td class=t>{content}")
        lines.append("<tr>" + "".join(cells))
    return Markup("\n".join(lines))
