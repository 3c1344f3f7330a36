"""What the front page's map draws. The counties are in a file of their own, which loads when their layer is chosen."""

from collections.abc import Sequence

import numpy as np
import shapely

from exhibits.docket.view import Docket
from exhibits.site.gazetteer import Gazetteer
from exhibits.site.pages import Pages
from exhibits.site.sketches import Atlas
from exhibits.site.summaries import KINDS, Change, Summary
from exhibits.text.listening import USUAL_GRADE_DB
from exhibits.text.wording import watts

_US_STEP_DEG, _ABROAD_STEP_DEG, _COUNTY_STEP_DEG = 0.015, 0.06, 0.02
_MOST_TOWNS = 600


def _eastward(longitude: float) -> float:
    """Guam and the far Aleutians are drawn west of Hawaii, and not at the other end of the map."""
    return longitude - 360 if longitude > 0 else longitude


def _site(latitude: float, longitude: float) -> list[float]:
    return [round(latitude, 3), round(_eastward(longitude), 3)]


def _rings(shape: shapely.Geometry, step_deg: float) -> list[list[list[int]]]:
    """Each polygon's rings, as steps of latitude and longitude in turn, in hundredths of a degree."""
    parts = shapely.get_parts(shapely.get_parts(shape.simplify(step_deg)))
    least = min(2 * step_deg**2, max(shapely.area(parts), default=0))

    def steps(ring: shapely.Geometry, shift_deg: float) -> list[int]:
        hundredths = np.rint(100 * (shapely.get_coordinates(ring)[:-1, ::-1] + (0, shift_deg))).astype(int)
        return list(np.diff(hundredths, axis=0, prepend=0).ravel().tolist())

    return [
        [steps(ring, _eastward(part.bounds[0]) - part.bounds[0]) for ring in shapely.get_rings(part)]
        for part in parts
        if part.area >= least and part.area
    ]


class _Texts(dict[str, int]):
    """Most phrases recur, so each is written once and then known by its number."""

    def __missing__(self, text: str) -> int:
        self[text] = len(self)
        return self[text]


def _change(change: Change, summary: Summary, pages: Pages, texts: _Texts) -> list[int]:
    limiter = change.limited_by
    away_km = (
        limiter and pages.words.directory.neighbour(limiter, summary.station.facility_id, "night").distance_km
    )
    facts = [
        *(
            KINDS.index(change.kind),
            texts[change.power],
            limiter or 0,
            round(away_km or 0),
            round(change.gain_w),
        ),
        *(texts[change.rise], texts[change.loss], change.lost, change.counted),
    ]
    return list(np.trim_zeros(facts, "b"))


def write_map_data(pages: Pages, docket: Docket, summaries: Sequence[Summary], atlas: Atlas) -> None:
    texts = _Texts({"": 0})
    stations = [
        [
            _site(each.station.latitude, each.station.longitude),
            texts[watts(each.station.night_w or None)],
            texts[str(each.today or "")],
            int(each.one_tower),
            *(_change(change, each, pages, texts) for change in each.changes.values()),
        ]
        for each in summaries
    ]
    limiting = {change.limited_by for each in summaries for change in each.changes.values()}
    limiters = {at: pages.words.directory.neighbour(at, at, "night") for at in sorted(filter(None, limiting))}
    towns = docket.run.rows("FROM towns ORDER BY population DESC, town_id LIMIT ?", _MOST_TOWNS)
    data = {
        "proposals": [(name, docket.words.title(name)) for name in docket.proposals],
        # The proposal that the page's first lines speak of.
        "opening": docket.outlook.both_sides()["loss"].names[-1],
        "kinds": KINDS,
        "stations": stations,
        "texts": list(texts),
        "limiters": {
            at: (each.call_sign, each._replace(distance_km=None).facts) for at, each in limiters.items()
        },
        "land": [
            (is_us, _rings(shape, _US_STEP_DEG if is_us else _ABROAD_STEP_DEG))
            for shape, is_us in zip(atlas.outlines, atlas.is_us, strict=True)
        ],
        "towns": [(row["town"], _site(row["latitude"], row["longitude"])) for row in towns],
    }
    pages.write_data("map", data)


def write_county_data(pages: Pages, docket: Docket, places: Gazetteer) -> bool:
    """Gives whether any county has figures. Its shares are in thousandths: by wave, and then by proposal."""
    found = docket.run.rows("FROM county_listening WHERE grade_db = ?", USUAL_GRADE_DB)
    shares = {
        (row["county_fips"], row["service"], row["scenario"]): [
            round(1000 * row[f"share_{when}"]) for when in ("before", "after")
        ]
        for row in found
    }
    counted = {row["county_fips"] for row in found}
    counties = [
        [
            *(county.fips, county.name, county.state, _rings(county.outline, _COUNTY_STEP_DEG)),
            *(
                [
                    share
                    for name in docket.proposals
                    for share in shares.get((county.fips, wave, name), (0, 0))
                ]
                for wave in ("groundwave", "skywave")
            ),
        ]
        for county in places.counties
        if county.outline and county.fips in counted
    ]
    pages.write_data("counties", counties)
    return bool(counties)
