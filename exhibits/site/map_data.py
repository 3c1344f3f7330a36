"""The data for the front page's map. Counties are in a separate file, which loads when their layer is selected."""

from collections.abc import Sequence

import numpy as np
import shapely

from exhibits.docket.outlook import GAIN
from exhibits.docket.view import Docket
from exhibits.site.gazetteer import Gazetteer
from exhibits.site.pages import Pages
from exhibits.site.sketches import Atlas
from exhibits.site.summaries import KINDS, ProposalChange, Summary
from exhibits.text.listening import DEFAULT_GRADE_DB

_US_STEP_DEG = 0.015
_FOREIGN_STEP_DEG = 0.06
_COUNTY_STEP_DEG = 0.02
_MAX_TOWNS = 600


def _map_longitude(longitude: float) -> float:
    """Shift eastern longitudes so that Guam and the western Aleutians are drawn west of Hawaii."""
    return longitude - 360 if longitude > 0 else longitude


def _site(latitude: float, longitude: float) -> list[float]:
    return [round(latitude, 3), round(_map_longitude(longitude), 3)]


def _rings(shape: shapely.Geometry, step_deg: float) -> list[list[list[int]]]:
    """Encode each polygon's rings as alternating latitude and longitude deltas, in hundredths of a degree."""
    parts = shapely.get_parts(shapely.get_parts(shape.simplify(step_deg)))
    min_area = min(2 * step_deg**2, max(shapely.area(parts), default=0))

    def deltas(ring: shapely.Geometry, shift_deg: float) -> list[int]:
        hundredths = np.rint(100 * (shapely.get_coordinates(ring)[:-1, ::-1] + (0, shift_deg))).astype(int)
        return list(np.diff(hundredths, axis=0, prepend=0).ravel().tolist())

    return [
        [deltas(ring, _map_longitude(part.bounds[0]) - part.bounds[0]) for ring in shapely.get_rings(part)]
        for part in parts
        if part.area >= min_area and part.area
    ]


class _StringTable(dict[str, int]):
    """Assigns an index to each distinct string, so that repeated phrases are stored only once."""

    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return self[text]


def _change(change: ProposalChange, summary: Summary, pages: Pages, texts: _StringTable) -> list[float]:
    """Encode a change in the order that map-layers.js expects. Trailing zeros are dropped to save space."""
    distance_km = None
    if change.limited_by:
        limiting = pages.words.directory.neighbor(change.limited_by, summary.station.facility_id, "night")
        distance_km = limiting.distance_km
    fields = [
        KINDS.index(change.kind),
        texts[change.power_text],
        change.limited_by or 0,
        round(distance_km or 0),
        round(change.new_power_w or 0, 2),
        change.largest_loss,
        *(texts[text] for text in change.loss_texts),
    ]
    return list(np.trim_zeros(fields, "b"))


def write_map_data(pages: Pages, docket: Docket, summaries: Sequence[Summary], atlas: Atlas) -> None:
    texts = _StringTable({"": 0})
    stations = [
        [
            _site(summary.station.latitude, summary.station.longitude),
            texts[summary.licensed_text],
            texts[summary.today_text],
            int(summary.is_single_tower),
            *(_change(change, summary, pages, texts) for change in summary.changes.values()),
        ]
        for summary in summaries
    ]
    limiting_ids = {change.limited_by for summary in summaries for change in summary.changes.values()}
    limiters = {
        facility_id: pages.words.directory.neighbor(facility_id, facility_id, "night")
        for facility_id in sorted(filter(None, limiting_ids))
    }
    towns = docket.run.rows("FROM towns ORDER BY population DESC, town_id LIMIT ?", _MAX_TOWNS)
    data = {
        "proposals": [(name, docket.words.title(name)) for name in pages.proposals],
        "opening": docket.outlook.most_affecting(lambda name: docket.outlook.people(name, GAIN).base),
        "kinds": KINDS,
        "stations": stations,
        "texts": list(texts),
        "limiters": {
            facility_id: (limiter.call_sign, limiter._replace(distance_km=None).facts)
            for facility_id, limiter in limiters.items()
        },
        "land": [
            (is_us, _rings(shape, _US_STEP_DEG if is_us else _FOREIGN_STEP_DEG))
            for shape, is_us in zip(atlas.outlines, atlas.is_us, strict=True)
        ],
        "towns": [(row["town"], _site(row["latitude"], row["longitude"])) for row in towns],
    }
    pages.write_data("map", data)


def write_county_data(pages: Pages, docket: Docket, places: Gazetteer) -> bool:
    """Write the county layer's data, and return whether any county has figures.

    Shares of hours are in thousandths, ordered by wave and then by proposal.
    """
    rows = docket.run.rows("FROM county_listening WHERE grade_db = ?", DEFAULT_GRADE_DB)
    shares = {
        (row["county_fips"], row["service"], row["scenario"]): [
            round(1000 * row[f"share_{when}"]) for when in ("before", "after")
        ]
        for row in rows
    }

    def county_shares(fips: str, wave: str) -> list[int]:
        return [share for name in pages.proposals for share in shares.get((fips, wave, name), (0, 0))]

    counties_with_data = {row["county_fips"] for row in rows}
    counties = [
        [
            county.fips,
            county.name,
            county.state,
            _rings(county.outline, _COUNTY_STEP_DEG),
            county_shares(county.fips, "groundwave"),
            county_shares(county.fips, "skywave"),
        ]
        for county in places.counties
        if county.outline and county.fips in counties_with_data
    ]
    pages.write_data("counties", counties)
    return bool(counties)
