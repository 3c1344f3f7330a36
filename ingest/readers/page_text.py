"""The words of an AM Query station page, whether it was saved as HTML or copied from a browser."""

import re
from html.parser import HTMLParser

from ingest.files import InputError, InputFile

LARGEST_PAGE_CHARACTERS = 4_000_000
# A record starts with its call sign, place and country, then these words.
RECORD_START = re.compile(r"(?<!\S)AM\s+(Daytime|Nighttime|Unlimited|Critical\s+Hours)\b")
_MARKUP = re.compile(r"<(html|head|body|span|pre|table|div)\b", re.IGNORECASE)
_TITLE = re.compile(r"AM\s+Query\s+Results|kilowatts\s+\(kW\)")
_END = re.compile(r"Records?\s+Retrieved|</(body|html)\s*>", re.IGNORECASE)


class _Words(HTMLParser):
    """Collects the text, each piece on the line where the markup has it."""

    def __init__(self) -> None:
        super().__init__()
        self.pieces: list[str] = []
        self._line = 1

    def handle_data(self, data: str) -> None:
        if self.cdata_elem is None:  # otherwise it is a script or a style
            self.pieces += ["\n" * max(self.getpos()[0] - self._line, 0), " ", data]
            self._line = self.getpos()[0] + data.count("\n")


def page_text(saved: str) -> str:
    """The page without its markup, line for line. Its tags change over the years, so none is relied on."""
    # The top-load switch can come as a raw byte.
    text = re.sub(r"[\x00-\x03]", lambda byte: f" {ord(byte[0])} ", saved)
    if _MARKUP.search(text):
        words = _Words()
        words.feed(text)
        words.close()
        text = "".join(words.pieces)
    return "\n".join(" ".join(line.split()) for line in text.split("\n"))


def has_its_end(saved: str) -> bool:
    """Whether the page reaches, after its last record, their count or the end of its markup."""
    return bool(_END.search(saved.rpartition("kilowatts")[2]))


def as_saved(file: InputFile) -> str:
    """A saved page, with any markup."""
    lines, characters = [], 0
    for number, line in file.lines(longest=LARGEST_PAGE_CHARACTERS):
        if (characters := characters + len(line)) > LARGEST_PAGE_CHARACTERS:
            raise InputError.at(file, number, "over the limit of 4 million characters for a station page")
        lines.append(line)
    return "".join(lines)


def is_station_page(file: InputFile) -> bool:
    """Whether the file starts as a station page does, and holds a record."""
    start = file.start_text
    is_likely = _TITLE.search(start) or _MARKUP.search(start) or RECORD_START.search(start)
    return bool(is_likely and RECORD_START.search(page_text(as_saved(file))))
