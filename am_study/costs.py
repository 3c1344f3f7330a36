"""Estimates the cost of antenna designs from a user's unit costs (FCC 18-139 ¶17)."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from am_study.console import warn
from am_study.run.records import Row
from am_study.run.selection import Answers
from ingest.readers.unit_costs import read_unit_costs
from warehouse.store import WarehouseError

# Every stored design that could go on the air. A daytimer serves no one at night today.
_DESIGNS = """SELECT d.*, stations_held FROM night_designs AS d JOIN owner_sizes USING (facility_id)
    WHERE nominal_w >= 1 AND population_designed > 0 ORDER BY scenario_position(scenario), stations_held, facility_id"""


def _quantities(design: Row, kept_towers: int) -> dict[str, float]:
    from am_engine.studies.application.site_requirements import SiteRequirements  # Shapely is slow to load.

    needs, count = SiteRequirements.of_design(design), design["tower_count"]
    return {
        "tower": sum(needs.heights_m[kept_towers:]),
        "ground system": count - kept_towers,
        "phasor": count if count > 1 else 0,
        "land": needs.land_ha() - needs.land_ha(kept_towers),
        "engineering": 1,
        "power": design["nominal_w"] / 1000,
    }


@dataclass(frozen=True)
class UnitCosts:
    """A user's table of unit costs. `items` holds the rows that `read_unit_costs` returns."""

    file: str
    items: Sequence[Row]

    @classmethod
    def read(cls, path: Path | str) -> Self:
        """Read a user's table, and print any warnings about it."""
        items, warnings = read_unit_costs(Path(path))
        for warning in warnings:
            warn(f"warning: {warning}")
        return cls(Path(path).name, items)

    @property
    def is_invented(self) -> bool:
        """Whether the table's own `source` column says that any figure is invented."""
        return any("invent" in (item["source"] or "").lower() for item in self.items)

    def bill(self, design: Row, kept_towers: int) -> list[Row]:
        """Return each item with its quantity and cost, for one row of `night_designs`.

        The first `kept_towers` towers already exist, and cost nothing.
        """
        quantities = _quantities(design, kept_towers)
        return [
            item
            | {"quantity": quantities[item["item"]], "cost": quantities[item["item"]] * item["cost_each"]}
            for item in self.items
        ]

    def cost_of(self, design: Row, kept_towers: int, people_today: int = 0) -> Row:
        """Return a design's cost by item, in total, per year and per person added."""
        costs = {line["item"]: line["cost"] for line in self.bill(design, kept_towers)}
        yearly_usd = costs.pop("power")
        build_usd = sum(costs.values())
        served = design["population_designed"]
        people = None if served is None else served - people_today
        return {
            **{f"{item.replace(' ', '_')}_usd": cost for item, cost in costs.items()},
            "build_usd": build_usd,
            "yearly_usd": yearly_usd,
            "people_added": people,
            "build_usd_a_person": build_usd / people if people and people > 0 else None,
        }

    def of_daytimers(self, answers: Answers) -> list[Row]:
        """Return the cost of each stored design. An array is all new, and a single tower is the existing one."""
        designs = answers.rows(_DESIGNS)
        if not designs:
            raise WarehouseError(
                "the warehouse has no designs to price; create them with `daytimer design --daytimers`"
            )
        columns = (
            "facility_id",
            "call_sign",
            "scenario",
            "stations_held",
            "tower_count",
            "nominal_w",
            "population_single_tower",
        )
        return [
            {name: design[name] for name in columns}
            | self.cost_of(design, int(design["tower_count"] == 1))
            | {"basis": design["basis"], "caveat": design["caveat"]}
            for design in designs
        ]
