"""Builds the engine's antennas from the rows of `antennas`, `towers` and `augmentations`."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from typing import NamedTuple, TypeVar

from am_engine import Antenna, Augmentation, Operation, Tower
from ingest.ledger import Row

Key = tuple[int, str]
Part = TypeVar("Part", Tower, Augmentation)


class StoredAntenna(NamedTuple):
    """A row of `antennas` with its towers and augmentations. `towers` is empty if only the RMS is known."""

    row: Row
    towers: tuple[Tower, ...]
    augmentations: tuple[Augmentation, ...]

    def antenna(self) -> Antenna:
        """Build the engine's `Antenna` from this record."""
        antenna = Antenna(
            towers=self.towers,
            rms_mv_m=self.row["rms_theoretical_mv_m"],
            power_w=self.row["power_w"],
            augmentations=self.augmentations,
            standard=self.row["is_standard"],
        )
        # If the stored Q matches the standard formula, keep the formula, so that its floor applies at other powers.
        q_mv_m = self.row["q_mv_m"]
        is_custom_q = q_mv_m is not None and abs(q_mv_m / antenna.horizontal_q_mv_m - 1) > 0.01
        return replace(antenna, q_mv_m=q_mv_m) if is_custom_q else antenna


def key_of(row: Row) -> Key:
    """Return the facility and period that a row belongs to."""
    return row["facility_id"], row["period"]


def _parts(part_type: type[Part], rows: Iterable[Row]) -> dict[Key, list[Part]]:
    names = [field.name for field in fields(part_type)]
    parts = defaultdict(list)
    for row in rows:
        parts[key_of(row)].append(part_type(*(row[name] for name in names)))
    return parts


def usable_antennas(
    antennas: Iterable[Row], towers: Iterable[Row], augmentations: Iterable[Row]
) -> dict[Key, StoredAntenna]:
    """Return the antennas that are not flagged, by facility ID and period."""
    towers_of = _parts(Tower, towers)
    augmentations_of = _parts(Augmentation, augmentations)
    usable = {key_of(row): row for row in antennas if row["antenna_status"] != "flagged"}
    return {
        key: StoredAntenna(row, tuple(towers_of.get(key, ())), tuple(augmentations_of.get(key, ())))
        for key, row in usable.items()
    }


def with_antennas(operations: Sequence[Operation], usable: dict[Key, StoredAntenna]) -> list[Operation]:
    """Attach each operation's antenna, if it has one. An RMS without towers is applied to the modeled tower.

    A daytimer that has a night antenna gets a `planned` operation for it.
    """

    def with_antenna(operation: Operation) -> Operation:
        period = "night" if operation.period == "planned" else operation.period
        record = usable.get((operation.facility_id, period))
        if record is None:
            return operation
        antenna = record._replace(towers=record.towers or operation.modelled_antenna.towers).antenna()
        is_estimate = record.row["antenna_status"] == "estimate"
        return replace(
            operation, antenna=antenna, antenna_is_estimate=is_estimate, directional=antenna.is_array
        )

    at_night = {operation.facility_id for operation in operations if operation.period in ("night", "planned")}
    planned = (
        replace(day_operation, period="planned")
        for day_operation in operations
        if day_operation.period == "day"
        and day_operation.facility_id not in at_night
        and (day_operation.facility_id, "night") in usable
    )
    return [with_antenna(operation) for operation in (*operations, *planned)]
