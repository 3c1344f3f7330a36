"""Powers and sites as they are typed on the command line."""

import re

from flows.steps.console import warn
from ingest.files import InputError
from ingest.readers.common import notation, values
from ingest.readers.common.units import KILOWATTS, amount


def watts_in(typed: str | None, option: str) -> float | None:
    """`250`, `250W` or `0.25kW` as watts."""
    if typed is None:
        return None
    try:
        number, factor = amount(typed, option, KILOWATTS)
    except ValueError as error:
        raise InputError(f"{error}; give a power such as 250, 250W or 0.25kW") from None
    if number is None:
        raise InputError(f"{option} {typed!r} is not a power; give one such as 250, 250W or 0.25kW")
    if factor is None and 0 < number < 1:
        warn(f"note: {option} {typed} is in watts. For kilowatts, write {typed}kW.")
    return number if factor is None else values.watts(number * factor)


def site_in(typed: tuple[str, str] | None) -> tuple[float, float] | None:
    """A latitude and longitude, in decimals or in degrees, minutes and seconds."""
    if typed is None:
        return None
    try:
        latitude, longitude = map(notation.coordinate, typed, ("--site", "--site"), ("latitude", "longitude"))
    except ValueError as error:
        raise InputError(str(error)) from None
    if latitude is None or longitude is None:
        raise InputError("--site needs a latitude and a longitude")
    return latitude, longitude


def place_in(words: list[str]) -> tuple[float, float] | str:
    """Coordinates, as two words or with a comma between; or else a town's name, quoted or not."""
    if option := next((word for word in words if re.match(r"--?[a-z]", word)), None):
        raise InputError(f"there is no option {option}")
    typed = " ".join(words)
    if not typed.strip():
        raise InputError('say where the listener is: --site 33 -93, or --site "Little Rock, AR"')
    if not re.search(r"\d", typed):
        return typed
    parts = words if len(words) == 2 else typed.split(",") if "," in typed else typed.split()
    if len(parts) != 2 or (site := site_in((parts[0].strip(", "), parts[1].strip(", ")))) is None:
        raise InputError(f"--site {typed} is neither a latitude and a longitude nor a town")
    return site
