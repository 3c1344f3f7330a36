"""Where each page is, from the site's root. No outside text becomes part of a path."""

import re


def station_page(facility_id: int) -> str:
    """By facility, since call signs change."""
    return f"station/{facility_id:d}.html"


def channel_page(frequency_khz: int) -> str:
    return f"channel/{frequency_khz:d}.html"


def state_page(state: str | None) -> str | None:
    return f"state/{state}.html" if re.fullmatch("[A-Z]{2}", state or "") else None


def county_page(county_fips: str) -> str:
    return f"county/{int(county_fips):05d}.html"


def town_anchor(town_id: int) -> str:
    """A town is a part of its county's page, since a page each would be more files than some hosts take."""
    return f"town-{town_id:d}"
