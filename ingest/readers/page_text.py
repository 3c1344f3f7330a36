"""Extracts the text of an AM Query station page, whether it was saved as HTML or copied from a browser."""

import re
from html.parser import HTMLParser

from ingest.files import InputError, InputFile

MAX_PAGE_CHARACTERS = 4_000_000
# A record starts with its call sign, place and country, then these words.
RECORD_START = re.compile(r"(?<!\S)AM\s+(Daytime|Nighttime|Unlimited|Critical\s+Hours)\b")
_MARKUP = re.compile(r"<(html|head|body|span|pre|table|div)\b", re.IGNORECASE)
_TITLE = re.compile(r"AM\s+Query\s+Results|kilowatts\s+\(kW\)")
_END = re.compile(r"Records?\s+Retrieved|</(body|html)\s*>", re.IGNORECASE)


class _TextExtractor(HTMLParser):
    """Collects a page's text, keeping each piece on the same line number as in the HTML."""

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._line = 1

    def handle_data(self, data: str) -> None:
        if self.cdata_elem is None:  # Skip scripts and styles.
            self.pieces += ["\n" * max(self.getpos()[0] - self._line, 0), " ", data]
            self._line = self.getpos()[0] + data.count("\n")


def page_text(content: str) -> str:
    """Return a page's text without markup, with its line numbers unchanged. No tag is relied on, since tags change."""
    # The top-load switch can come as a raw byte.
    text = re.sub(r"[\x00-\x03]", lambda byte: f" {ord(byte[0])} ", content)
    if _MARKUP.search(text):
        extractor = _TextExtractor()
        extractor.feed(text)
        extractor.close()
        text = "".join(extractor.pieces)
    return "\n".join(" ".join(line.split()) for line in text.split("\n"))


def is_complete_page(content: str) -> bool:
    """Whether the page is complete: its last record is followed by the record count or a closing HTML tag."""
    return bool(_END.search(content.rpartition("kilowatts")[2]))


def read_page_source(file: InputFile) -> str:
    """Read a saved page, including any markup."""
    lines = []
    characters = 0
    for number, line in file.lines(max_length=MAX_PAGE_CHARACTERS):
        characters += len(line)
        if characters > MAX_PAGE_CHARACTERS:
            raise InputError.at(file, number, "over the limit of 4 million characters for a station page")
        lines.append(line)
    return "".join(lines)


def is_station_page(file: InputFile) -> bool:
    """Whether the file starts like a station page and contains a record."""
    start = file.start_text
    is_likely = _TITLE.search(start) or _MARKUP.search(start) or RECORD_START.search(start)
    return bool(is_likely and RECORD_START.search(page_text(read_page_source(file))))
