"""Turns documents into HTML pages. The templates escape every value, so outside text stays text."""

import html
from collections.abc import Collection
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from exhibits.render.document import Document, Heading, Paragraph
from exhibits.site.addresses import channel_page, state_page, station_page
from exhibits.text.caveats import Caveats
from exhibits.text.run_words import RunWords
from exhibits.text.table import Table
from warehouse.datapackage import Terms
from warehouse.store import Connection, latest_run

# Under these headings a cell names another station, whose id is in this column of the row that it was made from.
_NAMES_A_STATION = {
    "protects": "protected_facility_id",
    "other station": "other_facility_id",
    "set by": "binding_facility_id",
    "interferer": "interferer_facility_id",
    "station": "interferer_facility_id",
    "call sign": "facility_id",
}


class Pages:
    """Writes pages under `root`. `facility_ids` are the stations that have one."""

    def __init__(
        self, root: Path, connection: Connection, facility_ids: Collection[int], terms: Terms
    ) -> None:
        self.root, self.facility_ids, self.terms = root, facility_ids, terms
        self.run, self.words = latest_run(connection), RunWords.of(connection)
        self._templates = jinja2.Environment(
            loader=jinja2.PackageLoader("exhibits.site"),
            autoescape=True,
            undefined=jinja2.StrictUndefined,
            trim_blocks=True,
            lstrip_blocks=True,
            auto_reload=False,
        )
        self._templates.tests |= {
            "heading": lambda block: isinstance(block, Heading),
            "paragraph": lambda block: isinstance(block, Paragraph),
            "table": lambda block: isinstance(block, Table),
        }
        self._templates.filters |= {
            "station_page": station_page,
            "state_page": state_page,
            "channel_page": channel_page,
            "body_rows": self._body_rows,
        }
        self._templates.globals |= {
            "run": self.run,
            "lead": self.words.lead,
            "mark": self.document("").mark,
            "warnings": self.words.warnings,
        }

    def document(self, title: str, caveats: Caveats | None = None) -> Document:
        return Document("", title, "", None, self.run, self.words, caveats or Caveats(self.words))

    def _body_rows(self, table: Table, up: str) -> Markup:
        """Done here and not in the template, since the nation has millions of cells."""
        sheet, lines = table.sheet, []
        found = sheet.found if len(sheet.found) == len(sheet.cells) else [{}] * len(sheet.cells)
        columns = [
            (_NAMES_A_STATION.get(heading, ""), "<td class=n>" if is_number else "<td>")
            for heading, is_number in zip(sheet.header, table.numeric, strict=True)
        ]
        for k, (texts, row) in enumerate(zip(table.texts, found, strict=True)):
            cells: list[str] = []
            for text, (id_column, tag) in zip(texts, columns, strict=True):
                shown = html.escape(text)
                if row.get(id_column) in self.facility_ids:
                    shown = f'<a href="{up}{station_page(row[id_column])}">{shown}</a>'
                cells.append(
                    tag + shown
                    if cells
                    else f"<th scope=row{' class=on' if table.goes_on(k) else ''}>{shown}"
                )
            lines.append("<tr>" + "".join(cells))
        return Markup("\n".join(lines))

    def write(self, address: str, template: str, **values: Any) -> None:
        path = self.root / address
        path.parent.mkdir(exist_ok=True)
        page = self._templates.get_template(template).render(up="../" * address.count("/"), **values)
        path.write_text(page, encoding="utf-8")
