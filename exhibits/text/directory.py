"""Describes an interfering or limiting station by its location, power and distance."""

import math
from typing import NamedTuple

from am_study import Row, Run
from exhibits.text.places import PlaceNames
from exhibits.text.wording import figure, power_words

Site = tuple[float, float]
_KM_PER_DEGREE = 111.18  # §73.190
# The operation that describes a station in each period, followed by its fallbacks.
_PREFERRED_OPERATIONS = {
    "night": ("night", "planned", "day"),
    "day": ("day", "night"),
    "critical_hours": ("critical_hours", "day"),
    "permit": ("permit",),
}
_STATIONS_QUERY = """SELECT facility_id, s.call_sign, s.city, s.state, s.country,
        o.period, o.power_w, o.latitude, o.longitude
    FROM stations AS s LEFT JOIN operations AS o USING (facility_id)
    UNION ALL SELECT facility_id, call_sign, city, state, country, 'permit', power_w, latitude, longitude FROM permits"""


class Neighbor(NamedTuple):
    """Another station, as a document describes it. A field that is None is omitted from the description."""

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


def _distance_km(start: Site, end: Site) -> float:
    """Return the great-circle distance between two sites.

    This duplicates the SQL macro `great_circle_km`, because one query per station pair would add minutes to a site
    build.
    """
    (lat1, lon1) = map(math.radians, start)
    (lat2, lon2) = map(math.radians, end)
    haversine = (
        math.sin((lat2 - lat1) / 2) ** 2 + math.cos(lat1) * math.cos(lat2) * math.sin((lon2 - lon1) / 2) ** 2
    )
    return _KM_PER_DEGREE * math.degrees(2 * math.asin(math.sqrt(haversine)))


class Directory:
    """Looks up any station in the run. If `site` is given, distances are measured from that trial site."""

    def __init__(self, run: Run, site: Site | None = None) -> None:
        self._site = site
        self._operations: dict[int, dict[str, Row]] = {}
        self._place = PlaceNames(run)
        for row in run.cached_rows(_STATIONS_QUERY):
            self._operations.setdefault(row["facility_id"], {})[row["period"]] = row

    def _operation(self, facility_id: int, period: str) -> Row:
        by_period = self._operations[facility_id]
        return by_period[
            next(name for name in (*_PREFERRED_OPERATIONS[period], *by_period) if name in by_period)
        ]

    def neighbor(self, facility_id: int, from_facility_id: int, period: str) -> Neighbor:
        """Describe a station, with its distance from the station `from_facility_id`.

        `period` is `night`, `day` or `critical_hours`, or `permit` to describe the station's construction permit.
        """
        other = self._operation(facility_id, period)
        origin = self._operation(from_facility_id, period.replace("permit", "night"))
        origin_site = self._site or (origin["latitude"], origin["longitude"])
        other_site = (other["latitude"], other["longitude"])
        distance_km = _distance_km(origin_site, other_site)
        return Neighbor(other["call_sign"], self._place(other), other["power_w"], distance_km)
