"""The AM band as channels of packed operations, with the work that studies and scenarios share."""

import functools
import threading
from collections import defaultdict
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
# No limit depends on a station farther along the dial than this: §73.37(a) stops at the third adjacent.
REACH_KHZ = 30
# Day powers that are raised together depend on those stations' limits too.
TOGETHER_REACH_KHZ = 2 * REACH_KHZ


def within_khz(frequencies_khz: Iterable[int], reach_khz: int) -> set[int]:
    """Some channels, and their neighbours."""
    return {khz + offset for khz in frequencies_khz for offset in range(-reach_khz, reach_khz + 1, 10)}


def shared(function: Function) -> Function:
    """Compute a function of a channel, or of its `Pairs`, once for each set of arguments, whichever thread asks."""

    @functools.wraps(function)
    def once(owner: Any, *arguments: Any) -> Any:
        entry = owner.memo.setdefault((function, arguments), [threading.Lock()])
        if len(entry) == 1:
            with entry[0]:
                if len(entry) == 1:
                    entry.append(function(owner, *arguments))
        return entry[1]

    return cast(Function, once)


class Channel:
    """Every operation on one frequency. A "row" is an index into `operations` and the arrays beside it."""

    def __init__(self, band: "Band", frequency_khz: int, operations: Sequence[Operation]) -> None:
        self.band, self.frequency_khz = band, frequency_khz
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
        first_at: dict[tuple[object, ...], int] = {}
        self._first_at_site = np.array(
            [
                first_at.setdefault((o.latitude, o.longitude, o.measured), row)
                for row, o in enumerate(self.operations)
            ]
        )
        profiles = empty_profiles(len(first_at))
        self._groundwaves = Groundwaves(self.emitters, profiles, np.full(len(self.operations), -1))
        self._tracing = threading.Lock()

    def neighbour(self, offset_khz: int) -> "Channel | None":
        found = self.band.channel(self.frequency_khz + offset_khz)
        return found or (None if offset_khz else self)

    @property
    def as_licensed(self) -> "Channel":
        """The band's channel on this frequency, which is this one unless it is on trial."""
        return self.neighbour(0) or self

    def neighbours(self, *offsets_khz: int) -> list["Channel"]:
        return [channel for offset in offsets_khz if (channel := self.neighbour(offset))]

    def groundwaves(self, rows: Array) -> Groundwaves:
        """The channel's groundwaves, with the profiles of these rows traced."""
        _, profiles, slots = self._groundwaves
        if (slots[rows] < 0).any():
            with self._tracing:
                sites, ground = np.unique(self._first_at_site[rows[slots[rows] < 0]]), self.band.ground
                shores = [
                    ground.shore_row(self.operations[s].latitude, self.operations[s].longitude) for s in sites
                ]
                first, curves = slots.max() + 1, curves_for(self.frequency_khz)
                trace_profiles(
                    ground.cells,
                    curves,
                    self.emitters.frames,
                    sites,
                    np.array(shores, np.int64),
                    profiles[first:],
                )
                for slot, site in enumerate(sites.tolist(), first):
                    if radials := self.operations[site].measured:
                        retrace(
                            profiles[slot],
                            ground.cells,
                            self.emitters.frames[site],
                            self.frequency_khz,
                            radials,
                        )
                slots[sites] = first + np.arange(len(sites))
                slots[:] = slots[self._first_at_site]
        return self._groundwaves

    def within_groundwave_of(self, rows: Array, points: Array) -> Array:
        """Whether each row is near enough to any of the points for its groundwave to be worth tracing."""
        return (self.sites[rows] @ points.T).max(axis=1, initial=-1) > np.cos(FARTHEST_KM / EARTH_RADIUS_KM)

    @shared
    def is_on_air(self, period: str) -> Array:
        """By row. In `critical_hours` a station runs its critical-hours operation, or else its day one."""
        if period != "critical_hours":
            return self.period == period
        return (self.period == "critical_hours") | (self.period == "day") & (
            self.licensed_w("critical_hours") == 0
        )

    @shared
    def us_rows(self, period: str, classes: str) -> Array:
        """US operations of these classes. For `dusk`, a station's night one, else its planned one, else its day one."""
        in_period = self.is_on_air(period)
        if period == "dusk":
            has_other = (self.licensed_w("night") > 0) | (self.licensed_w("planned") > 0)
            in_period = np.isin(self.period, ("night", "planned")) | (self.period == "day") & ~has_other
        return np.flatnonzero(self.is_us & in_period & np.isin(self.station_class, list(classes)))

    @shared
    def licensed_w(self, period: str) -> Array:
        """For each row, its facility's power in a period, on whatever frequency; 0 if it has none."""
        return np.array([self.powers_w.get((o.facility_id, period), 0.0) for o in self.operations])

    @shared
    def highest_licensed_w(self) -> Array:
        """For each row, the higher of its facility's day and night power."""
        return np.maximum(self.licensed_w("day"), self.licensed_w("night"))

    @shared
    def class_a_rows(self, period: str, in_alaska: bool) -> Array:
        """The US Class A operations of the mainland, or of Alaska (§73.182(a)(1)(i) and (ii))."""
        rows = self.us_rows(period, "A")
        return rows[self.in_alaska[rows] == in_alaska]

    def distinct_notifications(self, rows: Array, merge_within_km: float) -> Array:
        """Of foreign notifications close together, the strongest: the FCC's list keeps replaced ones."""
        rows = rows[np.lexsort((self.station_class[rows] != "A", -self.power_w[rows]))]
        close = self.sites[rows] @ self.sites[rows].T > np.cos(merge_within_km / EARTH_RADIUS_KM)
        kept = np.ones(len(rows), bool)
        for k in np.flatnonzero(close.sum(axis=1) > 1):
            kept[k] = not (close[k, :k] & kept[:k]).any()
        return np.sort(rows[kept])

    @shared
    def foreign_rows(self, period: str, merge_within_km: float) -> Array:
        """The foreign notifications that are protected: all but the cancelled, those close together once."""
        is_standing = ~self.is_us & (self.period == period) & (self.notification_status != "cancelled")
        return self.distinct_notifications(np.flatnonzero(is_standing), merge_within_km)

    @shared
    def on_assumed_ground(self) -> Array:
        ground = self.band.ground
        return np.array([ground.is_assumed(o.latitude, o.longitude) for o in self.operations])


