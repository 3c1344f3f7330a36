"""Array calculations that find each station's lowest daytime limit, and the other limits that are close to it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.ranking import concatenate_records, rank_limits
from am_engine.studies.common.tables import NO_STATION
from am_engine.studies.day.overlaps import OVERLAP

# Limits within this factor (3 dB) of the permitted power are listed in `day_limits`.
_NEAR_LIMIT_FACTOR = 2.0


class DayLimit(NamedTuple):
    """One `OVERLAP` record for each station, which describes what limits its power."""

    records: Array

    @property
    def power_w(self) -> Array:
        return self.records["limit_w"].copy()

    def or_tighter(self, other: "DayLimit") -> "DayLimit":
        """Return the lower of the two limits for each station.

        If both allow the same power, the overlap that begins at the lower power is reported, and any overlap is
        reported instead of a cap. The Class C provision is replaced only by a lower limit.
        """
        begins_lower = other.records["touching_w"] < self.records["touching_w"]
        is_class_c_provision = self.records["rule"] == Rule.class_c_provision
        wins_tie = (other.power_w == self.power_w) & begins_lower & ~is_class_c_provision
        return DayLimit(np.where((other.power_w < self.power_w) | wins_tie, other.records, self.records))

    def attribute_ties_to(self, other: "DayLimit") -> "DayLimit":
        """Keep the same powers, but report `other` where its limit is equal and its overlap begins no later."""
        begins_no_higher = other.records["touching_w"] <= self.records["touching_w"]
        wins_tie = (other.power_w == self.power_w) & begins_no_higher
        return DayLimit(np.where(wins_tie, other.records, self.records))

    def raised_to(self, other: "DayLimit") -> "DayLimit":
        """Return the higher of the two limits for each station, or `other` if they are equal."""
        return DayLimit(np.where(other.power_w >= self.power_w, other.records, self.records))


def fixed_limit(rule: Array | Rule, power_w: Array) -> DayLimit:
    """Return a limit that a rule sets directly, with no protected station."""
    records = np.zeros(len(power_w), OVERLAP)
    records["other_id"] = NO_STATION
    records["rule"] = rule
    records["touching_w"] = np.inf
    records["limit_w"] = power_w
    return DayLimit(records)


def _sort_and_rank(records: Array) -> tuple[Array, Array]:
    """Sort and rank records by station and then limit. In a tie, the overlap that begins at a lower power is first."""
    records = records.take(np.argsort(records["touching_w"], kind="stable"))
    order, rank = rank_limits(records["station"], records["limit_w"])
    return records.take(order), rank


@dataclass(frozen=True)
class Overlaps:
    """The `OVERLAP` records of the pairs that would overlap, and the number of studied stations."""

    records: Array
    station_count: int

    @classmethod
    def of(cls, parts: Iterable[Array], station_count: int) -> "Overlaps":
        return cls(concatenate_records(list(parts), OVERLAP), station_count)

    def with_class_a_on(self, frequency_khz: int) -> "Overlaps":
        """Return only the overlaps with Class A stations on this frequency."""
        records = self.records
        return Overlaps(
            records[records["other_is_class_a"] & (records["other_khz"] == frequency_khz)], self.station_count
        )

    @cached_property
    def tightest(self) -> DayLimit:
        """Each station's lowest limit. The power is infinite for a station that has no overlap."""
        limit = fixed_limit(Rule.power_cap, np.full(self.station_count, np.inf))
        (records, rank) = _sort_and_rank(self.records)
        limit.records[records["station"][rank == 1]] = records[rank == 1]
        return limit


def overlaps_to_list(
    overlap_sets: Sequence[Overlaps], permitted_w: Array, reported_w: Sequence[Array]
) -> tuple[Array, Array]:
    """Return the sorted records and ranks for `day_limits`.

    They are the overlaps within 3 dB of the permitted power, and those that set one of the limits in `reported_w`.
    """
    records = concatenate_records([overlaps.records for overlaps in overlap_sets], OVERLAP)
    station = records["station"]
    limit_w = records["limit_w"]
    is_listed = limit_w <= _NEAR_LIMIT_FACTOR * permitted_w[station]
    for powers_w in reported_w:
        is_listed |= limit_w == powers_w[station]
    return _sort_and_rank(records.compress(is_listed))
