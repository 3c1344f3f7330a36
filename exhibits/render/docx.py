"""Renders an exhibit as an editable Word document. All formatting comes from styles, and captions are auto-numbered."""

import io
from itertools import count
from typing import Any
from xml.sax.saxutils import escape

import docx
from docx.enum.section import WD_ORIENT
from docx.enum.style import WD_STYLE_TYPE
from docx.enum.text import WD_ALIGN_PARAGRAPH
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from docx.shared import Inches, Pt, RGBColor

from exhibits.render.columns import column_widths, indented
from exhibits.render.document import COMMISSION, DOCKET, MATTER, Document, Heading, Paragraph, Picture
from exhibits.text.table import FormattedTable
from exhibits.text.wording import sentences

_TEXT_WIDTH_TWIPS = 9360
_LANDSCAPE_WIDTH_TWIPS = 12_960
# Word opens a file with any earlier version in compatibility mode.
_WORD_VERSION = 15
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
    "Matter": (11, 0, 0),
    "List Number": (11, 0, 6),
    "List Item": (11, 0, 6),
    "Command": (9.5, 0, 6),
    "Contents Heading": (12.5, 12, 4),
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
        is_heading = name.startswith(("Title", "Heading", "Contents"))
        # The theme's font would override the named font.
        for themed in style.element.xpath("./w:rPr/w:rFonts | ./w:pPr/w:pBdr | ./w:pPr/w:contextualSpacing"):
            themed.getparent().remove(themed)
        style.font.name = "Courier New" if name == "Command" else _FONT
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
    file.styles["Matter"].paragraph_format.tab_stops.add_tab_stop(Inches(3.4))
    file.styles["Matter"].paragraph_format.tab_stops.add_tab_stop(Inches(3.9))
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
    line_twips = _LANDSCAPE_WIDTH_TWIPS if table.landscape else _TEXT_WIDTH_TWIPS
    widths = [round(line_twips * share / sum(shares)) for share in shares]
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


def _turn_page(file: Any, orientation: WD_ORIENT) -> None:
    section = file.add_section()
    section.orientation = orientation
    section.page_width, section.page_height = section.page_height, section.page_width


def _add_picture(file: Any, picture: Picture, number: int) -> None:
    paragraph = file.add_paragraph(style="Figure")
    paragraph.add_run().add_picture(io.BytesIO(picture.png), Inches(6))
    for properties in paragraph._p.xpath(".//wp:docPr"):
        properties.set("descr", picture.title)
    _add_caption(file, "Figure", number, sentences(f"{picture.title}.", picture.caption))


def _set_word_version(file: Any) -> None:
    (compatibility,) = file.settings.element.xpath("./w:compat")
    for earlier in compatibility.xpath("./*[@*[local-name() = 'name'] = 'compatibilityMode']"):
        compatibility.remove(earlier)
    compatibility.append(
        parse_xml(
            f'<w:compatSetting {nsdecls("w")} w:name="compatibilityMode" '
            f'w:uri="http://schemas.microsoft.com/office/word" w:val="{_WORD_VERSION}"/>'
        )
    )


def _add_field_mark(paragraph: Any, kind: str, instruction: str = "") -> None:
    code = f'<w:instrText xml:space="preserve">{instruction}</w:instrText>' if instruction else ""
    paragraph._p.append(parse_xml(f'<w:r {nsdecls("w")}>{code}<w:fldChar w:fldCharType="{kind}"/></w:r>'))


def _add_contents(file: Any, document: Document) -> None:
    """List the headings in a contents field. Only Word knows the page numbers, and adds them when the field is updated."""
    file.add_paragraph("Contents", "Contents Heading").paragraph_format.page_break_before = True
    headings = [block.text for block in document.blocks if isinstance(block, Heading) and block.level == 1]
    entries = [file.add_paragraph() for _ in headings]
    _add_field_mark(entries[0], "begin")
    _add_field_mark(entries[0], "separate", r'TOC \o "1-1" \h')
    for entry, heading in zip(entries, headings, strict=True):
        entry.add_run(heading)
    _add_field_mark(entries[-1], "end")
    file.add_page_break()


def _add_case_caption(file: Any, document: Document) -> None:
    for line in COMMISSION:
        file.add_paragraph(style="Docket Caption").add_run(line, "Strong")
    file.add_paragraph(f"{MATTER[0]}\t)", "Matter").paragraph_format.space_before = Pt(10)
    file.add_paragraph(f"{MATTER[1]}\t)\t{DOCKET}", "Matter")
    filing = file.add_paragraph(style="Docket Caption")
    filing.add_run(document.filing.upper(), "Strong")
    filing.paragraph_format.space_before = Inches(1.6) if document.has_cover else Pt(10)
    file.add_paragraph(f"{document.label}: {document.title}", "Title")
    for line in document.bylines:
        file.add_paragraph(line, "Docket Caption")


def _start(document: Document) -> Any:
    file: Any = docx.Document()
    file.core_properties.title = document.title[:250]
    file.core_properties.author = (document.engineer or document.filer or "")[:250]
    file.core_properties.comments = ""
    _set_styles(file)
    _set_word_version(file)
    section = file.sections[0]
    section.left_margin = section.right_margin = Inches(1)
    header = section.header.paragraphs[0]
    header.text = " | ".join(filter(None, (DOCKET, document.mark or document.filing, document.label)))
    section.footer.paragraphs[0].text = "Page "
    _add_field(section.footer.paragraphs[0], "PAGE", 1)
    _add_case_caption(file, document)
    if document.has_cover:
        _add_contents(file, document)
    return file


def _add_paragraph(file: Any, block: Paragraph) -> None:
    if block.marker:
        file.add_paragraph(block.text.replace(" ", "\t", 1), "List Item")
        return
    # Word numbers these itself, so the numbers stay in order when the filer adds a paragraph.
    style = "List Number" if block.number else "Command" if block.style == "command" else None
    paragraph = file.add_paragraph(style=style)
    paragraph.add_run(block.lead, "Strong")
    paragraph.add_run(block.text.removeprefix(block.lead))


def as_docx(document: Document) -> bytes:
    file = _start(document)
    table_numbers = count(1)
    figure_numbers = count(1)
    is_landscape = False
    for block in document.blocks:
        if is_landscape != (isinstance(block, FormattedTable) and block.landscape):
            is_landscape = not is_landscape
            _turn_page(file, WD_ORIENT.LANDSCAPE if is_landscape else WD_ORIENT.PORTRAIT)
        if isinstance(block, Heading):
            file.add_heading(block.text, block.level)
        elif isinstance(block, Paragraph):
            _add_paragraph(file, block)
        elif isinstance(block, FormattedTable):
            _add_table(file, block, next(table_numbers))
        else:
            _add_picture(file, block, next(figure_numbers))
    buffer = io.BytesIO()
    file.save(buffer)
    return buffer.getvalue()
