"""Builds the engine's antennas from the rows of `antennas`, `towers` and `augmentations`."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import fields, replace
from typing import NamedTuple, TypeVar

from am_engine import Antenna, Augmentation, Operation, Tower
from ingest.ledger import Row

Key = tuple[int, str]
Part = TypeVar("Part", Tower, Augmentation)


class Described(NamedTuple):
    """A row of `antennas` with its parts. It has no towers if only its RMS is known."""

    row: Row
    towers: tuple[Tower, ...]
    augmentations: tuple[Augmentation, ...]

    def antenna(self) -> Antenna:
        """The engine's antenna."""
        antenna = Antenna(
            towers=self.towers,
            rms_mv_m=self.row["rms_theoretical_mv_m"],
            power_w=self.row["power_w"],
            augmentations=self.augmentations,
            standard=self.row["is_standard"],
        )
        # A stored Q that is only the formula's own keeps the formula's floor at other powers.
        q_mv_m = self.row["q_mv_m"]
        is_own_q = q_mv_m is not None and abs(q_mv_m / antenna.horizontal_q_mv_m - 1) > 0.01
        return replace(antenna, q_mv_m=q_mv_m) if is_own_q else antenna


def key_of(row: Row) -> Key:
    """The facility and period that a row belongs to."""
    return row["facility_id"], row["period"]


def _parts(kind: type[Part], rows: Iterable[Row]) -> dict[Key, list[Part]]:
    names, parts = [field.name for field in fields(kind)], defaultdict(list)
    for row in rows:
        parts[key_of(row)].append(kind(*(row[name] for name in names)))
    return parts


def usable_antennas(
    antennas: Iterable[Row], towers: Iterable[Row], augmentations: Iterable[Row]
) -> dict[Key, Described]:
    """The antennas that are not flagged."""
    towers_of, augmentations_of = _parts(Tower, towers), _parts(Augmentation, augmentations)
    usable = {key_of(row): row for row in antennas if row["antenna_status"] != "flagged"}
    return {
        key: Described(row, tuple(towers_of.get(key, ())), tuple(augmentations_of.get(key, ())))
        for key, row in usable.items()
    }


def with_antennas(operations: Sequence[Operation], usable: dict[Key, Described]) -> list[Operation]:
    """Each operation with its antenna, if it has one. A bare RMS is given to the modelled tower.

    A daytimer that has a night antenna gets a `planned` operation for it.
    """

    def fitted(operation: Operation) -> Operation:
        period = "night" if operation.period == "planned" else operation.period
        if (found := usable.get((operation.facility_id, period))) is None:
            return operation
        antenna = found._replace(towers=found.towers or operation.modelled_antenna.towers).antenna()
        is_estimate = found.row["antenna_status"] == "estimate"
        return replace(
            operation, antenna=antenna, antenna_is_estimate=is_estimate, directional=antenna.is_array
        )

    at_night = {operation.facility_id for operation in operations if operation.period in ("night", "planned")}
    planned = (
        replace(o, period="planned")
        for o in operations
        if o.period == "day" and o.facility_id not in at_night and (o.facility_id, "night") in usable
    )
    return [fitted(operation) for operation in (*operations, *planned)]
