"""Helpers that read text and figures back out of exhibits."""

import re

import pypdf

from exhibits.render.document import Document
from exhibits.text.caveats import Caveats
from exhibits.text.run_words import RunWords

HOSTILE = ["=1+1", '#panic("x")', "<script>alert(1)</script>", "$x^$ *a* & @b"]


def clean_cell(text):
    return " ".join(text.replace("\u200b", "").split())


def pages_of(path):
    return [clean_cell(page.extract_text()) for page in pypdf.PdfReader(path).pages]


def in_order(text, *phrases):
    places = [text.index(phrase) for phrase in phrases]
    return places == sorted(places)


def figures_in(text):
    """Return every figure in the text as a number."""
    found = re.findall(r"(\d[\d,]*\.?\d*)( million|M)?", text)
    return [float(figure.replace(",", "")) * (1e6 if millions else 1) for figure, millions in found]


def table_titled(book, words):
    """Return the rows of a workbook's table, without its title, note and header."""
    sheet = next(sheet for sheet in book.worksheets[1:] if words in sheet["A1"].value)
    return list(sheet.iter_rows(min_row=4, values_only=True))


def new_document(run):
    words = RunWords(run)
    return Document("", "", "", None, run.info, words, Caveats(words))
