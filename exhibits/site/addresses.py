"""The path of each page, relative to the site's root. External text never becomes part of a path."""

import re


def station_page(facility_id: int) -> str:
    """Return the path of a station's page. It uses the facility ID, because call signs change."""
    return f"station/{facility_id:d}.html"


def channel_page(frequency_khz: int) -> str:
    return f"channel/{frequency_khz:d}.html"


def state_page(state: str | None) -> str | None:
    return f"state/{state}.html" if re.fullmatch("[A-Z]{2}", state or "") else None


def county_page(county_fips: str) -> str:
    return f"county/{int(county_fips):05d}.html"


def town_anchor(town_id: int) -> str:
    """Return a town's anchor on its county's page. A page for each town would exceed some hosts' file limits."""
    return f"town-{town_id:d}"
