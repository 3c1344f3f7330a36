"""The docket's results as one HTML page that needs no network."""

import base64
import json
from collections.abc import Sequence
from importlib.resources import files

from exhibits.render.document import DOCKET, Block, Document, Heading, Paragraph, Picture
from exhibits.text.caveats import HEADING
from exhibits.text.table import Table


def _table(table: Table) -> dict[str, object]:
    sheet = table.sheet
    return {
        "title": table.title,
        "header": sheet.header,
        "cells": sheet.cells,
        "texts": table.texts,
        "numeric": table.numeric,
        "note": table.note,
    }


def _blocks(blocks: Sequence[Block]) -> list[dict[str, object]]:
    return [
        _table(block)
        if isinstance(block, Table)
        else {"tag": "p" if isinstance(block, Paragraph) else "h2", "text": block.text}
        for block in blocks
        if not isinstance(block, Picture)
    ]


def as_html(document: Document) -> bytes:
    blocks = document.blocks
    headings = [k for k, block in enumerate(blocks) if isinstance(block, Heading)]
    # The answer runs on through what it rests on.
    end = next(k for k in headings[1:] if blocks[k] != Heading(HEADING))
    maps = [block for block in blocks if isinstance(block, Picture) and block.name.startswith("gainers-")]
    data = {
        "title": f"{DOCKET[-1]}: {document.title}",
        "mark": document.mark,
        "answer": _blocks(blocks[1:end]),
        "maps": [
            {
                "title": m.title,
                "caption": m.caption,
                "source": f"data:image/svg+xml;base64,{base64.b64encode(m.svg).decode()}",
            }
            for m in maps
        ],
        "stations": _table(document.more_tables[0]),
        "closing": _blocks(blocks[blocks.index(Heading("Method")) : headings[-1]]),
    }
    page = (files("exhibits.render") / "page.html").read_text(encoding="utf-8")
    # With no "<" left in it, the data cannot close its script element.
    return page.replace(">DATA<", ">" + json.dumps(data).replace("<", "\\u003c") + "<").encode()
