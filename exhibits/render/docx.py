"""Renders an exhibit as an editable Word document. All formatting comes from styles, and captions are auto-numbered."""

import io
from itertools import count
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Inches, Pt, RGBColor

from exhibits.render.columns import column_widths, indented
from exhibits.render.document import DOCKET, Document, Heading, Paragraph, Picture
from exhibits.text.table import FormattedTable
from exhibits.text.wording import sentences

_TEXT_WIDTH_TWIPS = 9360
_FONT = "Times New Roman"
_NUMBER_STYLE = "Table Number"
# Each style's size, and its space before and after, in points.
_STYLES = {
    "Normal": (11, 0, 6),
    "Title": (14, 8, 4),
    "Heading 1": (12.5, 12, 4),
    "Heading 2": (11.5, 10, 3),
    "Caption": (9.5, 8, 4),
    "Docket Caption": (11, 0, 0),
    "List Item": (11, 0, 6),
    "Figure": (11, 4, 0),
    "Table Text": (8, 1, 1),
    _NUMBER_STYLE: (8, 1, 1),
    "Table Note": (8, 3, 8),
}


def _set_styles(file: Any) -> None:
    for name, (size, before, after) in _STYLES.items():
        if name not in file.styles:
            file.styles.add_style(name, WD_STYLE_TYPE.PARAGRAPH).base_style = file.styles["Normal"]
        style = file.styles[name]
        is_heading = name.startswith(("Title", "Heading"))
        # The theme's font would override the named font.
        for themed in style.element.xpath("./w:rPr/w:rFonts | ./w:pPr/w:pBdr"):
            themed.getparent().remove(themed)
        style.font.name = _FONT
        style.font.size = Pt(size)
        style.font.bold = is_heading
        style.font.color.rgb = RGBColor(0, 0, 0)
        spacing = style.paragraph_format
        spacing.space_before = Pt(before)
        spacing.space_after = Pt(after)
        spacing.line_spacing = 1
    for name in ("Title", "Docket Caption", "Figure"):
        file.styles[name].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.CENTER
    file.styles[_NUMBER_STYLE].paragraph_format.alignment = WD_ALIGN_PARAGRAPH.RIGHT
    file.styles["Figure"].paragraph_format.keep_with_next = True
    hanging = file.styles["List Item"].paragraph_format
    hanging.left_indent = Inches(0.6)
    hanging.first_line_indent = Inches(-0.35)


def _add_field(paragraph: Any, instruction: str, initial_value: int) -> None:
    field = f'<w:fldSimple {nsdecls("w")} w:instr="{instruction}"><w:r><w:t>{initial_value}</w:t></w:r></w:fldSimple>'
    paragraph._p.append(parse_xml(field))


def _add_caption(file: Any, kind: str, number: int, text: str, style: str | None = None) -> Any:
    """Add a caption with a sequence field, which Word can renumber, list and cross-reference."""
    caption = file.add_paragraph(style="Caption")
    caption.add_run(f"{kind} ")
    _add_field(caption, f"SEQ {kind} \\* ARABIC", number)
    caption.add_run(": ")
    caption.add_run(text, style)
    return caption


def _row_xml(texts: list[str], is_header: bool, layout: list[tuple[bool, bool, int]]) -> str:
    bold, repeats = ('<w:rPr><w:rStyle w:val="Strong"/></w:rPr>', "<w:tblHeader/>") if is_header else ("", "")
    cells = "".join(
        f'<w:tc><w:tcPr><w:tcW w:w="{width}" w:type="dxa"/></w:tcPr><w:p><w:pPr>'
        f'<w:pStyle w:val="{"TableNumber" if is_number else "TableText"}"/><w:ind w:left="{130 * indent}"/></w:pPr>'
        f'<w:r>{bold}<w:t xml:space="preserve">{escape(text)}</w:t></w:r></w:p></w:tc>'
        for text, (is_number, indent, width) in zip(texts, layout, strict=True)
    )
    return f"<w:tr {nsdecls('w')}><w:trPr><w:cantSplit/>{repeats}</w:trPr>{cells}</w:tr>"


def _add_table(file: Any, table: FormattedTable, number: int) -> None:
    _add_caption(file, "Table", number, table.title, "Strong").paragraph_format.keep_with_next = True
    word_table = file.add_table(0, len(table.sheet.header), "Table Grid")
    shares = column_widths(table)
    widths = [round(_TEXT_WIDTH_TWIPS * share / sum(shares)) for share in shares]
    word_table.autofit = False
    # Word's usual cell margins would break a long number across two lines.
    sides = "".join(f'<w:{side} w:w="30" w:type="dxa"/>' for side in ("left", "right"))
    word_table._tbl.tblPr.insert_element_before(
        parse_xml(f"<w:tblCellMar {nsdecls('w')}>{sides}</w:tblCellMar>"), "w:tblLook"
    )
    for column, width in zip(word_table.columns, widths, strict=True):
        column.width = Pt(width / 20)
    layout = list(zip(table.numeric, indented(table), widths, strict=True))
    # Rows are added as XML, because python-docx's cell-by-cell access takes minutes for a national list.
    for index, texts in enumerate([list(table.sheet.header), *table.texts]):
        word_table._tbl.append(parse_xml(_row_xml(texts, index == 0, layout)))
    file.add_paragraph(table.note, "Table Note")


def _add_picture(file: Any, picture: Picture, number: int) -> None:
    paragraph = file.add_paragraph(style="Figure")
    paragraph.add_run().add_picture(io.BytesIO(picture.png), Inches(6))
    for properties in paragraph._p.xpath(".//wp:docPr"):
        properties.set("descr", picture.title)
    _add_caption(file, "Figure", number, sentences(f"{picture.title}.", picture.caption))


def _start(document: Document) -> Any:
    file: Any = docx.Document()
    file.core_properties.title = document.title[:250]
    file.core_properties.author = (document.engineer or document.filer or "")[:250]
    file.core_properties.comments = ""
    _set_styles(file)
    section = file.sections[0]
    section.left_margin = section.right_margin = Inches(1)
    section.header.paragraphs[0].text = "   ".join(filter(None, (DOCKET[-1], document.label, document.mark)))
    section.footer.paragraphs[0].text = "Page "
    _add_field(section.footer.paragraphs[0], "PAGE", 1)
    for line in DOCKET:
        file.add_paragraph(line, "Docket Caption")
    file.add_paragraph(f"{document.label}: {document.title}", "Title")
    if document.byline:
        file.add_paragraph(document.byline, "Docket Caption")
    return file


def as_docx(document: Document) -> bytes:
    file = _start(document)
    table_numbers = count(1)
    figure_numbers = count(1)
    buffer = io.BytesIO()
    for block in document.blocks:
        if isinstance(block, Heading):
            file.add_heading(block.text, block.level)
        elif isinstance(block, Paragraph) and block.marker:
            file.add_paragraph(block.text.replace(" ", "\t", 1), "List Item")
        elif isinstance(block, Paragraph):
            paragraph = file.add_paragraph()
            paragraph.add_run(block.lead, "Strong")
            paragraph.add_run(block.text.removeprefix(block.lead))
        elif isinstance(block, FormattedTable):
            _add_table(file, block, next(table_numbers))
        else:
            _add_picture(file, block, next(figure_numbers))
    file.save(buffer)
    return buffer.getvalue()
