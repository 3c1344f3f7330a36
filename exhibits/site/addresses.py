"""Where each page is, from the site's root. No outside text becomes part of a path."""

import re


def station_page(facility_id: int) -> str:
    """By facility, since call signs change."""
    return f"station/{facility_id:d}.html"


def channel_page(frequency_khz: int) -> str:
    return f"channel/{frequency_khz:d}.html"


def state_page(state: str | None) -> str | None:
    return f"state/{state}.html" if re.fullmatch("[A-Z]{2}", state or "") else None
