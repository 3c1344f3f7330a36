"""A site as a person types it: a latitude and longitude in one string, or the name of a town."""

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


def coordinates_in(typed: str) -> tuple[float, float]:
    """The latitude and longitude in a string such as `35.1495° N 90.0490° W` or `35 08 58, -90 02 56`.

    Spaces and commas can occur inside a coordinate, so every way to split the string is tried. Raises InputError
    unless they give exactly one site.
    """
    sites, errors = set(), []
    # The split nearest the middle is the likeliest, so its error is the one to report.
    for boundary in sorted(_BOUNDARY.finditer(typed), key=lambda found: abs(found.start() - len(typed) / 2)):
        try:
            latitude = notation.coordinate(typed[: boundary.start()], "the latitude", "latitude")
            longitude = notation.coordinate(typed[boundary.end() :], "the longitude", "longitude")
        except ValueError as error:
            errors.append(str(error))
            continue
        if latitude is not None and longitude is not None:
            sites.add((latitude, longitude))
    if len(sites) > 1:
        raise InputError(
            f"the site {typed!r} can be read in more than one way; add N and W, as in 35.15 N 90.05 W"
        )
    if not sites:
        cause = f": {errors[0]}" if errors else ""
        raise InputError(f"the site {typed!r} is neither a latitude and a longitude nor a town{cause}")
    return sites.pop()


def find_site(typed: str) -> TypedSite:
    """The site that a string gives, by its coordinates or as a US town. Raises InputError if it gives no one site."""
    text = " ".join(typed.split()).strip("()[], ")
    if not text or len(text) > _MAX_CHARACTERS:
        raise InputError(
            f"a site must be a latitude and longitude, or a town, of up to {_MAX_CHARACTERS} characters"
        )
    if _STARTS_AS_COORDINATES.match(text) and not _ZIP_CODE_ALONE.fullmatch(text):
        return TypedSite(*coordinates_in(text))
    town = find_town(text)
    return TypedSite(town["latitude"], town["longitude"], f"{town['town']}, {town['state']}")
