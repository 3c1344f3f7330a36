"""Stops a run whose stations have dwindled suspiciously from replacing a good warehouse."""

import polars as pl

from data_contracts.frames import Frames
from warehouse.store import WarehouseError


def refuse_sudden_drop(previous: Frames, inputs: Frames, largest_drop_pct: float) -> None:
    """Raise WarehouseError if too many US or foreign stations have gone since the last run, or any Class A."""
    if not previous or previous["runs"].sort("run_id")["is_sample"][-1]:
        return
    # A station that the user took out has not vanished.
    before = previous["stations"].join(inputs["removed_stations"], "facility_id", "anti")
    stations, complaints = inputs["stations"], []
    for name, which in (("US", pl.col("country") == "US"), ("foreign", pl.col("country") != "US")):
        old, new = before.filter(which).height, stations.filter(which).height
        if new < old * (1 - largest_drop_pct / 100):
            complaints.append(f"{name} stations fell from {old:,} to {new:,}")
    old_class_a, new_class_a = (frame.filter(country="US", station_class="A") for frame in (before, stations))
    if vanished := old_class_a.join(new_class_a, "facility_id", "anti")["call_sign"].to_list():
        complaints.append(
            f"Class A stations vanished: {', '.join(vanished[:10])}{', ...' if vanished[10:] else ''}"
        )
    if complaints:
        raise WarehouseError(
            f"not published: {'; '.join(complaints)}. The last run stands. If this is right, add --allow-drop, "
            "or use another --data-dir."
        )
