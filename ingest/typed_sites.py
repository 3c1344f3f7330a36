"""Parses a site that a user enters as text: a latitude and longitude, a town, or a ZIP code."""

import re
from typing import NamedTuple

from ingest.files import InputError
from ingest.ledger import Row
from ingest.readers.common import notation
from ingest.towns import ends_with_state, find_town, find_town_near, state_named
from ingest.zip_codes import find_zip_code

_MAX_CHARACTERS = 200
_STARTS_AS_COORDINATES = re.compile(r"(?:north|south|east|west|[nsew])?\.? ?[-+−–]? ?\d", re.IGNORECASE)
_COUNTRY = re.compile(r"[\s,]+(?:U\.?S\.?(?:A\.?)?|United States(?: of America)?)$", re.IGNORECASE)
_ENDS_WITH_ZIP_CODE = re.compile(
    r"(?:(?P<place>.*?)[ ,]+)??(?:zip(?: ?code)?:? ?)?(?P<zip_code>[0-9]{5})(?:[-–+]?[0-9]{4})?",
    re.IGNORECASE,
)
# The longitude starts after a separator, or right after the latitude's hemisphere.
_BOUNDARY = re.compile(r"\s*[,;/]\s*|\s+|(?<=[NSns])(?=[-\d])")


class TypedSite(NamedTuple):
    """A site in degrees, with west negative. `town` or `zip_code` is set if the site is the center of one."""

    latitude: float
    longitude: float
    town: str | None = None
    zip_code: str | None = None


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
        raise InputError(f"the site {text!r} is not a latitude and longitude, a town or a ZIP code{cause}")
    return sites.pop()


def _town_center(town: Row) -> TypedSite:
    return TypedSite(town["latitude"], town["longitude"], f"{town['town']}, {town['state']}")


def _site_with_zip_code(place: str | None, zip_code: str) -> TypedSite:
    """Find the site for a ZIP code and whatever precedes it. If a town is named, the site is the town's center."""
    if place is None or state_named(place):
        return TypedSite(*find_zip_code(zip_code), zip_code=zip_code)
    if ends_with_state(place):
        return _town_center(find_town(place))
    town = find_town_near(place, *find_zip_code(zip_code))
    if town is None:
        raise InputError(
            f"no town called {place!r} is near ZIP code {zip_code}; give the ZIP code alone, or a town and state"
        )
    return _town_center(town)


def find_site(raw_text: str) -> TypedSite:
    """Parse a site given as coordinates, a US town or a ZIP code. Raises InputError if it is invalid or ambiguous."""
    text = " ".join(raw_text.split()).strip("()[], ")
    if not text or len(text) > _MAX_CHARACTERS:
        raise InputError(
            f"a site must be a latitude and longitude, a town or a ZIP code, of up to {_MAX_CHARACTERS} characters"
        )
    if re.fullmatch("[0-9]{3,4}", text):
        raise InputError(f"a ZIP code has five digits, including any leading zeros, as in {text.zfill(5)}")
    address = _COUNTRY.sub("", text.strip(" ,."))
    parts = _ENDS_WITH_ZIP_CODE.fullmatch(address)
    if parts and not _STARTS_AS_COORDINATES.match(parts["place"] or ""):
        return _site_with_zip_code(parts["place"], parts["zip_code"])
    if _STARTS_AS_COORDINATES.match(text):
        return TypedSite(*parse_coordinates(text))
    return _town_center(find_town(address))
