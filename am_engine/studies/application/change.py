"""Converts a change to one station into the operations to study and the operations to apply for."""

from dataclasses import dataclass, replace

import polars as pl

from am_engine.physics.stations import Operation, channel_type
from am_engine.rules.register import Rule
from am_engine.studies.application.eligibility import lacks_allotment
from am_engine.studies.application.proposal import Proposal, same_facility
from am_engine.studies.common.tables import Tables
from am_engine.studies.design.brief import nominal_power_w
from am_engine.studies.night.limits import HIGHEST_POWER_W

# A changed day facility has no right to keep existing overlap, so it is studied as if its licensed power were almost
# 0.
_UNLICENSED_W = 1e-6


def night_operation(operations: list[Operation]) -> Operation:
    """Return the operation whose antenna and site the station would use at night."""
    by_period = {operation.period: operation for operation in operations}
    if "planned" in by_period:
        return by_period["planned"]
    if "night" in by_period:
        return by_period["night"]
    return by_period["day"]


def by_licensed_period(operations: list[Operation]) -> dict[str, Operation]:
    """Return the operations by period, leaving out a night antenna that is only planned."""
    return {operation.period: operation for operation in operations if operation.period != "planned"}


def _without_an_allotment(powers: pl.DataFrame) -> pl.DataFrame:
    """§73.30: a station may not operate on an expanded-band frequency that is not allotted to it."""
    null_columns = [
        name for name in ("binding_facility_id", "binding_call_sign", "rules_limit_w") if name in powers
    ]
    return powers.with_columns(
        *(pl.lit(None, powers.schema[name]).alias(name) for name in null_columns),
        permitted_w=0.0,
        binding_rule=pl.lit(Rule.allotment.name),
        existing_overlap=False,
    )


def _as_a_new_day_facility(powers: pl.DataFrame, limits: pl.DataFrame) -> Tables:
    """Remove what the day study grants only to a licensed facility: its current power, and the increase in §73.37(c)."""

    def without_license(table: pl.DataFrame, column: str) -> pl.DataFrame:
        power_w = pl.when(pl.col(column) > _UNLICENSED_W).then(column).otherwise(0.0)
        return table.with_columns(power_w.alias(column), existing_overlap=False)

    overlaps = limits.filter(rank=1).join(powers.select("scenario", "permitted_w"), "scenario")
    lower_limits = overlaps.filter(pl.col("limit_w") < pl.col("permitted_w")).select(
        "scenario",
        permitted_w="limit_w",
        binding_facility_id="other_facility_id",
        binding_call_sign="other_call_sign",
        binding_rule="rule",
    )
    return {
        "day_power": without_license(powers.update(lower_limits, on="scenario"), "permitted_w"),
        "day_limits": without_license(limits, "limit_w"),
    }


@dataclass(frozen=True)
class StationChange:
    """A station's operations before and after a change of site, frequency or antenna, and the powers to try."""

    licensed: list[Operation]
    changed: list[Operation]
    night_w: float | None = None
    day_w: float | None = None

    @property
    def _day(self) -> Operation | None:
        return by_licensed_period(self.changed).get("day")

    @property
    def _changes_day_facility(self) -> bool:
        return self._day is not None and not same_facility(
            self._day, by_licensed_period(self.licensed)["day"]
        )

    @property
    def _night_cap_w(self) -> float:
        """The maximum night power to study.

        The study assumes that a station keeps its transmitter, unless the user supplies a higher power or a new
        antenna.
        """
        night = night_operation(self.changed)
        licensed_w = max(
            operation.power_w for operation in self.licensed if operation.period in ("day", "night")
        )
        # Protection is not calculated on a local channel, so the limit under the rules is unknown there.
        if channel_type(night.frequency_khz) == "local":
            return licensed_w
        licensed = by_licensed_period(self.licensed)
        current = licensed.get("night") or licensed["day"]
        has_new_antenna = night.antenna != current.antenna
        requests_more_power = self.night_w is not None and self.night_w > licensed_w
        return HIGHEST_POWER_W if has_new_antenna or requests_more_power else licensed_w

    def to_study(self) -> list[Operation]:
        """Return the day and night operations to study in place of the licensed ones."""
        # The night study caps a station at its highest licensed power, so the cap is passed as the night power.
        night = replace(night_operation(self.changed), period="night", power_w=self._night_cap_w)
        if self._day is None:
            return [night]
        if self._changes_day_facility:
            return [replace(self._day, power_w=_UNLICENSED_W), night]
        return [self._day, night]

    def corrected(self, tables: Tables) -> Tables:
        """Return the tables calculated for `to_study`, without the rights that only a licensed facility has."""
        if lacks_allotment(self.licensed[0].frequency_khz, self.changed[0].frequency_khz):
            table_names = [name for name in ("night_power", "day_power") if name in tables]
            return {name: _without_an_allotment(tables[name]) for name in table_names}
        if self._changes_day_facility:
            return tables | _as_a_new_day_facility(tables["day_power"], tables["day_limits"])
        return tables

    def proposal(self, night_limit_w: float | None) -> Proposal:
        """Return what the application would request.

        If no power is specified, the day operation keeps its licensed power and the night operation uses its limit.
        A Class C station has no night limit, so it keeps its licensed night power. The night operation is left out
        if only the day operation changes, or if its power would be less than 1 W.
        """
        licensed = by_licensed_period(self.licensed)
        day = None
        if self._day and (self.day_w or self._changes_day_facility):
            day = replace(self._day, power_w=float(self.day_w or self._day.power_w))

        night = night_operation(self.changed)
        changes_night_facility = not same_facility(night, night_operation(self.licensed))
        if self.night_w:
            night_w = float(self.night_w)
        elif night_limit_w is None:
            night_w = night.power_w if changes_night_facility and "night" in licensed else 0.0
        elif changes_night_facility or day is None:
            night_w = nominal_power_w(night_limit_w)
        else:
            night_w = 0.0
        return Proposal(
            licensed, day, replace(night, period="night", power_w=night_w) if night_w >= 1 else None
        )
