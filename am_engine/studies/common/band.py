"""The AM band, as channels of operations packed into arrays, with a cache that studies and scenarios share."""

import functools
import math
import threading
from collections import Counter, defaultdict
from collections.abc import Callable, Container, Iterable, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, TypeVar, cast

import numpy as np

from am_engine.physics.contours import Groundwaves
from am_engine.physics.coverage.homes import Homes
from am_engine.physics.emitters import pack
from am_engine.physics.geodesy import EARTH_RADIUS_KM
from am_engine.physics.ground import Ground
from am_engine.physics.groundwave import FARTHEST_KM, empty_profiles, trace_profiles
from am_engine.physics.groundwave_curves import curves_for
from am_engine.physics.measured_conductivity import retrace
from am_engine.physics.stations import Operation
from am_engine.runtime import usable_cores
from am_engine.runtime.compiled import Array, Function

Result = TypeVar("Result")
# No limit depends on a station more than this far away in frequency, since §73.37(a) stops at the third adjacent
# channel.
REACH_KHZ = 30
# Simultaneous day power increases also depend on those stations' own limits, which doubles the range.
SIMULTANEOUS_GAIN_SPAN_KHZ = 2 * REACH_KHZ


def frequencies_within(frequencies_khz: Iterable[int], reach_khz: int) -> set[int]:
    """Return the given frequencies and every channel within `reach_khz` of one of them."""
    return {khz + offset for khz in frequencies_khz for offset in range(-reach_khz, reach_khz + 1, 10)}


def memoized(function: Function) -> Function:
    """Cache a function whose first argument is a `Channel` or a `Pairs`, in that object's `memo`.

    The cache is thread-safe: the function runs only once for each set of arguments.
    """

    @functools.wraps(function)
    def cached(owner: Any, *arguments: Any) -> Any:
        # An entry is [lock] until the result is calculated, and [lock, result] afterward.
        entry = owner.memo.setdefault((function, arguments), [threading.Lock()])
        if len(entry) == 1:
            with entry[0]:
                if len(entry) == 1:
                    entry.append(function(owner, *arguments))
        return entry[1]

    return cast(Function, cached)


