"""Renders an exhibit's tables as an XLSX workbook. Numbers stay numeric, and text is never treated as a formula."""

import io
import re

import xlsxwriter

from exhibits.render.columns import column_widths
from exhibits.render.document import DOCKET, Document, Paragraph
from exhibits.text.table import FormattedTable
from exhibits.text.wording import sentences


def as_xlsx(document: Document) -> bytes:
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        book.set_properties({"title": document.title[:250], "created": document.run_info.run_at})
        bold = book.add_format({"bold": True})
        header_format = book.add_format({"bold": True, "bottom": 1, "text_wrap": True})
        integer, fraction = (book.add_format({"num_format": form}) for form in ("#,##0", "#,##0.00#"))
        about = book.add_worksheet("About")
        about.set_column(0, 0, 120, book.add_format({"text_wrap": True}))
        lines = [f"{document.label}: {document.title}", DOCKET, document.mark]
        lines += [block.text for block in document.blocks if isinstance(block, Paragraph)]
        for row, line in enumerate(lines):
            about.write_string(row, 0, line)
        tables = [block for block in document.blocks if isinstance(block, FormattedTable)]
        tables += [table for table in document.more_tables if table.sheet.cells]
        for number, table in enumerate(tables, 1):
            worksheet = book.add_worksheet(
                f"{number} {re.sub(r'[^A-Za-z0-9 -]', '', table.sheet.title)}"[:31].strip()
            )
            worksheet.write_string(0, 0, table.title, bold)
            worksheet.write_string(1, 0, sentences(document.mark, table.note))
            for column, (heading, width) in enumerate(
                zip(table.sheet.header, column_widths(table), strict=True)
            ):
                worksheet.write_string(2, column, heading, header_format)
                worksheet.set_column(column, column, 1.3 * width + 3)
            worksheet.freeze_panes(3, 0)
            for row, cells in enumerate(table.sheet.cells, 3):
                for column, cell in enumerate(cells):
                    if isinstance(cell, str):
                        worksheet.write_string(row, column, cell)
                    elif cell is not None:
                        worksheet.write_number(
                            row,
                            column,
                            cell,
                            integer if cell == round(cell) or abs(cell) >= 100 else fraction,
                        )
    return buffer.getvalue()
