"""The front page, and the scripts that its search and map read."""

import json
import shutil
from collections.abc import Mapping, Sequence
from importlib.resources import as_file, files
from pathlib import Path

import shapely
from shapely.affinity import translate

from exhibits.docket.totals import add_totals
from exhibits.docket.view import Docket
from exhibits.site.addresses import state_page
from exhibits.site.pages import Pages
from exhibits.site.sketches import Atlas
from exhibits.site.summaries import NOT_STUDIED, Summary
from exhibits.text.places import town_name
from exhibits.text.wording import watts
from warehouse.store import Row

_OUTLINE_STEP_DEG = {True: 0.015, False: 0.06}


def _eastward(longitude: float) -> float:
    """Guam and the far Aleutians are drawn west of Hawaii, and not at the other end of the map."""
    return longitude - 360 if longitude > 0 else longitude


def _land(atlas: Atlas) -> list[tuple[bool, list[list[float]]]]:
    """Each outline's rings, as latitude and longitude in turn."""
    land = []
    for shape, is_us in zip(atlas.outlines, atlas.is_us, strict=True):
        step_deg, rings = _OUTLINE_STEP_DEG[is_us], []
        for part in shapely.get_parts(shapely.get_parts(shape.simplify(step_deg))):
            if part.area > 2 * step_deg**2:
                shift = _eastward(part.bounds[0]) - part.bounds[0]
                rings.append(
                    shapely.get_coordinates(translate(part.exterior, shift))[:, ::-1]
                    .round(2)
                    .ravel()
                    .tolist()
                )
        land.append((is_us, rings))
    return land


def _copy_assets(folder: Path) -> None:
    with as_file(files("exhibits.site") / "assets") as ours:
        folder.mkdir()
        for path in ours.iterdir():
            shutil.copyfile(path, folder / path.name)
    for name in ("leaflet.js", "leaflet.css"):
        (folder / name).write_bytes((files("xstatic.pkg.leaflet") / "data" / name).read_bytes())


def write_front(
    pages: Pages,
    docket: Docket,
    stations: Sequence[Row],
    found: Mapping[tuple[int, str], Summary],
    atlas: Atlas,
) -> None:
    assets = pages.root / "assets"
    _copy_assets(assets)
    listed = [
        [
            *(s[name] or "" for name in ("facility_id", "call_sign", "frequency_khz", "station_class")),
            town_name(s["city"]),
            *(s[name] or "" for name in ("state", "licensee")),
            None if s["latitude"] is None else (round(s["latitude"], 3), round(_eastward(s["longitude"]), 3)),
            watts(s["night_w"] or None),
            [found.get((s["facility_id"], name), NOT_STUDIED) for name in docket.proposals],
        ]
        for s in stations
    ]
    proposals = [(name, docket.words.title(name)) for name in docket.proposals]
    # The map opens on the first of the proposals under which the most daytimers gain.
    opening = max(docket.proposals, key=lambda name: docket.outlook.gainers(name, "daytimers").base)
    data: Row = {"proposals": proposals, "opening": opening, "stations": listed, "land": _land(atlas)}
    limiters = (
        (at, pages.words.directory.neighbour(at, at, "night"))
        for at in sorted({summary.limited_by for summary in found.values() if summary.limited_by})
    )
    data["limiters"] = {
        at: (other.call_sign, other._replace(distance_km=None).facts) for at, other in limiters
    }
    # A script and not JSON, which a page opened from a folder may not fetch.
    (assets / "stations.js").write_text(
        f"const DATA = {json.dumps(data, separators=(',', ':'))};\n", encoding="utf-8"
    )

    answer, rests_on = pages.document(""), pages.document("")
    add_totals(answer, docket)
    rests_on.caveats = answer.caveats
    rests_on.rests_on_here()
    rests_on.finish()
    pages.write(
        "index.html",
        "front.html",
        title="Who gains and who loses on the AM band?",
        answer=answer.blocks,
        rests_on=rests_on.blocks,
        proposals=proposals,
        states=sorted({s["state"] for s in stations if state_page(s["state"])}),
        channels=sorted({s["frequency_khz"] for s in stations}),
        classes=sorted({s["station_class"] for s in stations if s["station_class"]}),
    )
