"""Reads back what was written for people."""

import pypdf

HOSTILE = ["=1+1", '#panic("x")', "<script>alert(1)</script>", "$x^$ *a* & @b"]


def unwrapped(text):
    return " ".join(text.replace("\u200b", "").split())


def pages_of(path):
    return [unwrapped(page.extract_text()) for page in pypdf.PdfReader(path).pages]


def in_order(text, *phrases):
    places = [text.index(phrase) for phrase in phrases]
    return places == sorted(places)
