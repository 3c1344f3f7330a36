"""An exhibit as a PDF, set by Typst with its own fonts, so that one warehouse always gives the same bytes."""

import json
import re
import tempfile
from importlib.resources import files
from pathlib import Path

import typst

from exhibits.document import DOCKET, Block, Document, Heading, Paragraph, Table


def _breakable(text: str) -> str:
    """A hash has no spaces, and would run out of its cell."""
    return re.sub(r"(\S{32})(?=\S)", "\\1\u200b", text)


def _as_data(block: Block, number: int, folder: Path) -> dict[str, object]:
    if isinstance(block, Heading):
        return {"kind": "heading", "text": block.text, "new_page": block.new_page}
    if isinstance(block, Paragraph):
        return {"kind": "paragraph", "lead": block.lead, "text": block.text.removeprefix(block.lead)}
    if isinstance(block, Table):
        content = {"title": block.sheet.title, "header": block.sheet.header, "note": block.note}
        rows = [list(map(_breakable, row)) for row in block.texts]
        return content | {"kind": "table", "rows": rows, "numeric": block.numeric, "widths": block.widths}
    (folder / f"{number}.svg").write_bytes(block.svg)
    return {"kind": "picture", "file": f"{number}.svg", "caption": block.caption}


def as_pdf(document: Document) -> bytes:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        data = {name: getattr(document, name) for name in ("title", "label", "filer", "mark")} | {
            "docket": DOCKET,
            "short_title": document.title[:90],
            "blocks": [_as_data(block, number, folder) for number, block in enumerate(document.blocks)],
        }
        (folder / "document.json").write_text(json.dumps(data))
        (folder / "exhibit.typ").write_bytes((files("exhibits") / "exhibit.typ").read_bytes())
        return typst.compile(str(folder / "exhibit.typ"), ignore_system_fonts=True)
