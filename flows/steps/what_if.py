"""Try another power, site, frequency or array for one station. It only reads the warehouse, and needs no Prefect."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import polars as pl

from am_engine import Antenna, Operation, Scenario, load_scenario, study_power
from am_engine.stations import LOCAL_CHANNELS_KHZ
from flows.steps.loading import circumstances_of, ground_of, operations_of, with_own_antennas
from ingest.files import InputError
from warehouse.caveats import with_caveat
from warehouse.history import stored_inputs
from warehouse.lookup import find_station
from warehouse.store import SCENARIO_ORDER, open_warehouse, rows

# A changed day facility has no existing overlap to keep, so it is studied as if licensed for next to nothing.
_UNLICENSED_W = 1e-6


@dataclass(frozen=True)
class WhatIf:
    """`answers` has a row a period and scenario; the limits are as in the tables of the same names.

    In each, `margin_db` is how far the limit lies above the power tried, and is null if none was.
    """

    answers: pl.DataFrame
    night_limits: pl.DataFrame
    day_limits: pl.DataFrame


def _margin_db(limit: str, tried_w: float | None) -> pl.Expr:
    return (10 * (pl.col(limit) / pl.lit(tried_w, pl.Float64)).log10()).alias("margin_db")


def _moved(operation: Operation, site: tuple[float, float] | None, frequency_khz: int | None) -> Operation:
    latitude, longitude = site or (operation.latitude, operation.longitude)
    if abs(latitude) > 90 or abs(longitude) > 180 or (longitude > 0) != (operation.longitude > 0):
        raise InputError(
            f"the site {latitude}, {longitude} is not in the station's hemisphere; west longitudes are negative"
        )
    if frequency_khz is not None and frequency_khz not in range(540, 1701, 10):
        raise InputError(f"{frequency_khz} kHz is not an AM channel, from 540 to 1700 in steps of 10")
    if frequency_khz and (frequency_khz in LOCAL_CHANNELS_KHZ) != (
        operation.frequency_khz in LOCAL_CHANNELS_KHZ
    ):
        raise InputError(
            f"moving to {frequency_khz} kHz would change the station's class: local channels are for Class C"
        )
    return replace(
        operation,
        latitude=latitude,
        longitude=longitude,
        frequency_khz=frequency_khz or operation.frequency_khz,
    )


def _tried(licensed: list[Operation], changed: list[Operation], night_w: float | None) -> list[Operation]:
    before, periods = (
        {o.period: o for o in licensed},
        {o.period: o for o in changed if o.period != "critical"},
    )
    at_night = periods.get("night") or periods["day"]
    # The night study's cap is the highest power held, so this one carries the licensed day power and the trial's.
    periods["night"] = replace(
        at_night, period="night", power_w=max(night_w or 0, *(o.power_w for o in periods.values()))
    )
    if "day" in periods and periods["day"] != before["day"]:
        periods["day"] = replace(periods["day"], power_w=_UNLICENSED_W)
    return list(periods.values())


def what_if(
    call_or_id: str | int,
    data_dir: Path | str = "data",
    *,
    night_w: float | None = None,
    day_w: float | None = None,
    site: tuple[float, float] | None = None,
    frequency_khz: int | None = None,
    antenna: Antenna | Path | str | None = None,
    scenarios: Sequence[Scenario | str] = (),
) -> WhatIf:
    """The limits on a US Class B, C or D station after a change, with every other station as licensed.

    `site` is latitude and longitude. `antenna` is an `Antenna` for day and night, or a file of antenna tables.
    The scenarios are the published run's unless others are given.
    """
    with open_warehouse(Path(data_dir)) as connection:
        station, inputs = find_station(connection, str(call_or_id)), stored_inputs(connection)
        stored = rows(
            connection, f"SELECT settings FROM scenarios WHERE NOT is_swept ORDER BY {SCENARIO_ORDER}"
        )
    if station["country"] != "US" or station["station_class"] == "A":
        raise InputError(
            f"{station['call_sign']} is not a US Class B, C or D station, so no limit is found for it"
        )
    if not all(0 < power_w <= 50_000 for power_w in (night_w, day_w) if power_w is not None):
        raise InputError("a power must be above 0 and at most 50,000 W")
    rules = [s if isinstance(s, Scenario) else load_scenario(s) for s in scenarios]
    rules = rules or [Scenario.model_validate_json(row["settings"]) for row in stored]
    operations, facility_id = operations_of(inputs), station["facility_id"]
    licensed = [o for o in operations if o.facility_id == facility_id]
    changed = [_moved(o, site, frequency_khz) for o in licensed]
    if isinstance(antenna, Antenna):
        changed = [
            replace(o, antenna=antenna, directional=antenna.is_array, antenna_is_estimate=False)
            for o in changed
        ]
    elif antenna is not None:
        changed = with_own_antennas(changed, Path(antenna))
    tried = _tried(licensed, changed, night_w)
    tables = study_power(
        [o for o in operations if o.facility_id != facility_id] + tried, ground_of(inputs), rules,
        {o.frequency_khz for o in tried}, studies=("night", "day"),
    )  # fmt: skip
    own = {
        name: with_caveat(t.filter(facility_id=facility_id), circumstances_of(inputs, is_narrowed=False))
        for name, t in tables.items()
    }
    powers_w = {"night": night_w, "day": day_w}
    answers = [
        own[f"{period}_power"].select(
            pl.lit(period).alias("period"), "scenario", pl.lit(tried_w, pl.Float64).alias("tried_w"), "permitted_w",
            _margin_db("permitted_w", tried_w), "binding_call_sign", "binding_rule", "basis", "caveat",
            (pl.col("existing_overlap") if period == "day" else pl.lit(False)).alias("existing_overlap"),
        )
        for period, tried_w in powers_w.items()
        if f"{period}_power" in own
    ]  # fmt: skip
    night, day = (
        own[f"{period}_limits"].with_columns(_margin_db("limit_w", tried_w))
        if f"{period}_limits" in own
        else pl.DataFrame()
        for period, tried_w in powers_w.items()
    )
    return WhatIf(pl.concat(answers), night, day)
