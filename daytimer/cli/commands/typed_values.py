"""Parses the powers and sites that are typed on the command line."""

import re
from collections.abc import Sequence
from contextlib import suppress
from itertools import takewhile

from am_study.console import warn
from ingest.files import InputError
from ingest.readers.common import values
from ingest.readers.common.units import KILOWATTS, parse_amount
from ingest.typed_sites import find_site


def watts_in(typed: str | None, option: str) -> float | None:
    """Convert `250`, `250W` or `0.25kW` to watts."""
    if typed is None:
        return None
    try:
        number, factor = parse_amount(typed, option, KILOWATTS)
    except ValueError as error:
        raise InputError(f"{error}; give a power such as 250, 250W or 0.25kW") from None
    if number is None:
        raise InputError(f"{option} {typed!r} is not a power; give one such as 250, 250W or 0.25kW")
    if factor is None and 0 < number < 1:
        warn(f"note: {option} {typed} is in watts. For kilowatts, write {typed}kW.")
    return number if factor is None else values.watts(number * factor)


def site_in(words: Sequence[str] | None) -> tuple[float, float] | None:
    """The latitude and longitude of a site that is given as coordinates, a town or a ZIP code."""
    if words is None:
        return None
    site = find_site(" ".join(words))
    return site.latitude, site.longitude


def site_word_count(following: Sequence[str]) -> int:
    """How many of the words after `--site` belong to it. The station's call sign may come after them."""
    words = list(takewhile(lambda word: not word.startswith("--"), following))
    for count in range(len(words), 0, -1):
        with suppress(InputError):
            site_in(words[:count])
            return count
    return len(words)


def place_in(words: Sequence[str]) -> str:
    """The words after `listen --site` as one string, whether or not they were quoted."""
    if option := next((word for word in words if re.match(r"--?[a-z]", word)), None):
        raise InputError(f"there is no option {option}")
    typed = " ".join(words)
    if not typed.strip():
        raise InputError('say where the listener is: --site 33 -93, --site "Little Rock, AR" or --site 72201')
    return typed