class Channel:
    """All operations on one frequency. A "row" is an index into `operations` and the parallel arrays."""

    def __init__(self, band: "Band", frequency_khz: int, operations: Sequence[Operation]) -> None:
        self.band = band
        self.frequency_khz = frequency_khz
        self.operations = sorted(operations, key=lambda o: (o.facility_id, o.period))
        self.homes = band.homes
        self.powers_w: Mapping[tuple[int, str], float] = band.powers_w
        self.memo: dict[Any, Any] = {}
        self.emitters = pack(self.operations)
        self.facility_id = np.array([o.facility_id for o in self.operations])
        self.period = np.array([o.period for o in self.operations])
        self.station_class = np.array([o.station_class or "" for o in self.operations])
        self.is_us = np.array([o.is_us for o in self.operations])
        self.country = np.array([o.country for o in self.operations])
        self.notification_status = np.array([o.notification_status or "" for o in self.operations])
        self.is_allotment = np.array([o.is_allotment for o in self.operations])
        self.in_alaska = np.array([o.state == "AK" for o in self.operations]) & self.is_us
        self.basis = np.array([int(o.basis) for o in self.operations])
        self.power_w = np.array([o.power_w for o in self.operations], float)
        self.sites = np.ascontiguousarray(self.emitters.frames[:, :3])
        # Operations with the same site and measured conductivities share one set of groundwave profiles.
        first_row_by_site: dict[tuple[object, ...], int] = {}
        self._first_row_at_site = np.array(
            [
                first_row_by_site.setdefault((o.latitude, o.longitude, o.measured), row)
                for row, o in enumerate(self.operations)
            ]
        )
        profiles = empty_profiles(len(first_row_by_site))
        self._groundwaves = Groundwaves(self.emitters, profiles, np.full(len(self.operations), -1))
        self._trace_lock = threading.Lock()

    def neighbor(self, offset_khz: int) -> "Channel | None":
        """Return the band's channel at this offset, or None if it has no stations."""
        channel = self.band.channel(self.frequency_khz + offset_khz)
        if channel is None and offset_khz == 0:
            # A trial channel may be on a frequency that no licensed station uses.
            return self
        return channel

    @property
    def as_licensed(self) -> "Channel":
        """The band's channel on this frequency. It is this object, unless this is a trial channel."""
        return self.neighbor(0) or self

    def neighbors(self, *offsets_khz: int) -> list["Channel"]:
        """Return the band's channels at these offsets, skipping any that have no stations."""
        return [channel for offset in offsets_khz if (channel := self.neighbor(offset))]

    def groundwaves(self, rows: Array) -> Groundwaves:
        """Return the channel's groundwave data, first tracing the profiles of any of these rows that lack them."""
        _, profiles, slots = self._groundwaves
        if (slots[rows] < 0).any():
            with self._trace_lock:
                sites = np.unique(self._first_row_at_site[rows[slots[rows] < 0]])
                ground = self.band.ground
                shores = [
                    ground.shore_row(self.operations[s].latitude, self.operations[s].longitude) for s in sites
                ]
                first_slot = slots.max() + 1
                curves = curves_for(self.frequency_khz)
                trace_profiles(
                    ground.cells,
                    curves,
                    self.emitters.frames,
                    sites,
                    np.array(shores, np.int64),
                    profiles[first_slot:],
                )
                for slot, site in enumerate(sites.tolist(), first_slot):
                    if radials := self.operations[site].measured:
                        retrace(
                            profiles[slot],
                            ground.cells,
                            self.emitters.frames[site],
                            self.frequency_khz,
                            radials,
                        )
                slots[sites] = first_slot + np.arange(len(sites))
                slots[:] = slots[self._first_row_at_site]
        return self._groundwaves

    def within_groundwave_of(self, rows: Array, points: Array) -> Array:
        """Return whether each row is close enough to any of the points for its groundwave to be worth tracing."""
        return (self.sites[rows] @ points.T).max(axis=1, initial=-1) > np.cos(FARTHEST_KM / EARTH_RADIUS_KM)

    @memoized
    def is_on_air(self, period: str) -> Array:
        """Return whether each row operates in a period.

        In `critical_hours`, a station uses its critical-hours operation if it has one, and otherwise its day
        operation.
        """
        if period != "critical_hours":
            return self.period == period
        uses_day_operation = (self.period == "day") & (self.licensed_w("critical_hours") == 0)
        return (self.period == "critical_hours") | uses_day_operation

    @memoized
    def us_rows(self, period: str, classes: str) -> Array:
        """Return the rows of US operations in a period, for the classes whose letters are in `classes`.

        The period `dusk` selects the operation that each station would use at night: its night operation, or else
        its planned one, or else its day one.
        """
        in_period = self.is_on_air(period)
        if period == "dusk":
            has_night_antenna = (self.licensed_w("night") > 0) | (self.licensed_w("planned") > 0)
            in_period = (
                np.isin(self.period, ("night", "planned")) | (self.period == "day") & ~has_night_antenna
            )
        return np.flatnonzero(self.is_us & in_period & np.isin(self.station_class, list(classes)))

    @memoized
    def licensed_w(self, period: str) -> Array:
        """Return the power of each row's facility in a period, on any frequency, or 0 if it has none."""
        return np.array([self.powers_w.get((o.facility_id, period), 0.0) for o in self.operations])

    @memoized
    def highest_licensed_w(self) -> Array:
        """Return the higher of the day and night powers of each row's facility."""
        return np.maximum(self.licensed_w("day"), self.licensed_w("night"))

    @memoized
    def class_a_rows(self, period: str, in_alaska: bool) -> Array:
        """Return the rows of US Class A operations in Alaska, or outside it (§73.182(a)(1)(i) and (ii))."""
        rows = self.us_rows(period, "A")
        return rows[self.in_alaska[rows] == in_alaska]

    def distinct_notifications(self, rows: Array, merge_within_km: float) -> Array:
        """Keep one of each group of nearby foreign notifications, preferring Class A and then the highest power.

        The FCC's list still includes notifications that have been replaced.
        """
        rows = rows[np.lexsort((self.station_class[rows] != "A", -self.power_w[rows]))]
        close = self.sites[rows] @ self.sites[rows].T > np.cos(merge_within_km / EARTH_RADIUS_KM)
        kept = np.ones(len(rows), bool)
        for k in np.flatnonzero(close.sum(axis=1) > 1):
            kept[k] = not (close[k, :k] & kept[:k]).any()
        return np.sort(rows[kept])

    @memoized
    def foreign_rows(self, period: str, merge_within_km: float) -> Array:
        """Return the rows of protected foreign notifications, without canceled ones or nearby duplicates."""
        is_in_force = ~self.is_us & (self.period == period) & (self.notification_status != "cancelled")
        return self.distinct_notifications(np.flatnonzero(is_in_force), merge_within_km)

    @memoized
    def on_assumed_ground(self) -> Array:
        """Return whether the ground conductivity at each row's site is assumed."""
        ground = self.band.ground
        return np.array([ground.is_assumed(o.latitude, o.longitude) for o in self.operations])


