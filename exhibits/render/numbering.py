"""Numbers a filing's paragraphs, and fills in their references to its tables and figures.

This is done last, because a filer's statement can add paragraphs and leave out sections.
"""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import count

from exhibits.render.document import Block, Paragraph, Picture
from exhibits.text.table import FormattedTable

_REFERENCE = re.compile(r"⟦([\w-]+)⟧")
_LEFT_OUT = "[a table or figure that is not part of this filing]"


def reference(key: str) -> str:
    """Return the text that stands for "Table 2" or "Figure 3". `key` is a table's key or a picture's name."""
    return f"⟦{key}⟧"


def numbered(blocks: Sequence[Block]) -> list[Block]:
    """Return the blocks as they are printed."""
    tables = [block.key for block in blocks if isinstance(block, FormattedTable)]
    pictures = [block.name for block in blocks if isinstance(block, Picture)]
    labels = {
        key: f"{kind} {number}"
        for kind, keys in (("Figure", pictures), ("Table", tables))
        for number, key in enumerate(keys, 1)
    }
    numbers = count(1)

    def resolved(text: str) -> str:
        return _REFERENCE.sub(lambda match: labels.get(match[1], _LEFT_OUT), text)

    def as_printed(block: Block) -> Block:
        if isinstance(block, Paragraph):
            is_numbered = block.style == "body" and not block.marker
            return replace(block, text=resolved(block.text), number=next(numbers) if is_numbered else None)
        if isinstance(block, FormattedTable):
            return replace(block, note=resolved(block.note))
        return replace(block, caption=resolved(block.caption)) if isinstance(block, Picture) else block

    return list(map(as_printed, blocks))
