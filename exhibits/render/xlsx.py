"""An exhibit's tables as an XLSX workbook, with numbers as numbers and text never as a formula."""

import io
import re

import xlsxwriter

from exhibits.render.columns import column_widths
from exhibits.render.document import DOCKET, Document, Paragraph
from exhibits.text.table import Table
from exhibits.text.wording import sentences

_MARKS = "The sheet About says what the numbers in square brackets point to."


def as_xlsx(document: Document) -> bytes:
    saved = io.BytesIO()
    with xlsxwriter.Workbook(saved, {"in_memory": True}) as book:
        book.set_properties({"title": document.title[:250], "created": document.run_info.run_at})
        bold = book.add_format({"bold": True})
        head = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})
        integer, fraction = (book.add_format({"num_format": form}) for form in ("#,##0", "#,##0.00#"))
        about = book.add_worksheet("About")
        about.set_column(0, 0, 120, book.add_format({"text_wrap": True}))
        lines = [f"{document.label}: {document.title}", DOCKET[-1], document.mark]
        for row, line in enumerate(
            lines + [block.text for block in document.blocks if isinstance(block, Paragraph)]
        ):
            about.write_string(row, 0, line)
        tables = [block for block in document.blocks if isinstance(block, Table)]
        for number, table in enumerate(
            tables + [table for table in document.more_tables if table.sheet.cells], 1
        ):
            page = book.add_worksheet(
                f"{number} {re.sub(r'[^A-Za-z0-9 -]', '', table.sheet.title)}"[:31].strip()
            )
            page.write_string(0, 0, table.title, bold)
            page.write_string(1, 0, sentences(document.mark, table.note, _MARKS if table.marks else ""))
            for column, (heading, width) in enumerate(
                zip(table.sheet.header, column_widths(table), strict=True)
            ):
                page.write_string(2, column, heading, head)
                page.set_column(column, column, 1.3 * width + 3)
            page.freeze_panes(3, 0)
            for row, cells in enumerate(table.sheet.cells, 3):
                for column, cell in enumerate(cells):
                    if isinstance(cell, str):
                        page.write_string(row, column, cell)
                    elif cell is not None:
                        page.write_number(
                            row,
                            column,
                            cell,
                            integer if cell == round(cell) or abs(cell) >= 100 else fraction,
                        )
    return saved.getvalue()
