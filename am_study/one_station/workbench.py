"""The published run, held ready for trying one station against it. It needs no Prefect."""

from collections.abc import Callable, Collection
from functools import cached_property, lru_cache
from pathlib import Path

import polars as pl

from am_engine import Case, Homes, Operation, Scenario
from am_engine.studies.common.band import REACH_KHZ, Band
from am_study.caveats import Circumstances
from am_study.inputs.loading import circumstances_of, ground_of, operations_of
from am_study.inputs.measurements import with_own_measurements
from am_study.inputs.people import homes_of
from am_study.run.published import PublishedRun, find_scenario, published_run
from am_study.run.stations import find_station
from am_study.settings import load_settings
from data_contracts.frames import Frames
from warehouse.store import Row, WarehouseError, open_warehouse, warehouse_path

_BANDS_KEPT = 4


class Workbench:
    """What is worked out about the licensed stations near a frequency is kept for the next trial."""

    def __init__(self, data_dir: Path, run: PublishedRun, inputs: Frames) -> None:
        self.data_dir, self.run, self.inputs = data_dir, run, inputs
        self.ground = ground_of(inputs)
        self.station: Callable[[str], Row] = lru_cache(256)(self._station)
        self._band = lru_cache(_BANDS_KEPT)(self._new_band)

    def _station(self, call_or_id: str) -> Row:
        with open_warehouse(self.data_dir) as connection:
            return find_station(connection, call_or_id)

    @cached_property
    def circumstances(self) -> Circumstances:
        return circumstances_of(self.inputs, is_narrowed=False)

    @property
    def cases(self) -> tuple[Case, ...]:
        return self.run.cases

    def scenario(self, given: Scenario | Path | str) -> Scenario:
        """One of the run's own by its name, or else a built-in one or a file."""
        if isinstance(given, Scenario):
            return given
        # The run's own are already in memory, which keeps a loop of trials from opening the warehouse.
        if own := next((each for each in self.run.scenarios if each.name == given), None):
            return own
        with open_warehouse(self.data_dir) as connection:
            return find_scenario(connection, given)

    def _operations(self, facility_ids: Collection[int]) -> list[Operation]:
        is_wanted = pl.col("facility_id").is_in(list(facility_ids))
        return operations_of(
            {
                name: frame.filter(is_wanted)
                for name, frame in self.inputs.items()
                if "facility_id" in frame.columns
            }
        )

    def licensed(self, facility_id: int) -> list[Operation]:
        """One facility's operations."""
        return [each for each in self._operations([facility_id]) if each.period != "permit"]

    def _new_band(self, frequencies_khz: frozenset[int], with_homes: bool) -> Band:
        is_near = pl.any_horizontal(
            (pl.col("frequency_khz") - khz).abs() <= REACH_KHZ for khz in frequencies_khz
        )
        near = {
            each
            for name in ("operations", "permits")
            for each in self.inputs[name].filter(is_near)["facility_id"]
        }
        return Band(
            self._operations(near), self.ground, keeps_channels=True, homes=self.homes if with_homes else None
        )

    def band(self, frequencies_khz: Collection[int], with_homes: bool = False) -> Band:
        """Every station that a limit on these frequencies can depend on."""
        return self._band(frozenset(frequencies_khz), with_homes)

    @cached_property
    def homes(self) -> Homes | None:
        return homes_of(self.inputs)


@lru_cache(1)
def _opened(data_dir: Path, version: tuple[int, ...]) -> Workbench:
    run = published_run(data_dir)
    return Workbench(data_dir, run, run.inputs)


def workbench(data_dir: Path, conductivity: Path | str | None = None) -> Workbench:
    """The last one is kept until its warehouse is replaced. `conductivity` is a table of measurements to lay over it."""
    try:
        stat = warehouse_path(data_dir).stat()
    except OSError:
        open_warehouse(data_dir).close()  # says what is wrong
        raise WarehouseError(f"{warehouse_path(data_dir)} cannot be read") from None
    bench = _opened(data_dir.resolve(), (stat.st_ino, stat.st_size, stat.st_mtime_ns))
    if conductivity is None:
        return bench
    half_width_deg = load_settings(data_dir).conductivity.half_width_deg
    return Workbench(
        data_dir, bench.run, with_own_measurements(bench.inputs, Path(conductivity), half_width_deg)
    )
