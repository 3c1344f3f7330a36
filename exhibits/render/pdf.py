"""Renders an exhibit as a PDF. Typst uses only its bundled fonts, so a warehouse always produces the same bytes."""

import json
import re
import tempfile
import textwrap
from importlib.resources import files
from pathlib import Path

import typst

from exhibits.render.columns import LINE_WIDTH, column_widths, indented, longest_words
from exhibits.render.document import COMMISSION, DOCKET, MATTER, Block, Document, Heading, Paragraph
from exhibits.render.fonts import check_printable
from exhibits.text.table import FormattedTable

_CAPTION_FIELDS = ("title", "label", "filing", "bylines", "mark", "has_cover")


def _breakable(text: str) -> str:
    """Allow line breaks inside a long word, such as a hash, that would otherwise overflow its cell."""
    return re.sub(r"(\S{32})(?=\S)", "\\1\u200b", text)


def _unbroken(figure: str) -> str:
    """Prevent line breaks in a figure."""
    return figure.replace(" ", "\u00a0")


def _units_unbroken(text: str) -> str:
    """Prevent a line break between a number and its unit."""
    return re.sub(r"(?<=\d) (?=(k?W|km|dB|[mµμ]V/m|kHz|[mb]illion)\b)", "\u00a0", text)


def _as_data(block: Block, number: int, folder: Path) -> dict[str, object]:
    if isinstance(block, Heading):
        return {"kind": "heading", "text": block.text, "level": block.level}
    if isinstance(block, Paragraph) and block.marker:
        text = block.text.removeprefix(block.marker).lstrip()
        return {"kind": "list item", "marker": block.marker, "text": _units_unbroken(text)}
    if isinstance(block, Paragraph):
        return {
            "kind": "paragraph",
            "lead": block.lead,
            "style": block.style,
            "number": block.number,
            "text": _units_unbroken(block.text.removeprefix(block.lead)),
        }
    if isinstance(block, FormattedTable):
        content = {"title": block.title, "header": block.sheet.header, "note": block.note}
        formatters = [_unbroken if is_figure else _breakable for is_figure in block.numeric]
        rows = [
            [format_cell(text) for format_cell, text in zip(formatters, row, strict=True)]
            for row in block.texts
        ]
        layout = {
            "numeric": block.numeric,
            "indented": indented(block),
            "is_continuation": list(map(block.is_continuation, range(len(rows)))),
            "widths": [width / LINE_WIDTH for width in column_widths(block)],
            "longest_words": longest_words(rows),
            "landscape": block.landscape,
        }
        return content | layout | {"kind": "table", "rows": rows}
    (folder / f"{number}.svg").write_bytes(block.svg)
    return {
        "kind": "picture",
        "file": f"{number}.svg",
        "title": block.title,
        "caption": block.caption,
    }


def _texts_in(data: object) -> list[str]:
    if isinstance(data, dict):
        return _texts_in(list(data.values()))
    if isinstance(data, list | tuple):
        return [text for item in data for text in _texts_in(item)]
    return [data] if isinstance(data, str) else []


def as_pdf(document: Document) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        data = {name: getattr(document, name) for name in _CAPTION_FIELDS} | {
            "commission": COMMISSION,
            "matter": MATTER,
            "docket": DOCKET,
            "short_title": textwrap.shorten(document.title, 90, placeholder=" ..."),
            "blocks": [_as_data(block, number, folder) for number, block in enumerate(document.blocks)],
        }
        check_printable(_texts_in(data))
        (folder / "document.json").write_text(json.dumps(data), encoding="utf-8")
        (folder / "exhibit.typ").write_bytes((files("exhibits.render") / "exhibit.typ").read_bytes())
        return typst.compile(str(folder / "exhibit.typ"), ignore_system_fonts=True)