class Band:
    """A set of operations, and the ground that their signals travel over.

    A channel is packed into arrays on first use. It is released once no pending study needs it, unless
    `keeps_channels` is set. Without `homes`, blanketing is not checked.
    """

    def __init__(
        self,
        operations: Iterable[Operation],
        ground: Ground,
        keeps_channels: bool = False,
        homes: Homes | None = None,
    ) -> None:
        self.ground = ground
        self._keeps_channels = keeps_channels
        self.homes = homes
        self.operations = list(operations)
        self.powers_w = {(o.facility_id, o.period): o.power_w for o in self.operations}
        if len(self.powers_w) < len(self.operations):
            counts = Counter((o.facility_id, o.period) for o in self.operations)
            (facility_id, period), _ = counts.most_common(1)[0]
            raise ValueError(f"facility ID {facility_id} has two operations in one period ({period})")
        self._by_frequency: dict[int, list[Operation]] = defaultdict(list)
        for operation in self.operations:
            self._by_frequency[operation.frequency_khz].append(operation)
        self._channels: dict[int, Channel] = {}
        self._channels_lock = threading.Lock()

    @property
    def us_frequencies_khz(self) -> list[int]:
        return sorted({o.frequency_khz for o in self.operations if o.is_us})

    def channel(self, frequency_khz: int) -> Channel | None:
        """Return the channel on a frequency, or None if it has no operations."""
        channel = self._channels.get(frequency_khz)
        if channel is None and frequency_khz in self._by_frequency:
            with self._channels_lock:
                if frequency_khz not in self._channels:
                    self._channels[frequency_khz] = Channel(
                        self, frequency_khz, self._by_frequency[frequency_khz]
                    )
                channel = self._channels[frequency_khz]
        return channel

    def keep_only(self, frequencies_khz: Container[int]) -> None:
        """Release every other channel and its cached results. A released channel is rebuilt on its next use."""
        for khz in [khz for khz in self._channels if khz not in frequencies_khz]:
            self._release(khz)

    def _release(self, frequency_khz: int) -> None:
        # The cached results refer back to the channel, so they would otherwise wait for the garbage collector.
        self._channels.pop(frequency_khz).memo.clear()

    def proposed_channel(self, operations: Sequence[Operation]) -> Channel:
        """Return a trial channel, which holds only these operations and must protect the band's stations.

        The trial channel is not added to the band. It reuses the band's cached results, so only its own operations
        need to be calculated. A station's licensed signal is left out of the interference that its trial is judged
        against. Rows are sorted by facility ID and period.
        """
        return Channel(self, operations[0].frequency_khz, operations)

    def replacement_channels(self, operations: Sequence[Operation], homes: Homes | None) -> list[Channel]:
        """Return one trial channel per frequency, for a facility whose license is replaced by these operations."""
        frequencies_khz = sorted({operation.frequency_khz for operation in operations})
        trials = [
            self.proposed_channel([o for o in operations if o.frequency_khz == khz])
            for khz in frequencies_khz
        ]
        for trial in trials:
            trial.homes = homes
            trial.powers_w = {(o.facility_id, o.period): o.power_w for o in operations}
        return trials

    def _processing_order(self, ascending_khz: list[int], threads: int) -> list[int]:
        if self._keeps_channels:
            # Start with the busiest channels, so that one core is not still running a slow one after the others
            # finish.
            return sorted(ascending_khz, key=lambda khz: -sum(o.is_us for o in self._by_frequency[khz]))
        # Adjacent channels share cached results under locks. To keep threads from waiting on each other, split the
        # band into one block per thread and take a channel from each block in turn.
        block_size = max(1, math.ceil(len(ascending_khz) / threads))
        return [khz for start in range(block_size) for khz in ascending_khz[start::block_size]]

    def map_channels(
        self,
        study: Callable[[Channel], Result],
        frequencies_khz: Iterable[int] | None = None,
        threads: int | None = None,
    ) -> list[Result]:
        """Run a study on each channel in parallel, and return the results in order of frequency."""
        requested_khz = self.us_frequencies_khz if frequencies_khz is None else frequencies_khz
        ascending_khz = sorted(set(requested_khz) & set(self._by_frequency))
        threads = threads or usable_cores()
        order = self._processing_order(ascending_khz, threads)
        pending_khz = set(ascending_khz)

        def run(frequency_khz: int) -> Result:
            result = study(cast(Channel, self.channel(frequency_khz)))
            with self._channels_lock:
                pending_khz.discard(frequency_khz)
                if not self._keeps_channels:
                    # Release each channel that no pending study can need.
                    for khz in list(self._channels):
                        nearby_khz = range(
                            khz - SIMULTANEOUS_GAIN_SPAN_KHZ, khz + SIMULTANEOUS_GAIN_SPAN_KHZ + 1, 10
                        )
                        if pending_khz.isdisjoint(nearby_khz):
                            self._release(khz)
            return result

        # Build these cached maps now, so that the threads do not race to build them.
        _ = self.ground.us, self.ground.us_with_lakes
        with ThreadPoolExecutor(threads) as pool:
            results = dict(zip(order, pool.map(run, order), strict=True))
        return [results[khz] for khz in ascending_khz]
