"""Parses a site that a user enters as text: either a latitude and longitude, or the name of a town."""

import re
from typing import NamedTuple

from ingest.files import InputError
from ingest.readers.common import notation
from ingest.towns import find_town

_MAX_CHARACTERS = 200
_STARTS_AS_COORDINATES = re.compile(r"(?:north|south|east|west|[nsew])?\.? ?[-+−–]? ?\d", re.IGNORECASE)
_ZIP_CODE_ALONE = re.compile(r"\d{5}(-\d{4})?")
# The longitude starts after a separator, or right after the latitude's hemisphere.
_BOUNDARY = re.compile(r"\s*[,;/]\s*|\s+|(?<=[NSns])(?=[-\d])")


class TypedSite(NamedTuple):
    """A site in degrees, with west negative. `town` is set if the site was given by name."""

    latitude: float
    longitude: float
    town: str | None = None


def parse_coordinates(text: str) -> tuple[float, float]:
    """Parse the latitude and longitude in a string such as `35.1495° N 90.0490° W` or `35 08 58, -90 02 56`.

    Spaces and commas can occur inside a coordinate, so every way to split the string is tried. Raises InputError
    unless they produce exactly one site.
    """
    sites = set()
    errors = []
    # The split nearest the middle is the likeliest, so its error is the one to report.
    for boundary in sorted(_BOUNDARY.finditer(text), key=lambda match: abs(match.start() - len(text) / 2)):
        try:
            latitude = notation.coordinate(text[: boundary.start()], "the latitude", "latitude")
            longitude = notation.coordinate(text[boundary.end() :], "the longitude", "longitude")
        except ValueError as error:
            errors.append(str(error))
            continue
        if latitude is not None and longitude is not None:
            sites.add((latitude, longitude))
    if len(sites) > 1:
        raise InputError(
            f"the site {text!r} can be read in more than one way; add N and W, as in 35.15 N 90.05 W"
        )
    if not sites:
        cause = f": {errors[0]}" if errors else ""
        raise InputError(f"the site {text!r} is neither a latitude and a longitude nor a town{cause}")
    return sites.pop()


def find_site(raw_text: str) -> TypedSite:
    """Parse a site given as coordinates or as a US town. Raises InputError if it is invalid or ambiguous."""
    text = " ".join(raw_text.split()).strip("()[], ")
    if not text or len(text) > _MAX_CHARACTERS:
        raise InputError(
            f"a site must be a latitude and longitude, or a town, of up to {_MAX_CHARACTERS} characters"
        )
    if _STARTS_AS_COORDINATES.match(text) and not _ZIP_CODE_ALONE.fullmatch(text):
        return TypedSite(*parse_coordinates(text))
    town = find_town(text)
    return TypedSite(town["latitude"], town["longitude"], f"{town['town']}, {town['state']}")
