"""A run's inputs in the engine's types, kept in memory so that a loop of trials does not rebuild them."""

from collections.abc import Collection, Hashable
from functools import cached_property, lru_cache
from pathlib import Path

import polars as pl

from am_engine import Homes, Operation
from am_engine.physics.coverage.places import Places
from am_engine.studies.common.band import REACH_KHZ, Band
from am_study.caveats import RunFlags
from am_study.inputs.loading import flags_of, ground_of, operations_of
from am_study.inputs.measurements import with_own_measurements
from am_study.inputs.people import homes_of, places_of
from am_study.run.records import RunInfo
from am_study.run.stored import StoredRun
from am_study.settings import ServiceSettings, load_settings
from data_contracts.frames import Frames
from warehouse.history import stored_inputs

_BAND_CACHE_SIZE = 4


class Workbench:
    """The inputs and service settings of one run, with a cache of the bands most recently built from them."""

    def __init__(self, inputs: Frames, service: ServiceSettings) -> None:
        self.inputs = inputs
        self.service = service
        self.ground = ground_of(inputs)
        self._band = lru_cache(_BAND_CACHE_SIZE)(self._new_band)

    @cached_property
    def flags(self) -> RunFlags:
        return flags_of(self.inputs, is_narrowed=False)

    def _operations(self, facility_ids: Collection[int]) -> list[Operation]:
        is_selected = pl.col("facility_id").is_in(list(facility_ids))
        return operations_of(
            {
                name: frame.filter(is_selected)
                for name, frame in self.inputs.items()
                if "facility_id" in frame.columns
            }
        )

    def licensed(self, facility_id: int) -> list[Operation]:
        """Return one facility's operations, without its construction permits."""
        return [operation for operation in self._operations([facility_id]) if operation.period != "permit"]

    def _new_band(self, frequencies_khz: frozenset[int], with_homes: bool) -> Band:
        is_near = pl.any_horizontal(
            (pl.col("frequency_khz") - khz).abs() <= REACH_KHZ for khz in frequencies_khz
        )
        nearby_ids = {
            facility_id
            for name in ("operations", "permits")
            for facility_id in self.inputs[name].filter(is_near)["facility_id"]
        }
        return Band(
            self._operations(nearby_ids),
            self.ground,
            keeps_channels=True,
            homes=self.homes if with_homes else None,
        )

    def band(self, frequencies_khz: Collection[int], with_homes: bool = False) -> Band:
        """Return a band with every station that can affect a limit on these frequencies."""
        return self._band(frozenset(frequencies_khz), with_homes)

    @cached_property
    def homes(self) -> Homes | None:
        return homes_of(self.inputs)

    @cached_property
    def places(self) -> Places:
        return places_of(self.inputs)


_last_used: dict[tuple[RunInfo, Hashable], Workbench] = {}


def workbench(run: StoredRun, conductivity: Path | str | None = None) -> Workbench:
    """Return the run's cached workbench. `conductivity` is a table of measurements that replace the run's own."""
    key = run.info, run.file_version
    bench = _last_used.get(key)
    if bench is None:
        bench = Workbench(
            stored_inputs(run.connection), ServiceSettings.model_validate_json(run.info.service_settings)
        )
        _last_used.clear()
        _last_used[key] = bench
    if conductivity is None:
        return bench
    half_width_deg = load_settings(run.data_dir).conductivity.half_width_deg
    return Workbench(with_own_measurements(bench.inputs, Path(conductivity), half_width_deg), bench.service)
