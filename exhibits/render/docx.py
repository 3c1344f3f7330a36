"""An exhibit as an editable DOCX."""

import io
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Inches, Pt, RGBColor

from exhibits.render.columns import column_widths, indented
from exhibits.render.document import DOCKET, Document, Heading, Paragraph
from exhibits.text.table import Table

_TEXT_WIDTH_TWIPS = 9360


def _row_xml(texts: list[str], is_header: bool, layout: list[tuple[bool, bool, int]]) -> str:
    bold, repeats = ("<w:b/>", "<w:tblHeader/>") if is_header else ("", "")
    cells = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/></w:tcPr><w:p><w:pPr><w:spacing w:after="0"/>'
        f'<w:ind w:left="{130 * indent}"/><w:jc '
        f'w:val="{"right" if right else "left"}"/></w:pPr><w:r><w:rPr>{bold}<w:sz w:val="16"/></w:rPr>'
        f'<w:t xml:space="preserve">{escape(text)}</w:t></w:r></w:p></w:tc>'
        for text, (right, indent, width) in zip(texts, layout, strict=True)
    )
    return f"<w:tr {nsdecls('w')}><w:trPr><w:cantSplit/>{repeats}</w:trPr>{cells}</w:tr>"


def _add_table(file: Any, table: Table) -> None:
    title = file.add_paragraph()
    title.add_run(table.title).bold = title.paragraph_format.keep_with_next = True
    made = file.add_table(0, len(table.sheet.header), "Table Grid")
    numeric = table.numeric
    shares = column_widths(table)
    widths = [round(_TEXT_WIDTH_TWIPS * share / sum(shares)) for share in shares]
    made.autofit = False
    # Word's usual cell margins would break a long number across two lines.
    sides = "".join(f'<w:{side} w:w="30" w:type="dxa"/>' for side in ("left", "right"))
    made._tbl.tblPr.insert_element_before(
        parse_xml(f"<w:tblCellMar {nsdecls('w')}>{sides}</w:tblCellMar>"), "w:tblLook"
    )
    for column, width in zip(made.columns, widths, strict=True):
        column.width = Pt(width / 20)
    layout = list(zip(numeric, indented(table), widths, strict=True))
    # Rows go in as XML: python-docx's cell by cell access takes minutes over a national list.
    for k, texts in enumerate([list(table.sheet.header), *table.texts]):
        made._tbl.append(parse_xml(_row_xml(texts, k == 0, layout)))
    file.add_paragraph().add_run(table.note).font.size = Pt(8)


def _start(document: Document) -> Any:
    file: Any = docx.Document()
    file.core_properties.title = document.title[:250]
    file.core_properties.author = (document.filer or "")[:250]
    file.core_properties.comments = ""
    file.styles["Normal"].font.name = "Times New Roman"
    for style in ("Heading 1", "Caption"):
        file.styles[style].font.color.rgb = RGBColor(0, 0, 0)
    section = file.sections[0]
    section.left_margin = section.right_margin = Inches(1)
    section.header.paragraphs[0].text = "   ".join(filter(None, (DOCKET[-1], document.label, document.mark)))
    section.footer.paragraphs[0].text = "Page "
    section.footer.paragraphs[0]._p.append(
        parse_xml(f'<w:fldSimple {nsdecls("w")} w:instr="PAGE"><w:r><w:t>1</w:t></w:r></w:fldSimple>')
    )
    caption = file.add_paragraph("\n".join(DOCKET) + "\n\n")
    caption.alignment = WD_ALIGN_PARAGRAPH.CENTER
    caption.add_run(f"{document.label}: {document.title}").bold = True
    caption.add_run(f"\nPrepared for {document.filer}" if document.filer else "")
    return file


def as_docx(document: Document) -> bytes:
    file, figures, saved = _start(document), 0, io.BytesIO()
    for block in document.blocks:
        if isinstance(block, Heading):
            file.add_heading(block.text)
        elif isinstance(block, Paragraph):
            paragraph = file.add_paragraph()
            paragraph.add_run(block.lead).bold = True
            paragraph.add_run(block.text.removeprefix(block.lead))
        elif isinstance(block, Table):
            _add_table(file, block)
        else:
            figures += 1
            file.add_picture(io.BytesIO(block.png), Inches(6))
            file.paragraphs[-1].paragraph_format.keep_with_next = True
            file.add_paragraph(f"Figure {figures}: {block.caption}", "Caption")
    file.save(saved)
    return saved.getvalue()
