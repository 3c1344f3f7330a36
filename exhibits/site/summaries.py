"""Each station's night answer in a line, for the map and for lists."""

from typing import NamedTuple

from exhibits.text.cases import AUDIENCES, RANGED_GAINS, Cases
from exhibits.text.directory import Directory
from exhibits.text.spread import BASE, Spread
from exhibits.text.wording import grouped
from warehouse.store import Connection, Row, rows

# How the map marks a station. The page's script knows them by these names.
SURE, SOME, NONE, LOSES, KEEPS = "sure", "some", "none", "loses", "keeps"


class Summary(NamedTuple):
    """One station under one proposal. `size` puts the largest gains and losses first."""

    kind: str
    text: str
    limited_by: int | None = None
    size: int = 0
    limiter_km: int | None = None


NOT_STUDIED = Summary(NONE, "no night study")


def _gain(row: Row, directory: Directory) -> Summary:
    by_case = {BASE: row["proposed_w"], "low": row["lowest_w"], "high": row["highest_w"]}
    power = Spread(by_case, "W", exact=row["licensed_night_w"])
    kind = SURE if row["gains_in_every_case"] else SOME if row["gains_in_some_case"] else NONE
    text = f"{power} as one tower" if row["as_one_tower"] else str(power)
    limiter = row["binding_facility_id"]
    distance_km = limiter and directory.neighbour(limiter, row["facility_id"], "night").distance_km
    return Summary(
        kind, text, limiter, round(row["gain_w"]), None if distance_km is None else round(distance_km)
    )


def _loss(found: list[Row], cases: Cases) -> Summary:
    primary, skywave = (
        cases.spread(found, "population_lost", "people", service=s) for s in ("primary", "secondary")
    )
    if not (primary.high or skywave.high):
        return Summary(KEEPS, "loses no listeners")
    text = f"listeners lost: {primary.cell().text} groundwave, {skywave.cell().text} skywave"
    return Summary(
        LOSES,
        f"{text}, as one tower" if found[0]["as_one_tower"] else text,
        None,
        round(primary.base + skywave.base),
    )


def summaries(connection: Connection, directory: Directory) -> dict[tuple[int, str], Summary]:
    """By facility and proposal."""
    unknown = "facility_id IN (SELECT facility_id FROM unknown_arrays WHERE period = 'night') AS as_one_tower"
    gains = rows(
        connection,
        f"""SELECT g.*, p.binding_facility_id, {unknown}
        FROM {RANGED_GAINS} AS g JOIN night_power AS p USING (facility_id, scenario)""",
    )
    query = (
        f"SELECT *, {unknown} FROM {AUDIENCES} JOIN stations USING (facility_id) WHERE station_class = 'A'"
    )
    losses = grouped(rows(connection, query), lambda row: (row["facility_id"], row["scenario"]))
    cases = Cases(connection)
    return {(row["facility_id"], row["scenario"]): _gain(row, directory) for row in gains} | {
        key: _loss(found, cases) for key, found in losses.items()
    }