class Band:
    """A set of operations over some ground. Channels are packed when first asked for, and let go unless kept.

    Without `homes`, blanketing is not checked.
    """

    def __init__(
        self,
        operations: Iterable[Operation],
        ground: Ground,
        keeps_channels: bool = False,
        homes: Homes | None = None,
    ) -> None:
        self.ground, self._keeps_channels, self.homes = ground, keeps_channels, homes
        self.operations = list(operations)
        self.powers_w = {(o.facility_id, o.period): o.power_w for o in self.operations}
        if len(self.powers_w) < len(self.operations):
            raise ValueError("a facility has two operations in one period")
        self._by_frequency: dict[int, list[Operation]] = defaultdict(list)
        for operation in self.operations:
            self._by_frequency[operation.frequency_khz].append(operation)
        self._channels: dict[int, Channel] = {}
        self._packing = threading.Lock()

    @property
    def us_frequencies_khz(self) -> list[int]:
        return sorted({o.frequency_khz for o in self.operations if o.is_us})

    def channel(self, frequency_khz: int) -> Channel | None:
        channel = self._channels.get(frequency_khz)
        if channel is None and frequency_khz in self._by_frequency:
            with self._packing:
                if frequency_khz not in self._channels:
                    self._channels[frequency_khz] = Channel(
                        self, frequency_khz, self._by_frequency[frequency_khz]
                    )
                channel = self._channels[frequency_khz]
        return channel

    def keep_only(self, frequencies_khz: Container[int]) -> None:
        """Free all that is known of the other channels. They are packed again if they are asked for."""
        self._channels = {khz: each for khz, each in self._channels.items() if khz in frequencies_khz}

    def on_trial(self, operations: Sequence[Operation]) -> Channel:
        """A channel of these operations alone, which owes protection to the band's and is no part of it.

        All that is known of the band's stations is shared, so a trial costs only its own work. A station's licensed
        signal is left out of what its trial is judged against. The rows are in order of facility and period.
        """
        return Channel(self, operations[0].frequency_khz, operations)

    def relicensed(self, operations: Sequence[Operation], homes: Homes | None) -> list[Channel]:
        """One facility on trial with these operations in place of its licence, as a channel for each frequency."""
        frequencies_khz = sorted({operation.frequency_khz for operation in operations})
        trials = [self.on_trial([o for o in operations if o.frequency_khz == khz]) for khz in frequencies_khz]
        for trial in trials:
            trial.homes, trial.powers_w = homes, {(o.facility_id, o.period): o.power_w for o in operations}
        return trials

    def _order(self, ascending_khz: list[int], threads: int) -> list[int]:
        if self._keeps_channels:
            # The busiest go first, so that no core is left alone with one at the end.
            return sorted(ascending_khz, key=lambda khz: -sum(o.is_us for o in self._by_frequency[khz]))
        # Neighbours share work under locks, so the dial is cut in stretches and those are taken in turn.
        stretch = -(-len(ascending_khz) // threads) or 1
        return [khz for start in range(stretch) for khz in ascending_khz[start::stretch]]

    def each_channel(
        self,
        study: Callable[[Channel], Result],
        frequencies_khz: Iterable[int] | None = None,
        threads: int | None = None,
    ) -> list[Result]:
        """Run a study on every core, and give its results up the dial."""
        wanted = self.us_frequencies_khz if frequencies_khz is None else frequencies_khz
        ascending, threads = sorted(set(wanted) & set(self._by_frequency)), threads or usable_cores()
        order = self._order(ascending, threads)
        pending = set(ascending)

        def run(frequency_khz: int) -> Result:
            result = study(cast(Channel, self.channel(frequency_khz)))
            with self._packing:
                pending.discard(frequency_khz)
                for khz in () if self._keeps_channels else list(self._channels):
                    if pending.isdisjoint(range(khz - TOGETHER_REACH_KHZ, khz + TOGETHER_REACH_KHZ + 1, 10)):
                        del self._channels[khz]
            return result

        # Draw the map before the threads race to.
        _ = self.ground.us, self.ground.us_with_lakes
        with ThreadPoolExecutor(threads) as pool:
            results = dict(zip(order, pool.map(run, order), strict=True))
        return [results[khz] for khz in ascending]
