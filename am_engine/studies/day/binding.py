"""The array work that finds which of a station's day limits binds, and which others could matter."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from am_engine.rules.register import Rule
from am_engine.runtime.compiled import Array
from am_engine.studies.common.ranking import joined_records, tightest_first
from am_engine.studies.common.tables import NOBODY
from am_engine.studies.day.overlaps import OVERLAP

# Limits within 3 dB of the answer are kept as working.
_COULD_MATTER = 2.0


class Limit(NamedTuple):
    """For each station, the record of what holds it."""

    records: Array

    @property
    def power_w(self) -> Array:
        return self.records["limit_w"].copy()

    def or_tighter(self, other: "Limit") -> "Limit":
        """Of two that allow the same power, the deeper overlap is named, and either before a cap."""
        is_deeper = (other.records["touching_w"] < self.records["touching_w"]) & (
            other.power_w == self.power_w
        )
        is_lifted = self.records["rule"] == Rule.class_c_provision
        return Limit(
            np.where((other.power_w < self.power_w) | is_deeper & ~is_lifted, other.records, self.records)
        )

    def or_as_deep(self, other: "Limit") -> "Limit":
        """The same power, but named for the other where that allows as much and overlaps as deeply."""
        is_as_deep = (other.records["touching_w"] <= self.records["touching_w"]) & (
            other.power_w == self.power_w
        )
        return Limit(np.where(is_as_deep, other.records, self.records))

    def unless_at_least(self, other: "Limit") -> "Limit":
        return Limit(np.where(other.power_w >= self.power_w, other.records, self.records))


def held_by(rule: Array | Rule, power_w: Array) -> Limit:
    """A limit that no other station sets."""
    records = np.zeros(len(power_w), OVERLAP)
    records["other_id"], records["rule"], records["touching_w"], records["limit_w"] = (
        NOBODY,
        rule,
        np.inf,
        power_w,
    )
    return Limit(records)


def _in_order(records: Array) -> tuple[Array, Array]:
    """By station and tightest first, with their ranks. Of equals, the deepest comes first."""
    records = records.take(np.argsort(records["touching_w"], kind="stable"))
    order, rank = tightest_first(records["station"], records["limit_w"])
    return records.take(order), rank


@dataclass(frozen=True)
class Overlaps:
    """The pairs that would overlap, for some number of stations."""

    records: Array
    stations: int

    @classmethod
    def of(cls, parts: Iterable[Array], stations: int) -> "Overlaps":
        return cls(joined_records(list(parts), OVERLAP), stations)

    def with_class_a_on(self, frequency_khz: int) -> "Overlaps":
        records = self.records
        return Overlaps(
            records[records["other_is_class_a"] & (records["other_khz"] == frequency_khz)], self.stations
        )

    @cached_property
    def tightest(self) -> Limit:
        """Its power is infinite for a station that overlaps none."""
        limit, (records, rank) = (
            held_by(Rule.power_cap, np.full(self.stations, np.inf)),
            _in_order(self.records),
        )
        limit.records[records["station"][rank == 1]] = records[rank == 1]
        return limit


def could_matter(
    found: Sequence[Overlaps], permitted_w: Array, shown_w: Sequence[Array]
) -> tuple[Array, Array]:
    """The overlaps near the answer, and those that set a limit shown, in order and with their ranks."""
    records = joined_records([each.records for each in found], OVERLAP)
    station, limit_w = records["station"], records["limit_w"]
    is_near = limit_w <= _COULD_MATTER * permitted_w[station]
    return _in_order(
        records.compress(np.any([is_near, *(limit_w == each[station] for each in shown_w)], axis=0))
    )
