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
    """Return every figure as a number. In "4.1-27 million" both are millions."""
    found = re.findall(r"(\d[\d,]*\.?\d*)(?:-(\d[\d,]*\.?\d*))?( million|M)?", text)
    return [
        float(figure.replace(",", "")) * (1e6 if millions and "," not in figure else 1)
        for *figures, millions in found
        for figure in figures
        if figure
    ]


def new_document(run):
    words = RunWords(run)
    return Document("", "", "", None, run.info, words, Caveats(words))
