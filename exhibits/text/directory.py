"""Who a station is, for wherever it is named as an interferer or a limit: its place, power and distance."""

import math
from typing import NamedTuple

from am_study import Row, Run
from exhibits.text.places import PlaceNames
from exhibits.text.wording import figure, power_words

Site = tuple[float, float]
_KM_PER_DEGREE = 111.18  # §73.190
# The operation that stands for a station in each period, and then those that stand in for it.
_OPERATIONS = {
    "night": ("night", "planned", "day"),
    "day": ("day", "night"),
    "critical_hours": ("critical_hours", "day"),
    "permit": ("permit",),
}
_STATIONS = """SELECT facility_id, s.call_sign, s.city, s.state, s.country, o.period, o.power_w, o.latitude, o.longitude
    FROM stations AS s LEFT JOIN operations AS o USING (facility_id)
    UNION ALL SELECT facility_id, call_sign, city, state, country, 'permit', power_w, latitude, longitude FROM permits"""


class Neighbour(NamedTuple):
    """Another station, as a document describes it. A fact that is None is left out of the description."""

    call_sign: str
    place: str
    power_w: float | None
    distance_km: float | None

    @property
    def facts(self) -> str:
        facts = [self.place] if self.place else []
        if self.power_w is not None:
            facts.append(power_words(self.power_w))
        if self.distance_km is not None:
            facts.append(f"{figure(self.distance_km)} km away")
        return "; ".join(facts)

    def __str__(self) -> str:
        return f"{self.call_sign} ({self.facts})"


def _distance_km(one: Site, other: Site) -> float:
    """As the macro `great_circle_km`, since a query for each of the site's neighbours would take minutes."""
    (lat1, lon1), (lat2, lon2) = map(math.radians, one), map(math.radians, other)
    haversine = (
        math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    )
    return _KM_PER_DEGREE * math.degrees(2 * math.asin(math.sqrt(haversine)))


class Directory:
    """Every station of the run. Distances are from `site`, if one station is being tried there."""

    def __init__(self, run: Run, site: Site | None = None) -> None:
        self._site, self._found = site, dict[int, dict[str, Row]]()
        self._place = PlaceNames(run)
        for row in run.rows(_STATIONS):
            self._found.setdefault(row["facility_id"], {})[row["period"]] = row

    def _operation(self, facility_id: int, period: str) -> Row:
        by_period = self._found[facility_id]
        return by_period[next(name for name in (*_OPERATIONS[period], *by_period) if name in by_period)]

    def neighbour(self, facility_id: int, of: int, period: str) -> Neighbour:
        """One station, as seen from another's site, in `night`, `day` or `critical_hours`; or its `permit`."""
        other, own = (
            self._operation(facility_id, period),
            self._operation(of, period.replace("permit", "night")),
        )
        here, there = (
            self._site or (own["latitude"], own["longitude"]),
            (other["latitude"], other["longitude"]),
        )
        distance_km = _distance_km(here, there)
        return Neighbour(other["call_sign"], self._place(other), other["power_w"], distance_km)
