"""Formats place names. The FCC's lists have town names in capitals and states as two-letter codes."""

import re

from am_study import Row, Run, Station

_SMALL_WORDS = re.compile(r"(?<= )(Of|De|Del|Du|The|On|And|D(?='))\b")


def town_name(town: str | None) -> str:
    """Convert an all-capitals town name to title case. Any other name is returned unchanged."""
    if not town or not town.isupper():
        return town or ""
    words = re.sub(r"\bMc(\w)", lambda mc: f"Mc{mc[1].upper()}", town.title())
    return _SMALL_WORDS.sub(lambda word: word[0].lower(), re.sub(r"'S\b", "'s", words))


class PlaceNames:
    """The names of states and countries, from the table `area_names`."""

    def __init__(self, run: Run) -> None:
        self._names = {
            (row["country"], row["state"]): row["area"] for row in run.cached_rows("FROM area_names")
        }

    def state(self, code: str) -> str:
        return str(self._names.get(("US", code.upper()), code))

    def __call__(self, station: Station | Row) -> str:
        """Return a station's location, such as "Memphis, Tennessee" or "Calgary, AB, Canada"."""
        row = vars(station) if isinstance(station, Station) else station
        country = row.get("country", "US")
        state = row["state"]
        area = self._names.get((country, None), country)
        parts = [state and self.state(state)] if country == "US" else [state, area]
        return ", ".join(filter(None, [town_name(row["city"]), *parts]))
