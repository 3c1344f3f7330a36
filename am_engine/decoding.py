"""Decode the bytes of data files, TOML files and downloaded pages into text.

This module is in the engine because the engine reads scenario files and may not import our other packages.
"""

import io
from collections.abc import Iterator
from typing import IO

from bs4.dammit import EncodingDetector, UnicodeDammit


def decode(data: bytes) -> str:
    """Decode bytes by their byte-order mark, or else as UTF-8, or else as Windows-1252."""
    # Latin-1 accepts any bytes, so the library never goes on to guess, which can turn "µ" into another letter.
    return UnicodeDammit(data, user_encodings=["utf-8", "windows-1252", "latin-1"]).unicode_markup or ""


def open_text(stream: IO[bytes], errors: str) -> io.TextIOWrapper:
    """Read a stream in the encoding of its byte-order mark, or as UTF-8 if it has none."""
    _, encoding = EncodingDetector.strip_byte_order_mark(stream.read(4))
    stream.seek(0)
    return io.TextIOWrapper(stream, encoding or "utf-8", errors)


def decode_lines(stream: IO[bytes], limit_characters: int = -1) -> Iterator[str]:
    """Decode each line separately, splitting any line that is longer than the limit.

    The FCC's tables can be too large to hold in memory, and PowerShell appends Windows-1252 lines to UTF-8 files.
    Raises UnicodeError for damaged UTF-16.
    """
    with open_text(stream, "surrogateescape") as text:
        while line := text.readline(limit_characters):
            line = line.removeprefix("\ufeff")
            yield line if line.isascii() else decode(line.encode("utf-8", "surrogateescape"))
