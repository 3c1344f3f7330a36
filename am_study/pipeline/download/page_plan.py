"""Decides which station pages a refresh needs, and in what order to fetch them."""

from collections.abc import Collection, Sequence

import polars as pl

from am_engine import Scenario, study_power
from am_engine.physics.geodesy import EARTH_RADIUS_KM, unit_vectors
from am_engine.physics.stations import NEIGHBORS
from am_engine.studies.night.limits import NEAR_LIMIT_FACTOR
from am_study.inputs.loading import ground_of, operations_of
from am_study.pipeline.fingerprint import digest
from data_contracts.frames import Frames
from ingest.files import InputError

_LICENSE = ("period", "call_sign", "frequency_khz", "station_class", "power_w", "directional", "file_number")
# A Class A outside North America is protected all along its contour, where the detail tables list no signals.
_ALONG_A_CONTOUR_KM = 4000.0


def hash_facility_rows(operations: pl.DataFrame) -> dict[int, str]:
    """Hash each facility's rows in the station list. A stored page is valid while its facility's hash is unchanged."""
    rows = operations.sort("period").select("facility_id", *_LICENSE, "latitude", "longitude")
    return {
        facility_id: digest(facility_rows)[:16]
        for facility_id, facility_rows in rows.rows_by_key("facility_id").items()
    }


def find_facility_id(stations: pl.DataFrame, call_or_id: str) -> int:
    """Return the facility ID of the US station that `--for` names."""
    name = call_or_id.strip().upper().removesuffix("(AM)").removesuffix("-AM").strip()
    is_named = (pl.col("call_sign") == name) | (pl.col("facility_id").cast(pl.String) == name)
    matches = stations.filter(is_named, country="US")
    if matches.is_empty():
        raise InputError(
            f"--for {call_or_id}: the list has no licensed US station with that call sign or facility ID"
        )
    return int(matches["facility_id"][0])


def download_order(operations: pl.DataFrame, facility_ids: Collection[int]) -> list[int]:
    """Sort facility IDs into download order.

    US stations come before foreign ones. Within each group, the order is Class A stations, night arrays, day arrays
    and single towers.
    """
    is_array = pl.col("directional")
    priority = (
        pl.when(pl.col("station_class") == "A")
        .then(0)
        .when(is_array & (pl.col("period") == "night"))
        .then(1)
        .when(is_array)
        .then(2)
        .otherwise(3)
    )
    selected = operations.filter(pl.col("facility_id").is_in(list(facility_ids)))
    ranked = selected.group_by("facility_id").agg(
        is_foreign=(pl.col("country") != "US").first(), priority=priority.min()
    )
    return ranked.sort("is_foreign", "priority", "facility_id")["facility_id"].to_list()


def _around_distant_class_a(operations: pl.DataFrame, protected: set[int]) -> set[int]:
    night = operations.filter(period="night")
    nearby_ids: set[int] = set()
    is_distant = ~pl.col("country").is_in(["US", *NEIGHBORS]) & pl.col("facility_id").is_in(list(protected))
    for class_a in night.filter(is_distant, station_class="A").iter_rows(named=True):
        others = night.filter(frequency_khz=class_a["frequency_khz"])
        class_a_point = unit_vectors(class_a["latitude"], class_a["longitude"])
        chords = unit_vectors(others["latitude"], others["longitude"]) - class_a_point
        is_near = (chords**2).sum(axis=1) < (_ALONG_A_CONTOUR_KM / EARTH_RADIUS_KM) ** 2
        nearby_ids.update(others.filter(is_near)["facility_id"])
    return nearby_ids


def stations_affecting(
    inputs: Frames, scenarios: Sequence[Scenario], facility_ids: Collection[int]
) -> set[int]:
    """Return these US stations and every station that affects their night and day limits, given the data so far.

    That includes the stations that they must protect, and the signals that enter or could enter the RSS of either.
    For a Class A, it also includes the stations that must protect it.
    """
    operations = inputs["operations"]
    requested = list(facility_ids)
    is_requested = pl.col("facility_id").is_in(requested)
    channels_khz = set(operations.filter(is_requested)["frequency_khz"])
    # A protected station's RSS is listed with its own channel.
    channels_khz |= {khz + offset for khz in channels_khz for offset in (-10, 10)}
    studies = ("night", "day_alone")
    tables = study_power(operations_of(inputs), ground_of(inputs), scenarios, channels_khz, studies=studies)

    def column(table: str, name: str, where: pl.Expr) -> set[int]:
        return set(tables[table].filter(where)[name]) if table in tables else set()

    # `night_limits` runs up to 50 kW. Only the antennas behind these limits could change an answer.
    could_limit = (
        (
            pl.col("limit_w")
            <= NEAR_LIMIT_FACTOR * pl.col("limit_w").min().over("facility_id", "scenario").clip(1)
        )
        | pl.col("rule").is_in(["class_a_single_signal", "class_a_rss"])
        | (
            pl.col("rank")
            == pl.col("rank").min().over("facility_id", "scenario", pl.col("rule").str.starts_with("foreign"))
        )
    )
    protected = column("night_limits", "protected_facility_id", is_requested & could_limit) & set(
        operations["facility_id"]
    )
    class_a = operations.filter(is_requested, station_class="A")["facility_id"].to_list()
    return (
        set(requested)
        | protected
        | column(
            "rss_contributions",
            "interferer_facility_id",
            pl.col("facility_id").is_in([*requested, *protected]),
        )
        | column("day_limits", "other_facility_id", is_requested)
        | column("night_limits", "facility_id", pl.col("protected_facility_id").is_in(class_a) & could_limit)
        | _around_distant_class_a(operations, protected)
    )
